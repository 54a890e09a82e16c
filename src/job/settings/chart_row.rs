//! The choice of a job's row in its cut chart, and what becomes of values that were given for another row.

use super::declare::ByName;
use super::given::{Given, NamedByParts, Source};
use super::layers::{MaterialLayer, Settings};
use super::presets::Preset;
use crate::job::lists::chart::{Material, is_in_built_in_chart, look_up, stand_in};
use crate::model::{Code, Diagnostic, Grade, NEARLY_SAME_THICKNESS, Result, Tool, warning};
use crate::text::excerpt;

/// The settings that a chart gives, and that seldom suit two materials.
pub const OF_A_MATERIAL: [&str; 12] = [
    "feed",
    "kerf",
    "power",
    "passes",
    "amps",
    "volts",
    "pierce-time",
    "stored-material",
    "puddle-jump",
    "gas-pressure",
    "cut-mode",
    "edge-start",
];

/// A file's layer, beneath one that names another material, thickness or chart.
struct Outranked {
    layer: usize,
    /// What it names itself, if that is not the job's.
    other_grade: Option<Grade>,
}

impl Given {
    pub fn find_row(&mut self, preset: &Preset, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        let amps = self.for_this_row().process.amps;
        match look_up(&self.settings().material, amps, preset, self.shop_units(), warnings) {
            Ok(Some(material)) => {
                warnings.extend(self.doubt_about_pierce_time(&material, preset));
                self.take_row(material, warnings)
            }
            Ok(None) => Ok(()),
            Err(fault) => {
                let material = self.without_row(fault, preset, warnings)?;
                self.take_row(material, warnings)
            }
        }
    }

    /// A torch that moves off before it is through spoils the cut.
    fn doubt_about_pierce_time(&self, row: &Material, preset: &Preset) -> Option<Diagnostic> {
        let is_unsaid = row.process.pierce_time.or(self.settings().process.pierce_time).is_none();
        let is_thicker = (row.thickness / preset.thickness).ln() > NEARLY_SAME_THICKNESS;
        let is_pierced = self.settings().process.edge_start.or(row.process.edge_start) != Some(1);
        (preset.tool == Tool::Plasma && is_unsaid && is_thicker && is_pierced).then(|| {
            let (material, own) = (row.describe(self.shop_units()), self.shop_units().exactly(preset.thickness));
            warning!(
                NotInChart["pierce-time"],
                "the chart has no pierce time for {material}, and the preset's is for {own}. Give the chart \
                 a `pierce time` column, or give --pierce-time and --pierce-height"
            )
        })
    }

    /// The row's values stand over those that were given for another row.
    pub fn take_row(&mut self, mut material: Material, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        let (before, described) = (self.settings().process.clone(), material.describe(self.shop_units()));
        let of_row: Vec<String> = material.process.stated().into_iter().map(|setting| setting.name).collect();
        for Outranked { layer, other_grade } in self.outranked() {
            self.forget_in(layer, &of_row);
            if let Some(other) = other_grade {
                self.leave_grade(layer, &other, &described, warnings);
            }
        }
        let is_replaced = |&(field, value): &(&str, f64)| {
            before.get(field).is_some_and(|was| was != value) && self.settings().process.get(field).is_none()
        };
        let replaced = material.process.numbers().into_iter().filter(is_replaced);
        let replaced: Vec<String> = replaced.map(|(field, _)| field.replace('_', "-")).collect();
        if !replaced.is_empty() {
            warnings.push(warning!(
                ValueReplaced,
                "the chart's `{}` for {described} stand in place of the stored ones. To keep one, \
                 give it beside the material",
                replaced.join("`, `")
            ));
        }
        material.weigh(self.settings().material.density)?;
        self.material = Some(material);
        Ok(())
    }

    /// Drops what that layer says that can only be true of the `other` grade, and tells of what may not be true of ours.
    fn leave_grade(&mut self, layer: usize, other: &Grade, ours: &str, warnings: &mut Vec<Diagnostic>) {
        let (own, theirs) = (self.layers[layer].1.clone(), other.describe(self.shop_units()));
        let is_in_force =
            |name: &&str| own.states(name) && !self.layers[..layer].iter().any(|above| above.1.states(name));
        let mut kept: Vec<&str> = OF_A_MATERIAL.into_iter().chain(["material-price"]).filter(is_in_force).collect();
        let has_stored_material = kept.extract_if(.., |name| *name == "stored-material").count() > 0;
        kept.extend(own.drawing.has_cutting_values().then_some("layer"));
        if has_stored_material && own.process.stored_material > Some(0) {
            let why = format!("the `stored-material` is for {theirs}, so {ours} is cut with the chart's values");
            warnings.push(Code::ValueReplaced.warning(why).changing(["stored-material"]));
        }
        if !kept.is_empty() {
            let why = format!("the `{}` that were given for {theirs} are used for {ours} too", kept.join("`, `"));
            warnings.push(Code::SharedValue.warning(why).changing(kept));
        }
        let is_other_stuff = other.name.is_some() && !other.has_name_of(&self.settings().material.grade());
        let dropped = ["stored-material"].into_iter().chain(is_other_stuff.then_some("density"));
        self.forget_in(layer, &dropped.map(String::from).collect::<Vec<_>>());
    }

