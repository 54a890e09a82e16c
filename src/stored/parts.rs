//! A part as a saved layout holds it.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::geometry::corners::{Corners, are_closed, contours, corners, in_range, is_path, open_path, region};
use crate::geometry::tolerance::JOIN;
use crate::geometry::{Point, Segment, point, ring_edges};
use crate::job::Provenance;
use crate::model::{
    Edge, Feature, Fill, Item, LayerValues, Operation, OrderLine, Part, PathId, Rotations, Unit, ValuedLines,
};
use crate::text::printable;

const MOST_FILL_CROSSINGS: f64 = 1e7;

/// How a part was allowed to lie.
#[derive(Clone, Serialize, Deserialize)]
pub struct Freedom {
    #[serde(serialize_with = "as_typed")]
    pub rotations: Rotations,
    pub mirror: bool,
}

impl Freedom {
    /// None if its turns could not be read again. An instance file may list turns that cannot be typed.
    pub fn of(item: &Item) -> Option<Self> {
        Some(Self { rotations: item.rotations.to_string().parse().ok()?, mirror: item.mirror })
    }
}

fn as_typed<S: serde::Serializer>(rotations: &Rotations, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(rotations)
}

#[derive(Clone, Serialize, Deserialize)]
pub struct SavedPart {
    /// If it is absent, the part's place in the list.
    id: Option<u64>,
    name: String,
    quantity: u64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    fills: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    is_the_sheet: bool,
    /// The rest of its order line.
    #[serde(default, skip_serializing_if = "toml::Table::is_empty")]
    line: toml::Table,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub freedom: Option<Freedom>,
    /// The settings that its drawing was read with, and where the corner of its box lay in that.
    #[serde(default, skip_serializing_if = "serde_json::Map::is_empty")]
    reading: serde_json::Map<String, serde_json::Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    drawn_at: Option<[f64; 2]>,
    /// The outline, then the holes.
    contours: Vec<Corners>,
    /// The marks that have the job's own feed and power.
    marks: Vec<Corners>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    features: Vec<SavedFeature>,
    /// The areas that some of the features are the hatching of.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fill_areas: Vec<SavedFill>,
    /// Of the contours, the marks and the features that are no edges, unless they count up from 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    path_ids: Vec<u32>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedFeature {
    operation: SavedOperation,
    path: Corners,
    feed: Option<f64>,
    power: Option<f64>,
    passes: Option<u32>,
    /// An edge's, by its place. If it is absent, the edge is of the contour that it lies along.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    contour: Option<usize>,
    /// By its place among the part's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fill: Option<usize>,
}

#[derive(Clone, Serialize, Deserialize)]
struct SavedFill {
    rings: Vec<Vec<[f64; 2]>>,
    spacing: f64,
}

impl SavedFill {
    fn new(fill: &Fill) -> Self {
        Self {
            rings: fill.rings.iter().map(|ring| ring.iter().map(|at| at.pair()).collect()).collect(),
            spacing: fill.spacing,
        }
    }

    fn fill(&self) -> Fill {
        let rings = self.rings.iter().map(|ring| ring.iter().map(|&[x, y]| point(x, y)).collect()).collect();
        Fill { rings, spacing: self.spacing }
    }

    /// However its part is turned, its hatching has at most about as many lines as fit along its edges.
    fn is_sound(&self) -> bool {
        let Fill { rings, spacing } = self.fill();
        let edges: f64 = rings.iter().flat_map(|ring| ring_edges(ring)).map(|(from, to)| from.distance(to)).sum();
        self.rings.iter().flatten().flatten().copied().all(in_range)
            && spacing > 0.0
            && edges / spacing < MOST_FILL_CROSSINGS
    }
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum SavedOperation {
    /// Nothing of its own: a contour is cut with its values.
    Edge,
    #[serde(untagged)]
    Worked(Operation),
}

impl SavedFeature {
    fn new(operation: SavedOperation, path: &[Segment], LayerValues { feed, power, passes }: LayerValues) -> Self {
        let end = path.last().map(|last| [last.end.x, last.end.y, 0.0]);
        Self {
            operation,
            path: corners(path).into_iter().chain(end).collect(),
            feed,
            power,
            passes,
            contour: None,
            fill: None,
        }
    }

    fn is_sound(&self) -> bool {
        let values = [
            (self.feed, LayerValues::FEEDS),
            (self.power, LayerValues::POWERS),
            (self.passes.map(f64::from), LayerValues::PASSES),
        ];
        is_path(&self.path) && values.iter().all(|(value, range)| value.is_none_or(|value| range.contains(&value)))
    }

    fn values(&self) -> LayerValues {
        LayerValues { feed: self.feed, power: self.power, passes: self.passes }
    }

