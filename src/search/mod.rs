//! The search for a layout: BRKGA over Bottom-left, then free placement for length, then for shared edges.

mod archive;
mod brkga;
mod estimate;
mod fill;
mod share;
mod tighten;

use clap::ValueEnum;
use rand::SeedableRng;
use rayon::prelude::*;
use serde::Serialize;

pub use archive::{Archive, Found};
pub use estimate::{Figures, Judge};

use crate::budget::{Budget, Random};
use crate::error::{Result, refuse};
use crate::job::Objective;
use crate::nest::{Bin, Catalogue, Nest, Piece, Pull, compact, decode, shelve};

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
    pub catalogue: &'a Catalogue<'a>,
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
    pub fn run(&self, mut budget: Budget<'_>) -> Result<Archive<'a>> {
        let catalogue = self.catalogue;
        let mut archive = Archive::new(Judge::new(catalogue), self.progress);
        if let Some(order) = self.order {
            archive.offer(decode(catalogue, &self.pieces(order)?, &catalogue.stock_order(), false, &Budget::until(None)).unwrap_or_default());
            return Ok(archive);
        }
        let mut random = Random::seed_from_u64(self.seed);
        brkga::evolve(self, &mut archive, &budget.clock_only(), &mut random);
        if archive.is_empty() {
            archive.offer(shelve(catalogue));
        }
        if self.method == Method::Full && !archive.tightest().nest.bins.is_empty() {
            let islands = if budget.counts_work() { REPEATABLE_ISLANDS } else { rayon::current_num_threads() };
            let mut randoms: Vec<Random> = (0..islands).map(|_| Random::from_rng(&mut random)).collect();
            let mut main = budget.take(0.96);
            let mut for_length = main.take(self.share_for_length(&archive));
            fill::fill_sheets(&mut archive, &mut for_length, &mut random);
            tighten::tighten(&mut archive, for_length, &mut randoms);
            share::earn_shared_edges(&mut archive, main, &mut randoms);
            self.polish(&mut archive, &budget.clock_only());
        }
        Ok(archive)
    }

    fn pieces(&self, order: &[u64]) -> Result<Vec<Piece>> {
        let items = &self.catalogue.job.items;
        let mut pieces = Vec::new();
        for id in order {
            let Some(item) = items.iter().position(|item| item.id == *id) else {
                refuse!("--order names part {id}, which the job does not have. Its parts are {} to {}", items[0].id, items[items.len() - 1].id);
            };
            pieces.push(Piece { item, pose: None });
        }
        for (i, item) in items.iter().enumerate() {
            let named = pieces.iter().filter(|piece| piece.item == i).count();
            if named != item.quantity {
                refuse!("--order names part {} {named} times, and its quantity is {}. Name each copy once", item.id, item.quantity);
            }
        }
        Ok(pieces)
    }

    /// How much of the budget goes to length alone, before shared edges count too.
    fn share_for_length(&self, archive: &Archive<'_>) -> f64 {
        let can_share = self.catalogue.poses.iter().any(|pose| !pose.flats.is_empty());
        match self.catalogue.job.objective {
            _ if !can_share => 1.0,
            Objective::Length => 1.0,
            _ => (0.1 + 0.85 * archive.judge.material_share(&archive.tightest().figures)).min(0.95),
        }
    }

    /// Compacts the finalists by their fine polygons into exact contact.
    fn polish(&self, archive: &mut Archive<'_>, budget: &Budget<'_>) {
        let (catalogue, judge) = (self.catalogue, &archive.judge);
        let mut finalists = vec![archive.best().nest.clone(), archive.tightest().nest.clone()];
        finalists.dedup();
        let polish = |(nest, is_best): (&Nest, bool)| {
            let last = nest.bins.len() - 1;
            let polish_bin = |(i, bin): (usize, &Bin)| {
                let for_length = i == last && (!is_best || catalogue.job.objective == Objective::Length);
                let length = if i == last { judge.length_in_edges(bin) } else { 0.0 };
                let value = |bin: &Bin| if for_length { catalogue.length(&bin.parts) } else { judge.bin_score(bin, i == last) };
                let mut best = bin.clone();
                let rounds = [0.02, 0.02, 0.02, 0.01, 0.01, 0.01].map(|reach| Pull { reach, length: if for_length { 1.0 } else { length }, shares: !for_length });
                for pull in rounds.into_iter().filter(|_| i == last || catalogue.job.process.gap == 0.0) {
                    match compact(catalogue, &best, pull, budget).filter(|moved| value(moved) < value(&best) - 1e-9) {
                        Some(moved) => best = moved,
                        None => break,
                    }
                }
                let flush = Pull { reach: 0.01, length: 1e9, shares: true };
                (for_length && catalogue.job.process.gap == 0.0).then(|| compact(catalogue, &best, flush, budget)).flatten().unwrap_or(best)
            };
            Nest { bins: nest.bins.par_iter().enumerate().map(polish_bin).collect(), left: nest.left.clone() }
        };
        let polished: Vec<Nest> = finalists.par_iter().enumerate().map(|(i, nest)| polish((nest, i == 0))).collect();
        polished.into_iter().for_each(|nest| archive.offer(nest));
    }
}
