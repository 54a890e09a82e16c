//! What earlier tries at a sheet's route have shown.

use crate::geometry::Point;

#[derive(Clone, Default)]
pub struct Attempt {
    /// Each step keeps further from near misses.
    pub caution: u32,
    /// Junctions that border scrap, and yet have no room for a lead.
    pub scars: Vec<Point>,
}

impl Attempt {
    /// Each attempt has walks of its own.
    pub fn first_seed(&self) -> u64 {
        u64::from(self.caution) << 32 | (self.scars.len() as u64) << 20
    }
}
