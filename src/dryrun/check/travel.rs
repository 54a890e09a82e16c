//! Whether the moves keep on the table and the sheet, and out of the clamps.

use crate::dryrun::findings::Findings;
use crate::dryrun::{Move, Run};
use crate::geometry::{Bounds, Point, Segment};
use crate::model::{Code, Corner, Result, refuse};

/// How far the rounding of a program's coordinates may take a move over an edge.
const ROUNDING: f64 = 0.02;

impl Run {
    /// In the program's coordinates.
    pub fn sheet(&self) -> Option<Bounds> {
        self.setup.sheet.map(|size| Bounds { min: Point::ZERO, max: size }.moved(-self.table.zero(size)))
    }

    /// In the program's coordinates.
    pub fn clamps(&self) -> Vec<Bounds> {
        let zero = self.table.zero(self.setup.sheet.unwrap_or_default());
        self.table.clamps.iter().map(|clamp| clamp.moved(-zero)).collect()
    }

    pub(in crate::dryrun) fn require_placed_clamps(&self) -> Result<()> {
        if !self.table.clamps.is_empty() && self.table.origin != Corner::default() && self.setup.sheet.is_none() {
            refuse!(
                Clamp["sheet"],
                "clamps are measured from the sheet's lower-left corner, which is not known. Give --sheet"
            );
        }
        Ok(())
    }

    /// Whether a move with the tool off would hit one.
    pub(in crate::dryrun) fn enters_a_clamp(&self, line: &Segment) -> bool {
        self.clamps().into_iter().any(|clamp| line.enters(clamp.grown(-ROUNDING)))
    }

    pub(in crate::dryrun) fn check_travel(&self, findings: &mut Findings) {
        let (travel, sheet, clamps) = (self.table.travel_in_program(), self.sheet(), self.clamps());
        let is_within = |limits: Option<Bounds>, step: &Move| {
            limits.is_none_or(|limits| limits.grown(ROUNDING).encloses(step.segment.bounds()))
        };
        for (number, step) in self.moves.iter().enumerate() {
            let reach = if step.is_lit() { self.setup.kerf.unwrap_or(0.0) / 2.0 } else { 0.0 };
            // The head is only taken to start from X0 Y0, and cannot really be under a clamp.
            let is_hit = |clamp: &Bounds| {
                step.segment.enters(clamp.grown(reach - ROUNDING)) && (number > 0 || !clamp.holds(step.segment.start))
            };
            let (kind, message) = if !is_within(travel, step) {
                (Code::OffTable, "the move leaves the table. Move the job or check --table")
            } else if step.is_lit() && !is_within(sheet, step) {
                (Code::OffSheet, "the cut leaves the sheet. Move the job or use a larger sheet")
            } else if clamps.iter().any(is_hit) {
                (Code::InClamp, "the move enters a clamp. Move the clamp, or leave a way round it")
            } else {
                continue;
            };
            findings.add(kind, step.line, Some(step.segment.end), || message.into());
        }
    }
}
