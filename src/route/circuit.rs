//! A drop-safe Euler circuit, built backwards.
//!
//! Start from the finished sheet, where only the outside is held, and undo the cuts one by one. A cut may be undone
//! only if that leaves its parts held. Read forwards, no part is loose while any of its edge is uncut.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::entries::{fixed_entry, roomy_corners};
use super::graph::{CutGraph, Vertex};
use super::room::Room;
use super::rules::Rules;
use super::skeleton::{Beyond, OUTSIDE, Skeleton};
use crate::budget::{Budget, Random};
use crate::geometry::tolerance::TOUCH;
use crate::geometry::{Bounds, Half, Point, Segment, longest_middles, point_along};
use crate::nest::LEAD_SITES;

/// Places tried for entering a lone loop.
const LOOP_ENTRIES: usize = 16;
/// Those that are tried too if none of them has room for a lead.
const FURTHER_ENTRIES: usize = 128;
/// In kerfs, how far before the end of a lone loop its part must still be held.
pub const HELD_PAST_ENTRY: f64 = 1.2;
/// A search for a way round gives up after this many vertices, and takes one to exist.
const FARTHEST_DETOUR: usize = 600;
/// A pierce on a part's edge is as bad as this many others.
const EDGE_PIERCE: f64 = 3.0;
/// The walks that are tried, times the vertices to the power of one and a half, which is how a walk's work grows.
const WALK_WORK: f64 = 135_000.0;
/// A smaller graph gets no more walks than one of this many vertices.
const SMALL_GRAPH: usize = 20;
/// The chances that a walk keeps a plasma cut's square side on the part, that it runs straight on through a junction,
/// and that it pierces in an earlier kerf although that parts the rest of the circuit.
const SQUARE_SIDE_CHANCE: f64 = 0.8;
const STRAIGHT_ON_CHANCE: f64 = 0.7;
const KERF_PIERCE_CHANCE: f64 = 0.3;
/// The cosine between the two arms of a cut that runs straight on is less.
const STRAIGHT_ON: f64 = -0.99;

/// What is cut between one pierce and the next.
#[derive(Clone, Default)]
pub struct Trail {
    /// Half-chains in the order of undoing; the cut runs the other way.
    pub halves: Vec<Half>,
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
pub fn trails(map: &Map<'_>, idle: &[[Vertex; 2]], first_seed: u64, budget: &Budget<'_>) -> Trails {
    let Map { rules, graph, .. } = map;
    let fewest_pierces = idle.len().max(1);
    let ideal = rules.cost(fewest_pierces, idle.iter().map(|&[a, b]| graph.distance(a, b)).sum()) + TOUCH;
    let per_edge_pierce = if rules.lead_in > 0.0 { EDGE_PIERCE * ideal / fewest_pierces as f64 } else { 0.0 };
    let tries = WALK_WORK / (graph.vertex_count().max(SMALL_GRAPH) as f64).powf(1.5);
    let walk = |number: u64| Walk::new(map, idle, first_seed | number).finish(per_edge_pierce);
    let (mut least, mut best) = walk(0);
    for number in 1..tries as u64 {
        if least <= ideal || graph.vertex_count() == 0 || budget.is_over() {
            break;
        }
        let (cost, other) = walk(number);
        if cost < least {
            (least, best) = (cost, other);
        }
    }
    best
}

/// What every walk of one graph needs to know.
pub struct Map<'a> {
    rules: &'a Rules,
    graph: &'a CutGraph,
    skeleton: &'a Skeleton,
    exits: Vec<Vec<Half>>,
    /// For each lone loop, the distances along it at which it might be entered, and what then holds it last.
    entries: Vec<Vec<(f64, Beyond)>>,
    /// Whether a lead-in can reach the vertex.
    beside_scrap: Vec<bool>,
}

