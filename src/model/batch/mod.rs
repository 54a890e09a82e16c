//! The parts with their centre lines, the stock, and the room between them: all that nesting needs to know.

mod open_cuts;
mod sheet_edges;
mod slots;

use std::cmp::Ordering;
use std::sync::Arc;

use rayon::prelude::*;

use super::date::Date;
use super::diagnostic::{Code, Diagnostic, Result, refuse, warning};
use super::operation::Operation;
use super::order::{Item, MOST_PARTS};
use super::part::{Edge, Feature, LayerValues};
use super::stock::Stock;
use super::table::Table;
use super::units::Unit;
use crate::geometry::tolerance::{LARGEST, LEAST_KERF};
use crate::geometry::{Bounds, Point, Region, Segment, offset, point};
use crate::text::at_and_more;
use open_cuts::with_webs;
use sheet_edges::held_to_sheet;
use slots::slot_lines;

/// The most lines and arcs in one job, counting every copy.
const MOST_SEGMENTS: u64 = 5_000_000;
/// Added to a web, so that rounding the program's coordinates cannot take it under the gap.
const ROUNDING: f64 = 0.004;

/// Beyond half a kerf, how far a centre line keeps from a clamp.
const CLAMP_CLEARANCE: f64 = 0.05;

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

/// The settings that say where parts may lie.
#[derive(Clone, Default)]
pub struct Bed {
    pub spacing: Spacing,
    pub table: Table,
    pub lead_in: f64,
    /// From a pierce to the nearest centre line.
    pub pierce_room: f64,
    /// Between two edges that could be shared, and are not.
    pub least_web: f64,
    /// For messages.
    pub shop_units: Unit,
}

impl Bed {
    /// Where centre lines may lie on that stock, if no clamp or edge of a remnant is in the way.
    pub fn usable(&self, stock: &Stock) -> Bounds {
        let panel = Bounds { min: point(stock.panel[0], f64::MIN), max: point(stock.panel[1], f64::MAX) };
        self.table.usable(stock.size, self.spacing.margin).within(panel)
    }

    /// The clamps, with the room that a centre line leaves round them.
    pub fn clamp_zones(&self) -> impl Iterator<Item = Bounds> + '_ {
        self.table.clamps.iter().map(|clamp| clamp.grown(self.spacing.kerf / 2.0 + CLAMP_CLEARANCE))
    }

    /// What narrows that stock, for a message.
    pub fn limits(&self, stock: &Stock) -> String {
        let (unit, margins) = (self.shop_units, self.table.margins_or(self.spacing.margin));
        let margins = match margins.iter().all(|&margin| margin == margins[0]) {
            true => format!("a margin of {}", unit.exactly(margins[0])),
            false => "its margins".into(),
        };
        match self.table.travel.filter(|_| !self.table.reach(stock.size).encloses(stock.bounds())) {
            Some(travel) => format!("{margins}, on the {} table", unit.size(travel)),
            None => margins,
        }
    }

    fn require_room(&self, stock: &Stock) -> Result<()> {
        let name = stock.name(self.shop_units);
        if stock.is_strip() && self.table.zero(stock.size).x.is_infinite() {
            refuse!(
                Conflict["origin", "sheet"],
                "a strip has no right-hand end to be X0. Give an --origin on the left, or a --sheet"
            );
        }
        if stock.size.y > LARGEST || (stock.size.x > LARGEST && !stock.is_strip()) {
            refuse!(BadValue, "the {name} is over 1 km. A number with no unit is {}", self.shop_units.plural());
        }
        let room = self.usable(stock).size();
        // A remnant's drawing may hold offcuts that are too small beside pieces that are not.
        if !(room.x > 0.0 && room.y > 0.0) && stock.remnant.is_none() {
            refuse!(
                NoRoom["sheet", "margin"],
                "the {name} leaves no room inside {}. Give larger stock or a smaller --margin",
                self.limits(stock)
            );
        }
        Ok(())
    }
}

/// What a part has besides its centre lines, once the kerf and the stock are known.
#[derive(Clone, Default)]
pub struct Extras {
    /// For each contour of its centre lines.
    pub edges: Arc<[Edge]>,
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
    bed: Bed,
}

