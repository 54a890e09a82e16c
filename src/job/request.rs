//! A file of parts as the user named it, and finding it on the disk.

use std::path::{Path, PathBuf};

use super::length::Rotations;
use crate::drawing::{Drawing, ReadOptions, Unit};
use crate::error::{Error, Result};
use crate::text::{excerpt, extension};

/// A drawing, a folder of them or an instance, with how many of each of its parts are wanted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PartRequest {
    pub path: PathBuf,
    pub quantity: u64,
    pub rotations: Option<Rotations>,
    pub mirror: Option<bool>,
    pub priority: i32,
    pub unit: Option<Unit>,
}

impl PartRequest {
    pub fn is_instance(&self) -> bool {
        extension(&self.path) == "json"
    }

    pub fn read(&self, options: &ReadOptions) -> Result<Drawing> {
        Drawing::read(&self.path, &ReadOptions { unit: self.unit.or(options.unit), ..options.clone() })
    }
}

/// The file itself, or the drawings in a folder by name.
pub fn drawings_at(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = std::fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> =
        entries.map_err(|error| Error::file(path, format!("cannot be listed: {error}. Check its permissions")))?;
    // macOS leaves a `._name.dxf` beside each drawing on a memory stick.
    files.retain(|file| {
        extension(file) == "dxf"
            && file.is_file()
            && !file.file_name().unwrap_or_default().to_string_lossy().starts_with("._")
    });
    files.sort();
    if files.is_empty() {
        Err(Error::file(path, "holds no .dxf file. Name the folder that has the drawings"))
    } else {
        Ok(files)
    }
}

/// Finds a file that was named on any system: with either slash, and in any case.
pub fn locate(folder: &Path, name: &str) -> std::result::Result<PathBuf, String> {
    if !name.trim().is_empty() && folder.join(name).exists() {
        return Ok(folder.join(name));
    }
    let wanted = folder.join(name.trim().replace('\\', "/"));
    let found = wanted.components().try_fold(PathBuf::new(), |path, step| {
        if path.join(step).exists() {
            return Some(path.join(step));
        }
        let lower = step.as_os_str().to_string_lossy().to_lowercase();
        let entries = std::fs::read_dir(path.join(".")).ok()?.flatten();
        let mut alike = entries.filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == lower);
        alike.next().filter(|_| alike.next().is_none()).map(|entry| path.join(entry.file_name()))
    });
    let missing = || format!("`{}` is not found. Check the name; paths start from this file's folder", excerpt(name));
    found.filter(|_| !name.trim().is_empty()).ok_or_else(missing)
}
