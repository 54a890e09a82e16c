//! The order of the cuts and where each is entered: nearest neighbour, then ruin and recreate.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::budget::{Budget, Random};
use crate::geometry::tolerance::TINY;
use crate::geometry::{Bounds, Point};

/// Ranks closer than this leave no room for a stop between them.
const LEAST_RANK_STEP: f64 = 1e-7;
/// Rounds of ruin and recreate for each stop. A fixed number keeps the time linear and the result repeatable.
const ROUNDS: usize = 40;
const NEIGHBOURS: usize = 3;
const LONGEST_STRING: usize = 7;

/// One cut, as the tour sees it.
#[derive(Clone, Default)]
pub struct Stop {
    /// Its alternatives, as where it starts and where it ends.
    pub ways: Vec<[Point; 2]>,
    /// The stops that must come later.
    pub before: Vec<usize>,
}

/// What the search for a stop's place knows of it.
struct Surroundings {
    neighbours: Vec<usize>,
    /// Round the starts of its ways, and round their ends.
    boxes: [Bounds; 2],
}

/// A doubly linked ring through the stops and, last in the lists, the origin.
pub struct Tour<'a> {
    stops: &'a [Stop],
    /// Where the head starts. With none the tour is closed: it returns to its first stop.
    home: Option<Point>,
    after: Vec<Vec<usize>>,
    previous: Vec<usize>,
    next: Vec<usize>,
    way: Vec<usize>,
    /// Those of each stop's way.
    ends: Vec<[Point; 2]>,
    /// Rises along the tour; NaN while the stop is out of it.
    rank: Vec<f64>,
}

impl<'a> Tour<'a> {
    /// Always on to the nearest start of a stop that may come next.
    pub fn nearest_neighbour(stops: &'a [Stop], home: Option<Point>) -> Self {
        let mut waiting = vec![0; stops.len()];
        stops.iter().flat_map(|stop| &stop.before).for_each(|&later| waiting[later] += 1);
        let starts = |stop: usize| {
            stops[stop].ways.iter().enumerate().map(move |(way, ends)| GeomWithData::new(ends[0].pair(), (stop, way)))
        };
        let mut ready =
            RTree::bulk_load((0..stops.len()).filter(|&stop| waiting[stop] == 0).flat_map(starts).collect());
        let (mut order, mut here) = (Vec::new(), home.unwrap_or_default());
        while let Some((stop, way)) = ready.nearest_neighbor(here.pair()).map(|start| start.data) {
            starts(stop).for_each(|start| _ = ready.remove(&start));
            for &later in &stops[stop].before {
                waiting[later] -= 1;
                if waiting[later] == 0 {
                    starts(later).for_each(|start| ready.insert(start));
                }
            }
            here = stops[stop].ways[way][1];
            order.push((stop, way));
        }
        assert_eq!(order.len(), stops.len(), "no stop waits for itself");
        Self::in_order(stops, home, &order)
    }

    pub fn in_order(stops: &'a [Stop], home: Option<Point>, order: &[(usize, usize)]) -> Self {
        let size = stops.len() + 1;
        let mut after = vec![Vec::new(); size];
        stops.iter().enumerate().for_each(|(stop, own)| own.before.iter().for_each(|&later| after[later].push(stop)));
        let mut tour = Self {
            stops,
            home,
            after,
            previous: vec![size - 1; size],
            next: vec![size - 1; size],
            way: vec![0; size],
            ends: vec![[Point::ZERO; 2]; stops.len()],
            rank: vec![0.0; size],
        };
        for (&(stop, way), rank) in order.iter().zip(1..) {
            tour.link(stop, tour.previous[size - 1], way, f64::from(rank));
        }
        tour
    }

    /// Each stop with its chosen way.
    pub fn order(&self) -> Vec<(usize, usize)> {
        let stops = std::iter::successors(Some(self.next[self.origin()]), |&stop| Some(self.next[stop]));
        stops.take_while(|&stop| stop != self.origin()).map(|stop| (stop, self.way[stop])).collect()
    }

    pub fn length(&self) -> f64 {
        (0..=self.origin())
            .filter(|&stop| stop != self.origin() || self.home.is_some())
            .map(|stop| self.leg(stop, self.next[stop]))
            .sum()
    }

    fn origin(&self) -> usize {
        self.stops.len()
    }

