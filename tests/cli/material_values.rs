//! No value of one material reaches another.

use serde_json::Value;

use crate::shop::{Shop, assert_near, circle, codes, list, number, polygon, programs, rectangle};

const PLASMA: &str = "--sheet 500x300 --post grbl-plasma";

/// With a list of two materials, a profile that names none, and one for 3 mm steel.
fn shop_with(first: &str, second: &str) -> Shop {
    let shop = Shop::new();
    shop.write("two.csv", format!("file,qty,material,thickness\nrect 90x45,2,{first}\ndisc 70,2,{second}\n"));
    shop.write("feed.toml", "version = 1\n[program]\npost = \"grbl-plasma\"\n[process]\nfeed = 3300\n");
    let steel = "[material]\nmaterial = \"steel\"\nthickness = 3\ndensity = 7.8\n";
    shop.write("steel.toml", shop.read("feed.toml") + "stored-material = 4\n" + steel);
    shop
}

fn feeds(report: &Value) -> Vec<f64> {
    list(&report["materials"]).iter().map(|own| number(&own["settings"]["process"]["feed"]).round()).collect()
}

#[test]
fn a_grade_is_cut_as_its_family_at_its_own_thickness() {
    let shop = shop_with("A36,1/2", "304,6");
    let report = shop.cut(&format!("two.csv {PLASMA}"));
    assert_eq!(feeds(&report), [457.0, 900.0]);
    assert!(shop.read("job-1.nc").contains("MATERIAL 12.7 mm A36"));
    assert!(report["materials"][1]["material"]["source"].as_str().unwrap().ends_with("as stainless steel"));
}

#[test]
fn an_unknown_material_gets_nothing_of_another_thickness() {
    let shop = shop_with("Hardox,12", "Hardox,12");
    shop.refuses(&format!("cut two.csv {PLASMA}"), "give its --feed");
    shop.refuses("cut two.csv --sheet 500x300 --profile steel.toml", "give its --feed");
    for given in ["--post grbl-plasma --feed 3300", "--profile feed.toml"] {
        let process = &shop.cut(&format!("two.csv --sheet 500x300 {given}"))["settings"]["process"];
        assert_eq!(["feed", "pierce_time", "lead_in"].map(|key| number(&process[key])), [3300.0, 1.0, 12.0]);
    }
    shop_with("Hardox,12", "Hardox,4").refuses("cut two.csv --sheet 500x300 --profile feed.toml", "give its --feed");
}

#[test]
fn a_saved_order_keeps_each_material_under_any_profile() {
    for (first, second, wanted) in
        [("steel,3", "steel,10", [3960.0, 780.0]), ("stainless,4", "aluminium,4", [2000.0, 2200.0])]
    {
        let shop = shop_with(first, second);
        let fresh = programs(&shop, &shop.cut("two.csv --sheet 500x300 --profile feed.toml"));
        assert_eq!(programs(&shop, &shop.cut("job.nest --profile feed.toml -o again.nc")), fresh);
        assert_eq!(feeds(&shop.cut("job.nest --profile feed.toml --improve -o better.nc")), wanted);
        let under_steel = shop.cut("job.nest --profile steel.toml -o other.nc");
        assert_eq!(feeds(&under_steel)[1], wanted[1]);
        assert!(shop.read("other-2.nc").contains(second.split(',').next().unwrap()));
    }
}

#[test]
fn the_starter_profile_gives_a_saved_order_the_same_programs() {
    let shop = shop_with("acrylic,3", "acrylic,6");
    shop.ok("init new");
    let fresh = programs(&shop, &shop.cut("two.csv --sheet 500x300 --profile new/profile.toml -o first.nc"));
    assert_eq!(programs(&shop, &shop.cut("first.nest --profile new/profile.toml -o again.nc")), fresh);
}

#[test]
fn a_profile_that_has_changed_has_its_say_and_one_that_has_not_undoes_no_flag() {
    let shop = shop_with("steel,3", "steel,3");
    shop.cut("rib.dxf --sheet 500x300 --profile feed.toml --feed 2000");
    assert_eq!(feeds(&shop.cut("job.nest --profile feed.toml")), [2000.0]);
    shop.write("feed.toml", shop.read("feed.toml").replace("3300", "3100"));
    assert_eq!(feeds(&shop.cut("job.nest --profile feed.toml")), [3100.0]);
}

#[test]
fn each_material_has_its_own_stored_material_or_none() {
    let shop = shop_with("steel,3", "steel,10");
    let job = "two.csv --sheet 500x300 --post qtplasmac";
    shop.refuses(&format!("cut {job} --stored-material 3"), "would both be cut as the controller's material 3");
    let both = programs(&shop, &shop.cut(&format!("{job} --profile steel.toml")));
    assert!(both[0].contains("M190 P4") && !both[1].contains("M190") && both[1].contains("fr=780"));
    shop.refuses("cut job.nest --stored-material 3", "would both be cut");
    shop.write("chart.csv", "thickness,feed,stored material\n3,3000,7\n10,700,8\n");
    let both = programs(&shop, &shop.cut(&format!("{job} --chart chart.csv")));
    assert!(both[0].contains("M190 P7") && both[1].contains("M190 P8"));
}

