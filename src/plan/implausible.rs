//! Values that no table uses. Most are inches, feet or seconds that were taken for something else.

use crate::job::{Field, Job, Resolved};
use crate::model::{
    Code, Diagnostic, FASTEST_PROBE, LEAST_CUT_HEIGHT, LEAST_PIERCE_HEIGHT, Result, Stock, Unit, refuse, warning,
};
use crate::post::Post;
use crate::text::rounded;

/// The most that a laser's passes may lower its head.
const DEEPEST_FOCUS: f64 = 25.0;

/// Of a laser, in millimetres a minute.
const SLOWEST_USUAL_FEED: f64 = 60.0;
/// An inch shop's sheet that is longer was more likely typed in millimetres.
const LONGEST_USUAL_SHEET: f64 = 15_000.0;

/// A setting with the values that tables use.
struct Range {
    name: &'static str,
    value: f64,
    /// Outside the first pair it is refused, and outside the second it is queried. Zero turns a setting off.
    possible: [f64; 2],
    usual: [f64; 2],
    is_feed: bool,
    /// Of bare numbers.
    unit: Unit,
}

const ANY: [f64; 2] = [0.0, f64::MAX];

/// Gives warnings of values that are only unlikely. A setting that the post leaves `unwritten` can harm nothing.
pub fn check(job: &Job, post: &Post, unwritten: &[&str]) -> Result<Vec<Diagnostic>> {
    let (settings, is_written) = (job.settings(), |name: &str| !unwritten.contains(&name));
    let mut warnings = Vec::new();
    for range in ranges(settings).iter().chain(&of_job(job)).filter(|range| is_written(range.name) && range.value > 0.0)
    {
        let is_within = |[least, most]: [f64; 2]| (least..=most).contains(&range.value);
        if !is_within(range.possible) {
            let why = format!("{}, which no table uses. {}", range.stated(), range.likely_cause(range.possible));
            return Err(Code::UnusualValue.error(why).changing(range.setting()));
        }
        if !is_within(range.usual) {
            warnings.push(
                warning!(UnusualValue, "{}, which few tables use. {}", range.stated(), range.likely_cause(range.usual))
                    .changing(range.setting()),
            );
        }
    }
    warnings.extend(compare_heights(settings, &is_written)?);
    require_consistent(settings, post, &is_written)?;
    let process = &settings.machining.process;
    if is_written("power") && process.power <= 1.0 {
        warnings.push(warning!(
            UnusualValue["power"],
            "power is {}%, which will cut nothing. It is a percentage, not a fraction",
            process.power
        ));
    }
    if is_written("pierce-time") && process.pierce_time > 10.0 {
        warnings.push(warning!(
            UnusualValue["pierce-time"],
            "pierce-time is {} seconds, which few tables use. Were milliseconds meant?",
            process.pierce_time
        ));
    }
    Ok(warnings)
}

fn from(least: f64) -> [f64; 2] {
    [least, f64::MAX]
}

fn cutting_feed(name: &'static str, value: f64, settings: &Resolved) -> Range {
    let (possible, usual) = match settings.machining.is_plasma() {
        true => ([50.0, 40_000.0], [250.0, 20_000.0]),
        false => (from(5.0), from(SLOWEST_USUAL_FEED)),
    };
    Range { name, value, possible, usual, is_feed: true, unit: settings.shop_units }
}

/// The layers' own feeds, and in an inch shop the sheets.
fn of_job(job: &Job) -> Vec<Range> {
    let (settings, unit) = (job.settings(), job.settings().shop_units);
    let mut feeds: Vec<(f64, bool)> = Vec::new();
    for (values, is_mark) in job.batch().layer_values() {
        let own = values.feed.map(|feed| (feed, is_mark));
        feeds.extend(own.filter(|own| !feeds.contains(own)));
    }
    let of_layer = |(feed, is_mark): (f64, bool)| match cutting_feed("a layer's feed", feed, settings) {
        range if is_mark => Range { possible: ANY, usual: from(SLOWEST_USUAL_FEED), ..range },
        range => range,
    };
    let sheets = job.batch().stock().iter().filter(|stock| unit == Unit::Inch && stock.remnant.is_none());
    let side = |stock: &Stock| if stock.is_strip() { stock.size.y } else { stock.size.x.max(stock.size.y) };
    let usual = [0.0, LONGEST_USUAL_SHEET];
    let of_sheet =
        |stock| Range { name: "the stock's side", value: side(stock), possible: ANY, usual, is_feed: false, unit };
    feeds.into_iter().map(of_layer).chain(sheets.map(of_sheet)).collect()
}

