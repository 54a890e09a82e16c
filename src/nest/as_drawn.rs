//! The layout of a sheet that is already nested.

use super::{Layout, Placement, Sheet, verify};
use crate::error::{Result, refuse};
use crate::geometry::{Bounds, Point, point};
use crate::job::{Job, Stock};

/// Places each part where it is drawn. The drawing decides the gap and the margin.
pub fn as_drawn(job: &mut Job) -> Result<Layout> {
    if let Some(item) = job.items.iter().find(|item| item.quantity != 1) {
        refuse!(
            "--as-drawn cuts each part once, but {} has a quantity of {}. Leave the quantity out",
            item.part.name,
            item.quantity
        );
    }
    (job.process.gap, job.process.margin) = (0.0, 0.0);
    let drawn = Bounds::all(job.items.iter().map(|item| item.centre.bounds().moved(item.part.drawn_at)));
    let spare = job.process.lead_in + job.process.kerf;
    let on_table =
        job.stock.first().map_or(drawn.min.x.min(drawn.min.y) >= 0.0 && drawn.min.length() < 3000.0, |stock| {
            stock.bounds().encloses(drawn)
        });
    let shift = if on_table { Point::ZERO } else { -drawn.min };
    if !on_table {
        job.warnings
            .push(format!("the drawing is not on the sheet as drawn, so it is moved by {shift} mm to the origin"));
    }
    if job.stock.is_empty() {
        job.stock.push(Stock { size: drawn.max + shift + point(spare, spare), remnant: None, count: 1 });
    }
    let place = |item: usize| {
        let at = job.items[item].part.drawn_at + shift;
        Placement { item, rotation: 0.0, mirrored: false, x: at.x, y: at.y }
    };
    let layout = Layout {
        sheets: vec![Sheet { stock: 0, placements: (0..job.items.len()).map(place).collect() }],
        left: Vec::new(),
    };
    let Err(fault) = verify(job, &layout) else { return Ok(layout) };
    let kerf = job.process.kerf;
    job.process.kerf = 0.0;
    job.items.iter_mut().for_each(|item| item.centre = item.part.region.clone());
    if verify(job, &layout).is_err() {
        refuse!("as drawn, {fault}. Correct the drawing or the sheet's size");
    }
    if job.given.process.kerf.is_some() {
        refuse!(
            "as drawn, {fault}: they need the {kerf} mm kerf between them. Move them apart, or give --kerf 0 to cut on the drawn lines"
        );
    }
    job.warnings.push("the parts are drawn less than a kerf apart, so the cut follows the drawn lines and each part comes out one kerf smaller".into());
    Ok(layout)
}