impl<'a> Map<'a> {
    pub fn new(
        rules: &'a Rules,
        graph: &'a CutGraph,
        skeleton: &'a Skeleton,
        room: &Room<'_>,
        scars: &[Point],
    ) -> Self {
        let loop_entries = |number: usize| {
            let chain = &graph.chains[number];
            if chain.ends.is_some() {
                return Vec::new();
            }
            let spread = |count: usize| (0..count).map(move |k| chain.length * (k as f64 + 0.37) / count as f64);
            let mut spread_out: Vec<f64> = spread(LOOP_ENTRIES).collect();
            if spread_out.iter().all(|&along| room.beside(&chain.path, along) < 1.0) {
                spread_out.extend(spread(FURTHER_ENTRIES).chain(longest_middles(&chain.path, LEAD_SITES)));
            }
            if rules.starts_at_corners {
                spread_out.extend(roomy_corners(&chain.path, rules.kerf, room));
            }
            spread_out.extend(fixed_entry(&chain.path, chain.left, rules.kerf, room.sheet));
            // The loop's own start takes a kerf of what is beside its entry, so it is held by what lies just past that.
            let past = HELD_PAST_ENTRY * skeleton.kerf;
            let door = |along: f64| skeleton.beyond(graph, number, (along + past) % chain.length);
            let beside_cells = skeleton.borders[number].iter().map(|&(cell, along)| {
                if door(along) == Beyond::Cell(cell) { along } else { (along - past).rem_euclid(chain.length) }
            });
            spread_out.into_iter().chain(beside_cells).map(|along| (along, door(along))).collect()
        };
        let exits: Vec<Vec<Half>> = graph.vertices().map(|vertex| graph.exits(vertex).collect()).collect();
        let has_scarred = |vertex: Vertex| scars.iter().any(|scar| scar.distance(graph.place(vertex)) < rules.web());
        let has_room = |vertex: Vertex| skeleton.borders_scrap(graph, vertex) && !has_scarred(vertex);
        let beside_scrap = graph.vertices().map(|vertex| rules.lead_in == 0.0 || has_room(vertex)).collect();
        Self {
            rules,
            graph,
            skeleton,
            entries: (0..graph.chains.len()).map(loop_entries).collect(),
            exits,
            beside_scrap,
        }
    }

    fn exits(&self, vertex: Vertex) -> impl Iterator<Item = Half> + '_ {
        self.exits[vertex.index()].iter().copied()
    }

    fn is_beside_scrap(&self, vertex: Vertex) -> bool {
        self.beside_scrap[vertex.index()]
    }
}

struct Walk<'a> {
    map: &'a Map<'a>,
    random: Random,
    /// The trail that undid each chain, and that first held each part and each cell.
    undone: Vec<Option<usize>>,
    parts: Vec<Option<usize>>,
    cells: Vec<Option<usize>>,
    /// The idle move still to be made from each vertex.
    mates: Vec<Option<Vertex>>,
    trails: Vec<Trail>,
    /// The lone loops that are still to be undone.
    loops: Vec<usize>,
    /// For each vertex, the last search for a detour that reached it.
    visited: Vec<usize>,
    visit: usize,
}

impl<'a> Walk<'a> {
    fn new(map: &'a Map<'a>, idle: &[[Vertex; 2]], seed: u64) -> Self {
        let graph = map.graph;
        let mut walk = Self {
            map,
            random: Random::seed_from_u64(seed),
            undone: vec![None; graph.chains.len()],
            parts: vec![None; graph.solids.len()],
            cells: vec![None; map.skeleton.cells.len()],
            mates: vec![None; graph.vertex_count()],
            trails: Vec::new(),
            loops: (0..graph.chains.len()).filter(|&i| graph.chains[i].ends.is_none()).collect(),
            visited: vec![0; graph.vertex_count()],
            visit: 0,
        };
        idle.iter().for_each(|&[a, b]| walk.pair(a, b));
        walk
    }

    /// The trails, and their cost.
    fn finish(mut self, per_edge_pierce: f64) -> (f64, Trails) {
        self.undo_all();
        debug_assert!(self.undone.iter().all(Option::is_some), "every chain is cut");
        debug_assert_eq!(self.trails.iter().map(|trail| trail.halves.len()).sum::<usize>(), self.undone.len());
        let edge_pierces = self.pierce_in_earlier_kerfs() as f64;
        let ends: Vec<[Vertex; 2]> = self.trails.iter().filter_map(|trail| self.pierce_and_end(trail)).collect();
        let earlier = ends.iter().cycle().skip(1);
        let idle = ends.iter().zip(earlier).map(|(&[pierce, _], &[_, end])| self.map.graph.distance(pierce, end));
        let cost = self.map.rules.cost(ends.len(), idle.sum()) + per_edge_pierce * edge_pierces;
        (cost, Trails { list: self.trails, freed_by: self.parts })
    }

    fn undo_all(&mut self) {
        let graph = self.map.graph;
        let mut here = None;
        while self.undo_loops() {}
        while let Some(first) = self.next_start(here) {
            if let Some(here) = here {
                self.make_idle_move(here, graph.tail(first));
            }
            self.trails.push(Trail::default());
            let mut next = Some(first);
            while let Some(half) = next {
                self.undo(half, self.support(half).unwrap_or_default());
                here = Some(graph.head(half));
                next = self.next_cut(graph.head(half), Some(half));
            }
        }
    }

