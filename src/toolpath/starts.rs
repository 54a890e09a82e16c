//! Where a torch starts a cut in the skeleton, so that it never probes or fires over a hole.

use super::strokes::{Purpose, Stroke};
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{GrowingIndex, Region, Segment};
use crate::model::{Machining, SheetGeometry};

/// A torch must find the sheet under it, so it pierces this far from the edge.
const EDGE_INSET: f64 = 5.0;
/// If there is no room there, it tries so many times as far.
const MOST_INSETS: u32 = 40;

/// How far to the side of a crop its second pierce is.
pub fn side_step(machining: &Machining) -> f64 {
    EDGE_INSET.max(machining.process.crater).max(2.0 * machining.pierce_room())
}

/// Where a torch finds solid plate, to start a cut that has an edge or an old kerf at each end.
pub struct Starts<'a> {
    sheet: &'a SheetGeometry,
    material: &'a Region,
    machining: &'a Machining,
    /// Nothing is cut beyond the crop.
    crop: f64,
    kerfs: GrowingIndex<()>,
}

impl<'a> Starts<'a> {
    pub fn new(
        sheet: &'a SheetGeometry,
        material: &'a Region,
        strokes: &[Stroke],
        crop: Option<f64>,
        machining: &'a Machining,
    ) -> Self {
        let mut kerfs = GrowingIndex::new();
        if machining.is_plasma() && (crop.is_some() || machining.cut_up.is_some()) {
            let steps =
                strokes.iter().filter(|stroke| stroke.purpose == Purpose::Contour).flat_map(|stroke| &stroke.steps);
            steps.for_each(|step| kerfs.add(&[step.segment], ()));
        }
        Self { sheet, material, machining, crop: crop.unwrap_or(f64::INFINITY), kerfs }
    }

    pub fn add_kerf(&mut self, path: &[Segment]) {
        self.kerfs.add(path, ());
    }

    /// Whether a pierce on it would be clear of every kerf so far.
    pub fn is_clear(&self, line: Segment) -> bool {
        self.kerfs.near(line, self.machining.pierce_room() - SAME_CUT).next().is_none()
    }

    /// A stub to the near end, and then the rest, which is led into the stub's start from the side. `None` if the
    /// scrap is too narrow for that.
    pub fn both_ways(&self, line: Segment) -> Option<Vec<Vec<Segment>>> {
        let (room, aside) = (self.machining.pierce_room(), line.heading(0.0).left() * side_step(self.machining));
        let is_solid = |lead: &Segment| {
            let has_room = self.material.distance(lead.start).min(self.material.distance(lead.end))
                >= room.min(EDGE_INSET - SAME_CUT)
                && self.material.contains(lead.start);
            let clear_of_clamps = self.sheet.clamps.iter().all(|clamp| !lead.enters(clamp.grown(room)));
            has_room
                && clear_of_clamps
                && self.is_clear(*lead)
                && lead.start.x <= self.crop
                && self.sheet.reach.holds(lead.start)
        };
        let insets = (1..=MOST_INSETS).map(|step| f64::from(step) * EDGE_INSET / line.length());
        let places = insets.take_while(|&share| share < 1.0).chain([0.5]).map(|share| line.at(share));
        let lead = places.flat_map(|at| [at + aside, at - aside].map(|from| Segment::line(from, at))).find(is_solid)?;
        Some(vec![vec![Segment::line(lead.end, line.start)], vec![lead, Segment::line(lead.end, line.end)]])
    }
}
