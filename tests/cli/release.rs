//! The promise to users of each release. What is in `tests/released` was written by that release, and is never edited.

use serde_json::{Value, json};

use crate::served::Served;
use crate::shop::{POSTS, Shop, assert_near, code_lines, list, number, text};

const FIRST: &str = "9405d52";
const SECOND: &str = "9b0fbd4";

fn shop_of(release: &str) -> Shop {
    let shop = Shop::new();
    shop.copy(&format!("tests/released/{release}"), ".");
    shop
}

/// Each line is a pointer and a type.
#[track_caller]
fn assert_has_keys<'a>(json: &Value, lines: impl IntoIterator<Item = &'a str>, name: &str) {
    for line in lines {
        let (pointer, wanted) = line.rsplit_once(' ').unwrap();
        let found = match json.pointer(pointer) {
            Some(Value::Bool(_)) => "flag",
            Some(Value::Number(_)) => "number",
            Some(Value::String(_)) => "text",
            Some(Value::Array(_)) => "list",
            _ => "nothing",
        };
        assert_eq!(found, wanted, "{name} {pointer}");
    }
}

#[track_caller]
fn assert_same_code(shop: &Shop, written: &str, released: &str) {
    // A torch's crop has been corrected since, so that it does not pierce twice in one hole.
    let [now, then] = [written, released].map(|name| shop.read(name).split("(CROP)").next().unwrap().to_owned());
    assert_eq!(code_lines(&now), code_lines(&then), "{released}");
}

#[test]
fn every_subcommand_keeps_its_flags() {
    let shop = Shop::new();
    let flags = [FIRST, SECOND].map(|release| shop_of(release).read("flags.txt")).concat();
    for line in flags.lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = shop.ok(&format!("{command} --help"));
        let offered: Vec<&str> =
            help.lines().flat_map(|line| line.split([' ', ',', '[']).filter(|word| !word.is_empty()).take(2)).collect();
        flags.split_whitespace().for_each(|flag| assert!(offered.contains(&flag), "{command} {flag}"));
    }
    let values = "--process fiber --objective cost --pick quickest --router matching --search paper --lead-style arc --rapids direct";
    assert_eq!(shop.cut(&format!("rib.dxf --strip 200 {values}"))["settings"]["preset"], "fibre");
}

#[test]
fn every_json_key_keeps_its_place_and_its_type() {
    let (first, shop) = (shop_of(FIRST), shop_of(SECOND));
    shop.write("bad.nc", "G21\nM3\nG1 X5 F600\nG0 X9\nM5\n");
    let assert_keys = |of: &Shop, name: &str, json: &Value| {
        assert_has_keys(json, of.read(&format!("{name}-keys.txt")).lines(), name);
    };
    let check = shop.check("bad.nc");
    for (name, json) in [("report", shop.cut("job.toml")), ("inspect", shop.json("inspect tag.dxf")), ("check", check)]
    {
        assert_keys(&first, name, &json);
        assert_keys(&shop, name, &json);
    }
    assert_keys(&shop, "order", &shop.cut("order.csv --stock stock.csv --post grbl-plasma -o order.nc"));
    assert_keys(&shop, "remedy", &shop.json("inspect hinge.svg --ignore-open"));
}

#[test]
fn saved_layouts_post_with_every_part_where_it_was() {
    let shop = shop_of(FIRST);
    let layouts: Value = serde_json::from_str(&shop.read("layouts.json")).unwrap();
    for (name, gap) in [("spaced", 4.0), ("narrow", 0.0), ("sheets", 0.0), ("instance", 0.0)] {
        let was = &layouts[name];
        for file in [format!("{name}.nest --save-layout anew.nest"), "anew.nest".into()] {
            let report = shop.cut(&format!("{file} -o {name}.nc"));
            let places = |sheet: &Value| -> Value {
                list(&sheet["placements"])
                    .iter()
                    .map(|p| Value::from(["name", "x", "y", "rotation"].map(|key| p[key].clone()).to_vec()))
                    .collect()
            };
            assert_eq!(list(&report["sheets"]).iter().map(places).collect::<Value>(), was["placements"], "{file}");
            assert!((number(&report["cut_length"]) / number(&was["cut_length"]) - 1.0).abs() < 0.02, "{file}");
            assert_eq!(number(&report["settings"]["process"]["gap"]), gap, "{file}");
        }
    }
    assert!(shop.warnings("cut spaced.nest --gap 6").contains("leaves a web of 4 mm"));
    assert!(shop.warnings("cut narrow.nest").contains("leaves no web"));
}

#[test]
fn every_post_writes_the_code_that_it_wrote() {
    for (release, posts) in [(FIRST, &POSTS[..8]), (SECOND, &POSTS[..12])] {
        let shop = shop_of(release);
        for &post in posts {
            let passes = if post == "marlin" { "--passes 1" } else { "" };
            let job = "tag.dxf --sheet 100x60 --order 0 --rotations 0 --pierce-time 0.5 --start anywhere";
            shop.cut(&format!("{job} --post posts/{post}.toml {passes}"));
            assert_same_code(&shop, "job.nc", &format!("programs/{post}.nc"));
            shop.ok(&format!("check programs/{post}.nc --post posts/{post}.toml"));
        }
    }
}

