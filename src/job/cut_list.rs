//! Cut lists as spreadsheets save them.

use std::path::Path;

use super::request::{PartRequest, locate};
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

/// A line of the file and its cells.
type Row = (u64, Vec<String>);
type Columns = [Option<usize>; 6];

pub fn read_cut_list(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<PartRequest>> {
    let text = text::read_text(path, text::SMALL_FILE_MB)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let (rows, columns) = table(&text, &mut |warning| warnings.push(format!("{}: {warning}", path.display())))
        .map_err(|message| Error::file(path, message))?;
    let mut requests = Vec::new();
    for (line, cells) in &rows {
        let cell = |column: Column| {
            columns[column as usize].and_then(|i| cells.get(i)).map(|cell| &cell[..]).filter(|cell| !cell.is_empty())
        };
        let is_total = cells
            .iter()
            .find(|cell| !cell.is_empty())
            .is_some_and(|cell| matches!(&key(cell)[..], "total" | "totals" | "sum" | "summe"));
        match request(folder, &cell, columns[Column::Quantity as usize].is_some()) {
            Ok(request) => requests.push(request),
            Err(_) if is_total || columns_of(cells) == columns => {}
            Err(message) => return Err(Error::file(path, format!("line {line}: {message}"))),
        }
    }
    if requests.is_empty() {
        Err(Error::file(path, "lists no part. Give each a row with its file and quantity"))
    } else {
        Ok(requests)
    }
}

/// The rows below the heading, read with the separator that finds the most known columns.
fn table(text: &str, warn: &mut dyn FnMut(String)) -> std::result::Result<(Vec<Row>, Columns), String> {
    let readings = [b'|', b'\t', b';', b','].map(|separator| rows(text, separator));
    let headed = readings.iter().filter_map(|rows| {
        let known = |i: usize| columns_of(&rows[i].1).iter().flatten().count();
        let heading =
            (0..rows.len().min(30)).rev().filter(|&i| columns_of(&rows[i].1)[0].is_some()).max_by_key(|&i| known(i))?;
        Some((known(heading), rows, heading))
    });
    if let Some((_, rows, heading)) = headed.max_by_key(|reading| reading.0) {
        let (line, cells) = &rows[heading];
        let columns = columns_of(cells);
        let unknown = cells.iter().enumerate().filter(|(i, cell)| !cell.is_empty() && !columns.contains(&Some(*i)));
        let unknown = unknown.map(|(_, cell)| excerpt(cell)).collect::<Vec<_>>().join("`, `");
        if !unknown.is_empty() {
            if columns[Column::Quantity as usize].is_none() {
                return Err(format!(
                    "line {line}: no column is headed `quantity`. Rename the right one of `{unknown}`"
                ));
            }
            warn(format!("columns not used: `{unknown}`"));
        }
        return Ok((rows[heading + 1..].to_vec(), columns));
    }
    let names_a_drawing =
        |row: &Row| row.1[0].to_lowercase().ends_with(".dxf") && row.1.iter().skip(2).all(String::is_empty);
    let bare = readings.into_iter().find(|rows| !rows.is_empty() && rows.iter().all(names_a_drawing));
    let rows = bare.ok_or("has no heading row. Head one column `file` and one `quantity`")?;
    let counted = rows.iter().any(|row| row.1.get(1).is_some_and(|cell| !cell.is_empty()));
    Ok((rows, [Some(0), counted.then_some(1), None, None, None, None]))
}

fn rows(text: &str, separator: u8) -> Vec<Row> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '"');
    let records = reader.records().map_while(std::result::Result::ok).map(|record| -> Row {
        // The reader's position is before any blank lines that it skipped.
        let start = record.position().map_or((1, 0), |position| (position.line(), position.byte() as usize));
        let blank = text.bytes().skip(start.1).take_while(|&byte| byte == b'\n').count() as u64;
        (start.0 + blank, record.iter().map(|cell| cell.trim_matches(padding).to_owned()).collect())
    });
    let is_comment = |cell: &str| cell.starts_with("# ");
    records.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty()) && !is_comment(&cells[0])).collect()
}

fn key(heading: &str) -> String {
    heading.split('(').next().unwrap_or_default().to_lowercase().chars().filter(|c| c.is_alphabetic()).collect()
}

fn columns_of(cells: &[String]) -> Columns {
    let keys: Vec<String> = cells.iter().map(|cell| key(cell)).collect();
    HEADINGS.map(|(_, names)| names.iter().find_map(|name| keys.iter().position(|key| key == name)))
}

fn request<'a>(
    folder: &Path,
    cell: &dyn Fn(Column) -> Option<&'a str>,
    counted: bool,
) -> std::result::Result<PartRequest, String> {
    let file = cell(Column::File).ok_or("the row names no file. Fill it in or delete the row")?;
    let path = locate(folder, file).or_else(|message| locate(folder, &format!("{file}.dxf")).map_err(|_| message))?;
    let quantity = match cell(Column::Quantity) {
        Some(text) => u64::try_from(whole_number(text)?).map_err(|_| "the quantity is below zero. Correct it")?,
        None if counted => return Err("the quantity is empty. Write 0 to leave the part out".into()),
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

/// `4`, `4.0`, `4,00` or `4E+00`. Three digits after the mark may be thousands, so they are refused.
fn whole_number(text: &str) -> std::result::Result<i32, String> {
    let digits = text.trim_start_matches(['\'', '=', '"']).replace(',', ".");
    let ambiguous = digits.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3);
    let number = digits.parse::<f64>().ok().filter(|number| !ambiguous && number.fract() == 0.0 && number.abs() < 2e9);
    number
        .map(|number| number as i32)
        .ok_or_else(|| format!("`{}` is not plainly a whole number. Write digits only", excerpt(text)))
}
