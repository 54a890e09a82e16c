//! The files that keep a job's result: layouts to be posted again, and drawings. Their types are their own.

mod drawings;
mod layouts;
mod parts;
mod shapes;
mod toolpaths;

pub use drawings::{layout_dxf, leftover_dxf};
pub use layouts::{Choice, SavedLayouts};
pub use parts::Freedom;
pub use toolpaths::ToolpathFormat;
