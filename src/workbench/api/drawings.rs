//! One of a job's drawings as the page shows it: its parts, its problems, its layers and its remedies.

use super::pictures::drawing_picture;
use super::views::{DrawingView, LayerView, NoteView, Remedies, RemedyView, ShapeField, ShapeForm, ShapeForms};
use crate::drawing::{Drawing, Layer, Outcomes, Role};
use crate::formats::Format;
use crate::geometry::Point;
use crate::job::{FONTS, FORMS, Field, Form, Kind, Opening, PartRequest, Shape, flag_line, layer_values, plain_text};
use crate::model::{Code, OtherReading, Result, Unit};
use crate::plan::Inspector;
use crate::report::{LayerRow, MOST_POINTS, Message};
use crate::workbench::state::folder::name_of;
use crate::workbench::state::work::{Which, Work, text_in};

pub fn drawing_view(work: &Work, which: &Which) -> Result<DrawingView> {
    let entry = work.entry("part", which)?;
    view_of(work, &PartRequest { flags: text_in(entry, "flags").unwrap_or_default(), ..work.part(entry)? })
}

pub fn read(work: &Work, request: &PartRequest) -> Result<Drawing> {
    request.read(&inspector(work, request)?.reading)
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
    let (drawing, unit) = (read(work, request)?, work.unit());
    let outcomes = layer_outcomes(&drawing);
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
        layers: operations(&outcomes, &request.flags, unit, Layer::entry, |layer| layer.name.clone()),
        colours: operations(&outcomes, &request.flags, unit, Layer::colour_entry, |layer| layer.colour.to_string()),
        bridges: drawing.bridges.concat().into_iter().map(Point::pair).collect(),
    })
}

/// Each with the drawing as it would then be read. Trying them can take seconds.
pub fn remedies(work: &Work, which: &Which) -> Result<Remedies> {
    let entry = work.entry("part", which)?;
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

/// Each layer that holds anything, with what really becomes of its lines.
pub fn layer_outcomes(drawing: &Drawing) -> Vec<(&Layer, Vec<&'static str>)> {
    let outcomes = Outcomes::of(drawing);
    let filled = drawing.layers.iter().enumerate().filter(|(_, layer)| layer.curves + layer.texts + layer.points > 0);
    let with_outcomes = |(place, layer)| {
        let found = outcomes.of_layer(place).map(|roles| roles.into_iter().map(Role::name).collect());
        (layer, found.unwrap_or_else(|| vec![LayerRow::new("", layer).becomes]))
    };
    filled.map(with_outcomes).collect()
}

/// What becomes of each layer, or of each colour. It has several operations if its lines differ.
fn operations(
    outcomes: &[(&Layer, Vec<&'static str>)],
    flags: &str,
    unit: Unit,
    entry: fn(&Layer) -> String,
    name: fn(&Layer) -> String,
) -> Vec<LayerView> {
    let mut layers: Vec<_> = outcomes.iter().filter(|own| !name(own.0).is_empty()).collect();
    layers.sort_by_key(|own| entry(own.0));
    let typed = |pair: &str| {
        let (key, text) = pair.split_once('=')?;
        let field = Field::named(if key == "speed" { "feed" } else { key }).ok()?;
        Some((field.name.clone(), field.text_of(&text.into(), unit, unit)))
    };
    let row = |same: &[&(&Layer, Vec<&'static str>)]| LayerView {
        name: name(same[0].0),
        entry: entry(same[0].0),
        becomes: same.iter().flat_map(|own| own.1.clone()).collect(),
        reason: same.iter().find_map(|own| LayerRow::new("", own.0).reason),
        values: layer_values(flags, &entry(same[0].0)).split(',').filter_map(typed).collect(),
    };
    layers.chunk_by(|a, b| entry(a.0) == entry(b.0)).map(row).collect()
}
