//! Values that no table uses. Most are inches, feet or seconds that were taken for something else.

use crate::drawing::Unit;
use crate::error::{Result, refuse};
use crate::job::{LEAST_CUT_HEIGHT, LEAST_PIERCE_HEIGHT, Resolved};
use crate::post::Post;
use crate::text::rounded;

/// The most that a laser's passes may lower its head.
const DEEPEST_FOCUS: f64 = 25.0;

/// Of a laser, in millimetres a minute.
pub const SLOWEST_USUAL_FEED: f64 = 60.0;

/// A setting with the values that tables use.
struct Range {
    name: &'static str,
    value: f64,
    /// Outside the first pair it is refused, and outside the second it is queried. Zero turns a setting off.
    possible: [f64; 2],
    usual: [f64; 2],
    is_feed: bool,
}

const ANY: [f64; 2] = [0.0, f64::MAX];

/// Gives warnings of values that are only unlikely. A setting that the post leaves `unwritten` can harm nothing.
pub fn check(settings: &Resolved, post: &Post, unwritten: &[&str]) -> Result<Vec<String>> {
    let is_written = |name: &str| !unwritten.contains(&name);
    let mut warnings = Vec::new();
    for range in ranges(settings).iter().filter(|range| is_written(range.name) && range.value > 0.0) {
        let is_within = |[least, most]: [f64; 2]| (least..=most).contains(&range.value);
        if !is_within(range.possible) {
            refuse!("{}, which no table uses. {}", range.stated(), range.likely_cause(range.possible));
        }
        if !is_within(range.usual) {
            warnings.push(format!("{}, which few tables use. {}", range.stated(), range.likely_cause(range.usual)));
        }
    }
    warnings.extend(compare_heights(settings, &is_written)?);
    require_consistent(settings, post, &is_written)?;
    let process = &settings.machining.process;
    if is_written("power") && process.power <= 1.0 {
        warnings
            .push(format!("power is {}%, which will cut nothing. It is a percentage, not a fraction", process.power));
    }
    if is_written("pierce-time") && process.pierce_time > 10.0 {
        warnings.push(format!(
            "pierce-time is {} seconds, which few tables use. Were milliseconds meant?",
            process.pierce_time
        ));
    }
    Ok(warnings)
}

fn ranges(settings: &Resolved) -> Vec<Range> {
    let (process, machine) = (&settings.machining.process, &settings.machining.machine);
    let length = |name, value, possible, usual| Range { name, value, possible, usual, is_feed: false };
    let feed = |name, value, possible, usual| Range { is_feed: true, ..length(name, value, possible, usual) };
    let from = |least: f64| [least, f64::MAX];
    let mut ranges = match settings.machining.is_plasma() {
        true => vec![
            length("pierce-height", process.pierce_height, [LEAST_PIERCE_HEIGHT, 30.0], [1.0, 20.0]),
            length("cut-height", process.cut_height, [LEAST_CUT_HEIGHT, 20.0], [0.4, 10.0]),
            length("switch-travel", machine.switch_travel, ANY, [0.3, 20.0]),
            feed("feed", process.feed, [50.0, 40_000.0], [250.0, 20_000.0]),
            feed("plunge-feed", machine.plunge_feed, from(40.0), [100.0, 3000.0]),
            feed("probe-feed", machine.probe_feed, from(10.0), [20.0, 300.0]),
        ],
        false => vec![feed("feed", process.feed, from(5.0), from(SLOWEST_USUAL_FEED))],
    };
    ranges.push(feed("rapid", machine.rapid, ANY, from(800.0)));
    // Someone who wants a program in inches may well be typing them.
    if settings.units == Unit::Inch {
        let least_kerf = if settings.machining.is_plasma() { 0.25 } else { 0.03 };
        ranges.extend([
            length("kerf", process.kerf, ANY, from(least_kerf)),
            length("gap", process.gap, ANY, from(0.55)),
            length("margin", process.margin, ANY, from(1.05)),
            length("lead-in", process.lead_in, ANY, from(0.55)),
        ]);
    }
    ranges
}

impl Range {
    fn stated(&self) -> String {
        format!("{} is {} mm{}", self.name, rounded(self.value), if self.is_feed { "/min" } else { "" })
    }

    fn likely_cause(&self, [least, most]: [f64; 2]) -> String {
        let (value, inches) = (rounded(self.value), self.value / Unit::Inch.millimetres());
        match (self.value > most, self.is_feed) {
            (true, _) if inches >= least => {
                format!("Was {} meant as millimetres, with no `in`?", rounded(inches))
            }
            (true, _) => "Check it against the cut chart".into(),
            (false, true) => format!(
                "A number with no unit is millimetres a minute, whatever --units says: write {value}in for inches a minute, or {} for millimetres a second",
                rounded(60.0 * self.value)
            ),
            (false, false) => {
                format!("A number with no unit is millimetres, whatever --units says: for inches write {value}in")
            }
        }
    }
}

/// A torch pierces above the height at which it cuts.
fn compare_heights(settings: &Resolved, is_written: &dyn Fn(&str) -> bool) -> Result<Option<String>> {
    let (process, names) = (&settings.machining.process, ["pierce-height", "cut-height"]);
    let (pierce, cut) = (rounded(process.pierce_height), rounded(process.cut_height));
    if pierce >= cut || !names.into_iter().all(is_written) {
        return Ok(None);
    }
    let fault = format!("pierce-height is {pierce} mm, which is under the cut-height of {cut} mm");
    match names.into_iter().find(|name| settings.assumed.contains(name)) {
        Some(assumed) if pierce > 0.0 => Ok(Some(format!("{fault}. Give --{assumed} too"))),
        _ => refuse!("{fault}. Are the two swapped?"),
    }
}

fn require_consistent(settings: &Resolved, post: &Post, is_written: &dyn Fn(&str) -> bool) -> Result<()> {
    let (process, machine) = (&settings.machining.process, &settings.machining.machine);
    if is_written("cut-height") && process.cut_height == 0.0 && post.dialect.materials {
        refuse!("a cut-height of 0 stops a job on QtPlasmaC. Give the height from the cut chart");
    }
    if is_written("probe-depth") && machine.probe_depth <= machine.switch_travel {
        let (depth, travel) = (rounded(machine.probe_depth), rounded(machine.switch_travel));
        refuse!(
            "a probe-depth of {depth} mm ends before the switch-travel of {travel} mm, so the probe would fail. Give more; for inches write {depth}in"
        );
    }
    if is_written("z-step") {
        require_above_sheet(process.z_step, process.passes)?;
    }
    Ok(())
}

pub fn require_above_sheet(z_step: f64, passes: f64) -> Result<()> {
    let lowered = rounded(z_step * (passes - 1.0));
    if lowered > DEEPEST_FOCUS {
        refuse!(
            "{passes} passes with that z-step lower the head by {lowered} mm, into the sheet. Give the step for one pass, not the thickness"
        );
    }
    Ok(())
}
