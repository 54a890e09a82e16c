//! A price as a supplier writes it: for a sheet, an area, a weight or a length.

use super::cells::plain;
use crate::model::{Price, key};
use crate::text::excerpt;

const FOOT: f64 = 304.8;
const POUND: f64 = 0.453_592_37;

/// The kind of price, how many of its own unit the named one is, and its names.
type Basis = (fn(f64) -> Price, f64, &'static [&'static str]);

const BASES: [Basis; 10] = [
    (
        Price::Each,
        1.0,
        &["each", "ea", "sheet", "plate", "piece", "pc", "pcs", "unit", "tafel", "stück", "stk", "feuille"],
    ),
    (Price::PerSquareMillimetre, 1e6, &["m2", "m²", "sqm", "qm", "squaremetre", "squaremeter"]),
    (Price::PerSquareMillimetre, FOOT * FOOT, &["ft2", "ft²", "sqft", "sf", "squarefoot", "sqfoot"]),
    (Price::PerSquareMillimetre, 25.4 * 25.4, &["in2", "in²", "sqin", "squareinch"]),
    (Price::PerKilogram, 1.0, &["kg", "kilo", "kilogram"]),
    (Price::PerKilogram, 1000.0, &["t", "tonne", "metricton"]),
    (Price::PerKilogram, POUND, &["lb", "lbs", "pound"]),
    (Price::PerKilogram, 100.0 * POUND, &["cwt"]),
    (Price::PerMillimetre, 1000.0, &["m", "metre", "meter", "lfm"]),
    (Price::PerMillimetre, FOOT, &["ft", "foot"]),
];
const PER: [&str; 5] = ["per", "pro", "je", "par", "/"];
pub const PRICE_WORDS: [&str; 5] = ["price", "cost", "preis", "prix", "rate"];
const CURRENCIES: [&str; 19] = [
    "eur", "euro", "usd", "gbp", "cad", "aud", "nzd", "chf", "sek", "nok", "dkk", "pln", "czk", "inr", "zar", "brl",
    "net", "netto", "kr",
];

/// The number in `$1,200.00`, `85,50 €` or `1.20 per kg`, and the words on each side of it.
fn around_number(cell: &str) -> [&str; 3] {
    let is_part = |c: char| c.is_ascii_digit() || matches!(c, '.' | ',' | '-');
    let first_digit = cell.find(|c: char| c.is_ascii_digit()).unwrap_or(cell.len());
    let before = cell[..first_digit].strip_suffix(['.', ',', '-']).unwrap_or(&cell[..first_digit]);
    let rest = &cell[before.len()..];
    let end = rest.find(|c: char| !(is_part(c) || c.is_whitespace() || matches!(c, '\'' | '\u{2019}')));
    let (number, after) = rest.split_at(end.unwrap_or(rest.len()));
    [before, number.trim_end_matches(|c: char| !c.is_ascii_digit()), after]
}

pub fn number_in(cell: &str) -> &str {
    around_number(cell)[1]
}

/// What those words say that a price is for, if they say it.
fn basis(text: &str) -> Result<Option<&'static Basis>, String> {
    let lower = text.to_lowercase().replace('/', " / ").replace('^', "");
    let words = lower.split(|c: char| !c.is_alphanumeric() && c != '/').filter(|word| !word.is_empty());
    let words: Vec<&str> = words.filter(|word| !CURRENCIES.contains(word) && !PRICE_WORDS.contains(word)).collect();
    let per = words.iter().position(|word| PER.contains(word));
    let whole = key(&words[per.map_or(0, |place| place + 1)..].concat());
    // `PricePerKg` and `Kilopreis` are one word.
    let bare = PRICE_WORDS.iter().fold(whole.clone(), |rest, word| rest.replace(word, ""));
    let named = |name: &str| BASES.iter().find(|basis| basis.2.contains(&name));
    let found = named(&bare).or_else(|| named(bare.strip_prefix("per")?));
    let is_unit = |word: &&str| ["ton", "tons"].contains(word) || named(word).is_some();
    if found.is_none() && (per.is_some() || words.iter().any(is_unit)) {
        return Err(format!(
            "it is not plain what the price in `{}` is for. Write it for a sheet, or per m2, ft2, kg, lb, t, m or ft",
            excerpt(text.trim())
        ));
    }
    Ok(found)
}

/// What the cell says of its basis stands over what its heading says.
pub fn read_price(cell: &str, heading: &str, decimal_mark: Option<char>) -> Result<Price, String> {
    let [before, number, after] = around_number(cell);
    let amount = plain(number, decimal_mark)?.parse().ok().filter(|price: &f64| (0.0..=1e9).contains(price));
    let amount = amount.filter(|_| !before.contains('-'));
    let amount =
        amount.ok_or_else(|| format!("`{}` is no price. Write it like 85.50 or 1.20 per kg", excerpt(cell)))?;
    let own = basis(&format!("{before} {after}"))?;
    let (kind, size, _) = own.map_or_else(|| basis(heading), |own| Ok(Some(own)))?.unwrap_or(&BASES[0]);
    Ok(kind(amount / size))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_price_is_never_taken_for_another_kind() {
        let read = [
            ("$1,200.00", "Unit Price", Price::Each(1200.0)),
            ("85,50 €", "Preis (EUR)", Price::Each(85.5)),
            ("90 each", "price/kg", Price::Each(90.0)),
            ("1.20 per kg", "price", Price::PerKilogram(1.2)),
            ("1,20 €/kg", "Preis", Price::PerKilogram(1.2)),
            ("2", "PricePerKg", Price::PerKilogram(2.0)),
            ("2", "Kilopreis", Price::PerKilogram(2.0)),
            ("900", "cost [EUR/t]", Price::PerKilogram(0.9)),
            ("30", "price (per m2)", Price::PerSquareMillimetre(30e-6)),
            ("30 m²", "price", Price::PerSquareMillimetre(30e-6)),
            ("3", "$ / sq. ft.", Price::PerSquareMillimetre(3.0 / (FOOT * FOOT))),
            ("5/m", "price", Price::PerMillimetre(0.005)),
        ];
        for (cell, heading, wanted) in read {
            assert_eq!(read_price(cell, heading, Some('.')), Ok(wanted), "{cell} {heading}");
        }
        for (cell, heading) in [
            ("5 per dozen", ""),
            ("900", "price/ton"),
            ("80", "price per 100 kg"),
            ("-$3", ""),
            ("-3", ""),
            ("ask", ""),
        ] {
            assert!(read_price(cell, heading, Some('.')).is_err(), "{cell} {heading}");
        }
    }
}
