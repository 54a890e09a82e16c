//! Parts as rigid bodies that slide and turn, held apart by springs.
//!
//! Each pair of convex pieces that is near has one edge for a fence, and any corner that is behind its fence is pushed
//! out. With no corner behind a fence, no two parts overlap.

use std::ops::Range;

use crate::geometry::{Bounds, Point, point, ring_edges};

/// A body's variables: its place, and its turn as the way that its rim has gone.
pub const FREEDOMS: usize = 3;
/// As a share of a body's radius.
const LEVER: f64 = 0.6;

/// Everything in it is as it lay at the start, measured from its pivot.
pub struct Body {
    pub pivot: Point,
    /// Convex and anticlockwise.
    pieces: Vec<Vec<Point>>,
    /// What must stay on the sheet.
    hull: Vec<Point>,
    /// How far its farthest corner is.
    radius: f64,
    /// The least and the most radians by which it may turn.
    pub play: [f64; 2],
    is_fixed: bool,
}

#[derive(Clone, Copy)]
struct Stance {
    at: Point,
    /// Where its x axis points.
    heading: Point,
}

/// An edge of one body, and the corners of another that may come behind it.
struct Fence {
    bodies: [usize; 2],
    outward: Point,
    offset: f64,
    corners: Range<usize>,
}

/// The last two bodies are the sheet, and the sheet's far end, which slides along x.
pub struct Bodies {
    pub all: Vec<Body>,
    usable: Bounds,
    /// Fences are set between pieces that are this near, and set anew once a body has gone half as far.
    skin: f64,
    stances: Vec<Stance>,
    fenced_at: Vec<f64>,
    fences: Vec<Fence>,
    corners: Vec<Point>,
    /// The room that the springs try to keep, so that they can be loaded without any true overlap.
    cushion: f64,
    /// How far the worst corner was behind its fence or a turn beyond its play, when the energy was last taken.
    pub deepest: f64,
}

struct Piece {
    corners: Vec<Point>,
    outwards: Vec<Point>,
    bounds: Bounds,
}

impl Stance {
    #[inline]
    fn turn(self, p: Point) -> Point {
        self.heading * p.x + self.heading.left() * p.y
    }

    #[inline]
    fn unturn(self, p: Point) -> Point {
        point(self.heading.dot(p), self.heading.cross(p))
    }
}

impl Body {
    pub fn new(pivot: Point, pieces: Vec<Vec<Point>>, hull: Vec<Point>, play: [f64; 2]) -> Self {
        let radius = pieces.iter().flatten().chain(&hull).map(|corner| corner.length()).fold(0.0, f64::max);
        Self { pivot, pieces, hull, radius, play, is_fixed: false }
    }

    pub fn fixed(pivot: Point, pieces: Vec<Vec<Point>>) -> Self {
        Self { pivot, pieces, hull: Vec::new(), radius: 1.0, play: [0.0; 2], is_fixed: true }
    }

    /// The length that a radian counts as, so that a turn is about as stiff as a slide.
    pub fn lever(&self) -> f64 {
        LEVER * self.radius
    }
}

impl Bodies {
    pub fn new(mut all: Vec<Body>, usable: Bounds, skin: f64, cushion: f64) -> Self {
        all.extend([(); 2].map(|()| Body::fixed(Point::ZERO, Vec::new())));
        let (stances, fenced_at, fences, corners) = Default::default();
        Self { all, usable, skin, stances, fenced_at, fences, corners, cushion, deepest: 0.0 }
    }

    /// The variables with nothing moved, and the sheet's end at `length`.
    pub fn start(&self, length: f64) -> Vec<f64> {
        let mut at: Vec<f64> = self.all.iter().flat_map(|body| [body.pivot.x, body.pivot.y, 0.0]).collect();
        at[self.end()] = length;
        at
    }

    /// The variable that is the sheet's length.
    pub fn end(&self) -> usize {
        FREEDOMS * (self.all.len() - 1)
    }

