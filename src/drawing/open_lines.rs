//! Tells a broken outline, which is an error, from a stray line, which is only left out.

use geo::{Contains, ConvexHull, MultiPoint};

use super::{Notes, ReadOptions};
use crate::geometry::{Bounds, BoxIndex, Point, Region, Segment, path_length};

pub fn judge(open: &[Vec<Segment>], regions: &[Region], options: &ReadOptions, notes: &mut Notes) {
    let ends: Vec<Point> = open.iter().flat_map(|path| [path[0].start, path[path.len() - 1].end]).collect();
    let end_index = BoxIndex::new(ends.iter().map(|&p| Bounds::around(p, 0.0)));
    let region_index = BoxIndex::new(regions.iter().map(Region::bounds));
    let outside = |path: &&Vec<Segment>| {
        let p = path[0].middle();
        !region_index.meeting(Bounds::around(p, 0.0)).any(|i| regions[i].outline.contains(p))
    };
    // Open lines around a closed loop are an outline, and the loop is its hole.
    let around: MultiPoint =
        open.iter().filter(outside).flatten().flat_map(|s| [s.start, s.middle(), s.end]).map(Point::pair).collect();
    let hull = around.convex_hull();
    let surrounds = regions.iter().any(|region| hull.contains(&geo::Point::from(region.bounds().centre().pair())));
    for (i, path) in open.iter().enumerate() {
        let (start, end, length) = (ends[2 * i], ends[2 * i + 1], path_length(path));
        let near_other = |p: Point| {
            let others = end_index.meeting(Bounds::around(p, 1.0 + 0.03 * length)).filter(|k| k / 2 != i).take(16);
            others.map(|k| (p, ends[k])).min_by(|a, b| a.1.distance(p).total_cmp(&b.1.distance(p)))
        };
        let nearly_closed = (start.distance(end) < 0.75 * length).then_some((start, end));
        let gap = near_other(start)
            .or(near_other(end))
            .or(nearly_closed)
            .or((surrounds && outside(&path)).then_some((start, end)));
        match gap.filter(|_| !options.ignore_open) {
            Some((from, to)) => {
                let (width, other) = (from.distance(to), notes.shown(to));
                notes.error(from, |at| {
                    format!(
                        "an outline is open: a gap of {width:.3} mm between {at} and {other}. \
                         Close it, raise --join-tolerance, or leave open lines out with --ignore-open"
                    )
                });
            }
            None => notes.repair("not cut: an open line", start),
        }
    }
}
