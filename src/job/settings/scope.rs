//! What each setting belongs to. That decides where the workbench keeps it, and what is left of it on another machine.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Scope {
    /// It holds for whatever this machine cuts.
    Machine,
    /// It says what the material is, or how this machine cuts it.
    Material,
    /// It holds for these parts, on any machine and in any material.
    Job,
}

impl Scope {
    /// Of the setting of that name, which `nestcut cut --help` has under that heading.
    pub fn of(heading: &str, name: &str) -> Self {
        match (heading, name) {
            (_, "chart" | "cut-as" | "shop" | "currency" | "quantity-break" | "charge-by" | "show-time") => {
                Self::Machine
            }
            (_, "material-price") => Self::Material,
            (_, "gap" | "margin" | "shop-units" | "crop" | "cut-up" | "hatch-angle") => Self::Job,
            ("Program" | "Table" | "Machine" | "Prices", _) => Self::Machine,
            ("Material" | "Process", _) => Self::Material,
            _ => Self::Job,
        }
    }
}
