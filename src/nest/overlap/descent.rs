//! The nearest minimum of a function of many variables, by L-BFGS.
//!
//! It runs hundreds of times a second inside the search, on functions with kinks, so it allocates nothing for a step
//! and stops quietly where a general solver would report an error.

/// The past steps from which the curvature is guessed.
const MEMORY: usize = 6;
/// The share of the promised fall that a step must deliver.
const ENOUGH: f64 = 1e-4;
const MOST_RETREATS: usize = 8;
/// The first step, as a multiple of the slope, before anything is known of the curvature.
const FIRST_STRIDE: f64 = 0.25;
/// The fall is judged after each run of so many steps. The goal must be within so many more falls like it.
const RUN: usize = 8;
const RUNS_TO_GOAL: f64 = 6.0;

#[derive(Clone, Copy)]
pub struct Limits {
    pub steps: usize,
    /// For any one variable in any one step.
    pub longest_step: f64,
    /// It stops when no variable's slope is steeper.
    pub level: f64,
    /// It stops when it falls too slowly to get down to this.
    pub goal: f64,
}

struct Step {
    moved: Vec<f64>,
    steepened: Vec<f64>,
    curvature: f64,
    share: f64,
}

/// Leaves `at` at the lowest place found. `height` adds its slopes to a list of zeros. Returns the steps taken.
pub fn descend(at: &mut Vec<f64>, limits: Limits, mut height: impl FnMut(&[f64], &mut [f64]) -> f64) -> usize {
    let zeros = vec![0.0; at.len()];
    let [mut slope, mut heading, mut next, mut next_slope] = [(); 4].map(|()| zeros.clone());
    let mut past: Vec<Step> = Vec::new();
    let mut here = height(at, &mut slope);
    let mut earlier = f64::INFINITY;
    for taken in 0..limits.steps {
        if taken % RUN == 0 {
            if here - limits.goal > RUNS_TO_GOAL * (earlier - here) {
                return taken;
            }
            earlier = here;
        }
        if largest(&slope) <= limits.level {
            return taken;
        }
        aim(&mut heading, &slope, &mut past);
        let promised = dot(&heading, &slope);
        let mut stride = (limits.longest_step / largest(&heading)).min(1.0);
        let lower = (0..MOST_RETREATS).find_map(|_| {
            next.copy_from_slice(at);
            add(&mut next, -stride, &heading);
            next_slope.fill(0.0);
            let there = height(&next, &mut next_slope);
            let (fall, hoped) = (here - there, stride * promised);
            // To the bottom of the parabola through what is known.
            stride *= (0.5 * hoped / (hoped - fall)).clamp(0.1, 0.5);
            (fall > ENOUGH * hoped).then_some(there)
        });
        match lower {
            Some(there) => here = there,
            None if past.is_empty() => return taken,
            None => {
                past.clear();
                continue;
            }
        }
        remember(&mut past, [at, &next], [&slope, &next_slope]);
        std::mem::swap(at, &mut next);
        std::mem::swap(&mut slope, &mut next_slope);
    }
    limits.steps
}

/// Sets `heading` to the slope times the guessed inverse of the curvature, so it points uphill.
fn aim(heading: &mut [f64], slope: &[f64], past: &mut [Step]) {
    heading.copy_from_slice(slope);
    for step in past.iter_mut().rev() {
        step.share = dot(&step.moved, heading) / step.curvature;
        add(heading, -step.share, &step.steepened);
    }
    let scale = past.last().map_or(FIRST_STRIDE, |step| step.curvature / dot(&step.steepened, &step.steepened));
    heading.iter_mut().for_each(|own| *own *= scale);
    for step in past.iter() {
        add(heading, step.share - dot(&step.steepened, heading) / step.curvature, &step.moved);
    }
}

fn remember(past: &mut Vec<Step>, places: [&[f64]; 2], slopes: [&[f64]; 2]) {
    let mut step = match past.len() {
        MEMORY => past.remove(0),
        _ => Step { moved: Vec::new(), steepened: Vec::new(), curvature: 0.0, share: 0.0 },
    };
    for (change, [before, after]) in [(&mut step.moved, places), (&mut step.steepened, slopes)] {
        change.clear();
        change.extend(before.iter().zip(after).map(|(before, after)| after - before));
    }
    step.curvature = dot(&step.moved, &step.steepened);
    if step.curvature > 1e-9 * dot(&step.moved, &step.moved) {
        past.push(step);
    }
}

/// In four running sums, which the compiler can keep in vector registers.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sums = a.iter().zip(b).fold([0.0; 4], |sums, (a, b)| std::array::from_fn(|i| sums[i] + a[i] * b[i]));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn add(to: &mut [f64], times: f64, these: &[f64]) {
    to.iter_mut().zip(these).for_each(|(own, other)| *own += times * other);
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, own| if own.abs() > most { own.abs() } else { most })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_of_springs_comes_to_rest_evenly_stretched() {
        let springs = |at: &[f64], slope: &mut [f64]| {
            let mut height = at[0].powi(2) / 2.0 - at[at.len() - 1];
            (slope[0], slope[at.len() - 1]) = (at[0], -1.0);
            for i in 1..at.len() {
                let stretch = at[i] - at[i - 1];
                height += stretch * stretch / 2.0;
                slope[i] += stretch;
                slope[i - 1] -= stretch;
            }
            height
        };
        let mut at = vec![0.0; 30];
        let steps = descend(&mut at, Limits { steps: 1000, longest_step: 10.0, level: 1e-6, goal: f64::MAX }, springs);
        assert!(steps < 300, "{steps}");
        assert!(at.iter().zip(1..).all(|(own, rest)| (own - f64::from(rest)).abs() < 1e-3), "{at:?}");
    }
}
