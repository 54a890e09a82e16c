//! Warnings and errors about a drawing, gathered by kind so that a thousand repairs make one line.

use crate::geometry::Point;
use crate::model::Unit;

/// Errors beyond this many are counted, not listed.
const LISTED_ERRORS: usize = 8;

#[derive(Clone, Debug)]
pub struct Note {
    pub is_error: bool,
    pub message: String,
    /// In millimetres from the drawing's origin.
    pub places: Vec<Point>,
}

/// Another reading that may be the designer's, as the flags that ask for it. It has not been tried.
#[derive(Clone, Debug, PartialEq)]
pub struct Idea {
    pub likelihood: Likelihood,
    pub flags: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likelihood {
    /// Every other doubt may follow from this one.
    Scale,
    Likely,
    Possible,
    LastResort,
}

#[derive(Clone, Default)]
pub struct Notes {
    pub ideas: Vec<Idea>,
    /// Places on lines that may not be meant for cutting.
    pub suspects: Vec<Point>,
    /// The length of the lines that were to be cut or marked, and are not.
    pub left_out: f64,
    /// An outline is among those, so that its holes become parts.
    pub drops_an_outline: bool,
    /// Of the lengths in messages.
    pub shop_units: Unit,
    notes: Vec<Note>,
    repairs: Vec<(String, Vec<Point>)>,
    errors: usize,
    unlisted: Vec<Point>,
    origin: Point,
    unit: Unit,
}

impl Notes {
    /// From here on, places are given from `origin` and shown in `unit`.
    pub fn set_frame(&mut self, origin: Point, unit: Unit) {
        (self.origin, self.unit) = (origin, unit);
    }

    /// A place as the user's CAD program shows it.
    pub fn shown(&self, at: Point) -> Point {
        (at + self.origin) * (1.0 / self.unit.millimetres())
    }

    pub fn warn(&mut self, message: String) {
        self.notes.push(Note { is_error: false, message, places: Vec::new() });
    }

    pub fn repair(&mut self, what: &str, at: Point) {
        match self.repairs.iter_mut().find(|(known, _)| known == what) {
            Some((_, places)) => places.push(at),
            None => self.repairs.push((what.to_owned(), vec![at])),
        }
    }

    pub fn suggest(&mut self, likelihood: Likelihood, flags: &[&str]) {
        if self.ideas.iter().all(|idea| idea.flags != flags) {
            self.ideas.push(Idea { likelihood, flags: flags.iter().map(|&flag| flag.to_owned()).collect() });
        }
    }

    pub fn error(&mut self, at: Point, message: impl FnOnce(Point) -> String) {
        self.suspects.push(at);
        self.errors += 1;
        if self.errors <= LISTED_ERRORS {
            self.notes.push(Note { is_error: true, message: message(self.shown(at)), places: vec![at + self.origin] });
        } else {
            self.unlisted.push(at + self.origin);
        }
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    pub fn failed(&self) -> bool {
        self.errors > 0
    }

    pub fn finish(mut self) -> Vec<Note> {
        for (what, places) in std::mem::take(&mut self.repairs) {
            let more = if places.len() > 1 { format!(" and {} more", places.len() - 1) } else { String::new() };
            let message = format!("{what}, at {}{more}", self.shown(places[0]));
            self.notes.push(Note {
                is_error: false,
                message,
                places: places.iter().map(|&p| p + self.origin).collect(),
            });
        }
        if !self.unlisted.is_empty() {
            let message = format!("{} more errors: `nestcut inspect --plot` circles them", self.unlisted.len());
            self.notes.push(Note { is_error: true, message, places: self.unlisted });
        }
        self.notes
    }
}
