//! Empties the last sheet into the others, and finds room for parts that the stock had none for.

use super::repack::{Choosing, repack};
use super::sliver_removal::without_slivers;
use super::waiting::Waiting;
use crate::budget::{Budget, Random};
use crate::nest::{Bin, BottomLeft, Catalogue, Nest, Piece};
use crate::search::Archive;

/// The most by which a part's value is multiplied for being long.
const MOST_FAVOUR: f64 = 2.0;

/// Gives the nest that it ends with. Its last sheet is only roughly laid out, so the archive may not have kept it.
pub fn empty_sheets(archive: &mut Archive<'_>, budget: &mut Budget<'_>, randoms: &mut [Random]) -> Option<Nest> {
    let (catalogue, tuning) = (archive.judge.catalogue, archive.judge.tuning);
    let nest = archive.tightest().nest.clone();
    if nest.bins.len() == 1 && nest.left.is_empty() {
        return None;
    }
    let Nest { mut bins, left } = without_slivers(&archive.judge, nest, budget);
    let on_last = bins.last()?.parts.len() as f64 / catalogue.batch.part_count() as f64;
    let mut own = budget.take(1.0 - on_last.clamp(tuning.last_sheet[0], tuning.last_sheet[1]));

    let mut counts = vec![0; catalogue.batch.items().len()];
    left.iter().for_each(|&item| counts[item] += 1);
    let mut waiting = Waiting::new(catalogue, counts).by_priority(catalogue);
    repack(catalogue, &mut bins, &mut waiting, Choosing::ANY, &mut own, randoms);
    archive.offer(Nest { bins: bins.clone(), left: waiting.copies() });
    while waiting.is_empty() && bins.len() > 1 && !own.is_over() {
        let last = bins.pop()?;
        waiting = Waiting::new(catalogue, catalogue.counts(&last.parts));
        favour_long_parts(catalogue, &last, &mut waiting);
        repack(catalogue, &mut bins, &mut waiting, Choosing::ANY, &mut own, randoms);
        if !waiting.is_empty() {
            bins.push(on_one_sheet(catalogue, &last, &waiting, &budget.clock_only())?);
        }
        archive.offer(Nest { bins: bins.clone(), left: Vec::new() });
        if !waiting.is_empty() {
            return Some(Nest { bins, left: Vec::new() });
        }
    }
    None
}

/// The last sheet is as long as its longest part, however few are left on it.
fn favour_long_parts(catalogue: &Catalogue<'_>, last: &Bin, waiting: &mut Waiting) {
    let usable = catalogue.usable(last.stock);
    let area: f64 = last.parts.iter().map(|part| catalogue.kind_of(part).area).sum();
    for (kind, value) in catalogue.kinds.iter().zip(&mut waiting.values) {
        let widths = kind.poses.clone().map(|pose| catalogue.poses[pose].bounds.size().x);
        *value *= (widths.fold(f64::MAX, f64::min) * usable.size().y / area).clamp(1.0, MOST_FAVOUR);
    }
}

/// The shortest of a few layouts of what is still waiting, on the stock of the sheet that was `emptied`.
fn on_one_sheet(catalogue: &Catalogue<'_>, emptied: &Bin, waiting: &Waiting, budget: &Budget<'_>) -> Option<Bin> {
    let (pieces, bottom_left) = (by_falling_size(catalogue, &waiting.copies()), BottomLeft::new(catalogue));
    let laid_out = |lattices: bool| {
        let mut nest = bottom_left.decode(&pieces, &[(emptied.stock, 1)], lattices, budget).ok()?;
        nest.bins.pop().filter(|_| nest.left.is_empty())
    };
    let mut unplaced = waiting.counts.clone();
    let mut thinned = emptied.clone();
    thinned.parts.sort_by(|a, b| a.at.x.total_cmp(&b.at.x));
    thinned.parts.retain(|part| {
        let count = &mut unplaced[catalogue.poses[part.pose].kind];
        count.checked_sub(1).map(|fewer| *count = fewer).is_some()
    });
    let thinned = unplaced.iter().all(|&count| count == 0).then_some(thinned);
    let layouts = [laid_out(false), laid_out(true), thinned].into_iter().flatten();
    layouts.min_by(|a, b| catalogue.length(&a.parts).total_cmp(&catalogue.length(&b.parts)))
}

pub fn by_falling_size(catalogue: &Catalogue<'_>, items: &[usize]) -> Vec<Piece> {
    let size = |piece: &Piece| catalogue.poses[catalogue.kinds[piece.item].poses.start].bounds.area();
    let mut pieces: Vec<Piece> = items.iter().map(|&item| Piece { item, pose: None }).collect();
    pieces.sort_by(|a, b| size(b).total_cmp(&size(a)).then(a.item.cmp(&b.item)));
    pieces
}
