//! A cut chart as a spreadsheet saves it: a heading, and a row for each material and thickness.

use super::row::{Entry, Values};
use crate::job::lists::cells::{decimal_mark, plain};
use crate::job::lists::list_file::{Grid, ListFile};
use crate::job::lists::rows::{LATEST_HEADING, Row, yes_or_no};
use crate::job::settings::declare::ByName;
use crate::model::{Bare, Feed, Length, Number, Thickness, Unit, key};
use crate::text::excerpt;

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Words,
    Thickness,
    Length,
    Feed,
    Seconds,
    Plain,
}

/// Each column's field, and its headings, the likeliest first. Most are settings of the process.
const COLUMNS: [(&str, Holds, &[&str]); 30] = [
    ("material", Holds::Words, &["material", "materialname", "materialtype", "metal", "name", "werkstoff"]),
    ("thickness", Holds::Thickness, &["thickness", "materialthickness", "thick", "thk", "dicke", "gauge", "ga"]),
    (
        "feed",
        Holds::Feed,
        &["feed", "feedrate", "speed", "cutspeed", "cuttingspeed", "cutfeed", "cutfeedrate", "vorschub"],
    ),
    ("kerf", Holds::Length, &["kerf", "kerfwidth"]),
    ("amps", Holds::Plain, &["amps", "amperage", "current", "cutamps", "cutcurrent"]),
    ("volts", Holds::Plain, &["volts", "voltage", "arcvoltage", "arcvolts", "cutvolts"]),
    ("pierce_time", Holds::Seconds, &["piercetime", "piercedelay", "piercedelaytime", "delay"]),
    ("pierce_height", Holds::Length, &["pierceheight", "initialpierceheight"]),
    ("cut_height", Holds::Length, &["cutheight", "cuttingheight", "torchtoworkdistance", "standoff"]),
    ("power", Holds::Plain, &["power"]),
    ("passes", Holds::Plain, &["passes"]),
    ("lead_in", Holds::Length, &["leadin"]),
    ("lead_out", Holds::Length, &["leadout"]),
    ("gap", Holds::Length, &["gap"]),
    ("tab_width", Holds::Length, &["tabwidth"]),
    ("small_hole", Holds::Length, &["smallhole"]),
    ("least_hole", Holds::Length, &["leasthole"]),
    ("crater", Holds::Length, &["crater"]),
    ("stored_material", Holds::Plain, &["storedmaterial"]),
    ("puddle_jump", Holds::Plain, &["puddlejump", "puddlejumpheight"]),
    ("puddle_jump_time", Holds::Seconds, &["puddlejumptime", "puddlejumpdelay"]),
    ("wiggle", Holds::Length, &["wiggle"]),
    ("edge_start", Holds::Plain, &["edgestart"]),
    ("end_pause", Holds::Seconds, &["endpause", "pauseatend"]),
    ("gas_pressure", Holds::Plain, &["gaspressure"]),
    ("cut_mode", Holds::Plain, &["cutmode"]),
    ("height_control", Holds::Plain, &["heightcontrol"]),
    ("density", Holds::Plain, &["density"]),
    ("consumables", Holds::Words, &["consumables", "nozzle", "tip"]),
    ("source", Holds::Words, &["source", "notes", "note", "comment", "comments"]),
];
const UNITS: [&str; 23] = [
    "mm", "cm", "in", "inch", "inches", "\"", "ga", "gauge", "ipm", "ips", "mm/min", "mm/s", "mm/sec", "m/min",
    "in/min", "s", "sec", "seconds", "ms", "a", "v", "%", "g/cm3",
];

struct Column {
    place: usize,
    field: &'static str,
    holds: Holds,
    /// Of its bare numbers.
    unit: Option<String>,
}

struct Table {
    columns: Vec<Column>,
    mark: Option<char>,
    /// Of bare lengths in columns that name no unit.
    unit: Unit,
    /// A separator within a cell may have parted it.
    is_text: bool,
}

/// The columns, and the rows from the heading on.
fn heading(grid: &Grid) -> Option<(Vec<Column>, &[Row])> {
    let rows = &grid.rows;
    let headings = (0..rows.len().min(LATEST_HEADING)).rev().map(|place| (columns(&rows[place]), &rows[place..]));
    let has = |columns: &[Column], field: &str| columns.iter().any(|column| column.field == field);
    headings.filter(|(columns, _)| has(columns, "thickness") && has(columns, "feed")).max_by_key(|found| found.0.len())
}

