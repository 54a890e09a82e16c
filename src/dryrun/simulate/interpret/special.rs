//! The G codes that take a line's axis words for themselves: dwells, zeros, probes and moves in machine coordinates.

use super::{Interpreter, LIFTED, held};
use crate::dryrun::parse::block::Block;
use crate::dryrun::parse::parameters::Worked;
use crate::dryrun::rewrite::words::portable;
use crate::model::Code;
use crate::post::DwellUnit;

impl Interpreter<'_> {
    pub(super) fn special(&mut self, code: u32, block: &Block, worked: Option<&Worked>) {
        let (in_plane, z) = (block.has_one_of(b"XY"), self.length(block, b'Z'));
        self.stopped |= code != 920;
        match (code, block.value(b'L').map(|kind| kind as u32)) {
            (40, _) => {
                let per_second = if self.post.format.dwell == DwellUnit::Milliseconds { 1000.0 } else { 1.0 };
                let seconds = block.value(b'P').map(|p| p / per_second);
                let seconds = block.value(b'S').or(seconds).or(block.value(b'X')).or(block.value(b'F')).unwrap_or(0.0);
                self.wait += seconds.max(0.0);
                if self.tool.burns_at_rest(&self.post.dialect, self.is_rapid()) {
                    self.traps.lit_dwell(seconds);
                }
            }
            (920, _) => self.zero(block, worked, None),
            (100, Some(kind @ (2 | 20))) => self.work_offset(block, worked, kind == 20),
            // These set a tool's offsets, and the places that G28 and G30 go to.
            (100, Some(1 | 10 | 11)) | (301, _) => {}
            (281 | 530, _) if !in_plane && z.is_none() => {}
            // Mach3 homes Z on a floating head's switch.
            (281, _) if !in_plane => self.height.probe(self.line),

            (310 | 382..=385, _) if !in_plane => {
                if self.modes.feed <= 0.0 && !self.post.dialect.own_feed {
                    self.report(Code::NoFeed, "the probe has no feed. Give an F word before it");
                }
                self.traps.probe(z.unwrap_or(0.0), self.modes.feed);
                self.spend_on_z(self.height.above_switch(), self.modes.feed);
                self.height.probe(self.line);
                self.modes.motion = self.modes.motion.filter(|_| code == 310);
            }
            (530 | 280 | 300, _) if !in_plane && z.is_some() => {
                let line =
                    (code == 530 && self.is_rapid()).then(|| format!("G53 G0 {}", portable(block, worked, b"Z")));
                self.height.park(self.height.z.max(self.cutting_z.unwrap_or(0.0) + 10.0 * LIFTED), line);
            }
            (530 | 280 | 300, _) if !self.tool.is_lit(&self.post.dialect, true) => {
                self.report(Code::NotSimulated, "the move is to a place in machine coordinates, and is not shown")
            }
            (530 | 280 | 300, _) => {
                self.report(Code::RapidWithToolOn, "the head goes home with the tool on. Switch it off first")
            }
            _ => self.report(
                Code::Unreadable,
                &format!("G{} is not interpreted, so the path may differ from here on", f64::from(code) / 10.0),
            ),
        }
    }

    /// Gives the place where the head stands new coordinates.
    fn zero(&mut self, block: &Block, worked: Option<&Worked>, fixture: Option<u8>) {
        self.run.first_zeroing.get_or_insert(self.steps);
        if block.has_one_of(b"XY") {
            self.frames.zero(self.here, self.axes(block), fixture, self.line);
            self.run.first_shift = self.run.first_shift.or(self.frames.shifted_at);
        }
        if let Some(z) = self.length(block, b'Z') {
            self.height.zero(z, self.line);
            self.traps.zero_z(held(worked, "Z").is_some());
        }
    }

    fn work_offset(&mut self, block: &Block, worked: Option<&Worked>, from_head: bool) {
        let fixture = match block.value(b'P').unwrap_or(0.0) as i64 {
            0 => self.frames.current,
            number @ 1..=9 => number as u8 - 1,
            _ => return self.report(Code::Unreadable, "G10 needs a P from 0 to 9"),
        };
        if from_head {
            self.zero(block, worked, Some(fixture));
        } else if block.has_one_of(b"XYR") {
            let is_held = held(worked, "XY").is_some();
            self.frames.set_offset(fixture, self.axes(block), block.value(b'R'), is_held, self.line);
            if !is_held && block.has_one_of(b"XY") {
                self.report_once("G10 L2 measures from the machine's own zero, and so does the plot from here on");
            }
        }
    }
}
