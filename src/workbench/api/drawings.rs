//! One of a job's drawings as the page shows it: its parts, its problems, its layers and its remedies.

use serde_json::{Value, json};

use super::pictures::drawing_picture;
use crate::drawing::{Drawing, Layer};
use crate::error::Result;
use crate::job::{flag_line, plain_text};
use crate::plan::{Inspector, Remedy};
use crate::report::LayerRow;
use crate::workbench::state::work::Work;

/// More circles for one problem would hide the drawing.
const MOST_CIRCLES: usize = 200;

pub fn drawing_view(work: &Work, place: usize) -> Result<Value> {
    let (request, unit) = (work.part(work.entry("part", place)?)?, work.unit());
    let drawing = request.read(&inspector(work)?.reading)?;
    let mut notes: Vec<_> = drawing.notes.iter().collect();
    notes.sort_by_key(|note| !note.is_error);
    let notes = notes.into_iter().map(|note| {
        let places: Vec<_> = note.places.iter().take(MOST_CIRCLES).map(|at| at.pair()).collect();
        json!({ "isError": note.is_error, "text": note.message, "places": places })
    });
    Ok(json!({
        "picture": drawing_picture(&drawing),
        "sizes": drawing.parts.iter().map(|part| unit.size(part.size())).collect::<Vec<_>>(),
        "notes": notes.collect::<Vec<_>>(),
        "hasIdeas": !drawing.ideas.is_empty(),
        "layers": operations(&drawing, Layer::entry, |layer| layer.name.clone()),
        "colours": operations(&drawing, Layer::colour_entry, |layer| layer.colour.to_string()),
    }))
}

/// Each with the drawing as it would then be read. Trying them can take seconds.
pub fn remedies(work: &Work, place: usize) -> Result<Value> {
    let (entry, inspector) = (work.entry("part", place)?, inspector(work)?);
    let request = work.part(entry)?;
    let with_preview = |Remedy { flags, gives }: Remedy| {
        let (mut mended, own) = (entry.clone(), entry.get("flags").map(plain_text).unwrap_or_default());
        mended.insert("flags".into(), format!("{own} {}", flag_line(&flags)).into());
        let picture = drawing_picture(&work.part(&mended)?.read(&inspector.reading)?);
        Ok(json!({ "line": flag_line(&flags), "flags": flags, "gives": gives, "picture": picture }))
    };
    let remedies = inspector.remedies(&request, &request.read(&inspector.reading)?);
    Ok(json!({ "remedies": remedies.into_iter().map(with_preview).collect::<Result<Vec<_>>>()? }))
}

/// Settings that cannot be cut are the job's check's to report.
fn inspector(work: &Work) -> Result<Inspector> {
    Inspector::new(&work.bare_order()?, &mut Vec::new())
}

/// What becomes of each layer, or of each colour. It has several operations if its lines differ.
fn operations(drawing: &Drawing, entry: fn(&Layer) -> String, name: fn(&Layer) -> String) -> Vec<Value> {
    let filled = drawing.layers.iter().filter(|layer| layer.curves + layer.texts + layer.points > 0);
    let mut layers: Vec<&Layer> = filled.filter(|layer| !name(layer).is_empty()).collect();
    layers.sort_by_key(|layer| entry(layer));
    let row = |same: &[&Layer]| {
        let rows: Vec<LayerRow> = same.iter().map(|layer| LayerRow::new("", layer)).collect();
        json!({
            "name": name(same[0]),
            "entry": entry(same[0]),
            "becomes": rows.iter().map(|row| row.becomes).collect::<Vec<_>>(),
            "reason": rows.iter().find_map(|row| row.reason),
        })
    };
    layers.chunk_by(|a, b| entry(a) == entry(b)).map(row).collect()
}
