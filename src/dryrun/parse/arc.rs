//! G2 and G3 words as a circle.

use std::f64::consts::TAU;

use crate::geometry::Point;
use crate::geometry::tolerance::NOISE;

/// A smaller arc has no usable centre.
const LEAST_RADIUS: f64 = 1e-3;

/// The centre and the signed sweep. The two radii may differ by the `tolerance`, or as in GRBL by a share of their size.
pub fn arc(
    start: Point,
    end: Point,
    centre: Option<Point>,
    radius: Option<f64>,
    anticlockwise: bool,
    tolerance: f64,
) -> Result<(Point, f64), String> {
    let (sign, chord) = (if anticlockwise { 1.0 } else { -1.0 }, end - start);
    let centre = match (centre, radius) {
        (Some(centre), None) => centre,
        (None, Some(_)) if start == end => return Err("a whole circle needs I and J, not R".into()),
        (None, Some(radius)) if chord.length() > 2.0 * radius.abs() + tolerance => {
            return Err("its radius is too small to reach the end point".into());
        }
        (None, Some(radius)) => {
            let height = (radius * radius - chord.dot(chord) / 4.0).max(0.0).sqrt();
            start.lerp(end, 0.5) + chord.left().unit() * (height * sign * radius.signum())
        }
        _ => return Err("it needs either I and J, or R".into()),
    };
    let (from, to) = (start.distance(centre), end.distance(centre));
    let error = (from - to).abs();
    if from < LEAST_RADIUS || (error > tolerance && (error > 0.5 || error > 0.001 * from)) {
        return Err(format!("it starts at radius {from:.3} and ends at radius {to:.3}"));
    }
    let sweep = (sign * (start - centre).angle_to(end - centre)).rem_euclid(TAU);
    Ok((centre, sign * if sweep * from < NOISE { TAU } else { sweep }))
}
