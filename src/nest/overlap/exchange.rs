//! Two parts of different kinds change places, if both then lie better.

use std::ops::Range;

use rand::RngExt;

use super::field::Field;
use super::spot::{FROM_SCAN, Spot};
use crate::budget::Random;
use crate::geometry::Point;
use crate::nest::Placed;

/// The partner is the first of so many parts whose area is within these factors of the part's.
const PARTNER_DRAWS: usize = 12;
const PARTNER_AREAS: Range<f64> = 0.45..1.3;
/// Going downhill seldom divides a cost by more than this.
const MOST_FALL: f32 = 4.0;

impl Field<'_> {
    /// Whether the lifted part `i`, which can lie at `cost`, has done better by changing places with one of another kind.
    pub(in crate::nest) fn exchange(&mut self, i: usize, cost: f32, random: &mut Random) -> bool {
        let (catalogue, own) = (self.catalogue, self.parts[i]);
        let is_partner = |other: &Placed| {
            catalogue.poses[other.pose].kind != catalogue.poses[own.pose].kind
                && PARTNER_AREAS.contains(&(catalogue.kind_of(other).area / catalogue.kind_of(&own).area))
        };
        let mut draws = (0..PARTNER_DRAWS).map(|_| random.random_range(0..self.moving));
        let Some(j) = draws.find(|&j| is_partner(&self.parts[j])) else { return false };
        let (other, both) = (self.parts[j], cost + self.weighted_overlap(j));
        self.hide(j);
        if let Some(first) = self.spot_near(i, other.at, both, random) {
            self.show(i, first.part);
            if let Some(second) = self.spot_near(j, own.at, both - first.cost, random) {
                self.lift(j);
                self.put(i, first.part);
                self.put(j, second.part);
                return true;
            }
            self.hide(i);
        }
        self.show(j, other);
        false
    }

    /// Downhill from `at` in one of the part's poses, if that costs less than `bound`.
    fn spot_near(&mut self, i: usize, at: Point, bound: f32, random: &mut Random) -> Option<Spot> {
        let pose = random.random_range(self.catalogue.kind_of(&self.parts[i]).poses.clone());
        let start = Placed { pose, at: self.catalogue.inner_fit(pose, self.usable)?.clamp(at) };
        Some(self.descend_from_under(MOST_FALL * bound, i, start, FROM_SCAN)).filter(|spot| spot.cost < bound)
    }
}
