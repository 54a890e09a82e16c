//! Strip-packing instances in the JSON format of jagua-rs.

use std::path::Path;

use serde::Deserialize;

use crate::drawing::topology::crossing::untangled;
use crate::geometry::tolerance::{SPECK, SPECK_AREA};
use crate::geometry::{Bounds, Contour, Region, point, tolerance};
use crate::input;
use crate::model::{Code, Part, Result, Unit};

pub struct Instance {
    pub strip: f64,
    pub items: Vec<Item>,
}

pub struct Item {
    pub id: u64,
    pub part: Part,
    pub quantity: u64,
    /// `None` if it may turn freely.
    pub rotations: Option<Vec<f64>>,
}

#[derive(Deserialize)]
struct InstanceFile {
    strip_height: f64,
    items: Vec<ItemFile>,
}

#[derive(Deserialize)]
struct ItemFile {
    id: Option<u64>,
    demand: u64,
    allowed_orientations: Option<Vec<f64>>,
    shape: ShapeFile,
}

#[derive(Deserialize)]
#[serde(tag = "type", content = "data", rename_all = "snake_case")]
enum ShapeFile {
    SimplePolygon(Vec<[f64; 2]>),
    Polygon {
        outer: Vec<[f64; 2]>,
        #[serde(default)]
        inner: Vec<Vec<[f64; 2]>>,
    },
    Rectangle {
        x_min: f64,
        y_min: f64,
        width: f64,
        height: f64,
    },
}

pub fn read_instance(path: &Path) -> Result<Instance> {
    let file: InstanceFile = serde_json::from_str(&input::read_text(path, input::LARGE_FILE_MB)?).map_err(|error| {
        Code::BadInstance
            .error_in(path, format!("is no strip-packing instance: {error}. It needs `strip_height` and `items`"))
    })?;
    let items = file.items.into_iter().zip(0..).map(|(item, place)| {
        let id = item.id.unwrap_or(place);
        let region = region(item.shape)
            .map_err(|what| Code::BadInstance.error_in(path, format!("item {id} {what}. Correct its shape")))?;
        let part = Part::new(format!("item {id}"), &region, &[], Unit::Millimetre);
        let rotations = item.allowed_orientations.map(|turns| if turns.is_empty() { vec![0.0] } else { turns });
        Ok(Item { id, part, quantity: item.demand, rotations })
    });
    Ok(Instance { strip: file.strip_height, items: items.collect::<Result<_>>()? })
}

fn region(shape: ShapeFile) -> std::result::Result<Region, String> {
    let (outer, inner) = match shape {
        ShapeFile::SimplePolygon(outer) => (outer, Vec::new()),
        ShapeFile::Polygon { outer, inner } => (outer, inner),
        ShapeFile::Rectangle { x_min: x, y_min: y, width, height } => (
            Bounds { min: point(x, y), max: point(x + width, y + height) }.corners().map(|p| p.pair()).to_vec(),
            Vec::new(),
        ),
    };
    let outline = contour(&outer)?.wound(true);
    let holes = inner
        .iter()
        .map(|ring| Ok(contour(ring)?.wound(false)))
        .collect::<std::result::Result<Vec<Contour>, String>>()?;
    if let Some(stray) = holes.iter().flat_map(|hole| &hole.segments).find(|edge| !outline.contains(edge.middle())) {
        return Err(format!("has a hole outside its outline at {}", stray.start));
    }
    Ok(Region { outline, holes })
}

fn contour(ring: &[[f64; 2]]) -> std::result::Result<Contour, String> {
    if ring.iter().flatten().any(|value| value.abs() > tolerance::LARGEST) {
        return Err("has a coordinate over a million".into());
    }
    let mut corners: Vec<_> = ring.iter().map(|&[x, y]| point(x, y)).collect();
    corners.dedup_by(|a, b| a.distance(*b) < SPECK);
    let drawn = Contour::polygon(&corners).merged(tolerance::NOISE);
    if drawn.segments.len() < 3 {
        return Err("has no area".into());
    }
    let (contour, _) = untangled(drawn, tolerance::WELD).map_err(|at| format!("crosses itself at {at}"))?;
    if contour.area().abs() > SPECK_AREA { Ok(contour) } else { Err("has no area".into()) }
}
