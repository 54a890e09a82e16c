//! Cut lists as spreadsheets save them. Every row is either used or reported.

use std::path::{Path, PathBuf};

use super::request::{PartRequest, locate};
use super::rows::{Row, bare, rows};
use crate::error::{Error, Result};
use crate::text::{self, excerpt};

#[derive(Clone, Copy, PartialEq)]
enum Column {
    File,
    Quantity,
    Rotations,
    Mirror,
    Priority,
    Units,
}

/// The headings of each column, the likeliest first.
const HEADINGS: [(Column, &[&str]); 6] = [
    (
        Column::File,
        &[
            "file", "filename", "dxf", "dxffile", "path", "filepath", "drawing", "datei", "fichier", "archivo",
            "arquivo", "part", "partname", "name",
        ],
    ),
    (
        Column::Quantity,
        &[
            "quantity",
            "qty",
            "count",
            "pcs",
            "pieces",
            "copies",
            "amount",
            "anzahl",
            "menge",
            "quantité",
            "cantidad",
            "quantidade",
        ],
    ),
    (Column::Rotations, &["rotations", "rotation", "turns"]),
    (Column::Mirror, &["mirror", "mirrored", "mirroring"]),
    (Column::Priority, &["priority"]),
    (Column::Units, &["drawingunits"]),
];

const SEPARATORS: [u8; 4] = [b'|', b'\t', b';', b','];
const TOTALS: [&str; 6] = ["total", "totals", "subtotal", "grandtotal", "sum", "summe"];
/// The heading is among the first so many rows.
const LATEST_HEADING: usize = 30;

/// Where each of [`HEADINGS`] is.
type Columns = [Option<usize>; 6];

struct Table<'a> {
    /// Where its paths start from.
    folder: &'a Path,
    separator: u8,
    rows: Vec<Row>,
    /// Its place among the rows. Without one, the columns are a file and a quantity.
    heading: Option<usize>,
    columns: Columns,
}

