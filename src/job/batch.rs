//! The parts with their centre lines, the stock, and the room between them: all that nesting needs to know.

use rayon::prelude::*;

use super::MOST_PARTS;
use super::length::Rotations;
use super::stock::Stock;
use crate::drawing::Part;
use crate::error::{Error, Result, refuse};
use crate::geometry::tolerance::LEAST_KERF;
use crate::geometry::{Point, Region, offset};

/// The most lines and arcs in one job, counting every copy.
const MOST_SEGMENTS: u64 = 5_000_000;
/// Added to a web, so that rounding the program's coordinates cannot take it under the gap.
const ROUNDING: f64 = 0.004;

/// A part as ordered.
#[derive(Clone, Debug)]
pub struct Item {
    /// What `--order` calls it.
    pub id: u64,
    pub part: Part,
    pub quantity: usize,
    pub rotations: Rotations,
    pub mirror: bool,
    pub priority: i32,
}

impl Item {
    pub fn new(id: u64, part: Part, quantity: u64, rotations: Rotations) -> Self {
        let quantity = quantity.min(MOST_PARTS + 1) as usize;
        Self { id, part, quantity, rotations, mirror: false, priority: 0 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Spacing {
    pub kerf: f64,
    /// The web left standing between two kerfs. With none, two parts may share a cut.
    pub gap: f64,
    /// From the stock's edge to the nearest centre line.
    pub margin: f64,
}

impl Spacing {
    pub fn shares_cuts(self) -> bool {
        self.gap == 0.0
    }

    /// How far apart nesting keeps two centre lines: the web, and half of each kerf.
    pub fn between_centre_lines(self) -> f64 {
        if self.shares_cuts() { 0.0 } else { self.gap + self.kerf.max(LEAST_KERF) + ROUNDING }
    }

    /// The least distance between two finished parts.
    pub fn between_parts(self) -> f64 {
        if self.shares_cuts() { self.kerf } else { self.gap + 2.0 * self.kerf }
    }

    /// What is left of it when the same layout is cut with another kerf.
    pub fn with_kerf(self, kerf: f64) -> Self {
        let wider = kerf - self.kerf;
        let gap = if self.shares_cuts() { 0.0 } else { (self.gap - 2.0 * wider).max(0.0) };
        // A mitre's tip moves out by up to the whole difference.
        Self { kerf, gap, margin: (self.margin - wider.max(0.0)).max(0.0) }
    }
}

pub struct Batch {
    items: Vec<Item>,
    centres: Vec<Region>,
    stock: Vec<Stock>,
    spacing: Spacing,
}

impl Batch {
    pub fn new(mut items: Vec<Item>, stock: Vec<Stock>, spacing: Spacing, warnings: &mut Vec<String>) -> Result<Self> {
        items.retain(|item| item.quantity > 0);
        require_within_limits(&items)?;
        stock.iter().try_for_each(|stock| stock.require_room(spacing.margin))?;
        let grown: Vec<_> = items.par_iter().map(|item| centre_lines(&item.part, spacing.kerf)).collect();
        let mut centres = Vec::with_capacity(items.len());
        for result in grown {
            let (centre, warning) = result?;
            centres.push(centre);
            warnings.extend(warning);
        }
        Ok(Self { items, centres, stock, spacing })
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// For each item, the path of the tool's centre: the part grown by half a kerf.
    pub fn centres(&self) -> &[Region] {
        &self.centres
    }

    pub fn items_with_centres(&self) -> impl Iterator<Item = (&Item, &Region)> {
        self.items.iter().zip(&self.centres)
    }

    pub fn stock(&self) -> &[Stock] {
        &self.stock
    }

    pub fn spacing(&self) -> Spacing {
        self.spacing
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
    if copies == 0 {
        refuse!("there is no part to cut. Name a drawing, with a quantity of 1 or more");
    }
    if copies > MOST_PARTS || items.iter().map(segments).sum::<u64>() > MOST_SEGMENTS {
        refuse!(
            "the job is over the limit of {MOST_PARTS} parts or {MOST_SEGMENTS} lines and arcs. Check the quantities, or split it"
        );
    }
    Ok(())
}

/// The part grown by half a kerf, and a warning if the kerf is too wide for some of it.
fn centre_lines(part: &Part, kerf: f64) -> Result<(Region, Option<String>)> {
    let (name, shown) = (&part.name, |at: Point| part.as_drawn(at));
    let grown = offset(&part.region, kerf / 2.0).map_err(|at| {
        Error::Job(format!(
            "{name}: the outline at {} cannot be offset for the kerf. Redraw it without slivers",
            shown(at)
        ))
    })?;
    let warning = grown.too_narrow.split_first().map(|(&first, rest)| {
        let more = if rest.is_empty() { String::new() } else { format!(", nor are {} more", rest.len()) };
        format!("{name}: the hole or slot at {} is narrower than the {kerf} mm kerf and is not cut{more}", shown(first))
    });
    Ok((grown.region, warning))
}
