//! Slowing into sharp corners and through tight arcs.

use std::ops::Range;

use super::strokes::Stroke;
use crate::geometry::{Segment, sharp_corners};
use crate::model::Machining;
use crate::route::{Manner, Side, Step};

/// The cut is slow for at least this far on each side of a corner, and for at least so many kerfs.
const LEAST_REACH: f64 = 2.0;
const REACH_IN_KERFS: f64 = 4.0;
/// A shorter piece of a step is not worth a line of its own.
const SHORTEST: f64 = 0.05;

/// A small hole is slow already. If the post `cannot_switch` height control within a cut, it is held for all of it.
pub fn slowed(mut stroke: Stroke, machining: &Machining, cannot_switch: bool) -> Stroke {
    if machining.process.corner_speed >= 100.0 || stroke.small_hole {
        return stroke;
    }
    let kerf = machining.process.kerf;
    let reach = machining.run_up(stroke.work.feed).max(REACH_IN_KERFS * kerf).max(LEAST_REACH);
    let zones = slow_zones(&stroke.steps, kerf, reach);
    let (mut steps, mut passed) = (Vec::new(), 0.0);
    for step in &stroke.steps {
        let span = passed..passed + step.segment.length();
        passed = span.end;
        steps.extend(if step.side == Side::Scrap { vec![*step] } else { divided(step, span, &zones) });
    }
    stroke.steps = steps;
    stroke.hold_height |= cannot_switch && stroke.slows();
    stroke
}

/// Distances along the steps, rising and apart. An arc is tight if its radius is under the `reach`.
fn slow_zones(steps: &[Step], kerf: f64, reach: f64) -> Vec<Range<f64>> {
    let path: Vec<Segment> = steps.iter().map(|step| step.segment).collect();
    let mut starts = vec![0.0];
    path.iter().for_each(|line| starts.push(starts[starts.len() - 1] + line.length()));
    let is_on_part = |place: &usize| steps[*place].side != Side::Scrap;
    let corners = sharp_corners(&path, kerf, false).into_iter().filter(|corner| corner.sides.iter().all(is_on_part));
    let tight = (0..path.len()).filter(is_on_part).filter(|&own| path[own].is_arc() && path[own].radius() < reach);
    let places = corners.map(|corner| corner.sides[0] + 1..corner.sides[1]).chain(tight.map(|own| own..own + 1));
    let mut zones: Vec<Range<f64>> = places.map(|own| starts[own.start] - reach..starts[own.end] + reach).collect();
    zones.sort_by(|a, b| a.start.total_cmp(&b.start));
    // Between two that are near, the head would never get up to speed.
    zones.dedup_by(|later, earlier| {
        let are_one = later.start < earlier.end + reach;
        earlier.end = if are_one { earlier.end.max(later.end) } else { earlier.end };
        are_one
    });
    zones
}

/// The step lies along that `span` of its stroke.
fn divided(step: &Step, span: Range<f64>, zones: &[Range<f64>]) -> Vec<Step> {
    let zones = &zones[zones.partition_point(|zone| zone.end <= span.start)..];
    let zones = &zones[..zones.partition_point(|zone| zone.start < span.end)];
    let within = zones.iter().flat_map(|zone| [zone.start, zone.end]);
    let within = within.filter(|along| (span.start + SHORTEST..span.end - SHORTEST).contains(along));
    let breaks: Vec<f64> = [span.start].into_iter().chain(within).chain([span.end]).collect();
    let piece = |ends: &[f64]| {
        let is_slow = zones.iter().any(|zone| zone.contains(&ends[0].midpoint(ends[1])));
        let [from, to] = [ends[0], ends[1]].map(|along| (along - span.start) / (span.end - span.start));
        let segment = if breaks.len() == 2 { step.segment } else { step.segment.slice(from, to) };
        Step { segment, manner: if is_slow { Manner::Slow } else { step.manner }, ..*step }
    };
    breaks.windows(2).map(piece).collect()
}