pub fn entries(file: &ListFile, shop_units: Unit, notes: &mut Vec<String>) -> Result<Vec<Entry>, String> {
    let mut doubts = Vec::new();
    let grid = file.choose(&["chart"], |grid| Some(heading(grid)?.0.len()), &mut doubts).pop();
    notes.extend(doubts.into_iter().map(|doubt| doubt.message));
    let Some((grid, (columns, [heading, body @ ..]))) = grid.and_then(|grid| Some((grid, heading(grid)?))) else {
        return Err("has no heading row. Head its columns `material`, `thickness`, `feed`, `kerf` and so on".into());
    };
    let mut table = Table { columns, mark: None, unit: shop_units, is_text: grid.is_text() };
    let body = table.without_row_of_units(body);
    let numbers = table.columns.iter().filter(|column| column.holds != Holds::Words);
    let cells = numbers.flat_map(|column| body.iter().filter_map(|row| row.cell(column.place)));
    table.mark = decimal_mark(cells).or(grid.usual_mark);
    notes.extend(table.settle_unit());

    let unused = heading.filled().filter(|&(place, _)| table.columns.iter().all(|column| column.place != place));
    let unused: Vec<String> = unused.map(|(_, cell)| excerpt(cell)).collect();
    notes.extend((!unused.is_empty()).then(|| format!("columns not used: `{}`", unused.join("`, `"))));
    table.entries(heading, body, notes)
}

/// The columns that the row would head.
fn columns(row: &Row) -> Vec<Column> {
    let headings: Vec<[(String, Option<String>); 2]> =
        row.cells.iter().map(|cell| [(key(cell), None), without_unit(cell)]).collect();
    let column = |&(field, holds, names): &(&'static str, Holds, &[&str])| {
        let (place, (name, unit)) = names.iter().find_map(|name| {
            let mut readings =
                headings.iter().enumerate().flat_map(|(place, both)| both.iter().map(move |one| (place, one)));
            readings.find(|(_, reading)| reading.0 == *name)
        })?;
        let unit = unit.clone().or(matches!(&name[..], "gauge" | "ga").then(|| "ga".into()));
        Some(Column { place, field, holds, unit })
    };
    if row.is_comment() { Vec::new() } else { COLUMNS.iter().filter_map(column).collect() }
}

/// `Kerf (mm)`, `kerf_mm` or `Kerf, mm`. Whatever is in brackets is taken for a unit, so that none is passed over.
fn without_unit(heading: &str) -> (String, Option<String>) {
    let heading = heading.to_lowercase().replace('（', "(").replace('）', ")");
    let bracketed = heading.split_once(['(', '[']).map(|(name, unit)| (name, unit.trim_end_matches([')', ']']).trim()));
    let (name, unit) =
        match bracketed.or(heading.rsplit_once([' ', '_', '\n']).filter(|split| UNITS.contains(&split.1))) {
            Some((name, unit)) => (name, Some(unit.to_owned())),
            None => (&heading[..], None),
        };
    (key(name), unit)
}

