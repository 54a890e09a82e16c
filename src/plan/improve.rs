//! How the parts of a saved layout may move when the search goes on from it.

use crate::model::{Item, Layout, Placement, Rotations, Sheet, Stock};
use crate::stored::Freedom;

/// A part whose freedom was not saved keeps to the turns that it has in the layout, which are surely allowed.
pub fn restore_turns(items: &mut [Item], freedoms: &[Option<Freedom>], layout: &Layout) {
    let mut used: Vec<(Vec<f64>, bool)> = vec![Default::default(); items.len()];
    for placement in layout.sheets.iter().flat_map(|sheet| &sheet.placements) {
        let (turns, is_mirrored) = &mut used[placement.item];
        turns.extend(Some(placement.rotation).filter(|turn| !turns.contains(turn)));
        *is_mirrored |= placement.mirrored;
    }
    for ((item, freedom), (turns, is_mirrored)) in items.iter_mut().zip(freedoms).zip(used) {
        (item.rotations, item.mirror) = match freedom {
            Some(freedom) => (freedom.rotations.clone(), freedom.mirror),
            None => (Rotations::Listed(turns), is_mirrored),
        };
    }
}

/// The sheets that have parts which must stay, with only those: the `pins`, and any part in a turn that the search may not
/// give it.
pub fn parts_that_stay(items: &[Item], pins: &[Placement], layout: &Layout) -> Vec<Sheet> {
    let mut pins = pins.to_vec();
    let mut stays = |own: &Placement| {
        let pin = pins.iter().position(|pin| pin == own).map(|place| pins.swap_remove(place));
        pin.is_some() || !items[own.item].allows(own.rotation, own.mirrored)
    };
    let mut sheets = layout.sheets.clone();
    sheets.iter_mut().for_each(|sheet| sheet.placements.retain(&mut stays));
    sheets.retain(|sheet| !sheet.placements.is_empty());
    sheets
}

/// A search that nests anew may not use more of any stock than the layout does.
pub fn limit_stock(stock: &mut [Stock], layout: &Layout) {
    for (place, own) in stock.iter_mut().enumerate() {
        own.count = layout.sheets.iter().filter(|sheet| sheet.stock == place).count().max(1);
    }
}
