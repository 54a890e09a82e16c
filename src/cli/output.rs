//! Files written whole or not at all, and text written to pipes that may close.

use std::fmt::Display;
use std::fs::{self, File, OpenOptions};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::error::{Error, Result};
use crate::text::printable;

/// A reader that has seen enough and closed the pipe is no fault.
pub fn print(text: &str) -> Result<bool> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Job(format!("standard output cannot be written: {error}")))
        }
        _ => Ok(true),
    }
}

pub fn tell(kind: &str, message: &dyn Display) {
    let lines: Vec<String> = message.to_string().lines().map(printable).collect();
    // There is nowhere left to report a failure of this.
    let _ = writeln!(std::io::stderr(), "{kind}: {}", lines.join("\n"));
}

pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("reports have only string keys") + "\n"
}

pub fn make_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))
}

/// `job.nc` as `job-2.nc`, unless there is only one.
pub fn numbered(path: &Path, number: usize, count: usize) -> PathBuf {
    if count == 1 {
        return path.to_owned();
    }
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unwritable(path: &Path, error: &std::io::Error) -> Error {
    Error::file(path, format!("cannot be written: {error}. Check that its folder exists, may be written and has room"))
}

/// Files held under temporary names until all of them are on the disk.
pub struct Outputs {
    inputs: Vec<PathBuf>,
    ready: Vec<(TempPath, PathBuf)>,
}

impl Outputs {
    pub fn new(inputs: &[PathBuf]) -> Self {
        Self { inputs: inputs.iter().filter_map(|input| input.canonicalize().ok()).collect(), ready: Vec::new() }
    }

    pub fn is_input(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.inputs.contains(&path))
    }

    /// A temporary file beside the real one, and where that really is.
    fn open(&self, path: &Path) -> Result<(NamedTempFile<File>, PathBuf)> {
        if self.is_input(path) {
            return Err(Error::file(path, "is an input of this run, and is left as it is. Name another output file"));
        }
        if path.file_name().is_none()
            || fs::metadata(path).is_ok_and(|found| !found.is_file() || found.permissions().readonly())
        {
            return Err(Error::file(path, "is read-only or no ordinary file. Name another output file"));
        }
        let in_folder =
            |_| folder_of(path).canonicalize().map(|folder| folder.join(path.file_name().unwrap_or_default()));
        let target = path.canonicalize().or_else(in_folder).map_err(|error| unwritable(path, &error))?;
        if self.ready.iter().any(|(_, other)| *other == target) {
            return Err(Error::file(path, "is named for two outputs. Give each its own name"));
        }
        let create = |temporary: &Path| OpenOptions::new().write(true).create_new(true).open(temporary);
        let file = tempfile::Builder::new().prefix(".nestcut-").suffix(".tmp").make_in(folder_of(&target), create);
        Ok((file.map_err(|error| unwritable(path, &error))?, target))
    }

    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        let (mut file, target) = self.open(path)?;
        file.as_file_mut()
            .write_all(bytes)
            .and_then(|()| file.as_file().sync_all())
            .map_err(|error| unwritable(path, &error))?;
        self.ready.push((file.into_temp_path(), target));
        Ok(())
    }

    pub fn commit(self) -> Result<()> {
        self.ready.into_iter().try_for_each(|(temporary, target)| {
            temporary.persist(&target).map_err(|failure| unwritable(&target, &failure.error))
        })
    }
}

pub fn write_one(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<()> {
    let mut outputs = Outputs::new(inputs);
    outputs.add(path, bytes)?;
    outputs.commit()
}
