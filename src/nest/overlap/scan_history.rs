//! How well scans have lately done for each kind of part, and so which scans can be skipped.

use rand::RngExt;

use super::field::Field;
use super::spot::Spot;
use crate::budget::Random;
use crate::nest::Placed;

/// The chance of a scan for a part that lies far better than scans usually leave one of its kind.
const LEAST_SCAN_CHANCE: f32 = 0.03;
/// The factors on a kind's usual gain after a scan that did worse, and one that did better. A quarter then do better.
const DIMMER: f32 = 1.02;
const BRIGHTER: f32 = 0.94;
/// About the most edge that a part shares, in its sizes.
const MOST_SHARED: f32 = 2.0;

impl Field<'_> {
    /// How much more the spot costs than the best that any could.
    fn shortfall(&self, spot: Spot) -> f32 {
        spot.cost + self.reward.0 * MOST_SHARED * self.catalogue.kind_of(&spot.part).size as f32
    }

    /// Scans take half the time, and seldom better a spot that is far below its kind's usual gain.
    pub(in crate::nest) fn is_worth_a_scan(&self, spot: Spot, random: &mut Random) -> bool {
        let usual_gain = self.scan_history[self.catalogue.poses[spot.part.pose].kind];
        usual_gain.is_none_or(|own| random.random::<f32>() < (self.shortfall(spot) / own).max(LEAST_SCAN_CHANCE))
    }

    /// A scan that ends where the part was says nothing of other places.
    pub(in crate::nest) fn record_scan(&mut self, had: Placed, found: Spot) {
        let (kind, shortfall) = (self.catalogue.poses[had.pose].kind, self.shortfall(found));
        if !self.catalogue.lie_alike(&found.part, &had) && found.cost < f32::MAX {
            self.scan_history[kind] = match self.scan_history[kind] {
                None => Some(shortfall).filter(|first| *first > 0.0),
                Some(known) => Some(known * if shortfall > known { DIMMER } else { BRIGHTER }),
            };
        }
    }
}
