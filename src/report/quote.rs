//! What the order is sold for, line by line, and that as a spreadsheet.

use super::order::Finished;
use super::record::PartRecord;
use crate::geometry::Region;
use crate::job::{QuantityBreak, QuoteLayer};
use crate::model::{ChargeBy, Date, Diagnostic, Identity, Item, Unit, key, warning};
use crate::plan::Prepared;
use crate::text::printable;

/// A price under this is given to four decimals, since rounding it to two would change a large line.
const CHEAP: f64 = 0.5;

const AMOUNT_COLUMN: usize = 10;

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

#[derive(Clone)]
pub struct Line<'a> {
    pub name: String,
    pub material: String,
    pub identity: Identity,
    /// None for a charge.
    pub part: Option<(&'a PartRecord, &'a Region)>,
    pub quantity: usize,
    pub each: String,
    pub amount: Money,
    /// The price of one from each larger quantity on.
    pub breaks: Vec<(usize, String)>,
}

#[derive(Clone)]
pub struct Quote<'a> {
    /// Those of each order stand together.
    pub lines: Vec<Line<'a>>,
    /// The parts of which the stock had no room for some.
    short: Vec<&'a PartRecord>,
    pub unit: Unit,
    pub terms: &'a QuoteLayer,
    pub number: String,
    pub date: Date,
}

/// As it is printed, and as that counts.
fn rounded_price(price: f64) -> (String, f64) {
    let decimals = if price < CHEAP { 4 } else { 2 };
    let scale = 10_f64.powi(decimals as i32);
    let price = (price * scale).round() / scale;
    (format!("{price:.decimals$}"), price)
}

fn is_one_order(a: &Identity, b: &Identity) -> bool {
    [(&a.customer, &b.customer), (&a.order, &b.order)]
        .iter()
        .all(|(a, b)| a.as_deref().map(key) == b.as_deref().map(key))
}

impl<'a> Line<'a> {
    fn charge(name: &str, material: &str, order: &Identity, amount: Money) -> Self {
        let identity = Identity { revision: None, due: None, ..order.clone() };
        let (name, material, each) = (name.into(), material.into(), amount.to_string());
        Self { name, material, identity, part: None, quantity: 1, each, amount, breaks: Vec::new() }
    }

    /// The mark-up is within each part's price, since the quote is for the customer.
    fn of_parts(Finished { prepared, record, .. }: &'a Finished) -> Vec<Self> {
        let (settings, terms) = (prepared.job.settings(), &prepared.given.settings().quote);
        let material = settings.material.as_ref().map(|own| own.describe(settings.shop_units)).unwrap_or_default();
        let mut breaks: Vec<QuantityBreak> = terms.quantity_break.clone().unwrap_or_default();
        breaks.sort_by_key(|own| own.quantity);
        let line = |(part, item): (&'a PartRecord, &'a Item)| {
            let stock = match terms.charge_by.unwrap_or_default() {
                ChargeBy::Nest => part.material_each,
                ChargeBy::Rectangle => part.width * part.height * record.cost.material / record.totals.material_used,
            };
            let full = (part.cost_each + (stock - part.material_each)) * (1.0 + settings.prices.markup / 100.0);
            let less = |percent: f64| rounded_price(full * (1.0 - percent / 100.0));
            let quantity = part.quantity - part.left;
            // A part may stand in several rows of one order.
            let is_same = |own: &&PartRecord| {
                own.name == part.name && own.size() == part.size() && is_one_order(&own.identity, &part.identity)
            };
            let ordered = || record.parts.iter().filter(is_same).map(|own| own.quantity - own.left).sum::<usize>();
            let (reached, larger) = breaks.split_at(breaks.partition_point(|own| own.quantity <= ordered()));
            let (each, price) = less(reached.last().map_or(0.0, |own| own.percent));
            Self {
                name: part.name.clone(),
                material: material.clone(),
                identity: part.identity.clone(),
                part: Some((part, &item.part.region)),
                quantity,
                each,
                amount: Money::of(price * quantity as f64),
                breaks: larger.iter().map(|own| (own.quantity, less(own.percent).0)).collect(),
            }
        };
        let parts = record.parts.iter().zip(prepared.job.batch().items());
        parts.filter(|(part, _)| part.quantity > part.left).map(line).collect()
    }

    /// One material's set-up is shared equally by the orders that have any of these `lines`, to the last hundredth.
    fn set_ups(lines: &[Self], charge: Money) -> Vec<Self> {
        let orders = by_order(lines.to_vec());
        let until = |count: usize| charge.0 * count as i128 / orders.len() as i128;
        let share = |(place, own): (usize, &Vec<Self>)| {
            Self::charge("Set-up", &own[0].material, &own[0].identity, Money(until(place + 1) - until(place)))
        };
        orders.iter().enumerate().map(share).filter(|own| own.amount.0 > 0).collect()
    }
}

