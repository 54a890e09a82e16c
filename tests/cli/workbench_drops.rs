//! What is dropped on the workbench a second time, or in another order, and how its drawings are read.

use serde_json::{Value, json};

use crate::arrivals::zipped;
use crate::served::Served;
use crate::shop::{Shop, circle, list, number, pair, polygon, rectangle};

const LIST: &str = "file,quantity\nbracket.dxf,6\nrib.dxf,4\n";
/// Green lines in a black outline.
const SCORED: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="60mm" viewBox="0 0 100 60" fill="none">
<rect width="100" height="60" stroke="black"/><path d="M20 20h15" stroke="lime"/><path d="M60 20v9" stroke="blue"/></svg>"#;

fn sizes(served: &Served<'_>) -> Value {
    served.get("drawing?part=0")["sizes"].clone()
}

fn colour(served: &Served<'_>, name: &str) -> Value {
    list(&served.get("drawing?part=0")["colours"]).iter().find(|own| own["name"] == name).unwrap().clone()
}

#[test]
fn a_remedy_goes_with_the_drawing_that_it_was_chosen_for() {
    for flags in [json!(["--frame"]), json!(["--drawing-units", "cm"])] {
        let shop = Shop::new();
        let plate =
            |width| polygon(&rectangle(0.0, 0.0, width, 100.0)) + &circle(30.0, 50.0, 20.0) + &circle(90.0, 50.0, 20.0);
        shop.draw_entities("plate.dxf", &plate(200.0));
        let served = Served::with_parts(&shop, &["plate.dxf"]);
        served.edit(json!({ "kind": "remedy", "place": 0, "flags": flags }));
        let mended = sizes(&served);
        assert_ne!(mended, json!(["200 x 100 mm"]));
        served.drop_files(&["plate.dxf"]);
        assert_eq!(sizes(&served), mended, "the very same drawing keeps it");

        shop.draw_entities("plate.dxf", &plate(150.0));
        let dropped = served.drop_files(&["plate.dxf"]);
        assert_eq!(sizes(&served), json!(["150 x 100 mm"]));
        for edit in list(&dropped["offers"][0]["edits"]) {
            served.edit(serde_json::from_str(edit.as_str().unwrap()).unwrap());
        }
        assert_ne!(sizes(&served), json!(["150 x 100 mm"]));
    }
}

#[test]
fn a_colour_shows_what_becomes_of_it_and_cut_cuts_it() {
    let shop = Shop::new();
    shop.write("scored.svg", SCORED);
    let served = Served::with_parts(&shop, &["scored.svg"]);
    let becomes = |name: &str| colour(&served, name)["becomes"].clone();
    assert_eq!([becomes("black"), becomes("green")], [json!(["cut"]), json!(["ignore"])]);
    served.edit(json!({ "kind": "remedy", "place": 0, "flags": ["--open-lines", "mark"] }));
    assert_eq!([becomes("green"), becomes("blue")], [json!(["mark"]), json!(["mark"])]);
    served.edit(json!({ "kind": "layer", "place": 0, "entry": colour(&served, "green")["entry"], "operation": "cut" }));
    assert_eq!([becomes("green"), becomes("blue")], [json!(["cut"]), json!(["mark"])]);
    let report = shop.cut("jobs/job/job.toml");
    assert!((number(&report["mark_length"]) - 9.0).abs() < 0.1 && number(&report["cut_length"]) > 335.0);
}

#[test]
fn a_colour_is_given_its_power_and_its_feed() {
    let shop = Shop::new();
    shop.write("scored.svg", SCORED);
    let served = Served::with_parts(&shop, &["scored.svg"]);
    let (entry, values) = (colour(&served, "blue")["entry"].clone(), json!({ "feed": "4321", "power": "17" }));
    served.edit(json!({ "kind": "layer", "place": 0, "entry": entry, "operation": "mark", "values": values }));
    served.nest();
    assert!(served.program().contains("F4321") && served.program().contains("S170"));
    assert_eq!(colour(&served, "blue")["values"], values);
}

