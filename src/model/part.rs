//! A piece to be made, and what is worked on it besides its outline and holes.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::diagnostic::Diagnostic;
use super::operation::Operation;
use super::units::Unit;
use crate::geometry::tolerance::CURVE_FIT;
use crate::geometry::{Bounds, Contour, Point, Region, Segment, SegmentIndex, Transform, path_ends, path_length};

/// One piece to be made. The lower-left corner of its box is the origin.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub name: String,
    /// Its outline and its holes.
    pub region: Region,
    /// For the outline and then each hole. Their ids rise.
    pub edges: Vec<Edge>,
    pub features: Vec<Feature>,
    /// Where that corner lies in the drawing.
    pub drawn_at: Point,
    /// The unit in which the drawing was read.
    pub unit: Unit,
    /// Its outline is the sheet's own edge, and only its holes are cut.
    pub is_the_sheet: bool,
}

/// Names one of a part's contours or features, from the drawing to the toolpath and in a saved layout. What is made of
/// one keeps its id: the centre line of a contour, the spot that stands for a hole, the pieces of an open cut.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct PathId(pub u32);

/// What is known of an outline or a hole, besides its shape.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub id: PathId,
    /// Those of each layer that it is drawn on, if any has its own. It is cut with the strongest.
    pub values: Vec<LayerValues>,
}

/// A line that moves with its part, and is worked where it is drawn, with no allowance for the kerf.
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    /// It has none of its own until it joins a part.
    pub id: PathId,
    pub operation: Operation,
    pub values: LayerValues,
    pub path: Vec<Segment>,
    /// The area that it is one line of the hatching of.
    pub fill: Option<Arc<Fill>>,
}

/// An area that is engraved all over. It is hatched anew where its part lies, so that the lines keep their direction.
#[derive(Debug, PartialEq)]
pub struct Fill {
    /// Its holes are wound against its outlines. It may reach beyond its part.
    pub rings: Vec<Vec<Point>>,
    pub spacing: f64,
}

impl Fill {
    /// The error of the chords that stand for arcs.
    pub const CHORD_ERROR: f64 = 0.01;

    pub fn rings_of(region: &Region) -> impl Iterator<Item = Vec<Point>> + '_ {
        region.contours().map(|contour| contour.flattened(Self::CHORD_ERROR))
    }
}

/// With their fills, of which only the rings that end up meeting `within` are kept.
pub fn mapped_features(features: &[Feature], map: &Transform, within: Bounds) -> Vec<Feature> {
    let mapped_fill = |fill: &Fill| {
        let rings = fill.rings.iter().map(|ring| ring.iter().map(|&corner| map.apply(corner)).collect::<Vec<_>>());
        Arc::new(Fill { rings: rings.filter(|ring| Bounds::of(ring.iter().copied()).meets(within)).collect(), ..*fill })
    };
    let mut fills = HashMap::new();
    let mut once = |fill: &Arc<Fill>| Arc::clone(fills.entry(Arc::as_ptr(fill)).or_insert_with(|| mapped_fill(fill)));
    features.iter().map(|own| Feature { fill: own.fill.as_ref().map(&mut once), ..own.mapped(map) }).collect()
}

/// A layer's own values, in place of the job's.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LayerValues {
    pub feed: Option<f64>,
    pub power: Option<f64>,
    pub passes: Option<u32>,
}

impl LayerValues {
    pub const FEEDS: RangeInclusive<f64> = 1.0..=500_000.0;
    pub const POWERS: RangeInclusive<f64> = 0.1..=100.0;
    pub const PASSES: RangeInclusive<f64> = 1.0..=50.0;
}

impl Feature {
    pub fn new(operation: Operation, path: Vec<Segment>) -> Self {
        Self { id: PathId::default(), operation, values: LayerValues::default(), path, fill: None }
    }

    /// Another line of the same kind.
    pub fn along(&self, path: Vec<Segment>) -> Self {
        Self { path, fill: self.fill.clone(), ..*self }
    }

    /// A line of a fill becomes a plain mark. [`mapped_features`] keeps fills.
    pub fn mapped(&self, map: &Transform) -> Self {
        Self { path: self.path.iter().map(|segment| segment.mapped(map)).collect(), fill: None, ..*self }
    }

