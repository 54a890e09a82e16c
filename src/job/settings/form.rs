//! The settings as the fields of a form, found from their one declaration, and typed text as a job file's values.

use std::sync::LazyLock;

use clap::{ArgAction, Args, Command};
use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::layers::{
    DrawingLayer, MachineLayer, MaterialLayer, NestLayer, OrderLayer, OutputLayer, PricesLayer, ProcessLayer,
    QuoteLayer, TableLayer,
};
use super::scope::Scope;
use crate::model::{Bare, Code, Result, Unit};
use crate::text::excerpt;

/// One of each form that lengths are typed in.
const BARE_SAMPLES: [&str; 4] = ["1", "1x1", "1,1", "1,1,1x1"];

/// Reads a group of settings, and says whether it has bare numbers.
type Reader = fn(Table) -> Result<bool, String>;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Field {
    /// The job file's table that holds it.
    pub table: &'static str,
    pub name: String,
    heading: String,
    pub scope: Scope,
    help: String,
    /// If there are only so many values.
    choices: Vec<String>,
    pub measure: Option<Measure>,
    /// It may be given several times, and is typed one to a line.
    repeats: bool,
    #[serde(skip)]
    read: Reader,
}

/// What a bare number stands for.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Measure {
    Length,
    Feed,
    AreaPrice,
}

pub fn fields() -> &'static [Field] {
    static FIELDS: LazyLock<Vec<Field>> = LazyLock::new(|| {
        let groups = [
            fields_of::<MaterialLayer>("material"),
            fields_of::<NestLayer>("nest"),
            fields_of::<ProcessLayer>("process"),
            fields_of::<DrawingLayer>("drawing"),
            fields_of::<OutputLayer>("program"),
            fields_of::<TableLayer>("table"),
            fields_of::<MachineLayer>("machine"),
            fields_of::<PricesLayer>("prices"),
            fields_of::<OrderLayer>("order"),
            fields_of::<QuoteLayer>("quote"),
        ];
        groups.into_iter().flatten().collect()
    });
    &FIELDS
}

fn fields_of<Layer: Args + Bare + DeserializeOwned>(table: &'static str) -> Vec<Field> {
    let read: Reader = |table| match table.try_into::<Layer>() {
        Ok(mut layer) => Ok(layer.read_in(Unit::Millimetre)),
        Err(error) => Err(error.message().trim().to_owned()),
    };
    let command = Layer::augment_args(Command::new(table));
    let field = |flag: &clap::Arg| {
        let (name, heading) = (flag.get_long().unwrap_or_default(), flag.get_help_heading().unwrap_or_default());
        let field = Field {
            table,
            name: name.into(),
            heading: heading.into(),
            scope: Scope::of(heading, name),
            help: flag.get_help().map(ToString::to_string).unwrap_or_default(),
            choices: flag.get_possible_values().iter().map(|value| value.get_name().into()).collect(),
            measure: None,
            repeats: matches!(flag.get_action(), ArgAction::Append),
            read,
        };
        Field { measure: field.find_measure(), ..field }
    };
    command.get_arguments().map(field).collect()
}

impl Measure {
    /// What is put after a bare number to give it that unit.
    pub fn ending(self, unit: Unit) -> String {
        match self {
            Self::Length => unit.name().into(),
            Self::Feed => format!("{}/min", unit.name()),
            Self::AreaPrice => String::new(),
        }
    }

    /// What one of that unit is in the units that jobs are worked in.
    pub fn scale(self, unit: Unit) -> f64 {
        match self {
            Self::Length | Self::Feed => unit.millimetres(),
            Self::AreaPrice => (Unit::Metre.millimetres() / unit.priced_by().millimetres()).powi(2),
        }
    }
}

