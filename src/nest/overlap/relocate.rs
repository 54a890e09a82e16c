//! The best place for one part among the others: near where it is, where a scan or samples point, or another part's.

use rand::RngExt;

use super::field::{Field, Hits};
use super::spot::{FROM_SAMPLE, FROM_SCAN, Spot, slide};
use crate::budget::Random;
use crate::geometry::{Bounds, point};
use crate::nest::Placed;

/// The samples that are followed downhill.
const FINALISTS: usize = 2;
/// Samples about the part's present place, and over the whole sheet.
const NEAR_SAMPLES: usize = 12;
const FAR_SAMPLES: usize = 20;

/// Places flush with a neighbour's edge that are tried, when shared edges are rewarded.
const FLUSH_SAMPLES: usize = 24;

/// Of the moves that still leave overlap, the share that try an exchange.
const EXCHANGES: f64 = 0.25;

impl Field<'_> {
    /// Moves part `i` to the cheapest place found. Unless it may `stay`, its present place is no candidate.
    pub fn relocate(&mut self, i: usize, stay: bool, random: &mut Random) {
        self.lift(i);
        let here = self.parts[i];
        let scans = !self.seeks_edges && self.catalogue.cost_grids(here.pose).is_some();
        let effort = if scans { FROM_SCAN } else { FROM_SAMPLE };
        let mut best = if stay { self.descend(i, here, effort) } else { Spot { part: here, cost: f32::MAX } };
        let is_shrewd = self.runs_long && scans && stay;
        if is_shrewd && !self.is_worth_a_scan(best, random) {
            return self.put(i, best.part);
        }
        if best.cost > 0.0 || self.reward.0 > 0.0 {
            let elsewhere = if scans { self.scanned_spot(i, random) } else { None };
            if let Some(found) = elsewhere.filter(|_| self.runs_long) {
                self.record_scan(best.part, found);
            }
            best = cheaper(best, elsewhere.unwrap_or_else(|| self.sampled_spot(i, random)));
        }
        if self.seeks_edges {
            best = cheaper(best, self.flush_spot(i, random));
        }
        let tries_exchange = is_shrewd && best.cost > 0.0 && self.reward.0 == 0.0 && random.random_bool(EXCHANGES);
        if !(tries_exchange && self.exchange(i, best.cost, random)) {
            self.put(i, best.part);
        }
    }

    /// In one of the part's poses.
    fn scanned_spot(&mut self, i: usize, random: &mut Random) -> Option<Spot> {
        let pose = random.random_range(self.catalogue.kind_of(&self.parts[i]).poses.clone());
        let found = self.scan(i, pose, random)?;
        Some(self.descend(i, found, FROM_SCAN))
    }

    fn sampled_spot(&mut self, i: usize, random: &mut Random) -> Spot {
        let here = self.parts[i];
        let mut finalists = [Spot { part: here, cost: f32::MAX }; FINALISTS];
        for sample in 0..NEAR_SAMPLES + FAR_SAMPLES {
            let Some(part) = self.sample(here, sample < NEAR_SAMPLES, random) else { continue };
            let cost = self.cost(i, part, finalists[FINALISTS - 1].cost, None);
            keep(&mut finalists, Spot { part, cost });
        }
        self.best_below(i, finalists)
    }

    /// The cheapest place that is downhill from one of the `finalists`.
    fn best_below(&mut self, i: usize, finalists: [Spot; FINALISTS]) -> Spot {
        let found = finalists.into_iter().filter(|finalist| finalist.cost < f32::MAX);
        found.fold(finalists[0], |best, finalist| cheaper(best, self.descend(i, finalist.part, FROM_SAMPLE)))
    }

    fn sample(&self, here: Placed, nearby: bool, random: &mut Random) -> Option<Placed> {
        let kind = self.catalogue.kind_of(&here);
        let bits: u64 = random.random();
        let fraction = |shift: u32| ((bits >> shift) & 0xf_ffff) as f64 / f64::from(0xf_ffff);
        let pose = if nearby && bits >> 63 == 0 {
            here.pose
        } else {
            kind.poses.start + (fraction(40) * 0.999_999 * kind.poses.len() as f64) as usize
        };
        let fit = self.catalogue.inner_fit(pose, self.usable)?;
        let zone = if nearby { Bounds::around(here.at, 0.5 * kind.size) } else { fit };
        Some(Placed {
            pose,
            at: fit.clamp(zone.min + point(fraction(0) * zone.size().x, fraction(20) * zone.size().y)),
        })
    }

    /// The best of some places at which an edge lies along another part's, corner to corner or slid clear.
    fn flush_spot(&mut self, i: usize, random: &mut Random) -> Spot {
        let (catalogue, here) = (self.catalogue, self.parts[i]);
        let kind = catalogue.kind_of(&here);
        self.octagons.meeting(&catalogue.poses[here.pose].octagon_at(here.at, 0.5 * kind.size as f32), &mut self.near);
        let neighbours: [Option<usize>; 8] =
            std::array::from_fn(|_| self.near.get(random.random_range(0..self.near.len().max(1))).map(|&j| j as usize));
        let mut finalists = [Spot { part: here, cost: f32::MAX }; FINALISTS];
        let mut tried = 0;
        for attempt in 0..8 * FLUSH_SAMPLES {
            let j = neighbours[attempt / 2 % 8]
                .filter(|_| attempt % 2 == 0)
                .unwrap_or_else(|| random.random_range(0..self.parts.len()));
            let (other, pose) = (self.parts[j], random.random_range(kind.poses.clone()));
            let (own, theirs) = (&catalogue.poses[pose].flats, &catalogue.poses[other.pose].flats);
            // Flats are sorted longest first, and long ones earn most.
            let Some(own) = own.get((random.random::<f64>().powi(2) * own.len() as f64) as usize).filter(|_| j != i)
            else {
                continue;
            };
            let skipped = if random.random_bool(0.7) { 0 } else { random.random_range(0..=theirs.len()) };
            let (Some(flat), Some(fit)) =
                (theirs[skipped..].iter().find(|flat| own.opposes(flat)), catalogue.inner_fit(pose, self.usable))
            else {
                continue;
            };
            let mut at =
                fit.clamp(other.at + if random.random() { flat.end() - own.start } else { flat.start - own.end() });
            for _ in 0..2 {
                let (part, mut hits) = (Placed { pose, at }, Hits::default());
                let bound = finalists[1].cost + self.reward.0 * 3.0 * kind.size as f32;
                let overlap = self.cost(i, part, bound, Some(&mut hits));
                if overlap <= bound {
                    let cost = overlap - self.earned(part);
                    keep(&mut finalists, Spot { part, cost });
                }
                let Some(slid) = (hits.count > 0).then(|| slide(at, own.heading, hits.list[0].push)).flatten() else {
                    break;
                };
                at = fit.clamp(slid);
            }
            tried += 1;
            if tried == FLUSH_SAMPLES {
                break;
            }
        }
        self.best_below(i, finalists)
    }
}

fn cheaper(best: Spot, other: Spot) -> Spot {
    if other.cost < best.cost { other } else { best }
}

/// Keeps the list sorted, cheapest first.
#[inline]
fn keep(list: &mut [Spot], spot: Spot) {
    if let Some(place) = list.iter().position(|known| spot.cost < known.cost) {
        list[place..].rotate_right(1);
        list[place] = spot;
    }
}
