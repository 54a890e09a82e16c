//! Curves that were saved as many short chords, made arcs again. A controller cannot keep up its speed through them.

use std::f64::consts::PI;

use crate::geometry::{Contour, Region, Segment};

/// Fewer chords than this are left as they are.
const FEWEST: usize = 4;
/// The chords of one curve differ in length by less than this factor from each to the next.
const LIKE_LENGTHS: f64 = 4.0;
/// A curve turns by less than this many radians from chord to chord. More is a corner, however small the part.
const SHARPEST_TURN: f64 = 0.35;
/// They find an arc's sweep to about a billionth of a radian.
const HALVINGS: usize = 32;

/// No point of a contour moves by more than the `tolerance`, so a true polygon keeps its corners. The area stays.
pub fn as_arcs(region: &Region, tolerance: f64) -> Region {
    let smoothed = |contour: &Contour| smoothed(contour, tolerance);
    Region { outline: smoothed(&region.outline), holes: region.holes.iter().map(smoothed).collect() }
}

fn smoothed(contour: &Contour, tolerance: f64) -> Contour {
    let mut segments = Vec::new();
    for mut run in contour.segments.chunk_by(are_of_one_curve) {
        while let Some(&first) = run.first() {
            let (count, segment) = longest_arc(run, tolerance).unwrap_or((1, first));
            segments.push(segment);
            run = &run[count..];
        }
    }
    Contour { segments }
}

fn are_of_one_curve(a: &Segment, b: &Segment) -> bool {
    let (first, second) = (a.chord().length(), b.chord().length());
    let are_alike = first.max(second) < LIKE_LENGTHS * first.min(second);
    !a.is_arc() && !b.is_arc() && are_alike && a.chord().angle_to(b.chord()).abs() < SHARPEST_TURN
}

/// An arc for as many of the first chords as will fit one, found by doubling their number and then by halving.
fn longest_arc(chords: &[Segment], tolerance: f64) -> Option<(usize, Segment)> {
    let fitted = |count: usize| Some((count, arc_along(chords.get(..count)?, tolerance)?));
    let (mut best, mut step) = (fitted(FEWEST)?, FEWEST);
    while let Some(longer) = fitted(best.0 + step) {
        (best, step) = (longer, 2 * step);
    }
    while step > 1 {
        step /= 2;
        best = fitted(best.0 + step).unwrap_or(best);
    }
    // What does not bend by more than the tolerance may be a straight edge, which can be shared.
    (best.1.sagitta() > tolerance).then_some(best)
}

/// The arc between the two ends that encloses the chords' area, if it is of at most half a turn and keeps near them.
fn arc_along(chords: &[Segment], tolerance: f64) -> Option<Segment> {
    let (start, end) = (chords[0].start, chords[chords.len() - 1].end);
    let area: f64 = chords.iter().map(|chord| (chord.start - start).cross(chord.end - start) / 2.0).sum();
    let arc = Segment::bulged(start, end, bulge_for(area / start.distance(end).powi(2))?);
    let is_near = |chord: &Segment| {
        // A chord is furthest inside a circle where it is square to the radius.
        let deepest = if arc.is_arc() { arc.centre().foot_on(chord.start, chord.end) } else { chord.end };
        arc.distance(chord.start).max(arc.distance(deepest)) <= tolerance
    };
    chords.iter().all(is_near).then_some(arc)
}

/// The bulge of an arc that encloses this area with a chord of length one, unless it is over half a turn.
fn bulge_for(area: f64) -> Option<f64> {
    let enclosed = |sweep: f64| (sweep - sweep.sin()) / (8.0 * (sweep / 2.0).sin().powi(2));
    let (mut low, mut high) = (0.0, PI);
    for _ in 0..HALVINGS {
        let sweep = (low + high) / 2.0;
        *if enclosed(sweep) < area.abs() { &mut low } else { &mut high } = sweep;
    }
    (area.abs() <= enclosed(PI)).then(|| (low / 4.0).tan().copysign(area))
}
