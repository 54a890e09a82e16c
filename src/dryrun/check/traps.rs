//! Programs that a controller accepts and then cuts badly, or not at all.

use crate::dryrun::findings::Findings;
use crate::dryrun::parse::block::Block;
use crate::dryrun::parse::remarks::material_value;
use crate::model::{Code, FASTEST_PROBE, LEAST_CUT_HEIGHT, LEAST_PIERCE_HEIGHT, Tool, Unit};
use crate::post::{DwellUnit, Post};
use crate::text::rounded;

/// Few tables have this much travel under the sheet.
const DEEPEST_PROBE: f64 = 30.0;
const USUAL_PROBE: f64 = 10.0;
/// A dwell outside these seconds is likelier to be in the wrong unit.
const SHORTEST_PIERCE: f64 = 0.01;
const LONGEST_PIERCE: f64 = 10.0;
/// Height control dives in a cut that is slower than this share of the fastest.
const SLOWED: f64 = 0.8;
/// QtPlasmaC lets an F word differ from its material's by this much.
const FEED_SLACK: f64 = 1.0;
/// The keys of a material, and what QtPlasmaC takes for each that is left out.
const MATERIAL_DEFAULTS: [(&str, &str); 3] = [("ca", "15 A"), ("cv", "100 V"), ("kw", "no kerf")];

pub struct Traps<'a> {
    post: &'a Post,
    /// Of the lengths in messages.
    unit: Unit,
    /// The first of each kind, as its line and its message.
    found: Vec<(Code, usize, String)>,
    pub line: usize,
    pub full_power: f64,
    /// In the program's unit.
    pub material_feed: Option<f64>,
    /// The line and the feed of a probe that has not yet set Z zero, and of the one that has.
    probe: Option<(usize, f64)>,
    zeroing_probe: Option<(usize, f64)>,
    holds_height: bool,
    in_mark_process: bool,
    fastest_cut: f64,
    /// The feed and the line of the slowest cut under height control.
    slowest_cut: Option<(f64, usize)>,
}

impl<'a> Traps<'a> {
    pub fn new(post: &'a Post, unit: Unit) -> Self {
        Self {
            post,
            unit,
            found: Vec::new(),
            line: 0,
            full_power: post.format.full_power,
            material_feed: None,
            probe: None,
            zeroing_probe: None,
            holds_height: false,
            in_mark_process: false,
            fastest_cut: 0.0,
            slowest_cut: None,
        }
    }

    fn report(&mut self, kind: Code, line: usize, message: String) {
        if self.found.iter().all(|found| found.0 != kind) {
            self.found.push((kind, line, message));
        }
    }

    pub fn codes(&mut self, block: &Block) {
        let dialect = &self.post.dialect;
        let state = |now: bool, on: &[_], off: &[_]| (now || block.has_any(on)) && !block.has_any(off);
        self.holds_height = state(self.holds_height, &dialect.height_off, &dialect.height_on);
        self.in_mark_process = state(self.in_mark_process, &dialect.mark_process, &dialect.cut_process);
        if dialect.materials && block.m_codes().any(|code| code == 190) {
            self.material_feed = None;
        }
    }

    pub fn material(&mut self, list: &str) {
        self.material_feed = material_value(list, "fr");
        let missing = MATERIAL_DEFAULTS.into_iter().filter(|(key, _)| material_value(list, key).is_none());
        let (keys, defaults): (Vec<&str>, Vec<&str>) = missing.unzip();
        if !keys.is_empty() {
            let (keys, defaults) = (keys.join(", "), defaults.join(", "));
            self.report(
                Code::Material,
                self.line,
                format!("the material has no {keys}, so QtPlasmaC takes {defaults}"),
            );
        }
    }

    /// A plain number in an F word.
    pub fn feed(&mut self, feed: f64) {
        if let Some(own) = self.material_feed.filter(|own| (own - feed).abs() > FEED_SLACK) {
            let message = format!("F{feed} is not the material's {own}, so QtPlasmaC will warn of it on loading");
            self.report(Code::MaterialFeed, self.line, message);
        }
    }

    pub fn power(&mut self, power: f64) {
        if let Some(limit) = self.post.dialect.power_limit.filter(|&limit| power >= limit) {
            let message =
                format!("S{power} is out of the controller's range, which ends below {limit}. Check full-power");
            self.report(Code::BadPower, self.line, message);
        }
    }

