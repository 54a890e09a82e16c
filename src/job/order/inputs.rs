//! What the user named, gathered into one order: drawings, folders, job files, cut lists and instances.

use std::path::{Path, PathBuf};

use super::job_file::{JobFile, Preamble};
use super::locate::locate;
use super::pin::Pin;
use super::request::{PartRequest, drawings_at};
use super::shape::Shape;
use super::stock_request::{Blank, StockRequest};
use crate::formats::{Format, refuse_workbook};
use crate::job::lists::cut_list::read_cut_list;
use crate::job::lists::stock_list::read_stock_list;
use crate::job::settings::given::{Given, Source};
use crate::job::settings::layers::{DrawingLayer, Settings};
use crate::job::settings::reading::Reading;
use crate::job::settings::resolved::Resolved;
use crate::model::{Bare, Code, Diagnostic, MOST_PARTS, Number, OrderLine, Result, Unit, refuse, warning};
use crate::text::excerpt;

#[derive(Clone, Default)]
pub struct Order {
    pub parts: Vec<PartRequest>,
    pub stock: Vec<StockRequest>,
    pub pins: Vec<Pin>,
    /// The flags over the job files over the profile.
    pub given: Given,
    /// The flags alone.
    pub flags: Settings,

    /// Every file read, so that none is overwritten.
    pub files: Vec<PathBuf>,
    pub warnings: Vec<Diagnostic>,
}

impl Order {
    pub fn gather(
        inputs: &[PathBuf],
        profile: Option<&Path>,
        flags: Settings,
        flag_stock: Vec<StockRequest>,
    ) -> Result<Self> {
        let (mut order, units) = (Self::default(), ShopUnits::find(inputs, profile, &flags)?);
        let (flags, flag_stock) = (flags.taken_in(units.of_job), flag_stock.taken_in(units.of_job));
        let mut named_profile = None;
        let mut job = (Settings::default(), Vec::new());
        for input in inputs {
            let (path, quantity) = split_quantity(input)?;
            let is_shape = !path.exists() && Shape::is_named(&path.to_string_lossy());
            if !is_shape {
                refuse_workbook(&path)?;
            }
            let requests = match Format::of(&path).filter(|_| !is_shape) {
                Some(Format::Toml) => {
                    let file = JobFile::read(&path, units.of_job)?;
                    order
                        .warnings
                        .extend(file.doubt_about_units(&path).filter(|_| units.of_profile != Some(Unit::Inch)));
                    for name in file.settings.differences(&job.0) {
                        order.warnings.push(
                            warning!(JobFilesDiffer, "its `{name}` is used, and not an earlier job file's")
                                .in_file(&path),
                        );
                    }
                    if file.profile.is_some() && named_profile.is_some() && file.profile != named_profile {
                        order.warnings.push(
                            warning!(JobFilesDiffer, "its profile is used, and not an earlier job file's")
                                .in_file(&path),
                        );
                    }
                    named_profile = file.profile.or(named_profile);
                    job = (file.settings.over(job.0), [job.1, file.stock].concat());
                    order.pins.extend(file.pins);
                    file.parts
                }
                Some(Format::List) => read_cut_list(&path, units.of_job, &mut order.warnings)?,

                _ => vec![PartRequest::as_typed(&path, units.of_job)?.times(1)],
            };
            order.files.push(path);
            for request in requests {
                let quantity = request.line.quantity.saturating_mul(quantity);
                if quantity == 0 {
                    order.warnings.push(warning!(BadQuantity, "left out, as its quantity is 0").in_file(&request.path));
                    continue;
                }
                if let Some(shape) = &request.shape {
                    order.files.extend(shape.font_file());
                    order.parts.push(request.times(quantity));
                    continue;
                }
                for path in drawings_at(&request.path, &mut order.files, &mut order.warnings)? {
                    order.files.push(path.clone());
                    order.parts.push(PartRequest { path, ..request.clone() }.times(quantity));
                }
            }
        }
        if order.parts.iter().fold(0_u64, |sum, part| sum.saturating_add(part.line.quantity)) > MOST_PARTS {
            refuse!(OverLimit, "the job is over the limit of {} parts. Check the quantities, or split it", MOST_PARTS);
        }
        let mut layers = vec![(Source::Flag, flags.clone(), flag_stock), (Source::JobFile, job.0, job.1)];
        if let Some(path) = profile.map(Path::to_owned).or(named_profile) {
            let profile = JobFile::read_profile(&path, units.of_job)?;
            order.warnings.extend(profile.doubt_about_units(&path));
            order.given.profile_checksum = Some(profile.checksum);
            layers.push((Source::Profile, profile.settings, profile.stock));
            order.files.push(path);
        }
        // Stock is taken whole from the highest layer that names any.
        for (source, settings, stock) in layers {
            if order.stock.is_empty() {
                let strip = settings.nest.strip.map(|height| StockRequest::strip(height.value()));
                order.stock = strip.into_iter().chain(stock).collect();
            }
            order.given.stack_on(source, settings);
        }
        order.read_stock_lists(units.of_job)?;
        order.given.from_instances = !order.parts.is_empty() && order.parts.iter().all(PartRequest::is_instance);
        order.flags = flags;
        order.note_overruled_flags();
        Ok(order)
    }

