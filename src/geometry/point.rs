//! Points, boxes and affine maps.

use std::fmt;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use super::tolerance::ANGLE_NOISE;

/// A position or a direction.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub const ZERO: Self = point(0.0, 0.0);

    pub fn polar(angle: f64) -> Self {
        let (y, x) = angle.sin_cos();
        Self { x, y }
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    /// The same direction with length one; zero stays zero.
    pub fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 { self * (1.0 / length) } else { self }
    }

    /// Turned a quarter anticlockwise.
    pub fn left(self) -> Self {
        point(-self.y, self.x)
    }

    pub fn turned(self, angle: f64) -> Self {
        let turn = Self::polar(angle);
        self * turn.x + self.left() * turn.y
    }

    pub fn angle(self) -> f64 {
        self.y.atan2(self.x)
    }

    /// The signed turn from this direction to `other`.
    pub fn angle_to(self, other: Self) -> f64 {
        self.cross(other).atan2(self.dot(other))
    }

    pub fn lerp(self, other: Self, t: f64) -> Self {
        self + (other - self) * t
    }

    /// The nearest point of the line from `a` to `b`.
    pub fn foot_on(self, a: Self, b: Self) -> Self {
        let along = b - a;
        a + along * ((self - a).dot(along) / along.dot(along).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    }

    pub fn pair(self) -> [f64; 2] {
        [self.x, self.y]
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl AddAssign for Point {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl Neg for Point {
    type Output = Self;
    fn neg(self) -> Self {
        point(-self.x, -self.y)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let round = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
        write!(f, "({}, {})", round(self.x), round(self.y))
    }
}

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub const EMPTY: Self = Self { min: point(f64::MAX, f64::MAX), max: point(f64::MIN, f64::MIN) };

    pub const EVERYWHERE: Self = Self { min: Self::EMPTY.max, max: Self::EMPTY.min };

    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, p| bounds.union(Self { min: p, max: p }))
    }

    pub fn around(centre: Point, reach: f64) -> Self {
        Self { min: centre, max: centre }.grown(reach)
    }

    pub fn all(boxes: impl IntoIterator<Item = Self>) -> Self {
        boxes.into_iter().fold(Self::EMPTY, Self::union)
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            min: point(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: point(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    /// What the two have in common. It may be empty.
    pub fn within(self, other: Self) -> Self {
        Self {
            min: point(self.min.x.max(other.min.x), self.min.y.max(other.min.y)),
            max: point(self.max.x.min(other.max.x), self.max.y.min(other.max.y)),
        }
    }

    pub fn grown(self, by: f64) -> Self {
        Self { min: self.min - point(by, by), max: self.max + point(by, by) }
    }

    pub fn moved(self, by: Point) -> Self {
        Self { min: self.min + by, max: self.max + by }
    }

    pub fn is_empty(self) -> bool {
        self.min.x > self.max.x || self.min.y > self.max.y
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn area(self) -> f64 {
        self.size().x * self.size().y
    }

    pub fn centre(self) -> Point {
        self.min.lerp(self.max, 0.5)
    }

    pub fn meets(self, other: Self) -> bool {
        (self.min.x <= other.max.x)
            & (other.min.x <= self.max.x)
            & (self.min.y <= other.max.y)
            & (other.min.y <= self.max.y)
    }

    pub fn holds(self, p: Point) -> bool {
        self.meets(Self { min: p, max: p })
    }

    pub fn encloses(self, other: Self) -> bool {
        self.holds(other.min) && self.holds(other.max)
    }

    /// The least distance between the two.
    pub fn separation(self, other: Self) -> f64 {
        let near = self.clamp(other.centre());
        let nearer = other.clamp(near);
        self.clamp(nearer).distance(nearer)
    }

    pub fn clamp(self, p: Point) -> Point {
        point(p.x.min(self.max.x).max(self.min.x), p.y.min(self.max.y).max(self.min.y))
    }

    /// Anticlockwise from the lower left.
    pub fn corners(self) -> [Point; 4] {
        [self.min, point(self.max.x, self.min.y), self.max, point(self.min.x, self.max.y)]
    }
}

/// An affine map, given by where it takes the two axes and the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    pub x_axis: Point,
    pub y_axis: Point,
    pub origin: Point,
}

impl Transform {
    pub const IDENTITY: Self = Self::scale(1.0, 1.0);

    pub const fn scale(x: f64, y: f64) -> Self {
        Self { x_axis: point(x, 0.0), y_axis: point(0.0, y), origin: Point::ZERO }
    }

    pub fn shift(origin: Point) -> Self {
        Self { origin, ..Self::IDENTITY }
    }

    /// Mirrors x if asked, then turns anticlockwise. Quarter turns are exact.
    pub fn turn(degrees: f64, mirrored: bool) -> Self {
        let mut axis = Point::polar(degrees.to_radians());
        if degrees % 90.0 == 0.0 {
            axis = point(axis.x.round(), axis.y.round());
        }
        Self { x_axis: if mirrored { -axis } else { axis }, y_axis: axis.left(), origin: Point::ZERO }
    }

    pub fn direction(&self, p: Point) -> Point {
        self.x_axis * p.x + self.y_axis * p.y
    }

    pub fn apply(&self, p: Point) -> Point {
        self.direction(p) + self.origin
    }

    /// Undoes a turn or a mirroring.
    pub fn unturn(&self, p: Point) -> Point {
        point(self.x_axis.dot(p), self.y_axis.dot(p))
    }

    /// This map followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        Self {
            x_axis: next.direction(self.x_axis),
            y_axis: next.direction(self.y_axis),
            origin: next.apply(self.origin),
        }
    }

    pub fn mirrors(&self) -> bool {
        self.x_axis.cross(self.y_axis) < 0.0
    }

    /// By how much it lengthens lines, on average.
    pub fn stretch(&self) -> f64 {
        self.x_axis.cross(self.y_axis).abs().sqrt()
    }

    pub fn keeps_circles(&self) -> bool {
        let size = self.x_axis.dot(self.x_axis);
        (size - self.y_axis.dot(self.y_axis)).abs() <= ANGLE_NOISE * size
            && self.x_axis.dot(self.y_axis).abs() <= ANGLE_NOISE * size
    }
}
