//! Makes sheets worth more, in rounds of exchanges with the parts that are waiting.

use rand::RngExt;
use rayon::prelude::*;

use super::exchange::{Choosing, Repacker, effort};
use super::waiting::Waiting;
use crate::budget::{Budget, Random};
use crate::nest::{Bin, Catalogue};

/// The exchanges that a sheet has time for before the results are gathered.
const EXCHANGES_A_ROUND: u64 = 3;
/// The same where they are pressed in. One may take all of that time.
const PRESSING_ROUND: u64 = 60;

/// Until no part is waiting, or the budget is spent. In each round, each of the `randoms` works on a sheet.
pub fn repack<'a>(
    catalogue: &'a Catalogue<'a>,
    bins: &mut [Bin],
    waiting: &mut Waiting,
    choosing: Choosing<'a>,
    budget: &mut Budget<'a>,
    randoms: &mut [Random],
) {
    let (mut aims, mut turn) = (vec![1.0; bins.len()], randoms[0].random_range(0..bins.len().max(1)));
    let exchanges = if choosing.presses.is_some() { PRESSING_ROUND } else { EXCHANGES_A_ROUND };
    let work = exchanges * bins.iter().map(effort).max().unwrap_or(0);
    while !budget.is_over() && !waiting.is_empty() && !bins.is_empty() {
        let work = budget.work_left().map_or(work, |left| left.min(work));
        let slice = budget.with_work(work);
        let work_on = |(island, random): (usize, &mut Random)| {
            let sheet = (turn + island) % bins.len();
            let mut own =
                Repacker { catalogue, choosing, bin: bins[sheet].clone(), waiting: waiting.clone(), aim: aims[sheet] };
            own.run(slice, random);
            (sheet, own.bin, own.aim)
        };
        let results: Vec<(usize, Bin, f64)> = randoms.par_iter_mut().enumerate().map(work_on).collect();
        for (sheet, bin, aim) in results {
            let [old, new] = [&bins[sheet].parts, &bin.parts];
            let is_no_worse = waiting.value_of(catalogue, new) >= waiting.value_of(catalogue, old);
            // Another island may have taken the same parts.
            if is_no_worse && waiting.exchange(catalogue, old, new) {
                (bins[sheet], aims[sheet]) = (bin, aim);
            }
        }
        turn += randoms.len();
        budget.spend(work);
    }
}
