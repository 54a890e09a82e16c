//! The choice of a job's row in its cut chart, and what becomes of values that were given for another row.

use super::given::{Given, NamedByParts};
use super::layers::{ByName, ProcessLayer};
use super::presets::Preset;
use crate::job::lists::chart::{Material, is_in_built_in_chart, look_up};
use crate::model::{Code, Diagnostic, Result, usual_density, warning};
use crate::text::excerpt;

impl Given {
    /// The row's values stand over those that were given for another material.
    pub fn find_row(&mut self, preset: &Preset, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        let outranked = self.for_another_material();
        let amps = self.settings().process.amps.filter(|_| !outranked.contains(&"amps"));
        let material = match look_up(&self.settings().material, amps, preset, self.shop_units(), warnings) {
            Ok(Some(material)) => material,
            Ok(None) => return Ok(()),
            Err(fault) => return self.do_without_row(fault, preset, warnings),
        };
        let mut replaced = Vec::new();
        for (field, value) in material.process.numbers().into_iter().filter(|own| outranked.contains(&own.0)) {
            let name = field.replace('_', "-");
            replaced.extend((self.settings().process.get(field) != Some(value)).then(|| name.clone()));
            self.forget(&[&name]);
        }
        if !replaced.is_empty() {
            let (names, material) = (replaced.join("`, `"), material.describe(self.shop_units()));
            warnings.push(warning!(
                ValueReplaced,
                "the chart's `{names}` for {material} stand in place of the stored ones. To keep one, \
                 give it beside the material"
            ));
        }
        self.material = Some(material);
        Ok(())
    }

    /// A list's material may be only a note, and a shop may need no chart.
    fn do_without_row(&mut self, fault: Diagnostic, preset: &Preset, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        let named = self.named_by_parts.clone().filter(|_| self.settings().material.chart.is_none());
        let Some(NamedByParts { grade, example, is_alone }) = named else { return Err(fault) };
        let name = grade.name.clone().unwrap_or_default();
        let is_beyond_chart = grade.thickness.is_some() && is_in_built_in_chart(&name, preset);
        if self.settings().process.feed.is_none() && (is_beyond_chart || !is_alone) {
            return Err(fault.retold(|fault| format!("for {}, {fault}", excerpt(&example.to_string_lossy()))));
        }
        let described = grade.describe(self.shop_units());
        warnings.push(warning!(
            NotInChart["chart"],
            "{described} is cut with the job's own settings, and not a chart's: {fault}"
        ));
        if is_alone {
            self.forget(&["material", "thickness"]);
            return Ok(());
        }
        let thickness = grade.millimetres().map_err(|why| Code::UnknownMaterial.error(why))?;
        self.material = Some(Material {
            density: self.settings().material.density.or(usual_density(&name)).filter(|_| thickness.is_some()),
            name,
            thickness: thickness.unwrap_or_default(),
            consumables: None,
            source: "no chart".into(),
            interpolated: false,
            process: ProcessLayer::default(),
        });
        Ok(())
    }
}
