//! What is to be cut, from what and how; and the files that say so.

mod cut_list;
mod inputs;
mod job_file;
mod length;
mod motion;
mod presets;
mod request;
mod settings;
mod stock;

use rayon::prelude::*;

pub use inputs::Order;
pub use job_file::{JobFile, STARTER_JOB, STARTER_PROFILE};
pub use length::{Length, Rotations, Size};
pub use motion::Pace;
pub use presets::{Preset, Tool};
pub use settings::{
    DrawingLayer, LeadStyle, Machine, MachineLayer, Objective, Prices, PricesLayer, Process, ProcessLayer, Rapids,
    Settings, checked,
};
pub use stock::{Blank, Stock, StockRequest};

use crate::drawing::{Part, ReadOptions, Unit, read_instance};
use crate::error::{Error, Result, refuse};
use crate::geometry::{Point, Region, offset};
use crate::text::extension;
use request::PartRequest;

/// The least height of an instance's strip.
const LOWEST_STRIP: f64 = 1e-3;
/// The most parts in one job, counting every copy.
pub const MOST_PARTS: u64 = 100_000;
/// The most lines and arcs in one job, counting every copy.
const MOST_SEGMENTS: u64 = 5_000_000;

/// A part as ordered.
#[derive(Clone, Debug)]
pub struct Item {
    /// What `--order` calls it.
    pub id: u64,
    pub part: Part,
    /// The path of the tool's centre: the part grown by half a kerf.
    pub centre: Region,
    pub quantity: usize,
    pub rotations: Rotations,
    pub mirror: bool,
    pub priority: i32,
}

impl Item {
    /// An item that is yet to be given its centre lines by [`Job::add`].
    pub fn new(id: u64, part: Part, quantity: u64, rotations: Rotations) -> Self {
        let quantity = quantity.min(MOST_PARTS + 1) as usize;
        Self { id, centre: part.region.clone(), part, quantity, rotations, mirror: false, priority: 0 }
    }
}

pub struct Job {
    pub items: Vec<Item>,
    pub stock: Vec<Stock>,
    pub preset: Preset,
    pub process: Process,
    pub machine: Machine,
    pub prices: Prices,
    /// What the user gave, as against what the preset did.
    pub given: Settings,
    pub objective: Objective,
    pub lead_style: LeadStyle,
    pub rapids: Rapids,
    pub output_unit: Unit,
    /// A research instance: the route is a closed tour, and distance is its only cost.
    pub is_instance: bool,
    pub warnings: Vec<String>,
}

impl Job {
    /// A job with its settings resolved, and no parts or stock yet.
    pub fn new(given: Settings, preset: Preset, is_instance: bool) -> Result<Self> {
        let mut below = preset.settings();
        if is_instance {
            below.process =
                ProcessLayer { feed: below.process.feed, power: below.process.power, ..ProcessLayer::default() };
            below.output.rapids = Some(Rapids::Direct);
        }
        let settings = given.clone().over(below);
        let job = Self {
            items: Vec::new(),
            stock: Vec::new(),
            process: settings.process.resolve()?,
            machine: settings.machine.resolve()?,
            prices: settings.prices.resolve()?,
            objective: settings.nest.objective.unwrap_or_default(),
            lead_style: settings.output.lead_style.unwrap_or(LeadStyle::Line),
            rapids: settings.output.rapids.unwrap_or(Rapids::Avoid),
            output_unit: settings.output.units.unwrap_or_default(),
            preset,
            given,
            is_instance,
            warnings: Vec::new(),
        };
        if !matches!(job.output_unit, Unit::Millimetre | Unit::Inch) {
            refuse!("no controller takes programs in {}. Give --units mm or --units in", job.output_unit.name());
        }
        let Process { pierce_height, cut_height, passes, .. } = job.process;
        if job.is_plasma() && job.machine.safe_height < pierce_height.max(cut_height) {
            refuse!(
                "a safe-height of {} mm is below the pierce or cut height, so rapids would drag the torch. Raise it",
                job.machine.safe_height
            );
        }
        if job.is_plasma() && passes > 1.0 {
            refuse!("a plasma arc goes out in its own kerf, so it cannot make {passes} passes. Give --passes 1");
        }
        Ok(job)
    }

