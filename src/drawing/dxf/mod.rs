//! A DXF file to curves in millimetres: pairs, then records, then the `dxf` crate's entities, then placed curves.

mod curves;
mod expand;
mod pairs;
mod records;
mod spline;

use super::{Feature, Notes, ReadOptions, Unit};
use crate::geometry::Segment;

/// The most entities, and the most lines and arcs, after blocks are expanded.
const MOST_ENTITIES: u64 = 1_000_000;

fn too_many() -> String {
    format!("expands to over the limit of {MOST_ENTITIES} entities. Export one copy of each part, and give quantities")
}

/// One chain of segments for each entity.
pub struct Curves {
    pub cuts: Vec<Vec<Segment>>,
    pub features: Vec<Feature>,
    pub unit: Unit,
}

pub fn read(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Curves, String> {
    let text = pairs::as_text(bytes)?;
    let document = records::Document::parse(&text, pairs::is_binary(bytes))?;
    let unit = options.unit.or(Unit::from_header(document.unit_code)).unwrap_or_else(|| {
        notes
            .warn("the header names no usable unit, so it is read as millimetres; --drawing-units sets another".into());
        Unit::Millimetre
    });
    expand::expand(&document, unit, options, notes)
}
