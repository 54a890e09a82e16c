//! Paths and regions as saved layouts and the rack hold them.

use crate::geometry::{Contour, Region, Segment, point, tolerance};

/// Corners as x, y and the bulge of the segment that leaves each.
pub type Corners = Vec<[f64; 3]>;

pub fn in_range(value: f64) -> bool {
    value.abs() <= 10.0 * tolerance::LARGEST
}

pub fn is_path(path: &Corners) -> bool {
    path.len() >= 2 && path.iter().all(|&[x, y, bulge]| in_range(x) && in_range(y) && bulge.abs() < 1.001)
}

pub fn are_closed(contours: &[Corners]) -> bool {
    contours.iter().all(|corners| is_path(corners) && contour(corners).area() != 0.0)
}

pub fn corners(path: &[Segment]) -> Corners {
    path.iter().map(|segment| [segment.start.x, segment.start.y, segment.bulge]).collect()
}

pub fn contours(region: &Region) -> Vec<Corners> {
    region.contours().map(|contour| corners(&contour.segments)).collect()
}

pub fn open_path(corners: &Corners) -> Vec<Segment> {
    let segment = |(&[x, y, bulge], &[next_x, next_y, _]): (&[f64; 3], &[f64; 3])| {
        Segment::bulged(point(x, y), point(next_x, next_y), bulge)
    };
    corners.iter().zip(&corners[1..]).map(segment).collect()
}

pub fn contour(corners: &Corners) -> Contour {
    Contour::from_vertices(&corners.iter().map(|&[x, y, bulge]| (point(x, y), bulge)).collect::<Vec<_>>())
}

pub fn region(contours: &[Corners]) -> Region {
    Region {
        outline: contour(&contours[0]).wound(true),
        holes: contours[1..].iter().map(|hole| contour(hole).wound(false)).collect(),
    }
}
