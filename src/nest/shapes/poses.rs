//! The turns worth trying for a part, and why a part fits no stock.

use super::convex::hull;
use crate::geometry::tolerance::TOUCH;
use crate::geometry::{Contour, Point, Region, SegmentIndex, Transform, ring_edges};
use crate::model::{Batch, Bed, Code, Item, Result, Rotations, Stock};

/// The error of a hull, as a share of its diagonal.
const HULL_SHARE: f64 = 1e-4;

/// The turns that all freely turning parts share.
const FREE_TURNS: usize = 200;
/// Among many parts, more turns only thin the search out, and the stage of free rotation finds the angles between.
const TURNS_OF_ALL_PARTS: usize = 400;
const FEWEST_TURNS: usize = 8;

/// A turn in degrees, after mirroring or not.
pub type Turn = (f64, bool);

/// The turns in which the item fits some stock, best first. Turns that give the same `contours` count once.
pub fn turns(batch: &Batch, item: &Item, contours: &[Contour]) -> Result<Vec<Turn>> {
    let for_its_parts = (TURNS_OF_ALL_PARTS / batch.part_count().max(1)).max(FEWEST_TURNS);
    let (most, bed) = ((FREE_TURNS / batch.items().len()).min(for_its_parts).clamp(4, 32), batch.bed());
    let bounds = |(degrees, mirrored): Turn| contours[0].mapped(&Transform::turn(degrees, mirrored)).bounds();
    let fits = |turn: &Turn| batch.stock().iter().any(|stock| fits(bounds(*turn).size(), stock, bed));
    let mut angles = match &item.rotations {
        Rotations::Listed(angles) => angles.iter().map(|angle| angle.rem_euclid(360.0)).collect(),
        Rotations::Any => free_angles(&contours[0], most),
        Rotations::Within(ranges) => {
            let is_allowed = |angle: &f64| item.rotations.allows(*angle);
            let mut angles: Vec<f64> = ranges.iter().map(|range| range.middle.rem_euclid(360.0)).collect();
            angles.extend(free_angles(&contours[0], most).into_iter().filter(is_allowed));
            angles
        }
    };
    let every_half_degree = || (0..720).map(|step| f64::from(step) / 2.0);
    if !matches!(item.rotations, Rotations::Listed(_)) && !angles.iter().any(|&angle| fits(&(angle, false))) {
        angles = every_half_degree().filter(|&angle| item.rotations.allows(angle) && fits(&(angle, false))).collect();
        angles = angles.iter().copied().step_by(angles.len().div_ceil(8).max(1)).collect();
    }
    let sides: &[bool] = if item.mirror { &[false, true] } else { &[false] };
    let edges = SegmentIndex::new(contours.iter().flat_map(|contour| &contour.segments).copied().collect());
    let mut distinct: Vec<Turn> = Vec::new();
    for turn in sides.iter().flat_map(|&mirrored| angles.iter().map(move |&angle| (angle, mirrored))).filter(fits) {
        if !distinct.iter().any(|&known| same_shape(&contours[0], &edges, known, turn)) {
            distinct.push(turn);
        }
    }
    if distinct.is_empty() {
        let size = item.part.size();
        let fits_scaled =
            |scale: f64| scale < 1.0 && batch.stock().iter().any(|stock| self::fits(size * scale, stock, bed));
        let advice = match every_half_degree().find(|&angle| fits(&(angle, false))) {
            Some(angle) => format!(". It would fit turned by {angle} degrees: allow that with --rotations"),
            None => item.part.unit.advice(fits_scaled) + ". Use larger stock or a smaller --margin",
        };
        let unit = bed.shop_units;
        let stock = batch.stock().iter().map(|stock| stock.name(unit)).collect::<Vec<_>>().join(" or the ");
        let limits = batch.stock().first().map(|stock| bed.limits(stock)).unwrap_or_default();
        let (name, size) = (&item.part.name, unit.sides(size));
        let why = format!(
            "{name} is {size} {} and does not fit the {stock}, with the kerf and {limits}{advice}",
            unit.name()
        );
        return Err(Code::DoesNotFit.error(why).changing(["sheet", "rotations"]));
    }
    Ok(distinct)
}

/// Finds before any search a part that fits no stock.
pub fn require_each_fits(batch: &Batch) -> Result<()> {
    let fits = |(item, centre): (&Item, &Region)| turns(batch, item, std::slice::from_ref(&centre.outline)).map(drop);
    batch.items_with_centres().try_for_each(fits)
}

fn fits(size: Point, stock: &Stock, bed: &Bed) -> bool {
    let room = bed.usable(stock).size();
    size.x <= room.x + TOUCH && size.y <= room.y + TOUCH
}

/// Quarter turns of the angles that lay the hull's longest edges flat, then of evenly spread ones.
fn free_angles(outline: &Contour, most: usize) -> Vec<f64> {
    let size = outline.bounds().size().length();
    let mut edges: Vec<Point> = ring_edges(&hull(&outline.flattened(HULL_SHARE * size)))
        .map(|(a, b)| b - a)
        .filter(|edge| edge.length() > 0.15 * size)
        .collect();
    edges.sort_by(|a, b| b.length().total_cmp(&a.length()));
    let mut wanted: Vec<f64> =
        edges.iter().take(4).map(|edge| (-edge.angle().to_degrees() * 1e9).round() / 1e9).collect();
    wanted.insert(wanted.len().min(1), 0.0);
    let mut bases: Vec<f64> = Vec::new();
    for angle in
        wanted.into_iter().chain([45.0, 22.5, 67.5, 11.25, 78.75, 33.75, 56.25]).map(|angle| angle.rem_euclid(90.0))
    {
        if bases.iter().all(|known| (0.5..89.5).contains(&(known - angle).abs())) {
            bases.push(angle);
        }
    }
    bases
        .iter()
        .take((most / 4).max(1))
        .flat_map(|base| [0.0, 90.0, 180.0, 270.0].map(|quarter| base + quarter))
        .collect()
}

fn same_shape(outline: &Contour, edges: &SegmentIndex, a: Turn, b: Turn) -> bool {
    let (a, b) = (Transform::turn(a.0, a.1), Transform::turn(b.0, b.1));
    let (box_a, box_b) = (outline.mapped(&a).bounds(), outline.mapped(&b).bounds());
    let lies_on_b = |p: Point| edges.within(b.unturn(a.apply(p) - box_a.min + box_b.min), TOUCH).next().is_some();
    let mut probes = edges.segments.iter().flat_map(|segment| [segment.start, segment.middle()]);
    box_a.size().distance(box_b.size()) < TOUCH && probes.all(lies_on_b)
}
