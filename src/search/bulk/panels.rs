//! The bulk of an order that is too large to be searched all at once. What it leaves is small enough.

use rand::SeedableRng;
use rayon::prelude::*;

use super::packer::Packer;
use super::patterns;
use super::progress::{Portion, Progress, USUAL_COVER};
use crate::budget::{Budget, Random};
use crate::model::{Objective, Placement, Result, Sheet};
use crate::nest::{Bin, Catalogue};
use crate::search::Search;
use crate::search::sheets::waiting::Waiting;

/// An order of over this many sheets is cut by patterns, if it has at most so many kinds and so many of each.
const PATTERN_SHEETS: f64 = 7.0;
const PATTERN_KINDS: usize = 40;
const PATTERN_COPIES: usize = 8;
/// An order of more kinds than this is nested one panel at a time, until the second number is left.
const MOST_KINDS: [usize; 2] = [300, 150];
/// A sheet that would take more kinds than this is divided into panels.
const PANEL_KINDS: f64 = 120.0;
/// The parts that are dealt to a panel, over what it can take.
const SURPLUS: f64 = 1.35;
/// A layout is worth repeating if the order has the parts for this many.
const FEWEST_REPEATS: usize = 3;

/// A stretch of a sheet, with the parts that may go on it.
struct Panel {
    stock: usize,
    between: [f64; 2],
    parts: Vec<(usize, usize)>,
}

impl Search<'_> {
    /// By patterns, by panels, or not at all.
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
        let most_kinds = MOST_KINDS[usize::from(kinds > MOST_KINDS[0])];
        while !budget.clock_only().is_over() {
            let before = (progress.left.clone(), progress.set_aside.len());
            if let Some((stock, repeats)) = sheet_to_repeat(&progress) {
                self.repeat_a_sheet(&mut progress, stock, repeats, budget, &mut randoms)?;
            } else if progress.kinds().count() > most_kinds {
                self.nest_panels(&mut progress, budget, &mut randoms)?;
            }
            if (&progress.left, progress.set_aside.len()) == (&before.0, before.1) {
                break;
            }
        }
        progress.left.iter_mut().zip(for_pins).for_each(|(left, held)| *left += held);
        Ok(progress)
    }

    fn by_patterns(&self, progress: &mut Progress<'_>, budget: Budget<'_>, randoms: &mut [Random]) -> Result<()> {
        let portion =
            progress.portion(&progress.kinds().map(|item| (item, progress.left[item])).collect::<Vec<_>>(), None);
        let catalogue = Catalogue::new(&portion.batch, self.model.objective != Objective::Length)?;
        progress.note(&catalogue.warnings);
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
        let panel = Panel { stock, between: [0.0, f64::INFINITY], parts: shares(progress, repeats) };
        let placements = self.pack(progress, &panel, budget.take(self.tuning.panel_round), randoms)?;
        let mut counts = vec![0; progress.left.len()];
        placements.iter().for_each(|placement| counts[placement.item] += 1);
        let possible = progress.left.iter().zip(counts).filter_map(|(left, count)| left.checked_div(count)).min();
        if let Some(repeats) = possible {
            progress.add(Sheet::new(stock, placements), repeats.min(progress.in_stock[stock]));
        }
        Ok(())
    }

    /// One panel for each thread, side by side.
    fn nest_panels(&self, progress: &mut Progress<'_>, budget: &mut Budget<'_>, randoms: &mut [Random]) -> Result<()> {
        let (panels, capacity) = next_panels(progress, randoms.len());
        let own = budget.take((capacity / progress.area_left()).min(self.tuning.panel_round));
        let each = randoms.len() / panels.len().max(1);
        let packed = panels.par_iter().zip(randoms.par_chunks_mut(each));
        let packed: Vec<Result<_>> = packed.map(|(panel, randoms)| self.pack(progress, panel, own, randoms)).collect();
        for (Panel { stock, between, .. }, placements) in panels.into_iter().zip(packed) {
            let placements = placements?;
            if between[0] > 0.0 && progress.free_from.is_some() {
                progress.add_panel(placements);
            } else if placements.is_empty() {
                progress.set_aside.push(stock);
                break;
            } else {
                progress.add(Sheet::new(stock, placements), 1);
            }
            progress.free_from = Some(between[1] + progress.seam()).filter(|x| x.is_finite());
        }
        Ok(())
    }

    fn pack(
        &self,
        progress: &Progress<'_>,
        panel: &Panel,
        budget: Budget<'_>,
        randoms: &mut [Random],
    ) -> Result<Vec<Placement>> {
        if panel.parts.is_empty() {
            return Ok(Vec::new());
        }
        let portion: Portion = progress.portion(&panel.parts, Some((panel.stock, panel.between)));
        let catalogue = Catalogue::new(&portion.batch, self.model.objective != Objective::Length)?;
        progress.note(&catalogue.warnings);
        let waiting = Waiting::new(&catalogue, panel.parts.iter().map(|own| own.1).collect());
        let packer = Packer::new(&catalogue, self);
        let bin: Bin = packer.pack(portion.batch.stock().len() - 1, waiting, budget, randoms);
        Ok(portion.in_order(catalogue.sheet(&bin)).placements)
    }
}

