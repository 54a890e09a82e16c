//! The remnants that a sheet leaves for the rack, each with its id and the marks that write it.

use crate::drawing::stroked_text;
use crate::geometry::{Bounds, Contour, Point, Region, Segment, Transform, path_bounds, point};
use crate::job::Job;
use crate::model::{Feature, Operation, Sheet, SheetGeometry};
use crate::rack::{clear_size, room_in};
use crate::toolpath::{Toolpath, leftovers};

/// Without I, L, O and U, which are misread.
const ID_LETTERS: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";
const ID_LENGTH: u32 = 6;
/// The height of a marked id, the room round it, and how far that keeps from the corner of the remnant's clear rectangle.
const MARK_HEIGHT: f64 = 6.0;
const ROUND_MARK: f64 = 1.0;
const INSET: f64 = 6.0;

#[derive(Clone)]
pub struct Remnant {
    pub id: String,
    /// Where it lies on the sheet.
    pub shape: Region,
    /// The largest clear rectangle in it.
    pub room: Bounds,
    /// The size of that as the rack will have it, with the id in the way.
    pub clear: Point,
    /// Its id, if the machine marks that.
    pub marks: Vec<Feature>,
}

/// None unless the job is nested from a rack.
pub fn remnants(job: &Job, sheet: &Sheet, geometry: &SheetGeometry, path: &Toolpath, can_mark: bool) -> Vec<Remnant> {
    let Some(ticket) = job.ticket() else { return Vec::new() };
    let (stock, pieces) =
        (&job.batch().stock()[sheet.stock], leftovers(job.batch(), &job.settings().machining, sheet, path));
    // Planning changes nothing, so no counter can give the id. It follows from the job and from what is cut.
    let places: String = sheet
        .placements
        .iter()
        .map(|own| format!(" {} {:.2} {:.2} {:.2}", own.item, own.rotation, own.x, own.y))
        .collect();
    let source = format!(
        "{} {} {} {}{places}",
        ticket.job,
        sheet.stock,
        stock.tag.as_ref().map_or("", |tag| &tag.id),
        path.crop.is_ok()
    );
    let remnant = |(number, shape): (usize, Region)| {
        let room = room_in(&shape, ticket.least_remnant)?;
        let checksum = crc32fast::hash(format!("{source} {number}").as_bytes());
        let letter = |place: u32| char::from(ID_LETTERS[(checksum >> (5 * place)) as usize % ID_LETTERS.len()]);
        let id = format!("R-{}", (0..ID_LENGTH).map(letter).collect::<String>());
        let marks =
            (can_mark && ticket.marks_remnants).then(|| marked(&id, room, geometry)).flatten().unwrap_or_default();
        let remnant = Remnant { id, shape, room, marks, clear: Point::ZERO };
        Some(Remnant { clear: clear_size(&remnant.usable()), ..remnant })
    };
    pieces.into_iter().enumerate().filter_map(remnant).collect()
}

/// Upright, in a corner of the room. The far ones come first, since a nest starts from the left.
fn marked(id: &str, room: Bounds, sheet: &SheetGeometry) -> Option<Vec<Feature>> {
    let size = path_bounds(&stroked_text(id, Point::ZERO, MARK_HEIGHT).concat()).grown(INSET).size();
    let usable = room.within(sheet.reach);
    let (min, max) = (usable.min + size * 0.5, usable.max - size * 0.5);
    let is_free = |middle: &Point| {
        let patch = Bounds { min: *middle - size * 0.5, max: *middle + size * 0.5 };
        min.x <= max.x && min.y <= max.y && !sheet.clamps.iter().any(|clamp| clamp.meets(patch))
    };
    let middle = [max, point(max.x, min.y), point(min.x, max.y), min].into_iter().find(is_free)?;
    Some(stroked_text(id, middle, MARK_HEIGHT).into_iter().map(|path| Feature::new(Operation::Mark, path)).collect())
}

impl Remnant {
    /// From the origin. The patch that bears its id is left out, so that no part is ever cut with that on it.
    pub fn usable(&self) -> Region {
        let (mut shape, patch) =
            (self.shape.clone(), Bounds::all(self.marks.iter().flat_map(|own| &own.path).map(Segment::bounds)));
        shape.holes.extend((!self.marks.is_empty()).then(|| Contour::rectangle(patch.grown(ROUND_MARK)).wound(false)));
        shape.mapped(&Transform::shift(-shape.bounds().min))
    }
}
