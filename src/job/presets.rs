//! Built-in starting points for each kind of machine.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::settings::{LeadStyle, MachineLayer, OutputLayer, PricesLayer, ProcessLayer, Settings};
use crate::error::{Error, Result};
use crate::text;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tool {
    Laser,
    Plasma,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Preset {
    #[serde(skip)]
    pub name: String,
    pub about: String,
    pub tool: Tool,
    lead_style: LeadStyle,
    process: ProcessLayer,
    machine: MachineLayer,
    prices: PricesLayer,
}

impl Preset {
    pub fn named(name: &str) -> Result<Self> {
        let mut presets: BTreeMap<String, Self> = text::parse_toml(include_str!("presets.toml")).map_err(Error::Job)?;
        let name = match &name.trim().to_lowercase()[..] {
            "fiber" => "fibre".into(),
            "plasma" => "plasma-45".into(),
            name => name.to_owned(),
        };
        let preset = presets.remove(&name).ok_or_else(|| {
            Error::Job(format!(
                "there is no preset `{}`. {}",
                text::excerpt(&name),
                text::suggest(&name, presets.keys().map(|key| &key[..]))
            ))
        })?;
        Ok(Self { name, ..preset })
    }

    pub fn settings(&self) -> Settings {
        Settings {
            output: OutputLayer { lead_style: Some(self.lead_style), ..OutputLayer::default() },
            process: self.process.clone(),
            machine: self.machine.clone(),
            prices: self.prices.clone(),
            ..Settings::default()
        }
    }
}
