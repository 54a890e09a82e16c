//! Cut charts: the values for each material and thickness, and the choice of a row.

mod qtplasmac;
mod row;
mod spreadsheet;

use std::path::Path;

use super::list_file::ListFile;
use crate::job::settings::declare::ByName;
use crate::job::settings::layers::{MaterialLayer, OrderLayer, ProcessLayer};
use crate::job::settings::presets::Preset;
use crate::model::{
    Code, Diagnostic, Result, SAME_THICKNESS, Tool, Unit, are_one_grade, are_synonyms, is_grade_of, key, refuse,
    usual_density, warning,
};
use crate::text::{excerpt, suggest};
pub use row::Material;
use row::{Entry, Values};

/// For each preset.
const BUILT_IN: [(&str, &str); 7] = [
    ("co2", include_str!("co2.csv")),
    ("diode", include_str!("diode.csv")),
    ("fibre", include_str!("fibre.csv")),
    ("plasma-45", include_str!("plasma-45.csv")),
    ("plasma-65", include_str!("plasma-65.csv")),
    ("plasma-85", include_str!("plasma-85.csv")),
    ("plasma-105", include_str!("plasma-105.csv")),
];

pub fn built_in_chart(preset: &Preset) -> &'static str {
    BUILT_IN.iter().find(|chart| chart.0 == preset.name).map_or("", |chart| chart.1)
}

struct Chart {
    /// As messages call it.
    name: String,
    entries: Vec<Entry>,
    shop_units: Unit,
}

