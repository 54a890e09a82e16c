//! What drawings hold, as `nestcut inspect` lists it: parts, layers, problems and remedies.

use serde::Serialize;
use std::path::PathBuf;

use super::message::{Message, texts};
use crate::drawing::{Drawing, Layer, Role};
use crate::job::PartRequest;
use crate::model::{Code, Diagnostic, Operation, OtherReading, Part, Remedy, Unit};
use crate::text::{counted, excerpt};

#[derive(Default)]
pub struct Listing {
    parts: Vec<PartRow>,
    layers: Vec<LayerRow>,
    pub diagnostics: Vec<Diagnostic>,
    /// Each with its drawing.
    pub remedies: Vec<(PathBuf, OtherReading)>,
}

#[derive(Serialize)]
struct ListingRecord<'a> {
    parts: &'a [PartRow],
    layers: &'a [LayerRow],
    warnings: Vec<String>,
    errors: Vec<String>,
    remedies: Vec<Offer<'a>>,
    diagnostics: Vec<Message>,
}

#[derive(Serialize)]
struct PartRow {
    name: String,
    area: f64,
    cut_length: f64,
    open_cut_length: f64,
    holes: usize,
    width: f64,
    height: f64,
    marks: usize,
    spots: usize,
    quantity: u64,
}

#[derive(Serialize)]
pub struct LayerRow {
    file: String,
    name: String,
    colour: String,
    curves: usize,
    texts: usize,
    points: usize,
    pub becomes: &'static str,
    /// Why it is left out.
    pub reason: Option<&'static str>,
}

#[derive(Serialize)]
struct Offer<'a> {
    file: String,
    flags: Vec<String>,
    gives: &'a str,
}

impl Listing {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The warnings, the errors, and then the remedies.
    pub fn messages(&self) -> Vec<Diagnostic> {
        let offer = |(file, reading): &(PathBuf, OtherReading)| {
            Code::OtherReading.note("").in_file(file).with(Remedy::Read(reading.clone()))
        };
        let mut messages = self.diagnostics.clone();
        messages.sort_by_key(Diagnostic::is_error);
        messages.into_iter().chain(self.remedies.iter().map(offer)).collect()
    }

    pub fn record(&self) -> impl Serialize {
        let remedies = self.remedies.iter().map(|(file, reading)| Offer {
            file: file.display().to_string(),
            flags: reading.flags(),
            gives: &reading.gives,
        });
        ListingRecord {
            parts: &self.parts,
            layers: &self.layers,
            warnings: texts(self.diagnostics.iter().filter(|own| !own.is_error())),
            errors: texts(self.diagnostics.iter().filter(|own| own.is_error())),
            remedies: remedies.collect(),
            diagnostics: Message::all(&self.messages()),
        }
    }

    pub fn add_part(&mut self, part: &Part, quantity: u64) {
        let (region, size) = (&part.region, part.size());
        self.parts.push(PartRow {
            name: part.name.clone(),
            area: region.area(),
            cut_length: region.edge_length(),
            open_cut_length: part.length_of(Operation::OpenCut),
            holes: region.holes.len(),
            width: size.x,
            height: size.y,
            marks: part.count(Operation::Mark),
            spots: part.count(Operation::Spot),
            quantity,
        });
    }

    pub fn add_drawing(&mut self, request: &PartRequest, drawing: &Drawing, remedies: Vec<OtherReading>) {
        let file = request.path.display().to_string();
        drawing.parts.iter().for_each(|part| self.add_part(part, request.line.quantity));
        let filled = drawing.layers.iter().filter(|layer| layer.curves + layer.texts + layer.points > 0);
        self.layers.extend(filled.map(|layer| LayerRow::new(&file, layer)));
        self.diagnostics.extend(drawing.notes.iter().map(|note| note.clone().in_file(&request.path)));
        self.diagnostics.extend(request.unused_layer_rules(&drawing.used_rules));
        self.remedies.extend(remedies.into_iter().map(|reading| (request.path.clone(), reading)));
    }

    pub fn tables(&self, unit: Unit) -> String {
        let mut text = String::new();
        if !self.parts.is_empty() {
            let [width, height, area, cut, open] = ["Width, {}", "Height, {}", "Area, {}2", "Cut, {}", "Open, {}"]
                .map(|own| own.replace("{}", unit.name()));
            text += &format!(
                "{:<34} {:>10} {:>10} {:>12} {:>10} {:>6} {:>9} {:>6} {:>6} {:>5}\n",
                "Part", width, height, area, cut, "Holes", open, "Marks", "Spots", "Qty"
            );
        }
        for PartRow { name, area, cut_length, open_cut_length, holes, width, height, marks, spots, quantity } in
            &self.parts
        {
            let [width, height] = [width, height].map(|side| unit.number(*side, 2));
            let [area, cut, open] =
                [area / unit.millimetres(), *cut_length, *open_cut_length].map(|own| unit.number(own, 1));
            text += &format!(
                "{:<34} {width:>10} {height:>10} {area:>12} {cut:>10} {holes:>6} {open:>9} {marks:>6} \
                 {spots:>6} {quantity:>5}\n",
                excerpt(name)
            );
        }
        for layers in self.layers.chunk_by(|a, b| a.file == b.file) {
            text += &format!(
                "\n{}\n  {:<32} {:<8} {:<34} Becomes\n",
                crate::text::printable(&layers[0].file),
                "Layer",
                "Colour",
                "Holds"
            );
            text.extend(layers.iter().map(LayerRow::line));
        }
        text
    }
}

impl LayerRow {
    pub fn new(file: &str, layer: &Layer) -> Self {
        let (becomes, reason) = match layer.purpose.role {
            Role::Cut if layer.curves == 0 && layer.points > 0 => ("spot", None),
            Role::Cut | Role::Mark | Role::Hatch if layer.curves + layer.points == 0 && !layer.purpose.marks_text => {
                ("ignore", Some("text is marked only on a marking layer"))
            }
            Role::Skip(why) => ("ignore", Some(why)),
            role => (role.name(), None),
        };
        let Layer { curves, texts, points, .. } = *layer;
        Self {
            file: file.into(),
            name: layer.name.clone(),
            colour: layer.colour.to_string(),
            curves,
            texts,
            points,
            becomes,
            reason,
        }
    }

    fn line(&self) -> String {
        let counts = [(self.curves, "curve"), (self.texts, "text"), (self.points, "point")];
        let holds: Vec<String> =
            counts.into_iter().filter(|held| held.0 > 0).map(|(count, noun)| counted(count, noun)).collect();
        let reason = self.reason.map(|why| format!(" ({why})")).unwrap_or_default();
        format!("  {:<32} {:<8} {:<34} {}{reason}\n", excerpt(&self.name), self.colour, holds.join(", "), self.becomes)
    }
}
