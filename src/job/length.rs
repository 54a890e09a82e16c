//! Values as people type them: lengths with units, sheet sizes and lists of turns.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::drawing::Unit;
use crate::error::refuse;
use crate::geometry::{Point, point, tolerance};
use crate::text::excerpt;

/// Millimetres, typed as `1250`, `1,5`, `48in`, `1/16"` or `4ft`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Typed")]
pub struct Length(pub f64);

/// `2500x1250` or `96x48in`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "String")]
pub struct Size(pub Point);

/// The turns that a part may take, in degrees anticlockwise.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Typed")]
pub enum Rotations {
    Any,
    Listed(Vec<f64>),
}

/// A value in a file, which may be written as a number, as text or as a list.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a number, or text in quotes")]
enum Typed {
    Number(f64),
    Text(String),
    List(Vec<f64>),
}

impl fmt::Display for Typed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => write!(f, "{text}"),
            Self::List(list) => list.iter().try_for_each(|number| write!(f, "{number};")),
        }
    }
}

pub fn checked(name: &str, value: f64, range: std::ops::RangeInclusive<f64>) -> crate::error::Result<f64> {
    if !range.contains(&value) {
        refuse!(
            "{} is {value}, which makes no sense. Give a value from {} to {}",
            name.replace('_', "-"),
            range.start(),
            range.end()
        );
    }
    Ok(value)
}

/// A number with either decimal mark, or a fraction such as `1 1/2`.
fn number(text: &str) -> Option<f64> {
    if let Some((above, below)) = text.split_once('/') {
        let (whole, above) = above.trim().rsplit_once(' ').unwrap_or(("0", above));
        let part = |text: &str| text.trim().parse::<u32>().ok().map(f64::from);
        return Some(part(whole)? + part(above)? / part(below)?).filter(|value| value.is_finite());
    }
    // `1,250` is 1250 to some and 1.25 to others.
    if text.split_once(',').is_some_and(|(whole, rest)| rest.len() == 3 && !whole.starts_with('0')) {
        return None;
    }
    text.replace(',', ".").parse().ok().filter(|value: &f64| value.is_finite())
}

/// The number and, if there is one, the unit.
fn measure(text: &str) -> Result<(f64, Option<Unit>), String> {
    let text = text.trim();
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '"' || c == '\'');
    let value = number(digits.trim())
        .ok_or_else(|| format!("`{}` is no length. Write it like 1250, 0.2 or 48in", excerpt(text)))?;
    Ok((value, (digits.len() < text.len()).then(|| text[digits.len()..].parse()).transpose()?))
}

fn millimetres(value: f64, unit: Option<Unit>) -> Result<f64, String> {
    let length = value * unit.unwrap_or_default().millimetres();
    if length.abs() <= tolerance::LARGEST { Ok(length) } else { Err("a length may be 1 km at most".into()) }
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (value, unit) = measure(text)?;
        millimetres(value, unit).map(Self)
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (x, y) = text
            .split_once(['x', 'X', '\u{d7}', '*'])
            .ok_or_else(|| format!("`{}` is no size. Write it like 2500x1250", excerpt(text)))?;
        let ((x, x_unit), (y, y_unit)) = (measure(x)?, measure(y)?);
        Ok(Self(point(millimetres(x, x_unit.or(y_unit))?, millimetres(y, y_unit.or(x_unit))?)))
    }
}

impl FromStr for Rotations {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match &text.trim().to_lowercase()[..] {
            "any" | "free" => Ok(Self::Any),
            "none" | "fixed" => Ok(Self::Listed(vec![0.0])),
            list => {
                let words = list.split([',', ';', '/', '|', ' ', '\u{b0}']).filter(|word| !word.is_empty());
                let turns: Option<Vec<f64>> =
                    words.map(|word| word.parse().ok().filter(|turn: &f64| turn.abs() <= 360.0)).collect();
                let turns = turns.filter(|turns| (1..=360).contains(&turns.len()));
                turns.map(Self::Listed).ok_or_else(|| {
                    format!("`{}` is no list of turns. Write degrees, like 0,180, or `any`", excerpt(text))
                })
            }
        }
    }
}

impl TryFrom<Typed> for Length {
    type Error = String;

    fn try_from(value: Typed) -> Result<Self, String> {
        value.to_string().parse()
    }
}

impl TryFrom<String> for Size {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl TryFrom<Typed> for Rotations {
    type Error = String;

    fn try_from(value: Typed) -> Result<Self, String> {
        value.to_string().parse()
    }
}
