//! The side of the sheet that is filled, and sheets that fit the table only when they are turned.

use serde_json::Value;

use crate::shop::{Shop, assert_near, codes, list, number, rectangle};

const SIDES: [(&str, usize, f64); 4] = [("left", 0, 0.0), ("right", 0, 900.0), ("bottom", 1, 0.0), ("top", 1, 700.0)];
const TILES: &str = "tile.dxf:14 --sheet 900x700 --preset plasma-45";

fn shop() -> Shop {
    let shop = Shop::new();
    shop.draw("tile.dxf", &[rectangle(0.0, 0.0, 120.0, 70.0)]);
    shop
}

fn turns(report: &Value) -> Vec<f64> {
    let mut turns: Vec<f64> =
        list(&report["sheets"][0]["placements"]).iter().map(|own| number(&own["rotation"])).collect();
    turns.dedup();
    turns
}

#[test]
fn the_parts_the_order_the_crop_and_the_leftover_follow_the_side() {
    let shop = shop();
    for (side, axis, edge) in SIDES {
        let report = shop.cut(&format!("{TILES} --fill-from {side} --rotations 0 --crop --leftover {side}.dxf --keep-out 0,0,60x60 --keep-out 840,640,60x60"));
        let (sheet, cuts) = (&report["sheets"][0], shop.cuts("job.nc"));
        let depths: Vec<f64> = cuts.iter().map(|cut| (cut[1][axis] - edge).abs()).collect();
        let (length, crop) = (number(&sheet["length"]), (number(&sheet["crop"]) - edge).abs());
        assert!(length < 300.0 && depths[..14].iter().all(|&depth| depth < length + 1.0), "{side}: {depths:?}");
        assert!((length..length + 20.0).contains(&crop) && (depths[15] - crop).abs() < 0.01, "{side}");
        assert_eq!((&sheet["fill_from"], turns(&report)), (&side.into(), vec![0.0]));
        let rest = &shop.cut(&format!("tile.dxf --remnant {side}.dxf -o rest.nc"))["sheets"][0]["stock"];
        let size: Vec<f64> = rest.as_str().unwrap().split(' ').filter_map(|word| word.parse().ok()).collect();
        assert!(
            (size[axis] + crop + 0.7 - [900.0, 700.0][axis]).abs() < 0.1 && size[1 - axis] == [700.0, 900.0][axis],
            "{rest}"
        );
    }
}

#[test]
fn a_saved_layout_keeps_its_side_when_it_is_posted_improved_or_cut_again() {
    let shop = shop();
    shop.write("pinned.toml", "version = 1\n[[part]]\nfile = 'tile.dxf'\nquantity = 9\n[[pin]]\npart = 'tile'\nx = 333.3\ny = 555.5\nrotation = 7\n");
    let first = shop.cut("pinned.toml --sheet 900x700 --preset plasma-45 --fill-from top --crop");
    assert!(list(&first["sheets"][0]["placements"]).iter().any(|own| (number(&own["x"]) - 333.3).abs() < 1e-6));
    for more in ["", "--improve --generations 1", "--recut tile:2"] {
        let report = shop.cut(&format!("job.nest {more} -o again.nc"));
        assert!(
            report["sheets"][0]["fill_from"] == "top" && number(&report["length"]) <= number(&first["length"]) + 1e-6,
            "{more}"
        );
    }
}

#[test]
fn a_table_that_is_long_in_y_is_filled_from_the_front() {
    let shop = shop();
    let side = |stock: &str| shop.cut(&format!("tile.dxf:6 {stock}"))["sheets"][0]["fill_from"].clone();
    assert_eq!(side("--sheet 600x1200 --table 600x1200"), "bottom");
    assert_eq!(
        [side("--sheet 600x1200"), side("--sheet 600x400 --table 600x1200"), side("--strip 400 --fill-from top")],
        ["left"; 3]
    );
}

#[test]
fn a_sheet_that_fits_only_when_turned_is_turned_with_its_grain() {
    let shop = shop();
    let job = "tile.dxf:6 --sheet 1200x600 --table 600x1200 --rotations 0 --crop";
    let report = shop.cut(&format!("{job} --leftover rest.dxf"));
    assert!(codes(&report).contains(&"sheet-turned") && report["sheets"][0]["turned"] == true);
    assert_eq!((&report["sheets"][0]["stock"], turns(&report)), (&"600 x 1200 mm sheet".into(), vec![90.0]));
    // The leftover is drawn as the sheet was given, so its grain is still along X.
    assert!(
        shop.cut("tile.dxf --remnant rest.dxf -o rest.nc")["sheets"][0]["stock"]
            .as_str()
            .unwrap()
            .ends_with("x 600 mm remnant")
    );
    for (more, turn) in [("", 90.0), ("--recut tile:2", 90.0), ("--recut tile:2 --sheet 500x500", 0.0)] {
        assert_eq!(turns(&shop.cut(&format!("job.nest {more} -o again.nc"))), [turn], "{more}");
    }
    shop.write("stock.csv", "size,count\n1200x600,1\n");
    shop.ok("rack add stock.csv --rack rack.db");
    shop.cut("tile.dxf:6 --rack rack.db --table 600x1200 --crop -o racked.nc");
    shop.ok("rack book racked.nest --rack rack.db");
    assert_near(&shop.json("rack list --rack rack.db")[0]["width"], 600.0, 1e-6);
}

#[test]
fn a_sheet_that_nearly_fits_is_turned_only_to_fit_whole() {
    let shop = shop();
    for (table, is_turned) in [("500x480", true), ("500x500 --offset=0,-40", false)] {
        let report = shop.cut(&format!("tile.dxf --sheet 480x500 --table {table}"));
        assert_eq!(codes(&report).contains(&"sheet-turned"), is_turned, "{table}");
    }
}