    /// The springs' energy. Their forces are added to `slope`.
    pub fn energy(&mut self, at: &[f64], slope: &mut [f64]) -> f64 {
        self.take_stances(at);
        if self.has_strayed(at) {
            self.set_fences(at);
        }
        let (mut energy, mut deepest) = (0.0, 0.0_f64);
        for Fence { bodies: [a, b], outward, offset, corners } in &self.fences {
            let (own, other) = (self.stances[*a], self.stances[*b]);
            let (outward, apart) = (own.turn(*outward), other.at - own.at);
            let (seen, line) = (other.unturn(outward), offset + self.cushion - outward.dot(apart));
            let (mut force, mut torque) = (0.0, 0.0);
            for corner in &self.corners[corners.clone()] {
                let depth = line - seen.dot(*corner);
                if depth > 0.0 {
                    energy += 0.5 * depth * depth;
                    deepest = deepest.max(depth);
                    force += depth;
                    torque += depth * corner.cross(seen);
                }
            }
            if force > 0.0 {
                for (body, sign, torque) in [(*a, 1.0, torque + force * apart.cross(outward)), (*b, -1.0, torque)] {
                    let slope = &mut slope[FREEDOMS * body..][..FREEDOMS];
                    slope[0] += sign * force * outward.x;
                    slope[1] += sign * force * outward.y;
                    slope[2] += sign * torque;
                }
            }
        }
        self.deepest = deepest - self.cushion;
        energy + self.restrain(at, slope)
    }

    /// Takes the forces off what cannot move, and gives the energy of turns beyond their play.
    fn restrain(&mut self, at: &[f64], slope: &mut [f64]) -> f64 {
        let (mut energy, on_end) = (0.0, slope[self.end()]);
        for ((body, at), slope) in self.all.iter().zip(at.chunks(FREEDOMS)).zip(slope.chunks_mut(FREEDOMS)) {
            let [least, most] = body.play.map(|own| own * body.lever());
            let cushion = self.cushion.min((most - least) / 2.0);
            let beyond = at[2] - at[2].max(least + cushion).min(most - cushion);
            slope[2] = if least == most { 0.0 } else { slope[2] / body.lever() + beyond };
            energy += 0.5 * beyond * beyond;
            self.deepest = self.deepest.max(least - at[2]).max(at[2] - most);
            if body.is_fixed {
                slope.fill(0.0);
            }
        }
        slope[self.end()] = on_end;
        energy
    }

    fn take_stances(&mut self, at: &[f64]) {
        let stance = |(body, own): (&Body, &[f64])| Stance {
            at: point(own[0], own[1]),
            heading: Point::polar(own[2] / body.lever()),
        };
        self.stances.clear();
        self.stances.extend(self.all.iter().zip(at.chunks(FREEDOMS)).map(stance));
    }

    fn has_strayed(&self, at: &[f64]) -> bool {
        let strays = |(body, (now, was)): (&Body, (&[f64], &[f64]))| {
            let left = self.skin / 2.0 - (now[2] - was[2]).abs() * body.radius / body.lever();
            left < 0.0 || (now[0] - was[0]).powi(2) + (now[1] - was[1]).powi(2) > left * left
        };
        self.fenced_at.is_empty()
            || self.all.iter().zip(at.chunks(FREEDOMS).zip(self.fenced_at.chunks(FREEDOMS))).any(strays)
    }

    /// Each fence is the edge that leaves most room where the bodies now are.
    pub fn set_fences(&mut self, at: &[f64]) {
        self.take_stances(at);
        self.fenced_at = at.to_vec();
        self.fences.clear();
        self.corners.clear();
        let placed =
            |(body, stance): (&Body, &Stance)| body.pieces.iter().map(|own| Piece::new(own, *stance)).collect();
        let pieces: Vec<Vec<Piece>> = self.all.iter().zip(&self.stances).map(placed).collect();
        let bounds: Vec<Bounds> = pieces.iter().map(|own| Bounds::all(own.iter().map(|piece| piece.bounds))).collect();
        for a in 0..self.all.len() {
            let near = bounds[a].grown(self.skin);
            for b in (0..a).filter(|&b| near.meets(bounds[b])) {
                if !(self.all[a].is_fixed && self.all[b].is_fixed) {
                    self.fence_pair([a, b], [&pieces[a], &pieces[b]], near.within(bounds[b].grown(self.skin)));
                }
            }
            self.fence_sheet(a);
        }
    }

