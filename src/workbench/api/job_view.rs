//! What the page shows of the workbench and of one job.

use serde_json::{Value, json};
use std::collections::BTreeMap;

use toml::Table;

use super::drops::UPLOAD_LIMIT_MB;
use super::job_edits::{field_like, is_of_machine};
use super::views::{ChartRow, CheckView, Endings, JobView, LineField, OperationView, Overview, PartEntry, PostView};
use crate::drawing::Role;
use crate::formats::Format;
use crate::job::{Field, LINE_KEYS, MaterialLayer, Origin, Preset, Resolved, Source, chart_rows, fields, plain_text};
use crate::model::{Operation, Result, Unit};
use crate::nest::require_each_fits;
use crate::plan::{Machine, Resolution};
use crate::post::Post;
use crate::report::{Look, Message, texts};
use crate::text::trimmed;
use crate::workbench::state::checksums::drawing_checksums;
use crate::workbench::state::folder::{Folder, stem_of};
use crate::workbench::state::work::Work;

/// Sheets that most suppliers have.
const METRIC_SHEETS: [&str; 4] = ["600x400", "1200x800", "2500x1250", "3000x1500"];
const INCH_SHEETS: [&str; 4] = ["24x12", "48x24", "96x48", "120x60"];

pub fn overview(folder: &Folder) -> Result<Overview> {
    let presets = Preset::all()?;
    let post = |post: &Post| {
        let drives = presets.iter().filter(|own| post.drives(own.1.tool)).map(|own| own.0.clone()).collect();
        PostView {
            name: post.name.clone(),
            about: post.about.clone(),
            checked: post.checked.clone(),
            caution: post.caution.clone(),
            presets: drives,
        }
    };
    Ok(Overview {
        folder: folder.path().to_string_lossy().into(),
        jobs: folder.job_names(),
        machines: folder.machine_names(),
        fields: fields().iter().collect(),
        of_machine: fields().iter().filter(|field| is_of_machine(field)).map(|field| field.name.clone()).collect(),
        posts: Post::built_in()?.iter().map(post).collect(),
        presets: presets.iter().map(|(name, preset)| (name.clone(), preset.about.clone())).collect(),
        upload_limit: UPLOAD_LIMIT_MB,
        endings: Endings {
            drawings: Format::endings(Format::DRAWINGS).collect(),
            lists: Format::endings(&[Format::List]).collect(),
            jobs: Format::endings(&[Format::Toml, Format::Layout]).collect(),
        },
        line_fields: LINE_KEYS
            .iter()
            .map(|key| LineField { key: key.name, label: key.label, hint: key.hint, choices: key.choices.into() })
            .collect(),
        roles: Role::NAMED.map(|role| role.0).into(),
        operations: Operation::ALL
            .map(Look::of)
            .map(|Look { key, colour, width, .. }| OperationView { key, colour, width })
            .into(),
    })
}

pub fn job_view(work: &Work) -> JobView {
    let unit = work.unit();
    let values: BTreeMap<_, _> =
        fields().iter().filter_map(|field| Some((field.name.clone(), work.setting(field)?))).collect();
    let parts = work
        .entries("part")
        .zip(drawing_checksums(work))
        .map(|(entry, checksum)| PartEntry { stamp: checksum.to_string(), texts: typed(entry, unit) });
    let Filled { preset, rows, usual, sources } = Filled::new(work).unwrap_or_default();
    JobView {
        name: work.name(),
        unit: unit.name(),
        machine: work.profile.as_ref().map(|own| stem_of(&own.path)),
        parts: parts.collect(),
        stock: work.entries("stock").map(|entry| typed(entry, unit)).collect(),
        usual_sheets: if unit == Unit::Inch { INCH_SHEETS } else { METRIC_SHEETS },
        pins: work.entries("pin").count(),
        has_layout: work.layout_file().exists(),
        values,
        preset,
        rows,
        usual,
        sources,
    }
}

/// What stands in the way of nesting, or else what should be known first.
pub fn check(work: &Work) -> Result<CheckView> {
    let prepared = work.request()?.prepare()?;
    prepared.iter().try_for_each(|own| require_each_fits(own.job.batch()))?;
    let parts: usize = prepared.iter().map(|own| own.job.batch().part_count()).sum();
    let warnings = prepared.iter().flat_map(|own| &own.warnings);
    Ok(CheckView { parts, warnings: texts(warnings.clone()), diagnostics: Message::all(warnings) })
}

fn typed(entry: &Table, unit: Unit) -> BTreeMap<String, String> {
    let text =
        |key: &str, value| field_like(key).map_or_else(|| plain_text(value), |field| field.text_of(value, unit, unit));
    entry.iter().map(|(key, value)| (key.clone(), text(key, value))).collect()
}

/// What the preset and the chart fill in.
#[derive(Default)]
struct Filled {
    preset: String,
    rows: Vec<ChartRow>,
    usual: BTreeMap<String, String>,
    sources: BTreeMap<String, Source>,
}

impl Filled {
    fn new(work: &Work) -> Result<Self> {
        let (given, unit) = (work.bare_order()?.given, work.unit());
        let Machine { preset, .. } = Machine::choose(given.settings(), None)?;
        let rows = chart_rows(&given.settings().material, &preset, unit).unwrap_or_default();
        // A material that is not in the chart is the check's to report.
        let mut without_material = given.clone();
        without_material.forget(&MaterialLayer::ROW);
        let resolved =
            [given, without_material].into_iter().find_map(|own| Resolution::new(own, None, &mut Vec::new()).ok());
        let settings = resolved.map(|own| own.settings);
        let row = |(material, thickness): &(String, Option<f64>)| {
            let is_chosen = settings.as_ref().and_then(|own| own.material.as_ref()).is_some_and(|own| {
                own.name == *material && thickness.is_none_or(|row| (row - own.thickness).abs() < 1e-3)
            });
            ChartRow {
                material: material.clone(),
                thickness: thickness.map(|own| format!("{}mm", trimmed(own, 4))).unwrap_or_default(),
                label: thickness.map_or(material.clone(), |own| format!("{material} {}", unit.exactly(own))),
                is_chosen,
            }
        };
        let usual = settings.as_ref().map(|settings| numbers(settings, unit)).unwrap_or_default();
        // The job's own settings stand where a command line has its flags.
        let source = |own: &Origin| if own.source == Source::Flag { Source::JobFile } else { own.source };
        let sources =
            settings.iter().flat_map(|own| &own.origins).map(|(name, own)| (name.clone(), source(own))).collect();
        Ok(Self { rows: rows.iter().map(row).collect(), usual, sources, preset: preset.name })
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
