//! Trails and holes put in order and turned into cuts, broken at tabs, with what each sets free.

use super::graph::CutGraph;
use super::skeleton::{OUTSIDE, Skeleton};
use super::tabs::{self, Tabs};
use super::tour::{Stop, Tour};
use super::walk::{Trail, Trails};
use super::{Pairing, Route, Summary};
use crate::budget::Budget;

use super::rules::Rules;
use crate::geometry::{Contour, Point, Region, Segment, SegmentIndex, path_slice, point_along};

const HOLE_ENTRIES: usize = 8;
/// In kerfs, the radius of a disc that must fit between the centre lines on the two sides of a wall.
const THINNEST_WALL: f64 = 0.65;
/// The tolerance of a freed piece's outline.
const ROUGHLY: f64 = 0.2;

#[derive(Clone, Copy)]
pub struct Step {
    pub segment: Segment,
    pub shared: bool,
}

/// One run of the tool along centre lines. A part that is not shared lies on its right wherever the route allows.
#[derive(Clone, Default)]
pub struct Cut {
    pub steps: Vec<Step>,
    /// The placement at which it starts.
    pub part: usize,
    /// The size of the hole, if it is one.
    pub hole: Option<Point>,
    /// It is a hole with nothing but its slug inside.
    pub is_plain_hole: bool,
    /// Whether it meets another cut.
    pub meets_kerfs: bool,
    pub after_tab: bool,
    pub before_tab: bool,
}

/// A part, slug or piece of scrap that is loose once cut number `after` is made.
pub struct Freed {
    pub after: usize,
    pub outline: Vec<Point>,
    pub is_part: bool,
}

pub struct Plan<'a> {
    pub rules: &'a Rules,
    pub regions: &'a [Region],
    /// Every centre line of those.
    pub lines: SegmentIndex,
    pub graph: &'a CutGraph,
    pub skeleton: &'a Skeleton,
}

