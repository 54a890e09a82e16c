//! Orders of whole parts that are not the shortest: apart for the heat's sake, and as the operator has fixed them.
//!
//! Each is of some stops, and keeps to `later`, which has for each stop those that must follow it.

use crate::geometry::{Bounds, Point};

/// A part goes before nearer ones once it is far enough from less than this share of those that are left.
const HARD_TO_FOLLOW: f64 = 0.5;

/// Each is at least `distance` from the one before, while any such is left.
///
/// The nearest of those comes next. But parts in the middle are far from few others, and must not be left till last.
pub fn spread(stops: &[usize], later: &[Vec<usize>], extents: &[Bounds], distance: f64, home: Point) -> Vec<usize> {
    let are_apart = |a: usize, b: usize| extents[a].separation(extents[b]) >= distance;
    let (mut waits_for, mut partners) = (vec![0; later.len()], vec![0; later.len()]);
    for &stop in stops {
        later[stop].iter().for_each(|&other| waits_for[other] += 1);
        partners[stop] = stops.iter().filter(|&&other| are_apart(stop, other)).count();
    }
    let (mut left, mut order, mut last) = (stops.to_vec(), Vec::new(), Bounds::around(home, 0.0));
    while !left.is_empty() {
        let rank = |stop: usize| {
            let way = last.separation(extents[stop]);
            let ease = (partners[stop] as f64 / left.len() as f64).min(HARD_TO_FOLLOW);
            if way >= distance || order.is_empty() { (false, ease, way) } else { (true, 0.0, -way) }
        };
        let ready =
            (0..left.len()).filter(|&place| waits_for[left[place]] == 0).map(|place| (rank(left[place]), place));
        let best = ready.min_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let next = left.swap_remove(best.map_or(0, |best| best.1));
        later[next].iter().for_each(|&other| waits_for[other] -= 1);
        left.iter().filter(|&&other| are_apart(next, other)).for_each(|&other| partners[other] -= 1);
        last = extents[next];
        order.push(next);
    }
    order
}

/// Those that have a `turn` come first, each just after whatever must be cut before it. The rest keep their `order`.
pub fn fixed_first(order: &[usize], later: &[Vec<usize>], turn: impl Fn(usize) -> Option<u32>) -> Vec<usize> {
    let mut due = vec![u32::MAX; later.len()];
    for &stop in order.iter().rev() {
        due[stop] = later[stop].iter().map(|&other| due[other]).fold(turn(stop).unwrap_or(u32::MAX), u32::min);
    }
    let mut order = order.to_vec();
    order.sort_by_key(|&stop| due[stop]);
    order
}

/// How many of the boxes, in their order, are nearer than `distance` to the one before.
pub fn too_near(boxes: &[Bounds], distance: f64) -> usize {
    boxes.windows(2).filter(|pair| pair[0].separation(pair[1]) < distance).count()
}
