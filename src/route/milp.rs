//! The cutting-path problem (CPDP) as a mixed-integer programme.
//!
//! With straight idle moves only odd vertices need one, and exactly one. Those rows, with odd-set cuts added as they
//! are violated, have the optimum of the parity form and a far tighter relaxation.

use good_lp::{Expression, ProblemVariables, Solution, SolutionStatus, SolverModel, WithTimeLimit, variable};
use petgraph::unionfind::UnionFind;

use crate::budget::Budget;
use crate::geometry::Point;

#[cfg(feature = "highs")]
use good_lp::highs as solver;
#[cfg(not(feature = "highs"))]
use good_lp::microlp as solver;

/// A variable this near to 0 or 1 has that value.
const WHOLE: f64 = 1e-6;
/// The most odd vertices that `--router auto` gives to the MILP.
pub const QUICK: usize = 70;
/// Above this the model alone would take too much memory.
const LARGEST: usize = 600;
/// With no deadline to stop it, the MILP gets only what it is sure to finish.
const LARGEST_UNTIMED: usize = 150;

/// Each point's mate, if the optimum is proven within the budget.
pub fn pair_up(points: &[Point], budget: &Budget<'_>) -> Option<Vec<usize>> {
    if points.is_empty() || points.len() > if budget.time_left().is_some() { LARGEST } else { LARGEST_UNTIMED } {
        return points.is_empty().then(Vec::new);
    }
    let moves: Vec<[usize; 2]> = (0..points.len()).flat_map(|a| (0..a).map(move |b| [a, b])).collect();
    let (mut odd_sets, mut whole) = (Vec::new(), false);
    loop {
        let values = solve(points, &moves, &odd_sets, whole, budget)?;
        if whole || values.iter().all(|value| value.min(1.0 - value) < WHOLE) {
            let mut mates = vec![0; points.len()];
            for (&[a, b], _) in moves.iter().zip(&values).filter(|&(_, &value)| value > 0.5) {
                (mates[a], mates[b]) = (b, a);
            }
            return Some(mates);
        }
        let violated = closed_odd_sets(points.len(), &moves, &values);
        whole = violated.is_empty();
        odd_sets.extend(violated);
    }
}

fn solve(
    points: &[Point],
    moves: &[[usize; 2]],
    odd_sets: &[Vec<bool>],
    whole: bool,
    budget: &Budget<'_>,
) -> Option<Vec<f64>> {
    if budget.is_over() {
        return None;
    }
    let mut variables = ProblemVariables::new();
    let used: Vec<_> = moves
        .iter()
        .map(|_| variables.add(if whole { variable().binary() } else { variable().min(0).max(1) }))
        .collect();
    let length: Expression = moves.iter().zip(&used).map(|(&[a, b], &x)| points[a].distance(points[b]) * x).sum();
    let mut degrees = vec![Expression::from(0); points.len()];
    for (ends, &x) in moves.iter().zip(&used) {
        ends.iter().for_each(|&end| degrees[end] += x);
    }
    // An odd set cannot pair off within itself.
    let leaving = |set: &Vec<bool>| {
        moves.iter().zip(&used).filter(|&(&[a, b], _)| set[a] != set[b]).map(|(_, &x)| x).sum::<Expression>().geq(1)
    };
    let mut model = variables
        .minimise(length)
        .using(solver)
        .with_all(degrees.into_iter().map(|degree| degree.eq(1)))
        .with_all(odd_sets.iter().map(leaving));
    if let Some(left) = budget.time_left() {
        model = model.with_time_limit(left.as_secs_f64());
    }
    let solution = model.solve().ok().filter(|solution| matches!(solution.status(), SolutionStatus::Optimal))?;
    Some(used.iter().map(|&x| solution.value(x)).collect())
}

/// The odd components of a fractional solution.
fn closed_odd_sets(count: usize, moves: &[[usize; 2]], values: &[f64]) -> Vec<Vec<bool>> {
    let mut components = UnionFind::new(count);
    for (&[a, b], _) in moves.iter().zip(values).filter(|&(_, &value)| value > WHOLE) {
        components.union(a, b);
    }
    let labels = components.into_labeling();
    let sets = (0..count).map(|root| labels.iter().map(|&label| label == root).collect::<Vec<bool>>());
    sets.filter(|set| set.iter().filter(|&&member| member).count() % 2 == 1).collect()
}