impl Plan<'_> {
    pub fn route(&self, trails: Trails, pairing: Pairing, budget: &Budget<'_>) -> Route {
        let (graph, rules) = (self.graph, self.rules);
        let tabs = tabs::place(graph, self.skeleton, rules.tabs, rules.tab_width);
        let mut entries: Vec<Vec<f64>> = trails.list.iter().map(|trail| self.loop_entries(trail, &tabs)).collect();
        let mut stops: Vec<Stop> =
            trails.list.iter().zip(&entries).map(|(trail, entries)| self.stop(trail, entries)).collect();
        for (part, hole) in &graph.plain_holes {
            entries.push(self.hole_entries(hole));
            let ways = entries[stops.len()].iter().map(|&along| [point_along(&hole.segments, along).0; 2]).collect();
            stops.push(Stop { ways, before: trails.freed_by[*part].into_iter().collect() });
        }
        let nearest = Tour::nearest_neighbour(&stops, rules.closed);
        let nearest_neighbour_idle = nearest.length();
        let circuit =
            Tour::in_order(&stops, rules.closed, &(0..stops.len()).rev().map(|stop| (stop, 0)).collect::<Vec<_>>());
        let tour = if circuit.length() < nearest.length() { circuit } else { nearest }.improved(budget);

        let (mut cuts, mut freed) = (Vec::new(), Vec::new());
        let (mut parts_done, mut cells_done) = (vec![0; self.regions.len()], vec![0; self.skeleton.cells.len()]);
        for (stop, way) in tour.order() {
            let entry = entries[stop].get(way).copied();
            let Some(trail) = trails.list.get(stop) else {
                let (part, hole) = &graph.plain_holes[stop - trails.list.len()];
                let steps = backwards(hole.opened_at(entry.unwrap_or(0.0)), false).collect();
                freed.push(Freed { after: cuts.len(), outline: hole.flattened(ROUGHLY), is_part: false });
                cuts.push(Cut {
                    steps,
                    part: *part,
                    hole: Some(hole.bounds().size()),
                    is_plain_hole: true,
                    ..Cut::default()
                });
                continue;
            };
            cuts.extend(self.cuts(trail, entry, &tabs));
            for chain in trail.halves.iter().map(|half| half.edge()) {
                graph.chains[chain].parts().for_each(|part| parts_done[part] = cuts.len() - 1);
                self.skeleton.borders[chain].iter().for_each(|&(cell, _)| cells_done[cell] = cuts.len() - 1);
            }
        }
        let parts = self.regions.iter().zip(parts_done).zip(&tabs.parts_held).filter(|(_, held)| !**held);
        freed.extend(parts.map(|((region, after), _)| Freed {
            after,
            outline: region.outline.flattened(ROUGHLY),
            is_part: true,
        }));
        let cells = self
            .skeleton
            .cells
            .iter()
            .zip(cells_done)
            .zip(&tabs.cells_held)
            .skip(OUTSIDE + 1)
            .filter(|(_, held)| !**held);
        freed.extend(cells.map(|((cell, after), _)| Freed { after, outline: cell.clone(), is_part: false }));
        freed.sort_by_key(|piece| piece.after);
        let summary = Summary {
            pairing,
            shared_length: graph
                .chains
                .iter()
                .filter(|chain| chain.right.is_some())
                .fold(0.0, |sum, chain| sum + chain.length),
            nearest_neighbour_idle,
            straight_idle: tour.length(),
            tabs: tabs.on_chain.iter().map(Vec::len).sum(),
            short_of_tabs: tabs.parts_short,
        };
        Route { cuts, freed, summary }
    }

    /// A loop with tabs starts at one, which saves a pierce. Any other starts where its lead-in has room.
    fn loop_entries(&self, trail: &Trail, tabs: &Tabs) -> Vec<f64> {
        let chain = trail.halves[0].edge();
        if !trail.entries.is_empty() && !tabs.on_chain[chain].is_empty() {
            return tabs.on_chain[chain].clone();
        }
        let (reach, path) = (self.rules.lead_in, &self.graph.chains[chain].path);
        roomiest(&self.off_thin_walls(&trail.entries, path), path, reach, |p| self.skeleton.lines.clearance(p, reach))
    }

    fn hole_entries(&self, hole: &Contour) -> Vec<f64> {
        let (length, size) = (hole.length(), hole.bounds().size());
        let longest = hole
            .segments
            .iter()
            .scan(0.0, |along, s| Some((s.length(), std::mem::replace(along, *along + s.length()))))
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let spread = (0..HOLE_ENTRIES).map(|k| length * k as f64 / HOLE_ENTRIES as f64);
        let alongs: Vec<f64> = spread.chain(longest.map(|(length, start)| start + length / 2.0)).collect();
        let reach = self.rules.lead_in.max(self.skeleton.kerf).min(0.4 * size.x.min(size.y));
        let alongs = self.off_thin_walls(&alongs, &hole.segments);
        roomiest(&alongs, &hole.segments, reach, |p| if hole.contains(p) { hole.distance(p) } else { 0.0 })
    }

    /// Those of `alongs` at which the part has a wall to speak of. Where two kerfs meet through it, a loop that
    /// starts there would come loose before it is finished.
    fn off_thin_walls(&self, alongs: &[f64], path: &[Segment]) -> Vec<f64> {
        let depth = THINNEST_WALL * self.skeleton.kerf;
        let has_wall = |&along: &f64| {
            let (at, heading) = point_along(path, along);
            self.lines.within(at + heading.left() * depth, 0.9 * depth).next().is_none()
        };
        let sound: Vec<f64> = alongs.iter().copied().filter(has_wall).collect();
        if sound.is_empty() { alongs.to_vec() } else { sound }
    }

    fn stop(&self, trail: &Trail, entries: &[f64]) -> Stop {
        let graph = self.graph;
        let ways = match &trail.halves[..] {
            [half] if !entries.is_empty() => {
                entries.iter().map(|&along| [point_along(&graph.chains[half.edge()].path, along).0; 2]).collect()
            }
            halves => {
                vec![[graph.head(halves[halves.len() - 1]), graph.tail(halves[0])].map(|vertex| graph.place(vertex))]
            }
        };
        Stop { ways, before: trail.before.clone() }
    }

    /// The trail in cutting direction, in one piece between each two tabs.
    fn cuts(&self, trail: &Trail, entry: Option<f64>, tabs: &Tabs) -> Vec<Cut> {
        let last = &self.graph.chains[trail.halves[trail.halves.len() - 1].edge()];
        let hole = Some(Contour { segments: last.path.clone() })
            .filter(|path| entry.is_some() && path.area() < 0.0)
            .map(|hole| hole.bounds().size());
        let blank = Cut { part: last.left, hole, meets_kerfs: entry.is_none(), ..Cut::default() };
        let mut cuts = vec![blank.clone()];
        for &half in trail.halves.iter().rev() {
            let chain = &self.graph.chains[half.edge()];
            let (mut path, mut middles) = (chain.path.clone(), tabs.on_chain[half.edge()].clone());
            if let Some(entry) = entry {
                let at_tab = !middles.is_empty();
                path = Contour { segments: path }.opened_at(entry);
                middles = middles
                    .iter()
                    .map(|along| (along - entry).rem_euclid(chain.length))
                    .chain(at_tab.then_some(chain.length))
                    .collect();
            }
            if !half.is_forward() {
                path = path.iter().rev().map(Segment::reversed).collect();
                middles.iter_mut().for_each(|along| *along = chain.length - *along);
            }
            middles.sort_by(|a, b| b.total_cmp(a));
            let mut until = f64::MAX;
            for middle in middles.into_iter().map(Some).chain([None]) {
                let (from, cut) = (middle.map_or(0.0, |middle| middle + tabs.span / 2.0), cuts.len() - 1);
                cuts[cut].steps.extend(backwards(path_slice(&path, from, until), chain.right.is_some()));
                if let Some(middle) = middle {
                    cuts[cut].before_tab = true;
                    cuts.push(Cut { part: chain.left, after_tab: true, ..blank.clone() });
                    until = middle - tabs.span / 2.0;
                }
            }
        }
        cuts.retain(|cut| !cut.steps.is_empty());
        cuts
    }
}

fn backwards(path: Vec<Segment>, shared: bool) -> impl Iterator<Item = Step> {
    path.into_iter().rev().map(move |segment| Step { segment: segment.reversed(), shared })
}

/// Those of `alongs` with about the most clearance at `reach` to the right of the path.
fn roomiest(alongs: &[f64], path: &[Segment], reach: f64, clearance: impl Fn(Point) -> f64) -> Vec<f64> {
    let rooms: Vec<f64> = alongs
        .iter()
        .map(|&along| point_along(path, along))
        .map(|(at, heading)| clearance(at - heading.left() * reach))
        .collect();
    let enough = 0.7 * rooms.iter().copied().fold(0.0, f64::max);
    alongs.iter().zip(rooms).filter(|&(_, room)| room >= enough).map(|(&along, _)| along).collect()
}
