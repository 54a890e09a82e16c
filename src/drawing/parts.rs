//! Sound loops sorted into outlines and holes, and features given to their parts.

use super::{Feature, Notes, Part, Unit};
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

pub fn parts(name: &str, regions: &[Region], features: &[Feature], unit: Unit, notes: &mut Notes) -> Vec<Part> {
    let index = BoxIndex::new(regions.iter().map(Region::bounds));
    let mut owned: Vec<Vec<Feature>> = vec![Vec::new(); regions.len()];
    let segments = features.iter().flat_map(|feature| feature.path.iter().map(|segment| (feature.operation, segment)));
    for (operation, segment) in segments.filter(|(_, segment)| segment.length() > 0.0) {
        let mut kept = 0.0;
        for i in index.meeting(segment.bounds()) {
            for piece in clipped(segment, &regions[i]) {
                kept += piece.length();
                let leads_to_it =
                    |last: &&mut Feature| last.operation == operation && last.ends()[1].distance(piece.start) < TOUCH;
                match owned[i].last_mut().filter(leads_to_it) {
                    Some(last) => last.path.push(piece),
                    None => owned[i].push(Feature { operation, path: vec![piece] }),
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
        .map(|(i, (region, features))| Part::new(named(i), region, &features, unit))
        .collect()
}

/// The stretches of a feature on the material; the rest would spoil a neighbour.
fn clipped(segment: &Segment, region: &Region) -> Vec<Segment> {
    let pieces = segment.split_by(region.segments()).into_iter();
    pieces.filter(|piece| piece.length() > SPECK && region.contains(piece.middle())).collect()
}

/// Warns when even the largest part is smaller than a fingertip, or larger than a table.
pub fn question_size(parts: &[Part], notes: &mut Notes) {
    let longest = |part: &&Part| part.size().x.max(part.size().y);
    let Some(part) = parts.iter().max_by(|a, b| longest(a).total_cmp(&longest(b))) else { return };
    let (size, plausible) = (longest(&part), 10.0..=3000.0);
    if !plausible.contains(&size) {
        let advice = part.unit.advice(|scale| plausible.contains(&(size * scale)));
        let how = if size < *plausible.start() { "small" } else { "large" };
        notes.warn(format!(
            "the largest part is {:.2} x {:.2} mm, which is very {how}{advice}",
            part.size().x,
            part.size().y
        ));
    }
}
