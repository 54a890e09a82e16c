//! What the operator can change in a job: its settings, its machine, its parts and its stock.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::{Table, Value};

use super::entry_edits::{List, field_like};
use super::job_files::Told;
use crate::job::{Field, JobFile, Measure, Preset, Scope, Shape, fields, shop_unit};
use crate::model::{Code, Grade, Result, Unit, refuse};
use crate::post::Post;
use crate::workbench::state::folder::Folder;
use crate::workbench::state::machines::is_of_machine;
use crate::workbench::state::own_values::CUTTING;
use crate::workbench::state::work::{KEYED_LISTS, Profile, Which, Work, set, unit_of};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Edit {
    /// Empty text takes a setting out. A feed and its like are for one of the job's materials.
    Set {
        values: BTreeMap<String, String>,
        #[serde(default)]
        material: usize,
    },
    UseMachine {
        name: String,
    },
    NewMachine {
        name: String,
    },
    RenameMachine {
        name: String,
    },
    DeleteMachine,
    /// A plain shape, or a size of sheet.
    Add {
        list: List,
        text: String,
    },
    Change {
        list: List,
        #[serde(flatten)]
        which: Which,
        key: String,
        text: String,
    },
    Remove {
        list: List,
        #[serde(flatten)]
        which: Which,
    },
    Remedy {
        #[serde(flatten)]
        which: Which,
        flags: Vec<String>,
    },
    Layer {
        #[serde(flatten)]
        which: Which,
        entry: String,
        operation: String,
        /// Its own power, feed and passes. With none, those that it has stay.
        values: Option<BTreeMap<String, String>>,
    },
    /// Its places are those of the drawing's picture.
    MoveBridge {
        #[serde(flatten)]
        which: Which,
        from: [f64; 2],
        to: [f64; 2],
    },
    /// A list or a zip in the job's folder. Unless it is to stand `beside` them, it replaces earlier versions of itself.
    ReadList {
        name: String,
        #[serde(default)]
        beside: bool,
    },
    /// That part's drawing takes the place of its other revisions.
    Revise {
        #[serde(flatten)]
        which: Which,
    },
    /// Gives up the list that cannot be read.
    DiscardList,
    Unpin,
}

impl Edit {
    /// It changes no job's programs, so a booked job allows it.
    pub fn is_of_a_machines_name(&self) -> bool {
        matches!(self, Self::RenameMachine { .. } | Self::DeleteMachine)
    }

    /// The others change more files than the job's and its machine's.
    pub fn can_be_undone(&self) -> bool {
        !self.is_of_a_machines_name() && !matches!(self, Self::ReadList { .. } | Self::DiscardList)
    }
}

impl Work {
    /// Saves the job, and says what else that changed.
    pub fn edit(&mut self, folder: &Folder, edit: Edit) -> Result<Told> {
        let (before, mut told) = (self.clone(), Told::default());
        match edit {
            Edit::Set { values, material } => {
                let grade = self.grades().get(material).cloned();
                let grade =
                    grade.ok_or_else(|| Code::OutOfDate.error("the job has no such material. Look at it again"))?;
                for (name, text) in &values {
                    self.set_setting(folder, Field::named(name)?, text, &grade, &mut told)?;
                }
            }
            Edit::UseMachine { name } => self.use_machine(folder, &name)?,
            Edit::NewMachine { name } => self.new_machine(folder, &name)?,
            Edit::RenameMachine { name } => return self.rename_machine(folder, &name).map(|()| told),
            Edit::DeleteMachine => return self.delete_machine(folder).map(|()| told),
            Edit::Add { list, text } => self.add(list, &text)?,
            Edit::Change { list, which, key, text } => self.change(list, &which, &key, &text)?,
            Edit::Remove { list, which } => told.notices.extend(self.remove(list, &which)?),
            Edit::Remedy { which, flags } => self.use_remedy(&which, &flags)?,
            Edit::Layer { which, entry, operation, values } => self.set_layer(&which, &entry, &operation, values)?,
            Edit::MoveBridge { which, from, to } => self.move_bridge(&which, from, to)?,
            Edit::ReadList { name, beside } => self.read_list(&name, beside, &mut told)?,
            Edit::Revise { which } => self.revise(&which, &mut told)?,
            Edit::DiscardList => self.state.waiting = None,
            Edit::Unpin => self.set_entries("pin", Vec::new()),
        }
        told.notices.extend(self.follow_machine(&before)?);
        self.save()?;
        self.rename_after_post(folder, &before).map(|()| told)
    }

    pub fn set_setting(
        &mut self,
        folder: &Folder,
        field: &Field,
        text: &str,
        grade: &Grade,
        told: &mut Told,
    ) -> Result<()> {
        let (name, is_empty) = (&field.name[..], text.trim().is_empty());
        let value = (!is_empty).then(|| field.value_of(text, self.unit())).transpose();
        let value = value.map_err(|why| Code::BadValue.error(why))?;
        if name == "shop-units" {
            return self.switch_unit(shop_unit(text).map_err(|why| Code::BadValue.error(why))?);
        }
        if self.set_own_value(grade, field, value.clone()) {
            return Ok(());
        }
        let was_in_job = set(&mut self.job, field.table, name, None).is_some();
        if was_in_job || (!is_of_machine(field) && !is_empty) {
            set(&mut self.job, field.table, name, value);
            if field.scope == Scope::Material && field.table == "process" {
                self.remember_process();
            }
            return Ok(());
        }
        if matches!(name, "post" | "preset") && !is_empty {
            told.notices.extend(self.make_way_for(folder, name, text.trim())?);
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
        for list in KEYED_LISTS.into_iter().chain([CUTTING]) {
            let mut entries: Vec<Table> = self.entries(list).cloned().collect();
            for (key, value) in entries.iter_mut().flat_map(Table::iter_mut) {
                let field = match list {
                    CUTTING => Field::named(key).ok().filter(|field| field.measure.is_some()),
                    _ => field_like(key).filter(|field| field.measure == Some(Measure::Length)),
                };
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
}
