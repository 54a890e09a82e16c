//! One of a job's drawings as the page shows it: its parts, its problems, its layers and its remedies.

use super::pictures::drawing_picture;
use super::views::{DrawingView, LayerView, NoteView, Remedies, RemedyView, ShapeField, ShapeForm, ShapeForms};
use crate::drawing::{Drawing, Layer};
use crate::formats::Format;
use crate::job::{FONTS, FORMS, Form, Kind, Opening, PartRequest, Shape, flag_line, plain_text};
use crate::model::{Code, OtherReading, Result, Unit};
use crate::plan::Inspector;
use crate::report::{LayerRow, MOST_POINTS, Message};
use crate::workbench::state::folder::name_of;
use crate::workbench::state::work::Work;

pub fn drawing_view(work: &Work, place: usize) -> Result<DrawingView> {
    view_of(work, &work.part(work.entry("part", place)?)?)
}

/// Of a shape that is being typed in, and is no part yet.
pub fn shape_view(work: &Work, text: &str) -> Result<DrawingView> {
    let shape = Shape::named(text, &work.folder, work.unit()).unwrap_or(Err("Fill in its sizes".into()));
    view_of(work, &PartRequest::of_shape(shape.map_err(|why| Code::BadValue.error(why))?, None))
}

/// With the examples as a shop of the job's unit would size them, and the fonts that lie in its folder.
pub fn shape_forms(work: &Work) -> ShapeForms {
    let files = std::fs::read_dir(&work.folder).into_iter().flatten().flatten().map(|entry| name_of(&entry.path()));
    let mut dropped: Vec<String> = files.filter(|name| Format::Font.is_of(name)).collect();
    dropped.sort();
    let fonts: Vec<String> = FONTS.into_iter().map(str::to_owned).chain(dropped).collect();
    ShapeForms { forms: FORMS.iter().map(|form| shape_form(form, &fonts, work.unit())).collect() }
}

fn shape_form(form: &Form, fonts: &[String], unit: Unit) -> ShapeForm {
    let example = if unit == Unit::Inch { form.example_in_inches } else { form.example };
    let (opening, values) = Shape::fields(example).unwrap_or_default();
    let field = |key: &str, label: &str, example: &str| ShapeField {
        key: key.into(),
        label: label.into(),
        example: example.into(),
        choices: Vec::new(),
    };
    let first = match form.opening {
        Opening::Nothing => None,
        Opening::Size => Some(format!("Width x height, {}", unit.name())),
        Opening::Diameter => Some(format!("Diameter, {}", unit.name())),
        Opening::Words => Some("Words, with \\n for a new line".into()),
    };
    let keyed = form.keys.iter().map(|key| {
        let own = field(key.name, key.label, values.iter().find(|own| own.0 == key.name).map_or("", |own| own.1));
        match key.kind {
            Kind::Length => ShapeField { label: format!("{}, {}", key.label, unit.name()), ..own },
            Kind::Count => own,
            Kind::Choice(choices) => ShapeField { choices: choices.iter().map(|&own| own.into()).collect(), ..own },
            Kind::Font => ShapeField { choices: fonts.to_vec(), ..own },
        }
    });
    ShapeForm {
        word: form.words[0],
        label: form.label,
        fields: first.map(|label| field("", &label, opening)).into_iter().chain(keyed).collect(),
    }
}

fn view_of(work: &Work, request: &PartRequest) -> Result<DrawingView> {
    let (drawing, unit) = (request.read(&inspector(work, request)?.reading)?, work.unit());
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
    let entry = work.entry("part", place)?;
    let request = work.part(entry)?;
    let inspector = inspector(work, &request)?;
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
fn inspector(work: &Work, request: &PartRequest) -> Result<Inspector> {
    let order = work.bare_order()?;
    Inspector::for_its_material(&order, request).map_or_else(|| Inspector::new(&order, &mut Vec::new()), Ok)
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
