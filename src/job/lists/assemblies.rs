//! Which rows of a bill of materials count, and which belong to which assembly.

use std::collections::HashMap;

use super::headings::as_heading;
use super::rows::{Row, yes_or_no};
use crate::model::{Code, Result, key};
use crate::text::excerpt;

/// For each row, whether it is to be cut, by a column that says it is `on` and one that says it is `off`.
pub fn switches(rows: &[Row], on: Option<usize>, off: Option<usize>) -> Result<Vec<bool>> {
    let (on, off) = (answers(rows, on)?, answers(rows, off)?);
    Ok(on.into_iter().zip(off).map(|(on, off)| on != Some(false) && off != Some(true)).collect())
}

/// Where only the yeses are written, an empty cell is a no, and the other way round.
fn answers(rows: &[Row], column: Option<usize>) -> Result<Vec<Option<bool>>> {
    let answer = |row: &Row| {
        // The heading may be repeated.
        if column.is_some() && as_heading(row).is_some() {
            return Ok(None);
        }
        let Some(cell) = column.and_then(|own| row.cell(own)).filter(|_| !row.is_comment()) else { return Ok(None) };
        let why = || format!("`{}` does not say whether the row is cut. Write yes or no", excerpt(cell));
        match &key(cell)[..] {
            "make" | "m" | "on" | "normal" | "phantom" | "inseparable" => Ok(Some(true)),
            "buy" | "b" | "off" | "purchased" | "reference" => Ok(Some(false)),
            _ if ["✓", "✔"].contains(&cell) => Ok(Some(true)),
            _ => yes_or_no(cell).map(Some).ok_or_else(|| Code::BadList.error(why()).at_line(row.line as usize)),
        }
    };
    let answers: Vec<Option<bool>> = rows.iter().map(answer).collect::<Result<_>>()?;
    let unsaid = match [true, false].map(|own| answers.contains(&Some(own))) {
        [true, false] => Some(false),
        [false, true] => Some(true),
        _ => None,
    };
    Ok(answers.into_iter().map(|own| own.or(unsaid)).collect())
}

pub struct Levels {
    /// For each row, the earlier one that it is part of.
    parents: Vec<Option<usize>>,
    is_parent: Vec<bool>,
    are_items: bool,
}

impl Levels {
    /// From each row's number, such as `1.2`, or else from its depth, such as `2` or `..2`.
    pub fn new<'a>(
        items: impl Iterator<Item = Option<&'a str>>,
        depths: impl Iterator<Item = Option<&'a str>>,
    ) -> Self {
        let (of_items, depths) = (by_number(items), depths.collect::<Vec<_>>());
        let are_items = of_items.iter().any(Option::is_some);
        let mut parents = if are_items { of_items } else { by_number(depths.iter().copied()) };
        if parents.iter().all(Option::is_none) {
            parents = by_depth(&depths);
        }
        let mut is_parent = vec![false; parents.len()];
        parents.iter().flatten().for_each(|&parent| is_parent[parent] = true);
        Self { parents, is_parent, are_items }
    }

    pub fn parent(&self, row: usize) -> Option<usize> {
        self.parents[row]
    }

    pub fn is_parent(&self, row: usize) -> bool {
        self.is_parent[row]
    }

    pub fn is_flat(&self) -> bool {
        !self.is_parent.contains(&true)
    }

    pub fn are_items(&self) -> bool {
        self.are_items
    }
}

fn by_number<'a>(numbers: impl Iterator<Item = Option<&'a str>>) -> Vec<Option<usize>> {
    let mut seen: HashMap<String, usize> = HashMap::new();
    let parent = |(row, number): (usize, Option<&str>)| {
        let number = number?.trim_matches(['\'', '.']).replace(',', ".");
        let number = number.strip_suffix(".0").unwrap_or(&number);
        let parent = number.rsplit_once('.').and_then(|own| seen.get(own.0)).copied();
        seen.insert(number.into(), row);
        parent
    };
    numbers.enumerate().map(parent).collect()
}

fn by_depth(depths: &[Option<&str>]) -> Vec<Option<usize>> {
    // The rows that are still open, each with its depth.
    let mut open: Vec<(usize, u32)> = Vec::new();
    let parent = |(row, depth): (usize, &Option<&str>)| {
        let depth = (*depth)?.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok()?;
        open.retain(|own| own.1 < depth);
        let parent = open.last().map(|own| own.0);
        open.push((row, depth));
        parent
    };
    depths.iter().enumerate().map(parent).collect()
}
