//! The summary that `cut` prints.

use super::Record;
use crate::job::{Resolved, RouteCost};
use crate::route::Router;
use crate::text::{counted, excerpt, rounded};

/// Rows of a table beyond this many are left to the report.
const MOST_ROWS: usize = 40;
const BAR: f64 = 12.0;
/// A wrong switch travel is the likeliest way to crash a torch.
pub const MEASURE_TRAVEL: [&str; 2] = [
    "Too small a switch-travel drags the torch. To measure it, lower the tip until it just grips",
    "a sheet of paper, zero Z, and go on down in 0.1 mm steps until the switch trips.",
];

/// `42 s`, `3 min 05 s` or `2 h 10 min`.
pub fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        _ if seconds < 10.0 => format!("{seconds:.1} s"),
        whole @ ..60 => format!("{whole} s"),
        whole @ ..3600 => format!("{} min {:02} s", whole / 60, whole % 60),
        whole => format!("{} h {:02} min", whole / 3600, whole % 3600 / 60),
    }
}

/// The main settings by name, as the operator would read them off.
pub fn setting_lines(settings: &Resolved, record: &Record) -> Vec<(&'static str, String)> {
    let (p, machine, prices) = (&settings.machining.process, &settings.machining.machine, &settings.prices);
    let millimetres = |length: f64| format!("{} mm", rounded(length));
    let mut lines = vec![
        ("kerf", millimetres(p.kerf)),
        ("gap", millimetres(p.gap)),
        ("margin", millimetres(p.margin)),
        ("lead-in", millimetres(p.lead_in)),
        ("feed", format!("{}/min", millimetres(p.feed))),
        ("pierce-time", format!("{} s", p.pierce_time)),
    ];
    lines.extend((!settings.machining.is_plasma()).then(|| ("power", format!("{}%", p.power))));
    lines.extend((p.passes > 1.0).then(|| ("passes", p.passes.to_string())));
    lines.extend((p.passes > 1.0 && p.z_step > 0.0).then(|| ("z-step", millimetres(p.z_step))));
    lines.extend((p.stored_material > 0.0).then(|| ("stored-material", p.stored_material.to_string())));
    if settings.machining.is_plasma() {
        lines.extend([
            ("pierce-height", millimetres(p.pierce_height)),
            ("cut-height", millimetres(p.cut_height)),
            ("switch-travel", millimetres(machine.switch_travel)),
            ("safe-height", millimetres(machine.safe_height)),
            ("amps", format!("{} A", p.amps)),
            ("volts", format!("{} V", p.volts)),
        ]);
    }
    lines.retain(|(name, _)| !record.settings.unused.contains(name));
    lines.push((
        "prices",
        format!("{}/m2, {}/h, {}/pierce", prices.material_price, prices.machine_price, prices.pierce_price),
    ));
    lines
}

