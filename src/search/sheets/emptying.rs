//! Empties the last sheet into the others, and finds room for parts that the stock had none for.

use super::exchange::Choosing;
use super::repack::repack;
use super::sliver_removal::without_slivers;
use super::waiting::Waiting;
use crate::budget::{Budget, Random};
use crate::nest::{Bin, BottomLeft, Catalogue, Nest, Piece};
use crate::search::{Archive, Judge, Tuning};

/// What the last sheet holds for its area, over what the others do. It has the smaller parts, and a free end.
const LAST_IS_DENSER: f64 = 1.2;
/// In each round, the value of a part that is too long for the rest of the last sheet is multiplied by this, up to that.
const FAVOUR: f64 = 1.5;
const MOST_FAVOUR: f64 = 50.0;

/// Gives the nest that it ends with. Its last sheet is only roughly laid out, so the archive may not have kept it.
pub fn empty_sheets(
    archive: &mut Archive<'_>,
    may_press: bool,
    budget: &mut Budget<'_>,
    randoms: &mut [Random],
) -> Option<Nest> {
    let (catalogue, tuning) = (archive.judge.catalogue, archive.judge.tuning);
    let nest = archive.tightest().nest.clone();
    if nest.bins.len() == 1 && nest.left.is_empty() {
        return None;
    }
    let Nest { mut bins, left } = without_slivers(&archive.judge, nest, budget);
    let on_last = bins.last()?.parts.len() as f64 / catalogue.batch.part_count() as f64;
    let [least, most] = tuning.last_sheet;
    let (mut own, usual) = (budget.share(1.0 - least), (1.0 - on_last.clamp(least, most)) / (1.0 - least));

    let mut counts = vec![0; catalogue.batch.items().len()];
    left.iter().for_each(|&item| counts[item] += 1);
    let mut waiting = Waiting::new(catalogue, counts).by_priority(catalogue);
    repack(catalogue, &mut bins, &mut waiting, Choosing::ANY, &mut own, randoms);
    archive.offer(Nest { bins: bins.clone(), left: waiting.copies() });
    let (judge, mut rival) = (archive.judge.clone(), None);
    while waiting.is_empty() && rival.is_none() && bins.len() > 1 && !own.is_over() {
        let last = bins.pop()?;
        let emptied =
            Emptying::new(catalogue, bins, &last).run(may_press.then_some(&judge), tuning, &mut own, usual, randoms);
        bins = emptied.bins;
        if !emptied.waiting.is_empty() {
            let Some(last) = on_one_sheet(catalogue, &last, &emptied.waiting, &budget.clock_only()) else { break };
            bins.push(last);
            rival = Some(Nest { bins: bins.clone(), left: Vec::new() });
        }
        archive.offer(Nest { bins: bins.clone(), left: Vec::new() });
    }
    budget.spend(own.spent());
    rival
}

/// The other sheets, and what they have yet to take of the last.
#[derive(Clone)]
struct Emptying<'a> {
    catalogue: &'a Catalogue<'a>,
    bins: Vec<Bin>,
    waiting: Waiting,
    /// For each item, the least length that it takes on the last sheet.
    lengths: Vec<f64>,
    /// The area of parts that a millimetre of the last sheet is likely to take.
    capacity: f64,
}

impl<'a> Emptying<'a> {
    fn new(catalogue: &'a Catalogue<'a>, bins: Vec<Bin>, last: &Bin) -> Self {
        let (waiting, usable) = (Waiting::new(catalogue, catalogue.counts(&last.parts)), catalogue.usable(last.stock));
        let length = |item: usize| {
            let poses = catalogue.kinds[item].poses.clone().filter(|&pose| catalogue.inner_fit(pose, usable).is_some());
            poses.map(|pose| catalogue.poses[pose].bounds.size().x).fold(usable.size().x, f64::min)
        };
        let covered: f64 = bins.iter().flat_map(|bin| &bin.parts).map(|part| catalogue.kind_of(part).area).sum();
        let whole: f64 = bins.iter().map(|bin| catalogue.usable(bin.stock).area()).sum();
        let lengths = (0..waiting.counts.len()).map(length).collect();
        Self { catalogue, bins, waiting, lengths, capacity: LAST_IS_DENSER * covered / whole * usable.size().y }
    }

    /// With a judge for `pressing`, rounds of that take turns with plain ones.
    /// It ends at the `usual` share of the budget, unless one long part is all that keeps the last sheet long.
    fn run(
        mut self,
        pressing: Option<&Judge<'_>>,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
        usual: f64,
        randoms: &mut [Random],
    ) -> Self {
        let (mut best, mut presses) = (self.clone(), false);
        while !self.waiting.is_empty() && !budget.is_over() {
            let [length, by_area] = best.likely_length();
            if budget.progress() >= usual && length == by_area {
                break;
            }
            self.favour_long_parts();
            presses = !presses && budget.progress() > tuning.before_pressing;
            let (choosing, share) = match pressing.filter(|_| presses) {
                Some(judge) => (Choosing::pressing(judge), tuning.pressing_round),
                None => (Choosing::ANY, tuning.exchange_round),
            };
            let mut round = budget.share(share / (1.0 - budget.progress()).max(share));
            repack(self.catalogue, &mut self.bins, &mut self.waiting, choosing, &mut round, randoms);
            budget.spend(round.spent().max(1));
            if self.likely_length() <= best.likely_length() {
                best = self.clone();
            }
        }
        best
    }

    fn waiting_items(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.lengths.len()).filter(|&item| self.waiting.counts[item] > 0)
    }

    /// Of the last sheet, and the same by the parts' area alone. It is as long as its longest part, however few are on it.
    fn likely_length(&self) -> [f64; 2] {
        let area = |item: usize| self.waiting.counts[item] as f64 * self.catalogue.kinds[item].area;
        let by_area = self.waiting_items().map(area).sum::<f64>() / self.capacity;
        [self.waiting_items().map(|item| self.lengths[item]).fold(by_area, f64::max), by_area]
    }

    fn favour_long_parts(&mut self) {
        let [_, by_area] = self.likely_length();
        let is_too_long =
            |&item: &usize| self.lengths[item] > by_area && self.waiting.favour(self.catalogue, item) < MOST_FAVOUR;
        for item in self.waiting_items().filter(is_too_long).collect::<Vec<_>>() {
            self.waiting.values[item] *= FAVOUR;
        }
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
