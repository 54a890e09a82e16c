//! What a part's toolpath asks of the nest: room for its loops and leads, and edges that are better not shared.

use super::bed::Bed;
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Contour, Segment, sharp_corners};
use crate::model::by_hand::Fixed;

/// So many short stretches in one line are the tips of teeth, as on a finger joint.
const FEWEST_TEETH: usize = 3;
/// Only so many short edges are looked at.
const MOST_TIPS: usize = 2000;

/// The corner loops of an outline, and the lead to its start if that is fixed.
pub fn paths_in_scrap(outline: &Contour, fixed: &Fixed, bed: &Bed) -> Vec<Vec<Segment>> {
    let radius = bed.rules.corner_loop;
    let corners = if radius > 0.0 { sharp_corners(&outline.segments, bed.spacing.kerf, true) } else { Vec::new() };
    let mut paths: Vec<Vec<Segment>> =
        corners.iter().filter(|own| own.turn > 0.0).map(|own| own.looped(radius)).collect();
    for start in fixed.starts.iter().filter(|start| start.contour == 0) {
        let sides = outline.segments.iter().filter(|side| side.distance(start.at) < SAME_CUT);
        let square = sides.map(|side| start.at - side.heading(side.nearest(start.at)).left() * bed.lead_in);
        let pierces = start.pierce.map_or_else(|| square.collect(), |pierce| vec![pierce]);
        paths.extend(pierces.into_iter().map(|pierce| vec![Segment::line(start.at, pierce)]));
    }
    paths
}

/// Each tooth that shared its tip would take a pierce of its own.
pub fn is_toothed(outline: &Contour, bed: &Bed) -> bool {
    let is_short = |side: &&Segment| !side.is_arc() && (SAME_CUT..bed.rules.least_shared).contains(&side.length());
    let tips: Vec<&Segment> = outline.segments.iter().filter(is_short).take(MOST_TIPS).collect();
    tips.iter().any(|tip| {
        let beyond = |at| (tip.start - at).dot(tip.heading(0.0).left());
        let is_in_line =
            |other: &&&Segment| [other.start, other.end].into_iter().all(|end| beyond(end).abs() < SAME_CUT);
        tips.iter().filter(is_in_line).count() >= FEWEST_TEETH
            && outline.segments.iter().all(|side| beyond(side.start) < SAME_CUT)
    })
}
