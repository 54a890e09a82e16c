//! The slits of a living hinge: rows of open lines, side by side, each row offset from the next.

use crate::drawing::topology::groups::joined;
use crate::geometry::{BoxIndex, Segment, path_bounds, path_ends};

/// How far apart neighbouring rows may be. Closer lines are the hatching of an engraving.
const PITCH: std::ops::RangeInclusive<f64> = 0.4..=8.0;
const FEWEST_SLITS: usize = 6;
/// The sine of the angle between two slits is less.
const PARALLEL: f64 = 0.03;
/// Two ends are level if they are nearer along the rows than this.
const LEVEL: f64 = 0.3;
/// This share of a hinge's slits must alternate. Those at its edges cannot.
const ALTERNATING: f64 = 0.5;
/// So many lines near each slit are looked at, and so many of those are kept.
const MOST_NEAR: usize = 2000;
const MOST_NEIGHBOURS: usize = 200;

/// A line beside a slit.
struct Neighbour {
    path: usize,
    /// How far to its left it lies.
    across: f64,
    /// How many of its ends are level with the slit's.
    level_ends: usize,
}

/// For each path, whether it is a slit of a hinge.
pub fn hinge_slits(paths: &[Vec<Segment>]) -> Vec<bool> {
    let chords: Vec<Segment> =
        paths.iter().map(|path| path_ends(path)).map(|[start, end]| Segment::line(start, end)).collect();
    let index = BoxIndex::new(paths.iter().map(|path| path_bounds(path)));
    let beside = |own: usize| -> Vec<Neighbour> {
        let near = index.meeting(chords[own].bounds().grown(2.0 * PITCH.end())).filter(|&other| other != own);
        near.take(MOST_NEAR)
            .filter_map(|other| neighbour(chords[own], chords[other], other))
            .take(MOST_NEIGHBOURS)
            .collect()
    };
    let (mut pairs, mut alternating) = (Vec::new(), Vec::new());
    for own in 0..paths.len() {
        let neighbours = beside(own);
        alternating.push([1.0, -1.0].into_iter().any(|side| alternates(&neighbours, side)));
        pairs.extend(
            neighbours.iter().filter(|other| PITCH.contains(&other.across.abs())).map(|other| (own, other.path)),
        );
    }
    let mut is_slit = vec![false; paths.len()];
    for group in joined(paths.len(), pairs).into_iter().filter(|group| group.len() >= FEWEST_SLITS) {
        let is_hinge = group.iter().filter(|&&own| alternating[own]).count() as f64 >= ALTERNATING * group.len() as f64;
        group.into_iter().for_each(|own| is_slit[own] = is_hinge);
    }
    is_slit
}

/// If the `other` runs the same way as the slit, and some of it is abreast.
fn neighbour(slit: Segment, other: Segment, path: usize) -> Option<Neighbour> {
    let (along, length) = (slit.chord().unit(), slit.length());
    let [a, b] = [other.start, other.end].map(|end| (end - slit.start).dot(along));
    let (from, to) = (a.min(b), a.max(b));
    let is_abreast = along.cross(other.chord().unit()).abs() < PARALLEL && from < length && to > 0.0;
    let level_ends = [from, to - length].iter().filter(|offset| offset.abs() < LEVEL).count();
    is_abreast.then(|| Neighbour { path, across: along.cross(other.middle() - slit.start), level_ends })
}

/// Whether on that side the next row is offset at both ends, and a row after it is level again.
fn alternates(neighbours: &[Neighbour], side: f64) -> bool {
    let on_side = || neighbours.iter().filter(move |other| other.across * side > LEVEL / 2.0);
    let Some(next) = on_side().min_by(|a, b| a.across.abs().total_cmp(&b.across.abs())) else { return false };
    PITCH.contains(&next.across.abs()) && next.level_ends == 0 && on_side().any(|other| other.level_ends == 2)
}
