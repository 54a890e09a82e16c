//! The one interface of the rules.

use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::drawing::sketch::Sketch;

/// What any rule may look at.
#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub sketch: &'a Sketch,
    pub options: &'a ReadOptions,
    /// What has been found before it.
    pub so_far: &'a Notes,
}

/// A rule's decision, with notes that hold its evidence and the other readings. It counts only once it is adopted.
#[must_use]
pub struct Ruling<Decision> {
    pub decision: Decision,
    pub notes: Notes,
}

/// A rule, holding the shapes that it is to decide on.
pub trait Rule: Sized {
    type Decision;

    /// The `notes` are its own.
    fn decide(self, case: Case<'_>, notes: &mut Notes) -> Self::Decision;

    fn ruling(self, case: Case<'_>) -> Ruling<Self::Decision> {
        let mut notes = case.so_far.blank();
        Ruling { decision: self.decide(case, &mut notes), notes }
    }
}

impl Notes {
    pub fn adopt<Decision>(&mut self, ruling: Ruling<Decision>) -> Decision {
        self.append(ruling.notes);
        ruling.decision
    }

    /// Adopts the rule's ruling at once.
    pub fn apply<R: Rule>(&mut self, rule: R, sketch: &Sketch, options: &ReadOptions) -> R::Decision {
        let ruling = rule.ruling(Case { sketch, options, so_far: self });
        self.adopt(ruling)
    }
}
