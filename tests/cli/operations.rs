//! Open cuts, slots, spots, a layer's own values, and the sheet's own edges, as they reach the program.

use crate::shop::{POSTS, Shop, circle, code_lines, has_run, line, list, number, polygon, rectangle};

fn plate_with(shop: &Shop, entities: &str) {
    shop.draw_entities("plate.dxf", &(polygon(&rectangle(0.0, 0.0, 120.0, 60.0)) + entities));
}

#[track_caller]
fn assert_near(value: &serde_json::Value, wanted: f64) {
    assert!((number(value) - wanted).abs() < 0.05, "{value}, not {wanted}");
}

#[test]
fn a_hinge_is_cut_before_its_outline_on_every_post_and_again_from_its_saved_layout() {
    let shop = Shop::new();
    for post in POSTS {
        let report = shop.cut(&format!("hinge.svg:2 --strip 200 --kerf 0.3 --lead-in 0 --post {post} -o job.nc"));
        assert_eq!(number(&report["pierces"]), 2.0 * (33.0 + 2.0), "{post}");
        assert_eq!(number(&shop.cut("job.nest -o again.nc")["cut_length"]), number(&report["cut_length"]));
        assert!(!shop.findings("job.nc").contains(&"early-drop".into()), "{post}");
        shop.ok("resume job.nc --pierce 5 -o rest.nc");
    }
    shop.cut("hinge.svg --strip 200 -o job.nc");
    let program = shop.read("job.nc");
    let (marks, cuts) = program.split_once("(OPEN CUT)").unwrap();
    assert!(marks.contains("(MARK)") && !cuts.contains("(MARK)"));
    assert_eq!(
        cuts.rsplit_once("(OPEN CUT)").unwrap().1.matches("M4 S").count(),
        3,
        "itself, the hole and the outline"
    );
}

#[test]
fn a_slot_narrower_than_the_kerf_is_one_cut_of_its_own_length() {
    let shop = Shop::new();
    let flags = "plate.dxf --strip 200 --kerf 1 --lead-in 0";
    plate_with(&shop, &polygon(&rectangle(50.0, 10.0, 0.4, 40.0)));
    assert_near(&shop.cut(flags)["cut_length"], 364.0 + 39.0);
    plate_with(&shop, &circle(50.0, 30.0, 0.6));
    assert!(shop.warnings(&format!("cut {flags}")).contains("not cut: a hole or slot"));
    let slit =
        [(0.0, 0.0), (40.0, 0.0), (40.0, 20.0), (40.3, 20.0), (40.3, 0.0), (120.0, 0.0), (120.0, 60.0), (0.0, 60.0)];
    shop.draw("plate.dxf", &[slit.to_vec()]);
    assert!((number(&shop.cut(flags)["cut_length"]) - 364.0 - 19.5).abs() < 0.2);
}

#[test]
fn open_cuts_that_the_kerf_would_join_leave_a_web() {
    let shop = Shop::new();
    // Two slits from opposite edges all but meet, and would cut the plate in two.
    plate_with(&shop, &(line("cut", (60.0, 0.0), (60.0, 30.0)) + &line("cut", (60.5, 60.0), (60.5, 30.5))));
    let warnings =
        |kerf: f64| shop.warnings(&format!("cut plate.dxf --strip 200 --generations 0 --kerf {kerf} -o job.nc"));
    assert!(!warnings(0.2).contains("stops short"));
    let whole = list(&shop.check("job.nc")["findings"]).len();
    assert!(warnings(1.5).contains("stops short") && list(&shop.check("job.nc")["findings"]).len() == whole);
}

