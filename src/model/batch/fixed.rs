//! The places that were typed for a part's tabs, starts and pierces, found on its centre lines.

use super::bed::Bed;
use crate::geometry::Region;
use crate::model::by_hand::{Fixed, FixedStart};
use crate::model::diagnostic::{Diagnostic, warning};
use crate::model::order::Item;
use crate::model::typed::Place;

/// A tab or a start that is further than this from every edge was meant for another drawing.
const NEAR_AN_EDGE: f64 = 5.0;
const LONGEST_LEAD: f64 = 200.0;

/// What cannot be meant for this part is left to the job's rules, with a warning.
pub fn fixed(item: &Item, centre: &Region, bed: &Bed, warnings: &mut Vec<Diagnostic>) -> Fixed {
    let (by_hand, part) = (&item.line.by_hand, &item.part);
    let mut refuse = |key: &str, place: &Place, why: &str| {
        let at = bed.shop_units.place(place.point());
        let warning = warning!(
            NotAsFixed,
            "its `{key}` of {at} is not used, since {why}. Measure it from the lower-left corner of the part's box"
        );
        warnings.push(part.located(warning, &[place.point()]));
    };
    let on_an_edge = |place: &Place| {
        Some(FixedStart::nearest(centre, place.point()))
            .filter(|own| own.at.distance(place.point()) <= NEAR_AN_EDGE + bed.spacing.kerf)
    };
    let mut fixed =
        Fixed { cut_order: by_hand.cut_order, tab_count: by_hand.tabs.map(|own| own as usize), ..Fixed::default() };
    for place in &by_hand.tab_at {
        match on_an_edge(place) {
            Some(tab) => {
                fixed.tabs.push(tab.at);
                // The job's own tabs would come on top of these.
                fixed.tab_count = fixed.tab_count.or((tab.contour == 0).then_some(0));
            }
            None => refuse("tab-at", place, "no edge is near it"),
        }
    }
    for place in &by_hand.start_at {
        match on_an_edge(place) {
            Some(start) if fixed.starts.iter().all(|own| own.contour != start.contour) => fixed.starts.push(start),
            Some(_) => refuse("start-at", place, "that outline or hole has a start already"),
            None => refuse("start-at", place, "no edge is near it"),
        }
    }
    for place in &by_hand.pierce_at {
        let (pierce, beside) = (place.point(), FixedStart::nearest(centre, place.point()));
        let start = fixed.starts.iter_mut().find(|own| own.contour == beside.contour);
        match start {
            _ if centre.contains(pierce) => refuse("pierce-at", place, "it is on the part"),
            _ if beside.at.distance(pierce) > LONGEST_LEAD => refuse("pierce-at", place, "no edge is near it"),
            Some(start) if start.pierce.is_some() => {
                refuse("pierce-at", place, "that outline or hole has a pierce already")
            }
            Some(start) => start.pierce = Some(pierce),
            None => fixed.starts.push(FixedStart { pierce: Some(pierce), ..beside }),
        }
    }
    fixed
}
