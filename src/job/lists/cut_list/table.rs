//! The heading of a cut list, and which column holds what.

use std::path::{Path, PathBuf};

use crate::formats::is_drawing;
use crate::job::lists::cells::decimal_mark;
use crate::job::lists::drawing_names::DrawingNames;
use crate::job::lists::headings::{
    Column, Columns, SIZES, as_heading, has_sizes, heads_files, heads_totals, is_word, known, naming_columns,
};
use crate::job::lists::list_file::{Grid, IGNORE};
use crate::job::lists::rows::{LATEST_HEADING, Row, bare, heading_key, whole_number};
use crate::job::order::locate::{locate, locate_drawing};
use crate::job::order::shape::Shape;
use crate::job::settings::pairs::DrawingFor;
use crate::model::{Code, Result, Unit};
use crate::text::excerpt;

use super::Context;

/// So many rows show which column names the drawings.
const SAMPLE_ROWS: usize = 50;

pub(super) struct Table<'a> {
    /// Where its paths start from.
    pub folder: &'a Path,
    pub drawings: &'a DrawingNames,
    pub unit: Unit,
    pub drawing_for: &'a [DrawingFor],
    pub separator: Option<u8>,
    pub worksheet: &'a str,
    pub rows: &'a [Row],
    /// Its place among the rows. Without one, the columns are a file and a quantity.
    pub heading: Option<usize>,
    pub columns: Columns,
    /// Some row names a drawing without its `.dxf`.
    pub leaves_endings_off: bool,
    /// The decimal mark of its sizes, if they show it.
    pub mark: Option<char>,
}

impl<'a> Table<'a> {
    pub(super) fn read(grid: &'a Grid, folder: &'a Path, context: &Context<'a>) -> Self {
        let (rows, Context { drawings, unit, options }) = (&grid.rows[..], *context);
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
        let mut table = Self {
            folder,
            drawings,
            unit,
            drawing_for: options.drawing_for.as_deref().unwrap_or_default(),
            separator: grid.separator,
            worksheet: &grid.worksheet,
            rows,
            heading,
            columns,
            leaves_endings_off: false,
            mark: None,
        };
        if let Some(place) = heading {
            table.columns[Column::File as usize] = table.column_of_drawings(&rows[place]);
            table.prefer_totals(&rows[place]);
        }
        table
    }

    /// Beside the quantity of one assembly, a column of totals is what is to be cut.
    pub(super) fn prefer_totals(&mut self, heading: &Row) {
        let is_whole = |column: usize| {
            self.body().iter().all(|row| row.cell(column).is_some() || self.cell(row, Column::Quantity).is_none())
        };
        if let Some((column, _)) = heading.filled().find(|(column, cell)| heads_totals(cell) && is_whole(*column)) {
            self.columns[Column::Quantity as usize] = Some(column);
        }
    }

    /// A heading with more known columns is likelier. Without one, `disc 80,3` is three discs if it can be.
    pub(super) fn score(&self) -> Option<usize> {
        match self.heading {
            Some(_) => Some(2 + known(&self.columns)),
            None => self.is_bare_list().then_some(self.is_counted().into()),
        }
    }

    /// With what all its rows together show.
    pub(super) fn settled(self, grid: &Grid) -> Self {
        let mut names = self.body().iter().filter_map(|row| self.cell(row, Column::File));
        let leaves_endings_off =
            names.any(|name| !is_drawing(name) && !Shape::is_named(name) && self.locate(name).is_ok());
        let lengths = SIZES.into_iter().chain([Column::Thickness]);
        let mark = decimal_mark(lengths.flat_map(|column| self.cells(column).flatten()));
        Self { leaves_endings_off, mark: mark.or(grid.usual_mark), ..self }
    }

