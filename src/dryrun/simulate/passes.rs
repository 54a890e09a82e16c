//! Which strokes go through the sheet, and the numbers of their pierces.

use std::ops::{Range, RangeInclusive};
use std::str::FromStr;

use rustc_hash::FxHashMap;

use crate::dryrun::findings::Findings;
use crate::dryrun::{Action, Move, Run, unit_length};
use crate::model::Code;
use crate::text::{counted, excerpt};

/// Two strokes whose corners round to the same steps of this size are the same.
const GRID: f64 = 0.01;
/// A feed that is named matches within this share.
const FEED_SLACK: f64 = 0.005;

/// Moves that the user says only engrave.
#[derive(Clone, Debug)]
pub enum Engraved {
    All,
    Lines(RangeInclusive<usize>),
    Power(f32),
    /// In the program's unit.
    Feed(f64),
}

impl FromStr for Engraved {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let word = text.trim().to_ascii_uppercase();
        let lines = || {
            let (first, last) = word.split_once('-').unwrap_or((&word, &word));
            Some(Self::Lines(first.parse().ok()?..=last.parse().ok()?))
        };
        let engraved = match word.split_at_checked(1) {
            Some(("A", "LL")) => Some(Self::All),
            Some(("S", power)) => power.parse().ok().map(Self::Power),
            Some(("F", feed)) => feed.parse().ok().map(Self::Feed),
            _ => lines(),
        };
        engraved.ok_or_else(|| {
            format!(
                "`{}` names no passes. Write all, lines like 20-95, a power like S300 or a feed like F3000",
                excerpt(text)
            )
        })
    }
}

impl Engraved {
    fn covers(&self, step: &Move, unit: f64) -> bool {
        match self {
            Self::All => true,
            Self::Lines(lines) => lines.contains(&step.line),
            Self::Power(power) => step.power == Some(*power),
            Self::Feed(feed) => (step.feed / (feed * unit) - 1.0).abs() < FEED_SLACK,
        }
    }
}

impl Run {
    /// The moves that the pierce at this place in the list starts.
    pub fn stroke(&self, pierce: usize) -> Range<usize> {
        let first = self.pierces[pierce].first_move;
        let next = self.pierces.get(pierce + 1).map_or(self.moves.len(), |next| next.first_move);
        first..first + self.moves[first..next].iter().take_while(|step| step.is_lit()).count()
    }

    pub(in crate::dryrun) fn engrave(&mut self, engraved: &[Engraved], findings: &mut Findings) {
        let unit = unit_length(self.inch);
        for (choice, number) in engraved.iter().zip(1..) {
            let chosen = self.moves.iter_mut().filter(|step| step.is_lit() && choice.covers(step, unit));
            if chosen.map(|step| step.action = Action::Mark).count() == 0 {
                findings.add(Code::NotSimulated, 1, None, || format!("entry {number} of --engrave matches no cut"));
            }
        }
    }

    /// Takes a stroke that is made several times for passes, of which only the last goes through.
    pub(in crate::dryrun) fn find_passes(&mut self, findings: &mut Findings) {
        let mut latest: FxHashMap<Vec<_>, Range<usize>> = FxHashMap::default();
        let mut further = Vec::new();
        for pierce in 0..self.pierces.len() {
            let stroke = self.stroke(pierce);
            let moves = &self.moves[stroke.clone()];
            if moves.iter().any(|step| step.action != Action::Cut) {
                continue;
            }
            let place = |step: &Move| {
                let corners = [step.segment.start, step.segment.middle()];
                (step.datum, corners.map(|p| p.pair().map(|value| (value / GRID).round() as i32)))
            };
            if let Some(earlier) = latest.insert(moves.iter().map(place).collect(), stroke.clone()) {
                self.moves[earlier].iter_mut().for_each(|step| step.action = Action::Score);
                self.pierces[pierce].is_further_pass = true;
                further.push(stroke.start);
            }
        }
        if let Some(step) = further.first().map(|&first| &self.moves[first]) {
            findings.add(Code::CutTwice, step.line, Some(step.segment.start), || {
                let times = counted(further.len(), "time");
                format!(
                    "an earlier cut is repeated, {times} in all. That is read as passes, of which only \
                     the last goes through"
                )
            });
        }
    }

    /// Marks and further passes get no number.
    pub(in crate::dryrun) fn number_pierces(&mut self) {
        for pierce in 0..self.pierces.len() {
            let cuts = self.moves[self.stroke(pierce)].iter().any(|step| step.action != Action::Mark);
            // A program that is resumed in a later pass starts with one.
            if cuts && (!self.pierces[pierce].is_further_pass || self.totals.pierces == 0) {
                self.totals.pierces += 1;
                self.pierces[pierce].number = Some(self.pierces_before + self.totals.pierces);
            }
        }
    }
}
