//! What the order is sold for, line by line, and that as a spreadsheet.

use super::order::Finished;
use super::record::PartRecord;
use crate::geometry::Region;
use crate::model::{Diagnostic, Unit, warning};
use crate::plan::Prepared;
use crate::text::printable;

/// A price under this is given to four decimals, since rounding it to two would change a large line.
const CHEAP: f64 = 0.5;

/// A sum of money in hundredths, so that lines add up exactly.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Money(i128);

impl Money {
    fn of(amount: f64) -> Self {
        Self((amount * 100.0).round() as i128)
    }
}

impl std::fmt::Display for Money {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}.{:02}", self.0 / 100, self.0 % 100)
    }
}

pub struct Line<'a> {
    pub name: String,
    pub material: String,
    /// None for a set-up charge.
    pub part: Option<(&'a PartRecord, &'a Region)>,
    pub quantity: usize,
    pub each: String,
    pub amount: Money,
}

pub struct Quote<'a> {
    pub lines: Vec<Line<'a>>,
    /// The copies that the stock had no room for.
    pub left_out: usize,
    pub unit: Unit,
}

impl<'a> Line<'a> {
    fn new(name: String, material: &str, quantity: usize, price: f64) -> Self {
        let decimals = if price < CHEAP { 4 } else { 2 };
        let scale = 10_f64.powi(decimals as i32);
        let price = (price * scale).round() / scale;
        let (each, amount) = (format!("{price:.decimals$}"), Money::of(price * quantity as f64));
        Self { name, material: material.into(), part: None, quantity, each, amount }
    }
}

impl<'a> Quote<'a> {
    /// The mark-up is within each part's price, since the quote is for the customer.
    pub fn new(finished: &'a [Finished]) -> Self {
        let (mut lines, mut charges) = (Vec::new(), Vec::new());
        for Finished { prepared, record, .. } in finished {
            let (settings, items) = (prepared.job.settings(), prepared.job.batch().items());
            let material = settings.material.as_ref().map(|own| own.describe(settings.shop_units)).unwrap_or_default();
            for (part, item) in record.parts.iter().zip(items).filter(|(part, _)| part.quantity > part.left) {
                let price = part.cost_each * (1.0 + settings.prices.markup / 100.0);
                let line = Line::new(part.name.clone(), &material, part.quantity - part.left, price);
                lines.push(Line { part: Some((part, &item.part.region)), ..line });
            }
            let charge = settings.prices.setup_charge;
            charges.extend((charge > 0.0).then(|| Line::new("Set-up".into(), &material, 1, charge)));
        }
        lines.append(&mut charges);
        let left_out = finished.iter().flat_map(|own| &own.record.parts).map(|part| part.left).sum();
        Self { lines, left_out, unit: finished[0].prepared.job.settings().shop_units }
    }

    pub fn total(&self) -> Money {
        Money(self.lines.iter().map(|line| line.amount.0).sum())
    }

    /// With a byte-order mark, by which Excel knows UTF-8.
    pub fn csv(&self) -> Vec<u8> {
        let (unit, length) = (self.unit, self.unit.name());
        let heading = format!(
            "part,material,width ({length}),height ({length}),weight ({}),cut length \
             ({length}),pierces,time (s),quantity,price each,amount",
            unit.weight_name()
        );
        let row = |line: &Line<'_>| {
            let figures = line.part.map(|(part, _)| {
                let [width, height, cut] = [part.width, part.height, part.cut_length].map(|own| unit.number(own, 1));
                let weight = part.weight.map(|own| format!("{:.3}", unit.weighed(own))).unwrap_or_default();
                [width, height, weight, cut, part.pierces.to_string(), format!("{:.1}", part.seconds)]
            });
            let names = [as_text(&line.name), as_text(&line.material)];
            let price = [line.quantity.to_string(), line.each.clone(), line.amount.to_string()];
            [&names[..], &figures.unwrap_or_default(), &price].concat()
        };
        let mut total = vec![String::new(); heading.split(',').count()];
        (total[0], *total.last_mut().expect("it has cells")) = ("Total".into(), self.total().to_string());
        let mut writer = csv::Writer::from_writer(format!("\u{feff}{heading}\n").into_bytes());
        for cells in self.lines.iter().map(row).chain([total]) {
            writer.write_record(cells).expect("the rows are equally long, and in memory");
        }
        writer.into_inner().expect("it is in memory")
    }
}

/// With an apostrophe before what a spreadsheet would take for a formula, a number, a date or a truth value.
fn as_text(cell: &str) -> String {
    const MONTHS: &str = "january february march april may june july august september october november december";
    // Where the list separator is a semicolon, one in the cell would start another.
    let cell = printable(cell).replace(';', ",");
    let letters: String = cell.chars().filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).collect();
    let is_month = letters.len() >= 3 && MONTHS.split(' ').any(|month| month.starts_with(&letters));
    let is_value = is_month || matches!(&letters[..], "" | "e" | "am" | "pm" | "true" | "false");
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if !cell.is_empty() && (is_formula || is_value) { format!("'{cell}") } else { cell }
}

/// A quote goes to a customer, so no price in it may be a guess unsaid.
pub fn doubts_about_prices(prepared: &[&Prepared]) -> Vec<Diagnostic> {
    let is_unpriced = |own: &&&Prepared| own.job.batch().stock().iter().any(|stock| stock.price.is_none());
    let (prices, unpriced) = (&prepared[0].given.settings().prices, prepared.iter().filter(is_unpriced).count());
    let doubts = [
        (
            prices.machine_price.is_none(),
            warning!(
                DoubtfulPrice["machine-price"],
                "the quote has an example price for the machine. Give --machine-price"
            ),
        ),
        (
            prices.material_price.is_none() && unpriced > 0,
            warning!(
                DoubtfulPrice["material-price", "stock"],
                "the quote has an example price for material. Give --material-price, or prices in a --stock list"
            ),
        ),
        (
            unpriced > 1,
            warning!(
                DoubtfulPrice["stock"],
                "the quote has the same price for the area of several materials. Give prices in a --stock list"
            ),
        ),
    ];
    doubts.into_iter().filter(|doubt| doubt.0).map(|doubt| doubt.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_spreadsheet_would_change_is_marked_as_text() {
        for name in ["=SUM(A1)", " +A1", "-x", "@x", "0012", "1-2", "1e5", "3/4", "Mar-1", "SEPT2", "True"] {
            assert_eq!(as_text(name), format!("'{name}"));
        }
        for name in ["bracket", "3 mm mild steel", "A-12", "Düse", ""] {
            assert_eq!(as_text(name), name);
        }
        assert_eq!(as_text("a;=1"), "a,=1");
    }
}
