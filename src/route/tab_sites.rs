//! The places at which a tab would hold.

use super::graph::CutGraph;
use super::room::Room;
use super::skeleton::{Beyond, Skeleton};
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Point, Segment, nearest_along, path_length, point_along};

const SITES_PER_PATH: f64 = 24.0;
/// The cosine of the most that an edge may turn across a tab.
const STRAIGHT_ENOUGH: f64 = 0.5;
/// In spans of a tab: more scrap than this beyond it, or more edge than this on both sides of it, holds no better.
const ENOUGH_SCRAP: f64 = 4.0;
const ENOUGH_EDGE: f64 = 20.0;
/// With this share of a whole lead, the cut after a tab can start in scrap.
const ENOUGH_LEAD: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct Site {
    pub chain: usize,
    pub along: f64,
    pub at: Point,
    /// What it joins: parts are numbered first, then cells.
    pub joins: [usize; 2],
    /// Up to one: higher in the middle of a long edge, and beside plenty of scrap.
    pub strength: f64,
    pub has_lead: bool,
}

#[derive(Clone, Copy)]
pub struct Sites<'a> {
    pub graph: &'a CutGraph,
    pub skeleton: &'a Skeleton,
    pub room: &'a Room<'a>,
    /// The length that a tab leaves uncut.
    pub span: f64,
}

impl Sites<'_> {
    /// Clear of corners and junctions, with sound material on both sides, strongest first.
    pub fn all(&self) -> Vec<Site> {
        let on_chain =
            |chain: usize| self.spread(&self.graph.chains[chain].path).filter_map(move |along| self.at(chain, along));
        let mut sites: Vec<Site> = (0..self.graph.chains.len()).flat_map(on_chain).collect();
        sites.sort_by(|a, b| b.strength.total_cmp(&a.strength));
        sites
    }

    /// Distances along a path at which it runs fairly straight.
    pub fn spread<'p>(&self, path: &'p [Segment]) -> impl Iterator<Item = f64> + use<'p> {
        let (span, clear) = (self.span, self.clear_of_ends());
        let between = path_length(path) - 2.0 * clear;
        let count = (between / span).ceil().min(SITES_PER_PATH);
        let is_straight = move |along: &f64| {
            point_along(path, along - span).1.dot(point_along(path, along + span).1) > STRAIGHT_ENOUGH
        };
        (0..count as usize).map(move |k| clear + between * (k as f64 + 0.5) / count).filter(is_straight)
    }

    /// For a tab that the operator wants at that place on that part.
    pub fn fixed(&self, part: usize, at: Point) -> Option<Site> {
        let mut chains = self.graph.chains.iter().enumerate().filter(|(_, chain)| chain.parts().any(|own| own == part));
        chains.find_map(|(number, chain)| {
            let ((along, distance), clear) = (nearest_along(&chain.path, at), self.clear_of_ends());
            let along = if chain.ends.is_some() { along.max(clear).min(chain.length - clear) } else { along };
            (distance < SAME_CUT && chain.length > 2.0 * clear).then(|| self.at(number, along)).flatten()
        })
    }

    fn clear_of_ends(&self) -> f64 {
        self.span / 2.0 + 2.0 * self.skeleton.kerf
    }

    fn at(&self, number: usize, along: f64) -> Option<Site> {
        let (Self { graph, skeleton, room, span }, chain) = (*self, &self.graph.chains[number]);
        let [first, middle, last] = [along - span / 2.0, along, along + span / 2.0]
            .map(|along| skeleton.beyond(graph, number, along.rem_euclid(chain.length)));
        let other = match middle {
            _ if first != middle || middle != last => return None,
            Beyond::Part(part) => part,
            Beyond::Cell(cell) => graph.solids.len() + cell,
            Beyond::Kerfs(_) => return None,
        };
        let ((at, heading), depth) = (point_along(&chain.path, along), ENOUGH_SCRAP * span);
        // On the sheet's own edge a tab would hold nothing.
        if !room.sheet.material.contains(at - heading.left() * (span + skeleton.kerf) * 0.5) {
            return None;
        }
        let is_shared = chain.right.is_some();
        let scrap = if is_shared { 1.0 } else { skeleton.lines.clearance(at - heading.left() * depth, depth) / depth };
        let central = (along.min(chain.length - along) / (ENOUGH_EDGE * span)).min(1.0);
        let has_lead =
            !is_shared && [-0.5, 0.5].iter().all(|end| room.beside(&chain.path, along + end * span) >= ENOUGH_LEAD);
        let strength = (1.0 + scrap) * (1.0 + central) / 4.0;
        Some(Site { chain: number, along, at, joins: [chain.left, other], strength, has_lead })
    }
}
