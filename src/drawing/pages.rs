//! The sizes that pages, beds and blanks usually have.

use crate::geometry::Point;

/// A0 to A5, and ANSI A to E.
const PAPER: [[f64; 2]; 11] = [
    [1189.0, 841.0],
    [841.0, 594.0],
    [594.0, 420.0],
    [420.0, 297.0],
    [297.0, 210.0],
    [210.0, 148.0],
    [279.4, 215.9],
    [431.8, 279.4],
    [558.8, 431.8],
    [863.6, 558.8],
    [1117.6, 863.6],
];
/// Those for which laser services give templates.
const BLANKS: [[f64; 2]; 5] = [[384.0, 384.0], [790.0, 384.0], [609.6, 304.8], [609.6, 457.2], [812.8, 457.2]];
/// The pages of those templates, and the beds of small lasers and craft cutters.
const BEDS: [[f64; 2]; 11] = [
    [191.0, 191.0],
    [394.0, 394.0],
    [800.0, 394.0],
    [304.8, 304.8],
    [508.0, 304.8],
    [495.3, 279.4],
    [355.6, 215.9],
    [914.4, 609.6],
    [600.0, 300.0],
    [600.0, 400.0],
    [900.0, 600.0],
];
pub const PAGE_SLACK: f64 = 1.5;

fn is_among(size: Point, usual: &[[f64; 2]]) -> bool {
    let is_near = |side: f64, usual: f64| (side - usual).abs() < PAGE_SLACK;
    usual.iter().any(|&[long, short]| is_near(size.x.max(size.y), long) && is_near(size.x.min(size.y), short))
}

pub fn is_paper(size: Point) -> bool {
    is_among(size, &PAPER)
}

/// A rectangle of this size may be a frame round the parts.
pub fn is_paper_or_blank(size: Point) -> bool {
    is_paper(size) || is_among(size, &BLANKS)
}

pub fn is_a_usual_page(size: Point) -> bool {
    is_paper_or_blank(size) || is_among(size, &BEDS)
}
