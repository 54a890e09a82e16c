//! An order of too many kinds for their no-fit polygons is nested one stretch of a sheet at a time.

use rayon::prelude::*;

use super::packer::Packer;
use super::progress::{Panel, Progress, USUAL_COVER};
use crate::budget::{Budget, Random};
use crate::geometry::Transform;
use crate::geometry::tolerance::TOUCH;
use crate::model::{Objective, Placement, Result, Rotations, Sheet};
use crate::nest::Catalogue;
use crate::search::Search;
use crate::search::sheets::waiting::Waiting;

/// A sheet that would take more kinds than this is divided into panels.
const PANEL_KINDS: f64 = 120.0;
/// The parts that are dealt to a panel, over what it can take.
pub const SURPLUS: f64 = 1.35;
/// A part is long if it takes more than this share of a panel's length.
const LONG: f64 = 0.5;

/// Items with their counts.
type Parts = Vec<(usize, usize)>;

impl Search<'_> {
    /// One panel for each thread, side by side.
    pub(super) fn nest_panels(
        &self,
        progress: &mut Progress<'_>,
        budget: &mut Budget<'_>,
        randoms: &mut [Random],
    ) -> Result<()> {
        let has_long_parts = self.lay_long_parts(progress, budget, randoms)?;
        let (panels, capacities) = next_panels(progress, randoms.len(), has_long_parts);
        let own = budget.take((capacities.iter().sum::<f64>() / progress.area_left()).min(self.tuning.panel_round));
        let each = randoms.len() / panels.len().max(1);
        let packed = panels.par_iter().zip(deal(progress, &capacities)).zip(randoms.par_chunks_mut(each));
        let packed: Vec<Result<_>> =
            packed.map(|((panel, parts), randoms)| self.pack_panel(progress, panel, &parts, own, randoms)).collect();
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

    /// Parts that are long for a panel are laid over all that is free of the sheet, and the panels are nested round them.
    /// Says whether any are still waiting.
    fn lay_long_parts(
        &self,
        progress: &mut Progress<'_>,
        budget: &mut Budget<'_>,
        randoms: &mut [Random],
    ) -> Result<bool> {
        let Some(free) = progress.begun().or_else(|| progress.next_stock().next().map(Panel::whole)) else {
            return Ok(false);
        };
        let height = progress.batch.bed().usable(&progress.batch.stock()[free.stock]).size().y;
        let longest = LONG * widest_panel(progress, height);
        let is_long = |&item: &usize| least_length(progress, item, height) > longest;
        let long: Parts = progress.kinds().filter(is_long).map(|item| (item, progress.left[item])).collect();
        let is_one_panel = progress.free_from.is_none() && first_panel(progress, &free).between[1].is_infinite();
        if long.is_empty() || is_one_panel {
            return Ok(false);
        }
        let area: f64 = long.iter().map(|&(item, count)| count as f64 * progress.area(item)).sum();
        let capacity = progress.capacity(&progress.batch.stock()[free.stock].within(free.between));
        let own = budget.take(self.tuning.long_parts * area.min(capacity) / progress.area_left());
        let placements =
            self.pack_panel(progress, &free, &long[..long.len().min(PANEL_KINDS as usize)], own, randoms)?;
        if progress.free_from.is_some() {
            progress.add_panel(placements);
        } else if !placements.is_empty() {
            progress.add(Sheet::new(free.stock, placements), 1);
            progress.free_from = Some(TOUCH);
        }
        Ok(long.iter().any(|&(item, _)| progress.left[item] > 0))
    }

    /// As many of those `parts` as fit.
    pub(super) fn pack_panel(
        &self,
        progress: &Progress<'_>,
        panel: &Panel,
        parts: &[(usize, usize)],
        budget: Budget<'_>,
        randoms: &mut [Random],
    ) -> Result<Vec<Placement>> {
        if parts.is_empty() {
            return Ok(Vec::new());
        }
        let portion = progress.portion(parts, Some(panel));
        let catalogue = Catalogue::round(&portion.standing, &portion.batch, self.model.objective != Objective::Length)?;
        progress.note(&catalogue.warnings_for_free_placement());
        let waiting = Waiting::new(&catalogue, portion.batch.quantities());
        let bin = Packer::new(&catalogue, self).pack(portion.batch.stock().len() - 1, waiting, budget, randoms);
        Ok(portion.in_order(catalogue.sheet(&bin)).placements)
    }
}

