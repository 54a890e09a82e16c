//! Finds the settings that a post does not write, by changing each and seeing whether a program changes too.

use super::{Post, SheetInfo};
use crate::drawing::Unit;
use crate::error::Result;
use crate::geometry::{Point, Segment, point};
use crate::job::Machining;
use crate::route::Step;
use crate::toolpath::{Stroke, Toolpath};

type Setting = fn(&mut Machining) -> &mut f64;

/// The settings that reach the machine only through a template.
const WRITTEN: [(&str, Setting); 12] = [
    ("feed", |machining| &mut machining.process.feed),
    ("power", |machining| &mut machining.process.power),
    ("pierce-time", |machining| &mut machining.process.pierce_time),
    ("small-hole-speed", |machining| &mut machining.process.small_hole_speed),
    ("mark-feed", |machining| &mut machining.process.mark_feed),
    ("mark-power", |machining| &mut machining.process.mark_power),
    ("pierce-height", |machining| &mut machining.process.pierce_height),
    ("cut-height", |machining| &mut machining.process.cut_height),
    ("safe-height", |machining| &mut machining.machine.safe_height),
    ("plunge-feed", |machining| &mut machining.machine.plunge_feed),
    ("switch-travel", |machining| &mut machining.machine.switch_travel),
    ("full-power", |machining| &mut machining.machine.full_power),
];

impl Post {
    /// The names of the settings that make no difference to what it writes for this kind of tool.
    pub fn unwritten(&self, machining: &Machining) -> Result<Vec<&'static str>> {
        let (usual, mut names) = (self.sample(machining)?, Vec::new());
        for (name, setting) in WRITTEN {
            let mut changed = *machining;
            let value = setting(&mut changed);
            *value = 2.0 * *value + 1.0;
            // A template that cannot take the new value does depend on it.
            if self.sample(&changed).is_ok_and(|sample| sample == usual) {
                names.push(name);
            }
        }
        Ok(names)
    }

    /// One stroke of each kind that this machine makes, without the header that only the dry run reads.
    fn sample(&self, machining: &Machining) -> Result<String> {
        let start = point(1.0, 1.0);
        let path = [Segment::line(start, point(9.0, 1.0)), Segment::bulged(point(9.0, 1.0), start, 0.4)];
        let steps = path.map(|segment| Step { segment, shared: false }).to_vec();
        let cut = Stroke { approach: vec![start], steps, pass: 1, ..Stroke::default() };
        let mut strokes = vec![cut.clone()];
        if machining.is_plasma() {
            strokes.push(Stroke { small_hole: true, hold_height: true, overburn: path[..1].to_vec(), ..cut.clone() });
        }
        if self.abilities(machining).marks {
            strokes.push(Stroke { is_mark: true, ..cut });
        }
        let sheet = SheetInfo { names: &[""], units: Unit::Millimetre, number: 1, count: 1, size: Point::ZERO };
        let text = self.render(machining, &Toolpath { strokes }, &sheet)?;
        Ok(text.lines().filter(|line| !line.contains("TIMING RAPID")).collect())
    }
}
