//! The whole job, stage by stage: from inputs to checked programs.

mod as_drawn;
mod as_fixed;
mod booking;
mod candidate;
mod coverage;
mod cutting;
mod draft;
mod finalists;
mod implausible;
mod improve;
mod laying;
mod machine;
mod moves_limit;
mod openings;
mod operations;
mod outdated;
mod path_edits;
mod pins;
mod prepare;
mod recut;
mod remedies;
mod remnants;
mod reopen;
mod resolution;
mod revise;
mod shared_values;
mod sheet_paths;
mod slats;
mod test_cut;
mod unheeded;

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

pub use booking::booking;
pub use cutting::{Cutting, Program};
pub use draft::{Change, Draft, Spot};
pub use finalists::Offer;
pub use machine::Machine;
pub use path_edits::{Handle, Routed};
pub use prepare::{Prepared, Request};
pub use recut::{Recut, drawing_of};
pub use remedies::Inspector;
pub use remnants::Remnant;
pub use resolution::Resolution;
pub use revise::Revision;
pub use test_cut::{TestCut, TestPiece};

use crate::budget::Budget;
use crate::model::{Batch, Diagnostic, Layout, NestView, Pick, Result, SheetSide, checked, warning};
use crate::nest::require_each_fits;
use crate::route::Router;
use crate::search::{Improvement, Method, Search, Task, Tuning, work_for};
use crate::stored::Choice;
use cutting::Programmer;

/// With no budget given, a run takes this many seconds for each part, within these bounds.
const SECONDS_PER_PART: f64 = 0.25;
const DEFAULT_SECONDS: [f64; 2] = [0.5, 10.0];

/// For the time, a part that fills counts as this many.
const FILLER_COPIES: usize = 16;

/// How many of a part may fill one sheet: however little time there is, and however much.
const LEAST_FILLERS: usize = 500;
const MOST_FILLERS: usize = 20_000;
const FILLERS_SHARE: f64 = 0.7;

