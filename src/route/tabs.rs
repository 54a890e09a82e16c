//! Where the tabs go: spread round each contour that is to have them, and enough of them to join its part to the sheet.

use petgraph::unionfind::UnionFind;

use super::graph::{CutGraph, PlainHole};
use super::room::Room;
use super::rules::Rules;
use super::skeleton::{OUTSIDE, Skeleton};
use super::tab_sites::{Site, Sites};
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Bounds, Point, nearest_along, point_along};

/// In spans: two tabs of one part are further apart than this.
const LEAST_APART: f64 = 2.0;
/// A tab to the outside holds best.
const TO_THE_OUTSIDE: f64 = 1.3;
/// Beside parts that have no tabs, scrap that is so many times as long as a part holds it well enough.
const STEADY_SCRAP: f64 = 2.0;
/// Stands for the distance to the next tab where there is none.
const FAR: f64 = 1e9;

#[derive(Default)]
pub struct Tabs {
    /// For each chain and each plain hole, the distances along it of the middles of its tabs, rising.
    pub on_chain: Vec<Vec<f64>>,
    pub on_hole: Vec<Vec<f64>>,
    /// The length left uncut for each: the tab and one kerf.
    pub span: f64,
    /// The parts and cells that tabs join to the sheet.
    pub parts_held: Vec<bool>,
    pub cells_held: Vec<bool>,
    pub parts_short: usize,
}

/// Parts and cells are its sides, numbered as in a [`Site`].
struct Placer<'a> {
    graph: &'a CutGraph,
    span: f64,
    needs_leads: bool,
    /// For each part, for each of its contours.
    wanted: Vec<Vec<usize>>,
    chosen: Vec<Vec<Site>>,
    joined: UnionFind<usize>,
    on_chain: Vec<Vec<f64>>,
}

pub fn place(graph: &CutGraph, skeleton: &Skeleton, room: &Room<'_>, rules: &Rules) -> Tabs {
    let (sheet, parts, span) = (room.sheet, graph.solids.len(), rules.tab_width + skeleton.kerf);
    let (sites, sides) = (Sites { graph, skeleton, room, span }, parts + skeleton.cells.len());
    let counts = |part: usize| rules.tabs.counts(&sheet.longest_sides[part], &sheet.fixed[part]).collect();
    let mut placer = Placer {
        graph,
        span,
        needs_leads: rules.lead_in > 0.0,
        wanted: (0..parts).map(counts).collect(),
        chosen: vec![Vec::new(); sides],
        joined: UnionFind::new(sides),
        on_chain: vec![Vec::new(); graph.chains.len()],
    };
    for (part, fixed) in sheet.fixed.iter().enumerate() {
        for site in fixed.tabs.iter().filter_map(|&at| sites.fixed(part, at)) {
            placer.add_if_clear(&site);
        }
    }
    let longest = |cell: &Vec<Point>| Bounds::of(cell.iter().copied()).size().pair().into_iter().fold(0.0, f64::max);
    let cell_sides: Vec<f64> = skeleton.cells.iter().map(longest).collect();
    // A cell that would need no tabs if it were a part holds as well as the sheet does.
    let anchors: Vec<usize> = (0..cell_sides.len())
        .filter(|&cell| cell == OUTSIDE || cell_sides[cell] >= rules.tabs.under)
        .map(|cell| parts + cell)
        .collect();
    if placer.wanted.iter().flatten().any(|&count| count > 0) {
        let allowed: Vec<Site> = sites.all().into_iter().filter(|site| placer.allows(site)).collect();
        placer.spread_round_contours(&allowed);
        placer.tie_to(&anchors, &allowed);
    }
    let has_untabbed = placer.wanted.iter().any(|counts| counts[0] == 0);
    let is_steady = |part: usize| {
        let is_long = |cell: &usize| has_untabbed && cell_sides[*cell] >= STEADY_SCRAP * sheet.longest_sides[part][0];
        let long_cells = (0..cell_sides.len()).filter(is_long).map(|cell| parts + cell);
        anchors.iter().copied().chain(long_cells).any(|side| placer.joined.equiv(part, side))
    };
    let is_short = |&part: &usize| {
        placer.wanted[part][0] > 0 && (placer.count_on(part, 0) < placer.wanted[part][0] || !is_steady(part))
    };
    let parts_short = (0..parts).filter(is_short).count();
    let on_hole = |hole: &PlainHole| {
        on_plain_hole(hole, placer.wanted[hole.part][hole.place], &sheet.fixed[hole.part].tabs, &sites)
    };
    let on_hole = graph.plain_holes.iter().map(on_hole).collect();
    let Placer { mut on_chain, joined, .. } = placer;
    on_chain.iter_mut().for_each(|alongs| alongs.sort_by(f64::total_cmp));
    let mut parts_held: Vec<bool> = (0..sides).map(|side| joined.equiv(side, parts + OUTSIDE)).collect();
    let cells_held = parts_held.split_off(parts);
    Tabs { on_chain, on_hole, span, parts_held, cells_held, parts_short }
}

