//! The parts with their centre lines, the stock, and the room between them: all that nesting needs to know.

use rayon::prelude::*;

use super::MOST_PARTS;
use super::length::Rotations;
use super::sheet_edges::held_to_sheet;
use super::slots::slot_lines;
use super::stock::Stock;
use super::webs::with_webs;
use crate::drawing::{Feature, Operation, Part};
use crate::error::{Error, Result, refuse};
use crate::geometry::tolerance::LEAST_KERF;
use crate::geometry::{Point, Region, Segment, offset};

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

/// What a part has besides its centre lines, once the kerf and the stock are known.
#[derive(Default)]
pub struct Extras {
    /// Its own features, with the slots that are one cut, and with webs where open cuts would free a piece.
    pub features: Vec<Feature>,
    /// The centre lines that lie on the sheet's edge, and are not cut.
    pub sheet_edges: Vec<Segment>,
}

impl Extras {
    pub fn open_cuts(&self) -> impl Iterator<Item = &Feature> {
        self.features.iter().filter(|feature| feature.operation == Operation::OpenCut)
    }
}

pub struct Batch {
    items: Vec<Item>,
    centres: Vec<Region>,
    extras: Vec<Extras>,
    stock: Vec<Stock>,
    spacing: Spacing,
}

impl Batch {
    pub fn new(mut items: Vec<Item>, stock: Vec<Stock>, spacing: Spacing, warnings: &mut Vec<String>) -> Result<Self> {
        items.retain(|item| item.quantity > 0);
        require_within_limits(&items)?;
        stock.iter().try_for_each(|stock| stock.require_room(spacing.margin))?;
        let paths: Vec<_> = items.par_iter().map(|item| Paths::new(item, &stock, spacing)).collect();
        let (mut centres, mut extras) = (Vec::new(), Vec::new());
        for result in paths {
            let paths = result?;
            centres.push(paths.centre);
            extras.push(paths.extras);
            warnings.extend(paths.warnings);
        }
        Ok(Self { items, centres, extras, stock, spacing })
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

/// Where the tool goes for one part.
struct Paths {
    centre: Region,
    extras: Extras,
    warnings: Vec<String>,
}

impl Paths {
    fn new(item: &Item, stock: &[Stock], spacing: Spacing) -> Result<Self> {
        let (part, kerf) = (&item.part, spacing.kerf);
        let grown = offset(&part.region, kerf / 2.0).map_err(|at| {
            let (name, at) = (&part.name, part.as_drawn(at));
            Error::Job(format!("{name}: the outline at {at} cannot be offset for the kerf. Redraw it without slivers"))
        })?;
        let mut paths = Self { centre: grown.region, extras: Extras::default(), warnings: Vec::new() };
        let mut warn = |places: &[Point], what: &str| {
            let more = if places.len() > 1 { format!(" and {} more", places.len() - 1) } else { String::new() };
            paths
                .warnings
                .extend(places.first().map(|&at| format!("{}: {what}, at {}{more}", part.name, part.as_drawn(at))));
        };

        let slots =
            if grown.too_narrow.is_empty() { Vec::new() } else { slot_lines(&part.region, &paths.centre, kerf) };
        let is_uncut = |at: &Point| slots.iter().flatten().all(|line| line.distance(*at) > 2.0 * kerf);
        let uncut: Vec<Point> = grown.too_narrow.into_iter().filter(is_uncut).collect();
        warn(&uncut, &format!("not cut: a hole or slot that is narrower than the {kerf} mm kerf"));
        let starts: Vec<Point> = slots.iter().map(|slot| slot[0].start).collect();
        warn(&starts, &format!("cut once, down its middle: a slot that is narrower than the {kerf} mm kerf"));

        let (mut open, others): (Vec<Feature>, Vec<Feature>) =
            part.features.iter().cloned().partition(|feature| feature.operation == Operation::OpenCut);
        let tuned = |path: Vec<Segment>| {
            let beside = |edge: &&Feature| {
                edge.operation == Operation::Edge && edge.path.iter().any(|line| line.distance(path[0].middle()) < kerf)
            };
            Feature {
                operation: Operation::OpenCut,
                tuning: others.iter().find(beside).map(|edge| edge.tuning).unwrap_or_default(),
                path,
            }
        };
        open.extend(slots.into_iter().map(tuned));
        let (open, webs) = with_webs(open, &paths.centre, kerf);
        warn(&webs, &format!("an open cut stops short, since its {kerf} mm kerf would free a piece"));
        paths.extras.features = [others, open].concat();

        let has_no_room = spacing.margin == 0.0 && kerf > 0.0;
        if let Some(held) =
            has_no_room.then(|| held_to_sheet(&part.region, &paths.centre, &item.rotations, stock)).flatten()
        {
            (paths.centre, paths.extras.sheet_edges) = held;
            paths.warnings.push(format!("{}: it spans the sheet, whose own edges become its edges and are not cut. Lay the sheet square and true", part.name));
        }
        Ok(paths)
    }
}
