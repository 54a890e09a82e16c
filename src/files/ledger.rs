//! A folder's hidden list of the files that nestcut wrote there, and what each held.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Role, folder_of, write_beside};
use crate::input;

const NAME: &str = ".nestcut-files";
const VERSION: u32 = 1;

#[derive(Default, Serialize, Deserialize)]
pub struct Ledger {
    version: u32,
    files: BTreeMap<String, Entry>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Entry {
    pub role: Role,
    /// The name that the user gave, such as `job.nc` for `job-2.nc`.
    pub series: Option<String>,
    size: u64,
    crc32: u32,
}

impl Entry {
    pub fn new(role: Role, series: Option<String>, bytes: &[u8]) -> Self {
        Self { role, series, size: bytes.len() as u64, crc32: crc32fast::hash(bytes) }
    }

    /// Whether the file still holds what was written.
    pub fn describes(&self, path: &Path) -> bool {
        fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() == self.size)
            && fs::read(path).is_ok_and(|bytes| crc32fast::hash(&bytes) == self.crc32)
    }

    /// Whether it is of that series, or of none. `job-2.nc` may be another job's own name.
    pub fn may_join(&self, role: Role, series: &str) -> bool {
        self.role == role && self.series.as_ref().is_none_or(|own| own == series)
    }
}

impl Ledger {
    /// A list that is missing or cannot be read is empty.
    pub fn read(folder: &Path) -> Self {
        let bytes = input::read_bytes(&folder.join(NAME), input::SMALL_FILE_MB).unwrap_or_default();
        serde_json::from_slice(&bytes).ok().filter(|ledger: &Self| ledger.version == VERSION).unwrap_or_default()
    }

    pub fn entry(&self, path: &Path) -> Option<&Entry> {
        self.files.get(&key(path))
    }
}

pub fn key(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Brings each folder's list up to date. A file with no entry loses the one that it had.
pub fn record(written: Vec<(PathBuf, Option<Entry>)>) {
    let mut folders: BTreeMap<PathBuf, Vec<(String, Option<Entry>)>> = BTreeMap::new();
    for (path, entry) in written {
        folders.entry(folder_of(&path).to_owned()).or_default().push((key(&path), entry));
    }
    for (folder, changes) in folders {
        // Without its list, a later run only leaves more files alone.
        let _ = update(&folder, changes);
    }
}

fn update(folder: &Path, changes: Vec<(String, Option<Entry>)>) -> std::io::Result<()> {
    // Several jobs may be finishing in one folder. Where a folder cannot be locked, the last of them wins.
    let _lock = File::open(folder).and_then(|handle| handle.lock().map(|()| handle));
    let mut files = Ledger::read(folder).files;
    let mut changed = false;
    for (name, entry) in changes {
        changed |= files.remove(&name).is_some() || entry.is_some();
        files.extend(entry.map(|entry| (name, entry)));
    }
    if !changed {
        return Ok(());
    }
    files.retain(|name, _| folder.join(name).exists());
    let path = folder.join(NAME);
    write_beside(&path, &serde_json::to_vec(&Ledger { version: VERSION, files })?)?.persist(&path)?;
    Ok(())
}
