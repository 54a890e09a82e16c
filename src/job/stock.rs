//! The material to cut from: a strip, sheets or remnants.

use std::path::PathBuf;

use crate::drawing::{Drawing, ReadOptions};
use crate::error::{Result, refuse};
use crate::geometry::{Bounds, Contour, Point, Region, point};

#[derive(Clone, Debug)]
pub enum Blank {
    /// A strip is a sheet of infinite length.
    Sheet(Point),
    Remnant(PathBuf),
}

#[derive(Clone, Debug)]
pub struct StockRequest {
    pub blank: Blank,
    pub count: Option<u64>,
}

impl StockRequest {
    pub fn strip(height: f64) -> Self {
        Self { blank: Blank::Sheet(point(f64::INFINITY, height)), count: Some(1) }
    }

    pub fn file(&self) -> Option<PathBuf> {
        if let Blank::Remnant(path) = &self.blank { Some(path.clone()) } else { None }
    }

    /// A remnant's drawing may hold several pieces.
    pub fn load(&self, options: &ReadOptions, margin: f64) -> Result<Vec<Stock>> {
        let count = |otherwise: u64| usize::try_from(self.count.unwrap_or(otherwise)).unwrap_or(usize::MAX);
        match &self.blank {
            Blank::Sheet(size) => {
                let stock = Stock { size: *size, remnant: None, count: count(u64::MAX) };
                if !(size.x > 2.0 * margin && size.y > 2.0 * margin && size.y.is_finite()) {
                    refuse!(
                        "the {} leaves no room inside a margin of {margin} mm. Give larger stock or a smaller --margin",
                        stock.name()
                    );
                }
                Ok(vec![stock])
            }
            Blank::Remnant(path) => {
                let drawing = Drawing::read(path, options)?;
                drawing.require_sound(path)?;
                Ok(drawing
                    .parts
                    .into_iter()
                    .map(|part| Stock { size: part.size(), remnant: Some(part.region), count: count(1) })
                    .collect())
            }
        }
    }
}

/// One kind of stock. The lower-left corner of its box is the origin.
#[derive(Clone, Debug, PartialEq)]
pub struct Stock {
    pub size: Point,
    /// The shape, unless it is the whole box.
    pub remnant: Option<Region>,
    pub count: usize,
}

impl Stock {
    pub fn is_strip(&self) -> bool {
        self.size.x.is_infinite()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { min: Point::ZERO, max: self.size }
    }

    /// The material; a strip ends at `length`.
    pub fn region(&self, length: f64) -> Region {
        let max = if self.is_strip() { point(length, self.size.y) } else { self.size };
        self.remnant
            .clone()
            .unwrap_or_else(|| Region::solid(Contour::polygon(&Bounds { min: Point::ZERO, max }.corners())))
    }

    pub fn name(&self) -> String {
        let tidy = |value: f64| (value * 10.0).round() / 10.0;
        let kind = if self.remnant.is_some() { "remnant" } else { "sheet" };
        if self.is_strip() {
            format!("{} mm strip", tidy(self.size.y))
        } else {
            format!("{} x {} mm {kind}", tidy(self.size.x), tidy(self.size.y))
        }
    }
}
