//! The reasons for which a program cannot be resumed at some place.

use super::Resumer;
use crate::dryrun::findings::Finding;
use crate::dryrun::parse::block::Reader;
use crate::dryrun::rewrite::carry::Carried;
use crate::dryrun::simulate::interpret::Interpreter;
use crate::dryrun::{Move, Run, Setup};
use crate::geometry::Point;
use crate::model::{Result, refuse};

/// A resumed cut is the original's if it is this near, in millimetres and in feed.
const SAME: f64 = 0.01;

/// `bound_line` is one that would have to be taken out of its loop or subroutine, and cannot be.
pub fn require_free(bound_line: Option<usize>) -> Result<()> {
    match bound_line {
        Some(line) => refuse!(
            CannotResume,
            "line {line} is in a loop or a subroutine that depends on a value in the controller. Choose a pierce outside it"
        ),
        None => Ok(()),
    }
}

/// `lost` is a code or a call that is left out, with its line.
pub fn require_none_lost(lost: Option<&(String, usize)>) -> Result<()> {
    let Some((name, line)) = lost else { return Ok(()) };
    let remedy = match name.starts_with('M') {
        true => format!("If it neither moves the head nor fires the tool, give --harmless {name}"),
        false => "Put its text in the program".into(),
    };
    refuse!(CannotResume, "what {name} at line {line} sets is not known, so it cannot be carried over. {remedy}")
}

impl Resumer<'_> {
    pub(super) fn require_known_state(&self) -> Result<()> {
        let (frames, number) = (&self.machine.frames, self.restart.number);
        self.require_no_compensation()?;
        if self.machine.tool.burns_at_rest(&self.post.dialect, self.machine.modes.motion == Some(0)) {
            refuse!(
                CannotResume,
                "the tool is already on as the head reaches pierce {number}. Correct that first: \
                 `nestcut check` gives the line"
            );
        }

        if let Some(line) = frames.rezeroed_at.or(frames.shifted_at.filter(|_| !self.may_clear_shift())) {
            refuse!(
                CannotResume,
                "line {line} moves the X and Y zero to the head, and the zero that it had cannot be \
                 found again. Choose a pierce before that line"
            );
        }
        Ok(())
    }

    pub(super) fn require_no_compensation(&self) -> Result<()> {
        if self.machine.modes.compensates {
            refuse!(
                CannotResume,
                "kerf compensation (G41 or G42) is on there, and needs the move that entered it. Choose \
                 a pierce before that"
            );
        }
        Ok(())
    }

    /// A code that is part of every cut's routine sets nothing that the next cut needs.
    pub(super) fn require_unknown_codes_recur(&self, text: &str) -> Result<()> {
        if self.carried.unknown.is_empty() {
            return Ok(());
        }
        let pierces = &self.run.pierces[self.restart.pierce..];
        let stroke = pierces[0].restart..pierces.get(1).map_or(usize::MAX, |next| next.restart);
        let (setup, mut reader) = (Setup::default(), Reader::default());
        let (mut machine, mut recurring) = (Interpreter::new(text, self.post, &setup), Carried::new(self.post, false));
        while let Some((line, block)) = machine.step(&mut reader).filter(|_| machine.steps <= stroke.end) {
            if machine.steps > stroke.start {
                recurring.take(&line, block, false);
            }
        }
        let is_lost = |code: &&(String, usize)| recurring.unknown.iter().all(|again| again.0 != code.0);
        require_none_lost(self.carried.unknown.iter().find(is_lost))
    }

    pub(super) fn require_same_cuts(&self, resumed: &str, setup: &Setup, moved_by: Point) -> Result<()> {
        let (again, findings) = Run::read(resumed, self.post, setup)?;
        let within = self.restart.within.as_ref();
        let from = &self.run.moves
            [within.map_or(self.run.pierces[self.restart.pierce].first_move, |within| within.first_move)..];
        let is_redrawn =
            |step: &&Move| step.step == from[0].step && within.is_some_and(|within| within.remainder.is_some());
        let wanted: Vec<&Move> = from.iter().skip_while(is_redrawn).filter(|step| step.is_lit()).collect();
        let got: Vec<&Move> = again.moves.iter().filter(|step| step.is_lit()).collect();
        let may_add = within.is_some_and(|within| within.joins.is_some() || within.remainder.is_some());
        let height = &self.machine.height;
        let heeds_z = !self.post.format.automatic_height
            && (height.is_known || (height.zeroed_at.is_none() && !height.is_parked));
        let difference = |(a, b): (&&Move, &&Move)| {
            let what = [
                ("place", a.segment.middle().distance(b.segment.middle() + moved_by) < SAME && a.datum == b.datum),
                ("feed", a.feed_is_held == b.feed_is_held && (a.feed_is_held || (a.feed - b.feed).abs() < SAME)),
                ("power", a.power == b.power),
                ("height", !heeds_z || f64::from(a.z - b.z).abs() < SAME),
            ];
            what.into_iter().find(|what| !what.1).map(|what| (what.0, a.line))
        };
        let is_new_fault =
            |finding: &Finding| finding.is_error() && self.run.findings.iter().all(|known| known.code != finding.code);
        let is_sound = (got.len() == wanted.len() || (may_add && got.len() > wanted.len()))
            && !findings.finish().iter().any(is_new_fault);
        let unsound = (!is_sound).then_some(("path", from[0].line));
        match unsound.or_else(|| wanted.iter().zip(&got[got.len() - wanted.len()..]).find_map(difference)) {
            Some((what, line)) => refuse!(
                CannotResume,
                "the {what} of the cut at line {line} relies on earlier lines that cannot be repeated. \
                 Choose another pierce"
            ),
            None => Ok(()),
        }
    }
}
