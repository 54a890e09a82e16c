//! Cut lists as spreadsheets save them. Every row is either used or reported.

use std::path::{Path, PathBuf};

use super::cells::{decimal_mark, plain_length};
use super::grade_cells::{MATERIAL_HEADINGS, THICKNESS_HEADINGS, grade_of_cells};
use super::rows::{LATEST_HEADING, Row, SEPARATORS, bare, heading_key, heading_unit, rows, whole_number, with_unit};
use crate::formats::is_drawing;
use crate::job::order::line_keys::LINE_KEYS;
use crate::job::order::locate::{locate, locate_drawing};
use crate::job::order::request::PartRequest;
use crate::job::order::shape::Shape;
use crate::job::settings::layers::DrawingLayer;
use crate::model::{Bare, Code, Diagnostic, OrderLine, Result, Unit, refuse, warning};
use crate::text::excerpt;
use crate::{input, text};

#[derive(Clone, Copy, PartialEq)]
enum Column {
    File,
    Quantity,
    Units,
    Flags,
    Material,
    Thickness,
    Length,
    Width,
    Height,
    Diameter,
    /// Of a plain shape, where another column names files.
    Name,
}

const SIZES: [Column; 4] = [Column::Length, Column::Width, Column::Height, Column::Diameter];

/// The headings of each column, the likeliest first.
const HEADINGS: [(Column, &[&str]); 11] = [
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
    (Column::Units, &["drawingunits"]),
    (Column::Flags, &["flags", "remedy"]),
    (Column::Material, MATERIAL_HEADINGS),
    (Column::Thickness, THICKNESS_HEADINGS),
    (Column::Length, &["length", "länge", "longueur", "largo"]),
    (Column::Width, &["width", "breite", "largeur", "ancho"]),
    (Column::Height, &["height", "höhe", "hauteur", "alto"]),
    (Column::Diameter, &["diameter", "dia", "durchmesser", "diamètre", "diámetro"]),
    (Column::Name, &["name", "partname", "part"]),
];

const TOTALS: [&str; 6] = ["total", "totals", "subtotal", "grandtotal", "sum", "summe"];

/// Where each of [`HEADINGS`] is, and then each of [`LINE_KEYS`].
type Columns = [Option<usize>; HEADINGS.len() + LINE_KEYS.len()];

struct Table<'a> {
    /// Where its paths start from.
    folder: &'a Path,
    /// Of its bare numbers.
    unit: Unit,
    separator: u8,
    rows: Vec<Row>,
    /// Its place among the rows. Without one, the columns are a file and a quantity.
    heading: Option<usize>,
    columns: Columns,
    /// Some row names a drawing without its `.dxf`.
    leaves_endings_off: bool,
    /// The decimal mark of its sizes, if they show it.
    mark: Option<char>,
}

pub fn read_cut_list(path: &Path, unit: Unit, warnings: &mut Vec<Diagnostic>) -> Result<Vec<PartRequest>> {
    let text = input::read_text(path, input::SMALL_FILE_MB)?;
    let mut notes = Vec::new();
    let requests = Table::find(&text, path.parent().unwrap_or(Path::new("")), unit)
        .and_then(|table| table.requests(&mut notes))
        .map_err(|error| error.in_file(path))?;
    if requests.is_empty() {
        return Err(Code::BadList.error_in(path, "lists no part. Give each a row with its file and quantity"));
    }
    warnings.extend(notes.into_iter().map(|note| note.in_file(path)));
    Ok(requests)
}

