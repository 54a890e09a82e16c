//! Stock lists as spreadsheets save them: sizes, counts, prices and remnants. Every row is either used or reported.

use std::path::Path;

use super::cells::{decimal_mark, plain_length};
use super::grade_cells::{MATERIAL_HEADINGS, THICKNESS_HEADINGS, grade_of_cells};
use super::list_file::{Grid, IGNORE, ListFile};
use super::prices::{PRICE_WORDS, number_in, read_price};
use super::rows::{LATEST_HEADING, Row, heading_key, heading_unit, whole_number, with_unit, yes_or_no};
use crate::job::order::locate::locate_drawing;
use crate::job::order::stock_request::{Blank, StockRequest};
use crate::job::settings::layers::OrderLayer;
use crate::model::{Bare, Code, Diagnostic, Result, Size, Unit, refuse, warning};
use crate::text::excerpt;

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Material,
    Thickness,
    Size,
    Length,
    Width,
    Height,
    Count,
    Price,
    Remnant,
    Id,
    Heat,
}

/// The headings of each column, the likeliest first.
pub const HEADINGS: [&[&str]; 11] = [
    MATERIAL_HEADINGS,
    THICKNESS_HEADINGS,
    &["size", "sheet", "sheetsize", "dimensions", "format"],
    &["length", "länge", "longueur", "largo"],
    &["width", "breite", "largeur", "ancho"],
    &["height", "höhe", "hauteur", "alto"],
    &["count", "quantity", "qty", "instock", "onhand", "stock", "sheets", "pcs", "anzahl", "menge", "bestand"],
    &[
        "price",
        "cost",
        "priceeach",
        "costeach",
        "unitprice",
        "unitcost",
        "pricepersheet",
        "costpersheet",
        "preis",
        "prix",
    ],
    &["remnant", "file", "dxf", "drawing", "offcut"],
    &["id", "rackid", "stockid", "tag", "tagno"],
    &["heat", "heatno", "heatnumber", "heatlot", "lot", "lotno", "batch", "charge", "schmelze"],
];
const TIMES: [char; 4] = ['x', 'X', '×', '*'];
const SIDES: [Column; 3] = [Column::Length, Column::Width, Column::Height];

type Columns = [Option<usize>; HEADINGS.len()];

struct Table<'a> {
    folder: &'a Path,
    unit: Unit,
    heading: &'a Row,
    columns: Columns,
    mark: Option<char>,
    /// A separator within a cell may have parted it.
    is_text: bool,
}

/// A worksheet whose name has one of these is likelier to be the stock list.
const WORKSHEET_WORDS: [&str; 4] = ["stock", "inventory", "rack", "lager"];

