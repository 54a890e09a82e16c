//! The order and direction of the cuts on one sheet.
//!
//! The centre lines become a graph, its odd vertices are paired by idle moves, a circuit is built backwards so that
//! nothing drops early, and the circuit's trails are put in the order that needs the least travel.

mod cuts;
mod graph;
mod matching;
mod milp;
mod skeleton;
mod tabs;
mod tour;
mod walk;

use clap::ValueEnum;
use serde::Serialize;

pub use cuts::{Cut, Freed, Step};
pub use matching::{pair_up, pairing_length};
pub use tour::{Stop, Tour};

use crate::budget::Budget;
use crate::geometry::Region;
use crate::job::Job;
use crate::nest::Sheet;
use graph::{CutGraph, Vertex};
use skeleton::Skeleton;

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
    /// No shorter set of idle moves closes the circuit.
    pub proven: bool,
    pub idle_length: f64,
}

pub struct Route {
    pub cuts: Vec<Cut>,
    /// What comes loose, in order.
    pub freed: Vec<Freed>,
    pub summary: Summary,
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
}

/// Each `attempt` after the first keeps further from near misses.
pub fn route(job: &Job, sheet: &Sheet, router: Router, attempt: u32, budget: &Budget<'_>) -> Route {
    let regions: Vec<Region> = sheet.placements.iter().map(|placement| placement.centre_lines(job)).collect();
    let mut graph = CutGraph::new(&regions);
    let skeleton = Skeleton::new(&mut graph, job.process.kerf, attempt);
    let odd = graph.odd_vertices();
    let points: Vec<_> = odd.iter().map(|&vertex| graph.place(vertex)).collect();
    let by_milp = match router {
        Router::Auto => (points.len() <= milp::QUICK).then(|| milp::pair_up(&points, &budget.share(0.3))).flatten(),
        Router::Milp => milp::pair_up(&points, &budget.share(0.7)),
        Router::Matching => None,
    };
    let (router, proven) =
        if by_milp.is_some() { (Router::Milp, true) } else { (Router::Matching, points.len() <= matching::EXACT) };
    let mates = by_milp.unwrap_or_else(|| pair_up(&points, matching::EXACT));
    let pairing = Pairing { router, proven, idle_length: pairing_length(&points, &mates) };
    let idle: Vec<[Vertex; 2]> =
        mates.iter().enumerate().filter(|(i, mate)| i < mate).map(|(i, &mate)| [odd[i], odd[mate]]).collect();
    let trails = walk::trails(job, &graph, &skeleton, &idle, attempt, budget);
    cuts::Plan { job, regions: &regions, graph: &graph, skeleton: &skeleton }.route(trails, pairing, budget)
}

#[cfg(test)]
mod tests;
