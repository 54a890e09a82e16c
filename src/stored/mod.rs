//! The files that keep a job's result: layouts to be posted again, and drawings. Their types are their own.

mod drawings;
mod dxf_export;
mod layouts;
mod leftover;
mod parts;
mod sources;
mod toolpaths;

pub use drawings::layout_dxf;
pub use layouts::{Choice, SavedLayouts};
pub use leftover::leftover_dxf;
pub use parts::Freedom;
pub use sources::SourceFile;
pub use toolpaths::ToolpathFormat;
