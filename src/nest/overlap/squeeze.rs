//! The length at which a layout jams: the sheet's end presses on all parts at once, and each overlap is shared out
//! until it reaches room to spare.

use super::descent::{Limits, descend};
use super::field::Field;
use super::springs::Springs;
use crate::budget::{Budget, Random};
use crate::geometry::point;
use crate::nest::{Patience, Placed};

/// These are shares of a typical part's size. A force is the depth by which it would press a single spring.
const PRESSURES: [f64; 3] = [0.02, 0.004, 0.0008];
const SKIN: f64 = 0.2;
const LONGEST_STEP: f64 = 0.1;
/// Edges that the pressure has brought this near are shared from then on.
const PRESSED_TOGETHER: f64 = 0.002;
/// What the sheet is given over the jammed length, at each try to take the last overlap out.
const SLACKS: [f64; 2] = [3e-4, 3e-3];

const STEPS_TO_PRESS: usize = 80;
const STEPS_TO_RELAX: usize = 400;
/// The parts are at rest when no force on one is over this share of the pressure, or of the blur.
const AT_REST: f64 = 0.01;
const RELAXED: f64 = 0.05;
const PATIENCE: Patience = Patience { rounds: 10, strikes: 1 };

impl Field<'_> {
    /// Whether the parts now lie without overlap, and within `bound`. If not, they lie anywhere.
    pub fn squeeze(&mut self, bound: f64, budget: &mut Budget<'_>, random: &mut Random) -> bool {
        let (typical, shortest) = (self.catalogue.typical_size(self.parts()), self.least_length_as_turned());
        if shortest > bound {
            return false;
        }
        let mut springs = Springs::new(self, SKIN * typical);
        let mut at: Vec<f64> = self.parts().iter().flat_map(|part| part.at.pair()).chain([self.usable.max.x]).collect();
        let (end, longest_step, mut jammed) = (at.len() - 1, LONGEST_STEP * typical, bound);
        for pressure in PRESSURES.map(|share| share * typical) {
            let limits = Limits { steps: STEPS_TO_PRESS, longest_step, level: AT_REST * pressure, goal: 0.0 };
            let steps = descend(&mut at, limits, |at, slope| {
                slope[end] = pressure;
                springs.energy(at, slope) + pressure * (at[end] - bound)
            });
            budget.spend(steps as u64);
            // Springs that give way by a length hold half of that length times the force.
            jammed = at[end] + 2.0 * springs.energy(&at, &mut vec![0.0; at.len()]) / pressure;
            if jammed > bound || budget.is_over() {
                return false;
            }
        }
        if self.reward.0 > 0.0 {
            springs.glue_edges(PRESSED_TOGETHER * typical);
        }
        SLACKS.into_iter().any(|slack| {
            at[end] = (jammed + slack * typical).min(bound).max(shortest);
            let limits =
                Limits { steps: STEPS_TO_RELAX, longest_step, level: RELAXED * self.catalogue.blur, goal: 0.0 };
            let steps = descend(&mut at, limits, |at, slope| {
                let energy = springs.energy(at, slope);
                slope[end] = 0.0;
                energy
            });
            budget.spend(steps as u64);
            self.put_all(&at);
            self.forget_weights();
            self.separate(PATIENCE, budget, random)
        })
    }

    fn least_length_as_turned(&self) -> f64 {
        let widths = self.parts().iter().map(|part| self.catalogue.poses[part.pose].bounds.size().x);
        self.least_length().max(self.usable.min.x + widths.fold(0.0, f64::max))
    }

    /// From the springs' variables.
    fn put_all(&mut self, at: &[f64]) {
        self.usable.max.x = at[2 * self.moving];
        (0..self.moving).for_each(|i| self.lift(i));
        for (i, own) in at.chunks_exact(2).enumerate() {
            let (pose, at) = (self.parts[i].pose, point(own[0], own[1]));
            let at = self.catalogue.inner_fit(pose, self.usable).map_or(at, |fit| fit.clamp(at));
            self.put(i, Placed { pose, at });
        }
    }
}
