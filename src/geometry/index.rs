//! Spatial indexes.

use cavalier_contours::static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::contour::{crosses_ray, turns_round};
use super::{Bounds, Point, Segment, point};

/// Finds which of a fixed list of boxes meet a given box.
pub struct BoxIndex(StaticAABB2DIndex<f64>);

impl BoxIndex {
    pub fn new(boxes: impl ExactSizeIterator<Item = Bounds>) -> Self {
        let mut builder = StaticAABB2DIndexBuilder::new(boxes.len());
        for Bounds { min, max } in boxes {
            builder.add(min.x, min.y, max.x, max.y);
        }
        Self(builder.build().expect("as many boxes were added as were announced"))
    }

    pub fn meeting(&self, Bounds { min, max }: Bounds) -> impl Iterator<Item = usize> + '_ {
        self.0.query_iter(min.x, min.y, max.x, max.y)
    }
}

/// Segments that can be looked up by place.
pub struct SegmentIndex {
    pub segments: Vec<Segment>,
    boxes: BoxIndex,
}

impl SegmentIndex {
    pub fn new(segments: Vec<Segment>) -> Self {
        Self { boxes: BoxIndex::new(segments.iter().map(Segment::bounds)), segments }
    }

    pub fn meeting(&self, bounds: Bounds) -> impl Iterator<Item = usize> + '_ {
        self.boxes.meeting(bounds)
    }

    pub fn within_reach_of<'a>(&'a self, other: &'a Segment, reach: f64) -> impl Iterator<Item = &'a Segment> {
        let near = self.meeting(other.bounds().grown(reach)).map(|own| &self.segments[own]);
        near.filter(move |own| own.separation(other) <= reach)
    }

    pub fn within(&self, p: Point, reach: f64) -> impl Iterator<Item = usize> + '_ {
        self.meeting(Bounds::around(p, reach)).filter(move |&i| self.segments[i].distance(p) < reach)
    }

    /// Whether `p` is inside an odd number of the loops that the segments make.
    pub fn encloses(&self, p: Point) -> bool {
        let ray = Bounds { min: p, max: point(f64::MAX, p.y) };
        self.meeting(ray).fold(false, |inside, i| inside ^ crosses_ray(&self.segments[i], p))
    }

    /// How many times those loops go anticlockwise round `p`.
    pub fn winding(&self, p: Point) -> i32 {
        let ray = Bounds { min: p, max: point(f64::MAX, p.y) };
        self.meeting(ray).map(|i| turns_round(&self.segments[i], p)).sum()
    }

    /// The stretches of a segment between the places where it crosses these.
    pub fn split(&self, segment: &Segment) -> Vec<Segment> {
        segment.split_by(self.meeting(segment.bounds()).map(|i| &self.segments[i]))
    }

    /// The nearest segment within `reach`, and its distance.
    pub fn nearest(&self, p: Point, reach: f64) -> Option<(usize, f64)> {
        let near = self.meeting(Bounds::around(p, reach)).map(|i| (i, self.segments[i].distance(p)));
        near.filter(|&(_, distance)| distance < reach).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The first of the wanted segments that a straight `ray` crosses, and where.
    pub fn first_met(&self, ray: Segment, is_wanted: impl Fn(usize) -> bool) -> Option<(usize, Point)> {
        let wanted = self.meeting(ray.bounds()).filter(|&other| is_wanted(other));
        let met = wanted.flat_map(|other| ray.crossings(&self.segments[other]).map(move |at| (other, at)));
        met.min_by(|a, b| a.1.distance(ray.start).total_cmp(&b.1.distance(ray.start)))
    }

    pub fn reaches_into(&self, room: Bounds) -> bool {
        let corners = room.corners();
        let sides = || super::ring_edges(&corners).map(|(from, to)| Segment::line(from, to));
        let mut near = self.meeting(room).map(|own| &self.segments[own]);
        near.any(|line| room.holds(line.start) || sides().any(|side| side.crossings(line).next().is_some()))
    }

    /// Whether any is nearer than `reach` to that segment.
    pub fn is_near(&self, segment: &Segment, reach: f64) -> bool {
        self.meeting(segment.bounds().grown(reach)).any(|i| self.segments[i].separation(segment) < reach)
    }

    /// The distance to the nearest segment, or `reach` if that is less.
    pub fn clearance(&self, p: Point, reach: f64) -> f64 {
        self.nearest(p, reach).map_or(reach, |(_, distance)| distance)
    }
}

type Tagged<T> = GeomWithData<Rectangle<[f64; 2]>, (Segment, T)>;

/// Segments that are added one by one, each with a tag.
pub struct GrowingIndex<T>(RTree<Tagged<T>>);

impl<T: Copy> GrowingIndex<T> {
    pub fn new() -> Self {
        Self(RTree::new())
    }

    pub fn add(&mut self, path: &[Segment], tag: T) {
        for segment in path {
            let Bounds { min, max } = segment.bounds();
            self.0.insert(GeomWithData::new(Rectangle::from_corners(min.pair(), max.pair()), (*segment, tag)));
        }
    }

    /// The tags of those that are nearer than `reach` to that segment.
    pub fn near(&self, segment: Segment, reach: f64) -> impl Iterator<Item = T> + '_ {
        let Bounds { min, max } = segment.bounds().grown(reach);
        let boxed = self.0.locate_in_envelope_intersecting(AABB::from_corners(min.pair(), max.pair()));
        boxed.filter(move |other| other.data.0.separation(&segment) < reach).map(|other| other.data.1)
    }
}
