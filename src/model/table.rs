//! The table round the sheet: its travel, where its zero is, the margins and the clamps.

use super::choices::Corner;
use crate::geometry::{Bounds, Point, point};

const ANYWHERE: Bounds = Bounds { min: point(f64::MIN, f64::MIN), max: point(f64::MAX, f64::MAX) };

/// Its places are measured from the sheet's lower-left corner, unless they say otherwise.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// How far the head can go from X0 Y0, towards the sheet.
    pub travel: Option<Point>,
    pub origin: Corner,
    /// The program's coordinates of that corner.
    pub offset: Point,
    pub clamps: Vec<Bounds>,
    /// The margins that are not the job's: left, bottom, right and top.
    pub margins: [Option<f64>; 4],
}

impl Table {
    /// Where X0 Y0 is, for a sheet of that size.
    pub fn zero(&self, sheet: Point) -> Point {
        self.origin.of(sheet) - self.offset
    }

    /// Where the head can go, in the program's coordinates.
    pub fn travel_in_program(&self) -> Option<Bounds> {
        self.travel.map(|travel| Bounds { min: Point::ZERO, max: travel }.moved(-self.origin.of(travel)))
    }

    /// Where the head can go.
    pub fn reach(&self, sheet: Point) -> Bounds {
        self.travel_in_program().map_or(ANYWHERE, |travel| travel.moved(self.zero(sheet)))
    }

    /// Left, bottom, right and top.
    pub fn margins_or(&self, margin: f64) -> [f64; 4] {
        self.margins.map(|own| own.unwrap_or(margin))
    }

    /// Where centre lines may lie: inside the margins, and within reach.
    pub fn usable(&self, sheet: Point, margin: f64) -> Bounds {
        let [left, bottom, right, top] = self.margins_or(margin);
        Bounds { min: point(left, bottom), max: sheet - point(right, top) }.within(self.reach(sheet))
    }
}

impl Corner {
    /// Its place on a sheet of that size.
    pub fn of(self, sheet: Point) -> Point {
        let is_right = matches!(self, Self::BottomRight | Self::TopRight);
        let is_top = matches!(self, Self::TopLeft | Self::TopRight);
        point(if is_right { sheet.x } else { 0.0 }, if is_top { sheet.y } else { 0.0 })
    }
}