#[test]
fn a_layer_has_its_own_power_feed_and_passes_for_cuts_and_for_marks() {
    let shop = Shop::new();
    plate_with(
        &shop,
        &(circle(30.0, 30.0, 10.0).replace("CIRCLE\n", "CIRCLE\n8\nbore\n")
            + &line("logo", (60.0, 10.0), (90.0, 10.0))),
    );
    let layers = "--layer bore=cut,power=90,feed=300,passes=2 --layer logo=mark,power=7,feed=4321,passes=3";
    shop.cut(&format!("plate.dxf --strip 200 {layers} -o job.nc"));
    shop.cut("job.nest -o again.nc");
    for program in [shop.read("job.nc"), shop.read("again.nc")] {
        let count = |words: &str| code_lines(&program).iter().filter(|line| line.contains(words)).count();
        assert_eq!([count("M4 S900"), count("M4 S750"), count("M4 S70"), count("F4321")], [2, 1, 3, 3]);
        assert!(count("F300") >= 2);
    }
    assert!(shop.warnings("cut job.nest --preset diode -o other.nc").contains("layers' own"));
    shop.refuses(&format!("cut plate.dxf --strip 200 --preset plasma {layers}"), "several passes");
    let unwritten =
        shop.warnings("cut plate.dxf --strip 200 --post qtplasmac --layer bore=cut,feed=900 --generations 0");
    assert!(unwritten.contains("own feed has no effect"));
    assert!(
        shop.warnings("cut plate.dxf --strip 200 --layer logo=mark,speed=20 --generations 0").contains("or 20mm/s")
    );
    shop.refuses("cut plate.dxf --strip 200 --z-step 3 --layer bore=cut,passes=20", "into the sheet");
    assert_eq!(shop.run("inspect plate.dxf --layer bore=burn").status.code(), Some(2));
}

#[test]
fn a_spot_is_the_controllers_own_or_a_small_ring_or_is_reported() {
    let shop = Shop::new();
    plate_with(&shop, "0\nPOINT\n10\n20\n20\n20\n0\nPOINT\n10\n90\n20\n20\n");
    let report = shop.cut("plate.dxf --strip 200 --post qtplasmac -o job.nc");
    let program = shop.read("job.nc");
    assert!(has_run(&program, &["M3 $2", "G91", "G1 X0.000001", "G90", "M5 $2"]) && !program.contains("T1 M6"));
    assert!(number(&report["pierces"]) == 1.0 && shop.findings("job.nc").is_empty(), "{:?}", shop.findings("job.nc"));
    shop.ok("resume job.nc --pierce 1 -o rest.nc");
    assert_near(&shop.cut("plate.dxf --strip 200 -o job.nc")["mark_length"], 2.0 * 0.6 * std::f64::consts::PI);
    assert!(
        shop.warnings("cut plate.dxf --strip 200 --post grbl-plasma --generations 0").contains("spots are left out")
    );
}

#[test]
fn a_part_as_wide_or_as_large_as_the_sheet_uses_its_edges() {
    let shop = Shop::new();
    plate_with(&shop, &circle(30.0, 30.0, 10.0));
    let hole = 9.0 * std::f64::consts::PI;
    let cut = |stock: &str| {
        shop.cut(&format!("plate.dxf{stock} --margin 0 --kerf 1 --lead-in 0 -o job.nc"))["cut_length"].clone()
    };
    assert_near(&cut(" --sheet 120x60"), hole);
    assert_near(&cut(" --sheet 60x120"), hole);
    assert_near(&cut(" --sheet 500x60"), hole + 120.0);
    assert_near(&cut(":3 --sheet 500x60"), 3.0 * hole + 240.0);
    assert_near(&shop.cut("job.nest -o again.nc")["cut_length"], 3.0 * hole + 240.0);
    shop.refuses("cut plate.dxf --sheet 119x60 --margin 0", "fit");
}

#[test]
fn an_exported_layout_is_read_back_with_its_operations_and_with_no_guesses() {
    let shop = Shop::new();
    plate_with(
        &shop,
        &(circle(30.0, 30.0, 6.0)
            + &circle(30.0, 30.0, 12.0)
            + &line("cut", (60.0, 0.0), (60.0, 25.0))
            + "0\nPOINT\n10\n90\n20\n20\n"),
    );
    shop.cut("plate.dxf --as-drawn --countersinks=false --export-dxf nest.dxf");
    let parts = shop.json("inspect nest.dxf")["parts"].clone();
    assert!(list(&parts).len() == 2 && parts[0]["spots"] == 1);
    assert_near(&parts[0]["open_cut_length"], 25.0);
}
