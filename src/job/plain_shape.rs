//! Rectangles and discs that are given by their size, with no drawing.

use super::length::{Length, Size};
use crate::geometry::{Bounds, Contour, Point, Segment, point};
use crate::text::{excerpt, trimmed};

const SMALLEST: f64 = 0.5;
const RECTANGLE_WORDS: [&str; 4] = ["rectangle", "rect", "plate", "rechteck"];
const DISC_WORDS: [&str; 7] = ["disc", "disk", "circle", "round", "dia", "ø", "⌀"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlainShape {
    Rectangle(Point),
    Disc { diameter: f64 },
}

impl PlainShape {
    /// `rect 100x50` or `disc 80`. `None` if the text does not open with such a word and a number.
    pub fn named(text: &str) -> Option<Result<Self, String>> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        let after = |words: &[&str]| {
            let mut rests = words.iter().filter_map(|word| text.strip_prefix(word).map(|rest| (word, rest)));
            // `plate2` is a drawing's name.
            let is_size = |(word, rest): &(&&str, &str)| {
                (rest.starts_with(' ') || !word.is_ascii()) && rest.trim().starts_with(|c: char| c.is_ascii_digit())
            };
            rests
                .find(is_size)
                .map(|(_, rest)| rest.trim())
                .filter(|rest| !rest.ends_with(".dxf") && !rest.ends_with(".svg"))
        };
        let rectangle = after(&RECTANGLE_WORDS).map(|size| Self::Rectangle(size.parse::<Size>()?.0).checked());
        rectangle.or_else(|| after(&DISC_WORDS).map(Self::disc))
    }

    pub fn rectangle(width: &str, height: &str) -> Result<Self, String> {
        Self::Rectangle(point(width.parse::<Length>()?.0, height.parse::<Length>()?.0)).checked()
    }

    pub fn disc(diameter: &str) -> Result<Self, String> {
        Self::Disc { diameter: diameter.parse::<Length>()?.0 }.checked()
    }

    fn checked(self) -> Result<Self, String> {
        let least = match self {
            Self::Rectangle(size) => size.x.min(size.y),
            Self::Disc { diameter } => diameter,
        };
        if least < SMALLEST {
            return Err(format!("`{}` is too small to cut. A size with no unit is millimetres", excerpt(&self.name())));
        }
        Ok(self)
    }

    pub fn name(self) -> String {
        match self {
            Self::Rectangle(size) => format!("rectangle {}x{}", trimmed(size.x, 2), trimmed(size.y, 2)),
            Self::Disc { diameter } => format!("disc {}", trimmed(diameter, 2)),
        }
    }

    pub fn outline(self) -> Contour {
        match self {
            Self::Rectangle(max) => Contour::polygon(&Bounds { min: Point::ZERO, max }.corners()),
            Self::Disc { diameter } => Contour {
                segments: Segment::arcs(Point::ZERO, point(diameter / 2.0, 0.0), std::f64::consts::TAU).collect(),
            },
        }
    }
}