    pub(super) fn body(&self) -> &'a [Row] {
        &self.rows[self.heading.map_or(0, |place| place + 1)..]
    }

    /// One for each row of the body.
    pub(super) fn cells(&self, column: Column) -> impl Iterator<Item = Option<&'a str>> {
        self.body().iter().map(move |row| self.cell(row, column))
    }

    /// Of the columns that might name drawings, the one that finds most. A list that has sizes may have none.
    pub(super) fn column_of_drawings(&self, heading: &Row) -> Option<usize> {
        let columns = naming_columns(heading);
        let (first, is_of_files) = (*columns.first()?, heads_files(&heading.cells[columns[0]]));
        let rivals = if is_of_files { &columns[..1] } else { &columns[..] };
        let best = rivals.iter().rev().map(|&own| (own, self.finds(own))).max_by_key(|own| own.1)?;
        match best {
            (column, 1..) => Some(column),
            _ => (is_of_files || !has_sizes(&self.columns)).then_some(first),
        }
    }

    /// How many of the column's first cells name a drawing.
    pub(super) fn finds(&self, column: usize) -> usize {
        // Beside sizes, a mere word such as `lid` is not hunted for in other folders.
        let is_hunted = |name: &str| self.drawings.is_of_a_pack() || !has_sizes(&self.columns) || !is_word(name);
        let is_found =
            |name: &&str| is_drawing(name) || self.locate(name).is_ok() || (is_hunted(name) && self.drawings.has(name));
        let names = self.body().iter().filter_map(|row| row.name(column));
        names.filter(is_found).take(SAMPLE_ROWS).count()
    }

    pub(super) fn is_our_quote(&self) -> bool {
        self.heading.is_some_and(|place| {
            ["pierces", "price each"].iter().all(|own| self.rows[place].cells.contains(&(*own).into()))
        })
    }

    pub(super) fn is_bare_list(&self) -> bool {
        let names_a_drawing = |row: &Row| {
            let name = &row.cells[0];
            is_drawing(name) || self.locate(name).is_ok() || Shape::is_named(name)
        };
        let mut parts = self.rows.iter().filter(|row| !row.is_comment() && !self.is_total(row)).peekable();
        parts.peek().is_some() && parts.all(|row| row.filled().all(|(column, _)| column < 2) && names_a_drawing(row))
    }

    pub(super) fn heading_of(&self, column: Column) -> &str {
        self.heading.and_then(|place| self.cell(&self.rows[place], column)).unwrap_or_default()
    }

    pub(super) fn is_counted(&self) -> bool {
        self.columns[Column::Quantity as usize].is_some()
    }

    pub(super) fn cell<'r>(&self, row: &'r Row, column: Column) -> Option<&'r str> {
        let place = self.columns[column as usize]?;
        let is_name = matches!(column, Column::File | Column::Name | Column::Item | Column::Level | Column::Material);
        if is_name { row.name(place) } else { row.cell(place) }
    }

    /// The file that the user has named for rows of that name.
    pub(super) fn chosen_for(&self, name: &str) -> Option<&str> {
        self.drawing_for.iter().find(|own| own.name.to_lowercase() == name.to_lowercase()).map(|own| &own.file[..])
    }

    pub(super) fn is_ignored(&self, row: &Row) -> bool {
        self.cell(row, Column::File).and_then(|name| self.chosen_for(name)) == Some(IGNORE)
    }

    pub(super) fn locate(&self, file: &str) -> std::result::Result<PathBuf, String> {
        locate_drawing(self.folder, file)
    }

    /// A note in quotes may run over several lines, but not over what would be rows.
    pub(super) fn require_closed(&self, row: &Row) -> Result<()> {
        let Some(separator) = self.separator else { return Ok(()) };
        let is_a_row = |line: &str| {
            let row = Row { cells: line.split(char::from(separator)).map(bare).collect(), ..row.clone() };
            self.cell(&row, Column::File).is_some_and(|file| self.locate(file).is_ok())
                || self.cell(&row, Column::Quantity).is_some_and(|quantity| whole_number(quantity).is_ok())
        };
        if row.further_lines().any(|line| row.is_unclosed || is_a_row(line)) {
            let why = "a quote opens there and takes in the rows below it. Close it or remove it";
            return Err(Code::BadList.error(why).at_line(row.line as usize));
        }
        Ok(())
    }

    pub(super) fn doubts_about_heading(&self, heading: &Row) -> std::result::Result<Vec<String>, String> {
        let mut doubts = Vec::new();
        // Beside a drawing, a size and a name are only notes.
        let has_shapes = self
            .rows
            .iter()
            .any(|row| row.line > heading.line && self.cell(row, Column::File).is_none() && self.shape(row).is_ok());
        let is_used = |own: usize| has_shapes || !(Column::Length as usize..=Column::Name as usize).contains(&own);
        let used: Vec<usize> =
            (0..self.columns.len()).filter(|&own| is_used(own)).filter_map(|own| self.columns[own]).collect();
        // A description beside a part's number is no loss.
        let named = if self.is_counted() { naming_columns(heading) } else { Vec::new() };
        let is_unknown = |(column, cell): &(usize, &str)| {
            let is_description = named.contains(column) && heading_key(cell) == "description";
            !(used.contains(column) || cell.starts_with(IGNORE) || is_description)
        };
        let unknown = heading.filled().filter(is_unknown);
        let unknown = unknown.map(|(_, cell)| excerpt(cell)).collect::<Vec<_>>().join("`, `");
        if !unknown.is_empty() && !self.is_counted() {
            return Err(format!(
                "no column is headed `quantity`. Rename the right one of `{unknown}`, or give --column \"Heading=quantity\""
            ));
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
}
