//! Compacts the finalists by their fine polygons into exact contact.

use rayon::prelude::*;

use super::{Archive, Judge};
use crate::budget::Budget;
use crate::geometry::tolerance::{TINY, TOUCH};
use crate::job::Objective;
use crate::nest::{Bin, Nest, Pull, compact};

/// How far parts may move in each round, as shares of a typical part's size.
const REACHES: [f64; 6] = [0.02, 0.02, 0.02, 0.01, 0.01, 0.01];
/// A worth of length that no shared edge outweighs.
const LENGTH_FIRST: f64 = 1e6;

pub fn polish(archive: &mut Archive<'_>, budget: &Budget<'_>) {
    let judge = &archive.judge;
    let mut finalists =
        vec![(&archive.best().nest, judge.model.objective == Objective::Length), (&archive.tightest().nest, true)];
    finalists.dedup_by_key(|finalist| finalist.0);
    let polished = |&(nest, for_length): &(&Nest, bool)| {
        let bin = |(i, bin): (usize, &Bin)| polish_bin(judge, bin, i + 1 == nest.bins.len(), for_length, budget);
        Nest { bins: nest.bins.par_iter().enumerate().map(bin).collect(), left: nest.left.clone() }
    };
    let nests: Vec<Nest> = finalists.par_iter().map(polished).collect();
    nests.into_iter().for_each(|nest| archive.offer(nest));
}

fn polish_bin(judge: &Judge<'_>, bin: &Bin, is_last: bool, for_length: bool, budget: &Budget<'_>) -> Bin {
    let catalogue = judge.catalogue;
    let press = |bin: Bin, reaches: &[f64], length: f64, shares: bool, is_better: &dyn Fn(&Bin, &Bin) -> bool| {
        let round = |best: Bin, &reach: &f64| {
            compact(catalogue, &best, Pull { reach, length, shares }, budget)
                .filter(|moved| is_better(moved, &best))
                .ok_or(best)
        };
        reaches.iter().try_fold(bin, round).unwrap_or_else(|best| best)
    };
    let (length, shares) = (|bin: &Bin| catalogue.length(&bin.parts), catalogue.batch.spacing().shares_cuts());
    if is_last && (for_length || !shares) {
        let short = press(bin.clone(), &REACHES, 1.0, false, &|a, b| length(a) < length(b) - TINY);
        return press(short, &REACHES[5..][..usize::from(shares)], LENGTH_FIRST, true, &|a, b| {
            length(a) <= length(b) + TOUCH
        });
    }
    let worth = if is_last { judge.length_in_edges(bin).min(LENGTH_FIRST) } else { 0.0 };
    press(bin.clone(), if shares { &REACHES } else { &[] }, worth, true, &|a, b| {
        judge.bin_score(a, is_last) < judge.bin_score(b, is_last)
    })
}
