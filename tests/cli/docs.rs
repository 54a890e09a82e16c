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
fn the_commands_in_the_readme_and_the_first_job_run() {
    for (page, least) in [("README.md", 1), ("docs/first-job.md", 6)] {
        let shop = Shop::new();
        shop.copy("samples", "samples");
        let text = fs::read_to_string(checkout(page)).unwrap().replace("\\\n", " ");
        let commands: Vec<&str> = text
            .split("```sh")
            .skip(1)
            .flat_map(|block| block.split("```").next().unwrap().lines())
            .filter_map(|line| line.strip_prefix("nestcut ").or(line.strip_prefix("cargo run --release -- ")))
            .collect();
        assert!(commands.len() >= least, "{page}");
        commands.into_iter().for_each(|words| drop(shop.ok(words)));
    }
}

#[test]
fn imports_flow_one_way() {
    let table = fs::read_to_string(checkout("docs/architecture.md")).unwrap();
    let rows = table.lines().skip_while(|line| !line.starts_with("| `error`")).take_while(|line| line.starts_with('|'));
    let modules: Vec<&str> =
        rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2)).collect();
    assert!(modules.len() > 12);
    for (i, module) in modules.iter().enumerate() {
        let mut paths = vec![checkout(&format!("src/{module}")), checkout(&format!("src/{module}.rs"))];
        while let Some(path) = paths.pop() {
            paths.extend(fs::read_dir(&path).into_iter().flatten().map(|entry| entry.unwrap().path()));
            let source = fs::read_to_string(&path).unwrap_or_default();
            assert!(
                modules[i + 1..].iter().all(|later| !source.contains(&format!("crate::{later}::"))),
                "{}",
                path.display()
            );
        }
    }
}
