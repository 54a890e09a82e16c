//! DXF, SVG and instance files to parts, with every repair and problem reported.

mod colour;
mod dashes;
mod formats;
mod layers;
mod marking;
mod notes;
mod options;
mod outcomes;
mod pages;
mod read;
mod resize;
mod rules;
mod shapes;
mod sketch;
mod sources;
mod topology;

pub use formats::instance::read_instance;
pub use formats::lettering::{Lettering, LetteringStyle};
pub use formats::pdf::PRODUCER;
pub use formats::svg::PLOT_FONTS;
pub use formats::svg::fonts::all_fonts;
pub use layers::{LEFTOVER_LAYER, LayerRule, LayerRules, Role, SHEET_LAYER};
pub use marking::label::stroked_text;
pub use notes::{Idea, Likelihood};
pub use options::{FinishedSize, HATCH_SPACING, ReadOptions};
pub use outcomes::Outcomes;
pub use read::Drawing;
pub use rules::thin::{Cure, thin_warnings};
pub use sketch::Layer;

#[cfg(test)]
mod tests;
