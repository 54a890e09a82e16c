//! Trails, chains and holes as the stops of a tour: where each may be entered, and the order that they are cut in.

use super::chains::{Chain, Outline, link};
use super::circuit::{HELD_PAST_ENTRY, Trail, Trails};
use super::entries::{fixed_entry, roomy_corners};
use super::graph::{CutGraph, PlainHole};
use super::room::Room;
use super::rules::Rules;
use super::sequence::{Piece, part_by_part};
use super::skeleton::{Beyond, Skeleton};
use super::tabs::Tabs;
use super::tour::{Stop, Tour};
use crate::budget::Budget;
use crate::geometry::tolerance::TINY;
use crate::geometry::{Bounds, Contour, Point, Segment, longest_middles, path_bounds, point_along};
use crate::model::Sequence;

const HOLE_ENTRIES: usize = 8;
/// More would only slow the tour.
const MOST_ENTRIES: usize = 24;
/// In kerfs, the radius of a disc that must fit between the centre lines on the two sides of a wall.
const THINNEST_WALL: f64 = 0.65;
/// A hole's entry has enough room with this share of the most that any has.
const ENOUGH_ROOM: f64 = 0.7;
/// The shares of the time that is left for finding chains, and for the order of whole parts.
const CHAIN_SHARE: f64 = 0.6;
const PARTS_SHARE: f64 = 0.4;

/// What is cut at one stop. Each `entry` is a distance along a loop.
pub enum Visit {
    Trail {
        trail: usize,
        entry: Option<f64>,
    },
    /// Its members are trails.
    Chain(Chain),
    PlainHole {
        hole: usize,
        entry: f64,
    },
}

pub struct Order {
    pub visits: Vec<Visit>,
    pub nearest_neighbour_idle: f64,
    pub straight_idle: f64,
}

/// All that is known of a sheet before its cuts are put in order.
pub struct Survey<'a> {
    pub rules: &'a Rules,
    pub graph: &'a CutGraph,
    pub skeleton: &'a Skeleton,
    pub trails: &'a Trails,
    pub tabs: &'a Tabs,
}

/// The stops, last cut first.
#[derive(Default)]
struct Stops {
    list: Vec<Stop>,
    /// For each way of each stop.
    visits: Vec<Vec<Visit>>,
    /// For each stop, the one that it is part of.
    hosts: Vec<Option<usize>>,
}

impl Stops {
    fn add(&mut self, ways: Vec<([Point; 2], Visit)>, before: Vec<usize>, host: Option<usize>) {
        let (ways, visits) = ways.into_iter().unzip();
        self.list.push(Stop { ways, before });
        self.visits.push(visits);
        self.hosts.push(host);
    }
}

