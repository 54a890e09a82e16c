//! Where a loop crosses itself, and the removal of crossings too small to be meant.

use crate::geometry::tolerance::{TOUCH, WELD};
use crate::geometry::{Contour, Point, Segment, SegmentIndex};

/// The loop without its microscopic knots and hairline spikes, and those with their places; or where it really crosses.
pub fn untangled(mut contour: Contour, tolerance: f64) -> Result<(Contour, Vec<(Point, Contour)>), Point> {
    let mut removed = Vec::new();
    loop {
        let index = SegmentIndex::new(std::mem::take(&mut contour.segments));
        let segments = &index.segments;
        let (mut kept, mut changed, mut i) = (Vec::with_capacity(segments.len()), false, 0);
        'walk: while i < segments.len() {
            for (j, at) in meetings(&index, i) {
                let (first, second) = (segments[i], segments[j]);
                let (t, u) = (first.nearest(at), second.nearest(at));
                let knot = closed([&[first.slice(t, 1.0)], &segments[i + 1..j], &[second.slice(0.0, u)]].concat());
                let rest = || {
                    closed([&segments[..i], &[first.slice(0.0, t), second.slice(u, 1.0)], &segments[j + 1..]].concat())
                };
                let is_tiny = |part: &Contour| part.length() <= 10.0 * tolerance || is_thin(part, WELD);
                if is_tiny(&knot) && knot.area().abs() <= rest().area().abs() {
                    kept.extend([first.slice(0.0, t), second.slice(u, 1.0)]);
                    i = j + 1;
                    removed.push((at, knot));
                } else if is_tiny(&rest()) {
                    let way_round = [&[second.slice(u, 1.0)], &segments[j + 1..], &kept, &[first.slice(0.0, t)]];
                    removed.push((at, closed(way_round.concat())));
                    (kept, i) = (knot.segments, segments.len());
                } else if knot.area() * rest().area() < 0.0
                    && rest().contains(knot.segments[0].middle()) != knot.contains(rest().segments[0].middle())
                    && touches_only(&index, at)
                {
                    // A hole that touches its outline: nothing crosses.
                    continue;
                } else {
                    return Err(at);
                }
                changed = true;
                continue 'walk;
            }
            kept.push(segments[i]);
            i += 1;
        }
        contour = closed(kept);
        if !changed || contour.segments.len() >= segments.len() + 2 || removed.len() > 10_000 {
            return Ok((contour, removed));
        }
    }
}

/// Whether a loop is nowhere wider than about `width`. Its area cannot tell: a bow tie's halves cancel.
pub fn is_thin(contour: &Contour, width: f64) -> bool {
    let spread = contour.segments.iter().step_by(contour.segments.len().div_ceil(32).max(1));
    let mut probes = spread.flat_map(|s| [3.0, -3.0].map(|side| s.at(0.3) + s.heading(0.3).left() * (side * width)));
    contour.area().abs() <= width * contour.length()
        && !probes.any(|p| contour.contains(p) && contour.distance(p) > 2.0 * width)
}

fn touches_only(index: &SegmentIndex, at: Point) -> bool {
    index.within(at, WELD).any(|i| index.segments[i].start.distance(at) <= WELD)
}

fn closed(mut segments: Vec<Segment>) -> Contour {
    segments.retain(|segment| segment.chord().length() > TOUCH);
    Contour::from_vertices(&segments.iter().map(|segment| (segment.start, segment.bulge)).collect::<Vec<_>>())
}

/// The later segments that segment `i` meets, other than at a corner that they share.
fn meetings(index: &SegmentIndex, i: usize) -> Vec<(usize, Point)> {
    let (own, last) = (index.segments[i], index.segments.len() - 1);
    let mut found = Vec::new();
    for j in index.meeting(own.bounds().grown(TOUCH)).filter(|&j| j > i) {
        let other = index.segments[j];
        let at_corner = |p: Point| {
            (j == i + 1 && p.distance(own.end) < 5.0 * WELD)
                || (i == 0 && j == last && p.distance(own.start) < 5.0 * WELD)
        };
        let folded_back = [(other.end, &own), (own.start, &other), (other.start, &own), (own.end, &other)];
        let folds = folded_back.into_iter().filter(|(p, onto)| onto.distance(*p) < TOUCH).map(|(p, _)| p);
        found.extend(own.crossings(&other).chain(folds).find(|&p| !at_corner(p)).map(|p| (j, p)));
    }
    found.sort_by_key(|meeting| meeting.0);
    found
}
