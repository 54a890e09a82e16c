//! The list of jobs, the rack, booking and recuts in the workbench.

use serde_json::{Value, json};

use crate::served::{Served, placements, without_error};
use crate::shop::{Shop, list, number, rectangle, text};

const SHEETS: &[u8] = b"id,material,thickness,size,count\nA,mild steel,3,600x400,2\n";

fn from_the_rack<'a>(shop: &'a Shop, parts: &[&str]) -> Served<'a> {
    let served = Served::start(shop);
    served.ok(json!({ "do": "new-job" }));
    served.drop_files(parts);
    served.edit(
        json!({ "kind": "set", "values": { "post": "grbl-plasma", "material": "mild steel", "thickness": "3" } }),
    );
    without_error(served.upload("rack", &[("in.csv", SHEETS)]));
    served
}

fn in_hand(shop: &Shop) -> Vec<(bool, f64)> {
    let pieces = shop.json("rack list --rack jobs/rack.db");
    list(&pieces).iter().map(|own| (own["remnant"] == true, number(&own["count"]))).collect()
}

fn state(served: &Served<'_>) -> Value {
    list(&served.get("jobs")["jobs"]).iter().find(|own| own["name"] == served.job[..]).unwrap()["state"].clone()
}

#[test]
fn a_booked_job_counts_once_and_stays_as_it_was_cut() {
    let shop = Shop::new();
    let mut served = from_the_rack(&shop, &["cover.dxf"]);
    assert_eq!(state(&served), "new");
    let (layout, program) = (served.nest(), served.program());
    without_error(served.on_layout(&layout, json!({ "do": "book" })));
    assert!(served.on_layout(&served.get("layout"), json!({ "do": "book" }))["error"].is_string());
    assert_eq!((in_hand(&shop), state(&served)), (vec![(false, 1.0), (true, 1.0)], json!("booked")));
    for command in
        [json!({ "do": "nest" }), json!({ "do": "edit", "edit": { "kind": "set", "values": { "feed": "9" } } })]
    {
        assert_eq!(served.command(command)["diagnostic"]["code"], "booking");
    }

    served.new_job();
    served.drop_files(&["tag.dxf"]);
    served.set("safe-height", "33");
    assert!(served.nest()["materials"][0]["sheets"][0]["stock"].as_str().unwrap().contains("remnant"));
    served.job = "job".into();
    assert_eq!(served.program(), program);
    served.ok(json!({ "do": "undo-booking" }));
    assert_eq!(in_hand(&shop), [(false, 2.0)]);
    assert_ne!(state(&served), "booked");
}

#[test]
fn a_job_whose_stock_has_gone_says_so_and_is_not_booked() {
    let shop = Shop::new();
    let served = from_the_rack(&shop, &["cover.dxf"]);
    served.nest();
    let take = json!({ "do": "take-from-rack", "rack": served.get("rack")["revision"], "id": "A", "count": 1 });
    served.ok(take.clone());
    assert_eq!(served.command(take)["diagnostic"]["code"], "out-of-date");
    shop.ok("rack remove A --rack jobs/rack.db");
    let layout = served.get("layout");
    assert!(layout["warnings"].to_string().contains("the stock has gone"));
    assert!(served.on_layout(&layout, json!({ "do": "book" }))["error"].is_string() && state(&served) == "nested");
}

#[test]
fn sheets_are_typed_into_the_rack_in_the_shops_unit_and_exported() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &[]);
    served.set("shop-units", "in");
    let values = json!({ "material": "A36", "thickness": "1/4", "sheet": "96x48", "count": "3", "heat": "H7" });
    served.ok(json!({ "do": "add-to-rack", "rack": 0, "values": values }));
    let piece = &shop.json("rack list --rack jobs/rack.db")[0];
    assert!((number(&piece["length"]) - 2438.4).abs() < 1e-6 && piece["thickness"] == 6.35 && piece["heat"] == "H7");
    assert!(text(&served.request("GET", "download?what=rack", b"").body).contains("A36,0.25in,96in,48in,3,,H7"));
}

