//! What is left of a sheet, as a DXF that is stock for another job.

use super::dxf_export::Export;
use crate::drawing::LEFTOVER_LAYER;
use crate::geometry::Region;
use crate::job::Label;

pub fn leftover_dxf(pieces: &[Region], label: &Label) -> Vec<u8> {
    let mut drawing = Export::new();
    drawing.name_project(label.text());
    pieces.iter().for_each(|piece| drawing.region(LEFTOVER_LAYER, piece));
    drawing.finish()
}
