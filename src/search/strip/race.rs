//! A walk soon settles on one arrangement of the large parts. So time to spare goes to several walks from the same
//! nest, of which fewer and fewer go on.

use super::anneal::{Annealed, Cooling, anneal};
use super::local_search::Goal;
use crate::budget::{Budget, Random};
use crate::nest::Nest;
use crate::search::Archive;

/// With more parts than this, one walk can use any time that an operator will wait.
const MOST_PARTS: usize = 100;
/// The entrants are the root of the iterations for each part over this, so more time buys both more walks and longer ones.
const ITERATIONS_TO_ENTER: f64 = 25.0;
const MOST_ENTRANTS: usize = 32;
/// With time for fewer than this, one long walk does as well.
const LEAST_ENTRANTS: usize = 5;
/// One in so many goes on to the next round.
const CULL: usize = 3;
/// How far a round cools, and from where the later ones start.
const ROUND_COOLS_TO: f64 = 0.8;
const REHEATS_TO: f64 = 0.2;

/// Different `entrants` have one round, whose winner goes on. A lone one is copied if there is time to spare.
/// The share `to_leave` of the budget is not used.
pub fn race(
    archive: &mut Archive<'_>,
    mut entrants: Vec<Nest>,
    goal: Goal,
    budget: &mut Budget<'_>,
    to_leave: f64,
    randoms: &mut [Random],
) {
    let (tuning, mut cooled) = (archive.judge.tuning, 0.0);
    let has_rivals = entrants.len() > 1;
    if has_rivals {
        let cooling = Cooling { goal, between: [0.0, tuning.rivals] };
        let ranked = round(archive, &entrants, cooling, budget.take(tuning.rivals), randoms);
        (entrants, cooled) = (ranked.into_iter().take(1).map(|winner| winner.nest).collect(), tuning.rivals);
    }
    let mut budget = budget.take(1.0 - to_leave);
    if !has_rivals {
        entrants = warm_up(archive, entrants.remove(0), goal, &mut budget, randoms);
    }
    while entrants.len() > 1 {
        let cooling = Cooling { goal, between: [cooled, ROUND_COOLS_TO] };
        let ranked = round(archive, &entrants, cooling, budget.take(tuning.race_round), randoms);
        entrants = ranked.into_iter().take(entrants.len().div_ceil(CULL)).map(|result| result.nest).collect();
        cooled = REHEATS_TO;
    }
    if !entrants.is_empty() {
        anneal(archive, &entrants, Cooling { goal, between: [cooled, 1.0] }, budget, randoms);
    }
}

/// Measures how fast iterations are, and gives as many entrants as there is time for.
fn warm_up(
    archive: &mut Archive<'_>,
    start: Nest,
    goal: Goal,
    budget: &mut Budget<'_>,
    randoms: &mut [Random],
) -> Vec<Nest> {
    let (parts, share) = (start.bins.last().map_or(0, |bin| bin.parts.len()), archive.judge.tuning.warm_up);
    if parts > MOST_PARTS {
        return vec![start];
    }
    let cooling = Cooling { goal, between: [0.0, share] };
    let Some(warm) = anneal(archive, std::slice::from_ref(&start), cooling, budget.take(share), randoms).pop() else {
        return Vec::new();
    };
    match entrants_for(warm.iterations as f64 / share, parts, randoms.len()) {
        1 => vec![warm.nest],
        // Walks from the warm nest would be too alike.
        several => vec![start; several],
    }
}

/// One, or else a number that keeps every thread busy.
fn entrants_for(iterations: f64, parts: usize, threads: usize) -> usize {
    let affordable = ((iterations / (ITERATIONS_TO_ENTER * parts as f64)).sqrt() as usize).min(MOST_ENTRANTS);
    match affordable {
        few if few < LEAST_ENTRANTS => 1,
        some if some <= threads => some,
        many => many - many % threads,
    }
}

