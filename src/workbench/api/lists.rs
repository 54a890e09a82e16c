//! A cut list or a zipped order in a job: its parts, its revisions, and what is shown of it while it cannot be read.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::json;
use toml::{Table, Value};

use super::entry_edits::List;
use super::job_files::Told;
use super::revisions::{are_revisions, carry_over};
use super::views::{ColumnView, ListView, RowView};
use crate::formats::{Format, is_drawing};
use crate::input;
use crate::job::{IGNORE, Matches, OrderLayer, PartRequest, column_keys, drawings_at, list_matches, listed_parts};
use crate::model::{Code, Result, refuse, warning};
use crate::report::Message;
use crate::text::counted;
use crate::workbench::state::folder::{beside_others, holds, name_of, names_in, plain_name};
use crate::workbench::state::work::{FROM, KEY, Which, Work, text_in};

/// Of one drawing in a zip.
const LARGEST_MB: u64 = 64;

fn file_in(entry: &Table) -> String {
    text_in(entry, "file").unwrap_or_default().to_lowercase()
}

fn whose(entry: &Table) -> [Option<String>; 2] {
    ["customer", "order"].map(|key| text_in(entry, key))
}

impl Work {
    pub fn list_options(&self) -> Result<OrderLayer> {
        Ok(self.given()?.settings().order.clone())
    }

    pub fn matches(&self, name: &str) -> Result<Option<Matches>> {
        list_matches(&self.path_for(&plain_name(name)?), self.unit(), &self.list_options()?)
    }

    /// The lists that its parts have come from.
    pub fn lists(&self) -> BTreeSet<String> {
        self.entries("part").filter_map(|entry| text_in(entry, FROM)).collect()
    }

    /// The job is as it was if the list cannot be read.
    pub fn read_list(&mut self, name: &str, beside: bool, told: &mut Told) -> Result<()> {
        let path = self.path_for(&plain_name(name)?);
        let (name, mut notices) = (name_of(&path), Vec::new());
        let mut parts = match listed_parts(&path, self.unit(), &self.list_options()?, &mut notices)? {
            Some((_, parts)) => parts,
            None if Format::Zip.is_of(&path) => {
                let drawings = drawings_at(&path, &mut Vec::new(), &mut notices)?;
                drawings.into_iter().map(|path| PartRequest { path, ..PartRequest::default() }.times(1)).collect()
            }
            None => refuse!(BadList, "{name} is no list. Drop a cut list or a zip"),
        };
        told.notices.extend(notices);
        let replaced =
            self.replaced_by(&name, &parts.iter().map(|part| entry_for(part, &name)).collect::<Vec<_>>(), beside);
        if Format::Zip.is_of(&path) {
            self.unpack(&mut parts, &replaced, told)?;
        }
        self.replace(&name, &replaced, parts.iter().map(|part| entry_for(part, &name)).collect(), told)?;
        self.state.waiting.take_if(|waiting| *waiting == name);
        Ok(())
    }

    /// The keys of the parts that give way to these `entries`: those of an earlier version of the list, and those that are
    /// only its drawings, dropped before it. A list for the same order with mostly the same parts is a version of it.
    fn replaced_by(&self, name: &str, entries: &[Table], beside: bool) -> BTreeSet<String> {
        let files: BTreeSet<String> = entries.iter().map(file_in).collect();
        let orders: BTreeSet<_> = entries.iter().map(whose).collect();
        let is_a_version = |list: &String| {
            let own: Vec<&Table> =
                self.entries("part").filter(|own| text_in(own, FROM).as_ref() == Some(list)).collect();
            let own_files: BTreeSet<String> = own.iter().map(|own| file_in(own)).collect();
            let has_most = 2 * own_files.intersection(&files).count() >= own_files.len().min(files.len());
            list == name || (!beside && has_most && own.iter().all(|own| orders.contains(&whose(own))))
        };
        let versions: BTreeSet<String> = self.lists().into_iter().filter(is_a_version).collect();
        let gives_way = |entry: &&Table| match text_in(entry, FROM) {
            Some(list) => versions.contains(&list),
            None => {
                let is_theirs = whose(entry) == [None, None] || orders.contains(&whose(entry));
                !beside && is_theirs && files.contains(&file_in(entry))
            }
        };
        self.entries("part").filter(gives_way).filter_map(|entry| text_in(entry, KEY)).collect()
    }

    /// Keeps the drawings of those `parts` in the job's folder. None takes the place of another order's.
    fn unpack(&mut self, parts: &mut [PartRequest], replaced: &BTreeSet<String>, told: &mut Told) -> Result<()> {
        let stays = |entry: &&Table| text_in(entry, KEY).is_none_or(|key| !replaced.contains(&key));
        let mut taken: BTreeSet<String> = self.entries("part").filter(stays).map(file_in).collect();
        let mut kept: Vec<(PathBuf, PathBuf)> = Vec::new();
        for part in parts.iter_mut().filter(|part| part.shape.is_none()) {
            if !kept.iter().any(|own| own.0 == part.path) {
                let (mut name, bytes) = (plain_name(&name_of(&part.path))?, input::read_bytes(&part.path, LARGEST_MB)?);
                if taken.contains(&name.to_lowercase()) && !holds(&self.path_for(&name), &bytes) {
                    let other = name_of(&beside_others(&self.folder, &name_of(&self.path_for(&name)), &bytes));
                    told.notices
                        .push(warning!(JobChanged, "the job has another {name}, so this one is called {other}"));
                    name = other;
                }
                taken.insert(name.to_lowercase());
                kept.push((part.path.clone(), self.keep(&name, &bytes, told)?));
            }
            part.path = kept.iter().find(|own| own.0 == part.path).map(|own| own.1.clone()).unwrap_or_default();
        }
        Ok(())
    }