    /// Where the head is after a stop.
    fn exit(&self, stop: usize) -> Option<Point> {
        let stop = if stop == self.origin() && self.home.is_none() { self.previous[stop] } else { stop };
        self.ends.get(stop).map(|ends| ends[1]).or(self.home)
    }

    /// Where the head must go for a stop; nowhere at the end of an open tour.
    fn entry(&self, stop: usize) -> Option<Point> {
        let stop = if stop == self.origin() && self.home.is_none() { self.next[stop] } else { stop };
        self.ends.get(stop).map(|ends| ends[0])
    }

    fn leg(&self, from: usize, to: usize) -> f64 {
        self.exit(from).zip(self.entry(to)).map_or(0.0, |(a, b)| a.distance(b))
    }

    fn link(&mut self, stop: usize, after: usize, way: usize, rank: f64) {
        let next = self.next[after];
        (self.previous[stop], self.next[stop], self.next[after], self.previous[next]) = (after, next, stop, stop);
        (self.way[stop], self.ends[stop], self.rank[stop]) = (way, self.stops[stop].ways[way], rank);
    }

    /// Takes a stop out, and gives the length that this saves.
    fn unlink(&mut self, stop: usize) -> f64 {
        let (previous, next) = (self.previous[stop], self.next[stop]);
        let through = self.leg(previous, stop) + self.leg(stop, next);
        (self.next[previous], self.previous[next], self.rank[stop]) = (next, previous, f64::NAN);
        through - self.leg(previous, next)
    }

    /// The cheapest place for a stop that is out, if it adds less than `most`: the added length, the stop to follow, and the way.
    fn best_gap(&self, stop: usize, around: &Surroundings, mut most: f64) -> Option<(f64, usize, usize)> {
        let present = |other: &usize| !self.rank[*other].is_nan();
        let by_rank = |a: &usize, b: &usize| self.rank[*a].total_cmp(&self.rank[*b]);
        let earliest = self.after[stop].iter().copied().filter(present).max_by(by_rank).unwrap_or(self.origin());
        let latest = self.previous
            [self.stops[stop].before.iter().copied().filter(present).min_by(by_rank).unwrap_or(self.origin())];
        let near = around.neighbours.iter().copied().filter(present).flat_map(|other| [other, self.previous[other]]);
        let (allowed, [starts, ends]) = (self.rank[earliest]..=self.rank[latest], around.boxes);
        let mut best = None::<(f64, usize, usize)>;
        near.chain([earliest, latest]).for_each(|after| {
            if !allowed.contains(&self.rank[after]) || best.is_some_and(|best| best.1 == after) {
                return;
            }
            let (from, to) = (self.exit(after), self.entry(self.next[after]));
            let direct = from.zip(to).map_or(0.0, |(a, b)| a.distance(b));
            let at_least = from.map_or(0.0, |p| p.distance(starts.clamp(p)))
                + to.map_or(0.0, |p| p.distance(ends.clamp(p)))
                - direct;
            if at_least >= most {
                return;
            }
            for (way, &[start, end]) in self.stops[stop].ways.iter().enumerate() {
                let added = from.map_or(0.0, |p| p.distance(start)) + to.map_or(0.0, |p| p.distance(end)) - direct;
                if added < most {
                    (most, best) = (added, Some((added, after, way)));
                }
            }
        });
        best
    }

    fn surroundings(&self) -> Vec<Surroundings> {
        let points = |stop: usize| {
            let ways = &self.stops[stop].ways;
            ways.iter().step_by(ways.len().div_ceil(4)).map(|way| way[0]).chain([ways[0][1]])
        };
        let tree = RTree::bulk_load(
            (0..self.origin()).flat_map(|stop| points(stop).map(move |p| GeomWithData::new(p.pair(), stop))).collect(),
        );
        let of = |stop: usize| {
            let mut found = Vec::new();
            for p in points(stop) {
                let enough = found.len() + NEIGHBOURS;
                for other in tree.nearest_neighbor_iter(p.pair()).take(100).map(|point| point.data) {
                    if other != stop && !found.contains(&other) {
                        found.push(other);
                    }
                    if found.len() == enough {
                        break;
                    }
                }
            }
            let boxes = [0, 1].map(|end| Bounds::of(self.stops[stop].ways.iter().map(|way| way[end])));
            Surroundings { neighbours: found, boxes }
        };
        (0..self.origin()).map(of).collect()
    }