    fn fence_pair(&mut self, [a, b]: [usize; 2], pieces: [&[Piece]; 2], zone: Bounds) {
        for own in pieces[0].iter().filter(|own| zone.meets(own.bounds)) {
            let near = own.bounds.grown(self.skin);
            for other in pieces[1].iter().filter(|other| near.meets(other.bounds)) {
                let Some((room, edge)) = own.best_fence(other, self.skin) else { continue };
                let Some((their_room, their_edge)) = other.best_fence(own, self.skin) else { continue };
                let (bodies, owner, edge, behind) =
                    if room >= their_room { ([a, b], own, edge, other) } else { ([b, a], other, their_edge, own) };
                self.add_fence(bodies, owner.corners[edge], owner.outwards[edge], &behind.corners);
            }
        }
    }

    fn fence_sheet(&mut self, body: usize) {
        let (stance, Bounds { min, max }, end) = (self.stances[body], self.usable, self.all.len() - 1);
        let hull: Vec<Point> = self.all[body].hull.iter().map(|&p| stance.at + stance.turn(p)).collect();
        for (on, inward) in [(min, point(1.0, 0.0)), (min, point(0.0, 1.0)), (max, point(0.0, -1.0))] {
            self.add_fence([end - 1, body], on, inward, &hull);
        }
        self.add_fence([end, body], self.stances[end].at, point(-1.0, 0.0), &hull);
    }

    /// All is given as it lies on the sheet.
    fn add_fence(&mut self, bodies: [usize; 2], on: Point, outward: Point, corners: &[Point]) {
        let ([own, other], first) = (bodies.map(|body| self.stances[body]), self.corners.len());
        let near = corners.iter().filter(|&&corner| outward.dot(corner - on) < self.skin);
        self.corners.extend(near.map(|&corner| other.unturn(corner - other.at)));
        if self.corners.len() > first {
            let (offset, corners) = (outward.dot(on - own.at), first..self.corners.len());
            self.fences.push(Fence { bodies, outward: own.unturn(outward), offset, corners });
        }
    }
}

impl Piece {
    fn new(corners: &[Point], stance: Stance) -> Self {
        let corners: Vec<Point> = corners.iter().map(|&p| stance.at + stance.turn(p)).collect();
        let outwards = ring_edges(&corners).map(|(a, b)| (a - b).left().unit()).collect();
        Self { bounds: Bounds::of(corners.iter().copied()), corners, outwards }
    }

    /// The edge that `other` is farthest beyond, after how far. There is none if that is more than `enough`.
    fn best_fence(&self, other: &Self, enough: f64) -> Option<(f64, usize)> {
        let (mut best, count) = ((f64::MIN, 0), other.corners.len());
        let height = |edge: usize, corner: usize| self.outwards[edge].dot(other.corners[corner] - self.corners[edge]);
        let mut lowest = (0..count).min_by(|&a, &b| height(0, a).total_cmp(&height(0, b)))?;
        for edge in 0..self.corners.len() {
            // As the edges go round, so does the lowest corner.
            let mut room = height(edge, lowest);
            for _ in 1..count {
                let next = if lowest + 1 == count { 0 } else { lowest + 1 };
                if height(edge, next) > room + 1e-9 {
                    break;
                }
                (lowest, room) = (next, height(edge, next));
            }
            if room > enough {
                return None;
            }
            best = if room > best.0 { (room, edge) } else { best };
        }
        Some(best)
    }
}
