//! Empties the last sheet into the others, and finds room for parts that the stock had none for.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::Archive;
use crate::budget::{Budget, Random};
use crate::geometry::tolerance::TOUCH;
use crate::nest::{Bin, BottomLeft, Catalogue, Field, Nest, Patience, Piece, Placed};

/// The share of the budget for this stage.
const SHARE: f64 = 0.75;
/// Sheets worked on at once. It is fixed, so that a run repeats at any thread count.
const AT_ONCE: usize = 8;
/// The work, in moves for each part on the sheet, that one insertion may take.
const EFFORT: u64 = 60;

pub fn fill_sheets(archive: &mut Archive<'_>, budget: &mut Budget<'_>, random: &mut Random) {
    let catalogue = archive.judge.catalogue;
    let mut nest = archive.tightest().nest.clone();
    if nest.bins.len() == 1 && nest.left.is_empty() {
        return;
    }
    let mut own = budget.take(SHARE);
    // The parts without a place: those left out, or else those of the last sheet.
    let mut emptied = None;
    let mut turn = 0;
    while !own.is_over() {
        if nest.left.is_empty() {
            archive.offer(nest.clone());
            let Some(last) = nest.bins.pop_if(|_| true).filter(|_| !nest.bins.is_empty()) else { return };
            nest.left = last.parts.iter().map(|part| catalogue.poses[part.pose].kind).collect();
            emptied = Some(last.stock);
        }
        nest.left.shuffle(random);
        nest.left.sort_by_key(|&item| {
            std::cmp::Reverse(if emptied.is_some() { 0 } else { catalogue.job.items[item].priority })
        });
        let count = nest.bins.len().min(nest.left.len()).min(AT_ONCE);
        let tasks: Vec<(usize, usize, u64)> = nest
            .left
            .drain(..count)
            .zip(turn..)
            .map(|(item, turn)| (turn % nest.bins.len(), item, random.random()))
            .collect();
        turn += count;
        let attempt = |&(bin, item, seed): &(usize, usize, u64)| {
            insert(catalogue, &nest.bins[bin], item, &own, &mut Random::seed_from_u64(seed))
        };
        let results: Vec<_> = tasks.par_iter().with_max_len(1).map(attempt).collect();
        for ((bin, item, _), result) in tasks.into_iter().zip(results) {
            own.spend(EFFORT * nest.bins[bin].parts.len() as u64 / 8 + 1);
            match result {
                Some((fuller, ousted)) => {
                    nest.bins[bin] = fuller;
                    nest.left.extend(ousted);
                }
                None => nest.left.push(item),
            }
        }
    }
    if let Some(stock) = emptied {
        let Some(rest) = renest(catalogue, &std::mem::take(&mut nest.left), stock, &budget.clock_only()) else {
            return;
        };
        nest.bins.extend(rest.bins);
    }
    archive.offer(nest);
}

/// The sheet with one more of `item`, perhaps in place of a smaller part, whose item is then given too.
fn insert(
    catalogue: &Catalogue<'_>,
    bin: &Bin,
    item: usize,
    budget: &Budget<'_>,
    random: &mut Random,
) -> Option<(Bin, Option<usize>)> {
    let (usable, job) = (catalogue.usable(bin.stock), catalogue.job);
    let (pose, fit) =
        catalogue.kinds[item].poses.clone().find_map(|pose| Some((pose, catalogue.inner_fit(pose, usable)?)))?;
    let mut bin = bin.clone();
    let victim = random.random_range(0..bin.parts.len());
    let victim_item = catalogue.poses[bin.parts[victim].pose].kind;
    let is_lesser = catalogue.kinds[victim_item].area < catalogue.kinds[item].area
        && job.items[victim_item].priority <= job.items[item].priority;
    let ousted = is_lesser.then(|| bin.parts.swap_remove(victim));
    // At the right-hand end it is sure to be among the parts that move.
    bin.parts
        .push(Placed { pose, at: ousted.filter(|_| bin.parts.len() < 400).map_or(fit.max, |part| fit.clamp(part.at)) });
    let mut field = Field::new(catalogue, &bin);
    let newcomer = field.parts().iter().rposition(|part| Some(part) == bin.parts.last())?;
    (0..8).for_each(|_| field.relocate(newcomer, true, random));
    let mut own = budget.with_work(EFFORT * bin.parts.len().max(30) as u64);
    let separated = field.separate(Patience { rounds: 100, strikes: 3 }, &mut own, random);
    separated.then(|| (field.bin(field.parts()), ousted.map(|_| victim_item)))
}

/// The items on one sheet of that stock, by Bottom-left.
fn renest(catalogue: &Catalogue<'_>, items: &[usize], stock: usize, budget: &Budget<'_>) -> Option<Nest> {
    let mut pieces: Vec<Piece> = items.iter().map(|&item| Piece { item, pose: None }).collect();
    pieces.sort_by(|a, b| {
        catalogue.kinds[b.item].size.total_cmp(&catalogue.kinds[a.item].size).then(a.item.cmp(&b.item))
    });
    BottomLeft::new(catalogue)
        .decode(&pieces, &[stock], false, budget)
        .ok()
        .filter(|nest| nest.bins.len() <= 1 && nest.left.is_empty())
}

/// The nest with its last sheet changed for the smallest spare one that takes its parts.
pub fn on_smallest_stock(catalogue: &Catalogue<'_>, mut nest: Nest, budget: &Budget<'_>) -> Nest {
    let (stocks, last) = (&catalogue.job.stock, nest.bins.len() - 1);
    let Bin { stock: present, parts } = nest.bins[last].clone();
    let items: Vec<usize> = parts.iter().map(|part| catalogue.poses[part.pose].kind).collect();
    let smaller = catalogue.stock_order().into_iter().rev().filter(|&stock| {
        let spare = nest.bins.iter().filter(|bin| bin.stock == stock).count() < stocks[stock].count;
        spare
            && stocks[stock].remnant.is_none()
            && stocks[present].remnant.is_none()
            && stocks[stock].bounds().area() < stocks[present].bounds().area()
    });
    let moved = smaller.into_iter().find_map(|stock| {
        let fits = |part: &Placed| {
            catalogue.inner_fit(part.pose, catalogue.usable(stock)).is_some_and(|fit| fit.grown(TOUCH).holds(part.at))
        };
        if parts.iter().all(fits) {
            Some(Bin { stock, parts: parts.clone() })
        } else {
            renest(catalogue, &items, stock, budget)?.bins.pop()
        }
    });
    if let Some(bin) = moved {
        nest.bins[last] = bin;
    }
    nest
}
