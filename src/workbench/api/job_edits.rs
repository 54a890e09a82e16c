//! What the operator can change in a job: its settings, its machine, its parts and its stock.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Table, Value};

use crate::job::{
    Field, JobFile, Measure, OF_A_MATERIAL, Preset, Scope, Shape, chart_rows, fields, flag_line, plain_text,
    read_price, with_layer_rule,
};
use crate::model::{Code, Diagnostic, MOST_PARTS, Result, Unit, refuse, warning};
use crate::plan::Machine;
use crate::post::Post;
use crate::text::excerpt;
use crate::workbench::state::folder::{Folder, MACHINES, name_of, plain_name, stem_of, unused};
use crate::workbench::state::work::{Profile, Work, set, unit_of, versioned};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Edit {
    /// Empty text takes a setting out.
    Set {
        values: BTreeMap<String, String>,
    },
    UseMachine {
        name: String,
    },
    NewMachine {
        name: String,
    },
    /// A plain shape, or a size of sheet.
    Add {
        list: List,
        text: String,
    },
    Change {
        list: List,
        place: usize,
        key: String,
        text: String,
    },
    Remove {
        list: List,
        place: usize,
    },
    Remedy {
        place: usize,
        flags: Vec<String>,
    },
    Layer {
        place: usize,
        entry: String,
        operation: String,
    },
    Unpin,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum List {
    Part,
    Stock,
}

impl List {
    fn key(self) -> &'static str {
        if self == Self::Part { "part" } else { "stock" }
    }
}

pub fn is_of_machine(field: &Field) -> bool {
    field.scope == Scope::Machine
}

/// The setting whose text is read in the same way as that key of a part or of stock.
pub fn field_like(key: &str) -> Option<&'static Field> {
    let name = match key {
        "sheet" => "table",
        "price" => "machine-price",
        "rotations" | "mirror" | "drawing-units" | "material" | "thickness" => key,
        _ => return None,
    };
    Field::named(name).ok()
}

impl Work {
    /// Saves the job, and says what else that changed.
    pub fn edit(&mut self, folder: &Folder, edit: Edit) -> Result<Vec<Diagnostic>> {
        let (before, mut notices) = (self.chart_row(), Vec::new());
        match edit {
            Edit::Set { values } => {
                values.iter().try_for_each(|(name, text)| self.set_setting(folder, Field::named(name)?, text))?;
            }
            Edit::UseMachine { name } => self.use_machine(folder, &name)?,
            Edit::NewMachine { name } => self.new_machine(folder, &name)?,
            Edit::Add { list, text } => {
                let mut entry = Table::new();
                self.change_entry(list, &mut entry, if list == List::Part { "file" } else { "sheet" }, &text)?;
                self.add_entry(list.key(), entry);
            }
            Edit::Change { list, place, key, text } => self.change(list, place, &key, &text)?,
            Edit::Remove { list, place } => notices.extend(self.remove(list, place)?),
            Edit::Remedy { place, flags } => {
                self.change(List::Part, place, "flags", &format!("{} {}", self.flags_of(place)?, flag_line(&flags)))?;
            }
            Edit::Layer { place, entry, operation } => {
                self.change(List::Part, place, "flags", &with_layer_rule(&self.flags_of(place)?, &entry, &operation))?;
            }
            Edit::Unpin => self.set_entries("pin", Vec::new()),
        }
        self.save()?;
        notices.extend(self.leave_chart_row(&before)?);
        Ok(notices)
    }

    pub fn use_machine(&mut self, folder: &Folder, name: &str) -> Result<()> {
        if !folder.machine_names().iter().any(|known| known == name) {
            refuse!(BadName, "there is no machine `{}`. Choose another", excerpt(name));
        }
        self.leave_machine();
        self.job.insert("profile".into(), format!("../{MACHINES}/{name}.toml").into());
        self.read_profile()
    }

    fn new_machine(&mut self, folder: &Folder, name: &str) -> Result<()> {
        self.leave_machine();
        self.begin_profile(folder, name)
    }

    /// The job keeps its unit. What it said of the old machine would stand over the new one's, and goes.
    fn leave_machine(&mut self) {
        let unit = self.unit();
        set(&mut self.job, "program", "shop-units", Some(unit.name().into()));
        for field in fields().iter().filter(|field| is_of_machine(field)) {
            set(&mut self.job, field.table, &field.name, None);
        }
    }

    fn begin_profile(&mut self, folder: &Folder, name: &str) -> Result<()> {
        let (path, mut table) = (unused(&folder.machines(), &plain_name(name)?, ".toml"), versioned());
        set(&mut table, "program", "shop-units", Some(self.unit().name().into()));
        self.job.insert("profile".into(), format!("../{MACHINES}/{}", name_of(&path)).into());
        self.profile = Some(Profile { path, table });
        Ok(())
    }

