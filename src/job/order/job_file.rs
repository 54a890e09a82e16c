//! Job files and profiles: the same TOML, with and without parts.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::line_keys::LINE_KEYS;
use super::locate::locate;
use super::pin::Pin;
use super::request::PartRequest;
use super::stock_request::{Blank, StockRequest};
use crate::input;
use crate::job::lists::prices::read_price;
use crate::job::settings::cutting_values::CuttingValues;
use crate::job::settings::form::plain_text;
use crate::job::settings::layers::{
    DrawingLayer, MachineLayer, MaterialLayer, NestLayer, OrderLayer, OutputLayer, PricesLayer, ProcessLayer,
    QuoteLayer, Settings, TableLayer, require_shop_unit,
};
use crate::model::{Bare, Code, Diagnostic, Grade, OrderLine, Result, Size, Thickness, Unit, warning};
use crate::text::{excerpt, suggest};

pub const STARTER_JOB: &str = include_str!("starter-job.toml");
pub const STARTER_PROFILE: &str = include_str!("starter-profile.toml");

pub struct JobFile {
    pub settings: Settings,
    pub profile: Option<PathBuf>,
    pub parts: Vec<PartRequest>,
    pub stock: Vec<StockRequest>,
    pub pins: Vec<Pin>,
    pub cutting: Vec<CuttingValues>,
    /// It names no unit, and has bare numbers that were read as inches.
    pub assumes_inches: bool,
    /// Of its text.
    pub checksum: u32,
}