    /// The tool burns on one spot for that long.
    pub fn lit_dwell(&mut self, seconds: f64) {
        let in_milliseconds = self.post.format.dwell == DwellUnit::Milliseconds;
        let message = match self.post.dialect.longest_rest {
            Some(most) if seconds > most => format!(
                "the controller puts a resting beam out after {most} s, so this pierce of {seconds} s \
                 is cut short, and the cut may stay dark. Shorten it"
            ),
            _ if seconds > LONGEST_PIERCE => {
                let cause =
                    if in_milliseconds { "" } else { ". This controller takes seconds: were milliseconds meant?" };
                format!("the tool burns on one spot for {seconds} s{cause}")
            }
            _ if in_milliseconds && seconds > 0.0 && seconds < SHORTEST_PIERCE => {
                format!(
                    "the pierce lasts {} ms. This controller takes milliseconds: were seconds meant?",
                    rounded(1000.0 * seconds)
                )
            }
            _ => return,
        };
        self.report(Code::OddDwell, self.line, message);
    }

    pub fn probe(&mut self, target: f64, feed: f64) {
        self.probe = Some((self.line, feed));
        if self.post.dialect.floating_head && target < -DEEPEST_PROBE {
            let message = format!(
                "the probe aims {} under the sheet, which trips soft limits on most tables. {} is enough",
                self.unit.exactly(-target),
                self.unit.about(USUAL_PROBE, 0)
            );
            self.report(Code::DeepProbe, self.line, message);
        }
    }

    /// A zero that is worked out from the probe's own result does not depend on where the head stopped.
    pub fn zero_z(&mut self, is_held: bool) {
        self.zeroing_probe = self.probe.take().filter(|_| !is_held);
    }

    /// G92.1 in a program that shifted only Z.
    pub fn clear_z_shift(&mut self) {
        if self.post.dialect.floating_head {
            let message = "G92.1 also wipes an X and Y zero that the sender set with G92. Leave it out";
            self.report(Code::WipesZero, self.line, message.into());
        }
    }

    /// The cutting tool is switched on. `height` is known only above a sheet that has been probed.
    pub fn light(&mut self, height: Option<f64>, power: Option<f64>) {
        self.height("pierces", height, LEAST_PIERCE_HEIGHT);
        if !self.post.dialect.floating_head {
            return;
        }
        if let Some((line, feed)) = self.zeroing_probe.filter(|probe| probe.1 > FASTEST_PROBE) {
            let message = format!(
                "a probe at {} stops past its switch, and leaves the torch low. Back off and probe again slowly",
                self.unit.feed(feed.round())
            );
            self.report(Code::FastProbe, line, message);
        }
        let (is_relay, full) = (!self.post.drives(Tool::Laser), self.full_power);
        if let Some(power) = power.filter(|&power| is_relay && power > 0.0 && power < full) {
            let message = format!("S{power} is under the full {full}, so the torch's relay gets PWM. Write full power");
            self.report(Code::RelayPower, self.line, message);
        }
    }

    fn height(&mut self, verb: &str, height: Option<f64>, least: f64) {
        if let Some(z) = height.filter(|&z| z > 0.0 && z < least && self.post.drives(Tool::Plasma)) {
            let message = format!(
                "the torch {verb} {} above the sheet, and will crash. Was a height in inches taken for millimetres?",
                self.unit.exactly(z)
            );
            self.report(Code::BadHeight, self.line, message);
        }
    }

    pub fn cut(&mut self, height: Option<f64>, feed: f64) {
        self.height("cuts", height, LEAST_CUT_HEIGHT);
        self.fastest_cut = self.fastest_cut.max(feed);
        let has_control = !self.post.dialect.height_off.is_empty() && !self.holds_height;
        if has_control && self.slowest_cut.is_none_or(|slowest| feed < slowest.0) {
            self.slowest_cut = Some((feed, self.line));
        }
    }

    pub fn mark(&mut self) {
        if let Some(code) = self.post.dialect.mark_process.first().filter(|_| !self.in_mark_process) {
            let message = format!("the mark is made under the cutting process. Give {} before it", code.text);
            self.report(Code::WrongProcess, self.line, message);
        }
    }

    pub fn finish(mut self, findings: &mut Findings) {
        if let Some((feed, line)) = self.slowest_cut.filter(|slowest| slowest.0 < SLOWED * self.fastest_cut) {
            let code = &self.post.dialect.height_off[0].text;
            let message = format!(
                "the cut slows to {} with height control on, so the torch dives. Give {code} first",
                self.unit.feed(feed.round())
            );
            self.report(Code::HeightControl, line, message);
        }
        self.found.into_iter().for_each(|(kind, line, message)| findings.add(kind, line, None, || message));
    }
}