/// The material that was asked for, if any was. `amps` chooses among rows of one thickness.
pub fn look_up(
    wanted: &MaterialLayer,
    amps: Option<f64>,
    preset: &Preset,
    shop_units: Unit,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<Material>> {
    if !wanted.names_a_row() {
        return Ok(None);
    }
    let chart = Chart::of(wanted, preset, shop_units, warnings)?;
    let (name, entries) = chart.of_material(wanted, preset)?;
    let usual = wanted.cut_as(&name).unwrap_or(&name);
    let thickness = match (wanted.thickness, &entries[..]) {
        (Some(given), _) => given.millimetres(usual).map_err(|why| Code::UnknownMaterial.error(why))?,
        (None, [Entry { thickness: Ok(Some(only)), .. }]) => *only,
        (None, _) => refuse!(
            UnknownMaterial["thickness"],
            "the thickness of the {} is not known. Give --thickness",
            excerpt(&name)
        ),
    };
    // A grade may have rows of its own for only some thicknesses.
    let family: Vec<&Entry> = chart.entries.iter().filter(|entry| is_grade_of(usual, &entry.material)).collect();
    let mut from = |entries: &[&Entry]| {
        let mut material = chart.at(&name, thickness, &with_current(entries.to_vec(), amps), warnings)?;
        let of_rows = entries.first().map(|entry| &entry.material).filter(|own| !own.is_empty() && **own != name);
        material.source.extend(of_rows.map(|own| format!(", as {own}")));
        Ok::<_, Diagnostic>(material)
    };
    let mut material = match from(&entries) {
        Err(beyond) if beyond.code == Code::NotInChart => from(&family).map_err(|_| beyond),
        found => found,
    }?;
    material.density = material.density.or(usual_density(usual));
    material.weigh(None)?;
    if preset.tool == Tool::Laser && material.process.amps.is_some() {
        let (chart, preset) = (&chart.name, &preset.name);
        warnings.push(warning!(
            Conflict["post"],
            "{chart} gives amps, but the {preset} preset is a laser's. For plasma give its --post"
        ));
    }
    Ok(Some(material))
}

/// Each material and thickness that the chart has a row for.
pub fn chart_rows(wanted: &MaterialLayer, preset: &Preset, shop_units: Unit) -> Result<Vec<(String, Option<f64>)>> {
    let entries = Chart::of(wanted, preset, shop_units, &mut Vec::new())?.entries;
    let mut rows: Vec<_> =
        entries.into_iter().filter_map(|entry| Some((entry.material, entry.thickness.ok()?))).collect();
    rows.dedup();
    Ok(rows)
}

/// The built-in chart's values for that thickness of the preset's own material, which is the chart's first.
pub fn stand_in(thickness: f64, preset: &Preset, shop_units: Unit) -> Option<Material> {
    let chart = Chart::built_in(preset, shop_units).ok()?;
    let name = &chart.entries.first()?.material;
    chart.at(name, thickness, &chart.entries_named(name), &mut Vec::new()).ok()
}

pub fn is_in_built_in_chart(name: &str, preset: &Preset) -> bool {
    Chart::built_in(preset, Unit::default()).is_ok_and(|chart| !chart.entries_named(name).is_empty())
}

/// Those for that current, if there are any.
fn with_current(entries: Vec<&Entry>, amps: Option<f64>) -> Vec<&Entry> {
    let those: Vec<&Entry> = entries.iter().copied().filter(|entry| amps.is_some() && entry.amps() == amps).collect();
    if those.is_empty() { entries } else { those }
}

impl Chart {
    fn of(wanted: &MaterialLayer, preset: &Preset, shop_units: Unit, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        match &wanted.chart {
            Some(file) => Self::read(Path::new(file), shop_units, warnings),
            None => Self::built_in(preset, shop_units),
        }
    }
    fn read(path: &Path, shop_units: Unit, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        let (file, mut notes) = (ListFile::read(path, &OrderLayer::default())?, Vec::new());
        let entries = match file.text.as_deref().filter(|text| qtplasmac::is_material_file(text)) {
            Some(text) => qtplasmac::entries(text),
            None => spreadsheet::entries(&file, shop_units, &mut notes),
        };
        let entries = entries.map_err(|message| Code::BadChart.error_in(path, message))?;
        if entries.is_empty() {
            return Err(Code::BadChart.error_in(path, "has no row of values. Give each material and thickness one"));
        }
        warnings.extend(notes.iter().map(|note| Code::BadChart.warning(note).in_file(path)));
        Ok(Self { name: path.display().to_string(), entries, shop_units })
    }

    fn built_in(preset: &Preset, shop_units: Unit) -> Result<Self> {
        let entries =
            spreadsheet::entries(&ListFile::of_text(built_in_chart(preset)), Unit::Millimetre, &mut Vec::new());
        Ok(Self {
            name: format!("the {} chart", preset.name),
            entries: entries.map_err(|why| Code::BadChart.error(why))?,
            shop_units,
        })
    }

    fn materials(&self) -> Vec<&str> {
        let mut names: Vec<&str> = self.entries.iter().map(|entry| &entry.material[..]).collect();
        names.sort_by_key(|name| key(name));
        names.dedup_by_key(|name| key(name));
        names
    }

    /// The material's name, and its entries. A chart with no names is for any one material.
    fn of_material(&self, wanted: &MaterialLayer, preset: &Preset) -> Result<(String, Vec<&Entry>)> {
        let materials = self.materials();
        let name = match (&wanted.material, &materials[..]) {
            (Some(name), [""]) => return Ok((name.clone(), self.entries.iter().collect())),
            (Some(name), _) => name,
            (None, [only]) => *only,
            (None, _) => refuse!(
                UnknownMaterial["material"],
                "{} has several materials. Give --material: {}",
                self.name,
                materials.join(", ")
            ),
        };
        let has_own_rows = self.entries.iter().any(|entry| key(&entry.material) == key(name));
        if let Some(usual) = wanted.cut_as(name).filter(|_| !has_own_rows) {
            let entries = self.entries_named(usual);
            if entries.is_empty() {
                let advice = suggest(usual, materials);
                refuse!(
                    NotInChart["cut-as"],
                    "{} has no `{}` to cut {} as. {advice}",
                    self.name,
                    excerpt(usual),
                    excerpt(name)
                );
            }
            return Ok((name.into(), entries));
        }
        let entries = self.entries_named(name);
        if let Some(first) = entries.first() {
            let is_grade = is_grade_of(name, &first.material) && !are_synonyms(name, &first.material);
            return Ok((if is_grade { name.into() } else { first.material.clone() }, entries));
        }
        let presets = BUILT_IN.iter().filter_map(|chart| Preset::named(chart.0).ok());
        let others = presets.filter(|other| is_in_built_in_chart(name, other));
        let others: Vec<String> = others.map(|other| other.name).filter(|other| *other != preset.name).collect();
        let remedy = match wanted.chart.is_some() || others.is_empty() {
            true => suggest(name, materials),
            false => format!("It is in the chart for the --preset {}", others.join(" or ")),
        };
        refuse!(
            NotInChart["material"],
            "{} has no `{name}`. If it is cut like another material, give --cut-as \"{name}=MATERIAL\". {remedy}",
            self.name,
            name = excerpt(name)
        )
    }

    fn entries_named(&self, name: &str) -> Vec<&Entry> {
        let tests: [&dyn Fn(&Entry) -> bool; 4] = [
            &|entry| key(&entry.material) == key(name),
            &|entry| entry.titles.iter().any(|title| key(title) == key(name)),
            &|entry| are_synonyms(&entry.material, name) || are_one_grade(&entry.material, name),
            &|entry| is_grade_of(name, &entry.material),
        ];
        let found = tests.map(|is_it| self.entries.iter().filter(|entry| is_it(entry)).collect::<Vec<_>>());
        found.into_iter().find(|entries| !entries.is_empty()).unwrap_or_default()
    }

    /// The row for that thickness, or else values between those of the rows on either side.
    fn at(&self, name: &str, thickness: f64, entries: &[&Entry], warnings: &mut Vec<Diagnostic>) -> Result<Material> {
        let mut by_thickness = Vec::new();
        for &entry in entries {
            let own = entry.thickness.clone().map_err(|fault| self.fault(entry, &fault))?;
            // A QtPlasmaC material need not say its thickness.
            by_thickness.extend(own.or((entries.len() == 1).then_some(thickness)).map(|own| (own, entry)));
        }
        by_thickness.sort_by(|a, b| a.0.total_cmp(&b.0));
        let material = |values: Values, source: String, interpolated: bool| {
            let Values { process, density, consumables } = values;
            Material { name: name.into(), thickness, density, consumables, source, interpolated, process }
        };
        let miss = |own: f64| (own / thickness - 1.0).abs();
        let nearest = by_thickness.iter().map(|row| row.0).min_by(|&a, &b| miss(a).total_cmp(&miss(b)));
        if let Some(own) = nearest.filter(|&own| miss(own) <= SAME_THICKNESS) {
            let (entry, values) = self.only_row(&by_thickness, own)?;
            return Ok(material(values, format!("{}, line {}", self.name, entry.line), false));
        }

        let asked = format!("{} {}", self.shop_units.exactly(thickness), excerpt(name));
        let (thinner, thicker) = by_thickness.split_at(by_thickness.partition_point(|row| row.0 < thickness));
        let (Some(&(below, _)), Some(&(above, _))) = (thinner.last(), thicker.first()) else {
            return Err(self.beyond(&asked, &by_thickness));
        };
        let ((low_entry, low), (high_entry, high)) = (self.only_row(thinner, below)?, self.only_row(thicker, above)?);
        let [from, to] = [below, above].map(|own| self.shop_units.exactly(own));
        let differing = if low_entry.amps() == high_entry.amps() { "" } else { ", whose currents differ" };
        warnings.push(warning!(
            Interpolated,
            "{} has no row for {asked}, so its values are interpolated between those of {from} and \
             {to}{differing}. Try them on scrap",
            self.name
        ));
        let source = format!("{}, interpolated between {from} and {to}", self.name);
        Ok(material(between(low, high, (thickness - below) / (above - below)), source, true))
    }

    /// Rows of one thickness must agree.
    fn only_row<'e>(&self, rows: &[(f64, &'e Entry)], thickness: f64) -> Result<(&'e Entry, Values)> {
        let mut found: Vec<(&Entry, Values)> = Vec::new();
        for &(_, entry) in rows.iter().filter(|row| row.0 == thickness) {
            let values = entry.values.clone().map_err(|fault| self.fault(entry, &fault))?;
            values.process.resolve().map_err(|fault| self.fault(entry, &fault.to_string()))?;
            if let Some((other, _)) = found.iter().find(|other| other.1.process.numbers() != values.process.numbers()) {
                let remedy = if other.amps() == entry.amps() { "Delete one" } else { "Choose one with --amps" };
                let fault = format!("line {} has other values for the same thickness. {remedy}", other.line);
                return Err(self.fault(entry, &fault));
            }
            found.push((entry, values));
        }
        Ok(found.swap_remove(0))
    }

    fn fault(&self, entry: &Entry, message: &str) -> Diagnostic {
        Code::BadChart.error_in(Path::new(&self.name), message).at_line(entry.line as usize)
    }

    fn beyond(&self, asked: &str, rows: &[(f64, &Entry)]) -> Diagnostic {
        let range = match rows {
            [] => "whose rows for it name no thickness".into(),
            [(only, _)] => format!("which has only {}", self.shop_units.exactly(*only)),
            [(least, _), .., (most, _)] => {
                format!("which goes from {} to {}", self.shop_units.exactly(*least), self.shop_units.exactly(*most))
            }
        };
        Code::NotInChart
            .error(format!(
                "{asked} is beyond {}, {range}. A bare thickness is {}. If it is right, give a --chart that has it",
                self.name,
                self.shop_units.plural()
            ))
            .changing(["thickness", "chart"])
    }
}

/// `share` of the way from one row to the next. What only the thicker row gives is taken from it.
fn between(low: Values, high: Values, share: f64) -> Values {
    let mut process = ProcessLayer::default();
    for (field, to) in high.process.numbers() {
        let from = low.process.get(field).unwrap_or(to);
        let value = match field {
            // The controller's material is for one row alone.
            "stored_material" => continue,
            "cut_mode" | "height_control" | "edge_start" => to,
            // It is the time for a length that grows with the thickness. Too fast a feed would not cut through.
            "feed" => (1.0 / ((1.0 - share) / from + share / to)).round(),
            "amps" | "volts" | "power" => (from + share * (to - from)).round(),
            _ => ((from + share * (to - from)) * 100.0).round() / 100.0,
        };
        process.set(field, Some(value));
    }
    Values { process, ..high }
}
