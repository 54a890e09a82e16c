//! Closed contours, regions with holes, open paths and polygon rings.

use super::tolerance::{ARC_CLEARANCE, NOISE};
use super::{Bounds, Point, Segment, Transform, point};

/// A closed chain of lines and arcs. Material is on its left.
#[derive(Clone, Debug, PartialEq)]
pub struct Contour {
    pub segments: Vec<Segment>,
}

impl Contour {
    pub fn polygon(corners: &[Point]) -> Self {
        Self::from_vertices(&corners.iter().map(|&p| (p, 0.0)).collect::<Vec<_>>())
    }

    pub fn rectangle(bounds: Bounds) -> Self {
        Self::polygon(&bounds.corners())
    }

    /// From corners, each with the bulge of the segment that leaves it.
    pub fn from_vertices(vertices: &[(Point, f64)]) -> Self {
        let next = vertices.iter().cycle().skip(1);
        let segments = vertices.iter().zip(next).map(|(&(start, bulge), &(end, _))| Segment::bulged(start, end, bulge));
        Self { segments: segments.filter(|segment| segment.start != segment.end).collect() }
    }

    /// Positive when anticlockwise.
    pub fn area(&self) -> f64 {
        let Some(origin) = self.segments.first().map(|segment| segment.start) else { return 0.0 };
        let cap = |s: &Segment| if s.is_arc() { s.radius().powi(2) * (s.sweep() - s.sweep().sin()) } else { 0.0 };
        self.segments.iter().map(|s| (s.start - origin).cross(s.end - origin) + cap(s)).sum::<f64>() / 2.0
    }

    pub fn length(&self) -> f64 {
        path_length(&self.segments)
    }

    pub fn bounds(&self) -> Bounds {
        path_bounds(&self.segments)
    }

    pub fn reversed(&self) -> Self {
        Self { segments: self.segments.iter().rev().map(Segment::reversed).collect() }
    }

    pub fn wound(self, anticlockwise: bool) -> Self {
        if (self.area() > 0.0) == anticlockwise { self } else { self.reversed() }
    }

    /// Under a map that keeps circles. The material stays on the left, also in a mirror image.
    pub fn mapped(&self, map: &Transform) -> Self {
        let mapped = Self { segments: self.segments.iter().map(|segment| segment.mapped(map)).collect() };
        if map.mirrors() { mapped.reversed() } else { mapped }
    }

    pub fn flattened(&self, tolerance: f64) -> Vec<Point> {
        self.segments.iter().flat_map(|segment| segment.flattened(tolerance)).collect()
    }

    /// A polygon within `tolerance` that holds all of the material. Lines are kept exactly, and it stands
    /// [`ARC_CLEARANCE`] off convex arcs wherever that does not bend a line.
    pub fn covering(&self, tolerance: f64) -> Vec<Point> {
        let mut ring = Vec::new();
        let total = self.segments.len();
        for (k, segment) in self.segments.iter().enumerate() {
            if segment.bulge <= 0.0 {
                ring.extend(segment.flattened(tolerance));
                continue;
            }
            let [before, after] = [total - 1, 1].map(|step| self.segments[(k + step) % total]);
            let outward = -(before.heading(1.0) + segment.heading(0.0)).left().unit();
            ring.push(segment.start + outward * if before.bulge > 0.0 { ARC_CLEARANCE } else { 0.0 });
            let count = segment.chords(tolerance);
            ring.extend((0..count).map(|i| {
                let arc = segment.slice(i as f64 / count as f64, (i + 1) as f64 / count as f64);
                let corner = arc.start + arc.heading(0.0) * (arc.chord().length() / 2.0 / (arc.sweep() / 2.0).cos());
                let extends_a_line = (i == 0 && !before.is_arc()) || (i + 1 == count && !after.is_arc());
                corner - arc.heading(0.5).left() * if extends_a_line { 0.0 } else { ARC_CLEARANCE }
            }));
        }
        Self::polygon(&ring).merged(NOISE).segments.iter().map(|segment| segment.start).collect()
    }

    /// Whether `p` is enclosed, whichever way the contour runs.
    pub fn contains(&self, p: Point) -> bool {
        self.segments.iter().fold(false, |inside, segment| inside ^ crosses_ray(segment, p))
    }

    pub fn distance(&self, p: Point) -> f64 {
        self.segments.iter().map(|segment| segment.distance(p)).fold(f64::MAX, f64::min)
    }

