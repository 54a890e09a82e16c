//! What the operator has fixed of one part's toolpath, in place of the job's rules.

use super::typed::{Bare, Place};
use super::units::Unit;
use crate::geometry::{Point, Transform};

/// As it was typed. Its places are measured from the lower-left corner of the part's box, before the part is turned.
#[derive(Clone, Debug, Default)]
pub struct ByHand {
    /// On its outline.
    pub tabs: Option<u32>,
    pub tab_at: Vec<Place>,
    pub start_at: Vec<Place>,
    pub pierce_at: Vec<Place>,
    /// Parts that have one are cut first on their sheet, the lowest first.
    pub cut_order: Option<u32>,
}

impl Bare for ByHand {
    fn read_in(&mut self, unit: Unit) -> bool {
        self.tab_at.read_in(unit) | self.start_at.read_in(unit) | self.pierce_at.read_in(unit)
    }
}

/// The same, on the part's centre lines.
#[derive(Clone, Default)]
pub struct Fixed {
    pub tab_count: Option<usize>,
    /// The middle of each.
    pub tabs: Vec<Point>,
    /// One at most on each contour.
    pub starts: Vec<FixedStart>,
    pub cut_order: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct FixedStart {
    /// The place of its contour among the part's.
    pub contour: usize,
    pub at: Point,
    /// Where a straight lead comes from.
    pub pierce: Option<Point>,
}

impl Fixed {
    pub fn mapped(&self, map: &Transform) -> Self {
        let start =
            |own: &FixedStart| FixedStart { at: map.apply(own.at), pierce: own.pierce.map(|at| map.apply(at)), ..*own };
        Self {
            tabs: self.tabs.iter().map(|&at| map.apply(at)).collect(),
            starts: self.starts.iter().map(start).collect(),
            ..*self
        }
    }
}
