//! Where the parts lie on each sheet.

use std::collections::BTreeMap;
use std::ops::Range;

use super::batch::Batch;
use super::by_hand::OwnPath;
use super::choices::SheetSide;
use super::cost::{CostModel, Figures};
use crate::geometry::{Bounds, Point, Region, Transform, point};

/// A part is mirrored in x if asked, turned about its origin, then moved by `x` and `y`.
#[derive(Clone, Copy, Debug, PartialEq)]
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

    pub fn moved(&self, by: Point) -> Self {
        Self { x: self.x + by.x, y: self.y + by.y, ..*self }
    }

    pub fn centre_lines(&self, batch: &Batch) -> Region {
        batch.centres()[self.item].mapped(&self.transform())
    }

    pub fn true_shape(&self, batch: &Batch) -> Region {
        batch.items()[self.item].part.region.mapped(&self.transform())
    }

    pub fn bounds(&self, batch: &Batch) -> Bounds {
        batch.items()[self.item].part.region.outline.mapped(&self.transform()).bounds()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sheet {
    pub stock: usize,
    pub placements: Vec<Placement>,
    /// By the places of those placements whose toolpath has been changed by hand.
    pub own_paths: BTreeMap<usize, OwnPath>,
}

impl Sheet {
    pub fn new(stock: usize, placements: Vec<Placement>) -> Self {
        Self { stock, placements, own_paths: BTreeMap::new() }
    }

    pub fn take_off(&mut self, part: usize) {
        self.placements.remove(part);
        let others = std::mem::take(&mut self.own_paths).into_iter().filter(|own| own.0 != part);
        self.own_paths = others.map(|(other, path)| (other - usize::from(other > part), path)).collect();
    }

    /// From the side that is filled to the farthest edge of a part.
    pub fn length(&self, batch: &Batch) -> f64 {
        let size = batch.stock()[self.stock].size;
        self.placements.iter().map(|own| batch.fill_side().sees(own.bounds(batch), size).max.x).fold(0.0, f64::max)
    }

    pub fn material_used(&self, batch: &Batch, model: &CostModel, is_last: bool) -> Figures {
        model.material_used(&batch.stock()[self.stock].seen_from(batch.fill_side()), self.length(batch), is_last)
    }

    /// Turned so that that side is on the left.
    pub fn seen_from(&self, side: SheetSide, batch: &Batch) -> Self {
        if side == SheetSide::Left {
            return self.clone();
        }
        let view = side.view(batch.stock()[self.stock].size);
        let seen = |own: &Placement| {
            let Point { x, y } = view.apply(point(own.x, own.y));
            Placement { rotation: (own.rotation + side.turn()).rem_euclid(360.0), x, y, ..*own }
        };
        Self { placements: self.placements.iter().map(seen).collect(), ..self.clone() }
    }

    /// The material that the program may touch. A strip ends one margin past the farthest cut.
    pub fn material(&self, batch: &Batch) -> Region {
        let outline = |placement: &Placement| batch.centres()[placement.item].outline.mapped(&placement.transform());
        let farthest = self.placements.iter().map(|placement| outline(placement).bounds().max.x).fold(0.0, f64::max);
        let [_, _, right, _] = batch.bed().table.margins_or(batch.spacing().margin);
        batch.stock()[self.stock].region(farthest + right)
    }

    /// Where X0 Y0 is.
    pub fn zero(&self, batch: &Batch) -> Point {
        batch.bed().table.zero(batch.stock()[self.stock].size)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    pub sheets: Vec<Sheet>,
    /// The item of each copy for which the stock had no room.
    pub left: Vec<usize>,
    /// The item of each copy that the operator took off by hand.
    pub taken_off: Vec<usize>,
}

impl Layout {
    pub fn of(sheets: Vec<Sheet>) -> Self {
        Self { sheets, left: Vec::new(), taken_off: Vec::new() }
    }

    /// The places of its sheets, with those that follow one another and are the same together.
    pub fn runs(&self) -> Vec<Range<usize>> {
        let mut start = 0;
        let run = |same: &[Sheet]| {
            start += same.len();
            start - same.len()..start
        };
        self.sheets.chunk_by(|a, b| a == b).map(run).collect()
    }
}
