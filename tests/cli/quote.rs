//! The quote.

use crate::shop::{Shop, assert_near, number};

const PRICES: &str = "--machine-price 60 --material-price 30";

fn rows(shop: &Shop) -> Vec<Vec<String>> {
    let text = shop.read("quote.csv");
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    reader.records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect()
}

fn cents(cell: &str) -> i64 {
    cell.replace('.', "").parse().unwrap()
}

#[test]
fn its_lines_add_up_to_its_total() {
    let shop = Shop::new();
    let flags = "--markup 25 --setup-charge 12.5 --quote quote.csv --quote quote.svg";
    let report = shop.cut(&format!("order.csv --stock stock.csv --post grbl-plasma {PRICES} {flags}"));
    let rows = rows(&shop);
    let (total, lines) = rows.split_last().unwrap();
    assert_eq!(
        lines.iter().map(|line| &line[0][..]).collect::<Vec<_>>(),
        ["cover", "bracket", "rib", "Set-up", "Set-up"]
    );
    assert_eq!(lines.iter().map(|line| cents(&line[10])).sum::<i64>(), cents(&total[10]));
    assert!(lines.iter().all(|line| line[8].parse::<i64>().unwrap() * cents(&line[9]) == cents(&line[10])));
    // Each of the 38 parts is rounded to a cent.
    assert_near(&report["cost"]["total"], (cents(&total[10]) as f64 / 100.0 - 25.0) / 1.25, 38.0 * 0.005);
    let seconds = lines[..3].iter().map(|line| line[7].parse::<f64>().unwrap() * line[8].parse::<f64>().unwrap());
    assert_near(&report["seconds"], seconds.sum(), 38.0 * 0.05);
    assert_eq!(lines[2][..7], ["rib", "6 mm stainless steel", "110.0", "84.0", "0.267", "418.5", "2"]);
    assert!(shop.read("quote.svg").contains(&format!(">{}<", total[10])) && number(&report["weight"]) > 0.0);
}

#[test]
fn names_stay_text_and_a_long_quote_has_pages() {
    let shop = Shop::new();
    let plates: String = (0..45).map(|i| format!("=<b>{i}</b>,20,{},1\n", 20 + i)).collect();
    shop.write("plates.csv", format!("name,length,width,quantity\n{plates}"));
    shop.cut(&format!("plates.csv --strip 300 {PRICES} --quote quote.csv --quote quote.pdf --quote quote.html"));
    assert_eq!(rows(&shop)[7][0], "'=<b>7</b>");
    assert!(!shop.read("quote.html").contains("<b>"));
    assert!(String::from_utf8_lossy(&std::fs::read(shop.path("quote.pdf")).unwrap()).contains("/Count 3"));
}

#[test]
fn a_price_that_is_only_an_example_is_reported() {
    let shop = Shop::new();
    let warnings =
        |flags: &str| shop.warnings(&format!("cut {flags} --sheet 600x400 --post grbl-plasma --generations 0"));
    assert!(warnings("rib.dxf --quote quote.csv").contains("an example price for the machine"));
    assert!(!warnings(&format!("rib.dxf --quote quote.csv {PRICES}")).contains("quote"));
    assert!(warnings(&format!("order.csv --quote quote.csv {PRICES}")).contains("the same price for the area"));
    assert!(warnings("rib.dxf --markup 10").contains("there is no --quote"));
    shop.refuses("cut rib.dxf --strip 300 --quote quote.xlsx", "is no kind of quote");
    shop.refuses("cut order.csv --stock stock.csv --post grbl-plasma --quote stock.csv", "is an input");
}
