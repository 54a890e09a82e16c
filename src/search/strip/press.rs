//! Makes room on a full sheet as on a strip: its parts may stick out beyond the end, and are annealed back in.

use super::local_search::LocalSearch;
use super::walk::{SAME_JAM, Walk};
use crate::budget::{Budget, Random};
use crate::nest::{Field, Patience};
use crate::search::Judge;

/// It gives up after so many iterations with no gain.
const IDLE_ITERATIONS: usize = 30;
/// It starts half cooled, since there is little time.
const COOLING: [f64; 2] = [0.5, 1.0];
const PATIENCE: Patience = Patience { rounds: 30, strikes: 1 };

/// The `field` has overlap. What comes back is within the sheet, and has none if the search has found a way.
pub fn pressed_in<'a>(
    judge: &'a Judge<'a>,
    field: Field<'a>,
    budget: &mut Budget<'a>,
    random: &mut Random,
) -> Field<'a> {
    let (end, overlapping) = (field.usable.max.x, field.parts().to_vec());
    let mut local = LocalSearch::beyond_the_end(judge, field, budget.share(1.0), random);
    let best = local.spread().map(|start| {
        let (mut walk, mut idle) = (Walk::new(start, COOLING), 0);
        while !walk.is_over(&local) && idle < IDLE_ITERATIONS {
            let before = walk.best.cost;
            walk.start(&local).iterate(&mut local).into_iter().for_each(|iteration| walk.take(iteration));
            idle = if walk.best.cost < before * (1.0 - SAME_JAM) { 0 } else { idle + 1 };
        }
        walk.best.parts
    });
    budget.spend(local.budget.spent());
    let mut field = local.into_field();
    field.restore(best.as_ref().unwrap_or(&overlapping));
    field.resize(end, end);
    field.forget_weights();
    field.separate(PATIENCE, budget, random);
    field
}