    fn replace(
        &mut self,
        name: &str,
        replaced: &BTreeSet<String>,
        mut entries: Vec<Table>,
        told: &mut Told,
    ) -> Result<()> {
        let is_replaced = |entry: &Table| text_in(entry, KEY).is_some_and(|key| replaced.contains(&key));
        let mut old: Vec<Table> = self.entries("part").filter(|own| is_replaced(own)).cloned().collect();
        let earlier: BTreeSet<String> = old.iter().filter_map(|own| text_in(own, FROM)).collect();
        let (had_any, count) = (!old.is_empty(), |entries: &[Table]| entries.iter().map(quantity).sum::<usize>());
        let (was, now) = (counted(count(&old), "part"), count(&entries));
        let columns = self.matches(name).ok().flatten().map(|own| own.columns).unwrap_or_default();
        let columns: Vec<&str> = columns.iter().filter_map(|own| own.key).collect();
        let files: BTreeSet<String> = entries.iter().map(file_in).collect();
        for entry in &mut entries {
            let is_revised = |own: &Table| !files.contains(&file_in(own)) && are_revisions(own, entry);
            let place = old.iter().position(|own| file_in(own) == file_in(entry));
            let Some(place) = place.or_else(|| old.iter().position(is_revised)) else { continue };
            let own = old.remove(place);
            if file_in(&own) != file_in(entry) {
                told.notices.extend(self.remove(List::Part, &Which { id: text_in(&own, KEY), place: None })?);
            }
            told.notices.extend(carry_over(own, entry, &columns));
        }
        for gone in &old {
            told.notices.extend(self.remove(List::Part, &Which { id: text_in(gone, KEY), place: None })?);
        }
        self.set_entries("part", self.entries("part").filter(|own| !is_replaced(own)).cloned().collect());
        entries.into_iter().for_each(|entry| self.add_entry("part", entry));

        let others: Vec<&String> = earlier.iter().filter(|own| *own != name).collect();
        let source = if earlier.is_empty() {
            "that the job had of its drawings".into()
        } else {
            format!("of the earlier {}", earlier.iter().map(String::as_str).collect::<Vec<_>>().join(" and "))
        };
        let notice = warning!(JobChanged, "{name} asks for {now}, in place of the {was} {source}");
        match others[..] {
            [] => told.notices.extend(had_any.then_some(notice)),
            _ => {
                let again = others.iter().map(|own| json!({ "kind": "read-list", "name": own, "beside": true }));
                told.offer(notice, "Cut both lists", &again.collect::<Vec<_>>());
            }
        }
        Ok(())
    }

    pub fn list_view(&self, name: &str) -> Result<ListView> {
        let Some(Matches { columns, rows, mut drawings }) = self.matches(name)? else {
            return Err(Code::BadList.error_in(Path::new(name), "holds no list, so one of each of its drawings is cut"));
        };
        let beside: Vec<String> = names_in(&self.folder).into_iter().filter(|own| is_drawing(own)).collect();
        let is_new = |name: &String| drawings.iter().all(|own| name_of(Path::new(own)) != *name);
        drawings.extend(beside.into_iter().filter(is_new).collect::<Vec<_>>());
        let read =
            listed_parts(&self.path_for(&plain_name(name)?), self.unit(), &self.list_options()?, &mut Vec::new());
        let row = |name, drawing: Option<Result<String, String>>| match drawing.unwrap_or(Ok(IGNORE.into())) {
            Ok(drawing) => RowView { name, drawing: Some(drawing), trouble: None },
            Err(why) => RowView { name, drawing: None, trouble: Some(why) },
        };
        let total = |parts: &[PartRequest]| parts.iter().map(|own| own.line.quantity).fold(0, u64::saturating_add);
        Ok(ListView {
            columns: columns
                .into_iter()
                .map(|own| ColumnView { heading: own.heading, example: own.example, key: own.key })
                .collect(),
            keys: column_keys(),
            rows: rows.into_iter().map(|own| row(own.name, own.drawing)).collect(),
            drawings,
            parts: read.as_ref().ok().and_then(Option::as_ref).map(|own| total(&own.1)),
            fault: read.err().as_ref().map(Message::new),
        })
    }
}

pub fn quantity(entry: &Table) -> usize {
    entry.get("quantity").and_then(Value::as_integer).map_or(1, |own| own.try_into().unwrap_or(0))
}

/// A cut list's row as a job file's part.
fn entry_for(part: &PartRequest, list: &str) -> Table {
    let keys: [(&str, Option<Value>); 6] = [
        ("file", Some(part.shape.as_ref().map_or(name_of(&part.path), |shape| shape.exactly()).into())),
        ("name", part.shape.as_ref().map(|_| Path::to_string_lossy(&part.path).into_owned().into())),
        ("quantity", Some(i64::try_from(part.line.quantity).unwrap_or(i64::MAX).into())),
        ("drawing-units", part.own.drawing_units.map(|unit| unit.name().into())),
        ("flags", (!part.flags.is_empty()).then(|| part.flags.clone().into())),
        (FROM, Some(list.into())),
    ];
    let own = keys.into_iter().filter_map(|(key, value)| Some((key.into(), value?)));
    own.chain(part.line.written(|_| true)).collect()
}
