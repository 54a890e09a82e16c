//! G0 to G3 as moves, and the strokes that they make.

use std::f64::consts::TAU;

use super::{Announced, Interpreter, LIFTED, held};
use crate::dryrun::parse::arc::arc;
use crate::dryrun::parse::block::Block;
use crate::dryrun::parse::parameters::Worked;
use crate::dryrun::{Action, Move, Pierce};
use crate::geometry::{Point, Segment, point};
use crate::model::Code;

const GRBL_ARC_TOLERANCE: f64 = 0.005;

impl Interpreter<'_> {
    pub(super) fn travel(&mut self, block: &Block, worked: Option<&Worked>) {
        let is_arc = matches!(self.modes.motion, Some(2 | 3));
        if !block.has_one_of(if is_arc { b"XYZIJR" } else { b"XYZ" }) {
            return;
        }
        let Some(motion) = self.modes.motion else {
            return self.report(Code::Unreadable, "there is a coordinate with no G0, G1, G2 or G3 in force");
        };
        if held(worked, "XYIJR").is_some() {
            self.report_once("the move depends on a value in the controller, which is assumed");
        }
        if motion > 0 && self.modes.feed <= 0.0 {
            if self.post.dialect.own_feed {
                self.report_assumed_feed();
            } else {
                self.report(Code::NoFeed, "the move has no feed. Give an F word before it");
            }
        }
        self.tool.before_move(block, &self.post.dialect, motion == 0);
        let (from_z, relative) = (self.height.z, self.modes.relative);
        if let Some(z) = self.length(block, b'Z') {
            self.height.go(if relative { from_z + z } else { z }, !relative, motion == 0);
        }
        let end = self.frames.end(self.here, self.axes(block), relative);
        let (low, rise) = (from_z.min(self.height.z), (self.height.z - from_z).abs());
        if is_arc {
            self.arc_to(end, block, low);
        } else if end != self.here {
            self.push(Segment::line(self.here, end), low);
        } else {
            self.spend_on_z(rise, if motion > 0 { self.modes.feed } else { 0.0 });
        }
        if is_arc || block.has_one_of(b"XY") {
            self.run.first_move.get_or_insert(self.steps);
            if motion == 0 || !self.is_lit() {
                self.go_out();
            }
        }
        self.here = end;
    }

    fn arc_to(&mut self, end: Point, block: &Block, low: f64) {
        let [i, j, radius] = [b'I', b'J', b'R'].map(|letter| self.length(block, letter));
        let given = point(i.unwrap_or(0.0), j.unwrap_or(0.0));
        let centre = if self.modes.absolute_centres {
            self.frames.on_plot(given)
        } else {
            self.here + self.frames.turned(given)
        };
        let tolerance =
            self.post.dialect.arc_tolerance.map_or(GRBL_ARC_TOLERANCE, |pair| pair[usize::from(self.modes.inch)]);
        let circle = match self.modes.off_plane {
            true => Err("it is not in the XY plane".into()),
            false => arc(self.here, end, i.or(j).map(|_| centre), radius, self.modes.motion == Some(3), tolerance),
        };
        match circle {
            Ok((centre, sweep)) => {
                let turns = block.value(b'P').map_or(0.0, |turns| turns.clamp(1.0, 10.0).floor() - 1.0);
                let mut pieces = Segment::arcs(centre, self.here, sweep + TAU.copysign(sweep) * turns).peekable();
                while let Some(piece) = pieces.next() {
                    self.push(if pieces.peek().is_some() { piece } else { Segment { end, ..piece } }, low);
                }
            }
            Err(why) => {
                self.report(Code::BadArc, &format!("the controller will refuse this arc: {why}"));
                self.push(Segment::line(self.here, end), low);
            }
        }
    }

    fn push(&mut self, segment: Segment, low: f64) {
        if segment.start == segment.end {
            return;
        }
        self.unknown_codes.moved(!self.is_rapid());
        let is_unset = self.modes.feed <= 0.0 && self.post.dialect.own_feed;
        let feed = if is_unset { self.expected_feed() } else { self.modes.feed } * self.feed_share;
        let action = match (self.is_rapid(), self.is_lit()) {
            (true, is_lit) => {
                if is_lit {
                    self.report_lit_rapid();
                }
                Action::Rapid
            }
            (false, false) => {
                if self.tool.is_disarmed() {
                    self.report(
                        Code::NotArmed,
                        "the move has power, but M5 has disarmed the laser. Give M3 I before each stroke",
                    );
                }
                Action::Travel
            }
            (false, true) => self.work_at(segment.start, feed),
        };
        self.run.moves.push(Move {
            segment,
            action,
            line: self.line,
            step: self.steps,
            feed,
            feed_is_held: is_unset || self.modes.held_feed.is_some(),
            power: self.tool.power.map(|power| power as f32),
            z: self.height.z as f32,
            datum: self.frames.datum(),
            wait: std::mem::take(&mut self.wait),
            seconds: 0.0,
            stops: std::mem::replace(&mut self.stopped, action == Action::Rapid) || action == Action::Rapid,
            lifted: low >= self.cutting_z.unwrap_or(0.0) + LIFTED,
            shared: self.shared && action == Action::Cut,
        });
        if !matches!(action, Action::Rapid | Action::Travel) {
            self.cutting_z = Some(low);
        }
    }

    fn report_lit_rapid(&mut self) {
        let may_be_dark = !self.post.dialect.laser_mode.is_empty() && self.tool.laser_mode.is_none();
        let otherwise = if may_be_dark { ", or give --laser-mode if the controller has $32=1" } else { "" };
        self.report(
            Code::RapidWithToolOn,
            &format!("a rapid is made with the tool on. Switch it off first{otherwise}"),
        );
    }

    /// What a lit move from there does. It may start a stroke.
    fn work_at(&mut self, at: Point, feed: f64) -> Action {
        let work = self.work.unwrap_or_else(|| self.pierce(at));
        self.work = Some(work);
        if self.tool.marking {
            self.traps.mark();
        } else if work != Action::Mark {
            self.traps.cut(self.probed_height(), feed);
        }
        work
    }

    fn pierce(&mut self, at: Point) -> Action {
        let Announced { work, on_edge, is_further_pass } = std::mem::take(&mut self.announced);
        if self.run.pierces.is_empty() {
            (self.run.follows_the_head, self.run.inch) = (self.frames.follows_the_head(), self.modes.inch);
        }
        let (first_move, restart) = (self.run.moves.len(), self.restart);
        let probe = self.height.probed_at;
        let skips_probe = probe.is_some() && std::mem::replace(&mut self.last_pierces_probe, probe) == probe;
        self.run.pierces.push(Pierce { at, first_move, number: None, is_further_pass, on_edge, skips_probe, restart });
        if self.tool.marking || self.engraves { Action::Mark } else { work.unwrap_or(Action::Cut) }
    }
}
