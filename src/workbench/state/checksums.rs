//! Checksums that tell when a job is no longer the one that a picture or a layout was made for.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};
use toml::Table;

use super::folder::{JOB_FILE, LAYOUT_FILE, MACHINES, names_in};
use super::work::Work;
use crate::input;
use crate::job::{LINE_KEYS, locate, plain_text};

const FILE: &str = ".nested-for";

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Checksums {
    /// Of all that bears on the programs, but for the pins.
    whole: u32,
    /// Of what only a new search can heed.
    rules: u32,
}

fn checksum(value: &impl std::fmt::Debug) -> u32 {
    crc32fast::hash(format!("{value:?}").as_bytes())
}

fn file_state(path: &Path) -> impl std::fmt::Debug + use<> {
    fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.len(), file.modified().ok()))
}

fn without(table: &Table, keys: &[&str]) -> String {
    let mut rest = table.clone();
    rest.retain(|key, _| !keys.contains(&key));
    rest.to_string()
}

/// For each part.
pub fn drawing_checksums(work: &Work) -> impl Iterator<Item = u32> + '_ {
    let shared =
        checksum(&(without(&work.job, &["part", "stock", "pin"]), work.profile.as_ref().map(|own| &own.table)));
    work.entries("part").map(move |entry| {
        let file = entry.get("file").and_then(|name| locate(&work.folder, &plain_text(name)).ok());
        checksum(&(shared, work.name(), without(entry, &["quantity"]), file.as_deref().map(file_state)))
    })
}

pub fn pin_checksum(work: &Work) -> u32 {
    checksum(&work.job.get("pin"))
}

impl Checksums {
    pub fn of(work: &Work) -> Self {
        let files = [work.folder.clone(), work.folder.with_file_name(MACHINES)].map(|folder| {
            let inputs = names_in(&folder).into_iter().filter(|name| name != JOB_FILE && name != LAYOUT_FILE);
            inputs.map(|name| file_state(&folder.join(name))).collect::<Vec<_>>()
        });
        // Stored checksums know no due date, so one counts only where it is given.
        let rules = |part: &Table| {
            let keys =
                LINE_KEYS.iter().filter(|key| key.bears_on_search && (key.name != "due" || part.contains_key("due")));
            keys.map(|key| part.get(key.name).cloned()).collect::<Vec<_>>()
        };
        let of_parts: Vec<Vec<_>> = work.entries("part").map(rules).collect();
        let nest = [work.job.get("nest"), work.profile.as_ref().and_then(|own| own.table.get("nest"))];
        Self { whole: checksum(&(without(&work.job, &["pin"]), files)), rules: checksum(&(nest, of_parts)) }
    }

    /// That of the job's layout, if the workbench made it.
    pub fn read(work: &Work) -> Option<Self> {
        serde_json::from_slice(&input::read_bytes(&Self::file(work), 1).ok()?).ok()
    }

    pub fn file(work: &Work) -> std::path::PathBuf {
        work.folder.join(FILE)
    }

    pub fn has_rules_of(self, other: Self) -> bool {
        self.rules == other.rules
    }
}