/// In its listed turns, or else its quarter turns, on a sheet of that height.
fn least_length(progress: &Progress<'_>, item: usize, height: f64) -> f64 {
    let (rotations, outline) = (&progress.batch.items()[item].rotations, &progress.batch.centres()[item].outline);
    let angles = match rotations {
        Rotations::Listed(angles) => angles.clone(),
        _ => [0.0, 90.0].into_iter().filter(|&angle| rotations.allows(angle)).collect(),
    };
    let sizes = angles.into_iter().map(|angle| outline.mapped(&Transform::turn(angle, false)).bounds().size());
    sizes.filter(|size| size.y <= height + TOUCH).map(|size| size.x).fold(outline.bounds().size().length(), f64::min)
}

fn widest_panel(progress: &Progress<'_>, height: f64) -> f64 {
    progress.area_left() * PANEL_KINDS / progress.kinds().count() as f64 / USUAL_COVER / height
}

/// What is `free` of a sheet is divided evenly.
fn first_panel(progress: &Progress<'_>, free: &Panel) -> Panel {
    let usable = progress.batch.bed().usable(&progress.batch.stock()[free.stock].within(free.between));
    let widest = widest_panel(progress, usable.size().y);
    let count = (usable.size().x / widest).ceil();
    let width = if count.is_finite() { usable.size().x / count } else { widest };
    Panel { between: [free.between[0], if count > 1.0 { usable.min.x + width } else { f64::INFINITY }], ..free.clone() }
}

/// At most that many, with the area that each can take. If long parts are waiting, no further sheet is begun without them.
fn next_panels(progress: &Progress<'_>, most: usize, has_long_parts: bool) -> (Vec<Panel>, Vec<f64>) {
    let (mut begun, mut in_stock) = (progress.begun(), progress.in_stock.clone());
    let (mut panels, mut capacities) = (Vec::new(), Vec::new());
    while panels.len() < most && progress.kinds().next().is_some() {
        let is_new = begun.is_none();
        let new = || progress.next_stock().find(|&stock| in_stock[stock] > 0).map(Panel::whole);
        let Some(free) = begun.take().or_else(new) else { break };
        let panel = first_panel(progress, &free);
        let capacity = progress.capacity(&progress.batch.stock()[panel.stock].within(panel.between));
        let is_too_much = SURPLUS * (capacity + capacities.iter().sum::<f64>()) > progress.area_left();
        if !panels.is_empty() && (is_too_much || (is_new && has_long_parts)) {
            break;
        }
        in_stock[panel.stock] -= usize::from(is_new);
        let from = panel.between[1] + progress.seam();
        begun = from.is_finite().then_some(Panel { between: [from, f64::INFINITY], ..free });
        panels.push(panel);
        capacities.push(capacity);
    }
    (panels, capacities)
}

/// Each panel gets an even sample of all the sizes, starting with the largest part, so that none is put off to the end.
fn deal(progress: &Progress<'_>, capacities: &[f64]) -> Vec<Parts> {
    let mut kinds: Vec<usize> = progress.kinds().collect();
    kinds.sort_by(|&a, &b| progress.area(b).total_cmp(&progress.area(a)));
    let (whole, mut left) = (progress.area_left(), progress.left.clone());
    let mut dealt = 0.0;
    let for_panel = |capacity: &f64| {
        let share = (SURPLUS * capacity / (whole - dealt)).clamp(0.0, 1.0);
        let (mut owed, mut parts) = (1.0 - share.min(0.5), Parts::new());
        for &item in &kinds {
            owed += share * left[item] as f64;
            let count = (owed as usize).min(left[item]);
            (owed, left[item]) = (owed - count as f64, left[item] - count);
            dealt += count as f64 * progress.area(item);
            parts.extend((count > 0).then_some((item, count)));
        }
        parts
    };
    capacities.iter().map(for_panel).collect()
}
