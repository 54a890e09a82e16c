//! The few settings that a route depends on.

use crate::job::{Machining, RouteCost};

#[derive(Clone, Copy)]
pub struct Rules {
    pub kerf: f64,
    pub lead_in: f64,
    pub tabs: usize,
    pub tab_width: f64,
    /// One side of the cut is squarer than the other, as with plasma.
    pub has_square_side: bool,
    /// The tour returns to its first cut, and does not start from the origin.
    pub closed: bool,
    /// What a walk pays for a pierce and for a millimetre between two trails.
    pub per_pierce: f64,
    pub per_idle_millimetre: f64,
}

impl Rules {
    pub fn new(machining: &Machining, cost: RouteCost) -> Self {
        let process = &machining.process;
        // By time, the order of the trails settles the rapids afterwards, but it cannot take away a pierce.
        let (per_pierce, per_idle_millimetre, closed) = match cost {
            RouteCost::Time => (1.0, 0.0, false),
            RouteCost::Distance => (0.0, 1.0, true),
        };
        Self {
            kerf: process.kerf,
            lead_in: process.lead_in,
            tabs: process.tabs as usize,
            tab_width: process.tab_width,
            has_square_side: machining.is_plasma(),
            closed,
            per_pierce,
            per_idle_millimetre,
        }
    }

    pub fn cost(&self, pierces: usize, idle: f64) -> f64 {
        self.per_pierce * pierces as f64 + self.per_idle_millimetre * idle
    }
}
