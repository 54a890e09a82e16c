//! What stock costs, and which of it is taken.

use serde_json::Value;

use crate::shop::{Shop, assert_near, list, number};

const STEEL: &str = "--post grbl-plasma --material steel --thickness 6";

fn cut_from(shop: &Shop, stock: &str, job: &str) -> Value {
    shop.write("stock.csv", stock);
    shop.cut(&format!("{job} --stock stock.csv"))
}

fn stock_names(report: &Value) -> Vec<&str> {
    list(&report["sheets"]).iter().map(|sheet| sheet["stock"].as_str().unwrap()).collect()
}

#[test]
fn a_price_is_used_as_what_it_is() {
    let shop = Shop::new();
    let prices = [
        ("price", "40", 40.0),
        ("price", "2 per kg", 47.1),
        ("price (per m2)", "30", 15.0),
        ("Cost/kg", "1", 23.55),
        ("price", "8/m", 8.0),
    ];
    for (heading, cell, wanted) in prices {
        let report = cut_from(&shop, &format!("size,{heading}\n1000x500,{cell}\n"), &format!("rib.dxf {STEEL}"));
        assert_near(&report["sheets"][0]["stock_price"], wanted, 1e-9);
    }
    shop.write("stock.csv", "size,price\n1000x500,2 per kg\n");
    shop.refuses("cut rib.dxf --stock stock.csv", "priced by weight");
    shop.write("kg.toml", "version = 1\n[[stock]]\nsheet = \"1000x500\"\nprice = \"2 per kg\"\n");
    assert_near(&shop.cut(&format!("kg.toml rib.dxf {STEEL}"))["sheets"][0]["stock_price"], 47.1, 1e-9);
}

#[test]
fn an_unpriced_remnant_has_the_rate_of_its_own_material() {
    let shop = Shop::new();
    for in_stock in ["", "0"] {
        let rows = format!("steel,6,1000x500,{in_stock},400,\nsteel,3,1000x500,,10,\nsteel,6,500x250,1,,yes\n");
        let stock = format!("material,thickness,size,count,price,remnant\n{rows}");
        let report = cut_from(&shop, &stock, &format!("rib.dxf {STEEL} --material-price 1"));
        assert_near(&report["cost"]["material"], number(&report["length"]) * 250.0 * 400.0 / 500_000.0, 1e-3);
    }
}

#[test]
fn the_smallest_remnant_that_does_the_job_is_taken() {
    let stock = "size,remnant\n900x800,yes\n100x100,yes\n330x260,yes\n600x500,yes\n2000x1000,\n";
    assert_eq!(stock_names(&cut_from(&Shop::new(), stock, &format!("cover.dxf:2 {STEEL}"))), ["330 x 260 mm remnant"]);
}

#[test]
fn the_cheapest_width_of_coil_is_taken() {
    let shop = Shop::new();
    shop.write("parts.csv", "file,qty\nrect 180x120,6\n");
    for (prices, wanted) in [(["", ""], "260"), (["3 per m2", "1 per m2"], "190")] {
        let stock = format!("size,price\n12000x260,{}\n12000x190,{}\n", prices[0], prices[1]);
        let report = cut_from(&shop, &stock, "parts.csv --rotations 0 --objective cost");
        assert_eq!(stock_names(&report), [format!("12000 x {wanted} mm sheet")]);
    }
}

#[test]
fn a_remnant_that_can_only_be_of_one_material_is_used_for_it() {
    let shop = Shop::new();
    shop.write("two.csv", "file,qty,material,thickness\nrib,1,steel,3\nrib,1,steel,10\n");
    let stock = "material,thickness,size,remnant\n,10,400x300,yes\nsteel,,1000x500,\n";
    let report = cut_from(&shop, stock, "two.csv --post grbl-plasma");
    assert_eq!(stock_names(&report), ["1000 x 500 mm sheet", "400 x 300 mm remnant"]);
}

#[test]
fn sizes_follow_their_list_s_own_decimal_mark() {
    let shop = Shop::new();
    shop.write("parts.csv", "name;length;width;qty\nbar;1.100;40;1\ncap;60,5;30;1\n");
    let report = cut_from(&shop, "size;price\n2.000 x 1.000;85,50\n", "parts.csv");
    assert_eq!([0, 1].map(|part| number(&report["parts"][part]["width"])), [1100.0, 60.5]);
    assert_eq!(stock_names(&report), ["2000 x 1000 mm sheet"]);
    shop.write("parts.csv", "name;length;width;qty\nbar;1.100;40;1\n");
    shop.refuses("cut parts.csv --strip 100", "may have decimals or thousands");
    assert_near(&shop.cut("parts.csv --strip 50 --shop-units in")["parts"][0]["width"], 27.94, 1e-9);
}
