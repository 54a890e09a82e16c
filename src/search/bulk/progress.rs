//! An order that is being nested piece by piece: the sheets so far, and the parts and stock that are left.

use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::geometry::tolerance::{LEAST_KERF, TOUCH};
use crate::lock::locked;
use crate::model::{Batch, Diagnostic, Layout, Placement, Result, Sheet, Stock};
use crate::nest::{Catalogue, Nest};

/// The share of a sheet that outlines usually cover.
pub const USUAL_COVER: f64 = 0.8;

/// Of a large order.
const USUAL_LAYOUTS: f64 = 10.0;

/// The most of a finished layout that is searched again.
const MOST_REOPENED_SHEETS: usize = 7;
const MOST_REOPENED_PARTS: usize = 1500;

pub struct Progress<'a> {
    pub batch: &'a Batch,
    pub sheets: Vec<Sheet>,
    /// The sheets that hold only their pinned parts so far. They are filled with the rest.
    pinned: &'a [Sheet],
    /// For each item, and for each stock.
    pub left: Vec<usize>,
    pub in_stock: Vec<usize>,
    /// The stock that took nothing as a panel. It is kept for the rest.
    pub set_aside: Vec<usize>,
    /// Where the last sheet is free from, if it is not finished.
    pub free_from: Option<f64>,
    /// Panels are nested side by side.
    warnings: Mutex<Vec<Diagnostic>>,
}

/// A stretch of a sheet, between two X.
#[derive(Clone)]
pub struct Panel {
    pub stock: usize,
    pub between: [f64; 2],
    /// The parts that are on it already, or reach into it.
    pub standing: Vec<Placement>,
}

impl Panel {
    pub fn whole(stock: usize) -> Self {
        Self { stock, between: [0.0, f64::INFINITY], standing: Vec::new() }
    }
}

/// Some of an order's parts, as a batch of their own. Memory and time then follow those parts, and not the order.
pub struct Portion {
    pub batch: Batch,
    /// For each of its items, the order's.
    pub items: Vec<usize>,
    /// Its stock is the order's, then any sheets with pins, then perhaps a panel of this one.
    panel_of: Option<usize>,
    /// The pinned parts and then the panel's, as its own items on its own stock.
    pub standing: Vec<Sheet>,
}

impl<'a> Progress<'a> {
    pub fn new(batch: &'a Batch) -> Self {
        Self {
            batch,
            sheets: Vec::new(),
            pinned: &[],
            left: batch.quantities(),
            in_stock: batch.stock().iter().map(|stock| stock.count).collect(),
            set_aside: Vec::new(),
            free_from: None,
            warnings: Mutex::default(),
        }
    }

    /// Keeps the first warning of each kind, since every panel would give its own.
    pub fn note(&self, warnings: &[Diagnostic]) {
        let mut kept = locked(&self.warnings);
        for warning in warnings {
            if !kept.iter().any(|own| own.remedies == warning.remedies && own.location == warning.location) {
                kept.push(warning.clone());
            }
        }
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        locked(&self.warnings).clone()
    }

    /// The order has the parts and the stock for the `pinned` sheets.
    pub fn round(pinned: &'a [Sheet], batch: &'a Batch) -> Self {
        let mut progress = Self::new(batch);
        pinned.iter().for_each(|sheet| progress.add(sheet.clone(), 1));
        Self { sheets: Vec::new(), pinned, ..progress }
    }

    /// Takes enough of each item out of those that are left to fill the sheets that have pins, and gives how many.
    pub fn hold_back_for_pins(&mut self) -> Vec<usize> {
        let room = |sheet: &Sheet| {
            let taken: f64 = sheet.placements.iter().map(|own| self.area(own.item)).sum();
            (self.capacity(&self.batch.stock()[sheet.stock]) / USUAL_COVER - taken).max(0.0)
        };
        let share = (self.pinned.iter().map(room).sum::<f64>() / self.area_left().max(f64::MIN_POSITIVE)).min(1.0);
        // What rounding loses of one item goes to the next, since there may be only one of each.
        let mut owed = 0.0;
        let hold = |&count: &usize| {
            owed += count as f64 * share;
            let whole = (owed.round() as usize).min(count);
            owed -= whole as f64;
            whole
        };
        let held: Vec<usize> = self.left.iter().map(hold).collect();
        self.left.iter_mut().zip(&held).for_each(|(left, held)| *left -= held);
        held
    }

