//! A job's pins as sheets that hold only their pinned parts, and the finding of those in a layout.

use std::collections::BTreeMap;

use crate::formats::is_drawing;
use crate::geometry::tolerance::SAME_TURN;
use crate::job::Pin;
use crate::model::{Bare, Batch, Item, Layout, Placement, Result, Sheet, Size, Stock, Unit};
use crate::nest::verify_sheet;
use crate::text::{excerpt, suggest};

/// A part within this distance of a pin is at it. Pins are written with four decimals.
const AT_PIN: f64 = 1e-3;
/// Stock is named by its size to a tenth of a millimetre.
const SAME_SIZE: f64 = 0.1;

/// The pins of one sheet, each with its place.
type Group<'a> = Vec<(&'a Pin, Placement)>;

/// Takes the pins that are of this material's parts from those that are `waiting`.
pub fn pinned_sheets(batch: &Batch, waiting: &mut Vec<&Pin>) -> Result<Vec<Sheet>> {
    let (mut supply, mut sheets) = (batch.supply(), Vec::new());
    for group in take_by_sheet(batch, waiting).into_values() {
        sheets.push(on_first_stock(batch, &group, &mut supply)?);
    }
    Ok(sheets)
}

/// Refuses a pin that no material had a part for.
pub fn require_none_left<'a>(waiting: &[&Pin], items: impl Iterator<Item = &'a Item> + Clone) -> Result<()> {
    let Some(pin) = waiting.first() else { return Ok(()) };
    let part = excerpt(&pin.part);
    if items.clone().any(|item| names(pin, item)) {
        return Err(
            pin.fault(format!("more of {part} are pinned than are ordered. Raise its quantity, or take a pin out"))
        );
    }
    if items.clone().any(|item| has_name(pin, item)) {
        return Err(pin.fault(format!("no {part} has the `id` of this pin. Leave the `id` out, or take the pin out")));
    }
    let advice = suggest(&pin.part, items.map(|item| &item.part.name[..]).take(MOST_SUGGESTED));
    Err(pin.fault(format!("the job has no part `{part}` to pin. {advice}")))
}

/// A message lists no more names than this.
const MOST_SUGGESTED: usize = 40;

/// The sheet and the place on it of each part that lies at a pin. It takes those pins from the ones that are `waiting`.
pub fn find_pins(batch: &Batch, layout: &Layout, waiting: &mut Vec<&Pin>) -> Vec<[usize; 2]> {
    let (mut found, mut claimed) = (Vec::new(), Vec::new());
    for (number, group) in take_by_sheet(batch, waiting) {
        let on = |sheet: usize| {
            let placements = &layout.sheets.get(sheet).filter(|_| !claimed.contains(&sheet))?.placements;
            let place = |(_, pinned): &(&Pin, Placement)| placements.iter().position(|own| is_at(own, pinned));
            group.iter().map(|pin| Some([sheet, place(pin)?])).collect::<Option<Vec<_>>>()
        };
        // Nesting may put the sheets in another order.
        let sheets = (number as usize).checked_sub(1).into_iter().chain(0..layout.sheets.len());
        if let Some(places) = sheets.into_iter().find_map(on) {
            claimed.push(places[0][0]);
            found.extend(places);
        }
    }
    found
}

fn is_at(own: &Placement, pinned: &Placement) -> bool {
    (own.item, own.mirrored) == (pinned.item, pinned.mirrored)
        && (own.rotation - pinned.rotation + SAME_TURN).rem_euclid(360.0) < 2.0 * SAME_TURN
        && (own.x - pinned.x).hypot(own.y - pinned.y) < AT_PIN
}

fn has_name(pin: &Pin, item: &Item) -> bool {
    let (wanted, name) = (pin.part.trim().to_lowercase(), item.part.name.trim().to_lowercase());
    wanted == name || (is_drawing(&wanted) && wanted.rsplit_once('.').is_some_and(|(stem, _)| stem == name))
}

fn names(pin: &Pin, item: &Item) -> bool {
    has_name(pin, item) && pin.id.is_none_or(|id| id == item.id)
}

fn take_by_sheet<'a>(batch: &Batch, waiting: &mut Vec<&'a Pin>) -> BTreeMap<u32, Group<'a>> {
    let mut left: Vec<usize> = batch.items().iter().map(|item| item.quantity).collect();
    let mut groups: BTreeMap<u32, Group<'a>> = BTreeMap::new();
    waiting.retain(|&pin| {
        let item = (0..left.len()).find(|&item| left[item] > 0 && names(pin, &batch.items()[item]));
        let Some(item) = item else { return true };
        left[item] -= 1;
        let unmoved =
            Placement { item, rotation: pin.rotation.rem_euclid(360.0), mirrored: pin.mirrored, x: 0.0, y: 0.0 };
        groups.entry(pin.sheet).or_default().push((pin, unmoved.moved(pin.corner() - unmoved.bounds(batch).min)));
        false
    });
    groups
}

/// The first stock of the `supply` that the pins name and lie soundly on. One piece of it is taken.
fn on_first_stock(batch: &Batch, group: &Group<'_>, supply: &mut [(usize, usize)]) -> Result<Sheet> {
    let (first, unit) = (group[0].0, batch.bed().shop_units);
    if let Some((pin, _)) = group.iter().find(|(pin, _)| !(-360.0..=360.0).contains(&pin.rotation)) {
        return Err(pin.fault("the pin's rotation makes no sense. Give degrees from -360 to 360"));
    }
    let is_named = |stock: usize| {
        group
            .iter()
            .filter_map(|(pin, _)| pin.stock.as_deref())
            .all(|name| is_called(&batch.stock()[stock], name, unit))
    };
    let sheet = |stock: usize, count: usize| Sheet::new(stock, group[..count].iter().map(|own| own.1).collect());
    let mut possible: Vec<_> = supply.iter_mut().filter(|(stock, count)| *count > 0 && is_named(*stock)).collect();
    if let Some((stock, count)) =
        possible.iter_mut().find(|own| verify_sheet(batch, &sheet(own.0, group.len())).is_ok())
    {
        *count -= 1;
        return Ok(sheet(*stock, group.len()));
    }
    let mut faults = (1..=group.len())
        .filter_map(|count| Some((group[count - 1].0, verify_sheet(batch, &sheet(possible.first()?.0, count)).err()?)));
    if let Some((pin, fault)) = faults.next() {
        return Err(pin.fault(format!("as it is pinned, {fault}. Move the pin, or take it out")));
    }
    let stock: Vec<String> = (0..batch.stock().len()).map(|stock| batch.stock_name(stock)).collect();
    Err(first.fault(format!(
        "no stock is left for the pins of sheet {}. The job has: {}. Correct their `sheet` or `stock`, or \
         take them out",
        first.sheet,
        stock.join(", ")
    )))
}

pub fn is_called(stock: &Stock, name: &str, unit: Unit) -> bool {
    let is_its_size = |size: Size| size.taken_in(unit).point().distance(stock.size) < SAME_SIZE;
    [Unit::Millimetre, Unit::Inch].iter().any(|&unit| stock.name(unit).eq_ignore_ascii_case(name.trim()))
        || name.parse().is_ok_and(is_its_size)
}
