//! Rectangles and discs that are given by their size, with no drawing.

use crate::formats::is_drawing;
use crate::geometry::tolerance::LARGEST;
use crate::geometry::{Bounds, Contour, Point, Segment, point};
use crate::model::{Bare, Length, Number, Size, Unit};
use crate::text::{excerpt, trimmed};

const SMALLEST: f64 = 0.5;
const RECTANGLE_WORDS: [&str; 4] = ["rectangle", "rect", "plate", "rechteck"];
const DISC_WORDS: [&str; 7] = ["disc", "disk", "circle", "round", "dia", "ø", "⌀"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlainShape {
    size: Point,
    is_disc: bool,
    /// Of its name, and of its bare numbers.
    unit: Unit,
}

impl PlainShape {
    /// `rect 100x50` or `disc 80`. `None` if the text does not open with such a word and a number.
    pub fn named(text: &str, unit: Unit) -> Option<Result<Self, String>> {
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        let after = |words: &[&str]| {
            let mut rests = words.iter().filter_map(|word| text.strip_prefix(word).map(|rest| (word, rest)));
            // `plate2` is a drawing's name.
            let is_size = |(word, rest): &(&&str, &str)| {
                (rest.starts_with(' ') || !word.is_ascii()) && rest.trim().starts_with(|c: char| c.is_ascii_digit())
            };
            rests.find(is_size).map(|(_, rest)| rest.trim()).filter(|rest| !is_drawing(rest))
        };
        let rectangle = |size: &str| Self::new(size.parse::<Size>()?.taken_in(unit).point(), false, unit);
        after(&RECTANGLE_WORDS).map(rectangle).or_else(|| after(&DISC_WORDS).map(|size| Self::disc(size, unit)))
    }

    pub fn rectangle(width: &str, height: &str, unit: Unit) -> Result<Self, String> {
        Self::new(point(side(width, unit)?, side(height, unit)?), false, unit)
    }

    pub fn disc(diameter: &str, unit: Unit) -> Result<Self, String> {
        let diameter = side(diameter, unit)?;
        Self::new(point(diameter, diameter), true, unit)
    }

    fn new(size: Point, is_disc: bool, unit: Unit) -> Result<Self, String> {
        let shape = Self { size, is_disc, unit };
        let fault = match size {
            _ if size.x.min(size.y) < SMALLEST => "small",
            _ if size.x.max(size.y) > LARGEST => "large",
            _ => return Ok(shape),
        };
        Err(format!("`{}` is too {fault} to cut. A size with no unit is {}", excerpt(&shape.name()), unit.plural()))
    }

    pub fn name(self) -> String {
        let (decimals, ending) = if self.unit == Unit::Inch { (4, "in") } else { (2, "") };
        let [x, y] = self.unit.place(self.size).pair().map(|side| trimmed(side, decimals));
        if self.is_disc { format!("disc {x}{ending}") } else { format!("rectangle {x}x{y}{ending}") }
    }

    /// Words that give it again in any shop.
    pub fn exactly(self) -> String {
        let [x, y] = self.size.pair().map(|side| trimmed(side, 6));
        if self.is_disc { format!("disc {x}mm") } else { format!("rectangle {x}x{y}mm") }
    }

    pub fn outline(self) -> Contour {
        if !self.is_disc {
            return Contour::polygon(&Bounds { min: Point::ZERO, max: self.size }.corners());
        }
        Contour { segments: Segment::arcs(Point::ZERO, point(self.size.x / 2.0, 0.0), std::f64::consts::TAU).collect() }
    }
}

fn side(text: &str, unit: Unit) -> Result<f64, String> {
    Ok(text.parse::<Length>()?.taken_in(unit).value())
}
