//! Changes each sheet for the smallest spare one that takes its parts.

use rand::SeedableRng;

use super::Archive;
use super::fill::{by_falling_size, insert};
use crate::budget::{Budget, Random};
use crate::geometry::tolerance::TOUCH;
use crate::nest::{Bin, BottomLeft, Catalogue, Nest, Piece, Placed};

/// The most parts that are squeezed in after Bottom-left has left them over.
const MOST_SQUEEZED: usize = 3;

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
        let mut candidates = smaller_spares(catalogue, &nest, &nest.bins[sheet]).into_iter();
        if let Some(moved) =
            candidates.find_map(|stock| moved_to(stock, catalogue, &nest.bins[sheet], rearrange, budget))
        {
            (nest.bins[sheet], changed) = (moved, true);
        }
    }
    if changed {
        archive.offer(nest);
    }
}

/// The unused sheets that are smaller than this one's and larger than its parts, smallest first.
fn smaller_spares(catalogue: &Catalogue<'_>, nest: &Nest, bin: &Bin) -> Vec<usize> {
    let stocks = catalogue.batch.stock();
    if stocks[bin.stock].remnant.is_some() {
        return Vec::new();
    }
    let area_of = |part: &Placed| catalogue.batch.centres()[catalogue.poses[part.pose].kind].area();
    let (needed, present) = (bin.parts.iter().map(area_of).sum::<f64>(), stocks[bin.stock].area());
    let is_spare = |stock: usize| nest.bins.iter().filter(|bin| bin.stock == stock).count() < stocks[stock].count;
    let is_smaller = |stock: usize| stocks[stock].remnant.is_none() && stocks[stock].area() < present;
    let has_room = |stock: usize| catalogue.usable(stock).grown(TOUCH).area() >= needed;
    let smallest_first = catalogue.stock_order().into_iter().rev();
    smallest_first.filter(|&stock| is_smaller(stock) && has_room(stock) && is_spare(stock)).collect()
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
    let Nest { bins, left } = BottomLeft::new(catalogue).decode(pieces, &[stock], false, budget).ok()?;
    let (first, further) = bins.split_first()?;
    let spilt = further.iter().flat_map(|bin| &bin.parts).map(|part| catalogue.poses[part.pose].kind);
    let over: Vec<usize> = spilt.chain(left).collect();
    if over.len() > most_squeezed {
        return None;
    }
    let mut random = Random::seed_from_u64(0);
    over.into_iter().try_fold(first.clone(), |bin, item| insert(catalogue, bin, item, None, budget, &mut random))
}
