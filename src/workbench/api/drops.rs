//! Files that are dropped on the page: each is kept in the folder, and made a part of the job by what it is.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::{Table, Value};

use crate::formats::{Format, is_drawing, is_list};
use crate::input;
use crate::job::{Field, JobFile, PartRequest, drawings_at, last_name, listed_parts, locate, plain_text};
use crate::model::{Code, Diagnostic, Result, refuse, warning};
use crate::stored::SavedLayouts;
use crate::text::excerpt;
use crate::workbench::state::folder::{
    Folder, JOB_FILE, LAYOUT_FILE, beside_others, holds, name_of, plain_name, stem_of, write,
};
use crate::workbench::state::work::{Work, parse_table, set, unit_of, versioned};

/// For all the files of one drop.
pub const UPLOAD_LIMIT_MB: usize = 64;
/// In a job's folder, for the earlier copies of files that are dropped again.
const REPLACED: &str = "replaced";
/// In the machines' folder, for posts and charts.
const MACHINE_FILES: &str = "files";

/// What the files were dropped as.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    Parts,
    Stock,
    Chart,
    Programs,
}

/// An upload is this as one line of JSON, and then the bytes of each file.
#[derive(Deserialize)]
struct Manifest {
    purpose: Purpose,
    files: Vec<(String, usize)>,
}

struct File<'a> {
    name: String,
    bytes: &'a [u8],
}

#[derive(Default)]
pub struct Outcome {
    pub notices: Vec<Diagnostic>,
    pub errors: Vec<Diagnostic>,
    /// To be checked.
    pub programs: Vec<String>,
    pub has_layout: bool,
}

struct Drop<'a> {
    folder: &'a Folder,
    work: &'a mut Work,
    /// Those that are not yet dealt with.
    files: Vec<File<'a>>,
    outcome: Outcome,
}

/// One bad file does not stop the rest. A job file or a layout becomes a job of its own, which `work` then is.
pub fn take_drop<'a>(folder: &'a Folder, work: &'a mut Work, upload: &'a [u8]) -> Result<Outcome> {
    let damaged = || Code::BadRequest.error("the upload is damaged. Drop the files again");
    let (head, mut rest) = upload.split_at(upload.iter().position(|&byte| byte == b'\n').ok_or_else(damaged)? + 1);
    let Manifest { purpose, files } = serde_json::from_slice(head).map_err(|_| damaged())?;
    let mut drop = Drop { folder, work, files: Vec::new(), outcome: Outcome::default() };
    for (name, size) in files {
        let bytes = rest.split_off(..size).ok_or_else(damaged)?;
        drop.attempt(|drop| drop.receive(&name, bytes));
    }
    match purpose {
        Purpose::Parts => drop.parts(),
        Purpose::Stock => drop.each(|_| true, Drop::stock),
        Purpose::Chart => drop.each(|_| true, |drop, file| drop.machine_file(file, "chart")),
        Purpose::Programs => drop.each(|_| true, Drop::program),
    }
    drop.work.save()?;
    Ok(drop.outcome)
}

impl File<'_> {
    fn is(&self, format: Format) -> bool {
        format.is_of(&self.name)
    }

    fn is_order(&self) -> bool {
        is_list(&self.name) || self.is(Format::Zip)
    }

    fn table(&self) -> Result<Table> {
        parse_table(&input::decode(self.bytes, encoding_rs::WINDOWS_1252), self.name.as_ref())
    }

    /// Says why it is of no use here.
    fn refuse(&self) -> Result<()> {
        let path = Path::new(&self.name);
        let why = match Format::of(path) {
            Some(Format::OtherDrawing) => "cannot be read. Export it as DXF, SVG or PDF",
            _ => "is no drawing, cut list, job file, layout or program, and is left out",
        };
        Err(Code::WrongFormat.error_in(path, why))
    }

    fn is_toml_with(&self, key: &str) -> bool {
        self.is(Format::Toml) && self.table().is_ok_and(|table| table.contains_key(key))
    }
}

impl<'a> Drop<'a> {
    fn attempt(&mut self, step: impl FnOnce(&mut Self) -> Result<()>) {
        if let Err(error) = step(self) {
            self.outcome.errors.push(error);
        }
    }

    fn each(&mut self, is_wanted: impl Fn(&File<'_>) -> bool, step: impl Fn(&mut Self, &File<'a>) -> Result<()>) {
        while let Some(next) = self.files.iter().position(&is_wanted) {
            let file = self.files.remove(next);
            self.attempt(|drop| step(drop, &file));
        }
    }

