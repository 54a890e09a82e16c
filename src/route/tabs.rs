//! Where the tabs go: spread round each part, and enough of them to join every part to the sheet.

use petgraph::unionfind::UnionFind;

use super::graph::CutGraph;
use super::skeleton::{Beyond, OUTSIDE, Skeleton};
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Point, Segment, point_along};

const SITES_PER_CHAIN: f64 = 24.0;

#[derive(Default)]
pub struct Tabs {
    /// For each chain, the distances along it of the middles of its tabs, rising.
    pub on_chain: Vec<Vec<f64>>,
    /// The length left uncut for each: the tab and one kerf.
    pub span: f64,
    /// The parts and cells that tabs join to the sheet.
    pub parts_held: Vec<bool>,
    pub cells_held: Vec<bool>,
    pub parts_short: usize,
}

#[derive(Clone, Copy)]
struct Site {
    chain: usize,
    along: f64,
    at: Point,
    /// What it joins: parts are numbered first, then cells.
    joins: [usize; 2],
    /// Up to one: higher in the middle of a long edge, and beside plenty of scrap.
    strength: f64,
}

pub fn place(graph: &CutGraph, skeleton: &Skeleton, wanted: usize, width: f64, sheet_edges: &[Segment]) -> Tabs {
    let (parts, span) = (graph.solids.len(), width + skeleton.kerf);
    let mut tabs = Tabs { on_chain: vec![Vec::new(); graph.chains.len()], span, ..Tabs::default() };
    let mut joined = UnionFind::new(parts + skeleton.cells.len());
    if wanted > 0 {
        let mut sites = sites(graph, skeleton, span);
        // On the sheet's own edge a tab would hold nothing.
        sites.retain(|site| sheet_edges.iter().all(|edge| edge.distance(site.at) > SAME_CUT));
        let mut around: Vec<Vec<&Site>> = vec![Vec::new(); joined.len()];
        sites.iter().for_each(|site| site.joins.iter().for_each(|&side| around[side].push(site)));
        let mut chosen: Vec<Vec<Point>> = vec![Vec::new(); joined.len()];
        let mut add = |site: &Site, chosen: &mut [Vec<Point>], joined: &mut UnionFind<usize>| {
            tabs.on_chain[site.chain].push(site.along);
            site.joins.iter().for_each(|&side| chosen[side].push(site.at));
            joined.union(site.joins[0], site.joins[1]);
        };
        let room = |site: &Site, chosen: &[Vec<Point>]| {
            let others = site.joins.iter().filter(|&&side| side < parts).flat_map(|&side| &chosen[side]);
            others.map(|other| other.distance(site.at)).fold(1e9, f64::min)
        };
        for part in 0..parts {
            while chosen[part].len() < wanted {
                // A tab to the outside holds best.
                let merit = |site: &Site| {
                    room(site, &chosen) * site.strength * if site.joins[1] == parts + OUTSIDE { 1.3 } else { 1.0 }
                };
                let free = around[part].iter().filter(|site| room(site, &chosen) > 2.0 * span);
                let Some(site) = free.max_by(|a, b| merit(a).total_cmp(&merit(b))) else { break };
                add(site, &mut chosen, &mut joined);
            }
        }
        let held = |side: usize, joined: &UnionFind<usize>| joined.equiv(side, parts + OUTSIDE);
        // Parts first; scrap is tabbed only as a bridge to a part that nothing else reaches.
        for bridging in [false, true] {
            let mut progress = true;
            while std::mem::take(&mut progress) {
                for site in &sites {
                    let Some(&loose) = site.joins.iter().find(|&&side| !held(side, &joined)) else { continue };
                    let needed = loose < parts
                        || !chosen[loose].is_empty()
                        || (bridging && around[loose].iter().any(|other| !held(other.joins[0], &joined)));
                    if needed && site.joins.iter().any(|&side| held(side, &joined)) && room(site, &chosen) > 2.0 * span
                    {
                        add(site, &mut chosen, &mut joined);
                        progress = true;
                    }
                }
            }
        }
        tabs.parts_short = (0..parts).filter(|&part| chosen[part].len() < wanted || !held(part, &joined)).count();
    }
    tabs.on_chain.iter_mut().for_each(|alongs| alongs.sort_by(f64::total_cmp));
    tabs.parts_held = (0..joined.len()).map(|side| joined.equiv(side, parts + OUTSIDE)).collect();
    tabs.cells_held = tabs.parts_held.split_off(parts);
    tabs
}

/// Places clear of corners and junctions, with sound material on both sides, strongest first.
fn sites(graph: &CutGraph, skeleton: &Skeleton, span: f64) -> Vec<Site> {
    let mut sites = Vec::new();
    for (i, chain) in graph.chains.iter().enumerate() {
        let clear = span / 2.0 + 2.0 * skeleton.kerf;
        let count = ((chain.length - 2.0 * clear) / span).ceil().min(SITES_PER_CHAIN);
        for along in (0..count as usize).map(|k| clear + (chain.length - 2.0 * clear) * (k as f64 + 0.5) / count) {
            let [first, middle, last] =
                [along - span / 2.0, along, along + span / 2.0].map(|along| skeleton.beyond(graph, i, along));
            let straight = point_along(&chain.path, along - span).1.dot(point_along(&chain.path, along + span).1) > 0.5;
            let other = match middle {
                Beyond::Part(part) => part,
                Beyond::Cell(cell) => graph.solids.len() + cell,
                Beyond::Kerfs(_) => continue,
            };
            if straight && first == middle && middle == last {
                let (at, heading) = point_along(&chain.path, along);
                let depth = 4.0 * span;
                let scrap = if chain.right.is_some() {
                    1.0
                } else {
                    skeleton.lines.clearance(at - heading.left() * depth, depth) / depth
                };
                let central = (along.min(chain.length - along) / (20.0 * span)).min(1.0);
                sites.push(Site {
                    chain: i,
                    along,
                    at,
                    joins: [chain.left, other],
                    strength: (1.0 + scrap) * (1.0 + central) / 4.0,
                });
            }
        }
    }
    sites.sort_by(|a, b| b.strength.total_cmp(&a.strength));
    sites
}
