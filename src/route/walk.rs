//! A drop-safe Euler circuit, built backwards.
//!
//! Start from the finished sheet, where only the outside is held, and undo the cuts one by one. A cut may be undone
//! only if that leaves its parts held. Read forwards, no part is loose while any of its edge is uncut.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::graph::CutGraph;
use super::skeleton::{Beyond, OUTSIDE, Skeleton};
use crate::budget::{Budget, Random};
use crate::geometry::{Bounds, Segment};
use crate::job::Job;

/// Places tried for entering a lone loop.
const LOOP_ENTRIES: usize = 16;
/// A search for a way round gives up after this many vertices, and takes one to exist.
const FARTHEST_DETOUR: usize = 600;
/// A pierce on a part's edge is as bad as this many others.
const EDGE_PIERCE: f64 = 3.0;

/// What is cut between one pierce and the next.
#[derive(Clone, Default)]
pub struct Trail {
    /// Half-chains in the order of undoing; the cut runs the other way.
    pub halves: Vec<usize>,
    /// For a lone loop, the distances along it at which it may be entered.
    pub entries: Vec<f64>,
    /// The trails that must be cut later.
    pub before: Vec<usize>,
}

pub struct Trails {
    /// Last cut first.
    pub list: Vec<Trail>,
    /// For each part, the trail that frees it.
    pub freed_by: Vec<Option<usize>>,
}

/// The best of several walks.
pub fn trails(
    job: &Job,
    graph: &CutGraph,
    skeleton: &Skeleton,
    idle: &[[usize; 2]],
    attempt: u32,
    budget: &Budget<'_>,
) -> Trails {
    let loop_entries = |i: usize| {
        let chain = &graph.chains[i];
        let spread = (0..LOOP_ENTRIES).map(|k| chain.length * (k as f64 + 0.37) / LOOP_ENTRIES as f64);
        let alongs = spread.chain(skeleton.borders[i].iter().map(|border| border.1)).filter(|_| chain.ends.is_none());
        alongs.map(|along| (along, skeleton.beyond(graph, i, along))).collect()
    };
    let exits: Vec<Vec<usize>> = (0..graph.vertices.len()).map(|vertex| graph.exits(vertex).collect()).collect();
    let opens = |&half: &usize| skeleton.doors[half].iter().any(|door| matches!(door, Beyond::Cell(_)));
    let map = Map {
        job,
        graph,
        skeleton,
        entries: (0..graph.chains.len()).map(loop_entries).collect(),
        beside_scrap: exits.iter().map(|around| job.process.lead_in == 0.0 || around.iter().any(opens)).collect(),
        exits,
    };
    let shortest: f64 = idle.iter().map(|&[a, b]| graph.vertices[a].distance(graph.vertices[b])).sum();
    let ideal = if job.is_instance { shortest + 1e-6 } else { idle.len().max(1) as f64 };
    let tries = if job.is_instance { 30_000 } else { 8000 } / graph.vertices.len().max(20);
    let mut best = Walk::new(&map, idle, u64::from(attempt) << 32).finish();
    for seed in (1..tries as u64).take_while(|_| !graph.vertices.is_empty() && !budget.is_over()) {
        if best.0 <= ideal {
            break;
        }
        let other = Walk::new(&map, idle, u64::from(attempt) << 32 | seed).finish();
        best = if other.0 < best.0 { other } else { best };
    }
    best.1
}

struct Map<'a> {
    job: &'a Job,
    graph: &'a CutGraph,
    skeleton: &'a Skeleton,
    exits: Vec<Vec<usize>>,
    entries: Vec<Vec<(f64, Beyond)>>,
    /// Whether a lead-in can reach the vertex.
    beside_scrap: Vec<bool>,
}

struct Walk<'a> {
    map: &'a Map<'a>,
    random: Random,
    /// The trail that undid each chain, and that first held each part and each cell.
    undone: Vec<Option<usize>>,
    parts: Vec<Option<usize>>,
    cells: Vec<Option<usize>>,
    /// The idle move still to be made from each vertex.
    mates: Vec<Option<usize>>,
    trails: Vec<Trail>,
    loops: Vec<usize>,
    visited: Vec<usize>,
    visit: usize,
}

