//! Numbers as spreadsheets save them: with either decimal mark, and with marks between thousands.

use crate::model::Unit;
use crate::text::excerpt;

const MARKS: [char; 2] = ['.', ','];

/// The leading number of a cell, and what follows it. Spaces and apostrophes between thousands are dropped.
fn split(cell: &str) -> (String, &str) {
    let cell = cell.trim_start_matches(['\'', '=', '"']);
    let is_apostrophe = |c: char| matches!(c, '\'' | '\u{2019}');
    let is_grouping = |c: char| c.is_whitespace() || is_apostrophe(c);
    // Before anything but three digits, an apostrophe means feet.
    let is_feet = |place: usize, c: char| {
        is_apostrophe(c) && cell[place + c.len_utf8()..].chars().take_while(char::is_ascii_digit).count() != 3
    };
    let is_past = |&(place, c): &(usize, char)| {
        !(c.is_ascii_digit() || MARKS.contains(&c) || is_grouping(c)) || is_feet(place, c)
    };
    let (number, rest) = cell.split_at(cell.char_indices().find(is_past).map_or(cell.len(), |own| own.0));
    // The space in `1 1/2` is none of those.
    (if rest.starts_with('/') { number.into() } else { number.replace(is_grouping, "") }, rest)
}

/// The decimal mark, if the number leaves no doubt of it. `1,250` does.
fn own_mark(number: &str) -> Option<char> {
    let (whole, fraction) = number.rsplit_once(MARKS)?;
    let last = number[whole.len()..].chars().next()?;
    if whole.contains(last) {
        return MARKS.into_iter().find(|&other| other != last);
    }
    let may_be_thousands = fraction.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    (!may_be_thousands).then_some(last)
}

/// The decimal mark that those cells show, unless they show both or neither.
pub fn decimal_mark<'a>(cells: impl Iterator<Item = &'a str>) -> Option<char> {
    let mut marks = cells.filter_map(|cell| own_mark(&split(cell).0));
    marks.next().filter(|&first| marks.all(|mark| mark == first))
}

/// The cell with a decimal point, and nothing between its thousands.
pub fn plain(cell: &str, file_mark: Option<char>) -> Result<String, String> {
    let (number, rest) = split(cell);
    let Some(mark) = own_mark(&number).or(file_mark).or((!number.contains(MARKS)).then_some('.')) else {
        return Err(format!(
            "`{}` may have decimals or thousands. Write it with no mark between thousands",
            excerpt(cell)
        ));
    };
    let digits = number.chars().filter(|&c| c == mark || !MARKS.contains(&c));
    Ok(digits.map(|c| if c == mark { '.' } else { c }).chain(rest.chars()).collect())
}

/// The same for a length. Inches are often written with three decimals, and never run to thousands.
pub fn plain_length(cell: &str, file_mark: Option<char>, unit: Unit) -> Result<String, String> {
    let (number, rest) = split(cell);
    let is_in_inches = rest.parse().map_or(unit == Unit::Inch, |own: Unit| own == Unit::Inch);
    plain(cell, file_mark.or((is_in_inches && !number.contains(',')).then_some('.')))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_other_cells_say_whether_a_mark_parts_thousands() {
        let read = |cell: &str, others: &[&str]| plain(cell, decimal_mark(others.iter().copied())).ok();
        assert_eq!(read("3,400", &["1.4", "45"]).unwrap(), "3400");
        assert_eq!(read("3.400", &["1,4"]).unwrap(), "3400");
        assert_eq!(read("1,500 mm", &["0,060"]).unwrap(), "1.500mm");
        assert_eq!(read("3\u{a0}400,5", &[]).unwrap(), "3400.5");
        assert_eq!(read("1.234,5", &["1.4"]).unwrap(), "1234.5");
        assert_eq!(
            [read("1'200", &[]).unwrap(), read("4'", &[]).unwrap(), read("4' 6\"", &[]).unwrap()],
            ["1200", "4'", "4' 6\""]
        );
        assert_eq!(read("1 1/2in", &[]).unwrap(), "1 1/2in");
        assert_eq!([read("3,400", &["45"]), read("3.400", &["1,4", "1.4"])], [None, None]);
    }
}
