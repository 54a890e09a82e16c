//! One line or circular arc.

use std::f64::consts::{PI, TAU};

use super::tolerance::{ANGLE_NOISE, FLAT_BULGE, NOISE, PARALLEL};
use super::{Bounds, Point, Transform, point};

/// A line, or an arc of at most half a turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub start: Point,
    pub end: Point,
    /// The tangent of a quarter of the sweep, as in DXF: zero for a line, positive anticlockwise.
    pub bulge: f64,
}

impl Segment {
    pub fn line(start: Point, end: Point) -> Self {
        Self { start, end, bulge: 0.0 }
    }

    /// An arc so flat that its centre would be lost in rounding becomes a line.
    pub fn bulged(start: Point, end: Point, bulge: f64) -> Self {
        Self { start, end, bulge: if bulge.abs() < FLAT_BULGE { 0.0 } else { bulge } }
    }

    /// An arc of any sweep about `centre`, in pieces of at most half a turn.
    pub fn arcs(centre: Point, start: Point, sweep: f64) -> impl Iterator<Item = Self> {
        let count = (sweep.abs() / PI - ANGLE_NOISE).ceil().max(1.0);
        let step = sweep / count;
        let at = move |i: usize| if i == 0 { start } else { centre + (start - centre).turned(step * i as f64) };
        (0..count as usize).map(move |i| Self::bulged(at(i), at(i + 1), (step / 4.0).tan()))
    }

    pub fn is_arc(&self) -> bool {
        self.bulge != 0.0
    }

    pub fn chord(&self) -> Point {
        self.end - self.start
    }

    pub fn sweep(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    /// Of an arc only.
    pub fn centre(&self) -> Point {
        self.start.lerp(self.end, 0.5) + self.chord().left() * ((1.0 - self.bulge * self.bulge) / (4.0 * self.bulge))
    }

    /// Of an arc only.
    pub fn radius(&self) -> f64 {
        self.chord().length() * (1.0 + self.bulge * self.bulge) / (4.0 * self.bulge.abs())
    }

    /// How far the middle stands off the chord.
    pub fn sagitta(&self) -> f64 {
        self.chord().length() * self.bulge.abs() / 2.0
    }

    pub fn length(&self) -> f64 {
        if self.is_arc() { self.radius() * self.sweep().abs() } else { self.chord().length() }
    }

    pub fn middle(&self) -> Point {
        self.start.lerp(self.end, 0.5) - self.chord().left() * (self.bulge / 2.0)
    }

    /// The point at fraction `t` of the length.
    pub fn at(&self, t: f64) -> Point {
        if t >= 1.0 {
            self.end
        } else if self.is_arc() && t > 0.0 {
            let half = self.sweep() / 2.0;
            self.start + self.chord().turned(half * (t - 1.0)) * ((half * t).sin() / half.sin())
        } else {
            self.start.lerp(self.end, t.max(0.0))
        }
    }

    /// The unit direction of travel at fraction `t`.
    pub fn heading(&self, t: f64) -> Point {
        if self.is_arc() { self.chord().unit().turned(self.sweep() * (t - 0.5)) } else { self.chord().unit() }
    }

    pub fn slice(&self, from: f64, to: f64) -> Self {
        let bulge = if self.is_arc() { (self.bulge.atan() * (to - from)).tan() } else { 0.0 };
        Self::bulged(self.at(from), self.at(to), bulge)
    }

    pub fn reversed(&self) -> Self {
        Self { start: self.end, end: self.start, bulge: 0.0 - self.bulge }
    }

    /// Under a map that keeps circles.
    pub fn mapped(&self, map: &Transform) -> Self {
        let bulge = if map.mirrors() { 0.0 - self.bulge } else { self.bulge };
        Self { start: map.apply(self.start), end: map.apply(self.end), bulge }
    }

    /// For a point of the arc's circle: whether it is on the arc's side of the chord.
    fn spans(&self, on_circle: Point) -> bool {
        self.chord().cross(on_circle - self.start) * self.bulge <= 0.0
    }

    pub fn bounds(&self) -> Bounds {
        let ends = Bounds::of([self.start, self.end]);
        if !self.is_arc() {
            return ends;
        }
        let (centre, r) = (self.centre(), self.radius());
        let extremes = [point(r, 0.0), point(0.0, r), point(-r, 0.0), point(0.0, -r)].map(|p| centre + p);
        ends.union(Bounds::of(extremes.into_iter().filter(|&p| self.spans(p))))
    }

    /// The fraction at which the segment comes nearest to `p`.
    pub fn nearest(&self, p: Point) -> f64 {
        let t = if self.is_arc() {
            let centre = self.centre();
            0.5 + (self.middle() - centre).angle_to(p - centre) / self.sweep()
        } else {
            (p - self.start).dot(self.chord()) / self.chord().dot(self.chord())
        };
        if t.is_nan() { 0.0 } else { t.clamp(0.0, 1.0) }
    }

    pub fn distance(&self, p: Point) -> f64 {
        if !self.is_arc() {
            return p.distance(p.foot_on(self.start, self.end));
        }
        let (centre, radius) = (self.centre(), self.radius());
        let out = p - centre;
        if (self.start - centre).cross(out) * self.bulge > 0.0 && out.cross(self.end - centre) * self.bulge > 0.0 {
            (out.length() - radius).abs()
        } else {
            p.distance(self.start).min(p.distance(self.end))
        }
    }

    /// Where the two cross or touch. Overlapping stretches give no point.
    pub fn crossings(&self, other: &Self) -> impl Iterator<Item = Point> + use<> {
        let found = match (self.is_arc(), other.is_arc()) {
            (false, false) => {
                let turn = self.chord().cross(other.chord());
                let parallel = turn.abs() <= PARALLEL * self.chord().length() * other.chord().length();
                let t = (other.start - self.start).cross(other.chord()) / turn;
                [(!parallel).then(|| self.start.lerp(self.end, t)), None]
            }
            (false, true) => line_meets_circle(self.start, self.chord().unit(), other.centre(), other.radius()),
            (true, false) => line_meets_circle(other.start, other.chord().unit(), self.centre(), self.radius()),
            (true, true) => {
                let (centre, radius) = (self.centre(), self.radius());
                let between = other.centre() - centre;
                let apart = between.length();
                let along = (apart + (radius - other.radius()) * (radius + other.radius()) / apart) / 2.0;
                let axis = between.unit();
                if apart < NOISE {
                    [None; 2]
                } else {
                    line_meets_circle(centre + axis * along, axis.left(), centre, radius)
                }
            }
        };
        let (a, b) = (*self, *other);
        found.into_iter().flatten().filter(move |&p| a.distance(p) < 10.0 * NOISE && b.distance(p) < 10.0 * NOISE)
    }

    /// Its stretches between the places where it crosses any of `others`.
    pub fn split_by<'a>(&self, others: impl IntoIterator<Item = &'a Self>) -> Vec<Self> {
        let crossings = others.into_iter().flat_map(|other| self.crossings(other));
        let mut stops: Vec<f64> = crossings.map(|p| self.nearest(p)).chain([0.0, 1.0]).collect();
        stops.sort_by(f64::total_cmp);
        stops.windows(2).map(|pair| self.slice(pair[0], pair[1])).collect()
    }

