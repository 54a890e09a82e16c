//! QtPlasmaC's material file. It says neither its unit nor its thicknesses, so heights and names must tell.

use super::row::{Entry, Values};
use crate::job::settings::declare::ByName;
use crate::model::{Bare, Unit, taken_apart};
use crate::text::excerpt;

const SECTION: &str = "[MATERIAL_NUMBER_";
/// Each key with its setting, and whether it is in the machine's unit.
const KEYS: [(&str, &str, bool); 13] = [
    ("KERF_WIDTH", "kerf", true),
    ("PIERCE_HEIGHT", "pierce_height", true),
    ("PIERCE_DELAY", "pierce_time", false),
    ("CUT_HEIGHT", "cut_height", true),
    ("CUT_SPEED", "feed", true),
    ("CUT_AMPS", "amps", false),
    ("CUT_VOLTS", "volts", false),
    ("PUDDLE_JUMP_HEIGHT", "puddle_jump", false),
    ("PUDDLE_JUMP_DELAY", "puddle_jump_time", false),
    ("PAUSE_AT_END", "end_pause", false),
    ("GAS_PRESSURE", "gas_pressure", false),
    ("CUT_MODE", "cut_mode", false),
    ("THC", "height_control", false),
];
/// Torches pierce from 2 to 20 mm up, so a pierce height under this is in inches.
const LEAST_METRIC_PIERCE_HEIGHT: f64 = 1.0;

struct Section<'a> {
    line: u64,
    number: &'a str,
    pairs: Vec<(&'a str, &'a str)>,
}

pub fn is_material_file(text: &str) -> bool {
    text.lines().any(|line| line.trim().starts_with(SECTION))
}

pub fn entries(text: &str) -> Result<Vec<Entry>, String> {
    let mut sections: Vec<Section<'_>> = Vec::new();
    for (text, line) in text.lines().map(str::trim).zip(1..).filter(|(text, _)| !text.starts_with('#')) {
        if let Some(number) = text.strip_prefix(SECTION) {
            sections.push(Section { line, number: number.trim_end_matches(']'), pairs: Vec::new() });
        } else if let (Some((key, value)), Some(section)) = (text.split_once('='), sections.last_mut()) {
            section.pairs.push((key.trim(), value.trim()));
        }
    }
    sections.iter().map(Section::entry).collect()
}

impl Section<'_> {
    fn get(&self, key: &str) -> Option<&str> {
        self.pairs.iter().find(|pair| pair.0.eq_ignore_ascii_case(key)).map(|pair| pair.1)
    }

    fn number(&self, key: &str) -> Result<Option<f64>, String> {
        let parse = |text: &str| {
            let number = text.parse().ok().filter(|number: &f64| number.is_finite());
            number.ok_or_else(|| format!("{key} is `{}`, which is no number. Correct it", excerpt(text)))
        };
        self.get(key).map(parse).transpose()
    }

    fn unit(&self) -> Result<Unit, String> {
        let height = self.number("PIERCE_HEIGHT")?.ok_or("it has no PIERCE_HEIGHT, which shows its unit. Add one")?;
        Ok(if height < LEAST_METRIC_PIERCE_HEIGHT { Unit::Inch } else { Unit::Millimetre })
    }

    fn values(&self) -> Result<Values, String> {
        let (mut values, unit) = (Values::default(), self.unit()?);
        for (key, field, is_length) in KEYS {
            // QtPlasmaC saves 0 for a value that was never set.
            let number =
                self.number(key)?.filter(|&number| number != 0.0 || ["pierce_time", "height_control"].contains(&field));
            values.process.set(field, number.map(|number| number * if is_length { unit.millimetres() } else { 1.0 }));
        }
        if values.process.feed.is_none() {
            return Err("it has no CUT_SPEED. Add one".into());
        }
        Ok(values)
    }

    fn entry(&self) -> Result<Entry, String> {
        let name = self.get("NAME").unwrap_or(self.number);
        let (material, thickness) = taken_apart(name);
        let thickness = thickness.map(|own| own.taken_in(self.unit().unwrap_or_default()).millimetres(&material));
        Ok(Entry {
            line: self.line,
            material,
            titles: vec![name.into(), self.number.into()],
            thickness: thickness.transpose(),
            values: self.values(),
        })
    }
}
