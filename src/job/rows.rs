//! A spreadsheet's text as rows of cells.

use crate::text::excerpt;

pub const SEPARATORS: [u8; 4] = [b'|', b'\t', b';', b','];

/// A last line that no file has. If it is not read as a row, a quote has been left open.
const END: &str = "\u{1}";

#[derive(Clone)]
pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
    /// A quote opens in it and never closes, so its last cell holds the rest of the file.
    pub is_unclosed: bool,
}

impl Row {
    pub fn cell(&self, column: usize) -> Option<&str> {
        self.cells.get(column).map(|cell| &cell[..]).filter(|cell| !cell.is_empty())
    }

    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells.iter().map(|cell| &cell[..]).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    pub fn is_comment(&self) -> bool {
        self.cells[0].starts_with("# ")
    }

    /// The lines after its first that its quotes have taken in.
    pub fn further_lines(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().flat_map(|cell| cell.lines().skip(1))
    }
}

impl std::fmt::Display for Row {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let cells: Vec<&str> = self.filled().map(|(_, cell)| cell).collect();
        write!(f, "line {} `{}`", self.line, excerpt(&cells.join(", ")))
    }
}

/// The rows that hold anything, but for a spreadsheet's own `sep=` line.
pub fn rows(text: &str, separator: u8) -> Vec<Row> {
    let text = format!("{text}\n{END}");
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    // Nothing can fail: the text is in memory, it is UTF-8, and its rows may differ in length.
    let records = reader.records().map_while(Result::ok).map(|record| {
        // The reader's position is before any blank lines that it skipped.
        let (line, start) = record.position().map_or((1, 0), |position| (position.line(), position.byte() as usize));
        let blank = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count() as u64;
        let is_unclosed = record.iter().next_back().is_some_and(|cell| cell.ends_with(END));
        Row { line: line + blank, cells: record.iter().map(bare).collect(), is_unclosed }
    });
    let names_separator = |row: &Row| row.line == 1 && row.cells[0].starts_with("sep=");
    records.filter(|row| row.filled().next().is_some() && !names_separator(row)).collect()
}

pub fn bare(cell: &str) -> String {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '"') || END.contains(c))
        .to_owned()
}
