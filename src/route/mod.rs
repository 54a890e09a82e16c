//! The order and direction of the cuts on one sheet.
//!
//! The centre lines become a graph, its odd vertices are paired by idle moves, a circuit is built backwards so that
//! nothing drops early, and the circuit's trails are put in the order that needs the least travel.

mod chains;
mod circuit;
mod corner_loops;
mod cuts;
mod edge_starts;
mod entries;
mod graph;
mod matching;
mod milp;
mod room;
mod rules;
mod sequence;
mod skeleton;
mod stops;
mod tab_sites;
mod tabs;
mod tour;
mod turns;

use clap::ValueEnum;
use serde::Serialize;

pub use cuts::{Cut, Freed, Manner, Side, Step};
pub use matching::{pair_up, pairing_length};
pub use rules::Rules;

use crate::budget::Budget;
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Point, Segment};
use crate::model::{Feature, Operation, SheetGeometry};
use circuit::Map;
use graph::{CutGraph, Vertex};
use room::Room;
use skeleton::Skeleton;
use stops::Survey;
use tabs::Tabs;
use tour::{Stop, Tour};

/// From this caution on, no outlines are chained.
const UNCHAINED_CAUTION: u32 = 2;

/// How the idle moves are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Router {
    /// The MILP if it finishes within its slice of the time, else matching
    #[default]
    Auto,
    /// The cutting-path MILP
    Milp,
    /// Minimum-weight perfect matching
    Matching,
}

/// The idle moves that make every degree even.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Pairing {
    pub router: Router,
    pub odd_vertices: usize,
    /// There are some, and no shorter set of idle moves pairs them. It says nothing of the order of the cuts.
    pub proven: bool,
    pub idle_length: f64,
}

pub struct Route {
    pub cuts: Vec<Cut>,
    /// What comes loose, in order.
    pub freed: Vec<Freed>,
    /// The middle of each.
    pub tabs: Vec<Point>,
    /// The tips of mitres that corner loops go round, and do not cut.
    pub bypassed: Vec<Segment>,
    pub summary: Summary,
}

impl Route {
    /// With what its rules add in the scrap. If some part cannot be reached without a pierce, it gives that placement.
    pub fn completed(self, sheet: &SheetGeometry, rules: &Rules) -> Result<Self, usize> {
        let mut route = self.without(&sheet.sheet_edges);
        if rules.starts_from_edges {
            edge_starts::reach_from_edges(&mut route, sheet, rules)?;
        }
        if rules.corner_loop > 0.0 {
            corner_loops::add_loops(&mut route, sheet, rules);
        }
        Ok(route)
    }

