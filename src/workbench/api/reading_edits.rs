//! Changes to how one part's drawing is read. Each is tried, so that no button seems to work and does nothing.

use std::collections::BTreeMap;

use super::drawings::{layer_outcomes, read};
use super::entry_edits::List;
use crate::drawing::{Drawing, Layer};
use crate::geometry::{Point, point};
use crate::job::{Field, flag_line, plain_text, with_layer_rule, without_flags};
use crate::model::{Code, Result, refuse};
use crate::text::{excerpt, trimmed};
use crate::workbench::state::work::{Which, Work, text_in};

/// These stand over a layer's own rule for its open lines.
const OF_OPEN_LINES: [&str; 3] = ["open-lines", "ignore-open", "dividers"];
/// A bridge within this distance of a place is the one that is meant.
const SAME_BRIDGE: f64 = 0.1;

impl Work {
    fn flags_of(&self, which: &Which) -> Result<String> {
        Ok(text_in(self.entry("part", which)?, "flags").unwrap_or_default())
    }

    fn drawing(&self, which: &Which) -> Result<Drawing> {
        read(self, &self.part(self.entry("part", which)?)?)
    }

    /// Gives the drawing as it is then read.
    fn read_with(&mut self, which: &Which, flags: &str) -> Result<Drawing> {
        self.change(List::Part, which, "flags", flags)?;
        self.drawing(which)
    }

    pub fn use_remedy(&mut self, which: &Which, flags: &[String]) -> Result<()> {
        self.change(List::Part, which, "flags", &format!("{} {}", self.flags_of(which)?, flag_line(flags)))
    }

    pub fn set_layer(
        &mut self,
        which: &Which,
        entry: &str,
        operation: &str,
        values: Option<BTreeMap<String, String>>,
    ) -> Result<()> {
        let values = values.map(|values| self.layer_values_of(&values)).transpose()?;
        let flags = with_layer_rule(&self.flags_of(which)?, entry, operation, values.as_deref());
        self.change(List::Part, which, "flags", &flags)?;
        // A drawing that cannot be read says so itself.
        let Some(mut drawing) = self.drawing(which).ok().filter(|_| operation == "cut" && values.is_none()) else {
            return Ok(());
        };
        let is_it = |layer: &Layer| layer.entry() == entry || layer.colour_entry() == entry;
        let of_entry = |drawing: &Drawing| {
            let own = layer_outcomes(drawing).into_iter().filter(|(layer, _)| is_it(layer));
            own.flat_map(|own| own.1).collect::<Vec<_>>()
        };
        if of_entry(&drawing).iter().any(|&own| own != "cut") {
            // Other layers keep what a rule for all open lines had made of them.
            let mut flags = without_flags(&flags, &OF_OPEN_LINES);
            for (layer, outcomes) in layer_outcomes(&drawing) {
                if let [outcome @ ("mark" | "ignore")] = outcomes[..]
                    && layer.purpose.role.name() == "cut"
                    && !is_it(layer)
                {
                    flags = with_layer_rule(&flags, &rule_for(layer, &drawing), outcome, None);
                }
            }
            let has_dividers = drawing.notes.iter().any(|note| note.code == Code::Divider);
            let flags = with_layer_rule(&flags, entry, operation, None);
            drawing = self.read_with(which, &flags)?;
            if has_dividers && !of_entry(&drawing).contains(&"cut") {
                drawing = self.read_with(which, &format!("{flags} --dividers cut"))?;
            }
        }
        if !drawing.is_refused() && !of_entry(&drawing).is_empty() && !of_entry(&drawing).contains(&"cut") {
            refuse!(
                NoEffect["open-lines"],
                "nothing of `{}` can be cut: its lines lie on no part, or the job's own --open-lines stands over it",
                excerpt(entry)
            );
        }
        Ok(())
    }

    /// As a layer's rule has them. A bare feed is given the job's unit.
    fn layer_values_of(&self, typed: &BTreeMap<String, String>) -> Result<String> {
        let written = |(key, text): (&String, &String)| {
            let value = Field::named(key)?.value_of(text, self.unit()).map_err(|why| Code::BadValue.error(why))?;
            Ok(format!("{key}={}", plain_text(&value).replace(',', ".")))
        };
        Ok(typed.iter().filter(|own| !own.1.trim().is_empty()).map(written).collect::<Result<Vec<_>>>()?.join(","))
    }

    /// The other bridges of its hole are fixed where they are, so that only this one moves.
    pub fn move_bridge(&mut self, which: &Which, from: [f64; 2], to: [f64; 2]) -> Result<()> {
        let (before, [from, to]) = (self.drawing(which)?, [from, to].map(|[x, y]| point(x, y)));
        let is_at = |own: Point, at: Point| own.distance(at) < SAME_BRIDGE;
        let Some(moved) = before.bridges.iter().find(|hole| hole.iter().any(|&own| is_at(own, from))) else {
            refuse!(OutOfDate, "there is no bridge there. Look at the drawing again")
        };
        let fixed_before = self.part(self.entry("part", which)?)?.own.bridge_at.unwrap_or_default();
        let was_fixed = |own: &Point| fixed_before.iter().any(|place| is_at(place.point() * before.enlargement, *own));
        let of_others =
            before.bridges.iter().filter(|hole| !std::ptr::eq(*hole, moved)).flatten().filter(|own| was_fixed(own));
        let stay: Vec<Point> = of_others.chain(moved).copied().filter(|&own| !is_at(own, from)).collect();
        let others = without_flags(&self.flags_of(which)?, &["bridge-at"]);
        let flags_with = |last: Point| {
            let drawn = stay
                .iter()
                .chain([&last])
                .map(|&at| (at * (1.0 / before.enlargement)).pair().map(|own| trimmed(own, 5)));
            format!("{others} {}", drawn.map(|[x, y]| format!("--bridge-at={x}mm,{y}mm")).collect::<Vec<_>>().join(" "))
        };
        let after = self.read_with(which, &flags_with(to))?;
        let all = |drawing: &Drawing| drawing.bridges.concat();
        let new: Vec<Point> = all(&after)
            .into_iter()
            .filter(|&own| is_at(own, from) || all(&before).iter().all(|&old| !is_at(own, old)))
            .collect();
        let is_placed = !after.is_refused() && after.notes.iter().all(|note| note.code != Code::NotAsFixed);
        match new[..] {
            // It is kept by its own middle, as the others are.
            [only] if is_placed => self.change(List::Part, which, "flags", &flags_with(only)),
            _ => refuse!(
                NotAsFixed,
                "the bridge stays where it was. It must run straight across the cut-out to the same centre, clear of the others"
            ),
        }
    }
}

/// A layer's name would also select its lines of other colours.
fn rule_for(layer: &Layer, drawing: &Drawing) -> String {
    let has_other_colours = drawing.layers.iter().any(|other| other.name == layer.name && other.colour != layer.colour);
    if has_other_colours { layer.colour_entry() } else { layer.entry() }
}
