//! A row of the rack: some like sheets, or a remnant.

use rusqlite::types::Type;
use rusqlite::{Connection, Params, Row, params};

use super::{Attempt, Shelf};
use crate::geometry::corners::{Corners, are_closed, contours, in_range, region};
use crate::geometry::{Bounds, Point, Region, SegmentIndex, point};
use crate::model::{Grade, Length, RackTag, Stock, Thickness};

/// A remnant's room is found on a grid of so many cells each way.
const CELLS: usize = 96;
/// An edge this near the box round a remnant is that box's own.
const AT_THE_BOX: f64 = 0.1;

pub struct Piece {
    pub id: String,
    pub grade: Grade,
    pub heat: Option<String>,
    /// With its count and its price.
    pub stock: Stock,
    /// The size of the largest clear rectangle in it, the longer side first.
    pub room: Point,
    /// The piece that it was cut from, and where it lay on that.
    pub parent: Option<String>,
    pub at: Option<[f64; 2]>,
}

impl Piece {
    /// With no id, it gets one when it is added.
    pub fn new(id: String, grade: Grade, heat: Option<String>, stock: Stock) -> Self {
        let room = clear_size(&stock.region(0.0));
        Self { id, grade, heat, stock, room, parent: None, at: None }
    }

    pub fn is_rectangle(&self) -> bool {
        self.stock.remnant.as_ref().is_none_or(is_rectangle)
    }

    pub fn tagged(self) -> Stock {
        let mut stock = self.stock;
        stock.tag = Some(RackTag { id: self.id, heat: self.heat });
        stock
    }

    fn of_row(row: &Row<'_>) -> rusqlite::Result<Self> {
        let unsound = || rusqlite::Error::InvalidColumnType(0, "a piece's size or shape".into(), Type::Text);
        let (size, count) = (point(row.get("length")?, row.get("width")?), row.get::<_, u32>("count")? as usize);
        let stock = match row.get::<_, Option<String>>("shape")? {
            Some(text) => {
                let shape =
                    serde_json::from_str(&text).ok().filter(|own: &Vec<Corners>| !own.is_empty() && are_closed(own));
                Stock::remnant(region(&shape.ok_or_else(unsound)?), count)
            }
            None => Stock::sheet(size, count),
        };
        if !stock.size.pair().into_iter().all(|side| side > 0.0 && in_range(side)) {
            return Err(unsound());
        }
        Ok(Self {
            id: row.get("id")?,
            grade: grade_of(row)?,
            heat: row.get("heat")?,
            stock: stock.priced(row.get("price")?),
            room: point(row.get("room_long")?, row.get("room_short")?),
            parent: row.get("parent")?,
            at: row.get::<_, Option<f64>>("x")?.zip(row.get("y")?).map(Into::into),
        })
    }

    /// With a count of 0, or in place of the one that has its id.
    pub(super) fn store(&self, rack: &Connection) -> Attempt<()> {
        let (stock, room, [x, y]) = (&self.stock, self.room, self.at.map_or([None; 2], |at| at.map(Some)));
        let shape = stock.remnant.as_ref().map(|own| serde_json::json!(contours(own)).to_string());
        let shelf = shelf_for(rack, &self.grade)?.0;
        let mut statement = rack.prepare_cached(
            "INSERT INTO pieces (id, count, shelf, length, width, area, room_long, room_short, price, heat, parent, x, y, shape) \
             VALUES (?1, 0, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13) ON CONFLICT (id) DO UPDATE \
             SET (shelf, length, width, area, room_long, room_short, price, heat, parent, x, y, shape) = \
             (?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11, ?12, ?13)",
        )?;
        let (Self { id, heat, parent, .. }, size) = (self, stock.size);
        statement.execute(params![
            id,
            shelf,
            size.x,
            size.y,
            stock.area(),
            room.x,
            room.y,
            stock.price,
            heat,
            parent,
            x,
            y,
            shape
        ])?;
        Ok(())
    }
}

fn grade_of(row: &Row<'_>) -> rusqlite::Result<Grade> {
    let thickness = row.get::<_, Option<f64>>("thickness")?.map(|own| Thickness::Measured(Length::mm(own)));
    Ok(Grade { name: row.get("material")?, thickness })
}

