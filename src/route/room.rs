//! How much scrap there is beside an outline, for a lead to start in.

use crate::geometry::{Point, Region, Segment, SegmentIndex, point_along};
use crate::model::SheetGeometry;

/// The places on a lead at which its room is measured.
const STEPS: usize = 6;
/// Each needs this share of its distance from the outline clear of every line.
const CLEAR_SHARE: f64 = 0.6;

pub struct Room<'a> {
    /// Every centre line, and the limits of where the tool may work.
    pub lines: SegmentIndex,
    pub sheet: &'a SheetGeometry,
    lead_in: f64,
    /// For each centre line, its part.
    owners: Vec<usize>,
}

impl<'a> Room<'a> {
    pub fn new(sheet: &'a SheetGeometry, lead_in: f64) -> Self {
        let lines = sheet.centres.iter().flat_map(Region::segments).copied().chain(sheet.limits());
        let owners = sheet.centres.iter().enumerate().flat_map(|(part, own)| own.segments().map(move |_| part));
        Self { lines: SegmentIndex::new(lines.collect()), sheet, lead_in, owners: owners.collect() }
    }

    pub fn with(&self, more: impl Iterator<Item = Segment>) -> Self {
        let lines = SegmentIndex::new(self.lines.segments.iter().copied().chain(more).collect());
        Self { lines, owners: self.owners.clone(), ..*self }
    }

    /// Beyond an outline that lies on the sheet's edge there is no line in the way, and no sheet either.
    pub fn is_workable(&self, at: Point) -> bool {
        self.sheet.is_workable(at)
    }

    /// Whether the cut of some other part comes within `reach` of that path of this one.
    pub fn is_near_another(&self, part: usize, path: &[Segment], reach: f64) -> bool {
        path.iter().any(|own| {
            let mut near = self.lines.meeting(own.bounds().grown(reach));
            near.any(|line| {
                self.owners.get(line).is_some_and(|&other| other != part)
                    && self.lines.segments[line].separation(own) < reach
            })
        })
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
        let share = (1..=STEPS).take_while(is_clear).count() as f64 / STEPS as f64;
        if self.lead_in == 0.0 || self.is_workable(at + direction * (share * self.lead_in)) { share } else { 0.0 }
    }
}
