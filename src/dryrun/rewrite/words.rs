//! Words written for a program that is made from another.

use crate::dryrun::parse::block::Block;
use crate::dryrun::parse::expression::digits;
use crate::dryrun::parse::parameters::Worked;
use crate::dryrun::unit_length;
use crate::geometry::{Point, Segment, point};
use crate::post::Post;
use crate::text::trimmed;

/// Every controller takes this many, in millimetres or in inches.
const DECIMALS: usize = 4;

/// The line's words that have these letters. What the controller holds stays a reference to it.
pub fn portable(block: &Block, worked: Option<&Worked>, letters: &[u8]) -> String {
    let word = |&(letter, number): &(u8, f64)| {
        let own = worked.and_then(|worked| worked.words.iter().find(|word| word.0 == char::from(letter)));
        let held = own.filter(|_| !b"GM".contains(&letter)).and_then(|word| word.1.held.clone());
        let value = held.unwrap_or_else(|| if number.is_nan() { String::new() } else { digits(number) });
        format!("{}{value}", char::from(letter))
    };
    block.words.iter().filter(|word| letters.contains(&word.0)).map(word).collect::<Vec<_>>().join(" ")
}

/// The line with a G word before its own words, and others after them.
pub fn amended(line: &str, motion: Option<String>, words: &[String]) -> String {
    let (code, comments) = line.split_at(line.find(['(', ';']).unwrap_or(line.len()));
    let code = code.trim();
    let after_number = code.strip_prefix(['N', 'n']).map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit()));
    let (number, code) = code.split_at(code.len() - after_number.unwrap_or(code).len());
    let pieces = [number, motion.as_deref().unwrap_or(""), code.trim()].into_iter();
    let pieces = pieces.chain(words.iter().map(String::as_str)).chain([comments]);
    pieces.filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Writes moves in a program's coordinates, which are given in millimetres.
pub struct Pen<'a> {
    pub post: &'a Post,
    pub inch: bool,
    pub relative: bool,
    pub absolute_centres: bool,
    pub here: Point,
}

impl Pen<'_> {
    fn unit(&self) -> f64 {
        unit_length(self.inch)
    }

    /// A length or a feed. It always has a point, since some controllers count a whole number in their finest steps.
    pub fn number(&self, millimetres: f64) -> String {
        let digits = trimmed(self.rounded(millimetres) / self.unit() + 0.0, DECIMALS);
        if digits.contains('.') { digits } else { digits + ".0" }
    }

    fn rounded(&self, millimetres: f64) -> f64 {
        let step = self.unit() / 10_f64.powi(DECIMALS as i32);
        (millimetres / step).round() * step
    }

    pub fn units(&self) -> String {
        if self.inch { "G20" } else { "G21" }.into()
    }

    /// G0 to G3.
    pub fn motion(&self, code: u32) -> String {
        if self.post.pads_codes() { format!("G0{code}") } else { format!("G{code}") }
    }

    pub fn to(&mut self, code: u32, end: Point) -> String {
        let end = point(self.rounded(end.x), self.rounded(end.y));
        let written = if self.relative { end - self.here } else { end };
        self.here = end;
        format!("{} X{} Y{}", self.motion(code), self.number(written.x), self.number(written.y))
    }

    /// A feed move from where the pen is.
    pub fn along(&mut self, segment: &Segment) -> String {
        if self.rounded(segment.sagitta()) == 0.0 {
            return self.to(1, segment.end);
        }
        let start = self.here;
        let words = self.to(if segment.bulge < 0.0 { 2 } else { 3 }, segment.end);
        let centre = Segment::bulged(start, self.here, segment.bulge).centre();
        let written = if self.absolute_centres { centre } else { centre - start };
        format!("{words} I{} J{}", self.number(written.x), self.number(written.y))
    }
}