#[test]
fn one_part_of_a_drawing_is_recut_in_a_job_of_its_own() {
    let shop = Shop::new();
    shop.draw("set.dxf", &[rectangle(0.0, 0.0, 90.0, 40.0), rectangle(100.0, 0.0, 50.0, 30.0)]);
    let mut served = Served::with_parts(&shop, &["tag.dxf", "set.dxf"]);
    served.set("feed", "1234");
    let first = served.nest();
    shop.write("alone.nest", shop.read("jobs/job/job.nest"));
    let alone = served.drop_files(&["alone.nest"])["job"].clone();
    for job in [json!("job"), alone] {
        served.job = job.as_str().unwrap().into();
        let spoiled = json!({ "do": "recut", "parts": [{ "material": 0, "item": 2, "count": 3 }] });
        served.job = without_error(served.on_layout(&served.get("layout"), spoiled))["job"].as_str().unwrap().into();
        let layout = if job == "job" { served.nest() } else { served.get("layout") };
        assert_eq!(layout["materials"][0]["parts"], json!([first["materials"][0]["parts"][2]]));
        assert!(placements(&layout).len() == 3 && served.program().contains("F1234"));
    }
}

#[test]
fn jobs_are_listed_with_their_customers_and_a_deleted_one_can_be_restored() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &["tag.dxf", "rib.dxf"]);
    served.edit(json!({ "kind": "set", "values": { "customer": "Acme", "due": "2027-03-01" } }));
    served.set_part(1, "customer", "Brill");
    served.set_part(1, "due", "2027-02-01");
    let (layout, program) = (served.nest(), served.program());
    let row = &served.get("jobs")["jobs"][0];
    assert_eq!(
        [&row["customers"], &row["due"], &row["state"]],
        [&json!(["Acme", "Brill"]), &json!("2027-02-01"), &json!("nested")]
    );
    let quote = text(&served.download(&layout, "quote-csv&order=1").body);
    assert!(list(&layout["total"]["orders"]).len() == 2 && quote.contains("Acme") != quote.contains("Brill"));

    let kept = served.ok(json!({ "do": "delete-job", "name": "job" }))["keptAs"].clone();
    assert_eq!(served.get("overview")["jobs"], json!([]));
    served.ok(json!({ "do": "restore-job", "name": "job", "from": kept }));
    assert_eq!(served.program(), program);
}

#[test]
fn a_part_fills_the_room_that_the_order_leaves() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &["cover.dxf"]);
    served.edit(json!({ "kind": "add", "list": "part", "text": "rect 120x120" }));
    served.set_part(1, "fill", "true");
    let layout = served.nest();
    assert!(placements(&layout).len() > 4 && list(&layout["programs"]).len() == 1);
    served.set("feed", "1234");
    assert!(served.program().contains("F1234"));
    served.set_part(1, "fill", "");
    assert_eq!((served.get("layout")["isStale"].clone(), placements(&served.nest()).len()), (json!(true), 2));
}

#[test]
fn the_racks_grades_are_offered_and_each_sheet_says_what_to_fetch_and_to_keep() {
    let shop = Shop::new();
    let mut served = from_the_rack(&shop, &["cover.dxf"]);
    served.upload("rack", &[("more.csv", b"id,material,thickness,size,count\nB,A36,6.35,600x400,1\n")]);
    served.edit(json!({ "kind": "set", "values": { "post": "qtplasmac", "material": "A36", "thickness": "6.35" } }));
    let rows = served.get("job")["rows"].clone();
    let chosen: Vec<&Value> = list(&rows).iter().filter(|own| own["isChosen"] == true).collect();
    assert!(matches!(chosen[..], [only] if only["material"] == "A36"), "{rows}");
    let note = served.nest()["rackNotes"][0].to_string();
    assert!(note.contains("fetch B from the rack. Keep R-") && note.contains("marks the id"), "{note}");

    served.set("mark-remnants", "false");
    served.new_job();
    served.drop_files(&["tag.dxf"]);
    assert!(served.nest()["rackNotes"][0].to_string().contains("write its id on it"));
}
