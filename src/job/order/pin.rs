//! A part that is to stay at one place on a sheet, while the rest are nested round it.

use serde::Deserialize;
use std::path::PathBuf;

use crate::geometry::{Point, point};
use crate::model::{Bare, Code, Diagnostic, Length, Number, Unit};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pin {
    /// As the summary names it.
    pub part: String,
    /// Tells parts of one name apart.
    pub id: Option<u64>,
    x: Length,
    y: Length,
    #[serde(default)]
    pub rotation: f64,
    #[serde(default)]
    pub mirrored: bool,
    /// Pins with the same number are on the same sheet of their material.
    #[serde(default = "first_sheet")]
    pub sheet: u32,
    /// The size of that sheet, or its name as the summary gives it.
    pub stock: Option<String>,
    /// The file and the line, for messages.
    #[serde(skip)]
    pub source: (PathBuf, usize),
}

fn first_sheet() -> u32 {
    1
}

impl Pin {
    pub fn fault(&self, message: impl std::fmt::Display) -> Diagnostic {
        Code::BadPin.error_in(&self.source.0, message).at_line(self.source.1)
    }

    /// The lower-left corner of the box round the turned part.
    pub fn corner(&self) -> Point {
        point(self.x.value(), self.y.value())
    }
}

impl Bare for Pin {
    fn read_in(&mut self, unit: Unit) -> bool {
        self.x.read_in(unit) | self.y.read_in(unit)
    }
}
