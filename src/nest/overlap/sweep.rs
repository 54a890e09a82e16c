//! Walking a part along a line to the first place where it overlaps nothing.

use crate::geometry::tolerance::TOUCH;
use crate::geometry::{Bounds, Point};
use crate::nest::Placed;
use crate::nest::shapes::catalogue::Row;

/// Walks along a line, out of each no-fit polygon in turn, to its first free point.
pub fn first_free(row: Row<'_>, near: &mut [(Bounds, Placed)], [mut at, end]: [Point; 2]) -> Option<Point> {
    let (heading, mut left) = ((end - at).unit(), at.distance(end));
    loop {
        let depths = near
            .iter()
            .enumerate()
            .filter(|(_, (bounds, _))| bounds.holds(at))
            .map(|(i, (_, other))| (i, row.exact_depth(at, other)));
        let Some((i, depth)) = depths.into_iter().find(|&(_, depth)| depth > 0.0) else { return Some(at) };
        // The part that covered this point most likely covers the next.
        near.swap(0, i);
        let step = if depth > left + TOUCH { depth } else { row.next_touch(at, heading, &near[0].1) };
        if step > left + TOUCH / 2.0 {
            return None;
        }
        at += heading * step;
        left -= step;
    }
}
