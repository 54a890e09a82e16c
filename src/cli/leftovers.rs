//! The files of `--leftover`. Each stands for a real piece of plate, so only a new run of its own job replaces it.

use std::path::{Path, PathBuf};

use super::output::tell;
use crate::drawing::LEFTOVER_LAYER;
use crate::files::{Outputs, numbered};
use crate::input;
use crate::job::{Label, Material};
use crate::model::{Code, Result, warning};
use crate::plan::Prepared;
use crate::report::Finished;
use crate::stored::leftover_dxf;
use crate::toolpath::leftovers;

/// Free names are looked for among so many numbers.
const MOST_NUMBERS: usize = 10_000;

pub struct Leftovers<'a> {
    pub path: &'a Path,
    pub program: &'a Path,
}

impl Leftovers<'_> {
    /// A script that goes on to use the file must not be handed another job's, so one material's keeps its name.
    pub fn rehearse(&self, prepared: &[Prepared]) -> Result<()> {
        match prepared {
            [only] if is_leftover(self.path) && !is_of(self.path, &self.label(only)) => {
                let why = "stands for plate that another job left, and is kept. Give --leftover another name, or \
                 delete the file if that plate is gone";
                Err(Code::FileInTheWay.error_in(self.path, why))
            }
            _ => Ok(()),
        }
    }

    pub fn add(&self, outputs: &mut Outputs, finished: &[Finished]) -> Result<()> {
        let mut taken = Vec::new();
        for Finished { prepared, planned, record } in finished {
            let (job, cutting, last) = (&prepared.job, planned.cutting(), record.sheets.len() - 1);
            let (label, number) = (self.label(prepared), record.sheets[last].number[0]);
            let path = if finished.len() == 1 { self.path.to_owned() } else { self.name_for(&label, number, &taken) };
            let (sheet, toolpath) = (&cutting.layout.sheets[last], &cutting.programs[last].path);
            let pieces = leftovers(job.batch(), &job.settings().machining, sheet, toolpath);
            let pieces: Vec<_> = pieces.iter().map(|piece| job.batch().stock()[sheet.stock].as_given(piece)).collect();
            if pieces.is_empty() {
                let older = if path.exists() { ". The file of that name is from an earlier run" } else { "" };
                let why = "nothing worth keeping is left of the last sheet";
                tell(&warning!(NoLeftover, "{why}, so {} is not written{older}", path.display()));
                continue;
            }
            if finished.len() > 1 && path != self.with_number(number) {
                let why =
                    format!("holds what is left of sheet {number}, whose own number is taken or was another before");
                tell(&Code::StaleFile.note(why).in_file(&path));
            }
            outputs.named(&path, &leftover_dxf(&pieces, &label))?;
            taken.push(path);
        }
        Ok(())
    }

    /// The job is known by its program's name, its material and its parts.
    fn label(&self, prepared: &Prepared) -> Label {
        let material = prepared.job.settings().material.as_ref();
        let parts = prepared.job.batch().items().iter().map(|item| format!("\n{} {}", item.quantity, item.part.name));
        let mut job = self.program.file_name().unwrap_or_default().to_string_lossy().into_owned();
        job.extend(material.map(|own| format!("\n{} {}", own.thickness, own.name)).into_iter().chain(parts));
        Label { grade: material.map(Material::grade).unwrap_or_default(), job: Some(crc32fast::hash(job.as_bytes())) }
    }

    fn with_number(&self, number: usize) -> PathBuf {
        numbered(self.path, number, MOST_NUMBERS)
    }

    /// The name that an earlier run of this job gave it, or else the first free one from its sheet's number on.
    fn name_for(&self, label: &Label, number: usize, taken: &[PathBuf]) -> PathBuf {
        let from = |first: usize| (first..first + MOST_NUMBERS).map(|own| self.with_number(own));
        let own = from(1).find(|path| path.is_file() && is_of(path, label));
        let free = || from(number).find(|path| path.symlink_metadata().is_err() && !taken.contains(path));
        own.or_else(free).unwrap_or_else(|| self.with_number(number + MOST_NUMBERS))
    }
}

fn is_of(path: &Path, label: &Label) -> bool {
    Label::read(path).is_ok_and(|found| found.job == label.job)
}

/// One of version 1 shows it only by its layer.
fn is_leftover(path: &Path) -> bool {
    let text = path.is_file().then(|| input::read_text(path, input::LARGE_FILE_MB).ok()).flatten();
    text.is_some_and(|text| text.lines().any(|line| line == LEFTOVER_LAYER))
}