    /// Whether any of it is in the box.
    pub fn enters(&self, bounds: Bounds) -> bool {
        let [a, b, c, d] = bounds.corners();
        let crosses = |(from, to): (Point, Point)| self.crossings(&Self::line(from, to)).next().is_some();
        self.bounds().meets(bounds)
            && (bounds.holds(self.start) || [(a, b), (b, c), (c, d), (d, a)].into_iter().any(crosses))
    }

    /// The least distance between the two.
    pub fn separation(&self, other: &Self) -> f64 {
        if self.crossings(other).next().is_some() {
            return 0.0;
        }
        let one_way = |a: &Self, b: &Self| {
            let ends = b.distance(a.start).min(b.distance(a.end));
            if !a.is_arc() {
                return ends;
            }
            // Away from the ends, the shortest link is square to both.
            let centre = a.centre();
            let across = if b.is_arc() { b.centre() - centre } else { b.chord().left() }.unit() * a.radius();
            [centre + across, centre - across]
                .into_iter()
                .fold(ends, |least, p| least.min(b.distance(a.at(a.nearest(p)))))
        };
        one_way(self, other).min(one_way(other, self))
    }

    /// How many equal chords stay within `tolerance` of the segment.
    pub fn chords(&self, tolerance: f64) -> usize {
        if !self.is_arc() {
            return 1;
        }
        let step = (8.0 * tolerance / self.radius()).sqrt().min(TAU / 8.0);
        (self.sweep().abs() / step).ceil().clamp(1.0, 4096.0) as usize
    }

    /// The corners of those chords, without the last.
    pub fn flattened(&self, tolerance: f64) -> impl Iterator<Item = Point> + use<> {
        let (segment, count) = (*self, self.chords(tolerance));
        (0..count).map(move |i| segment.at(i as f64 / count as f64))
    }

    /// The one segment that this and `next` make together, if they stray from it by less than `tolerance`.
    pub fn joined(&self, next: &Self, tolerance: f64) -> Option<Self> {
        let sweep = self.sweep() + next.sweep();
        let whole = Self::bulged(self.start, next.end, (sweep / 4.0).tan());
        let on_it = [self.middle(), self.end, next.middle()].iter().all(|&p| whole.distance(p) < tolerance);
        (self.is_arc() == next.is_arc() && sweep.abs() <= PI + ANGLE_NOISE && on_it).then_some(whole)
    }
}

fn line_meets_circle(through: Point, heading: Point, centre: Point, radius: f64) -> [Option<Point>; 2] {
    let foot = through + heading * (centre - through).dot(heading);
    let off = foot.distance(centre);
    if off > radius + NOISE {
        return [None; 2];
    }
    let half = ((radius - off) * (radius + off)).max(0.0).sqrt();
    [Some(foot - heading * half), (half > 0.0).then(|| foot + heading * half)]
}
