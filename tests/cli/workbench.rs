//! A job's way through the workbench, without a browser.

use serde_json::{Value, json};

use crate::served::{Served, move_to, placements};
use crate::shop::{Shop, text};

const DOWNLOADS: [&str; 5] = ["program", "programs", "setup-sheets", "quote-pdf", "quote-csv"];

#[test]
fn a_layout_that_fails_or_is_not_the_one_shown_cannot_be_downloaded() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &["cover.dxf", "bracket.dxf"]);
    let all_give = |layout: &Value, status| DOWNLOADS.iter().all(|what| served.download(layout, what).status == status);
    let nested = served.nest();
    assert!(all_give(&nested, 200));
    let apart = served.change(&nested, move_to(&nested, 0, 300.0, 200.0));
    assert!(all_give(&apart, 200) && all_give(&nested, 409));
    let overlapping = served.change(&apart, move_to(&apart, 1, 310.0, 210.0));
    assert!(overlapping["fault"].is_string() && placements(&overlapping).iter().all(|own| own["clashes"] == true));
    assert!(all_give(&overlapping, 409));
    shop.refuses("cut jobs/job/job.nest", "job.nest");
    let undone = served.ok(json!({ "do": "undo" }));
    assert_eq!(undone["revision"], apart["revision"]);
    served.assert_the_command_line_repeats(&undone);
    served.drop_files(&["tag.dxf"]);
    assert!(served.get("layout")["isStale"] == true && all_give(&undone, 409));
}

#[test]
fn a_changed_setting_reaches_the_program_and_the_layout_stays() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &["cover.dxf", "bracket.dxf"]);
    let nested = served.nest();
    served.set("feed", "1234");
    let layout = served.get("layout");
    assert!(placements(&layout) == placements(&nested));
    assert!(text(&served.download(&layout, "program").body).contains("F1234"));
    served.assert_the_command_line_repeats(&layout);
    served.set("gap", "9");
    assert_eq!(served.get("layout")["isStale"], true);
}

#[test]
fn a_deleted_part_is_named_until_it_is_put_back() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &["cover.dxf", "bracket.dxf"]);
    let fewer = served.change(&served.nest(), json!({ "kind": "take-off", "spot": [0, 1] }));
    assert!(placements(&fewer).len() == 1 && shop.warnings("cut jobs/job/job.nest").contains("taken off"));
    served.assert_the_command_line_repeats(&fewer);
    let item = &fewer["materials"][0]["takenOff"][0];
    let whole = served.change(&fewer, json!({ "kind": "put-back", "sheet": 0, "item": item }));
    assert!(placements(&whole).len() == 2 && whole["fault"].is_null());
}

#[test]
fn a_killed_server_loses_neither_a_pin_nor_a_search() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &["cut-list.csv", "bracket.dxf", "rib.dxf"]);
    served.ok(json!({ "do": "nest", "seconds": 300 }));
    served.layout_when(|_| shop.path("jobs/job/job.nest").exists());
    drop(served);
    let served = Served::start(&shop);
    let pinned = served.change(&served.get("layout"), json!({ "kind": "pin", "spot": [0, 2], "pinned": true }));
    let program = served.download(&pinned, "program").body;
    drop(served);
    let served = Served::start(&shop);
    let layout = served.get("layout");
    assert!(placements(&layout)[2]["isPinned"] == true && served.download(&layout, "program").body == program);
    assert!(shop.read("jobs/job/job.toml").contains("[[pin]]"));
    shop.cut("jobs/job/job.toml");
}

#[test]
fn a_new_job_remembers_the_machine() {
    let shop = Shop::new();
    let mut served = Served::with_parts(&shop, &["tag.dxf"]);
    served.set("table", "900x600");
    served.job = served.ok(json!({ "do": "new-job" }))["job"].as_str().unwrap().into();
    served.drop_files(&["rib.dxf"]);
    assert_eq!(served.get("job")["values"]["table"], "900x600");
    assert_eq!(placements(&served.nest()).len(), 1);
    shop.cut("rib.dxf --profile jobs/machines/grbl.toml --sheet 600x400");
}

#[test]
fn a_dropped_job_file_and_a_dropped_layout_are_cut_as_the_command_line_cuts_them() {
    let shop = Shop::new();
    let mut served = Served::start(&shop);
    served.ok(json!({ "do": "new-job" }));
    let report = shop.cut("job.toml -o first.nc");
    served.job = served.drop_files(&["first.nest"])["job"].as_str().unwrap().into();
    assert_eq!(text(&served.download(&served.get("layout"), "program").body), shop.read("first.nc"));
    let files = ["job.toml", "co2-acrylic.toml", "bracket.dxf", "cover.dxf", "rib.dxf", "collar.dxf", "tag.dxf"];
    served.job = served.drop_files(&files)["job"].as_str().unwrap().into();
    let again = shop.cut(&format!("jobs/{}/job.toml", served.job));
    assert!(
        again["settings"] == report["settings"]
            && again["sheets"][0]["placements"] == report["sheets"][0]["placements"]
    );
}

#[test]
fn a_job_with_a_part_that_fits_no_sheet_is_not_called_ready() {
    let shop = Shop::new();
    shop.draw("large.dxf", &[crate::shop::rectangle(0.0, 0.0, 900.0, 700.0)]);
    assert_eq!(Served::with_parts(&shop, &["large.dxf"]).get("check")["diagnostic"]["code"], "does-not-fit");
}