/// Only a search of the whole order can then tell which parts to leave out.
fn may_run_out_by_priority(progress: &Progress<'_>) -> bool {
    let held: f64 = progress.batch.stock().iter().map(|stock| stock.count as f64 * progress.capacity(stock)).sum();
    held * USUAL_COVER < progress.area_left() && progress.batch.priority_steps().iter().any(|&steps| steps > 0)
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

/// At most that many, with the area that they can take in all.
fn next_panels(progress: &Progress<'_>, most: usize) -> (Vec<Panel>, f64) {
    let (batch, whole) = (progress.batch, progress.area_left());
    let most_capacity = whole * PANEL_KINDS / progress.kinds().count() as f64;
    let mut begun = progress.sheets.last().map(|sheet| sheet.stock).zip(progress.free_from);
    let (mut in_stock, mut panels, mut capacities) = (progress.in_stock.clone(), Vec::new(), Vec::new());
    while panels.len() < most {
        let new = || Some((progress.next_stock().find(|&stock| in_stock[stock] > 0)?, 0.0));
        let Some((stock, from)) = begun.or_else(new) else { break };
        let free = batch.stock()[stock].within([from, f64::INFINITY]);
        let usable = batch.bed().usable(&free);
        // The rest of the sheet is divided evenly.
        let widest = most_capacity / USUAL_COVER / usable.size().y;
        let count = (usable.size().x / widest).ceil();
        let width = if count.is_finite() { usable.size().x / count } else { widest };
        let between = [from, if count > 1.0 { usable.min.x + width } else { f64::INFINITY }];
        let capacity = progress.capacity(&free.within(between));
        if !panels.is_empty() && SURPLUS * (capacity + capacities.iter().sum::<f64>()) > whole {
            break;
        }
        in_stock[stock] -= usize::from(begun.is_none());
        begun = (count > 1.0).then_some((stock, between[1] + progress.seam()));
        panels.push(Panel { stock, between, parts: Vec::new() });
        capacities.push(capacity);
    }
    deal(progress, &mut panels, &capacities);
    (panels, capacities.iter().sum())
}

/// Each panel gets an even sample of all the sizes, starting with the largest part, so that none is put off to the end.
fn deal(progress: &Progress<'_>, panels: &mut [Panel], capacities: &[f64]) {
    let mut kinds: Vec<usize> = progress.kinds().collect();
    kinds.sort_by(|&a, &b| progress.area(b).total_cmp(&progress.area(a)));
    let (whole, mut left) = (progress.area_left(), progress.left.clone());
    let mut dealt = 0.0;
    for (panel, capacity) in panels.iter_mut().zip(capacities) {
        let share = (SURPLUS * capacity / (whole - dealt)).clamp(0.0, 1.0);
        let mut owed = 1.0 - share.min(0.5);
        for &item in &kinds {
            owed += share * left[item] as f64;
            let count = (owed as usize).min(left[item]);
            (owed, left[item]) = (owed - count as f64, left[item] - count);
            dealt += count as f64 * progress.area(item);
            panel.parts.extend((count > 0).then_some((item, count)));
        }
    }
}
