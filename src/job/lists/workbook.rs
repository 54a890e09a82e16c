//! A workbook's worksheets as rows of text, as if each had been saved as CSV.

use std::collections::BTreeMap;
use std::io::Cursor;
use std::path::PathBuf;

use calamine::{Data, Dimensions, Reader, SheetType, SheetVisible, Sheets};

use super::rows::{Row, with_inch_mark};
use crate::archive::Archive;
use crate::guard::guarded;

const MOST_UNPACKED_MB: u64 = 128;
/// Of all its worksheets, counting the empty ones that stand before others in a row.
const MOST_CELLS: usize = 2_000_000;
/// A spreadsheet shows no more, and the rest are the noise of its arithmetic.
const DIGITS: usize = 14;

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
const DAMAGED: &str = "is damaged, or is no workbook. Open it, and save it again as .xlsx or CSV";

pub struct Worksheet {
    pub name: String,
    pub is_hidden: bool,
    pub rows: Vec<Row>,
}

pub struct Workbook {
    pub worksheets: Vec<Worksheet>,
    /// What it has that a reader would take for switched off.
    pub doubts: Vec<&'static str>,
}

type Book<'a> = Sheets<Cursor<&'a [u8]>>;
/// By row and column.
type Cells = BTreeMap<(u32, u32), Data>;

/// By its first bytes, since some programs export text under a workbook's name.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub fn read(bytes: &[u8]) -> Result<Workbook, String> {
    let doubts = if bytes.starts_with(ZIP) { unpack_to_check(bytes)? } else { Vec::new() };
    guarded(DAMAGED, || {
        let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|_| {
            if bytes.starts_with(ZIP) {
                DAMAGED
            } else {
                "is damaged, or locked with a password. Save it again without one"
            }
        })?;
        let (mut worksheets, mut room) = (Vec::new(), MOST_CELLS);
        for sheet in book.sheets_metadata().to_vec().into_iter().filter(|own| own.typ == SheetType::WorkSheet) {
            let mut cells = cells(&mut book, &sheet.name)?;
            fill_down(&mut cells, merged(&mut book, &sheet.name));
            let is_hidden = sheet.visible != SheetVisible::Visible;
            worksheets.push(Worksheet { rows: rows(&cells, &mut room)?, name: sheet.name, is_hidden });
        }
        Ok(Workbook { worksheets, doubts })
    })
}

fn too_large() -> String {
    format!("has over the limit of {MOST_CELLS} cells. Copy the list into a new workbook")
}

/// The workbook crate unpacks without limit, and tells neither of hidden rows nor of crossed-out text.
fn unpack_to_check(bytes: &[u8]) -> Result<Vec<&'static str>, String> {
    const HIDDEN: [&str; 4] = [" hidden=\"1\"", " hidden=\"true\"", "visibility=\"collapse\"", "visibility=\"filter\""];
    let is_hidden = |tag: &str| {
        (tag.starts_with("row ") || tag.starts_with("table:table-row ")) && HIDDEN.iter().any(|own| tag.contains(own))
    };
    let is_struck = |tag: &str| {
        (tag.starts_with("strike") && !tag.contains("\"0\"") && !tag.contains("false"))
            || tag.contains("text-line-through-style=\"solid\"")
    };
    let (mut archive, mut has) = (Archive::new(Cursor::new(bytes), MOST_UNPACKED_MB)?, [false; 2]);
    for name in archive.names().map(PathBuf::from).collect::<Vec<_>>() {
        for tag in String::from_utf8_lossy(&archive.read(&name, MOST_UNPACKED_MB)?).split('<') {
            has = [has[0] || is_hidden(tag), has[1] || is_struck(tag)];
        }
    }
    Ok(["hidden rows", "crossed-out text"].into_iter().zip(has).filter(|own| own.1).map(|own| own.0).collect())
}

fn cells(book: &mut Book<'_>, name: &str) -> Result<Cells, String> {
    let Sheets::Xlsx(book) = book else {
        let range = book.worksheet_range(name).map_err(|_| DAMAGED)?;
        let (top, left) = range.start().unwrap_or_default();
        let placed =
            |(row, column, value): (usize, usize, &Data)| ((top + row as u32, left + column as u32), value.clone());
        return Ok(range.used_cells().take(MOST_CELLS + 1).map(placed).collect());
    };
    let (mut reader, mut cells) = (book.worksheet_cells_reader(name).map_err(|_| DAMAGED)?, Cells::new());
    while let Some(cell) = reader.next_cell_with_formula().map_err(|_| DAMAGED)? {
        let value = match (cell.value.into(), cell.formula) {
            (Data::Empty, None) => continue,
            // It has never been worked out, and must not pass for an empty cell.
            (Data::Empty, Some(formula)) => Data::String(format!("={formula}")),
            (value, _) => value,
        };
        cells.insert(cell.pos, value);
        if cells.len() > MOST_CELLS {
            return Err(too_large());
        }
    }
    Ok(cells)
}

fn merged(book: &mut Book<'_>, name: &str) -> Vec<Dimensions> {
    match book {
        Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(name).unwrap_or_default(),
        Sheets::Xls(book) => book.merge_cells_by_sheet_name(name).unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// A cell that is merged over several rows holds for each of them that has anything of its own.
fn fill_down(cells: &mut Cells, merged: Vec<Dimensions>) {
    let mut filled: Vec<u32> = cells.keys().map(|own| own.0).collect();
    filled.dedup();
    let mut room = MOST_CELLS;
    for Dimensions { start, end } in merged {
        let Some(value) = cells.get(&start).cloned() else { continue };
        let below = &filled[filled.partition_point(|&row| row <= start.0)..];
        for &row in below.iter().take_while(|&&row| row <= end.0).take(room) {
            cells.insert((row, start.1), value.clone());
            room -= 1;
        }
    }
}

/// `room` is the number of cells that may still be made.
fn rows(cells: &Cells, room: &mut usize) -> Result<Vec<Row>, String> {
    let (mut rows, left) = (Vec::<Row>::new(), cells.keys().map(|own| own.1).min().unwrap_or_default());
    for (&(number, column), value) in cells {
        let (line, column, mut cell) = (u64::from(number) + 1, (column - left) as usize, text(value));
        if cell.is_empty() {
            continue;
        }
        let mut row = rows.pop_if(|last| last.line == line).unwrap_or(Row { line, ..Row::default() });
        *room = room.checked_sub(column + 1 - row.cells.len()).ok_or_else(too_large)?;
        if matches!(value, Data::Float(_)) && cell.split_once('.').is_some_and(|own| own.1.len() == 3) {
            cell.push('0');
            row.padded.push(column);
        }
        row.indented.extend(matches!(value, Data::String(text) if text.starts_with("  ")).then_some(column));
        row.cells.resize(column, String::new());
        row.cells.push(cell);
        rows.push(row);
    }
    Ok(rows)
}

fn text(value: &Data) -> String {
    match value {
        Data::Float(number) => format!("{number:.DIGITS$e}").parse().unwrap_or(*number).to_string(),
        Data::DateTime(time) if time.is_datetime() => {
            let (year, month, day, ..) = time.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => with_inch_mark(&other.to_string()),
    }
}
