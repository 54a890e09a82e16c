//! A batch as the search sees it: turned so that the side to fill is on the left.

use std::borrow::Cow;

use super::Batch;
use crate::model::choices::SheetSide;
use crate::model::layout::{Layout, Sheet};
use crate::model::machining::merging_distance;

pub struct NestView<'a> {
    real: &'a Batch,
    pub batch: Cow<'a, Batch>,
}

impl<'a> NestView<'a> {
    pub fn of(real: &'a Batch) -> Self {
        let (side, mut batch) = (real.fill_side(), Cow::Borrowed(real));
        if side != SheetSide::Left {
            let Batch { items, stock, bed, .. } = batch.to_mut();
            items.iter_mut().for_each(|item| item.rotations = item.rotations.turned(side.turn()));
            stock.iter_mut().for_each(|own| *own = own.seen_from(side));
            (bed.seen_from, bed.fill_from) = (side, Some(SheetSide::Left));
        }
        Self { real, batch }
    }

    /// With margins that leave room for the parts' loops and fixed leads. `None` if they do already.
    pub fn with_wider_margins(&self) -> Option<Self> {
        let (real, bed) = (self.real, &self.real.bed);
        let beyond_part = real.centres.iter().zip(&real.extras).flat_map(|(centre, extras)| {
            let corners =
                extras.in_scrap.iter().flatten().flat_map(|line| [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| line.at(t)));
            corners.map(move |at| centre.outline.distance(at))
        });
        let wanted = beyond_part.reduce(f64::max)? + bed.pierce_room.max(merging_distance(bed.spacing.kerf));
        let margins = bed.table.margins_or(bed.spacing.margin);
        margins.iter().any(|&margin| margin < wanted).then(|| {
            let mut batch = Batch::clone(&self.batch);
            batch.bed.table.margins = margins.map(|margin| Some(margin.max(wanted)));
            batch.bed.spacing.margin = bed.spacing.margin.max(wanted);
            Self { real, batch: Cow::Owned(batch) }
        })
    }

    pub fn sheets(&self, real: &[Sheet]) -> Vec<Sheet> {
        real.iter().map(|sheet| sheet.seen_from(self.real.fill_side(), self.real)).collect()
    }

    pub fn layout(&self, real: &Layout) -> Layout {
        Layout { sheets: self.sheets(&real.sheets), ..real.clone() }
    }

    /// One of its own layouts, as it lies on the table. Parts that lie where some are `pinned` are put exactly there.
    pub fn on_table(&self, mut layout: Layout, pinned: &[Sheet]) -> Layout {
        let side = self.real.fill_side();
        if side == SheetSide::Left {
            return layout;
        }
        let seen = self.sheets(pinned);
        let pins = || seen.iter().flat_map(|own| &own.placements).zip(pinned.iter().flat_map(|own| &own.placements));
        for sheet in &mut layout.sheets {
            let mut back = sheet.seen_from(side.undone(), &self.batch);
            for (own, placed) in sheet.placements.iter().zip(&mut back.placements) {
                *placed = pins().find(|pin| pin.0 == own).map_or(*placed, |pin| *pin.1);
            }
            *sheet = back;
        }
        layout
    }
}
