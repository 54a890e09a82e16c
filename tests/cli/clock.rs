//! The search by the clock, which is the one that users get. How far it comes differs from run to run, so these tests
//! hold it to what must be true of any result.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::shop::{Shop, list, number};

fn by_the_clock(shop: &Shop, words: &str) -> Value {
    shop.ok(&format!("cut {words} --report report.json"));
    serde_json::from_str(&shop.read("report.json")).unwrap()
}

fn counts(report: &Value) -> BTreeMap<&str, usize> {
    let mut counts = BTreeMap::new();
    for placement in list(&report["sheets"]).iter().flat_map(|sheet| list(&sheet["placements"])) {
        *counts.entry(placement["name"].as_str().unwrap()).or_default() += 1;
    }
    counts
}

/// Each program passes the dry run, and the saved layout gives it again.
#[track_caller]
fn assert_is_sound(shop: &Shop, report: &Value) {
    let again = shop.cut("job.nest -o again.nc");
    assert_eq!(list(&again["sheets"]).len(), list(&report["sheets"]).len());
    for (sheet, repeated) in list(&report["sheets"]).iter().zip(list(&again["sheets"])) {
        shop.ok(&format!("check {}", sheet["program"].as_str().unwrap()));
        assert_eq!(sheet["placements"], repeated["placements"]);
    }
}

#[test]
fn every_part_is_cut_however_little_time_there_is() {
    let shop = Shop::new();
    let stocks = ["--strip 300", "--sheet 300x250", "--sheet 400x300 --sheet 200x150 --rotations any --gap 3"];
    for (stock, seconds) in stocks.into_iter().flat_map(|stock| [(stock, 0.01), (stock, 0.7)]) {
        for threads in [1, 2] {
            let job = format!("bracket.dxf:5 rib.dxf:7 cover.dxf:4 {stock} --time {seconds} --threads {threads}");
            let report = by_the_clock(&shop, &job);
            assert_eq!(counts(&report), [("bracket", 5), ("cover", 4), ("rib", 7)].into(), "{job}");
            assert_is_sound(&shop, &report);
        }
    }
}

#[test]
fn a_large_order_and_a_filled_sheet_keep_their_quantities() {
    let shop = Shop::new();
    let large = by_the_clock(&shop, "cover.dxf:150 rib.dxf:7 --sheet 600x400 --time 0.5");
    assert_eq!(counts(&large), [("cover", 150), ("rib", 7)].into());
    assert_is_sound(&shop, &large);
    let filled = by_the_clock(&shop, "cover.dxf:2 --fill tag.dxf --sheet 400x300 --time 1");
    assert_eq!((counts(&filled)["cover"], list(&filled["sheets"]).len()), (2, 1));
    assert_is_sound(&shop, &filled);
}

#[test]
fn improving_by_the_clock_never_lengthens_a_layout() {
    let shop = Shop::new();
    let first = shop.cut("bracket.dxf:6 rib.dxf:6 --strip 333 --objective length --save-layout first.nest");
    for seconds in [0.01, 0.5] {
        let improved = by_the_clock(&shop, &format!("first.nest --improve --time {seconds} --save-layout job.nest"));
        assert!(number(&improved["length"]) <= number(&first["length"]) + 1e-6 && counts(&improved) == counts(&first));
    }
}

#[test]
fn any_stage_can_be_left_out() {
    let shop = Shop::new();
    let job = "bracket.dxf:5 rib.dxf:7 --sheet 300x250 --rotations any --generations 1";
    let stages = "bulk,brkga,rectangles,small-parts,empty-sheets,press,smaller-stock,slivers,tighten,shared-edges,compact,free-rotation";
    for left_out in stages.split(',').chain([stages]) {
        let report = shop.cut(&format!("{job} --leave-out {left_out}"));
        assert_eq!(counts(&report), [("bracket", 5), ("rib", 7)].into(), "{left_out}");
    }
    // With no stage left, more generations have nothing to work with.
    let [few, many] = [1, 9].map(|generations| {
        shop.cut(&format!("rib.dxf:9 bracket.dxf:3 --strip 300 --generations {generations} --leave-out {stages}"))
    });
    assert_eq!(few["sheets"][0]["placements"], many["sheets"][0]["placements"]);
}