impl Field {
    pub fn named(name: &str) -> Result<&'static Self> {
        fields()
            .iter()
            .find(|field| field.name == name)
            .ok_or_else(|| Code::BadName.error(format!("there is no setting `{}`", excerpt(name))))
    }

    /// The value for a file. Bare lengths are given that unit, so that they mean the same in any job.
    pub fn value_of(&self, typed: &str, unit: Unit) -> Result<Value, String> {
        if !self.repeats {
            return self.one_value(typed.trim(), unit);
        }
        typed
            .lines()
            .map(str::trim)
            .filter(|line| !line.is_empty())
            .map(|line| self.one_value(line, unit))
            .collect::<Result<_, _>>()
            .map(Value::Array)
    }

    /// A file's value as it is typed in a shop that works in `shown`. The file's bare numbers are in `own`.
    pub fn text_of(&self, value: &Value, own: Unit, shown: Unit) -> String {
        let text = match value {
            Value::Array(values) if self.repeats => {
                return values.iter().map(|value| self.text_of(value, own, shown)).collect::<Vec<_>>().join("\n");
            }
            value => plain_text(value),
        };
        let Some(measure) = self.measure else { return text };
        if let Some(price) = text.parse::<f64>().ok().filter(|_| measure == Measure::AreaPrice) {
            return crate::text::trimmed(price * measure.scale(own) / measure.scale(shown), 6);
        }
        let text = self.one_value(&text, own).map_or(text, |value| plain_text(&value));
        let bare = text
            .strip_suffix(&measure.ending(shown))
            .filter(|bare| !bare.contains(char::is_alphabetic) || bare.contains('x'));
        bare.map_or(text.clone(), |bare| bare.trim().into())
    }

    fn has_bare_numbers(&self, value: Value) -> Result<bool, String> {
        let value = if self.repeats { Value::Array(vec![value]) } else { value };
        (self.read)(Table::from_iter([(self.name.clone(), value)]))
    }

    fn find_measure(&self) -> Option<Measure> {
        let is_bare = |sample: &&str| readings(sample).any(|value| self.has_bare_numbers(value) == Ok(true));
        let sample = BARE_SAMPLES.into_iter().find(is_bare)?;
        let takes =
            |measure: &Measure| self.has_bare_numbers(format!("{sample}{}", measure.ending(Unit::Inch)).into()).is_ok();
        Some([Measure::Feed, Measure::Length].into_iter().find(takes).unwrap_or(Measure::AreaPrice))
    }

    fn one_value(&self, typed: &str, unit: Unit) -> Result<Value, String> {
        let read = readings(typed).find_map(|value| Some((self.has_bare_numbers(value.clone()).ok()?, value)));
        let Some((is_bare, value)) = read else {
            let why = self.has_bare_numbers(typed.into()).err().unwrap_or_default();
            return Err(match why.strip_prefix("invalid type") {
                Some(rest) if rest.contains("expected u") => {
                    format!("`{}` is no whole number. Write it like 2", excerpt(typed))
                }
                Some(_) => format!("`{}` is no number. Write it like 12.5", excerpt(typed)),
                None => why,
            });
        };
        let measures = [self.measure.unwrap_or(Measure::Feed)].into_iter().filter(|_| is_bare);
        let mut with_unit = measures.map(|measure| Value::from(format!("{typed}{}", measure.ending(unit))));
        Ok(with_unit.find(|own| self.has_bare_numbers(own.clone()) == Ok(false)).unwrap_or(value))
    }
}

/// Without quotes or brackets.
pub fn plain_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Float(number) => number.to_string(),
        Value::Array(values) => {
            let each: Vec<String> = values.iter().map(plain_text).collect();
            each.join(if each.iter().any(|own| own.contains([',', ';'])) { " | " } else { "," })
        }
        other => other.to_string(),
    }
}

/// What the text could be in a file, the likeliest first.
fn readings(typed: &str) -> impl Iterator<Item = Value> {
    let number = |text: &str| text.parse::<f64>().ok().filter(|number| number.is_finite()).map(Value::from);
    let readings = [
        typed.parse::<i64>().ok().map(Value::from),
        number(typed),
        typed.parse::<bool>().ok().map(Value::from),
        Some(typed.into()),
        Some(typed.split(',').map(str::trim).collect::<Vec<_>>().into()),
        crate::model::number(typed.trim_end_matches('%').trim()).map(Value::from),
    ];
    readings.into_iter().flatten()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_text_becomes_a_value_that_is_shown_as_typed() {
        let cases = [
            ("kerf", "0.05", r#""0.05in""#),
            ("kerf", "1/16", r#""1/16in""#),
            ("kerf", "1.2mm", r#""1.2mm""#),
            ("feed", "120", r#""120in/min""#),
            ("thickness", "10ga", r#""10ga""#),
            ("material", "304", r#""304""#),
            ("rotations", "0,90", r#""0,90""#),
            ("offset", "20,15", r#""20,15in""#),
            ("table", "96x48", r#""96x48in""#),
            ("keep-out", "0,2,3x4\n9,2,3x4", r#"["0,2,3x4in", "9,2,3x4in"]"#),
            ("cut-layers", "a,b", r#"["a", "b"]"#),
            ("tabs", "2", "2"),
            ("material-price", "2.5", "2.5"),
            ("mirror", "true", "true"),
        ];
        for (name, typed, stored) in cases {
            let field = Field::named(name).unwrap();
            let value = field.value_of(typed, Unit::Inch).unwrap();
            assert_eq!(value.to_string(), stored);
            assert_eq!(field.text_of(&value, Unit::Inch, Unit::Inch), typed);
        }
    }

    #[test]
    fn a_value_keeps_its_meaning_in_another_shop() {
        let shown =
            |name: &str, value: f64| Field::named(name).unwrap().text_of(&value.into(), Unit::Millimetre, Unit::Inch);
        assert_eq!(
            [shown("kerf", 0.2), shown("material-price", 100.0), shown("power", 75.0)],
            ["0.2mm", "9.290304", "75"]
        );
    }

    #[test]
    fn doubtful_text_is_refused() {
        let value = |name: &str, typed: &str| Field::named(name).unwrap().value_of(typed, Unit::Millimetre);
        assert_eq!(value("power", "75,5 %"), Ok(75.5.into()));
        for (name, typed) in [("kerf", "wide"), ("tabs", "1.5"), ("machine-price", "1,250"), ("power", "nan")] {
            assert!(value(name, typed).is_err_and(|why| why.contains("Write it like")), "{name}");
        }
    }
}
