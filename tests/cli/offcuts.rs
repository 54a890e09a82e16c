//! What is left of a sheet is a piece that exists.

use crate::shop::{Shop, assert_near, list, number, polygon};

#[test]
fn the_leftover_is_what_the_crop_parts_off() {
    let shop = Shop::new();
    for (post, kerf) in [("grbl", 0.2), ("grbl-plasma", 1.4)] {
        let report = shop.cut(&format!("rib.dxf:4 --sheet 800x300 --post {post} --crop --leftover {post}.dxf"));
        let (x, cuts) = (number(&report["sheets"][0]["crop"]), shop.cuts("job.nc"));
        let is_crop = |cut: &&Vec<[f64; 2]>| cut[1..].iter().all(|at| (at[0] - x).abs() < 1e-3);
        let ys: Vec<f64> = cuts.iter().rev().take_while(is_crop).flatten().map(|at| at[1]).collect();
        assert!(ys.contains(&0.0) && ys.contains(&300.0) && x > number(&report["length"]) + kerf, "{ys:?}");
        let rest = &shop.json(&format!("inspect {post}.dxf"))["parts"][0];
        assert_near(&rest["area"], 300.0 * (800.0 - x - kerf / 2.0), 30.0);
        assert_near(&rest["height"], 300.0, 1e-6);
        shop.cut(&format!("rib.dxf:4 --remnant {post}.dxf"));
    }
    assert!(shop.warnings("cut rib.dxf --sheet 130x100 --crop --generations 0").contains("no crop"));
}

#[test]
fn an_uncropped_leftover_keeps_the_sheets_own_corners() {
    let shop = Shop::new();
    shop.cut("cover.dxf:3 --sheet 500x300 --leftover rest.dxf");
    let rest = &shop.json("inspect rest.dxf")["parts"][0];
    assert_eq!([number(&rest["width"]), number(&rest["height"])], [500.0, 300.0]);
    assert!(number(&rest["area"]) < 500.0 * 300.0 - 3.0 * 150.0 * 90.0);
}

#[test]
fn a_remnant_is_zeroed_on_a_corner_that_it_has() {
    let shop = Shop::new();
    let corners = [(120.0, 0.0), (500.0, 0.0), (500.0, 300.0), (0.0, 300.0), (0.0, 200.0), (120.0, 200.0)];
    shop.draw_entities("rest.dxf", &polygon(&corners));
    shop.cut("rib.dxf --remnant rest.dxf --setup-sheet s.svg");
    let page = shop.read("s.svg");
    assert!(page.contains("corner A and set X 120.0 Y 0.0") && page.contains("X 500.0 Y 0.0"));
    assert!(page.contains("class=\"dimension\""));
}

#[test]
fn the_skeleton_is_cut_up_last_and_along_a_grid() {
    let shop = Shop::new();
    let job = "rib.dxf:16 --sheet 900x500 --post grbl-plasma";
    shop.cut(job);
    let of_parts = shop.cuts("job.nc");
    let report = shop.cut(&format!("{job} --cut-up 200"));
    let (cuts, crop) = (shop.cuts("job.nc"), number(&report["sheets"][0]["crop"]));
    assert!(number(&report["skeleton_cuts"]) > 4.0);
    let findings = list(&shop.check("job.nc")["findings"]).to_vec();
    assert!(findings.iter().all(|own| own["kind"] == "pierce-on-edge"));
    assert_eq!(report["pierces_on_part_edge"], findings.len());
    let is_on_grid = |at: f64, whole: f64| {
        let cell = whole / (whole / 200.0).ceil();
        (at - (at / cell).round() * cell).abs() < 1e-3
    };
    // One with three corners is led in from the side.
    for cut in cuts[of_parts.len()..].iter().map(|cut| &cut[cut.len() - 2..]) {
        assert!(
            cut.iter().all(|at| is_on_grid(at[0], crop)) || cut.iter().all(|at| is_on_grid(at[1], 500.0)),
            "{cut:?}"
        );
    }
}
