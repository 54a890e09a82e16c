//! Cut lists as spreadsheets save them. Every row is either used or reported.

pub mod matches;
mod row;
mod table;

use std::path::Path;

use self::table::Table;
use super::assemblies::{Levels, switches};
use super::drawing_names::{DrawingNames, doubt_about_revision, doubt_about_variant};
use super::due_dates::due_dates;
use super::grade_cells::grade_of_cells;
use super::headings::{Column, as_heading, heads_totals, place_of_key, read_title};
use super::list_file::ListFile;
use super::rows::Row;
use crate::job::order::request::PartRequest;
use crate::job::settings::layers::OrderLayer;
use crate::model::{
    Bare, Code, Diagnostic, Grade, Identity, MOST_PARTS, OrderLine, Result, Unit, usual_density, warning,
};
use crate::text::{self, excerpt};

/// The rows whose faults are told at once.
const MOST_TOLD: usize = 12;
/// A worksheet whose name has one of these is likelier to be the cut list.
const WORKSHEET_WORDS: [&str; 5] = ["part", "bom", "order", "cut", "teile"];

/// Where a list's drawings are, and how it is read.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub drawings: &'a DrawingNames,
    /// Of its bare numbers.
    pub unit: Unit,
    pub options: &'a OrderLayer,
}

/// What became of the rows.
#[derive(Default)]
struct Tally {
    requests: Vec<PartRequest>,
    faults: Vec<Diagnostic>,
    passed_over: Vec<String>,
    switched_off: Vec<String>,
    assemblies: Vec<String>,
    /// The part numbers that found a drawing of another name or in another folder.
    matched: Vec<String>,
    unheaded: Vec<u64>,
}

pub fn read_cut_list(path: &Path, context: &Context<'_>, warnings: &mut Vec<Diagnostic>) -> Result<Vec<PartRequest>> {
    let (file, folder) = (ListFile::read(path, context.options)?, path.parent().unwrap_or(Path::new("")));
    file.require_wanted().map_err(|fault| fault.in_file(path))?;
    let (mut notes, mut requests) = (Vec::new(), Vec::new());
    let grids = file.choose(&WORKSHEET_WORDS, |grid| Table::read(grid, folder, context).score(), &mut notes);
    if grids.is_empty() {
        let mut tables = file.grids.iter().map(|grid| Table::read(grid, folder, context));
        let unclosed = tables.find_map(|table| table.rows.iter().find_map(|row| table.require_closed(row).err()));
        let why = "has no heading row. Head one column `file` and one `quantity`, or say which they are with \
            --column \"Heading=file\"";
        return Err(unclosed.unwrap_or(Code::BadList.error(why)).in_file(path));
    }
    for grid in grids {
        let table = Table::read(grid, folder, context).settled(grid);
        requests = table.requests(requests, &mut notes).map_err(|error| error.in_file(path))?;
    }
    if requests.is_empty() {
        return Err(Code::BadList.error_in(path, "lists no part. Give each a row with its file and quantity"));
    }
    notes.extend(context.drawings.not_asked_for(&requests));
    warnings.extend(notes.into_iter().map(|note| note.in_file(path)));
    Ok(requests)
}

/// Whether the file has a cut list's heading with a quantity, and if so whether any of its rows names a drawing.
pub fn names_drawings(path: &Path, context: &Context<'_>) -> Result<Option<bool>> {
    let (file, folder) = (ListFile::read(path, context.options)?, path.parent().unwrap_or(Path::new("")));
    let tables = file.grids.iter().map(|grid| Table::read(grid, folder, context));
    let lists = tables.filter(|table| table.score().is_some() && table.is_counted() && !table.is_our_quote());
    Ok(lists.map(|table| table.columns[Column::File as usize].is_some_and(|own| table.finds(own) > 0)).max())
}