    fn receive(&mut self, name: &str, bytes: &'a [u8]) -> Result<()> {
        let name = plain_name(name)?;
        match self.files.iter().find(|other| other.name.to_lowercase() == name.to_lowercase()) {
            Some(other) if other.bytes == bytes => {}
            Some(_) => {
                refuse!(
                    BadName,
                    "{name}: two different files have this name, and only the first is taken. Rename the other"
                )
            }
            None => self.files.push(File { name, bytes }),
        }
        Ok(())
    }

    /// The files that name others come first, and take those for their own.
    fn parts(&mut self) {
        self.each(|file| file.is(Format::Font), Self::font);
        let has_job_file = self.files.iter().any(|file| file.is_toml_with("part"));
        self.each(|file| file.is_toml_with("part"), Self::job_file);
        self.each(|file| file.is(Format::Layout), |drop, file| drop.layout(file, has_job_file));
        self.each(|file| file.is(Format::Toml) && !file.is_toml_with("templates"), Self::profile);
        self.each(|file| file.is(Format::Toml), |drop, file| drop.machine_file(file, "post"));
        self.each(|file| file.is(Format::Program), Self::program);

        let mut drawings = Vec::new();
        for file in self.files.extract_if(.., |file| is_drawing(&file.name)).collect::<Vec<_>>() {
            self.attempt(|drop| drop.keep(&file).map(|path| drawings.push(path)));
        }
        let (before, is_listed) = (self.drawings(), self.files.iter().any(File::is_order));
        let errors = self.outcome.errors.len();
        self.each(|file| file.is_order(), Self::cut_list);
        // Quantities of one would pass for those of a list that could not be read.
        if self.outcome.errors.len() == errors {
            self.add_drawings(&drawings, &before, is_listed || has_job_file);
        } else if !drawings.is_empty() {
            self.outcome
                .notices
                .push(warning!(JobChanged, "the drawings are kept, and none is a part until its list can be read"));
        }
        self.each(|_| true, |_, file| file.refuse());
    }

    fn font(&mut self, file: &File<'_>) -> Result<()> {
        self.keep(file)?;
        self.outcome.notices.push(warning!(
            JobChanged,
            "{} can now be chosen as the font of this job's lettering",
            file.name
        ));
        Ok(())
    }

    /// Those that the job's parts name.
    fn drawings(&self) -> Vec<PathBuf> {
        let names = self.work.entries("part").filter_map(|entry| entry.get("file"));
        names.filter_map(|name| locate(&self.work.folder, &plain_text(name)).ok()?.canonicalize().ok()).collect()
    }

    fn add_drawings(&mut self, dropped: &[PathBuf], before: &[PathBuf], came_with_list: bool) {
        let now = self.drawings();
        for path in dropped {
            let (name, real) = (name_of(path), path.canonicalize().unwrap_or_default());
            if !now.contains(&real) && came_with_list {
                self.outcome.notices.push(warning!(
                    ListNotUsed,
                    "{name} is not in the list that came with it. Drop it alone to add it"
                ));
            } else if !now.contains(&real) {
                self.work.add_entry("part", Table::from_iter([("file".into(), Value::from(name))]));
            } else if before.contains(&real) && !came_with_list {
                self.outcome.notices.push(warning!(JobChanged, "{name} is in the job already, and keeps its quantity"));
            }
        }
    }

    /// In the job's folder. An earlier file of that name is put by.
    fn keep(&mut self, File { name, bytes }: &File<'_>) -> Result<PathBuf> {
        if [JOB_FILE, LAYOUT_FILE, REPLACED].iter().any(|own| own.eq_ignore_ascii_case(name)) {
            refuse!(BadName, "{name}: the job has its own file of that name. Rename it");
        }
        let path = self.work.folder.join(name);
        if path.exists() && !holds(&path, bytes) {
            let old = input::read_bytes(&path, input::LARGE_FILE_MB)?;
            let put_by = beside_others(&self.work.folder.join(REPLACED), name, &old);
            write(&[(&put_by, &old)])?;
            self.outcome.notices.push(warning!(
                JobChanged,
                "{name} replaces the earlier one, which is kept as {REPLACED}/{}",
                name_of(&put_by)
            ));
        }
        write(&[(&path, bytes)]).map(|()| path)
    }

