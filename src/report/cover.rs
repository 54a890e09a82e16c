//! The cover of a job's set-up sheets: what to cut, how often and from what; whose it is; and what is short.

use super::canvas::{ALERT, Canvas, FAINT, PAGE};
use super::order::{Finished, OrderRecord};
use super::words::{duration, shortened};
use crate::geometry::point;
use crate::model::Identity;
use crate::text::counted;

const MARGIN: f64 = 48.0;
const TOP: f64 = 110.0;
const ROW: f64 = 19.0;
const ROWS_A_PAGE: usize = 50;
const SIZE: f64 = 11.0;
/// The width of a usual letter, as a share of the size.
const LETTER: f64 = 0.56;

/// All the parts that one order has for one date.
pub struct OrderSummary {
    pub identity: Identity,
    parts: usize,
    /// By their numbers.
    sheets: Vec<usize>,
}

/// The soonest due first.
pub fn orders(finished: &[Finished]) -> Vec<OrderSummary> {
    let mut orders: Vec<OrderSummary> = Vec::new();
    for sheet in finished.iter().flat_map(|own| &own.record.sheets) {
        for placement in &sheet.placements {
            let (identity, number) = (Identity { revision: None, ..placement.identity.clone() }, sheet.number[0]);
            let place = orders.iter().position(|own| own.identity == identity).unwrap_or(orders.len());
            if place == orders.len() {
                orders.push(OrderSummary { identity, parts: 0, sheets: Vec::new() });
            }
            let order = &mut orders[place];
            order.parts += 1;
            order.sheets.extend((order.sheets.last() != Some(&number)).then_some(number));
        }
    }
    orders.sort_by_key(|own| (own.identity.due.is_none(), own.identity.due));
    orders
}

impl OrderSummary {
    pub fn line(&self) -> String {
        let run = |run: &[usize]| match run {
            [first, _, .., last] => format!("{first} to {last}"),
            _ => run.iter().map(usize::to_string).collect::<Vec<_>>().join(", "),
        };
        let runs: Vec<String> = self.sheets.chunk_by(|a, b| a + 1 == *b).map(run).collect();
        let whose = Some(self.identity.describe()).filter(|own| !own.is_empty()).unwrap_or("No order".into());
        let sheets = if self.sheets.len() == 1 { "sheet" } else { "sheets" };
        format!("{whose}: {} on {sheets} {}", counted(self.parts, "part"), runs.join(", "))
    }
}

/// Its cells, each with the X at which it starts, and its style.
type Row = (Vec<(f64, String)>, String);

/// Each page as SVG.
pub fn cover(finished: &[Finished]) -> Vec<String> {
    let (order, mut rows) = (OrderRecord::new(finished), Vec::<Row>::new());
    let (faint, alert) = (format!(r#"fill="{FAINT}""#), format!(r#"fill="{ALERT}""#));
    let line = |text: String, style: &str| (vec![(0.0, text)], style.to_owned());
    let short: Vec<_> = order.parts.iter().filter(|part| part.short() > 0).collect();
    let why = if short.iter().all(|part| part.left == part.short()) {
        "The stock ran out, and these parts"
    } else {
        "These parts were deleted or had no room, and"
    };
    rows.push(match short.is_empty() {
        true => line("Nothing is short.".into(), ""),
        false => line(format!("SHORT. {why} are on no sheet:"), &alert),
    });
    rows.extend(
        short.iter().map(|part| line(format!("{} of {} of {}", part.short(), part.ordered(), part.title()), &alert)),
    );
    let columns = |cells: [String; 5]| [0.0, 250.0, 310.0, 560.0, 605.0].into_iter().zip(cells).collect();
    for Finished { prepared, record, .. } in finished {
        let (settings, unit) = (prepared.job.settings(), prepared.job.settings().shop_units);
        let material = settings.material.as_ref().map_or("Material not given".into(), |own| own.describe(unit));
        rows.extend([
            Row::default(),
            line(format!("{material}: {}", counted(record.sheets.len(), "sheet")), r#"style="font-size:14px""#),
        ]);
        rows.push((columns(["Program", "Cut", "From", "Parts", "Time each"].map(String::from)), faint.clone()));
        for same in record.layouts() {
            let (first, last) = (&same[0], &same[same.len() - 1]);
            let name = |program: &str| crate::job::last_name(program).to_owned();
            let programs = if same.len() > 1 {
                format!("{} to {}", name(&first.program), name(&last.program))
            } else {
                name(&first.program)
            };
            let times = if same.len() == 1 { "once".into() } else { format!("{} times", same.len()) };
            let (stock, parts) = (first.stock_in_shop_units.clone(), first.placements.len().to_string());
            rows.push((columns([programs, times, stock, parts, duration(first.totals.seconds)]), String::new()));
            let heat = first.rack.iter().filter_map(|tag| Some(format!("heat {}", tag.heat.as_ref()?)));
            let bought = (first.rack.is_none() && prepared.job.ticket().is_some()).then(|| "not from the rack".into());
            let notes =
                heat.chain(bought).chain(first.remnants.iter().map(|own| format!("keep {}", own.describe(unit))));
            rows.extend(notes.map(|note| (vec![(310.0, note)], faint.clone())));
        }
    }
    let orders = orders(finished);
    if orders.iter().any(|own| !own.identity.describe().is_empty()) {
        rows.extend([Row::default(), line("Orders".into(), r#"style="font-size:14px""#)]);
        rows.extend(orders.iter().map(|own| line(own.line(), "")));
    }
    let parts = counted(order.parts.iter().map(|part| part.quantity - part.left).sum(), "part");
    let total = format!("{parts} on {}, {}", counted(order.sheets.len(), "sheet"), duration(order.totals.seconds));
    rows.chunks(ROWS_A_PAGE).map(|rows| page(&total, rows)).collect()
}

fn page(total: &str, rows: &[Row]) -> String {
    let mut page = Canvas::blank();
    page.text(point(MARGIN, 60.0), 20.0, "", "What to cut");
    page.text(point(MARGIN, 82.0), 13.0, "", total);
    for ((cells, style), number) in rows.iter().zip(0..) {
        for (place, (x, text)) in cells.iter().enumerate() {
            let room = cells.get(place + 1).map_or(PAGE.x - 2.0 * MARGIN, |next| next.0) - x;
            let at = point(MARGIN + x, TOP + ROW * f64::from(number));
            page.text(at, SIZE, style, &shortened(text, (room / SIZE / LETTER) as usize));
        }
    }
    page.finish(PAGE)
}
