//! A part that is as wide or as long as its sheet has no room for a kerf there, and takes the sheet's own edges.

use crate::geometry::tolerance::{NOISE, SPECK, TOUCH};
use crate::geometry::{Bounds, Contour, Point, Region, Segment, SegmentIndex, Transform, point};
use crate::model::rotations::Rotations;
use crate::model::stock::Stock;

/// A part that is no more than this over its sheet's size is of that size.
const ROUNDING: f64 = 0.005;

/// The centre lines held to the sheet, and those of them that lie on its edges and are not cut.
/// `None` if the part fits some stock with its kerf, or fits none without.
pub fn held_to_sheet(
    part: &Region,
    centre: &Region,
    rotations: &Rotations,
    stock: &[Stock],
) -> Option<(Region, Vec<Segment>)> {
    let turns = match rotations {
        Rotations::Any => vec![0.0, 90.0],
        Rotations::Listed(turns) => turns.clone(),
        Rotations::Within(ranges) => {
            let square = [0.0, 90.0, 180.0, 270.0].into_iter().filter(|&turn| rotations.allows(turn));
            square.chain(ranges.iter().map(|range| range.middle)).collect()
        }
    };
    let fits = |size: Point, sheet: Point, slack: f64| size.x <= sheet.x + slack && size.y <= sheet.y + slack;
    let turned_size = |turn: f64| centre.outline.mapped(&Transform::turn(turn, false)).bounds().size();
    if turns.iter().any(|&turn| stock.iter().any(|stock| fits(turned_size(turn), stock.size, TOUCH))) {
        return None;
    }
    let (own, grown) = (part.bounds(), centre.bounds());
    let in_parts_axes = |sheet: Point| {
        let square = turns.iter().filter(|&&turn| turn % 90.0 == 0.0);
        square.map(move |&turn| if turn % 180.0 == 0.0 { sheet } else { point(sheet.y, sheet.x) })
    };
    let mut sheets = stock.iter().filter(|stock| stock.remnant.is_none()).flat_map(|stock| in_parts_axes(stock.size));
    let sheet = sheets.find(|&sheet| fits(own.size(), sheet, ROUNDING))?;
    // Along an axis with room to spare, the box is wide enough to hold nothing back.
    let half = |sheet: f64, grown: f64| if grown > sheet { sheet / 2.0 } else { grown };
    let half = point(half(sheet.x, grown.size().x), half(sheet.y, grown.size().y));
    let room = Bounds { min: own.centre() - half, max: own.centre() + half };

    let reach = grown.size().length();
    let [across, up] = [point(reach, 0.0), point(0.0, reach)];
    let sides = [room.min, room.max]
        .into_iter()
        .flat_map(|at| [across, up].map(|along| Segment::line(at - along * 2.0, at + along * 2.0)));
    let sides = SegmentIndex::new(sides.collect());
    let held = |piece: Segment| (room.clamp(piece.start), if room.holds(piece.middle()) { piece.bulge } else { 0.0 });
    let mut corners: Vec<(Point, f64)> =
        centre.outline.segments.iter().flat_map(|line| sides.split(line)).map(held).collect();
    corners.reverse();
    corners.dedup_by(|earlier, later| earlier.0.distance(later.0) < SPECK);
    corners.reverse();
    let outline = Contour::from_vertices(&corners).merged(100.0 * NOISE);
    let is_on_edge = |line: &&Segment| sides.within(line.middle(), SPECK).next().is_some() && !line.is_arc();
    let uncut = outline.segments.iter().filter(is_on_edge).copied().collect();
    centre
        .holes
        .iter()
        .all(|hole| room.encloses(hole.bounds()))
        .then(|| (Region { outline, holes: centre.holes.clone() }, uncut))
}
