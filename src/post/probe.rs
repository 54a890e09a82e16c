//! Finds the settings that a post does not write, by changing each and seeing whether a program changes too.

use super::Post;
use super::render::{SheetInfo, Written};
use crate::geometry::{Point, Segment, point};
use crate::model::{LayerValues, Machining, Operation, Result, Table, Unit};
use crate::route::Manner;
use crate::toolpath::{Purpose, Stroke, Toolpath, Uncropped};

type Setting = fn(&mut Machining) -> &mut f64;

/// The header's comments that only the dry run reads.
const FOR_THE_DRY_RUN: [&str; 3] = ["TIMING RAPID", "EXPECTED FEED", "FULL POWER"];

/// The settings that reach the machine only through a template.
const WRITTEN: [(&str, Setting); 24] = [
    ("corner-speed", |machining| &mut machining.process.corner_speed),
    ("feed", |machining| &mut machining.process.feed),
    ("power", |machining| &mut machining.process.power),
    ("pierce-time", |machining| &mut machining.process.pierce_time),
    ("small-hole-speed", |machining| &mut machining.process.small_hole_speed),
    ("mark-feed", |machining| &mut machining.process.mark_feed),
    ("mark-power", |machining| &mut machining.process.mark_power),
    ("pierce-height", |machining| &mut machining.process.pierce_height),
    ("cut-height", |machining| &mut machining.process.cut_height),
    ("z-step", |machining| &mut machining.process.z_step),
    ("amps", |machining| &mut machining.process.amps),
    ("volts", |machining| &mut machining.process.volts),
    ("stored-material", |machining| &mut machining.process.stored_material),
    ("puddle-jump", |machining| &mut machining.process.puddle_jump),
    ("puddle-jump-time", |machining| &mut machining.process.puddle_jump_time),
    ("end-pause", |machining| &mut machining.process.end_pause),
    ("gas-pressure", |machining| &mut machining.process.gas_pressure),
    ("cut-mode", |machining| &mut machining.process.cut_mode),
    ("probe-depth", |machining| &mut machining.machine.probe_depth),
    ("probe-feed", |machining| &mut machining.machine.probe_feed),
    ("safe-height", |machining| &mut machining.machine.safe_height),
    ("plunge-feed", |machining| &mut machining.machine.plunge_feed),
    ("switch-travel", |machining| &mut machining.machine.switch_travel),
    ("full-power", |machining| &mut machining.machine.full_power),
];

impl Post {
    /// The names of the settings that make no difference to what it writes for this kind of tool.
    pub fn unwritten(&self, machining: &Machining) -> Result<Vec<&'static str>> {
        let code = |machining: &Machining| -> Result<String> {
            let is_code = |line: &&str| !FOR_THE_DRY_RUN.iter().any(|comment| line.contains(comment));
            Ok(self.sample(machining)?.text.lines().filter(is_code).collect())
        };
        let (usual, mut names) = (code(machining)?, Vec::new());
        // A template that cannot take the new value does depend on it.
        let is_same = |changed: &Machining| code(changed).is_ok_and(|code| code == usual);
        if is_same(&Machining { air_assist: !machining.air_assist, ..*machining }) {
            names.push("air-assist");
        }
        let mut other = *machining;
        other.process.height_control = 1.0 - other.process.height_control;
        if is_same(&other) {
            names.push("height-control");
        }
        if !(machining.is_plasma() && self.templates.uses("probe_height")) {
            names.push("probe-height");
        }
        if !self.can_skip_probes(machining) {
            names.extend(["skip-probe", "probe-time"]);
        }
        let abilities = self.abilities(machining);
        names.extend(
            [("wiggle", abilities.wiggles), ("overscan", abilities.scans)].iter().filter(|own| !own.1).map(|own| own.0),
        );
        for (name, setting) in WRITTEN.into_iter().filter(|own| !(abilities.jumps && own.0.starts_with("puddle-jump")))
        {
            let mut changed = *machining;
            let value = setting(&mut changed);
            *value = 2.0 * *value + 1.0;
            if is_same(&changed) {
                names.push(name);
            }
        }
        Ok(names)
    }

    /// Strokes of each kind that this machine makes.
    pub fn sample(&self, machining: &Machining) -> Result<Written> {
        self.sample_with(machining, LayerValues::default(), LayerValues::default())
    }

    /// Whether a layer's own values make any difference to what it writes for a cut, or for a mark.
    pub fn writes(&self, machining: &Machining, values: LayerValues, is_mark: bool) -> Result<bool> {
        let (cut, mark) = if is_mark { (LayerValues::default(), values) } else { (values, LayerValues::default()) };
        Ok(self.sample_with(machining, cut, mark)?.text != self.sample(machining)?.text)
    }

    fn sample_with(&self, machining: &Machining, for_cuts: LayerValues, for_marks: LayerValues) -> Result<Written> {
        let start = point(1.0, 1.0);
        let path = [Segment::line(start, point(9.0, 1.0)), Segment::bulged(point(9.0, 1.0), start, 0.4)];
        let along = |purpose, work| Stroke { approach: vec![start], pass: 1, ..Stroke::along(&path, purpose, work) };
        let cut = along(Purpose::Contour, machining.cutting(for_cuts));
        let mark = along(Purpose::Feature(Operation::Mark), machining.marking(for_marks));
        let mut strokes = if self.abilities(machining).marks { vec![mark; 2] } else { Vec::new() };
        let mut slow = Stroke { hold_height: machining.is_plasma(), ..cut.clone() };
        slow.steps[1].manner = Manner::Slow;
        strokes.extend([cut.clone(), slow]);
        strokes.push(match machining.is_plasma() {
            true => Stroke { small_hole: true, hold_height: true, overburn: path[..1].to_vec(), ..cut },
            false => Stroke { pass: 2, ..cut },
        });
        let (units, table) = (Unit::Millimetre, &Table::default());
        let sheet = SheetInfo { names: &[], units, number: 1, count: 1, size: Point::ZERO, table, material: None };
        self.render(machining, &Toolpath { strokes, crop: Err(Uncropped::NotAsked) }, &sheet)
    }
}
