//! Job files and profiles: the same TOML, with and without parts.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::length::{Rotations, Size};
use super::request::{PartRequest, locate};
use super::settings::{DrawingLayer, MachineLayer, NestLayer, OutputLayer, PricesLayer, ProcessLayer, Settings};
use super::stock::{Blank, StockRequest};
use crate::drawing::Unit;
use crate::error::{Error, Result};
use crate::text;

pub const STARTER_JOB: &str = include_str!("starter-job.toml");
pub const STARTER_PROFILE: &str = include_str!("starter-profile.toml");

pub struct JobFile {
    pub settings: Settings,
    pub profile: Option<PathBuf>,
    pub parts: Vec<PartRequest>,
    pub stock: Vec<StockRequest>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Stored {
    version: Option<u32>,
    profile: Option<String>,
    part: Vec<toml::Spanned<StoredPart>>,
    stock: Vec<toml::Spanned<StoredStock>>,
    nest: NestLayer,
    program: OutputLayer,
    process: ProcessLayer,
    machine: MachineLayer,
    prices: PricesLayer,
    drawing: DrawingLayer,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct StoredPart {
    file: String,
    quantity: Option<u64>,
    rotations: Option<Rotations>,
    mirror: Option<bool>,
    priority: Option<i32>,
    drawing_units: Option<Unit>,
    /// How its drawing is read, as a remedy gives it.
    flags: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStock {
    sheet: Option<Size>,
    remnant: Option<String>,
    count: Option<u64>,
}

impl JobFile {
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read_text(path, text::SMALL_FILE_MB)?;
        let mut stored: Stored = text::parse_toml(&text).map_err(|message| Error::file(path, message))?;
        if stored.version.is_none() {
            return Err(Error::file(path, "names no format version. Put `version = 1` on its first line"));
        }
        let folder = path.parent().unwrap_or(Path::new(""));
        let fault = |offset: usize, message: &str| {
            Error::file(path, format!("line {}: {message}", text::line_of(&text, offset)))
        };
        let parts = stored.part.into_iter().map(|part| {
            let offset = part.span().start;
            let StoredPart { file, quantity, rotations, mirror, priority, drawing_units, flags } = part.into_inner();
            let request =
                PartRequest::named(&file, locate(folder, &file)).map_err(|message| fault(offset, &message))?;
            let own = DrawingLayer::from_line(&flags.unwrap_or_default()).map_err(|message| fault(offset, &message))?;
            Ok(PartRequest {
                quantity: quantity.unwrap_or(1),
                rotations,
                mirror,
                priority: priority.unwrap_or(0),
                own: own.over(DrawingLayer { drawing_units, ..DrawingLayer::default() }),
                ..request
            })
        });
        let stock = stored.stock.into_iter().map(|stock| {
            let offset = stock.span().start;
            let StoredStock { sheet, remnant, count } = stock.into_inner();
            let blank = match (sheet, remnant) {
                (Some(size), None) => Blank::Sheet(size.0),
                (None, Some(file)) => Blank::Remnant(locate(folder, &file).map_err(|message| fault(offset, &message))?),
                _ => return Err(fault(offset, "give each [[stock]] either a `sheet` or a `remnant`")),
            };
            Ok(StockRequest { blank, count })
        });
        if let Some(post) = stored.program.post.as_mut().filter(|post| post.contains(['.', '/', '\\'])) {
            *post = locate(folder, post).map_err(|message| Error::file(path, message))?.to_string_lossy().into_owned();
        }
        let Stored { nest, program: output, process, machine, prices, drawing, .. } = stored;
        Ok(Self {
            parts: parts.collect::<Result<_>>()?,
            stock: stock.collect::<Result<_>>()?,
            profile: stored
                .profile
                .map(|file| locate(folder, &file))
                .transpose()
                .map_err(|message| Error::file(path, message))?,
            settings: Settings { nest, output, process, machine, prices, drawing },
        })
    }

    pub fn read_profile(path: &Path) -> Result<Self> {
        let profile = Self::read(path)?;
        if !profile.parts.is_empty() || profile.profile.is_some() {
            return Err(Error::file(path, "a profile holds no parts and no other profile. Move them to the job file"));
        }
        Ok(profile)
    }
}