#[test]
fn a_revised_list_replaces_the_earlier_one() {
    let shop = Shop::new();
    shop.write("list.csv", LIST);
    let served = Served::with_parts(&shop, &["list.csv", "bracket.dxf", "rib.dxf"]);
    served.drop_files(&["tag.dxf"]);
    served.upload("parts", &[("list.csv", b"file,quantity\nbracket.dxf,7\n")]);
    assert_eq!(served.parts(), ["tag.dxf:1", "bracket.dxf:7"]);
    let dropped = served.upload("parts", &[("list (2).csv", LIST.as_bytes())]);
    assert_eq!(served.parts(), ["tag.dxf:1", "bracket.dxf:6", "rib.dxf:4"]);
    served.edit(serde_json::from_str(dropped["offers"][0]["edits"][0].as_str().unwrap()).unwrap());
    assert_eq!(served.parts(), ["tag.dxf:1", "bracket.dxf:6", "rib.dxf:4", "bracket.dxf:7"]);
}

#[test]
fn another_customers_order_is_added_with_its_own_drawings() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &[]);
    for (customer, drawing) in [("Acme", "rib.dxf"), ("Brill", "tag.dxf")] {
        let (rows, drawing) = (format!("file,quantity,customer\nplate.dxf,2,{customer}\n"), shop.read(drawing));
        let zip = zipped(&[("list.csv", rows.as_bytes()), ("plate.dxf", drawing.as_bytes())]);
        served.upload("parts", &[(&format!("{customer}.zip"), &zip)]);
    }
    assert_eq!(served.parts(), ["plate.dxf:2", "plate-2.dxf:2"]);
    assert_eq!(
        [shop.read("jobs/job/plate.dxf"), shop.read("jobs/job/plate-2.dxf")],
        [shop.read("rib.dxf"), shop.read("tag.dxf")]
    );
}

#[test]
fn names_that_differ_in_case_are_one_drawing() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &["rib.dxf"]);
    served.upload("parts", &[("Rib.DXF", shop.read("tag.dxf").as_bytes())]);
    assert_eq!((served.parts(), shop.read("jobs/job/rib.dxf")), (vec!["rib.dxf:1".into()], shop.read("tag.dxf")));
}

#[test]
fn a_list_and_its_drawings_may_come_in_any_order() {
    let orders = [
        ["list.csv", "bracket.dxf", "rib.dxf"],
        ["bracket.dxf", "list.csv", "rib.dxf"],
        ["rib.dxf", "bracket.dxf", "list.csv"],
    ];
    for order in orders {
        let shop = Shop::new();
        shop.write("list.csv", LIST);
        let served = Served::with_parts(&shop, &[]);
        order.iter().for_each(|name| _ = served.drop_files(&[name]));
        assert_eq!(served.parts(), ["bracket.dxf:6", "rib.dxf:4"], "{order:?}");
    }
}

#[test]
fn a_note_and_a_stock_list_may_come_with_the_drawings() {
    let shop = Shop::new();
    shop.write("README.txt", "Please cut these by Friday, and call if anything is unclear.\nThanks\n");
    let served = Served::with_parts(&shop, &[]);
    let dropped = served.drop_files(&["README.txt", "rib.dxf", "stock.csv"]);
    assert_eq!((served.parts(), &dropped["errors"]), (vec!["rib.dxf:1".into()], &json!([])));
    assert_eq!(served.get("job")["stock"][1]["list"], "stock.csv");
}

#[test]
fn a_zips_columns_and_drawings_are_matched_by_hand() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &[]);
    let (rib, tag) = (shop.read("rib.dxf"), shop.read("tag.dxf"));
    let rows = b"Ref,Wanted,Finish\nA-1,3,paint\nA-2,2,none\nBolt,8,zinc\n";
    let zip = zipped(&[("bom.csv", rows), ("dxf/A-1.dxf", rib.as_bytes()), ("dxf/label plate.dxf", tag.as_bytes())]);
    served.upload("parts", &[("order.zip", &zip)]);
    assert_eq!(served.get("job")["waitingList"], "order.zip");
    let shown = || served.get("list?name=order.zip");
    assert_eq!(shown()["columns"][1], json!({ "heading": "Wanted", "example": "3", "key": null }));
    served.set("column", "Ref=file\nWanted=quantity");
    assert_eq!([&shown()["rows"][0]["drawing"], &shown()["rows"][1]["drawing"]], [&json!("dxf/A-1.dxf"), &Value::Null]);
    served.set("drawing-for", "A-2=dxf/label plate.dxf\nBolt=ignore");
    assert_eq!(shown()["parts"], 5);
    served.edit(json!({ "kind": "read-list", "name": "order.zip" }));
    assert_eq!(served.parts(), ["A-1.dxf:3", "label plate.dxf:2"]);

    let flags = r#"--column Ref=file --column Wanted=quantity --drawing-for "A-2=dxf/label plate.dxf" --drawing-for Bolt=ignore"#;
    assert_eq!(
        list(&shop.cut(&format!("jobs/job/order.zip --sheet 600x400 {flags}"))["sheets"][0]["placements"]).len(),
        5
    );
}

