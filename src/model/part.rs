//! A piece to be made, and what is worked on it besides its outline and holes.

use std::ops::RangeInclusive;

use super::diagnostic::Diagnostic;
use super::units::Unit;
use crate::geometry::{Point, Region, Segment, Transform, path_ends, path_length};

/// One piece to be made. The lower-left corner of its box is the origin.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub name: String,
    /// Its outline and its holes.
    pub region: Region,
    pub features: Vec<Feature>,
    /// Where that corner lies in the drawing.
    pub drawn_at: Point,
    /// The unit in which the drawing was read.
    pub unit: Unit,
}

/// A line that moves with its part, and is worked where it is drawn, with no allowance for the kerf.
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    pub operation: Operation,
    pub values: LayerValues,
    pub path: Vec<Segment>,
}

/// What the tool does along a feature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// Marks the surface, and parts nothing.
    Mark,
    /// Marks one point. Its path has no length.
    Spot,
    /// Cuts through, and frees nothing.
    OpenCut,
    /// Nothing of its own. It lies along an outline or a hole, which is cut with its values.
    Edge,
}

/// A layer's own values, in place of the job's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LayerValues {
    pub feed: Option<f64>,
    pub power: Option<f64>,
    pub passes: Option<u32>,
}

impl Operation {
    pub const ALL: [Self; 3] = [Self::Mark, Self::Spot, Self::OpenCut];
}

impl LayerValues {
    pub const FEEDS: RangeInclusive<f64> = 1.0..=500_000.0;
    pub const POWERS: RangeInclusive<f64> = 0.1..=100.0;
    pub const PASSES: RangeInclusive<f64> = 1.0..=50.0;
}

impl Feature {
    pub fn new(operation: Operation, path: Vec<Segment>) -> Self {
        Self { operation, values: LayerValues::default(), path }
    }

    pub fn mapped(&self, map: &Transform) -> Self {
        Self { path: self.path.iter().map(|segment| segment.mapped(map)).collect(), ..*self }
    }

    pub fn reversed(&self) -> Self {
        Self { path: self.path.iter().rev().map(Segment::reversed).collect(), ..*self }
    }

    pub fn ends(&self) -> [Point; 2] {
        path_ends(&self.path)
    }
}

impl Part {
    /// Moves a region and its features from where they were drawn to the origin.
    pub fn new(name: String, region: &Region, features: &[Feature], unit: Unit) -> Self {
        let drawn_at = region.bounds().min;
        let home = Transform::shift(-drawn_at);
        let features = features.iter().map(|feature| feature.mapped(&home)).collect();
        Self { name, region: region.mapped(&home), features, drawn_at, unit }
    }

    pub fn size(&self) -> Point {
        self.region.bounds().size()
    }

    pub fn count(&self, operation: Operation) -> usize {
        self.features.iter().filter(|feature| feature.operation == operation).count()
    }

    pub fn length_of(&self, operation: Operation) -> f64 {
        let those = self.features.iter().filter(|feature| feature.operation == operation);
        those.fold(0.0, |sum, feature| sum + path_length(&feature.path))
    }

    /// A message about those points of it.
    pub fn located(&self, diagnostic: Diagnostic, points: &[Point]) -> Diagnostic {
        diagnostic.of_part(&self.name).at(points.iter().map(|&at| at + self.drawn_at))
    }

    /// A point of the part as the drawing's own coordinates show it.
    pub fn as_drawn(&self, p: Point) -> Point {
        (p + self.drawn_at) * (1.0 / self.unit.millimetres())
    }
}
