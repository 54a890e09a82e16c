//! A list's file, whether text or a workbook, and the choice of what in it is the list.

use std::path::Path;

use super::rows::{LATEST_HEADING, Row, SEPARATORS, heading_key, heading_unit, rows};
use super::workbook::{self, is_workbook};
use crate::input;
use crate::job::settings::layers::OrderLayer;
use crate::job::settings::pairs::ColumnSetting;
use crate::model::{Code, Diagnostic, Result, Unit, key, refuse, warning};
use crate::text::{excerpt, suggest};

/// The key of `--column` for one that is not to be read.
pub const IGNORE: &str = "ignore";

/// A text as one separator parts it, or a worksheet.
pub struct Grid {
    pub rows: Vec<Row>,
    /// The decimal mark, if its numbers do not show it.
    pub usual_mark: Option<char>,
    /// A worksheet has none.
    pub separator: Option<u8>,
    pub worksheet: String,
    is_hidden: bool,
}

pub struct ListFile {
    pub grids: Vec<Grid>,
    /// Unless it is a workbook.
    pub text: Option<String>,
    doubts: Vec<&'static str>,
    /// The worksheets that are asked for.
    wanted: Vec<String>,
}

impl ListFile {
    pub fn read(path: &Path, options: &OrderLayer) -> Result<Self> {
        let bytes = input::read_bytes(path, input::SMALL_FILE_MB)?;
        let mut file = if is_workbook(&bytes) {
            let book = workbook::read(&bytes).map_err(|why| Code::BadList.error_in(path, why))?;
            let grid = |own: workbook::Worksheet| Grid {
                rows: own.rows,
                usual_mark: Some('.'),
                separator: None,
                worksheet: own.name,
                is_hidden: own.is_hidden,
            };
            let wanted = options.worksheet.clone().unwrap_or_default();
            Self { grids: book.worksheets.into_iter().map(grid).collect(), text: None, doubts: book.doubts, wanted }
        } else {
            Self::of_text(&input::decode(&bytes, encoding_rs::WINDOWS_1252))
        };
        let columns = options.column.as_deref().unwrap_or_default();
        for grid in &mut file.grids {
            grid.take_up_units();
            grid.rename(columns);
        }
        Ok(file)
    }

    pub fn of_text(text: &str) -> Self {
        let grid = |separator: u8| Grid {
            rows: rows(text, separator),
            usual_mark: (separator == b',').then_some('.'),
            separator: Some(separator),
            worksheet: String::new(),
            is_hidden: false,
        };
        Self { grids: SEPARATORS.map(grid).into(), text: Some(text.into()), doubts: Vec::new(), wanted: Vec::new() }
    }

    /// Refuses a worksheet that is asked for, if this workbook has none of those.
    pub fn require_wanted(&self) -> Result<()> {
        let names = || self.grids.iter().map(|grid| &grid.worksheet[..]);
        match self.wanted.first().filter(|_| !names().any(|name| self.wanted.iter().any(|own| key(own) == key(name)))) {
            Some(name) => {
                refuse!(BadList["worksheet"], "has no worksheet `{}`. {}", excerpt(name), suggest(name, names()))
            }
            None => Ok(()),
        }
    }

