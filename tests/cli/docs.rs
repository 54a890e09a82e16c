//! The manual stays true.

use std::fs;

use crate::shop::{Shop, assert_current, checkout};

#[test]
fn the_man_pages_are_current_and_name_every_setting() {
    let shop = Shop::new();
    shop.ok("man pages");
    for name in fs::read_dir(shop.path("pages")).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap())
    {
        assert_current(&format!("man/{name}"), &shop.read(&format!("pages/{name}")));
    }
    let (settings, page) =
        (shop.cut("rib.dxf --strip 200")["settings"].clone(), shop.read("pages/nestcut-job.5").replace("\\-", "_"));
    for key in ["process", "machine", "prices"].iter().flat_map(|group| settings[group].as_object().unwrap().keys()) {
        assert!(page.contains(key), "{key}");
    }
    assert!(shop.ok("completions bash").contains("--kerf"));
}

#[test]
fn the_commands_in_the_manual_run() {
    let pages = [
        ("first-job", 7),
        ("materials", 2),
        ("messages", 1),
        ("operations", 2),
        ("orders", 3),
        ("shapes", 1),
        ("signs", 7),
        ("table", 1),
        ("test-cuts", 2),
        ("toolpaths", 2),
        ("week", 8),
        ("../README", 1),
    ];
    for (page, least) in pages.map(|(name, least)| (format!("docs/{name}.md"), least)) {
        let shop = Shop::new();
        shop.copy("samples", "samples");
        let text = fs::read_to_string(checkout(&page)).unwrap().replace("\\\n", " ");
        let commands: Vec<&str> = text
            .split("```sh")
            .skip(1)
            .flat_map(|block| block.split("```").next().unwrap().lines())
            .filter_map(|line| line.strip_prefix("nestcut ").or(line.strip_prefix("cargo run --release -- ")))
            // It does not end by itself.
            .filter(|words| !words.starts_with("serve"))
            .collect();
        assert!(commands.len() >= least, "{page}");
        commands.into_iter().for_each(|words| drop(shop.ok(words)));
    }
}