pub(super) fn select(rack: &Connection, condition: &'static str, values: impl Params) -> Attempt<Vec<Piece>> {
    let query = format!("SELECT * FROM pieces JOIN shelves ON shelves.number = shelf WHERE {condition}");
    Ok(rack.prepare_cached(&query)?.query_map(values, Piece::of_row)?.collect::<Result<_, _>>()?)
}

/// Even if none of it is left.
pub(super) fn with_id(rack: &Connection, id: &str) -> Attempt<Option<Piece>> {
    Ok(select(rack, "id = ?", [id])?.pop())
}

pub(super) fn shelves(rack: &Connection, condition: &'static str) -> Attempt<Vec<(Shelf, Grade)>> {
    let mut statement = rack.prepare_cached(&format!("SELECT * FROM shelves {condition} ORDER BY number"))?;
    Ok(statement.query_map([], |row| Ok((Shelf(row.get("number")?), grade_of(row)?)))?.collect::<Result<_, _>>()?)
}

fn shelf_for(rack: &Connection, grade: &Grade) -> Attempt<Shelf> {
    let thickness = grade.millimetres().ok().flatten();
    if let Some(known) = shelves(rack, "")?.into_iter().find(|own| own.1.is_same(grade)) {
        return Ok(known.0);
    }
    rack.execute("INSERT INTO shelves (material, thickness) VALUES (?, ?)", (&grade.name, thickness))?;
    Ok(Shelf(rack.last_insert_rowid()))
}

/// Of the largest clear rectangle in it, the longer side first.
pub fn clear_size(shape: &Region) -> Point {
    let Point { x, y } = room_in(shape, 0.0).map_or(Point::ZERO, Bounds::size);
    point(x.max(y), x.min(y))
}

fn is_rectangle(shape: &Region) -> bool {
    shape.holes.is_empty() && shape.bounds().area() - shape.area() < AT_THE_BOX * AT_THE_BOX
}

/// Nearly the largest upright rectangle within the shape, of those whose sides are at `least` so long.
pub fn room_in(shape: &Region, least: f64) -> Option<Bounds> {
    let whole = shape.bounds();
    let is_roomy = |own: &Bounds| own.size().x.min(own.size().y) >= least;
    if is_rectangle(shape) {
        return Some(whole).filter(is_roomy);
    }
    let cell = whole.size() * (1.0 / CELLS as f64);
    let corner = |column: usize, row: usize| whole.min + point(cell.x * column as f64, cell.y * row as f64);
    let (edges, inner) = (SegmentIndex::new(shape.segments().copied().collect()), whole.grown(-AT_THE_BOX));
    let is_clear = |column: usize, row: usize| {
        let own = Bounds { min: corner(column, row), max: corner(column + 1, row + 1) }.within(inner);
        !own.is_empty() && edges.encloses(own.centre()) && !edges.reaches_into(own)
    };
    // For each column, how many clear cells stand on one another up to this row.
    let (mut heights, mut best) = ([0; CELLS], None::<Bounds>);
    for row in 0..CELLS {
        for (column, height) in heights.iter_mut().enumerate() {
            *height = if is_clear(column, row) { *height + 1 } else { 0 };
        }
        for left in 0..CELLS {
            let mut height = usize::MAX;
            for right in (left..CELLS).take_while(|&own| heights[own] > 0) {
                height = height.min(heights[right]);
                let room = Bounds { min: corner(left, row + 1 - height), max: corner(right + 1, row + 1) };
                if is_roomy(&room) && best.is_none_or(|best| room.area() > best.area()) {
                    best = Some(room);
                }
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Contour;

    #[test]
    fn the_room_of_an_ell_is_its_larger_arm() {
        let corners = [(0, 0), (900, 0), (900, 100), (300, 100), (300, 500), (0, 500)];
        let ell = Region::solid(Contour::polygon(&corners.map(|(x, y)| point(x.into(), y.into()))));
        let room = room_in(&ell, 0.0).unwrap();
        assert!((285.0..=300.0).contains(&room.max.x) && room.min == Point::ZERO && room.max.y > 499.0, "{room:?}");
        assert!(room_in(&ell, 301.0).is_none());
    }
}
