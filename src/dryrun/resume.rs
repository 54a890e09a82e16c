//! A program that starts from a later place, in the state that the original would have been in there.

use super::block::{Block, Reader};
use super::carry::Carried;
use super::frames::Lift;
use super::interpret::{Interpreter, LIFTED};
use super::restart::{Restart, Wanted, Within};
use super::script::{Content, Line};
use super::words::{Pen, amended, portable};
use super::{Kind, Move, Rewritten, Run, Setup};
use crate::error::{Result, refuse};
use crate::geometry::{Point, Segment};
use crate::post::{Beam, Post};

const EVERY_LETTER: &[u8] = b"$ABCDEFGHIJKLMPQRSTUVWXYZ";
/// A resumed cut is the original's if it is this near, in millimetres and in feed.
const SAME: f64 = 0.01;
const LIFT_FIRST: &str =
    "the program has no lift to repeat here. Lift the head clear of the sheet and of loose parts before you start";

/// The modes that the resumed program has not yet been given. Each is added to the first line that relies on it.
struct Owed {
    motion: bool,
    feed: bool,
    power: bool,
}

impl Owed {
    const ALL: Self = Self { motion: true, feed: true, power: true };
}

struct Resumer<'a> {
    run: &'a Run,
    post: &'a Post,
    restart: Restart,
    /// It runs the original, a line ahead of what has been written.
    machine: Interpreter<'a>,
    carried: Carried<'a>,
    owed: Owed,
    lines: Vec<String>,
    warnings: Vec<String>,
}

/// The state that the lines before the restart set, a lift, a rapid to it, and the rest of the program.
pub fn resume(text: &str, run: &Run, post: &Post, wanted: &Wanted) -> Result<Rewritten> {
    let restart = run.restart(wanted)?;
    let pierce = run.pierces[restart.pierce];
    if pierce.restart == 0 && restart.within.is_none() {
        let warning = "that is where the program starts, so it is unchanged. Put the head back there, and lift it clear on the way";
        return Ok(Rewritten { text: text.replace('\n', post.line_end()), warnings: vec![warning.into()] });
    }
    let setup = Setup { laser_mode: run.setup.laser_mode, feed: run.setup.feed, ..Setup::default() };
    let mut resumer = Resumer {
        run,
        post,
        restart,
        machine: Interpreter::new(text, post, &setup),
        carried: Carried::new(post, run.first_zeroing.is_none_or(|step| step > pierce.restart)),
        owed: Owed::ALL,
        lines: Vec::new(),
        warnings: Vec::new(),
    };
    resumer.skip_to(pierce.restart);
    resumer.require_known_state()?;
    let (zero_moved_by, probed_at) = (resumer.dropped_zero(), resumer.machine.height.probed_at);
    resumer.go_to_restart();
    let first_step = run.moves[pierce.first_move].step;
    resumer.copy_to(first_step - 1)?;
    resumer.warn_of_zeros(probed_at);
    match resumer.restart.within.take() {
        Some(within) => resumer.enter_cut(&within).map(|()| resumer.restart.within = Some(within))?,
        None => resumer.copy_to(first_step)?,
    }
    resumer.require_unknown_codes_recur(text)?;
    resumer.copy_rest()?;
    let resumed = resumer.lines.join("\n") + "\n";
    resumer.require_same_cuts(&resumed, &setup, zero_moved_by)?;
    Ok(Rewritten { text: resumed.replace('\n', post.line_end()), warnings: resumer.warnings })
}

