//! Checksums that tell when a job is no longer the one that a page, a picture or a layout was made for.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::folder::{JOB_FILE, LAYOUT_FILE, MACHINE_FILES, MACHINES, RACK_FILE, names_in};
use super::work::{FROM, KEY, KEYED_LISTS, Work, text_in};
use crate::input;
use crate::job::{LINE_KEYS, locate};

const FILE: &str = ".nested-for";
/// The settings that name a machine's own files.
const MACHINE_FILE_KEYS: [(&str, &str); 2] = [("program", "post"), ("material", "chart")];

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Checksums {
    /// Of all that bears on the programs, but for the pins.
    inputs: Option<u32>,
    /// Version 1 of the folder has only this in its place. It also changes with any other machine.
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

/// Of a post or a chart. An edit may leave its length and its time as they were.
pub fn contents(path: &Path) -> Option<u32> {
    input::read_bytes(path, input::SMALL_FILE_MB).ok().map(|bytes| crc32fast::hash(&bytes))
}

fn without(table: &Table, keys: &[&str]) -> Table {
    let mut rest = table.clone();
    rest.retain(|key, _| !keys.contains(&key));
    rest
}

/// The job without those lists, and without what only the workbench reads.
fn meaning(work: &Work, lists: &[&str]) -> String {
    let mut job = without(&work.job, lists);
    let keyed = job.iter_mut().filter(|(list, _)| KEYED_LISTS.contains(&&list[..]));
    let entries = keyed.filter_map(|(_, list)| list.as_array_mut()).flatten().filter_map(Value::as_table_mut);
    entries.for_each(|entry| entry.retain(|key, _| key != KEY && key != FROM));
    job.to_string()
}

/// Of the profile, and of the post and the chart that it or the job names.
fn machine_checksum(work: &Work) -> u32 {
    let of_profile = work.profile.iter().map(|own| (own.path.with_file_name(""), &own.table));
    let named = |(folder, table): (std::path::PathBuf, &Table)| {
        MACHINE_FILE_KEYS.map(|(group, key)| contents(&locate(&folder, table.get(group)?.get(key)?.as_str()?).ok()?))
    };
    let files: Vec<_> = of_profile.chain([(work.folder.clone(), &work.job)]).map(named).collect();
    checksum(&(work.profile.as_ref().map(|own| own.table.to_string()), files))
}

fn file_states(folder: &Path) -> Vec<impl std::fmt::Debug + use<>> {
    let inputs = names_in(folder).into_iter().filter(|name| name != JOB_FILE && name != LAYOUT_FILE);
    inputs.map(|name| file_state(&folder.join(name))).collect()
}

/// Of all that the job's screen shows. An edit names the one that it was made on.
pub fn job_revision(work: &Work) -> u32 {
    let job = without(&work.job, &["pin"]).to_string();
    checksum(&(job, machine_checksum(work), file_states(&work.folder), &work.state.waiting))
}

/// Of all that undoing an edit would write over.
pub fn undo_checksum(work: &Work) -> u32 {
    checksum(&(job_revision(work), pin_checksum(work), work.profile.as_ref().map(|own| own.remembered.to_string())))
}

/// Of what a saved layout's programs and messages depend on besides its file: posts, charts, the rack and the job's name.
pub fn surroundings(work: &Work) -> u32 {
    let files = work.folder.with_file_name(MACHINES).join(MACHINE_FILES);
    let of_files: Vec<_> = names_in(&files).into_iter().map(|name| contents(&files.join(name))).collect();
    checksum(&(of_files, file_state(&work.folder.with_file_name(RACK_FILE)), work.name()))
}

/// For each part.
pub fn drawing_checksums(work: &Work) -> impl Iterator<Item = u32> + '_ {
    let shared = checksum(&(meaning(work, &["part", "stock", "pin"]), machine_checksum(work), work.name()));
    work.entries("part").map(move |entry| {
        let file = text_in(entry, "file").and_then(|name| locate(&work.folder, &name).ok());
        checksum(&(shared, without(entry, &["quantity"]).to_string(), file.as_deref().map(file_state)))
    })
}

pub fn pin_checksum(work: &Work) -> u32 {
    checksum(&work.job.get("pin"))
}

impl Checksums {
    pub fn of(work: &Work) -> Self {
        let files = [work.folder.clone(), work.folder.with_file_name(MACHINES)].map(|folder| file_states(&folder));
        // Stored checksums know no due date and no filling, so each counts only where it is given.
        let rules = |part: &Table| {
            let keys =
                LINE_KEYS.iter().filter(|key| key.bears_on_search && (key.name != "due" || part.contains_key("due")));
            keys.map(|key| part.get(key.name).cloned()).chain(part.get("fill").cloned().map(Some)).collect::<Vec<_>>()
        };
        let of_parts: Vec<Vec<_>> = work.entries("part").map(rules).collect();
        let nest = [work.job.get("nest"), work.profile.as_ref().and_then(|own| own.table.get("nest"))];
        Self {
            inputs: Some(checksum(&(meaning(work, &["pin", "profile"]), &files[0], machine_checksum(work)))),
            whole: checksum(&(meaning(work, &["pin"]), files)),
            rules: checksum(&(nest, of_parts)),
        }
    }

    /// That of the job's layout, if the workbench made it.
    pub fn read(work: &Work) -> Option<Self> {
        serde_json::from_slice(&input::read_bytes(&Self::file(work), 1).ok()?).ok()
    }

    pub fn file(work: &Work) -> std::path::PathBuf {
        work.folder.join(FILE)
    }

    pub fn is_same_job(self, other: Self) -> bool {
        self.inputs.zip(other.inputs).map_or(self.whole == other.whole, |(own, other)| own == other)
    }

    pub fn has_rules_of(self, other: Self) -> bool {
        self.rules == other.rules
    }
}
