//! The pieces that have come loose and may have tipped up, and rapids that go round them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use crate::geometry::{Bounds, BoxIndex, Point, ring_contains, stretches_inside};
use crate::route::Freed;

/// A rapid may graze a piece by this much: it starts and ends on their edges.
const GRAZE: f64 = 0.7;
/// The berth that a detour gives a piece.
const BERTH: f64 = 1.0;
const CORNERS: usize = 8;
/// The most sight lines tested for one rapid: with a berth, and then along the pieces' very edges.
const MOST_TESTS: [usize; 2] = [120, 6000];
/// The most points of an outline at which a rapid may turn.
const MOST_TURNS: usize = 48;

pub struct Debris<'a> {
    pieces: &'a [Freed],
    index: BoxIndex,
}

impl<'a> Debris<'a> {
    pub fn new(pieces: &'a [Freed]) -> Self {
        Self { pieces, index: BoxIndex::new(pieces.iter().map(|piece| Bounds::of(piece.outline.iter().copied()))) }
    }

    fn loose(&self, within: Bounds, made: usize) -> impl Iterator<Item = usize> + '_ {
        self.index.meeting(within).filter(move |&i| self.pieces[i].after < made)
    }

    /// Whether the scrap at `p` is loose once that many cuts are made.
    pub fn covers(&self, p: Point, made: usize) -> bool {
        self.loose(Bounds::around(p, 0.0), made)
            .any(|i| !self.pieces[i].is_part && ring_contains(&self.pieces[i].outline, p))
    }

    fn obstacle(&self, a: Point, b: Point, made: usize) -> Option<usize> {
        self.loose(Bounds::of([a, b]), made)
            .find(|&i| !stretches_inside(&self.pieces[i].outline, a, b, GRAZE).is_empty())
    }

    /// The corners of a short way to `goal` that crosses no loose piece.
    pub fn way_round(&self, start: Point, goal: Point, made: usize, table: Bounds) -> Option<Vec<Point>> {
        let with_berth = |outline: &[Point]| corners(outline).map(|p| table.clamp(p)).collect();
        let along_edges =
            |outline: &[Point]| outline.iter().copied().step_by(outline.len().div_ceil(MOST_TURNS)).collect();
        self.search([start, goal], made, MOST_TESTS[0], &with_berth)
            .or_else(|| self.search([start, goal], made, MOST_TESTS[1], &along_edges))
    }

    /// A* over the `turns` of the pieces that are found to be in the way.
    fn search(
        &self,
        [start, goal]: [Point; 2],
        made: usize,
        most_tests: usize,
        turns: &dyn Fn(&[Point]) -> Vec<Point>,
    ) -> Option<Vec<Point>> {
        let mut points = vec![start, goal];
        // For each point that has been reached: the length to it and the point before.
        let mut reached: Vec<Option<(f64, usize)>> = vec![Some((0.0, 0)), None];
        let mut queue = BinaryHeap::from([Reverse((0, 1, 0))]);
        let (mut met, longest) = (Vec::new(), 3.0 * start.distance(goal) + 1000.0);
        let mut tests = 0;
        while let Some(Reverse((_, to, from))) = queue.pop().filter(|_| tests < most_tests) {
            if reached[to].is_some() {
                continue;
            }
            tests += 1;
            let mut links = Vec::new();
            match self.obstacle(points[from], points[to], made) {
                Some(piece) if met.contains(&piece) => {}
                Some(piece) => {
                    met.push(piece);
                    let known = points.len();
                    points.extend(turns(&self.pieces[piece].outline));
                    reached.resize(points.len(), None);
                    links.extend(
                        (0..known)
                            .filter(|&from| reached[from].is_some())
                            .flat_map(|from| (known..points.len()).map(move |to| (from, to))),
                    );
                }
                None if to == 1 => {
                    let back = std::iter::successors(Some(from), |&point| reached[point].map(|step| step.1))
                        .take_while(|&point| point != 0);
                    let mut way: Vec<Point> = std::iter::once(1).chain(back).map(|point| points[point]).collect();
                    way.reverse();
                    return Some(way);
                }
                None => {
                    reached[to] = Some((reached[from]?.0 + points[from].distance(points[to]), from));
                    links.extend((1..points.len()).filter(|&next| reached[next].is_none()).map(|next| (to, next)));
                }
            }
            for (from, to) in links {
                let length = reached[from]?.0 + points[from].distance(points[to]) + points[to].distance(goal);
                // Each corner means a stop, which is worth a few millimetres.
                queue.extend(
                    (length < longest)
                        .then(|| Reverse(((length + if to == 1 { 0.0 } else { 3.0 }).to_bits(), to, from))),
                );
            }
        }
        None
    }
}

/// The corners of an octagon round the outline.
fn corners(outline: &[Point]) -> impl Iterator<Item = Point> {
    let sides: [(Point, f64); CORNERS] = std::array::from_fn(|side| {
        let outward = Point::polar(TAU * side as f64 / CORNERS as f64);
        (outward, outline.iter().map(|&p| outward.dot(p)).fold(f64::MIN, f64::max) + BERTH)
    });
    (0..CORNERS).map(move |side| {
        let ((a, reach_a), (b, reach_b)) = (sides[side], sides[(side + 1) % CORNERS]);
        (a.left() * reach_b - b.left() * reach_a) * (1.0 / a.cross(b))
    })
}
