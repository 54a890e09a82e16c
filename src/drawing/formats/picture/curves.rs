//! Paths of Bézier curves made lines and arcs. A curve that stands for an arc of a circle becomes that very arc.

use std::f64::consts::{FRAC_PI_2, TAU};

use crate::drawing::sketch::{TOO_INTRICATE, TOO_LARGE, is_closed};
use crate::geometry::tolerance::{LARGEST, WELD};
use crate::geometry::{Fitter, Point, Segment, polyline};

/// The share of its radius by which the usual curve for a quarter circle strays from it, with room for the rounded
/// constants that some programs use. It falls with the sixth power of the sweep.
const QUARTER_ERROR: f64 = 5e-4;
/// No program draws a wider arc with one curve, in radians.
const WIDEST_SWEEP: f64 = 2.2;
/// The places on a curve that are held against an arc.
const PROBES: [f64; 8] = [0.05, 0.12, 0.2, 0.35, 0.65, 0.8, 0.88, 0.95];
/// The numbers of a picture hold seven digits.
const DIGITS: f64 = 2e-7;

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    Move(Point),
    Line(Point),
    /// Two handles and the end.
    Cubic([Point; 3]),
    /// One handle and the end.
    Quadratic([Point; 2]),
    Close,
}

impl Step {
    pub fn moved(self, by: Point) -> Self {
        match self {
            Self::Move(to) => Self::Move(to + by),
            Self::Line(to) => Self::Line(to + by),
            Self::Cubic(handles) => Self::Cubic(handles.map(|own| own + by)),
            Self::Quadratic(handles) => Self::Quadratic(handles.map(|own| own + by)),
            Self::Close => Self::Close,
        }
    }
}

/// One chain of segments for each stroke of the pen. A fault is worded as the end of a sentence about the shape.
pub fn runs(steps: &[Step], fitter: &mut Fitter) -> Result<Vec<Vec<Segment>>, String> {
    let (mut runs, mut run, mut first, mut here) = (Vec::new(), Vec::new(), Point::ZERO, Point::ZERO);
    for step in steps.iter().chain([&Step::Move(Point::ZERO)]) {
        let handles = match *step {
            Step::Move(to) => {
                runs.extend((!run.is_empty()).then(|| as_circle(std::mem::take(&mut run))));
                (first, here) = (to, to);
                continue;
            }
            Step::Line(end) => vec![here, end],
            Step::Close => vec![here, first],
            Step::Quadratic([handle, end]) => {
                vec![here, here.lerp(handle, 2.0 / 3.0), end.lerp(handle, 2.0 / 3.0), end]
            }
            Step::Cubic([a, b, end]) => vec![here, a, b, end],
        };
        if !handles.iter().all(|handle| handle.length().is_finite()) {
            return Err(TOO_LARGE.into());
        }
        here = handles[handles.len() - 1];
        match handles[..] {
            [a, b, c, d] => run.extend(cubic([a, b, c, d], fitter)?),
            _ => run.extend(polyline(&handles).into_iter().filter(|line| line.start != line.end)),
        }
    }
    Ok(runs)
}

/// With a line back to its start, as a fill closes it.
pub fn closed(run: &[Segment]) -> Vec<Segment> {
    let back = Segment::line(run[run.len() - 1].end, run[0].start);
    run.iter().copied().chain((back.start != back.end).then_some(back)).collect()
}

fn cubic([a, b, c, d]: [Point; 4], fitter: &mut Fitter) -> Result<Vec<Segment>, String> {
    if a.distance(b) + b.distance(c) + c.distance(d) > LARGEST {
        return Err(TOO_LARGE.into());
    }
    let at = |t: f64| {
        let middle = b.lerp(c, t);
        a.lerp(b, t).lerp(middle, t).lerp(middle.lerp(c.lerp(d, t), t), t)
    };
    match as_arc(&at, fitter.tolerance()) {
        Some(arc) => Ok(vec![arc]),
        None => Ok(fitter.fit(&at, &[0.0, 0.5, 1.0]).ok_or(TOO_INTRICATE)?),
    }
}

/// The arc through the curve's ends and its middle, if the curve is as near to it as such a curve can be.
fn as_arc(at: &impl Fn(f64) -> Point, tolerance: f64) -> Option<Segment> {
    let (start, middle, end) = (at(0.0), at(0.5), at(1.0));
    let arc = Segment::bulged(start, end, ((middle - start).angle_to(end - middle) / 2.0).tan());
    if !arc.is_arc() || arc.sweep().abs() > WIDEST_SWEEP || arc.sagitta() < tolerance {
        return None;
    }
    let own_error = QUARTER_ERROR * arc.radius() * (arc.sweep() / FRAC_PI_2).powi(6);
    let is_symmetric = (middle.distance(start) - middle.distance(end)).abs() <= tolerance;
    let allowed = if is_symmetric { own_error.max(tolerance / 2.0) } else { tolerance / 2.0 };
    PROBES.into_iter().all(|t| arc.distance(at(t)) <= allowed).then_some(arc)
}

/// Arcs that go once round one centre get exactly one radius. Any other run stays as it is.
fn as_circle(run: Vec<Segment>) -> Vec<Segment> {
    let arcs: Vec<&Segment> = run.iter().filter(|segment| segment.chord().length() > WELD).collect();
    if !is_closed(&run) || arcs.len() < 2 || !arcs.iter().all(|segment| segment.is_arc()) {
        return run;
    }
    let sweep: f64 = arcs.iter().map(|arc| arc.sweep()).sum();
    let centre = arcs.iter().fold(Point::ZERO, |sum, arc| sum + arc.centre() * (arc.sweep() / sweep));
    let radius = centre.distance(run[0].start);
    let allowed = WELD + DIGITS * (centre.length() + radius);
    let is_on_it = |at: Point| (at.distance(centre) - radius).abs() <= allowed;
    let is_one_turn = (sweep.abs() / TAU).round() == 1.0;
    if is_one_turn && arcs.iter().all(|arc| is_on_it(arc.start) && is_on_it(arc.middle())) {
        let opposite = centre + (centre - run[0].start);
        let half = |start: Point, end: Point| Segment::bulged(start, end, sweep.signum());
        return vec![half(run[0].start, opposite), half(opposite, run[0].start)];
    }
    run
}