    /// A finished layout with its last sheets taken up again, and those sheets. No other stock is left.
    pub fn reopened(batch: &'a Batch, sheets: &'a [Sheet]) -> (Self, &'a [Sheet]) {
        let (mut kept, mut parts) = (sheets.len().saturating_sub(1), 0);
        while kept > 0 && sheets.len() - kept < MOST_REOPENED_SHEETS {
            let is_repeated = sheets[kept - 1] == sheets[kept] || (kept > 1 && sheets[kept - 1] == sheets[kept - 2]);
            parts += sheets[kept].placements.len();
            if is_repeated || parts + sheets[kept - 1].placements.len() > MOST_REOPENED_PARTS {
                break;
            }
            kept -= 1;
        }
        let (mut left, mut in_stock) = (vec![0; batch.items().len()], vec![0; batch.stock().len()]);
        for sheet in &sheets[kept..] {
            in_stock[sheet.stock] += 1;
            sheet.placements.iter().for_each(|placement| left[placement.item] += 1);
        }
        (Self { sheets: sheets[..kept].to_vec(), left, in_stock, ..Self::new(batch) }, &sheets[kept..])
    }

    /// The items of which some are left.
    pub fn kinds(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.left.len()).filter(|&item| self.left[item] > 0)
    }

    /// About the area that one copy takes, with its share of the gap.
    pub fn area(&self, item: usize) -> f64 {
        let outline = &self.batch.centres()[item].outline;
        outline.area() + outline.length() * self.batch.spacing().between_centre_lines() / 2.0
    }

    pub fn area_left(&self) -> f64 {
        self.kinds().map(|item| self.left[item] as f64 * self.area(item)).sum()
    }

    /// For each item, the copies that need a route: those that are left, and those of each different sheet.
    pub fn to_be_routed(&self) -> Vec<usize> {
        let mut quantities = self.left.clone();
        let different = self.sheets.chunk_by(|a, b| a == b).map(|same| &same[0]);
        let placements = different.chain(self.pinned).flat_map(|sheet| &sheet.placements);
        placements.for_each(|placement| quantities[placement.item] += 1);
        quantities
    }

    /// The same, before it is known which sheets will repeat.
    pub fn likely_to_be_routed(&self) -> Vec<usize> {
        let share = (USUAL_LAYOUTS / self.sheets_left()).min(1.0);
        self.left.iter().map(|&count| (count as f64 * share).ceil() as usize).collect()
    }

    /// The stock that there is still some of, in the order to start it in.
    pub fn next_stock(&self) -> impl Iterator<Item = usize> + '_ {
        let supply = self.batch.supply().into_iter().map(|own| own.0);
        supply.filter(|stock| self.in_stock[*stock] > 0 && !self.set_aside.contains(stock))
    }

    /// About the area of parts that it takes.
    pub fn capacity(&self, stock: &Stock) -> f64 {
        let usable = self.batch.bed().usable(stock);
        let cover = stock.remnant.as_ref().map_or(1.0, |_| stock.area() / stock.bounds().area());
        USUAL_COVER * cover * if usable.is_empty() { 0.0 } else { usable.area() }
    }

    /// Whether the stock that is left may be too little for the parts that are left.
    pub fn may_run_out(&self) -> bool {
        let held =
            self.batch.stock().iter().zip(&self.in_stock).map(|(stock, &count)| count as f64 * self.capacity(stock));
        held.sum::<f64>() * USUAL_COVER < self.area_left()
    }

    /// About how many of the largest sheets the rest takes. Strips do not count.
    pub fn sheets_left(&self) -> f64 {
        let capacity = |stock: &Stock| if stock.is_strip() { f64::INFINITY } else { self.capacity(stock) };
        self.area_left() / self.batch.stock().iter().map(capacity).fold(0.0, f64::max)
    }

    /// The room between the centre lines of two panels. No cut is shared across it, and a lead can run along it.
    pub fn seam(&self) -> f64 {
        let bed = self.batch.bed();
        let web = bed.least_web + 2.0 * bed.spacing.kerf.max(LEAST_KERF);
        bed.spacing.between_centre_lines().max(web).max(2.0 * bed.pierce_room)
    }

    pub fn add(&mut self, sheet: Sheet, repeats: usize) {
        sheet.placements.iter().for_each(|placement| self.left[placement.item] -= repeats);
        self.in_stock[sheet.stock] -= repeats;
        self.sheets.extend(std::iter::repeat_n(sheet, repeats));
    }

    /// To the last sheet.
    pub fn add_panel(&mut self, placements: Vec<Placement>) {
        placements.iter().for_each(|placement| self.left[placement.item] -= 1);
        self.sheets.last_mut().into_iter().for_each(|sheet| sheet.placements.extend(&placements));
    }

    /// On the stock that is left, without any sheet that has been begun.
    pub fn all_that_is_left(&self) -> Portion {
        self.portion(&self.quantities_left(), None)
    }

    fn quantities_left(&self) -> Vec<(usize, usize)> {
        self.kinds().map(|item| (item, self.left[item])).collect()
    }

    /// What is free of the last sheet, if it is not finished.
    pub fn begun(&self) -> Option<Panel> {
        let (sheet, from) = self.sheets.last().zip(self.free_from)?;
        let reaches_in = |own: &&Placement| own.bounds(self.batch).max.x + self.seam() > from + TOUCH;
        let standing = sheet.placements.iter().filter(reaches_in).copied().collect();
        Some(Panel { stock: sheet.stock, between: [from, f64::INFINITY], standing })
    }

    /// `quantities` has items with their counts.
    pub fn portion(&self, quantities: &[(usize, usize)], panel: Option<&Panel>) -> Portion {
        self.portion_round(&[], quantities, panel)
    }

    fn portion_round(&self, pinned: &[Sheet], quantities: &[(usize, usize)], panel: Option<&Panel>) -> Portion {
        let mut quantities: BTreeMap<usize, usize> = quantities.iter().copied().collect();
        let in_the_way =
            pinned.iter().flat_map(|sheet| &sheet.placements).chain(panel.iter().flat_map(|own| &own.standing));
        in_the_way.for_each(|own| _ = quantities.entry(own.item).or_default());
        let quantities: Vec<(usize, usize)> = quantities.into_iter().collect();
        let mut stock = self.batch.stock().to_vec();
        stock.iter_mut().zip(&self.in_stock).for_each(|(stock, &count)| stock.count = count);
        let items: Vec<usize> = quantities.iter().map(|own| own.0).collect();
        let mut standing = Vec::new();
        for sheet in pinned {
            standing.push(Sheet { stock: stock.len(), ..renumbered(sheet, &items) });
            stock.push(self.batch.stock()[sheet.stock].pinned());
        }
        if let Some(panel) = panel {
            standing.push(renumbered(&Sheet::new(stock.len(), panel.standing.clone()), &items));
            stock.push(self.batch.stock()[panel.stock].within(panel.between));
        }
        Portion { batch: self.batch.portion(&quantities, stock), items, panel_of: panel.map(|own| own.stock), standing }
    }

    /// All that is left, if anything is.
    pub fn rest(&self) -> Option<Portion> {
        self.kinds().next()?;
        Some(self.portion_round(self.pinned, &self.quantities_left(), self.begun().as_ref()))
    }

    /// When no part is left.
    pub fn layout(&self) -> Layout {
        Layout::of([&self.sheets, self.pinned].concat())
    }

    /// The sheets so far, and then a layout of the `rest`.
    pub fn followed_by(&self, rest: &Portion, layout: Layout) -> Layout {
        let is_bare = |own: &Sheet| layout.sheets.iter().all(|sheet| sheet.stock != own.stock);
        let bare = self.pinned.iter().zip(&rest.standing).filter(|(_, own)| is_bare(own)).map(|(sheet, _)| sheet);
        let mut sheets: Vec<Sheet> = self.sheets.iter().chain(bare).cloned().collect();
        for sheet in layout.sheets {
            let begun = self.sheets.len().checked_sub(1).filter(|_| rest.is_panel(sheet.stock));
            let pinned = rest.standing.iter().zip(self.pinned).find(|own| own.0.stock == sheet.stock).map(|own| own.1);
            let sheet = rest.in_order(sheet);
            match (begun, pinned) {
                (Some(begun), _) => sheets[begun].placements.extend(sheet.placements),
                (_, Some(pinned)) => {
                    sheets.push(Sheet::new(pinned.stock, [&pinned.placements[..], &sheet.placements].concat()))
                }
                _ => sheets.push(sheet),
            }
        }
        Layout { left: layout.left.into_iter().map(|item| rest.items[item]).collect(), ..Layout::of(sheets) }
    }
}