impl<'a> Table<'a> {
    /// Read with the separator that finds the most known columns, or else with one that gives a drawing on each row.
    fn find(text: &str, folder: &'a Path, unit: Unit) -> Result<Self> {
        let mut readings: Vec<Self> =
            SEPARATORS.iter().map(|&separator| Self::read(text, folder, unit, separator)).collect();
        let headed = (0..readings.len()).filter(|&i| readings[i].heading.is_some());
        // `disc 80,3` is three discs, if it can be.
        let bare = (0..readings.len()).filter(|&i| readings[i].is_bare_list());
        let chosen = headed
            .max_by_key(|&i| known(&readings[i].columns))
            .or_else(|| bare.min_by_key(|&i| !readings[i].is_counted()));
        let Some(chosen) = chosen else {
            readings
                .iter()
                .try_for_each(|reading| reading.rows.iter().try_for_each(|row| reading.require_closed(row)))?;
            refuse!(BadList, "has no heading row. Head one column `file` and one `quantity`");
        };
        let table = readings.swap_remove(chosen);
        let mut names = table.rows.iter().filter_map(|row| table.cell(row, Column::File));
        let leaves_endings_off =
            names.any(|name| !is_drawing(name) && !Shape::is_named(name) && table.locate(name).is_ok());
        let body = &table.rows[table.heading.map_or(0, |place| place + 1)..];
        let lengths = SIZES.into_iter().chain([Column::Thickness]);
        let cells = lengths.flat_map(|column| body.iter().map(move |row| (row, column)));
        let mark = decimal_mark(cells.filter_map(|(row, column)| table.cell(row, column)));
        Ok(Self { leaves_endings_off, mark: mark.or((table.separator == b',').then_some('.')), ..table })
    }

    fn read(text: &str, folder: &'a Path, unit: Unit, separator: u8) -> Self {
        let rows = rows(text, separator);
        let candidates = rows.iter().take(LATEST_HEADING).enumerate().rev();
        let headings = candidates.filter_map(|(place, row)| Some((place, as_heading(row)?)));
        let (heading, columns) = match headings.max_by_key(|(_, columns)| known(columns)) {
            Some((place, columns)) => (Some(place), columns),
            None => {
                let is_counted = rows.iter().any(|row| !row.is_comment() && row.cell(1).is_some());
                let mut columns = Columns::default();
                (columns[Column::File as usize], columns[Column::Quantity as usize]) =
                    (Some(0), is_counted.then_some(1));
                (None, columns)
            }
        };
        let mut table = Self { folder, unit, separator, rows, heading, columns, leaves_endings_off: false, mark: None };
        if table.only_names_shapes() {
            table.columns[Column::File as usize] = None;
        }
        table
    }

    /// Whether its `name` column, which might have named files, names none, and it has sizes.
    fn only_names_shapes(&self) -> bool {
        let names_a_file = |name: &str| is_drawing(name) || self.locate(name).is_ok();
        let mut names = self.rows.iter().filter_map(|row| self.cell(row, Column::File));
        self.columns[Column::File as usize] == self.columns[Column::Name as usize]
            && has_sizes(&self.columns)
            && !names.any(names_a_file)
    }

    /// The rectangle or disc that the row gives by size.
    fn shape(&self, row: &Row) -> std::result::Result<Shape, String> {
        let size = |column: Column| {
            let unit = heading_unit(self.heading_of(column)).or(self.cell(row, Column::Units));
            let cell = with_unit(self.cell(row, column).filter(|cell| !matches!(*cell, "-" | "0"))?, unit);
            Some(plain_length(&cell, self.mark, self.unit))
        };
        let [length, width, height, diameter] = SIZES.map(|column| size(column).transpose());
        match (&[length?, width?, height?].into_iter().flatten().collect::<Vec<_>>()[..], diameter?) {
            ([], Some(diameter)) => Shape::disc(&diameter, self.unit),
            ([x, y], None) => Shape::rectangle(x, y, self.unit),
            ([], None) => Err("the row names no file and gives no size. Fill it in or delete the row".into()),
            _ => Err("the row's sizes make no shape. Give two sides of a rectangle, or only a diameter".into()),
        }
    }

    fn is_bare_list(&self) -> bool {
        let names_a_drawing = |row: &Row| {
            let name = &row.cells[0];
            is_drawing(name) || self.locate(name).is_ok() || Shape::is_named(name)
        };
        let mut parts = self.rows.iter().filter(|row| !row.is_comment() && !self.is_total(row)).peekable();
        parts.peek().is_some() && parts.all(|row| row.filled().all(|(column, _)| column < 2) && names_a_drawing(row))
    }

