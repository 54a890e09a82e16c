//! The bulk of an order that is too large to be searched all at once. What it leaves is small enough.

use rand::SeedableRng;

use super::packer::Packer;
use super::panels::SURPLUS;
use super::patterns;
use super::progress::{Panel, Progress};
use crate::budget::{Budget, Random};
use crate::model::{Objective, Result, Sheet};
use crate::nest::Catalogue;
use crate::search::{Search, Stage};

/// An order of over this many sheets is cut by patterns, if it has at most so many kinds and so many of each.
const PATTERN_SHEETS: f64 = 7.0;
const PATTERN_KINDS: usize = 40;
const PATTERN_COPIES: usize = 8;
/// An order of more kinds than this is nested one panel at a time, until the second number is left.
const MOST_KINDS: [usize; 2] = [300, 150];
/// A layout is worth repeating if the order has the parts for this many.
const FEWEST_REPEATS: usize = 3;

impl Search<'_> {
    /// By patterns, by repeated sheets, as plates and by panels, in turn and as far as each applies.
    pub fn nest_bulk<'b>(&self, mut progress: Progress<'b>, budget: &mut Budget<'_>) -> Result<Progress<'b>> {
        let batch = progress.batch;
        if may_run_out_by_priority(&progress) {
            return Ok(progress);
        }
        let for_pins = progress.hold_back_for_pins();
        let mut randoms = self.randoms(budget, &mut Random::seed_from_u64(self.seed));
        let kinds = progress.kinds().count();
        if progress.sheets_left() > PATTERN_SHEETS
            && kinds <= PATTERN_KINDS
            && batch.part_count() >= PATTERN_COPIES * kinds
        {
            let for_rest = self.tuning.rest_sheets.max(kinds as f64 / 2.0) / progress.sheets_left();
            let own = budget.take(1.0 - for_rest.clamp(self.tuning.rest[0], self.tuning.rest[1]));
            self.by_patterns(&mut progress, own, &mut randoms)?;
        }
        while let Some((stock, repeats)) = sheet_to_repeat(&progress).filter(|_| !budget.clock_only().is_over()) {
            let before = progress.sheets.len();
            self.repeat_a_sheet(&mut progress, stock, repeats, budget, &mut randoms)?;
            if progress.sheets.len() == before {
                break;
            }
        }
        if self.runs(Stage::Rectangles) {
            let can_take_all = progress.kinds().count() <= MOST_KINDS[0];
            self.nest_plates(&mut progress, can_take_all, budget, &mut randoms)?;
        }
        self.by_panels(&mut progress, budget, &mut randoms)?;
        progress.left.iter_mut().zip(for_pins).for_each(|(left, held)| *left += held);
        Ok(progress)
    }

    fn by_panels(&self, progress: &mut Progress<'_>, budget: &mut Budget<'_>, randoms: &mut [Random]) -> Result<()> {
        let most_kinds = MOST_KINDS[usize::from(progress.kinds().count() > MOST_KINDS[0])];
        while progress.kinds().count() > most_kinds && !budget.clock_only().is_over() {
            let (before, was_free_from) = ((progress.left.clone(), progress.set_aside.len()), progress.free_from);
            self.nest_panels(progress, budget, randoms)?;
            // A panel may take nothing because it ends a sheet, or because long parts fill it.
            let may_yet_take =
                progress.free_from != was_free_from && progress.begun().is_none_or(|own| !own.standing.is_empty());
            if (&progress.left, progress.set_aside.len()) == (&before.0, before.1) && !may_yet_take {
                break;
            }
        }
        Ok(())
    }

    fn by_patterns(&self, progress: &mut Progress<'_>, budget: Budget<'_>, randoms: &mut [Random]) -> Result<()> {
        let portion = progress.all_that_is_left();
        let catalogue = Catalogue::new(&portion.batch, self.model.objective != Objective::Length)?;
        progress.note(&catalogue.warnings_for_free_placement());
        let packer = Packer::new(&catalogue, self);
        for (bin, repeats) in patterns::choose(&packer, budget, randoms) {
            progress.add(portion.in_order(catalogue.sheet(&bin)), repeats);
        }
        Ok(())
    }

    /// One sheet from a share of each kind, which is then cut as often as the order allows.
    fn repeat_a_sheet(
        &self,
        progress: &mut Progress<'_>,
        stock: usize,
        repeats: usize,
        budget: &mut Budget<'_>,
        randoms: &mut [Random],
    ) -> Result<()> {
        let share = (repeats as f64 / progress.sheets_left()).min(self.tuning.panel_round);
        let (parts, own) = (shares(progress, repeats), budget.take(share));
        let placements = self.pack_panel(progress, &Panel::whole(stock), &parts, own, randoms)?;
        let mut counts = vec![0; progress.left.len()];
        placements.iter().for_each(|placement| counts[placement.item] += 1);
        let possible = progress.left.iter().zip(counts).filter_map(|(left, count)| left.checked_div(count)).min();
        if let Some(repeats) = possible {
            progress.add(Sheet::new(stock, placements), repeats.min(progress.in_stock[stock]));
        }
        Ok(())
    }
}

/// Only a search of the whole order can then tell which parts to leave out.
fn may_run_out_by_priority(progress: &Progress<'_>) -> bool {
    progress.may_run_out() && progress.batch.priority_steps().iter().any(|&steps| steps > 0)
}

/// Of each kind, what that many equal sheets could take.
fn shares(progress: &Progress<'_>, repeats: usize) -> Vec<(usize, usize)> {
    progress.kinds().map(|item| (item, progress.left[item] / repeats)).filter(|own| own.1 > 0).collect()
}

/// A new sheet, and how often it could be cut, if that is worth while.
fn sheet_to_repeat(progress: &Progress<'_>) -> Option<(usize, usize)> {
    if progress.sheets_left() <= PATTERN_SHEETS || progress.free_from.is_some() {
        return None;
    }
    let stock = progress.next_stock().find(|&stock| !progress.batch.stock()[stock].is_at_hand())?;
    Some((stock, likely_repeats(progress, stock))).filter(|own| own.1 >= FEWEST_REPEATS)
}

/// The most equal sheets for which the order has parts to spare, if those are few enough kinds to be nested together.
fn likely_repeats(progress: &Progress<'_>, stock: usize) -> usize {
    let needed = SURPLUS * progress.capacity(&progress.batch.stock()[stock]);
    let is_enough = |repeats: &usize| {
        shares(progress, *repeats).into_iter().map(|(item, count)| count as f64 * progress.area(item)).sum::<f64>()
            >= needed
    };
    let most = progress.left.iter().copied().max().unwrap_or(0).min((progress.area_left() / needed) as usize);
    (1..=most).rev().find(is_enough).filter(|&repeats| shares(progress, repeats).len() <= MOST_KINDS[0]).unwrap_or(0)
}
