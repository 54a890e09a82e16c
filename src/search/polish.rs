//! Compacts the finalists by their fine polygons into exact contact.

use rayon::prelude::*;

use super::{Archive, Judge};
use crate::budget::Budget;
use crate::geometry::tolerance::{TINY, TOUCH};
use crate::job::Objective;
use crate::nest::{Bin, EdgeAim, Nest, Pull, compact};

/// How far parts may move in each round, as shares of a typical part's size.
const REACHES: [f64; 6] = [0.02, 0.02, 0.02, 0.01, 0.01, 0.01];
/// The rounds that mend slivers, and the share of the time that is kept for them.
const MENDS: [EdgeAim; 6] = [
    EdgeAim::CloseSlivers,
    EdgeAim::OpenSlivers,
    EdgeAim::OpenSlivers,
    EdgeAim::CloseSlivers,
    EdgeAim::OpenSlivers,
    EdgeAim::OpenSlivers,
];
const MEND_SHARE: f64 = 0.5;
/// A worth of length that no shared edge outweighs.
const LENGTH_FIRST: f64 = 1e6;

pub fn polish(archive: &mut Archive<'_>, budget: &Budget<'_>) {
    let judge = &archive.judge;
    let mut finalists =
        vec![(&archive.best().nest, judge.model.objective == Objective::Length), (&archive.tightest().nest, true)];
    finalists.dedup_by_key(|finalist| finalist.0);
    let whole_nest = |&(nest, for_length): &(&Nest, bool)| {
        let bin = |(i, bin): (usize, &Bin)| polished(judge, bin, i + 1 == nest.bins.len(), for_length, budget);
        Nest { bins: nest.bins.par_iter().enumerate().map(bin).collect(), left: nest.left.clone() }
    };
    let nests: Vec<Nest> = finalists.par_iter().map(whole_nest).collect();
    nests.into_iter().for_each(|nest| archive.offer(nest));
}

pub fn polished(judge: &Judge<'_>, bin: &Bin, is_last: bool, for_length: bool, budget: &Budget<'_>) -> Bin {
    let catalogue = judge.catalogue;
    let for_pressing = budget.share(if catalogue.sliver_rule.is_some() { 1.0 - MEND_SHARE } else { 1.0 });
    let pressed = without_slivers(judge, polish_bin(judge, bin, is_last, for_length, &for_pressing), budget);
    if catalogue.has_slivers(&pressed.parts) && !catalogue.has_slivers(&bin.parts) { bin.clone() } else { pressed }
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

fn polish_bin(judge: &Judge<'_>, bin: &Bin, is_last: bool, for_length: bool, budget: &Budget<'_>) -> Bin {
    let catalogue = judge.catalogue;
    let press = |bin: Bin, reaches: &[f64], length: f64, shares: bool, is_better: &dyn Fn(&Bin, &Bin) -> bool| {
        let round = |best: Bin, &reach: &f64| {
            let edges = if shares { EdgeAim::Share } else { EdgeAim::Ignore };
            compact(catalogue, &best, Pull { reach, length, edges }, budget)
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