    pub fn set_setting(&mut self, folder: &Folder, field: &Field, text: &str) -> Result<()> {
        let (name, is_empty) = (&field.name[..], text.trim().is_empty());
        let value = (!is_empty)
            .then(|| field.value_of(text, self.unit()))
            .transpose()
            .map_err(|why| Code::BadValue.error(why))?;
        if name == "shop-units" {
            return self.switch_unit(crate::job::shop_unit(text).map_err(|why| Code::BadValue.error(why))?);
        }
        let was_in_job = set(&mut self.job, field.table, name, None).is_some();
        if was_in_job || (!is_of_machine(field) && !is_empty) {
            set(&mut self.job, field.table, name, value);
            return Ok(());
        }
        if self.profile.is_none() && !is_empty {
            self.begin_profile(folder, if name == "post" && Post::file(text).is_none() { text } else { "my machine" })?;
        }
        let Some(Profile { table, .. }) = &mut self.profile else { return Ok(()) };
        set(table, field.table, name, value);
        if name == "post" {
            let preset = table
                .get("program")
                .and_then(|own| own.get("preset")?.as_str())
                .and_then(|own| Preset::named(own).ok());
            if Post::load(text).ok().zip(preset).is_some_and(|(post, preset)| !post.drives(preset.tool)) {
                set(table, "program", "preset", None);
            }
        }
        Ok(())
    }

    /// Every length stays the length that it was.
    fn switch_unit(&mut self, unit: Unit) -> Result<()> {
        let (was, meaning) = (self.unit(), self.meaning());
        let restated = |field: &Field, value: &Value| field.value_of(&field.text_of(value, was, unit), unit).ok();
        for field in fields().iter().filter(|field| field.measure.is_some()) {
            let value = self.job.get(field.table).and_then(|table| table.get(&field.name));
            if let Some(value) = value.and_then(|value| restated(field, value)) {
                set(&mut self.job, field.table, &field.name, Some(value));
            }
        }
        for list in ["part", "stock"] {
            let mut entries: Vec<Table> = self.entries(list).cloned().collect();
            for (key, value) in entries.iter_mut().flat_map(Table::iter_mut) {
                let field = field_like(key).filter(|field| field.measure == Some(Measure::Length));
                *value = field.and_then(|field| restated(field, value)).unwrap_or(value.clone());
            }
            self.set_entries(list, entries);
        }
        if let Some(Profile { table, .. }) = self.profile.as_mut().filter(|own| unit_of(&own.table).is_none()) {
            set(table, "program", "shop-units", Some(was.name().into()));
        }
        set(&mut self.job, "program", "shop-units", Some(unit.name().into()));
        if self.meaning() != meaning {
            refuse!(
                Conflict,
                "this job has shapes, pins or flags whose bare numbers are {}. Start a new job in {}",
                was.plural(),
                unit.plural()
            );
        }
        Ok(())
    }

    /// What its lists say, in millimetres, for comparing.
    fn meaning(&self) -> Vec<Option<String>> {
        let each = ["part", "stock", "pin"].into_iter().flat_map(|list| self.entries(list).map(move |own| (list, own)));
        let said = |JobFile { parts, stock, pins, .. }: JobFile| {
            let parts: Vec<_> =
                parts.iter().map(|own| (own.shape.as_ref().map(Shape::exactly), &own.own, &own.line.grade)).collect();
            format!("{parts:?} {stock:?} {pins:?}")
        };
        each.map(|(list, own)| self.parse_list(list, vec![own.clone()]).ok().map(said)).collect()
    }

    /// What decides the cut's values: the preset and the chart, and then the material and its thickness.
    pub fn chart_row(&self) -> [Option<String>; 4] {
        let preset = self.bare_order().and_then(|order| Machine::choose(order.given.settings(), None));
        let preset = preset.ok().filter(|_| self.profile.is_some()).map(|machine| machine.preset.name);
        let setting = |name: &str| Field::named(name).ok().and_then(|own| self.setting(own));
        let thickness = self.bare_order().ok().and_then(|order| order.given.settings().material.thickness);
        [preset, setting("chart"), setting("material"), thickness.map(|own| format!("{own:?}"))]
    }

    /// A feed that was tuned for one machine and material ruins another, so it does not outlive them.
    pub fn leave_chart_row(&mut self, before: &[Option<String>; 4]) -> Result<Vec<Diagnostic>> {
        let (now, mut notices) = (self.chart_row(), Vec::new());
        if now == *before || before.iter().all(Option::is_none) {
            return Ok(notices);
        }
        let mut dropped: Vec<String> = OF_A_MATERIAL.map(String::from).into();
        dropped.retain(|name| set(&mut self.job, "process", name, None).is_some());
        if !dropped.is_empty() {
            notices.push(warning!(
                ValueReplaced,
                "your own --{} went with the last machine or material. Give any that still apply",
                dropped.join(", --")
            ));
        }
        if let Some(material) = now[2].as_ref().filter(|_| now[..2] != before[..2] && !self.is_in_chart()) {
            ["material", "thickness"].iter().for_each(|key| _ = set(&mut self.job, "material", key, None));
            notices.push(warning!(
                NotInChart["material"],
                "this machine's chart has no row for that {}. Choose the --material again",
                excerpt(material)
            ));
        }
        self.save().map(|()| notices)
    }

