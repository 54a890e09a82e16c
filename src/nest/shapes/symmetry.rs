//! The quarter turns and mirrorings of the sheet, and the pose that each takes a part to.

use super::catalogue::SIDES;
use crate::geometry::Transform;
use crate::nest::Catalogue;

/// What the turn itself counts for in the likeness of two poses, as a share of the size. It only breaks ties.
const TURN_WORTH: f64 = 1e-3;

#[derive(Clone, Copy)]
pub struct Symmetry {
    pub map: Transform,
    /// For each side of an octagon, the side that it was.
    sides: [usize; 8],
}

impl Symmetry {
    pub const NONE: Self = Self { map: Transform::IDENTITY, sides: [0, 1, 2, 3, 4, 5, 6, 7] };

    pub fn new(quarter_turns: u8, mirrored: bool) -> Self {
        let map = Transform::turn(90.0 * f64::from(quarter_turns), mirrored);
        let sides = SIDES.map(|side| SIDES.iter().position(|was| map.direction(*was) == side).unwrap_or(0));
        Self { map, sides }
    }

    /// Of the poses that the part is allowed, the most like its image. A symmetric part may match in another turn.
    pub fn image(&self, catalogue: &Catalogue<'_>, pose: usize) -> usize {
        if self.map == Transform::IDENTITY {
            return pose;
        }
        let own = &catalogue.poses[pose];
        let kind = &catalogue.kinds[own.kind];
        let octagon = self.sides.map(|was| own.octagon[was]);
        let (centroid, axis) = (self.map.direction(own.centroid), self.map.direction(own.map.x_axis));
        let unlikeness = |other: usize| {
            let other = &catalogue.poses[other];
            let in_sides: f32 = other.octagon.iter().zip(octagon).map(|(has, wants)| (has - wants).abs()).sum();
            f64::from(in_sides) / SIDES.len() as f64
                + other.centroid.distance(centroid)
                + TURN_WORTH * kind.size * other.map.x_axis.distance(axis)
        };
        let rated = kind.poses.clone().map(|other| (unlikeness(other), other));
        rated.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(pose, |own| own.1)
    }
}
