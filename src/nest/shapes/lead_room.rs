//! Room for leads and corner loops, as lobes on the shape that is nested.

use geo::{Area, BooleanOps, Buffer, MultiPolygon, Polygon};

use super::convex::hull;
use crate::geometry::{Bounds, Contour, Point, Segment, line_string, longest_middles, point_along, ring_area, ring_of};
use crate::model::{Bed, merging_distance};

/// A lobe stands on the middle of one of this many longest edges, where the route looks for room too.
pub const LEAD_SITES: usize = 16;
/// The factor on the room, so that a lead which just fits is found.
const TO_SPARE: f64 = 1.1;
/// The error of an outline that is given a lobe, as a share of its diagonal.
const ERROR_SHARE: f64 = 1e-4;

/// A lead can run along the middle of the web if that is a pierce's room from both sides.
pub fn needs_lobes(bed: &Bed) -> bool {
    let has_leads = bed.lead_in > merging_distance(bed.spacing.kerf);
    has_leads && !bed.spacing.shares_cuts() && bed.spacing.between_centre_lines() < 2.0 * TO_SPARE * bed.pierce_room
}

/// The `spaced` outline with a lobe round a lead to the `centre` line, where that adds least to its hull.
pub fn with_lobe(spaced: &Contour, centre: &Contour, bed: &Bed) -> Contour {
    let ring = spaced.covering(ERROR_SHARE * spaced.bounds().size().length());
    // A neighbour's own shape brings half of the gap.
    let reach = TO_SPARE * bed.pierce_room - bed.spacing.between_centre_lines() / 2.0;
    let reach = reach.max(0.1 * bed.pierce_room);
    let lobe = |along: f64| {
        let (at, heading) = point_along(&centre.segments, along);
        let (outward, aside) = (-heading.left(), heading * reach);
        let tip = at + outward * (bed.lead_in + reach);
        let lead = Segment::line(at + outward * (TO_SPARE * bed.pierce_room), tip);
        let is_clear = centre.segments.iter().all(|line| line.separation(&lead) > bed.pierce_room);
        is_clear.then_some([at + aside, at - aside, tip - aside, tip + aside])
    };
    let body = hull(&ring);
    let hull_area = |lobe: &[Point; 4]| ring_area(&hull(&[&body[..], lobe].concat()));
    let lobes = longest_middles(&centre.segments, LEAD_SITES).into_iter().filter_map(lobe);
    let joined = lobes.min_by(|a, b| hull_area(a).total_cmp(&hull_area(b))).and_then(|lobe| {
        let [own, lobe] = [&ring[..], &lobe].map(|ring| Polygon::new(line_string(ring), Vec::new()));
        own.union(&lobe).into_iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))
    });
    joined.map_or(spaced.clone(), |joined| Contour::polygon(&ring_of(joined.exterior())).wound(true))
}

/// How far a part that shares no cut keeps from its neighbours' centre lines, so that a web stands between them.
pub fn unshared(bed: &Bed) -> f64 {
    (TO_SPARE * merging_distance(bed.spacing.kerf)).max(bed.least_web + bed.spacing.kerf)
}

/// The `spaced` outline with a lobe round each of the `paths`, which are first moved `by` that much.
pub fn round_paths(spaced: &Contour, paths: &[Vec<Segment>], by: Point, bed: &Bed) -> Contour {
    let error = ERROR_SHARE * spaced.bounds().size().length();
    // A neighbour's own shape brings half of the gap, and its lobe as much as this one.
    let room = TO_SPARE * bed.pierce_room + error;
    let reach = (room - bed.spacing.between_centre_lines() / 2.0).max(room / 2.0);
    let lobe = |path: &Vec<Segment>| {
        let corners = path.iter().flat_map(|line| line.flattened(error).chain([line.end]));
        let around = corners.flat_map(|at| Bounds::around(at + by, error).corners());
        Polygon::new(line_string(&hull(&around.collect::<Vec<_>>())), Vec::new()).buffer(reach)
    };
    let body = MultiPolygon::new(vec![Polygon::new(line_string(&spaced.covering(error)), Vec::new())]);
    let joined = body.union(&geo::unary_union(&paths.iter().map(lobe).collect::<Vec<_>>()));
    let whole = joined.into_iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
    whole.map_or(spaced.clone(), |whole| Contour::polygon(&ring_of(whole.exterior())).wound(true))
}
