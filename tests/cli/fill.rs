//! `--fill`, and how many fit.

use crate::shop::{Shop, list, number, rectangle};

#[test]
fn alone_it_says_how_many_fit_on_one_sheet() {
    let shop = Shop::new();
    shop.draw("tile.dxf", &[rectangle(0.0, 0.0, 100.0, 40.0)]);
    // Five rows of five, and then two upright, leave nothing.
    let job = "--fill tile.dxf --sheet 540x200 --kerf 0 --margin 0";
    assert!(shop.ok(&format!("cut {job} --generations 1")).contains("room for 27 of tile"));
    assert_eq!(shop.cut(&format!("{job} --rotations 0"))["parts"][0]["quantity"], 25);
    let first = shop.read("job.nc");
    shop.ok("cut job.nest");
    assert_eq!(shop.read("job.nc"), first);
    shop.refuses("cut --fill tile.dxf --strip 300", "Give a --sheet");
    shop.refuses("cut --fill tile.dxf:4 --sheet 300x300", "with no quantity");
    shop.refuses("cut --fill tile.dxf --sheet 90x90", "does not fit");
}

#[test]
fn it_takes_no_more_stock() {
    let shop = Shop::new();
    for job in ["cover.dxf:9 --sheet 400x300", "cover.dxf:5 --strip 300", "cover.dxf:90 --sheet 400x300 --gap 3"] {
        let (plain, filled) = (shop.cut(job), shop.cut(&format!("{job} --fill tag.dxf")));
        assert_eq!(list(&plain["sheets"]).len(), list(&filled["sheets"]).len(), "{job}");
        let mut tags = 0;
        for (before, after) in list(&plain["sheets"]).iter().zip(list(&filled["sheets"])) {
            let (before, after) = (list(&before["placements"]), list(&after["placements"]));
            assert!(
                after.len() > before.len() && after[before.len()..].iter().all(|own| own["name"] == "tag"),
                "{job}"
            );
            tags += after.len() - before.len();
        }
        assert_eq!(filled["parts"][1]["quantity"], tags);
        assert!(!job.contains("strip") || number(&filled["length"]) <= number(&plain["length"]) * 1.1, "{job}");
    }
    let none = shop.ok("cut cover.dxf --sheet 170x110 --fill rib.dxf --generations 0");
    assert!(none.contains("room for 0 of rib"), "{none}");
}

#[test]
fn filling_stops_at_a_limit_that_suits_the_time_and_says_so() {
    let shop = Shop::new();
    shop.draw("chip.dxf", &[crate::shop::rectangle(0.0, 0.0, 4.0, 4.0)]);
    let says = shop.warnings("cut --fill chip.dxf --sheet 3000x1500 --time 0.05 --report report.json");
    let report: serde_json::Value = serde_json::from_str(&shop.read("report.json")).unwrap();
    assert!(says.contains("stopped at its limit of 500") && report["parts"][0]["quantity"] == 500, "{says}");
    assert!(!shop.warnings("cut --fill cover.dxf --sheet 400x300 --time 0.05").contains("limit"));
}