    /// Those that are to be read: the worksheets that are asked for, or else the grid with the highest `score`. One that
    /// is no such list has none. A worksheet whose name has one of those `words` comes before the others.
    pub fn choose(
        &self,
        words: &[&str],
        score: impl Fn(&Grid) -> Option<usize>,
        notes: &mut Vec<Diagnostic>,
    ) -> Vec<&Grid> {
        let lists: Vec<(&Grid, usize)> = self.grids.iter().filter_map(|grid| Some((grid, score(grid)?))).collect();
        if self.text.is_some() {
            return lists.iter().max_by_key(|own| own.1).map(|own| own.0).into_iter().collect();
        }
        let doubt = |what| warning!(ListNotUsed, "it has {what}, and every row counts. Delete any that should not");
        notes.extend(self.doubts.iter().map(doubt));
        let is_wanted = |grid: &&Grid| self.wanted.iter().any(|name| key(name) == key(&grid.worksheet));
        let wanted: Vec<&Grid> = lists.iter().map(|own| own.0).filter(is_wanted).collect();
        let rank = |&&(grid, score): &&(&Grid, usize)| {
            (!grid.is_hidden, words.iter().any(|word| key(&grid.worksheet).contains(word)), score)
        };
        let best = lists.iter().rev().max_by_key(rank).map(|own| own.0);
        let chosen = if wanted.is_empty() { best.into_iter().collect() } else { wanted };
        let is_left = |grid: &&Grid| !grid.is_hidden && chosen.iter().all(|own| own.worksheet != grid.worksheet);
        let others: Vec<&Grid> = lists.iter().map(|own| own.0).filter(is_left).collect();
        if !others.is_empty() {
            let names =
                |grids: &[&Grid]| grids.iter().map(|own| excerpt(&own.worksheet)).collect::<Vec<_>>().join("`, `");
            let (read, others) = (names(&chosen), names(&others));
            notes.push(warning!(ListNotUsed["worksheet"], "the worksheet `{read}` is read, and not `{others}`. Put their rows on one, or give --worksheet for each of a cut list or a stock list"));
        }
        chosen
    }
}

/// What a row of units may hold beside those of length.
const OTHER_UNITS: [&str; 9] = ["pcs", "pc", "ea", "kg", "lb", "-", "$", "€", "£"];

impl Grid {
    pub fn is_text(&self) -> bool {
        self.separator.is_some()
    }

    /// A row of units under the heading becomes a part of it.
    fn take_up_units(&mut self) {
        let bare = |cell: &str| cell.trim_matches(['(', ')', '[', ']']).to_lowercase();
        let is_length = |cell: &str| bare(cell).parse::<Unit>().is_ok();
        let is_unit = |cell: &str| is_length(cell) || OTHER_UNITS.contains(&&bare(cell)[..]);
        let are_units = |pair: &[Row]| {
            let is_headed = |column: usize| pair[0].cell(column).is_some_and(|own| heading_unit(own).is_none());
            pair[0].filled().count() > 1 && pair[1].filled().all(|(column, cell)| is_unit(cell) && is_headed(column))
        };
        let Some(place) = self.rows.windows(2).take(LATEST_HEADING).position(are_units) else { return };
        for (column, cell) in self.rows.remove(place + 1).filled().filter(|(_, cell)| is_length(cell)) {
            self.rows[place].cells[column] += &format!(" ({})", bare(cell));
        }
    }

    /// Gives headings the names that `--column` says. Any that had such a name already loses it.
    fn rename(&mut self, columns: &[ColumnSetting]) {
        let setting = |cell: &str| {
            let is_it = |own: &&ColumnSetting| match key(&own.heading) {
                letters if letters.is_empty() => own.heading == cell,
                letters => letters == key(cell) || letters == key(cell.split(['(', '[']).next().unwrap_or_default()),
            };
            columns.iter().find(is_it)
        };
        let count = |row: &&mut Row| row.filled().filter(|(_, cell)| setting(cell).is_some()).count();
        let rows = self.rows.iter_mut().take(LATEST_HEADING).rev().filter(|row| count(row) > 0);
        let Some(heading) = rows.max_by_key(|row| (count(row), row.filled().count())) else { return };
        let given: Vec<String> =
            heading.filled().filter_map(|(_, cell)| Some(heading_key(&setting(cell)?.key))).collect();
        for cell in &mut heading.cells {
            match setting(cell) {
                Some(own) if own.key != IGNORE => {
                    let unit = heading_unit(cell).map(|unit| format!(" ({unit})")).unwrap_or_default();
                    *cell = format!("{}{unit}", own.key);
                }
                None if !given.contains(&heading_key(cell)) => {}
                _ => *cell = format!("{IGNORE}d {cell}"),
            }
        }
    }
}
