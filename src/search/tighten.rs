//! Shortens the last sheet by annealing over tight layouts. All threads hop from the same one, and none waits.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use rand::RngExt;
use rayon::prelude::*;

use super::Archive;
use super::hop::{Hopper, Packing};
use crate::budget::{Budget, Random};
use crate::geometry::tolerance::{SAME_SHARE, TINY};
use crate::nest::Nest;

/// The first temperature, in parts' lengths. A walk that is so many temperatures longer than its best goes back to that.
const HEAT: f64 = 0.2;
const LEASH: f64 = 4.0;
/// Of the budget.
const RIVAL_SHARE: f64 = 0.25;
/// Packings whose lengths differ by less than this share are jammed by the same parts.
const SAME_JAM: f64 = 2e-4;
/// The archive, and so the operator, hears of a shorter layout this often at most.
const NEWS_EVERY: Duration = Duration::from_millis(250);

/// At first, every other thread works on the `rival` to the archive's tightest nest, if there is one.
pub fn tighten(archive: &mut Archive<'_>, rival: Option<Nest>, mut budget: Budget<'_>, randoms: &mut [Random]) {
    let (catalogue, tightest) = (archive.judge.catalogue, archive.tightest());
    let rival = rival.filter(|rival| archive.judge.assess(rival.clone()).demands <= tightest.demands);
    let (mut start, mut done) = (tightest.nest.clone(), 0.0);

    if let Some(rival) = rival {
        done = RIVAL_SHARE;
        let length = |nest: &Nest| nest.bins.last().map_or(0.0, |bin| catalogue.length(&bin.parts));
        let both = anneal(archive, vec![rival, start.clone()], budget.take(done), [0.0, done], randoms);
        start = both.into_iter().min_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(start);
    }
    anneal(archive, vec![start], budget, [done, 1.0], randoms);
}

/// Gives the shortest that became of each nest. `stage` is the part of the whole cooling that this is.
fn anneal(
    archive: &mut Archive<'_>,
    nests: Vec<Nest>,
    budget: Budget<'_>,
    stage: [f64; 2],
    randoms: &mut [Random],
) -> Vec<Nest> {
    let (catalogue, count) = (archive.judge.catalogue, nests.len());
    let hopper = |(number, random): (usize, &mut Random)| {
        Some((number % count, Hopper::new(catalogue, nests[number % count].bins.last()?, budget, random)))
    };
    let mut hoppers: Vec<(usize, Hopper<'_>)> = randoms.iter_mut().enumerate().filter_map(hopper).collect();
    let walks: Vec<Walk> = nests.into_iter().zip(&hoppers).map(|(nest, own)| Walk::new(nest, &own.1, stage)).collect();
    if budget.counts_work() {
        hop_in_step(&walks, &mut hoppers);
    } else {
        let archive = Mutex::new(&mut *archive);
        hoppers.par_iter_mut().for_each(|(walk, hopper)| hop_freely(&walks[*walk], hopper, &archive));
    }
    let shortest: Vec<Nest> = walks.iter().zip(&hoppers).map(|(walk, own)| walk.shortest(&own.1)).collect();
    shortest.iter().for_each(|nest| archive.offer(nest.clone()));
    shortest
}

fn hop_freely(walk: &Walk, hopper: &mut Hopper<'_>, archive: &Mutex<&mut Archive<'_>>) {
    while !walk.is_over(hopper) {
        walk.hop(hopper).into_iter().for_each(|hop| walk.take(hop));
        if walk.has_news() {
            locked(archive).offer(walk.shortest(hopper));
        }
    }
}

/// The hops are taken in a fixed order, so that the run repeats.
fn hop_in_step(walks: &[Walk], hoppers: &mut [(usize, Hopper<'_>)]) {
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
struct Walk {
    nest: Nest,
    stage: [f64; 2],
    standing: Mutex<Standing>,
}

struct Standing {
    now: Packing,
    best: Packing,
    /// When the archive last heard of the best, and its length then.
    told: (Instant, f64),
}

struct Hop {
    /// The length of what it started from.
    from: f64,
    to: Packing,
}

impl Walk {
    fn new(nest: Nest, hopper: &Hopper<'_>, stage: [f64; 2]) -> Self {
        let now = hopper.packing();
        Self {
            nest,
            stage,
            standing: Mutex::new(Standing { best: now.clone(), told: (Instant::now(), now.length), now }),
        }
    }

    fn is_over(&self, hopper: &Hopper<'_>) -> bool {
        hopper.budget.is_over() || locked(&self.standing).best.length <= hopper.least * (1.0 + SAME_SHARE)
    }

    fn hop(&self, hopper: &mut Hopper<'_>) -> Option<Hop> {
        let progress = self.stage[0] + (self.stage[1] - self.stage[0]) * hopper.budget.progress();
        let heat = HEAT * hopper.part_length * (1.0 - progress);
        let from = {
            let Standing { now, best, .. } = &mut *locked(&self.standing);
            if now.length > best.length + LEASH * heat {
                now.clone_from(best);
            }
            now.clone()
        };
        let bound = from.length - heat * hopper.random.random::<f64>().max(TINY).ln();
        Some(Hop { from: from.length, to: hopper.hop(&from, bound)? })
    }

    /// If another thread has moved the walk on meanwhile, only a gain on both is taken.
    fn take(&self, Hop { from, to }: Hop) {
        let Standing { now, best, .. } = &mut *locked(&self.standing);
        if to.length < best.length {
            best.clone_from(&to);
        }
        if (now.length - from).abs() < SAME_JAM * from || to.length < now.length.min(from) * (1.0 - SAME_JAM) {
            *now = to;
        }
    }

    fn has_news(&self) -> bool {
        let Standing { best, told, .. } = &mut *locked(&self.standing);
        let is_news = best.length < told.1 * (1.0 - SAME_JAM) && told.0.elapsed() > NEWS_EVERY;
        if is_news {
            *told = (Instant::now(), best.length);
        }
        is_news
    }

    fn shortest(&self, hopper: &Hopper<'_>) -> Nest {
        let mut nest = self.nest.clone();
        nest.bins.last_mut().into_iter().for_each(|last| *last = hopper.bin(&locked(&self.standing).best));
        nest
    }
}
