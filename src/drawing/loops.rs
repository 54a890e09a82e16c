//! Closed loops made sound: each simple, none doubled, none crossing another.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::crossing::{is_thin, untangled};
use super::{Notes, ReadOptions};
use crate::geometry::tolerance::{NOISE, WELD};
use crate::geometry::{Bounds, BoxIndex, Contour, Point, Segment, SegmentIndex};

/// The loops, anticlockwise.
pub fn checked(loops: Vec<Contour>, options: &ReadOptions, notes: &mut Notes) -> Vec<Contour> {
    let tolerance = options.join_tolerance.clamp(WELD, 0.1);
    let results: Vec<_> =
        loops.into_par_iter().map(|contour| untangled(contour.merged(10.0 * NOISE), tolerance)).collect();
    let mut simple = Vec::new();
    for result in results {
        match result {
            Ok((contour, removed)) => {
                removed.into_iter().for_each(|at| notes.repair("removed a microscopic self-crossing", at));
                if !is_thin(&contour, WELD) {
                    simple.push(contour.wound(true));
                } else if let Some(segment) = contour.segments.first() {
                    notes.repair("removed a loop too thin to cut", segment.start);
                }
            }
            Err(at) => notes.error(at, |at| format!("an outline crosses itself at {at}. Redraw it as one simple loop")),
        }
    }
    let distinct = without_doubles(simple, tolerance, notes);
    require_apart(&distinct, 2.0 * options.curve_tolerance, notes);
    distinct
}

fn without_doubles(loops: Vec<Contour>, tolerance: f64, notes: &mut Notes) -> Vec<Contour> {
    let bounds: Vec<_> = loops.iter().map(Contour::bounds).collect();
    let corners = BoxIndex::new(bounds.iter().map(|b| Bounds::around(b.min, tolerance)));
    let follows = |a: &Contour, b: &Contour| {
        let index = SegmentIndex::new(b.segments.clone());
        a.segments.iter().flat_map(|s| [s.start, s.middle()]).all(|p| index.within(p, tolerance).next().is_some())
    };
    let mut double = vec![false; loops.len()];
    for i in 0..loops.len() {
        if double[i] {
            continue;
        }
        for j in corners.meeting(Bounds::around(bounds[i].min, 0.0)) {
            if j > i
                && !double[j]
                && bounds[i].max.distance(bounds[j].max) < 2.0 * tolerance
                && follows(&loops[i], &loops[j])
                && follows(&loops[j], &loops[i])
            {
                double[j] = true;
                notes.repair("merged an outline that is drawn twice", loops[j].segments[0].start);
            }
        }
    }
    loops.into_iter().zip(double).filter(|(_, double)| !double).map(|(contour, _)| contour).collect()
}

/// Loops may touch, but none may run both inside and outside another by more than `depth`.
fn require_apart(loops: &[Contour], depth: f64, notes: &mut Notes) {
    let owners: Vec<usize> =
        loops.iter().enumerate().flat_map(|(i, contour)| contour.segments.iter().map(move |_| i)).collect();
    let index = SegmentIndex::new(loops.iter().flat_map(|contour| contour.segments.clone()).collect());
    let mut judged = FxHashSet::default();
    for (i, segment) in index.segments.iter().enumerate() {
        for j in index.meeting(segment.bounds()).filter(|&j| owners[j] > owners[i]) {
            if let Some(at) = segment.crossings(&index.segments[j]).next()
                && judged.insert((owners[i], owners[j]))
                && straddles(&loops[owners[i]], &loops[owners[j]], depth)
            {
                notes.error(at, |at| {
                    format!(
                        "two outlines cross at {at}. Merge them, move them apart, or leave one out with --ignore-layers"
                    )
                });
            }
        }
        if judged.len() > 1000 && notes.failed() {
            return;
        }
    }
}

fn straddles(a: &Contour, b: &Contour, depth: f64) -> bool {
    let index = SegmentIndex::new(b.segments.clone());
    let mut probes: Vec<Point> = Vec::new();
    for segment in &a.segments {
        let near = index.meeting(segment.bounds()).map(|j| &index.segments[j]);
        probes.extend(segment.split_by(near).iter().map(Segment::middle));
    }
    let mut sides = probes.into_iter().filter(|&p| index.within(p, depth).next().is_none()).map(|p| b.contains(p));
    sides.next().is_some_and(|first| sides.any(|side| side != first))
}
