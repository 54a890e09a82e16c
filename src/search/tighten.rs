//! Improves the last sheet by annealing over tight layouts, in stages.

use super::Archive;
use super::anneal::{Stage, anneal};
use super::hop::Goal;
use super::race::race;
use crate::budget::{Budget, Random};
use crate::nest::Nest;

/// The shares of the budget in which a rival is tried, and in which a walk for the score ends by seeking length alone.
const RIVAL_SHARE: f64 = 0.25;
const LENGTH_SHARE: f64 = 0.1;

/// At first, every other thread works on the `rival` to the archive's tightest nest, if there is one.
pub fn tighten(
    archive: &mut Archive<'_>,
    goal: Goal,
    rival: Option<Nest>,
    mut budget: Budget<'_>,
    randoms: &mut [Random],
) {
    let rival = rival.filter(|rival| archive.judge.assess(rival.clone()).demands <= archive.tightest().demands);
    let start = if goal == Goal::Score { archive.best() } else { archive.tightest() }.nest.clone();
    let for_length = if goal == Goal::Score { LENGTH_SHARE } else { 0.0 };
    if let Some(rival) = rival {
        let stage = Stage { goal, between: [0.0, RIVAL_SHARE] };
        let tried = anneal(archive, &[rival, start], stage, budget.take(RIVAL_SHARE), randoms);
        let Some(winner) = tried.into_iter().next() else { return };
        let stage = Stage { goal, between: [RIVAL_SHARE, 1.0] };
        anneal(archive, &[winner.nest], stage, budget.take(1.0 - for_length), randoms);
    } else {
        race(archive, start, goal, budget.take(1.0 - for_length), randoms);
    }
    if goal == Goal::Score {
        let (start, stage) = (archive.tightest().nest.clone(), Stage { goal: Goal::Length, between: [0.5, 1.0] });
        anneal(archive, &[start], stage, budget.take(1.0), randoms);
    }
}
