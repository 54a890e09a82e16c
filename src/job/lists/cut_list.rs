//! Cut lists as spreadsheets save them. Every row is either used or reported.

use std::path::{Path, PathBuf};

use super::assemblies::{Levels, switches};
use super::cells::{decimal_mark, plain_length};
use super::drawing_names::{DrawingNames, doubt_about_revision, doubt_about_variant};
use super::due_dates::due_dates;
use super::grade_cells::grade_of_cells;
use super::headings::{
    Column, Columns, SIZES, as_heading, has_sizes, heads_files, heads_totals, is_word, known, naming_columns,
    place_of_key, read_title,
};
use super::list_file::{Grid, IGNORE, ListFile};
use super::rows::{LATEST_HEADING, Row, bare, heading_key, heading_unit, whole_number, with_unit};
use crate::formats::is_drawing;
use crate::job::order::line_keys::LINE_KEYS;
use crate::job::order::locate::{locate, locate_drawing};
use crate::job::order::request::PartRequest;
use crate::job::order::shape::Shape;
use crate::job::settings::layers::{DrawingLayer, OrderLayer};
use crate::model::{
    Bare, Code, Diagnostic, Grade, Identity, Length, Number, OrderLine, Result, Unit, key, usual_density, warning,
};
use crate::text::{self, excerpt};

const TOTALS: [&str; 6] = ["total", "totals", "subtotal", "grandtotal", "sum", "summe"];

/// The rows whose faults are told at once.
const MOST_TOLD: usize = 12;
/// So many rows show which column names the drawings.
const SAMPLE_ROWS: usize = 50;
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

struct Table<'a> {
    /// Where its paths start from.
    folder: &'a Path,
    drawings: &'a DrawingNames,
    unit: Unit,
    separator: Option<u8>,
    worksheet: &'a str,
    rows: &'a [Row],
    /// Its place among the rows. Without one, the columns are a file and a quantity.
    heading: Option<usize>,
    columns: Columns,
    /// Some row names a drawing without its `.dxf`.
    leaves_endings_off: bool,
    /// The decimal mark of its sizes, if they show it.
    mark: Option<char>,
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
        requests.extend(table.requests(&mut notes).map_err(|error| error.in_file(path))?);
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

impl<'a> Table<'a> {
    fn read(grid: &'a Grid, folder: &'a Path, context: &Context<'a>) -> Self {
        let (rows, Context { drawings, unit, .. }) = (&grid.rows[..], *context);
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
    fn prefer_totals(&mut self, heading: &Row) {
        let is_whole = |column: usize| {
            self.body().iter().all(|row| row.cell(column).is_some() || self.cell(row, Column::Quantity).is_none())
        };
        if let Some((column, _)) = heading.filled().find(|(column, cell)| heads_totals(cell) && is_whole(*column)) {
            self.columns[Column::Quantity as usize] = Some(column);
        }
    }

    /// A heading with more known columns is likelier. Without one, `disc 80,3` is three discs if it can be.
    fn score(&self) -> Option<usize> {
        match self.heading {
            Some(_) => Some(2 + known(&self.columns)),
            None => self.is_bare_list().then_some(self.is_counted().into()),
        }
    }

    /// With what all its rows together show.
    fn settled(self, grid: &Grid) -> Self {
        let mut names = self.body().iter().filter_map(|row| self.cell(row, Column::File));
        let leaves_endings_off =
            names.any(|name| !is_drawing(name) && !Shape::is_named(name) && self.locate(name).is_ok());
        let lengths = SIZES.into_iter().chain([Column::Thickness]);
        let mark = decimal_mark(lengths.flat_map(|column| self.cells(column).flatten()));
        Self { leaves_endings_off, mark: mark.or(grid.usual_mark), ..self }
    }

    fn body(&self) -> &'a [Row] {
        &self.rows[self.heading.map_or(0, |place| place + 1)..]
    }

