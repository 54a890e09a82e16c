//! How the parts of a saved layout may move when the search goes on from it.

use crate::model::{Item, Layout, Rotations};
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
