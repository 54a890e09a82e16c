//! Whether a sheet's toolpath is as the operator has fixed it. The rules that keep a cut safe come first, so it may not be.

use crate::geometry::Point;
use crate::model::{Machining, SheetGeometry};
use crate::route::Route;
use crate::toolpath::{FIXED_START_SLACK, Purpose, Stroke};

/// A key of an item that is not heeded.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unheeded {
    pub item: usize,
    pub key: &'static str,
}

impl Unheeded {
    pub fn reason(self) -> &'static str {
        match self.key {
            "cut-order" => "other parts must be cut first, or they would come loose too soon",
            "tab-at" => "a tab there would hold nothing, or is too near another",
            _ => "there is no room for it, or no safe start there",
        }
    }
}

/// One for each key of each copy.
pub fn not_as_fixed(sheet: &SheetGeometry, route: &Route, strokes: &[Stroke], machining: &Machining) -> Vec<Unheeded> {
    let (process, mut found) = (&machining.process, Vec::new());
    let reach = FIXED_START_SLACK + 2.0 * process.kerf;
    let cuts = || strokes.iter().filter(|stroke| stroke.purpose == Purpose::Contour);
    let has_entry = |at: Point| cuts().filter_map(Stroke::entry).any(|own| own.distance(at) < reach);
    let has_pierce = |at: Point| cuts().any(|stroke| stroke.pierce().distance(at) < FIXED_START_SLACK);
    let has_tab =
        |at: &Point| route.tabs.iter().any(|own| own.distance(*at) < reach + process.tab_width + process.kerf);
    let out_of_turn = out_of_turn(sheet, route);
    for (part, fixed) in sheet.fixed.iter().enumerate() {
        let keys = [
            ("tab-at", fixed.tabs.iter().all(has_tab)),
            ("start-at", fixed.starts.iter().filter(|own| own.pierce.is_none()).all(|own| has_entry(own.at))),
            ("pierce-at", fixed.starts.iter().filter_map(|own| own.pierce).all(has_pierce)),
            ("cut-order", !out_of_turn[part]),
        ];
        found.extend(keys.into_iter().filter(|own| !own.1).map(|(key, _)| Unheeded { item: sheet.items[part], key }));
    }
    found
}

/// For each part, whether one whose turn is later, or that has none, is finished before it.
fn out_of_turn(sheet: &SheetGeometry, route: &Route) -> Vec<bool> {
    let mut last_cuts = vec![0; sheet.items.len()];
    route
        .cuts
        .iter()
        .enumerate()
        .for_each(|(number, cut)| cut.paths.iter().for_each(|own| last_cuts[own.placement] = number));
    let turn = |part: usize| sheet.fixed[part].cut_order.unwrap_or(u32::MAX);
    let is_late = |part: usize| {
        turn(part) < u32::MAX
            && (0..last_cuts.len()).any(|other| turn(other) > turn(part) && last_cuts[other] < last_cuts[part])
    };
    (0..last_cuts.len()).map(is_late).collect()
}