    /// With neighbours that continue one line or circle made one segment.
    pub fn merged(&self, tolerance: f64) -> Self {
        let mut segments: Vec<Segment> = Vec::with_capacity(self.segments.len());
        // Each merge may stray a little, so a run shares one allowance.
        let mut left = tolerance;
        for segment in &self.segments {
            match segments.last_mut().and_then(|last| Some((last.joined(segment, left)?, last))) {
                Some((whole, last)) => {
                    left = (left - whole.distance(segment.start)).max(NOISE / 100.0);
                    *last = whole;
                }
                None => {
                    left = tolerance;
                    segments.push(*segment);
                }
            }
        }
        if let [first, _, .., last] = segments[..]
            && let Some(whole) = last.joined(&first, left)
        {
            segments[0] = whole;
            segments.pop();
        }
        Self { segments }
    }

    /// The whole loop as a path that starts `along` from the contour's start.
    pub fn opened_at(&self, along: f64) -> Vec<Segment> {
        [path_slice(&self.segments, along, f64::MAX), path_slice(&self.segments, 0.0, along)].concat()
    }
}

/// An anticlockwise outline with clockwise holes.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    pub outline: Contour,
    pub holes: Vec<Contour>,
}

impl Region {
    pub fn solid(outline: Contour) -> Self {
        Self { outline: outline.wound(true), holes: Vec::new() }
    }

    pub fn contours(&self) -> impl Iterator<Item = &Contour> {
        std::iter::once(&self.outline).chain(&self.holes)
    }

    pub fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.contours().flat_map(|contour| &contour.segments)
    }

    pub fn area(&self) -> f64 {
        self.contours().map(Contour::area).sum()
    }

    pub fn edge_length(&self) -> f64 {
        self.contours().map(Contour::length).sum()
    }

    pub fn bounds(&self) -> Bounds {
        self.outline.bounds()
    }

    pub fn contains(&self, p: Point) -> bool {
        self.outline.contains(p) && !self.holes.iter().any(|hole| hole.contains(p))
    }

    pub fn distance(&self, p: Point) -> f64 {
        self.contours().map(|contour| contour.distance(p)).fold(f64::MAX, f64::min)
    }

    /// As a polygon of the `geo` crate, with chords within `tolerance` of its arcs.
    pub fn polygon(&self, tolerance: f64) -> geo::Polygon {
        let ring = |contour: &Contour| line_string(&contour.flattened(tolerance));
        geo::Polygon::new(ring(&self.outline), self.holes.iter().map(ring).collect())
    }

    pub fn mapped(&self, map: &Transform) -> Self {
        Self { outline: self.outline.mapped(map), holes: self.holes.iter().map(|hole| hole.mapped(map)).collect() }
    }
}

pub fn path_length(path: &[Segment]) -> f64 {
    path.iter().map(Segment::length).sum()
}

pub fn path_bounds(path: &[Segment]) -> Bounds {
    Bounds::all(path.iter().map(Segment::bounds))
}

pub fn path_ends(path: &[Segment]) -> [Point; 2] {
    [path[0].start, path[path.len() - 1].end]
}

/// The stretch of a path between two distances from its start.
pub fn path_slice(path: &[Segment], from: f64, to: f64) -> Vec<Segment> {
    let mut passed = 0.0;
    let mut slice = Vec::new();
    for segment in path {
        let length = segment.length();
        let (low, high) = ((from - passed).max(0.0), (to - passed).min(length));
        if high - low > NOISE {
            slice.push(if high - low == length { *segment } else { segment.slice(low / length, high / length) });
        }
        passed += length;
    }
    slice
}

/// The point and the heading `along` from the start of a path, held to its ends.
pub fn point_along(path: &[Segment], mut along: f64) -> (Point, Point) {
    for (i, segment) in path.iter().enumerate() {
        let length = segment.length();
        if along <= length || i + 1 == path.len() {
            let t = (along / length.max(NOISE)).clamp(0.0, 1.0);
            return (segment.at(t), segment.heading(t));
        }
        along -= length;
    }
    (Point::ZERO, Point::ZERO)
}

/// How far along a path it is nearest to that place, and how near.
pub fn nearest_along(path: &[Segment], to: Point) -> (f64, f64) {
    let feet = path.iter().scan(0.0, |passed, line| {
        let before = std::mem::replace(passed, *passed + line.length());
        Some((before + line.nearest(to) * line.length(), line.distance(to)))
    });
    feet.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0.0, f64::INFINITY))
}

