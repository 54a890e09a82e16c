//! A job's file and its machine's profile, as tables that can be changed and saved. The disk always has the last word.

use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::folder::{Folder, JOB_FILE, LAYOUT_FILE, name_of, write};
use crate::input;
use crate::job::{Field, JobFile, Order, PartRequest, Pin, Settings, locate};
use crate::model::{Code, Diagnostic, Result, Unit, refuse};
use crate::plan::Request;

/// What a new job takes from the last one, besides its sheets. The cut's values go with their material.
const INHERITED: [&str; 4] = ["profile", "material", "process", "prices"];
const LISTS: [&str; 3] = ["part", "stock", "pin"];

#[derive(Clone)]
pub struct Work {
    pub folder: PathBuf,
    pub job: Table,
    pub profile: Option<Profile>,
}

#[derive(Clone)]
pub struct Profile {
    pub path: PathBuf,
    pub table: Table,
}

impl Work {
    pub fn open(folder: &Folder, name: &str) -> Result<Self> {
        let folder = folder.job(name)?;
        let mut work = Self { job: read_table(&folder.join(JOB_FILE))?, folder, profile: None };
        work.read_profile()?;
        Ok(work)
    }

    /// An empty job for the same machine, material and sheets as the last.
    pub fn begin(folder: &Folder, name: &str) -> Result<Self> {
        let mut work = Self { folder: folder.unused_job(name)?, job: versioned(), profile: None };
        let mut others = folder.job_names().into_iter().filter_map(|name| Self::open(folder, &name).ok());
        if let Some(last) = others.find(|other| other.profile.is_some()) {
            work.job.extend(last.job.clone().into_iter().filter(|(key, _)| INHERITED.contains(&&key[..])));
            let sheets = last.entries("stock").filter(|own| own.contains_key("sheet") && !own.contains_key("count"));
            work.set_entries("stock", sheets.cloned().collect());
            set(&mut work.job, "program", "shop-units", Some(last.unit().name().into()));
            work.profile = last.profile;
        }
        Ok(work)
    }

    /// One that is missing is left for the job's check to name.
    pub fn read_profile(&mut self) -> Result<()> {
        let path = self.job.get("profile").and_then(Value::as_str).and_then(|name| locate(&self.folder, name).ok());
        self.profile = path.map(|path| Ok::<_, Diagnostic>(Profile { table: read_table(&path)?, path })).transpose()?;
        Ok(())
    }

    pub fn name(&self) -> String {
        name_of(&self.folder)
    }

    pub fn job_file(&self) -> PathBuf {
        self.folder.join(JOB_FILE)
    }

    pub fn layout_file(&self) -> PathBuf {
        self.folder.join(LAYOUT_FILE)
    }

    /// With those other files, all or none. A profile that has not changed keeps its comments.
    pub fn save_with(&self, others: &[(&Path, &[u8])]) -> Result<()> {
        let own = [(self.job_file(), &self.job)]
            .into_iter()
            .chain(self.profile.iter().map(|own| (own.path.clone(), &own.table)));
        let changed = own.filter(|(path, table)| !read_table(path).is_ok_and(|old| old == **table));
        let texts: Vec<(PathBuf, String)> = changed.map(|(path, table)| (path, table.to_string())).collect();
        let files = texts.iter().map(|(path, text)| (path.as_path(), text.as_bytes()));
        write(&others.iter().copied().chain(files).collect::<Vec<_>>())
    }

    pub fn save(&self) -> Result<()> {
        self.save_with(&[])
    }

