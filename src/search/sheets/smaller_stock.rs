//! Changes each sheet for the cheapest spare one that takes its parts.

use rand::SeedableRng;

use super::emptying::by_falling_size;
use super::repack::{Choosing, repack};
use super::waiting::Waiting;
use crate::budget::{Budget, Random};
use crate::geometry::tolerance::TOUCH;
use crate::nest::{Bin, BottomLeft, Catalogue, Nest, Piece, Placed};
use crate::search::Archive;

/// The most parts that are squeezed in after Bottom-left has left them over.
const MOST_SQUEEZED: usize = 3;
/// The moves that this may take for each part on the sheet.
const SQUEEZE_EFFORT: u64 = 200;

/// What may be done to a sheet's parts to make them fit another.
#[derive(Clone, Copy, PartialEq)]
pub enum Rearrange {
    /// Bottom-left, in the order that they were placed in.
    SameOrder,
    Freely,
}

pub fn choose(archive: &mut Archive<'_>, rearrange: Rearrange, budget: &Budget<'_>) {
    let catalogue = archive.judge.catalogue;
    let mut nest = archive.tightest().nest.clone();
    let mut changed = false;
    for sheet in (0..nest.bins.len()).rev() {
        changed |= change(catalogue, &mut nest, sheet, rearrange, budget);
    }
    if changed {
        archive.offer(nest);
    }
}

/// A mix of priced sizes is only worth judging once its last sheet is the cheapest that will do.
pub fn with_cheapest_last(catalogue: &Catalogue<'_>, mut nest: Nest, budget: &Budget<'_>) -> Nest {
    let has_prices = catalogue.batch.stock().iter().any(|stock| stock.price.is_some());
    if let Some(last) = nest.bins.len().checked_sub(1).filter(|_| has_prices) {
        change(catalogue, &mut nest, last, Rearrange::SameOrder, budget);
    }
    nest
}

/// Says whether there was a cheaper sheet.
fn change(catalogue: &Catalogue<'_>, nest: &mut Nest, sheet: usize, rearrange: Rearrange, budget: &Budget<'_>) -> bool {
    let mut candidates = smaller_spares(catalogue, nest, &nest.bins[sheet]).into_iter();
    let moved = candidates.find_map(|stock| moved_to(stock, catalogue, &nest.bins[sheet], rearrange, budget));
    moved.map(|moved| nest.bins[sheet] = moved).is_some()
}

/// The unused sheets that cost less than this one's and are larger than its parts, cheapest first.
fn smaller_spares(catalogue: &Catalogue<'_>, nest: &Nest, bin: &Bin) -> Vec<usize> {
    let stocks = catalogue.batch.stock();
    if stocks[bin.stock].outlay() == 0.0 {
        return Vec::new();
    }
    let area_of = |part: &Placed| catalogue.batch.centres()[catalogue.poses[part.pose].kind].area();
    let (needed, present) = (bin.parts.iter().map(area_of).sum::<f64>(), stocks[bin.stock].outlay());
    let is_spare = |stock: usize| nest.bins.iter().filter(|bin| bin.stock == stock).count() < stocks[stock].count;
    let is_cheaper =
        |stock: usize| stocks[stock].remnant.is_none() && !stocks[stock].has_pins && stocks[stock].outlay() < present;
    let has_room = |stock: usize| catalogue.usable(stock).grown(TOUCH).area() >= needed;
    let mut spares: Vec<usize> =
        (0..stocks.len()).filter(|&stock| is_cheaper(stock) && has_room(stock) && is_spare(stock)).collect();
    spares.sort_by(|&a, &b| stocks[a].outlay().total_cmp(&stocks[b].outlay()));
    spares
}

fn moved_to(
    stock: usize,
    catalogue: &Catalogue<'_>,
    bin: &Bin,
    rearrange: Rearrange,
    budget: &Budget<'_>,
) -> Option<Bin> {
    let usable = catalogue.usable(stock);
    let fits =
        |part: &Placed| catalogue.inner_fit(part.pose, usable).is_some_and(|fit| fit.grown(TOUCH).holds(part.at));
    if bin.parts.iter().all(fits) {
        return Some(Bin { stock, parts: bin.parts.clone() });
    }
    let items: Vec<usize> = bin.parts.iter().map(|part| catalogue.poses[part.pose].kind).collect();
    let as_placed: Vec<Piece> = items.iter().map(|&item| Piece { item, pose: None }).collect();
    match rearrange {
        Rearrange::SameOrder => filled(stock, catalogue, &as_placed, 0, budget),
        Rearrange::Freely => filled(stock, catalogue, &as_placed, 0, budget)
            .or_else(|| filled(stock, catalogue, &by_falling_size(catalogue, &items), MOST_SQUEEZED, budget)),
    }
}

/// One sheet with all of the pieces on it. Up to `most_squeezed` that Bottom-left has no room for are squeezed in.
fn filled(
    stock: usize,
    catalogue: &Catalogue<'_>,
    pieces: &[Piece],
    most_squeezed: usize,
    budget: &Budget<'_>,
) -> Option<Bin> {
    let Nest { mut bins, left } = BottomLeft::new(catalogue).decode(pieces, &[(stock, 1)], false, budget).ok()?;
    if left.len() > most_squeezed {
        return None;
    }
    let mut waiting = Waiting::new(catalogue, vec![0; catalogue.batch.items().len()]);
    left.iter().for_each(|&item| waiting.counts[item] += 1);
    let mut own = budget.with_work(SQUEEZE_EFFORT * pieces.len().max(30) as u64);
    repack(catalogue, &mut bins, &mut waiting, Choosing::ANY, &mut own, &mut [Random::seed_from_u64(0)]);
    bins.pop().filter(|_| waiting.is_empty())
}
