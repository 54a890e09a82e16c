//! Three dimensions, as far as they are needed to find a drawing's plane and to lay it flat.

use std::ops::{Add, Mul, Sub};

use crate::geometry::{Point, Transform, point};

#[derive(Clone, Copy, Debug, Default)]
pub struct Vector {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

pub const fn vector(x: f64, y: f64, z: f64) -> Vector {
    Vector { x, y, z }
}

impl Vector {
    pub const X: Self = vector(1.0, 0.0, 0.0);
    pub const Y: Self = vector(0.0, 1.0, 0.0);
    pub const Z: Self = vector(0.0, 0.0, 1.0);

    pub fn level(p: Point) -> Self {
        vector(p.x, p.y, 0.0)
    }

    /// As seen from above.
    pub fn flat(self) -> Point {
        point(self.x, self.y)
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    pub fn cross(self, other: Self) -> Self {
        vector(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.flat().cross(other.flat()),
        )
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// Straight up, if it has no direction.
    pub fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 { vector(self.x / length, self.y / length, self.z / length) } else { Self::Z }
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        vector(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        vector(self.x * factor, self.y * factor, self.z * factor)
    }
}

impl From<&::dxf::Point> for Vector {
    fn from(p: &::dxf::Point) -> Self {
        vector(p.x, p.y, p.z)
    }
}

impl From<&::dxf::Vector> for Vector {
    fn from(v: &::dxf::Vector) -> Self {
        vector(v.x, v.y, v.z)
    }
}

/// An affine map: the images of the three axes and of the origin.
#[derive(Clone, Copy)]
pub struct Frame {
    pub axes: [Vector; 3],
    pub origin: Vector,
}

impl Frame {
    pub fn scale(by: Vector) -> Self {
        Self { axes: [Vector::X * by.x, Vector::Y * by.y, Vector::Z * by.z], origin: Vector::default() }
    }

    pub fn shift(origin: Vector) -> Self {
        Self { axes: [Vector::X, Vector::Y, Vector::Z], origin }
    }

    /// A turn about Z, and then a shift.
    pub fn turn(degrees: f64, origin: Vector) -> Self {
        let turn = Transform::turn(degrees, false);
        Self { axes: [Vector::level(turn.x_axis), Vector::level(turn.y_axis), Vector::Z], origin }
    }

    /// An entity's own plane, by DXF's arbitrary-axis rule.
    pub fn plane(normal: Vector, elevation: f64) -> Self {
        let normal = normal.unit();
        let near_z = normal.x.abs() < 1.0 / 64.0 && normal.y.abs() < 1.0 / 64.0;
        let x = if near_z { Vector::Y } else { Vector::Z }.cross(normal).unit();
        Self { axes: [x, normal.cross(x), normal], origin: normal * elevation }
    }

    /// The turn that lays a plane level, with the side that its `normal` points to on top.
    pub fn facing(normal: Vector) -> Self {
        let across = if normal.x.abs() < 0.9 { Vector::X } else { Vector::Y };
        let x = (across - normal * across.dot(normal)).unit();
        let y = normal.cross(x);
        let axes = [vector(x.x, y.x, normal.x), vector(x.y, y.y, normal.y), vector(x.z, y.z, normal.z)];
        Self { axes, origin: Vector::default() }
    }

    pub fn direction(&self, v: Vector) -> Vector {
        self.axes[0] * v.x + self.axes[1] * v.y + self.axes[2] * v.z
    }

    pub fn apply(&self, p: Vector) -> Vector {
        self.origin + self.direction(p)
    }

    pub fn then(&self, next: &Self) -> Self {
        Self { axes: self.axes.map(|axis| next.direction(axis)), origin: next.apply(self.origin) }
    }

    /// What it does to level things, as seen from above.
    pub fn flat(&self) -> Transform {
        Transform { x_axis: self.axes[0].flat(), y_axis: self.axes[1].flat(), origin: self.origin.flat() }
    }
}
