//! A material and a thickness, as a part or a piece of stock names them.

use super::length::Bare;
use super::material::{Thickness, are_synonyms, key, taken_apart};
use super::rows::{heading_key, heading_unit, with_unit};
use super::settings::MaterialLayer;
use crate::drawing::Unit;
use crate::text::excerpt;

pub const MATERIAL_HEADINGS: &[&str] = &["material", "materialname", "materialtype", "mat", "werkstoff", "matériau"];
pub const THICKNESS_HEADINGS: &[&str] = &[
    "thickness",
    "thicknessmm",
    "thicknessin",
    "materialthickness",
    "thick",
    "thk",
    "dicke",
    "stärke",
    "épaisseur",
    "espesor",
    "gauge",
    "ga",
];
/// Thicknesses that differ by a lesser share are the same, as a gauge and its rounded inches are.
pub const SAME_THICKNESS: f64 = 0.01;

/// What it leaves out is the job's, for a part, and for stock it is any.
#[derive(Clone, Debug, Default)]
pub struct Grade {
    pub name: Option<String>,
    pub thickness: Option<Thickness>,
}

impl Bare for Grade {
    fn read_in(&mut self, unit: Unit) -> bool {
        self.thickness.read_in(unit)
    }
}

impl Grade {
    pub fn of_job(material: &MaterialLayer) -> Self {
        Self { name: material.material.clone(), thickness: material.thickness }
    }

    /// `thickness` is a cell with its heading. Without one, the material's may be like `3mm mild steel`.
    pub fn of_cells(material: Option<&str>, thickness: Option<(&str, &str)>, unit: Unit) -> Result<Self, String> {
        let name = material.filter(|name| !key(name).is_empty());
        let Some((cell, heading)) = thickness.filter(|(cell, _)| *cell != "-") else {
            let split = name.map(taken_apart).and_then(|(rest, thickness)| {
                // A bare number may be an alloy, as in `stainless 1.4301`.
                let has_unit = !thickness?.read_in(unit);
                (has_unit && !rest.is_empty()).then_some(Self { name: Some(rest), thickness })
            });
            return Ok(split.unwrap_or(Self { name: name.map(str::to_owned), thickness: None }));
        };
        let of_heading = match &heading_key(heading)[..] {
            "gauge" | "ga" if cell.parse::<u8>().is_ok() => Some("ga"),
            "thicknessmm" => Some("mm"),
            "thicknessin" => Some("in"),
            _ => None,
        };
        // Nobody measures plate in fractions of a millimetre.
        let of_fraction = cell.contains('/').then_some("in");
        let cell = with_unit(cell.trim_start_matches('\''), of_fraction.or(heading_unit(heading)).or(of_heading));
        Ok(Self { name: name.map(str::to_owned), thickness: Some(cell.parse::<Thickness>()?.taken_in(unit)) })
    }

    pub fn is_empty(&self) -> bool {
        self.name.is_none() && self.thickness.is_none()
    }

    pub fn or(self, other: &Self) -> Self {
        Self { name: self.name.or(other.name.clone()), thickness: self.thickness.or(other.thickness) }
    }

    pub fn millimetres(&self) -> Result<Option<f64>, String> {
        self.thickness.map(|own| own.millimetres(self.name.as_deref().unwrap_or_default())).transpose()
    }

    pub fn has_name_of(&self, other: &Self) -> bool {
        match (&self.name, &other.name) {
            (Some(a), Some(b)) => key(a) == key(b) || are_synonyms(a, b),
            (a, b) => a == b,
        }
    }

    /// The share by which the two thicknesses differ, if both are known.
    pub fn difference(&self, other: &Self) -> Option<f64> {
        Some((self.millimetres().ok()?? / other.millimetres().ok()??).ln().abs())
    }

    pub fn is_same(&self, other: &Self) -> bool {
        let have_none = self.thickness.is_none() && other.thickness.is_none();
        self.has_name_of(other) && self.difference(other).map_or(have_none, |share| share <= SAME_THICKNESS)
    }

    /// Whether stock of this grade will do for parts of the other.
    pub fn suits(&self, parts: &Self) -> bool {
        self.clone().or(parts).is_same(parts)
    }

    pub fn describe(&self, unit: Unit) -> String {
        let thickness = self.millimetres().ok().flatten().map(|own| unit.exactly(own));
        [thickness, self.name.as_deref().map(excerpt)].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}
