//! The clamps, the pieces that have come loose and may have tipped up, and rapids that go round them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f64::consts::TAU;

use crate::geometry::{Bounds, BoxIndex, Point, Segment, ring_contains, stretches_inside};
use crate::model::SheetGeometry;
use crate::route::Freed;

/// A rapid may graze a piece by this much: it starts and ends on their edges.
const GRAZE: f64 = 0.7;
/// The berth that a detour gives a piece.
const BERTH: f64 = 1.0;
/// A rapid that is nearer to a clamp than this enters it, once its ends are rounded.
const CLAMP_GRAZE: f64 = 0.004;
const CORNERS: usize = 8;
/// The most sight lines tested for one rapid: with a berth, and then along the pieces' very edges.
const MOST_TESTS: [usize; 2] = [120, 6000];
/// The most points of an outline at which a rapid may turn.
const MOST_TURNS: usize = 48;

pub struct Debris<'a> {
    pieces: &'a [Freed],
    boxes: Vec<Bounds>,
    index: BoxIndex,
    sheet: &'a SheetGeometry,
}

#[derive(Clone, Copy, PartialEq)]
enum Obstacle {
    Piece(usize),
    Clamp(Bounds),
}

impl<'a> Debris<'a> {
    pub fn new(pieces: &'a [Freed], sheet: &'a SheetGeometry) -> Self {
        let boxes: Vec<Bounds> = pieces.iter().map(|piece| Bounds::of(piece.outline.iter().copied())).collect();
        Self { pieces, index: BoxIndex::new(boxes.iter().copied()), boxes, sheet }
    }

    fn loose(&self, within: Bounds, made: usize) -> impl Iterator<Item = usize> + '_ {
        self.index.meeting(within).filter(move |&i| self.pieces[i].after < made)
    }

    /// Whether the scrap at `p` is loose once that many cuts are made.
    pub fn covers(&self, p: Point, made: usize) -> bool {
        self.loose(Bounds::around(p, 0.0), made)
            .any(|i| !self.pieces[i].is_part && ring_contains(&self.pieces[i].outline, p))
    }

    /// A clamp that lies over X0 Y0 cannot be kept out of as the head leaves there.
    fn obstacle(&self, a: Point, b: Point, made: usize) -> Option<Obstacle> {
        let mut zones = self.sheet.clamps.iter().map(|clamp| clamp.grown(CLAMP_GRAZE));
        let clamp = zones.find(|&zone| Segment::line(a, b).enters(zone) && !(a == self.sheet.zero && zone.holds(a)));
        let passes_by = |piece: Bounds| {
            let offsets = piece.corners().map(|corner| (b - a).cross(corner - a) > 0.0);
            offsets.iter().all(|&side| side == offsets[0])
        };
        let is_crossed = |&i: &usize| {
            !passes_by(self.boxes[i]) && !stretches_inside(&self.pieces[i].outline, a, b, GRAZE).is_empty()
        };
        clamp
            .map(Obstacle::Clamp)
            .or_else(|| self.loose(Bounds::of([a, b]), made).find(is_crossed).map(Obstacle::Piece))
    }

    /// The corners of a rapid to `goal`. It goes round the clamps, and if it can round what `made` cuts have freed.
    /// If there is no way round the clamps it goes straight, and the dry run refuses it.
    pub fn approach(&self, start: Point, goal: Point, made: usize) -> Vec<Point> {
        if made == 0 && self.sheet.clamps.is_empty() {
            return vec![goal];
        }
        let SheetGeometry { stock_bounds, reach, .. } = self.sheet;
        // The head leaves the sheet only where the table is known to go on.
        let on_table = (reach.min.x > f64::MIN).then_some((0, *reach));
        let tries = [(made, stock_bounds.within(*reach)), (0, stock_bounds.within(*reach))].into_iter().chain(on_table);
        tries.into_iter().find_map(|(made, within)| self.way_round(start, goal, made, within)).unwrap_or(vec![goal])
    }

    fn way_round(&self, start: Point, goal: Point, made: usize, within: Bounds) -> Option<Vec<Point>> {
        let round = |zone: Bounds, berth: f64| zone.grown(berth).corners().map(|p| within.clamp(p)).to_vec();
        let with_berth = |obstacle: Obstacle| match obstacle {
            Obstacle::Piece(piece) => corners(&self.pieces[piece].outline).map(|p| within.clamp(p)).collect(),
            Obstacle::Clamp(zone) => round(zone, BERTH),
        };
        let along_edges = |obstacle: Obstacle| match obstacle {
            Obstacle::Piece(piece) => {
                let outline = &self.pieces[piece].outline;
                outline.iter().copied().step_by(outline.len().div_ceil(MOST_TURNS)).collect()
            }
            Obstacle::Clamp(zone) => [round(zone, BERTH), round(zone, CLAMP_GRAZE)].concat(),
        };
        self.search([start, goal], made, MOST_TESTS[0], &with_berth)
            .or_else(|| self.search([start, goal], made, MOST_TESTS[1], &along_edges))
    }

    /// A* over the `turns` of the obstacles that are found to be in the way.
    fn search(
        &self,
        [start, goal]: [Point; 2],
        made: usize,
        most_tests: usize,
        turns: &dyn Fn(Obstacle) -> Vec<Point>,
    ) -> Option<Vec<Point>> {
        let mut points = vec![start, goal];
        // For each point that has been reached: the length to it and the point before.
        let mut reached: Vec<Option<(f64, usize)>> = vec![Some((0.0, 0)), None];
        let mut queue = BinaryHeap::from([Reverse((0, 1, 0))]);
        // Loose pieces are not worth any detour, but clamps are.
        let longest = if made == 0 { f64::MAX } else { 3.0 * start.distance(goal) + 1000.0 };
        let mut met = Vec::new();
        let mut tests = 0;
        while let Some(Reverse((_, to, from))) = queue.pop().filter(|_| tests < most_tests) {
            if reached[to].is_some() {
                continue;
            }
            tests += 1;
            let mut links = Vec::new();
            match self.obstacle(points[from], points[to], made) {
                Some(obstacle) if met.contains(&obstacle) => {}
                Some(obstacle) => {
                    met.push(obstacle);
                    let known = points.len();
                    points.extend(turns(obstacle));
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
