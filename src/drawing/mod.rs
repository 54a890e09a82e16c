//! DXF, SVG and instance files to parts, with every repair and problem reported.

mod chain;
mod chords;
mod colour;
mod countersinks;
mod crossing;
mod dxf;
mod faces;
mod features;
mod font;
mod frames;
mod hatching;
mod instance;
mod label;
mod layers;
mod lettering;
mod loops;
mod material;
mod near_ends;
mod notes;
mod open_lines;
mod options;
mod part;
mod pieces;
mod plane;
mod read;
mod scale;
mod shapes;
mod sketch;
mod suspects;
mod svg;
mod tangles;
mod tree;
mod unframed;
mod units;
mod untangle;

pub use instance::read_instance;
pub use layers::{LEFTOVER_LAYER, LayerRule, LayerRules, Role, SHEET_LAYER};
pub use notes::{Idea, Likelihood};
pub use options::{HATCH_SPACING, Overlaps, ReadOptions, Treatment};
pub use part::{Feature, Operation, Part, Tuning};
pub use read::Drawing;
pub use sketch::Layer;
pub use svg::PLOT_FONTS;
pub use units::Unit;

#[cfg(test)]
mod tests;
