//! What is to be cut, from what and how; and the files that say so.

mod batch;
mod cells;
mod chart;
mod cut_list;
mod form;
mod grade;
mod groups;
mod holes;
mod inputs;
mod job_file;
mod layer_setting;
mod length;
mod load;
mod machining;
mod material;
mod pin;
mod plain_shape;
mod presets;
mod reading;
mod request;
mod resolved;
mod rotations;
mod rows;
mod settings;
mod sheet_edges;
mod slots;
mod stock;
mod stock_list;
mod table;
mod webs;

pub use batch::{Batch, Bed, Extras, Item, Spacing};
#[cfg(test)]
pub use chart::look_up;
pub use chart::{Material, built_in_chart, chart_rows};
pub use cut_list::read_cut_list;
pub use form::{Field, Measure, fields, plain_text};
pub use groups::{Group, OF_A_MATERIAL};
pub use holes::treat_small_holes;
pub use inputs::Order;
pub use job_file::{JobFile, STARTER_JOB, STARTER_PROFILE};
pub use length::{Bare, Feed, Length, Number, Place, Rectangle, Size, checked};
pub use load::{Loaded, load};
pub use machining::{LEAST_CUT_HEIGHT, LEAST_PIERCE_HEIGHT, Machining, Pace, Work, merging_distance};
pub use material::Thickness;
pub use pin::Pin;
pub use presets::{Preset, Tool};
pub use reading::{Reading, flag_line, with_layer_rule};
pub use request::{PartRequest, is_drawing, last_name, locate};
pub use resolved::{Given, Resolved};
pub use rotations::Rotations;
pub use settings::{
    Corner, DrawingLayer, LeadStyle, Machine, MachineLayer, MaterialLayer, Objective, Prices, PricesLayer, Process,
    ProcessLayer, Rapids, RouteCost, Sequence, Settings, TableLayer, shop_unit,
};
pub use stock::{Blank, Stock, StockRequest};
pub use table::Table;

use crate::error::Result;

/// The most parts in one job, counting every copy.
pub const MOST_PARTS: u64 = 100_000;

/// Parts, stock and settings that agree with one another. Nothing in it changes once it is made.
pub struct Job {
    batch: Batch,
    settings: Resolved,
}

impl Job {
    pub fn new(mut loaded: Loaded, settings: Resolved, warnings: &mut Vec<String>) -> Result<Self> {
        // Sheets are chosen by price only if all have one.
        if loaded.stock.iter().any(|stock| stock.price.is_some() && stock.remnant.is_none()) {
            for stock in loaded.stock.iter_mut().filter(|stock| stock.remnant.is_none() && !stock.is_strip()) {
                let (name, usual) =
                    (stock.name(settings.shop_units), settings.prices.of_square_millimetre() * stock.area());
                warnings.extend(
                    stock
                        .price
                        .is_none()
                        .then(|| format!("the {name} has no price, so by --material-price it costs {usual:.2}")),
                );
                stock.price.get_or_insert(usual);
            }
        }
        Ok(Self { batch: Batch::new(loaded.items, loaded.stock, settings.bed(), warnings)?, settings })
    }

    pub fn batch(&self) -> &Batch {
        &self.batch
    }

    pub fn settings(&self) -> &Resolved {
        &self.settings
    }
}

#[cfg(test)]
pub(crate) mod tests;
