//! One row of a cut list as a request for a part.

use std::path::PathBuf;

use crate::formats::is_drawing;
use crate::job::lists::cells::plain_length;
use crate::job::lists::grade_cells::grade_of_cells;
use crate::job::lists::headings::{Column, has_sizes, is_word, place_of_key};
use crate::job::lists::rows::{Row, heading_key, heading_unit, whole_number, with_unit};
use crate::job::order::line_keys::LINE_KEYS;
use crate::job::order::request::PartRequest;
use crate::job::order::shape::Shape;
use crate::job::settings::layers::DrawingLayer;
use crate::model::{Bare, Length, Number, OrderLine, Result, key};
use crate::text::excerpt;

use super::table::Table;

const TOTALS: [&str; 6] = ["total", "totals", "subtotal", "grandtotal", "sum", "summe"];

impl Table<'_> {
    /// The `line` has what the rest of the list says of this row, and the quantity of its assemblies.
    pub(super) fn request(&self, row: &Row, mut line: OrderLine) -> Result<PartRequest, String> {
        let cell = |column: Column| self.cell(row, column);
        // Dates are read together, since one may show how another is meant.
        for key in LINE_KEYS.iter().filter(|key| key.name != "due") {
            let text = self.columns[place_of_key(key.name)].and_then(|column| row.name(column));
            text.map_or(Ok(()), |text| (key.read)(&mut line, text))?;
        }
        line.by_hand.read_in(self.unit);
        let request = match cell(Column::File) {
            Some(name) => PartRequest::named(name, self.drawing(name, &line), self.folder, self.unit)?,
            None if has_sizes(&self.columns) && !self.is_total(row) => {
                PartRequest::of_shape(self.shape(row)?, cell(Column::Name))
            }
            None => return Err("the row names no file. Fill it in or delete the row".into()),
        };
        let drawing_units = cell(Column::Units).map(str::parse).transpose()?;
        let flags = cell(Column::Flags).filter(|cell| are_flags(cell)).unwrap_or_default();
        let own = DrawingLayer::from_line(flags)?;
        line.quantity = line.quantity.saturating_mul(self.quantity(row)?);
        let thickness = self.thickness(row, request.shape.is_some())?;
        line.grade =
            grade_of_cells(cell(Column::Material), thickness.as_ref().map(|own| (&own.0[..], own.1)), self.unit)?
                .or(&line.grade);
        Ok(PartRequest {
            line,
            flags: flags.into(),
            own: own.taken_in(self.unit).over(DrawingLayer { drawing_units, ..DrawingLayer::default() }),
            ..request
        })
    }

    pub(super) fn quantity(&self, row: &Row) -> Result<u64, String> {
        match self.cell(row, Column::Quantity) {
            Some(text) => u64::try_from(whole_number(without_pieces(text))?)
                .map_err(|_| "the quantity is below zero. Correct it".into()),
            None if self.is_counted() => Err("the quantity is empty. Write 0 to leave the part out".into()),
            None => Ok(1),
        }
    }

    /// Whether it opens with a word such as `Total`, and names no other file. `SUM-204` is a part.
    pub(super) fn is_total(&self, row: &Row) -> bool {
        let Some((_, first)) = row.filled().next() else { return false };
        let label = first.split(':').next().unwrap_or_default();
        is_word(label)
            && TOTALS.contains(&&heading_key(label)[..])
            && self.cell(row, Column::File).is_none_or(|file| file == first || whole_number(file).is_ok())
    }

    /// An assembly that has none is only made of its parts.
    pub(super) fn has_shape(&self, row: &Row) -> bool {
        match self.cell(row, Column::File) {
            Some(name) => {
                is_drawing(name)
                    || self.locate(name).is_ok()
                    || self.drawings.has(name)
                    || Shape::is_named(name)
                    || self.chosen_for(name).is_some()
            }
            None => self.shape(row).is_ok(),
        }
    }

    /// Where there are revisions, or the drawings came with the list, even one that is named just so may have a rival.
    pub(super) fn drawing(&self, name: &str, line: &OrderLine) -> Result<PathBuf, String> {
        if let Some(file) = self.chosen_for(name) {
            return self.drawings.chosen(file).or_else(|_| self.locate(file));
        }
        let (named, revision) = (self.locate(name), line.identity.revision.as_deref());
        let is_settled =
            is_drawing(name) || (revision.is_none() && !self.drawings.is_of_a_pack()) || name.contains(['/', '\\']);
        if named.as_ref().is_ok_and(|path| is_settled || path.is_dir()) || Shape::is_named(name) {
            return named;
        }
        let others = self.cells(Column::File).flatten();
        let if_bought = |why: String| {
            if is_drawing(name) { why } else { format!("{why}. Delete the row of a part that is bought") }
        };
        self.drawings.find(name, revision, others)?.map_or(named.map_err(if_bought), Ok)
    }

    pub(super) fn size(&self, row: &Row, column: Column) -> Result<Option<String>, String> {
        let unit = heading_unit(self.heading_of(column)).or(self.cell(row, Column::Units));
        let cell = self.cell(row, column).filter(|cell| !matches!(*cell, "-" | "0"));
        cell.map(|cell| plain_length(&with_unit(cell, unit), self.mark, self.unit)).transpose()
    }

    /// Those of its length, width and height that it gives. Of three, the least is given apart.
    pub(super) fn sides(&self, row: &Row) -> Result<(Vec<String>, Option<String>), String> {
        let sides = [Column::Length, Column::Width, Column::Height].map(|column| self.size(row, column).transpose());
        let mut sides: Vec<String> = sides.into_iter().flatten().collect::<Result<_, _>>()?;
        let lengths = sides.iter().map(|side| Ok(side.parse::<Length>()?.taken_in(self.unit).value()));
        let lengths: Vec<f64> = if sides.len() == 3 { lengths.collect::<Result<_, String>>()? } else { Vec::new() };
        let least = (0..lengths.len()).rev().min_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
        let least = least.map(|place| sides.remove(place));
        Ok((sides, least))
    }

    /// The rectangle or disc that the row gives by size.
    pub(super) fn shape(&self, row: &Row) -> Result<Shape, String> {
        match (&self.sides(row)?.0[..], self.size(row, Column::Diameter)?) {
            ([], Some(diameter)) => Shape::disc(&diameter, self.unit),
            ([x, y], None) => Shape::rectangle(x, y, self.unit),
            ([], None) => Err("the row names no file and gives no size. Fill it in or delete the row".into()),
            _ => Err("the row's sizes make no shape. Give two sides of a rectangle, or only a diameter".into()),
        }
    }

    /// Its cell and its heading. A shape that has three sizes is as thick as the least.
    pub(super) fn thickness(&self, row: &Row, is_shape: bool) -> Result<Option<(String, &str)>, String> {
        if let Some(cell) = self.cell(row, Column::Thickness) {
            return Ok(Some((cell.into(), self.heading_of(Column::Thickness))));
        }
        let sides = if is_shape && self.cell(row, Column::File).is_none() { self.sides(row)?.1 } else { None };
        Ok(sides.map(|least| (least, "")))
    }

    pub(super) fn doubts_about_row(&self, row: &Row, request: &PartRequest) -> impl Iterator<Item = String> {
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

    /// A number just past the last column is what a separator inside that column's value leaves, so it is an error.
    pub(super) fn has_unheaded_cell(&self, row: &Row) -> std::result::Result<bool, String> {
        let Some(heading) = self.heading.map(|place| &self.rows[place]) else { return Ok(false) };
        let last = heading.filled().last().map_or(0, |(column, _)| column);
        if let Some(number) = row.cell(last + 1).filter(|cell| cell.parse::<f64>().is_ok())
            && self.separator.is_some()
            && self.columns.contains(&Some(last))
        {
            return Err(format!(
                "`{}` is under no heading. Head its column, or if it belongs to the cell before it, put both in quotes",
                excerpt(number)
            ));
        }
        Ok(row.filled().any(|(column, _)| heading.cell(column).is_none()))
    }
}

fn are_flags(cell: &str) -> bool {
    cell.contains("--") || cell.starts_with(['\u{2013}', '\u{2014}'])
}

/// `4 pcs` as `4`.
fn without_pieces(quantity: &str) -> &str {
    let number = quantity.trim_end_matches(|c: char| c.is_alphabetic() || c == '.');
    let is_pieces =
        ["pc", "pcs", "ea", "each", "off", "x", "stk", "stück"].contains(&&key(&quantity[number.len()..])[..]);
    if is_pieces { number.trim_end() } else { quantity }
}