impl Table {
    /// Some charts have their units in a row under the heading.
    fn without_row_of_units<'a>(&mut self, body: &'a [Row]) -> &'a [Row] {
        let unit = |cell: &str| {
            Some(cell.trim_matches(['(', ')', '[', ']']).to_lowercase()).filter(|unit| UNITS.contains(&&unit[..]))
        };
        match body {
            [first, rest @ ..] if first.filled().all(|(_, cell)| unit(cell).is_some()) => {
                self.columns
                    .iter_mut()
                    .for_each(|column| column.unit = first.cell(column.place).and_then(unit).or(column.unit.take()));
                rest
            }
            _ => body,
        }
    }

    /// A column with no unit follows the thickness, or else the shop. Gives a doubt about that.
    fn settle_unit(&mut self) -> Option<String> {
        if let Some(unit) = self.column("thickness").and_then(|column| column.unit.as_ref()?.parse().ok()) {
            self.unit = unit;
            return None;
        }
        let is_bare = |column: &Column| matches!(column.holds, Holds::Length | Holds::Feed) && column.unit.is_none();
        (self.unit == Unit::Inch && self.columns.iter().any(is_bare))
            .then(|| "bare numbers are read as inches. Say so in the headings, as in `thickness (in)`".into())
    }

    fn column(&self, field: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.field == field)
    }

    fn cell<'r>(&self, row: &'r Row, field: &str) -> Option<&'r str> {
        row.cell(self.column(field)?.place)
    }

    fn entries(&self, heading: &Row, body: &[Row], notes: &mut Vec<String>) -> Result<Vec<Entry>, String> {
        let (mut entries, mut passed_over, mut material) = (Vec::new(), Vec::new(), "");
        for row in body.iter().filter(|row| !row.is_comment() && row.cells != heading.cells) {
            if row.is_unclosed && row.further_lines().next().is_some() {
                return Err(format!("line {}: a quote opens there and never closes. Close it or remove it", row.line));
            }
            // A merged cell is saved in its first row only.
            material = self.cell(row, "material").unwrap_or(material);
            if self.cell(row, "thickness").is_none() && self.cell(row, "feed").is_none() {
                passed_over.extend((row.filled().count() > 1).then(|| row.to_string()));
                continue;
            }
            let values = if self.is_text && row.filled().any(|(place, _)| place >= heading.cells.len()) {
                Err("it has more cells than the heading. If a number holds a comma, put it in quotes".into())
            } else {
                self.values(row)
            };
            let thickness = self.thickness(row, material).map(Some);
            entries.push(Entry { line: row.line, material: material.into(), titles: Vec::new(), thickness, values });
        }
        notes.extend(
            (!passed_over.is_empty()).then(|| format!("not read as rows of values: {}", passed_over.join(", "))),
        );
        Ok(entries)
    }

    /// The cell's number, with its own unit or else its column's.
    fn typed(&self, cell: &str, column: &Column) -> Result<String, String> {
        let text = plain(cell, self.mark)?;
        let is_bare = text.ends_with(|c: char| c.is_ascii_digit() || c == '.');
        Ok(text + column.unit.as_deref().filter(|_| is_bare).unwrap_or_default())
    }

    fn thickness(&self, row: &Row, material: &str) -> Result<f64, String> {
        let (cell, column) =
            self.cell(row, "thickness").zip(self.column("thickness")).ok_or("the thickness is empty. Fill it in")?;
        let text = self.typed(cell, column)?;
        // The mark that follows a fraction of an inch may have been taken for a quote.
        let unit = if text.contains('/') { Unit::Inch } else { self.unit };
        text.parse::<Thickness>()?.taken_in(unit).millimetres(material)
    }

    fn values(&self, row: &Row) -> Result<Values, String> {
        let mut values = Values { consumables: self.cell(row, "consumables").map(excerpt), ..Values::default() };
        for column in self.columns.iter().filter(|column| !matches!(column.holds, Holds::Words | Holds::Thickness)) {
            let Some(cell) = row.cell(column.place).filter(|cell| *cell != "-") else { continue };
            // Makers' charts say so in place of the pierce's height and time.
            if key(cell) == "edgestart" || (column.field == "edge_start" && yes_or_no(cell).is_some()) {
                values.process.edge_start = Some(yes_or_no(cell).unwrap_or(true).into());
                continue;
            }
            let name = column.field.replace('_', " ");
            let value = self.number(cell, column).map_err(|fault| format!("under {name}, {fault}"))?;
            match column.field {
                "density" => values.density = Some(value),
                field => values.process.set(field, Some(value)),
            }
        }
        if values.process.feed.is_none() {
            return Err("the feed is empty. Fill it in, or delete the row".into());
        }
        Ok(values)
    }

    fn number(&self, cell: &str, column: &Column) -> Result<f64, String> {
        let text = self.typed(cell, column)?.to_lowercase();
        let (endings, scale): (&[&str], f64) = match column.holds {
            Holds::Length => return Ok(text.parse::<Length>()?.taken_in(self.unit).value()),
            Holds::Feed => return Ok(text.parse::<Feed>()?.taken_in(self.unit).value()),
            Holds::Seconds if text.ends_with("ms") => (&["ms"], 1e-3),
            Holds::Seconds => (&["seconds", "sec", "s"], 1.0),
            _ => (&["amps", "volts", "a", "v", "%", "g/cm3"], 1.0),
        };
        let digits = endings.iter().find_map(|ending| text.strip_suffix(ending)).unwrap_or(&text);
        let number = digits.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        number.map(|number| number * scale).ok_or_else(|| format!("`{}` is no number. Correct it", excerpt(&text)))
    }
}
