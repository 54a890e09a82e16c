//! The promise to users of release 9405d52. What is in `tests/released` was written by it, and is never edited.

use serde_json::Value;

use crate::shop::{POSTS, Shop, code_lines, list, number};

fn shop() -> Shop {
    let shop = Shop::new();
    for folder in ["", "posts", "programs"] {
        shop.copy(&format!("tests/released/9405d52/{folder}"), &format!("./{folder}"));
    }
    shop
}

#[test]
fn every_subcommand_keeps_its_flags() {
    let shop = shop();
    for line in shop.read("flags.txt").lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = shop.ok(&format!("{command} --help"));
        let offered: Vec<&str> =
            help.lines().flat_map(|line| line.split([' ', ',', '[']).filter(|word| !word.is_empty()).take(2)).collect();
        flags.split(' ').for_each(|flag| assert!(offered.contains(&flag), "{command} {flag}"));
    }
    let values = "--process fiber --objective cost --pick quickest --router matching --search paper --lead-style arc --rapids direct";
    assert_eq!(shop.cut(&format!("rib.dxf --strip 200 {values}"))["settings"]["preset"], "fibre");
}

#[test]
fn every_json_key_keeps_its_place_and_its_type() {
    let shop = shop();
    shop.write("bad.nc", "G21\nM3\nG1 X5 F600\nG0 X9\nM5\n");
    let check = serde_json::from_slice(&shop.run("check bad.nc --json --moves").stdout).unwrap();
    for (name, json) in [("report", shop.cut("job.toml")), ("inspect", shop.json("inspect tag.dxf")), ("check", check)]
    {
        for line in shop.read(&format!("{name}-keys.txt")).lines() {
            let (pointer, wanted) = line.split_once(' ').unwrap();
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
}

#[test]
fn saved_layouts_post_with_every_part_where_it_was() {
    let shop = shop();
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
fn all_eight_posts_write_the_code_that_they_wrote() {
    let shop = shop();
    for &post in &POSTS[..8] {
        let passes = if post == "marlin" { "--passes 1" } else { "" };
        shop.cut(&format!(
            "tag.dxf --sheet 100x60 --order 0 --rotations 0 --pierce-time 0.5 --post posts/{post}.toml {passes}"
        ));
        assert_eq!(code_lines(&shop.read("job.nc")), code_lines(&shop.read(&format!("programs/{post}.nc"))), "{post}");
        shop.ok(&format!("check programs/{post}.nc --post posts/{post}.toml"));
    }
}

#[test]
fn the_rust_items_are_all_there() {
    use nestcut::{Cut, CutResult, Error, Program};
    let shop = shop();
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
