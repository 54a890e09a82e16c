//! A nesting polygon together with convex pieces that tile it.

use geo::{ConvexHull, Polygon, TriangulateEarcut};
use rustc_hash::FxHashMap;

use crate::geometry::tolerance::{PARALLEL, SAME_SHARE};
use crate::geometry::{Point, Transform, line_string, point, ring_area, ring_edges, ring_of};

#[derive(Clone)]
pub struct Shape {
    /// The outline, then the holes, each with the material on its left.
    pub rings: Vec<Vec<Point>>,
    /// Anticlockwise, largest first.
    pub pieces: Vec<Vec<Point>>,
}

impl Shape {
    pub fn new(rings: Vec<Vec<Point>>) -> Self {
        let whole: f64 = rings.iter().map(|ring| ring_area(ring)).sum();
        let mut pieces = convex_pieces(&rings);
        // A ring that touches itself can defeat the triangulation; the hull is always safe.
        if (pieces.iter().map(|piece| ring_area(piece)).sum::<f64>() - whole).abs() > SAME_SHARE * whole.abs() {
            return Self::hull_of(&rings[0]);
        }
        pieces.sort_by(|a, b| ring_area(b).total_cmp(&ring_area(a)));
        Self { rings, pieces }
    }

    pub fn hull_of(points: &[Point]) -> Self {
        let hull = hull(points);
        Self { rings: vec![hull.clone()], pieces: vec![hull] }
    }

    pub fn mapped(&self, map: &Transform) -> Self {
        Self { rings: mapped_rings(&self.rings, map), pieces: mapped_rings(&self.pieces, map) }
    }
}

pub fn mapped_rings(rings: &[Vec<Point>], map: &Transform) -> Vec<Vec<Point>> {
    let mapped = |ring: &Vec<Point>| {
        let points = ring.iter().map(|&p| map.apply(p));
        if map.mirrors() { points.rev().collect() } else { points.collect() }
    };
    rings.iter().map(mapped).collect()
}

/// Anticlockwise.
pub fn hull(points: &[Point]) -> Vec<Point> {
    ring_of(line_string(points).convex_hull().exterior())
}

/// Triangles, merged across each diagonal that leaves them convex (Hertel and Mehlhorn).
fn convex_pieces(rings: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let polygon = Polygon::new(line_string(&rings[0]), rings[1..].iter().map(|ring| line_string(ring)).collect());
    let triangles =
        polygon.earcut_triangles().into_iter().map(|triangle| triangle.to_array().map(|c| point(c.x, c.y)).to_vec());
    let mut pieces: Vec<Vec<Point>> = triangles.filter(|triangle| ring_area(triangle) != 0.0).collect();
    pieces.iter_mut().filter(|piece| ring_area(piece) < 0.0).for_each(|piece| piece.reverse());
    let key = |a: Point, b: Point| [a.x, a.y, b.x, b.y].map(f64::to_bits);
    let mut owners: FxHashMap<[u64; 4], usize> = FxHashMap::default();
    for (i, piece) in pieces.iter().enumerate() {
        owners.extend(ring_edges(piece).map(|(a, b)| (key(a, b), i)));
    }
    let mut diagonals: Vec<(Point, Point)> =
        pieces.iter().flat_map(|piece| ring_edges(piece)).filter(|&(a, b)| key(a, b) < key(b, a)).collect();
    diagonals.sort_by(|p, q| q.0.distance(q.1).total_cmp(&p.0.distance(p.1)));
    for (a, b) in diagonals {
        let (Some(&left), Some(&right)) = (owners.get(&key(a, b)), owners.get(&key(b, a))) else { continue };
        let from = |piece: usize, first: Point| {
            let piece = &pieces[piece];
            piece
                .iter()
                .copied()
                .cycle()
                .skip(piece.iter().position(|&p| p == first).unwrap_or(0))
                .take(piece.len() - 1)
        };
        let merged: Vec<Point> = from(left, b).chain(from(right, a)).collect();
        if left != right && is_convex(&merged) {
            owners.extend(ring_edges(&merged).map(|(a, b)| (key(a, b), left)));
            (pieces[left], pieces[right]) = (merged, Vec::new());
        }
    }
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

fn is_convex(ring: &[Point]) -> bool {
    let headings: Vec<Point> = ring_edges(ring).map(|(a, b)| (b - a).unit()).collect();
    ring_edges(&headings).all(|(a, b)| a.cross(b) >= -PARALLEL && a.dot(b) > -1.0 + PARALLEL)
}
