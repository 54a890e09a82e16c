//! The quote as pages to print.

use super::canvas::{Canvas, FAINT, INK, PAGE};
use super::quote::{Line, Quote};
use super::words::duration;
use crate::geometry::{Bounds, Point, point};
use crate::text::counted;

const MARGIN: f64 = 48.0;
/// Where the first row starts, and the height of each.
const TOP: f64 = 122.0;
const ROW: f64 = 46.0;
const ROWS_A_PAGE: usize = 19;
const PICTURE: Point = point(56.0, 38.0);
const NAME_X: f64 = MARGIN + 68.0;
/// The most letters of a name that fit before the figures. A longer one loses its middle.
const NAME_LETTERS: usize = 30;
/// The figures' headings, with the X at which each column ends.
const COLUMNS: [(&str, f64); 7] = [
    ("Weight", 385.0),
    ("Cut", 450.0),
    ("Pierces", 495.0),
    ("Time", 562.0),
    ("Qty", 610.0),
    ("Each", 670.0),
    ("Amount", PAGE.x - MARGIN),
];
const RIGHT: &str = r#"text-anchor="end""#;

impl Quote<'_> {
    /// Each as SVG. Unless it `has_pages`, there is one, as long as it needs to be.
    pub fn pages(&self, title: &str, has_pages: bool) -> Vec<String> {
        let pages: Vec<&[Line<'_>]> = self.lines.chunks(if has_pages { ROWS_A_PAGE } else { usize::MAX }).collect();
        pages.iter().zip(1..).map(|(lines, number)| self.page(title, lines, number, pages.len())).collect()
    }

    fn page(&self, title: &str, lines: &[Line<'_>], number: usize, count: usize) -> String {
        let (mut page, faint) =
            (Canvas::new(Bounds::around(Point::ZERO, 1.0), Point::ZERO, PAGE), format!(r#"fill="{FAINT}""#));
        page.text(point(MARGIN, 60.0), 20.0, "", "Quote");
        if !title.eq_ignore_ascii_case("quote") {
            page.text(point(MARGIN, 80.0), 12.0, "", &shortened(title, 2 * NAME_LETTERS));
        }
        if count > 1 {
            page.text(
                point(PAGE.x - MARGIN, 60.0),
                11.0,
                &format!("{faint} {RIGHT}"),
                &format!("Page {number} of {count}"),
            );
        }
        page.text(point(NAME_X, TOP - 7.0), 10.0, &faint, "Part");
        for (heading, x) in COLUMNS {
            page.text(point(x, TOP - 7.0), 10.0, &format!("{faint} {RIGHT}"), heading);
        }
        let mut y = TOP;
        rule(&mut page, y, INK);
        for line in lines {
            self.row(&mut page, line, y);
            y += ROW;
            rule(&mut page, y, "#ddd");
        }
        if number == count {
            rule(&mut page, y, INK);
            page.text(point(NAME_X, y + 26.0), 15.0, "", "Total");
            page.text(point(PAGE.x - MARGIN, y + 26.0), 15.0, RIGHT, &self.total().to_string());
            page.text(point(NAME_X, y + 48.0), 10.0, &faint, "Weight, cut, pierces and time are for one part.");
            if self.left_out > 0 {
                let note = format!("Not included, for want of stock: {}.", counted(self.left_out, "part"));
                page.text(point(NAME_X, y + 64.0), 11.0, "", &note);
            }
        }
        page.finish(point(PAGE.x, PAGE.y.max(y + 2.0 * MARGIN)))
    }

    fn row(&self, page: &mut Canvas, line: &Line<'_>, y: f64) {
        let unit = self.unit;
        let figures = line.part.map(|(part, shape)| {
            page.look_at(shape.bounds(), point(MARGIN, y + (ROW - PICTURE.y) / 2.0), PICTURE);
            page.fill(shape, &format!(r##"fill="#e6e9ed" stroke="{INK}" stroke-width="0.5""##), &part.name);
            let weight = part.weight.map(|own| unit.weight(own)).unwrap_or_default();
            [weight, unit.about(part.cut_length, 0), part.pierces.to_string(), duration(part.seconds)]
        });
        let size = line.part.map(|(part, _)| unit.size(part.size()));
        page.text(point(NAME_X, y + 16.0), 12.0, "", &shortened(&line.name, NAME_LETTERS));
        for (note, down) in
            [Some(line.material.clone()), size].into_iter().flatten().filter(|own| !own.is_empty()).zip([29.0, 40.0])
        {
            page.text(point(NAME_X, y + down), 9.0, &format!(r#"fill="{FAINT}""#), &note);
        }
        let price = [line.quantity.to_string(), line.each.clone(), line.amount.to_string()];
        for (cell, (_, x)) in figures.unwrap_or_default().iter().chain(&price).zip(COLUMNS) {
            page.text(point(x, y + 27.0), 10.0, RIGHT, cell);
        }
    }
}

fn rule(page: &mut Canvas, y: f64, colour: &str) {
    page.lines("rule", &[&[point(MARGIN, y), point(PAGE.x - MARGIN, y)]], &format!(r#"stroke="{colour}""#));
}

/// Names in one order often differ only at their ends.
fn shortened(text: &str, most: usize) -> String {
    let letters: Vec<char> = text.chars().collect();
    if letters.len() <= most {
        return text.into();
    }
    letters[..most / 2].iter().chain(&['…']).chain(&letters[letters.len() + 1 - most / 2..]).collect()
}
