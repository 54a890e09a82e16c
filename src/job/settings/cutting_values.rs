//! `[[cutting]]`: how one material is cut, in a job that may have several.

use serde::Deserialize;
use toml::Table;

use super::layers::{MaterialLayer, ProcessLayer};
use crate::model::{Bare, Grade, Unit};

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Table")]
pub struct CuttingValues {
    pub grade: Grade,
    pub process: ProcessLayer,
}

impl TryFrom<Table> for CuttingValues {
    type Error = String;

    fn try_from(mut table: Table) -> Result<Self, String> {
        let told = |error: toml::de::Error| error.message().trim().to_owned();
        let named: Table = ["material", "thickness"].into_iter().filter_map(|key| table.remove_entry(key)).collect();
        let grade = named.try_into::<MaterialLayer>().map_err(told)?.grade();
        if grade.is_empty() {
            return Err("a [[cutting]] names no material. Give it a `material` and a `thickness`".into());
        }
        Ok(Self { grade, process: table.try_into().map_err(told)? })
    }
}

impl Bare for CuttingValues {
    fn read_in(&mut self, unit: Unit) -> bool {
        self.grade.read_in(unit) | self.process.read_in(unit)
    }
}
