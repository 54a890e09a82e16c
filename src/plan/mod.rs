//! The whole job, stage by stage: from inputs to checked programs.

mod as_drawn;
mod candidate;
mod cutting;
mod finalists;
mod implausible;
mod machine;
mod operations;
mod prepare;
mod remedies;
mod unheeded;

use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub use cutting::{Cutting, Program};
pub use finalists::Offer;
pub use machine::Machine;
pub use prepare::{Prepared, Request};
pub use remedies::{Remedy, Trial};

use crate::budget::Budget;
use crate::cost::{CostModel, Pick};
use crate::error::Result;
use crate::job::{Batch, Objective};
use crate::nest::Catalogue;
use crate::route::Router;
use crate::search::{Found, Method, Search, work_for};
use cutting::Programmer;

/// With no budget given, a run takes this many seconds for each part, within these bounds.
const SECONDS_PER_PART: f64 = 0.25;
const DEFAULT_SECONDS: [f64; 2] = [0.5, 10.0];

pub struct Planned {
    /// The first is the one to be cut.
    pub offers: Vec<Offer>,
    /// Those that arose after the job was prepared.
    pub warnings: Vec<String>,
}

impl Planned {
    pub fn cutting(&self) -> &Cutting {
        &self.offers[0].cutting
    }
}

impl Request {
    pub fn prepare(&self) -> Result<Prepared> {
        let mut prepared = self.read_inputs()?;
        let (settings, machine) = (prepared.job.settings(), &prepared.machine);
        prepared.unwritten = machine.post.unwritten(&settings.machining)?;
        prepared.warnings.extend(implausible::check(&prepared.job, &machine.post, &prepared.unwritten)?);
        prepared.warnings.extend(machine.post_faults(&settings.machining)?);
        prepared.warnings.extend(unheeded::unheeded(self, &prepared));
        Ok(prepared)
    }

    /// The whole run's seconds, or none if it is bounded by generations alone.
    pub fn seconds(&self, batch: &Batch) -> Option<f64> {
        let bounded = self.generations.is_some() || self.order.is_some() || self.method == Method::Paper;
        let usual = (SECONDS_PER_PART * batch.part_count() as f64).clamp(DEFAULT_SECONDS[0], DEFAULT_SECONDS[1]);
        self.seconds.or((!bounded).then_some(usual))
    }

    /// Setting `stop` ends the search early, with the best result so far.
    pub fn plan(&self, prepared: &Prepared, stop: &AtomicBool, progress: &(dyn Fn(&Found) + Sync)) -> Result<Planned> {
        let (batch, settings) = (prepared.job.batch(), prepared.job.settings());
        let programmer = Programmer { job: &prepared.job, post: &prepared.machine.post, router: self.router };
        let after = |seconds: f64| prepared.started + Duration::from_secs_f64(seconds);
        if let Some(layout) = &prepared.fixed {
            let cutting = programmer.cutting(layout.clone(), &Budget::until(self.seconds.map(after)))?;
            let offers = vec![Offer { names: vec![self.pick.unwrap_or(Pick::Best)], cutting }];
            return Ok(self.planned(offers, Vec::new()));
        }
        let catalogue = Catalogue::new(batch, settings.objective != Objective::Length)?;
        let search = Search {
            catalogue: &catalogue,
            model: CostModel::new(settings),
            machining: &settings.machining,
            method: self.method,
            seed: self.seed,
            generations: self.generations,
            order: self.order.as_deref(),
            progress,
        };
        let seconds = self.seconds(batch);
        let for_search =
            |whole: f64| whole - cutting::likely_seconds(programmer.job, self.router, whole).min(0.5 * whole);
        let archive =
            search.run(Budget::new(seconds.map(for_search).map(after), self.generations.map(work_for), stop))?;
        let mut offers = finalists::finish(&archive, &programmer, &Budget::new(seconds.map(after), None, stop))?;
        // Every name has its layout.
        if let Some(picked) = self.pick.and_then(|pick| offers.iter().position(|offer| offer.names.contains(&pick))) {
            offers[..=picked].rotate_right(1);
        }
        Ok(self.planned(offers, catalogue.warnings.clone()))
    }

    fn planned(&self, offers: Vec<Offer>, mut warnings: Vec<String>) -> Planned {
        let mut routers = offers[0].cutting.programs.iter().map(|program| program.route.pairing.router);
        if self.router == Router::Milp && routers.any(|router| router != Router::Milp) {
            warnings.push(
                "--router milp did not finish on every sheet, so matching stood in for it. Give more --time".into(),
            );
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
                .plan(&prepared, &AtomicBool::new(false), &|found| *estimate.lock().unwrap() = Some(found.figures))
                .unwrap();
            let estimate = estimate.into_inner().unwrap().unwrap();
            // Another finalist may win once it is routed.
            let mut offers = planned.offers.iter().map(|offer| offer.cutting.figures(&prepared.job));
            let agrees = |measured: crate::cost::Figures| {
                (estimate.seconds / measured.seconds - 1.0).abs() < 0.05
                    && (estimate.material / measured.material - 1.0).abs() < 0.01
            };
            assert!(offers.any(agrees), "{preset}: {estimate:?}");
        }
    }
}