    /// Where the cut of a trail starts and ends, unless it is a lone loop.
    fn pierce_and_end(&self, trail: &Trail) -> Option<[Vertex; 2]> {
        let graph = self.map.graph;
        let ([end, _], [_, pierce]) = (graph.ends(*trail.halves.first()?)?, graph.ends(*trail.halves.last()?)?);
        Some([pierce, end])
    }

    /// Puts each pierce that no lead can reach after a cut through that place. Gives how many have no such cut.
    fn pierce_in_earlier_kerfs(&mut self) -> usize {
        let mut on_an_edge = 0;
        for number in 0..self.trails.len() {
            let Some([pierce, _]) = self.pierce_and_end(&self.trails[number]) else { continue };
            if self.map.is_beside_scrap(pierce) {
                continue;
            }
            let mut through_it = self.map.exits(pierce).filter_map(|half| self.undone[half.edge()]);
            match through_it.find(|&trail| trail > number) {
                Some(earlier) => self.trails[earlier].before.push(number),
                None => on_an_edge += 1,
            }
        }
        on_an_edge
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
    fn support(&self, half: Half) -> Option<Vec<usize>> {
        let (chain, doors) = (&self.map.graph.chains[half.edge()], self.map.skeleton.doors(half));
        if self.undone[half.edge()].is_some() {
            return None;
        }
        let all_held: Option<Vec<usize>> = chain.parts().map(|part| self.parts[part]).collect();
        let by_left = || self.parts[chain.left].filter(|_| !doors.is_empty()).map(|trail| vec![trail]);
        all_held.or_else(by_left).or_else(|| doors.iter().find_map(|door| self.through(door)))
    }

    fn undo(&mut self, half: Half, support: Vec<usize>) {
        let (now, chain) = (self.trails.len() - 1, half.edge());
        debug_assert!(self.undone[chain].is_none(), "no chain is cut twice");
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
                    self.undo(Half::forward(chain), support);
                }
                None => self.loops.push(chain),
            }
        }
        self.loops.len() < count
    }

    fn uncut(&self, vertex: Vertex) -> impl Iterator<Item = Half> + '_ {
        self.map.exits(vertex).filter(|half| self.undone[half.edge()].is_none())
    }

    /// The cut to undo next from a vertex; `None` ends the trail. As Fleury does, it leaves bridges till last.
    fn next_cut(&mut self, vertex: Vertex, arrived_by: Option<Half>) -> Option<Half> {
        let options = self.options(vertex, arrived_by);
        let mate = arrived_by.and(self.mates[vertex.index()]);
        if mate.is_some_and(|mate| self.should_pierce_in_kerf(vertex, mate)) {
            return None;
        }
        if self.uncut(vertex).count() == 1 && mate.is_none() {
            return options.first().copied();
        }
        for &half in &options {
            if self.has_detour(vertex, self.map.graph.head(half), Some(half.edge())) {
                return Some(half);
            }
        }
        // Every option is a bridge, so the idle move goes first if there is one.
        options.first().copied().filter(|_| mate.is_none())
    }

    /// The cuts that may be undone from a vertex, the most wanted first.
    fn options(&mut self, vertex: Vertex, arrived_by: Option<Half>) -> Vec<Half> {
        let graph = self.map.graph;
        let mut options: Vec<Half> = self.uncut(vertex).filter(|&half| self.support(half).is_some()).collect();
        options.shuffle(&mut self.random);
        if self.map.rules.has_square_side && self.random.random_bool(SQUARE_SIDE_CHANCE) {
            // The square side of a plasma cut is on the right of travel.
            options.sort_by_key(|&half| !half.is_forward() && graph.chains[half.edge()].right.is_none());
        } else if let Some(arrival) = arrived_by
            && self.random.random_bool(STRAIGHT_ON_CHANCE)
        {
            let back = graph.heading(arrival.reversed());
            options.sort_by_key(|&half| graph.heading(half).dot(back) > STRAIGHT_ON);
        }
        options
    }

    /// Where no lead can reach, a trail that ends now is pierced in the kerf of a cut that is made earlier.
    fn should_pierce_in_kerf(&mut self, vertex: Vertex, mate: Vertex) -> bool {
        !self.map.is_beside_scrap(vertex)
            && (self.random.random_bool(KERF_PIERCE_CHANCE) || self.has_detour(vertex, mate, None))
    }

    /// Whether `to` can be reached from `from` without that chain, or if none is given without their idle move.
    fn has_detour(&mut self, from: Vertex, to: Vertex, without: Option<usize>) -> bool {
        if from == to {
            return true;
        }
        self.visit += 1;
        self.visited[from.index()] = self.visit;
        let mut queue = vec![from];
        for next in 0..FARTHEST_DETOUR {
            let Some(&vertex) = queue.get(next) else { return false };
            let idle = self.mates[vertex.index()].filter(|_| without.is_some() || vertex != from);
            let is_open = |half: &Half| self.undone[half.edge()].is_none() && Some(half.edge()) != without;
            for other in self.map.exits(vertex).filter(is_open).map(|half| self.map.graph.head(half)).chain(idle) {
                if other == to {
                    return true;
                }
                if std::mem::replace(&mut self.visited[other.index()], self.visit) != self.visit {
                    queue.push(other);
                }
            }
        }
        queue.len() > FARTHEST_DETOUR
    }

    /// The first cut of the next trail. Lone loops, and cuts that nothing provably holds, are undone on the way.
    fn next_start(&mut self, here: Option<Vertex>) -> Option<Half> {
        loop {
            let from = here.or_else(|| self.any_vertex());
            if let Some(start) = self.odd_start(here, from) {
                return self.next_cut(start, None);
            }
            if self.undo_loops() {
                continue;
            }
            if let Some(start) = self.nearest_start(from, |_| true) {
                return self.next_cut(start, None);
            }
            let chain = self.leftmost_uncut()?;
            self.undo_unproven(chain);
        }
    }

    fn any_vertex(&mut self) -> Option<Vertex> {
        let graph = self.map.graph;
        graph.vertices().nth(self.random.random_range(0..graph.vertex_count().max(1)))
    }

    /// A start that costs no extra pierce: across the planned idle move if that is safe, else the nearest that is.
    fn odd_start(&self, here: Option<Vertex>, from: Option<Vertex>) -> Option<Vertex> {
        // A vertex in the thick of the parts, with one cut left, is best used as the end of that cut.
        let ends_a_cut = |vertex: Vertex| !self.map.is_beside_scrap(vertex) && self.uncut(vertex).count() == 1;
        let planned = here.and_then(|here| self.mates[here.index()]).filter(|&mate| self.can_start(mate));
        self.nearest_start(from, ends_a_cut)
            .or(planned)
            .or_else(|| self.nearest_start(from, |vertex| self.uncut(vertex).count() % 2 == 1))
    }

    fn can_start(&self, vertex: Vertex) -> bool {
        self.uncut(vertex).any(|half| self.support(half).is_some())
    }

    fn nearest_start(&self, from: Option<Vertex>, wanted: impl Fn(Vertex) -> bool) -> Option<Vertex> {
        let (graph, from) = (self.map.graph, from?);
        let candidates = graph.vertices().filter(|&vertex| wanted(vertex) && self.can_start(vertex));
        candidates.min_by(|&a, &b| graph.distance(a, from).total_cmp(&graph.distance(b, from)))
    }

    /// It is on the outside of all that remain, so it is the safest when nothing is provably held.
    fn leftmost_uncut(&self) -> Option<usize> {
        let chains = &self.map.graph.chains;
        let left = |chain: usize| Bounds::all(chains[chain].path.iter().map(Segment::bounds)).min.x;
        let uncut = (0..chains.len()).filter(|&chain| self.undone[chain].is_none());
        uncut.min_by(|&a, &b| left(a).total_cmp(&left(b)))
    }

    /// Undoes one chain as a trail of its own, to be cut before all that have been undone so far.
    fn undo_unproven(&mut self, chain: usize) {
        let graph = self.map.graph;
        let mut trail = Trail { before: (0..self.trails.len()).collect(), ..Trail::default() };
        let mut half = Half::forward(chain);
        if graph.chains[chain].ends.is_some() {
            half = Half::both(chain)[usize::from(self.random.random_bool(0.5))];
            self.make_idle_move(graph.head(half), graph.tail(half));
        } else {
            self.loops.retain(|&other| other != chain);
            let x = |along: f64| point_along(&graph.chains[chain].path, along).0.x;
            let entries = self.map.entries[chain].iter().map(|entry| entry.0);
            trail.entries.extend(entries.min_by(|&a, &b| x(a).total_cmp(&x(b))));
        }
        self.trails.push(trail);
        self.undo(half, Vec::new());
    }

    /// Uses up the idle move between two vertices. If it was not planned, the ends left over are paired instead.
    fn make_idle_move(&mut self, from: Vertex, to: Vertex) {
        if from == to {
            return;
        }
        let [a, b] = [from, to].map(|vertex| self.mates[vertex.index()].take().unwrap_or(vertex));
        if a != to {
            self.pair(a, b);
        }
    }

    fn pair(&mut self, a: Vertex, b: Vertex) {
        (self.mates[a.index()], self.mates[b.index()]) = (Some(b), Some(a));
    }
}
