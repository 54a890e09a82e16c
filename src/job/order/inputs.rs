//! What the user named, gathered into one order: drawings, folders, job files, cut lists and instances.

use std::path::{Path, PathBuf};

use super::job_file::{JobFile, Preamble};
use super::locate::locate;
use super::pin::Pin;
use super::request::{PartRequest, drawings_at};
use super::shape::Shape;
use super::stock_request::{Blank, StockRequest};
use crate::archive::zip_of;
use crate::formats::Format;
use crate::job::lists::headings::all_headings;
use crate::job::lists::list_file::IGNORE;
use crate::job::lists::pack::listed_parts;
use crate::job::lists::rows::heading_key;
use crate::job::lists::stock_list::{self, read_stock_list};
use crate::job::settings::given::{Given, Source};
use crate::job::settings::layers::{DrawingLayer, OrderLayer, Settings};
use crate::job::settings::reading::Reading;
use crate::job::settings::resolved::Resolved;
use crate::model::{Bare, Code, Diagnostic, Identity, MOST_PARTS, Number, OrderLine, Result, Unit, refuse, warning};
use crate::rack::{Rack, RackState};
use crate::text::{excerpt, suggest};

#[derive(Clone, Default)]
pub struct Order {
    pub parts: Vec<PartRequest>,
    pub stock: Vec<StockRequest>,
    pub pins: Vec<Pin>,
    /// As it stood when it was looked in.
    pub rack: Option<RackState>,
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
        let mut order = Self::gather_files(inputs, profile, flags, flag_stock)?;
        order.look_in_rack()?;
        Ok(order)
    }

    /// The same without the rack, which need not exist.
    pub fn gather_files(
        inputs: &[PathBuf],
        profile: Option<&Path>,
        flags: Settings,
        flag_stock: Vec<StockRequest>,
    ) -> Result<Self> {
        let (mut order, units) = (Self::default(), Conventions::find(inputs, profile, &flags)?);
        let (flags, flag_stock) = (flags.taken_in(units.of_job), flag_stock.taken_in(units.of_job));
        let (mut named_profile, mut fillers) = (None, Vec::new());
        let mut job = (Settings::default(), Vec::new());
        for input in inputs {
            let (path, quantity) = split_quantity(input)?;
            let is_shape = !path.exists() && Shape::is_named(&path.to_string_lossy());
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
                    order.given.for_materials.splice(..0, file.cutting.into_iter().map(|own| (Source::JobFile, own)));
                    file.parts
                }
                _ => match listed_parts(&path, units.of_job, &units.lists, &mut order.warnings)? {
                    Some((list, parts)) => {
                        order.files.push(list);
                        parts
                    }
                    None => vec![PartRequest::as_typed(&path, units.of_job)?.times(1)],
                },
            };
            // Two customers' zips are two orders, even if their lists do not say so.
            let of_zip = zip_of(&path).filter(|_| inputs.len() > 1).and_then(Path::file_stem);
            let of_zip = of_zip.map(|name| excerpt(&name.to_string_lossy()));
            order.files.extend(zip_of(&path).map(Path::to_owned));
            order.files.push(path);
            for mut request in requests {
                request.line.identity.order = request.line.identity.order.or(of_zip.clone());
                let quantity = request.line.quantity.saturating_mul(quantity);
                fillers.extend(request.line.fills.then(|| request.clone().times(0)));
                let fills = std::mem::take(&mut request.line.fills);
                if quantity == 0 {
                    let left_out = warning!(BadQuantity, "left out, as its quantity is 0").in_file(&request.path);
                    order.warnings.extend((!fills).then_some(left_out));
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
        order.files.extend(fillers.iter().map(|own| own.path.clone()));
        order.parts.extend(fillers);
        if order.parts.iter().fold(0_u64, |sum, part| sum.saturating_add(part.line.quantity)) > MOST_PARTS {
            refuse!(OverLimit, "the job is over the limit of {} parts. Check the quantities, or split it", MOST_PARTS);
        }
        let mut layers = vec![(Source::Flag, flags.clone(), flag_stock), (Source::JobFile, job.0, job.1)];
        if let Some(path) = profile.map(Path::to_owned).or(named_profile) {
            let profile = JobFile::read_profile(&path, units.of_job)?;
            order.warnings.extend(profile.doubt_about_units(&path));
            order.given.profile_checksum = Some(profile.checksum);
            order.given.for_materials.extend(profile.cutting.into_iter().map(|own| (Source::Profile, own)));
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
        let identity = order.given.settings().order.identity();
        for line in order.parts.iter_mut().map(|part| &mut part.line) {
            line.identity = std::mem::take(&mut line.identity).or(&identity);
        }
        order.substitute_grades();
        order.given.from_instances = !order.parts.is_empty() && order.parts.iter().all(PartRequest::is_instance);
        order.flags = flags;
        order.note_overruled_flags();
        Ok(order)
    }

    pub(super) fn read_stock_lists(&mut self, unit: Unit) -> Result<()> {
        for request in std::mem::take(&mut self.stock) {
            match request.blank {
                Blank::List(path) => {
                    for listed in read_stock_list(&path, unit, &self.given.settings().order, &mut self.warnings)? {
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

    pub(super) fn substitute_grades(&mut self) {
        let of_job = self.given.settings().material.grade().name;
        for rule in self.given.settings().order.substitute.iter().flatten() {
            let names = self.parts.iter_mut().map(|part| &mut part.line.grade.name);
            let asked = names.filter(|name| name.as_ref().or(of_job.as_ref()).is_some_and(|own| rule.is_for(own)));
            if asked.map(|name| *name = Some(rule.material.clone())).count() > 0 {
                let [asked, used] = [&rule.grade, &rule.material].map(|own| excerpt(own));
                self.warnings.push(Code::ValueReplaced.note(format!("the parts of {asked} are cut from {used}")));
            }
        }
    }

    /// The rack stands before the other stock, as one request for each of its grades.
    pub(super) fn look_in_rack(&mut self) -> Result<()> {
        let Some(path) = self.given.settings().order.rack.as_ref().map(PathBuf::from) else { return Ok(()) };
        if self.stock.iter().any(StockRequest::is_strip) {
            refuse!(Conflict["strip", "rack"], "a strip has no end, so it leaves no remnant. Leave out --strip or --rack");
        }
        let rack = Rack::open(&path)?;
        let request = |(shelf, grade)| StockRequest { grade, ..StockRequest::of(Blank::Rack(path.clone(), shelf)) };
        self.stock.splice(..0, rack.shelves()?.into_iter().map(request));
        self.rack = Some(rack.state()?);
        self.files.push(path);
        Ok(())
    }

    /// Says whether it had one.
    pub fn leave_rack(&mut self) -> bool {
        self.stock.retain(|own| !matches!(own.blank, Blank::Rack(..)));
        self.rack.take().is_some()
    }

    /// Each is a drawing or a plain shape. In a job of one order, they belong to that order.
    pub fn add_fillers(&mut self, names: &[PathBuf]) -> Result<()> {
        let whose = |part: &PartRequest| Identity { revision: None, due: None, ..part.line.identity.clone() };
        let mut orders = self.parts.iter().map(whose);
        let identity = orders.next().filter(|first| orders.all(|own| own == *first)).unwrap_or_default();
        let line = OrderLine { fills: true, identity, ..OrderLine::default() };
        for path in names {
            let name = path.to_string_lossy();
            let missing = |_| format!("--fill `{}` is not found. Name a drawing, with no quantity", excerpt(&name));
            let file = locate(Path::new(""), &name).map_err(missing);
            let request = PartRequest::named(&name, file, Path::new(""), self.given.shop_units())
                .map_err(|why| Code::MissingFile.error(why))?;
            self.files.push(request.path.clone());
            self.parts.push(PartRequest { line: line.clone(), ..request });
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
        Reading::new(&self.given, settings)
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

/// The unit of bare numbers and the way to read lists, which must be known before any file is read in earnest.
struct Conventions {
    lists: OrderLayer,
    of_job: Unit,
    of_profile: Option<Unit>,
}

impl Conventions {
    fn find(inputs: &[PathBuf], profile: Option<&Path>, flags: &Settings) -> Result<Self> {
        let mut jobs = Preamble::default();
        for input in inputs {
            let (path, _) = split_quantity(input)?;
            if Format::Toml.is_of(&path) {
                let own = Preamble::read(&path)?;
                jobs = Preamble {
                    shop_units: own.shop_units.or(jobs.shop_units),
                    profile: own.profile.or(jobs.profile),
                    order: own.order.stacked_on(jobs.order),
                };
            }
        }
        let profile = profile.or(jobs.profile.as_deref()).map(Preamble::read).transpose()?;
        let Preamble { shop_units: of_profile, order, .. } = profile.unwrap_or_default();
        let lists = flags.order.clone().stacked_on(jobs.order).stacked_on(order);
        require_known_keys(&lists)?;
        Ok(Self {
            lists,
            of_job: flags.output.shop_units.or(jobs.shop_units).or(of_profile).unwrap_or_default(),
            of_profile,
        })
    }
}

fn require_known_keys(lists: &OrderLayer) -> Result<()> {
    let columns = || all_headings().chain(stock_list::HEADINGS.map(<[_]>::to_vec)).chain([vec![IGNORE]]);
    let mut keys = lists.column.iter().flatten().map(|own| heading_key(&own.key));
    let Some(unknown) = keys.find(|key| !columns().flatten().any(|own| own == key)) else { return Ok(()) };
    let advice = suggest(&unknown, columns().filter_map(|names| names.first().copied()));
    refuse!(BadValue["column"], "--column names `{}`, which no list has. {advice}", excerpt(&unknown))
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
