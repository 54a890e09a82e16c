//! The controller's modal state, stepped through a program line by line.

use std::f64::consts::TAU;

use super::arc::arc;
use super::block::{Block, Reader};
use super::findings::{Findings, Kind};
use super::{Action, Move, Pierce, Run, Setup, Totals};
use crate::geometry::{Point, Segment, point};
use crate::job::Length;
use crate::post::{DwellUnit, Post};
use crate::text::excerpt;

pub const MOST_MOVES: usize = 4_000_000;
/// A head this far above its cutting height clears a tipped piece.
const LIFTED: f64 = 3.0;
/// Stands for a feed that the controller takes from its own tables.
const ASSUMED_FEED: f64 = 2000.0;
/// G codes, in tenths, that leave the path as it is.
const INERT: [u32; 14] = [400, 430, 431, 490, 500, 610, 611, 640, 690, 940, 970, 980, 990, 150];

/// The modes that a resumed program must restore.
#[derive(Clone, Copy, Debug, Default)]
pub struct Modes {
    pub inch: bool,
    pub relative: bool,
    pub absolute_centres: bool,
    /// 0 to 3.
    pub motion: Option<u32>,
    pub feed: f64,
    pub power: Option<f64>,
    /// What G92 adds to X and Y.
    pub offset: Point,
    /// The number of a G54 to G59.
    pub fixture: Option<u32>,
    /// Whether the tool is switched on, lit or not.
    pub armed: bool,
}

struct Interpreter<'a> {
    post: &'a Post,
    findings: &'a mut Findings,
    run: Run,
    line: usize,
    modes: Modes,
    here: Point,
    z: f64,
    cutting_z: Option<f64>,
    off_plane: bool,
    inline: bool,
    /// What the tool does while it is lit.
    work: Action,
    coasting: bool,
    shared: bool,
    feed_share: f64,
    wait: f64,
    stopped: bool,
    /// Whether the next lit move starts with a pierce.
    went_out: bool,
    /// Whether a comment has said that the next pierce is on a part's edge.
    on_edge: bool,
    approach: (usize, Modes),
    ended: bool,
}

/// `None` if it makes more than [`MOST_MOVES`].
pub fn interpret(text: &str, post: &Post, findings: &mut Findings) -> Option<Run> {
    let run = Run {
        moves: Vec::new(),
        pierces: Vec::new(),
        tabs: Vec::new(),
        pieces: Vec::new(),
        findings: Vec::new(),
        setup: Setup::default(),
        totals: Totals::default(),
        first_move_line: 0,
        clearance: None,
    };
    let mut machine = Interpreter {
        post,
        findings,
        run,
        line: 0,
        modes: Modes::default(),
        here: Point::ZERO,
        z: 0.0,
        cutting_z: None,
        off_plane: false,
        inline: false,
        work: Action::Cut,
        coasting: false,
        shared: false,
        feed_share: 1.0,
        wait: 0.0,
        stopped: true,
        went_out: true,
        on_edge: false,
        approach: (0, Modes::default()),
        ended: false,
    };
    let mut reader = Reader::default();
    for line in text.lines() {
        machine.line += 1;
        if machine.run.moves.len() > MOST_MOVES {
            return None;
        }
        let block = reader.read(line);
        if machine.ended && (!block.words.is_empty() || block.fault.is_some()) {
            machine.report(
                Kind::NotSimulated,
                "this line and those below it follow the end of the program, and never run",
            );
            break;
        } else if let Some(fault) = &block.fault {
            machine.findings.add(Kind::Unreadable, machine.line, None, || {
                format!("`{}` cannot be read: {fault}", excerpt(line.trim()))
            });
        } else {
            machine.execute(block);
        }
    }
    if machine.is_lit() && !machine.ended {
        machine.report(Kind::ToolLeftOn, "the program ends with the tool on. Switch it off");
    }
    if machine.run.pierces.is_empty() {
        machine.report(
            Kind::NothingCut,
            &format!("the tool never comes on, read as {}. For another dialect give --post", post.name),
        );
    }
    Some(machine.run)
}

