//! Messages and settings as a script reads them.

use serde_json::{Value, json};

use crate::shop::{Shop, line, list, text};

fn messages(shop: &Shop, words: &str) -> Vec<Value> {
    let said = text(&shop.run(&format!("{words} --message-format json")).stderr);
    said.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
}

#[test]
fn an_error_has_a_code_a_place_and_the_words_of_the_command_line() {
    let shop = Shop::new();
    shop.write("list.csv", "file,qty\ncover,2\nrib,many\n");
    let said = messages(&shop, "cut list.csv --strip 300");
    let [error] = &said[..] else { panic!("{said:?}") };
    assert_eq!([&error["severity"], &error["file"], &error["line"]], [&json!("error"), &json!("list.csv"), &json!(3)]);
    shop.refuses("cut list.csv --strip 300", error["text"].as_str().unwrap());
    assert_eq!(messages(&shop, "cut rib.dxf")[0]["remedies"], json!([{ "kind": "add-stock" }]));
}

#[test]
fn a_remedy_holds_flags_that_work() {
    let shop = Shop::new();
    let corners = [(0.0, 1.0), (0.0, 50.0), (80.0, 50.0), (80.0, 0.0), (0.0, 0.0)];
    shop.draw_entities("gap.dxf", &corners.windows(2).map(|ends| line("0", ends[0], ends[1])).collect::<String>());
    let said = messages(&shop, "cut gap.dxf --strip 300");
    let readings: Vec<&Value> =
        said.iter().flat_map(|own| list(&own["remedies"])).filter(|remedy| remedy["kind"] == "read").collect();
    assert!(!readings.is_empty(), "{said:?}");
    for reading in readings {
        let flags = list(&reading["flags"]).iter().map(|flag| flag.as_str().unwrap());
        assert!(shop.command("cut gap.dxf --strip 300 --generations 0").args(flags).output().unwrap().status.success());
    }
}

#[test]
fn a_check_and_a_shortage_are_told_as_json_too() {
    let shop = Shop::new();
    shop.write("bad.nc", "G21\nM3\nG1 X5 F600\nG0 X9\nM5\n");
    assert_eq!(messages(&shop, "check bad.nc")[0]["code"], "rapid-with-tool-on");
    let said = messages(&shop, "cut cover.dxf:9 --sheet 200x200:1 --generations 0 --report report.json");
    let report: Value = serde_json::from_str(&shop.read("report.json")).unwrap();
    assert!(said[0]["code"] == "stock-ran-out" && list(&report["diagnostics"]) == said);
}

#[test]
fn the_report_has_each_warning_as_a_string_and_as_a_diagnostic() {
    let report = Shop::new().cut("cover.dxf --strip 200 --kerf 7");
    let texts: Value = list(&report["diagnostics"]).iter().map(|own| own["text"].clone()).collect();
    assert_eq!(texts, report["warnings"]);
    assert!(list(&report["diagnostics"]).iter().any(|own| own["part"] == "cover" && !list(&own["points"]).is_empty()));
}

#[test]
fn each_value_says_where_it_is_from_and_whose_it_is() {
    let shop = Shop::new();
    shop.write("table.toml", "version = 1\n[process]\nfeed = 700\npower = 40\n");
    let fresh = shop.cut("rib.dxf --strip 200 --profile table.toml --feed 900 --gap 2 --rapid 9000");
    let again = shop.cut("job.nest --power 60 -o again.nc");
    let wanted = [
        (&fresh, "feed", "flag", "material"),
        (&fresh, "power", "profile", "material"),
        (&fresh, "kerf", "preset", "material"),
        (&fresh, "gap", "flag", "job"),
        (&fresh, "rapid", "flag", "machine"),
        (&again, "feed", "layout", "material"),
        (&again, "power", "flag", "material"),
    ];
    for (report, name, source, scope) in wanted {
        assert_eq!(report["settings"]["origins"][name], json!({ "source": source, "scope": scope }), "{name}");
    }
}