    /// Without the steps that run along `edges`.
    fn without(mut self, edges: &[Segment]) -> Self {
        if edges.is_empty() {
            return self;
        }
        let is_left_out = |step: &Step| edges.iter().any(|edge| edge.distance(step.segment.middle()) < SAME_CUT);
        let (mut cuts, mut made_by) = (Vec::new(), Vec::new());
        for mut cut in std::mem::take(&mut self.cuts) {
            let is_loop = cut.steps[0].segment.start.distance(cut.steps[cut.steps.len() - 1].segment.end) < SAME_CUT;
            if let Some(first) = cut.steps.iter().position(is_left_out).filter(|_| is_loop && !cut.meets_kerfs) {
                cut.steps.rotate_left(first);
            }
            let runs = cut.steps.split(is_left_out).filter(|run| !run.is_empty());
            cuts.extend(runs.map(|run| Cut { steps: run.to_vec(), ..cut.clone() }));
            made_by.push(cuts.len().saturating_sub(1));
        }
        self.freed.iter_mut().for_each(|piece| piece.after = made_by[piece.after]);
        Self { cuts, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Summary {
    pub pairing: Pairing,
    /// The length that is cut once for two parts.
    pub shared_length: f64,
    /// The rapids that the same cuts would need in nearest-neighbour order.
    pub nearest_neighbour_idle: f64,
    /// The rapids in the chosen order, straight from cut to cut.
    pub straight_idle: f64,
    pub tabs: usize,
    /// Parts that have fewer tabs than asked for, or whose tabs do not reach the sheet.
    pub short_of_tabs: usize,
    /// Parts that are nearer than the heat distance to the one before.
    pub too_near: usize,
    pub loops: usize,
    pub loops_without_room: usize,
    /// Each joins two outlines of a chain, and saves a pierce.
    pub links: usize,
    pub link_length: f64,
}

/// What all the routes of a sheet have in common, at one degree of caution. Each degree keeps further from near misses.
///
/// A budget bounds only how short a route gets; with none left it is just as safe.
pub struct Routing<'a> {
    sheet: &'a SheetGeometry,
    rules: Rules,
    caution: u32,
    graph: CutGraph,
    skeleton: Skeleton,
    room: Room<'a>,
    tabs: Tabs,
    idle: Vec<[Vertex; 2]>,
    pairing: Pairing,
}

impl<'a> Routing<'a> {
    pub fn new(sheet: &'a SheetGeometry, rules: &Rules, router: Router, caution: u32, budget: &Budget<'_>) -> Self {
        let (mut graph, room) = (CutGraph::new(&sheet.centres), Room::new(sheet, rules.lead_in));
        let skeleton = Skeleton::new(&mut graph, rules.kerf, caution);
        let (idle, pairing) = pair_odd_vertices(&graph, router, budget);
        let tabs = tabs::place(&graph, &skeleton, &room, rules);
        let rules = Rules { chain: if caution < UNCHAINED_CAUTION { rules.chain } else { 1 }, ..*rules };
        Self { sheet, rules, caution, graph, skeleton, room, tabs, idle, pairing }
    }

    /// The ways in which a cut can begin at a junction that borders scrap.
    pub fn starts_beside_scrap(&self) -> Vec<Segment> {
        let Self { graph, skeleton, .. } = self;
        let starts = |vertex: Vertex| {
            let at = graph.place(vertex);
            graph.exits(vertex).map(move |half| Segment::line(at, at + graph.heading(half)))
        };
        graph.vertices().filter(|&vertex| skeleton.borders_scrap(graph, vertex)).flat_map(starts).collect()
    }

    /// The `scars` are junctions that border scrap, and yet have no room for a lead.
    pub fn route(&self, scars: &[Point], budget: &Budget<'_>) -> Route {
        let Self { sheet, rules, caution, graph, skeleton, room, tabs, idle, pairing } = self;
        // Each try has walks of its own.
        let first_seed = u64::from(*caution) << 32 | (scars.len() as u64) << 20;
        let trails = circuit::trails(&Map::new(rules, graph, skeleton, room, scars), idle, first_seed, budget);
        let survey = Survey { rules, graph, skeleton, trails: &trails, tabs };
        cuts::route(&survey, &survey.order(room, sheet.zero, budget), sheet, *pairing)
    }
}

fn pair_odd_vertices(graph: &CutGraph, router: Router, budget: &Budget<'_>) -> (Vec<[Vertex; 2]>, Pairing) {
    let odd = graph.odd_vertices();
    let points: Vec<_> = odd.iter().map(|&vertex| graph.place(vertex)).collect();
    let by_milp = match router {
        Router::Auto if points.len() <= milp::QUICK => milp::pair_up(&points, &budget.share(0.3)),
        Router::Milp => milp::pair_up(&points, &budget.share(0.7)),
        Router::Auto | Router::Matching => None,
    };
    let router = if by_milp.is_some() { Router::Milp } else { Router::Matching };
    let proven = !odd.is_empty() && (router == Router::Milp || odd.len() <= matching::EXACT);
    let mates = by_milp.unwrap_or_else(|| pair_up(&points, matching::EXACT));
    let idle = mates.iter().enumerate().filter(|(i, mate)| i < mate).map(|(i, &mate)| [odd[i], odd[mate]]).collect();
    (idle, Pairing { router, odd_vertices: odd.len(), proven, idle_length: pairing_length(&points, &mates) })
}

/// The features, each with its part: the marks, then the spots, then the open cuts.
pub fn order_features(features: &[(usize, Feature)], home: Point, budget: &Budget<'_>) -> Vec<(usize, Feature)> {
    let in_turn = |(done, operation): (usize, Operation)| {
        let share = 1.0 / (Operation::ALL.len() - done) as f64;
        let those: Vec<_> = features.iter().filter(|(_, feature)| feature.operation == operation).collect();
        in_short_order(&those, home, &budget.share(share))
    };
    Operation::ALL.into_iter().enumerate().flat_map(in_turn).collect()
}

/// Each from its better end.
fn in_short_order(features: &[&(usize, Feature)], home: Point, budget: &Budget<'_>) -> Vec<(usize, Feature)> {
    let either_way = |[start, end]: [_; 2]| Stop { ways: vec![[start, end], [end, start]], before: Vec::new() };
    let stops: Vec<Stop> = features.iter().map(|(_, feature)| either_way(feature.ends())).collect();
    let directed = |(stop, way): (usize, usize)| {
        let (part, feature) = &features[stop];
        (*part, if way == 0 { feature.clone() } else { feature.reversed() })
    };
    Tour::nearest_neighbour(&stops, Some(home)).improved(budget).order().into_iter().map(directed).collect()
}

#[cfg(test)]
mod tests;
