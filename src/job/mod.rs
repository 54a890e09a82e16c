//! What is to be cut, from what and how; and the files that say so.

mod batch;
mod cut_list;
mod inputs;
mod job_file;
mod layer_setting;
mod length;
mod load;
mod machining;
mod plain_shape;
mod presets;
mod reading;
mod request;
mod resolved;
mod rows;
mod settings;
mod sheet_edges;
mod slots;
mod stock;
mod webs;

pub use batch::{Batch, Extras, Item, Spacing};
pub use inputs::Order;
pub use job_file::{JobFile, STARTER_JOB, STARTER_PROFILE};
pub use length::{Length, Rotations, Size, checked};
pub use load::{Loaded, load};
pub use machining::{LEAST_CUT_HEIGHT, LEAST_PIERCE_HEIGHT, Machining, Pace, Work};
pub use presets::{Preset, Tool};
pub use reading::Reading;
pub use request::PartRequest;
pub use resolved::{Given, Resolved};
pub use settings::{
    DrawingLayer, LeadStyle, Machine, MachineLayer, Objective, Prices, PricesLayer, Process, ProcessLayer, Rapids,
    RouteCost, Settings,
};
pub use stock::{Blank, Stock, StockRequest};

use crate::error::Result;

/// The most parts in one job, counting every copy.
pub const MOST_PARTS: u64 = 100_000;

/// Parts, stock and settings that agree with one another. Nothing in it changes once it is made.
pub struct Job {
    batch: Batch,
    settings: Resolved,
}

impl Job {
    pub fn new(loaded: Loaded, settings: Resolved, warnings: &mut Vec<String>) -> Result<Self> {
        Ok(Self { batch: Batch::new(loaded.items, loaded.stock, settings.spacing(), warnings)?, settings })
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
