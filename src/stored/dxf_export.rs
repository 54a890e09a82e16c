//! A DXF that other programs open without repairs, in millimetres.

use dxf::entities::{Entity, EntityType, LwPolyline, ModelPoint};
use dxf::enums::{AcadVersion, DrawingUnits, Units};

use crate::geometry::{Bounds, Point, Region, Segment, path_bounds};

/// The `dxf` crate writes this in the head of each table, with no handle before it.
const TABLE_HEAD: &str = "100\r\nAcDbSymbolTable\r\n";
const NEXT_HANDLE: &str = "  9\r\n$HANDSEED\r\n";
/// The handles that are kept for those.
const MOST_TABLES: u64 = 16;

pub struct Export {
    drawing: dxf::Drawing,
    extents: Bounds,
    project: Option<String>,
}

impl Export {
    pub fn new() -> Self {
        let mut drawing = dxf::Drawing::new();
        let header = &mut drawing.header;
        (header.version, header.default_drawing_units) = (AcadVersion::R2000, Units::Millimeters);
        // No dates or random identifiers, so that a run repeats byte for byte.
        (header.creation_date, header.update_date) = Default::default();
        (header.creation_date_universal, header.update_date_universal) = Default::default();
        (header.fingerprint_guid, header.version_guid) = Default::default();
        header.drawing_units = DrawingUnits::Metric;
        Self { drawing, extents: Bounds::all([]), project: None }
    }

    /// The name is one line of ASCII.
    pub fn name_project(&mut self, name: String) {
        self.project = Some(name);
    }

    pub fn region(&mut self, layer: &str, region: &Region) {
        region.contours().for_each(|contour| self.path(layer, &contour.segments, true));
    }

    /// `colour` is AutoCAD's number for it.
    pub fn layer(&mut self, name: &str, colour: u8) {
        self.drawing.add_layer(dxf::tables::Layer {
            name: name.into(),
            color: dxf::Color::from_index(colour),
            ..Default::default()
        });
    }

    pub fn path(&mut self, layer: &str, path: &[Segment], closed: bool) {
        self.extents = Bounds::all([self.extents, path_bounds(path)]);
        let end = path.last().filter(|_| !closed).map(|last| (last.end, 0.0));
        let corners = path.iter().map(|segment| (segment.start, segment.bulge)).chain(end);
        let vertices =
            corners.map(|(p, bulge)| dxf::LwPolylineVertex { x: p.x, y: p.y, bulge, ..Default::default() }).collect();
        let mut polyline = LwPolyline { vertices, ..Default::default() };
        polyline.set_is_closed(closed);
        let mut entity = Entity::new(EntityType::LwPolyline(polyline));
        entity.common.layer = layer.into();
        self.drawing.add_entity(entity);
    }

    pub fn point(&mut self, layer: &str, at: Point) {
        let mut entity = Entity::new(EntityType::ModelPoint(ModelPoint::new(dxf::Point::new(at.x, at.y, 0.0))));
        entity.common.layer = layer.into();
        self.drawing.add_entity(entity);
    }

    pub fn finish(mut self) -> Vec<u8> {
        let header = &mut self.drawing.header;
        if !self.extents.is_empty() {
            let [min, max] =
                [self.extents.min, self.extents.max].map(|corner| dxf::Point::new(corner.x, corner.y, 0.0));
            (header.minimum_drawing_extents, header.maximum_drawing_extents) = (min.clone(), max.clone());
            (header.minimum_drawing_limits, header.maximum_drawing_limits) = (min, max);
        }
        let first_free = header.next_available_handle.0;
        header.next_available_handle.0 += MOST_TABLES;
        let mut bytes = Vec::new();
        self.drawing.save(&mut bytes).expect("writing to memory cannot fail");
        let mut text = String::from_utf8_lossy(&bytes).into_owned();
        // The crate leaves it out of this version, which has it.
        if let Some(name) = self.project {
            text = text.replacen(NEXT_HANDLE, &format!("  9\r\n$PROJECTNAME\r\n  1\r\n{name}\r\n{NEXT_HANDLE}"), 1);
        }
        let mut pieces = text.split(TABLE_HEAD);
        let mut whole = pieces.next().unwrap_or_default().to_owned();
        for (table, handle) in pieces.zip(first_free..) {
            whole.extend([&format!("  5\r\n{handle:X}\r\n330\r\n0\r\n"), TABLE_HEAD, table]);
        }
        whole.into_bytes()
    }
}
