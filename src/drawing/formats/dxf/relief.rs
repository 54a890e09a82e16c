//! How the lines that are to be cut lie in space: level, in one tilted plane, or neither.

use super::space::Vector;
use crate::geometry::Point;

/// A gentler slope shortens a metre by about a hundredth of a millimetre.
const LEVEL: f64 = 0.005;
/// Heights this close are the same. A plane may also be out by this share of the drawing's size.
const SAME_HEIGHT: f64 = 0.01;
const FLATNESS: f64 = 1e-4;

/// An entity that is not level.
pub struct Raised {
    /// As seen from above: its first point, and the one that is furthest from that.
    pub ends: [Point; 2],
    pub line: usize,
    pub lie: Lie,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Lie {
    /// From above it is a point or a line.
    Upright,
    /// A line or a spline whose heights differ, which is often only a slip of the mouse.
    Sloping,
    /// An entity with a plane of its own, which would be foreshortened.
    Tilted,
}

#[derive(Default)]
pub struct Relief {
    points: Vec<Vector>,
    pub raised: Vec<Raised>,
}

impl Relief {
    /// `points` span the entity. It has a `normal` if it has a plane of its own.
    pub fn add(&mut self, points: impl IntoIterator<Item = Vector>, normal: Option<Vector>, line: usize) {
        let start = self.points.len();
        self.points.extend(points);
        let Some(&first) = self.points.get(start) else { return };
        let most =
            |measure: fn(Vector) -> f64| self.points[start..].iter().map(|&p| measure(p - first)).fold(0.0, f64::max);
        let (rise, run) = (most(|step| step.z.abs()), most(|step| step.flat().length()));
        if rise > SAME_HEIGHT && rise > LEVEL * run {
            let lie = match normal {
                Some(normal) if normal.unit().z.abs() > LEVEL => Lie::Tilted,
                None if run > LEVEL * rise => Lie::Sloping,
                _ => Lie::Upright,
            };
            let (at, seen) = (first.flat(), self.points[start..].iter().map(|p| p.flat()));
            let far = seen.max_by(|a, b| a.distance(at).total_cmp(&b.distance(at))).unwrap_or(at);
            self.raised.push(Raised { ends: [at, far], line, lie });
        }
    }

    /// The normal of the one plane that holds everything, unless that is level. It points up, or else to the front
    /// or the right, which are the sides that CAD programs look from.
    pub fn tilted_plane(&self) -> Option<Vector> {
        let first = *self.points.first().filter(|_| !self.raised.is_empty())?;
        let steps = || self.points.iter().map(|&p| p - first);
        let longest = steps().max_by(|a, b| a.length().total_cmp(&b.length()))?;
        let normal = steps().map(|step| longest.cross(step)).max_by(|a, b| a.length().total_cmp(&b.length()))?.unit();
        let slack = SAME_HEIGHT.max(FLATNESS * longest.length());
        let is_tilted = normal.flat().length() > LEVEL && steps().all(|step| step.dot(normal).abs() < slack);
        let towards = [normal.z, -normal.y, normal.x].into_iter().find(|part| part.abs() > LEVEL)?;
        is_tilted.then(|| normal * towards.signum())
    }
}
