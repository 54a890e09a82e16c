//! The order that finishes each part before the next, and works across the sheet away from what is loose.
//!
//! It is given to the tour as more stops that must come later, so the tour still chooses the order of a part's holes
//! and where each cut is entered.

use super::tour::{Stop, Tour};
use super::turns::{fixed_first, spread};
use crate::budget::Budget;
use crate::geometry::{Bounds, Point};

/// The sheet is worked in bands that are this many usual parts wide.
const BAND_IN_PARTS: f64 = 1.7;

/// What a stop cuts.
pub struct Piece {
    /// The stop that it belongs to: an outline for its holes, a hole for the parts in it.
    pub host: Option<usize>,
    pub extent: Bounds,
    /// As the operator has fixed it.
    pub turn: Option<u32>,
}

/// There is one of the `pieces` for each stop.
pub fn part_by_part(stops: &mut [Stop], pieces: &[Piece], heat_distance: f64, home: Point, budget: &Budget<'_>) {
    let hosts: Vec<Option<usize>> = pieces.iter().map(|piece| piece.host).collect();
    let extents: Vec<Bounds> = pieces.iter().map(|piece| piece.extent).collect();
    let later = later_of_outermost(stops, &hosts);
    let free: Vec<usize> = (0..stops.len()).filter(|&stop| hosts[stop].is_none()).collect();
    let order = match heat_distance > 0.0 {
        true => spread(&free, &later, &extents, heat_distance, home),
        false => across_the_sheet(stops, free, &later, &extents, home, budget),
    };
    let mut guests = vec![Vec::new(); stops.len()];
    for (stop, host) in hosts.iter().enumerate() {
        host.iter().for_each(|&host| guests[host].push(stop));
    }
    let mut phases = Vec::new();
    for outermost in fixed_first(&order, &later, |stop| pieces[stop].turn) {
        add_phases(outermost, stops, &guests, &mut phases);
    }
    for pair in phases.windows(2) {
        pair[0].iter().for_each(|&stop| stops[stop].before.extend(&pair[1]));
    }
}

/// For each stop that belongs to no other, those of the same kind that must come later.
fn later_of_outermost(stops: &[Stop], hosts: &[Option<usize>]) -> Vec<Vec<usize>> {
    let outermost = |stop: usize| std::iter::successors(Some(stop), |&own| hosts[own]).last().unwrap_or(stop);
    let mut later = vec![Vec::new(); stops.len()];
    for (stop, own) in stops.iter().enumerate() {
        let others = own.before.iter().map(|&other| outermost(other)).filter(|&other| other != outermost(stop));
        later[outermost(stop)].extend(others);
    }
    later
}

fn across_the_sheet(
    stops: &[Stop],
    free: Vec<usize>,
    later: &[Vec<usize>],
    extents: &[Bounds],
    home: Point,
    budget: &Budget<'_>,
) -> Vec<usize> {
    // Where cuts are shared, the order that drops nothing early comes first.
    let bands = if later.iter().all(Vec::is_empty) { bands(free, extents) } else { vec![free] };
    let (mut order, mut here) = (Vec::new(), home);
    for (done, band) in bands.iter().enumerate() {
        let place = |stop: &usize| band.binary_search(stop).ok();
        let block = |&stop: &usize| Stop {
            ways: stops[stop].ways.clone(),
            before: later[stop].iter().filter_map(place).collect(),
        };
        let blocks: Vec<Stop> = band.iter().map(block).collect();
        let tour =
            Tour::nearest_neighbour(&blocks, Some(here)).improved(&budget.share(1.0 / (bands.len() - done) as f64));
        for (block, way) in tour.order() {
            here = blocks[block].ways[way][1];
            order.push(band[block]);
        }
    }
    order
}

/// From left to right, since the sheet is whole on the right. Each is sorted.
fn bands(mut free: Vec<usize>, boxes: &[Bounds]) -> Vec<Vec<usize>> {
    let usual = free.iter().map(|&stop| boxes[stop].size().length()).sum::<f64>() / free.len() as f64;
    let middle = |stop: usize| boxes[stop].centre().x;
    free.sort_by(|&a, &b| middle(a).total_cmp(&middle(b)));
    let mut bands: Vec<Vec<usize>> = Vec::new();
    for stop in free {
        match bands.last_mut().filter(|band| middle(stop) - middle(band[0]) <= BAND_IN_PARTS * usual) {
            Some(band) => band.push(stop),
            None => bands.push(vec![stop]),
        }
    }
    bands.iter_mut().for_each(|band| band.sort_unstable());
    bands
}

/// Its guests that have guests, one by one; then the others, in any order; then itself.
fn add_phases(stop: usize, stops: &[Stop], guests: &[Vec<usize>], phases: &mut Vec<Vec<usize>>) {
    let (mut whole, single): (Vec<usize>, Vec<usize>) =
        guests[stop].iter().partition(|&&guest| !guests[guest].is_empty());
    while !whole.is_empty() {
        let here = phases.last().map_or(Point::ZERO, |last| stops[last[0]].ways[0][1]);
        let distance = |place: &usize| stops[whole[*place]].ways[0][0].distance(here);
        let nearest = (0..whole.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        add_phases(whole.swap_remove(nearest), stops, guests, phases);
    }
    phases.extend((!single.is_empty()).then_some(single));
    phases.push(vec![stop]);
}
