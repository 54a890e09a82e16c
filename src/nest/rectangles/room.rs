//! Where boxes may lie on a piece of stock.

use crate::geometry::tolerance::NOISE;
use crate::geometry::{Bounds, Point, point, ring_edges};
use crate::nest::{Catalogue, Placed};

/// A remnant's slanting edge becomes a stair of at least so many steps for the whole length.
const STAIRS: usize = 32;

#[derive(Clone)]
pub struct Room {
    pub stock: usize,
    pub count: usize,
    /// A box holds half of the gap, which it does not need at the sheet's edge.
    pub bounds: Bounds,
    /// They cover clamps, pinned parts and the outside of a remnant.
    pub obstacles: Vec<Bounds>,
}

impl Room {
    pub fn of(catalogue: &Catalogue<'_>, stock: usize, count: usize) -> Self {
        let bounds = catalogue.usable(stock).grown(catalogue.batch.spacing().between_centre_lines() / 2.0);
        let cover = |fence: &Placed| match catalogue.poses[fence.pose].kind < catalogue.batch.items().len() {
            true => vec![catalogue.poses[fence.pose].reach.moved(fence.at)],
            false => stairs(catalogue.kind_of(fence).pieces(), bounds.moved(-fence.at))
                .into_iter()
                .map(|own| own.moved(fence.at))
                .collect(),
        };
        Self { stock, count, bounds, obstacles: catalogue.fences[stock].iter().flat_map(cover).collect() }
    }
}

/// Upright slabs that cover those convex pieces, as far as they lie `within` a box.
fn stairs(pieces: &[Vec<Point>], within: Bounds) -> Vec<Bounds> {
    let covered = Bounds::of(pieces.iter().flatten().copied()).within(within);
    if covered.is_empty() {
        return Vec::new();
    }
    let evenly = (0..=STAIRS).map(|step| covered.min.lerp(covered.max, step as f64 / STAIRS as f64).x);
    let at_corners = pieces.iter().flatten().map(|corner| covered.clamp(*corner).x);
    let mut sides: Vec<f64> = evenly.chain(at_corners).collect();
    sides.sort_by(f64::total_cmp);
    sides.dedup_by(|later, earlier| *later - *earlier < NOISE);

    let mut stairs: Vec<Bounds> = Vec::new();
    for slab in sides.windows(2).flat_map(|pair| slabs(pieces, [pair[0], pair[1]])).map(|own| own.within(within)) {
        let goes_on = |own: &&mut Bounds| {
            own.max.x == slab.min.x && (own.min.y - slab.min.y).abs().max((own.max.y - slab.max.y).abs()) < NOISE
        };
        match stairs.iter_mut().rfind(goes_on) {
            Some(earlier) => *earlier = earlier.union(slab),
            None => stairs.extend(Some(slab).filter(|own| own.size().y > NOISE)),
        }
    }
    stairs
}

/// What the pieces cover between two X, with no corner of theirs in between.
fn slabs(pieces: &[Vec<Point>], [left, right]: [f64; 2]) -> Vec<Bounds> {
    let middle = (left + right) / 2.0;
    let of_piece = |piece: &Vec<Point>| {
        let crossing = ring_edges(piece).filter(|(a, b)| (a.x < middle) != (b.x < middle));
        Bounds::of(crossing.flat_map(|(a, b)| [left, right].map(|x| point(x, a.lerp(b, (x - a.x) / (b.x - a.x)).y))))
    };
    let mut slabs: Vec<Bounds> = pieces.iter().map(of_piece).filter(|own| !own.is_empty()).collect();
    slabs.sort_by(|a, b| a.min.y.total_cmp(&b.min.y));
    slabs.dedup_by(|upper, lower| {
        let touch = upper.min.y <= lower.max.y + NOISE;
        if touch {
            *lower = lower.union(*upper);
        }
        touch
    });
    slabs
}
