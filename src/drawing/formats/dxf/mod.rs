//! A DXF file to curves in millimetres: pairs, then records, then the `dxf` crate's entities, then placed curves.

mod curves;
mod expand;
mod hatch;
mod pairs;
mod records;
mod relief;
mod space;
mod spline;
mod words;

use self::records::Origin;
use crate::drawing::layers::{LEFTOVER_LAYER, LayerRules, SHEET_LAYER};
use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::drawing::sketch::Sketch;
use crate::model::{Code, Unit};

pub const FLATTEN: &str = "Export one face of the part, or its flat pattern";

pub fn read(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Sketch, String> {
    read_as(if pairs::is_binary(bytes) { Origin::Binary } else { Origin::Text }, bytes, options, notes)
}

/// A DXF that was made from a DWG.
pub fn read_converted(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Sketch, String> {
    read_as(Origin::Dwg, bytes, options, notes)
}

fn read_as(origin: Origin, bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Sketch, String> {
    let text = pairs::as_text(bytes)?;
    let document = records::Document::parse(&text, origin)?;
    let own = for_own_drawing(&document, options, notes);
    let options = own.as_ref().unwrap_or(options);
    let unit = options.unit.or(Unit::from_header(document.unit_code)).unwrap_or_else(|| {
        let hint = if document.is_imperial { ". Its $MEASUREMENT is imperial, so it may be in inches" } else { "" };
        notes.warn(
            Code::UnitsAssumed,
            format!(
                "the header names no usable unit, so it is read as millimetres; --drawing-units sets another{hint}"
            ),
        );
        Unit::Millimetre
    });
    let mut sketch = expand::expand(&document, unit, options, notes)?;
    sketch.is_own = own.is_some();
    Ok(sketch)
}

/// If nestcut wrote the drawing, the options without those that are meant to correct other programs' drawings.
fn for_own_drawing(document: &records::Document<'_>, options: &ReadOptions, notes: &mut Notes) -> Option<ReadOptions> {
    let layers = || document.entities.iter().map(|entity| entity.layer);
    let is_leftover = layers().all(|layer| layer == LEFTOVER_LAYER);
    let is_export = layers().any(|layer| layer == SHEET_LAYER);
    if Unit::from_header(document.unit_code) != Some(Unit::Millimetre) || !(is_leftover || is_export) {
        return None;
    }
    if options.unit.is_some_and(|unit| unit != Unit::Millimetre) {
        notes.warn(Code::NoEffect, "nestcut wrote it in millimetres, so --drawing-units is not applied to it".into());
    }
    let layers =
        if is_leftover { LayerRules { cut_dashed: true, ..LayerRules::default() } } else { options.layers.clone() };
    Some(ReadOptions { unit: None, layers, ..options.clone() })
}
