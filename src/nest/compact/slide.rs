//! Compaction into exact contact: a linear programme moves all parts at once, a short way each round.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, WithTimeLimit, microlp, variable};

use crate::budget::Budget;
use crate::geometry::tolerance::NOISE;
use crate::geometry::{Bounds, BoxIndex, Point, Transform, ring_edges};
use crate::nest::shapes::contact::FLUSH;
use crate::nest::shapes::convex::mapped_rings;
use crate::nest::shapes::nfp::{convex_corners, convolve};
use crate::nest::{Bin, Catalogue, Placed};

/// The weight of a wall's room against its distance, which only settles ties.
const ROOM_FIRST: f64 = 1e-3;
/// What mending a sliver is worth, against a millimetre of length.
const SLIVER_WORTH: f64 = 10.0;
/// The programme's time grows faster than the square of the parts.
const MOST_PARTS: usize = 400;

#[derive(Clone, Copy)]
pub struct Pull {
    /// How far a part may move, as a share of a typical part's size.
    pub reach: f64,
    /// The worth of a millimetre less length, against a millimetre more shared edge.
    pub length: f64,
    pub edges: EdgeAim,
}

/// What is done with edges that face each other.
#[derive(Clone, Copy, PartialEq)]
pub enum EdgeAim {
    Ignore,
    Share,
    /// Slivers are widened into webs, or closed into shared edges. Webs and shared edges stay so.
    OpenSlivers,
    CloseSlivers,
}

/// A part's fine polygon as placed.
struct Outline {
    edges: Vec<(Point, Point)>,
    corners: Vec<[Point; 3]>,
    bounds: Bounds,
}

/// One round. The result is sound by the fine polygons, so the coarse ones may overlap in it.
pub fn compact(catalogue: &Catalogue<'_>, bin: &Bin, pull: Pull, budget: &Budget<'_>) -> Option<Bin> {
    let count = bin.parts.len();
    if count > MOST_PARTS || budget.is_over() {
        return None;
    }
    let parts: Vec<Placed> = [&bin.parts[..], &catalogue.fences[bin.stock]].concat();
    let typical = catalogue.typical_size(&bin.parts);
    let (reach, usable, length) = (pull.reach * typical, catalogue.usable(bin.stock), catalogue.length(&bin.parts));
    let outlines: Vec<Outline> = parts.iter().map(|part| Outline::new(catalogue, part)).collect();

    // Moves are in units of `reach`, which keeps the programme well scaled.
    let mut variables = ProblemVariables::new();
    let mut moves = Vec::new();
    for part in &bin.parts {
        let room = catalogue.inner_fit(part.pose, usable)?.moved(-part.at);
        let mut axis = |low: f64, high: f64| {
            variables.add(variable().min((low / reach).clamp(-1.0, 0.0)).max((high / reach).clamp(0.0, 1.0)))
        };
        moves.push([axis(room.min.x, room.max.x), axis(room.min.y, room.max.y)]);
    }
    let growth = variables.add(variable().min(-1.0).max(1.0));
    let along = |i: usize, direction: Point| {
        moves.get(i).map_or(Expression::from(0.0), |&[x, y]| direction.x * x + direction.y * y)
    };
    let mut objective = growth * pull.length;
    let mut rows = Vec::new();
    let rule = catalogue.sliver_rule.filter(|_| matches!(pull.edges, EdgeAim::OpenSlivers | EdgeAim::CloseSlivers));
    let apart = rule.map_or(0.0, |rule| rule.apart);
    let index = BoxIndex::new(outlines.iter().map(|outline| outline.bounds));
    for (i, part) in bin.parts.iter().enumerate() {
        let spare = length - part.at.x - catalogue.poses[part.pose].bounds.max.x;
        rows.extend((spare < 2.0 * reach).then(|| (moves[i][0] - growth).leq(spare / reach)));
        for j in index.meeting(outlines[i].bounds.grown(2.0 * reach + apart)).filter(|&j| j > i) {
            for (normal, room) in outlines[i].walls(&outlines[j], 2.0 * reach, 4.0 * catalogue.blur) {
                rows.push((along(j, normal) - along(i, normal)).geq(-room / reach));
            }
            if let Some(rule) = rule {
                catalogue.facing(part, &parts[j], 2.0 * reach + apart, |[a, b], gap| {
                    let outward = (a - b).left().unit();
                    let widening = along(j, outward) - along(i, outward);
                    if gap < FLUSH {
                        rows.push(widening.leq(0.0));
                    } else if !rule.is_broken(gap, a.distance(b)) {
                        rows.extend(
                            (a.distance(b) > rule.shortest).then(|| widening.geq((apart - gap).min(0.0) / reach)),
                        );
                    } else if pull.edges == EdgeAim::CloseSlivers {
                        objective += SLIVER_WORTH * widening;
                    } else {
                        let lacking = variables.add(variable().min(0.0));
                        rows.push((widening + lacking).geq((apart - gap) / reach));
                        objective += SLIVER_WORTH * lacking;
                    }
                });
            }
            if pull.edges == EdgeAim::Share {
                catalogue.facing(part, &parts[j], 2.0 * reach, |[a, b], gap| {
                    // Near gaps pull hardest, so that some close fully rather than all a little.
                    let force = (a - b).left() * (reach / (gap.max(0.0) + 0.1 * reach) / reach);
                    objective += along(j, force) - along(i, force);
                });
            }
        }
    }
    let mut model = variables.minimise(objective).using(microlp).with_all(rows);
    if let Some(left) = budget.time_left() {
        model = model.with_time_limit(left.as_secs_f64());
    }
    let solution = model.solve().ok()?;
    let moved = |(part, [x, y]): (&Placed, &[good_lp::Variable; 2])| Placed {
        at: part.at + crate::geometry::point(solution.value(*x), solution.value(*y)) * reach,
        ..*part
    };
    Some(Bin { stock: bin.stock, parts: bin.parts.iter().zip(&moves).map(moved).collect() })
}