impl<'a> Walk<'a> {
    fn new(map: &'a Map<'a>, idle: &[[usize; 2]], seed: u64) -> Self {
        let graph = map.graph;
        let mut mates = vec![None; graph.vertices.len()];
        idle.iter().for_each(|&[a, b]| (mates[a], mates[b]) = (Some(b), Some(a)));
        Self {
            map,
            random: Random::seed_from_u64(seed),
            undone: vec![None; graph.chains.len()],
            parts: vec![None; graph.solids.len()],
            cells: vec![None; map.skeleton.cells.len()],
            mates,
            trails: Vec::new(),
            loops: (0..graph.chains.len()).filter(|&i| graph.chains[i].ends.is_none()).collect(),
            visited: vec![0; graph.vertices.len()],
            visit: 0,
        }
    }

    /// The trails, and their cost: idle length for an instance, pierces otherwise.
    fn finish(mut self) -> (f64, Trails) {
        let graph = self.map.graph;
        let mut here = None;
        while self.undo_loops() {}
        while let Some(first) = self.next_start(here) {
            let start = graph.head(first ^ 1);
            if let Some(here) = here {
                self.make_idle_move(here, start);
            }
            self.trails.push(Trail::default());
            let mut next = Some(first);
            while let Some(half) = next {
                self.undo(half, self.support(half).unwrap_or_default());
                here = Some(graph.head(half));
                next = self.next_cut(graph.head(half), Some(half));
            }
        }
        let mut ends: Vec<[usize; 2]> = Vec::new();
        let mut edge_pierces = 0.0;
        for i in 0..self.trails.len() {
            let halves = &self.trails[i].halves;
            let [last, pierce] = [graph.head(halves[0] ^ 1), graph.head(halves[halves.len() - 1])];
            if pierce == usize::MAX {
                continue;
            }
            ends.push([last, pierce]);
            if !self.map.beside_scrap[pierce] {
                match self.map.exits[pierce].iter().filter_map(|&half| self.undone[half / 2]).find(|&trail| trail > i) {
                    Some(earlier) => self.trails[earlier].before.push(i),
                    None => edge_pierces += 1.0,
                }
            }
        }
        let idle = ends
            .iter()
            .zip(ends.iter().cycle().skip(1))
            .map(|(a, b)| graph.vertices[a[1]].distance(graph.vertices[b[0]]));
        let cost = if self.map.job.is_instance { idle.sum() } else { ends.len() as f64 + EDGE_PIERCE * edge_pierces };
        (cost, Trails { list: self.trails, freed_by: self.parts })
    }

    /// The trails on which holding through `door` relies, if it holds.
    fn through(&self, door: &Beyond) -> Option<Vec<usize>> {
        match *door {
            Beyond::Cell(OUTSIDE) => Some(Vec::new()),
            Beyond::Cell(cell) => self.cells[cell].map(|trail| vec![trail]),
            Beyond::Part(part) => self.parts[part].map(|trail| vec![trail]),
            Beyond::Kerfs(ref kerfs) if kerfs.is_empty() => None,
            Beyond::Kerfs(ref kerfs) => {
                let holders = |&chain: &usize| {
                    self.map.graph.chains[chain].parts().map(|part| self.parts[part]).chain([self.undone[chain]])
                };
                kerfs.iter().flat_map(holders).collect()
            }
        }
    }

    /// The trails on which undoing a half-chain relies, if it may be undone now.
    fn support(&self, half: usize) -> Option<Vec<usize>> {
        let (chain, doors) = (&self.map.graph.chains[half / 2], &self.map.skeleton.doors[half]);
        if self.undone[half / 2].is_some() {
            return None;
        }
        let all_held: Option<Vec<usize>> = chain.parts().map(|part| self.parts[part]).collect();
        let by_left = || self.parts[chain.left].filter(|_| !doors.is_empty()).map(|trail| vec![trail]);
        all_held.or_else(by_left).or_else(|| doors.iter().find_map(|door| self.through(door)))
    }

