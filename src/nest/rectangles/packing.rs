//! A job of blanks, and where they lie.

use super::blanks::{Blank, Content, blanks};
use super::room::Room;
use crate::geometry::Bounds;
use crate::geometry::tolerance::NOISE;
use crate::nest::check::slivers::SliverRule;
use crate::nest::{Bin, Catalogue, Nest, Placed};

/// A blank is worth its area to this power, so that those which wait are the small ones.
const SIZE_POWER: f64 = 1.2;
/// Where blanks have values of their own, their claim to go first is their value for their area, to this power.
const GREED: f64 = 4.0;
/// Sides are looked at for a common measure of at least this, which each may miss by so much.
const LEAST_MODULE: f64 = 0.5;
const MODULE_ERROR: f64 = 0.03;
const MOST_MODULES_IN_A_SIDE: u32 = 64;

pub struct Rectangles {
    pub blanks: Vec<Blank>,
    /// In the order in which they are started.
    pub rooms: Vec<Room>,
    pub sliver_rule: Option<SliverRule>,
    /// Every side is a multiple of this, or else it is zero.
    pub module: f64,
    pub mean_area: f64,
    /// For each blank, what it is worth to find room for it, as an area.
    pub values: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Laid {
    pub blank: usize,
    pub turn: usize,
    pub bounds: Bounds,
}

#[derive(Clone)]
pub struct PackedSheet {
    pub room: usize,
    /// The room's, but the last sheet's may be shortened.
    pub bounds: Bounds,
    pub laid: Vec<Laid>,
}

#[derive(Clone)]
pub struct Packing {
    pub sheets: Vec<PackedSheet>,
    /// The blank of each copy that has no place.
    pub waiting: Vec<usize>,
}

/// Less is better, the weightiest first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Standing {
    pub left_out: f64,
    pub sheets: usize,
    pub length: f64,
}

impl Rectangles {
    /// `supply` has each stock with its count, and `weights` a factor on the worth of each item.
    pub fn new(catalogue: &Catalogue<'_>, contents: Vec<Content>, supply: &[(usize, usize)], weights: &[f64]) -> Self {
        let rooms = supply.iter().filter(|own| own.1 > 0).map(|&(stock, count)| Room::of(catalogue, stock, count));
        let blanks = blanks(catalogue, contents, weights);
        let copies: usize = blanks.iter().map(|own| own.count).sum();
        let mean_area = blanks.iter().map(|own| own.area() * own.count as f64).sum::<f64>() / copies as f64;
        let value = |own: &Blank| own.weight * mean_area * (own.area() / mean_area).powf(SIZE_POWER);
        Self {
            rooms: rooms.collect(),
            sliver_rule: catalogue.sliver_rule,
            module: module(blanks.iter().flat_map(|own| &own.turns).flat_map(|size| size.pair()).collect()),
            mean_area,
            values: blanks.iter().map(value).collect(),
            blanks,
        }
    }

    /// One sheet that is to be worth as much as can be. `values` has an entry for each item.
    pub fn for_one_sheet(catalogue: &Catalogue<'_>, contents: Vec<Content>, stock: usize, values: &[f64]) -> Self {
        let mut job = Self::new(catalogue, contents, &[(stock, 1)], values);
        let value = |blank: &Blank| blank.contents[0].items(catalogue).map(|item| values[item]).sum::<f64>();
        let best_rate = job.blanks.iter().map(|own| value(own) / own.area()).fold(f64::MIN_POSITIVE, f64::max);
        job.values = job.blanks.iter().map(|own| value(own) / best_rate).collect();
        for (blank, value) in job.blanks.iter_mut().zip(&job.values) {
            blank.weight = (value / blank.area()).powf(GREED).max(f64::MIN_POSITIVE);
        }
        job
    }

    pub fn copies(&self) -> usize {
        self.blanks.iter().map(|own| own.count).sum()
    }

