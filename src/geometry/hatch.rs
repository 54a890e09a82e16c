//! Parallel lines across an area.

use std::ops::Range;

use super::contour::ring_edges;
use super::point::{Bounds, Point, point};
use super::segment::Segment;

/// The lines of a hatching, before they are cut to length.
#[derive(Clone, Copy)]
pub struct Rows {
    /// A unit vector along them.
    heading: Point,
    /// How far to the left of the origin the first lies.
    first: f64,
    spacing: f64,
    pub count: usize,
}

impl Rows {
    pub fn across(rings: &[Vec<Point>], heading: Point, spacing: f64) -> Self {
        let seen = Bounds::of(rings.iter().flatten().map(|&corner| along_and_aside(corner, heading)));
        let count = if seen.is_empty() { 0 } else { (seen.size().y / spacing).ceil() as usize };
        Self { heading, first: seen.min.y + spacing / 2.0, spacing, count }
    }

    /// The stretches that are inside every one of the areas, row by row. An area's holes are wound against its outlines.
    pub fn within(&self, areas: &[&[Vec<Point>]]) -> Vec<Segment> {
        let mut crossings: Vec<Crossing> =
            areas.iter().enumerate().flat_map(|(area, rings)| self.crossings(area, rings)).collect();
        crossings.sort_by(|a, b| a.row.cmp(&b.row).then(a.along.total_cmp(&b.along)));
        let mut lines = Vec::new();
        for row in crossings.chunk_by(|a, b| a.row == b.row) {
            let (mut depths, mut entered) = (vec![0; areas.len()], None);
            for crossing in row {
                depths[crossing.area] += crossing.inwards;
                let at = self.heading * crossing.along + self.heading.left() * self.aside(crossing.row);
                if depths.contains(&0) {
                    lines.extend(entered.take().filter(|&from| from != at).map(|from| Segment::line(from, at)));
                } else {
                    entered.get_or_insert(at);
                }
            }
        }
        lines
    }

    fn aside(&self, row: usize) -> f64 {
        self.first + self.spacing * row as f64
    }

    fn crossings<'a>(&'a self, area: usize, rings: &'a [Vec<Point>]) -> impl Iterator<Item = Crossing> + 'a {
        rings.iter().flat_map(|ring| ring_edges(ring)).flat_map(move |(from, to)| {
            let [from, to] = [from, to].map(|end| along_and_aside(end, self.heading));
            self.between(from.y.min(to.y), from.y.max(to.y)).map(move |row| {
                let along = from.lerp(to, (self.aside(row) - from.y) / (to.y - from.y)).x;
                Crossing { row, along, area, inwards: if from.y > to.y { 1 } else { -1 } }
            })
        })
    }

    /// A row through a corner belongs to the edges above it.
    fn between(&self, low: f64, high: f64) -> Range<usize> {
        let from = |aside: f64| (((aside - self.first) / self.spacing).ceil() as usize).min(self.count);
        from(low)..from(high)
    }
}

struct Crossing {
    row: usize,
    along: f64,
    area: usize,
    inwards: i32,
}

fn along_and_aside(at: Point, heading: Point) -> Point {
    point(heading.dot(at), heading.cross(at))
}
