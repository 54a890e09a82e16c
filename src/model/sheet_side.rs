//! A sheet seen from one of its sides. Nesting and routing always work from the left, so they see it turned.

use super::choices::SheetSide;
use crate::geometry::{Bounds, Point, Transform, point};

impl SheetSide {
    /// The turn, in degrees anticlockwise, that brings it to the left.
    pub fn turn(self) -> f64 {
        match self {
            Self::Left => 0.0,
            Self::Top => 90.0,
            Self::Right => 180.0,
            Self::Bottom => 270.0,
        }
    }

    /// The side from which a turned sheet looks as it did before.
    pub fn undone(self) -> Self {
        match self {
            Self::Top => Self::Bottom,
            Self::Bottom => Self::Top,
            other => other,
        }
    }

    /// Whether the parts grow along Y from it.
    pub fn is_level(self) -> bool {
        matches!(self, Self::Bottom | Self::Top)
    }

    /// A sheet's size, as seen from it.
    pub fn size(self, sheet: Point) -> Point {
        if self.is_level() { point(sheet.y, sheet.x) } else { sheet }
    }

    /// From a sheet of that size to the same, seen from this side.
    pub fn view(self, sheet: Point) -> Transform {
        let origin = match self {
            Self::Left => Point::ZERO,
            Self::Top => point(sheet.y, 0.0),
            Self::Right => sheet,
            Self::Bottom => point(0.0, sheet.x),
        };
        Transform { origin, ..Transform::turn(self.turn(), false) }
    }

    /// The way back from that view.
    pub fn unview(self, sheet: Point) -> Transform {
        self.undone().view(self.size(sheet))
    }

    /// A box on a sheet of that size, as seen from it.
    pub fn sees(self, own: Bounds, sheet: Point) -> Bounds {
        if self == Self::Left || own.is_empty() {
            return own;
        }
        Bounds::of([own.min, own.max].map(|corner| self.view(sheet).apply(corner)))
    }

    /// The X or the Y of a line that is `depth` from it.
    pub fn coordinate(self, depth: f64, sheet: Point) -> f64 {
        match self {
            Self::Left | Self::Bottom => depth,
            Self::Right => sheet.x - depth,
            Self::Top => sheet.y - depth,
        }
    }
}
