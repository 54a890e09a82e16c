//! Each kind of file, read as a sketch of curves by pen, or as the parts of an instance.

pub mod dxf;
pub mod instance;
pub mod svg;
