//! Improves the last sheet by annealing over tight layouts, in stages.

use super::anneal::{Cooling, anneal};
use super::local_search::Goal;
use super::race::race;
use crate::budget::{Budget, Random};
use crate::nest::Nest;
use crate::search::Archive;

const HALF_COOLED: [f64; 2] = [0.5, 1.0];

/// The `rival` is a nest with fuller sheets, whose last is only roughly laid out. It enters beside the archive's leader.
pub fn tighten(
    archive: &mut Archive<'_>,
    goal: Goal,
    rival: Option<Nest>,
    mut budget: Budget<'_>,
    randoms: &mut [Random],
) {
    let rival = rival.filter(|rival| archive.judge.assess(rival.clone()).demands <= archive.tightest().demands);
    let leader = if goal == Goal::Score { archive.best() } else { archive.tightest() }.nest.clone();
    let for_length = if goal == Goal::Score { archive.judge.tuning.length_alone } else { 0.0 };
    race(archive, rival.into_iter().chain([leader]).collect(), goal, &mut budget, for_length, randoms);
    if goal == Goal::Score {
        let (start, cooling) = (archive.tightest().nest.clone(), Cooling { goal: Goal::Length, between: HALF_COOLED });
        anneal(archive, &[start], cooling, budget.take(1.0), randoms);
    }
}
