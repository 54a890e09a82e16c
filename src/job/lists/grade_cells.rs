//! The material and thickness columns, which cut lists, stock lists and charts share.

use super::rows::{heading_key, heading_unit, with_unit};
use crate::model::{Bare, Grade, Thickness, Unit, key, taken_apart};

pub const MATERIAL_HEADINGS: &[&str] =
    &["material", "materialname", "materialtype", "mat", "matl", "materialgrade", "grade", "werkstoff", "matériau"];

pub const THICKNESS_HEADINGS: &[&str] = &[
    "thickness",
    "thicknessmm",
    "thicknessin",
    "materialthickness",
    "sheetmetalthickness",
    "sheetthickness",
    "platethickness",
    "blechdicke",
    "materialstärke",
    "thick",
    "thk",
    "dicke",
    "stärke",
    "épaisseur",
    "espesor",
    "gauge",
    "ga",
];

/// `thickness` is a cell with its heading. Without one, the material's may be like `3mm mild steel`.
pub fn grade_of_cells(material: Option<&str>, thickness: Option<(&str, &str)>, unit: Unit) -> Result<Grade, String> {
    let name = material.map(|name| name.trim_start_matches('\'')).filter(|name| !key(name).is_empty());
    let Some((cell, heading)) = thickness.filter(|(cell, _)| *cell != "-") else {
        let split = name.map(taken_apart).and_then(|(rest, thickness)| {
            // A bare number may be an alloy, as in `stainless 1.4301`.
            let has_unit = !thickness?.read_in(unit);
            (has_unit && !rest.is_empty()).then_some(Grade { name: Some(rest), thickness })
        });
        return Ok(split.unwrap_or(Grade { name: name.map(str::to_owned), thickness: None }));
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
    Ok(Grade { name: name.map(str::to_owned), thickness: Some(cell.parse::<Thickness>()?.taken_in(unit)) })
}
