//! Empties the last sheet into the others, and finds room for parts that the stock had none for.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::Archive;
use super::webs::without_slivers;
use crate::budget::{Budget, Random};

use crate::geometry::Point;
use crate::nest::{Bin, BottomLeft, Catalogue, Field, Nest, Patience, Piece, Placed};

/// The share of the budget for this stage.
const SHARE: f64 = 0.75;
/// Sheets worked on at once. It is fixed, so that a run repeats at any thread count.
const AT_ONCE: usize = 8;
/// The work, in moves for each part on the sheet, that one insertion may take.
const EFFORT: u64 = 60;
const PATIENCE: Patience = Patience { rounds: 100, strikes: 3 };
/// How often a newcomer looks for a better place before it pushes the others aside.
const LOOKS: usize = 8;
/// On a sheet of this many parts, some do not move.
const CROWDED: usize = 400;

pub fn fill_sheets(archive: &mut Archive<'_>, budget: &mut Budget<'_>, random: &mut Random) {
    let catalogue = archive.judge.catalogue;
    let nest = archive.tightest().nest.clone();
    if nest.bins.len() == 1 && nest.left.is_empty() {
        return;
    }
    let nest = without_slivers(catalogue, nest, budget);
    let mut own = budget.take(SHARE);
    let mut filler = Filler { catalogue, nest, emptied: None, turn: 0 };
    while !own.is_over() {
        if filler.nest.left.is_empty() {
            archive.offer(filler.nest.clone());
            if filler.nest.bins.len() == 1 {
                return;
            }
            filler.empty_last_sheet();
        }
        filler.place_some(&mut own, random);
    }
    if let Some(nest) = filler.finish(&budget.clock_only()) {
        archive.offer(nest);
    }
}

struct Filler<'a> {
    catalogue: &'a Catalogue<'a>,
    /// Its `left` holds the parts without a place: those left out, or else those of the emptied sheet.
    nest: Nest,
    /// The stock of the sheet that is being emptied.
    emptied: Option<usize>,
    /// Counts the tries, so that every sheet gets its turn.
    turn: usize,
}

/// A try at putting one more part on one sheet.
struct Attempt {
    sheet: usize,
    item: usize,
    seed: u64,
}

impl Filler<'_> {
    fn empty_last_sheet(&mut self) {
        if let Some(last) = self.nest.bins.pop() {
            self.nest.left = last.parts.iter().map(|part| self.catalogue.poses[part.pose].kind).collect();
            self.emptied = Some(last.stock);
        }
    }

    /// Tries a few of the waiting parts at once, each on a sheet of its own.
    fn place_some(&mut self, budget: &mut Budget<'_>, random: &mut Random) {
        let attempts = self.next_attempts(random);
        let outcomes: Vec<_> = attempts.par_iter().with_max_len(1).map(|attempt| self.make(attempt, budget)).collect();
        for (Attempt { sheet, item, .. }, outcome) in attempts.into_iter().zip(outcomes) {
            budget.spend(EFFORT * self.nest.bins[sheet].parts.len() as u64 / AT_ONCE as u64 + 1);
            match outcome {
                Some((fuller, ousted)) => {
                    self.nest.bins[sheet] = fuller;
                    self.nest.left.extend(ousted);
                }
                None => self.nest.left.push(item),
            }
        }
    }

    fn next_attempts(&mut self, random: &mut Random) -> Vec<Attempt> {
        let (items, sheets, waiting) = (self.catalogue.batch.items(), self.nest.bins.len(), &mut self.nest.left);
        waiting.shuffle(random);
        if self.emptied.is_none() {
            waiting.sort_by_key(|&item| std::cmp::Reverse(items[item].priority));
        }
        let count = sheets.min(waiting.len()).min(AT_ONCE);
        let attempt = |(item, turn)| Attempt { sheet: turn % sheets, item, seed: random.random() };
        let attempts = waiting.drain(..count).zip(self.turn..).map(attempt).collect();
        self.turn += count;
        attempts
    }

    /// The sheet with one more part, perhaps in place of a smaller one, whose item is then given too.
    fn make(&self, attempt: &Attempt, budget: &Budget<'_>) -> Option<(Bin, Option<usize>)> {
        let (catalogue, items) = (self.catalogue, self.catalogue.batch.items());
        let (mut bin, mut random) = (self.nest.bins[attempt.sheet].clone(), Random::seed_from_u64(attempt.seed));
        let victim = random.random_range(0..bin.parts.len());
        let victim_item = catalogue.poses[bin.parts[victim].pose].kind;
        let is_lesser = catalogue.kinds[victim_item].area < catalogue.kinds[attempt.item].area
            && items[victim_item].priority <= items[attempt.item].priority;
        let vacancy = is_lesser.then(|| bin.parts.swap_remove(victim).at);
        let fuller = insert(catalogue, bin, attempt.item, vacancy, budget, &mut random)?;
        Some((fuller, is_lesser.then_some(victim_item)))
    }

    /// The nest, with what remains of the emptied sheet on one of its own again.
    fn finish(mut self, budget: &Budget<'_>) -> Option<Nest> {
        if let Some(stock) = self.emptied {
            let pieces = by_falling_size(self.catalogue, &std::mem::take(&mut self.nest.left));
            let rest = BottomLeft::new(self.catalogue).decode(&pieces, &[stock], false, budget).ok()?;
            if rest.bins.len() > 1 || !rest.left.is_empty() {
                return None;
            }
            self.nest.bins.extend(rest.bins);
        }
        Some(self.nest)
    }
}

/// The sheet with one more of `item`, which starts from the `vacancy` if there is one.
pub fn insert(
    catalogue: &Catalogue<'_>,
    mut bin: Bin,
    item: usize,
    vacancy: Option<Point>,
    budget: &Budget<'_>,
    random: &mut Random,
) -> Option<Bin> {
    let usable = catalogue.usable(bin.stock);
    let (pose, fit) =
        catalogue.kinds[item].poses.clone().find_map(|pose| Some((pose, catalogue.inner_fit(pose, usable)?)))?;
    // At the right-hand end it is sure to be among the parts that move.
    let at = vacancy.filter(|_| bin.parts.len() < CROWDED).map_or(fit.max, |at| fit.clamp(at));
    let had_slivers = catalogue.has_slivers(&bin.parts);
    bin.parts.push(Placed { pose, at });
    let mut field = if had_slivers { Field::new(catalogue, &bin) } else { Field::against_slivers(catalogue, &bin) };
    let newcomer = field.parts().iter().rposition(|part| Some(part) == bin.parts.last())?;
    (0..LOOKS).for_each(|_| field.relocate(newcomer, true, random));
    let mut own = budget.with_work(EFFORT * bin.parts.len().max(30) as u64);
    field.separate(PATIENCE, &mut own, random).then(|| field.bin(field.parts()))
}

pub fn by_falling_size(catalogue: &Catalogue<'_>, items: &[usize]) -> Vec<Piece> {
    let size = |piece: &Piece| catalogue.kinds[piece.item].size;
    let mut pieces: Vec<Piece> = items.iter().map(|&item| Piece { item, pose: None }).collect();
    pieces.sort_by(|a, b| size(b).total_cmp(&size(a)).then(a.item.cmp(&b.item)));
    pieces
}
