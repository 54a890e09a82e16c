//! Pairing odd vertices by minimum-weight perfect matching.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::geometry::tolerance::TINY;
use crate::geometry::{Bounds, Point};

/// The most points that a final route matches exactly: the solver's time grows with the cube.
pub const EXACT: usize = 240;
/// Up to this many points, trying every pair beats an index.
const FEW: usize = 100;

/// Each point's mate. Exact for up to `exact` points, and close above that.
pub fn pair_up(points: &[Point], exact: usize) -> Vec<usize> {
    if points.is_empty() {
        return Vec::new();
    }
    if points.len() > exact {
        return pair_quickly(points);
    }
    let scale = 1e10 / Bounds::of(points.iter().copied()).size().length().max(TINY);
    let costs: Vec<i64> =
        points.iter().flat_map(|a| points.iter().map(move |b| (a.distance(*b) * scale) as i64)).collect();
    integer_blossom::min_weight_perfect_matching(&costs, points.len())
}

pub fn pairing_length(points: &[Point], mates: &[usize]) -> f64 {
    points.iter().zip(mates).map(|(p, &mate)| p.distance(points[mate])).sum::<f64>() / 2.0 + 0.0
}

/// Nearest pairs first, then swaps of partners between two pairs for as long as they pay.
fn pair_quickly(points: &[Point]) -> Vec<usize> {
    let count = points.len();
    let distance = |a: usize, b: usize| points[a].distance(points[b]);
    let mut near: Vec<(f64, usize, usize)> = if count <= FEW {
        (0..count).flat_map(|a| (0..a).map(move |b| (distance(a, b), a, b))).collect()
    } else {
        let tree = RTree::bulk_load(points.iter().enumerate().map(|(i, p)| GeomWithData::new(p.pair(), i)).collect());
        let neighbours = |a: usize| {
            tree.nearest_neighbor_iter(points[a].pair()).take(12).map(move |b| (distance(a, b.data), a, b.data))
        };
        (0..count).flat_map(neighbours).filter(|&(_, a, b)| a != b).collect()
    };
    if count <= FEW && near.len() > 5 * count {
        near.select_nth_unstable_by(5 * count, |a, b| a.0.total_cmp(&b.0));
        near.truncate(5 * count);
    }
    near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    // A point is its own mate until it has another.
    let mut mates: Vec<usize> = (0..count).collect();
    for &(_, a, b) in &near {
        if mates[a] == a && mates[b] == b {
            (mates[a], mates[b]) = (b, a);
        }
    }
    let mut single: Vec<usize> = (0..count).filter(|&i| mates[i] == i).collect();
    while let Some(a) = single.pop() {
        let Some(nearest) =
            (0..single.len()).min_by(|&i, &j| distance(a, single[i]).total_cmp(&distance(a, single[j])))
        else {
            break;
        };
        let b = single.swap_remove(nearest);
        (mates[a], mates[b]) = (b, a);
    }
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for &(between, a, b) in &near {
            let (c, d) = (mates[a], mates[b]);
            if c != b && between + distance(c, d) < distance(a, c) + distance(b, d) - TINY {
                (mates[a], mates[b], mates[c], mates[d], improved) = (b, a, d, c, true);
            }
        }
    }
    mates
}
