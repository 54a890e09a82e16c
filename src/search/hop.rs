//! One step from a tight layout to another: shrink the sheet, let the parts wander, and squeeze what they come to.

use rand::{RngExt, SeedableRng};

use crate::budget::{Budget, Random};
use crate::nest::{Bin, Catalogue, Field, Placed, Wandering};

/// The factors on the shrinking after a hop that has gained this share of it, and after any other.
const BOLDER: f64 = 1.5;
const WARIER: f64 = 0.9;
const GOOD_GAIN: f64 = 0.25;
/// The least shrinking, in parts' lengths, and the most, as a share of the sheet's length.
const LEAST_SHRINKING: f64 = 0.1;
const MOST_SHRINKING: f64 = 0.02;
const SWAPS: f64 = 0.65;
const ROUNDS: u32 = 80;
/// A hop must move up to so many mean parts, or it would come back to where it began.
const MOST_TO_MOVE: f64 = 2.0;
/// Each hop draws its own. Haste finds more among plain shapes, but breaks up parts that interlock.
const HASTES: [f32; 2] = [0.35, 1.3];

/// The moving parts of a sheet, with no overlap.
#[derive(Clone)]
pub struct Packing {
    pub parts: Vec<Placed>,
    pub length: f64,
}

pub struct Hopper<'a> {
    catalogue: &'a Catalogue<'a>,
    field: Field<'a>,
    pub random: Random,
    pub budget: Budget<'a>,
    /// The far end of the usable sheet.
    limit: f64,
    /// No layout of these parts is shorter.
    pub least: f64,
    mean_area: f64,
    /// The length of sheet that has the area of a mean part.
    pub part_length: f64,
    shrinking: f64,
}

impl<'a> Hopper<'a> {
    pub fn new(catalogue: &'a Catalogue<'a>, bin: &Bin, budget: Budget<'a>, random: &mut Random) -> Self {
        let field = Field::new(catalogue, bin);
        let area: f64 = field.parts().iter().map(|part| catalogue.kind_of(part).area).sum();
        let (mean_area, usable) = (area / field.parts().len() as f64, field.usable);
        let part_length = mean_area / usable.size().y;
        Self {
            least: field.least_length().max(usable.min.x + area / usable.size().y),
            limit: usable.max.x,
            random: Random::from_rng(random),
            shrinking: part_length,
            catalogue,
            field,
            budget,
            mean_area,
            part_length,
        }
    }

    /// As the parts now lie.
    pub fn packing(&self) -> Packing {
        Packing { parts: self.field.parts().to_vec(), length: self.catalogue.length(self.field.parts()) }
    }

    /// The whole sheet.
    pub fn bin(&self, packing: &Packing) -> Bin {
        self.field.bin(&packing.parts)
    }

    /// Another packing that is no longer than `bound`, if it finds one.
    pub fn hop(&mut self, from: &Packing, bound: f64) -> Option<Packing> {
        let (bound, start) = (bound.min(self.limit), self.field.usable.min.x);
        let length = (bound - self.shrinking * self.random.random::<f64>()).max(self.least);
        self.field.restore(&from.parts);
        self.field.resize(length, start + (length - start) * self.random.random::<f64>());
        if self.random.random_bool(SWAPS) {
            self.swap_large_parts();
        }
        self.field.forget_weights();
        self.budget.spend(1);
        let how = Wandering {
            rounds: ROUNDS,
            least_area: MOST_TO_MOVE * self.mean_area * self.random.random::<f64>(),
            haste: self.random.random_range(HASTES[0]..=HASTES[1]),
        };
        let has_moved = self.field.wander(&from.parts, how, &mut self.budget, &mut self.random);
        let loose = (self.field.overlap() == 0.0).then(|| self.packing());
        let bound = loose.as_ref().map_or(bound, |loose| loose.length);
        let is_squeezed = has_moved && self.field.squeeze(bound, &mut self.budget, &mut self.random);
        let found = is_squeezed.then(|| self.packing()).or(loose);
        let has_gained = found.as_ref().is_some_and(|own| own.length < from.length - GOOD_GAIN * self.shrinking);
        self.shrinking = (self.shrinking * if has_gained { BOLDER } else { WARIER })
            .min(MOST_SHRINKING * (from.length - start))
            .max(LEAST_SHRINKING * self.part_length);
        found
    }

    /// A change that single moves seldom make.
    fn swap_large_parts(&mut self) {
        let parts = self.field.parts();
        let mut pick = || {
            let size = |&i: &usize| self.catalogue.kind_of(&parts[i]).size;
            let drawn = [(); 2].map(|()| self.random.random_range(0..parts.len()));
            drawn.into_iter().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)
        };
        let a = pick();
        let b = (0..8).map(|_| pick()).find(|&b| parts[b].pose != parts[a].pose).unwrap_or(a);
        self.field.swap(a, b);
    }
}
