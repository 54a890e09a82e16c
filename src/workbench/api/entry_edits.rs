//! Changes to one part or one piece of stock.

use serde::Deserialize;
use toml::{Table, Value};

use crate::job::{Field, Shape, plain_text, read_price};
use crate::model::{Code, Diagnostic, MOST_PARTS, Result, refuse, warning};
use crate::text::excerpt;
use crate::workbench::state::folder::stem_of;
use crate::workbench::state::work::{FROM, KEY, Which, Work, text_in};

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

/// What a part's own parts are called after.
pub fn part_name(entry: &Table) -> Option<String> {
    text_in(entry, "name").or(text_in(entry, "file").map(stem_of))
}

impl Work {
    pub fn add(&mut self, list: List, text: &str) -> Result<()> {
        let mut entry = Table::new();
        self.change_entry(list, &mut entry, if list == List::Part { "file" } else { "sheet" }, text)?;
        self.add_entry(list.key(), entry);
        Ok(())
    }

    pub fn change(&mut self, list: List, which: &Which, key: &str, text: &str) -> Result<()> {
        let mut entries: Vec<Table> = self.entries(list.key()).cloned().collect();
        self.change_entry(list, &mut entries[self.place_of(list.key(), which)?], key, text)?;
        self.set_entries(list.key(), entries);
        Ok(())
    }

    pub fn change_entry(&self, list: List, entry: &mut Table, key: &str, text: &str) -> Result<()> {
        let (text, was_sound) =
            (text.trim(), entry.is_empty() || self.parse_list(list.key(), vec![entry.clone()]).is_ok());
        let whole = |least: i64| {
            let number = text.parse::<i64>().ok().filter(|number| (least..=MOST_PARTS as i64).contains(number));
            number
                .map(Value::from)
                .ok_or_else(|| format!("`{}` is no whole number from {least} to {MOST_PARTS}", excerpt(text)))
        };
        let value = match (key, field_like(key)) {
            (KEY | FROM, _) => refuse!(BadRequest, "a part's `{key}` cannot be changed"),
            ("quantity", _) => Some(whole(0)),
            ("fill", _) => (text == "true").then_some(Ok(true.into())),
            ("file", _) => Some(Ok(text.into())),
            _ if text.is_empty() && key != "sheet" => None,
            ("price", _) if text.contains(|c: char| c.is_alphabetic()) => {
                Some(read_price(text, "", Some('.')).map(|_| text.into()))
            }
            (_, Some(field)) => Some(field.value_of(text, self.unit())),
            ("count", _) => Some(whole(0)),
            ("only", _) => Some(whole(1)),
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
    pub fn remove(&mut self, list: List, which: &Which) -> Result<Option<Diagnostic>> {
        let mut entries: Vec<Table> = self.entries(list.key()).cloned().collect();
        let name = part_name(&entries.remove(self.place_of(list.key(), which)?));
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