/// Those of the `fixed` ones that are on it, and then each as far as it can be from the others.
fn on_plain_hole(hole: &PlainHole, wanted: usize, fixed: &[Point], sites: &Sites<'_>) -> Vec<f64> {
    let (path, mut alongs) = (&hole.contour.segments, Vec::new());
    let apart = |along: f64, others: &[f64]| {
        others.iter().map(|&other| point_along(path, other).0.distance(point_along(path, along).0)).fold(FAR, f64::min)
    };
    for (along, _) in fixed.iter().map(|&at| nearest_along(path, at)).filter(|foot| foot.1 < SAME_CUT) {
        let has_room = hole.contour.length() > 2.0 * LEAST_APART * sites.span;
        alongs.extend((has_room && apart(along, &alongs) > LEAST_APART * sites.span).then_some(along));
    }
    while alongs.len() < wanted {
        let farthest =
            sites.spread(path).map(|along| (apart(along, &alongs), along)).max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, along)) = farthest.filter(|own| own.0 > LEAST_APART * sites.span) else { break };
        alongs.push(along);
    }
    alongs.sort_by(f64::total_cmp);
    alongs
}

impl Placer<'_> {
    fn contours(&self, site: &Site) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.graph.chains[site.chain].contours()
    }

    /// A part that is to have no tabs gets none for a neighbour's sake, but for one that lies in its hole.
    fn allows(&self, site: &Site) -> bool {
        self.contours(site).all(|(part, place)| self.wanted[part][place] > 0 || self.wanted[part][0] > 0)
    }

    fn count_on(&self, part: usize, place: usize) -> usize {
        self.chosen[part].iter().filter(|site| self.contours(site).any(|own| own == (part, place))).count()
    }

    /// From the nearest tab of the parts that it joins.
    fn apart(&self, site: &Site) -> f64 {
        let others = self.contours(site).flat_map(|(part, _)| &self.chosen[part]);
        others.map(|other| other.at.distance(site.at)).fold(FAR, f64::min)
    }

    fn is_clear(&self, site: &Site) -> bool {
        self.apart(site) > LEAST_APART * self.span
    }

    /// Says whether it was.
    fn add_if_clear(&mut self, site: &Site) -> bool {
        let is_clear = self.is_clear(site);
        if is_clear {
            self.on_chain[site.chain].push(site.along);
            site.joins.iter().for_each(|&side| self.chosen[side].push(*site));
            self.joined.union(site.joins[0], site.joins[1]);
        }
        is_clear
    }

    fn spread_round_contours(&mut self, sites: &[Site]) {
        let (parts, mut around) = (self.wanted.len(), vec![Vec::new(); self.wanted.len()]);
        sites.iter().for_each(|site| self.contours(site).for_each(|(part, place)| around[part].push((place, site))));
        for (part, around) in around.iter().enumerate() {
            for place in 0..self.wanted[part].len() {
                while self.count_on(part, place) < self.wanted[part][place] {
                    // The cut after a tab starts with a pierce, which scars the part unless it has a lead.
                    let merit = |site: &Site| {
                        let outside = if site.joins[1] == parts + OUTSIDE { TO_THE_OUTSIDE } else { 1.0 };
                        (site.has_lead && self.needs_leads, self.apart(site) * site.strength * outside)
                    };
                    let free = around
                        .iter()
                        .filter(|own| own.0 == place && self.is_clear(own.1))
                        .map(|own| (merit(own.1), own.1));
                    let Some((_, site)) = free.max_by(|a, b| a.0.0.cmp(&b.0.0).then(a.0.1.total_cmp(&b.0.1))) else {
                        break;
                    };
                    self.add_if_clear(site);
                }
            }
        }
    }

    /// Parts first; other scrap is tabbed only as a bridge to a part that nothing else reaches.
    fn tie_to(&mut self, anchors: &[usize], sites: &[Site]) {
        let mut beside = vec![Vec::new(); self.chosen.len()];
        sites.iter().for_each(|site| beside[site.joins[1]].push(site.joins[0]));
        for (needs_lead, is_bridging) in [(true, false), (true, true), (false, false), (false, true)] {
            let mut has_progressed = true;
            while std::mem::take(&mut has_progressed) {
                for site in
                    sites.iter().filter(|site| site.has_lead || !(needs_lead && self.needs_leads)).collect::<Vec<_>>()
                {
                    let is_held = |side: usize| anchors.iter().any(|&anchor| self.joined.equiv(side, anchor));
                    let is_waiting =
                        |side: usize| self.wanted.get(side).is_some_and(|counts| counts[0] > 0) && !is_held(side);
                    let loose = match site.joins {
                        [one, other] if is_held(one) == is_held(other) => continue,
                        [one, other] => {
                            if is_held(one) {
                                other
                            } else {
                                one
                            }
                        }
                    };
                    let is_needed = is_waiting(loose)
                        || self.chosen[loose].iter().any(|tab| tab.joins.into_iter().any(is_waiting))
                        || (is_bridging && beside[loose].iter().copied().any(is_waiting));
                    has_progressed |= is_needed && self.add_if_clear(site);
                }
            }
        }
    }
}
