//! The last stage for parts that may turn freely: the finalists' last sheets are pressed with every part free to turn.

use rayon::prelude::*;

use crate::budget::Budget;
use crate::model::{Batch, Figures, Layout, Objective, Rotations};
use crate::nest::{rotated, slivers, verify_sheet};
use crate::search::stage::Stage;
use crate::search::{Archive, Found, Search};

const FINALISTS: usize = 2;
/// A smaller gain, as a share of the length, is not worth parts that lie askew.
const LEAST_GAIN: f64 = 5e-4;

impl Search<'_> {
    /// The share of the time that must be left for [`Self::rotate_freely`].
    pub fn share_for_rotation(&self, batch: &Batch) -> f64 {
        let turns_freely = batch.items().iter().any(|item| !matches!(item.rotations, Rotations::Listed(_)));
        if turns_freely && self.runs(Stage::FreeRotation) { self.tuning.free_rotation } else { 0.0 }
    }

    /// Layouts that are shorter than those of the archive that they come from, the best first.
    pub fn rotate_freely(&self, archive: &Archive<'_>, budget: &Budget<'_>) -> Vec<Layout> {
        if self.share_for_rotation(archive.judge.catalogue.batch) == 0.0 {
            return Vec::new();
        }
        let mut finalists: Vec<&Found> = Vec::new();
        for found in [archive.best(), archive.tightest()].into_iter().chain(archive.leaders()) {
            let is_new = finalists.iter().all(|known| known.nest != found.nest);
            if is_new && found.demands == archive.best().demands && finalists.len() < FINALISTS {
                finalists.push(found);
            }
        }
        let mut results: Vec<(f64, Layout)> =
            finalists.par_iter().filter_map(|found| self.shortened(archive, found, budget)).collect();
        results.retain(|(score, _)| *score < archive.judge.score(&archive.best().figures));
        results.sort_by(|a, b| a.0.total_cmp(&b.0));
        results.into_iter().map(|(_, layout)| layout).collect()
    }

    /// With its estimated score.
    fn shortened(&self, archive: &Archive<'_>, found: &Found, budget: &Budget<'_>) -> Option<(f64, Layout)> {
        let (catalogue, batch) = (archive.judge.catalogue, archive.judge.catalogue.batch);
        let keeps_shared_edges = self.model.objective != Objective::Length || catalogue.sliver_rule.is_some();
        let sheet = rotated(catalogue, found.nest.bins.last()?, keeps_shared_edges, budget)?;
        let mut layout = catalogue.layout(&found.nest);
        let before = layout.sheets.pop()?;
        let [had, has] = [&before, &sheet].map(|own| {
            slivers(&own.placements.iter().map(|part| part.centre_lines(batch)).collect::<Vec<_>>(), batch.bed()).len()
        });
        let (was, is) = (before.length(batch), sheet.length(batch));
        if is > was * (1.0 - LEAST_GAIN) || has > had || verify_sheet(batch, &sheet).is_err() {
            return None;
        }
        let [was, is]: [Figures; 2] =
            [was, is].map(|own| self.model.material_used(&batch.stock()[sheet.stock], own, true));
        layout.sheets.push(sheet);
        Some((archive.judge.score(&found.figures) - archive.judge.score(&was) + archive.judge.score(&is), layout))
    }
}
