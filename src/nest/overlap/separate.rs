//! Guided local search: move each overlapping part, and make the overlaps that persist cost more.

use rand::seq::SliceRandom;

use super::field::{Field, Overlap};
use crate::budget::{Budget, Random};
use crate::nest::Placed;

/// Each round, the weight of an overlap grows by a share between these, and that of any other pair decays.
const GROWTH: [f32; 2] = [0.15, 0.75];
const DECAY: f32 = 0.985;
/// Overlap has fallen once it is under this share of the least so far.
const FALLEN: f32 = 0.98;
/// In the strain, the power of the depths. The cost of overlap has the rest.
const DEPTH_POWER: f32 = 0.7;
/// The least and the most factor on a wander's rounds, for one whose strain is far over or under the usual.
const PERSISTENCE: [f32; 2] = [0.2, 3.0];

/// When to give up.
#[derive(Clone, Copy)]
pub struct Patience {
    /// Rounds without less overlap that make a strike.
    pub rounds: u32,
    /// After each strike the search goes back to its least overlap.
    pub strikes: u32,
}

#[derive(Clone, Copy)]
pub struct Wandering {
    /// At the usual strain, it ends after so many that bring no less.
    pub rounds: u32,
    /// What earlier wanders ended at.
    pub usual_strain: Option<f32>,
    /// Of the parts that must have left their places.
    pub least_area: f64,
    /// The factor on the growth of weights.
    pub haste: f32,
}

impl Field<'_> {
    /// Whether all overlap was removed. If not, the parts are left where there was least.
    pub fn separate(&mut self, patience: Patience, budget: &mut Budget<'_>, random: &mut Random) -> bool {
        let (mut least, mut best) = (self.overlap(), self.parts().to_vec());
        let mut strikes = 0;
        while least > 0.0 && strikes < patience.strikes && !budget.is_over() {
            let (before, mut idle) = (least, 0);
            while least > 0.0 && idle < patience.rounds && !budget.is_over() {
                self.round(budget, random);
                let overlap = self.overlap();
                idle = if overlap < FALLEN * least { 0 } else { idle + 1 };
                if overlap < least {
                    least = overlap;
                    best.copy_from_slice(self.parts());
                }
                self.reweigh(1.0);
            }
            strikes = if least < FALLEN * before { 1 } else { strikes + 1 };
            self.restore(&best);
        }
        self.overlap() == 0.0
    }

    /// Separates until there is no overlap, or else ends at the least strain that is far enough from `start`.
    /// Gives that strain, if it got that far.
    pub fn wander(
        &mut self,
        start: &[Placed],
        how: Wandering,
        budget: &mut Budget<'_>,
        random: &mut Random,
    ) -> Option<f32> {
        let (mut least, mut best, mut idle, mut rounds) = (f32::MAX, Vec::new(), 0, how.rounds);
        while idle < rounds && !budget.is_over() {
            self.round(budget, random);
            let overlap = self.overlap();
            if overlap == 0.0 {
                return Some(0.0);
            }
            let strain = self.strain(overlap);
            idle += 1;
            if strain < least && self.area_moved_from(start) >= how.least_area {
                idle = if strain < FALLEN * least { 0 } else { idle };
                least = strain;
                self.parts().clone_into(&mut best);
                let promise = how.usual_strain.map_or(1.0, |usual| (usual / least).powi(3));
                rounds = (how.rounds as f32 * promise.clamp(PERSISTENCE[0], PERSISTENCE[1])) as u32;
            }
            self.reweigh(how.haste);
        }
        self.restore(&best);
        (!best.is_empty()).then_some(least)
    }

    /// It foretells the squeezed length better than cost alone does, since many shallow overlaps are easy to share out.
    fn strain(&self, overlap: f32) -> f32 {
        let squares: f32 = self.overlaps[..self.moving].iter().flatten().map(|own| own.depth * own.depth).sum();
        squares.sqrt().powf(DEPTH_POWER) * overlap.powf(1.0 - DEPTH_POWER)
    }

    fn area_moved_from(&self, start: &[Placed]) -> f64 {
        let moved = self.parts().iter().zip(start).filter(|(now, was)| !self.catalogue.lie_alike(now, was));
        moved.map(|(now, _)| self.catalogue.kind_of(now).area).sum()
    }

    fn round(&mut self, budget: &mut Budget<'_>, random: &mut Random) {
        let mut queue = std::mem::take(&mut self.queue);
        queue.clear();
        queue.extend((0..self.moving).filter(|&i| !self.overlaps[i].is_empty()));
        queue.shuffle(random);
        for (turn, &i) in queue.iter().enumerate() {
            if turn % 8 == 7 && budget.is_over() {
                break;
            }
            if !self.overlaps[i].is_empty() {
                self.relocate(i, true, random);
                budget.spend(1);
            }
        }
        self.queue = queue;
    }

    fn reweigh(&mut self, haste: f32) {
        let (count, moving) = (self.parts.len(), self.moving);
        let worst = self.overlaps[..moving].iter().flatten().map(|overlap| overlap.cost).fold(0.0, f32::max);
        for (i, overlaps) in self.overlaps[..moving].iter().enumerate() {
            for &Overlap { other: j, cost, .. } in overlaps.iter().filter(|overlap| overlap.other as usize > i) {
                let weight = &mut self.weights[i * count + j as usize];
                if *weight == 1.0 {
                    self.raised.push((i as u32, j));
                }
                let growth = GROWTH[0] + (GROWTH[1] - GROWTH[0]) * cost / worst;
                // Divided by the decay that every raised pair gets below.
                *weight = (*weight * (1.0 + haste * growth) / DECAY).min(1e15);
            }
        }
        self.scale_weights(DECAY);
    }

    pub fn forget_weights(&mut self) {
        self.scale_weights(0.0);
    }

    fn scale_weights(&mut self, factor: f32) {
        let (count, moving, weights) = (self.parts.len(), self.moving, &mut self.weights);
        self.raised.retain(|&(i, j)| {
            let (i, j) = (i as usize, j as usize);
            let weight = (weights[i * count + j] * factor).max(1.0);
            weights[i * count + j] = weight;
            if j < moving {
                weights[j * count + i] = weight;
            }
            weight > 1.0
        });
    }
}
