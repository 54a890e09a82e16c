//! Shortens the last sheet: shrink it, let the parts overlap, and separate them again.

use rand::RngExt;
use rayon::prelude::*;

use super::Archive;
use crate::budget::{Budget, Random};
use crate::nest::{Bin, Catalogue, Field, Patience, Placed, knob};

/// The islands compare results at these shares of the budget, and all go on from the best.
const MEETINGS: [f64; 6] = [0.25, 0.45, 0.6, 0.75, 0.88, 1.0];

pub fn tighten(archive: &mut Archive<'_>, mut budget: Budget<'_>, randoms: &mut [Random]) {
    let catalogue = archive.judge.catalogue;
    let mut nest = archive.tightest().nest.clone();
    let last = nest.bins.len() - 1;
    let mut done = 0.0;
    for until in MEETINGS {
        let slice = budget.take((until - done) / (1.0 - done));
        let results: Vec<Bin> = randoms.par_iter_mut().map(|random| island(catalogue, &nest.bins[last], slice, [done, until], random)).collect();
        if let Some(best) = results.into_iter().min_by(|a, b| catalogue.length(&a.parts).total_cmp(&catalogue.length(&b.parts))) {
            nest.bins[last] = best;
        }
        if knob("V", 0.0) > 0.0 { eprintln!("{until} {} from {}", catalogue.length(&nest.bins[last].parts), archive.tightest().figures.material / catalogue.job.stock[0].size.y); }
        archive.offer(nest.clone());
        done = until;
    }
    archive.offer(super::fill::on_smallest_stock(catalogue, nest, &budget.clock_only()));
}

fn island(catalogue: &Catalogue<'_>, bin: &Bin, mut budget: Budget<'_>, stage: [f64; 2], random: &mut Random) -> Bin {
    let mut field = Field::new(catalogue, bin);
    let mut best = field.parts().to_vec();
    let area: f64 = best.iter().map(|part| catalogue.kind_of(part).area).sum();
    let least = field.least_length().max(field.usable.min.x + area / field.usable.size().y);
    let patience = Patience { rounds: knob("ROUNDS", 100.0) as u32, strikes: knob("STRIKES", 3.0) as u32 };
    let (first, last, explore) = (knob("S0", 0.01), knob("S1", 0.0005), knob("EXPLORE", 0.88));
    let (mut tries, mut wins) = (0, 0);
    let mut failed: Option<(f32, Vec<Placed>)> = None;
    let mut failures = 0;
    while !budget.is_over() {
        let length = catalogue.length(&best);
        if length <= least * (1.0 + 1e-6) {
            break;
        }
        let progress = stage[0] + (stage[1] - stage[0]) * budget.progress();
        let step = first * (last / first).powf(progress.powf(knob("POW", 2.0)));
        let span = length - field.usable.min.x;
        match &failed {
            Some((_, parts)) if progress < explore && failures < knob("FAILS", 10.0) as u32 => {
                field.restore(parts);
                swap_large_parts(&mut field, catalogue, random);
            }
            _ => {
                (failed, failures) = (None, 0);
                field.restore(&best);
                field.resize((length - step * span).max(least), field.usable.min.x + span * random.random::<f64>());
            }
        }
        field.forget_weights();
        budget.spend(1);
        tries += 1;
        if field.separate(patience, &mut budget, random) {
            best.copy_from_slice(field.parts());
            failed = None;
            wins += 1;
        } else {
            failures += 1;
            if failed.as_ref().is_none_or(|(overlap, _)| field.overlap() < *overlap * knob("ACC", 1.0) as f32) {
                failed = Some((field.overlap(), field.parts().to_vec()));
            }
        }
    }
    if knob("V", 0.0) > 0.0 { eprintln!("  tries {tries} wins {wins} moves {}", budget.spent); }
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
