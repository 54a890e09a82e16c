//! Fewer corners for a nesting polygon, by only ever adding material.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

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
    rule: Coarseness,
}

/// One step: the corner goes, and its successor moves to `moved`.
struct Step {
    cost: f64,
    moved: Point,
}

/// `ring` has its material on the left. The result holds all of that material.
pub fn simplified(ring: &[Point], rule: Coarseness) -> Vec<Point> {
    let count = ring.len();
    let links = |step: usize| (0..count).map(|i| (i + step) % count).collect();
    let mut ring = Ring { points: ring.to_vec(), before: links(count - 1), after: links(1), rule };
    let (mut stamps, mut alive, mut left) = (vec![0_u32; count], vec![true; count], count);
    let entry = |ring: &Ring, i: usize, stamp: u32| ring.step(i).map(|step| Reverse((step.cost.to_bits(), i, stamp)));
    let mut queue: BinaryHeap<_> = (0..count).filter_map(|i| entry(&ring, i, 0)).collect();
    while let Some(Reverse((_, i, stamp))) = queue.pop() {
        let Some(step) = ring.step(i).filter(|_| alive[i] && stamp == stamps[i]) else { continue };
        if left <= FEW_CORNERS.min(rule.most_corners) || (left <= rule.most_corners && step.cost > rule.area) {
            break;
        }
        if ring.would_cross(i, step.moved) {
            continue;
        }
        let (a, c) = (ring.before[i], ring.after[i]);
        (ring.after[a], ring.before[c], ring.points[c], alive[i]) = (c, a, step.moved, false);
        left -= 1;
        for near in [ring.before[a], a, c, ring.after[c]] {
            stamps[near] += 1;
            queue.extend(entry(&ring, near, stamps[near]));
        }
    }
    (0..count).filter(|&i| alive[i]).map(|i| ring.points[i]).collect()
}

impl Ring {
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

    /// Whether another corner lies in the triangle that the step adds, or another edge crosses it.
    fn would_cross(&self, i: usize, moved: Point) -> bool {
        let (a, c) = (self.before[i], self.after[i]);
        let apex = if moved == self.points[c] { self.points[a] } else { moved };
        let corners = [self.points[c], self.points[i], apex];
        let bounds = Bounds::of(corners).grown(TINY);
        let side = |from: Point, to: Point, p: Point| (to - from).cross(p - from);
        let mut k = self.after[c];
        while k != a {
            let (p, q) = (self.points[k], self.points[self.after[k]]);
            if bounds.meets(Bounds::of([p, q])) {
                let edges = [0, 1, 2].map(|e| (corners[e], corners[(e + 1) % 3]));
                let crosses = |&(u, v): &(Point, Point)| {
                    side(u, v, p) * side(u, v, q) < -CROSSING_NOISE && side(p, q, u) * side(p, q, v) < -CROSSING_NOISE
                };
                if (bounds.holds(p) && edges.iter().all(|&(u, v)| side(u, v, p) >= -AREA_NOISE))
                    || edges.iter().any(crosses)
                {
                    return true;
                }
            }
            k = self.after[k];
        }
        false
    }
}
