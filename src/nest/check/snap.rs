//! Draws a part that is placed by hand to the gap, onto a shared edge, or against a margin.

use super::clashes::Neighbours;
use crate::geometry::tolerance::{ARC_CLEARANCE, SAME_CUT, TOUCH};
use crate::geometry::{Bounds, Contour, Point, Segment, SegmentIndex};
use crate::model::Placement;

/// Edges are parallel if the sine of the angle between them is less.
const PARALLEL: f64 = 1e-5;
/// Two stops hold a part between them only if the sine of their angle is more.
const CORNER: f64 = 0.2;
/// The nearest stops that are combined, and the most moves that are proven.
const MOST_STOPS: usize = 16;
const MOST_TRIED: usize = 24;
/// A move along a curve only comes near it, so the part is drawn in again this often.
const REFINEMENTS: usize = 3;

/// The moves that bring a part to rest against something: those that go `shift` along `normal`.
#[derive(Clone, Copy)]
struct Stop {
    normal: Point,
    shift: f64,
    kind: Kind,
}

/// The weightiest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    EdgeToEdge,
    Touch,
    /// Two edges in one line.
    Flush,
}

/// The best resting place within `reach` at which it clashes with nothing. Without one, it stays as it is `wanted`.
pub fn snapped(neighbours: &Neighbours<'_>, wanted: Placement, lifted: Option<usize>, reach: f64) -> Placement {
    let mut placement = wanted;
    for round in 0..REFINEMENTS {
        let reach = reach / 8_f64.powi(round as i32);
        let mut resting = moves(&stops(neighbours, placement, lifted, reach), reach).into_iter().take(MOST_TRIED);
        match resting.find(|&by| neighbours.has_room_for(placement.moved(by), lifted)) {
            Some(by) if by.length() > TOUCH => placement = placement.moved(by),
            _ => break,
        }
    }
    placement
}

/// Into a corner before along an edge, and then the shortest first.
fn moves(stops: &[Stop], reach: f64) -> Vec<Point> {
    let mut moves = Vec::new();
    for (i, a) in stops.iter().enumerate().filter(|(_, stop)| stop.kind != Kind::Flush) {
        moves.push(((a.kind, true), a.normal * a.shift));
        for b in &stops[i + 1..] {
            let sine = a.normal.cross(b.normal);
            let by = (a.normal.left() * b.shift - b.normal.left() * a.shift) * (1.0 / sine);
            moves.extend((sine.abs() > CORNER && by.length() <= 1.5 * reach).then_some(((a.kind, false), by)));
        }
    }
    moves.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.length().total_cmp(&b.1.length())));
    moves.into_iter().map(|own| own.1).collect()
}

/// The weightiest and the nearest first.
fn stops(neighbours: &Neighbours<'_>, placement: Placement, lifted: Option<usize>, reach: f64) -> Vec<Stop> {
    let own = placement.centre_lines(neighbours.batch);
    let edges = SegmentIndex::new(own.segments().copied().collect());
    let mut stops = Vec::new();
    for (fixed, apart) in obstacles(neighbours, own.bounds().grown(reach), lifted) {
        for edge in edges.within_reach_of(&fixed, apart + reach) {
            add_stops(&mut stops, edge, &fixed, apart, reach);
        }
    }
    stops.retain(|stop| stop.shift.abs() <= reach);
    stops.sort_by(|a, b| a.kind.cmp(&b.kind).then(a.shift.abs().total_cmp(&b.shift.abs())));
    let mut distinct: Vec<Stop> = Vec::new();
    for stop in stops {
        let is_same =
            |known: &Stop| known.normal.distance(stop.normal) < PARALLEL && (known.shift - stop.shift).abs() < TOUCH;
        if distinct.len() < MOST_STOPS && !distinct.iter().any(is_same) {
            distinct.push(stop);
        }
    }
    distinct
}

/// The edges near `bounds`, each with what it bounds on its left and with the distance that centre lines keep from it.
fn obstacles(neighbours: &Neighbours<'_>, bounds: Bounds, lifted: Option<usize>) -> Vec<(Segment, f64)> {
    let (batch, sheet) = (neighbours.batch, neighbours.sheet);
    let (bed, stock) = (batch.bed(), &batch.stock()[sheet.stock]);
    let mut edges = Vec::new();
    let mut add = |contour: &Contour, apart: f64| edges.extend(contour.segments.iter().map(|&edge| (edge, apart)));
    for other in neighbours.near(bounds, lifted) {
        let lines = sheet.placements[other].centre_lines(batch);
        lines.contours().for_each(|contour| add(contour, bed.spacing.between_centre_lines()));
    }
    // A strip has no end, so only the stretch round the part is taken.
    let usable = bed.usable(stock).within(bounds.grown(bounds.size().length()));
    if !usable.is_empty() {
        add(&Contour::rectangle(usable).reversed(), 0.0);
    }
    bed.clamp_zones(stock).for_each(|zone| add(&Contour::rectangle(zone), 0.0));
    stock
        .remnant
        .iter()
        .flat_map(|remnant| remnant.contours())
        .for_each(|rim| add(&rim.reversed(), bed.spacing.margin));
    edges
}

/// Away from the material, which is on the left.
fn outward(edge: &Segment, along: f64) -> Point {
    -edge.heading(along).left()
}

fn add_stops(stops: &mut Vec<Stop>, moving: &Segment, fixed: &Segment, apart: f64, reach: f64) {
    let are_lines = !moving.is_arc() && !fixed.is_arc();
    let normal = outward(fixed, 0.5);
    if are_lines && normal.cross(outward(moving, 0.5)).abs() < PARALLEL {
        let height = (moving.start - fixed.start).dot(normal);
        let faces = normal.dot(outward(moving, 0.5)) < 0.0;
        let beside = fixed.slice(fixed.nearest(moving.end), fixed.nearest(moving.start)).length();
        if !faces {
            stops.push(Stop { normal, shift: -height, kind: Kind::Flush });
        } else if beside > reach.min(0.5 * moving.length().min(fixed.length())) {
            stops.push(Stop { normal, shift: apart - height, kind: Kind::EdgeToEdge });
        }
        return;
    }
    let apart = if are_lines { apart } else { apart + ARC_CLEARANCE + SAME_CUT };
    for (tip, side, sign) in [(moving, fixed, 1.0), (fixed, moving, -1.0)] {
        // An arc comes nearest where it faces the other.
        let towards = if side.is_arc() { side.centre() } else { tip.centre() - outward(side, 0.5) };
        let belly = tip.is_arc().then(|| tip.nearest(towards)).filter(|along| *along > 0.0 && *along < 1.0);
        for along in [0.0, 1.0].into_iter().chain(belly) {
            let (at, foot) = (tip.at(along), side.nearest(tip.at(along)));
            let normal = outward(side, foot);
            if foot > 0.0 && foot < 1.0 && normal.dot(outward(tip, along)) < 0.0 {
                let shift = apart - (at - side.at(foot)).dot(normal);
                stops.push(Stop { normal: normal * sign, shift, kind: Kind::Touch });
            }
        }
    }
}

#[cfg(test)]
mod tests;
