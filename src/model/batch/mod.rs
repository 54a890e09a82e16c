//! The parts with their centre lines, the stock, and the room between them: all that nesting needs to know.

mod bed;
mod fixed;
mod open_cuts;
mod paths;
mod sheet_edges;
mod slots;
mod tool_room;
mod view;

use std::cmp::Ordering;

use rayon::prelude::*;

pub use bed::{Bed, Spacing, ToolRules};
pub use paths::Extras;
pub use view::NestView;

use super::choices::SheetSide;
use super::date::Date;
use super::diagnostic::{Diagnostic, Result, refuse};
use super::order::{Item, MOST_PARTS};
use super::part::{Feature, LayerValues};
use super::stock::Stock;
use crate::geometry::Region;
use paths::Paths;

/// The most lines and arcs in one job, counting every copy.
const MOST_SEGMENTS: u64 = 5_000_000;

#[derive(Clone)]
pub struct Batch {
    items: Vec<Item>,
    centres: Vec<Region>,
    extras: Vec<Extras>,
    stock: Vec<Stock>,
    bed: Bed,
}

impl Batch {
    pub fn new(
        mut items: Vec<Item>,
        mut stock: Vec<Stock>,
        mut bed: Bed,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Self> {
        items.retain(|item| item.quantity > 0 || item.line.fills);
        stock.retain(|stock| stock.count > 0);
        require_within_limits(&items)?;
        stock.iter().try_for_each(|stock| bed.require_room(stock))?;
        bed.fill_from = Some(bed.side_to_fill(&stock));
        // A strip is cut one length of the table at a time.
        for strip in stock.iter_mut().filter(|stock| stock.is_strip() && bed.table.travel.is_some()) {
            strip.count = usize::MAX;
        }
        let paths: Vec<_> = items.par_iter().map(|item| Paths::new(item, &stock, &bed)).collect();
        let (mut centres, mut extras) = (Vec::new(), Vec::new());
        for result in paths {
            let paths = result?;
            centres.push(paths.centre);
            extras.push(paths.extras);
            warnings.extend(paths.warnings);
        }
        Ok(Self { items, centres, extras, stock, bed })
    }

    /// Some of its items, each with a quantity, on other stock.
    pub fn portion(&self, quantities: &[(usize, usize)], stock: Vec<Stock>) -> Self {
        let item = |&(item, quantity): &(usize, usize)| Item { quantity, ..self.items[item].clone() };
        Self {
            items: quantities.iter().map(item).collect(),
            centres: quantities.iter().map(|&(item, _)| self.centres[item].clone()).collect(),
            extras: quantities.iter().map(|&(item, _)| self.extras[item].clone()).collect(),
            stock,
            bed: self.bed.clone(),
        }
    }

    /// Each stock with its count, in the order to start them in: those at hand, the cheapest for their area, the largest.
    pub fn supply(&self) -> Vec<(usize, usize)> {
        let rank = |stock: &Stock| {
            let rate = stock.rate().filter(|_| !stock.is_at_hand()).unwrap_or(0.0);
            (-stock.panel[0], !stock.has_pins, !stock.is_at_hand(), rate, -stock.area())
        };
        let mut supply: Vec<(usize, usize)> = self.stock.iter().map(|stock| stock.count).enumerate().collect();
        supply.sort_by(|a, b| rank(&self.stock[a.0]).partial_cmp(&rank(&self.stock[b.0])).unwrap_or(Ordering::Equal));
        supply
    }

    /// The places of its coils, if all the new stock is coil and there is more than one to choose from.
    pub fn choice_of_coils(&self) -> Vec<usize> {
        let new: Vec<usize> = (0..self.stock.len()).filter(|&own| !self.stock[own].is_at_hand()).collect();
        if new.len() > 1 && new.iter().all(|&own| self.stock[own].is_coil()) { new } else { Vec::new() }
    }

    /// For each item, how many different priorities are lower than its own.
    pub fn priority_steps(&self) -> Vec<usize> {
        let mut levels: Vec<i32> = self.items.iter().map(|item| item.line.priority).collect();
        levels.sort_unstable();
        levels.dedup();
        self.items.iter().map(|item| levels.partition_point(|&level| level < item.line.priority)).collect()
    }

    /// Each once, the soonest first. Parts that have none come last.
    pub fn due_dates(&self) -> Vec<Option<Date>> {
        let mut dates: Vec<Option<Date>> =
            self.items.iter().filter(|own| own.quantity > 0).map(|own| own.line.identity.due).collect();
        dates.sort_unstable_by_key(|own| (own.is_none(), *own));
        dates.dedup();
        dates
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// For each item, the path of the tool's centre: the part grown by half a kerf.
    pub fn centres(&self) -> &[Region] {
        &self.centres
    }

    /// For each item.
    pub fn extras(&self) -> &[Extras] {
        &self.extras
    }

    pub fn features(&self) -> impl Iterator<Item = &Feature> {
        self.extras.iter().flat_map(|extras| &extras.features)
    }

    /// The layers' own values, each with whether it is a mark's.
    pub fn layer_values(&self) -> impl Iterator<Item = (LayerValues, bool)> {
        self.items.iter().flat_map(|item| item.part.layer_values())
    }

    pub fn items_with_centres(&self) -> impl Iterator<Item = (&Item, &Region)> {
        self.items.iter().zip(&self.centres)
    }

    pub fn stock(&self) -> &[Stock] {
        &self.stock
    }

    pub fn bed(&self) -> &Bed {
        &self.bed
    }

    /// The side of each sheet that the parts are packed against.
    pub fn fill_side(&self) -> SheetSide {
        self.bed.fill_from.unwrap_or_default()
    }

    pub fn spacing(&self) -> Spacing {
        self.bed.spacing
    }

    pub fn stock_name(&self, stock: usize) -> String {
        self.stock[stock].name(self.bed.shop_units)
    }

    /// For each item.
    pub fn quantities(&self) -> Vec<usize> {
        self.items.iter().map(|item| item.quantity).collect()
    }

    pub fn part_count(&self) -> usize {
        self.items.iter().map(|item| item.quantity).sum()
    }
}

fn require_within_limits(items: &[Item]) -> Result<()> {
    let copies: u64 = items.iter().map(|item| item.quantity as u64).sum();
    let segments = |item: &Item| {
        let in_features: usize = item.part.features.iter().map(|feature| feature.path.len()).sum();
        item.quantity as u64 * (item.part.region.segments().count() + in_features) as u64
    };
    if items.is_empty() {
        refuse!(NoParts, "there is no part to cut. Name a drawing, with a quantity of 1 or more");
    }
    if copies > MOST_PARTS || items.iter().map(segments).sum::<u64>() > MOST_SEGMENTS {
        refuse!(
            OverLimit,
            "the job is over the limit of {MOST_PARTS} parts or {MOST_SEGMENTS} lines and arcs. Check \
             the quantities, or split it"
        );
    }
    Ok(())
}