pub fn read_cut_list(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<PartRequest>> {
    let text = text::read_text(path, text::SMALL_FILE_MB)?;
    let mut notes = Vec::new();
    let requests = Table::find(&text, path.parent().unwrap_or(Path::new("")))
        .and_then(|table| table.requests(&mut notes))
        .map_err(|message| Error::file(path, message))?;
    if requests.is_empty() {
        return Err(Error::file(path, "lists no part. Give each a row with its file and quantity"));
    }
    warnings.extend(notes.iter().map(|note| format!("{}: {note}", path.display())));
    Ok(requests)
}

impl<'a> Table<'a> {
    /// Read with the separator that finds the most known columns, or else with one that gives a drawing on each row.
    fn find(text: &str, folder: &'a Path) -> std::result::Result<Self, String> {
        let mut readings: Vec<Self> = SEPARATORS.iter().map(|&separator| Self::read(text, folder, separator)).collect();
        let headed = (0..readings.len()).filter(|&i| readings[i].heading.is_some());
        let chosen = headed
            .max_by_key(|&i| known(&readings[i].columns))
            .or_else(|| readings.iter().position(Self::is_bare_list));
        let Some(chosen) = chosen else {
            readings
                .iter()
                .try_for_each(|reading| reading.rows.iter().try_for_each(|row| reading.require_closed(row)))?;
            return Err("has no heading row. Head one column `file` and one `quantity`".into());
        };
        Ok(readings.swap_remove(chosen))
    }

    fn read(text: &str, folder: &'a Path, separator: u8) -> Self {
        let rows = rows(text, separator);
        let candidates = rows.iter().take(LATEST_HEADING).enumerate().rev();
        let headings = candidates.filter_map(|(place, row)| Some((place, as_heading(row)?)));
        let (heading, columns) = match headings.max_by_key(|(_, columns)| known(columns)) {
            Some((place, columns)) => (Some(place), columns),
            None => {
                let is_counted = rows.iter().any(|row| !row.is_comment() && row.cell(1).is_some());
                (None, [Some(0), is_counted.then_some(1), None, None, None, None])
            }
        };
        Self { folder, separator, rows, heading, columns }
    }

    fn is_bare_list(&self) -> bool {
        let names_a_drawing = |row: &Row| is_dxf(&row.cells[0]) || self.locate(&row.cells[0]).is_ok();
        let mut parts = self.rows.iter().filter(|row| !row.is_comment() && !self.is_total(row)).peekable();
        parts.peek().is_some() && parts.all(|row| row.filled().all(|(column, _)| column < 2) && names_a_drawing(row))
    }

    fn requests(&self, notes: &mut Vec<String>) -> std::result::Result<Vec<PartRequest>, String> {
        let (mut requests, mut passed_over, mut unheaded) = (Vec::new(), Vec::new(), Vec::new());
        for (place, row) in self.rows.iter().enumerate() {
            self.require_closed(row)?;
            let at_line = |message: String| format!("line {}: {message}", row.line);
            if Some(place) == self.heading {
                notes.extend(self.doubts_about_heading(row).map_err(at_line)?);
                continue;
            }
            let is_title = self.heading.is_some_and(|heading| place < heading);
            match self.request(row) {
                _ if row.is_comment() => passed_over.push(row.to_string()),
                Ok(_) if is_title && self.is_counted() => {
                    return Err(at_line("the part is above the heading. Move it below".into()));
                }
                _ if is_title => passed_over.push(row.to_string()),
                Ok(request) => {
                    requests.push(request);
                    if self.has_unheaded_cell(row).map_err(at_line)? {
                        unheaded.push(row.line);
                    }
                }
                Err(_) if self.is_total(row) || as_heading(row) == Some(self.columns) => {
                    passed_over.push(row.to_string())
                }
                Err(message) => return Err(at_line(message)),
            }
        }
        if !passed_over.is_empty() {
            notes.push(format!("not read as parts: {}", passed_over.join(", ")));
        }
        if let Some(first) = unheaded.first() {
            let rows = text::counted(unheaded.len(), "row");
            notes.push(format!("cells under no heading are not used, in {rows} from line {first}"));
        }
        Ok(requests)
    }

    fn is_counted(&self) -> bool {
        self.columns[Column::Quantity as usize].is_some()
    }

    fn cell<'r>(&self, row: &'r Row, column: Column) -> Option<&'r str> {
        row.cell(self.columns[column as usize]?)
    }

    fn locate(&self, file: &str) -> std::result::Result<PathBuf, String> {
        locate(self.folder, file).or_else(|message| locate(self.folder, &format!("{file}.dxf")).map_err(|_| message))
    }

    /// A note in quotes may run over several lines, but not over what would be rows.
    fn require_closed(&self, row: &Row) -> std::result::Result<(), String> {
        let is_a_row = |line: &str| {
            let row = Row { cells: line.split(char::from(self.separator)).map(bare).collect(), ..row.clone() };
            self.cell(&row, Column::File).is_some_and(|file| self.locate(file).is_ok())
                || self.cell(&row, Column::Quantity).is_some_and(|quantity| whole_number(quantity).is_ok())
        };
        if row.further_lines().any(|line| row.is_unclosed || is_a_row(line)) {
            return Err(format!(
                "line {}: a quote opens there and takes in the rows below it. Close it or remove it",
                row.line
            ));
        }
        Ok(())
    }

    fn doubts_about_heading(&self, heading: &Row) -> std::result::Result<Vec<String>, String> {
        let mut doubts = Vec::new();
        let unknown = heading.filled().filter(|&(column, _)| !self.columns.contains(&Some(column)));
        let unknown = unknown.map(|(_, cell)| excerpt(cell)).collect::<Vec<_>>().join("`, `");
        if !unknown.is_empty() && !self.is_counted() {
            return Err(format!("no column is headed `quantity`. Rename the right one of `{unknown}`"));
        } else if !unknown.is_empty() {
            doubts.push(format!("columns not used: `{unknown}`"));
        }
        let name = self.cell(heading, Column::File).unwrap_or_default();
        if !self.is_counted() && locate(self.folder, &format!("{name}.dxf")).is_ok() {
            doubts.push(format!("{heading} is read as the heading. Write `{name}.dxf` if it is a part"));
        }
        Ok(doubts)
    }

    /// A number just past the last column is what a separator inside that column's value leaves, so it is an error.
    fn has_unheaded_cell(&self, row: &Row) -> std::result::Result<bool, String> {
        let Some(heading) = self.heading.map(|place| &self.rows[place]) else { return Ok(false) };
        let last = heading.filled().last().map_or(0, |(column, _)| column);
        if let Some(number) = row.cell(last + 1).filter(|cell| cell.parse::<f64>().is_ok())
            && self.columns.contains(&Some(last))
        {
            return Err(format!(
                "`{}` is under no heading. Head its column, or if it belongs to the cell before it, put both in quotes",
                excerpt(number)
            ));
        }
        Ok(row.filled().any(|(column, _)| heading.cell(column).is_none()))
    }

    /// Whether it opens with a word such as `Total`, and names no other file. `SUM-204` is a part.
    fn is_total(&self, row: &Row) -> bool {
        let Some((_, first)) = row.filled().next() else { return false };
        let label = first.split(':').next().unwrap_or_default();
        is_word(label)
            && TOTALS.contains(&&key(label)[..])
            && self.cell(row, Column::File).is_none_or(|file| file == first || whole_number(file).is_ok())
    }

    fn request(&self, row: &Row) -> std::result::Result<PartRequest, String> {
        let cell = |column: Column| self.cell(row, column);
        let path = self.locate(cell(Column::File).ok_or("the row names no file. Fill it in or delete the row")?)?;
        let quantity = match cell(Column::Quantity) {
            Some(text) => u64::try_from(whole_number(text)?).map_err(|_| "the quantity is below zero. Correct it")?,
            None if self.is_counted() => return Err("the quantity is empty. Write 0 to leave the part out".into()),
            None => 1,
        };
        let mirror = cell(Column::Mirror).map(|text| match &text.to_lowercase()[..] {
            "yes" | "y" | "true" | "1" | "x" | "ja" | "wahr" | "oui" | "vrai" | "sim" => Ok(true),
            "no" | "n" | "false" | "0" | "-" | "nein" | "falsch" | "non" | "faux" => Ok(false),
            _ => Err(format!("mirror is `{}`. Write yes or no", excerpt(text))),
        });
        Ok(PartRequest {
            path,
            quantity,
            rotations: cell(Column::Rotations).map(str::parse).transpose()?,
            mirror: mirror.transpose()?,
            priority: cell(Column::Priority).map_or(Ok(0), whole_number)?,
            unit: cell(Column::Units).map(str::parse).transpose()?,
        })
    }
}

