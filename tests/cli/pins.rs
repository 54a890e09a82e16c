//! Parts that a job file holds in place.

use serde_json::Value;

use crate::shop::{Shop, list, number};

fn pin(part: &str, x: f64, y: f64, more: &str) -> String {
    format!("[[pin]]\npart = '{part}'\nx = {x}\ny = {y}\n{more}\n")
}

fn write_job(shop: &Shop, covers: usize, pins: &[String]) {
    let parts =
        format!("[[part]]\nfile = 'cover.dxf'\nquantity = {covers}\n[[part]]\nfile = 'tag.dxf'\nquantity = 6\n");
    shop.write("pinned.toml", format!("version = 1\n{parts}{}", pins.concat()));
}

fn has_at(sheet: &Value, part: &str, x: f64, y: f64, rotation: f64) -> bool {
    list(&sheet["placements"]).iter().any(|own| {
        own["name"] == part
            && own["rotation"] == rotation
            && (number(&own["x"]) - x).hypot(number(&own["y"]) - y) < 1e-3
    })
}

fn sheet_with<'a>(report: &'a Value, part: &str, x: f64, y: f64, rotation: f64) -> &'a Value {
    list(&report["sheets"]).iter().find(|sheet| has_at(sheet, part, x, y, rotation)).expect("the pin holds")
}

fn placed(report: &Value) -> usize {
    list(&report["sheets"]).iter().map(|sheet| list(&sheet["placements"]).len()).sum()
}

#[test]
fn the_rest_are_nested_round_a_pin_on_any_stock() {
    let shop = Shop::new();
    for (covers, flags) in [
        (4, "--sheet 600x400 --generations 2"),
        (4, "--strip 400 --generations 2"),
        (4, "--strip 400 --gap 5 --rotations any --generations 1"),
        (4, "--sheet 600x400 --sheet 400x400 --objective cost --generations 1"),
        (4, "--sheet 600x400 --search paper --generations 1"),
        (150, "--sheet 600x400"),
    ] {
        write_job(&shop, covers, &[pin("cover", 120.0, 90.0, "rotation = 30"), pin("TAG.dxf", 20.0, 300.0, "")]);
        let report = shop.cut(&format!("pinned.toml {flags}"));
        let pinned = sheet_with(&report, "cover", 120.0, 90.0, 30.0);
        assert!(has_at(pinned, "tag", 20.0, 300.0, 0.0), "{flags}");
        assert!(placed(&report) == covers + 6 && list(&pinned["placements"]).len() > 6, "{flags}");
    }
}

#[test]
fn pins_may_be_on_several_sheets_and_take_every_copy() {
    let shop = Shop::new();
    write_job(&shop, 2, &[pin("cover", 50.0, 50.0, ""), pin("cover", 60.0, 60.0, "sheet = 2\nstock = '300x300'")]);
    let report = shop.cut("pinned.toml --sheet 600x400 --sheet 300x300 --fill rib.dxf");
    assert_eq!(sheet_with(&report, "cover", 50.0, 50.0, 0.0)["stock"], "600 x 400 mm sheet");
    assert_eq!(sheet_with(&report, "cover", 60.0, 60.0, 0.0)["stock"], "300 x 300 mm sheet");
    assert_eq!((list(&report["sheets"]).len(), &report["parts"][0]["quantity"]), (2, &2.into()));
    shop.write("only.toml", format!("version = 1\n[[part]]\nfile = 'tag.dxf'\n{}", pin("tag", 70.0, 80.0, "")));
    for stock in ["--strip 300", "--sheet 300x300"] {
        assert!(has_at(&shop.cut(&format!("only.toml {stock} --generations 2"))["sheets"][0], "tag", 70.0, 80.0, 0.0));
    }
}

#[test]
fn a_pin_goes_with_its_parts_material_and_is_in_the_shops_unit() {
    let shop = Shop::new();
    let part = |file, thickness| format!("[[part]]\nfile = '{file}'\nquantity = 2\nthickness = '{thickness}mm'\n");
    let settings = "version = 1\n[program]\nshop-units = 'in'\n[material]\nname = 'mild steel'\n";
    shop.write("two.toml", [settings, &part("cover.dxf", 2), &part("tag.dxf", 3), &pin("tag", 4.0, 5.0, "")].concat());
    let report = shop.cut("two.toml --sheet 24x24 --preset fibre");
    assert!(has_at(&report["sheets"][1], "tag", 101.6, 127.0, 0.0) && placed(&report) == 4);
}

#[test]
fn a_pin_that_cannot_hold_is_refused_by_its_line() {
    let shop = Shop::new();
    let first = pin("cover", 50.0, 50.0, "");
    for (second, says) in [
        (pin("cover", 60.0, 60.0, ""), "line 13: as it is pinned"),
        (pin("tag", 590.0, 60.0, ""), "line 13: as it is pinned"),
        (pin("covre", 300.0, 60.0, ""), "line 13: the job has no part `covre`"),
        (pin("tag", 300.0, 60.0, "sheet = 2"), "line 13: no stock is left for the pins of sheet 2"),
        (pin("tag", 300.0, 60.0, "rotation = nan"), "line 13: the pin's rotation"),
        (pin("cover", 300.0, 60.0, "") + &pin("cover", 50.0, 250.0, ""), "line 18: more of cover are pinned"),
    ] {
        write_job(&shop, 2, &[first.clone(), second]);
        shop.refuses("cut pinned.toml --sheet 600x400:1", says);
    }
}
