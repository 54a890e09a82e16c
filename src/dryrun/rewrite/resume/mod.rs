//! A program that starts from a later place, in the state that the original would have been in there.

mod approach;
mod refusals;

use super::carry::Carried;
use super::restart::{Restart, Wanted, Within};
use super::words::{Pen, amended, portable};
use crate::dryrun::parse::block::{Block, Reader};
use crate::dryrun::parse::script::{Content, Line};
use crate::dryrun::simulate::interpret::Interpreter;
use crate::dryrun::{Rewritten, Run, Setup};
use crate::geometry::{Point, Segment};
use crate::model::{Code, Diagnostic, Result, warning};
use crate::post::{Beam, Post};
use refusals::{require_free, require_none_lost};

const EVERY_LETTER: &[u8] = b"$ABCDEFGHIJKLMPQRSTUVWXYZ";

const SAME_HEIGHT: f64 = 0.005;
const PLUNGE_FEED: f64 = 600.0;

/// The modes that the resumed program has not yet been given. Each is added to the first line that relies on it.
struct Owed {
    motion: bool,
    feed: bool,
    power: bool,
}

impl Owed {
    const ALL: Self = Self { motion: true, feed: true, power: true };
}

/// A call whose lines are being copied. If all of them are, the call itself takes their place.
struct OpenCall {
    text: String,
    /// The subroutines that were under way before it, and the lines that had been written.
    depth: usize,
    lines: usize,
    /// Its first line that cannot stand alone.
    bound_line: Option<usize>,
}

struct Resumer<'a> {
    run: &'a Run,
    post: &'a Post,
    restart: &'a Restart,
    /// It runs the original, a line ahead of what has been written.
    machine: Interpreter<'a>,
    carried: Carried<'a>,
    owed: Owed,
    call: Option<OpenCall>,
    lines: Vec<String>,
    warnings: Vec<Diagnostic>,
}

/// The state that the lines before the restart set, a lift, a rapid to it, and the rest of the program.
pub fn resume(text: &str, run: &Run, post: &Post, wanted: &Wanted) -> Result<Rewritten> {
    let restart = run.restart(wanted)?;
    let pierce = run.pierces[restart.pierce];
    if pierce.restart == 0 && restart.within.is_none() {
        let warning = "that is where the program starts, so it is unchanged. Put the head back there, and lift it \
         clear on the way";
        return Ok(Rewritten {
            text: text.replace('\n', post.line_end()),
            warnings: vec![Code::BeforeStarting.warning(warning)],
        });
    }
    let setup = Setup { laser_mode: run.setup.laser_mode, feed: run.setup.feed, ..Setup::default() };
    let mut resumer = Resumer {
        run,
        post,
        restart: &restart,
        machine: Interpreter::new(text, post, &setup),
        carried: Carried::new(post, run.first_zeroing.is_none_or(|step| step > pierce.restart)),
        owed: Owed::ALL,
        call: None,
        lines: Vec::new(),
        warnings: Vec::new(),
    };
    resumer.skip_to(pierce.restart);
    resumer.require_known_state()?;
    resumer.require_unknown_codes_recur(text)?;
    let (zero_moved_by, probed_at) = (resumer.dropped_zero(), resumer.machine.height.probed_at);
    resumer.go_to_restart();
    let first_step = run.moves[pierce.first_move].step;
    resumer.copy_to(first_step - 1)?;
    resumer.warn_of_zeros(probed_at);
    match &restart.within {
        Some(within) => resumer.enter_cut(within)?,
        None => resumer.copy_to(first_step)?,
    }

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
        if let (Content::Call { call, .. }, None) = (&line.content, &self.call) {
            let owed = self.owed_words(true, true);
            self.lines.extend((!owed.is_empty()).then(|| owed.join(" ")));
            let depth = self.machine.script.depth() - 1;
            self.call = Some(OpenCall { text: call.clone(), depth, lines: self.lines.len(), bound_line: None });
        }
        let bound_line = (!line.can_stand_alone()).then_some(line.number);
        match &mut self.call {
            Some(call) => call.bound_line = call.bound_line.or(bound_line),
            None => require_free(bound_line)?,
        }
        if let Some(call) = self.call.take_if(|call| self.machine.script.depth() == call.depth) {
            self.lines.truncate(call.lines);
            self.lines.push(call.text);
            return Ok(());
        }
        let text = match &line.content {
            Content::Plain => Some(line.text.to_owned()),
            Content::Worked(worked) => {
                Some(portable(block, Some(worked), EVERY_LETTER)).filter(|text| !text.is_empty())
            }
            Content::Definition(text) => Some(text.trim_end().to_owned()),
            Content::Outside { call, .. } => Some(call.clone()),
            Content::Flow { .. } | Content::Call { .. } | Content::Fault(_) => None,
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
        require_free(self.call.take().and_then(|call| call.bound_line))?;
        (self.carried.arming, self.carried.unknown) = (None, Vec::new());
        let had_wiggle = self.lines.pop_if(|last| Some(&*last) == self.post.comment("WIGGLE").as_ref()).is_some();
        let (written, z) =
            (self.lines.len(), f64::from(self.run.moves[self.run.pierces[self.restart.pierce].first_move].z));
        self.skip_to(if within.remainder.is_some() { step } else { step - 1 });
        // The torch came down after a wiggle or a puddle jump, and must do so before height control takes over.
        let (height, pen) = (&self.machine.height, self.pen(false, Point::ZERO));
        let comes_down = height.is_known && !self.machine.modes.relative && (height.z - z).abs() > SAME_HEIGHT;
        if comes_down {
            let plunge = format!("{} Z{} F{}", pen.motion(1), pen.number(height.z), pen.number(PLUNGE_FEED));
            self.lines.insert(written, plunge);
        }
        if (had_wiggle || comes_down) && within.joins.is_some() {
            let why =
                "this pierce is made with no wiggle and no puddle jump. Leave out --lead-in to start in the old kerf";
            self.warnings.push(Code::BeforeStarting.warning(why));
        }
        self.require_no_compensation()?;
        require_none_lost(self.carried.unknown.first())?;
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
            self.warnings.push(warning!(
                BeforeStarting,
                "the tool comes on in the old kerf at {}. See that the cut got that far. --along skips what \
                 is cut already, and --lead-in pierces in scrap",
                self.run.setup.shop_units.place(here)
            ));
        }
        Ok(())
    }
}