    fn requests(&self, notes: &mut Vec<Diagnostic>) -> Result<Vec<PartRequest>> {
        let (mut requests, mut passed_over, mut unheaded) = (Vec::new(), Vec::new(), Vec::new());
        for (place, row) in self.rows.iter().enumerate() {
            self.require_closed(row)?;
            let at_line = |message: String| Code::BadList.error(message).at_line(row.line as usize);
            let doubt = |message: String| Code::ListNotUsed.warning(message);
            if Some(place) == self.heading {
                notes.extend(self.doubts_about_heading(row).map_err(at_line)?.into_iter().map(doubt));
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
                    notes.extend(self.doubts_about_row(row, &request).map(|own| doubt(own).at_line(row.line as usize)));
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
            notes.push(warning!(ListNotUsed, "not read as parts: {}", passed_over.join(", ")));
        }
        if let Some(first) = unheaded.first() {
            let rows = text::counted(unheaded.len(), "row");
            notes.push(warning!(ListNotUsed, "cells under no heading are not used, in {rows} from line {first}"));
        }
        Ok(requests)
    }

    fn doubts_about_row(&self, row: &Row, request: &PartRequest) -> impl Iterator<Item = String> {
        let has_files = self.columns[Column::File as usize].is_some();
        let lacks_its_file = request.shape.as_ref().filter(|_| has_files && self.cell(row, Column::File).is_none());
        let note = self.cell(row, Column::Flags).filter(|cell| !are_flags(cell));
        // Where other rows leave the ending off, `plate 100x50` may be a drawing that is missing.
        let may_be_a_file = request
            .shape
            .as_ref()
            .filter(|own| !own.name().contains('=') && self.leaves_endings_off && lacks_its_file.is_none());
        [
            may_be_a_file.map(|shape| format!("no drawing has that name, so it is cut as a plain {}", shape.name())),
            lacks_its_file.map(|shape| format!("it names no file, so it is cut as a plain {}", shape.name())),
            note.map(|note| format!("`{}` is not used, since flags start with --", excerpt(note))),
        ]
        .into_iter()
        .flatten()
    }

    fn heading_of(&self, column: Column) -> &str {
        self.heading.and_then(|place| self.cell(&self.rows[place], column)).unwrap_or_default()
    }

    fn is_counted(&self) -> bool {
        self.columns[Column::Quantity as usize].is_some()
    }

    fn cell<'r>(&self, row: &'r Row, column: Column) -> Option<&'r str> {
        row.cell(self.columns[column as usize]?)
    }

    fn locate(&self, file: &str) -> std::result::Result<PathBuf, String> {
        locate_drawing(self.folder, file)
    }

    /// A note in quotes may run over several lines, but not over what would be rows.
    fn require_closed(&self, row: &Row) -> Result<()> {
        let is_a_row = |line: &str| {
            let row = Row { cells: line.split(char::from(self.separator)).map(bare).collect(), ..row.clone() };
            self.cell(&row, Column::File).is_some_and(|file| self.locate(file).is_ok())
                || self.cell(&row, Column::Quantity).is_some_and(|quantity| whole_number(quantity).is_ok())
        };
        if row.further_lines().any(|line| row.is_unclosed || is_a_row(line)) {
            let why = "a quote opens there and takes in the rows below it. Close it or remove it";
            return Err(Code::BadList.error(why).at_line(row.line as usize));
        }
        Ok(())
    }

    fn doubts_about_heading(&self, heading: &Row) -> std::result::Result<Vec<String>, String> {
        let mut doubts = Vec::new();
        // Beside a drawing, a size and a name are only notes.
        let has_shapes = self
            .rows
            .iter()
            .any(|row| row.line > heading.line && self.cell(row, Column::File).is_none() && self.shape(row).is_ok());
        let is_used = |own: usize| has_shapes || !(Column::Length as usize..HEADINGS.len()).contains(&own);
        let used: Vec<usize> =
            (0..self.columns.len()).filter(|&own| is_used(own)).filter_map(|own| self.columns[own]).collect();
        let unknown = heading.filled().filter(|(column, _)| !used.contains(column));
        let unknown = unknown.map(|(_, cell)| excerpt(cell)).collect::<Vec<_>>().join("`, `");
        if !unknown.is_empty() && !self.is_counted() {
            return Err(format!("no column is headed `quantity`. Rename the right one of `{unknown}`"));
        } else if !unknown.is_empty() {
            doubts.push(format!("columns not used: `{unknown}`"));
        }
        if self.columns[Column::File as usize].is_none() && self.columns[Column::Name as usize].is_some() {
            doubts.push("no drawing has any of its names, so each row is cut as a plain rectangle or disc".into());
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
            && TOTALS.contains(&&heading_key(label)[..])
            && self.cell(row, Column::File).is_none_or(|file| file == first || whole_number(file).is_ok())
    }

    fn request(&self, row: &Row) -> std::result::Result<PartRequest, String> {
        let cell = |column: Column| self.cell(row, column);
        let request = match cell(Column::File) {
            Some(file) => PartRequest::named(file, self.locate(file), self.folder, self.unit)?,
            None if has_sizes(&self.columns) && !self.is_total(row) => {
                PartRequest::of_shape(self.shape(row)?, cell(Column::Name))
            }
            None => return Err("the row names no file. Fill it in or delete the row".into()),
        };
        let drawing_units = cell(Column::Units).map(str::parse).transpose()?;
        let flags = cell(Column::Flags).filter(|cell| are_flags(cell)).unwrap_or_default();
        let own = DrawingLayer::from_line(flags)?;
        let quantity = match cell(Column::Quantity) {
            Some(text) => u64::try_from(whole_number(text)?).map_err(|_| "the quantity is below zero. Correct it")?,
            None if self.is_counted() => return Err("the quantity is empty. Write 0 to leave the part out".into()),
            None => 1,
        };
        let thickness = cell(Column::Thickness).map(|own| (own, self.heading_of(Column::Thickness)));
        let grade = grade_of_cells(cell(Column::Material), thickness, self.unit)?;
        let mut line = OrderLine { quantity, grade, ..OrderLine::default() };
        for (key, column) in LINE_KEYS.iter().zip(&self.columns[HEADINGS.len()..]) {
            column.and_then(|column| row.cell(column)).map_or(Ok(()), |text| (key.read)(&mut line, text))?;
        }
        Ok(PartRequest {
            line,
            flags: flags.into(),
            own: own.taken_in(self.unit).over(DrawingLayer { drawing_units, ..DrawingLayer::default() }),
            ..request
        })
    }
}

