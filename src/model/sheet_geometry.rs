//! A sheet with all that lies on it in its own coordinates: what the route and the toolpath are made from.

use std::sync::Arc;

use super::batch::Batch;
use super::by_hand::Fixed;
use super::choices::SheetSide;
use super::layout::{Placement, Sheet};
use super::part::{Edge, Feature, Fill, PathId};
use crate::geometry::{Bounds, Contour, Point, Region, Rows, Segment, Transform};

pub struct SheetGeometry {
    /// For each placement, its item and its centre lines.
    pub items: Vec<usize>,
    pub centres: Vec<Region>,
    /// For each contour of those.
    pub edges: Vec<Arc<[Edge]>>,
    pub longest_sides: Vec<Arc<[f64]>>,
    /// For each placement.
    pub fixed: Vec<Fixed>,
    /// Each with its placement. The lines of a fill follow one another, row by row.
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
    pub fn new(sheet: &Sheet, batch: &Batch) -> Self {
        Self::seen_from(SheetSide::Left, sheet, batch)
    }

    /// Turned so that that side is on the left.
    pub fn seen_from(side: SheetSide, sheet: &Sheet, batch: &Batch) -> Self {
        let (stock, bed) = (&batch.stock()[sheet.stock], batch.bed());
        let (view, placements) = (side.view(stock.size), &sheet.placements);
        let extras = || placements.iter().map(|own| &batch.extras()[own.item]);
        let maps: Vec<Transform> = placements.iter().map(|own| own.transform().then(&view)).collect();
        let features = placements.iter().enumerate().flat_map(|(number, placement)| {
            let placed = placed_features(placement, batch).into_iter();
            placed.map(move |own| (number, own.along(own.mapped(&view).path)))
        });
        let sheet_edges =
            extras().zip(&maps).flat_map(|(own, map)| own.sheet_edges.iter().map(|edge| edge.mapped(map)));
        let fixed = |(number, own): (usize, &Placement)| {
            let of_part = &batch.extras()[own.item].fixed;
            of_part.under(sheet.own_paths.get(&number), &batch.centres()[own.item]).mapped(&maps[number])
        };
        Self {
            items: placements.iter().map(|own| own.item).collect(),
            centres: placements.iter().zip(&maps).map(|(own, map)| batch.centres()[own.item].mapped(map)).collect(),
            edges: extras().map(|own| Arc::clone(&own.edges)).collect(),
            longest_sides: extras().map(|own| Arc::clone(&own.longest_sides)).collect(),
            fixed: placements.iter().enumerate().map(fixed).collect(),
            features: features.collect(),
            sheet_edges: sheet_edges.collect(),
            material: sheet.material(batch).mapped(&view),
            stock_bounds: side.sees(stock.bounds(), stock.size),
            zero: view.apply(sheet.zero(batch)),
            reach: side.sees(bed.reach(stock), stock.size),
            clamps: bed.clamps(stock).map(|clamp| side.sees(clamp, stock.size)).collect(),
        }
    }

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

/// Each fill is hatched anew. Its lines still point to the part's own [`Fill`], which tells one fill from another.
fn placed_features(placement: &Placement, batch: &Batch) -> Vec<Feature> {
    let (features, map) = (&batch.extras()[placement.item].features, placement.transform());
    let heading = map.unturn(Transform::turn(batch.bed().rules.hatch_angle, false).x_axis);
    let of_part =
        std::cell::LazyCell::new(|| Fill::rings_of(&batch.items()[placement.item].part.region).collect::<Vec<_>>());
    let mut placed = Vec::new();
    for alike in features.chunk_by(Feature::has_fill_of) {
        let Some(fill) = &alike[0].fill else {
            placed.extend(alike.iter().map(|own| own.mapped(&map)));
            continue;
        };
        let lines = Rows::across(&fill.rings, heading, fill.spacing).within(&[&fill.rings, &of_part]);
        placed.extend(lines.into_iter().map(|line| alike[0].along(vec![line.mapped(&map)])));
    }
    placed
}
