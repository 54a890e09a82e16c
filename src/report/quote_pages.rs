//! The quote as pages to print.

use super::canvas::{Canvas, FAINT, INK, PAGE};
use super::quote::{Line, Quote};
use super::words::{duration, shortened};
use crate::geometry::{Point, point};
use crate::text::{counted, excerpt};

const MARGIN: f64 = 48.0;
/// Where the facts at the head start, and the height of each. The shop's lines stand beside them.
const HEAD: f64 = 84.0;
const HEAD_ROW: f64 = 16.0;
const MOST_SHOP_LINES: usize = 8;
/// The height of a part's row, of each further note in it, and of what follows the last.
const ROW: f64 = 46.0;
const NOTE: f64 = 11.0;
const FOOT: f64 = 110.0;
const PICTURE: Point = point(56.0, 38.0);
const NAME_X: f64 = MARGIN + 68.0;
/// The most letters of a name that fit before the figures. A longer one loses its middle.
const NAME_LETTERS: usize = 32;
/// The figures' headings, with the X at which each column ends.
const COLUMNS: [(&str, f64); 7] = [
    ("Time", 400.0),
    ("Weight", 462.0),
    ("Cut", 525.0),
    ("Pierces", 570.0),
    ("Qty", 610.0),
    ("Each", 670.0),
    ("Amount", PAGE.x - MARGIN),
];
const RIGHT: &str = r#"text-anchor="end""#;

impl Quote<'_> {
    /// Each as SVG. Unless it `has_pages`, there is one, as long as it needs to be.
    pub fn pages(&self, title: &str, has_pages: bool) -> Vec<String> {
        let (mut pages, mut y) = (vec![Vec::new()], self.top(title));
        for line in &self.lines {
            if has_pages && y + self.height(line) > PAGE.y - FOOT {
                pages.push(Vec::new());
                y = self.top(title);
            }
            y += self.height(line);
            pages.last_mut().into_iter().for_each(|page| page.push(line));
        }
        pages.iter().zip(1..).map(|(lines, number)| self.page(title, lines, number, pages.len())).collect()
    }

    fn facts(&self, title: &str) -> Vec<(&'static str, String)> {
        let first = self.lines.first().map(|line| &line.identity).filter(|_| !self.has_several_orders());
        let facts = [
            ("Number", Some(self.number.clone())),
            ("Date", Some(self.date.to_string())),
            ("Customer", first.and_then(|own| own.customer.clone())),
            ("Order", first.and_then(|own| own.order.clone())),
            ("Job", Some(title.to_owned()).filter(|own| !own.to_lowercase().starts_with("quote") && own.len() > 1)),
            ("Prices in", self.terms.currency.clone()),
        ];
        facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    fn shop(&self) -> Vec<&str> {
        self.terms.shop.iter().flatten().flat_map(|own| own.lines()).take(MOST_SHOP_LINES).collect()
    }

    /// Where the first row starts.
    fn top(&self, title: &str) -> f64 {
        HEAD + HEAD_ROW * self.facts(title).len().max(self.shop().len()) as f64 + 28.0
    }

    fn notes(&self, line: &Line<'_>) -> Vec<String> {
        let size = line.part.map(|(part, _)| self.unit.size(part.size())).unwrap_or_default();
        let mut identity = line.identity.clone();
        if !self.has_several_orders() {
            (identity.customer, identity.order) = (None, None);
        }
        let breaks: Vec<String> =
            line.breaks.iter().map(|(quantity, each)| format!("{each} each from {quantity}")).collect();
        [line.material.clone(), size, identity.describe(), breaks.join(", ")]
            .into_iter()
            .filter(|own| !own.is_empty())
            .collect()
    }

    fn height(&self, line: &Line<'_>) -> f64 {
        ROW + NOTE * self.notes(line).len().saturating_sub(2) as f64
    }

    fn columns(&self) -> impl Iterator<Item = (usize, (&'static str, f64))> {
        COLUMNS.into_iter().enumerate().skip(usize::from(self.terms.show_time != Some(true)))
    }

    fn head(&self, page: &mut Canvas, title: &str, faint: &str) {
        let heading = if self.has_several_orders() { "All orders: the shop's own copy" } else { "Quote" };
        page.text(point(MARGIN, 60.0), 20.0, "", heading);
        for ((name, value), row) in self.facts(title).into_iter().zip(0..) {
            let y = HEAD + HEAD_ROW * f64::from(row);
            page.text(point(MARGIN, y), 11.0, faint, name);
            page.text(point(NAME_X, y), 11.0, "", &shortened(&value, 48));
        }
        for (line, row) in self.shop().into_iter().zip(0..) {
            let (y, size) = if row == 0 { (HEAD - 2.0, 14.0) } else { (HEAD + HEAD_ROW * f64::from(row), 11.0) };
            page.text(point(PAGE.x - MARGIN, y), size, RIGHT, &excerpt(line));
        }
    }

    fn page(&self, title: &str, lines: &[&Line<'_>], number: usize, count: usize) -> String {
        let (mut page, faint, mut y) = (Canvas::blank(), format!(r#"fill="{FAINT}""#), self.top(title));
        self.head(&mut page, title, &faint);
        if count > 1 {
            page.text(
                point(PAGE.x - MARGIN, 52.0),
                11.0,
                &format!("{faint} {RIGHT}"),
                &format!("Page {number} of {count}"),
            );
        }
        page.text(point(NAME_X, y - 7.0), 10.0, &faint, "Part");
        for (_, (heading, x)) in self.columns() {
            page.text(point(x, y - 7.0), 10.0, &format!("{faint} {RIGHT}"), heading);
        }
        rule(&mut page, y, INK);
        for line in lines {
            self.row(&mut page, line, y);
            y += self.height(line);
            rule(&mut page, y, "#ddd");
        }
        if number == count {
            rule(&mut page, y, INK);
            let currency = self.terms.currency.as_ref().map(|own| format!(", {}", excerpt(own))).unwrap_or_default();
            page.text(point(NAME_X, y + 26.0), 15.0, "", &format!("Total{currency}"));
            page.text(point(PAGE.x - MARGIN, y + 26.0), 15.0, RIGHT, &self.total().to_string());
            page.text(point(NAME_X, y + 48.0), 10.0, &faint, "The figures before the quantity are for one part.");
            if self.left_out() > 0 {
                let note = format!("Not included, {}: {}.", self.why_left_out(), counted(self.left_out(), "part"));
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
            [duration(part.seconds), weight, unit.about(part.cut_length, 0), part.pierces.to_string()]
        });
        page.text(point(NAME_X, y + 16.0), 12.0, "", &shortened(&line.name, NAME_LETTERS));
        for (note, row) in self.notes(line).iter().zip(0..) {
            page.text(point(NAME_X, y + 29.0 + NOTE * f64::from(row)), 9.0, &format!(r#"fill="{FAINT}""#), note);
        }
        let price = [line.quantity.to_string(), line.each.clone(), line.amount.to_string()];
        let cells = [&figures.unwrap_or_default()[..], &price].concat();
        self.columns().for_each(|(place, (_, x))| page.text(point(x, y + 16.0), 10.0, RIGHT, &cells[place]));
    }
}

fn rule(page: &mut Canvas, y: f64, colour: &str) {
    page.lines("rule", &[&[point(MARGIN, y), point(PAGE.x - MARGIN, y)]], &format!(r#"stroke="{colour}""#));
}