    pub fn value_of(&self, copies: &[usize]) -> f64 {
        copies.iter().map(|&blank| self.values[blank]).sum()
    }

    pub fn standing(&self, packing: &Packing) -> Standing {
        let sheets = packing.sheets.iter().filter(|own| !own.laid.is_empty());
        let length = sheets.clone().next_back().map_or(0.0, PackedSheet::length);
        Standing { left_out: self.value_of(&packing.waiting), sheets: sheets.count(), length }
    }

    /// Whether the area of the blanks shows that the last sheet cannot be `shorter` by so much, or be saved.
    pub fn has_no_room(&self, packing: &Packing, shorter: f64) -> bool {
        let Some(last) = packing.sheets.last() else { return true };
        let full: f64 = packing.sheets[..packing.sheets.len() - 1].iter().map(|own| own.bounds.area()).sum();
        let left = (last.length() - shorter - last.bounds.min.x).max(0.0) * last.bounds.size().y;
        packing.waiting.is_empty() && full + left < self.mean_area * self.copies() as f64
    }

    pub fn nest(&self, catalogue: &Catalogue<'_>, packing: &Packing) -> Nest {
        let copies = |blank: &'_ Blank| -> Vec<usize> {
            let each = blank.contents.iter().enumerate().rev();
            each.flat_map(|(place, content)| std::iter::repeat_n(place, content.count)).collect()
        };
        let mut unused: Vec<Vec<usize>> = self.blanks.iter().map(copies).collect();
        let mut next = |blank: usize| &self.blanks[blank].contents[unused[blank].pop().expect("a copy for each place")];
        let mut bins = Vec::new();
        for sheet in packing.sheets.iter().filter(|own| !own.laid.is_empty()) {
            let mut parts = Vec::new();
            for laid in &sheet.laid {
                let block = &next(laid.blank).turns[laid.turn];
                let by = laid.bounds.min - block.bounds.min;
                parts.extend(block.parts.iter().map(|part| Placed { at: part.at + by, ..*part }));
            }
            bins.push(Bin { stock: self.rooms[sheet.room].stock, parts });
        }
        Nest { bins, left: packing.waiting.iter().flat_map(|&blank| next(blank).items(catalogue)).collect() }
    }
}

/// The greatest common measure of those sides, or zero. It is refined as it goes, since each side is a little out.
pub(super) fn module(mut sides: Vec<f64>) -> f64 {
    sides.sort_by(f64::total_cmp);
    let refined = |module: f64, &side: &f64| {
        let count = (side / module).round();
        let error = MODULE_ERROR * (1.0 + count * module / sides[0].max(module));
        ((side - count * module).abs() <= error.min(module / 4.0)).then_some(side / count)
    };
    let fits_all =
        |module: &f64| sides.iter().all(|side| (side - (side / module).round() * module).abs() <= MODULE_ERROR);
    let tried = (1..=MOST_MODULES_IN_A_SIDE).filter_map(|count| Some(sides.first()? / f64::from(count)));
    let tried = tried.take_while(|&module| module >= LEAST_MODULE);
    tried.filter_map(|module| sides.iter().try_fold(module, refined)).find(fits_all).unwrap_or(0.0)
}

impl PackedSheet {
    pub fn length(&self) -> f64 {
        self.laid.iter().map(|own| own.bounds.max.x).fold(f64::MIN, f64::max)
    }
}

impl Packing {
    /// Ends the last sheet short of its last blank. Those that then stick out wait, and an empty sheet goes.
    pub fn shorten(&mut self, by: f64) {
        self.sheets.retain(|own| !own.laid.is_empty());
        let is_only = self.sheets.len() == 1;
        let Some(last) = self.sheets.last_mut() else { return };
        let end = last.length() - by;
        last.bounds.max.x = end;
        self.waiting.extend(last.laid.extract_if(.., |own| own.bounds.max.x > end + NOISE).map(|own| own.blank));
        if end <= last.bounds.min.x && !is_only {
            self.sheets.pop();
        }
    }
}