impl Batch {
    pub fn new(mut items: Vec<Item>, mut stock: Vec<Stock>, bed: Bed, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        items.retain(|item| item.quantity > 0 || item.line.fills);
        stock.retain(|stock| stock.count > 0);
        require_within_limits(&items)?;
        stock.iter().try_for_each(|stock| bed.require_room(stock))?;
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

    pub fn spacing(&self) -> Spacing {
        self.bed.spacing
    }

    pub fn stock_name(&self, stock: usize) -> String {
        self.stock[stock].name(self.bed.shop_units)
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

/// Where the tool goes for one part.
struct Paths {
    centre: Region,
    extras: Extras,
    warnings: Vec<Diagnostic>,
}

impl Paths {
    fn new(item: &Item, stock: &[Stock], bed: &Bed) -> Result<Self> {
        let (part, kerf) = (&item.part, bed.spacing.kerf);
        let width = bed.shop_units.exactly(kerf);
        let grown = offset(&part.region, kerf / 2.0).map_err(|at| {
            let (name, at) = (&part.name, part.as_drawn(at));
            Code::BadOutline
                .error(format!("{name}: the outline at {at} cannot be offset for the kerf. Redraw it without slivers"))
        })?;
        let edges = grown.sources.iter().map(|&source| part.edges[source].clone()).collect();
        let mut paths =
            Self { centre: grown.region, extras: Extras { edges, ..Extras::default() }, warnings: Vec::new() };
        let mut warn = |code: Code, places: &[Point], what: &str| {
            let Some(&first) = places.first() else { return };
            let warning = code.warning(format!("{what}, {}", at_and_more(part.as_drawn(first), places.len())));
            paths.warnings.push(part.located(warning, places));
        };

        let slots =
            if grown.too_narrow.is_empty() { Vec::new() } else { slot_lines(&part.region, &paths.centre, kerf) };
        let is_uncut = |at: &Point| slots.iter().flat_map(|slot| &slot.1).all(|line| line.distance(*at) > 2.0 * kerf);
        let uncut: Vec<Point> = grown.too_narrow.into_iter().filter(is_uncut).collect();
        warn(Code::NarrowSlot, &uncut, &format!("not cut: a hole or slot that is narrower than the {width} kerf"));
        let starts: Vec<Point> = slots.iter().map(|slot| slot.1[0].start).collect();
        warn(
            Code::NarrowSlot,
            &starts,
            &format!("cut once, down its middle: a slot that is narrower than the {width} kerf"),
        );

        let (mut open, others): (Vec<Feature>, Vec<Feature>) =
            part.features.iter().cloned().partition(|feature| feature.operation == Operation::OpenCut);
        let as_open_cut = |(contour, path): (usize, Vec<Segment>)| {
            let Edge { id, values } = &part.edges[contour];
            let values = values.iter().copied().find(|&own| own != LayerValues::default()).unwrap_or_default();
            Feature { id: *id, operation: Operation::OpenCut, values, path }
        };
        open.extend(slots.into_iter().map(as_open_cut));
        let (open, webs) = with_webs(open, &paths.centre, kerf);
        warn(
            Code::OpenCutShortened,
            &webs,
            &format!("an open cut stops short, since its {width} kerf would free a piece"),
        );
        paths.extras.features = [others, open].concat();

        if part.is_the_sheet {
            paths.centre.outline = part.region.outline.clone();
            paths.extras.sheet_edges = part.region.outline.segments.clone();
            return Ok(paths);
        }
        let has_no_room = bed.table.margins_or(bed.spacing.margin) == [0.0; 4] && kerf > 0.0;
        if let Some(held) =
            has_no_room.then(|| held_to_sheet(&part.region, &paths.centre, &item.rotations, stock)).flatten()
        {
            (paths.centre, paths.extras.sheet_edges) = held;
            paths.warnings.push(
                warning!(
                    SpansSheet,
                    "it spans the sheet, whose own edges become its edges and are not cut. Lay the sheet square \
                     and true"
                )
                .of_part(&part.name),
            );
        }
        Ok(paths)
    }
}