impl Survey<'_> {
    pub fn order(&self, room: &Room<'_>, zero: Point, budget: &Budget<'_>) -> Order {
        let chains = self.chains(room, &budget.share(CHAIN_SHARE));
        let links = chains.iter().flat_map(|chain| chain.links.iter().flatten().copied());
        let with_links = (!chains.is_empty()).then(|| room.with(links));
        let room = with_links.as_ref().unwrap_or(room);
        let Stops { list: mut stops, mut visits, hosts } = self.stops(&chains, room);
        let home = (!self.rules.closed).then_some(zero);
        let is_free = self.rules.sequence == Sequence::Shortest && !self.orders_parts(room);
        if !is_free {
            let piece = |(ways, host): (&Vec<Visit>, Option<usize>)| Piece {
                host,
                extent: self.extent(&ways[0]),
                turn: self.parts_of(&ways[0]).into_iter().filter_map(|part| room.sheet.fixed[part].cut_order).min(),
            };
            let pieces: Vec<Piece> = visits.iter().zip(hosts).map(piece).collect();
            part_by_part(&mut stops, &pieces, self.rules.heat_distance, zero, &budget.share(PARTS_SHARE));
        }
        let nearest = Tour::nearest_neighbour(&stops, home);
        let nearest_neighbour_idle = nearest.length();
        let as_walked: Vec<(usize, usize)> = (0..stops.len()).rev().map(|stop| (stop, 0)).collect();
        let circuit = Some(Tour::in_order(&stops, home, &as_walked)).filter(|_| is_free);
        let tour = circuit.filter(|circuit| circuit.length() < nearest.length()).unwrap_or(nearest).improved(budget);
        let visits = tour.order().into_iter().map(|(stop, way)| visits[stop].swap_remove(way)).collect();
        Order { visits, nearest_neighbour_idle, straight_idle: tour.length() }
    }

    /// Whether something besides the rapids decides which part comes next.
    fn orders_parts(&self, room: &Room<'_>) -> bool {
        self.rules.heat_distance > 0.0 || room.sheet.fixed.iter().any(|own| own.cut_order.is_some())
    }

    fn parts_of(&self, visit: &Visit) -> Vec<usize> {
        let of_trail = |trail: usize| {
            self.trails.list[trail].halves.iter().flat_map(|half| self.graph.chains[half.edge()].parts())
        };
        match visit {
            Visit::Trail { trail, .. } => of_trail(*trail).collect(),
            Visit::Chain(chain) => chain.members.iter().flat_map(|member| of_trail(member.0)).collect(),
            Visit::PlainHole { hole, .. } => vec![self.graph.plain_holes[*hole].part],
        }
    }

    fn extent(&self, visit: &Visit) -> Bounds {
        let of_trail = |trail: usize| {
            Bounds::all(
                self.trails.list[trail].halves.iter().map(|half| path_bounds(&self.graph.chains[half.edge()].path)),
            )
        };
        match visit {
            Visit::Trail { trail, .. } => of_trail(*trail),
            Visit::Chain(chain) => Bounds::all(chain.members.iter().map(|member| of_trail(member.0))),
            Visit::PlainHole { hole, .. } => self.graph.plain_holes[*hole].contour.bounds(),
        }
    }

    fn stops(&self, chains: &[Chain], room: &Room<'_>) -> Stops {
        let trails = &self.trails.list;
        let mut chain_of = vec![None; trails.len()];
        chains.iter().for_each(|chain| chain.members.iter().for_each(|member| chain_of[member.0] = Some(chain)));
        let orders_parts = self.orders_parts(room);
        // A trail's later ones come before it in the list, and a chain takes the place of its first.
        let (mut stops, mut stop_of) = (Stops::default(), vec![0; trails.len()]);
        for (number, trail) in trails.iter().enumerate() {
            let members = chain_of[number].iter().flat_map(|chain| &chain.members);
            if let Some(first) = members.map(|member| member.0).min().filter(|&first| first < number) {
                stop_of[number] = stop_of[first];
                continue;
            }
            stop_of[number] = stops.list.len();
            let ways = chain_of[number].map_or_else(|| self.trail_ways(number, room), |chain| self.chain_ways(chain));
            let before: Vec<usize> = trail.before.iter().map(|&later| stop_of[later]).collect();
            // A loop that only one cut waits for is a hole in that part, or a part in that hole.
            let host = before.first().copied().filter(|_| before.len() == 1 && !trail.entries.is_empty());
            // A part in a hole then has a turn of its own.
            let is_outline = || self.graph.chains[trail.halves[0].edge()].contours().any(|own| own.1 == 0);
            stops.add(ways, before, host.filter(|_| !(orders_parts && is_outline())));
        }
        let main_trails = self.main_trails();
        for (number, PlainHole { part, contour: hole, .. }) in self.graph.plain_holes.iter().enumerate() {
            let way =
                |entry: f64| ([point_along(&hole.segments, entry).0; 2], Visit::PlainHole { hole: number, entry });
            let fixed = fixed_entry(&hole.segments, *part, self.rules.kerf, room.sheet);
            let entries = self.demanded(fixed, &self.tabs.on_hole[number], hole.length());
            let ways = entries.unwrap_or_else(|| self.hole_entries(hole, room)).into_iter().map(way).collect();
            let before = self.trails.freed_by[*part].map(|trail| stop_of[trail]);
            stops.add(ways, before.into_iter().collect(), main_trails[*part].map(|trail| stop_of[trail]));
        }
        stops
    }

    /// For each part, the trail that cuts most of it. If that is a loop, it is the one that frees the part.
    fn main_trails(&self) -> Vec<Option<usize>> {
        let mut main: Vec<Option<(usize, f64)>> = self.trails.freed_by.iter().map(|own| Some(((*own)?, 0.0))).collect();
        for (number, trail) in self.trails.list.iter().enumerate().filter(|(_, trail)| trail.entries.is_empty()) {
            let chains = || trail.halves.iter().map(|half| &self.graph.chains[half.edge()]);
            for part in chains().flat_map(|chain| chain.parts()) {
                let length =
                    chains().filter(|chain| chain.parts().any(|own| own == part)).map(|chain| chain.length).sum();
                main[part] = main[part].filter(|known| known.1 >= length).or(Some((number, length)));
            }
        }
        main.into_iter().map(|own| Some(own?.0)).collect()
    }

    fn loop_path(&self, trail: usize) -> &[Segment] {
        &self.graph.chains[self.trails.list[trail].halves[0].edge()].path
    }

    fn chains(&self, room: &Room<'_>, budget: &Budget<'_>) -> Vec<Chain> {
        if self.rules.chain < 2 {
            return Vec::new();
        }
        let (mut groups, mut outlines, mut trail_of) = (Vec::new(), Vec::new(), Vec::new());
        for (number, trail) in self.trails.list.iter().enumerate() {
            let (edge, path) = (trail.halves[0].edge(), self.loop_path(number));
            let past =
                move |along: f64| (along + HELD_PAST_ENTRY * self.skeleton.kerf) % self.graph.chains[edge].length;
            let door = move |along: f64| self.skeleton.beyond(self.graph, edge, past(along));
            let Some(scrap @ Beyond::Cell(_)) = trail.entries.first().map(|&along| door(along)) else { continue };
            if !self.tabs.on_chain[edge].is_empty() || (Contour { segments: path.to_vec() }).area() < 0.0 {
                continue;
            }
            let (part, fixed) = (self.graph.chains[edge].left, &room.sheet.fixed[self.graph.chains[edge].left]);
            let is_fixed = fixed.cut_order.is_some() || fixed.starts.iter().any(|start| start.contour == 0);
            // A link and two kerfs that run together would close a loop.
            if is_fixed || room.is_near_another(part, path, self.rules.web()) {
                continue;
            }
            let kind = (scrap.clone(), &trail.before);
            let group = groups.iter().position(|known| *known == kind).unwrap_or(groups.len());
            groups.extend((group == groups.len()).then_some(kind));
            let may_enter = Box::new(move |along: f64| door(along) == scrap && self.has_wall(path, along, room));
            outlines.push(Outline { path, group, may_enter });
            trail_of.push(number);
        }
        let mut chains = link(&outlines, room, self.rules, budget);
        chains.iter_mut().flat_map(|chain| &mut chain.members).for_each(|member| member.0 = trail_of[member.0]);
        chains
    }

    fn chain_ways(&self, chain: &Chain) -> Vec<([Point; 2], Visit)> {
        let way = |chain: Chain| {
            let ends = [chain.members[0], chain.members[chain.members.len() - 1]];
            (ends.map(|(trail, along)| point_along(self.loop_path(trail), along).0), Visit::Chain(chain))
        };
        [chain.clone()].into_iter().chain(chain.is_reversible.then(|| chain.reversed())).map(way).collect()
    }

    fn trail_ways(&self, number: usize, room: &Room<'_>) -> Vec<([Point; 2], Visit)> {
        let (graph, trail) = (self.graph, &self.trails.list[number]);
        if trail.entries.is_empty() {
            let ends = [graph.head(trail.halves[trail.halves.len() - 1]), graph.tail(trail.halves[0])];
            return vec![(ends.map(|vertex| graph.place(vertex)), Visit::Trail { trail: number, entry: None })];
        }
        let path = self.loop_path(number);
        let way = |along: f64| ([point_along(path, along).0; 2], Visit::Trail { trail: number, entry: Some(along) });
        self.loop_entries(trail, path, room).into_iter().map(way).collect()
    }

    /// A start that is `fixed` by hand, unless it is in a tab; or else the tabs, since starting at one saves a pierce.
    fn demanded(&self, fixed: Option<f64>, tabs: &[f64], length: f64) -> Option<Vec<f64>> {
        let is_clear = |along: &f64| {
            let apart = tabs.iter().map(|tab| (tab - along).abs());
            apart.map(|apart| apart.min(length - apart)).all(|apart| apart > self.tabs.span)
        };
        fixed.filter(is_clear).map(|along| vec![along]).or_else(|| (!tabs.is_empty()).then(|| tabs.to_vec()))
    }

    /// If nothing is demanded, a loop starts at a corner where that is the rule, or where its lead-in has most room.
    fn loop_entries(&self, trail: &Trail, path: &[Segment], room: &Room<'_>) -> Vec<f64> {
        let (edge, kerf) = (trail.halves[0].edge(), self.rules.kerf);
        let (chain, is_safe) =
            (&self.graph.chains[edge], |along: &f64| trail.entries.iter().any(|own| (own - along).abs() < TINY));
        let fixed = fixed_entry(path, chain.left, kerf, room.sheet).filter(is_safe);
        if let Some(demanded) = self.demanded(fixed, &self.tabs.on_chain[edge], chain.length) {
            return demanded;
        }
        let is_outline = chain.contours().any(|own| own.1 == 0);
        let mut best =
            if self.rules.starts_at_corners && is_outline { roomy_corners(path, kerf, room) } else { Vec::new() };
        best.retain(is_safe);
        if best.is_empty() {
            best = roomiest(&self.off_thin_walls(&trail.entries, path, room), 1.0, |along| room.beside(path, along));
        }
        best.iter().copied().step_by(best.len().div_ceil(MOST_ENTRIES)).collect()
    }

    fn hole_entries(&self, hole: &Contour, room: &Room<'_>) -> Vec<f64> {
        let (length, size) = (hole.length(), hole.bounds().size());
        let spread = (0..HOLE_ENTRIES).map(|k| length * k as f64 / HOLE_ENTRIES as f64);
        let alongs: Vec<f64> = spread.chain(longest_middles(&hole.segments, 1)).collect();
        let reach = self.rules.lead_in.max(self.skeleton.kerf).min(0.4 * size.x.min(size.y));
        let clearance = |along: f64| {
            let (at, heading) = point_along(&hole.segments, along);
            Some(at - heading.left() * reach).filter(|&p| hole.contains(p)).map_or(0.0, |p| hole.distance(p))
        };
        roomiest(&self.off_thin_walls(&alongs, &hole.segments, room), ENOUGH_ROOM, clearance)
    }

    /// Whether the part has a wall to speak of there. Where two kerfs meet through it, a loop that starts there would
    /// come loose before it is finished.
    fn has_wall(&self, path: &[Segment], along: f64, room: &Room<'_>) -> bool {
        let ((at, heading), depth) = (point_along(path, along), THINNEST_WALL * self.skeleton.kerf);
        room.lines.within(at + heading.left() * depth, 0.9 * depth).next().is_none()
    }

    fn off_thin_walls(&self, alongs: &[f64], path: &[Segment], room: &Room<'_>) -> Vec<f64> {
        let sound: Vec<f64> = alongs.iter().copied().filter(|&along| self.has_wall(path, along, room)).collect();
        if sound.is_empty() { alongs.to_vec() } else { sound }
    }
}

/// Those of `alongs` with at least that `share` of the most room.
fn roomiest(alongs: &[f64], share: f64, room: impl Fn(f64) -> f64) -> Vec<f64> {
    let rooms: Vec<f64> = alongs.iter().map(|&along| room(along)).collect();
    let enough = share * rooms.iter().copied().fold(0.0, f64::max);
    alongs.iter().zip(rooms).filter(|&(_, room)| room >= enough).map(|(&along, _)| along).collect()
}
