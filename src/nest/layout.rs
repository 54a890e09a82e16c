//! Where the parts lie: as the search sees it ([`Nest`]) and as everything after it does ([`Layout`]).

use serde::{Deserialize, Serialize};

use crate::geometry::{Bounds, Point, Region, Transform, point};
use crate::job::Job;

/// A pose of the catalogue with its reference point at `at`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Placed {
    pub pose: usize,
    pub at: Point,
}

/// One sheet of a nest.
#[derive(Clone, Debug, PartialEq)]
pub struct Bin {
    pub stock: usize,
    pub parts: Vec<Placed>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Nest {
    pub bins: Vec<Bin>,
    /// The item of each copy for which the stock had no room.
    pub left: Vec<usize>,
}

/// A part is mirrored in x if asked, turned about its origin, then moved by `x` and `y`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Placement {
    pub item: usize,
    pub rotation: f64,
    pub mirrored: bool,
    pub x: f64,
    pub y: f64,
}

impl Placement {
    pub fn transform(&self) -> Transform {
        Transform { origin: point(self.x, self.y), ..Transform::turn(self.rotation, self.mirrored) }
    }

    pub fn centre_lines(&self, job: &Job) -> Region {
        job.items[self.item].centre.mapped(&self.transform())
    }

    pub fn true_shape(&self, job: &Job) -> Region {
        job.items[self.item].part.region.mapped(&self.transform())
    }

    pub fn bounds(&self, job: &Job) -> Bounds {
        job.items[self.item].part.region.outline.mapped(&self.transform()).bounds()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    pub stock: usize,
    pub placements: Vec<Placement>,
}

impl Sheet {
    /// From the sheet's left edge to the farthest edge of a part.
    pub fn length(&self, job: &Job) -> f64 {
        self.placements.iter().map(|placement| placement.bounds(job).max.x).fold(0.0, f64::max)
    }

    /// The length that the cuts and the margin take up.
    pub fn reach(&self, job: &Job) -> f64 {
        let farthest =
            self.placements.iter().map(|placement| placement.centre_lines(job).bounds().max.x).fold(0.0, f64::max);
        farthest + job.process.margin
    }

    /// The material that the program may touch.
    pub fn material(&self, job: &Job) -> Region {
        job.stock[self.stock].region(self.reach(job))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    pub sheets: Vec<Sheet>,
    /// The item of each copy for which the stock had no room.
    pub left: Vec<usize>,
}
