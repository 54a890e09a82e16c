//! A shop that works in inches types and reads nothing else.

use crate::shop::{Shop, assert_near, code_lines, has_word};

const METRIC: &str = "--sheet 609.6x304.8 --kerf 1.524 --gap 6.35 --margin 12.7 --feed 3048 --keep-out 0,127,25.4x50.8";
const INCH: &str = "--sheet 24x12 --kerf 0.06 --gap 1/4 --margin .5 --feed 120 --keep-out 0,5,1x2";

#[test]
fn bare_numbers_are_inches_only_on_request() {
    let shop = Shop::new();
    let program = |flags: &str| {
        shop.cut(&format!("rib.dxf:3 --post grbl-plasma {flags}"));
        code_lines(&shop.read("job.nc")).join("\n")
    };
    let wanted = program(&format!("{METRIC} --units in"));
    assert!(has_word(&wanted, &["G20"]) && has_word(&wanted, &["F120"]));
    assert_eq!(program(&format!("{INCH} --shop-units in")), wanted);
    assert_eq!(program(&format!("{} --shop-units in", INCH.replace("0.06", "1.524mm"))), wanted);
    for feed in ["120ipm", "50.8mm/s", "3.048m/min"] {
        assert_eq!(program(&format!("{} --units in", METRIC.replace("3048", feed))), wanted, "{feed}");
    }
}

#[test]
fn all_that_is_shown_is_in_inches_and_json_is_not() {
    let shop = Shop::new();
    let flags = "--profile plasma-inch.toml --material mild-steel --thickness 10ga --sheet 24x12";
    let summary = shop.ok(&format!("cut rib.dxf:3 {flags} --generations 0 --plot a.svg --setup-sheet b.svg"));
    let check = shop.ok("check job.nc --profile plasma-inch.toml");
    assert!(summary.contains("0.1345 in 10 ga mild steel") && summary.contains("129 ipm") && summary.contains(" lb"));
    for shown in [summary, check, shop.read("a.svg"), shop.read("b.svg"), shop.ok("inspect rib.dxf --shop-units in")] {
        assert!(shown.contains(" in") && !shown.contains(" mm") && !shown.contains(">mm"), "{shown}");
    }
    let report = shop.cut(&format!("rib.dxf:3 {flags}"));
    assert_near(&report["settings"]["process"]["margin"], 12.7, 1e-9);
    assert_near(&report["parts"][0]["width"], 110.0, 1e-9);
    assert_near(&report["settings"]["prices"]["material_price"], 6.0 / 0.3048_f64.powi(2), 1e-9);
}

#[test]
fn a_file_that_names_its_unit_keeps_it_and_one_that_does_not_is_doubted() {
    let shop = Shop::new();
    let kerf_and_doubt = |profile: &str, flags: &str| {
        shop.write("p.toml", format!("version = 1\n[program]\n{profile}\n[process]\nkerf = 0.02\n"));
        let report = shop.cut(&format!("rib.dxf --strip 12in --profile p.toml {flags}"));
        (report["settings"]["process"]["kerf"].as_f64().unwrap(), report["warnings"].to_string().contains("no unit"))
    };
    assert_eq!(kerf_and_doubt("", ""), (0.02, false));
    assert_eq!(kerf_and_doubt("shop-units = 'mm'", "--shop-units in"), (0.02, false));
    assert_eq!(kerf_and_doubt("shop-units = 'in'", "--shop-units mm"), (0.508, false));
    assert_eq!(kerf_and_doubt("", "--shop-units in"), (0.508, true));
    shop.refuses("cut job.nest --lead-in 0.1", "--shop-units");
}