impl Interpreter<'_> {
    fn report(&mut self, kind: Kind, message: &str) {
        self.findings.add(kind, self.line, Some(self.here), || message.into());
    }

    fn is_lit(&self) -> bool {
        self.modes.armed && self.modes.power != Some(0.0) && !self.coasting
    }

    fn scale(&self) -> f64 {
        if self.modes.inch { 25.4 } else { 1.0 }
    }

    fn execute(&mut self, block: &Block) {
        if !block.comment.is_empty() {
            self.read_comment(&block.comment);
        }
        if block.is_assignment {
            self.report(Kind::NotSimulated, "parameters are not interpreted");
        }
        // The code, if any, that takes this line's axis words for itself.
        let mut special = None;
        for &(letter, value) in &block.words {
            match letter {
                b'G' => special = self.set_mode((value * 10.0).round() as u32).or(special),
                b'A' | b'B' | b'C' | b'U' | b'V' | b'W' => {
                    self.report(Kind::NotSimulated, &format!("the {} axis is not simulated", letter as char))
                }
                b'E' if block.value(b'M').is_none() => {
                    self.report(Kind::Unreadable, "there is an E word. Write numbers without an exponent")
                }
                _ => {}
            }
        }
        if special != Some(40) {
            if let Some(feed) = block.value(b'F') {
                if feed.is_nan() {
                    self.report(
                        Kind::NotSimulated,
                        &format!("the feed comes from the controller's tables, so {ASSUMED_FEED} mm/min is assumed"),
                    );
                }
                self.modes.feed = if feed.is_nan() { ASSUMED_FEED } else { feed * self.scale() };
            }
            self.modes.power = block.value(b'S').or(self.modes.power);
        }
        let ends = block.value(b'M').is_some() && self.switch(block);
        self.went_out |= !self.is_lit();
        match special {
            Some(code) => self.special(code, block),
            None if block.value(b'M').is_some()
                && block.value(b'X').or(block.value(b'Y')).or(block.value(b'Z')).is_none() => {}
            None => self.travel(block),
        }
        self.ended |= ends;
    }

    /// The comments in which nestcut records what G-code cannot say.
    fn read_comment(&mut self, comment: &str) {
        let words: Vec<&str> = comment.split(' ').take(10).collect();
        let number = |text: &str| text.parse().ok().filter(|value| (0.0..=1e7).contains(value));
        let setup = &mut self.run.setup;
        match words[..] {
            ["STOCK", x, "BY", y, "KERF", kerf] => {
                (setup.sheet, setup.kerf) =
                    (number(x).zip(number(y)).map(|(x, y)| point(x, y)), number(kerf).filter(|&kerf| kerf <= 50.0))
            }
            ["TIMING", "RAPID", rapid, "ACCEL", acceleration, "CORNER", corner, "PIERCE", pierce] => {
                let mut machine = setup.machine.clone();
                (machine.rapid, machine.acceleration) = (number(rapid).map(Length), number(acceleration));
                (machine.cornering, machine.lift_time) = (number(corner).map(Length), number(pierce));
                match machine.resolve() {
                    Ok(_) => setup.machine = machine,
                    Err(error) => self.report(Kind::NotSimulated, &format!("the timing is not used: {error}")),
                }
            }
            ["EDGE", kind] => self.shared = kind == "SHARED",
            ["PIERCE", "ON", "EDGE"] => {
                self.on_edge = true;
                self.report(Kind::PierceOnEdge, "the pierce had no room for a lead, and will scar a part's edge");
            }
            ["MARK"] => self.work = Action::Mark,
            ["OVERBURN"] => self.work = Action::Score,
            ["PASS", pass, "OF", passes] if pass != passes => self.work = Action::Score,
            ["TAB"] => self.run.tabs.push(self.here),
            _ => {}
        }
    }

    /// Acts on a G code in tenths, or returns it if it needs the line's other words.
    fn set_mode(&mut self, code: u32) -> Option<u32> {
        let modes = &mut self.modes;
        match code {
            0 | 10 | 20 | 30 => modes.motion = Some(code / 10),
            800 => {}
            200 | 700 | 210 | 710 => modes.inch = code.is_multiple_of(100),
            900 | 910 => modes.relative = code == 910,
            901 | 911 => modes.absolute_centres = code == 901,
            170 | 180 | 190 => self.off_plane = code != 170,
            921 | 922 => modes.offset = Point::ZERO,
            540..=590 if code.is_multiple_of(10) => {
                if modes.fixture.replace(code / 10).is_some_and(|before| before != code / 10)
                    && !self.run.pierces.is_empty()
                {
                    self.report(Kind::Unreadable, "the work offset changes, and its value is in the controller");
                }
            }
            410 | 420 | 411 | 421 => {
                self.report(Kind::NotSimulated, "kerf compensation is not simulated: the path is shown as written")
            }
            _ if INERT.contains(&code) => {}
            _ => return Some(code),
        }
        None
    }

    /// Acts on the line's M codes, and says whether they end the program.
    fn switch(&mut self, block: &Block) -> bool {
        let dialect = &self.post.dialect;
        let names_inline = dialect.inline_power && block.value(b'I').is_some();
        let mut known = true;
        if block.has_any(&dialect.mark_on) || block.has_any(&dialect.tool_on) {
            self.work = if block.has_any(&dialect.mark_on) { Action::Mark } else { self.work };
            (self.modes.armed, self.coasting, self.inline) = (true, false, self.inline || names_inline);
            self.stopped = true;
        } else if block.has_any(&dialect.tool_off) {
            self.inline &= !names_inline;
            self.modes.armed = self.inline;
            self.modes.power = if self.inline { Some(0.0) } else { self.modes.power };
            // A comment may announce a mark before the tool is made ready for it.
            self.work = if self.went_out && !self.coasting { self.work } else { Action::Cut };
            (self.stopped, self.shared, self.coasting) = (true, false, false);
        } else if block.has_any(&dialect.coast) {
            self.coasting = true;
        } else {
            known = block.has_any(&dialect.harmless);
        }
        let mut ends = false;
        for &(_, code) in block.words.iter().filter(|word| word.0 == b'M') {
            match code as u32 {
                2 | 30 if dialect.end.is_some() => ends = true,
                0 | 1 | 6 => self.stopped = true,
                67 | 68 if block.value(b'E') == Some(3.0) => {
                    self.feed_share =
                        block.value(b'Q').filter(|&share| share >= 10.0).map_or(1.0, |share| share / 100.0)
                }
                97..=99 => self.report(Kind::Unreadable, "subprograms are not interpreted"),
                _ if known => {}
                _ => self.report(
                    Kind::NotSimulated,
                    &format!(
                        "M{code} is not known for {}, and is taken to leave the path and the tool alone",
                        self.post.name
                    ),
                ),
            }
        }
        ends
    }

    fn special(&mut self, code: u32, block: &Block) {
        let in_plane = block.value(b'X').or(block.value(b'Y')).is_some();
        self.stopped |= code != 920;
        match code {
            40 => {
                let per_second = if self.post.format.dwell == DwellUnit::Milliseconds { 1000.0 } else { 1.0 };
                let seconds = block.value(b'P').map(|p| p / per_second);
                self.wait +=
                    block.value(b'S').or(seconds).or(block.value(b'X')).or(block.value(b'F')).unwrap_or(0.0).max(0.0);
            }
            920 => {
                let (scale, offset) = (self.scale(), self.modes.offset);
                let shifted = |letter: u8, here: f64, offset: f64| {
                    block.value(letter).map_or(offset, |value| here - value * scale)
                };
                self.modes.offset = point(shifted(b'X', self.here.x, offset.x), shifted(b'Y', self.here.y, offset.y));
                self.z = block.value(b'Z').map_or(self.z, |z| z * scale);
            }
            // A probe stops at the sheet, wherever that is.
            310 | 382..=385 if !in_plane => self.z = 0.0,
            530 | 280 | 300 if !in_plane && block.value(b'Z').is_some() => {
                self.z = self.z.max(self.cutting_z.unwrap_or(0.0) + 10.0 * LIFTED)
            }
            530 | 280 | 300 if !self.is_lit() => {
                self.report(Kind::NotSimulated, "the move is to a place in machine coordinates, and is not shown")
            }
            530 | 280 | 300 => {
                self.report(Kind::RapidWithToolOn, "the head goes home with the tool on. Switch it off first")
            }
            _ => self.report(
                Kind::Unreadable,
                &format!("G{} is not interpreted, so the path may differ from here on", f64::from(code) / 10.0),
            ),
        }
    }

    fn travel(&mut self, block: &Block) {
        let (scale, modes) = (self.scale(), self.modes);
        let [x, y, z, i, j, r] = [b'X', b'Y', b'Z', b'I', b'J', b'R']
            .map(|letter| block.value(letter).filter(|value| !value.is_nan()).map(|value| value * scale));
        let is_arc = matches!(modes.motion, Some(2 | 3));
        if x.or(y).or(z).is_none() && !(is_arc && i.or(j).or(r).is_some()) {
            return;
        }
        let Some(motion) = modes.motion else {
            return self.report(Kind::Unreadable, "there is a coordinate before any G0, G1, G2 or G3");
        };
        let axis = |word: Option<f64>, here: f64, offset: f64| {
            word.map_or(here, |value| value + if modes.relative { here } else { offset })
        };
        let (end, z) =
            (point(axis(x, self.here.x, modes.offset.x), axis(y, self.here.y, modes.offset.y)), axis(z, self.z, 0.0));
        if motion > 0 && modes.feed <= 0.0 {
            self.report(Kind::NoFeed, "the move has no feed. Give an F word before it");
        }
        if x.or(y).is_some() && self.run.first_move_line == 0 {
            self.run.first_move_line = self.line;
        }
        if motion == 0 && self.inline {
            (self.modes.power, self.went_out) = (Some(0.0), true);
        }
        let low = z.min(self.z);
        if is_arc {
            let centre = if modes.absolute_centres {
                point(i.unwrap_or(0.0), j.unwrap_or(0.0)) + modes.offset
            } else {
                self.here + point(i.unwrap_or(0.0), j.unwrap_or(0.0))
            };
            match arc(self.here, end, i.or(j).map(|_| centre), r, motion == 3)
                .and_then(|arc| if self.off_plane { Err("it is not in the XY plane".into()) } else { Ok(arc) })
            {
                Ok((centre, sweep)) => {
                    let turns = block.value(b'P').map_or(0.0, |turns| turns.clamp(1.0, 10.0).floor() - 1.0);
                    let mut pieces = Segment::arcs(centre, self.here, sweep + TAU.copysign(sweep) * turns).peekable();
                    while let Some(piece) = pieces.next() {
                        self.push(if pieces.peek().is_some() { piece } else { Segment { end, ..piece } }, low);
                    }
                }
                Err(why) => {
                    self.report(Kind::BadArc, &format!("the controller will refuse this arc: {why}"));
                    self.push(Segment::line(self.here, end), low);
                }
            }
        } else if end != self.here {
            self.push(Segment::line(self.here, end), low);
        } else if z != self.z && self.run.setup.machine.lift_time.is_none() {
            // A program that states its time for a pierce has counted its Z moves in that.
            self.wait += 60.0 * (z - self.z).abs() / if motion > 0 && modes.feed > 0.0 { modes.feed } else { 3000.0 };
        }
        if x.or(y).is_some() && (motion == 0 || !self.is_lit()) {
            self.approach = (self.line, self.modes);
            self.run.clearance = self.run.clearance.or((low != 0.0).then_some(low)).map(|height| height.max(low));
        }
        (self.here, self.z) = (end, z);
    }

    fn push(&mut self, segment: Segment, z: f64) {
        if segment.start == segment.end {
            return;
        }
        let action = match (self.modes.motion, self.is_lit()) {
            (Some(0), _) => Action::Rapid,
            (_, false) => Action::Travel,
            _ => self.work,
        };
        if action == Action::Rapid && self.is_lit() {
            self.report(Kind::RapidWithToolOn, "a rapid is made with the tool on. Switch it off first");
        }
        if matches!(action, Action::Rapid | Action::Travel) {
            self.went_out = true;
        } else {
            self.cutting_z = Some(z);
            if std::mem::take(&mut self.went_out) {
                self.run.pierces.push(Pierce {
                    at: segment.start,
                    first_move: self.run.moves.len(),
                    is_mark: action == Action::Mark,
                    on_edge: std::mem::take(&mut self.on_edge),
                    approach: self.approach,
                });
            }
        }
        self.run.moves.push(Move {
            segment,
            action,
            line: self.line,
            feed: self.modes.feed * self.feed_share,
            wait: std::mem::take(&mut self.wait),
            seconds: 0.0,
            stops: std::mem::replace(&mut self.stopped, action == Action::Rapid) || action == Action::Rapid,
            lifted: z >= self.cutting_z.unwrap_or(0.0) + LIFTED,
            shared: self.shared && action == Action::Cut,
        });
    }
}
