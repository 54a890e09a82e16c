//! `--fill`: as many extra parts as fit round the ordered ones, which stay where they are.

use rand::SeedableRng;

use super::progress::{Panel, Progress};
use crate::budget::{Budget, Random};
use crate::model::{Batch, Code, Diagnostic, Layout, MOST_PARTS, Placement, Result, Sheet};
use crate::search::Search;

impl Search<'_> {
    /// With no sheet in use, one is started.
    pub fn fill_up(
        &self,
        batch: &Batch,
        mut layout: Layout,
        mut budget: Budget<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Layout> {
        let progress = Progress::new(batch);
        if layout.sheets.is_empty() {
            layout.sheets.extend(progress.next_stock().next().map(|stock| Sheet::new(stock, Vec::new())));
        }
        let (runs, mut randoms) = (layout.runs(), self.randoms(&budget, &mut Random::seed_from_u64(self.seed)));
        let most_each = (MOST_PARTS as usize).saturating_sub(batch.part_count()) / layout.sheets.len().max(1);
        let fillers = batch.items().iter().filter(|item| item.line.fills).count();
        let most_each = (most_each / fillers).min(self.most_fillers / runs.len().max(1)).max(1);
        for (done, run) in runs.iter().enumerate() {
            let own = budget.take(1.0 / (runs.len() - done) as f64);
            let extras = self.extras(&progress, &layout.sheets[run.start], most_each, own, &mut randoms)?;
            let is_at_limit = |item: usize| extras.iter().filter(|own| own.item == item).count() >= most_each;
            for item in (0..batch.items().len()).filter(|&item| batch.items()[item].line.fills && is_at_limit(item)) {
                let why = format!(
                    "--fill stopped at its limit of {most_each} on a sheet, which may have room for more. \
                     The limit grows with --time, up to 20000"
                );
                progress
                    .note(&[Code::FillLimit.warning(why).changing(["time"]).of_part(&batch.items()[item].part.name)]);
            }
            layout.sheets[run.clone()].iter_mut().for_each(|sheet| sheet.placements.extend(&extras));
        }
        layout.sheets.retain(|sheet| !sheet.placements.is_empty());
        let new: Vec<Diagnostic> = progress.warnings().into_iter().filter(|own| !warnings.contains(own)).collect();
        warnings.extend(new);
        Ok(layout)
    }

    fn extras(
        &self,
        progress: &Progress<'_>,
        sheet: &Sheet,
        most: usize,
        budget: Budget<'_>,
        randoms: &mut [Random],
    ) -> Result<Vec<Placement>> {
        let (batch, stock) = (progress.batch, &progress.batch.stock()[sheet.stock]);
        // A strip is in use as far as its parts reach.
        let end = if stock.is_strip() { sheet.length(batch) + batch.spacing().kerf / 2.0 } else { f64::INFINITY };
        let room = batch.bed().usable(&stock.within([0.0, end])).area();
        let fillers = (0..batch.items().len()).filter(|&item| batch.items()[item].line.fills);
        let enough = |item: usize| (item, ((room / batch.centres()[item].area()) as usize + 1).min(most));
        let quantities: Vec<(usize, usize)> = fillers.map(enough).collect();
        let panel = Panel { stock: sheet.stock, between: [0.0, end], standing: sheet.placements.clone() };
        self.pack_panel(progress, &panel, &quantities, budget, randoms)
    }
}
