//! Reads the files that an order names into parts and stock.

use rayon::prelude::*;
use std::sync::Arc;

use super::inputs::Order;
use super::request::PartRequest;
use super::stock_request::StockRequest;
use crate::drawing::{Drawing, ReadOptions, read_instance};
use crate::geometry::tolerance::LARGEST;
use crate::job::lists::chart::Material;
use crate::job::settings::layers::DrawingLayer;
use crate::job::settings::reading::Reading;
use crate::model::{Code, Diagnostic, Item, Number, Operation, Remedy, Result, Rotations, Stock, checked, warning};

/// The least height of an instance's strip.
const LOWEST_STRIP: f64 = 0.001;
const QUARTER_TURNS: [f64; 4] = [0.0, 90.0, 180.0, 270.0];

#[derive(Clone, Default)]
pub struct Loaded {
    pub items: Vec<Item>,
    pub stock: Vec<Stock>,
    /// The rules for layers that some drawing had a use for.
    pub used_rules: Vec<String>,
}

/// Gives the remedies for a drawing that has errors or doubts.
pub type Adviser<'a> = &'a dyn Fn(&PartRequest, &Drawing) -> Vec<Remedy>;

pub fn load(
    order: &Order,
    material: Option<&Material>,
    reading: &Reading,
    advise: Adviser<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Loaded> {
    let options = reading.options(&DrawingLayer::default())?;
    let files: Vec<Result<Read>> = order.parts.par_iter().map(|request| Read::new(request, order, reading)).collect();
    let (mut loaded, mut own_strips) = (Loaded::default(), Vec::new());
    let mut has_mirrored_label = false;
    for (request, file) in order.parts.iter().zip(files) {
        let file = file?;
        if let Some(drawing) = file.drawing {
            warnings.extend(notes(request, &drawing, advise(request, &drawing))?);
            loaded.used_rules.extend(drawing.used_rules);
        }
        let is_labelled = request.own.label.map_or(options.label_height, Number::value) > 0.0;
        has_mirrored_label |= is_labelled && file.items.iter().any(|item| item.mirror);
        let has_marks = |item: &&Item| item.mirror && !is_labelled && item.part.count(Operation::Mark) > 0;
        warnings.extend(file.items.iter().find(has_marks).map(|_| {
            let why = "its marks are mirrored with it, so any text reads backwards. Leave out --mirror to avoid that";
            Code::Mirrored.warning(why).changing(["mirror"]).in_file(&request.path)
        }));
        own_strips.extend(file.strip);
        loaded.items.extend(file.items);
    }
    if has_mirrored_label {
        warnings.push(warning!(
            Mirrored["mirror"],
            "the label of a part that is mirrored reads backwards. Leave out --mirror to avoid that"
        ));
    }

    if order.parts.len() > 1 {
        loaded.items.iter_mut().zip(0..).for_each(|(item, id)| item.id = id);
    }
    for request in &order.stock {
        loaded.stock.extend(request.load(material, &for_remnants(&options), warnings)?);
    }
    price_remnants(&mut loaded.stock);
    loaded.stock.retain(|stock| stock.count > 0);
    if let Some(&height) = own_strips.first().filter(|_| order.stock.is_empty()) {
        if own_strips.iter().any(|&other| other != height) {
            warnings.push(warning!(
                JobFilesDiffer,
                "the instances have different strips, and the first, of {height}, is used"
            ));
        }
        loaded.stock.extend(StockRequest::strip(height).load(None, &options, warnings)?);
    }
    Ok(loaded)
}

/// One with no price has the rate of its material's cheapest sheet, or else of its cheapest remnant that has one.
fn price_remnants(stock: &mut [Stock]) {
    let cheapest = |of_remnants: bool| {
        let kin = stock.iter().filter(|own| own.remnant.is_some() == of_remnants);
        kin.filter_map(Stock::rate).filter(|&rate| rate > 0.0).reduce(f64::min)
    };
    let rate = cheapest(false).or(cheapest(true));
    for remnant in stock.iter_mut().filter(|own| own.remnant.is_some() && own.price.is_none()) {
        remnant.price = rate.map(|rate| rate * remnant.area());
    }
}

/// What is said of the parts' lines does not hold for a remnant's, and no hole in it may be guessed away.
fn for_remnants(options: &ReadOptions) -> ReadOptions {
    let ReadOptions { unit, join_tolerance, curve_tolerance, ignore_open, shop_units, dpi, .. } = *options;
    let layers = options.layers.clone();
    ReadOptions {
        unit,
        join_tolerance,
        curve_tolerance,
        ignore_open,
        shop_units,
        dpi,
        layers,
        ..ReadOptions::default()
    }
    .literal()
}

/// The drawing's warnings, or its errors as one, with the `remedies` after them.
fn notes(request: &PartRequest, drawing: &Drawing, remedies: Vec<Remedy>) -> Result<Vec<Diagnostic>> {
    let warnings = match drawing.warnings(&request.path) {
        Ok(warnings) => warnings,
        Err(error) => return Err(remedies.into_iter().fold(error, Diagnostic::with)),
    };
    let offer = |remedy: Remedy| {
        let message = if remedy == Remedy::TryReadings { "there was no time to follow up its doubts" } else { "" };
        Code::OtherReading.warning(message).in_file(&request.path).with(remedy)
    };
    let unused = request.unused_layer_rules(&drawing.used_rules);
    Ok(warnings.into_iter().chain(unused).chain(remedies.into_iter().map(offer)).collect())
}

/// What one requested file gave.
#[derive(Default)]
struct Read {
    items: Vec<Item>,
    strip: Option<f64>,
    drawing: Option<Drawing>,
}

impl Read {
    fn new(request: &PartRequest, order: &Order, reading: &Reading) -> Result<Self> {
        let nest = &order.given.settings().nest;
        let mut read = if request.is_instance() { Self::instance(request)? } else { Self::drawing(request, reading)? };
        let rotations =
            order.flags.nest.rotations.as_ref().or(request.line.rotations.as_ref()).or(nest.rotations.as_ref());
        let line = Arc::new(request.line.clone());
        for item in &mut read.items {
            (item.line, item.mirror) = (Arc::clone(&line), line.mirror.or(nest.mirror).unwrap_or(false));
            if let Some(rotations) = rotations {
                item.rotations = rotations.clone();
            }
        }
        Ok(read)
    }

    fn instance(request: &PartRequest) -> Result<Self> {
        let instance = read_instance(&request.path)?;
        let strip = checked("strip_height", instance.strip, LOWEST_STRIP..=LARGEST)
            .map_err(|error| error.in_file(&request.path))?;
        let items = instance.items.into_iter().map(|item| {
            let rotations = item.rotations.map_or(Rotations::Any, Rotations::Listed);
            Item::new(item.id, item.part, item.quantity.saturating_mul(request.line.quantity), rotations)
        });
        Ok(Self { items: items.collect(), strip: Some(strip), ..Self::default() })
    }

    fn drawing(request: &PartRequest, reading: &Reading) -> Result<Self> {
        let drawing = request.read(reading)?;
        let item = |(part, id)| Item::new(id, part, request.line.quantity, Rotations::Listed(QUARTER_TURNS.to_vec()));
        let items = drawing.parts.iter().cloned().zip(0..).map(item).collect();
        Ok(Self { items, drawing: Some(drawing), strip: None })
    }
}
