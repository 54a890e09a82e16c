//! No-fit polygons, with the slots and points of zero area where a part fits exactly.
//!
//! The boundary is what is left of the two shapes' convolution after the inside of every convex pair's no-fit polygon
//! is taken away. No union is formed, so nothing of zero area is lost.

use super::convex::Shape;
use crate::geometry::tolerance::{ANGLE_NOISE, NOISE, TOUCH};
use crate::geometry::{Bounds, Point, Transform, Welder, ray_crosses, ring_edges};
use crate::nest::overlap::lanes::{Lanes, Probe};

/// A lesser fraction of an edge is not covered at all.
const LEAST_COVER: f64 = 1e-12;
/// The widest gap in a boundary that rounding can explain.
const WIDEST_BRIDGE: f64 = 1e-3;

/// The positions of one shape's reference point, from another's, at which the two overlap.
pub struct Nfp {
    pub lanes: Lanes,
    /// Overlap is on the left. A slot has an edge each way, and a lone point is an edge of no length.
    pub edges: Vec<[Point; 2]>,
}

impl Nfp {
    pub fn new(fixed: &Shape, moving: &Shape) -> Self {
        let turned = moving.mapped(&Transform::scale(-1.0, -1.0));
        let hulls = || boundary(&Shape::hull_of(&fixed.rings[0]), &Shape::hull_of(&turned.rings[0]));
        // If rounding left the boundary open, the hulls are a safe stand-in.
        let edges = closed(boundary(fixed, &turned)).unwrap_or_else(|_| closed(hulls()).unwrap_or_else(|edges| edges));
        Self { lanes: Lanes::new(&edges), edges }
    }

    /// The nearest point of the boundary.
    pub fn way_out(&self, p: Point, probe: Probe) -> Point {
        let [a, b] = self.edges[probe.edge];
        p.foot_on(a, b)
    }

    /// How deep `p` lies inside, exactly near the boundary; zero if it is outside or touches.
    pub fn exact_depth(&self, p: Point, blur: f64) -> f64 {
        let probe = self.lanes.probe(p);
        if f64::from(probe.distance) > 2.0 * blur {
            return if probe.inside { f64::from(probe.distance) * 0.99 - blur } else { 0.0 };
        }
        if self.way_out(p, probe).distance(p) <= TOUCH {
            return 0.0;
        }
        let (mut inside, mut nearest) = (false, f64::MAX);
        for &[a, b] in &self.edges {
            inside ^= ray_crosses(p, a, b);
            nearest = nearest.min(p.foot_on(a, b).distance(p));
        }
        if inside && nearest > TOUCH { nearest } else { 0.0 }
    }

    /// How far the boundary is from `p` along the unit vector `heading`, not counting where `p` itself touches.
    pub fn next_boundary(&self, p: Point, heading: Point) -> f64 {
        let mut nearest = f64::INFINITY;
        let mut offer = |along: f64| {
            if along > TOUCH / 2.0 && along < nearest {
                nearest = along;
            }
        };
        for &[a, b] in &self.edges {
            let (off_a, off_b) = (heading.cross(a - p), heading.cross(b - p));
            if off_a.abs() <= TOUCH / 2.0 {
                offer(heading.dot(a - p));
            } else if off_a * off_b < 0.0 {
                offer(heading.dot(a.lerp(b, off_a / (off_a - off_b)) - p));
            }
        }
        nearest
    }
}

/// Each edge of one shape, carried to each corner of the other that can slide along it.
pub fn convolve(edges: impl Iterator<Item = (Point, Point)>, corners: &[[Point; 3]], out: &mut Vec<[Point; 2]>) {
    for (a, b) in edges {
        let heading = (b - a).unit();
        let sliding = corners.iter().filter(|[arriving, _, leaving]| {
            arriving.cross(heading) >= -ANGLE_NOISE && heading.cross(*leaving) >= -ANGLE_NOISE
        });
        out.extend(
            sliding
                .filter(|[arriving, _, leaving]| (*arriving + *leaving).dot(heading) > -1.5)
                .map(|[_, at, _]| [a + *at, b + *at]),
        );
    }
}

/// The convex corners, as the heading before, the point and the heading after.
pub fn convex_corners(rings: &[Vec<Point>]) -> Vec<[Point; 3]> {
    let corners = rings.iter().flat_map(|ring| {
        let before = ring.iter().cycle().skip(ring.len() - 1);
        before.zip(ring_edges(ring)).map(|(&a, (b, c))| [(b - a).unit(), b, (c - b).unit()])
    });
    corners.filter(|[arriving, _, leaving]| arriving.cross(*leaving) >= -ANGLE_NOISE).collect()
}

/// The sum of two convex pieces. Its half-planes are made when first needed.
struct Pair<'a> {
    pieces: [&'a [Point]; 2],
    bounds: Bounds,
    planes: Vec<(Point, f64)>,
}

impl Pair<'_> {
    /// The open range of fractions over which the line from `a` to `b` is strictly inside.
    fn covers(&mut self, a: Point, b: Point) -> Option<(f64, f64)> {
        if self.planes.is_empty() {
            for (own, other) in [(self.pieces[0], self.pieces[1]), (self.pieces[1], self.pieces[0])] {
                self.planes.extend(ring_edges(own).map(|(p, q)| {
                    let outward = (p - q).left().unit();
                    (outward, outward.dot(p) + other.iter().map(|&v| outward.dot(v)).fold(f64::MIN, f64::max))
                }));
            }
        }
        let (mut low, mut high) = (f64::MIN, f64::MAX);
        for &(outward, limit) in &self.planes {
            let (depth_a, depth_b) = (limit - outward.dot(a), limit - outward.dot(b));
            match (depth_a > NOISE, depth_b > NOISE) {
                (false, false) => return None,
                (false, true) => low = low.max((depth_a / (depth_a - depth_b)).max(0.0)),
                (true, false) => high = high.min((depth_a / (depth_a - depth_b)).min(1.0)),
                (true, true) => {}
            }
        }
        (high > low + LEAST_COVER).then_some((low, high))
    }
}