#[test]
fn one_bridge_moves_and_the_others_stay_at_any_size() {
    let shop = Shop::new();
    shop.draw_entities(
        "o.dxf",
        &(polygon(&rectangle(10.0, 10.0, 100.0, 100.0)) + &circle(60.0, 60.0, 60.0) + &circle(60.0, 60.0, 40.0)),
    );
    let served = Served::with_parts(&shop, &["o.dxf"]);
    served.set_part(0, "flags", "--islands bridge --scale 2");
    let bridges = || list(&served.get("drawing?part=0")["bridges"]).iter().map(pair).collect::<Vec<_>>();
    let before = bridges();
    let move_it = |to: [f64; 2]| {
        served.command(
            json!({ "do": "edit", "edit": { "kind": "move-bridge", "place": 0, "from": before[0], "to": to } }),
        )
    };
    // On the plate, and onto another bridge.
    assert!([[30.0, 30.0], before[1]].into_iter().all(|to| move_it(to)["error"].is_string()) && bridges() == before);
    let wanted = [120.0 + 50.0 * 0.6, 120.0 + 50.0 * 0.8];
    assert!(move_it(wanted)["error"].is_null());
    let is_at = |at: [f64; 2]| bridges().into_iter().any(|own| crate::shop::distance(own, at) < 2.0);
    assert!(bridges().len() == before.len() && is_at(wanted) && before[1..].iter().copied().all(is_at));
    served.set_part(0, "flags", &served.get("job")["parts"][0]["flags"].as_str().unwrap().replace("--scale 2", ""));
    assert!(is_at([wanted[0] / 2.0, wanted[1] / 2.0]));
    assert_eq!(list(&shop.cut("jobs/job/job.toml")["parts"]).len(), 1);
}

#[test]
fn a_revised_list_leaves_what_it_has_no_column_for_and_names_what_it_clears() {
    let shop = Shop::new();
    shop.write("list.csv", "file,quantity,priority\nrib.dxf,2,5\n");
    let served = Served::with_parts(&shop, &["list.csv", "rib.dxf"]);
    served.set_part(0, "tabs", "2");
    served.set_part(0, "rotations", "0");
    let told = served.upload("parts", &[("list.csv", b"file,quantity,priority\nrib.dxf,3,\n")])["notices"].to_string();
    let part = &served.get("job")["parts"][0];
    assert_eq!([&part["quantity"], &part["tabs"], &part["rotations"]], ["3", "2", "0"]);
    assert!(part["priority"].is_null());
    assert!(told.contains("no column for: ") && told.contains("without its earlier priority"), "{told}");
}

#[test]
fn another_revision_of_a_drawing_is_offered_in_its_place() {
    let shop = Shop::new();
    let (served, [old, new]) = (Served::with_parts(&shop, &[]), ["rib.dxf", "tag.dxf"].map(|own| shop.read(own)));
    let list = b"part number,quantity,customer\nK-100,7,Acme\n";
    served.upload("parts", &[("list.csv", list), ("K-100 Rev A.dxf", old.as_bytes())]);
    served.set_part(0, "flags", "--scale 2");
    assert_eq!(served.upload("parts", &[("K-101 Rev B.dxf", new.as_bytes())])["offers"], json!([]));
    let dropped = served.upload("parts", &[("K-100 Rev B.dxf", new.as_bytes())]);
    assert_eq!(served.parts(), ["K-100 Rev A.dxf:7", "K-101 Rev B.dxf:1", "K-100 Rev B.dxf:1"]);
    served.edit(serde_json::from_str(dropped["offers"][0]["edits"][0].as_str().unwrap()).unwrap());
    assert_eq!(served.parts(), ["K-101 Rev B.dxf:1", "K-100 Rev B.dxf:7"]);
    let part = &served.get("job")["parts"][1];
    assert!(part["customer"] == "Acme" && part["revision"] == "B" && part["flags"].is_null(), "{part}");

    served.set_part(1, "tabs", "2");
    served.upload("parts", &[("list.csv", b"file,quantity\nK-100 Rev A.dxf,5\n")]);
    let part = &served.get("job")["parts"][1];
    assert!(part["file"] == "K-100 Rev A.dxf" && part["tabs"] == "2" && part["revision"] != "B", "{part}");
}
