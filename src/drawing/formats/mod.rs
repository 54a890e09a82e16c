//! Each kind of file, read as a sketch of curves by pen, or as the parts of an instance.

pub mod dxf;
pub mod instance;
pub mod svg;

use super::notes::Notes;
use super::options::ReadOptions;
use super::sketch::Sketch;

/// A drawing is known by what it holds, whatever its name ends in.
pub fn read(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Sketch, String> {
    let read = if svg::is_svg(bytes) { svg::read } else { dxf::read };
    read(bytes, options, notes)
}
