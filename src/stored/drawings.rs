//! A layout, and the material that it leaves, as DXF.

use dxf::entities::{Entity, EntityType, LwPolyline, ModelPoint};
use dxf::enums::{AcadVersion, Units};
use geo::{Area, BooleanOps, Buffer, MultiPolygon, Polygon, Simplify};

use crate::drawing::{LEFTOVER_LAYER, Operation, SHEET_LAYER};
use crate::geometry::{Contour, Point, Region, Segment, line_string, ring_of};
use crate::job::{Batch, Process};
use crate::nest::Sheet;

/// Material narrower than twice this is not worth keeping.
const KEEPABLE: f64 = 20.0;
/// The tolerance of a leftover's outline.
const ROUGHLY: f64 = 0.5;

/// The parts at their true size. The sheet's edge is on a layer that is not cut.
pub fn layout_dxf(batch: &Batch, sheet: &Sheet) -> Vec<u8> {
    let mut drawing = Export::new();
    drawing.region(SHEET_LAYER, &sheet.material(batch));
    for placement in &sheet.placements {
        drawing.region("CUT", &placement.true_shape(batch));
        for feature in batch.items()[placement.item].part.features.iter().map(|own| own.mapped(&placement.transform()))
        {
            let layer = match feature.operation {
                Operation::Mark => "MARK",
                Operation::OpenCut => "CUT",
                Operation::Spot => {
                    drawing.point("MARK", feature.path[0].start);
                    continue;
                }
                Operation::Edge => continue,
            };
            drawing.path(layer, &feature.path, false);
        }
    }
    drawing.finish()
}

/// The largest piece of the sheet that stays whole, clear of cuts and leads. `None` if nothing is worth keeping.
pub fn leftover_dxf(batch: &Batch, process: &Process, sheet: &Sheet) -> Option<Vec<u8>> {
    let ring = |contour: &Contour| line_string(&contour.covering(ROUGHLY));
    let material = sheet.material(batch);
    let whole = Polygon::new(
        line_string(&material.outline.flattened(0.05)),
        material.holes.iter().map(|hole| ring(&hole.reversed())).collect(),
    );
    let parts: Vec<Polygon> = sheet
        .placements
        .iter()
        .map(|placement| Polygon::new(ring(&placement.centre_lines(batch).outline), Vec::new()))
        .collect();
    let spoilt = process.kerf + process.lead_in.max(process.lead_out) + 2.0 * ROUGHLY;
    // Growing the parts further and shrinking them back fills the slivers between them.
    let used = geo::unary_union(&parts).buffer(spoilt + KEEPABLE).buffer(-KEEPABLE).simplify(ROUGHLY);
    let free: MultiPolygon = whole.difference(&used);
    let core = free.buffer(-KEEPABLE).into_iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))?;
    let piece = free
        .intersection(&core.buffer(1.5 * KEEPABLE))
        .into_iter()
        .max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))?;
    let contour = |ring: &geo::LineString| Contour::polygon(&ring_of(ring));
    let mut drawing = Export::new();
    drawing.region(
        LEFTOVER_LAYER,
        &Region { outline: contour(piece.exterior()), holes: piece.interiors().iter().map(contour).collect() },
    );
    Some(drawing.finish())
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