    fn take_named(&mut self, name: &str) -> Option<File<'a>> {
        let place =
            self.files.iter().position(|file| file.name.to_lowercase() == last_name(name).trim().to_lowercase());
        place.map(|place| self.files.remove(place))
    }

    fn cut_list(&mut self, file: &File<'_>) -> Result<()> {
        let is_known = holds(&self.work.folder.join(&file.name), file.bytes);
        let (path, options) = (self.keep(file)?, self.work.settings()?.order);
        let listed = listed_parts(&path, self.work.unit(), &options, &mut self.outcome.notices)?;
        let mut parts = listed.map(|own| own.1).unwrap_or_default();
        if file.is(Format::Zip) {
            self.unpack(&path, &mut parts)?;
        }
        let entries: Vec<Table> = parts.iter().map(entry_for).collect();
        if is_known && entries.iter().all(|entry| self.work.entries("part").any(|own| own == entry)) {
            refuse!(
                BadList,
                "{}: its parts are in the job already, and are not added twice. Change their quantities",
                file.name
            );
        }
        let earlier = self.drawings();
        let twice = parts.iter().filter(|part| part.path.canonicalize().is_ok_and(|real| earlier.contains(&real)));
        let twice: Vec<String> = twice.map(|part| name_of(&part.path)).collect();
        if !twice.is_empty() {
            self.outcome.notices.push(warning!(
                JobChanged,
                "the list adds to what the job already had of {}. Check the quantities",
                twice.join(", ")
            ));
        }
        entries.into_iter().for_each(|entry| self.work.add_entry("part", entry));
        Ok(())
    }

    /// Keeps the drawings of those `parts` in the job's folder. With none, each drawing in the zip is a part.
    fn unpack(&mut self, zip: &Path, parts: &mut Vec<PartRequest>) -> Result<()> {
        if parts.is_empty() {
            let drawings = drawings_at(zip, &mut Vec::new(), &mut self.outcome.notices)?;
            parts.extend(drawings.into_iter().map(|path| PartRequest { path, ..PartRequest::default() }.times(1)));
        }
        let mut kept: Vec<PathBuf> = Vec::new();
        for part in parts.iter_mut().filter(|part| part.shape.is_none()) {
            let name = plain_name(&name_of(&part.path))?;
            if kept.iter().any(|other| *other != part.path && name_of(other).to_lowercase() == name.to_lowercase()) {
                refuse!(BadName, "{name}: the zip has two drawings of this name. Unpack it, and rename one");
            }
            let bytes = input::read_bytes(&part.path, UPLOAD_LIMIT_MB as u64)?;
            kept.push(std::mem::replace(&mut part.path, self.keep(&File { name, bytes: &bytes })?));
        }
        Ok(())
    }

    fn stock(&mut self, file: &File<'_>) -> Result<()> {
        let key = if is_drawing(&file.name) { "remnant" } else { "list" };
        let entry = Table::from_iter([(key.into(), Value::from(name_of(&self.keep(file)?)))]);
        if !self.work.entries("stock").any(|own| own.get(key) == entry.get(key)) {
            self.work.add_entry("stock", entry);
        }
        Ok(())
    }

    fn program(&mut self, File { name, bytes }: &File<'_>) -> Result<()> {
        let path = beside_others(&self.folder.checked(), name, bytes);
        write(&[(&path, bytes)])?;
        self.outcome.programs.push(name_of(&path));
        Ok(())
    }

    /// A job that has nothing in it is not left behind.
    fn begin_job(&mut self, name: &str, job: Table) -> Result<()> {
        let is_empty = self.work.entries("part").next().is_none() && !self.work.layout_file().exists();
        let folder = if is_empty { self.work.folder.clone() } else { self.folder.unused_job(name)? };
        self.work.save()?;
        *self.work = Work { folder, job, profile: None };
        self.work.read_profile()
    }

    fn job_file(&mut self, file: &File<'_>) -> Result<()> {
        let (mut job, machine) = (file.table()?, self.work.job.get("profile").cloned());
        JobFile::require_well_formed(&input::decode(file.bytes, encoding_rs::WINDOWS_1252), file.name.as_ref())?;
        let named = job.remove("profile").map(|name| plain_text(&name));
        let lists = job.iter_mut().filter(|(list, _)| *list == "part" || *list == "stock");
        let entries = lists.filter_map(|(_, list)| list.as_array_mut()).flatten().filter_map(Value::as_table_mut);
        let mut stock_files = Vec::new();
        for (key, value) in entries.flat_map(Table::iter_mut) {
            let name = last_name(&plain_text(value)).to_owned();
            // A plain shape's size may be a fraction.
            if matches!(&key[..], "remnant" | "list") || (key == "file" && is_drawing(&name)) {
                if key != "file" {
                    stock_files.extend(self.take_named(&name));
                }
                *value = name.into();
            }
        }
        self.begin_job(&stem_of(&file.name), job)?;
        stock_files.iter().try_for_each(|own| self.keep(own).map(drop))?;
        let mut job = std::mem::take(&mut self.work.job);
        self.keep_machine_files(&mut job, "../machines/")?;
        self.work.job = job;
        let own = named.as_deref().and_then(|name| self.take_named(name));
        let known = named
            .as_deref()
            .map(|name| stem_of(last_name(name)))
            .filter(|name| self.folder.machine_names().contains(name));
        let profile = match (own, known) {
            (Some(own), _) => Some(format!("../machines/{}.toml", self.keep_profile(&own)?).into()),
            (None, Some(name)) => Some(format!("../machines/{name}.toml").into()),
            (None, None) if named.is_some() => {
                self.outcome.errors.push(Code::MissingFile.error_in(
                    file.name.as_ref(),
                    format!(
                        "its profile `{}` did not come with it. Drop that too, or choose a machine",
                        excerpt(last_name(&named.unwrap_or_default()))
                    ),
                ));
                None
            }
            (None, None) if self.work.job.get("program").is_some_and(|own| own.get("post").is_some()) => None,
            (None, None) => {
                // Its bare numbers were not written for this machine's unit.
                let unit = unit_of(&self.work.job).unwrap_or_default();
                set(&mut self.work.job, "program", "shop-units", Some(unit.name().into()));
                machine
            }
        };
        self.work.job.extend(profile.map(|profile| ("profile".to_owned(), profile)));
        self.work.read_profile()
    }

    fn layout(&mut self, file: &File<'_>, came_with_job: bool) -> Result<()> {
        SavedLayouts::parse(
            &input::decode(file.bytes, encoding_rs::WINDOWS_1252),
            file.name.as_ref(),
            &mut Vec::new(),
        )?;
        if !came_with_job || self.work.layout_file().exists() {
            self.begin_job(&stem_of(&file.name), versioned())?;
        }
        self.outcome.has_layout = true;
        write(&[(&self.work.layout_file(), file.bytes)])
    }

    fn profile(&mut self, file: &File<'_>) -> Result<()> {
        let (before, name) = (self.work.chart_row(), self.keep_profile(file)?);
        self.work.use_machine(self.folder, &name)?;
        self.outcome.notices.push(warning!(
            JobChanged,
            "{} is now this job's machine, under the name {name}",
            file.name
        ));
        self.outcome.notices.extend(self.work.leave_chart_row(&before)?);
        Ok(())
    }

    /// Gives the machine's name.
    fn keep_profile(&mut self, file: &File<'_>) -> Result<String> {
        JobFile::require_well_formed(&input::decode(file.bytes, encoding_rs::WINDOWS_1252), file.name.as_ref())?;
        let mut table = file.table()?;
        let was = table.clone();
        self.keep_machine_files(&mut table, "")?;
        let restated = table.to_string();
        let bytes = if table == was { file.bytes } else { restated.as_bytes() };
        let path = beside_others(&self.folder.machines(), &format!("{}.toml", stem_of(&file.name)), bytes);
        write(&[(&path, bytes)]).map(|()| stem_of(&path))
    }

    /// The post and the chart that it names, if they came with it. `machines` leads from it to the machines' folder.
    fn keep_machine_files(&mut self, file: &mut Table, machines: &str) -> Result<()> {
        for (table, key) in [("program", "post"), ("material", "chart")] {
            let named = file.get(table).and_then(|own| own.get(key)).map(plain_text);
            if let Some(own) = named.and_then(|name| self.take_named(&name)) {
                set(file, table, key, Some(format!("{machines}{}", self.keep_machine_file(&own)?).into()));
            }
        }
        Ok(())
    }

    /// Gives its path from the machines' folder.
    fn keep_machine_file(&self, File { name, bytes }: &File<'_>) -> Result<String> {
        let path = beside_others(&self.folder.machines().join(MACHINE_FILES), name, bytes);
        write(&[(&path, bytes)]).map(|()| format!("{MACHINE_FILES}/{}", name_of(&path)))
    }

    fn machine_file(&mut self, file: &File<'_>, setting: &str) -> Result<()> {
        let (before, field) = (self.work.chart_row(), Field::named(setting)?);
        set(&mut self.work.job, field.table, setting, None);
        self.work.set_setting(self.folder, field, &self.keep_machine_file(file)?)?;
        self.work.save()?;
        self.outcome.notices.push(warning!(JobChanged, "{} is now this machine's --{setting}", file.name));
        self.outcome.notices.extend(self.work.leave_chart_row(&before)?);
        Ok(())
    }
}

/// A cut list's row as a job file's part.
fn entry_for(part: &PartRequest) -> Table {
    let keys: [(&str, Option<Value>); 5] = [
        ("file", Some(part.shape.as_ref().map_or(name_of(&part.path), |shape| shape.exactly()).into())),
        ("name", part.shape.as_ref().map(|_| Path::to_string_lossy(&part.path).into_owned().into())),
        ("quantity", Some(i64::try_from(part.line.quantity).unwrap_or(i64::MAX).into())),
        ("drawing-units", part.own.drawing_units.map(|unit| unit.name().into())),
        ("flags", (!part.flags.is_empty()).then(|| part.flags.clone().into())),
    ];
    let own = keys.into_iter().filter_map(|(key, value)| Some((key.into(), value?)));
    own.chain(part.line.written(|_| true)).collect()
}