    pub fn reversed(&self) -> Self {
        self.along(self.path.iter().rev().map(Segment::reversed).collect())
    }

    /// Whether both are lines of one fill, or neither is of any.
    pub fn has_fill_of(&self, other: &Self) -> bool {
        self.fill.as_ref().map(Arc::as_ptr) == other.fill.as_ref().map(Arc::as_ptr)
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
        let edges = region.contours().zip(0..).map(|(_, id)| Edge { id: PathId(id), values: Vec::new() }).collect();
        let mut part = Self {
            name,
            region: region.mapped(&home),
            edges,
            features: Vec::new(),
            drawn_at,
            unit,
            is_the_sheet: false,
        };
        part.add_features(mapped_features(features, &home, part.region.bounds()));
        part
    }

    /// Each is given the next id.
    pub fn add_features(&mut self, features: impl IntoIterator<Item = Feature>) {
        let ids = self.edges.iter().map(|edge| edge.id).chain(self.features.iter().map(|feature| feature.id));
        let next = ids.max().map_or(0, |last| last.0 + 1);
        self.features.extend(features.into_iter().zip(next..).map(|(own, id)| Feature { id: PathId(id), ..own }));
    }

    /// Takes those holes out of it.
    pub fn take_holes(&mut self, is_taken: impl Fn(&Contour) -> bool) -> Vec<(PathId, Contour)> {
        let holes = std::mem::take(&mut self.region.holes).into_iter().zip(self.edges.split_off(1));
        let (taken, kept): (Vec<_>, Vec<_>) = holes.partition(|(hole, _)| is_taken(hole));
        for (hole, edge) in kept {
            self.region.holes.push(hole);
            self.edges.push(edge);
        }
        taken.into_iter().map(|(hole, edge)| (edge.id, hole)).collect()
    }

    /// Gives each contour the values of the `lines` that lie within `reach` of it, where it is drawn.
    pub fn take_edge_values(&mut self, lines: &ValuedLines, reach: f64) {
        let to_drawing = Transform::shift(self.drawn_at);
        for (contour, edge) in self.region.contours().zip(&mut self.edges).filter(|_| !lines.values.is_empty()) {
            edge.values = lines.along(&contour.mapped(&to_drawing), reach);
        }
    }

    /// The layers' own values on it, each with whether it is a mark's.
    pub fn layer_values(&self) -> impl Iterator<Item = (LayerValues, bool)> {
        let of_edges = self.edges.iter().flat_map(|edge| &edge.values).map(|&values| (values, false));
        let of_features = self.features.iter().map(|feature| (feature.values, feature.operation.is_mark()));
        of_edges.chain(of_features).filter(|own| own.0 != LayerValues::default())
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

/// The lines of the layers that are cut with values of their own.
pub struct ValuedLines {
    lines: SegmentIndex,
    values: Vec<LayerValues>,
}

impl ValuedLines {
    pub fn new(lines: impl Iterator<Item = (Segment, LayerValues)>) -> Self {
        let (lines, values) = lines.unzip();
        Self { lines: SegmentIndex::new(lines), values }
    }

    /// Each once. A stretch that lies along none of the lines has the job's own.
    fn along(&self, contour: &Contour, reach: f64) -> Vec<LayerValues> {
        let mut found = Vec::new();
        for side in &contour.segments {
            let nearest = self.lines.nearest(side.middle(), reach).map(|(line, _)| self.values[line]);
            // Lines that run straight on have become one side.
            let lies_on_it = |&line: &usize| {
                let own = &self.lines.segments[line];
                own.length() > 2.0 * reach && [0.25, 0.75].iter().all(|&t| side.distance(own.at(t)) < CURVE_FIT)
            };
            let shorter =
                self.lines.meeting(side.bounds().grown(reach)).filter(lies_on_it).map(|line| self.values[line]);
            for values in shorter.chain([nearest.unwrap_or_default()]) {
                found.extend((!found.contains(&values)).then_some(values));
            }
        }
        if found == [LayerValues::default()] { Vec::new() } else { found }
    }
}