fn known(columns: &Columns) -> usize {
    columns.iter().flatten().count()
}

fn is_dxf(cell: &str) -> bool {
    cell.to_lowercase().ends_with(".dxf")
}

/// Whether it could be a label, as against a file's name or a part's number.
fn is_word(cell: &str) -> bool {
    !is_dxf(cell) && !cell.contains(|c: char| c.is_ascii_digit())
}

fn key(heading: &str) -> String {
    heading.split('(').next().unwrap_or_default().to_lowercase().chars().filter(|c| c.is_alphabetic()).collect()
}

/// The columns that the row heads, if it is a heading and not a part with a name like one.
fn as_heading(row: &Row) -> Option<Columns> {
    let keys: Vec<String> = row.cells.iter().map(|cell| key(cell)).collect();
    let columns = HEADINGS.map(|(column, names)| {
        let may_head = |i: usize| column != Column::File || is_word(&row.cells[i]);
        names.iter().find_map(|name| (0..keys.len()).find(|&i| keys[i] == *name && may_head(i)))
    });
    let has_number = row.filled().any(|(_, cell)| whole_number(cell).is_ok());
    let is_plain = columns[Column::Quantity as usize].is_some() || !has_number;
    (columns[Column::File as usize].is_some() && is_plain && !row.is_comment()).then_some(columns)
}

/// `4`, `4.0`, `4,00` or `4E+00`. Three digits after the mark may be thousands, so they are refused.
fn whole_number(text: &str) -> std::result::Result<i32, String> {
    let digits = text.trim_start_matches(['\'', '=', '"']).replace(',', ".");
    let ambiguous = digits.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3);
    let number = digits.parse::<f64>().ok().filter(|number| !ambiguous && number.fract() == 0.0 && number.abs() < 2e9);
    number
        .map(|number| number as i32)
        .ok_or_else(|| format!("`{}` is not plainly a whole number. Write digits only", excerpt(text)))
}