    fn read_stock_lists(&mut self, unit: Unit) -> Result<()> {
        for request in std::mem::take(&mut self.stock) {
            match request.blank {
                Blank::List(path) => {
                    for listed in read_stock_list(&path, unit, &mut self.warnings)? {
                        self.stock.push(StockRequest { is_insisted_on: false, ..listed.with_its_label(unit)? });
                    }
                    self.files.push(path);
                }
                _ => self.stock.push(request.with_its_label(unit)?),
            }
        }
        self.files.extend(self.stock.iter().filter_map(StockRequest::file));
        Ok(())
    }

    /// Each is a drawing or a plain shape.
    pub fn add_fillers(&mut self, names: &[PathBuf]) -> Result<()> {
        for path in names {
            let name = path.to_string_lossy();
            let missing = |_| format!("--fill `{}` is not found. Name a drawing, with no quantity", excerpt(&name));
            let file = locate(Path::new(""), &name).map_err(missing);
            let request = PartRequest::named(&name, file, Path::new(""), self.given.shop_units())
                .map_err(|why| Code::MissingFile.error(why))?;
            self.files.push(request.path.clone());
            self.parts.push(PartRequest { line: OrderLine { fills: true, ..OrderLine::default() }, ..request });
        }
        Ok(())
    }

    /// A part's own reading and mirroring are facts about that part, so they stand even against a flag.
    fn note_overruled_flags(&mut self) {
        for part in &self.parts {
            let mut own = Settings { drawing: DrawingLayer { layer: None, ..part.own.clone() }, ..Settings::default() };
            own.nest.mirror = part.line.mirror;
            let turns = part.line.rotations.as_ref().zip(self.flags.nest.rotations.as_ref());
            if let Some((own, given)) = turns.filter(|(own, given)| own.to_string() != given.to_string()) {
                let why = format!(
                    "its own turns, {own}, are overruled by --rotations {given}. If it has a grain, leave \
                     that out"
                );
                self.warnings.push(Code::ValueReplaced.warning(why).changing(["rotations"]).in_file(&part.path));
            }
            for name in own.differences(&self.flags) {
                self.warnings
                    .push(warning!(NoEffect, "--{name} has no effect on it, since it has its own").in_file(&part.path));
            }
        }
    }

    pub fn reading(&self, settings: &Resolved) -> Reading {
        let Settings { drawing, nest, .. } = self.given.settings();
        Reading {
            settings: drawing.clone(),
            nested: nest.as_drawn == Some(true) && nest.openings != Some(true),
            openings: nest.openings == Some(true),
            kerf: settings.spacing().kerf,
            least_web: settings.least_web(),
            thickness: settings.thickness(),
            shop_units: self.given.shop_units(),
        }
    }

    /// A warning for each layer that a flag names and no drawing has. A file's rules are meant for many drawings.
    pub fn unused_layer_rules(&self, used: &[String]) -> Vec<Diagnostic> {
        let unused = self.flags.drawing.layer_entries().filter(|(_, entry)| !used.contains(entry));
        unused
            .map(|(flag, entry)| {
                warning!(NoEffect, "--{flag} `{}` has no effect, since no drawing has anything on it", excerpt(entry))
                    .changing([flag])
            })
            .collect()
    }
}

/// The unit of bare numbers, which must be known before any file is read in earnest.
struct ShopUnits {
    of_job: Unit,
    of_profile: Option<Unit>,
}

impl ShopUnits {
    fn find(inputs: &[PathBuf], profile: Option<&Path>, flags: &Settings) -> Result<Self> {
        let mut jobs = Preamble::default();
        for input in inputs {
            let (path, _) = split_quantity(input)?;
            if Format::Toml.is_of(&path) {
                let own = Preamble::read(&path)?;
                jobs =
                    Preamble { shop_units: own.shop_units.or(jobs.shop_units), profile: own.profile.or(jobs.profile) };
            }
        }
        let profile = profile.or(jobs.profile.as_deref()).map(Preamble::read).transpose()?;
        let of_profile = profile.and_then(|profile| profile.shop_units);
        Ok(Self { of_job: flags.output.shop_units.or(jobs.shop_units).or(of_profile).unwrap_or_default(), of_profile })
    }
}

/// `part.dxf:4` as a path and a quantity. The colon of `C:\parts` is no quantity's.
pub fn split_quantity(input: &Path) -> Result<(PathBuf, u64)> {
    let split = input.to_str().filter(|_| !input.exists()).and_then(|text| text.rsplit_once(':'));
    let Some((file, count)) = split.filter(|(file, count)| {
        // The words of a sign may hold a colon.
        let is_of_a_shape = count.trim().parse::<f64>().is_err() && Shape::has_words(file);
        !is_of_a_shape
            && file.len() > 1
            && !count.contains(['/', '\\'])
            && (!count.contains('.') || Path::new(file).exists())
    }) else {
        return Ok((found_or_as_typed(input), 1));
    };
    match count.trim().parse() {
        Ok(quantity @ 1..) => Ok((found_or_as_typed(Path::new(file)), quantity)),
        _ => refuse!(
            BadQuantity,
            "{file}: the quantity `{}` is no whole number from 1 to {}. Write it like part.dxf:4",
            excerpt(count),
            MOST_PARTS
        ),
    }
}

fn found_or_as_typed(path: &Path) -> PathBuf {
    path.to_str().and_then(|text| locate(Path::new(""), text).ok()).unwrap_or_else(|| path.to_owned())
}
