//! The search for a layout: BRKGA over Bottom-left, then free placement for length and for shared edges.

mod anneal;
mod archive;
mod brkga;
mod bulk;
mod crowd;
mod estimate;
mod extras;
mod fill;
mod hop;
mod in_step;
mod mix;
mod packer;
mod patterns;
mod polish;
mod progress;
mod race;
mod share;
mod smaller_stock;
mod swivel;
#[cfg(test)]
mod tests;
mod tighten;
mod waiting;
mod walk;
mod webs;

use clap::ValueEnum;
use rand::SeedableRng;
use serde::Serialize;

pub use archive::{Archive, Found};
pub use estimate::Judge;
pub use progress::Progress;

use crate::budget::{Budget, Random};
use crate::cost::CostModel;
use crate::error::{Result, refuse};
use crate::job::{Machining, Objective};
use crate::nest::{BottomLeft, Catalogue, Nest, Piece, shelve};
use hop::Goal;
use smaller_stock::Rearrange;

/// The moves of free placement that one generation stands for, when the run is bounded by generations.
const MOVES_PER_GENERATION: u64 = 2000;
/// The searches run side by side when the run must repeat at any thread count.
const REPEATABLE_ISLANDS: usize = 2;
/// The share of the time that is kept for compaction, and the most of what is left that trying smaller sheets takes.
const POLISH_SHARE: f64 = 0.04;
const STOCK_SHARE: f64 = 0.3;
/// Where edges matter at all, the most of the time that goes to filling and tightening.
const MOST_FOR_TIGHTENING: f64 = 0.95;
/// Tightening seeks shared edges too if material is at least this share of the score. On one sheet it then gets at
/// least this share of the time.
const LEAST_MATERIAL: f64 = 0.2;
const LEAST_FOR_SCORE: f64 = 0.82;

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
    pub method: Method,
    pub seed: u64,
    pub generations: Option<u64>,
    /// One order of item ids, to be placed with no search.
    pub order: Option<&'a [u64]>,
    /// Told of each new best result.
    pub progress: &'a (dyn Fn(&Found) + Sync),
}

/// The work that a run bounded by `generations` may do.
pub fn work_for(generations: u64) -> u64 {
    generations.saturating_mul(MOVES_PER_GENERATION)
}

impl<'a> Search<'a> {
    /// Whether it may go beyond the paper's method.
    fn is_free(&self) -> bool {
        self.method == Method::Full && self.order.is_none()
    }

    /// One for each of the searches that run side by side.
    fn randoms(&self, budget: &Budget<'_>, random: &mut Random) -> Vec<Random> {
        let islands = if budget.counts_work() { REPEATABLE_ISLANDS } else { rayon::current_num_threads() };
        (0..islands).map(|_| Random::from_rng(random)).collect()
    }

    /// Searches all of the catalogue's parts at once.
    pub fn run(&self, catalogue: &'a Catalogue<'a>, budget: Budget<'_>) -> Result<Archive<'a>> {
        let mut archive = Archive::new(Judge::new(catalogue, self.model, self.machining), self.progress);
        if let Some(order) = self.order {
            let nest = BottomLeft::new(catalogue).decode(
                &Self::pieces(catalogue, order)?,
                &catalogue.batch.supply(),
                false,
                &Budget::until(None),
            );
            archive.offer(nest.unwrap_or_else(|(nest, rest)| shelve(catalogue, nest, rest)));
            smaller_stock::choose(&mut archive, Rearrange::SameOrder, &Budget::until(None));
            return Ok(archive);
        }
        let mut random = Random::seed_from_u64(self.seed);
        brkga::evolve(self, &mut archive, &budget.clock_only(), &mut random);
        if self.method == Method::Full && catalogue.holds_all_pairs() && !archive.tightest().nest.bins.is_empty() {
            self.place_freely(&mut archive, budget, &mut random);
        } else {
            smaller_stock::choose(&mut archive, Rearrange::SameOrder, &budget.clock_only());
        }
        Ok(archive)
    }

    /// Goes on from a nest of the catalogue's parts, or else keeps it and says why.
    pub fn improve(
        &self,
        catalogue: &'a Catalogue<'a>,
        nest: Nest,
        budget: Budget<'_>,
        warnings: &mut Vec<String>,
    ) -> Archive<'a> {
        let mut archive = Archive::new(Judge::new(catalogue, self.model, self.machining), self.progress);
        archive.offer(nest);
        if catalogue.holds_all_pairs() {
            self.place_freely(&mut archive, budget, &mut Random::seed_from_u64(self.seed));
        } else {
            warnings.push("--improve has moved no part: there are too many different ones".into());
        }
        archive
    }

    fn place_freely(&self, archive: &mut Archive<'_>, mut budget: Budget<'_>, random: &mut Random) {
        let mut randoms = self.randoms(&budget, random);
        let mut main = budget.take(1.0 - POLISH_SHARE);
        let (goal, share) = self.tightening(archive);
        let mut for_tightening = main.take(share);
        let filled = fill::fill_sheets(archive, &mut for_tightening, &mut randoms);
        smaller_stock::choose(archive, Rearrange::Freely, &for_tightening.clock_only().share(STOCK_SHARE));
        webs::clear_slivers(archive, &for_tightening);
        tighten::tighten(archive, goal, filled, for_tightening, &mut randoms);
        // What has been tightened may now fit a smaller sheet.
        smaller_stock::choose(archive, Rearrange::Freely, &budget.clock_only().share(STOCK_SHARE));
        share::earn_shared_edges(archive, main, &mut randoms);
        polish::polish(archive, &budget.clock_only());
    }

    fn pieces(catalogue: &Catalogue<'_>, order: &[u64]) -> Result<Vec<Piece>> {
        let items = catalogue.batch.items();
        let mut pieces = Vec::new();
        for id in order {
            let Some(item) = items.iter().position(|item| item.id == *id) else {
                refuse!(
                    "--order names part {id}, which the job does not have. Its parts are {} to {}",
                    items[0].id,
                    items[items.len() - 1].id
                );
            };
            pieces.push(Piece { item, pose: None });
        }
        for (i, item) in items.iter().enumerate() {
            let named = pieces.iter().filter(|piece| piece.item == i).count();
            if named != item.quantity {
                refuse!(
                    "--order names part {} {named} times, and its quantity is {}. Name each copy once",
                    item.id,
                    item.quantity
                );
            }
        }
        Ok(pieces)
    }

    /// What tightening seeks, and how much of the budget is spent before the stage for shared edges alone.
    fn tightening(&self, archive: &Archive<'_>) -> (Goal, f64) {
        let can_share = archive.judge.catalogue.poses.iter().any(|pose| !pose.flats.is_empty());
        let material = archive.judge.material_share(&archive.tightest().figures);
        let share = (0.1 + 0.85 * material).min(MOST_FOR_TIGHTENING);
        match self.model.objective {
            _ if !can_share => (Goal::Length, 1.0),
            Objective::Length => (Goal::Length, 1.0),
            _ if material < LEAST_MATERIAL => (Goal::Length, share),
            _ if archive.tightest().nest.bins.len() > 1 => (Goal::Score, share),
            _ => (Goal::Score, share.max(LEAST_FOR_SCORE)),
        }
    }
}
