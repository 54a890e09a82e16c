//! Each kind of file, read as a sketch of curves by pen, or as the parts of an instance.

mod dwg;
pub mod dxf;
pub mod instance;
pub mod lettering;
pub mod pdf;
mod picture;
pub mod svg;

use super::notes::Notes;
use super::options::ReadOptions;
use super::sketch::Sketch;

/// A drawing is known by what it holds, whatever its name ends in.
pub fn read(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Sketch, String> {
    if svg::is_svg(bytes) {
        svg::read(bytes, options, notes)?.into_sketch(options, notes)
    } else if pdf::is_pdf(bytes) {
        pdf::read(bytes, options, notes)?.into_sketch(options, notes)
    } else if dwg::is_dwg(bytes) {
        dxf::read_converted(&dwg::as_dxf(bytes)?, options, notes)
    } else {
        dxf::read(bytes, options, notes)
    }
}