fn known(columns: &Columns) -> usize {
    columns.iter().flatten().count()
}

fn are_flags(cell: &str) -> bool {
    cell.contains("--") || cell.starts_with(['\u{2013}', '\u{2014}'])
}

fn has_sizes(columns: &Columns) -> bool {
    let [length, width, height, diameter] = SIZES.map(|column| usize::from(columns[column as usize].is_some()));
    diameter > 0 || length + width + height >= 2
}

/// Whether it could be a label, as against a file's name or a part's number.
fn is_word(cell: &str) -> bool {
    !is_drawing(cell) && !cell.contains(|c: char| c.is_ascii_digit())
}

/// The columns that the row heads, if it is a heading and not a part with a name like one.
fn as_heading(row: &Row) -> Option<Columns> {
    let keys: Vec<String> = row.cells.iter().map(|cell| heading_key(cell)).collect();
    let columns: Columns = std::array::from_fn(|own| {
        let names = HEADINGS.get(own).map_or_else(|| LINE_KEYS[own - HEADINGS.len()].headings, |column| column.1);
        let may_head = |i: usize| own != Column::File as usize || is_word(&row.cells[i]);
        names.iter().find_map(|name| (0..keys.len()).find(|&i| keys[i] == *name && may_head(i)))
    });
    let has_number = row.filled().any(|(_, cell)| whole_number(cell).is_ok());
    let is_plain = columns[Column::Quantity as usize].is_some() || !has_number;
    ((columns[Column::File as usize].is_some() || has_sizes(&columns)) && is_plain && !row.is_comment())
        .then_some(columns)
}