    fn is_in_chart(&self) -> bool {
        let Ok(mut order) = self.bare_order() else { return true };
        let Ok(Machine { preset, .. }) = Machine::choose(order.given.settings(), None) else { return true };
        chart_rows(&order.given.settings().material, &preset, self.unit()).is_err()
            || order.given.find_row(&preset, &mut Vec::new()).is_ok()
    }

    fn flags_of(&self, place: usize) -> Result<String> {
        Ok(self.entry("part", place)?.get("flags").map(plain_text).unwrap_or_default())
    }

    fn change(&mut self, list: List, place: usize, key: &str, text: &str) -> Result<()> {
        let mut entry = self.entry(list.key(), place)?.clone();
        self.change_entry(list, &mut entry, key, text)?;
        let mut entries: Vec<Table> = self.entries(list.key()).cloned().collect();
        entries[place] = entry;
        self.set_entries(list.key(), entries);
        Ok(())
    }

    fn change_entry(&self, list: List, entry: &mut Table, key: &str, text: &str) -> Result<()> {
        let (text, was_sound) =
            (text.trim(), entry.is_empty() || self.parse_list(list.key(), vec![entry.clone()]).is_ok());
        let whole = |least: i64| {
            let number = text.parse::<i64>().ok().filter(|number| (least..=MOST_PARTS as i64).contains(number));
            number
                .map(Value::from)
                .ok_or_else(|| format!("`{}` is no whole number from {least} to {MOST_PARTS}", excerpt(text)))
        };
        let value = match (key, field_like(key)) {
            ("quantity", _) => Some(whole(0)),
            ("file", _) => Some(Ok(text.into())),
            _ if text.is_empty() && key != "sheet" => None,
            ("price", _) if text.contains(|c: char| c.is_alphabetic()) => {
                Some(read_price(text, "", Some('.')).map(|_| text.into()))
            }
            (_, Some(field)) => Some(field.value_of(text, self.unit())),
            ("count", _) => Some(whole(0)),
            ("priority", _) => Some(whole(-(MOST_PARTS as i64))),
            _ => Some(Ok(text.into())),
        };
        match value.transpose().map_err(|why| Code::BadValue.error(format!("{key}: {why}")))? {
            Some(value) => entry.insert(key.into(), value),
            None => entry.remove(key),
        };
        if key == "file" {
            if let Some(Err(why)) = Shape::named(text, &self.folder, self.unit()) {
                refuse!(BadValue, "{why}");
            }
            let shape = self.part(entry).ok().and_then(|part| part.shape);
            let Some(shape) = shape else {
                refuse!(
                    BadValue,
                    "`{}` is no plain shape that can be cut. Write it like rect 100x50 or disc 80",
                    excerpt(text)
                );
            };
            entry.extend([("file".into(), shape.exactly().into()), ("name".into(), Value::from(shape.name()))]);
        }
        // A part whose drawing is yet to come can still be changed.
        self.parse_list(list.key(), vec![entry.clone()])
            .map(drop)
            .or_else(|fault| if was_sound { Err(fault) } else { Ok(()) })
    }

    /// A drawing stays in the folder.
    fn remove(&mut self, list: List, place: usize) -> Result<Option<Diagnostic>> {
        let entry = self.entry(list.key(), place)?;
        let name = entry.get("name").map(plain_text).or(entry.get("file").map(|file| stem_of(plain_text(file))));
        let mut entries: Vec<Table> = self.entries(list.key()).cloned().collect();
        entries.remove(place);
        self.set_entries(list.key(), entries);
        // The parts of one drawing have its name and a number.
        let is_its = |pin: &Table| {
            let rest = pin
                .get("part")
                .map(plain_text)
                .zip(name.as_ref())
                .and_then(|(own, name)| Some(own.strip_prefix(name)?.to_owned()));
            rest.is_some_and(|rest| {
                rest.is_empty() || rest.strip_prefix('-').is_some_and(|number| number.parse::<u32>().is_ok())
            })
        };
        let (gone, pins): (Vec<Table>, Vec<Table>) = self.entries("pin").cloned().partition(is_its);
        self.set_entries("pin", pins);
        Ok((!gone.is_empty()).then(|| warning!(JobChanged, "its pins went with it")))
    }
}
