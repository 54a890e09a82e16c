//! A walk soon settles on one arrangement of the large parts. So time to spare goes to several walks from the same
//! nest, of which fewer and fewer go on.

use super::Archive;
use super::anneal::{Annealed, Stage, anneal};
use super::hop::Goal;
use crate::budget::{Budget, Random};
use crate::nest::Nest;

/// The share of the budget that shows how fast hops are.
const WARM_UP: f64 = 0.02;
/// With more parts than this, one walk can use any time that an operator will wait.
const MOST_PARTS: usize = 100;
/// The entrants are the root of the hops for each part over this, so more time buys both more walks and longer ones.
const HOPS_TO_ENTER: f64 = 25.0;
const MOST_ENTRANTS: usize = 32;
/// With time for fewer than this, one long walk does as well.
const LEAST_ENTRANTS: usize = 5;
/// One in so many goes on to the next round.
const CULL: usize = 3;
/// The share of what is left of the budget that each round takes.
const ROUND_SHARE: f64 = 0.6;
/// How far a round cools, and from where the later ones start.
const ROUND_COOLS_TO: f64 = 0.8;
const REHEATS_TO: f64 = 0.2;

pub fn race(archive: &mut Archive<'_>, start: Nest, goal: Goal, mut budget: Budget<'_>, randoms: &mut [Random]) {
    let parts = start.bins.last().map_or(0, |bin| bin.parts.len());
    let (mut entrants, mut cooled) = (vec![start], 0.0);
    if parts <= MOST_PARTS {
        let stage = Stage { goal, between: [0.0, WARM_UP] };
        let Some(warm) = anneal(archive, &entrants, stage, budget.take(WARM_UP), randoms).pop() else { return };
        entrants = match entrants_for(warm.hops as f64 / WARM_UP, parts, randoms.len()) {
            1 => vec![warm.nest],
            // Walks from the warm nest would be too alike.
            several => vec![entrants.remove(0); several],
        };
    }
    while entrants.len() > 1 {
        let stage = Stage { goal, between: [cooled, ROUND_COOLS_TO] };
        let ranked = round(archive, &entrants, stage, budget.take(ROUND_SHARE), randoms);
        entrants = ranked.into_iter().take(entrants.len().div_ceil(CULL)).map(|result| result.nest).collect();
        cooled = REHEATS_TO;
    }
    anneal(archive, &entrants, Stage { goal, between: [cooled, 1.0] }, budget, randoms);
}

/// One, or else a number that keeps every thread busy.
fn entrants_for(hops: f64, parts: usize, threads: usize) -> usize {
    let affordable = ((hops / (HOPS_TO_ENTER * parts as f64)).sqrt() as usize).min(MOST_ENTRANTS);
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
    stage: Stage,
    mut budget: Budget<'_>,
    randoms: &mut [Random],
) -> Vec<Annealed> {
    let (mut results, mut waiting) = (Vec::new(), entrants.len());
    for heat in entrants.chunks(randoms.len()) {
        results.extend(anneal(archive, heat, stage, budget.take(heat.len() as f64 / waiting as f64), randoms));
        waiting -= heat.len();
    }
    results.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    results
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::cost::CostModel;
    use crate::geometry::tests::{polygon, rectangle};
    use crate::job::tests::strip_batch;
    use crate::nest::Catalogue;
    use crate::search::Judge;
    use crate::search::tests::{settings, shelved};

    #[test]
    fn only_time_to_spare_makes_a_race_and_no_thread_is_left_idle() {
        let entrants = |hops_for_each: f64, threads: usize| entrants_for(40.0 * hops_for_each, 40, threads);
        assert_eq!([0.0, 400.0, 700.0, 1300.0, 1e9].map(|hops| entrants(hops, 2)), [1, 1, 4, 6, MOST_ENTRANTS]);
        assert_eq!([1, 3, 16].map(|threads| entrants(1300.0, threads)), [7, 6, 7]);
    }

    #[test]
    fn a_round_ranks_every_entrant_alike_on_any_number_of_threads() {
        let wedge = polygon(&[(0.0, 0.0), (13.0, 0.0), (2.0, 9.0)]);
        let batch = strip_batch(21.0, vec![(wedge, 7), (rectangle(0.0, 0.0, 8.0, 5.0), 4)], &[0.0, 90.0, 180.0]);
        let (catalogue, settings) = (Catalogue::new(&batch, false).unwrap(), settings());
        let start = shelved(&catalogue);
        let lengths = |threads: usize| -> Vec<f64> {
            let judge = Judge::new(&catalogue, CostModel::new(&settings), &settings.machining);
            let mut archive = Archive::new(judge, &|_| ());
            archive.offer(start.clone());
            let (entrants, mut randoms) = (vec![start.clone(); 5], [1, 2].map(Random::seed_from_u64));
            let stage = Stage { goal: Goal::Length, between: [0.0, 1.0] };
            let run = || round(&mut archive, &entrants, stage, Budget::until(None).with_work(30_000), &mut randoms);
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