fn ranges(settings: &Resolved) -> Vec<Range> {
    let (process, machine, unit) = (&settings.machining.process, &settings.machining.machine, settings.shop_units);
    let length = |name, value, possible, usual| Range { name, value, possible, usual, is_feed: false, unit };
    let feed = |name, value, possible, usual| Range { is_feed: true, ..length(name, value, possible, usual) };
    let mut ranges = match settings.machining.is_plasma() {
        true => vec![
            length("pierce-height", process.pierce_height, [LEAST_PIERCE_HEIGHT, 30.0], [1.0, 20.0]),
            length("cut-height", process.cut_height, [LEAST_CUT_HEIGHT, 20.0], [0.4, 10.0]),
            length("switch-travel", machine.switch_travel, ANY, [0.3, 20.0]),
            feed("plunge-feed", machine.plunge_feed, from(40.0), [100.0, 3000.0]),
            feed("probe-feed", machine.probe_feed, from(10.0), [20.0, FASTEST_PROBE]),
        ],
        false => Vec::new(),
    };
    ranges.push(cutting_feed("feed", process.feed, settings));
    ranges.push(feed("rapid", machine.rapid, ANY, from(800.0)));
    if unit == Unit::Inch {
        // A profile or a habit may still be in millimetres.
        let widest_kerf = if settings.machining.is_plasma() { 8.0 } else { 2.0 };
        ranges.extend([
            length("kerf", process.kerf, ANY, [0.0, widest_kerf]),
            length("gap", process.gap, ANY, [0.0, 60.0]),
            length("margin", process.margin, ANY, [0.0, 120.0]),
            length("lead-in", process.lead_in, ANY, [0.0, 40.0]),
        ]);
    } else if settings.units == Unit::Inch {
        // Someone who wants a program in inches may well be typing them.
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
    /// Unless it is of a layer or of the stock.
    fn setting(&self) -> Option<&'static str> {
        Field::named(self.name).is_ok().then_some(self.name)
    }

    fn stated(&self) -> String {
        format!(
            "{} is {}",
            self.name,
            if self.is_feed { self.unit.feed(self.value) } else { self.unit.exactly(self.value) }
        )
    }

    fn likely_cause(&self, [least, most]: [f64; 2]) -> String {
        let (value, inches) = (rounded(self.value), self.value / Unit::Inch.millimetres());
        match (self.value > most, self.is_feed) {
            (true, _) if self.unit == Unit::Inch => {
                format!("A number with no unit is inches here: for millimetres write {}mm", rounded(inches))
            }
            (false, _) if self.unit == Unit::Inch => "Check it against the cut chart".into(),
            (true, _) if inches >= least => {
                format!("Was {} meant as millimetres, with no `in`?", rounded(inches))
            }
            (true, _) => "Check it against the cut chart".into(),
            (false, true) => format!(
                "A number with no unit is millimetres a minute, whatever --units says: write {value}ipm \
                 or {value}mm/s, or give --shop-units in"
            ),
            (false, false) => {
                format!(
                    "A number with no unit is millimetres, whatever --units says: for inches write \
                     {value}in, or give --shop-units in"
                )
            }
        }
    }
}

/// A torch pierces above the height at which it cuts.
fn compare_heights(settings: &Resolved, is_written: &dyn Fn(&str) -> bool) -> Result<Option<Diagnostic>> {
    let (process, names) = (&settings.machining.process, ["pierce-height", "cut-height"]);
    let (pierce, cut) = (rounded(process.pierce_height), rounded(process.cut_height));
    if pierce >= cut || !names.into_iter().all(is_written) {
        return Ok(None);
    }
    let [low, high] = [pierce, cut].map(|height| settings.shop_units.exactly(height));
    let fault = format!("pierce-height is {low}, which is under the cut-height of {high}");
    match names.into_iter().find(|name| settings.assumed.contains(name)) {
        Some(assumed) if pierce > 0.0 => {
            Ok(Some(warning!(Conflict, "{fault}. Give --{assumed} too").changing([assumed])))
        }
        _ => refuse!(Conflict ["pierce-height", "cut-height"], "{fault}. Are the two swapped?"),
    }
}

fn require_consistent(settings: &Resolved, post: &Post, is_written: &dyn Fn(&str) -> bool) -> Result<()> {
    let (process, machine) = (&settings.machining.process, &settings.machining.machine);
    if is_written("cut-height") && process.cut_height == 0.0 && post.dialect.materials {
        refuse!(
            BadValue["cut-height"],
            "a cut-height of 0 stops a job on QtPlasmaC. Give the height from the cut chart"
        );
    }
    if is_written("probe-depth") && machine.probe_depth <= machine.switch_travel {
        let [depth, travel] = [machine.probe_depth, machine.switch_travel].map(|own| settings.shop_units.exactly(own));
        let unit = settings.shop_units.plural();
        refuse!(
            Conflict["probe-depth"],
            "a probe-depth of {depth} ends before the switch-travel of {travel}, so the probe would \
             fail. Give more; a number with no unit is {unit}"
        );
    }
    if is_written("z-step") {
        require_above_sheet(settings, process.passes)?;
    }
    Ok(())
}

pub fn require_above_sheet(settings: &Resolved, passes: f64) -> Result<()> {
    let lowered = rounded(settings.machining.process.z_step * (passes - 1.0));
    if lowered > DEEPEST_FOCUS {
        let lowered = settings.shop_units.exactly(lowered);
        refuse!(
            Conflict["z-step"],
            "{passes} passes with that z-step lower the head by {lowered}, into the sheet. Give the \
             step for one pass, not the thickness"
        );
    }
    Ok(())
}