/// Hears of each new best result, with the place of its material in the order.
type Told<'a> = &'a (dyn Fn(usize, &Improvement<'_>) + Sync);

fn size_of(batch: &Batch) -> f64 {
    (batch.part_count() + FILLER_COPIES * batch.items().iter().filter(|item| item.line.fills).count()) as f64
}

/// Loops and fixed leads get their room along the sheet's edges too, unless some part would then not fit.
fn view_for_search(prepared: &Prepared) -> Result<NestView<'_>> {
    let (batch, is_fresh) = (prepared.job.batch(), prepared.fixed.is_none() && prepared.pinned.is_empty());
    if batch.fill_side() != SheetSide::Left {
        // The search would word its refusal for the turned sheet.
        require_each_fits(batch)?;
    }
    let view = NestView::of(batch);
    Ok(view.with_wider_margins().filter(|wider| is_fresh && require_each_fits(&wider.batch).is_ok()).unwrap_or(view))
}

pub struct Planned {
    /// The first is the one to be cut.
    pub offers: Vec<Offer>,
    /// Those that arose after the job was prepared.
    pub warnings: Vec<Diagnostic>,
}

impl Planned {
    pub fn cutting(&self) -> &Cutting {
        &self.offers[0].cutting
    }

    pub fn choices(&self) -> Vec<Choice> {
        self.offers
            .iter()
            .map(|offer| Choice { names: offer.names.clone(), layout: offer.cutting.layout.clone() })
            .collect()
    }
}

impl Request {
    fn read_inputs(&self) -> Result<Vec<Prepared>> {
        let started = Instant::now();
        if let Some(seconds) = self.seconds {
            checked("time", seconds, 0.01..=1e6)?;
        }
        let mut groups = self.reopen(started)?.map_or_else(|| self.read(started), Ok)?;
        for prepared in &mut groups {
            prepared.files.extend(prepared.machine.post_file());
            prepared.files.extend(prepared.given.settings().material.chart.iter().map(Into::into));
            moves_limit::require_few_enough_moves(&prepared.job, &prepared.machine.post)?;
            prepared.warnings.extend(operations::check(&prepared.job, &prepared.machine.post)?);
        }
        Ok(groups)
    }

    /// One for each material. No warning is given twice.
    pub fn prepare(&self) -> Result<Vec<Prepared>> {
        let mut groups = self.read_inputs()?;
        for prepared in &mut groups {
            let (settings, machine) = (prepared.job.settings(), &prepared.machine);
            prepared.unwritten = machine.post.unwritten(&settings.machining)?;
            prepared.warnings.extend(implausible::check(&prepared.job, &machine.post, &prepared.unwritten)?);
            prepared.warnings.extend(machine.post_faults(&settings.machining)?);
            prepared.warnings.extend(slats::check(&prepared.job));
        }
        let shared = shared_values::check(self, &groups)?;
        groups[0].warnings.extend(shared);
        // A setting has an effect if it has one on any material.
        let each: Vec<Vec<Diagnostic>> = groups.iter().map(|prepared| unheeded::unheeded(self, prepared)).collect();
        groups[0].warnings.extend(each[0].iter().filter(|own| each.iter().all(|other| other.contains(own))).cloned());
        let mut given: Vec<Diagnostic> = Vec::new();
        for prepared in &mut groups {
            prepared.warnings.retain(|warning| !given.contains(warning));
            given.extend(prepared.warnings.iter().cloned());
        }
        Ok(groups)
    }

    /// The whole run's seconds, or none if it is bounded by generations alone, or has no search.
    pub fn seconds(&self, groups: &[Prepared]) -> Option<f64> {
        let has_search = self.improves || groups.iter().any(|prepared| prepared.fixed.is_none());
        let bounded = self.generations.is_some() || self.order.is_some() || self.method == Method::Paper;
        let parts: f64 = groups.iter().map(|prepared| size_of(prepared.job.batch())).sum();
        let usual = (SECONDS_PER_PART * parts).clamp(DEFAULT_SECONDS[0], DEFAULT_SECONDS[1]);
        self.seconds.or((has_search && !bounded).then_some(usual))
    }

    /// Each material in turn, with its share of the time. Setting `stop` ends the search early, with the best result so far.
    pub fn plan(&self, groups: &[Prepared], stop: &AtomicBool, progress: Told<'_>) -> Result<Vec<Planned>> {
        let end = self.seconds(groups).map(|seconds| groups[0].started + Duration::from_secs_f64(seconds));
        // A large order repeats its layouts, so it needs less time for each part.
        let weights: Vec<f64> = groups.iter().map(|prepared| size_of(prepared.job.batch()).sqrt()).collect();
        let planned = |(i, prepared): (usize, &Prepared)| {
            let own = Budget::until(end).share(weights[i] / weights[i..].iter().sum::<f64>());
            self.plan_material(i, prepared, own.time_left().map(|left| Instant::now() + left), stop, progress)
        };
        groups.iter().enumerate().map(planned).collect()
    }

    fn plan_material(
        &self,
        material: usize,
        prepared: &Prepared,
        deadline: Option<Instant>,
        stop: &AtomicBool,
        progress: Told<'_>,
    ) -> Result<Planned> {
        let (batch, settings) = (prepared.job.batch(), prepared.job.settings());
        let programmer = Programmer::new(&prepared.job, &prepared.machine.post, self.router).round(&prepared.pinned);
        if let Some(layout) = prepared.fixed.as_ref().filter(|_| !self.improves) {
            let cutting = programmer.cutting(layout.clone(), &Budget::until(deadline))?;
            let offers = vec![Offer { names: vec![self.pick.unwrap_or(Pick::Best)], cutting }];
            return Ok(self.planned(offers, Vec::new()));
        }

        let search = Search {
            model: settings.cost_model(),
            machining: &settings.machining,
            tuning: &Tuning::USUAL,
            method: self.method,
            left_out: &self.left_out,
            seed: self.seed,
            generations: self.generations,
            order: self.order.as_deref(),
            most_fillers: self.most_fillers(prepared, deadline),
        };
        let work = self.generations.map(work_for);
        let clock = Budget::new(deadline, None, stop);
        let leaving_time_for = |quantities: &[usize]| {
            let reserve = |left: Duration| {
                let seconds = left.as_secs_f64();
                cutting::likely_seconds(&prepared.job, quantities, self.router, seconds).min(0.5 * seconds)
            };
            let end = deadline.zip(clock.time_left()).map(|(end, left)| end - Duration::from_secs_f64(reserve(left)));
            Budget::new(end, work, stop)
        };
        let view = view_for_search(prepared)?;
        let (pinned, saved) = (view.sheets(&prepared.pinned), prepared.fixed.as_ref().map(|own| view.layout(own)));
        let on_table = |layout: Layout| view.on_table(layout, &prepared.pinned);
        let task = Task {
            batch: &view.batch,
            pinned: &pinned,
            saved: saved.as_ref().filter(|_| pinned.is_empty()),
            leaving_time_for: &leaving_time_for,
            tell: &|better| progress(material, &Improvement { layout: &|| on_table((better.layout)()), ..*better }),
        };
        let mut warnings = Vec::new();
        // The search goes on from no layout that has pins. It nests anew round them, and must beat that layout.
        let to_beat = prepared.fixed.as_ref().filter(|_| task.saved.is_none());
        let (is_fresh, by_due) = (prepared.fixed.is_none(), prepared.given.settings().order.by_due != Some(false));
        let found = if is_fresh && by_due {
            search.run_by_due(&task, &mut warnings)
        } else {
            search.run(&task, &mut warnings)
        }?;
        let is_from_rack = is_fresh && prepared.job.ticket().is_some();
        let found = found
            .then(on_table)
            .then(move |layout| if is_from_rack { booking::oldest_first(batch, layout) } else { layout });
        let mut offers = finalists::finish(&found, to_beat, &programmer, &clock)?;
        // Every name has its layout.
        if let Some(picked) = self.pick.and_then(|pick| offers.iter().position(|offer| offer.names.contains(&pick))) {
            offers[..=picked].rotate_right(1);
        }
        Ok(self.planned(offers, warnings))
    }

    /// Of each kind of part that fills, the most that can be made into programs in their share of `--time`.
    fn most_fillers(&self, prepared: &Prepared, deadline: Option<Instant>) -> usize {
        let Some(deadline) = deadline.filter(|_| self.seconds.is_some()) else { return MOST_FILLERS };
        let one_each: Vec<usize> = prepared.job.batch().items().iter().map(|item| item.line.fills.into()).collect();
        let each = cutting::likely_seconds(&prepared.job, &one_each, self.router, 0.0);
        let seconds = FILLERS_SHARE * deadline.saturating_duration_since(Instant::now()).as_secs_f64();
        ((seconds / each) as usize).clamp(LEAST_FILLERS, MOST_FILLERS)
    }

    fn planned(&self, offers: Vec<Offer>, mut warnings: Vec<Diagnostic>) -> Planned {
        let mut routers = offers[0].cutting.programs.iter().map(|program| program.route.pairing.router);
        if self.router == Router::Milp && routers.any(|router| router != Router::Milp) {
            warnings.push(warning!(
                RouterStoodIn["time"],
                "--router milp did not finish on every sheet, so matching stood in for it. Give more --time"
            ));
        }
        Planned { offers, warnings }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::job::StockRequest;

    #[test]
    fn the_search_and_the_dry_run_agree_on_length_and_time() {
        for preset in ["co2", "fibre", "diode", "plasma"] {
            let mut request =
                Request { inputs: vec!["samples/cut-list.csv".into()], generations: Some(2), ..Request::default() };
            (request.settings.output.preset, request.stock) = (Some(preset.into()), vec![StockRequest::strip(300.0)]);
            let prepared = request.prepare().unwrap();
            let estimate = std::sync::Mutex::new(None);
            let planned = request
                .plan(&prepared, &AtomicBool::new(false), &|_, better| *estimate.lock().unwrap() = better.figures)
                .unwrap();
            let estimate = estimate.into_inner().unwrap().unwrap();
            // Another finalist may win once it is routed.
            let mut offers = planned[0].offers.iter().map(|offer| offer.cutting.figures(&prepared[0].job));
            let agrees = |measured: crate::model::Figures| {
                (estimate.seconds / measured.seconds - 1.0).abs() < 0.05
                    && (estimate.material / measured.material - 1.0).abs() < 0.01
            };
            assert!(offers.any(agrees), "{preset}: {estimate:?}");
        }
    }
}
