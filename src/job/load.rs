//! Reads the files that an order names into parts and stock.

use rayon::prelude::*;

use super::batch::Item;
use super::inputs::Order;
use super::length::Rotations;
use super::request::PartRequest;
use super::settings::checked;
use super::stock::{Stock, StockRequest};
use crate::drawing::{ReadOptions, read_instance};
use crate::error::{Error, Result};
use crate::geometry::tolerance::LARGEST;

/// The least height of an instance's strip.
const LOWEST_STRIP: f64 = 0.001;
const QUARTER_TURNS: [f64; 4] = [0.0, 90.0, 180.0, 270.0];

#[derive(Clone, Default)]
pub struct Loaded {
    pub items: Vec<Item>,
    pub stock: Vec<Stock>,
}

pub fn load(order: &Order, warnings: &mut Vec<String>) -> Result<Loaded> {
    let options = order.settings.drawing.resolve(order.settings.nest.as_drawn == Some(true))?;
    let files: Vec<Result<Read>> = order.parts.par_iter().map(|request| Read::new(request, order, &options)).collect();
    let (mut loaded, mut own_strips, mut used_rules) = (Loaded::default(), Vec::new(), Vec::new());
    for file in files {
        let file = file?;
        warnings.extend(file.warnings);
        own_strips.extend(file.strip);
        used_rules.extend(file.used_rules);
        loaded.items.extend(file.items);
    }
    warnings.extend(order.unused_layer_rules(&used_rules));
    if order.parts.len() > 1 {
        loaded.items.iter_mut().zip(0..).for_each(|(item, id)| item.id = id);
    }
    for request in &order.stock {
        loaded.stock.extend(request.load(&ReadOptions { nested: false, ..options.clone() }, warnings)?);
    }
    if let Some(&height) = own_strips.first().filter(|_| order.stock.is_empty()) {
        if own_strips.iter().any(|&other| other != height) {
            warnings.push(format!("the instances have different strips, and the first, of {height}, is used"));
        }
        loaded.stock.extend(StockRequest::strip(height).load(&options, warnings)?);
    }
    Ok(loaded)
}

/// What one requested file gave.
#[derive(Default)]
struct Read {
    items: Vec<Item>,
    strip: Option<f64>,
    used_rules: Vec<String>,
    warnings: Vec<String>,
}

impl Read {
    fn new(request: &PartRequest, order: &Order, options: &ReadOptions) -> Result<Self> {
        let nest = &order.settings.nest;
        let mut read = if request.is_instance() { Self::instance(request)? } else { Self::drawing(request, options)? };
        let rotations = order.flags.nest.rotations.as_ref().or(request.rotations.as_ref()).or(nest.rotations.as_ref());
        for item in &mut read.items {
            (item.mirror, item.priority) = (request.mirror.or(nest.mirror).unwrap_or(false), request.priority);
            if let Some(rotations) = rotations {
                item.rotations = rotations.clone();
            }
        }
        Ok(read)
    }

    fn instance(request: &PartRequest) -> Result<Self> {
        let instance = read_instance(&request.path)?;
        let strip = checked("strip_height", instance.strip, LOWEST_STRIP..=LARGEST)
            .map_err(|error| Error::file(&request.path, error))?;
        let items = instance.items.into_iter().map(|item| {
            let rotations = item.rotations.map_or(Rotations::Any, Rotations::Listed);
            Item::new(item.id, item.part, item.quantity.saturating_mul(request.quantity), rotations)
        });
        Ok(Self { items: items.collect(), strip: Some(strip), ..Self::default() })
    }

    fn drawing(request: &PartRequest, options: &ReadOptions) -> Result<Self> {
        let drawing = request.read(options)?;
        let warnings = drawing.warnings(&request.path)?;
        let item = |(part, id)| Item::new(id, part, request.quantity, Rotations::Listed(QUARTER_TURNS.to_vec()));
        let items = drawing.parts.into_iter().zip(0..).map(item).collect();
        Ok(Self { items, warnings, used_rules: drawing.used_rules, strip: None })
    }
}
