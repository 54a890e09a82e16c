//! The search over boxes: the last sheet is shortened step by step, and annealing finds room for what stuck out.

use rand::SeedableRng;
use rayon::prelude::*;

use super::sheets::waiting::priority_weights;
use super::{Archive, Search};
use crate::budget::{Budget, Random};
use crate::nest::{Catalogue, Content, Nest, Packing, Rectangles, Refiller, Standing, contents};

/// The heat at the start and at the end, in a mean blank's area.
const HEATS: [f64; 2] = [0.06, 0.006];
/// The same for the step by which the last sheet is shortened, in a mean blank's side.
const STEPS: [f64; 2] = [0.05, 0.005];
/// A step of a common measure is this much less, since the boxes' sides are a little over its multiples.
const DRIFT: f64 = 0.25;
/// The moves after which the islands compare their results.
const ROUND: u64 = 10_000;
/// The search gives up after so many moves without a gain, times the square of the number of blanks.
const PATIENCE: u64 = 200;
/// Those moves are at least so many rounds, over which it cools.
const FEWEST_ROUNDS: u64 = 10;
/// Layouts are made from nothing until they have laid so many blanks, or are so many.
const BLANKS_DRAFTED: usize = 200_000;
const MOST_DRAFTS: usize = 200;
/// They take at most this share of the budget.
const FOR_DRAFTS: f64 = 0.1;
/// With more blanks times their copies than this, even one layout would take seconds.
const MOST_TO_WEIGH: usize = 2_000_000_000;

/// Between these shares of their boxes that the parts cover, the stage's time grows from none to all that it may have.
const COVERS: [f64; 2] = [0.8, 0.96];

/// The share of their boxes that the parts cover.
pub fn cover(contents: &[Content]) -> f64 {
    total(contents, |own| own.area) / total(contents, Content::box_area)
}

/// Over all of their copies.
pub fn total(contents: &[Content], each: impl Fn(&Content) -> f64) -> f64 {
    contents.iter().map(|own| own.count as f64 * each(own)).sum()
}

impl Search<'_> {
    /// Has a trial, and goes on only if that is as tight as Bottom-left. `for_material` is the share of the search that seeks
    /// to save material.
    pub(super) fn pack_rectangles(
        &self,
        archive: &mut Archive<'_>,
        for_material: f64,
        budget: &mut Budget<'_>,
        random: &mut Random,
    ) {
        let catalogue = archive.judge.catalogue;
        let contents = contents(catalogue, &catalogue.batch.quantities());
        let promise = ((cover(&contents) - COVERS[0]) / (COVERS[1] - COVERS[0])).min(1.0);
        if contents.is_empty() || promise <= 0.0 {
            return;
        }
        let job = Rectangles::new(
            catalogue,
            contents,
            &supply_like(catalogue, &archive.tightest().nest),
            &priority_weights(catalogue),
        );
        let randoms = &mut self.randoms(budget, random);
        let mut start = None;
        for share in [self.tuning.rectangles_trial * promise, self.tuning.rectangles * promise.powi(3)] {
            let mut own = budget.share(share * for_material);
            let mut offer = |packing: &Packing| archive.offer(job.nest(catalogue, packing));
            let found = pack(&job, start.take(), &mut own, randoms, &mut offer);
            budget.spend(own.spent());
            start = found.filter(|own| archive.is_as_tight(job.nest(catalogue, own)));
            if start.is_none() {
                break;
            }
        }
    }
}

/// That nest's sheets in their order, since it has chosen among the sizes, and then all that is left.
fn supply_like(catalogue: &Catalogue<'_>, nest: &Nest) -> Vec<(usize, usize)> {
    let used = nest.bins.chunk_by(|a, b| a.stock == b.stock).map(|same| (same[0].stock, same.len()));
    let left = |(stock, count): (usize, usize)| (stock, count - nest.sheets_of(stock));
    let new = catalogue.batch.supply().into_iter().filter(|own| !catalogue.batch.stock()[own.0].is_at_hand());
    used.chain(new.map(left)).collect()
}