/// The distances along a path to the middles of its longest segments, the longest first.
pub fn longest_middles(path: &[Segment], count: usize) -> Vec<f64> {
    let starts =
        path.iter().scan(0.0, |along, own| Some((own.length(), std::mem::replace(along, *along + own.length()))));
    let mut by_length: Vec<(f64, f64)> = starts.collect();
    by_length.sort_by(|a, b| a.0.total_cmp(&b.0));
    by_length.into_iter().rev().take(count).map(|(length, start)| start + length / 2.0).collect()
}

/// Straight lines from each corner to the next.
pub fn polyline(corners: &[Point]) -> Vec<Segment> {
    corners.windows(2).map(|pair| Segment::line(pair[0], pair[1])).collect()
}

pub fn ring_edges(ring: &[Point]) -> impl Iterator<Item = (Point, Point)> + Clone + '_ {
    ring.iter().copied().zip(ring.iter().copied().skip(1).chain(ring.first().copied()))
}

/// The ring as the `geo` crate holds one.
pub fn line_string(ring: &[Point]) -> geo::LineString {
    ring.iter().map(|p| p.pair()).collect()
}

/// The corners of one of the `geo` crate's rings, each once.
pub fn ring_of(ring: &geo::LineString) -> Vec<Point> {
    ring.coords().skip(1).map(|c| point(c.x, c.y)).collect()
}

pub fn ring_area(ring: &[Point]) -> f64 {
    ring_edges(ring).map(|(a, b)| (a - ring[0]).cross(b - ring[0])).sum::<f64>() / 2.0
}

pub fn ring_contains(ring: &[Point], p: Point) -> bool {
    ring_edges(ring).fold(false, |inside, (a, b)| inside ^ ray_crosses(p, a, b))
}

/// The stretches of the line from `a` to `b`, as fractions, whose middles are more than `depth` inside the ring.
pub fn stretches_inside(ring: &[Point], a: Point, b: Point, depth: f64) -> Vec<(f64, f64)> {
    let along = b - a;
    // Crossings of the whole line: between each odd one and the next it is inside.
    let crossing = |(p, q): (Point, Point)| {
        let (off_p, off_q) = (along.cross(p - a), along.cross(q - a));
        ((off_p > 0.0) != (off_q > 0.0)).then(|| along.dot(p.lerp(q, off_p / (off_p - off_q)) - a) / along.dot(along))
    };
    let mut stops: Vec<f64> = ring_edges(ring).filter_map(crossing).collect();
    stops.sort_by(f64::total_cmp);
    let is_deep = |p: Point| {
        let is_aside = |u: Point, v: Point| !Bounds::of([u, v]).grown(depth).holds(p);
        ring_edges(ring).all(|(u, v)| is_aside(u, v) || p.foot_on(u, v).distance(p) > depth)
    };
    let stretches = stops.chunks_exact(2).map(|pair| (pair[0].max(0.0), pair[1].min(1.0)));
    stretches.filter(|&(from, to)| to > from && is_deep(a.lerp(b, (from + to) / 2.0))).collect()
}

/// Whether a ray from `p` to the right crosses the segment an odd number of times.
pub(super) fn crosses_ray(segment: &Segment, p: Point) -> bool {
    turns_round(segment, p) % 2 != 0
}

/// What the segment adds to the number of times that a loop goes anticlockwise round `p`.
pub(super) fn turns_round(segment: &Segment, p: Point) -> i32 {
    let chord = segment.chord();
    // On a chord, count the point as just to its right, as the ray test does.
    let side = [chord.cross(p - segment.start), -chord.y].into_iter().find(|&side| side != 0.0).unwrap_or(chord.x);
    let in_cap = side * segment.bulge < 0.0 && p.distance(segment.centre()) < segment.radius();
    let signed = |counts: bool, sign: f64| if counts { sign.signum() as i32 } else { 0 };
    signed(ray_crosses(p, segment.start, segment.end), chord.y) + signed(in_cap, segment.bulge)
}

/// Whether a ray from `p` to the right crosses the line from `a` to `b`.
#[inline]
pub fn ray_crosses(p: Point, a: Point, b: Point) -> bool {
    (a.y > p.y) != (b.y > p.y) && (b - a).cross(p - a) * (b.y - a.y) > 0.0
}