impl<'a> Resumer<'a> {
    fn pen(&self, relative: bool, here: Point) -> Pen<'a> {
        let modes = &self.machine.modes;
        Pen { post: self.post, inch: modes.inch, relative, absolute_centres: modes.absolute_centres, here }
    }

    /// Leaves out the lines up to that step, but for what they set.
    fn skip_to(&mut self, step: usize) {
        let mut reader = Reader::default();
        while self.machine.steps < step {
            let Some((line, block)) = self.machine.step(&mut reader) else { break };
            self.carried.take(&line, block, self.run.first_move.is_none_or(|first| self.machine.steps < first));
        }

        self.lines.extend(self.carried.drain());
    }

    fn require_known_state(&self) -> Result<()> {
        let (frames, number) = (&self.machine.frames, self.restart.number);
        self.require_no_compensation()?;
        if self.machine.tool.burns_at_rest(&self.post.dialect, self.machine.modes.motion == Some(0)) {
            refuse!(
                "the tool is already on as the head reaches pierce {number}. Correct that first: `nestcut check` gives the line"
            );
        }

        if let Some(line) = frames.rezeroed_at.or(frames.shifted_at.filter(|_| !self.may_clear_shift())) {
            refuse!(
                "line {line} moves the X and Y zero to the head, and the zero that it had cannot be found again. Choose a pierce before that line"
            );
        }
        Ok(())
    }

    /// G92.1 wipes every axis, and with it any zero that is not set again.
    fn may_clear_shift(&self) -> bool {
        let has_other_zero = self.machine.frames.zeroed_at_head.is_some() || self.machine.height.zeroed_at.is_some();
        !has_other_zero && !self.post.dialect.has_one_command_a_line()
    }

    /// How far a zero that was set at the head's starting place, and is not set again, moves the plot.
    fn dropped_zero(&self) -> Point {
        let zeroed = self.machine.frames.zeroed_at_head.filter(|_| !self.post.dialect.starts_at_head);
        zeroed.map_or(Point::ZERO, |zeroed| zeroed.1)
    }

    fn go_to_restart(&mut self) {
        let (dialect, modes, frames) = (&self.post.dialect, &self.machine.modes, &self.machine.frames);
        let place = if self.restart.within.is_some() { "WITHIN THE CUT OF" } else { "AT" };
        let mut lines: Vec<String> =
            self.post.comment(&format!("RESUME {place} PIERCE {}", self.restart.number)).into_iter().collect();
        let relies_on_zero = frames.follows_the_head() || frames.offset_at.or(self.run.first_shift).is_some();
        lines.extend(self.post.comment("CHECK THE X AND Y ZERO BEFORE STARTING").filter(|_| relies_on_zero));
        let stays_relative = dialect.starts_at_head && modes.relative;
        let mut pen = self.pen(stays_relative, frames.in_program(Point::ZERO));
        lines.extend([pen.units(), if stays_relative { "G91" } else { "G90" }.into()]);
        lines.extend(dialect.tool_off.first().map(|code| code.text.clone()));
        let (lift, descent, is_clear) = self.heights(&pen);
        lines.extend(self.post.comment("LIFT THE HEAD BEFORE STARTING").filter(|_| !is_clear));
        lines.extend(lift);

        let at = frames.in_program(self.restart.at);
        // Where power is inline, G0 is only another name for G1 and needs a feed.
        let feed = (dialect.inline_power && modes.feed > 0.0).then(|| format!("F{}", pen.number(modes.feed)));
        // The stopped run may have left any of its shifts in force.
        lines.extend((self.run.first_shift.is_some() && self.may_clear_shift()).then(|| "G92.1".into()));
        if frames.shifted_at.is_some() {
            let (x, y) = (pen.number(at.x), pen.number(at.y));
            lines.extend([pen.to(0, at + frames.shift), format!("G92 X{x} Y{y}")]);
        } else {
            lines.push(amended(&pen.to(0, at), None, feed.as_slice()));
        }
        lines.extend(descent);
        lines.extend((modes.relative && !stays_relative).then(|| "G91".into()));
        let tool = &self.machine.tool;
        let arming = self.carried.arming.as_ref().filter(|_| tool.armed);
        lines.extend(arming.map(|code| if tool.power.is_some() { format!("{code} S0") } else { code.clone() }));
        self.lines.extend(lines);
        if !is_clear {
            self.warnings.push(LIFT_FIRST.into());
        }
    }

    /// The Z moves before and after the rapid, and whether the first takes the head clear.
    fn heights(&self, pen: &Pen<'_>) -> (Option<String>, Option<String>, bool) {
        let height = &self.machine.height;
        let to = |z: f64| format!("{} Z{}", pen.motion(0), pen.number(z));
        let cutting_z = f64::from(self.run.moves[self.run.pierces[self.restart.pierce].first_move].z);
        let own = (height.is_known && !height.is_parked).then_some(height.z);
        match &height.lift {
            Some(Lift::Line(line)) => (Some(line.clone()), own.map(to), true),
            Some(Lift::To(top)) if *top > cutting_z => {
                (Some(to(*top)), own.filter(|z| z != top).map(to), *top >= cutting_z + LIFTED)
            }
            _ => (None, own.map(to), false),
        }
    }

    /// `probed_at` is the last probe before the restart.
    fn warn_of_zeros(&mut self, probed_at: Option<usize>) {
        let (frames, height) = (&self.machine.frames, &self.machine.height);
        let back = "put the head back where the job started";
        let plane = match frames.zeroed_at_head {
            _ if self.post.dialect.starts_at_head => Some(format!("this controller measures from where the head stands: {back} before you start")),
            Some((line, by)) => Some(format!(
                "line {line} set the X and Y zero at the head, and is not repeated. If the controller has lost that zero, {back} and set it to {} there",
                Point::ZERO - by
            )),
            None if frames.follows_the_head() => Some(format!(
                "the program moves from wherever the head stood, and the resumed one takes that place to be X0 Y0. First {back}, and zero X and Y there"
            )),
            None => self.run.first_shift.map(|line| match self.may_clear_shift() {
                true => format!("line {line} shifts X and Y with G92, so the restart clears any G92 in force. Zero the job in its work offset, and not with G92"),
                false => format!("line {line} shifts X and Y with G92. If the stopped run got that far, first set the zero as it was before the job"),
            }),
        };
        let offset = frames.offset_at.map(|line| {
            format!("line {line} moves the work offset with G10, and a stopped run leaves it moved. First set the zero as it was before the job")
        });
        let unprobed = probed_at
            .filter(|_| height.probed_at == probed_at)
            .or(height.zeroed_at.filter(|_| height.probed_at.is_none() && height.is_known));
        let z = unprobed.map(|line| format!("this pierce does not probe, and relies on the Z zero of line {line}. If the controller has been reset, set that zero again first"));
        let homing = self.carried.homing_line.map(|line| {
            format!(
                "line {line} sends the head home, and is not repeated. If the machine has lost its place, home it first"
            )
        });
        self.warnings.extend([plane, offset, z, homing].into_iter().flatten());
    }

    /// Copies the lines up to that step.
    fn copy_to(&mut self, step: usize) -> Result<()> {
        let mut reader = Reader::default();
        while self.machine.steps < step {
            let Some((line, block)) = self.machine.step(&mut reader) else { break };
            self.copy(&line, block)?;
        }
        Ok(())
    }

    /// Loops and subroutines that are under way are written out line by line. What follows them is copied as it is.
    fn copy_rest(&mut self) -> Result<()> {
        let mut reader = Reader::default();
        loop {
            if let Some(rest) = self.machine.script.rest() {
                self.lines.extend(rest.lines().map(String::from));
                return Ok(());
            }
            let Some((line, block)) = self.machine.step(&mut reader) else { return Ok(()) };
            self.copy(&line, block)?;
        }
    }

    fn copy(&mut self, line: &Line<'_>, block: &Block) -> Result<()> {
        if !line.can_stand_alone() {
            refuse!(
                "line {} is in a loop or a subroutine that depends on a value in the controller. Choose a pierce outside it",
                line.number
            );
        }
        let text = match &line.content {
            Content::Plain => Some(line.text.to_owned()),
            Content::Worked(worked) => {
                Some(portable(block, Some(worked), EVERY_LETTER)).filter(|text| !text.is_empty())
            }
            Content::Definition(text) => Some(text.trim_end().to_owned()),
            Content::Outside { call, .. } => Some(call.clone()),
            Content::Flow { .. } | Content::Fault(_) => None,
        };
        if let Some(text) = text {
            let text = self.with_owed_modes(text, block);
            self.lines.push(text);
        }
        self.lines.extend(line.assignments().map(|assignment| assignment.text()));
        Ok(())
    }

    fn with_owed_modes(&mut self, text: String, block: &Block) -> String {
        let names_motion = block.g_codes().any(|code| matches!(code, 0 | 10 | 20 | 30));
        let probes = block.g_codes().any(|code| matches!(code, 310 | 382..=385));
        let takes_axes = block.g_codes().any(|code| matches!(code, 40 | 100 | 280..=310 | 382..=385 | 431 | 920));
        let has_axes = block.has_one_of(b"XYZ") || (block.has_one_of(b"IJR") && !block.has(b'M'));
        let motion = self.machine.modes.motion.filter(|_| has_axes && !takes_axes);
        let feeds = probes || motion.is_some_and(|code| code > 0);
        let lights = self.post.dialect.switches_on(|codes| block.has_any(codes));
        let is_rapids_own = motion == Some(0) && self.post.dialect.fires_by_motion();
        self.owed.motion &= !names_motion && !probes;
        self.owed.feed &= !block.has(b'F') || is_rapids_own;
        self.owed.power &= !block.has(b'S') || block.g_codes().any(|code| code == 40);
        let motion = motion.filter(|_| std::mem::take(&mut self.owed.motion));
        let words = self.owed_words(feeds, lights || (feeds && self.machine.is_lit()));
        if motion.is_none() && words.is_empty() {
            return text;
        }
        amended(&text, motion.map(|code| self.pen(false, Point::ZERO).motion(code)), &words)
    }

    fn owed_words(&mut self, needs_feed: bool, needs_power: bool) -> Vec<String> {
        let modes = &self.machine.modes;
        let own = (modes.feed > 0.0).then(|| self.post.feed_word(&self.pen(false, Point::ZERO).number(modes.feed)));
        let feed = modes.held_feed.as_ref().map(|held| format!("F{held}")).or(own);
        let feed = feed.filter(|_| needs_feed && std::mem::take(&mut self.owed.feed));
        let power = self.machine.tool.power.filter(|_| needs_power && std::mem::take(&mut self.owed.power));
        feed.into_iter().chain(power.map(|power| format!("S{power}"))).collect()
    }

    /// After the stroke's own pierce: what its earlier moves set, the lead, and the line itself.
    fn enter_cut(&mut self, within: &Within) -> Result<()> {
        let step = self.run.moves[within.first_move].step;
        let here = self.restart.at;
        self.carried.arming = None;
        self.skip_to(if within.remainder.is_some() { step } else { step - 1 });
        self.require_no_compensation()?;
        self.owed = Owed::ALL;
        // The stroke may have been switched on, or over, by a line that is left out.
        if let Some(code) = self.carried.arming.take() {
            let power = self.owed_words(false, true);
            self.lines.push(amended(&code, None, &power));
        }
        let frames = &self.machine.frames;
        let mut pen = self.pen(self.machine.modes.relative, frames.in_program(here));
        let mut moves: Vec<String> =
            within.joins.map(|joins| pen.to(1, frames.in_program(joins))).into_iter().collect();
        for segment in within.remainder.iter().flatten() {
            let (start, end) = (frames.in_program(segment.start), frames.in_program(segment.end));
            moves.push(pen.along(&Segment { start, end, ..*segment }));
        }
        for text in moves {
            self.owed.power |= self.post.dialect.beam == Beam::EachMove;
            let words = self.owed_words(true, true);
            self.lines.push(amended(&text, None, &words));
        }
        let stroke_end = self.run.moves[self.run.stroke(self.restart.pierce).end - 1].step;
        self.copy_to(stroke_end.max(step))?;
        if within.joins.is_none() {
            self.warnings.push(format!("the tool comes on in the old kerf at {here}. See that the cut got that far. --along skips what is cut already, and --lead-in pierces in scrap"));
        }
        Ok(())
    }

    fn require_no_compensation(&self) -> Result<()> {
        if self.machine.modes.compensates {
            refuse!(
                "kerf compensation (G41 or G42) is on there, and needs the move that entered it. Choose a pierce before that"
            );
        }
        Ok(())
    }

    /// A code that is part of every cut's routine sets nothing that the next cut needs.
    fn require_unknown_codes_recur(&self, text: &str) -> Result<()> {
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
        match self.carried.unknown.iter().find(is_lost) {
            Some((code, line)) if code.starts_with('M') => refuse!(
                "what {code} at line {line} sets is not known, so it cannot be carried over. If it neither moves the head nor fires the tool, give --harmless {code}"
            ),
            Some((call, line)) => refuse!(
                "what {call} at line {line} sets is not known, so it cannot be carried over. Put its text in the program"
            ),
            None => Ok(()),
        }
    }

    fn require_same_cuts(&self, resumed: &str, setup: &Setup, moved_by: Point) -> Result<()> {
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
        let is_new_fault = |kind: Kind| kind.is_error() && self.run.findings.iter().all(|known| known.kind != kind);
        let is_sound = (got.len() == wanted.len() || (may_add && got.len() > wanted.len()))
            && !findings.finish().iter().any(|finding| is_new_fault(finding.kind));
        let unsound = (!is_sound).then_some(("path", from[0].line));
        match unsound.or_else(|| wanted.iter().zip(&got[got.len() - wanted.len()..]).find_map(difference)) {
            Some((what, line)) => refuse!(
                "the {what} of the cut at line {line} relies on earlier lines that cannot be repeated. Choose another pierce"
            ),
            None => Ok(()),
        }
    }
}