    fn undo(&mut self, half: usize, support: Vec<usize>) {
        let (now, chain) = (self.trails.len() - 1, half / 2);
        self.undone[chain] = Some(now);
        self.map.graph.chains[chain].parts().for_each(|part| _ = self.parts[part].get_or_insert(now));
        self.map.skeleton.borders[chain].iter().for_each(|&(cell, _)| _ = self.cells[cell].get_or_insert(now));
        let trail = &mut self.trails[now];
        trail.halves.push(half);
        for later in support {
            if later != now && !trail.before.contains(&later) {
                trail.before.push(later);
            }
        }
    }

    /// Undoes every lone loop that may be, and says whether there was one.
    fn undo_loops(&mut self) -> bool {
        let (map, count) = (self.map, self.loops.len());
        for chain in std::mem::take(&mut self.loops) {
            let held = map.graph.chains[chain].parts().find_map(|part| self.parts[part]).map(|trail| vec![trail]);
            let mut doors: Vec<_> = map.entries[chain]
                .iter()
                .filter_map(|(along, door)| Some((*along, door, held.clone().or_else(|| self.through(door))?)))
                .collect();
            if doors.iter().any(|door| matches!(door.1, Beyond::Cell(_))) {
                doors.retain(|door| matches!(door.1, Beyond::Cell(_)));
            }
            match doors.iter().map(|door| door.2.clone()).min_by_key(Vec::len) {
                Some(support) => {
                    let entries = doors.iter().filter(|door| door.2 == support).map(|door| door.0).collect();
                    self.trails.push(Trail { entries, ..Trail::default() });
                    self.undo(2 * chain, support);
                }
                None => self.loops.push(chain),
            }
        }
        self.loops.len() < count
    }