    /// One for each row of the body.
    fn cells(&self, column: Column) -> impl Iterator<Item = Option<&'a str>> {
        self.body().iter().map(move |row| self.cell(row, column))
    }

    /// Of the columns that might name drawings, the one that finds most. A list that has sizes may have none.
    fn column_of_drawings(&self, heading: &Row) -> Option<usize> {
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
    fn finds(&self, column: usize) -> usize {
        // Beside sizes, a mere word such as `lid` is not hunted for in other folders.
        let is_hunted = |name: &str| self.drawings.is_of_a_pack() || !has_sizes(&self.columns) || !is_word(name);
        let is_found =
            |name: &&str| is_drawing(name) || self.locate(name).is_ok() || (is_hunted(name) && self.drawings.has(name));
        let names = self.body().iter().filter_map(|row| row.name(column));
        names.filter(is_found).take(SAMPLE_ROWS).count()
    }

    fn is_our_quote(&self) -> bool {
        self.heading.is_some_and(|place| {
            ["pierces", "price each"].iter().all(|own| self.rows[place].cells.contains(&(*own).into()))
        })
    }

    fn size(&self, row: &Row, column: Column) -> Result<Option<String>, String> {
        let unit = heading_unit(self.heading_of(column)).or(self.cell(row, Column::Units));
        let cell = self.cell(row, column).filter(|cell| !matches!(*cell, "-" | "0"));
        cell.map(|cell| plain_length(&with_unit(cell, unit), self.mark, self.unit)).transpose()
    }

    /// Those of its length, width and height that it gives. Of three, the least is given apart.
    fn sides(&self, row: &Row) -> Result<(Vec<String>, Option<String>), String> {
        let sides = [Column::Length, Column::Width, Column::Height].map(|column| self.size(row, column).transpose());
        let mut sides: Vec<String> = sides.into_iter().flatten().collect::<Result<_, _>>()?;
        let lengths = sides.iter().map(|side| Ok(side.parse::<Length>()?.taken_in(self.unit).value()));
        let lengths: Vec<f64> = if sides.len() == 3 { lengths.collect::<Result<_, String>>()? } else { Vec::new() };
        let least = (0..lengths.len()).rev().min_by(|&a, &b| lengths[a].total_cmp(&lengths[b]));
        let least = least.map(|place| sides.remove(place));
        Ok((sides, least))
    }

    /// The rectangle or disc that the row gives by size.
    fn shape(&self, row: &Row) -> Result<Shape, String> {
        match (&self.sides(row)?.0[..], self.size(row, Column::Diameter)?) {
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
        self.rows.iter().try_for_each(|row| self.require_closed(row))?;
        let mut tally = Tally::default();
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
            } else if times.is_none() {
                tally.switched_off.push(row.to_string());
            } else if levels.is_parent(place) && !self.has_shape(row) && self.quantity(row).is_ok() {
                tally.assemblies.push(row.to_string());
            } else if let Err(why) = self.take_row(row, line, &mut tally, notes) {
                tally.faults.push(Code::BadList.error(why).at_line(row.line as usize));
            }
            if tally.faults.len() == MOST_TOLD {
                break;
            }
        }
        let multiplied = (0..totals.len())
            .filter(|&own| totals[own].is_some_and(|total| Ok(total) != self.quantity(&self.body()[own])));
        notes.extend(multiplied.into_iter().find_map(|own| Some((own, levels.parent(own)?))).map(|(own, parent)| {
            let heading = excerpt(self.heading_of(if levels.are_items() { Column::Item } else { Column::Level }));
            warning!(
                Assemblies["column"],
                "`{heading}` shows levels, so each quantity is multiplied by its assembly's: {} is part of line {}, \
                 and counts {}. If the quantities are totals already, give --column \"{heading}=ignore\"",
                self.body()[own],
                self.body()[parent].line,
                totals[own].unwrap_or_default()
            )
        }));
        notes.extend(self.doubt_about_indents().filter(|_| levels.is_flat()));
        tally.finish(notes)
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

    /// An assembly that has none is only made of its parts.
    fn has_shape(&self, row: &Row) -> bool {
        match self.cell(row, Column::File) {
            Some(name) => {
                is_drawing(name) || self.locate(name).is_ok() || self.drawings.has(name) || Shape::is_named(name)
            }
            None => self.shape(row).is_ok(),
        }
    }

    fn quantity(&self, row: &Row) -> Result<u64, String> {
        match self.cell(row, Column::Quantity) {
            Some(text) => u64::try_from(whole_number(without_pieces(text))?)
                .map_err(|_| "the quantity is below zero. Correct it".into()),
            None if self.is_counted() => Err("the quantity is empty. Write 0 to leave the part out".into()),
            None => Ok(1),
        }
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
        let place = self.columns[column as usize]?;
        let is_name = matches!(column, Column::File | Column::Name | Column::Item | Column::Level | Column::Material);
        if is_name { row.name(place) } else { row.cell(place) }
    }

    fn locate(&self, file: &str) -> std::result::Result<PathBuf, String> {
        locate_drawing(self.folder, file)
    }

    /// A note in quotes may run over several lines, but not over what would be rows.
    fn require_closed(&self, row: &Row) -> Result<()> {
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

    fn doubts_about_heading(&self, heading: &Row) -> std::result::Result<Vec<String>, String> {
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

    /// A number just past the last column is what a separator inside that column's value leaves, so it is an error.
    fn has_unheaded_cell(&self, row: &Row) -> std::result::Result<bool, String> {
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

    /// Whether it opens with a word such as `Total`, and names no other file. `SUM-204` is a part.
    fn is_total(&self, row: &Row) -> bool {
        let Some((_, first)) = row.filled().next() else { return false };
        let label = first.split(':').next().unwrap_or_default();
        is_word(label)
            && TOTALS.contains(&&heading_key(label)[..])
            && self.cell(row, Column::File).is_none_or(|file| file == first || whole_number(file).is_ok())
    }

    /// The `line` has what the rest of the list says of this row, and the quantity of its assemblies.
    fn request(&self, row: &Row, mut line: OrderLine) -> Result<PartRequest, String> {
        let cell = |column: Column| self.cell(row, column);
        // Dates are read together, since one may show how another is meant.
        for key in LINE_KEYS.iter().filter(|key| key.name != "due") {
            let text = self.columns[place_of_key(key.name)].and_then(|column| row.name(column));
            text.map_or(Ok(()), |text| (key.read)(&mut line, text))?;
        }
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

    /// Its cell and its heading. A shape that has three sizes is as thick as the least.
    fn thickness(&self, row: &Row, is_shape: bool) -> Result<Option<(String, &str)>, String> {
        if let Some(cell) = self.cell(row, Column::Thickness) {
            return Ok(Some((cell.into(), self.heading_of(Column::Thickness))));
        }
        let sides = if is_shape && self.cell(row, Column::File).is_none() { self.sides(row)?.1 } else { None };
        Ok(sides.map(|least| (least, "")))
    }

    /// Where there are revisions, or the drawings came with the list, even one that is named just so may have a rival.
    fn drawing(&self, name: &str, line: &OrderLine) -> Result<PathBuf, String> {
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
