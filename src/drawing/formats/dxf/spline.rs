//! Splines given by control points (NURBS) or by the points that they pass through.

use crate::drawing::sketch::TOO_INTRICATE;
use crate::geometry::{Bounds, Fitter, Point, Segment, Transform, tolerance};

const HIGHEST_DEGREE: usize = 25;
const DAMAGED: &str = "has knots, weights or points that do not match. Redraw it, or export splines as polylines";

pub struct Spline {
    pub degree: usize,
    pub knots: Vec<f64>,
    pub weights: Vec<f64>,
    pub control: Vec<Point>,
    pub through: Vec<Point>,
    /// The directions at the two ends of a fit-point spline; zero where not given.
    pub tangents: [Point; 2],
    pub closed: bool,
}

impl Spline {
    pub fn segments(&self, map: &Transform, fitter: &mut Fitter) -> Result<Vec<Segment>, &'static str> {
        let extent = Bounds::of(self.control.iter().chain(&self.through).map(|&p| map.apply(p)));
        if extent.is_empty() || extent.size().length() > tolerance::LARGEST {
            return Err("has no points, or is over 1 km long. Delete it, or check the units");
        }
        if self.control.is_empty() {
            self.interpolated(map, fitter).ok_or(TOO_INTRICATE)
        } else {
            self.nurbs(map, fitter)
        }
    }

    /// Some writers leave the degree out, and the crate then says 1. The number of knots tells it.
    pub fn degree(&self) -> usize {
        if self.degree == 1 && !self.knots.is_empty() {
            self.knots.len().saturating_sub(self.control.len() + 1)
        } else {
            self.degree
        }
    }

    fn nurbs(&self, map: &Transform, fitter: &mut Fitter) -> Result<Vec<Segment>, &'static str> {
        let (degree, count) = (self.degree(), self.control.len());
        if !(1..=HIGHEST_DEGREE).contains(&degree) || count <= degree {
            return Err(DAMAGED);
        }
        let uniform = || (0..=count + degree).map(|i| i.clamp(degree, count) as f64).collect();
        let knots: Vec<f64> = if self.knots.is_empty() { uniform() } else { self.knots.clone() };
        let weighted =
            self.weights.is_empty() || (self.weights.len() == count && self.weights.iter().all(|&w| w > 0.0));
        if knots.len() != count + degree + 1 || !knots.is_sorted() || !weighted || knots[degree] == knots[count] {
            return Err(DAMAGED);
        }
        let curve = |t: f64| map.apply(self.de_boor(&knots, t));
        let (mut segments, mut smooth) = (Vec::new(), Vec::new());
        for run in knots[degree..=count].chunk_by(|a, b| a == b) {
            smooth.push(run[0]);
            // A knot repeated this often may be a corner, which must stay exact.
            if smooth.len() > 1 && (run.len() >= degree || run[0] == knots[count]) {
                segments.extend(fitter.fit(&curve, &smooth).ok_or(TOO_INTRICATE)?);
                smooth = vec![run[0]];
            }
        }
        Ok(segments)
    }

    fn de_boor(&self, knots: &[f64], t: f64) -> Point {
        let (degree, count) = (self.degree(), self.control.len());
        let span =
            (knots.partition_point(|&knot| knot <= t && knot < knots[count]).max(1) - 1).clamp(degree, count - 1);
        let mut row = [(Point::ZERO, 0.0); HIGHEST_DEGREE + 1];
        for (j, entry) in row.iter_mut().enumerate().take(degree + 1) {
            let weight = self.weights.get(span - degree + j).copied().unwrap_or(1.0);
            *entry = (self.control[span - degree + j] * weight, weight);
        }
        for level in 1..=degree {
            for j in (level..=degree).rev() {
                let (low, high) = (knots[span - degree + j], knots[span + 1 + j - level]);
                let share = if high > low { (t - low) / (high - low) } else { 0.0 };
                row[j] = (row[j - 1].0.lerp(row[j].0, share), row[j - 1].1 + (row[j].1 - row[j - 1].1) * share);
            }
        }
        row[degree].0 * (1.0 / row[degree].1)
    }

    /// The smooth cubic through the fit points, with chord lengths for its parameter, as CAD programs draw it.
    fn interpolated(&self, map: &Transform, fitter: &mut Fitter) -> Option<Vec<Segment>> {
        let mut points = self.through.clone();
        if self.closed {
            points.push(points[0]);
        }
        points.dedup();
        if points.len() < 2 {
            return Some(Vec::new());
        }
        let chords: Vec<f64> = points.windows(2).map(|pair| pair[0].distance(pair[1])).collect();
        let slopes = self.slopes(&points, &chords);
        let curve = |t: f64| {
            let i = (t as usize).min(chords.len() - 1);
            let (u, reach) = (t - i as f64, chords[i] / 3.0);
            let [a, b, c, d] =
                [points[i], points[i] + slopes[i] * reach, points[i + 1] - slopes[i + 1] * reach, points[i + 1]];
            let middle = b.lerp(c, u);
            map.apply(a.lerp(b, u).lerp(middle, u).lerp(middle.lerp(c.lerp(d, u), u), u))
        };
        fitter.fit(&curve, &(0..points.len()).map(|i| i as f64).collect::<Vec<_>>())
    }

    /// The derivative at each point. The equations are diagonally dominant, so each sweep halves the error at least.
    fn slopes(&self, points: &[Point], chords: &[f64]) -> Vec<Point> {
        let last = chords.len();
        let heading = |i: usize| (points[i + 1] - points[i]) * (1.0 / chords[i]);
        let mut slopes = vec![Point::ZERO; last + 1];
        for i in (0..48).flat_map(|_| 0..=last) {
            let given = self.tangents[usize::from(i == last)].unit();
            slopes[i] = if self.closed || (i > 0 && i < last) {
                let (before, after) = ((i + last - 1) % last, i % last);
                let pull = (heading(before) * 3.0 - slopes[before]) * chords[after]
                    + (heading(after) * 3.0 - slopes[after + 1]) * chords[before];
                pull * (0.5 / (chords[before] + chords[after]))
            } else if given != Point::ZERO {
                given
            } else {
                let (span, neighbour) = if i == 0 { (0, 1) } else { (last - 1, last - 1) };
                (heading(span) * 3.0 - slopes[neighbour]) * 0.5
            };
        }
        slopes
    }
}
