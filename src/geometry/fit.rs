//! Fits lines and arcs to a curve.

use super::{Point, Segment};

/// The share of the tolerance spent on sampling; the rest goes to the fit.
const SAMPLING: f64 = 0.15;

/// How often a stretch of curve may be halved.
const DEEPEST: u32 = 12;

/// Fits curves to a tolerance, and gives up once they have taken a set amount of work between them.
pub struct Fitter {
    tolerance: f64,
    samples_left: usize,
}

impl Fitter {
    pub fn new(tolerance: f64, most_samples: usize) -> Self {
        Self { tolerance, samples_left: most_samples }
    }

    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// Fits a smooth curve that is given between each pair of `knots`. `None` if the samples have run out.
    pub fn fit(&mut self, curve: &dyn Fn(f64) -> Point, knots: &[f64]) -> Option<Vec<Segment>> {
        let mut points = vec![curve(knots[0])];
        for span in knots.windows(2) {
            // Three pieces at least, or an S-bend would pass for its chord.
            let cuts = [0.0, 0.3, 0.65, 1.0].map(|t| span[0] + (span[1] - span[0]) * t);
            for piece in cuts.windows(2) {
                sample(curve, piece[0], piece[1], self.tolerance * SAMPLING, DEEPEST, &mut points);
            }
            if points.len() > self.samples_left {
                return None;
            }
        }
        self.samples_left = self.samples_left.saturating_sub(points.len());
        Some(fit_points(&points, self.tolerance * (1.0 - SAMPLING)))
    }
}

fn sample(curve: &dyn Fn(f64) -> Point, from: f64, to: f64, tolerance: f64, depth: u32, points: &mut Vec<Point>) {
    let (start, end) = (points[points.len() - 1], curve(to));
    let strays = |t: f64| Segment::line(start, end).distance(curve(from + (to - from) * t)) > tolerance;
    if depth > 0 && [0.5, 0.25, 0.75].into_iter().any(strays) {
        sample(curve, from, (from + to) / 2.0, tolerance, depth - 1, points);
        sample(curve, (from + to) / 2.0, to, tolerance, depth - 1, points);
    } else if start != end {
        points.push(end);
    }
}

/// Replaces a polyline by few lines and arcs that stay within `tolerance` of it.
pub fn fit_points(points: &[Point], tolerance: f64) -> Vec<Segment> {
    let mut segments = Vec::new();
    let mut rest = points;
    while rest.len() > 1 {
        let mut best = (1, Segment::line(rest[0], rest[1]));
        let mut too_far = rest.len();
        while too_far - best.0 > 1 {
            let reach = (2 * best.0).min((best.0 + too_far) / 2);
            match fit_one(&rest[..=reach], tolerance) {
                Some(segment) => best = (reach, segment),
                None => too_far = reach,
            }
        }
        segments.push(best.1);
        rest = &rest[best.0..];
    }
    segments
}

fn fit_one(points: &[Point], tolerance: f64) -> Option<Segment> {
    let (start, end) = (points[0], points[points.len() - 1]);
    let fits = |segment: &Segment, tolerance: f64| {
        points
            .windows(2)
            .all(|p| segment.distance(p[1]) <= tolerance && segment.distance(p[0].lerp(p[1], 0.5)) <= tolerance)
    };
    let line = Segment::line(start, end);
    if fits(&line, tolerance / 10.0) {
        return Some(line);
    }
    let off_centre = |p: &&Point| (p.distance(start) - p.distance(end)).abs();
    let via = *points[1..points.len() - 1].iter().min_by(|a, b| off_centre(a).total_cmp(&off_centre(b)))?;
    let arc = Segment::bulged(start, end, ((via - start).angle_to(end - via) / 2.0).tan());
    (start != end && arc.bulge.abs() <= 1.0 && fits(&arc, tolerance)).then_some(arc)
}
