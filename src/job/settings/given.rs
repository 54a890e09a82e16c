//! What is stated for a job, layer on layer, each layer with its source.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::cutting_values::CuttingValues;
use super::declare::Stated;
use super::layers::{MachineLayer, Settings};
use super::scope::Scope;
use crate::job::lists::chart::Material;
use crate::model::{Grade, Length, Spacing, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    /// The material that the parts or the stock name.
    Parts,
    Flag,
    /// A `[[cutting]]` for this very material.
    Cutting,
    JobFile,
    Profile,
    /// A saved layout, or one that is cut as it is drawn.
    Layout,
    Instance,
    Chart,
    /// The time that the post's own Z moves take.
    Post,
    Preset,
}

/// Where a value comes from, and what it belongs to.
#[derive(Clone, Copy, Serialize)]
pub struct Origin {
    pub source: Source,
    pub scope: Scope,
}

/// What the user said, by flag or in files, as against what a preset fills in.
#[derive(Clone, Debug, Default)]
pub struct Given {
    /// Each stands over those after it.
    pub(super) layers: Vec<(Source, Settings)>,
    merged: Settings,
    /// The parts come from instance files, which bring settings of their own.
    pub from_instances: bool,
    pub named_by_parts: Option<NamedByParts>,
    /// Those of the job files, and then the profile's. Each comes with the source of its file.
    pub for_materials: Vec<(Source, CuttingValues)>,
    /// Once its row has been found.
    pub material: Option<Material>,
    /// Of the profile's text.
    pub profile_checksum: Option<u32>,
    /// What the post's own Z moves take, if nobody has stated a time for them.
    pub timing: Option<MachineLayer>,
}

/// A material that the parts or the stock name, and the job does not.
#[derive(Clone, Debug)]
pub struct NamedByParts {
    pub grade: Grade,
    /// One of those parts.
    pub example: PathBuf,
    /// The order has no other.
    pub is_alone: bool,
}

impl Given {
    pub fn settings(&self) -> &Settings {
        &self.merged
    }

    pub fn shop_units(&self) -> Unit {
        self.merged.output.shop_units.unwrap_or_default()
    }

    /// Takes what is not yet given from a layer `below`.
    pub fn stack_on(&mut self, source: Source, below: Settings) {
        self.merged = std::mem::take(&mut self.merged).over(below.clone());
        self.layers.push((source, below));
    }

    /// The same, with a layer that stands over all the others.
    pub fn under(&self, source: Source, above: Settings) -> Self {
        let mut given = self.clone();
        given.merged = above.clone().over(given.merged);
        given.layers.insert(0, (source, above));
        given
    }

    /// Takes those settings out of every layer.
    pub fn forget(&mut self, names: &[&str]) {
        let is_kept = |setting: &Stated| !names.contains(&&setting.name[..]);
        self.layers.iter_mut().map(|layer| &mut layer.1).chain([&mut self.merged]).for_each(|own| own.retain(&is_kept));
    }

    /// Takes those settings out of what a saved layout brought.
    pub fn forget_saved(&mut self, names: &[&str]) {
        let saved = self.layers.iter_mut().filter(|layer| layer.0 == Source::Layout);
        saved.for_each(|layer| layer.1.retain(&|setting| !names.contains(&&setting.name[..])));
        self.merge();
    }

    pub fn origins(&self) -> BTreeMap<String, Origin> {
        let mut origins = BTreeMap::new();
        for &(source, ref settings) in &self.layers {
            for Stated { name, scope, .. } in settings.stated() {
                origins.entry(name).or_insert(Origin { source, scope });
            }
        }
        origins
    }

    /// Takes those settings out of the layer at that place.
    pub(super) fn forget_in(&mut self, layer: usize, names: &[String]) {
        self.layers[layer].1.retain(&|setting| !names.contains(&setting.name));
        self.merge();
    }

    fn merge(&mut self) {
        self.merged = self.layers.iter().fold(Settings::default(), |above, layer| above.over(layer.1.clone()));
    }

    fn place_of_profile(&self) -> Option<usize> {
        self.layers.iter().position(|layer| layer.0 == Source::Profile)
    }

    pub fn profile(&self) -> Option<&Settings> {
        self.place_of_profile().map(|place| &self.layers[place].1)
    }

    pub fn forget_in_profile(&mut self, names: &[String]) {
        self.place_of_profile().into_iter().for_each(|place| self.forget_in(place, names));
    }

    /// Adds a layer that stands over the profile alone.
    pub fn over_profile(&mut self, source: Source, settings: Settings) {
        self.layers.insert(self.place_of_profile().unwrap_or(self.layers.len()), (source, settings));
        self.merge();
    }

    /// Puts each `[[cutting]]` that is for its material just over the file that has it.
    pub fn take_cutting_values(&mut self) {
        let material = self.merged.material.clone();
        let measured = |mut grade: Grade| {
            material.measure(&mut grade);
            grade
        };
        let ours = measured(material.grade());
        for (source, CuttingValues { grade, process }) in std::mem::take(&mut self.for_materials) {
            if measured(grade).suits(&ours) {
                let place = self.layers.iter().position(|layer| layer.0 == source).unwrap_or(self.layers.len());
                self.layers.insert(place, (Source::Cutting, Settings { process, ..Settings::default() }));
            }
        }
        self.merge();
    }

    /// The same, for parts that name their own material.
    pub fn for_parts(&self, named: NamedByParts) -> Self {
        let settings = Settings::of_grade(named.grade.clone());
        Self { named_by_parts: Some(named), ..self.under(Source::Parts, settings) }
    }

    /// The same on an open table, with nothing done to the skeleton.
    pub fn for_parts_alone(&self) -> Self {
        let of_table: Vec<String> = self.merged.table.stated().into_iter().map(|setting| setting.name).collect();
        let mut given = self.clone();
        given.forget(&of_table.iter().map(String::as_str).chain(["table", "crop", "cut-up"]).collect::<Vec<_>>());
        given
    }

    /// The same, with the gap and the margins that a layout dictates: left, bottom, right and top.
    pub fn with_spacing(&self, spacing: Spacing, margins: [Option<f64>; 4]) -> Self {
        let (mut given, mut dictated) = (self.clone(), Settings::default());
        given.forget(&["margin-left", "margin-bottom", "margin-right", "margin-top"]);
        let Settings { table, process, .. } = &mut dictated;
        [table.margin_left, table.margin_bottom, table.margin_right, table.margin_top] =
            margins.map(|margin| margin.map(Length::mm));
        (process.gap, process.margin) = (Some(Length::mm(spacing.gap)), Some(Length::mm(spacing.margin)));
        given.under(Source::Layout, dictated)
    }
}
