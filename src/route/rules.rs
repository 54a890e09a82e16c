//! The few settings that a route depends on.

use crate::model::{Entry, Machining, RouteCost, Sequence, TabRule, merging_distance};

/// However cheap a pierce is, a link may be this many times as long as the way across a web.
const LINK_IN_WEBS: f64 = 26.0;

#[derive(Clone, Copy)]
pub struct Rules {
    pub kerf: f64,
    pub lead_in: f64,
    /// From a pierce to the nearest centre line.
    pub pierce_room: f64,
    /// Between the centre lines of two neighbours.
    pub spacing: f64,
    pub sequence: Sequence,
    /// The most outlines on one pierce.
    pub chain: usize,
    /// A longer link between two of them is not worth the pierce that it saves.
    pub longest_link: f64,
    pub tabs: TabRule,
    pub tab_width: f64,
    pub starts_at_corners: bool,
    /// The plate is too thick to pierce.
    pub starts_from_edges: bool,
    pub corner_loop: f64,
    pub heat_distance: f64,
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
        let (pace, machine) = (machining.pace(), &machining.machine);
        let unprobed = if machine.skip_probe > 0.0 { machine.probe_time.min(machine.lift_time) } else { 0.0 };
        let spacing = process.gap + process.kerf;
        Self {
            kerf: process.kerf,
            lead_in: process.lead_in,
            pierce_room: machining.pierce_room(),
            spacing,
            sequence: machining.sequence,
            chain: if process.heat_distance > 0.0 || machining.starts_from_edges() {
                1
            } else {
                process.chain as usize
            },
            longest_link: ((pace.per_pierce - unprobed) / pace.per_millimetre).max(LINK_IN_WEBS * spacing),
            tabs: TabRule::of(machining),
            starts_at_corners: machining.entry == Entry::Corner && process.lead_in > 0.0,
            starts_from_edges: machining.starts_from_edges(),
            corner_loop: process.corner_loop,
            heat_distance: process.heat_distance,
            tab_width: process.tab_width,
            has_square_side: machining.is_plasma(),
            closed,
            per_pierce,
            per_idle_millimetre,
        }
    }

    /// Two cuts that are nearer than this run together.
    pub fn web(&self) -> f64 {
        merging_distance(self.kerf)
    }

    pub fn cost(&self, pierces: usize, idle: f64) -> f64 {
        self.per_pierce * pierces as f64 + self.per_idle_millimetre * idle
    }
}
