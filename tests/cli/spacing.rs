//! The gap is the web that stands between two kerfs.

use crate::shop::{Shop, list, number, rectangle};

#[test]
fn the_web_between_two_kerfs_is_the_gap() {
    let shop = Shop::new();
    shop.draw("tile.dxf", &[rectangle(0.0, 0.0, 50.0, 50.0)]);
    for (kerf, gap) in [(2.0, 6.0), (2.0, 1.0), (0.2, 0.1), (0.0, 3.0)] {
        let report = shop.cut(&format!("tile.dxf:2 --strip 70 --kerf {kerf} --gap {gap} --lead-in 0 --generations 1"));
        let [a, b] = [0, 1].map(|i| number(&report["sheets"][0]["placements"][i]["x"]));
        let web = (a - b).abs() - 50.0 - 2.0 * kerf;
        assert!((gap..gap + 0.02).contains(&web), "kerf {kerf}, gap {gap}: {web}");
    }
}

#[test]
fn a_part_goes_into_a_hole_only_if_that_leaves_the_web() {
    let shop = Shop::new();
    shop.draw("frame.dxf", &[rectangle(0.0, 0.0, 100.0, 100.0), rectangle(20.0, 20.0, 60.0, 60.0)]);
    for (side, sheets) in [(39.9, 1), (40.1, 2)] {
        shop.draw("tile.dxf", &[rectangle(0.0, 0.0, side, side)]);
        let report = shop.cut("frame.dxf tile.dxf --sheet 115x115 --kerf 2 --gap 6");
        assert_eq!(list(&report["sheets"]).len(), sheets, "{side}");
    }
}
