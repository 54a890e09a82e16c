//! Reads the files that an order names into parts and stock.

use rayon::prelude::*;
use std::sync::Arc;

use super::inputs::Order;
use super::request::PartRequest;
use super::stock_request::{Blank, StockRequest};
use crate::drawing::{Drawing, ReadOptions, read_instance};
use crate::geometry::Point;
use crate::geometry::tolerance::LARGEST;
use crate::job::settings::layers::DrawingLayer;
use crate::job::settings::reading::Reading;
use crate::job::settings::resolved::Resolved;
use crate::model::{
    Code, Diagnostic, Item, Number, Operation, Remedy, Result, Rotations, Stock, checked, usual_density, warning,
    weight_of,
};
use crate::rack::{Need, Piece, Rack};

/// The least height of an instance's strip.
const LOWEST_STRIP: f64 = 0.001;
const QUARTER_TURNS: [f64; 4] = [0.0, 90.0, 180.0, 270.0];

#[derive(Clone, Default)]
pub struct Loaded {
    pub items: Vec<Item>,
    pub stock: Vec<Stock>,
    /// One for each item that has just been read.
    pub provenance: Vec<Provenance>,
    /// The rules for layers that some drawing had a use for.
    pub used_rules: Vec<String>,
}

/// How a part came out of its drawing, so that a revised drawing can be read in the same way.
#[derive(Clone, Default)]
pub struct Provenance {
    pub reading: DrawingLayer,
    /// The part's `drawn_at`.
    pub corner: Option<Point>,
}

/// Gives the remedies for a drawing that has errors or doubts.
pub type Adviser<'a> = &'a dyn Fn(&PartRequest, &Drawing) -> Vec<Remedy>;

pub fn load(
    order: &Order,
    settings: &Resolved,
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
        let own = request.own.clone().stacked_on(reading.settings.clone());
        let provenance = |item: &Item| Provenance { reading: own.clone(), corner: Some(item.part.drawn_at) };
        loaded.provenance.extend(file.items.iter().map(provenance));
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
    loaded.stock = load_stock(&order.stock, &loaded.items, settings, &options, warnings)?;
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

/// Of a rack, only the pieces that suit those `items`.
pub fn load_stock(
    requests: &[StockRequest],
    items: &[Item],
    settings: &Resolved,
    options: &ReadOptions,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Stock>> {
    let (weight, mut stock) = (settings.material.as_ref().and_then(|own| own.weight(1.0)), Vec::new());
    for request in requests {
        stock.extend(match &request.blank {
            Blank::Rack(path, shelf) => {
                Rack::open(path)?.shortlist(*shelf, &Need::of(items, settings.spacing().between_parts()))?
            }
            _ => request.load(weight, &for_remnants(options), warnings)?,
        });
    }
    price_remnants(&mut stock);
    stock.retain(|own| own.count > 0);
    Ok(stock)
}

/// The pieces of a stock list, as the rack takes them.
pub fn pieces_to_rack(order: &Order, warnings: &mut Vec<Diagnostic>) -> Result<Vec<Piece>> {
    let (settings, shop_units) = (order.given.settings(), order.given.shop_units());
    let options = Reading { settings: settings.drawing.clone(), shop_units, ..Reading::default() };
    let (options, mut pieces) = (for_remnants(&options.options(&DrawingLayer::default())?), Vec::new());
    for request in order.stock.iter().filter(|own| own.count != Some(0)) {
        let mut grade = request.grade.clone();
        settings.material.measure(&mut grade);
        let thickness = grade.millimetres().map_err(|why| Code::UnknownMaterial.error(why))?;
        let name = grade.name.as_deref().map(|name| settings.material.cut_as(name).unwrap_or(name));
        let weight =
            name.and_then(usual_density).zip(thickness).map(|(density, thickness)| weight_of(1.0, thickness, density));
        let request = StockRequest { count: request.count.or(Some(1)), ..request.clone() };
        for (stock, number) in request.load(weight, &options, warnings)?.into_iter().zip(1..) {
            checked("a count", stock.count as f64, 1.0..=1e6)?;
            stock
                .size
                .pair()
                .into_iter()
                .try_for_each(|side| checked("a sheet's side", side, 1.0..=LARGEST).map(drop))?;
            let id = request.id.as_ref().map(|id| if number == 1 { id.clone() } else { format!("{id}-{number}") });
            pieces.push(Piece::new(id.unwrap_or_default(), grade.clone(), request.heat.clone(), stock));
        }
    }
    if order.stock.iter().any(|own| own.count.is_none() && matches!(own.blank, Blank::Sheet(_))) {
        warnings.push(warning!(RackStock, "a sheet that has no count is taken to be one. Give it a `count`"));
    }
    if pieces.iter().any(|own| own.grade.name.is_none() || own.grade.thickness.is_none()) {
        warnings.push(warning!(RackStock, "stock that names no material or no thickness is used for any. Name both"));
    }
    Ok(pieces)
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
