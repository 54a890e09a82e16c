//! Parts that may turn by any angle, or within a range.

use serde_json::Value;

use crate::shop::{Shop, list, number, rectangle};

pub fn turns(report: &Value) -> Vec<f64> {
    let placements = list(&report["sheets"]).iter().flat_map(|sheet| list(&sheet["placements"]));
    placements.map(|own| number(&own["rotation"])).collect()
}

/// From 0 or 180 degrees.
pub fn off_the_grain(turn: f64) -> f64 {
    ((turn + 90.0).rem_euclid(180.0) - 90.0).abs()
}

#[test]
fn parts_use_their_play_and_no_more() {
    let shop = Shop::new();
    // The more steeply it stands, the less strip it takes.
    shop.draw("slanted.dxf", &[vec![(0.0, 0.0), (96.0, 72.0), (90.0, 80.0), (-6.0, 8.0)]]);
    let turns = turns(&shop.cut("slanted.dxf:3 --strip 300 --gap 3 --rotations 0+-5,180+-5 --generations 2"));
    assert!(turns.iter().all(|&turn| (4.0..5.000_001).contains(&off_the_grain(turn))), "{turns:?}");
}

#[test]
fn a_bar_that_is_too_long_to_stand_leans_as_steeply_as_it_can() {
    let shop = Shop::new();
    shop.draw("bar.dxf", &[rectangle(0.0, 0.0, 120.0, 10.0)]);
    let report = shop.cut("bar.dxf --strip 100 --margin 0 --kerf 0 --lead-in 0 --rotations any --generations 1");
    // It is 120 sin a + 10 cos a high.
    let steepest = (100.0 / 120_f64.hypot(10.0)).asin() - 10_f64.atan2(120.0);
    let shortest = 120.0 * steepest.cos() + 10.0 * steepest.sin();
    assert!((shortest - 0.001..shortest + 0.1).contains(&number(&report["length"])), "{}", report["length"]);
}

#[test]
fn a_part_that_fits_only_within_its_play_is_turned_so() {
    let shop = Shop::new();
    shop.draw("bar.dxf", &[rectangle(0.0, 0.0, 10.0, 120.0)]);
    let job = "bar.dxf --strip 110 --margin 0 --generations 1 --rotations";
    shop.refuses(&format!("cut {job} 0+-20"), "does not fit");
    assert!((25.0..=40.0).contains(&off_the_grain(turns(&shop.cut(&format!("{job} 0+-40")))[0])));
}

#[test]
fn only_the_parts_that_may_swivel_do_so() {
    let shop = Shop::new();
    shop.draw("bar.dxf", &[rectangle(0.0, 0.0, 120.0, 10.0)]);
    shop.write("list.csv", "file,quantity,rotations\nbar.dxf,3,any\ntag.dxf,1,\"0,180\"\n");
    let report = shop.cut("list.csv --strip 110 --gap 3 --objective length --generations 2 --keep-out 0,40,10x10");
    let turns_of = |name: &str| -> Vec<f64> {
        let placements = list(&report["sheets"][0]["placements"]).iter().filter(|own| own["name"] == name);
        placements.map(|own| number(&own["rotation"])).collect()
    };
    assert!(turns_of("tag").iter().all(|&turn| turn == 0.0 || turn == 180.0));
    assert!(turns_of("bar").iter().any(|turn| (turn * 4.0).fract() != 0.0));
}