pub fn read_stock_list(
    path: &Path,
    unit: Unit,
    options: &OrderLayer,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<StockRequest>> {
    let (file, folder, mut notes) =
        (ListFile::read(path, options)?, path.parent().unwrap_or(Path::new("")), Vec::new());
    let grids = file.choose(&WORKSHEET_WORDS, |grid| Some(heading(grid)?.0.iter().flatten().count()), &mut notes);
    // With none, the first shows what is wrong.
    let grids = if grids.is_empty() { file.grids.iter().take(1).collect() } else { grids };
    let requests: Result<Vec<_>> = grids.into_iter().map(|grid| requests(grid, folder, unit, &mut notes)).collect();
    warnings.extend(notes.into_iter().map(|note| note.in_file(path)));
    Ok(requests.map_err(|error| error.in_file(path))?.concat())
}

/// A list of plain rectangles could be read as either, so only its name, or a heading that no order has, can tell.
pub fn is_plainly_stock(path: &Path, options: &OrderLayer) -> bool {
    const ONLY_OF_STOCK: [&str; 12] = [
        "size",
        "sheet",
        "sheetsize",
        "sheets",
        "instock",
        "onhand",
        "stock",
        "bestand",
        "remnant",
        "offcut",
        "heat",
        "heatno",
    ];
    let name = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_named_so = name.split(|c: char| !c.is_alphabetic()).any(|word| WORKSHEET_WORDS.contains(&word));
    let is_headed_so = |grid: &Grid| {
        let cells = heading(grid).map(|(_, place)| &grid.rows[place].cells);
        cells.is_some_and(|cells| {
            is_named_so || cells.iter().any(|cell| ONLY_OF_STOCK.contains(&&heading_key(cell)[..]))
        })
    };
    ListFile::read(path, options).is_ok_and(|file| file.grids.iter().any(is_headed_so))
}

/// The columns, and the heading's place among the rows.
fn heading(grid: &Grid) -> Option<(Columns, usize)> {
    let places = (0..grid.rows.len().min(LATEST_HEADING)).rev();
    let headings = places.filter_map(|place| Some((as_heading(&grid.rows[place])?, place)));
    headings.max_by_key(|(columns, _)| columns.iter().flatten().count())
}

fn requests(grid: &Grid, folder: &Path, unit: Unit, notes: &mut Vec<Diagnostic>) -> Result<Vec<StockRequest>> {
    let found = heading(grid).map(|(columns, place)| (columns, grid.rows.split_at(place)));
    let Some((columns, (above, [heading, body @ ..]))) = found else {
        refuse!(BadList, "has no heading row. Head its columns `material`, `thickness`, `size`, `count` and `price`");
    };
    let mut table = Table { folder, unit, heading, columns, mark: None, is_text: grid.is_text() };
    let numbers = [Column::Price, Column::Thickness, Column::Size].into_iter().chain(SIDES);
    let cells = numbers.flat_map(|column| body.iter().filter_map(move |row| row.cell(columns[column as usize]?)));
    table.mark = decimal_mark(cells.flat_map(|cell| cell.split(TIMES)).map(number_in)).or(grid.usual_mark);

    let unused = heading.filled().filter(|(place, cell)| !columns.contains(&Some(*place)) && !cell.starts_with(IGNORE));
    let unused: Vec<String> = unused.map(|(_, cell)| excerpt(cell)).collect();
    notes.extend((!unused.is_empty()).then(|| warning!(ListNotUsed, "columns not used: `{}`", unused.join("`, `"))));
    let (mut requests, mut passed_over) = (Vec::new(), above.iter().map(Row::to_string).collect::<Vec<_>>());
    for row in body.iter().filter(|row| row.cells != heading.cells) {
        match table.request(row).map_err(|message| Code::BadList.error(message).at_line(row.line as usize))? {
            Some(request) => requests.push(request),
            None => passed_over.push(row.to_string()),
        }
    }
    notes.extend(
        (!passed_over.is_empty()).then(|| warning!(ListNotUsed, "not read as stock: {}", passed_over.join(", "))),
    );
    if requests.is_empty() { Err(Code::BadList.error("lists no stock. Give each size a row")) } else { Ok(requests) }
}

fn as_heading(row: &Row) -> Option<Columns> {
    let keys: Vec<String> = row.cells.iter().map(|cell| heading_key(cell)).collect();
    let mut columns = HEADINGS.map(|names| names.iter().find_map(|name| keys.iter().position(|key| key == name)));
    // Such as `price per kg` or `$/lb`.
    let is_rate = |(cell, key): (&String, &String)| {
        let is_total = ["total", "sum", "gesamt"].iter().any(|word| key.contains(word));
        let has_word = PRICE_WORDS.iter().any(|word| key.starts_with(word) || key.ends_with(word) && *word != "rate");
        !is_total && !cell.starts_with(IGNORE) && (has_word || (cell.contains('/') && cell.contains(['$', '€', '£'])))
    };
    let price = &mut columns[Column::Price as usize];
    *price = price.or_else(|| row.cells.iter().zip(&keys).position(is_rate));
    let has = |column: Column| columns[column as usize].is_some();
    let gives_shapes =
        has(Column::Size) || has(Column::Remnant) || SIDES.into_iter().filter(|&side| has(side)).count() >= 2;
    (gives_shapes && !row.is_comment()).then_some(columns)
}

impl Table<'_> {
    fn cell<'r>(&self, row: &'r Row, column: Column) -> Option<&'r str> {
        row.cell(self.columns[column as usize]?).filter(|cell| *cell != "-")
    }

    fn heading_of(&self, column: Column) -> &str {
        self.cell(self.heading, column).unwrap_or_default()
    }

    /// `None` for a note or a total, which has no shape.
    fn request(&self, row: &Row) -> Result<Option<StockRequest>, String> {
        if row.is_comment() {
            return Ok(None);
        }
        if row.further_lines().next().is_some() && row.is_unclosed {
            return Err("a quote opens there and never closes. Close it or remove it".into());
        }
        if self.is_text && row.filled().any(|(place, _)| place >= self.heading.cells.len()) {
            return Err("it has more cells than the heading. If a number holds a comma, put it in quotes".into());
        }
        let Some(blank) = self.blank(row)? else { return Ok(None) };
        let count = |text: &str| {
            u64::try_from(whole_number(text)?).map_err(|_| "the count is below zero. Correct it".to_owned())
        };
        let thickness = self.cell(row, Column::Thickness).map(|own| (own, self.heading_of(Column::Thickness)));
        let price = |cell: &str| read_price(cell, self.heading_of(Column::Price), self.mark);
        let name = |column: Column| Some(excerpt(row.name(self.columns[column as usize]?)?.trim_start_matches('\'')));
        Ok(Some(StockRequest {
            id: name(Column::Id),
            heat: name(Column::Heat),
            count: self.cell(row, Column::Count).map(count).transpose()?,
            price: self.cell(row, Column::Price).map(price).transpose()?,
            grade: grade_of_cells(self.cell(row, Column::Material), thickness, self.unit)?,
            ..StockRequest::of(blank)
        }))
    }

    fn blank(&self, row: &Row) -> Result<Option<Blank>, String> {
        let remnant = self.cell(row, Column::Remnant);
        if let Some(file) = remnant.filter(|cell| yes_or_no(cell).is_none()) {
            let path = locate_drawing(self.folder, file)?;
            return Ok(Some(Blank::Remnant(path)));
        }
        let typed = |column: Column, cell: &str| with_unit(cell, heading_unit(self.heading_of(column)));
        let side = |column: Column| {
            Some(plain_length(self.cell(row, column)?, self.mark, self.unit).map(|own| typed(column, &own)))
        };
        let sides: Vec<String> = SIDES.into_iter().filter_map(side).collect::<Result<_, _>>()?;
        let size = match (self.cell(row, Column::Size), &sides[..]) {
            (_, [x, y]) => format!("{x}x{y}"),
            (Some(size), []) => {
                let sides = size.split(TIMES).map(|side| plain_length(side.trim(), self.mark, self.unit));
                typed(Column::Size, &sides.collect::<Result<Vec<_>, _>>()?.join("x"))
            }
            (None, []) => return Ok(None),
            _ => return Err("its sizes make no sheet. Give two sides".into()),
        };
        let size = size.parse::<Size>()?.taken_in(self.unit);
        Ok(Some(if remnant.and_then(yes_or_no) == Some(true) { Blank::Offcut(size) } else { Blank::Sheet(size) }))
    }
}
