//! Which way round the stock lies on the table. A sheet that fits only when it is turned is turned, and its grain with it.

use super::pins::is_called;
use crate::geometry::tolerance::SAME_SHARE;
use crate::job::{Loaded, Pin, Resolved};
use crate::model::{Diagnostic, Item, Stock, warning};

/// A table that reaches this share of a sheet takes it. Its travel often falls a little short of the sheet that it is for.
const FITS: f64 = 0.9;
/// A lesser gain in that share is not worth a turn.
const GAIN: f64 = 0.02;
const QUARTER_TURN: f64 = 90.0;

pub fn lay_on_table(loaded: &mut Loaded, settings: &Resolved, pins: &[Pin]) -> Vec<Diagnostic> {
    let (Some(travel), unit) = (settings.table.travel, settings.shop_units) else { return Vec::new() };
    let reached =
        |stock: &Stock| settings.table.reach(stock.size).within(stock.bounds()).area() / stock.bounds().area();
    let gain = |stock: &Stock| if stock.is_strip() { f64::MIN } else { reached(&stock.turned()) - reached(stock) };
    let must_turn = |stock: &Stock| {
        // One that nearly fits as it is given is turned only to fit whole.
        let least = if reached(stock) < FITS { FITS } else { 1.0 - SAME_SHARE };
        gain(stock) > GAIN && reached(&stock.turned()) >= least
    };
    let Some(example) = loaded.stock.iter().find(|own| must_turn(own)) else { return Vec::new() };
    let fits = format!("the {} fits the {} table only when it is turned", example.name(unit), unit.size(travel));
    let has_grain = loaded.items.iter().any(|item| item.rotations.heeds_grain());
    // A part's turns are the same on every sheet.
    if has_grain && loaded.stock.iter().any(|own| gain(own) < -GAIN) {
        return vec![warning!(
            SheetTurned["sheet"],
            "{fits}, and other stock only when it is not. The parts have a grain, so none is turned. Nest them in two jobs"
        )];
    }
    let is_turned = |stock: &Stock| has_grain || must_turn(stock);
    let names_turned_stock = |pin: &Pin| {
        let turned = loaded.stock.iter().filter(|own| is_turned(own)).map(Stock::turned);
        pin.stock.as_ref().is_some_and(|name| turned.into_iter().any(|own| is_called(&own, name, unit)))
    };
    if !pins.is_empty() && !pins.iter().any(names_turned_stock) {
        let size = unit.size(example.turned().size);
        return vec![warning!(
            SheetTurned,
            "{fits}, but its pins are for how it is given. To turn it, give each pin a `stock` of {size}"
        )];
    }
    loaded.stock.iter_mut().filter(|own| is_turned(own)).for_each(|own| *own = own.turned());
    if has_grain {
        turn(&mut loaded.items, QUARTER_TURN);
    }
    let material = settings.material.as_ref().map(|own| format!(" of {}", own.describe(unit))).unwrap_or_default();
    let which = if has_grain { format!("every sheet{material}") } else { "it".into() };
    let grain = if has_grain { " The parts are turned with it, and keep their grain." } else { "" };
    vec![warning!(
        SheetTurned,
        "{fits}. Lay {which} a quarter turn anticlockwise.{grain} The summary says `turned` of each such sheet, and gives its size as it then lies"
    )]
}

/// A saved layout's stock and turns as they were given, for nesting again.
pub fn take_off_table(loaded: &mut Loaded) {
    if loaded.stock.iter().any(|own| own.is_turned) && loaded.items.iter().any(|item| item.rotations.heeds_grain()) {
        turn(&mut loaded.items, -QUARTER_TURN);
    }
    loaded.stock.iter_mut().filter(|own| own.is_turned).for_each(|own| *own = own.turned());
}

fn turn(items: &mut [Item], by: f64) {
    items.iter_mut().for_each(|item| item.rotations = item.rotations.turned(by));
}
