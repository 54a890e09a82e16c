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

#[test]
fn two_edges_are_shared_or_leave_a_web_that_stands() {
    let shop = Shop::new();
    let plates = |web: f64| [rectangle(10.0, 10.0, 80.0, 60.0), rectangle(92.8 + web, 10.0, 80.0, 60.0)];
    for (web, slivers) in [(-1.4, 0), (1.0, 1), (2.1, 0)] {
        shop.draw("two.dxf", &plates(web));
        let report = shop.cut("two.dxf --as-drawn --post grbl-plasma");
        assert_eq!(report["slivers"], slivers, "{web}");
        assert_eq!(report["warnings"].to_string().contains("under 2 mm may burn away"), slivers > 0);
    }
    let job = "bracket.dxf:8 rib.dxf:10 cover.dxf:4 --strip 500 --post grbl-plasma --gap 0 --least-web 4";
    assert_eq!(shop.cut(&format!("{job} --generations 3"))["slivers"], 0);
}
