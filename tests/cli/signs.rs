//! Finished sizes, bridges, thin places and lettering.

use serde_json::Value;

use crate::shop::{Shop, assert_near, circle, codes, list, number, polygon, rectangle};

fn parts(shop: &Shop, words: &str) -> Vec<Value> {
    list(&shop.json(&format!("inspect {words}"))["parts"]).to_vec()
}

/// A plate with rings cut in it, one within another.
fn target(shop: &Shop) {
    let rings: String = [90.0, 70.0, 50.0, 30.0].map(|diameter| circle(60.0, 60.0, diameter)).concat();
    shop.draw_entities("target.dxf", &(polygon(&rectangle(0.0, 0.0, 120.0, 120.0)) + &rings));
}

#[test]
fn a_size_holds_for_the_job_or_for_one_part_and_not_for_a_remnant() {
    let shop = Shop::new();
    shop.draw("plate.dxf", &[rectangle(5.0, 5.0, 40.0, 10.0)]);
    for (flags, width) in [
        ("--scale 2.5", 100.0),
        ("--fit-width 4in", 101.6),
        ("--fit-height 5", 20.0),
        ("--fit-width 400 --fit-height 30", 120.0),
    ] {
        assert_near(&parts(&shop, &format!("plate.dxf {flags}"))[0]["width"], width, 1e-6);
    }
    shop.write("list.csv", "file,quantity,flags\nplate.dxf,1,--scale 3\nplate.dxf,1,\n");
    let widths: Vec<f64> =
        parts(&shop, "list.csv --fit-width 60").iter().map(|part| number(&part["width"]).round()).collect();
    assert_eq!(widths, [120.0, 60.0]);
    shop.draw("rest.dxf", &[rectangle(0.0, 0.0, 70.0, 70.0)]);
    assert_eq!(shop.run("cut plate.dxf --scale 3 --remnant rest.dxf").status.code(), Some(1));
    shop.refuses("inspect plate.dxf --scale 2 --fit-width 9", "both give the size");
}

#[test]
fn tolerances_apply_at_the_finished_size() {
    let shop = Shop::new();
    // Its hole is narrower than the gap that is closed, until it is enlarged.
    shop.draw("speck.dxf", &[rectangle(0.0, 0.0, 1.0, 1.0), rectangle(0.4, 0.4, 0.05, 0.05)]);
    assert_near(&parts(&shop, "speck.dxf --fit-width 200")[0]["area"], 39_900.0, 1e-6);
}

#[test]
fn islands_within_islands_are_parts_bridged_or_scrap() {
    let shop = Shop::new();
    target(&shop);
    assert_eq!(parts(&shop, "target.dxf --frame=false").len(), 3);
    assert!(shop.warnings("inspect target.dxf").contains("will fall out"));
    let [dropped] = &parts(&shop, "target.dxf --islands drop")[..] else { panic!("it is not one part") };
    assert_near(&dropped["area"], 14_400.0 - std::f64::consts::PI * 2025.0, 0.01);
    let [bridged] = &parts(&shop, "target.dxf --islands bridge --bridge-width 4")[..] else {
        panic!("it is not one part")
    };
    assert_eq!(bridged["holes"], 4);
    // Four bridges, each across a gap of 10 mm.
    assert_near(&bridged["area"], 14_400.0 - std::f64::consts::PI * (800.0 + 400.0) + 4.0 * 40.0, 0.5);
    shop.refuses("cut target.dxf --islands bridge --bridge-width 60 --sheet 500x300", "no room for two bridges");
}

