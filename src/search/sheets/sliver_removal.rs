//! Rids each sheet of slivers, so that the stages after it need only keep it so.

use rand::SeedableRng;
use rayon::prelude::*;

use crate::budget::{Budget, Random};
use crate::nest::{Bin, Catalogue, Field, Nest, Patience};
use crate::search::Archive;
use crate::search::estimate::Judge;

const PATIENCE: Patience = Patience { rounds: 40, strikes: 2 };
/// The last sheet may grow by this share at first, and by twice as much at each further try.
const FIRST_GROWTH: f64 = 0.01;
const TRIES: i32 = 7;
/// The work, in moves for each part on the sheet, that one try may take.
const EFFORT: u64 = 200;

pub fn clear_slivers(archive: &mut Archive<'_>, budget: &Budget<'_>) {
    if archive.judge.catalogue.sliver_rule.is_some() {
        // Once slivers are forbidden, a nest that has none outranks any that has some, whatever their scores.
        let mut nests = vec![archive.tightest().nest.clone(), archive.best().nest.clone()];
        nests.dedup();
        let cleared: Vec<Nest> =
            nests.into_par_iter().map(|nest| without_slivers(&archive.judge, nest, budget)).collect();
        archive.forbid_slivers();
        cleared.into_iter().for_each(|nest| archive.offer(nest));
    }
}

/// A full sheet may have no room for that, and then stays as it is.
pub fn without_slivers(judge: &Judge<'_>, mut nest: Nest, budget: &Budget<'_>) -> Nest {
    let (catalogue, budget, count) =
        (judge.catalogue, budget.clock_only().share(judge.tuning.slivers), nest.bins.len());
    nest.bins.par_iter_mut().enumerate().filter(|(_, bin)| catalogue.has_slivers(&bin.parts)).for_each(|(i, bin)| {
        if let Some(cleared) = cleared(catalogue, bin, i + 1 == count, &budget) {
            *bin = cleared;
        }
    });
    nest
}

/// Without the slivers, and without the parts that must go for that. `values` has an entry for each item.
pub fn thinned(catalogue: &Catalogue<'_>, bin: Bin, values: &[f64], budget: &Budget<'_>) -> Bin {
    if catalogue.sliver_rule.is_none() || bin.parts.is_empty() {
        return bin;
    }
    let mut field = Field::against_slivers(catalogue, &bin);
    let mut own = budget.with_work(EFFORT * bin.parts.len() as u64);
    field.separate(PATIENCE, &mut own, &mut Random::seed_from_u64(0));
    field.without_overlap(values)
}

fn cleared(catalogue: &Catalogue<'_>, bin: &Bin, is_last: bool, budget: &Budget<'_>) -> Option<Bin> {
    let (mut field, mut random) = (Field::against_slivers(catalogue, bin), Random::seed_from_u64(0));
    let (length, limit) = (catalogue.length(&bin.parts), field.usable.max.x);
    for doublings in 0..TRIES {
        if is_last {
            field.usable.max.x = (length * (1.0 + FIRST_GROWTH * 2_f64.powi(doublings))).min(limit);
        }
        if field.separate(PATIENCE, &mut budget.with_work(EFFORT * bin.parts.len() as u64), &mut random) {
            return Some(field.bin(field.parts()));
        }
    }
    None
}