    /// Anneals: takes out a few strings of stops near one another, and puts each stop back where it adds least.
    pub fn improved(mut self, budget: &Budget<'_>) -> Self {
        let count = self.stops.len();
        if count == 0 || budget.is_over() {
            return self;
        }
        let (surroundings, mut random) = (self.surroundings(), Random::seed_from_u64(0));
        let (start, start_length, rounds) = (self.order(), self.length(), ROUNDS * count.max(50));
        let (mut out, mut pending, mut heat) = (Vec::new(), Vec::new(), 0.0);
        for round in 0..rounds {
            if round % 64 == 0 {
                let progress = (round as f64 / rounds as f64).max(budget.progress());
                heat = 0.5 * start_length / count as f64 * (1.0 - progress).powi(2);
                if budget.is_over() {
                    break;
                }
            }
            if round % count.max(16) == 0 {
                self.order().into_iter().zip(1..).for_each(|((stop, _), rank)| self.rank[stop] = f64::from(rank));
            }
            let (centre, mut change) = (random.random_range(0..count), 0.0);
            out.clear();
            for string in 0..random.random_range(1..=3) {
                let neighbours = &surroundings[centre].neighbours;
                let pick = neighbours.get(random.random_range(0..neighbours.len().max(1)));
                let mut stop = pick.copied().filter(|_| string > 0).unwrap_or(centre);
                let backwards = random.random();
                for _ in 0..random.random_range(1..=LONGEST_STRING) {
                    if stop == self.origin() || self.rank[stop].is_nan() || out.len() + 1 == count.max(2) {
                        break;
                    }
                    out.push((stop, self.previous[stop], self.way[stop], self.rank[stop]));
                    change -= self.unlink(stop);
                    stop = if backwards { self.previous[stop] } else { self.next[stop] };
                }
            }
            pending.clear();
            pending.extend(out.iter().map(|taken| taken.0));
            if random.random() {
                pending.shuffle(&mut random);
            }
            let allowance = -heat * random.random::<f64>().max(TINY).ln();
            let mut placed = 0;
            while let Some((added, after, way)) = pending
                .get(placed)
                .filter(|_| change <= allowance)
                .and_then(|&stop| self.best_gap(stop, &surroundings[stop], allowance - change))
            {
                let next = self.next[after];
                let rank = if next == self.origin() {
                    self.rank[after] + 1.0
                } else {
                    (self.rank[after] + self.rank[next]) / 2.0
                };
                if rank - self.rank[after] < LEAST_RANK_STEP {
                    break;
                }
                self.link(pending[placed], after, way, rank);
                (change, placed) = (change + added, placed + 1);
            }
            if placed < pending.len() || change > allowance {
                pending[..placed].iter().for_each(|&stop| _ = self.unlink(stop));
                out.iter().rev().for_each(|&(stop, after, way, rank)| self.link(stop, after, way, rank));
            }
        }
        if self.length() <= start_length { self } else { Self::in_order(self.stops, self.home, &start) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::point;

    #[test]
    fn the_best_gap_is_the_one_that_trying_every_gap_and_way_finds() {
        const COUNT: usize = 40;
        let mut random = Random::seed_from_u64(7);
        for home in [Some(Point::ZERO), None] {
            let mut within = |reach: f64| point(random.random_range(0.0..reach), random.random_range(0.0..reach));
            let mut stop = |number: usize| {
                let corner = within(100.0);
                let ways = (0..=number % 6).map(|_| [corner + within(20.0), corner + within(20.0)]).collect();
                Stop { ways, before: Vec::new() }
            };
            let stops: Vec<Stop> = (0..COUNT).map(&mut stop).collect();
            for stop in 0..COUNT {
                let mut tour = Tour::nearest_neighbour(&stops, home);
                let around = Surroundings { neighbours: (0..COUNT).collect(), ..tour.surroundings().swap_remove(stop) };
                tour.unlink(stop);
                let mut least = f64::MAX;
                for after in (0..=COUNT).filter(|&after| after != stop) {
                    for way in 0..stops[stop].ways.len() {
                        tour.link(stop, after, way, 0.0);
                        least = least.min(tour.unlink(stop));
                    }
                }
                let found = |most: f64| tour.best_gap(stop, &around, most).map(|gap| gap.0);
                assert!(found(least + 1e-6).is_some_and(|added| (added - least).abs() < 1e-6), "{stop}");
                assert!(found(f64::MAX).is_some_and(|added| (added - least).abs() < 1e-6), "{stop}");
                assert_eq!(found(least - 1e-6), None);
            }
        }
    }
}
