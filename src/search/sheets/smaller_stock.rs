//! Changes each sheet for the cheapest spare one that takes its parts, and each remnant for the smallest.

use rand::SeedableRng;

use super::emptying::by_falling_size;
use super::exchange::Choosing;
use super::repack::repack;
use super::waiting::Waiting;
use crate::budget::{Budget, Random};
use crate::geometry::tolerance::TOUCH;
use crate::model::Stock;
use crate::nest::{Bin, BottomLeft, Catalogue, Nest, Piece, Placed};
use crate::search::{Archive, work_for};

/// The most parts that are squeezed in after Bottom-left has left them over.
const MOST_SQUEEZED: usize = 3;
/// The moves that this may take for each part on the sheet, which counts as having at least so many.
const SQUEEZE_EFFORT: u64 = 200;
const LEAST_PARTS_FOR_EFFORT: usize = 30;

/// So many squeezes into a remnant may together take as much work as the whole search.
const TRIES_AT_REMNANTS: u64 = 10;

/// What may be done to a sheet's parts to make them fit another.
#[derive(Clone, Copy, PartialEq)]
pub enum Rearrange {
    /// Bottom-left, in the order that they were placed in.
    SameOrder,
    /// A smaller remnant saves no money, so squeezing parts into one may take only so many moves.
    Freely { for_a_remnant: u64 },
}

impl Rearrange {
    /// In a run that is bounded by so many `generations`, or else by the clock.
    pub fn freely(generations: Option<u64>) -> Self {
        Self::Freely { for_a_remnant: generations.map_or(u64::MAX, |count| work_for(count) / TRIES_AT_REMNANTS) }
    }
}

pub fn choose(archive: &mut Archive<'_>, rearrange: Rearrange, budget: &Budget<'_>) {
    let catalogue = archive.judge.catalogue;
    let mut nest = archive.tightest().nest.clone();
    let mut changed = false;
    for sheet in (0..nest.bins.len()).rev() {
        changed |= change(catalogue, &mut nest, sheet, rearrange, budget);
    }
    if changed {
        archive.offer(nest.clone());
    }
    try_other_coils(archive, &nest, rearrange, budget);
}

/// Which width wastes least shows only once the parts lie on it.
fn try_other_coils(archive: &mut Archive<'_>, nest: &Nest, rearrange: Rearrange, budget: &Budget<'_>) {
    let (catalogue, coils) = (archive.judge.catalogue, archive.judge.catalogue.batch.choice_of_coils());
    let Some((last, earlier)) = nest.bins.split_last().filter(|(last, _)| coils.contains(&last.stock)) else { return };
    for coil in coils.into_iter().filter(|&coil| coil != last.stock && is_spare(catalogue, nest, coil)) {
        if let Some(moved) = placed_anew(coil, catalogue, last, rearrange, budget) {
            archive.offer(Nest { bins: [earlier, &[moved]].concat(), left: nest.left.clone() });
        }
    }
}

fn is_spare(catalogue: &Catalogue<'_>, nest: &Nest, stock: usize) -> bool {
    nest.sheets_of(stock) < catalogue.batch.stock()[stock].count
}

/// A mix of priced sizes is only worth judging once its last sheet is the cheapest that will do.
pub fn with_cheapest_last(catalogue: &Catalogue<'_>, mut nest: Nest, budget: &Budget<'_>) -> Nest {
    let has_prices = catalogue.batch.stock().iter().any(|stock| stock.price.is_some() || stock.remnant.is_some());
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
    let own = &stocks[bin.stock];
    // A remnant is changed only for another, and a sheet that has been begun for none.
    let is_free = |stock: &Stock| !stock.has_pins && stock.panel == [0.0, f64::INFINITY];
    let is_kin = |stock: &Stock| is_free(stock) && stock.remnant.is_some() == own.remnant.is_some();
    let worth = |stock: &Stock| if own.remnant.is_some() { stock.area() } else { stock.outlay() };
    if !is_free(own) || catalogue.batch.choice_of_coils().contains(&bin.stock) {
        return Vec::new();
    }
    let area_of = |part: &Placed| catalogue.batch.centres()[catalogue.poses[part.pose].kind].area();
    let needed: f64 = bin.parts.iter().map(area_of).sum();
    let is_cheaper = |stock: usize| is_kin(&stocks[stock]) && worth(&stocks[stock]) < worth(own);

    let has_room = |stock: usize| catalogue.usable(stock).grown(TOUCH).area() >= needed;
    let mut spares: Vec<usize> = (0..stocks.len())
        .filter(|&stock| is_cheaper(stock) && has_room(stock) && is_spare(catalogue, nest, stock))
        .collect();
    spares.sort_by(|&a, &b| worth(&stocks[a]).total_cmp(&worth(&stocks[b])));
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
    if catalogue.batch.stock()[stock].remnant.is_none() && bin.parts.iter().all(fits) {
        return Some(Bin { stock, parts: bin.parts.clone() });
    }
    placed_anew(stock, catalogue, bin, rearrange, budget)
}

fn placed_anew(
    stock: usize,
    catalogue: &Catalogue<'_>,
    bin: &Bin,
    rearrange: Rearrange,
    budget: &Budget<'_>,
) -> Option<Bin> {
    let items: Vec<usize> = bin.parts.iter().map(|part| catalogue.poses[part.pose].kind).collect();
    let as_placed: Vec<Piece> = items.iter().map(|&item| Piece { item, pose: None }).collect();
    match rearrange {
        Rearrange::SameOrder => filled(stock, catalogue, &as_placed, 0, budget),
        Rearrange::Freely { for_a_remnant } => {
            let usual = SQUEEZE_EFFORT * items.len().max(LEAST_PARTS_FOR_EFFORT) as u64;
            let work = if catalogue.batch.stock()[stock].remnant.is_some() { usual.min(for_a_remnant) } else { usual };
            filled(stock, catalogue, &as_placed, 0, budget)
                .or_else(|| filled(stock, catalogue, &by_falling_size(catalogue, &items), work, budget))
        }
    }
}

/// One sheet with all of the pieces on it. A few that Bottom-left has no room for are squeezed in, with so much `work`.
fn filled(stock: usize, catalogue: &Catalogue<'_>, pieces: &[Piece], work: u64, budget: &Budget<'_>) -> Option<Bin> {
    let Nest { mut bins, left } = BottomLeft::new(catalogue).decode(pieces, &[(stock, 1)], false, budget).ok()?;
    if left.len() > MOST_SQUEEZED {
        return None;
    }
    let mut waiting = Waiting::new(catalogue, vec![0; catalogue.batch.items().len()]);
    left.iter().for_each(|&item| waiting.counts[item] += 1);
    let mut own = budget.with_work(work);
    repack(catalogue, &mut bins, &mut waiting, Choosing::ANY, &mut own, &mut [Random::seed_from_u64(0)]);
    bins.pop().filter(|_| waiting.is_empty())
}
