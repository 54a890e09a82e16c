//! How a cut list's columns and rows are understood, so that they can be shown and corrected.

use std::path::Path;

use super::table::Table;
use super::{Context, WORKSHEET_WORDS};
use crate::job::lists::headings::{Column, all_headings, place_of_key};
use crate::job::lists::list_file::{Grid, ListFile};
use crate::job::lists::rows::{LATEST_HEADING, Row};
use crate::job::order::shape::Shape;
use crate::job::settings::layers::OrderLayer;
use crate::model::{Code, OrderLine, Result};

pub struct Matches {
    pub columns: Vec<ColumnMatch>,
    /// One for each different name.
    pub rows: Vec<RowMatch>,
    pub drawings: Vec<String>,
}

pub struct ColumnMatch {
    pub heading: String,
    pub example: String,
    /// As `--column` would say it.
    pub key: Option<&'static str>,
}

pub struct RowMatch {
    pub name: String,
    /// `None` if the row is to be left out.
    pub drawing: Option<Result<String, String>>,
}

/// All that a column can be said to hold.
pub fn column_keys() -> Vec<&'static str> {
    all_headings().filter_map(|names| names.first().copied()).collect()
}

pub fn matches(path: &Path, context: &Context<'_>) -> Result<Matches> {
    let (file, folder) = (ListFile::read(path, context.options)?, path.parent().unwrap_or(Path::new("")));
    let as_written = ListFile::read(path, &OrderLayer { column: None, ..context.options.clone() })?;
    let chosen = file.choose(&WORKSHEET_WORDS, |grid| Table::read(grid, folder, context).score(), &mut Vec::new());
    let place = chosen.first().and_then(|grid| file.grids.iter().position(|own| std::ptr::eq(own, *grid)));
    let width = |grid: &Grid| widest_row(grid).map_or(0, |row| grid.rows[row].filled().count());
    let Some(place) = place.or((0..file.grids.len()).max_by_key(|&own| width(&file.grids[own]))) else {
        return Err(Code::BadList.error_in(path, "is empty. Give each part a row with its file and quantity"));
    };
    let (table, written) = (Table::read(&file.grids[place], folder, context), &as_written.grids[place]);
    let is_understood = !chosen.is_empty();
    let heading = if is_understood { table.heading } else { widest_row(written) };
    Ok(Matches {
        columns: heading.map(|row| table.columns_under(&written.rows[row..], is_understood)).unwrap_or_default(),
        rows: if is_understood { table.row_matches() } else { Vec::new() },
        drawings: context.drawings.all(),
    })
}

/// It is the likeliest heading of a list in which none is known.
fn widest_row(grid: &Grid) -> Option<usize> {
    (0..grid.rows.len().min(LATEST_HEADING)).rev().max_by_key(|&row| grid.rows[row].filled().count())
}

impl Table<'_> {
    /// The first of the `rows` is the heading.
    fn columns_under(&self, rows: &[Row], is_understood: bool) -> Vec<ColumnMatch> {
        let column = |(place, heading): (usize, &str)| {
            let used = all_headings().zip(self.columns).find(|own| is_understood && own.1 == Some(place));
            ColumnMatch {
                heading: heading.into(),
                example: rows[1..].iter().find_map(|row| row.cell(place)).unwrap_or_default().into(),
                key: used.and_then(|own| own.0.first().copied()),
            }
        };
        rows[0].filled().map(column).collect()
    }

    fn row_matches(&self) -> Vec<RowMatch> {
        let (mut found, mut seen) = (Vec::new(), std::collections::BTreeSet::new());
        for row in self.body().iter().filter(|row| !row.is_comment() && !self.is_total(row)) {
            let name = self.cell(row, Column::File).filter(|&name| !Shape::is_named(name) && seen.insert(name));
            let Some(name) = name else { continue };
            let mut line = OrderLine::default();
            line.identity.revision =
                self.columns[place_of_key("revision")].and_then(|own| row.name(own)).map(Into::into);
            let drawing = || self.drawing(name, &line).map(|path| self.drawings.shown(&path));
            found.push(RowMatch { name: name.into(), drawing: (!self.is_ignored(row)).then(drawing) });
        }
        found
    }
}
