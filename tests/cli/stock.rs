//! Which stock is used, how it is read, and what is charged for it.

use crate::shop::{Shop, list, number, rectangle};

#[test]
fn our_leftover_keeps_its_size_and_its_layer_whatever_the_drawings_need() {
    let shop = Shop::new();
    shop.cut("cover.dxf --sheet 500x200 --leftover rest.dxf --export-dxf nest.dxf");
    shop.draw("inches.dxf", &[rectangle(0.0, 0.0, 2.0, 1.0)]);
    let stock = |flags: &str| shop.cut(&format!("inches.dxf --remnant rest.dxf {flags}"))["sheets"][0]["stock"].clone();
    assert_eq!(stock("--drawing-units in"), stock(""));
    assert_eq!(stock("--drawing-units in --cut-layers 0"), stock(""));
    assert_eq!(shop.json("inspect nest.dxf --drawing-units in")["parts"], shop.json("inspect nest.dxf")["parts"]);
}

#[test]
fn a_users_remnant_says_how_it_was_read() {
    let shop = Shop::new();
    shop.draw("inches.dxf", &[rectangle(0.0, 0.0, 2.0, 1.0)]);
    let warnings = shop.warnings("cut inches.dxf --remnant cover.dxf --drawing-units in --generations 0");
    assert!(warnings.contains("cover.dxf: its header says mm") && warnings.contains("3810 x 2286 mm"), "{warnings}");
    shop.draw("piece.dxf", &[rectangle(0.0, 0.0, 300.0, 200.0)]);
    assert!(
        shop.warnings("cut rib.dxf --remnant piece.dxf --generations 0").contains("piece.dxf: the header names no")
    );
}

#[test]
fn every_search_ends_on_the_smallest_sheet_that_takes_the_parts() {
    let shop = Shop::new();
    let searches =
        ["--generations 2", "--objective length", "--objective path", "--search paper", "--order 0,0,0,0,0,0"];
    for (search, small) in searches.iter().flat_map(|search| [(search, "1250x1250"), (search, "600x300")]) {
        let report = shop.cut(&format!("bracket.dxf:6 --sheet 2500x1250 --sheet {small} --sheet 150x150 {search}"));
        let stocks: Vec<&str> = list(&report["sheets"]).iter().map(|sheet| sheet["stock"].as_str().unwrap()).collect();
        assert_eq!(stocks, [format!("{} mm sheet", small.replace('x', " x "))], "{search}");
    }
}

#[test]
fn a_remnant_is_charged_by_its_shape() {
    let shop = Shop::new();
    shop.draw(
        "ell.dxf",
        &[vec![(0.0, 0.0), (400.0, 0.0), (400.0, 100.0), (100.0, 100.0), (100.0, 400.0), (0.0, 400.0)]],
    );
    shop.draw("bar.dxf", &[rectangle(0.0, 0.0, 300.0, 80.0)]);
    let cut =
        |words: &str| shop.cut(&format!("{words} --remnant ell.dxf --rotations 0 --kerf 0 --material-price 1000000"));
    let last = cut("bar.dxf");
    let used = 100.0 * 400.0 + 205.0 * 100.0;
    assert!((number(&last["cost"]["material"]) - used).abs() < 1.0, "{}", last["cost"]);
    assert!((number(&last["utilisation"]) - 300.0 * 80.0 / used).abs() < 1e-6);
    let whole = cut("bar.dxf:2 --sheet 400x90");
    assert!((number(&whole["cost"]["material"]) - (70_000.0 + 305.0 * 90.0)).abs() < 1.0, "{}", whole["cost"]);
}
