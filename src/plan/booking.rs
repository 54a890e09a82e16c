//! What a job takes from the rack, and what it puts back.

use std::collections::BTreeMap;

use super::cutting::Cutting;
use crate::geometry::Transform;
use crate::geometry::corners::contours;
use crate::model::{Batch, Layout};
use crate::rack::{Booking, NewRemnant, Taken};

/// Of each piece of the rack that the layout lies on.
pub fn taken(batch: &Batch, layout: &Layout) -> Vec<Taken> {
    let mut counts: BTreeMap<usize, u32> = BTreeMap::new();
    layout.sheets.iter().for_each(|sheet| *counts.entry(sheet.stock).or_default() += 1);
    let taken = |(stock, count): (usize, u32)| {
        let stock = &batch.stock()[stock];
        Some(Taken { id: stock.tag.as_ref()?.id.clone(), count, area: stock.area() })
    };
    counts.into_iter().filter_map(taken).collect()
}

pub fn booking(batch: &Batch, cutting: &Cutting) -> Booking {
    let mut remnants: Vec<NewRemnant> = Vec::new();
    for (sheet, program) in cutting.layout.sheets.iter().zip(&cutting.programs) {
        for remnant in &program.remnants {
            // Sheets that are cut alike leave remnants that are alike.
            if let Some(same) = remnants.iter_mut().find(|own| own.id == remnant.id) {
                same.count += 1;
                continue;
            }
            let stock = &batch.stock()[sheet.stock];
            let shape = stock.as_given(&remnant.usable());
            let shape = shape.mapped(&Transform::shift(-shape.bounds().min));
            remnants.push(NewRemnant {
                id: remnant.id.clone(),
                count: 1,
                parent: stock.tag.as_ref().map(|tag| tag.id.clone()),
                at: stock.as_given(&remnant.shape).bounds().min.pair(),
                price: stock.rate().map(|rate| rate * shape.area()),
                contours: contours(&shape),
            });
        }
    }
    Booking { taken: taken(batch, &cutting.layout), remnants }
}

/// Sheets of one size are all alike to the search. The rack's are used before any others, and its oldest first.
pub fn oldest_first(batch: &Batch, mut layout: Layout) -> Layout {
    let stock = batch.stock();
    let mut left: Vec<usize> = stock.iter().map(|own| own.count).collect();
    for sheet in layout.sheets.iter_mut().filter(|sheet| stock[sheet.stock].remnant.is_none()) {
        let is_alike = |own: &usize| {
            stock[*own].remnant.is_none()
                && (stock[*own].size, stock[*own].is_turned) == (stock[sheet.stock].size, stock[sheet.stock].is_turned)
        };
        sheet.stock = (0..stock.len()).filter(is_alike).find(|&own| left[own] > 0).unwrap_or(sheet.stock);
        left[sheet.stock] = left[sheet.stock].saturating_sub(1);
    }
    layout
}
