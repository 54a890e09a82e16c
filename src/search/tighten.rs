//! Improves the last sheet by annealing over tight layouts. All threads hop from the same one, and none waits.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rand::RngExt;
use rayon::prelude::*;

use super::Archive;
use super::hop::{Goal, Hopper, Packing};
use crate::budget::{Budget, Random};
use crate::geometry::tolerance::{SAME_SHARE, TINY};
use crate::nest::Nest;

/// A walk that costs so many temperatures more than its best goes back to that.
const LEASH: f64 = 4.0;
/// The shares of the budget in which a rival is tried, and in which a walk for the score ends by seeking length alone.
const RIVAL_SHARE: f64 = 0.25;
const LENGTH_SHARE: f64 = 0.1;
/// Packings whose costs differ by less than this share are jammed by the same parts.
const SAME_JAM: f64 = 2e-4;
/// The archive, and so the operator, hears of a better layout this often at most.
const NEWS_EVERY: Duration = Duration::from_millis(250);

/// A stretch of the cooling, between two shares of the whole.
#[derive(Clone, Copy)]
struct Stage {
    goal: Goal,
    between: [f64; 2],
}

/// At first, every other thread works on the `rival` to the archive's tightest nest, if there is one.
pub fn tighten(
    archive: &mut Archive<'_>,
    goal: Goal,
    rival: Option<Nest>,
    mut budget: Budget<'_>,
    randoms: &mut [Random],
) {
    let rival = rival.filter(|rival| archive.judge.assess(rival.clone()).demands <= archive.tightest().demands);
    let mut start = if goal == Goal::Score { archive.best() } else { archive.tightest() }.nest.clone();
    let done = if rival.is_some() { RIVAL_SHARE } else { 0.0 };
    if let Some(rival) = rival {
        start = anneal(archive, &[rival, start], Stage { goal, between: [0.0, done] }, budget.take(done), randoms);
    }
    let for_length = if goal == Goal::Score { LENGTH_SHARE } else { 0.0 };
    anneal(archive, &[start], Stage { goal, between: [done, 1.0] }, budget.take(1.0 - for_length), randoms);
    if goal == Goal::Score {
        let (start, stage) = (archive.tightest().nest.clone(), Stage { goal: Goal::Length, between: [0.5, 1.0] });
        anneal(archive, &[start], stage, budget.take(1.0), randoms);
    }
}

/// Gives the best that became of any of the nests.
fn anneal(archive: &mut Archive<'_>, nests: &[Nest], stage: Stage, budget: Budget<'_>, randoms: &mut [Random]) -> Nest {
    let judge = archive.judge.clone();
    let hopper = |(number, random): (usize, &mut Random)| {
        let walk = number % nests.len();
        Some((walk, Hopper::new(&judge, stage.goal, nests[walk].bins.last()?, budget, random)))
    };
    let mut hoppers: Vec<(usize, Hopper<'_>)> = randoms.iter_mut().enumerate().filter_map(hopper).collect();
    let walks: Vec<Walk<'_>> = nests.iter().zip(&hoppers).map(|(nest, own)| Walk::new(nest, &own.1, stage)).collect();
    if budget.counts_work() {
        hop_in_step(&walks, &mut hoppers);
    } else {
        let archive = Mutex::new(&mut *archive);
        hoppers.par_iter_mut().for_each(|(walk, hopper)| hop_freely(&walks[*walk], hopper, &archive));
    }
    let results: Vec<(f64, Nest)> = walks.iter().zip(&hoppers).map(|(walk, own)| walk.best(&own.1)).collect();
    results.iter().for_each(|(_, nest)| archive.offer(nest.clone()));
    results.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(|| nests[0].clone(), |(_, nest)| nest)
}

fn hop_freely(walk: &Walk<'_>, hopper: &mut Hopper<'_>, archive: &Mutex<&mut Archive<'_>>) {
    while !walk.is_over(hopper) {
        walk.hop(hopper).into_iter().for_each(|hop| walk.take(hop));
        if walk.has_news() {
            locked(archive).offer(walk.best(hopper).1);
        }
    }
}

/// The hops are taken in a fixed order, so that the run repeats.
fn hop_in_step(walks: &[Walk<'_>], hoppers: &mut [(usize, Hopper<'_>)]) {
    while hoppers.iter().any(|(walk, hopper)| !walks[*walk].is_over(hopper)) {
        let hop = |(walk, hopper): &mut (usize, Hopper<'_>)| {
            if walks[*walk].is_over(hopper) { None } else { Some((*walk, walks[*walk].hop(hopper)?)) }
        };
        let hops: Vec<(usize, Hop)> = hoppers.par_iter_mut().filter_map(hop).collect();
        hops.into_iter().for_each(|(walk, hop)| walks[walk].take(hop));
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The annealing of one nest's last sheet.
struct Walk<'a> {
    nest: &'a Nest,
    stage: Stage,
    standing: Mutex<Standing>,
}

struct Standing {
    now: Packing,
    best: Packing,
    /// When the archive last heard of the best, and its cost then.
    told: (Instant, f64),
}

struct Hop {
    /// The cost of what it started from.
    from: f64,
    to: Packing,
}

impl<'a> Walk<'a> {
    fn new(nest: &'a Nest, hopper: &Hopper<'_>, stage: Stage) -> Self {
        let now = hopper.packing();
        Self {
            nest,
            stage,
            standing: Mutex::new(Standing { best: now.clone(), told: (Instant::now(), now.cost), now }),
        }
    }

    fn is_over(&self, hopper: &Hopper<'_>) -> bool {
        hopper.budget.is_over() || locked(&self.standing).best.length <= hopper.least * (1.0 + SAME_SHARE)
    }

    fn hop(&self, hopper: &mut Hopper<'_>) -> Option<Hop> {
        let Stage { goal, between: [start, end] } = self.stage;
        let heat = goal.heat() * hopper.part_length * (1.0 - start - (end - start) * hopper.budget.progress());
        let from = {
            let Standing { now, best, .. } = &mut *locked(&self.standing);
            if now.cost > best.cost + LEASH * heat {
                now.clone_from(best);
            }
            now.clone()
        };
        let rise = -heat * hopper.random.random::<f64>().max(TINY).ln();
        Some(Hop { from: from.cost, to: hopper.hop(&from, rise)? })
    }

    /// If another thread has moved the walk on meanwhile, only a gain on both is taken.
    fn take(&self, Hop { from, to }: Hop) {
        let Standing { now, best, .. } = &mut *locked(&self.standing);
        if to.cost < best.cost {
            best.clone_from(&to);
        }
        if (now.cost - from).abs() < SAME_JAM * from || to.cost < now.cost.min(from) * (1.0 - SAME_JAM) {
            *now = to;
        }
    }

    fn has_news(&self) -> bool {
        let Standing { best, told, .. } = &mut *locked(&self.standing);
        let is_news = best.cost < told.1 * (1.0 - SAME_JAM) && told.0.elapsed() > NEWS_EVERY;
        if is_news {
            *told = (Instant::now(), best.cost);
        }
        is_news
    }

    /// With its cost.
    fn best(&self, hopper: &Hopper<'_>) -> (f64, Nest) {
        let (mut nest, best) = (self.nest.clone(), &locked(&self.standing).best);
        nest.bins.last_mut().into_iter().for_each(|last| *last = hopper.bin(best));
        (best.cost, nest)
    }
}
