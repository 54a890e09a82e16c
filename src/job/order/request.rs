//! A file of parts as the user named it.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::shape::Shape;
use crate::archive::zip_of;
use crate::drawing::{Drawing, ReadOptions};
use crate::formats::{Format, is_drawing};
use crate::input::files_under;
use crate::job::settings::layers::DrawingLayer;
use crate::job::settings::reading::Reading;
use crate::model::{Code, Diagnostic, OrderLine, Result, Unit, warning};
use crate::text::{excerpt, printable};

/// Of the files of a folder that are not read.
const MOST_NAMED: usize = 8;

/// A drawing, a folder of them, an instance or a plain shape, with how many of each of its parts are wanted.
#[derive(Clone, Debug, Default)]
pub struct PartRequest {
    /// For a plain shape, its name.
    pub path: PathBuf,
    pub shape: Option<Shape>,
    pub line: OrderLine,
    /// Of the drawing's parts, only the one that has this number.
    pub only: Option<NonZeroUsize>,
    /// How this one is read, over the job's settings.
    pub own: DrawingLayer,
    /// The same as a cut list has it.
    pub flags: String,
}

impl PartRequest {
    pub fn times(mut self, quantity: u64) -> Self {
        self.line.quantity = quantity;
        self
    }

    pub fn of_shape(shape: Shape, name: Option<&str>) -> Self {
        Self { path: name.map_or_else(|| shape.name(), str::to_owned).into(), shape: Some(shape), ..Self::default() }
    }

    /// A file if there is one of that name, or else a shape such as `disc 80`.
    pub fn named(
        name: &str,
        file: std::result::Result<PathBuf, String>,
        folder: &Path,
        unit: Unit,
    ) -> std::result::Result<Self, String> {
        match (file, Shape::named(name, folder, unit)) {
            (Err(_), Some(shape)) => Ok(Self::of_shape(shape?, None)),
            (file, _) => Ok(Self { path: file?, ..Self::default() }),
        }
    }

    /// From the command line. A file that is not there is reported when it is read.
    pub fn as_typed(path: &Path, unit: Unit) -> Result<Self> {
        match Shape::named(&path.to_string_lossy(), Path::new(""), unit).filter(|_| !path.exists()) {
            Some(shape) => Ok(Self::of_shape(shape.map_err(|why| Code::BadValue.error(why))?, None)),
            None => Ok(Self { path: path.to_owned(), ..Self::default() }),
        }
    }

    pub fn is_instance(&self) -> bool {
        self.shape.is_none() && Format::Instance.is_of(&self.path)
    }

    /// A warning for each layer that its own flags name, and that its drawing lacks.
    pub fn unused_layer_rules<'a>(&'a self, used: &'a [String]) -> impl Iterator<Item = Diagnostic> + 'a {
        let unused = self.own.layer_entries().filter(|(_, entry)| !used.contains(entry));
        unused.map(|(flag, entry)| {
            warning!(NoEffect, "its own --{flag} `{}` has no effect, since it has nothing on it", excerpt(entry))
                .in_file(&self.path)
        })
    }

    pub fn read(&self, reading: &Reading) -> Result<Drawing> {
        let options = ReadOptions { label_note: self.line.identity.describe(), ..reading.options(&self.own)? };
        let mut drawing = match &self.shape {
            Some(shape) => shape
                .drawing(&self.path.to_string_lossy(), &options)
                .map_err(|why| Code::BadDrawing.error_in(&self.path, why)),
            None => Drawing::read(&self.path, &options),
        }?;
        if let Some(only) = self.only.filter(|_| !drawing.is_refused()) {
            let Some(part) = drawing.parts.get(only.get() - 1).cloned() else {
                let why = format!("has no part {only}. Correct its `only`, or take that out");
                return Err(Code::UnknownPart.error_in(&self.path, why));
            };
            drawing.parts = vec![part];
        }
        Ok(drawing)
    }
}

/// The file itself, or the drawings in a folder or a zip by name. Those that are not read must be `spared` too.
pub fn drawings_at(path: &Path, spared: &mut Vec<PathBuf>, warnings: &mut Vec<Diagnostic>) -> Result<Vec<PathBuf>> {
    let mut files = match zip_of(path) == Some(path) {
        true => files_under(path)?,
        false if path.is_dir() => files_in(path)?,
        false => return Ok(vec![path.to_owned()]),
    };
    // macOS leaves a `._name.dxf` beside each drawing on a memory stick.
    files.retain(|file| is_drawing(file) && !file.file_name().unwrap_or_default().to_string_lossy().starts_with("._"));
    files.sort();
    // Beside DXF files, an SVG or a PDF is more often a picture of one, or a plot.
    let mut held = Format::DRAWINGS.iter().filter(|format| files.iter().any(|file| format.is_of(file)));
    if let (Some(&best), others) = (held.next(), held.copied().collect::<Vec<_>>()) {
        let kind = |format: Format| Format::endings(&[format]).collect::<String>().to_uppercase();
        for other in others {
            let passed_over: Vec<PathBuf> = files.extract_if(.., |file| other.is_of(file)).collect();
            let are = if passed_over.len() == 1 { "file is" } else { "files are" };
            let names: Vec<_> = passed_over
                .iter()
                .map(|file| printable(&file.file_name().unwrap_or_default().to_string_lossy()))
                .collect();
            let names = names[..names.len().min(MOST_NAMED)].join(", ")
                + if names.len() > MOST_NAMED { " and more" } else { "" };
            spared.extend(passed_over);
            let (other, best) = (kind(other), kind(best));
            let note = warning!(
                FilesPassedOver,
                "its {other} {are} not read, since it holds {best} files. Name any that is a part: {names}"
            );
            warnings.push(note.in_file(path));
        }
    }
    if files.is_empty() {
        let endings = Format::endings(Format::DRAWINGS).collect::<Vec<_>>().join(" or .");
        Err(Code::NoParts.error_in(path, format!("holds no .{endings} file. Name the folder that has the drawings")))
    } else {
        Ok(files)
    }
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let files: Vec<PathBuf> = entries.map_err(|error| {
        Code::UnreadableFile.error_in(folder, format!("cannot be listed: {error}. Check its permissions"))
    })?;
    Ok(files.into_iter().filter(|file| file.is_file()).collect())
}
