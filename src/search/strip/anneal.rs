//! Runs walks on all threads. Those that work on the same nest start from the same layout, and none waits.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::in_step::{Stepper, run_in_step};
use super::local_search::{Goal, LocalSearch, Packing};
use super::walk::{Iteration, SAME_JAM, Walk};
use crate::budget::{Budget, Random};
use crate::lock::locked;
use crate::nest::Nest;
use crate::search::Archive;

/// The archive, and so the operator, hears of a better layout this often at most.
const NEWS_EVERY: Duration = Duration::from_millis(250);

/// A stretch of the cooling, between two shares of the whole.
#[derive(Clone, Copy)]
pub struct Cooling {
    pub goal: Goal,
    pub between: [f64; 2],
}

/// The best that became of a nest.
pub struct Annealed {
    pub nest: Nest,
    pub cost: f64,
    /// By all who worked on it.
    pub iterations: usize,
}

/// The threads take the nests in turn. Gives a result for each nest that got one, the best first.
pub fn anneal(
    archive: &mut Archive<'_>,
    nests: &[Nest],
    cooling: Cooling,
    budget: Budget<'_>,
    randoms: &mut [Random],
) -> Vec<Annealed> {
    let judge = archive.judge.clone();
    let walker = |(number, random): (usize, &mut Random)| {
        let number = number % nests.len();
        let local = LocalSearch::new(&judge, cooling.goal, nests[number].bins.last()?, budget, random);
        Some(Walker { number, nest: &nests[number], walk: Walk::new(local.packing(), cooling.between), local })
    };
    let mut walkers: Vec<Walker<'_>> = randoms.iter_mut().enumerate().filter_map(walker).collect();
    if budget.counts_work() {
        run_in_step(&mut walkers);
    } else {
        walk_freely(&mut walkers, nests.len(), archive);
    }
    walkers.sort_by(|a, b| a.walk.best.cost.total_cmp(&b.walk.best.cost));
    let mut results: Vec<Annealed> = Vec::new();
    let (mut offered, mut has_result) = (None, vec![false; nests.len()]);
    for walker in &walkers {
        let nest = walker.nest_with(&walker.walk.best);
        if !std::mem::replace(&mut has_result[walker.number], true) {
            let its_own = walkers.iter().filter(|other| other.number == walker.number);
            let iterations = its_own.map(|other| other.local.iterations).sum();
            results.push(Annealed { nest: nest.clone(), cost: walker.walk.best.cost, iterations });
        }
        // Walkers that shared a walk end with the same nest.
        if offered.as_ref() != Some(&nest) {
            archive.offer(offered.insert(nest).clone());
        }
    }
    results
}

/// The walkers of each of so many nests share one walk, and end with a copy of it.
fn walk_freely(walkers: &mut [Walker<'_>], nests: usize, archive: &mut Archive<'_>) {
    let walks: Vec<Mutex<Walk>> = walkers.iter().take(nests).map(|own| Mutex::new(own.walk.clone())).collect();
    let archive = Mutex::new(archive);
    // When the archive last heard of a best, and its cost.
    let told = Mutex::new((Instant::now(), f64::MAX));
    walkers.par_iter_mut().for_each(|walker| {
        let walk = &walks[walker.number];
        while !locked(walk).is_over(&walker.local) {
            let start = locked(walk).start(&walker.local);
            start.iterate(&mut walker.local).into_iter().for_each(|iteration| locked(walk).take(iteration));
            let news = news(&locked(walk).best, &mut locked(&told));
            news.into_iter().for_each(|best| locked(&archive).offer(walker.nest_with(&best)));
        }
    });
    walkers.iter_mut().for_each(|walker| walker.walk.clone_from(&locked(&walks[walker.number])));
}

fn news(best: &Packing, told: &mut (Instant, f64)) -> Option<Packing> {
    (best.cost < told.1 * (1.0 - SAME_JAM) && told.0.elapsed() > NEWS_EVERY).then(|| {
        *told = (Instant::now(), best.cost);
        best.clone()
    })
}

/// One thread's work on the last sheet of a nest.
struct Walker<'a> {
    /// The nest's.
    number: usize,
    nest: &'a Nest,
    walk: Walk,
    local: LocalSearch<'a>,
}

impl Walker<'_> {
    fn nest_with(&self, packing: &Packing) -> Nest {
        let mut nest = self.nest.clone();
        nest.bins.last_mut().into_iter().for_each(|last| *last = self.local.bin(packing));
        nest
    }
}

impl Stepper for Walker<'_> {
    /// With the number of its nest.
    type Find = (usize, Iteration);

    fn clock(&self) -> Option<u64> {
        (!self.walk.is_over(&self.local)).then(|| self.local.budget.spent())
    }

    fn step(&mut self) -> Option<Self::Find> {
        let iteration = self.walk.start(&self.local).iterate(&mut self.local)?;
        self.walk.take(iteration.clone());
        Some((self.number, iteration))
    }

    fn hear(&mut self, (number, iteration): Self::Find) {
        if number == self.number {
            self.walk.take(iteration);
        }
    }
}
