//! The material to cut from: a strip, sheets or remnants.

use super::choices::SheetSide;
use super::units::Unit;
use crate::geometry::{Bounds, Contour, Point, Region, point, ring_edges};

/// The error of the chords that stand for a remnant's arcs when part of it is measured.
const CHORD_ERROR: f64 = 0.02;

/// No sheet is so many times as long as it is wide.
const COIL_SHAPE: f64 = 8.0;

/// What the rack calls some stock.
#[derive(Clone, Debug, PartialEq, serde::Deserialize, serde::Serialize)]
pub struct RackTag {
    pub id: String,
    pub heat: Option<String>,
}

/// One kind of stock. The lower-left corner of its box is the origin.
#[derive(Clone, Debug, PartialEq)]
pub struct Stock {
    pub size: Point,
    /// The shape, unless it is the whole box.
    pub remnant: Option<Region>,
    pub count: usize,
    /// Of one piece, if the stock has prices.
    pub price: Option<f64>,
    /// Parts lie between these two X. It is less than all while a sheet is nested one panel at a time.
    pub panel: [f64; 2],
    /// It is one sheet, on which pinned parts already lie.
    pub has_pins: bool,
    pub tag: Option<RackTag>,
    /// It lies a quarter turn anticlockwise from how it was given, since only so does it fit the table.
    pub is_turned: bool,
    /// A remnant's edges as straight lines.
    chords: Vec<(Point, Point)>,
}

impl Stock {
    /// A sheet of infinite length is a strip.
    pub fn sheet(size: Point, count: usize) -> Self {
        Self {
            size,
            remnant: None,
            count,
            price: None,
            panel: [0.0, f64::INFINITY],
            has_pins: false,
            tag: None,
            is_turned: false,
            chords: Vec::new(),
        }
    }

    pub fn remnant(region: Region, count: usize) -> Self {
        let rings: Vec<Vec<Point>> = region.contours().map(|contour| contour.flattened(CHORD_ERROR)).collect();
        let chords = rings.iter().flat_map(|ring| ring_edges(ring)).collect();
        let whole = Self::sheet(region.bounds().max, count);
        Self { remnant: Some(region), chords, ..whole }
    }

    /// Turned so that that side is on the left.
    pub fn seen_from(&self, side: SheetSide) -> Self {
        if side == SheetSide::Left {
            return self.clone();
        }
        let view = side.view(self.size);
        Self {
            size: side.size(self.size),
            remnant: self.remnant.as_ref().map(|shape| shape.mapped(&view)),
            chords: self.chords.iter().map(|&(from, to)| (view.apply(from), view.apply(to))).collect(),
            ..self.clone()
        }
    }

    /// Turned to fit the table, or turned back.
    pub fn turned(&self) -> Self {
        Self { is_turned: !self.is_turned, ..self.seen_from(self.side_that_turns_left()) }
    }

    /// A piece of it, from how it lies on the table to how the stock was given, so that its grain is known.
    pub fn as_given(&self, piece: &Region) -> Region {
        if self.is_turned { piece.mapped(&self.side_that_turns_left().view(self.size)) } else { piece.clone() }
    }

    fn side_that_turns_left(&self) -> SheetSide {
        if self.is_turned { SheetSide::Bottom } else { SheetSide::Top }
    }

    pub fn priced(self, price: Option<f64>) -> Self {
        Self { price, ..self }
    }

    /// The same stock, of which there is one piece, with only that panel free.
    pub fn within(&self, panel: [f64; 2]) -> Self {
        Self { count: 1, panel, ..self.clone() }
    }

    /// One piece of it, for nesting round pinned parts.
    pub fn pinned(&self) -> Self {
        Self { count: 1, has_pins: true, ..self.clone() }
    }

    /// A remnant, or a sheet that has been begun.
    pub fn is_at_hand(&self) -> bool {
        self.remnant.is_some() || self.panel[0] > 0.0 || self.has_pins
    }

    /// What starting one more piece costs: its price, or where there are none its area.
    pub fn outlay(&self) -> f64 {
        if self.is_at_hand() { 0.0 } else { self.price.unwrap_or(self.area()) }
    }

    /// The price of a square millimetre.
    pub fn rate(&self) -> Option<f64> {
        self.price.map(|price| price / self.area())
    }

    /// What is not cut of a coil is as good as new, so only the length that is used counts.
    pub fn is_coil(&self) -> bool {
        !self.is_at_hand() && self.size.x >= COIL_SHAPE * self.size.y
    }

    /// Infinite for a strip.
    pub fn area(&self) -> f64 {
        self.area_within(self.size.x)
    }

    /// The area of the material from the left edge up to `length`.
    pub fn area_within(&self, length: f64) -> f64 {
        if self.remnant.is_none() {
            return self.size.y * length.min(self.size.x);
        }
        // The area within a boundary is the integral of x over y along it, and here x stops at `length`.
        let band = |a: Point, b: Point| (a.x.min(length) + b.x.min(length)) / 2.0 * (b.y - a.y);
        let of_chord = |&(a, b): &(Point, Point)| {
            if (a.x < length) == (b.x < length) {
                return band(a, b);
            }
            let crossing = a.lerp(b, (length - a.x) / (b.x - a.x));
            band(a, crossing) + band(crossing, b)
        };
        self.chords.iter().map(of_chord).sum()
    }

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

    pub fn name(&self, unit: Unit) -> String {
        match self.remnant {
            Some(_) => format!("{} remnant", unit.size(self.size)),
            None if self.is_strip() => format!("{} strip", unit.exactly(self.size.y)),
            None => format!("{} sheet", unit.size(self.size)),
        }
    }
}
