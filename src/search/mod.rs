//! The search for a layout: BRKGA over Bottom-left, then free placement for length and for shared edges.
//!
//! `pipeline` runs the stages in their order, and `tuning` divides the budget between them.

mod archive;
mod brkga;
mod bulk;
mod due_dates;
mod estimate;
mod finalists;
mod pipeline;
mod rectangles;
mod sheets;
mod small_parts;
mod stage;
mod strip;
#[cfg(test)]
mod tests;
mod tuning;

use clap::ValueEnum;
use rand::SeedableRng;
use serde::Serialize;

use archive::{Archive, Found};
use estimate::Judge;
pub use finalists::{Finalists, winner};
pub use pipeline::{Improvement, Task};
pub use stage::Stage;
pub use tuning::Tuning;

use crate::budget::{Budget, Random};
use crate::model::{Batch, CostModel, Machining, Objective};

/// The moves of free placement that one generation stands for, when the run is bounded by generations.
const MOVES_PER_GENERATION: u64 = 2000;
/// The searches run side by side when the run must repeat at any thread count.
const REPEATABLE_ISLANDS: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// BRKGA, then free placement
    #[default]
    Full,
    /// Exactly the paper's BRKGA
    Paper,
}

pub struct Search<'a> {
    pub model: CostModel,
    pub machining: &'a Machining,
    pub tuning: &'a Tuning,
    pub method: Method,
    /// The stages that are not run, so that their worth can be measured.
    pub left_out: &'a [Stage],
    pub seed: u64,
    pub generations: Option<u64>,
    /// One order of item ids, to be placed with no search.
    pub order: Option<&'a [u64]>,
    /// Of each part that fills, on all the different sheets together.
    pub most_fillers: usize,
}

/// The work that a run bounded by `generations` may do.
pub fn work_for(generations: u64) -> u64 {
    generations.saturating_mul(MOVES_PER_GENERATION)
}

impl Search<'_> {
    /// The paper's method and a given order have no stage but the BRKGA's.
    fn runs(&self, stage: Stage) -> bool {
        let goes_beyond_paper = self.method == Method::Full && self.order.is_none();
        (goes_beyond_paper || stage == Stage::Brkga) && !self.left_out.contains(&stage)
    }

    fn weighs_shared_edges(&self, batch: &Batch) -> bool {
        batch.spacing().shares_cuts() && self.model.objective != Objective::Length
    }

    /// One for each of the searches that run side by side.
    fn randoms(&self, budget: &Budget<'_>, random: &mut Random) -> Vec<Random> {
        let islands = if budget.counts_work() { REPEATABLE_ISLANDS } else { rayon::current_num_threads() };
        (0..islands).map(|_| Random::from_rng(random)).collect()
    }
}
