//! Where the parts lie on each sheet.

use std::ops::Range;
use std::sync::Arc;

use super::batch::Batch;
use super::part::{Edge, Feature, PathId};
use crate::geometry::{Bounds, Contour, Point, Region, Segment, Transform, point};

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
}

/// A sheet with all that lies on it in its own coordinates: what the route and the toolpath are made from.
pub struct SheetGeometry {
    /// For each placement, its item and its centre lines.
    pub items: Vec<usize>,
    pub centres: Vec<Region>,
    /// For each contour of those.
    pub edges: Vec<Arc<[Edge]>>,
    /// Each with its placement.
    pub features: Vec<(usize, Feature)>,
    /// The centre lines that lie on the sheet's edge, and are not cut.
    pub sheet_edges: Vec<Segment>,
    pub material: Region,
    /// A strip's has no end.
    pub stock_bounds: Bounds,
    /// Where X0 Y0 is, and where the table lets the head go.
    pub zero: Point,
    pub reach: Bounds,
    pub clamps: Vec<Bounds>,
}

/// A contour or a feature of one placed part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlacedPath {
    pub placement: usize,
    pub id: PathId,
}

impl SheetGeometry {
    /// `None` for a feature that is not made of a contour.
    pub fn edge(&self, path: PlacedPath) -> Option<&Edge> {
        let edges = &self.edges[path.placement];
        edges.binary_search_by_key(&path.id, |edge| edge.id).ok().map(|place| &edges[place])
    }

    /// What no lead or link may come near, besides the cuts: the edges of the sheet, the clamps and the table's travel.
    pub fn limits(&self) -> Vec<Segment> {
        let sheet = self.material.bounds();
        let travel = (!self.reach.encloses(sheet)).then(|| self.reach.within(sheet));
        let boxes = self.clamps.iter().copied().chain(travel).flat_map(|own| Contour::rectangle(own).segments);
        self.material.segments().copied().chain(boxes).collect()
    }

    /// Whether the tool may work there.
    pub fn is_workable(&self, at: Point) -> bool {
        self.material.contains(at) && self.reach.holds(at) && !self.clamps.iter().any(|clamp| clamp.holds(at))
    }
}

impl Sheet {
    /// From the sheet's left edge to the farthest edge of a part.
    pub fn length(&self, batch: &Batch) -> f64 {
        self.placements.iter().map(|placement| placement.bounds(batch).max.x).fold(0.0, f64::max)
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

    pub fn geometry(&self, batch: &Batch) -> SheetGeometry {
        let (mut features, mut sheet_edges) = (Vec::new(), Vec::new());
        let (stock, table) = (&batch.stock()[self.stock], &batch.bed().table);
        for (number, placement) in self.placements.iter().enumerate() {
            let (extras, map) = (&batch.extras()[placement.item], placement.transform());
            features.extend(extras.features.iter().map(|feature| (number, feature.mapped(&map))));
            sheet_edges.extend(extras.sheet_edges.iter().map(|edge| edge.mapped(&map)));
        }
        SheetGeometry {
            items: self.placements.iter().map(|placement| placement.item).collect(),
            centres: self.placements.iter().map(|placement| placement.centre_lines(batch)).collect(),
            edges: self.placements.iter().map(|placement| Arc::clone(&batch.extras()[placement.item].edges)).collect(),
            features,
            sheet_edges,
            material: self.material(batch),
            stock_bounds: stock.bounds(),
            zero: self.zero(batch),
            reach: table.reach(stock.size),
            clamps: table.clamps.clone(),
        }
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
