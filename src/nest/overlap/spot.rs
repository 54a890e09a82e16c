//! A place for one part, and the exact steps from contact to contact that make it cheaper.

use super::field::{Field, Hits};
use crate::geometry::{Point, point};
use crate::nest::Placed;

/// The share of the cost that a step must save.
const LEAST_GAIN: f32 = 1e-4;

/// How far a place is followed downhill.
#[derive(Clone, Copy)]
pub struct Effort {
    steps: usize,
    /// The overlaps that each step tries to leave.
    ways: usize,
}

/// A sample is seldom near the bottom. What a scan finds is, and more scans then pay better than more steps.
pub const FROM_SAMPLE: Effort = Effort { steps: 8, ways: 3 };
pub const FROM_SCAN: Effort = Effort { steps: 3, ways: 2 };

#[derive(Clone, Copy)]
pub struct Spot {
    pub part: Placed,
    pub cost: f32,
}

impl Field<'_> {
    /// Steps out of one overlap, then slides along that contact out of the next, for as long as the cost falls.
    pub(in crate::nest) fn descend(&mut self, i: usize, start: Placed, effort: Effort) -> Spot {
        self.descend_from_under(f32::MAX, i, start, effort)
    }

    /// The same, unless the start costs more than the `ceiling`.
    pub(in crate::nest) fn descend_from_under(
        &mut self,
        ceiling: f32,
        i: usize,
        start: Placed,
        effort: Effort,
    ) -> Spot {
        let Some(fit) = self.catalogue.inner_fit(start.pose, self.usable) else {
            return Spot { part: start, cost: f32::MAX };
        };
        let mut hits = Hits::default();
        let mut best = Spot { part: start, cost: self.cost(i, start, ceiling, Some(&mut hits)) - self.earned(start) };
        if best.cost > ceiling {
            return best;
        }
        for _ in 0..effort.steps {
            let (from, before) = (best.part.at, hits);
            let mut visit = |field: &mut Self, at: Point, bound: f32| {
                let (part, mut found) = (Placed { at: fit.clamp(at), ..start }, Hits::default());
                let overlap = field.cost(i, part, bound, Some(&mut found));
                let cost = if overlap <= bound { overlap - field.earned(part) } else { f32::MAX };
                if cost < best.cost - LEAST_GAIN * best.cost.abs() {
                    (best, hits) = (Spot { part, cost }, found);
                }
                (found, best.cost)
            };
            for hit in &before.list[..before.count.min(effort.ways)] {
                let (mut out, mut along) = (from + hit.push, hit.push.left().unit());
                if !fit.holds(out) {
                    // Against the sheet's edge, leave along that edge.
                    let edge = fit.clamp(out);
                    along = if edge.x == out.x { point(1.0, 0.0) } else { point(0.0, 1.0) };
                    out = slide(edge, along, hit.push * ((out - edge).dot(hit.push) / hit.push.dot(hit.push)))
                        .unwrap_or(edge);
                }
                let (next, cost) = visit(self, out, f32::MAX);
                let bound = if self.reward.0 > 0.0 { f32::MAX } else { cost };
                for corner in
                    next.list[..next.count.min(2)].iter().filter_map(|second| slide(fit.clamp(out), along, second.push))
                {
                    visit(self, corner, bound);
                }
            }
            if best.part.at == from || hits.count == 0 {
                break;
            }
        }
        best
    }

    /// The reward for the edges that the lifted part would share.
    #[inline]
    pub(in crate::nest) fn earned(&mut self, part: Placed) -> f32 {
        let (rate, toll) = self.reward;
        if rate == 0.0 {
            return 0.0;
        }
        self.octagons.meeting(&self.catalogue.poses[part.pose].octagon_at(part.at, 0.01), &mut self.near);
        let mut shared = 0.0;
        for &j in &self.near {
            self.catalogue.shared(&part, &self.parts[j as usize], |[a, b]| shared += a.distance(b) as f32 - toll);
        }
        rate * shared
    }
}

/// Where a move along `heading` has gone as far as `push` in the direction of `push`.
#[inline]
pub fn slide(from: Point, heading: Point, push: Point) -> Option<Point> {
    let (gain, need) = (heading.dot(push), push.dot(push));
    (gain * gain > 0.002 * need).then(|| from + heading * (need / gain))
}
