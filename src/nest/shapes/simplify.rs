//! Fewer corners for a nesting polygon, by only ever adding material.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::geometry::tolerance::TINY;
use crate::geometry::{Bounds, Point};

/// A triangle with less area is flat.
const AREA_NOISE: f64 = 1e-12;
/// The same for the product of two such areas.
const CROSSING_NOISE: f64 = 1e-18;
/// A ring this simple is kept exactly.
const FEW_CORNERS: usize = 12;

#[derive(Clone, Copy)]
pub struct Coarseness {
    /// The area worth giving up to lose one corner.
    pub area: f64,
    pub most_corners: usize,
    /// Edges this long are spared, so that they can still be shared.
    pub long_edge: f64,
    /// Little can enter a notch narrower than this, so filling it costs less.
    pub narrow: f64,
}

struct Ring {
    points: Vec<Point>,
    before: Vec<usize>,
    after: Vec<usize>,
    alive: Vec<bool>,
    left: usize,
    /// The edge that leaves each corner. It also holds where edges used to be, until it is next rebuilt.
    edges: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
    rule: Coarseness,
}

/// One step: the corner goes, and its successor moves to `moved`.
struct Step {
    cost: f64,
    moved: Point,
}

/// `ring` has its material on the left. The result holds all of that material.
pub fn simplified(ring: &[Point], rule: Coarseness) -> Vec<Point> {
    let mut ring = Ring::new(ring, rule);
    // A step that was blocked may be free once the corners in its way have gone.
    while ring.take_steps() && ring.left > rule.most_corners {}
    ring.corners().map(|i| ring.points[i]).collect()
}

impl Ring {
    fn new(points: &[Point], rule: Coarseness) -> Self {
        let count = points.len();
        let links = |step: usize| (0..count).map(|i| (i + step) % count).collect();
        let (before, after, alive) = (links(count - 1), links(1), vec![true; count]);
        let mut ring = Self { points: points.to_vec(), before, after, alive, left: count, edges: RTree::new(), rule };
        ring.index_edges();
        ring
    }

