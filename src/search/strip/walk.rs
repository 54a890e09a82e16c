//! The annealing of one sheet: where it stands, the best that it has seen, and which iterations it takes.

use rand::RngExt;

use super::local_search::{LocalSearch, Packing};
use crate::geometry::tolerance::{SAME_SHARE, TINY};

/// The first temperature, in parts' lengths.
const HEAT: f64 = 0.2;
/// A walk that costs so many temperatures more than its best goes back to that.
const LEASH: f64 = 6.0;
/// Packings whose costs differ by less than this share are jammed by the same parts.
pub const SAME_JAM: f64 = 2e-4;

#[derive(Clone)]
pub struct Walk {
    now: Packing,
    pub best: Packing,
    /// Its stretch of the cooling, between two shares of the whole.
    between: [f64; 2],
}

/// What an iteration sets out with.
pub struct Start {
    from: Packing,
    heat: f64,
}

#[derive(Clone)]
pub struct Iteration {
    /// The cost of what it started from.
    from: f64,
    to: Packing,
}

impl Walk {
    pub fn new(now: Packing, between: [f64; 2]) -> Self {
        Self { best: now.clone(), now, between }
    }

    pub fn is_over(&self, local: &LocalSearch<'_>) -> bool {
        local.budget.is_over() || self.best.length <= local.least * (1.0 + SAME_SHARE)
    }

    pub fn start(&mut self, local: &LocalSearch<'_>) -> Start {
        let [first, last] = self.between;
        let heat = HEAT * local.part_length * (1.0 - first - (last - first) * local.budget.progress());
        if self.now.cost > self.best.cost + LEASH * heat {
            self.now.clone_from(&self.best);
        }
        Start { from: self.now.clone(), heat }
    }

    /// If another thread has moved the walk on meanwhile, only a gain on both is taken.
    pub fn take(&mut self, Iteration { from, to }: Iteration) {
        if to.cost < self.best.cost {
            self.best.clone_from(&to);
        }
        if (self.now.cost - from).abs() < SAME_JAM * from || to.cost < self.now.cost.min(from) * (1.0 - SAME_JAM) {
            self.now = to;
        }
    }
}

impl Start {
    pub fn iterate(self, local: &mut LocalSearch<'_>) -> Option<Iteration> {
        let rise = -self.heat * local.random.random::<f64>().max(TINY).ln();
        Some(Iteration { from: self.from.cost, to: local.iterate(&self.from, rise)? })
    }
}