#[test]
fn a_plate_with_lettering_is_offered_as_a_sign_first() {
    let shop = Shop::new();
    let remedy = &shop.json("inspect sign.svg")["remedies"][0];
    assert_eq!(remedy["flags"].to_string(), r#"["--islands","bridge"]"#);
    assert!(remedy["gives"].as_str().unwrap().starts_with("1 part"));
}

#[test]
fn each_material_gets_its_own_bridges() {
    let shop = Shop::new();
    target(&shop);
    shop.write("two.csv", "file,quantity,material,thickness\ntarget.dxf,1,steel,3\ntarget.dxf,1,steel,10\n");
    for command in ["inspect", "cut --sheet 500x300 --generations 0"] {
        let warnings = shop.warnings(&format!("{command} two.csv --islands bridge --preset plasma-45"));
        assert!(warnings.contains("each 3.2 mm wide") && warnings.contains("each 6.0 mm wide"), "{warnings}");
    }
}

#[test]
fn a_thin_web_is_placed_with_the_scale_at_which_it_holds_also_when_posted_again() {
    let shop = Shop::new();
    shop.draw(
        "web.dxf",
        &[rectangle(0.0, 0.0, 100.0, 60.0), rectangle(10.0, 10.0, 39.5, 40.0), rectangle(50.5, 10.0, 39.5, 40.0)],
    );
    let job = "web.dxf --sheet 900x500 --post grbl-plasma --material steel --thickness 6";
    let warnings = shop.warnings(&format!("cut {job} --generations 0 --plot plot.svg"));
    assert!(
        warnings.contains("a web of 1.00 mm") && warnings.contains("at (50, ") && warnings.contains("--scale 3,"),
        "{warnings}"
    );
    assert!(shop.read("plot.svg").contains("too-thin"));
    assert!(shop.warnings("cut job.nest").contains("a web of 1.00 mm"));
    assert!(!codes(&shop.cut(&format!("{job} --scale 3"))).contains(&"too-thin"));
}

#[test]
fn a_sharp_point_is_reported_and_a_corner_or_a_narrow_slot_is_not() {
    let shop = Shop::new();
    let says = |name: &str| shop.warnings(&format!("inspect {name} --preset plasma-45 --drawing-units mm"));
    shop.draw("spike.dxf", &[vec![(0.0, 0.0), (200.0, 15.0), (0.0, 30.0)]]);
    shop.draw("slot.dxf", &[vec![(0.0, 0.0), (100.0, 0.0), (0.0, 80.0)], rectangle(10.0, 10.0, 1.6, 30.0)]);
    assert!(
        says("spike.dxf").contains("a sharp point") && !says("spike.dxf").contains("a web"),
        "{}",
        says("spike.dxf")
    );
    assert_eq!(says("slot.dxf"), "");
}

#[test]
fn lettering_is_loose_welded_cut_through_or_engraved() {
    let shop = Shop::new();
    shop.write("own.ttf", dejavu::serif::regular());
    assert_near(&parts(&shop, "\"text H height=100\"")[0]["height"], 100.0, 1e-6);
    for font in ["sans", "serif", "own.ttf"] {
        let made = |style: &str| parts(&shop, &format!("\"text Oil 8\\nBÄR height=60 font={font} style={style}\""));
        assert_eq!(made("letters").len(), 10, "{font}");
        let [welded, sign, engraved] = ["welded", "sign", "engraved"].map(made);
        assert_eq!([welded.len(), sign.len(), engraved.len()], [1; 3], "{font}");
        assert!(
            number(&sign[0]["holes"]) >= 15.0 && engraved[0]["holes"] == 0 && number(&engraved[0]["marks"]) > 100.0
        );
    }
    assert_near(&parts(&shop, "\"text BAR height=20 style=sign\" --fit-width 24in")[0]["width"], 609.6, 0.01);
}

#[test]
fn a_saved_layout_is_blamed_for_a_thin_web_only_if_it_needs_wider_ones() {
    let shop = Shop::new();
    let report = shop.cut("collar.dxf --sheet 300x300 --least-web 30");
    assert!(codes(&report).contains(&"too-thin"));
    for (more, is_blamed) in [("", false), ("--least-web 40", true)] {
        let warnings = shop.cut(&format!("job.nest {more} -o again.nc"))["warnings"].to_string();
        assert_eq!(warnings.contains("A saved layout keeps its parts"), is_blamed, "{warnings}");
    }
}
