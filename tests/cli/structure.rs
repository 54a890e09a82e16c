//! The code keeps to `docs/architecture.md`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use crate::shop::checkout;

/// Each file of a module with its source, without the tests.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    if let Ok(entries) = fs::read_dir(path) {
        return entries.flat_map(|entry| sources(&entry.unwrap().path())).collect();
    }
    let file = if path.extension().is_some() { path.to_owned() } else { path.with_extension("rs") };
    let source = fs::read_to_string(&file).unwrap();
    let is_code =
        file.extension().unwrap() == "rs" && !file.ends_with("tests.rs") && !file.parent().unwrap().ends_with("tests");
    is_code.then(|| (file, source.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())).into_iter().collect()
}

fn module(name: &str) -> Vec<(PathBuf, String)> {
    sources(&checkout(&format!("src/{name}")))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

#[test]
fn imports_flow_one_way() {
    let table = fs::read_to_string(checkout("docs/architecture.md")).unwrap();
    let rows = table.lines().skip_while(|line| !line.starts_with("| `text`")).take_while(|line| line.starts_with('|'));
    let modules: Vec<&str> =
        rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2)).collect();
    for entry in fs::read_dir(checkout("src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(modules.contains(&name) || ["lib", "main", "fuzz"].contains(&name), "the table lacks {name}");
    }
    for (i, name) in modules.iter().enumerate() {
        for (path, source) in module(name) {
            let later = modules[i + 1..].iter().find(|later| source.contains(&format!("crate::{later}::")));
            assert_eq!(later, None, "{}", path.display());
        }
    }
}

#[test]
fn the_files_of_a_module_import_one_another_in_no_circle() {
    let files = sources(&checkout("src"));
    let mut imports = DiGraphMap::<&Path, ()>::new();
    for (parent, listing) in files.iter().filter(|(path, _)| path.ends_with("mod.rs")) {
        let siblings = || files.iter().filter(|(path, _)| path.parent() == parent.parent() && path != parent);
        // A name stands for a file, or for what `mod.rs` takes from it.
        let mut owners: BTreeMap<&str, &Path> = BTreeMap::new();
        for (path, _) in siblings() {
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let taken =
                listing.split(';').filter_map(|statement| Some(statement.split_once(&format!("use {stem}::"))?.1));
            owners.extend(taken.flat_map(words).chain([stem]).map(|name| (name, path.as_path())));
        }
        for (path, source) in siblings() {
            for used in source.split("super::").skip(1) {
                let names = if used.starts_with('{') { words(used.split('}').next().unwrap()).count() } else { 1 };
                words(used)
                    .take(names)
                    .filter_map(|name| owners.get(name))
                    .for_each(|owner| _ = imports.add_edge(path, owner, ()));
            }
        }
    }
    let circles: Vec<_> = tarjan_scc(&imports).into_iter().filter(|group| group.len() > 1).collect();
    assert!(imports.edge_count() > 100 && circles.is_empty(), "{circles:?}");
}

#[test]
fn a_stage_sees_only_what_it_needs() {
    let rules: [(&str, &[&str]); 5] = [
        // What makes a program safe cannot be cut short.
        (
            "Budget",
            &[
                "toolpath",
                "post",
                "dryrun",
                "nest/check/verify",
                "route/skeleton",
                "route/graph",
                "route/tabs",
                "plan/coverage",
            ],
        ),
        ("clap", &["geometry", "model", "nest", "toolpath"]),
        ("toml", &["geometry", "model", "nest", "route", "search", "toolpath"]),
        ("Job", &["nest", "route", "search", "toolpath", "post", "dryrun"]),
        ("from_instances", &["nest", "route", "search", "toolpath", "post", "dryrun", "report", "model"]),
    ];
    for (name, modules) in rules {
        for (path, source) in modules.iter().flat_map(|name| module(name)) {
            assert!(
                words(&source.replace("Error::Job", "")).all(|word| word != name),
                "{} names {name}",
                path.display()
            );
        }
    }
}

#[test]
fn the_stages_import_no_reader() {
    for (path, source) in ["nest", "route", "search", "toolpath"].into_iter().flat_map(module) {
        assert!(!source.contains("crate::drawing") && !source.contains("crate::job"), "{}", path.display());
    }
}
