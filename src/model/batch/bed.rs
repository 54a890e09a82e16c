//! The room between the parts, and between them and the edges of the sheet.

use crate::geometry::tolerance::{LARGEST, LEAST_KERF};
use crate::geometry::{Bounds, Point, point};
use crate::model::choices::SheetSide;
use crate::model::diagnostic::{Result, refuse};
use crate::model::stock::Stock;
use crate::model::table::Table;
use crate::model::units::Unit;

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

/// The rules of the toolpath that bear on a part's own paths, or need room beside it.
#[derive(Clone, Copy, Default)]
pub struct ToolRules {
    pub corner_loop: f64,
    /// A shorter stretch is not worth the pierces that sharing it takes.
    pub least_shared: f64,
    /// The plate is too thick to pierce.
    pub starts_from_edges: bool,
    /// In degrees, on the sheet.
    pub hatch_angle: f64,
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
    pub rules: ToolRules,
    /// If none is given, the table's shape decides.
    pub fill_from: Option<SheetSide>,
    /// The stock has been turned so that this side of it is on the left. The table has not.
    pub seen_from: SheetSide,
    /// For messages.
    pub shop_units: Unit,
}

impl Bed {
    /// Where centre lines may lie on that stock, if no clamp or edge of a remnant is in the way.
    pub fn usable(&self, stock: &Stock) -> Bounds {
        let panel = Bounds { min: point(stock.panel[0], f64::MIN), max: point(stock.panel[1], f64::MAX) };
        self.seen(self.table.usable(self.on_table(stock), self.spacing.margin), stock).within(panel)
    }

    /// Where the head can go.
    pub fn reach(&self, stock: &Stock) -> Bounds {
        self.seen(self.table.reach(self.on_table(stock)), stock)
    }

    pub fn clamps<'a>(&'a self, stock: &'a Stock) -> impl Iterator<Item = Bounds> + 'a {
        self.table.clamps.iter().map(|&clamp| self.seen(clamp, stock))
    }

    /// The clamps, with the room that a centre line leaves round them.
    pub fn clamp_zones<'a>(&'a self, stock: &'a Stock) -> impl Iterator<Item = Bounds> + 'a {
        self.clamps(stock).map(|clamp| clamp.grown(self.spacing.kerf / 2.0 + CLAMP_CLEARANCE))
    }

    fn on_table(&self, stock: &Stock) -> Point {
        self.seen_from.size(stock.size)
    }

    fn seen(&self, own: Bounds, stock: &Stock) -> Bounds {
        self.seen_from.sees(own, self.on_table(stock))
    }

    /// A strip has only one end. A table that is long in Y is filled from the front, so that the rest is one short piece.
    pub(super) fn side_to_fill(&self, stock: &[Stock]) -> SheetSide {
        let is_upright = |size: Point| size.y > size.x;
        let largest = stock.iter().max_by(|a, b| a.area().total_cmp(&b.area()));
        match self.fill_from {
            _ if stock.iter().any(Stock::is_strip) => SheetSide::Left,
            Some(given) => given,
            None if self.table.travel.is_some_and(is_upright) && largest.is_some_and(|own| is_upright(own.size)) => {
                SheetSide::Bottom
            }
            None => SheetSide::Left,
        }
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

    pub(super) fn require_room(&self, stock: &Stock) -> Result<()> {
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
