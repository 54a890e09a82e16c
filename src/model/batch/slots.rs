//! Slots that are narrower than the kerf, each made one cut down its middle.

use crate::geometry::tolerance::CURVE_FIT;
use crate::geometry::{Contour, Point, Region, Segment, SegmentIndex, fit_points, path_length, path_slice};

/// The cosine of the most by which a slot's walls may diverge: in a hole that is nowhere wider, and elsewhere.
/// A cut down the middle of a sharp corner would only gouge it.
const TAPER_OF_HOLE: f64 = 0.87;
const TAPER: f64 = 0.996;
/// A wall is out of the tool's reach if its centre line is further off than this many kerfs.
const OUT_OF_REACH: f64 = 0.75;
const MOST_SAMPLES: f64 = 400.0;
/// Samples keep this share of a wall's length from its ends.
const INSET: f64 = 1e-4;

/// Each with the place of its contour among the part's.
pub fn slot_lines(part: &Region, centre: &Region, kerf: f64) -> Vec<(usize, Vec<Segment>)> {
    let reached = SegmentIndex::new(centre.segments().copied().collect());
    let is_missed = |wall: &Segment| reached.within(wall.middle(), OUT_OF_REACH * kerf).next().is_none();
    let mut lines = Vec::new();
    for (place, contour) in part.contours().enumerate().filter(|(_, contour)| contour.segments.iter().any(is_missed)) {
        let walls = SegmentIndex::new(contour.segments.clone());
        let taper = if contour.segments.iter().all(is_missed) { TAPER_OF_HOLE } else { TAPER };
        for run in middles(contour, &walls, is_missed, kerf, taper) {
            let line = short_of_the_ends(&fit_points(&run, CURVE_FIT), &walls, kerf);
            lines.extend((path_length(&line) >= kerf).then_some((place, line)));
        }
    }
    lines
}

/// Runs of points halfway between two walls. Each stretch is taken from the earlier of its two.
fn middles(
    contour: &Contour,
    walls: &SegmentIndex,
    is_missed: impl Fn(&Segment) -> bool,
    kerf: f64,
    taper: f64,
) -> Vec<Vec<Point>> {
    let mut runs: Vec<Vec<Point>> = Vec::new();
    for (i, wall) in contour.segments.iter().enumerate().filter(|(_, wall)| is_missed(wall)) {
        let count = (2.0 * wall.length() / kerf).ceil().clamp(1.0, MOST_SAMPLES);
        let step = (wall.length() / count).max(kerf / 2.0);
        for t in (0..=count as usize).map(|k| (k as f64 / count).clamp(INSET, 1.0 - INSET)) {
            let (at, heading) = (wall.at(t), wall.heading(t));
            let Some((other, across)) =
                walls.first_met(Segment::line(at, at - heading.left() * kerf), |other| other != i)
            else {
                continue;
            };
            let facing = &walls.segments[other];
            if other < i || facing.heading(facing.nearest(across)).dot(heading) > -taper {
                continue;
            }
            let middle = at.lerp(across, 0.5);
            match runs.last_mut().filter(|run| run[run.len() - 1].distance(middle) < 2.5 * step) {
                Some(run) => run.extend((run[run.len() - 1].distance(middle) > CURVE_FIT).then_some(middle)),
                None => runs.push(vec![middle]),
            }
        }
    }
    runs
}

/// Half a kerf short of a closed end, so that the slot keeps its length.
fn short_of_the_ends(line: &[Segment], walls: &SegmentIndex, kerf: f64) -> Vec<Segment> {
    let (Some(first), Some(last)) = (line.first(), line.last()) else { return Vec::new() };
    let overshoot = |end: Point, onward: Point| {
        let ahead = walls.first_met(Segment::line(end, end + onward * (kerf / 2.0)), |_| true);
        ahead.map_or(0.0, |(_, at)| kerf / 2.0 - at.distance(end))
    };
    path_slice(
        line,
        overshoot(first.start, -first.heading(0.0)),
        path_length(line) - overshoot(last.end, last.heading(1.0)),
    )
}
