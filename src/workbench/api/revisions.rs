//! What a part keeps when its list or its drawing is revised.

use serde_json::json;
use toml::Table;

use super::entry_edits::{List, part_name};
use super::job_files::{OF_ONE_DRAWING, Told};
use crate::job::{LINE_KEYS, are_of_one_part, revision_in};
use crate::model::{Diagnostic, Result, warning};
use crate::text::listed;
use crate::workbench::state::folder::stem_of;
use crate::workbench::state::work::{FROM, KEY, Which, Work, text_in};

/// Whether those entries name two revisions of one drawing.
pub fn are_revisions(a: &Table, b: &Table) -> bool {
    let [a, b] = [a, b].map(|own| stem_of(text_in(own, "file").unwrap_or_default()));
    revision_in(&a) != revision_in(&b) && are_of_one_part(&a, &b)
}

/// Gives a row's `entry` what the `old` one of the same part had besides, and says what stays and what goes.
/// A list that has one of the `columns` has the last word on it, even where it leaves the cell blank.
pub fn carry_over(mut old: Table, entry: &mut Table, columns: &[&str]) -> Vec<Diagnostic> {
    let (was_listed, is_revised) = (old.contains_key(FROM), are_revisions(&old, entry));
    let (mut kept, mut cleared) = (Vec::new(), Vec::new());
    if is_revised {
        old.retain(|key, _| key != "revision" && key != "name");
    }
    for (key, value) in old {
        if entry.contains_key(&key) {
            continue;
        }
        let is_of_drawing = OF_ONE_DRAWING.contains(&&key[..]);
        let line_key = LINE_KEYS.iter().find(|own| own.name == key);
        let is_blank = line_key.is_some_and(|own| columns.contains(own.headings.first().unwrap_or(&own.name)));
        let label = line_key.map_or("remedies and size".into(), |own| own.label.to_lowercase());
        if (is_revised && is_of_drawing) || (was_listed && is_blank) {
            cleared.push(label);
            continue;
        }
        kept.extend((was_listed && line_key.is_some() && !is_of_drawing).then_some(label));
        entry.insert(key, value);
    }
    cleared.dedup();
    let name = part_name(entry).unwrap_or_default();
    let of_kept = (!kept.is_empty())
        .then(|| warning!(JobChanged, "{name} keeps what the list has no column for: {}", listed(kept)));
    let of_cleared = (!cleared.is_empty())
        .then(|| warning!(JobChanged, "{name} is as the list has it, without its earlier {}", listed(cleared)));
    of_kept.into_iter().chain(of_cleared).collect()
}

impl Work {
    /// If the last part is another revision of earlier ones, offers to cut it in their place. Nothing is guessed.
    pub fn offer_revision(&self, told: &mut Told) {
        let Some(new) = self.entries("part").last() else { return };
        let Some(old) = self.entries("part").find(|own| are_revisions(own, new)) else { return };
        let [was, now] = [old, new].map(|own| text_in(own, "file").unwrap_or_default());
        let notice = warning!(Revision, "{now} is another revision of {was}, and the job now cuts both");
        told.offer(notice, "Cut it in place of that", &[json!({ "kind": "revise", "id": text_in(new, KEY) })]);
    }

    /// That part's drawing takes the place of each other revision of it, with their quantities and whose they are.
    pub fn revise(&mut self, which: &Which, told: &mut Told) -> Result<()> {
        let new = self.entry("part", which)?.clone();
        let earlier: Vec<Table> = self.entries("part").filter(|own| are_revisions(own, &new)).cloned().collect();
        let Some(file) = text_in(&new, "file").filter(|_| !earlier.is_empty()) else { return Ok(()) };
        told.notices.extend(self.remove(List::Part, which)?);
        for mut entry in earlier {
            told.notices.extend(self.remove(List::Part, &Which { id: text_in(&entry, KEY), place: None })?);
            let was = text_in(&entry, "file").unwrap_or_default();
            entry.retain(|key, _| key != "revision" && !OF_ONE_DRAWING.contains(&key));
            entry.extend(new.clone().into_iter().filter(|own| OF_ONE_DRAWING.contains(&&own.0[..])));
            entry.extend(revision_in(&stem_of(&file)).map(|own| ("revision".into(), own.into())));
            entry.insert("file".into(), file.clone().into());
            self.add_entry("part", entry);
            told.notices.push(warning!(
                JobChanged,
                "{file} is cut in place of {was}, without any remedies, size and layers that were chosen for that"
            ));
        }
        Ok(())
    }
}
