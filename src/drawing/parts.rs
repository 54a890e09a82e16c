//! Sound loops sorted into outlines and holes, and marks given to their parts.

use super::{Notes, Part, Unit};
use crate::geometry::tolerance::{CURVE_FIT, SPECK, TOUCH};
use crate::geometry::{Bounds, BoxIndex, Contour, Region, Segment};

/// The most outlines and holes in one drawing.
pub const MOST_LOOPS: usize = 250_000;

/// A loop inside an even number of others is an outline, so a part may lie in a hole.
pub fn regions(loops: Vec<Contour>, notes: &mut Notes) -> Vec<Region> {
    let bounds: Vec<Bounds> = loops.iter().map(Contour::bounds).collect();
    let areas: Vec<f64> = loops.iter().map(Contour::area).collect();
    let index = BoxIndex::new(bounds.iter().copied());
    let mut order: Vec<usize> = (0..loops.len()).collect();
    order.sort_by(|&a, &b| areas[b].total_cmp(&areas[a]));
    let mut regions: Vec<Option<Region>> = vec![None; loops.len()];
    for i in order {
        let may_hold = |&j: &usize| areas[j] > areas[i] && bounds[j].grown(2.0 * CURVE_FIT).encloses(bounds[i]);
        let mut around: Vec<usize> = index.meeting(Bounds::around(bounds[i].centre(), 0.0)).filter(may_hold).collect();
        around.sort_by(|&a, &b| areas[a].total_cmp(&areas[b]));
        let parent = around.into_iter().find(|&j| encloses(&loops[j], &loops[i]));
        match parent.and_then(|j| regions[j].as_mut()) {
            Some(region) => region.holes.push(loops[i].reversed()),
            None => {
                if parent.is_some() {
                    notes.repair("a loop inside a hole is read as a part of its own", loops[i].segments[0].start);
                }
                regions[i] = Some(Region::solid(loops[i].clone()));
            }
        }
    }
    regions.into_iter().flatten().collect()
}

fn encloses(outer: &Contour, inner: &Contour) -> bool {
    let mut probes = inner.segments.iter().map(Segment::middle);
    probes.find(|&p| outer.distance(p) > 2.0 * CURVE_FIT).is_none_or(|p| outer.contains(p))
}

pub fn parts(name: &str, regions: &[Region], marks: &[Vec<Segment>], unit: Unit, notes: &mut Notes) -> Vec<Part> {
    let index = BoxIndex::new(regions.iter().map(Region::bounds));
    let mut owned: Vec<Vec<Vec<Segment>>> = vec![Vec::new(); regions.len()];
    for segment in marks.iter().flatten().filter(|segment| segment.length() > 0.0) {
        let mut kept = 0.0;
        for i in index.meeting(segment.bounds()) {
            for piece in clipped(segment, &regions[i]) {
                kept += piece.length();
                match owned[i].last_mut().filter(|path| path[path.len() - 1].end.distance(piece.start) < TOUCH) {
                    Some(path) => path.push(piece),
                    None => owned[i].push(vec![piece]),
                }
            }
        }
        if kept < segment.length() - 0.1 {
            notes.repair("left out the stretch of a mark that lies on no part", segment.start);
        }
    }
    let named = |i: usize| if regions.len() == 1 { name.to_owned() } else { format!("{name}-{}", i + 1) };
    regions
        .iter()
        .zip(owned)
        .enumerate()
        .map(|(i, (region, marks))| Part::new(named(i), region, &marks, unit))
        .collect()
}

/// The stretches of a mark on the material; the rest would mark a neighbour.
fn clipped(mark: &Segment, region: &Region) -> Vec<Segment> {
    let pieces = mark.split_by(region.segments()).into_iter();
    pieces.filter(|piece| piece.length() > SPECK && region.contains(piece.middle())).collect()
}