    /// The tables of `part`, `stock` or `pin`.
    pub fn entries(&self, list: &str) -> impl Iterator<Item = &Table> + use<'_> {
        self.job.get(list).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_table)
    }

    pub fn set_entries(&mut self, list: &str, entries: Vec<Table>) {
        match entries.is_empty() {
            true => self.job.remove(list),
            false => self.job.insert(list.into(), entries.into()),
        };
    }

    pub fn add_entry(&mut self, list: &str, entry: Table) {
        if let Value::Array(entries) = self.job.entry(list).or_insert(Value::Array(Vec::new())) {
            entries.push(entry.into());
        }
    }

    pub fn entry(&self, list: &str, place: usize) -> Result<&Table> {
        self.entries(list)
            .nth(place)
            .ok_or_else(|| Code::OutOfDate.error("the job has changed since it was shown. Look at it again"))
    }

    /// The shop's.
    pub fn unit(&self) -> Unit {
        unit_of(&self.job).or(self.profile.as_ref().and_then(|own| unit_of(&own.table))).unwrap_or_default()
    }

    /// As it would be typed: the job's, or else the machine's.
    pub fn setting(&self, field: &Field) -> Option<String> {
        let mut tables = [&self.job].into_iter().chain(self.profile.iter().map(|own| &own.table));
        tables.find_map(|table| {
            let value = table.get(field.table)?.get(&field.name)?;
            Some(field.text_of(value, unit_of(table).unwrap_or(self.unit()), self.unit()))
        })
    }

    /// The job's own settings, whatever is wrong with its parts and stock.
    pub fn settings(&self) -> Result<Settings> {
        let own = self.job.iter().filter(|(key, _)| !LISTS.contains(&&key[..]) && *key != "profile");
        Ok(self.parse(own.map(|(key, value)| (key.clone(), value.clone())).collect())?.settings)
    }

    /// An order of no parts, with the job's settings over the machine's.
    pub fn bare_order(&self) -> Result<Order> {
        Order::gather_files(&[], self.profile.as_ref().map(|own| own.path.as_path()), self.settings()?, Vec::new())
    }

    pub fn part(&self, entry: &Table) -> Result<PartRequest> {
        Ok(self.parse_list("part", vec![entry.clone()])?.parts.remove(0))
    }

    pub fn pins(&self) -> Result<Vec<Pin>> {
        Ok(self.parse_list("pin", self.entries("pin").cloned().collect())?.pins)
    }

    pub fn parse_list(&self, list: &str, entries: Vec<Table>) -> Result<JobFile> {
        let mut table = versioned();
        table.insert(list.into(), entries.into());
        self.parse(table)
    }

    /// Its lines are not those of any file, so an error names none.
    fn parse(&self, table: Table) -> Result<JobFile> {
        JobFile::parse(&table.to_string(), &self.job_file(), self.unit()).map_err(|mut error| {
            (error.location.file, error.location.line) = (None, None);
            error
        })
    }

    /// What `nestcut cut job.toml` asks for. No controller is assumed, since another's program can wreck a sheet.
    pub fn request(&self) -> Result<Request> {
        if self.entries("part").next().is_none() {
            refuse!(NoParts, "there are no parts yet. Drop drawings on the page");
        }
        if self.setting(Field::named("post")?).is_none() {
            refuse!(NotReady["post"], "no controller is chosen. Choose the one that your machine has: --post");
        }
        Ok(Request { inputs: vec![self.job_file()], seed: Request::SEED, ..Request::default() })
    }
}

/// An empty job file or profile.
pub fn versioned() -> Table {
    Table::from_iter([("version".to_owned(), Value::from(1))])
}

pub fn read_table(path: &Path) -> Result<Table> {
    parse_table(&input::read_text(path, input::SMALL_FILE_MB)?, path)
}

pub fn parse_table(text: &str, path: &Path) -> Result<Table> {
    let mut table: Table = input::parse_toml(text, Code::BadJobFile).map_err(|error| error.in_file(path))?;
    // A material's name has two keys, and the form knows one.
    if let Some(name) = set(&mut table, "material", "name", None) {
        set(&mut table, "material", "material", Some(name));
    }
    Ok(table)
}

pub fn unit_of(table: &Table) -> Option<Unit> {
    table.get("program")?.get("shop-units")?.as_str()?.parse().ok()
}

/// Gives what it replaces. No empty table is left.
pub fn set(file: &mut Table, table: &str, key: &str, value: Option<Value>) -> Option<Value> {
    let own = file.entry(table).or_insert(Table::new().into()).as_table_mut()?;
    let old = match value {
        Some(value) => own.insert(key.into(), value),
        None => own.remove(key),
    };
    if own.is_empty() {
        file.remove(table);
    }
    old
}