    fn corners(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.points.len()).filter(|&i| self.alive[i])
    }

    fn edge_box(&self, i: usize) -> GeomWithData<Rectangle<[f64; 2]>, usize> {
        GeomWithData::new(Rectangle::from_corners(self.points[i].pair(), self.points[self.after[i]].pair()), i)
    }

    fn index_edges(&mut self) {
        self.edges = RTree::bulk_load(self.corners().map(|i| self.edge_box(i)).collect());
    }

    /// The cheapest first, for as long as the rule asks. Says whether there was any.
    fn take_steps(&mut self) -> bool {
        let (rule, at_first, mut cost_grids) = (self.rule, self.left, vec![0_u32; self.points.len()]);
        let entry = |ring: &Self, i: usize, cost_grid: u32| {
            ring.step(i).map(|step| Reverse((step.cost.to_bits(), i, cost_grid)))
        };
        let mut queue: BinaryHeap<_> = self.corners().filter_map(|i| entry(self, i, 0)).collect();
        while let Some(Reverse((_, i, cost_grid))) = queue.pop() {
            let Some(step) = self.step(i).filter(|_| self.alive[i] && cost_grid == cost_grids[i]) else { continue };
            if self.left <= FEW_CORNERS.min(rule.most_corners)
                || (self.left <= rule.most_corners && step.cost > rule.area)
            {
                break;
            }
            if self.would_cross(i, step.moved, self.edges_near(i, step.moved)) {
                continue;
            }
            for near in self.remove(i, step.moved) {
                cost_grids[near] += 1;
                queue.extend(entry(self, near, cost_grids[near]));
            }
        }
        self.left < at_first
    }

    /// Takes out a corner and moves its successor. Gives the corners whose steps have changed.
    fn remove(&mut self, i: usize, moved: Point) -> [usize; 4] {
        let (a, c) = (self.before[i], self.after[i]);
        (self.after[a], self.before[c], self.points[c], self.alive[i]) = (c, a, moved, false);
        self.left -= 1;
        if self.edges.size() > 3 * self.left {
            self.index_edges();
        } else {
            [a, c].into_iter().for_each(|changed| self.edges.insert(self.edge_box(changed)));
        }
        [self.before[a], a, c, self.after[c]]
    }
    fn step(&self, i: usize) -> Option<Step> {
        let [a, b, c, d] = [self.before[i], i, self.after[i], self.after[self.after[i]]].map(|k| self.points[k]);
        let (ab, bc, cd) = (b - a, c - b, d - c);
        let spared =
            |edge: Point, lift: f64| if edge.length() >= self.rule.long_edge && lift > TINY { 30.0 } else { 1.0 };
        // A hollow corner can be cut across.
        let hollow = -ab.cross(bc) / 2.0;
        let discount = if a.distance(c) < self.rule.narrow { 0.25 } else { 1.0 };
        let fill = (hollow >= -AREA_NOISE)
            .then(|| Step { cost: hollow.abs() * discount * spared(ab, hollow) * spared(bc, hollow), moved: c });
        // An edge can give way to the meeting of its neighbours, if that is outside it.
        let along = (c - a).cross(cd) / ab.cross(cd);
        let meeting = a + ab * along;
        let added = (meeting - b).cross(bc) / 2.0;
        let sound =
            along > 0.0 && added > 0.0 && (d - meeting).dot(cd) > 0.0 && meeting.distance(b) < 3.0 * bc.length();
        let extend = sound.then(|| Step { cost: added * spared(bc, added), moved: meeting });
        [fill, extend].into_iter().flatten().min_by(|p, q| p.cost.total_cmp(&q.cost))
    }

    /// The triangle that a step adds.
    fn added(&self, i: usize, moved: Point) -> [Point; 3] {
        let (a, c) = (self.points[self.before[i]], self.points[self.after[i]]);
        [c, self.points[i], if moved == c { a } else { moved }]
    }

    fn edges_near(&self, i: usize, moved: Point) -> impl Iterator<Item = usize> + '_ {
        let Bounds { min, max } = Bounds::of(self.added(i, moved)).grown(TINY);
        let near = self.edges.locate_in_envelope_intersecting(AABB::from_corners(min.pair(), max.pair()));
        near.map(|edge| edge.data).filter(|&k| self.alive[k])
    }

    /// Whether one of these other edges starts in the triangle that the step adds, or crosses it.
    fn would_cross(&self, i: usize, moved: Point, others: impl Iterator<Item = usize>) -> bool {
        let corners = self.added(i, moved);
        let (bounds, sides) = (Bounds::of(corners).grown(TINY), [0, 1, 2].map(|e| (corners[e], corners[(e + 1) % 3])));
        let side = |from: Point, to: Point, p: Point| (to - from).cross(p - from);
        others.filter(|k| ![self.before[i], i, self.after[i]].contains(k)).any(|k| {
            let (p, q) = (self.points[k], self.points[self.after[k]]);
            let crosses = |&(u, v): &(Point, Point)| {
                side(u, v, p) * side(u, v, q) < -CROSSING_NOISE && side(p, q, u) * side(p, q, v) < -CROSSING_NOISE
            };
            let starts_inside = bounds.holds(p) && sides.iter().all(|&(u, v)| side(u, v, p) >= -AREA_NOISE);
            starts_inside || (bounds.meets(Bounds::of([p, q])) && sides.iter().any(crosses))
        })
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn the_index_blocks_the_steps_that_a_scan_blocks() {
        let (mut random, mut blocked) = (crate::budget::Random::seed_from_u64(1), 0);
        // A spiral band, whose hollow corners face other turns of it.
        let turn = |i: u32, off: f64| Point::polar(f64::from(i) * 0.9) * (10.0 + f64::from(i) + off);
        let outer: Vec<Point> = (0..80).map(|i| turn(i, random.random_range(1.0..2.0))).collect();
        let points: Vec<Point> = outer.into_iter().chain((0..80).rev().map(|i| turn(i, 0.0))).collect();
        let mut ring = Ring::new(&points, Coarseness { area: 0.0, most_corners: 8, long_edge: f64::MAX, narrow: 0.0 });
        for i in (0..2000).map(|_| random.random_range(0..points.len())) {
            let Some(Step { moved, .. }) = ring.step(i).filter(|_| ring.alive[i] && ring.left > 8) else { continue };
            let crosses = ring.would_cross(i, moved, ring.corners());
            assert_eq!(ring.would_cross(i, moved, ring.edges_near(i, moved)), crosses);
            blocked += usize::from(crosses);
            if !crosses {
                ring.remove(i, moved);
            }
        }
        assert!(blocked > 20 && points.len() - ring.left > 20, "{blocked} {}", ring.left);
    }
}
