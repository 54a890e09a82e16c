//! Compacts the finalists by their fine polygons into exact contact.

use rayon::prelude::*;

use crate::budget::Budget;
use crate::geometry::tolerance::{TINY, TOUCH};
use crate::model::Objective;
use crate::nest::{Bin, EdgeAim, Nest, Pull, compact};
use crate::search::{Archive, Judge};

/// How far parts may move in each round, as shares of a typical part's size.
const REACHES: [f64; 6] = [0.02, 0.02, 0.02, 0.01, 0.01, 0.01];
/// The rounds that mend slivers.
const MENDS: [EdgeAim; 6] = [
    EdgeAim::CloseSlivers,
    EdgeAim::OpenSlivers,
    EdgeAim::OpenSlivers,
    EdgeAim::CloseSlivers,
    EdgeAim::OpenSlivers,
    EdgeAim::OpenSlivers,
];
/// A worth of length that no shared edge outweighs.
const LENGTH_FIRST: f64 = 1e6;

pub fn compact_finalists(archive: &mut Archive<'_>, budget: &Budget<'_>) {
    let judge = &archive.judge;
    let mut finalists =
        vec![(&archive.best().nest, judge.model.objective == Objective::Length), (&archive.tightest().nest, true)];
    finalists.dedup_by_key(|finalist| finalist.0);
    let whole_nest = |&(nest, for_length): &(&Nest, bool)| {
        let bin = |(i, bin): (usize, &Bin)| compacted(judge, bin, i + 1 == nest.bins.len(), for_length, budget);
        Nest { bins: nest.bins.par_iter().enumerate().map(bin).collect(), left: nest.left.clone() }
    };
    let nests: Vec<Nest> = finalists.par_iter().map(whole_nest).collect();
    nests.into_iter().for_each(|nest| archive.offer(nest));
}

pub fn compacted(judge: &Judge<'_>, bin: &Bin, is_last: bool, for_length: bool, budget: &Budget<'_>) -> Bin {
    let catalogue = judge.catalogue;
    let for_pressing = budget.share(if catalogue.sliver_rule.is_some() { 1.0 - judge.tuning.mending } else { 1.0 });
    let tight = without_slivers(judge, pressed(judge, bin, is_last, for_length, &for_pressing), budget);
    if catalogue.has_slivers(&tight.parts) && !catalogue.has_slivers(&bin.parts) { bin.clone() } else { tight }
}

fn without_slivers(judge: &Judge<'_>, mut bin: Bin, budget: &Budget<'_>) -> Bin {
    let Some(rule) = judge.catalogue.sliver_rule else { return bin };
    let reach = rule.apart / judge.catalogue.typical_size(&bin.parts);
    let slivers = |bin: &Bin| judge.bin_figures(bin, true).slivers;
    for edges in MENDS {
        let before = slivers(&bin);
        if before == 0.0 {
            break;
        }
        let moved = compact(judge.catalogue, &bin, Pull { reach, length: 1.0, edges }, budget);
        bin = moved.filter(|moved| slivers(moved) <= before).unwrap_or(bin);
    }
    bin
}

fn pressed(judge: &Judge<'_>, bin: &Bin, is_last: bool, for_length: bool, budget: &Budget<'_>) -> Bin {
    let (catalogue, shares_cuts) = (judge.catalogue, judge.catalogue.batch.spacing().shares_cuts());
    // Rounds go on for as long as each is better.
    let press = |bin: Bin, reaches: &[f64], length: f64, edges: EdgeAim, is_better: &dyn Fn(&Bin, &Bin) -> bool| {
        let round = |best: Bin, &reach: &f64| {
            let moved = compact(catalogue, &best, Pull { reach, length, edges }, budget);
            moved.filter(|moved| is_better(moved, &best)).ok_or(best)
        };
        reaches.iter().try_fold(bin, round).unwrap_or_else(|best| best)
    };
    let length = |bin: &Bin| catalogue.length(&bin.parts);
    let shortened = || press(bin.clone(), &REACHES, 1.0, EdgeAim::Ignore, &|a, b| length(a) < length(b) - TINY);
    match (shares_cuts, is_last) {
        (false, false) => bin.clone(),
        (false, true) => shortened(),
        (true, true) if for_length => {
            let is_no_longer = |a: &Bin, b: &Bin| length(a) <= length(b) + TOUCH;
            press(shortened(), &REACHES[REACHES.len() - 1..], LENGTH_FIRST, EdgeAim::Share, &is_no_longer)
        }
        (true, _) => {
            let worth = if is_last { judge.length_in_edges(bin).min(LENGTH_FIRST) } else { 0.0 };
            let scores_better = |a: &Bin, b: &Bin| judge.bin_score(a, is_last) < judge.bin_score(b, is_last);
            press(bin.clone(), &REACHES, worth, EdgeAim::Share, &scores_better)
        }
    }
}