impl Portion {
    /// With a nest of the order's `reopened` sheets, if there are any.
    pub fn catalogue(&self, reopened: &[Sheet], seeks_shared_edges: bool) -> Result<(Catalogue<'_>, Option<Nest>)> {
        if reopened.is_empty() {
            return Ok((Catalogue::round(&self.standing, &self.batch, seeks_shared_edges)?, None));
        }
        let sheets: Vec<Sheet> = reopened.iter().map(|sheet| renumbered(sheet, &self.items)).collect();
        Catalogue::of_layout(&sheets, &self.batch, seeks_shared_edges).map(|(catalogue, nest)| (catalogue, Some(nest)))
    }

    fn is_panel(&self, stock: usize) -> bool {
        self.panel_of.is_some() && stock + 1 == self.batch.stock().len()
    }

    /// One of its sheets, with the order's items and stock.
    pub fn in_order(&self, mut sheet: Sheet) -> Sheet {
        sheet.placements.iter_mut().for_each(|placement| placement.item = self.items[placement.item]);
        Sheet { stock: self.panel_of.filter(|_| self.is_panel(sheet.stock)).unwrap_or(sheet.stock), ..sheet }
    }
}

/// One of the order's sheets, with the numbers that its parts have among a portion's `items`.
pub fn renumbered(sheet: &Sheet, items: &[usize]) -> Sheet {
    let own = |of: &Placement| Placement { item: items.partition_point(|&item| item < of.item), ..*of };
    Sheet::new(sheet.stock, sheet.placements.iter().map(own).collect())
}