/// Gives each entrant a thread for the same time. The best comes first.
fn round(
    archive: &mut Archive<'_>,
    entrants: &[Nest],
    cooling: Cooling,
    mut budget: Budget<'_>,
    randoms: &mut [Random],
) -> Vec<Annealed> {
    let (mut results, mut waiting) = (Vec::new(), entrants.len());
    for heat in entrants.chunks(randoms.len()) {
        results.extend(anneal(archive, heat, cooling, budget.take(heat.len() as f64 / waiting as f64), randoms));
        waiting -= heat.len();
    }
    results.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    results
}

#[cfg(test)]
mod tests {
    use crate::search::tuning::Tuning;
    use rand::SeedableRng;

    use super::*;
    use crate::geometry::tests::{polygon, rectangle};
    use crate::job::tests::instance_settings;
    use crate::model::tests::strip_batch;
    use crate::nest::Catalogue;
    use crate::search::Judge;
    use crate::search::tests::shelved;

    #[test]
    fn only_time_to_spare_makes_a_race_and_no_thread_is_left_idle() {
        let entrants = |iterations_for_each: f64, threads: usize| entrants_for(40.0 * iterations_for_each, 40, threads);
        assert_eq!(
            [0.0, 400.0, 700.0, 1300.0, 1e9].map(|iterations| entrants(iterations, 2)),
            [1, 1, 4, 6, MOST_ENTRANTS]
        );
        assert_eq!([1, 3, 16].map(|threads| entrants(1300.0, threads)), [7, 6, 7]);
    }

    #[test]
    fn one_thread_tries_every_entrant() {
        let batch = strip_batch(10.0, vec![(rectangle(0.0, 0.0, 10.0, 10.0), 3)], &[0.0]);
        let (catalogue, settings) = (Catalogue::new(&batch, false).unwrap(), instance_settings());
        let judge = Judge::new(&catalogue, settings.cost_model(), &settings.machining, &Tuning::USUAL);
        let (tight, mut archive) = (shelved(&catalogue), Archive::new(judge, &|_| ()));
        let mut loose = tight.clone();
        loose.bins[0].parts.iter_mut().for_each(|part| part.at.x *= 2.0);
        archive.offer(loose.clone());
        // With no work to spend, the tight nest reaches the archive only by being tried.
        let (budget, randoms) = (&mut Budget::until(None).with_work(0), &mut [Random::seed_from_u64(1)]);
        race(&mut archive, vec![loose, tight], Goal::Length, budget, 0.0, randoms);
        assert!((archive.tightest().length - 30.0).abs() < 1e-3, "{}", archive.tightest().length);
    }

    #[test]
    fn a_round_ranks_every_entrant_alike_on_any_number_of_threads() {
        let wedge = polygon(&[(0.0, 0.0), (13.0, 0.0), (2.0, 9.0)]);
        let batch = strip_batch(21.0, vec![(wedge, 7), (rectangle(0.0, 0.0, 8.0, 5.0), 4)], &[0.0, 90.0, 180.0]);
        let (catalogue, settings) = (Catalogue::new(&batch, false).unwrap(), instance_settings());
        let start = shelved(&catalogue);
        let lengths = |threads: usize| -> Vec<f64> {
            let judge = Judge::new(&catalogue, settings.cost_model(), &settings.machining, &Tuning::USUAL);
            let mut archive = Archive::new(judge, &|_| ());
            archive.offer(start.clone());
            let (entrants, mut randoms) = (vec![start.clone(); 5], [1, 2].map(Random::seed_from_u64));
            let cooling = Cooling { goal: Goal::Length, between: [0.0, 1.0] };
            let run = || round(&mut archive, &entrants, cooling, Budget::until(None).with_work(30_000), &mut randoms);
            let ranked = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(run);
            assert!((archive.tightest().length - ranked[0].cost).abs() < 1e-4);
            ranked.iter().map(|result| catalogue.length(&result.nest.bins[0].parts)).collect()
        };
        let alone = lengths(1);
        assert!(alone.len() == 5 && alone.is_sorted() && alone[0] < alone[4], "{alone:?}");
        assert!(alone[4] < catalogue.length(&start.bins[0].parts), "{alone:?}");
        assert_eq!(lengths(3), alone);
    }
}