/// What must be known of a file before any numbers or lists can be read.
#[derive(Default)]
pub struct Preamble {
    pub shop_units: Option<Unit>,
    /// For what it says of lists.
    pub order: OrderLayer,
    pub profile: Option<PathBuf>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Stored {
    version: Option<u32>,
    profile: Option<String>,
    part: Vec<toml::Spanned<StoredPart>>,
    stock: Vec<toml::Spanned<StoredStock>>,
    pin: Vec<toml::Spanned<Pin>>,
    cutting: Vec<CuttingValues>,
    material: MaterialLayer,
    nest: NestLayer,
    program: OutputLayer,
    table: TableLayer,
    process: ProcessLayer,
    machine: MachineLayer,
    prices: PricesLayer,
    drawing: DrawingLayer,
    order: OrderLayer,
    quote: QuoteLayer,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct StoredPart {
    file: String,
    /// Only for a plain shape.
    name: Option<String>,
    quantity: Option<u64>,
    drawing_units: Option<Unit>,
    /// How its drawing is read, as a remedy gives it.
    flags: Option<String>,
    only: Option<NonZeroUsize>,
    #[serde(default)]
    fill: bool,
    /// From its other keys.
    #[serde(skip)]
    line: OrderLine,
}

/// The last two are the workbench's own: what it knows the part by, and the list that the part came from.
const PART_KEYS: [&str; 9] = ["file", "name", "quantity", "drawing-units", "flags", "only", "fill", "key", "from"];

/// Every key of every part, with its place in the file.
#[derive(Deserialize)]
struct PartKeys {
    part: Vec<BTreeMap<toml::Spanned<String>, toml::Value>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStock {
    sheet: Option<Size>,
    remnant: Option<String>,
    list: Option<String>,
    count: Option<u64>,
    price: Option<toml::Value>,
    material: Option<String>,
    thickness: Option<Thickness>,
    /// What the workbench knows it by.
    #[serde(rename = "key")]
    _key: Option<String>,
}

impl Stored {
    fn parse(text: &str, path: &Path) -> Result<Self> {
        let mut stored: Self = input::parse_toml(text, Code::BadJobFile).map_err(|error| error.in_file(path))?;
        if stored.version.is_none() {
            return Err(Code::BadJobFile.error_in(path, "names no format version. Put `version = 1` on its first line"));
        }
        stored
            .program
            .shop_units
            .map(require_shop_unit)
            .transpose()
            .map_err(|message| Code::BadJobFile.error_in(path, message))?;
        stored.read_lines(text).map_err(|error| error.in_file(path))?;
        Ok(stored)
    }

    fn read_lines(&mut self, text: &str) -> Result<()> {
        if self.part.is_empty() {
            return Ok(());
        }
        let keys: PartKeys = input::parse_toml(text, Code::BadJobFile)?;
        for (part, keys) in self.part.iter_mut().zip(keys.part) {
            for (key, value) in keys {
                let (name, line) = (&key.get_ref()[..], &mut part.get_mut().line);
                let fault = |why: String| Code::BadJobFile.error(why).at_line(input::line_of(text, key.span().start));
                if !line.read_key(name, &value).map_err(fault)? && !PART_KEYS.contains(&name) {
                    let known = PART_KEYS.into_iter().chain(LINE_KEYS.iter().map(|own| own.name));
                    return Err(fault(format!("unknown key `{}`. {}", excerpt(name), suggest(name, known))));
                }
            }
        }
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(Path::new(""))
}

/// A file that is named in the one at `path`.
fn beside(path: &Path, name: &str) -> Result<PathBuf> {
    locate(folder_of(path), name).map_err(|message| Code::MissingFile.error_in(path, message))
}

impl Preamble {
    pub fn read(path: &Path) -> Result<Self> {
        let stored = Stored::parse(&input::read_text(path, input::SMALL_FILE_MB)?, path)?;
        let profile = stored.profile.map(|name| beside(path, &name)).transpose()?;
        Ok(Self { shop_units: stored.program.shop_units, order: stored.order, profile })
    }
}

impl JobFile {
    /// Its bare numbers are in the unit that it names, or else in the job's.
    pub fn read(path: &Path, job_units: Unit) -> Result<Self> {
        Self::parse(&input::read_text(path, input::SMALL_FILE_MB)?, path, job_units)
    }

    /// Whatever the files are that it names.
    pub fn require_well_formed(text: &str, path: &Path) -> Result<()> {
        Stored::parse(text, path).map(drop)
    }

    /// As if `text` were the file at `path`.
    pub fn parse(text: &str, path: &Path, job_units: Unit) -> Result<Self> {
        let (mut stored, folder) = (Stored::parse(text, path)?, folder_of(path));
        let own_units = stored.program.shop_units;
        let unit = own_units.unwrap_or(job_units);
        let fault = |offset: usize, message: &str| {
            Code::BadJobFile.error_in(path, message).at_line(input::line_of(text, offset))
        };
        let parts = stored.part.into_iter().map(|part| {
            let offset = part.span().start;
            let StoredPart { file, name, quantity, drawing_units, flags, only, fill, mut line } = part.into_inner();
            line.fills = fill;
            line.quantity = quantity.unwrap_or(1);
            line.grade.read_in(unit);
            line.by_hand.read_in(unit);
            let request = PartRequest::named(&file, locate(folder, &file), folder, unit)
                .map_err(|message| fault(offset, &message))?;
            let request = match (name, request.shape.clone()) {
                (None, _) => request,
                (Some(name), Some(shape)) => PartRequest::of_shape(shape, Some(&name)),
                (Some(_), None) => return Err(fault(offset, "a drawing's parts have its name. Leave out `name`")),
            };
            let own = DrawingLayer::from_line(&flags.unwrap_or_default()).map_err(|message| fault(offset, &message))?;
            Ok(PartRequest {
                line,
                only,
                own: own.taken_in(unit).over(DrawingLayer { drawing_units, ..DrawingLayer::default() }),
                ..request
            })
        });
        let stock = stored.stock.into_iter().map(|stock| {
            let offset = stock.span().start;
            let StoredStock { sheet, remnant, list, count, price, material, thickness, .. } = stock.into_inner();
            let located = |file: String| locate(folder, &file).map_err(|message| fault(offset, &message));
            let grade = Grade { name: material, thickness };
            let blank = match (sheet, remnant, list) {
                (Some(size), None, None) => Blank::Sheet(size),
                (None, Some(file), None) => Blank::Remnant(located(file)?),
                (None, None, Some(file)) if count.is_none() && price.is_none() && grade.is_empty() => {
                    Blank::List(located(file)?)
                }
                _ => {
                    return Err(fault(
                        offset,
                        "give each [[stock]] either a `sheet` or a `remnant`, or a `list` alone",
                    ));
                }
            };
            let price = price.map(|own| read_price(&plain_text(&own), "", Some('.'))).transpose();
            let price = price.map_err(|message| fault(offset, &message))?;
            Ok(StockRequest { count, price, grade, ..StockRequest::of(blank) })
        });
        let pin = |pin: toml::Spanned<Pin>| {
            let line = input::line_of(text, pin.span().start);
            let mut pin = pin.into_inner();
            pin.source = (path.to_owned(), line);
            pin
        };
        let mut pins: Vec<Pin> = stored.pin.into_iter().map(pin).collect();
        let post = stored.program.post.as_mut().filter(|post| post.contains(['.', '/', '\\']));
        for name in post.into_iter().chain(&mut stored.material.chart) {
            *name = beside(path, name)?.to_string_lossy().into_owned();
        }
        // A rack that is yet to be made has no file to find.
        stored.order.rack.iter_mut().for_each(|name| *name = folder.join(&name).to_string_lossy().into_owned());
        let mut cutting = stored.cutting;
        let Stored { material, nest, program: output, table, process, machine, prices, drawing, order, quote, .. } =
            stored;
        let mut settings = Settings { material, nest, output, table, process, machine, prices, drawing, order, quote };
        let (parts, mut stock): (_, Vec<StockRequest>) = (parts.collect::<Result<_>>()?, stock.collect::<Result<_>>()?);
        let has_bare_numbers =
            settings.read_in(unit) | stock.read_in(unit) | pins.read_in(unit) | cutting.read_in(unit);
        Ok(Self {
            parts,
            stock,
            pins,
            cutting,
            profile: stored.profile.map(|name| beside(path, &name)).transpose()?,
            settings,
            checksum: crc32fast::hash(text.as_bytes()),
            assumes_inches: has_bare_numbers && own_units.is_none() && unit == Unit::Inch,
        })
    }

    /// Such a file may have been written for millimetres.
    pub fn doubt_about_units(&self, path: &Path) -> Option<Diagnostic> {
        self.assumes_inches.then(|| {
            warning!(
                UnitsAssumed["shop-units"],
                "it names no unit, so its bare numbers are read as inches. Put `shop-units = \"in\"` or \
                 `\"mm\"` under its [program]"
            )
            .in_file(path)
        })
    }

    /// With no other file to go by, the shop's unit is the flag's or else the profile's. Also gives that unit.
    pub fn read_lone_profile(path: Option<&Path>, flag: Option<Unit>) -> Result<(Option<Self>, Unit)> {
        let profile = path.map(|path| Self::read_profile(path, flag.unwrap_or_default())).transpose()?;
        let own = profile.as_ref().and_then(|file| file.settings.output.shop_units);
        Ok((profile, flag.or(own).unwrap_or_default()))
    }

    pub fn read_profile(path: &Path, job_units: Unit) -> Result<Self> {
        let profile = Self::read(path, job_units)?;
        if !profile.parts.is_empty() || !profile.pins.is_empty() || profile.profile.is_some() {
            return Err(Code::BadJobFile
                .error_in(path, "a profile holds no parts and no other profile. Move them to the job file"));
        }
        Ok(profile)
    }
}
