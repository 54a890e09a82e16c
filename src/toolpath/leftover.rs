//! What is left of a sheet once it is cut.

use geo::{BooleanOps, Buffer, MultiLineString, MultiPolygon, Polygon, Simplify};

use super::{Purpose, Toolpath};
use crate::geometry::{Bounds, Contour, Region, Segment, SegmentIndex, line_string, point, ring_of};
use crate::model::{Batch, Machining, Placement, Sheet};
use crate::route::{Side, Step};

/// Material narrower than twice this is not worth keeping.
const KEEPABLE: f64 = 20.0;
/// The tolerance of a leftover's outline.
const ROUGHLY: f64 = 0.5;
/// What is drawn of the sheet between its edge and the hole that stands for the skeleton.
const RIM: f64 = 0.5;
/// The error of the chords that stand for the sheet's edge, and for a cut along it.
const CLOSELY: f64 = 0.05;

/// The pieces that are worth keeping, with no edge that the real ones lack.
///
/// With a crop they are all that lies beyond that cut. With none it is the whole sheet, and what is used is a hole in it.
pub fn leftovers(batch: &Batch, machining: &Machining, sheet: &Sheet, path: &Toolpath) -> Vec<Region> {
    let (material, kerf) = (sheet.material(batch), machining.process.kerf);
    let holes = material.holes.iter().map(|hole| line_string(&hole.reversed().covering(ROUGHLY)));
    let whole = Polygon::new(line_string(&material.outline.flattened(CLOSELY)), holes.collect());
    let pieces = match path.crop {
        Ok(x) => {
            let (side, size) = (batch.fill_side(), batch.stock()[sheet.stock].size);
            let around = side.sees(material.bounds(), size).grown(KEEPABLE);
            let beyond =
                side.undone().sees(Bounds { min: point(x + kerf / 2.0, around.min.y), ..around }, side.size(size));
            whole.intersection(&Polygon::new(line_string(&beyond.corners()), Vec::new()))
        }
        Err(_) if machining.cut_up.is_some() => return Vec::new(),
        Err(_) => {
            let within_rim = Polygon::new(whole.exterior().clone(), Vec::new()).buffer(-RIM);
            let (edge, reach) = (SegmentIndex::new(material.outline.segments.clone()), kerf / 2.0 + 2.0 * CLOSELY);
            let through_rim = lines(path, |step| edge.is_near(&step.segment, RIM + reach)).buffer(reach);
            whole.difference(&used(batch, machining, sheet, path).intersection(&within_rim)).difference(&through_rim)
        }
    };
    let contour = |ring: &geo::LineString| Contour::polygon(&ring_of(ring));
    let region = |piece: Polygon| Region {
        outline: contour(piece.exterior()),
        holes: piece.interiors().iter().map(contour).collect(),
    };
    pieces.into_iter().filter(|piece| !piece.buffer(-KEEPABLE).0.is_empty()).map(region).collect()
}

/// The parts, and every lead and link, with the scrap between them.
fn used(batch: &Batch, machining: &Machining, sheet: &Sheet, path: &Toolpath) -> MultiPolygon {
    let outline =
        |own: &Placement| Polygon::new(line_string(&own.centre_lines(batch).outline.covering(ROUGHLY)), Vec::new());
    let parts = geo::unary_union(&sheet.placements.iter().map(outline).collect::<Vec<_>>());
    let cut = parts.union(&lines(path, |step| step.side == Side::Scrap).buffer(ROUGHLY));
    let spoilt = machining.process.kerf.max(machining.process.crater / 2.0) + 2.0 * ROUGHLY;
    // Growing it further and shrinking it back fills the slivers between the parts.
    let used = cut.buffer(spoilt + KEEPABLE).buffer(-KEEPABLE).simplify(ROUGHLY);
    let filled = |area: Polygon| Polygon::new(area.into_inner().0, Vec::new());
    geo::unary_union(&used.into_iter().map(filled).collect::<Vec<_>>())
}

/// Those steps of the cuts round the parts. A part's own features lie within it.
fn lines(path: &Toolpath, is_wanted: impl Fn(&Step) -> bool) -> MultiLineString {
    let cuts = path.strokes.iter().filter(|stroke| stroke.purpose == Purpose::Contour && stroke.pass == 1);
    let chords = |line: Segment| line_string(&line.flattened(CLOSELY).chain([line.end]).collect::<Vec<_>>());
    cuts.flat_map(|stroke| &stroke.steps).filter(|step| is_wanted(step)).map(|step| chords(step.segment)).collect()
}
