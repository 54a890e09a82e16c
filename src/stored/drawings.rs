//! A layout as DXF.

use super::dxf_export::Export;
use crate::drawing::SHEET_LAYER;
use crate::model::{Batch, Operation, Sheet};

/// The parts at their true size. The sheet's edge is on a layer that is not cut.
pub fn layout_dxf(batch: &Batch, sheet: &Sheet) -> Vec<u8> {
    let mut drawing = Export::new();
    drawing.region(SHEET_LAYER, &sheet.material(batch));
    for placement in &sheet.placements {
        drawing.region("CUT", &placement.true_shape(batch));
        for feature in batch.items()[placement.item].part.features.iter().map(|own| own.mapped(&placement.transform()))
        {
            let layer = if feature.operation.is_mark() { "MARK" } else { "CUT" };
            match feature.operation {
                Operation::Spot => drawing.point(layer, feature.path[0].start),
                _ => drawing.path(layer, &feature.path, false),
            }
        }
    }
    drawing.finish()
}