/// `layouts` is the file from which another choice can be posted.
pub fn summary(settings: &Resolved, record: &Record, layouts: Option<&str>) -> String {
    let (totals, saving, cost) = (&record.totals, &record.saving, &record.cost);
    let mut lines = vec![format!("{:<30} {:>19} {:>6} {:>10}", "Part", "Size, mm", "Qty", "Cost each")];
    lines.extend(record.parts.iter().take(MOST_ROWS).map(|part| {
        format!(
            "{:<30} {:>19} {:>6} {:>10.2}",
            excerpt(&part.name),
            format!("{:.1} x {:.1}", part.width, part.height),
            part.quantity - part.left,
            part.cost_each
        )
    }));
    lines.extend(
        (record.parts.len() > MOST_ROWS)
            .then(|| format!("and {} more; --report lists them", record.parts.len() - MOST_ROWS)),
    );
    lines.push(String::new());
    lines.extend(record.sheets.iter().map(|sheet| {
        let (parts, time) = (counted(sheet.placements.len(), "part"), duration(sheet.totals.seconds));
        format!("{}: {parts} on a {}, {:.2} mm used, {time}", sheet.program, sheet.stock, sheet.length)
    }));
    let mut figures = vec![
        ("Utilisation", format!("{:.1}%", 100.0 * totals.utilisation)),
        ("Cut", format!("{:.1} mm, after {:.1} mm saved by shared edges", totals.cut_length, saving.cut_length)),
        ("Idle", format!("{:.1} mm, in an order found by a heuristic", totals.idle_length)),
        ("Pierces", format!("{}, of which {} on a part's edge", totals.pierces, totals.pierces_on_part_edge)),
        ("Time", duration(totals.seconds)),
        (
            "Cost",
            format!(
                "{:.2}: material {:.2}, machine {:.2}, pierces {:.2}",
                cost.total, cost.material, cost.machine, cost.pierces
            ),
        ),
    ];
    figures.extend(pairing(record).map(|pairing| ("Pairing", pairing)));
    figures
        .extend((settings.route_cost == RouteCost::Distance).then(|| ("Circuit", format!("{:.3} mm", totals.circuit))));
    figures.extend((totals.tabs > 0).then(|| ("Tabs", totals.tabs.to_string())));
    figures.extend((saving.cut_length > 0.0).then(|| {
        let (time, money) = (duration(saving.seconds.abs()), saving.cost.abs());
        let outcome = if saving.seconds < 0.0 {
            format!("none: more pierces add about {time} and {money:.2}")
        } else {
            format!("about {time} and {money:.2}")
        };
        ("Saving", format!("{outcome}, against cutting each contour separately"))
    }));
    let assumed =
        setting_lines(settings, record).into_iter().filter(|(name, _)| record.settings.assumed.contains(name));
    let assumed: Vec<String> = assumed.map(|(name, value)| format!("{name} {value}")).collect();
    figures.push(("Program", format!("{} post, in {}", excerpt(&record.settings.post), record.settings.units)));
    if !assumed.is_empty() {
        figures.push((
            "Assumed",
            format!(
                "from the {} preset ({}), a starting point with example prices:",
                settings.preset.name, settings.preset.about
            ),
        ));
        figures.extend(assumed.chunks(5).map(|some| ("", some.join(", "))));
        if record.settings.assumed.contains(&"switch-travel") {
            figures.extend(MEASURE_TRAVEL.map(|line| ("", line.into())));
        }
    }
    lines.extend(figures.into_iter().map(|(name, figure)| format!("  {name:<12} {figure}")));
    if record.choices.len() > 1 {
        lines.extend(trade_off(record));
        lines.extend(layouts.map(|file| format!("Post another with: nestcut cut {file} --pick NAME")));
    }
    lines.join("\n") + "\n"
}

/// What the router did, and what it proved. It has nothing to do unless shared edges leave odd vertices.
fn pairing(record: &Record) -> Option<String> {
    let sheets: Vec<_> = record.sheets.iter().filter(|sheet| sheet.odd_vertices > 0).collect();
    let router = match sheets.iter().filter(|sheet| sheet.router == Router::Milp).count() {
        _ if sheets.is_empty() => return None,
        0 => "matching",
        by_milp if by_milp == sheets.len() => "MILP",
        _ => "MILP and matching",
    };
    let vertices: usize = sheets.iter().map(|sheet| sheet.odd_vertices).sum();
    let length: f64 = sheets.iter().map(|sheet| sheet.router_idle_length).sum();
    let proof = if sheets.iter().all(|sheet| sheet.proven_optimal) { "proven" } else { "not proven" };
    Some(format!("{vertices} odd vertices by {router}, in {length:.1} mm: {proof} the shortest pairing"))
}

/// Bars show how far each choice is above the least, so that small differences can be seen.
fn trade_off(record: &Record) -> Vec<String> {
    let bar = |figure: fn(&super::record::ChoiceRecord) -> f64, choice: &super::record::ChoiceRecord| {
        let (least, most) = record
            .choices
            .iter()
            .map(figure)
            .fold((f64::MAX, 0.0_f64), |(least, most), value| (least.min(value), most.max(value)));
        "#".repeat(1 + ((BAR - 1.0) * (figure(choice) - least) / (most - least).max(0.02 * most)) as usize)
    };
    let rows = record.choices.iter().enumerate().map(|(i, choice)| {
        let (posted, length, time) =
            (if i == 0 { '*' } else { ' ' }, bar(|c| c.length, choice), bar(|c| c.seconds, choice));
        format!(
            "{posted} {:<26} {:>9.1} {length:<12} {:>12} {time:<12} {:>8.2}",
            choice.names.iter().map(|pick| pick.name()).collect::<Vec<_>>().join(", "),
            choice.length,
            duration(choice.seconds),
            choice.cost
        )
    });
    [String::new(), format!("  {:<26} {:>9} {:>25} {:>21}", "Layout (* posted)", "Length", "Time", "Cost")]
        .into_iter()
        .chain(rows)
        .collect()
}
