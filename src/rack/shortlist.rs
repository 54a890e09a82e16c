//! The few pieces that a job is offered, however many the rack holds.

use rusqlite::Connection;

use super::piece::{Piece, select};
use super::{Attempt, Rack, Shelf};
use crate::geometry::{Point, point};
use crate::model::{Item, Result, Stock};

/// The shares of a remnant that a tight nest and a loose one cover. Two remnants are offered for each.
const COVERS: [f64; 2] = [0.7, 0.4];
/// The remnants that are offered to take a share of the parts: if there are sheets for the rest, and if there are none.
const MOST_SMALLER: [i64; 2] = [5, 60];
/// The sizes of sheet that are offered, if those hold all the parts.
const MOST_SIZES: usize = 5;
/// The lots of sheets that are looked at.
const MOST_LOTS: i64 = 500;

/// What a job's parts need of their stock. Each size has its longer side first.
pub struct Need {
    area: f64,
    largest: Point,
    smallest: Point,
}

impl Need {
    /// Each part takes so much `room` round it.
    pub fn of(items: &[Item], room: f64) -> Self {
        let sizes =
            items.iter().map(|item| item.part.size()).map(|Point { x, y }| point(x.max(y) + room, x.min(y) + room));
        let area = |Item { part, quantity, .. }: &Item| {
            (part.region.outline.area() + part.region.outline.length() * room / 2.0) * (*quantity).max(1) as f64
        };
        Self {
            area: items.iter().map(area).sum(),
            largest: sizes.clone().fold(Point::ZERO, |a, b| point(a.x.max(b.x), a.y.max(b.y))),
            smallest: sizes.fold(point(f64::MAX, f64::MAX), |a, b| point(a.x.min(b.x), a.y.min(b.y))),
        }
    }

    fn is_covered_by<'a>(&self, pieces: impl Iterator<Item = &'a Piece>) -> bool {
        pieces.map(|own| own.stock.area() * own.stock.count as f64).sum::<f64>() * COVERS[1] >= self.area
    }
}

impl Rack {
    pub fn shortlist(&self, shelf: Shelf, need: &Need) -> Result<Vec<Stock>> {
        self.read(|rack| {
            let sheets = sheets(rack, shelf, need)?;
            let most = MOST_SMALLER[usize::from(!need.is_covered_by(sheets.iter()))];
            Ok(sheets.into_iter().chain(remnants(rack, shelf, need, most)?).map(Piece::tagged).collect())
        })
    }
}

/// The oldest of each size.
fn sheets(rack: &Connection, shelf: Shelf, need: &Need) -> Attempt<Vec<Piece>> {
    let condition = "pieces.number IN (SELECT number FROM pieces WHERE count > 0 AND shelf = ? AND (shape IS NULL) = 1 \
        AND room_short >= ? ORDER BY room_long < ?3 OR room_short < ?4, number LIMIT ?5) \
        ORDER BY room_long < ?3 OR room_short < ?4, pieces.number";
    let (mut chosen, mut sizes) = (Vec::<Piece>::new(), 0);
    for lot in select(rack, condition, (shelf.0, need.smallest.y, need.largest.x, need.largest.y, MOST_LOTS))? {
        let alike = || chosen.iter().filter(|own| own.stock.size == lot.stock.size);
        let is_new_size = alike().next().is_none();
        let is_wanted = match is_new_size {
            true => sizes < MOST_SIZES || !need.is_covered_by(chosen.iter()),
            false => !need.is_covered_by(alike().skip(1)),
        };
        if is_wanted {
            sizes += usize::from(is_new_size);
            chosen.push(lot);
        }
    }
    Ok(chosen)
}

/// The smallest that are likely to take all the parts, and the largest of those that will take only some.
fn remnants(rack: &Connection, shelf: Shelf, need: &Need, most_smaller: i64) -> Attempt<Vec<Piece>> {
    const LARGE_ENOUGH: &str = "count > 0 AND shelf = ? AND (shape IS NULL) = 0 AND area >= ? AND room_long >= ? \
        AND room_short >= ? ORDER BY area LIMIT 2";
    const SMALLER: &str = "count > 0 AND shelf = ? AND (shape IS NULL) = 0 AND area < ? AND room_long >= ? \
        AND room_short >= ? ORDER BY area DESC LIMIT ?";
    let mut chosen = Vec::new();
    for cover in COVERS {
        chosen.extend(select(rack, LARGE_ENOUGH, (shelf.0, need.area / cover, need.largest.x, need.largest.y))?);
    }
    chosen.sort_by(|a, b| a.id.cmp(&b.id));
    chosen.dedup_by(|a, b| a.id == b.id);
    let (below, first) = (if chosen.is_empty() { f64::MAX } else { need.area / COVERS[0] }, chosen.len());
    for piece in select(rack, SMALLER, (shelf.0, below, need.smallest.x, need.smallest.y, most_smaller))? {
        if !need.is_covered_by(chosen[first..].iter()) {
            chosen.push(piece);
        }
    }
    Ok(chosen)
}
