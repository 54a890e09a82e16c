//! One of a job's drawings as the page shows it: its parts, its problems, its layers and its remedies.

use super::pictures::drawing_picture;
use super::views::{DrawingView, LayerView, NoteView, Remedies, RemedyView};
use crate::drawing::{Drawing, Layer};
use crate::job::{flag_line, plain_text};
use crate::model::{OtherReading, Result};
use crate::plan::Inspector;
use crate::report::{LayerRow, MOST_POINTS, Message};
use crate::workbench::state::work::Work;

pub fn drawing_view(work: &Work, place: usize) -> Result<DrawingView> {
    let (request, unit) = (work.part(work.entry("part", place)?)?, work.unit());
    let drawing = request.read(&inspector(work)?.reading)?;
    let mut notes: Vec<_> = drawing.notes.iter().collect();
    notes.sort_by_key(|note| !note.is_error());
    let notes = notes.into_iter().map(|note| {
        let places: Vec<_> = note.location.points.iter().take(MOST_POINTS).map(|at| at.pair()).collect();
        NoteView { is_error: note.is_error(), text: note.to_string(), diagnostic: Message::new(note), places }
    });
    Ok(DrawingView {
        picture: drawing_picture(&drawing),
        sizes: drawing.parts.iter().map(|part| unit.size(part.size())).collect(),
        notes: notes.collect(),
        has_ideas: !drawing.ideas.is_empty(),
        layers: operations(&drawing, Layer::entry, |layer| layer.name.clone()),
        colours: operations(&drawing, Layer::colour_entry, |layer| layer.colour.to_string()),
    })
}

/// Each with the drawing as it would then be read. Trying them can take seconds.
pub fn remedies(work: &Work, place: usize) -> Result<Remedies> {
    let (entry, inspector) = (work.entry("part", place)?, inspector(work)?);
    let request = work.part(entry)?;
    let with_preview = |reading: OtherReading| {
        let (flags, label, gives) = (reading.flags(), reading.label(), reading.gives);
        let (mut mended, own) = (entry.clone(), entry.get("flags").map(plain_text).unwrap_or_default());
        mended.insert("flags".into(), format!("{own} {}", flag_line(&flags)).into());
        let picture = drawing_picture(&work.part(&mended)?.read(&inspector.reading)?);
        Ok(RemedyView { line: flag_line(&flags), flags, label, gives, picture })
    };
    let remedies = inspector.remedies(&request, &request.read(&inspector.reading)?);
    Ok(Remedies { remedies: remedies.into_iter().map(with_preview).collect::<Result<Vec<_>>>()? })
}

/// Settings that cannot be cut are the job's check's to report.
fn inspector(work: &Work) -> Result<Inspector> {
    Inspector::new(&work.bare_order()?, &mut Vec::new())
}

/// What becomes of each layer, or of each colour. It has several operations if its lines differ.
fn operations(drawing: &Drawing, entry: fn(&Layer) -> String, name: fn(&Layer) -> String) -> Vec<LayerView> {
    let filled = drawing.layers.iter().filter(|layer| layer.curves + layer.texts + layer.points > 0);
    let mut layers: Vec<&Layer> = filled.filter(|layer| !name(layer).is_empty()).collect();
    layers.sort_by_key(|layer| entry(layer));
    let row = |same: &[&Layer]| {
        let rows: Vec<LayerRow> = same.iter().map(|layer| LayerRow::new("", layer)).collect();
        LayerView {
            name: name(same[0]),
            entry: entry(same[0]),
            becomes: rows.iter().map(|row| row.becomes).collect(),
            reason: rows.iter().find_map(|row| row.reason),
        }
    };
    layers.chunk_by(|a, b| entry(a) == entry(b)).map(row).collect()
}