    fn uncut(&self, vertex: usize) -> impl Iterator<Item = usize> + '_ {
        self.map.exits[vertex].iter().copied().filter(|half| self.undone[half / 2].is_none())
    }

    /// The cut to undo next from a vertex; `None` ends the trail. As Fleury does, it leaves bridges till last.
    fn next_cut(&mut self, vertex: usize, arrived_by: Option<usize>) -> Option<usize> {
        let mut options: Vec<usize> = self.uncut(vertex).filter(|&half| self.support(half).is_some()).collect();
        options.shuffle(&mut self.random);
        let chains = &self.map.graph.chains;
        if self.map.job.is_plasma() && self.random.random_bool(0.8) {
            // The square side of a plasma cut is on the right of travel.
            options.sort_by_key(|&half| half % 2 == 1 && chains[half / 2].right.is_none());
        } else if let Some(half) = arrived_by.filter(|_| !self.map.job.is_instance && self.random.random_bool(0.7)) {
            // Straight on is quickest.
            let leaving = |half: usize| {
                let path = &chains[half / 2].path;
                if half.is_multiple_of(2) { path[0].heading(0.0) } else { -path[path.len() - 1].heading(1.0) }
            };
            options.sort_by_key(|&next| leaving(next).dot(leaving(half ^ 1)) > -0.99);
        }
        let mate = self.mates[vertex].filter(|_| arrived_by.is_some());
        if let Some(mate) = mate
            && !self.map.beside_scrap[vertex]
            && (self.random.random_bool(0.3) || self.has_detour(vertex, mate, None))
        {
            // Piercing here now means piercing in the kerf of a cut made earlier.
            return None;
        }
        let only_way = self.uncut(vertex).count() == 1;
        let safe = options.iter().copied().find(|&half| {
            (only_way && mate.is_none()) || self.has_detour(vertex, self.map.graph.head(half), Some(half / 2))
        });
        safe.or(options.first().copied().filter(|_| mate.is_none()))
    }

    /// Whether `to` can be reached from `from` without that chain, or if none is given without their idle move.
    fn has_detour(&mut self, from: usize, to: usize, without: Option<usize>) -> bool {
        self.visit += 1;
        self.visited[from] = self.visit;
        let (mut queue, mut next) = (vec![from], 0);
        while let Some(&vertex) = queue.get(next).filter(|_| from != to && next < FARTHEST_DETOUR) {
            let idle = self.mates[vertex].filter(|_| without.is_some() || vertex != from);
            let cuts = self.map.exits[vertex]
                .iter()
                .filter(|&&half| self.undone[half / 2].is_none() && Some(half / 2) != without);
            for other in cuts.map(|&half| self.map.graph.head(half)).chain(idle) {
                if other == to {
                    return true;
                }
                if std::mem::replace(&mut self.visited[other], self.visit) != self.visit {
                    queue.push(other);
                }
            }
            next += 1;
        }
        next < queue.len()
    }

    /// The first cut of the next trail: across the planned idle move if that is safe, else from the nearest vertex that is.
    fn next_start(&mut self, here: Option<usize>) -> Option<usize> {
        let (map, graph) = (self.map, self.map.graph);
        loop {
            let can_start = |walk: &Self, vertex: usize| walk.uncut(vertex).any(|half| walk.support(half).is_some());
            let planned = here.and_then(|here| self.mates[here]).filter(|&mate| can_start(self, mate));
            let from = graph
                .vertices
                .get(here.unwrap_or_else(|| self.random.random_range(0..graph.vertices.len().max(1))))
                .copied();
            // A vertex in the thick of the parts, with one cut left, is best used as the end of that cut.
            let ends_a_cut = |vertex: usize| !map.beside_scrap[vertex] && self.uncut(vertex).count() == 1;
            let nearest = |wanted: &dyn Fn(usize) -> bool| {
                let candidates = (0..graph.vertices.len()).filter(|&vertex| wanted(vertex) && can_start(self, vertex));
                let distance = |vertex: &usize| from.map_or(0.0, |from| graph.vertices[*vertex].distance(from));
                candidates.min_by(|a, b| distance(a).total_cmp(&distance(b)))
            };
            let odd =
                nearest(&ends_a_cut).or(planned).or_else(|| nearest(&|vertex| self.uncut(vertex).count() % 2 == 1));
            let start = odd.or_else(|| nearest(&|_| true));
            if odd.is_none() && self.undo_loops() {
                continue;
            }
            if let Some(start) = start {
                return self.next_cut(start, None);
            }
            // Nothing is provably held. The leftmost cut is on the outside of all that remain, so it is the safest.
            let left = |chain: &usize| Bounds::all(graph.chains[*chain].path.iter().map(Segment::bounds)).min.x;
            let chain = (0..graph.chains.len())
                .filter(|&chain| self.undone[chain].is_none())
                .min_by(|a, b| left(a).total_cmp(&left(b)))?;
            let before = (0..self.trails.len()).collect();
            if graph.chains[chain].ends.is_some() {
                let now = self.trails.len();
                self.trails.push(Trail { before, ..Trail::default() });
                let half = 2 * chain + usize::from(self.random.random_bool(0.5));
                self.undo(half, Vec::new());
                self.make_idle_move(graph.head(self.trails[now].halves[0]), graph.head(self.trails[now].halves[0] ^ 1));
            } else {
                self.loops.retain(|&other| other != chain);
                let x = |along: &f64| crate::geometry::point_along(&graph.chains[chain].path, *along).0.x;
                let entry = map.entries[chain].iter().map(|entry| entry.0).min_by(|a, b| x(a).total_cmp(&x(b)));
                self.trails.push(Trail { before, entries: entry.into_iter().collect(), ..Trail::default() });
                self.undo(2 * chain, Vec::new());
            }
        }
    }

    /// Uses up the idle move between two vertices. If it was not planned, the ends left over are paired instead.
    fn make_idle_move(&mut self, from: usize, to: usize) {
        if from == to {
            return;
        }
        let [a, b] = [from, to].map(|vertex| self.mates[vertex].take().unwrap_or(vertex));
        if a != to {
            (self.mates[a], self.mates[b]) = (Some(b), Some(a));
        }
    }
}
