//! What reading a drawing finds, gathered by kind so that a thousand repairs make one line.

use super::options::ReadOptions;
use crate::geometry::Point;
use crate::model::{Code, Diagnostic, ReadAs, Remedy, Unit};
use crate::text::at_and_more;

/// Errors beyond this many are counted, not listed.
const LISTED_ERRORS: usize = 8;

/// Another reading that may be the designer's. It has not been tried.
#[derive(Clone, Debug, PartialEq)]
pub struct Idea {
    pub likelihood: Likelihood,
    /// All are of one setting, and there is at least one.
    pub choices: Vec<ReadAs>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likelihood {
    /// Every other doubt may follow from this one.
    Scale,
    Likely,
    Possible,
    /// It is offered only if there is room.
    Remote,
    LastResort,
}

/// One thing that was done at one or more places.
struct Repair {
    code: Code,
    what: String,
    places: Vec<Point>,
}

#[derive(Default)]
pub struct Notes {
    pub ideas: Vec<Idea>,
    /// Places on lines that may not be meant for cutting.
    pub suspects: Vec<Point>,
    /// The middle of each, hole by hole.
    pub bridges: Vec<Vec<Point>>,
    /// The length of the lines that were to be cut or marked, and are not.
    pub left_out: f64,
    /// How much of that is frames.
    pub frames: f64,
    /// An outline is among those, so that its holes become parts.
    pub drops_an_outline: bool,
    /// Of the lengths in messages.
    pub shop_units: Unit,
    listed: Vec<Diagnostic>,
    repairs: Vec<Repair>,
    errors: usize,
    unlisted: Vec<Point>,
    origin: Point,
    unit: Unit,
}

impl Idea {
    pub fn setting(&self) -> &'static str {
        self.choices[0].setting()
    }
}

impl Notes {
    pub fn for_shop(options: &ReadOptions) -> Self {
        Self { shop_units: options.shop_units, ..Self::default() }
    }

    /// From here on, places are given from `origin` and shown in `unit`.
    pub fn set_frame(&mut self, origin: Point, unit: Unit) {
        let places = self.repairs.iter_mut().flat_map(|repair| &mut repair.places);
        places.for_each(|at| *at += self.origin - origin);
        (self.origin, self.unit) = (origin, unit);
    }

    /// For what has been noted of a drawing that is then enlarged.
    pub fn scale_places(&mut self, factor: f64) {
        self.repairs.iter_mut().flat_map(|repair| &mut repair.places).for_each(|at| *at = *at * factor);
    }

    /// Empty notes on the same drawing, for a reading that may not be kept.
    pub fn blank(&self) -> Self {
        Self { shop_units: self.shop_units, origin: self.origin, unit: self.unit, ..Self::default() }
    }

    /// Takes in notes that began as [`Self::blank`].
    pub fn append(&mut self, other: Self) {
        for note in other.listed {
            self.errors += usize::from(note.is_error());
            if note.is_error() && self.errors > LISTED_ERRORS {
                self.unlisted.extend(note.location.points);
            } else {
                self.listed.push(note);
            }
        }
        self.errors += other.unlisted.len();
        self.unlisted.extend(other.unlisted);
        for Repair { code, what, places } in other.repairs {
            places.into_iter().for_each(|at| self.repair(code, &what, at));
        }
        other.ideas.into_iter().for_each(|idea| self.suggest_together(idea.likelihood, idea.choices));
        self.suspects.extend(other.suspects);
        self.bridges.extend(other.bridges);
        self.left_out += other.left_out;
        self.frames += other.frames;
        self.drops_an_outline |= other.drops_an_outline;
    }

    /// A place as the user's CAD program shows it.
    pub fn shown(&self, at: Point) -> Point {
        (at + self.origin) * (1.0 / self.unit.millimetres())
    }

    pub fn warn(&mut self, code: Code, message: String) {
        self.listed.push(code.warning(message));
    }

    pub fn repair(&mut self, code: Code, what: &str, at: Point) {
        match self.repairs.iter_mut().find(|known| known.what == what) {
            Some(known) => known.places.push(at),
            None => self.repairs.push(Repair { code, what: what.to_owned(), places: vec![at] }),
        }
    }

    pub fn suggest(&mut self, likelihood: Likelihood, choice: ReadAs) {
        self.suggest_together(likelihood, vec![choice]);
    }

    pub fn suggest_together(&mut self, likelihood: Likelihood, choices: Vec<ReadAs>) {
        match self.ideas.iter_mut().find(|idea| idea.choices == choices) {
            Some(known) => known.likelihood = known.likelihood.min(likelihood),
            None => self.ideas.extend((!choices.is_empty()).then_some(Idea { likelihood, choices })),
        }
    }

    pub fn error(&mut self, code: Code, at: Point, message: impl FnOnce(Point) -> String) {
        self.suspects.push(at);
        self.errors += 1;
        if self.errors <= LISTED_ERRORS {
            self.listed.push(code.error(message(self.shown(at))).at([at + self.origin]));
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

    pub fn finish(mut self) -> Vec<Diagnostic> {
        for Repair { code, what, places } in std::mem::take(&mut self.repairs) {
            let message = format!("{what}, {}", at_and_more(self.shown(places[0]), places.len()));
            self.listed.push(code.warning(message).at(places.iter().map(|&at| at + self.origin)));
        }
        if !self.unlisted.is_empty() {
            let more = Code::MoreErrors.error(format!("{} more errors", self.unlisted.len()));
            self.listed.push(more.at(self.unlisted).with(Remedy::ShowErrors));
        }
        self.listed
    }
}