/// In the order in which they are first named.
fn by_order(lines: Vec<Line<'_>>) -> Vec<Vec<Line<'_>>> {
    let mut orders: Vec<Vec<Line<'_>>> = Vec::new();
    for line in lines {
        match orders.iter_mut().find(|own| is_one_order(&own[0].identity, &line.identity)) {
            Some(order) => order.push(line),
            None => orders.push(vec![line]),
        }
    }
    orders
}

impl<'a> Quote<'a> {
    /// Of the whole job.
    pub fn new(finished: &'a [Finished]) -> Self {
        let (settings, terms) = (finished[0].prepared.job.settings(), &finished[0].prepared.given.settings().quote);
        let (mut lines, mut charges) = (Vec::new(), Vec::new());
        for own in finished {
            let parts = Line::of_parts(own);
            charges.extend(Line::set_ups(&parts, Money::of(own.prepared.job.settings().prices.setup_charge)));
            lines.extend(parts);
        }
        let mut orders = by_order([lines, charges].concat());
        for order in &mut orders {
            let lacking =
                Money::of(settings.prices.minimum_charge).0 - order.iter().map(|own| own.amount.0).sum::<i128>();
            let top_up = Line::charge("To make up the minimum charge", "", &order[0].identity, Money(lacking));
            order.extend((lacking > 0).then_some(top_up));
        }
        let (lines, date) = (orders.concat(), terms.quote_date.unwrap_or_else(Date::today));
        let contents: String = lines
            .iter()
            .map(|own| format!("{} {} {} {}\n", own.quantity, own.name, own.amount, own.identity.whose()))
            .collect();
        let made_up =
            || format!("{}-{:04}", date.to_string().replace('-', ""), crc32fast::hash(contents.as_bytes()) % 10_000);
        let short = finished.iter().flat_map(|own| &own.record.parts).filter(|part| part.short() > 0).collect();
        Self {
            lines,
            short,
            unit: settings.shop_units,
            terms,
            number: terms.quote_number.clone().unwrap_or_else(made_up),
            date,
        }
    }

    pub fn has_several_orders(&self) -> bool {
        self.lines.first().zip(self.lines.last()).is_some_and(|(a, b)| !is_one_order(&a.identity, &b.identity))
    }

    /// None if it is one order's already. They add up to it.
    pub fn of_each_order(&self) -> Vec<Self> {
        let own = |(lines, number): (Vec<Line<'a>>, usize)| Self {
            short: self.short.iter().copied().filter(|part| is_one_order(&part.identity, &lines[0].identity)).collect(),
            lines,
            number: format!("{}-{number}", self.number),
            ..*self
        };
        by_order(self.lines.clone()).into_iter().zip(1..).filter(|_| self.has_several_orders()).map(own).collect()
    }

    /// Of one order's quote.
    pub fn whose(&self) -> String {
        self.lines.first().map(|own| own.identity.whose()).filter(|own| !own.is_empty()).unwrap_or("no order".into())
    }

    /// The copies that are ordered, and are on no sheet.
    pub fn left_out(&self) -> usize {
        self.short.iter().map(|part| part.short()).sum()
    }

    pub fn why_left_out(&self) -> &'static str {
        if self.short.iter().all(|part| part.left == part.short()) {
            "for want of stock"
        } else {
            "since they are on no sheet"
        }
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
        let has_more =
            self.terms.currency.is_some() || self.lines.iter().any(|own| own.identity != Identity::default());
        let heading = heading + if has_more { ",currency,customer,order,revision,due" } else { "" };
        let row = |line: &Line<'_>| {
            let Identity { customer, order, revision, due } = &line.identity;
            let texts = [&self.terms.currency, customer, order, revision]
                .map(|own| as_text(own.as_deref().unwrap_or_default()));
            let more: Vec<String> =
                texts.into_iter().chain([due.map(String::from).unwrap_or_default()]).filter(|_| has_more).collect();
            let figures = line.part.map(|(part, _)| {
                let [width, height, cut] = [part.width, part.height, part.cut_length].map(|own| unit.number(own, 1));
                let weight = part.weight.map(|own| format!("{:.3}", unit.weighed(own))).unwrap_or_default();
                [width, height, weight, cut, part.pierces.to_string(), format!("{:.1}", part.seconds)]
            });
            let names = [as_text(&line.name), as_text(&line.material)];
            let price = [line.quantity.to_string(), line.each.clone(), line.amount.to_string()];
            [&names[..], &figures.unwrap_or_default(), &price, &more].concat()
        };
        let mut total = vec![String::new(); heading.split(',').count()];
        (total[0], total[AMOUNT_COLUMN]) = ("Total".into(), self.total().to_string());
        let mut writer = csv::Writer::from_writer(format!("\u{feff}{heading}\n").into_bytes());
        for cells in self.lines.iter().map(row).chain([total]) {
            writer.write_record(cells).expect("the rows are equally long, and in memory");
        }
        writer.into_inner().expect("it is in memory")
    }
}

/// With an apostrophe before what a spreadsheet would take for a formula, a number, a date or a truth value.
pub fn as_text(cell: &str) -> String {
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