#[test]
fn a_chart_gives_the_values_that_it_gave() {
    let shop = shop_of(SECOND);
    let job = "rib.dxf --sheet 300x200 --order 0 --rotations 0 --post qtplasmac --start anywhere";
    shop.cut(&format!("{job} --chart chart.csv --material steel --thickness 6"));
    assert_same_code(&shop, "job.nc", "programs/chart.nc");
}

#[test]
fn layouts_of_versions_2_and_3_give_the_programs_that_they_gave() {
    let shop = shop_of(SECOND);
    for (name, version, sheets) in [("one", 2, &[""][..]), ("several", 3, &["-1", "-2"][..])] {
        assert!(shop.read(&format!("saved/{name}.nest")).starts_with(&format!("{{\"version\":{version},")));
        for file in [format!("saved/{name}.nest --save-layout anew.nest"), "anew.nest".into()] {
            shop.cut(&format!("{file} -o {name}.nc"));
            for sheet in sheets {
                assert_same_code(&shop, &format!("{name}{sheet}.nc"), &format!("saved/{name}{sheet}.nc"));
            }
        }
    }
}

#[test]
fn a_leftover_is_still_stock() {
    let shop = shop_of(SECOND);
    let report = shop.cut("rib.dxf:2 --remnant saved/leftover.dxf");
    assert_eq!(list(&report["sheets"][0]["placements"]).len(), 2);
    assert_eq!(number(&shop.json("inspect saved/leftover.dxf")["parts"][0]["area"]).round(), 109_271.0);
}

#[test]
fn a_folder_s_list_still_tells_our_files_from_edited_ones() {
    let shop = shop_of(SECOND);
    shop.write("saved/several-2.nc", shop.read("saved/several-2.nc") + "(edited)\n");
    assert!(shop.warnings("cut rib.dxf --sheet 300x200 --generations 0 -o saved/several.nc").contains("is kept"));
    assert!(!shop.path("saved/several-1.nc").exists() && shop.path("saved/several-2.nc").exists());
}

#[test]
fn a_workbench_folder_opens_whole_and_every_route_answers_as_it_did() {
    let shop = shop_of(SECOND);
    std::fs::rename(shop.path("workbench"), shop.path("jobs")).unwrap();
    let served = Served::start(&shop);
    let layout = served.get("layout");
    assert!(layout["isStale"] == false && layout["materials"][0]["sheets"][0]["placements"][0]["isPinned"] == true);
    let program = text(&served.download(&layout, "program").body);
    // An SVG's circle is two true halves, where that release fitted quarters to it. A fill is now scanned.
    let but_arcs = |program: &str| {
        let cuts = &program[program.find("\nG1 F").unwrap()..];
        code_lines(cuts).into_iter().filter(|line| !line.starts_with("G3 ")).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(but_arcs(&program), but_arcs(&shop.read("programs/workbench.nc")));
    shop.write("anew.nc", &program);
    for key in ["cut_length", "mark_length"] {
        assert_near(&shop.check("anew.nc")[key], number(&shop.check("programs/workbench.nc")[key]), 0.1);
    }
    for what in ["programs", "setup-sheets", "quote-pdf", "quote-csv"] {
        assert_eq!(served.download(&layout, what).status, 200, "{what}");
    }

    // A new server has nothing to undo, and has run no search.
    served.change(&layout, json!({ "kind": "pin", "spot": [0, 0], "pinned": true }));
    let routes: Value = serde_json::from_str(&shop.read("routes.json")).unwrap();
    for route in list(&routes) {
        let revision = format!("revision={}", served.get("layout")["revision"]);
        let path = route["path"].as_str().unwrap().replace("revision=N", &revision);
        let answer = match &route["body"] {
            Value::Null => served.request("GET", &path, b""),
            body => served.request("POST", &path, body.to_string().as_bytes()),
        };
        let keys = list(&route["keys"]).iter().map(|key| key.as_str().unwrap());
        assert_has_keys(&serde_json::from_slice(&answer.body).unwrap(), keys, &path);
    }
    assert_has_keys(&served.drop_files(&["tag.dxf"]), shop.read("drop-keys.txt").lines(), "drop");
}

#[test]
fn the_rust_items_are_all_there() {
    use nestcut::{Cut, CutResult, Error, Program};
    let shop = Shop::new();
    let cut =
        Cut::new().part(shop.path("rib.dxf"), 2).input(shop.path("collar.dxf")).profile(shop.path("co2-acrylic.toml"));
    let cut = cut.sheet(400.0, 300.0).kerf(0.2).gap(1.0).post("linuxcnc").seconds(30.0).generations(0).seed(2);
    let CutResult { programs, left_out, warnings, .. } = cut.run().unwrap();
    let Program { gcode, length, cut_length, pierces, seconds, .. } = &programs[0];
    assert!(
        gcode.ends_with("M2\n") && *pierces == 6 && [length, cut_length, seconds].iter().all(|figure| **figure > 0.0)
    );
    assert!(left_out.is_empty() && warnings.is_empty(), "{warnings:?}");
    assert!(
        matches!(Cut::default().input("gone.dxf").run(), Err(Error::File { path, message }) if path.ends_with("gone.dxf") && !message.is_empty())
    );
    assert!(matches!(cut.kerf(-1.0).run(), Err(Error::Job(_))));
    let _: fn() -> std::process::ExitCode = nestcut::run_command_line;
}
