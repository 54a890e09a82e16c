//! How much scrap there is beside an outline, for a lead to start in.

use crate::geometry::{Point, Segment, SegmentIndex, point_along};

/// The places on a lead at which its room is measured.
const STEPS: usize = 6;
/// Each needs this share of its distance from the outline clear of every line.
const CLEAR_SHARE: f64 = 0.6;

pub struct Room {
    /// Every centre line, and the limits of where the tool may work.
    pub lines: SegmentIndex,
    lead_in: f64,
}

impl Room {
    pub fn new(lines: Vec<Segment>, lead_in: f64) -> Self {
        Self { lines: SegmentIndex::new(lines), lead_in }
    }

    /// The share of a whole lead that fits square to the path, on its right.
    pub fn beside(&self, path: &[Segment], along: f64) -> f64 {
        let (at, heading) = point_along(path, along);
        self.towards(at, -heading.left())
    }

    pub fn towards(&self, at: Point, direction: Point) -> f64 {
        let is_clear = |step: &usize| {
            let depth = self.lead_in * *step as f64 / STEPS as f64;
            self.lines.within(at + direction * depth, CLEAR_SHARE * depth).next().is_none()
        };
        (1..=STEPS).take_while(is_clear).count() as f64 / STEPS as f64
    }
}