fn boundary(first: &Shape, second: &Shape) -> Vec<[Point; 2]> {
    let mut candidates = Vec::new();
    for (own, other) in [(first, second), (second, first)] {
        convolve(own.rings.iter().flat_map(|ring| ring_edges(ring)), &convex_corners(&other.rings), &mut candidates);
    }
    if first.pieces.len() * second.pieces.len() == 1 {
        return without_overlaps(candidates);
    }
    let boxes = |shape: &Shape| shape.pieces.iter().map(|piece| Bounds::of(piece.iter().copied())).collect::<Vec<_>>();
    let (first_boxes, second_boxes) = (boxes(first), boxes(second));
    let mut pairs = Vec::with_capacity(first_boxes.len() * second_boxes.len());
    for (p, a) in first.pieces.iter().zip(&first_boxes) {
        pairs.extend(second.pieces.iter().zip(&second_boxes).map(|(q, b)| Pair {
            pieces: [p, q],
            bounds: Bounds { min: a.min + b.min, max: a.max + b.max },
            planes: Vec::new(),
        }));
    }
    let (mut kept, mut free, mut next, mut last) = (Vec::new(), Vec::new(), Vec::new(), 0);
    for [a, b] in candidates {
        let (mut bounds, slack) = (Bounds::of([a, b]), NOISE / a.distance(b));
        free.clear();
        free.push((0.0, 1.0));
        // What buried the last candidate most likely buries this one too.
        for i in std::iter::once(last).chain(0..pairs.len()) {
            if !pairs[i].bounds.meets(bounds) {
                continue;
            }
            let Some((low, high)) = pairs[i].covers(a, b) else { continue };
            next.clear();
            for &(from, to) in &free {
                if high <= from + slack || low >= to - slack {
                    next.push((from, to));
                    continue;
                }
                next.extend((low >= from - slack).then_some((from, low.max(from))));
                next.extend((high <= to + slack).then_some((high.min(to), to)));
            }
            std::mem::swap(&mut free, &mut next);
            let (Some(head), Some(tail)) = (free.first(), free.last()) else {
                last = i;
                break;
            };
            bounds = Bounds::of([a.lerp(b, head.0), a.lerp(b, tail.1)]);
        }
        kept.extend(free.iter().map(|&(from, to)| [a.lerp(b, from), a.lerp(b, to)]));
    }
    without_overlaps(kept)
}

/// Joins edges that run the same way along one line, and drops points that lie on an edge.
fn without_overlaps(candidates: Vec<[Point; 2]>) -> Vec<[Point; 2]> {
    let (lines, points): (Vec<_>, Vec<_>) = candidates.into_iter().partition(|[a, b]| a.distance(*b) > TOUCH);
    let mut edges: Vec<([Point; 2], Point)> = Vec::with_capacity(lines.len());
    for [mut a, mut b] in lines {
        let heading = (b - a).unit();
        let mut i = 0;
        while i < edges.len() {
            let ([c, d], other) = edges[i];
            let in_line = heading.dot(other) > 1.0 - ANGLE_NOISE
                && heading.cross(c - a).abs() < NOISE
                && heading.cross(d - a).abs() < NOISE;
            if in_line && heading.dot(c - b) <= TOUCH && heading.dot(a - d) <= TOUCH {
                (a, b) = (if heading.dot(c - a) < 0.0 { c } else { a }, if heading.dot(d - b) > 0.0 { d } else { b });
                edges.swap_remove(i);
            } else {
                i += 1;
            }
        }
        edges.push(([a, b], heading));
    }
    let mut edges: Vec<[Point; 2]> = edges.into_iter().map(|edge| edge.0).collect();
    for [p, _] in points {
        if edges.iter().all(|&[a, b]| p.foot_on(a, b).distance(p) > 10.0 * TOUCH) {
            edges.push([p, p]);
        }
    }
    edges
}

/// Welds the ends, which the inside test needs. Shallow crossings are ill-conditioned, so ends left over are bridged.
fn closed(edges: Vec<[Point; 2]>) -> Result<Vec<[Point; 2]>, Vec<[Point; 2]>> {
    let mut welder = Welder::new(2.0 * TOUCH);
    let ends: Vec<[usize; 2]> = edges.iter().map(|edge| edge.map(|p| welder.weld(p))).collect();
    let points = welder.points;
    let mut surplus = vec![0_i32; points.len()];
    for &[from, to] in &ends {
        surplus[from] -= 1;
        surplus[to] += 1;
    }
    let mut edges: Vec<[Point; 2]> = ends.iter().map(|edge| edge.map(|i| points[i])).collect();
    while let Some(from) = surplus.iter().position(|&count| count > 0) {
        let starts = (0..points.len()).filter(|&i| surplus[i] < 0);
        let to = starts
            .min_by(|&i, &j| points[i].distance(points[from]).total_cmp(&points[j].distance(points[from])))
            .unwrap_or(from);
        let middle = points[from].lerp(points[to], 0.5);
        if points[from].distance(points[to]) > WIDEST_BRIDGE
            && edges.iter().all(|&[a, b]| middle.foot_on(a, b).distance(middle) > WIDEST_BRIDGE)
        {
            return Err(edges);
        }
        edges.push([points[from], points[to]]);
        surplus[from] -= 1;
        surplus[to] += 1;
    }
    if edges.is_empty() { Err(edges) } else { Ok(edges) }
}
