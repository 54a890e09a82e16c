//! The table's travel, its origin, the margins and the clamps.

use crate::shop::{Shop, list, number, pair, rectangle};

/// The least and the greatest X and Y of every move.
fn extent(shop: &Shop, program: &str) -> [[f64; 2]; 2] {
    ["min", "max"].map(|corner| pair(&shop.json(&format!("check {program}"))["extent"][corner]))
}

#[test]
fn parts_are_nested_within_the_travel() {
    let shop = Shop::new();
    let report = shop.cut("rib.dxf:14 --sheet 2000x1000 --table 300x250");
    assert!(list(&report["sheets"]).len() > 1 && report["warnings"].to_string().contains("reaches only part"));
    for sheet in list(&report["sheets"]) {
        let [_, [x, y]] = extent(&shop, sheet["program"].as_str().unwrap());
        assert!(x <= 300.0 && y <= 250.0, "{x} {y}");
    }
}

#[test]
fn an_origin_only_moves_the_coordinates() {
    let shop = Shop::new();
    shop.draw("plate.dxf", &[rectangle(20.0, 30.0, 100.0, 50.0)]);
    for (flags, [x, y]) in [
        ("", [20.0, 30.0]),
        ("--origin top-left", [20.0, -170.0]),
        ("--origin bottom-right", [-380.0, 30.0]),
        ("--origin top-right --offset 500,-5", [120.0, -175.0]),
    ] {
        shop.cut(&format!("plate.dxf --as-drawn --sheet 400x200 --kerf 0 --lead-in 0 {flags}"));
        assert_eq!(extent(&shop, "job.nc"), [[x, y], [x + 100.0, y + 50.0]], "{flags}");
        let first = shop.read("job.nc");
        shop.ok("cut job.nest");
        assert_eq!(shop.read("job.nc"), first, "{flags}");
    }
    shop.refuses("cut plate.dxf --strip 200 --origin top-right", "no right-hand end");
}

#[test]
fn each_side_has_its_own_margin() {
    let shop = Shop::new();
    shop.draw("plate.dxf", &[rectangle(0.0, 0.0, 100.0, 50.0)]);
    let job = "plate.dxf:4 --sheet 240x130:1 --kerf 0 --lead-in 0 --margin 20 --margin-left 30 --margin-top 10";
    shop.cut(&format!("{job} --margin-right 10"));
    assert_eq!(extent(&shop, "job.nc"), [[30.0, 20.0], [230.0, 120.0]]);
    assert_eq!(shop.run(&format!("cut {job} --generations 0")).status.code(), Some(1));
}

#[test]
fn nothing_enters_a_clamp() {
    let shop = Shop::new();
    let clamps = [[150.0, 60.0, 30.0, 180.0], [60.0, 0.0, 40.0, 25.0]];
    let flags: String = clamps.iter().map(|[x, y, w, h]| format!(" --keep-out {x},{y},{w}x{h}")).collect();
    for machine in ["--post grbl", "--post grbl-plasma --chain 3 --cut-up 200", "--rapids direct --generations 2"] {
        shop.cut(&format!("rib.dxf:6 tag.dxf:9 --sheet 600x300 {machine} {flags}"));
        let check = shop.check("job.nc");
        for step in list(&check["moves"]).iter().filter(|step| number(&step["bulge"]) == 0.0) {
            let (from, to) = (pair(&step["start"]), pair(&step["end"]));
            for share in (0..=200).map(|k| f64::from(k) / 200.0) {
                let [px, py] = [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]));
                assert!(!clamps.iter().any(|&[x, y, w, h]| px > x && px < x + w && py > y && py < y + h), "{step}");
            }
        }
        assert!(
            number(&check["extent"]["max"][0]) > 200.0
                && list(&check["findings"]).iter().all(|f| f["kind"] != "in-clamp")
        );
        assert!(shop.findings("job.nc --keep-out 5,100,140x30").contains(&"in-clamp".into()), "{machine}");
    }
    shop.refuses("trace job.nc --frame -o frame.nc", "through a clamp");
}

#[test]
fn a_clamp_that_cannot_be_heeded_is_reported() {
    let shop = Shop::new();
    shop.refuses("cut cover.dxf --as-drawn --keep-out 10,10,20x20", "under a clamp");
    shop.refuses("cut cover.dxf:4 --sheet 500x300 --keep-out 240,0,20x300 --generations 0", "leave a way round");
    let job = "cut rib.dxf --sheet 500x300 --generations 0";
    assert!(shop.warnings(&format!("{job} --origin top-left --keep-out=50,-60,20x20")).contains("not on the sheet"));
    assert!(
        shop.warnings(&format!("{job} --keep-out 0,0,20x20 --setup-sheet s.svg")).contains("X0 Y0 is under a clamp")
    );
    assert!(shop.read("s.svg").contains("corner A and set X 0.0 Y 300.0"));
}
