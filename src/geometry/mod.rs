//! Plane geometry in `f64` millimetres: points, lines, arcs, contours and offsets.

mod contour;
pub mod corners;
mod fit;
mod hatch;
mod index;
mod network;
mod offset;
mod point;
mod segment;
mod sharp;
mod svg_path;
pub mod tolerance;

pub use contour::{
    Contour, Region, line_string, longest_middles, nearest_along, path_bounds, path_ends, path_length, path_slice,
    point_along, polyline, ray_crosses, ring_area, ring_contains, ring_edges, ring_of, stretches_inside,
};
pub use fit::{Fitter, fit_points};
pub use hatch::Rows;
pub use index::{BoxIndex, GrowingIndex, SegmentIndex};
pub use network::{Half, Network, Welder};
pub use offset::{offset, unpinched};
pub use point::{Bounds, Point, Transform, point};
pub use segment::Segment;
pub use sharp::{SharpCorner, sharp_corners};
pub use svg_path::svg_path;

#[cfg(test)]
pub(crate) mod tests;
