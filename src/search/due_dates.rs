//! Parts with several due dates. Those of each date are nested in turn, and fill the gaps that the earlier ones left.

use std::collections::BTreeMap;

use super::bulk::progress::renumbered;
use super::finalists::Finalists;
use super::pipeline::Task;
use super::{Method, Search};
use crate::budget::Budget;
use crate::model::{Batch, Diagnostic, Layout, Result, Sheet, warning};
use crate::text::counted;

/// Of the budget, for a nest that takes no notice of the dates.
const MIXED_SHARE: f64 = 0.25;
/// Any later dates are nested together.
const MOST_TURNS: usize = 12;
/// So many of the last sheets are filled up by the next turn.
const OPEN_SHEETS: usize = 4;

impl Search<'_> {
    /// As [`Self::run`], with the parts that are due soonest on the first sheets.
    pub fn run_by_due<'a>(&self, task: &Task<'a, '_>, warnings: &mut Vec<Diagnostic>) -> Result<Finalists<'a>> {
        let (batch, dates) = (task.batch, task.batch.due_dates());
        if dates.len() < 2 {
            return self.run(task, warnings);
        }
        let fills = batch.items().iter().any(|item| item.line.fills);
        if fills || !task.pinned.is_empty() || self.order.is_some() || self.method == Method::Paper {
            warnings.push(warning!(
                DueDate,
                "due dates do not order the sheets of a job with pins, --fill, --order or --search paper"
            ));
            return self.run(task, warnings);
        }
        let turn = |due| dates.iter().position(|own| *own == due).unwrap_or_default().min(MOST_TURNS - 1);
        let turns: Vec<usize> = batch.items().iter().map(|item| turn(item.line.identity.due)).collect();
        let mut budget = (task.leaving_time_for)(&batch.quantities());
        let mut of_mixed = Vec::new();
        let mut mixed = self.best_layout(batch, &[], budget.take(MIXED_SHARE), &mut of_mixed)?;
        if mixed.sheets.len() <= 1 && mixed.left.is_empty() {
            return self.run(task, warnings);
        }
        warnings.append(&mut of_mixed);
        // The last sheet is the one that is not full, so it stays last.
        let full = mixed.sheets.len().saturating_sub(1);
        mixed.sheets[..full].sort_by_key(|sheet| sheet.placements.iter().map(|own| turns[own.item]).min());

        let has_priorities = batch.priority_steps().iter().any(|&steps| steps > 0);
        let in_turn = self.in_turn(batch, &turns, budget).ok();
        let Some(in_turn) = in_turn.filter(|own| own.left.is_empty() || !(has_priorities || mixed.left.is_empty()))
        else {
            warnings.push(warning!(
                DueDate,
                "the stock is too short to keep the due dates apart, so they are mixed on the sheets"
            ));
            return Ok(Finalists::only(mixed));
        };
        let [mixed_ends, ends] = [&mixed, &in_turn].map(|layout| last_sheets(layout, &turns));
        if mixed.left.is_empty()
            && mixed_ends.iter().zip(&ends).all(|(a, b)| a <= b)
            && mixed.sheets.len() <= in_turn.sheets.len()
        {
            return Ok(Finalists::only(mixed));
        }
        if mixed.left.is_empty() && mixed.sheets.len() < in_turn.sheets.len() {
            let [more, fewer] = [&in_turn, &mixed].map(|own| counted(own.sheets.len(), "sheet"));
            warnings.push(warning!(
                DueDate["by-due"],
                "cutting by due date takes {more}. With --by-due=false it takes {fewer}"
            ));
        }
        Ok(Finalists::only(in_turn))
    }

    fn best_layout(
        &self,
        batch: &Batch,
        pinned: &[Sheet],
        budget: Budget<'_>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Layout> {
        let task = Task { batch, pinned, saved: None, leaving_time_for: &|_| budget, tell: &|_| () };
        Ok(self.run(&task, warnings)?.layouts().next().expect("a search has a result"))
    }

    /// `turns` has that of each item.
    fn in_turn(&self, batch: &Batch, turns: &[usize], mut budget: Budget<'_>) -> Result<Layout> {
        let mut whole = Layout::of(Vec::new());
        let of_turn = |turn: usize| {
            (0..turns.len()).filter(move |&item| turns[item] == turn).map(|item| (item, batch.items()[item].quantity))
        };
        let weights: Vec<f64> =
            (0..MOST_TURNS).map(|turn| (of_turn(turn).map(|own| own.1).sum::<usize>() as f64).sqrt()).collect();
        for turn in (0..MOST_TURNS).filter(|&turn| weights[turn] > 0.0) {
            let open = whole.sheets.split_off(whole.sheets.len().saturating_sub(OPEN_SHEETS));
            let (mut stock, mut quantities) = (batch.stock().to_vec(), of_turn(turn).collect::<BTreeMap<_, _>>());
            whole.sheets.iter().for_each(|sheet| stock[sheet.stock].count -= 1);
            open.iter()
                .flat_map(|sheet| &sheet.placements)
                .for_each(|own| *quantities.entry(own.item).or_default() += 1);
            let items: Vec<usize> = quantities.keys().copied().collect();
            let portion = batch.portion(&quantities.into_iter().collect::<Vec<_>>(), stock);
            let pinned: Vec<Sheet> = open.iter().map(|sheet| renumbered(sheet, &items)).collect();

            let share = budget.take(weights[turn] / weights[turn..].iter().sum::<f64>());
            let Layout { mut sheets, left, .. } = self.best_layout(&portion, &pinned, share, &mut Vec::new())?;
            let was = |sheet: &Sheet| pinned.iter().position(|own| sheet.placements.starts_with(&own.placements));
            sheets.sort_by_key(|sheet| was(sheet).unwrap_or(pinned.len()));
            sheets.iter_mut().flat_map(|sheet| &mut sheet.placements).for_each(|own| own.item = items[own.item]);
            whole.sheets.extend(sheets);
            whole.left.extend(left.into_iter().map(|item| items[item]));
        }
        Ok(whole)
    }
}

/// For each turn, the last sheet that has any part of it.
fn last_sheets(layout: &Layout, turns: &[usize]) -> Vec<Option<usize>> {
    let last = |turn: usize| {
        layout.sheets.iter().rposition(|sheet| sheet.placements.iter().any(|own| turns[own.item] == turn))
    };
    (0..MOST_TURNS).map(last).collect()
}
