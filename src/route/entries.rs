//! The places on a loop at which a rule or the operator wants it entered.

use super::room::Room;
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Segment, SharpCorner, nearest_along, sharp_corners};
use crate::model::SheetGeometry;

/// A start that is fixed within this, and two kerfs, of a corner is at that corner.
const AT_A_CORNER: f64 = 0.5;

/// The outer corners of a loop that has its part on the left, each with the distance along it at which its cut starts.
pub fn corner_entries(path: &[Segment], kerf: f64) -> Vec<(f64, SharpCorner)> {
    let mut ends: Vec<f64> = Vec::new();
    path.iter().for_each(|line| ends.push(ends.last().unwrap_or(&0.0) + line.length()));
    let outer = sharp_corners(path, kerf, true).into_iter().filter(|corner| corner.turn > 0.0);
    outer.map(|corner| (if corner.sides[0] + 1 == path.len() { 0.0 } else { ends[corner.sides[0]] }, corner)).collect()
}

/// Those of the corners that have room for a whole straight lead.
pub fn roomy_corners(path: &[Segment], kerf: f64, room: &Room<'_>) -> Vec<f64> {
    let has_room = |corner: &SharpCorner| room.towards(corner.apex(), corner.headings[0]) >= 1.0;
    corner_entries(path, kerf).into_iter().filter(|(_, corner)| has_room(corner)).map(|(along, _)| along).collect()
}

/// Where the operator has fixed the start of that loop of that part.
pub fn fixed_entry(path: &[Segment], part: usize, kerf: f64, sheet: &SheetGeometry) -> Option<f64> {
    let mut starts = sheet.fixed[part].starts.iter().map(|start| (start, nearest_along(path, start.at)));
    let (start, (along, _)) = starts.find(|(_, (_, distance))| *distance < SAME_CUT)?;
    let is_at = |(_, corner): &(f64, SharpCorner)| corner.ends[0].distance(start.at) < AT_A_CORNER + 2.0 * kerf;
    Some(corner_entries(path, kerf).into_iter().find(is_at).map_or(along, |corner| corner.0))
}
