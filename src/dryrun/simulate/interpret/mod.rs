//! The controller's modal state, stepped through a program line by line.

mod comments;
mod motion;
mod special;

use super::coordinates::{Axes, Coordinates, Height, fixture_code};
use super::tool::Tool;
use super::unknown_codes::UnknownCodes;
use crate::dryrun::check::refusals::Refusals;
use crate::dryrun::check::traps::Traps;
use crate::dryrun::findings::Findings;
use crate::dryrun::parse::block::{Block, Reader};
use crate::dryrun::parse::expression::Value;
use crate::dryrun::parse::parameters::Worked;
use crate::dryrun::parse::script::{Content, Line, Script};
use crate::dryrun::{Action, Run, Setup, unit_length};
use crate::geometry::Point;
use crate::model::Code;
use crate::post::Post;
use crate::text::excerpt;

pub const MOST_MOVES: usize = 4_000_000;
/// A head this far above its cutting height clears a tipped piece.
pub const LIFTED: f64 = 3.0;
/// Where QtPlasmaC keeps its material's feed.
pub const MATERIAL_FEED: &str = "#<_hal[plasmac.cut-feed-rate]>";
/// Stands for a feed that only the controller knows.
const ASSUMED_FEED: f64 = 2000.0;
const ASSUMED_Z_RAPID: f64 = 3000.0;
/// G codes, in tenths, that leave the path as it is.
const INERT: [u32; 15] = [80, 430, 431, 490, 500, 610, 611, 640, 690, 800, 940, 970, 980, 990, 150];

#[derive(Clone, Default)]
pub struct Modes {
    pub inch: bool,
    pub relative: bool,
    pub absolute_centres: bool,
    /// 0 to 3.
    pub motion: Option<u32>,
    pub feed: f64,
    /// If the feed is the controller's own: the value of the F word that asked for it.
    pub held_feed: Option<String>,
    /// G41 or G42 is in force.
    pub compensates: bool,
    off_plane: bool,
}

impl Modes {
    /// Millimetres in the program's unit.
    pub fn scale(&self) -> f64 {
        unit_length(self.inch)
    }
}

/// What comments have said of the next stroke.
#[derive(Default)]
struct Announced {
    work: Option<Action>,
    on_edge: bool,
    is_further_pass: bool,
}

pub struct Interpreter<'a> {
    post: &'a Post,
    given: &'a Setup,
    pub script: Script<'a>,
    pub run: Run,
    pub modes: Modes,
    pub frames: Coordinates,
    pub height: Height,
    pub tool: Tool,
    pub here: Point,
    /// How many lines have been run.
    pub steps: usize,
    findings: Findings,
    traps: Traps<'a>,
    refusals: Refusals<'a>,
    unknown_codes: UnknownCodes,
    line: usize,
    cutting_z: Option<f64>,
    /// The line of the probe that the last pierce relied on.
    last_pierces_probe: Option<usize>,
    /// What the tool is doing, while a stroke lasts.
    work: Option<Action>,
    announced: Announced,
    /// The layer is one that its CAM tool engraves.
    engraves: bool,
    shared: bool,
    feed_share: f64,
    wait: f64,
    /// The header's time for a pierce leaves out the Z moves.
    follows_z: bool,
    stopped: bool,
    /// The steps after which the head was last at rest and dark.
    restart: usize,
    ended: bool,
}

impl<'a> Interpreter<'a> {
    pub fn new(text: &'a str, post: &'a Post, given: &'a Setup) -> Self {
        Self {
            post,
            given,
            script: Script::new(text),
            run: Run::default(),
            modes: Modes::default(),
            frames: Coordinates::default(),
            height: Height::default(),
            tool: Tool::new(given.laser_mode.then_some(true)),
            here: Point::ZERO,
            steps: 0,
            findings: Findings::new(given.shop_units),
            traps: Traps::new(post, given.shop_units),
            refusals: Refusals::new(post),
            unknown_codes: UnknownCodes::default(),
            line: 0,
            cutting_z: None,
            last_pierces_probe: None,
            work: None,
            announced: Announced::default(),
            engraves: false,
            shared: false,
            feed_share: 1.0,
            wait: 0.0,
            follows_z: false,
            stopped: true,
            restart: 0,
            ended: false,
        }
    }

