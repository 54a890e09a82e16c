//! What one part runs into on a sheet, by the same proof that a whole layout gets.

use super::verify::{Fault, verify_sheet};
use crate::geometry::{Bounds, point};
use crate::model::{Batch, Placement, Sheet};

/// Room for a part is looked for at this many places along each side of the sheet.
const PLACES_TRIED: usize = 60;

pub struct Clash {
    /// The place on the sheet of the part that it runs into, if it is a part.
    pub other: Option<usize>,
    pub fault: Fault,
}

/// The parts of a sheet, for placing one among them.
pub struct Neighbours<'a> {
    pub batch: &'a Batch,
    pub sheet: &'a Sheet,
    boxes: Vec<Bounds>,
}

impl<'a> Neighbours<'a> {
    pub fn new(batch: &'a Batch, sheet: &'a Sheet) -> Self {
        Self { batch, sheet, boxes: sheet.placements.iter().map(|own| own.bounds(batch)).collect() }
    }

    /// The parts that could be too near anything within `bounds`, but for the one that is `lifted`.
    pub fn near(&self, bounds: Bounds, lifted: Option<usize>) -> impl Iterator<Item = usize> + '_ {
        let spacing = self.batch.spacing();
        // A mitre's tip reaches a whole kerf from its part.
        let reach = bounds.grown(spacing.between_parts() + 2.0 * spacing.kerf);
        (0..self.boxes.len()).filter(move |&other| Some(other) != lifted && self.boxes[other].meets(reach))
    }

    /// A part that is off the stock has only that clash.
    pub fn clashes(&self, placement: Placement, lifted: Option<usize>) -> impl Iterator<Item = Clash> + '_ {
        let fault = move |placements| verify_sheet(self.batch, &Sheet::new(self.sheet.stock, placements)).err();
        let astray = fault(vec![placement]).map(|fault| Clash { other: None, fault });
        let is_on_stock = astray.is_none();
        let with_parts = self.near(placement.bounds(self.batch), lifted).filter(move |_| is_on_stock);
        astray.into_iter().chain(with_parts.filter_map(move |other| {
            let fault = fault(vec![placement, self.sheet.placements[other]])?;
            matches!(fault, Fault::TooClose { .. }).then_some(Clash { other: Some(other), fault })
        }))
    }

    pub fn has_room_for(&self, placement: Placement, lifted: Option<usize>) -> bool {
        self.clashes(placement, lifted).next().is_none()
    }

    /// The leftmost place that is plainly free for one more of the item, or else the middle of the sheet.
    pub fn place_for(&self, item: usize, rotation: f64) -> Placement {
        let (batch, stock) = (self.batch, &self.batch.stock()[self.sheet.stock]);
        let unmoved = Placement { item, rotation, mirrored: false, x: 0.0, y: 0.0 };
        let own = unmoved.centre_lines(batch).bounds();
        let mut usable = batch.bed().usable(stock);
        if stock.is_strip() {
            let beyond = self.sheet.length(batch) + 2.0 * (own.size().x + batch.spacing().between_parts());
            usable.max.x = usable.max.x.min(beyond);
        }
        let step = (usable.size() - own.size()) * (1.0 / PLACES_TRIED as f64);
        let steps = || (0..=PLACES_TRIED).map(|steps| steps as f64);
        let corners = steps().flat_map(|x| steps().map(move |y| usable.min + point(x * step.x, y * step.y)));
        corners
            .filter(|&corner| self.near(own.moved(corner - own.min), None).next().is_none())
            .map(|corner| unmoved.moved(corner - own.min))
            .find(|&placement| self.has_room_for(placement, None))
            .unwrap_or(unmoved.moved(usable.centre() - own.centre()))
    }
}
