//! Starts, leads, tabs and turns that a job file fixes.

use serde_json::Value;

use crate::shop::{Shop, circle, codes, distance, list, number, polygon, rectangle};

const PLASMA: &str = "job.toml --sheet 600x400 --post grbl-plasma --rotations 0";

fn shop(keys: &str) -> Shop {
    let shop = Shop::new();
    shop.draw_entities("plate.dxf", &(polygon(&rectangle(500.0, 300.0, 120.0, 80.0)) + &circle(540.0, 340.0, 40.0)));
    shop.write(
        "job.toml",
        format!(
            "version = 1\n[[part]]\nfile = 'rib.dxf'\nquantity = 8\n[[part]]\nfile = 'plate.dxf'\nquantity = 3\n{keys}"
        ),
    );
    shop
}

/// Those places of each plate, on the sheet.
fn on_plates(report: &Value, at: [f64; 2]) -> Vec<[f64; 2]> {
    let plates = list(&report["sheets"][0]["placements"]).iter().filter(|own| own["name"] == "plate");
    plates.map(|own| [number(&own["x"]) + at[0], number(&own["y"]) + at[1]]).collect()
}

#[test]
fn a_start_and_its_lead_are_as_fixed_and_stay_so_in_the_saved_layout() {
    let shop = shop("start-at = [[70, 80], [20, 40]]\npierce-at = '62,92'");
    for job in [PLASMA.into(), "job.nest".into(), format!("{PLASMA} --gap 0 --fill-from top")] {
        let (report, cuts) = (shop.cut(&job), shop.cuts("job.nc"));
        for (pierce, start) in on_plates(&report, [62.0, 92.0]).into_iter().zip(on_plates(&report, [70.0, 80.7])) {
            assert!(
                cuts.iter().any(|cut| distance(cut[0], pierce) + distance(cut[1], start) < 0.01),
                "{job}: {}",
                report["warnings"]
            );
        }
        let is_entered =
            |&start: &[f64; 2]| cuts.iter().any(|cut| cut[..3].iter().any(|&at| distance(at, start) < 0.01));
        assert!(on_plates(&report, [20.7, 40.0]).iter().all(is_entered) && !codes(&report).contains(&"not-as-fixed"));
    }
}

#[test]
fn tabs_are_where_they_are_fixed_and_on_that_part_alone() {
    let shop = shop("tab-at = '30,0 | 120,50 | 60,40'");
    let (report, cuts) = (shop.cut(PLASMA), shop.cuts("job.nc"));
    assert_eq!(report["tabs"], 9);
    for tab in [[30.0, -0.7], [120.7, 50.0], [59.3, 40.0]].into_iter().flat_map(|at| on_plates(&report, at)) {
        assert!(cuts.iter().any(|cut| (distance(cut[cut.len() - 1], tab) - 2.2).abs() < 0.01), "{tab:?}");
    }
    assert_eq!(self::shop("tabs = 3").cut(PLASMA)["tabs"], 9);
    assert_eq!(self::shop("tabs = 0").cut(&format!("{PLASMA} --tabs 1"))["tabs"], 8);
    shop.write("list.csv", "file,qty,tabs,tab at\nplate.dxf,1,yes,\"1,0\"\nrib.dxf,1,,");
    assert_eq!(shop.cut("list.csv --sheet 24x16 --shop-units in --post grbl-plasma -o list.nc")["tabs"], 2);
}

#[test]
fn a_part_with_a_turn_is_cut_first() {
    let shop = shop("cut-order = 1");
    for more in ["", "--sequence shortest", "--heat-distance 100", "--chain 4"] {
        assert!(!codes(&shop.cut(&format!("{PLASMA} {more}"))).contains(&"not-as-fixed"), "{more}");
        let program = shop.read("job.nc");
        assert!(program.rfind("PART plate") < program.find("PART rib"), "{more}");
    }
}

#[test]
fn a_place_that_cannot_be_kept_is_named() {
    for (keys, words) in [
        ("start-at = '540,300'", "its `start-at` of (540, 300) is not used, since no edge is near it"),
        ("pierce-at = '100,40'", "it is on the part"),
        ("start-at = '0,40'\npierce-at = '130,40'", "its `pierce-at` is not kept on 3 of its copies"),
    ] {
        let warnings = shop(keys).cut(PLASMA)["warnings"].to_string();
        assert!(warnings.contains(words), "{warnings}");
    }
    shop("start-at = 'middle'").refuses(&format!("cut {PLASMA}"), "line 8: `middle` is no place");
    shop("tabs = -1").refuses(&format!("cut {PLASMA}"), "Give a whole number from 0 to 100");
}