impl Outline {
    fn new(catalogue: &Catalogue<'_>, part: &Placed) -> Self {
        let rings = mapped_rings(
            &catalogue.kind_of(part).fine,
            &Transform { origin: part.at, ..catalogue.poses[part.pose].map },
        );
        Self {
            edges: rings.iter().flat_map(|ring| ring_edges(ring)).collect(),
            corners: convex_corners(&rings),
            bounds: Bounds::of(rings[0].iter().copied()),
        }
    }

    /// Half-planes that keep `other` out of this part while it moves by up to `reach` along each axis:
    /// it may move `room` against each `normal`.
    fn walls(&self, other: &Self, reach: f64, blur: f64) -> Vec<(Point, f64)> {
        // The no-fit polygon near the present position, which is the origin.
        let mut near = Vec::new();
        for (own, facing, sign) in [(self, other, 1.0), (other, self, -1.0)] {
            let (zone, their_zone) = (facing.bounds.grown(reach), own.bounds.grown(reach));
            let corners: Vec<[Point; 3]> = facing
                .corners
                .iter()
                .filter(|corner| their_zone.holds(corner[1]))
                .map(|corner| corner.map(|p| p * -sign))
                .collect();
            let edges =
                own.edges.iter().filter(|&&(a, b)| zone.meets(Bounds::of([a, b]))).map(|&(a, b)| (a * sign, b * sign));
            convolve(edges, &corners, &mut near);
        }
        let zone = Bounds::around(Point::ZERO, reach);
        near.retain(|&[a, b]| zone.meets(Bounds::of([a, b])));
        let mut ranked: Vec<(f64, Point, f64, [Point; 2])> = near
            .into_iter()
            .map(|[a, b]| {
                let normal = (a - b).left().unit();
                let room = -normal.dot(a);
                // At a corner, the wall with the most room goes first.
                (Point::ZERO.foot_on(a, b).length() - ROOM_FIRST * room, normal, room, [a, b])
            })
            .filter(|&(_, normal, room, _)| room > -blur && room < reach * (normal.x.abs() + normal.y.abs()))
            .collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut walls: Vec<(Point, f64)> = Vec::new();
        for (_, normal, room, ends) in ranked {
            let hides = |&(known, known_room): &(Point, f64)| {
                let heights = ends.map(|p| known.dot(p) + known_room);
                heights[0].max(heights[1]) < NOISE && (heights[0].min(heights[1]) < -NOISE || known.dot(normal) > 0.0)
            };
            if !walls.iter().any(hides) {
                walls.push((normal, room));
            }
        }
        // Overlap within the blur may stay, or a tight stack would have no solution.
        walls.into_iter().map(|(normal, room)| (normal, room.max(0.0))).collect()
    }
}
