//! Presses a sheet shorter while its parts slide and turn by any angle that they are allowed.

use petgraph::unionfind::UnionFind;

use super::bodies::{Bodies, Body, FREEDOMS};
use crate::budget::Budget;
use crate::geometry::tolerance::SPECK;
use crate::geometry::{Point, Transform, point};
use crate::model::{Placement, Sheet};
use crate::nest::overlap::descent::{Limits, descend};
use crate::nest::shapes::convex::{Shape, hull, mapped_rings};
use crate::nest::{Bin, Catalogue, Placed};

/// These are shares of a typical part's size. A force is the depth by which it would press a single spring.
const PRESSURES: [f64; 7] = [0.02, 0.005, 1e-3, 2e-4, 5e-5, 1e-5, 2e-6];
/// At this pressure or less, it ends as soon as there is no overlap.
const GENTLE: f64 = 1e-3;
const CUSHION: f64 = 3e-4;
const SKIN: f64 = 0.1;
const LONGEST_STEP: f64 = 0.02;
/// The error of the outline that is kept on the sheet.
const HULL_ERROR: f64 = 1e-4;

/// At each pressure, the fences are set so often at most, with so many steps between.
const ROUNDS: usize = 20;
const STEPS: usize = 100;
/// A round that gains less than this share of the length is the last at its pressure.
const LEAST_GAIN: f64 = 2e-5;
/// The parts are at rest when no force on one is over this share of the pressure.
const AT_REST: f64 = 1e-4;
/// Of the time that is left, the most that one pressure takes.
const PRESSURE_SHARE: f64 = 0.4;

/// None if the parts do not come to rest without overlap. Parts that must keep their shared edges move as one.
pub fn rotated(catalogue: &Catalogue<'_>, bin: &Bin, keeps_shared_edges: bool, budget: &Budget<'_>) -> Option<Sheet> {
    let (typical, length) = (catalogue.typical_size(&bin.parts), catalogue.length(&bin.parts));
    let groups = groups(catalogue, &bin.parts, keeps_shared_edges);
    let mut models: Vec<Option<Model>> = catalogue.kinds.iter().map(|_| None).collect();
    for kind in bin.parts.iter().map(|part| catalogue.poses[part.pose].kind) {
        models[kind].get_or_insert_with(|| Model::new(catalogue, kind));
    }
    let moving = groups.iter().map(|group| body_of(catalogue, &models, group.iter().map(|&part| bin.parts[part])));
    let standing = catalogue.fences[bin.stock]
        .iter()
        .map(|own| Body::fixed(own.at, mapped_rings(catalogue.kind_of(own).pieces(), &catalogue.poses[own.pose].map)));
    let usable = catalogue.usable(bin.stock);
    let mut bodies = Bodies::new(moving.chain(standing).collect(), usable, SKIN * typical, CUSHION * typical);
    let mut at = bodies.start(length);
    PRESSURES.into_iter().find(|share| {
        press(&mut bodies, &mut at, share * typical, typical, &budget.clock_only().share(PRESSURE_SHARE));
        *share <= GENTLE && bodies.deepest <= SPECK
    })?;
    let mut sheet = catalogue.sheet(bin);
    for ((group, body), at) in groups.iter().zip(&bodies.all).zip(at.chunks(FREEDOMS)) {
        let degrees = (at[2] / body.lever()).clamp(body.play[0], body.play[1]).to_degrees();
        let map = Transform { origin: point(at[0], at[1]), ..Transform::turn(degrees, false) };
        for &part in group {
            let was = sheet.placements[part];
            let Point { x, y } = map.apply(point(was.x, was.y) - body.pivot);
            sheet.placements[part] = Placement { rotation: (was.rotation + degrees).rem_euclid(360.0), x, y, ..was };
        }
    }
    Some(sheet)
}

fn press(bodies: &mut Bodies, at: &mut Vec<f64>, pressure: f64, typical: f64, budget: &Budget<'_>) {
    let (end, mut before) = (bodies.end(), f64::MAX);
    let limits =
        Limits { steps: STEPS, longest_step: LONGEST_STEP * typical, level: AT_REST * pressure, goal: f64::MAX };
    for _ in 0..ROUNDS {
        let start = at[end];
        bodies.set_fences(at);
        descend(at, limits, |at, slope| {
            slope[end] = pressure;
            bodies.energy(at, slope) + pressure * (at[end] - start)
        });
        let now = at[end] + bodies.energy(at, &mut vec![0.0; at.len()]) / pressure;
        if before - now < LEAST_GAIN * start || budget.is_over() {
            break;
        }
        before = now;
    }
}

/// The parts that move as one.
fn groups(catalogue: &Catalogue<'_>, parts: &[Placed], by_shared_edges: bool) -> Vec<Vec<usize>> {
    let (mut contacts, mut joined) = (Vec::new(), UnionFind::new(parts.len()));
    catalogue.update_contacts(parts, &vec![by_shared_edges; parts.len()], &mut contacts);
    contacts.iter().filter(|own| !own.is_sliver).for_each(|own| _ = joined.union(own.parts[0], own.parts[1]));
    let mut groups = vec![Vec::new(); parts.len()];
    (0..parts.len()).for_each(|part| groups[joined.find(part)].push(part));
    groups.retain(|group| !group.is_empty());
    groups
}

/// A part about its reference point.
struct Model {
    /// Of its fine polygon.
    pieces: Vec<Vec<Point>>,
    /// Of its centre line, which the margin is measured to.
    hull: Vec<Point>,
}

impl Model {
    fn new(catalogue: &Catalogue<'_>, item: usize) -> Self {
        let kind = &catalogue.kinds[item];
        let outline = catalogue.batch.centres()[item].outline.mapped(&Transform::shift(-kind.reference));
        Self { pieces: Shape::new(kind.fine.clone()).pieces, hull: hull(&outline.covering(HULL_ERROR * kind.size)) }
    }
}

fn body_of(catalogue: &Catalogue<'_>, models: &[Option<Model>], parts: impl Iterator<Item = Placed> + Clone) -> Body {
    let (sum, count) = parts.clone().fold((Point::ZERO, 0.0), |(sum, count), part| (sum + part.at, count + 1.0));
    let (pivot, mut pieces, mut corners, mut play) = (sum * (1.0 / count), Vec::new(), Vec::new(), [-180.0_f64, 180.0]);
    for part in parts {
        let (pose, batch) = (&catalogue.poses[part.pose], catalogue.batch);
        let Some(model) = &models[pose.kind] else { continue };
        let map = Transform { origin: part.at - pivot, ..pose.map };
        pieces.extend(mapped_rings(&model.pieces, &map));
        corners.extend(model.hull.iter().map(|&corner| map.apply(corner)));
        let takes_sheet_edges = !batch.extras()[pose.kind].sheet_edges.is_empty();
        let own = batch.items()[pose.kind].rotations.play_at(pose.turn.0).filter(|_| !takes_sheet_edges);
        let [back, on] = own.unwrap_or_default();
        play = [play[0].max(back), play[1].min(on)];
    }
    Body::new(pivot, pieces, hull(&corners), play.map(f64::to_radians))
}
