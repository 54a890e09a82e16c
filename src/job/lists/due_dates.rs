//! A list's column of due dates. One date may show whether the others have their day or their month first.

use super::rows::Row;
use crate::model::{Date, Diagnostic, Unit, warning};
use crate::text::excerpt;

/// One for each row.
pub fn due_dates(rows: &[Row], column: Option<usize>, unit: Unit, notes: &mut Vec<Diagnostic>) -> Vec<Option<Date>> {
    let cells: Vec<Option<&str>> = rows.iter().map(|row| row.cell(column?).filter(|cell| *cell != "-")).collect();
    let readings: Vec<[Option<Date>; 2]> = cells.iter().map(|cell| cell.map_or([None; 2], Date::readings)).collect();
    let is_shown = [0, 1].map(|way| readings.iter().any(|own| own[way].is_some() && own[1 - way].is_none()));
    let is_plain = is_shown[0] != is_shown[1];
    let month_first = if is_plain { is_shown[1] } else { unit == Unit::Inch };
    let dates: Vec<Option<Date>> =
        readings.iter().map(|own| own[usize::from(month_first)].or(own[0]).or(own[1])).collect();

    let first = |is_it: &dyn Fn(usize) -> bool| {
        (0..rows.len())
            .find(|&own| is_it(own))
            .and_then(|own| Some((own, excerpt(cells[own]?), rows[own].line as usize)))
    };
    let is_doubtful = |own: usize| !is_plain && matches!(readings[own], [Some(one), Some(other)] if one != other);
    if let Some((date, cell, line)) = first(&is_doubtful).and_then(|own| Some((dates[own.0]?, own.1, own.2))) {
        let which = if month_first { "month" } else { "day" };
        let doubt = warning!(
            DueDate,
            "dates are read with the {which} first, so `{cell}` is {date}. If it is not, write them like that"
        );
        notes.push(doubt.at_line(line));
    }
    if let Some((_, cell, line)) = first(&|own| cells[own].is_some() && dates[own].is_none()) {
        let doubt = warning!(DueDate, "`{cell}` is no date, so such parts come last. Write it like 2027-01-31");
        notes.push(doubt.at_line(line));
    }
    dates
}
