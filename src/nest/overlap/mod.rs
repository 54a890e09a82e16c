//! Overlap minimisation: parts move freely on a fixed sheet until none overlaps another.

pub mod cluster;
pub mod cost_grids;
pub mod descent;
pub mod exchange;
pub mod field;
pub mod lanes;
pub mod perturb;
pub mod relocate;
pub mod scan;
pub mod scan_history;
pub mod separate;
pub mod spot;
pub mod springs;
pub mod squeeze;
pub mod sweep;
