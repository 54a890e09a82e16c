//! A reading that may become a remedy: how likely it is, and what it gives and loses.

use crate::drawing::{Drawing, Idea, Layer, Likelihood, Role};
use crate::model::{Operation, Part, Unit};
use crate::text::counted;

/// What counts against a remedy, besides the place of its first idea.
const PER_FURTHER_IDEA: f64 = 0.4;
const FOR_A_FURTHER_GUESS: f64 = 0.7;
const PER_SHARE_LEFT_OUT: f64 = 6.0;
const FOR_A_FRAME: f64 = 0.3;
const FOR_LAST_RESORT: f64 = 2.0;
const FOR_DROPPED_OUTLINE: f64 = 10.0;
const FOR_DOUBTFUL_SCALE: f64 = 1.5;
const PER_SHARE_OF_CRUMBS: f64 = 5.0;
/// A lesser share that is left out is only lines in scrap.
const SLIGHT: f64 = 0.02;
/// A part with a shorter diagonal is more likely the centre of a letter.
const CRUMB: f64 = 8.0;
/// A lesser length is not worth a word.
const LEAST: f64 = 0.5;

/// A reading that has no error.
pub struct Candidate {
    pub ideas: Vec<Idea>,
    pub drawing: Drawing,
}

impl Candidate {
    /// A frame is long beside small parts, and is no loss to them.
    pub fn share_left_out(&self, original: &Drawing) -> f64 {
        let left_out = left_out(&self.drawing, original) - self.drawing.frames;
        left_out / (left_out + worked_length(&self.drawing))
    }

    pub fn demerit(&self, original: &Drawing) -> f64 {
        let when = |condition: bool, demerit: f64| if condition { demerit } else { 0.0 };
        let has = |ideas: &[Idea], likelihood: Likelihood| ideas.iter().any(|idea| idea.likelihood == likelihood);
        let parts = &self.drawing.parts;
        let crumbs = parts.iter().filter(|part| part.size().length() < CRUMB).count();
        place(self.ideas[0].likelihood)
            + PER_FURTHER_IDEA * (self.ideas.len() - 1) as f64
            + when(!original.is_refused() && has(&self.ideas[1..], Likelihood::Possible), FOR_A_FURTHER_GUESS)
            + PER_SHARE_LEFT_OUT * (self.share_left_out(original) - SLIGHT).max(0.0)
            + PER_SHARE_OF_CRUMBS * (crumbs as f64 / parts.len() as f64 - SLIGHT).max(0.0)
            + when(has(&self.ideas[1..], Likelihood::LastResort), FOR_LAST_RESORT)
            + when(self.drawing.frames > original.frames, FOR_A_FRAME)
            + when(self.drawing.drops_an_outline, FOR_DROPPED_OUTLINE)
            + when(has(&self.drawing.ideas, Likelihood::Scale), FOR_DOUBTFUL_SCALE)
    }
}

fn place(likelihood: Likelihood) -> f64 {
    match likelihood {
        Likelihood::Scale => 0.0,
        Likelihood::Likely => 1.0,
        Likelihood::Possible => 2.0,
        Likelihood::Remote => 2.8,
        Likelihood::LastResort => 3.0,
    }
}

fn worked_length(drawing: &Drawing) -> f64 {
    let length =
        |part: &Part| part.region.edge_length() + part.length_of(Operation::OpenCut) + part.length_of(Operation::Mark);
    drawing.parts.iter().map(length).sum()
}

/// What it leaves out of its own lines, and of the layers that the `original` reading works on.
fn left_out(drawing: &Drawing, original: &Drawing) -> f64 {
    let is_skipped = |layer: &Layer| matches!(layer.purpose.role, Role::Skip(_));
    let newly_skipped =
        original.layers.iter().zip(&drawing.layers).filter(|(before, now)| is_skipped(now) && !is_skipped(before));
    drawing.left_out + newly_skipped.map(|(before, _)| before.length).sum::<f64>()
}

pub fn yield_of(drawing: &Drawing, unit: Unit) -> String {
    let parts = &drawing.parts;
    let total = |figure: &dyn Fn(&Part) -> f64| parts.iter().map(figure).sum::<f64>();
    let size = parts.iter().map(Part::size).max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
    let holes = counted(parts.iter().map(|part| part.region.holes.len()).sum(), "hole");
    let (count, of) = (counted(parts.len(), "part"), if parts.len() == 1 { "of" } else { "of up to" });
    let mut words = format!("{count} {of} {} {}, with {holes}", unit.sides(size), unit.name());
    for (operation, name) in [(Operation::OpenCut, "open cuts"), (Operation::Mark, "marks")] {
        let length = total(&|part| part.length_of(operation));
        words.extend((length >= LEAST).then(|| format!(", {} of {name}", unit.about(length, 0))));
    }
    words
}

pub fn loss(drawing: &Drawing, original: &Drawing, unit: Unit) -> String {
    let left_out = left_out(drawing, original);
    let outline = if drawing.drops_an_outline { ", among them an outline whose holes become parts" } else { "" };
    if left_out < LEAST {
        String::new()
    } else {
        format!("; it leaves out {} of lines{outline}", unit.about(left_out, 0))
    }
}
