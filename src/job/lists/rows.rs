//! A spreadsheet's text as rows of cells.

use unicode_normalization::UnicodeNormalization;

use crate::text::excerpt;

pub const SEPARATORS: [u8; 4] = [b'|', b'\t', b';', b','];

/// The heading is among the first so many rows.
pub const LATEST_HEADING: usize = 30;
const BRACKETS: [char; 6] = ['(', '[', '（', ')', ']', '）'];

/// A last line that no file has. If it is not read as a row, a quote has been left open.
const END: &str = "\u{1}";

#[derive(Clone, Default)]
pub struct Row {
    pub line: u64,
    pub cells: Vec<String>,
    /// A quote opens in it and never closes, so its last cell holds the rest of the file.
    pub is_unclosed: bool,
    /// The columns in which a workbook's number has been given a fourth decimal, so that its point parts no thousands.
    pub padded: Vec<usize>,
    /// The columns whose text is set in by two blanks or more.
    pub indented: Vec<usize>,
}

impl Row {
    pub fn cell(&self, column: usize) -> Option<&str> {
        self.cells.get(column).map(|cell| &cell[..]).filter(|cell| !cell.is_empty())
    }

    /// The same where it is a name, and not a number.
    pub fn name(&self, column: usize) -> Option<&str> {
        let cell = self.cell(column)?;
        Some(cell.strip_suffix('0').filter(|_| self.padded.contains(&column)).unwrap_or(cell))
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
        let indented = record.iter().enumerate().filter(|own| own.1.starts_with("  ")).map(|own| own.0).collect();
        Row {
            line: line + blank,
            cells: record.iter().map(with_inch_mark).collect(),
            is_unclosed,
            padded: Vec::new(),
            indented,
        }
    });
    let names_separator = |row: &Row| row.line == 1 && row.cells[0].starts_with("sep=");
    records.filter(|row| row.filled().next().is_some() && !names_separator(row)).collect()
}

/// The same as [`bare`], but the mark of `0.25"` stays, and a number in full-width digits becomes a plain one.
pub fn with_inch_mark(cell: &str) -> String {
    let is_wide_number = !cell.is_ascii() && cell.chars().all(|own| matches!(own, '０'..='９' | '．' | '，' | '／'));
    let (bare, cell) = (if is_wide_number { cell.nfkc().collect() } else { bare(cell) }, cell.trim());
    let is_in_inches =
        cell.ends_with('"') && !cell.starts_with(['"', '=']) && bare.ends_with(|c: char| c.is_ascii_digit());
    if is_in_inches { bare + "\"" } else { bare }
}

/// A heading's letters, without what it has in brackets.
pub fn heading_key(heading: &str) -> String {
    heading.split(BRACKETS).next().unwrap_or_default().to_lowercase().chars().filter(|c| c.is_alphabetic()).collect()
}

/// What a heading has in brackets.
pub fn heading_unit(heading: &str) -> Option<&str> {
    heading.split(BRACKETS).nth(1).map(str::trim)
}

/// The cell with that unit, unless it has one of its own.
pub fn with_unit(cell: &str, unit: Option<&str>) -> String {
    format!("{cell}{}", unit.filter(|_| cell.ends_with(|c: char| c.is_ascii_digit())).unwrap_or_default())
}

/// `4`, `4.0`, `4,00` or `4E+00`. Three digits after the mark may be thousands, so they are refused.
pub fn whole_number(text: &str) -> Result<i32, String> {
    let digits = text.trim_start_matches(['\'', '=', '"']).replace(',', ".");
    let ambiguous = digits.split_once('.').is_some_and(|(_, fraction)| fraction.len() == 3);
    let number = digits.parse::<f64>().ok().filter(|number| !ambiguous && number.fract() == 0.0 && number.abs() < 2e9);
    number
        .map(|number| number as i32)
        .ok_or_else(|| format!("`{}` is not plainly a whole number. Write digits only", excerpt(text)))
}

pub fn yes_or_no(text: &str) -> Option<bool> {
    match &text.to_lowercase()[..] {
        "yes" | "y" | "true" | "1" | "x" | "ja" | "wahr" | "oui" | "vrai" | "sim" => Some(true),
        "no" | "n" | "false" | "0" | "-" | "nein" | "falsch" | "non" | "faux" => Some(false),
        _ => None,
    }
}

pub fn bare(cell: &str) -> String {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '"') || END.contains(c))
        .to_owned()
}
