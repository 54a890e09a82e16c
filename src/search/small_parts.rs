//! Small parts jam the gaps that large ones need in order to move. So they are taken off a lone sheet while it is
//! shortened, and then fill the gaps that are left.

use super::Archive;
use super::sheets::emptying::by_falling_size;
use super::sheets::sliver_removal::clear_slivers;
use super::strip::local_search::Goal;
use super::strip::tighten::tighten;
use crate::budget::{Budget, Random};
use crate::nest::{Bin, BottomLeft, Catalogue, Nest, Placed};

/// Small parts are together at most this share of the area, and each is at most the second share of a mean other part.
const OF_THE_WHOLE: f64 = 0.02;
const OF_A_LARGE_PART: f64 = 0.3;
/// With fewer small parts than this, or than this share of all, taking them off makes no odds.
const FEWEST: usize = 10;
const LEAST_SHARE: f64 = 0.15;

pub fn tighten_without(archive: &mut Archive<'_>, goal: Goal, budget: &mut Budget<'_>, randoms: &mut [Random]) {
    let (catalogue, nest) = (archive.judge.catalogue, &archive.tightest().nest);
    let ([sheet], []) = (&nest.bins[..], &nest.left[..]) else { return };
    let Some((large, small)) = taken_off(catalogue, sheet) else { return };
    // Nests that are not whole need an archive of their own.
    let mut of_large = Archive::new(archive.judge.clone(), &|_| ());
    of_large.offer(Nest { bins: vec![large], left: Vec::new() });
    let own = budget.take(archive.judge.tuning.large_parts);
    clear_slivers(&mut of_large, &own);
    tighten(&mut of_large, goal, None, own, randoms);
    let (large, pieces) = (&of_large.tightest().nest, by_falling_size(catalogue, &small));
    if let Ok(whole) = BottomLeft::new(catalogue).go_on(large, &pieces, &budget.clock_only()) {
        archive.offer(whole);
    }
}

/// The sheet without its small parts, and their items.
fn taken_off(catalogue: &Catalogue<'_>, sheet: &Bin) -> Option<(Bin, Vec<usize>)> {
    let (area, mut parts) = (|part: &Placed| catalogue.kind_of(part).size.powi(2), sheet.parts.clone());
    parts.sort_by(|a, b| area(a).total_cmp(&area(b)));
    let (whole, all, mut small) = (parts.iter().map(area).sum::<f64>(), parts.len(), 0.0);
    let is_small = |&(place, part): &(usize, &Placed)| {
        small += area(part);
        small <= OF_THE_WHOLE * whole && area(part) <= OF_A_LARGE_PART * (whole - small) / (all - place) as f64
    };
    let count = parts.iter().enumerate().take_while(is_small).count();
    let items = parts.drain(..count).map(|part| catalogue.poses[part.pose].kind).collect();
    (count >= FEWEST.max((LEAST_SHARE * all as f64) as usize)).then_some((Bin { stock: sheet.stock, parts }, items))
}
