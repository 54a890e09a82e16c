//! The settings that are written `THIS=THAT`.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::model::{Bare, are_one_grade, key, number, read_as_typed};
use crate::text::excerpt;

/// What a list's column holds, by its heading.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct ColumnSetting {
    pub heading: String,
    pub key: String,
}

/// The drawing that a list's rows of that name stand for.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct DrawingFor {
    pub name: String,
    pub file: String,
}

/// A grade, and the material that stands for it: in the chart, or as stock.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct CutAs {
    pub grade: String,
    pub material: String,
}

/// From that quantity on, a part costs so many percent less.
#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct QuantityBreak {
    pub quantity: usize,
    pub percent: f64,
}

impl CutAs {
    pub fn is_for(&self, grade: &str) -> bool {
        key(&self.grade) == key(grade) || are_one_grade(&self.grade, grade)
    }
}

/// `make` is given the two sides.
fn pair<T>(text: &str, example: &str, make: impl Fn(&str, &str) -> Option<T>) -> Result<T, String> {
    let sides = text.rsplit_once('=').map(|(left, right)| (left.trim(), right.trim()));
    let made = sides.filter(|(left, right)| !left.is_empty() && !right.is_empty()).and_then(|own| make(own.0, own.1));
    made.ok_or_else(|| format!("`{}` cannot be understood. Write it like {example}", excerpt(text)))
}

impl FromStr for ColumnSetting {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        pair(text, "\"No. off=quantity\"", |heading, key| Some(Self { heading: heading.into(), key: key.into() }))
    }
}

impl FromStr for DrawingFor {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        pair(text, "\"AC-1001=base.dxf\"", |name, file| Some(Self { name: name.into(), file: file.into() }))
    }
}

impl FromStr for CutAs {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        pair(text, "\"Corten=mild steel\"", |grade, own| Some(Self { grade: grade.into(), material: own.into() }))
    }
}

impl FromStr for QuantityBreak {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        pair(text, "50=10%", |quantity, percent| {
            let percent = number(percent.trim_end_matches('%').trim()).filter(|own| (0.0..100.0).contains(own))?;
            Some(Self { quantity: quantity.parse().ok()?, percent })
        })
    }
}

macro_rules! pairs {
    ($($kind:ty: $left:ident $right:ident),*) => {$(
        impl Bare for $kind {}
        read_as_typed!($kind: String);

        impl From<$kind> for String {
            fn from(pair: $kind) -> Self {
                format!("{}={}", pair.$left, pair.$right)
            }
        }
    )*};
}
pairs!(ColumnSetting: heading key, DrawingFor: name file, CutAs: grade material, QuantityBreak: quantity percent);