impl Table<'_> {
    /// Adds its own to the `requests` of earlier worksheets.
    fn requests(&self, requests: Vec<PartRequest>, notes: &mut Vec<Diagnostic>) -> Result<Vec<PartRequest>> {
        self.rows.iter().try_for_each(|row| self.require_closed(row))?;
        let mut tally = Tally { requests, ..Tally::default() };
        let of_title = self.read_head(&mut tally, notes)?;
        let is_on = switches(self.body(), self.columns[Column::On as usize], self.columns[Column::Off as usize])?;
        let levels = Levels::new(self.cells(Column::Item), self.cells(Column::Level));
        let dues = due_dates(self.body(), self.columns[place_of_key("due")], self.unit, notes);
        // For each row, how many of it the whole order has.
        let mut totals: Vec<Option<u64>> = Vec::new();
        for (place, row) in self.body().iter().enumerate() {
            let times = levels.parent(place).map_or(Some(1), |parent| totals[parent]).filter(|_| is_on[place]);
            let times = times.map(|own| if heads_totals(self.heading_of(Column::Quantity)) { 1 } else { own });
            totals.push(times.map(|times| times.saturating_mul(self.quantity(row).unwrap_or(1))));
            let line = OrderLine {
                quantity: times.unwrap_or(0),
                identity: Identity { due: dues[place], ..Identity::default() }.or(&of_title.identity),
                ..of_title.clone()
            };
            if row.is_comment() || (times.is_none() && self.is_total(row)) {
                tally.passed_over.push(row.to_string());
            } else if times.is_none() || self.is_ignored(row) {
                tally.switched_off.push(row.to_string());
            } else if levels.is_parent(place) && !self.has_shape(row) && self.quantity(row).is_ok() {
                tally.assemblies.push(row.to_string());
            } else if let Err(why) = self.take_row(row, line, &mut tally, notes) {
                tally.faults.push(Code::BadList.error(why).at_line(row.line as usize));
            }
            if tally.requests.len() as u64 > MOST_PARTS {
                let why = format!("has over the limit of {MOST_PARTS} rows of parts. Divide the list");
                return Err(Code::BadList.error(why).at_line(row.line as usize));
            }
            if tally.faults.len() == MOST_TOLD {
                break;
            }
        }
        notes.extend(self.note_on_levels(&levels, &totals));
        notes.extend(self.doubt_about_indents().filter(|_| levels.is_flat()));
        tally.finish(notes)
    }

    /// Names the first row that counts more than it says.
    fn note_on_levels(&self, levels: &Levels, totals: &[Option<u64>]) -> Option<Diagnostic> {
        let is_multiplied =
            |own: &usize| totals[*own].is_some_and(|total| Ok(total) != self.quantity(&self.body()[*own]));
        let (own, parent) = (0..totals.len()).filter(is_multiplied).find_map(|own| Some((own, levels.parent(own)?)))?;
        let heading = excerpt(self.heading_of(if levels.are_items() { Column::Item } else { Column::Level }));
        Some(warning!(
            Assemblies["column"],
            "`{heading}` shows levels, so each quantity is multiplied by its assembly's: {} is part of line {}, \
             and counts {}. If the quantities are totals already, give --column \"{heading}=ignore\"",
            self.body()[own],
            self.body()[parent].line,
            totals[own].unwrap_or_default()
        ))
    }

    /// Blanks may be a slip, so they are not taken for levels.
    fn doubt_about_indents(&self) -> Option<Diagnostic> {
        let is_set_in = |row: &Row| self.columns[Column::File as usize].is_some_and(|own| row.indented.contains(&own));
        let row = &self.body().windows(2).find(|pair| !is_set_in(&pair[0]) && is_set_in(&pair[1]))?[1];
        Some(warning!(
            Assemblies,
            "{row} is set in, and counts as it is written. If it is for each of an assembly, add a `level` column"
        ))
    }

    /// The heading and what stands above it, which may say whose order it is.
    fn read_head(&self, tally: &mut Tally, notes: &mut Vec<Diagnostic>) -> Result<OrderLine> {
        let Some((titles, [heading, ..])) = self.heading.map(|place| self.rows.split_at(place)) else {
            return Ok(OrderLine::default());
        };
        let fault = |row: &Row, why: &str| Code::BadList.error(why).at_line(row.line as usize);
        let mut line = OrderLine::default();
        for row in titles {
            if !row.is_comment() && self.is_counted() && self.request(row, OrderLine::default()).is_ok() {
                return Err(fault(row, "the part is above the heading. Move it below"));
            }
            if row.is_comment() || !read_title(row, &mut line) {
                tally.passed_over.push(row.to_string());
            }
        }
        // A worksheet may be called `6mm S235`.
        let named = grade_of_cells(Some(self.worksheet), None, self.unit).unwrap_or_default();
        let is_a_grade = named.name.as_deref().and_then(usual_density).is_some()
            && self.columns[Column::Material as usize].is_none();
        line.grade = line.grade.taken_in(self.unit).or(&if is_a_grade { named } else { Grade::default() });
        for (word, said) in [("for", line.identity.describe()), ("of", line.grade.describe(self.unit))] {
            notes.extend(
                (!said.is_empty())
                    .then(|| Code::ListMatched.note(format!("by its title, the parts are {word} {said}"))),
            );
        }
        let doubts = self.doubts_about_heading(heading).map_err(|why| fault(heading, &why))?;
        notes.extend(doubts.into_iter().map(|why| Code::ListNotUsed.warning(why)));
        Ok(line)
    }

    /// The `line` has the quantity of its assemblies.
    fn take_row(
        &self,
        row: &Row,
        line: OrderLine,
        tally: &mut Tally,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<(), String> {
        let request = match self.request(row, line) {
            Err(_)
                if self.is_total(row)
                    || self.heading.is_some_and(|own| as_heading(row) == as_heading(&self.rows[own])) =>
            {
                tally.passed_over.push(row.to_string());
                return Ok(());
            }
            request => request?,
        };
        let doubts = self.doubts_about_row(row, &request).map(|why| Code::ListNotUsed.warning(why));
        notes.extend(doubts.chain(doubt_about_revision(&request)).map(|own| own.at_line(row.line as usize)));
        tally.unheaded.extend(self.has_unheaded_cell(row)?.then_some(row.line));
        let name = self.cell(row, Column::File).filter(|_| request.shape.is_none());
        if let Some(name) = name.filter(|name| self.locate(name).as_ref() != Ok(&request.path)) {
            notes.extend(doubt_about_variant(&request.path, row).map(|own| own.at_line(row.line as usize)));
            tally.matched.push(format!("{} is {}", excerpt(name), self.drawings.shown(&request.path)));
        }
        tally.requests.push(request);
        Ok(())
    }
}

impl Tally {
    fn finish(self, notes: &mut Vec<Diagnostic>) -> Result<Vec<PartRequest>> {
        let together = |mut all: Diagnostic, next: Diagnostic| {
            all.message = format!("{}\n  {}", all.message, next.within_file());
            all
        };
        if let Some(faults) = self.faults.into_iter().reduce(together) {
            return Err(faults);
        }
        let told = |rows: &[String], what: &str| (!rows.is_empty()).then(|| format!("{what}: {}", rows.join(", ")));
        let unused = [
            told(&self.passed_over, "not read as parts"),
            told(&self.switched_off, "switched off, and not cut"),
            told(&self.assemblies, "assemblies with no drawing of their own, of which only the parts are cut"),
            self.unheaded.first().map(|first| {
                let rows = text::counted(self.unheaded.len(), "row");
                format!("cells under no heading are not used, in {rows} from line {first}")
            }),
        ];
        notes.extend(unused.into_iter().flatten().map(|why| Code::ListNotUsed.warning(why)));
        if !self.matched.is_empty() {
            notes
                .push(Code::ListMatched.note(format!("drawings were found by name:\n  {}", self.matched.join("\n  "))));
        }
        Ok(self.requests)
    }
}
