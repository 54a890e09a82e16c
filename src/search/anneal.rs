//! Runs walks on all threads. Those that work on the same nest hop from the same layout, and none waits.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Archive;
use super::hop::{Goal, Hopper, Packing};
use super::in_step::{Stepper, run_in_step};
use super::walk::{Hop, SAME_JAM, Walk};
use crate::budget::{Budget, Random};
use crate::lock::locked;
use crate::nest::Nest;

/// The archive, and so the operator, hears of a better layout this often at most.
const NEWS_EVERY: Duration = Duration::from_millis(250);

/// A stretch of the cooling, between two shares of the whole.
#[derive(Clone, Copy)]
pub struct Stage {
    pub goal: Goal,
    pub between: [f64; 2],
}

/// The best that became of a nest.
pub struct Annealed {
    pub nest: Nest,
    pub cost: f64,
    /// By all who worked on it.
    pub hops: usize,
}

/// The threads take the nests in turn. Gives a result for each nest that got one, the best first.
pub fn anneal(
    archive: &mut Archive<'_>,
    nests: &[Nest],
    stage: Stage,
    budget: Budget<'_>,
    randoms: &mut [Random],
) -> Vec<Annealed> {
    let judge = archive.judge.clone();
    let walker = |(number, random): (usize, &mut Random)| {
        let number = number % nests.len();
        let hopper = Hopper::new(&judge, stage.goal, nests[number].bins.last()?, budget, random);
        Some(Walker { number, nest: &nests[number], walk: Walk::new(hopper.packing(), stage.between), hopper })
    };
    let mut walkers: Vec<Walker<'_>> = randoms.iter_mut().enumerate().filter_map(walker).collect();
    if budget.counts_work() {
        run_in_step(&mut walkers);
    } else {
        walk_freely(&mut walkers, nests.len(), archive);
    }
    walkers.sort_by(|a, b| a.walk.best.cost.total_cmp(&b.walk.best.cost));
    let mut bests: Vec<Nest> = walkers.iter().map(|walker| walker.nest_with(&walker.walk.best)).collect();
    bests.dedup();
    bests.into_iter().for_each(|nest| archive.offer(nest));
    let mut results: Vec<Annealed> = (0..nests.len()).filter_map(|number| result_of(number, &walkers)).collect();
    results.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    results
}

/// From walkers that are sorted, the best first.
fn result_of(number: usize, walkers: &[Walker<'_>]) -> Option<Annealed> {
    let own = || walkers.iter().filter(|walker| walker.number == number);
    let (first, hops) = (own().next()?, own().map(|walker| walker.hopper.hops).sum());
    Some(Annealed { nest: first.nest_with(&first.walk.best), cost: first.walk.best.cost, hops })
}

/// The walkers of each of so many nests share one walk, and end with a copy of it.
fn walk_freely(walkers: &mut [Walker<'_>], nests: usize, archive: &mut Archive<'_>) {
    let walks: Vec<Mutex<Walk>> = walkers.iter().take(nests).map(|own| Mutex::new(own.walk.clone())).collect();
    let archive = Mutex::new(archive);
    // When the archive last heard of a best, and its cost.
    let told = Mutex::new((Instant::now(), f64::MAX));
    walkers.par_iter_mut().for_each(|walker| {
        let walk = &walks[walker.number];
        while !locked(walk).is_over(&walker.hopper) {
            let start = locked(walk).start(&walker.hopper);
            start.hop(&mut walker.hopper).into_iter().for_each(|hop| locked(walk).take(hop));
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
    hopper: Hopper<'a>,
}

impl Walker<'_> {
    fn nest_with(&self, packing: &Packing) -> Nest {
        let mut nest = self.nest.clone();
        nest.bins.last_mut().into_iter().for_each(|last| *last = self.hopper.bin(packing));
        nest
    }
}

impl Stepper for Walker<'_> {
    /// With the number of its nest.
    type Find = (usize, Hop);

    fn clock(&self) -> Option<u64> {
        (!self.walk.is_over(&self.hopper)).then(|| self.hopper.budget.spent())
    }

    fn step(&mut self) -> Option<Self::Find> {
        let hop = self.walk.start(&self.hopper).hop(&mut self.hopper)?;
        self.walk.take(hop.clone());
        Some((self.number, hop))
    }

    fn hear(&mut self, (number, hop): Self::Find) {
        if number == self.number {
            self.walk.take(hop);
        }
    }
}
