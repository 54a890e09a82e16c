//! The straight edges of a part, which are what it can share.

use crate::geometry::{Contour, Point};

const MOST_FLATS: usize = 24;
/// A shorter edge, as a share of its part's size, is not worth sharing.
const SHORTEST: f64 = 0.04;
/// How far above -1 the cosine between two opposite edges may be.
const OPPOSITE: f64 = 1e-11;

/// A straight stretch of centre line, with the part on its left.
#[derive(Clone, Copy)]
pub struct Flat {
    pub start: Point,
    pub heading: Point,
    pub length: f64,
}

impl Flat {
    /// The longest edges, longest first.
    pub fn of(contours: &[Contour], size: f64) -> Vec<Self> {
        let segments = contours.iter().flat_map(|contour| &contour.segments);
        let lines = segments.filter(|s| !s.is_arc() && s.length() > SHORTEST * size);
        let mut flats: Vec<Self> =
            lines.map(|s| Self { start: s.start, heading: s.heading(0.0), length: s.length() }).collect();
        flats.sort_by(|a, b| b.length.total_cmp(&a.length));
        flats.truncate(MOST_FLATS);
        flats
    }

    pub fn end(&self) -> Point {
        self.start + self.heading * self.length
    }

    #[inline]
    pub fn opposes(&self, other: &Self) -> bool {
        self.heading.dot(other.heading) < -1.0 + OPPOSITE
    }
}