    pub fn load(order: &Order, preset: Preset) -> Result<Self> {
        let is_instance =
            !order.parts.is_empty() && order.parts.iter().all(|request| extension(&request.path) == "json");
        let mut job = Self::new(order.settings.clone(), preset, is_instance)?;
        job.warnings.clone_from(&order.warnings);
        let options = order.settings.drawing.resolve(job.as_drawn())?;
        let read: Vec<Result<Read>> =
            order.parts.par_iter().map(|request| Read::new(request, order, &options)).collect();
        let (mut items, mut own_stock) = (Vec::new(), Vec::new());
        for read in read {
            let read = read?;
            job.warnings.extend(read.warnings);
            own_stock.extend(read.strip.map(StockRequest::strip));
            items.extend(read.items);
        }
        if order.parts.len() > 1 {
            items.iter_mut().zip(0..).for_each(|(item, id)| item.id = id);
        }
        job.add(items)?;
        own_stock.truncate(1);
        for request in if order.stock.is_empty() { &own_stock } else { &order.stock } {
            job.stock.extend(request.load(&ReadOptions { nested: false, ..options.clone() }, job.process.margin)?);
        }
        if job.stock.is_empty() && !job.as_drawn() {
            refuse!(
                "there is no stock to cut from. Give --sheet 2500x1250 or --strip 1250, or a [[stock]] in the job file"
            );
        }
        Ok(job)
    }

    /// Adds the items, each offset for the kerf.
    pub fn add(&mut self, items: Vec<Item>) -> Result<()> {
        let copies: u64 = items.iter().map(|item| item.quantity as u64).sum();
        let segments: u64 = items.iter().map(|item| (item.quantity * item.part.region.segments().count()) as u64).sum();
        if copies == 0 {
            refuse!("there is no part to cut. Name a drawing, with a quantity of 1 or more");
        }
        if copies > MOST_PARTS || segments > MOST_SEGMENTS {
            refuse!(
                "the job is over the limit of {MOST_PARTS} parts or {MOST_SEGMENTS} lines and arcs. Check the quantities, or split it"
            );
        }
        let kerf = self.process.kerf;
        let offsets: Vec<_> = items.par_iter().map(|item| offset(&item.part.region, kerf / 2.0)).collect();
        for (mut item, grown) in items.into_iter().zip(offsets).filter(|(item, _)| item.quantity > 0) {
            let (name, shown) = (&item.part.name, |at: Point| item.part.as_drawn(at));
            let grown = grown.map_err(|at| {
                Error::Job(format!(
                    "{name}: the outline at {} cannot be offset for the kerf. Redraw it without slivers",
                    shown(at)
                ))
            })?;
            if let [first, rest @ ..] = &grown.too_narrow[..] {
                let more = if rest.is_empty() { String::new() } else { format!(", nor are {} more", rest.len()) };
                self.warnings.push(format!(
                    "{name}: the hole or slot at {} is narrower than the {kerf} mm kerf and is not cut{more}",
                    shown(*first)
                ));
            }
            item.centre = grown.region;
            self.items.push(item);
        }
        Ok(())
    }

    pub fn as_drawn(&self) -> bool {
        self.given.nest.as_drawn.unwrap_or(false)
    }

    pub fn is_plasma(&self) -> bool {
        self.preset.tool == Tool::Plasma
    }

    pub fn part_count(&self) -> usize {
        self.items.iter().map(|item| item.quantity).sum()
    }
}

/// What one requested file gave.
#[derive(Default)]
struct Read {
    items: Vec<Item>,
    strip: Option<f64>,
    warnings: Vec<String>,
}

impl Read {
    fn new(request: &PartRequest, order: &Order, options: &ReadOptions) -> Result<Self> {
        let (path, nest) = (&request.path, &order.settings.nest);
        let chosen = order.forced_rotations.clone().or(request.rotations.clone()).or(nest.rotations.clone());
        let mut read = Self::default();
        if extension(path) == "json" {
            let instance = read_instance(path)?;
            read.strip = Some(
                checked("strip_height", instance.strip, LOWEST_STRIP..=1e6)
                    .map_err(|error| Error::file(path, error))?,
            );
            read.items.extend(instance.items.into_iter().map(|item| {
                let own = item.rotations.map_or(Rotations::Any, Rotations::Listed);
                Item::new(
                    item.id,
                    item.part,
                    item.quantity.saturating_mul(request.quantity),
                    chosen.clone().unwrap_or(own),
                )
            }));
        } else {
            let drawing = request.read(options)?;
            drawing.require_sound(path)?;
            read.warnings.extend(drawing.notes.iter().map(|note| format!("{}: {}", path.display(), note.message)));
            let rotations = chosen.unwrap_or(Rotations::Listed(vec![0.0, 90.0, 180.0, 270.0]));
            read.items.extend(
                drawing
                    .parts
                    .into_iter()
                    .zip(0..)
                    .map(|(part, id)| Item::new(id, part, request.quantity, rotations.clone())),
            );
        }
        for item in &mut read.items {
            (item.mirror, item.priority) = (request.mirror.or(nest.mirror).unwrap_or(false), request.priority);
        }
        Ok(read)
    }
}

#[cfg(test)]
pub(crate) mod tests;
