//! A layout, and the material that it leaves, as DXF.

use dxf::entities::{Entity, EntityType, LwPolyline, ModelPoint};
use dxf::enums::{AcadVersion, Units};
use geo::{BooleanOps, Buffer, Polygon, Simplify};

use crate::drawing::{LEFTOVER_LAYER, SHEET_LAYER};
use crate::geometry::{Bounds, Contour, Point, Region, Segment, line_string, point, ring_of};
use crate::model::{Batch, Machining, Operation, Placement, Sheet};

/// Material narrower than twice this is not worth keeping.
const KEEPABLE: f64 = 20.0;
/// The tolerance of a leftover's outline.
const ROUGHLY: f64 = 0.5;
/// What is drawn of the sheet between its edge and the hole that stands for the skeleton.
const RIM: f64 = 0.5;

/// The parts at their true size. The sheet's edge is on a layer that is not cut.
pub fn layout_dxf(batch: &Batch, sheet: &Sheet) -> Vec<u8> {
    let mut drawing = Export::new();
    drawing.region(SHEET_LAYER, &sheet.material(batch));
    for placement in &sheet.placements {
        drawing.region("CUT", &placement.true_shape(batch));
        for feature in batch.items()[placement.item].part.features.iter().map(|own| own.mapped(&placement.transform()))
        {
            let layer = if feature.operation.is_mark() { "MARK" } else { "CUT" };
            match feature.operation {
                Operation::Spot => drawing.point(layer, feature.path[0].start),
                _ => drawing.path(layer, &feature.path, false),
            }
        }
    }
    drawing.finish()
}

/// What is left of the sheet, with no edge that the real piece lacks. `None` if nothing is worth keeping.
///
/// With a `crop` it is all that lies beyond that cut. With none it is the whole sheet, and what is used is a hole in it.
pub fn leftover_dxf(batch: &Batch, machining: &Machining, sheet: &Sheet, crop: Option<f64>) -> Option<Vec<u8>> {
    let ring = |contour: &Contour| line_string(&contour.covering(ROUGHLY));
    let (material, process) = (sheet.material(batch), &machining.process);
    let whole = Polygon::new(
        line_string(&material.outline.flattened(0.05)),
        material.holes.iter().map(|hole| ring(&hole.reversed())).collect(),
    );
    let pieces = match crop {
        Some(x) => {
            let around = material.bounds().grown(KEEPABLE);
            let beyond = Bounds { min: point(x + process.kerf / 2.0, around.min.y), ..around };
            whole.intersection(&Polygon::new(line_string(&beyond.corners()), Vec::new()))
        }
        None if machining.cut_up.is_some() => return None,
        None => {
            let outline = |own: &Placement| Polygon::new(ring(&own.centre_lines(batch).outline), Vec::new());
            let parts: Vec<Polygon> = sheet.placements.iter().map(outline).collect();
            let spoilt = process.kerf + process.lead_in.max(process.lead_out) + 2.0 * ROUGHLY;
            // Growing the parts further and shrinking them back fills the slivers between them.
            let used = geo::unary_union(&parts).buffer(spoilt + KEEPABLE).buffer(-KEEPABLE).simplify(ROUGHLY);
            let filled = |area: Polygon| Polygon::new(area.into_inner().0, Vec::new());
            let used = geo::unary_union(&used.into_iter().map(filled).collect::<Vec<_>>());
            whole.difference(&used.intersection(&Polygon::new(whole.exterior().clone(), Vec::new()).buffer(-RIM)))
        }
    };
    let contour = |ring: &geo::LineString| Contour::polygon(&ring_of(ring));
    let kept: Vec<Polygon> = pieces.into_iter().filter(|piece| !piece.buffer(-KEEPABLE).0.is_empty()).collect();
    let mut drawing = Export::new();
    for piece in &kept {
        let holes = piece.interiors().iter().map(contour).collect();
        drawing.region(LEFTOVER_LAYER, &Region { outline: contour(piece.exterior()), holes });
    }
    (!kept.is_empty()).then(|| drawing.finish())
}

pub struct Export(dxf::Drawing);

impl Export {
    pub fn new() -> Self {
        let mut drawing = dxf::Drawing::new();
        let header = &mut drawing.header;
        (header.version, header.default_drawing_units) = (AcadVersion::R2000, Units::Millimeters);
        // No dates or random identifiers, so that a run repeats byte for byte.
        (header.creation_date, header.update_date) = Default::default();
        (header.creation_date_universal, header.update_date_universal) = Default::default();
        (header.fingerprint_guid, header.version_guid) = Default::default();
        Self(drawing)
    }

    fn region(&mut self, layer: &str, region: &Region) {
        region.contours().for_each(|contour| self.path(layer, &contour.segments, true));
    }

    /// `colour` is AutoCAD's number for it.
    pub fn layer(&mut self, name: &str, colour: u8) {
        self.0.add_layer(dxf::tables::Layer {
            name: name.into(),
            color: dxf::Color::from_index(colour),
            ..Default::default()
        });
    }

    pub fn path(&mut self, layer: &str, path: &[Segment], closed: bool) {
        let end = path.last().filter(|_| !closed).map(|last| (last.end, 0.0));
        let corners = path.iter().map(|segment| (segment.start, segment.bulge)).chain(end);
        let vertices =
            corners.map(|(p, bulge)| dxf::LwPolylineVertex { x: p.x, y: p.y, bulge, ..Default::default() }).collect();
        let mut polyline = LwPolyline { vertices, ..Default::default() };
        polyline.set_is_closed(closed);
        let mut entity = Entity::new(EntityType::LwPolyline(polyline));
        entity.common.layer = layer.into();
        self.0.add_entity(entity);
    }

    pub fn point(&mut self, layer: &str, at: Point) {
        let mut entity = Entity::new(EntityType::ModelPoint(ModelPoint::new(dxf::Point::new(at.x, at.y, 0.0))));
        entity.common.layer = layer.into();
        self.0.add_entity(entity);
    }

    pub fn finish(self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.0.save(&mut bytes).expect("writing to memory cannot fail");
        bytes
    }
}
