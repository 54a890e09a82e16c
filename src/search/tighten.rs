//! Shortens the last sheet: shrink it, let the parts overlap, and separate them again.

use rand::RngExt;
use rayon::prelude::*;

use super::Archive;
use crate::budget::{Budget, Random};
use crate::geometry::tolerance::SAME_SHARE;
use crate::nest::{Bin, Catalogue, Field, Nest, Patience, Placed};

/// The islands compare results at these shares of the budget, and all go on from the best.
const MEETINGS: [f64; 6] = [0.25, 0.45, 0.6, 0.75, 0.88, 1.0];

const PATIENCE: Patience = Patience { rounds: 100, strikes: 3 };
/// The share by which the sheet is shortened, at first and in the end. A sheet of many parts starts with less.
const FIRST_STEP: f64 = 0.01;
const LAST_STEP: f64 = 0.0003;
/// Until this share of the budget, a failed length is tried again, this often, from its least overlap.
const EXPLORING: f64 = 0.88;
const RETRIES: u32 = 10;

/// Until the first meeting, every other island works on the `rival` to the archive's tightest nest, if there is one.
pub fn tighten(archive: &mut Archive<'_>, rival: Option<Nest>, mut budget: Budget<'_>, randoms: &mut [Random]) {
    let catalogue = archive.judge.catalogue;
    let tightest = archive.tightest();
    let rival = rival.filter(|rival| archive.judge.assess(rival.clone()).demands <= tightest.demands);
    let mut starts: Vec<Nest> = rival.into_iter().chain([tightest.nest.clone()]).collect();
    let length = |nest: &Nest| nest.bins.last().map_or(0.0, |bin| catalogue.length(&bin.parts));
    let mut done = 0.0;
    for until in MEETINGS {
        let slice = budget.take((until - done) / (1.0 - done));
        let tightened = |(number, random): (usize, &mut Random)| {
            let mut nest = starts[number % starts.len()].clone();
            if let Some(last) = nest.bins.last_mut() {
                *last = island(catalogue, last, slice, [done, until], random);
            }
            nest
        };
        let results: Vec<Nest> = randoms.par_iter_mut().enumerate().map(tightened).collect();
        starts = results.into_iter().min_by(|a, b| length(a).total_cmp(&length(b))).into_iter().collect();
        starts.iter().for_each(|best| archive.offer(best.clone()));
        done = until;
    }
}

fn island(catalogue: &Catalogue<'_>, bin: &Bin, mut budget: Budget<'_>, stage: [f64; 2], random: &mut Random) -> Bin {
    let mut field = Field::new(catalogue, bin);
    let mut best = field.parts().to_vec();
    let area: f64 = best.iter().map(|part| catalogue.kind_of(part).area).sum();
    let least = field.least_length().max(field.usable.min.x + area / field.usable.size().y);
    let first_step = (FIRST_STEP * (25.0 / best.len() as f64).min(1.0)).max(LAST_STEP);
    let (mut failed, mut failures) = (None::<(f32, Vec<Placed>)>, 0);
    while !budget.is_over() && catalogue.length(&best) > least * (1.0 + SAME_SHARE) {
        let progress = stage[0] + (stage[1] - stage[0]) * budget.progress();
        match &failed {
            Some((_, parts)) if progress < EXPLORING && failures < RETRIES => {
                field.restore(parts);
                swap_large_parts(&mut field, catalogue, random);
            }
            _ => {
                let (length, step) =
                    (catalogue.length(&best), first_step * (LAST_STEP / first_step).powf(progress * progress));
                let span = length - field.usable.min.x;
                (failed, failures) = (None, 0);
                field.restore(&best);
                field.resize((length - step * span).max(least), field.usable.min.x + span * random.random::<f64>());
            }
        }
        field.forget_weights();
        budget.spend(1);
        if field.separate(PATIENCE, &mut budget, random) {
            best.copy_from_slice(field.parts());
            failed = None;
        } else {
            failures += 1;
            if failed.as_ref().is_none_or(|(overlap, _)| field.overlap() < *overlap) {
                failed = Some((field.overlap(), field.parts().to_vec()));
            }
        }
    }
    field.bin(&best)
}

/// A change that single moves seldom make.
fn swap_large_parts(field: &mut Field<'_>, catalogue: &Catalogue<'_>, random: &mut Random) {
    let mut pick = |field: &Field<'_>| {
        let size = |&i: &usize| catalogue.kind_of(&field.parts()[i]).size;
        let drawn = [0; 2].map(|_| random.random_range(0..field.parts().len()));
        drawn.into_iter().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)
    };
    let a = pick(field);
    let b = (0..8).map(|_| pick(field)).find(|&b| field.parts()[b].pose != field.parts()[a].pose).unwrap_or(a);
    field.swap(a, b);
}