    fn outranked(&self) -> Vec<Outranked> {
        let (mut above, mut found) = (MaterialLayer::default(), Vec::new());
        for (layer, (source, Settings { material: own, .. })) in self.layers.iter().enumerate() {
            let (grade, named) = (own.grade(), above.grade());
            let has_other_chart = above.chart.is_some() && above.chart != own.chart;
            if !matches!(source, Source::Flag | Source::Cutting)
                && (has_other_chart || !(named.is_empty() || named.suits(&grade)))
            {
                let is_other = !grade.is_empty() && !grade.suits(&self.settings().material.grade());
                found.push(Outranked { layer, other_grade: is_other.then_some(grade) });
            }
            above = above.over(own.clone());
        }
        found
    }

    /// What is stated by the layers that are not outranked.
    fn for_this_row(&self) -> Settings {
        let outranked = self.outranked();
        self.merged_without(|layer| outranked.iter().any(|own| own.layer == layer))
    }

    fn merged_without(&self, is_left_out: impl Fn(usize) -> bool) -> Settings {
        let kept = self.layers.iter().enumerate().filter(|(layer, _)| !is_left_out(*layer));
        kept.fold(Settings::default(), |above, (_, layer)| above.over(layer.1.clone()))
    }

    /// A list's material may be only a note, and a shop may need no chart. But no feed is guessed, and nothing is taken
    /// from another thickness.
    fn without_row(&self, fault: Diagnostic, preset: &Preset, warnings: &mut Vec<Diagnostic>) -> Result<Material> {
        let named = self.named_by_parts.clone().filter(|_| self.settings().material.chart.is_none());
        let Some(NamedByParts { grade, example, is_alone }) = named else { return Err(fault) };
        let (name, unit) = (grade.name.clone().unwrap_or_default(), self.shop_units());
        let thickness = grade.millimetres().map_err(|why| Code::UnknownMaterial.error(why))?;
        let outranked = self.outranked();
        let is_of_other_grade = |layer| outranked.iter().any(|own| own.layer == layer && own.other_grade.is_some());
        let own = self.merged_without(is_of_other_grade).process;
        // The feed of a file that names no material is for this one only if the order has no other.
        let feed = if is_alone { own.feed } else { self.for_this_row().process.feed };
        let suits_preset = is_alone
            && self.settings().process.feed.is_none()
            && thickness.is_none_or(|thickness| {
                (thickness / preset.thickness).ln().abs() < NEARLY_SAME_THICKNESS
                    && !is_in_built_in_chart(&name, preset)
            });
        if feed.is_none() && !suits_preset {
            let example = excerpt(&example.to_string_lossy());
            let told = |fault: &Diagnostic| format!("for {example}, {fault}{}", last_advice(fault));
            return Err(fault.retold(told).changing(["chart", "feed"]));
        }
        let row = thickness.filter(|_| !suits_preset).and_then(|thickness| stand_in(thickness, preset, unit));
        let values = match &row {
            _ if suits_preset => format!("the {} preset's values", preset.name),
            Some(row) => format!("the feed that was given, and otherwise as {}", row.describe(unit)),
            None => format!("the feed that was given, and otherwise the {} preset's values", preset.name),
        };
        warnings.push(warning!(NotInChart["chart"], "{} is cut with {values}: {fault}", grade.describe(unit)));
        let mut process = row.map(|row| row.process).unwrap_or_default();
        own.numbers().into_iter().for_each(|(field, _)| process.set(field, None));
        Ok(Material {
            density: None,
            name,
            thickness: thickness.unwrap_or_default(),
            consumables: None,
            source: Material::NO_CHART.into(),
            interpolated: false,
            process,
        })
    }
}

/// The last sentence of a refusal, after one that may have ended in a question.
fn last_advice(fault: &Diagnostic) -> String {
    let stop = if fault.message.ends_with('?') { "" } else { "." };
    format!("{stop} To cut it without a chart, give its --feed")
}