    /// Runs the whole program. `None` if it makes more than [`MOST_MOVES`].
    pub fn finish(mut self) -> Option<(Run, Findings)> {
        let mut reader = Reader::default();
        while self.step(&mut reader).is_some() {
            if self.run.moves.len() > MOST_MOVES {
                return None;
            }
        }
        if self.tool.burns_at_rest(&self.post.dialect, self.is_rapid()) && !self.ended {
            self.report(Code::ToolLeftOn, "the program ends with the tool on. Switch it off");
        }
        if self.run.pierces.is_empty() {
            let remedy = match self.unknown_codes.tool_codes() {
                Some([on, off]) => format!("M{on} and M{off} may be its codes: give --tool-on M{on} --tool-off M{off}"),
                None => "For another dialect give --post, or --tool-on and --tool-off".into(),
            };
            self.report(Code::NothingCut, &format!("the tool never comes on, read as {}. {remedy}", self.post.name));
        }
        self.run.setup.laser_mode = self.tool.laser_mode == Some(true);
        self.run.first_lift = self.height.first_lift;
        self.refusals.finish(self.ended, self.line, &mut self.findings);
        self.traps.finish(&mut self.findings);
        Some((self.run, self.findings))
    }

    /// Runs the next line, and gives it with its words.
    pub fn step<'r>(&mut self, reader: &'r mut Reader) -> Option<(Line<'a>, &'r Block)> {
        let mut script = std::mem::replace(&mut self.script, Script::new(""));
        let line = script.next(&|name| self.held_value(name));
        self.script = script;
        let line = line?;
        (self.line, self.traps.line, self.steps) = (line.number, line.number, self.steps + 1);
        let given = self.given;
        let notes = &given.notes[given.notes.partition_point(|note| note.0 < line.number)..];
        notes.iter().take_while(|note| note.0 == line.number).for_each(|note| self.read_comment(&note.1));
        let block = match &line.content {
            Content::Plain => reader.read(line.text),
            Content::Worked(worked) => reader.read(&worked.plain()),
            _ => reader.read(""),
        };
        let fault = if let Content::Fault(why) = &line.content { Some(why) } else { block.fault.as_ref() };
        if self.ended && (!block.words.is_empty() || fault.is_some()) {
            self.report(
                Code::NotSimulated,
                "this line and those below it follow the end of the program, and never run",
            );
            return None;
        }
        if !self.ended {
            self.refusals.line(&line, block, &mut self.findings);
        }
        match (fault, &line.content) {
            (Some(fault), _) => self.findings.add(Code::Unreadable, line.number, None, || {
                format!("`{}` cannot be read: {fault}", excerpt(line.text.trim()))
            }),
            (_, Content::Flow { guessed: true }) => {
                self.report_once("the way taken here depends on a value in the controller, which is assumed")
            }
            (_, Content::Outside { label, .. }) => {
                // It is most likely a touch-off, which leaves the head at the sheet.
                self.height.park(self.height.z.min(0.0), None);
                self.report_once(&format!("{} is not in this file, and is taken to cut nothing", excerpt(label)))
            }
            (_, Content::Worked(worked)) => self.execute(block, Some(worked)),
            _ => self.execute(block, None),
        }
        Some((line, block))
    }

    /// The parameters of LinuxCNC's own that the dry run can stand in for.
    fn held_value(&self, name: &str) -> Option<Value> {
        let (scale, truth) = (self.modes.scale(), |holds: bool| Some(Value::known(f64::from(u8::from(holds)))));
        let number = match name {
            "#<_metric>" => return truth(!self.modes.inch),
            "#<_imperial>" => return truth(self.modes.inch),
            MATERIAL_FEED => self.traps.material_feed.unwrap_or(self.expected_feed() / scale),
            "#<_x>" | "#5420" => self.frames.in_program(self.here).x / scale,
            "#<_y>" | "#5421" => self.frames.in_program(self.here).y / scale,
            "#<_z>" | "#5422" => self.height.z / scale,
            // The last probe found the sheet.
            "#5070" => 1.0,
            _ => self.frames.parameter(name[1..].parse().ok()?)?,
        };
        Some(Value { number, held: Some(name.into()) })
    }

    /// A program that states its time for a pierce has counted its Z moves in that.
    fn spend_on_z(&mut self, distance: f64, feed: f64) {
        let is_counted = self.follows_z || self.run.setup.machine.lift_time.is_none();
        if is_counted && self.given.machine.lift_time.is_none() {
            self.wait += 60.0 * distance / if feed > 0.0 { feed } else { ASSUMED_Z_RAPID };
        }
    }

    fn expected_feed(&self) -> f64 {
        self.given.feed.or(self.run.setup.feed).unwrap_or(ASSUMED_FEED)
    }

    fn report(&mut self, kind: Code, message: &str) {
        self.findings.add(kind, self.line, Some(self.here), || message.into());
    }

    /// Of something that is not simulated, and may recur with every cut.
    fn report_once(&mut self, message: &str) {
        if !self.findings.says(message) {
            self.report(Code::NotSimulated, message);
        }
    }

    fn is_rapid(&self) -> bool {
        self.modes.motion == Some(0)
    }

    pub fn is_lit(&self) -> bool {
        self.tool.is_lit(&self.post.dialect, self.is_rapid())
    }

    /// The head's height above the sheet, if that has been probed.
    fn probed_height(&self) -> Option<f64> {
        self.height.probed_at.map(|_| self.height.z)
    }

    fn execute(&mut self, block: &Block, worked: Option<&Worked>) {
        let dialect = &self.post.dialect;
        if !block.comment.is_empty() {
            self.read_comment(&block.comment);
        }
        if let Some(command) = &block.system {
            return self.system_command(command);
        }
        if block.words.is_empty() || block.has_any(&dialect.sets_values) {
            return;
        }
        self.traps.codes(block);
        self.tool.keeps_power |= block.has_any(&dialect.keeps_power);
        let clear_feed = dialect.accepts.as_ref().and_then(|accepts| accepts.clear_feed.as_ref());
        if clear_feed.is_some_and(|codes| codes.words.iter().any(|code| block.words.contains(code))) {
            self.modes.feed = 0.0;
        }
        // The code, if any, that takes this line's axis words for itself.
        let special = block.g_codes().filter_map(|code| self.set_mode(code)).last();
        let (has_m, is_switch) = (block.has(b'M'), dialect.switches(|codes| block.has_any(codes)));
        let only_arguments = has_m && !block.has(b'G') && !is_switch && dialect.has_one_command_a_line();
        if special != Some(40) && !only_arguments {
            self.set_feed_and_power(block, worked);
            self.refuse_odd_words(block);
        }
        let is_bare_feed_move = block.g_codes().any(|code| code == 10) && !block.has_one_of(b"XYZ");
        if is_bare_feed_move && self.modes.feed <= 0.0 && dialect.accepts.is_some() {
            self.report(Code::NoFeed, "G1 needs a feed, even with no move. Give an F word with it");
        }
        if has_m {
            self.switch(block);
        }
        match special {
            Some(code) => self.special(code, block, worked),
            None if only_arguments || (has_m && !block.has_one_of(b"XYZ")) => {}
            None => self.travel(block, worked),
        }
        if !self.is_lit() && self.work.is_some() {
            self.go_out();
        }
        self.ended |= dialect.end.is_some() && block.m_codes().any(|code| code == 2 || code == 30);
    }

    fn go_out(&mut self) {
        (self.work, self.shared, self.restart) = (None, false, self.steps);
    }

    fn refuse_odd_words(&mut self, block: &Block) {
        if let Some(&(axis, _)) = block.words.iter().find(|word| b"ABCUVW".contains(&word.0)) {
            self.report_once(&format!("the {} axis is not simulated", axis as char));
        }
        if block.has(b'E') && !block.has(b'M') {
            self.report(Code::Unreadable, "there is an E word. Write numbers without an exponent");
        }
    }

    fn set_feed_and_power(&mut self, block: &Block, worked: Option<&Worked>) {
        let is_rapids_own = self.is_rapid() && self.post.dialect.fires_by_motion();
        if let Some(feed) = block.value(b'F').filter(|_| !is_rapids_own) {
            self.modes.held_feed = held(worked, "F").map(String::from);
            self.modes.feed = feed * self.modes.scale();
            if self.modes.held_feed.is_some() && self.traps.material_feed.is_none() {
                self.modes.feed = if feed > 0.0 { self.modes.feed } else { self.expected_feed() };
                self.report_assumed_feed();
            } else if worked.is_none() {
                self.traps.feed(feed);
            }
        }
        if let Some(power) = block.value(b'S') {
            self.tool.power = Some(power);
            self.traps.power(power);
        }
    }

    fn report_assumed_feed(&mut self) {
        if self.given.feed.or(self.run.setup.feed).is_none() {
            let feed = self.given.shop_units.feed(ASSUMED_FEED);
            self.report_once(&format!("the feed is set on the controller, so {feed} is assumed. Give --feed"));
        }
    }

    /// GRBL's `$` lines.
    fn system_command(&mut self, command: &str) {
        match command.split_once('=').map(|(name, value)| (name, value.parse::<f64>())) {
            Some(("32", Ok(mode))) => self.tool.laser_mode = Some(mode != 0.0),
            Some(("30", Ok(power))) => self.traps.full_power = power,
            Some(("J", _)) => self.report(Code::Unreadable, "a jog is not interpreted"),
            None if command.starts_with('H') => self.report(Code::NotSimulated, "homing is not shown"),
            _ => {}
        }
    }

    /// Acts on a G code in tenths, or returns it if it needs the line's other words.
    fn set_mode(&mut self, code: u32) -> Option<u32> {
        let modes = &mut self.modes;
        match code {
            0 | 10 | 20 | 30 => modes.motion = Some(code / 10),
            200 | 700 | 210 | 710 => modes.inch = code.is_multiple_of(100),
            900 | 910 => modes.relative = code == 910,
            901 | 911 => modes.absolute_centres = code == 901,
            170 | 180 | 190 => modes.off_plane = code != 170,
            921 | 922 => {
                if self.height.zeroed_at.is_some()
                    && self.frames.zeroed_at_head.is_none()
                    && self.frames.shifted_at.is_none()
                {
                    self.traps.clear_z_shift();
                }
                self.frames.clear_shift();
            }
            540 | 550 | 560 | 570 | 580 | 590..=593 => self.choose_fixture((code / 10 - 54 + code % 10) as u8),
            400 => modes.compensates = false,
            410 | 420 | 411 | 421 => {
                modes.compensates = true;
                self.report_once("kerf compensation is not simulated: the path is shown as written");
            }
            _ if INERT.contains(&code) => {}
            _ => return Some(code),
        }
        None
    }

    fn choose_fixture(&mut self, fixture: u8) {
        let before = self.frames.datum();
        (self.frames.current, self.run.names_fixture) = (fixture, true);
        if self.frames.datum() != before && !self.run.pierces.is_empty() {
            let code = fixture_code(fixture);
            self.report_once(&format!(
                "the zero of {code} is in the controller, so its cuts are drawn over the others"
            ));
        }
    }

    fn switch(&mut self, block: &Block) {
        let dialect = &self.post.dialect;
        let is_switch = self.tool.switch(block, dialect);
        self.stopped |= is_switch && !block.has_any(&dialect.coast);
        if block.has_any(&dialect.tool_on) && !self.tool.marking && self.announced.work != Some(Action::Mark) {
            self.traps.light(self.probed_height(), self.tool.power);
        }
        let is_known = is_switch || dialect.knows(|codes| block.has_any(codes));
        for code in block.m_codes() {
            match code {
                2 | 30 if dialect.end.is_some() => {}
                0 | 1 | 6 => self.stopped = true,
                67 | 68 if block.value(b'E') == Some(3.0) => {
                    self.feed_share =
                        block.value(b'Q').filter(|&share| share >= 10.0).map_or(1.0, |share| share / 100.0)
                }
                97..=99 => self.report(Code::Unreadable, "subprograms are not interpreted"),
                _ if is_known || !self.unknown_codes.meet(code) => {}
                _ => {
                    let name = &self.post.name;
                    let message =
                        format!("M{code} is not known for {name}, and is taken to leave the path and the tool alone");
                    self.report(Code::NotSimulated, &message);
                }
            }
        }
    }

    fn length(&self, block: &Block, letter: u8) -> Option<f64> {
        block.value(letter).filter(|value| !value.is_nan()).map(|value| value * self.modes.scale())
    }

    fn axes(&self, block: &Block) -> Axes {
        [b'X', b'Y'].map(|letter| self.length(block, letter))
    }
}

/// The first value among these letters' that only the controller knows.
fn held<'a>(worked: Option<&'a Worked>, letters: &str) -> Option<&'a str> {
    worked?.words.iter().filter(|word| letters.contains(word.0)).find_map(|word| word.1.held.as_deref())
}
