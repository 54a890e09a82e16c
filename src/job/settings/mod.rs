//! Settings: their one declaration, where each comes from, and how they are resolved.

pub mod chart_row;
pub mod cutting_values;
pub mod declare;
pub mod flag_values;
pub mod form;
pub mod given;
pub mod layer_setting;
pub mod layers;
pub mod pairs;
pub mod presets;
pub mod reading;
pub mod resolved;
pub mod scope;