#[test]
fn what_several_materials_share_is_said() {
    let shop = shop_with("steel,6", "aluminium,6");
    shop.write("chart.csv", "thickness,feed\n3,3000\n6,1300\n");
    shop.write("drawn.csv", "file,qty,material,thickness\nrib,1,acrylic,3\nrib,1,acrylic,6\n");
    assert!(!codes(&shop.cut(&format!("two.csv {PLASMA}"))).contains(&"shared-value"));
    let jobs = [
        ("job.nest --feed 900".to_owned(), "same --feed"),
        (format!("two.csv {PLASMA} --chart chart.csv"), "the chart names no material"),
        (format!("two.csv {PLASMA} --density 7"), "the same density"),
        ("drawn.csv --sheet 500x300 --layer *=cut,feed=750".into(), "same --layer values"),
    ];
    for (job, says) in jobs {
        assert!(shop.warnings(&format!("cut {job} --generations 0")).contains(says), "{job}");
    }
}

#[test]
fn a_profile_s_density_is_for_its_own_material() {
    let shop = shop_with("steel,6", "aluminium,6");
    for job in ["two.csv --sheet 500x300", "job.nest"] {
        let report = shop.cut(&format!("{job} --profile steel.toml"));
        assert_near(&report["parts"][0]["weight"], 90.0 * 45.0 * 6.0 * 7.8e-6, 1e-6);
        assert_near(&report["materials"][1]["material"]["density"], 2.7, 1e-9);
    }
}

#[test]
fn a_flag_that_overrules_a_part_s_turns_says_so() {
    let shop = Shop::new();
    shop.write("grain.csv", "file,qty,rotations\nrib,1,\"0,180\"\n");
    let says =
        |turns: &str| shop.warnings(&format!("cut grain.csv --sheet 300x200 --generations 0 --rotations {turns}"));
    assert!(says("any").contains("are overruled") && !says("0,180").contains("overruled"));
}

#[test]
fn a_saved_layout_says_that_its_spotted_holes_stay_uncut() {
    let shop = Shop::new();
    shop.draw_entities("plate.dxf", &(polygon(&rectangle(0.0, 0.0, 80.0, 60.0)) + &circle(40.0, 30.0, 6.0)));
    for post in ["qtplasmac", "grbl-plasma"] {
        shop.cut(&format!("plate.dxf --sheet 500x300 --post {post} --material steel --thickness 10 --spot-holes"));
        assert!(shop.warnings("cut job.nest --spot-holes=false").contains("still not cut"));
    }
}

#[test]
fn all_of_a_qtplasmac_material_reaches_the_program() {
    let shop = Shop::new();
    let keys =
        "PIERCE_HEIGHT=4\nCUT_HEIGHT=1.6\nCUT_SPEED=900\nTHC=0\nPUDDLE_JUMP_HEIGHT=150\nPUDDLE_JUMP_DELAY=0.25\n";
    shop.write(
        "own.cfg",
        format!("[MATERIAL_NUMBER_2]\nNAME=Steel 8mm\n{keys}PAUSE_AT_END=0.1\nGAS_PRESSURE=65\nCUT_MODE=2\n"),
    );
    for job in ["rib.dxf --sheet 300x300 --post qtplasmac --chart own.cfg --material 2", "job.nest"] {
        shop.cut(job);
        assert!(shop.read("job.nc").contains("th=0, jh=150, jd=0.25, pe=0.1, gp=65, cm=2)"));
    }
    let says = shop.warnings("cut job.nest --post masso");
    assert!(
        says.contains("`end-pause`")
            && shop.read("job.nc").contains("G1 Z6.000")
            && !shop.read("job.nc").contains("M667"),
        "{says}"
    );
}

#[test]
fn a_corrected_chart_is_reported_or_applied_whole() {
    let shop = Shop::new();
    shop.write("chart.csv", "material,thickness,feed,kerf\nA36,6,1100,1.7\nsteel,3,3000,1.4\nsteel,10,700,1.8\n");
    let job = format!("rib.dxf {PLASMA} --chart chart.csv --material A36 --thickness");
    let thick = shop.cut(&format!("{job} 10"));
    assert!(feeds(&thick) == [700.0] && thick["warnings"].to_string().contains("no pierce time for 10 mm A36"));
    shop.cut(&format!("{job} 6"));
    shop.write("chart.csv", shop.read("chart.csv").replace("1100,1.7", "1000,1.5"));
    for (beside, wanted, is_said) in [("", [1100.0, 1.7], true), ("--chart chart.csv", [1000.0, 1.5], false)] {
        let report = shop.cut(&format!("job.nest {beside}"));
        assert_eq!(["feed", "kerf"].map(|key| number(&report["settings"]["process"][key])), wanted);
        assert_eq!(codes(&report).contains(&"chart-changed"), is_said);
    }
}

#[test]
fn a_layout_that_is_posted_for_other_plate_leaves_its_prices_behind() {
    let shop = Shop::new();
    shop.write("stock.csv", "size,price,remnant\n500x300,2 per kg,yes\n");
    shop.cut("rib.dxf --stock stock.csv --post grbl-plasma --material steel --thickness 6");
    let report = shop.cut("job.nest --thickness 4");
    let says = report["warnings"].to_string();
    assert!(says.contains("prices were for 6 mm mild steel") && says.contains("made for a remnant of 6 mm"), "{says}");
    assert!(report["sheets"][0]["stock_price"].is_null());
    assert!(shop.warnings("cut job.nest --material-price 9").contains("has prices of its own"));
}