    fn feature(&self, fills: &[Arc<Fill>]) -> Option<Feature> {
        let SavedOperation::Worked(operation) = self.operation else { return None };
        let fill = self.fill.map(|place| Arc::clone(&fills[place]));
        Some(Feature { values: self.values(), fill, ..Feature::new(operation, open_path(&self.path)) })
    }
}

impl SavedPart {
    pub fn new(Item { id, part, line, quantity, .. }: &Item) -> Self {
        let is_plain_mark = |own: &&Feature| {
            own.operation == Operation::Mark && own.values == LayerValues::default() && own.fill.is_none()
        };
        let (marks, others): (Vec<&Feature>, Vec<&Feature>) = part.features.iter().partition(is_plain_mark);
        let saved = |own: &&Feature| SavedFeature::new(SavedOperation::Worked(own.operation), &own.path, own.values);
        let (mut features, mut fill_areas) = (Vec::new(), Vec::new());
        for alike in others.chunk_by(|a, b| a.has_fill_of(b)) {
            let fill = alike[0].fill.as_ref().map(|_| fill_areas.len());
            fill_areas.extend(alike[0].fill.as_deref().map(SavedFill::new));
            features.extend(alike.iter().map(|own| SavedFeature { fill, ..saved(own) }));
        }
        for (place, (contour, edge)) in part.region.contours().zip(&part.edges).enumerate() {
            let each = edge.values.iter().map(|&own| SavedFeature::new(SavedOperation::Edge, &contour.segments, own));
            features.extend(each.map(|own| SavedFeature { contour: Some(place), ..own }));
        }
        let ids = part.edges.iter().map(|edge| edge.id.0).chain(marks.iter().chain(&others).map(|own| own.id.0));
        let counts_up = ids.clone().zip(0..).all(|(id, place)| id == place);
        Self {
            id: Some(*id),
            name: part.name.clone(),
            quantity: *quantity as u64,
            fills: line.fills,
            is_the_sheet: part.is_the_sheet,
            line: line.written(|key| key.is_saved),
            freedom: None,
            reading: serde_json::Map::new(),
            drawn_at: None,
            contours: contours(&part.region),
            marks: marks.iter().map(|mark| saved(mark).path).collect(),
            features,
            fill_areas,
            path_ids: if counts_up { Vec::new() } else { ids.collect() },
        }
    }

    pub fn set_provenance(&mut self, of_ids: &BTreeMap<u64, Provenance>) {
        let Some(own) = self.id.and_then(|id| of_ids.get(&id)) else { return };
        self.reading = serde_json::json!(own.reading).as_object().cloned().unwrap_or_default();
        self.reading.retain(|_, value| !value.is_null());
        self.drawn_at = own.corner.map(Point::pair);
    }

    /// `None` if it cannot be understood.
    pub fn provenance(&self) -> Option<Provenance> {
        let reading = serde_json::from_value(self.reading.clone().into()).ok()?;
        Some(Provenance { reading, corner: self.drawn_at.map(|[x, y]| point(x, y)) })
    }

    pub fn is_sound(&self) -> bool {
        let worked = self.features.iter().filter(|own| own.operation != SavedOperation::Edge).count();
        let has_every_id = self.path_ids.len() == self.contours.len() + self.marks.len() + worked
            && self.path_ids[..self.contours.len()].is_sorted_by(|a, b| a < b);
        (self.quantity > 0 || self.fills)
            && !self.contours.is_empty()
            && are_closed(&self.contours)
            && self.marks.iter().all(is_path)
            && self.features.iter().all(|own| own.is_sound() && own.contour < Some(self.contours.len()))
            && self.features.iter().all(|own| own.fill < Some(self.fill_areas.len()))
            && self.fill_areas.iter().all(SavedFill::is_sound)
            && (self.path_ids.is_empty() || has_every_id)
            && self.order_line().is_some()
            && self.provenance().is_some()
    }

    /// Forgets the layers' own feeds, powers and passes, and says whether there were any.
    pub fn drop_layer_values(&mut self) -> bool {
        let had_any = self.features.iter().any(|own| own.values() != LayerValues::default());
        self.features.retain(|own| own.operation != SavedOperation::Edge);
        self.features.iter_mut().for_each(|own| (own.feed, own.power, own.passes) = (None, None, None));
        had_any
    }

    fn order_line(&self) -> Option<OrderLine> {
        let mut line = OrderLine { quantity: self.quantity, fills: self.fills, ..OrderLine::default() };
        self.line.iter().try_for_each(|(key, value)| line.read_key(key, value).map(drop)).ok().map(|()| line)
    }

    /// It may lie in any turn, since the layout has decided that.
    pub fn item(&self, place: u64) -> Item {
        let line = Arc::new(self.order_line().unwrap_or_default());
        Item { mirror: true, line, ..Item::new(self.id.unwrap_or(place), self.part(), self.quantity, Rotations::Any) }
    }

    fn part(&self) -> Part {
        let id = |place: usize| PathId(self.path_ids.get(place).copied().unwrap_or(place as u32));
        let marks = self.marks.iter().map(|corners| Feature::new(Operation::Mark, open_path(corners)));
        let fills: Vec<Arc<Fill>> = self.fill_areas.iter().map(|own| Arc::new(own.fill())).collect();
        let features = marks.chain(self.features.iter().filter_map(|own| own.feature(&fills)));
        let mut part = Part {
            name: printable(&self.name),
            region: region(&self.contours),
            edges: (0..self.contours.len()).map(|place| Edge { id: id(place), values: Vec::new() }).collect(),
            features: features
                .zip(self.contours.len()..)
                .map(|(own, place)| Feature { id: id(place), ..own })
                .collect(),
            drawn_at: Point::ZERO,
            unit: Unit::Millimetre,
            is_the_sheet: self.is_the_sheet,
        };
        let edges = self.features.iter().filter(|own| own.operation == SavedOperation::Edge);
        let lines = |own: &SavedFeature| open_path(&own.path).into_iter().zip(std::iter::repeat(own.values()));
        part.take_edge_values(
            &ValuedLines::new(edges.clone().filter(|own| own.contour.is_none()).flat_map(lines)),
            JOIN,
        );
        for (place, values) in edges.filter_map(|own| Some((own.contour?, own.values()))) {
            part.edges[place].values.push(values);
        }
        part
    }
}
