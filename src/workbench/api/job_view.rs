//! What the page shows of the workbench and of one job.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use toml::Table;

use super::drops::UPLOAD_LIMIT_MB;
use super::job_edits::{field_like, is_of_machine};
use crate::error::Result;
use crate::job::{Field, Preset, Resolved, chart_rows, fields, plain_text};
use crate::model::Unit;
use crate::plan::Machine;
use crate::post::Post;
use crate::text::trimmed;
use crate::workbench::state::checksums::drawing_checksums;
use crate::workbench::state::folder::{Folder, stem_of};
use crate::workbench::state::work::Work;

/// Sheets that most suppliers have.
const METRIC_SHEETS: [&str; 4] = ["600x400", "1200x800", "2500x1250", "3000x1500"];
const INCH_SHEETS: [&str; 4] = ["24x12", "48x24", "96x48", "120x60"];

pub fn overview(folder: &Folder) -> Result<Value> {
    let presets = Preset::all()?;
    let post = |post: &Post| {
        let drives: Vec<&String> = presets.iter().filter(|own| post.drives(own.1.tool)).map(|own| own.0).collect();
        json!({ "name": post.name, "about": post.about, "checked": post.checked, "presets": drives })
    };
    Ok(json!({
        "folder": folder.path().to_string_lossy(),
        "jobs": folder.job_names(),
        "machines": folder.machine_names(),
        "fields": fields(),
        "ofMachine": fields().iter().filter(|field| is_of_machine(field)).map(|field| &field.name).collect::<Vec<_>>(),
        "posts": Post::built_in()?.iter().map(post).collect::<Vec<_>>(),
        "presets": presets.iter().map(|(name, preset)| (name, &preset.about)).collect::<BTreeMap<_, _>>(),
        "uploadLimit": UPLOAD_LIMIT_MB,
    }))
}

pub fn job_view(work: &Work) -> Value {
    let unit = work.unit();
    let values: BTreeMap<_, _> =
        fields().iter().filter_map(|field| Some((&field.name, work.setting(field)?))).collect();
    let parts = work.entries("part").zip(drawing_checksums(work)).map(|(entry, stamp)| {
        let mut own = texts(entry, unit);
        own.insert("stamp".into(), stamp.to_string());
        own
    });
    let Filled { preset, rows, usual } = Filled::new(work).unwrap_or_default();
    json!({
        "name": work.name(),
        "unit": unit.name(),
        "machine": work.profile.as_ref().map(|own| stem_of(&own.path)),
        "parts": parts.collect::<Vec<_>>(),
        "stock": work.entries("stock").map(|entry| texts(entry, unit)).collect::<Vec<_>>(),
        "usualSheets": if unit == Unit::Inch { INCH_SHEETS } else { METRIC_SHEETS },
        "pins": work.entries("pin").count(),
        "hasLayout": work.layout_file().exists(),
        "values": values,
        "preset": preset,
        "rows": rows,
        "usual": usual,
    })
}

/// What stands in the way of nesting, or else what should be known first.
pub fn check(work: &Work) -> Result<Value> {
    let prepared = work.request()?.prepare()?;
    let parts: usize = prepared.iter().map(|own| own.job.batch().part_count()).sum();
    Ok(json!({ "parts": parts, "warnings": prepared.iter().flat_map(|own| &own.warnings).collect::<Vec<_>>() }))
}

fn texts(entry: &Table, unit: Unit) -> BTreeMap<String, String> {
    let text =
        |key: &str, value| field_like(key).map_or_else(|| plain_text(value), |field| field.text_of(value, unit, unit));
    entry.iter().map(|(key, value)| (key.clone(), text(key, value))).collect()
}

/// What the preset and the chart fill in.
#[derive(Default)]
struct Filled {
    preset: String,
    rows: Vec<Value>,
    usual: BTreeMap<String, String>,
}

impl Filled {
    fn new(work: &Work) -> Result<Self> {
        let (mut given, unit) = (work.bare_order()?.given, work.unit());
        let Machine { preset, .. } = Machine::choose(&given.settings, None)?;
        let rows = chart_rows(&given.settings.material, &preset, unit).unwrap_or_default();
        // A material that is not in the chart is the check's to report.
        let _ = given.look_up_material(&preset, &mut Vec::new());
        let row = |(material, thickness): &(String, Option<f64>)| {
            let is_chosen = given.material.as_ref().is_some_and(|own| {
                own.name == *material && thickness.is_none_or(|row| (row - own.thickness).abs() < 1e-3)
            });
            json!({
                "material": material,
                "thickness": thickness.map(|own| format!("{}mm", trimmed(own, 4))).unwrap_or_default(),
                "label": thickness.map_or(material.clone(), |own| format!("{material} {}", unit.exactly(own))),
                "isChosen": is_chosen,
            })
        };
        let usual = given.resolve(&preset).map(|settings| numbers(&settings, unit)).unwrap_or_default();
        Ok(Self { rows: rows.iter().map(row).collect(), usual, preset: preset.name })
    }
}

fn numbers(settings: &Resolved, unit: Unit) -> BTreeMap<String, String> {
    let groups = [json!(settings.machining.process), json!(settings.machining.machine), json!(settings.prices)];
    let shown = |(name, value): (&String, &Value)| {
        let field = Field::named(&name.replace('_', "-")).ok()?;
        Some((field.name.clone(), trimmed(value.as_f64()? / field.measure.map_or(1.0, |own| own.scale(unit)), 4)))
    };
    groups.iter().filter_map(Value::as_object).flatten().filter_map(shown).collect()
}
