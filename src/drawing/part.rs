//! A piece to be made, and what is worked on it besides its outline and holes.

use super::Unit;
use crate::geometry::{Point, Region, Segment, Transform};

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
    pub path: Vec<Segment>,
}

/// What the tool does along a feature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// Marks the surface, and parts nothing.
    Mark,
}

impl Feature {
    pub fn mapped(&self, map: &Transform) -> Self {
        Self { operation: self.operation, path: self.path.iter().map(|segment| segment.mapped(map)).collect() }
    }

    pub fn reversed(&self) -> Self {
        Self { operation: self.operation, path: self.path.iter().rev().map(Segment::reversed).collect() }
    }

    pub fn ends(&self) -> [Point; 2] {
        [self.path[0].start, self.path[self.path.len() - 1].end]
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

    /// A point of the part as the drawing's own coordinates show it.
    pub fn as_drawn(&self, p: Point) -> Point {
        (p + self.drawn_at) * (1.0 / self.unit.millimetres())
    }
}
