//! What a machine can do, as far as the toolpath depends on it.

use crate::model::Operation;

#[derive(Clone, Copy)]
pub struct Abilities {
    /// The head rises clear of freed pieces for every rapid.
    pub lifts: bool,
    pub marks: bool,
    /// It has a way of its own to make a spot.
    pub spots: bool,
    /// Its beam goes on and off within a run of moves.
    pub scans: bool,
    /// Its torch can move before it comes down from the pierce height, and can do so at another height.
    pub wiggles: bool,
    pub jumps: bool,
    /// Its height control can be held and let go within a cut.
    pub switches_height: bool,
}

impl Abilities {
    pub fn allow(self, operation: Operation) -> bool {
        !operation.is_mark() || self.marks || (operation == Operation::Spot && self.spots)
    }
}