/// The best that becomes of the `start`, or of layouts that are made from nothing. Each new best is `told` of.
pub fn pack(
    job: &Rectangles,
    start: Option<Packing>,
    budget: &mut Budget<'_>,
    randoms: &mut [Random],
    tell: &mut dyn FnMut(&Packing),
) -> Option<Packing> {
    if job.blanks.is_empty() || job.blanks.len() * job.copies() > MOST_TO_WEIGH {
        return None;
    }
    let island = |random: &mut Random| Island::new(job, start.clone(), Random::from_rng(random), budget);
    let mut islands: Vec<Island<'_>> = randoms.par_iter_mut().map(island).collect();
    let (mut best, mut idle) = (None::<(Standing, Packing)>, 0);
    let patience = PATIENCE * (job.copies() as u64).pow(2);
    loop {
        let leader = islands.iter().reduce(|best, other| if other.standing < best.standing { other } else { best })?;
        if best.as_ref().is_none_or(|best| leader.standing < best.0) {
            let (standing, packing) = (leader.standing, leader.best.clone());
            tell(&packing);
            islands.iter_mut().filter(|own| standing < own.standing).for_each(|own| own.begin_at(packing.clone()));
            (best, idle) = (Some((standing, packing)), 0);
        }
        let cooled = budget.progress().max(idle as f64 / patience as f64);
        let is_optimal = job.has_no_room(&best.as_ref()?.1, step(job, 1.0));
        if budget.is_over() || idle >= patience || is_optimal {
            return best.map(|own| own.1);
        }
        let work = budget.work_left().unwrap_or(u64::MAX).min(ROUND).min(patience.div_ceil(FEWEST_ROUNDS));
        islands.par_iter_mut().for_each(|island| island.run(cooled, budget.with_work(work)));
        budget.spend(work);
        idle += work;
    }
}

fn on_the_way([first, last]: [f64; 2], cooled: f64) -> f64 {
    first * (last / first).powf(cooled)
}

fn step(job: &Rectangles, cooled: f64) -> f64 {
    let wanted = on_the_way(STEPS, cooled) * job.mean_area.sqrt();
    if job.module == 0.0 { wanted } else { ((wanted / job.module).floor().max(1.0) - DRIFT) * job.module }
}

/// One thread's search.
struct Island<'a> {
    job: &'a Rectangles,
    refiller: Refiller<'a>,
    now: Packing,
    best: Packing,
    standing: Standing,
}

impl<'a> Island<'a> {
    fn new(job: &'a Rectangles, start: Option<Packing>, random: Random, budget: &Budget<'_>) -> Self {
        let mut refiller = Refiller::new(job, random);
        let best = start.unwrap_or_else(|| best_draft(job, &mut refiller, budget.share(FOR_DRAFTS)));
        Self { job, refiller, now: best.clone(), standing: job.standing(&best), best }
    }

    fn begin_at(&mut self, packing: Packing) {
        (self.standing, self.now, self.best) = (self.job.standing(&packing), packing.clone(), packing);
    }

    fn run(&mut self, cooled: f64, mut budget: Budget<'_>) {
        let (heat, step) = (on_the_way(HEATS, cooled), step(self.job, cooled));
        // The steps have become shorter since this one was taken.
        let is_as_many = self.now.sheets.len() == self.standing.sheets && self.standing.left_out == 0.0;
        if let Some(last) = self.now.sheets.last_mut().filter(|_| is_as_many && !self.now.waiting.is_empty()) {
            last.bounds.max.x = last.bounds.max.x.max(self.standing.length - step);
        }
        while !budget.is_over() && !self.now.sheets.is_empty() {
            if self.now.waiting.is_empty() {
                if self.job.has_no_room(&self.now, self::step(self.job, 1.0)) {
                    return;
                }
                self.now.shorten(step);
            }
            self.refiller.refill(&mut self.now, heat);
            budget.spend(self.refiller.work());
            if self.job.value_of(&self.now.waiting) <= self.standing.left_out {
                self.keep_if_better();
            }
        }
    }

    fn keep_if_better(&mut self) {
        let standing = self.job.standing(&self.now);
        if standing < self.standing {
            self.best.clone_from(&self.now);
            self.best.sheets.retain(|own| !own.laid.is_empty());
            self.standing = standing;
        }
    }
}

/// The first is made whatever the time.
fn best_draft(job: &Rectangles, refiller: &mut Refiller<'_>, mut budget: Budget<'_>) -> Packing {
    let mut best = refiller.construct();
    for _ in 0..(BLANKS_DRAFTED / job.copies()).min(MOST_DRAFTS) {
        budget.spend(refiller.work());
        if budget.is_over() {
            break;
        }
        let other = refiller.construct();
        if job.standing(&other) < job.standing(&best) {
            best = other;
        }
    }
    best
}
