//! Holes that are too small to cut well in the job's thickness: reported, or left to a drill.

use crate::geometry::{Contour, Point, Segment, path_length, point};
use crate::job::settings::resolved::Resolved;
use crate::model::{Diagnostic, Feature, Item, Operation, Part, PathId, Remedy, warning};
use crate::text::counted;

/// A hole is round if its outline is at most this many times as long as that of a circle of its area.
const ROUND: f64 = 1.01;
/// A controller needs some motion to count a pierce as a cut.
const PILOT_LENGTH: f64 = 0.1;
/// A hole that is under the limit by less is of that size.
const ROUNDING: f64 = 0.005;

/// If the holes are to be `spotted`, a machine that `cannot_mark` pierces each once at its centre.
pub fn treat_small_holes(items: &mut [Item], settings: &Resolved, spotted: bool, cannot_mark: bool) -> Vec<Diagnostic> {
    let (least, unit) = (settings.machining.process.least_hole, settings.shop_units);
    let is_small = |hole: &Contour| width(hole) < least - ROUNDING;
    let within = settings.material.as_ref().map_or(String::new(), |own| format!(" in {}", own.describe(unit)));
    let mut warnings = Vec::new();
    for Item { part, .. } in items {
        let mut warn = |part: &Part, holes: &[Contour], what: &str, remedy: Option<Remedy>| {
            let Some(first) = holes.first() else { return };
            let places: Vec<Point> = holes.iter().map(|hole| hole.bounds().centre()).collect();
            let (holes, at) = (counted(holes.len(), "hole"), part.as_drawn(first.bounds().centre()));
            let warning = warning!(SmallHole, "{holes} under {}, as at {at}, {what}", unit.exactly(least));
            warnings.push(remedy.into_iter().fold(part.located(warning, &places), Diagnostic::with));
        };
        let (ids, drilled): (Vec<PathId>, Vec<Contour>) =
            part.take_holes(|hole| spotted && is_small(hole) && is_round(hole)).into_iter().unzip();
        let spots =
            ids.into_iter().zip(&drilled).map(|(id, hole)| Feature { id, ..spot(hole.bounds().centre(), cannot_mark) });
        part.features.extend(spots);
        let how = if cannot_mark { "pierced at the centre" } else { "spotted" };
        warn(part, &drilled, &format!("will be {how} and not cut. Drill to size"), None);

        // Plate that is too thick to pierce has its own warning, for all holes.
        let small: Vec<Contour> = part
            .region
            .holes
            .iter()
            .filter(|hole| is_small(hole) && !settings.machining.starts_from_edges())
            .cloned()
            .collect();
        let remedy = small.iter().any(is_round).then_some(Remedy::Set("spot-holes", "true"));
        let advice = if remedy.is_some() { ". --spot-holes leaves round ones to a drill" } else { "" };
        warn(part, &small, &format!("may be too small to cut well{within}{advice}"), remedy);
    }
    warnings
}

fn spot(at: Point, by_piercing: bool) -> Feature {
    let half = point(PILOT_LENGTH / 2.0, 0.0);
    match by_piercing {
        true => Feature::new(Operation::OpenCut, vec![Segment::line(at - half, at + half)]),
        false => Feature::new(Operation::Spot, vec![Segment::line(at, at)]),
    }
}

/// A round hole's diameter, or the short side of the rectangle that has this area and edge.
fn width(hole: &Contour) -> f64 {
    let (area, quarter) = (hole.area().abs(), hole.length() / 4.0);
    if quarter * quarter < area { area / quarter } else { quarter - (quarter * quarter - area).sqrt() }
}

fn is_round(hole: &Contour) -> bool {
    hole.length() < ROUND * (2.0 * std::f64::consts::TAU * hole.area().abs()).sqrt()
}

/// Whether it has anything that may stand for a hole.
pub fn has_spots(part: &Part) -> bool {
    let is_pilot = |own: &Feature| (path_length(&own.path) - PILOT_LENGTH).abs() < ROUNDING;
    part.features.iter().any(|own| own.operation == Operation::Spot || is_pilot(own))
}
