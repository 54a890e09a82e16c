//! What the user named, gathered into one order: drawings, folders, job files, cut lists and instances.

use std::path::{Path, PathBuf};

use super::cut_list::read_cut_list;
use super::job_file::JobFile;
use super::length::Rotations;
use super::settings::Settings;
use super::stock::StockRequest;
use crate::drawing::{Drawing, ReadOptions, Unit};
use crate::error::{Error, Result, refuse};
use crate::text::{excerpt, extension};

/// A drawing, a folder of them or an instance, with how many of each of its parts are wanted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Request {
    pub path: PathBuf,
    pub quantity: u64,
    pub rotations: Option<Rotations>,
    pub mirror: Option<bool>,
    pub priority: i32,
    pub unit: Option<Unit>,
}

impl Request {
    pub fn read(&self, options: &ReadOptions) -> Result<Drawing> {
        Drawing::read(&self.path, &ReadOptions { unit: self.unit.or(options.unit), ..options.clone() })
    }
}

#[derive(Default)]
pub struct Order {
    pub parts: Vec<Request>,
    pub stock: Vec<StockRequest>,
    /// The flags over the job files over the profile.
    pub settings: Settings,
    /// Rotations given by flag, which override each part's own.
    pub forced_rotations: Option<Rotations>,
    /// Every file read, so that none is overwritten.
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Order {
    pub fn gather(
        inputs: &[PathBuf],
        profile: Option<&Path>,
        flags: Settings,
        flag_stock: Vec<StockRequest>,
    ) -> Result<Self> {
        let mut order = Self::default();
        let mut named_profile = None;
        let mut job = (Settings::default(), Vec::new());
        for input in inputs {
            let (path, quantity) = split_quantity(input)?;
            let requests = match &extension(&path)[..] {
                "toml" => {
                    let file = JobFile::read(&path)?;
                    named_profile = file.profile.or(named_profile);
                    job = (file.settings.over(job.0), [job.1, file.stock].concat());
                    file.parts
                }
                "csv" | "tsv" | "txt" => read_cut_list(&path, &mut order.warnings)?,
                "xlsx" | "xls" | "ods" => return Err(Error::file(&path, "is a spreadsheet. Save it as CSV")),
                _ => vec![Request { path: path.clone(), quantity: 1, ..Request::default() }],
            };
            order.files.push(path);
            for request in requests {
                let quantity = request.quantity.saturating_mul(quantity);
                if quantity == 0 {
                    order.warnings.push(format!("{}: left out, as its quantity is 0", request.path.display()));
                    continue;
                }
                for path in drawings_at(&request.path)? {
                    order.files.push(path.clone());
                    order.parts.push(Request { path, quantity, ..request.clone() });
                }
            }
        }
        if order.parts.iter().fold(0_u64, |sum, part| sum.saturating_add(part.quantity)) > super::MOST_PARTS {
            refuse!("the job is over the limit of {} parts. Check the quantities, or split it", super::MOST_PARTS);
        }
        let mut layers = vec![(flags.clone(), flag_stock), job];
        if let Some(path) = profile.map(Path::to_owned).or(named_profile) {
            let profile = JobFile::read_profile(&path)?;
            layers.push((profile.settings, profile.stock));
            order.files.push(path);
        }
        // Stock is taken whole from the highest layer that names any.
        for (settings, stock) in layers {
            if order.stock.is_empty() {
                order.stock =
                    settings.nest.strip.map(|height| StockRequest::strip(height.0)).into_iter().chain(stock).collect();
            }
            order.settings = order.settings.over(settings);
        }
        order.forced_rotations = flags.nest.rotations;
        Ok(order)
    }
}

/// `part.dxf:4` as a path and a quantity. The colon of `C:\parts` is no quantity's.
pub fn split_quantity(input: &Path) -> Result<(PathBuf, u64)> {
    let split = input.to_str().filter(|_| !input.exists()).and_then(|text| text.rsplit_once(':'));
    let Some((file, count)) = split.filter(|(file, count)| {
        file.len() > 1 && !count.contains(['/', '\\']) && (!count.contains('.') || Path::new(file).exists())
    }) else {
        return Ok((found_or_as_typed(input), 1));
    };
    match count.trim().parse() {
        Ok(quantity @ 1..) => Ok((found_or_as_typed(Path::new(file)), quantity)),
        _ => refuse!(
            "{file}: the quantity `{}` is no whole number from 1 to {}. Write it like part.dxf:4",
            excerpt(count),
            super::MOST_PARTS
        ),
    }
}

fn found_or_as_typed(path: &Path) -> PathBuf {
    path.to_str().and_then(|text| locate(Path::new(""), text).ok()).unwrap_or_else(|| path.to_owned())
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
