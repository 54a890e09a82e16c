//! The stops, in their order, turned into cuts: broken at tabs, and with what each sets free.

use super::chains::Chain;
use super::graph::PlainHole;
use super::skeleton::OUTSIDE;
use super::stops::{Order, Survey, Visit};
use super::{Pairing, Route, Summary};
use crate::geometry::{Contour, Point, Segment, path_length, path_slice, point_along};
use crate::model::{PlacedPath, SheetGeometry};

/// The tolerance of a freed piece's outline.
const ROUGHLY: f64 = 0.2;

#[derive(Clone, Copy)]
pub struct Step {
    pub segment: Segment,
    pub side: Side,
}

/// What a step makes.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    OnePart,
    TwoParts,
    /// It is a lead, a link or a cut in the skeleton.
    Scrap,
}

impl Step {
    pub fn in_scrap(segment: Segment) -> Self {
        Self { segment, side: Side::Scrap }
    }

    pub fn reversed(&self) -> Self {
        Self { segment: self.segment.reversed(), ..*self }
    }
}

/// One run of the tool along centre lines. A part that is not shared lies on its right wherever the route allows.
#[derive(Clone, Default)]
pub struct Cut {
    pub steps: Vec<Step>,
    /// The placement at which it starts.
    pub part: usize,
    /// On the first cut of a trail, the placements that the trail runs along.
    pub parts: Vec<usize>,
    /// The contours that it runs along.
    pub paths: Vec<PlacedPath>,
    /// The size of the hole, if it is one.
    pub hole: Option<Point>,
    /// It is a hole with nothing but its slug inside.
    pub is_plain_hole: bool,
    /// Whether it meets another cut, or its own.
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

pub fn route(survey: &Survey<'_>, order: &Order, sheet: &SheetGeometry, pairing: Pairing) -> Route {
    let parts = &sheet.centres;
    let Survey { graph, skeleton, tabs, .. } = survey;
    let (mut cuts, mut freed, mut links) = (Vec::new(), Vec::new(), Vec::new());
    let (mut parts_done, mut cells_done) = (vec![0; parts.len()], vec![0; skeleton.cells.len()]);
    for visit in &order.visits {
        let trails = match visit {
            Visit::Trail { trail, entry } => {
                cuts.extend(trail_cuts(survey, sheet, *trail, *entry));
                vec![*trail]
            }
            Visit::Chain(chain) => {
                cuts.push(chain_cut(survey, sheet, chain));
                links.extend(chain.links.iter().map(|link| path_length(link)));
                chain.members.iter().map(|member| member.0).collect()
            }
            Visit::PlainHole { hole, entry } => {
                let PlainHole { part, place, contour: hole } = &graph.plain_holes[*hole];
                freed.push(Freed { after: cuts.len(), outline: hole.flattened(ROUGHLY), is_part: false });
                cuts.push(hole_cut(placed_path(sheet, (*part, *place)), hole, *entry));
                Vec::new()
            }
        };
        for edge in trails.into_iter().flat_map(|trail| &survey.trails.list[trail].halves).map(|half| half.edge()) {
            graph.chains[edge].parts().for_each(|part| parts_done[part] = cuts.len() - 1);
            skeleton.borders[edge].iter().for_each(|&(cell, _)| cells_done[cell] = cuts.len() - 1);
        }
    }
    for part in (0..parts.len()).filter(|&part| !tabs.parts_held[part]) {
        freed.push(Freed { after: parts_done[part], outline: parts[part].outline.flattened(ROUGHLY), is_part: true });
    }
    for cell in (OUTSIDE + 1..skeleton.cells.len()).filter(|&cell| !tabs.cells_held[cell]) {
        freed.push(Freed { after: cells_done[cell], outline: skeleton.cells[cell].clone(), is_part: false });
    }
    freed.sort_by_key(|piece| piece.after);
    let shared = graph.chains.iter().filter(|chain| chain.right.is_some());
    let summary = Summary {
        pairing,
        shared_length: shared.fold(0.0, |sum, chain| sum + chain.length),
        nearest_neighbour_idle: order.nearest_neighbour_idle,
        straight_idle: order.straight_idle,
        tabs: tabs.on_chain.iter().map(Vec::len).sum(),
        short_of_tabs: tabs.parts_short,
        links: links.len(),
        link_length: links.iter().fold(0.0, |sum, link| sum + link),
    };
    let middles = tabs
        .on_chain
        .iter()
        .zip(&graph.chains)
        .flat_map(|(alongs, chain)| alongs.iter().map(|&along| point_along(&chain.path, along).0));
    Route { cuts, freed, tabs: middles.collect(), summary }
}

fn placed_path(sheet: &SheetGeometry, (placement, contour): (usize, usize)) -> PlacedPath {
    PlacedPath { placement, id: sheet.edges[placement][contour].id }
}

fn hole_cut(path: PlacedPath, hole: &Contour, entry: f64) -> Cut {
    Cut {
        steps: backwards(hole.opened_at(entry), Side::OnePart).collect(),
        part: path.placement,
        parts: vec![path.placement],
        paths: vec![path],
        hole: Some(hole.bounds().size()),
        is_plain_hole: true,
        ..Cut::default()
    }
}

fn chain_cut(survey: &Survey<'_>, sheet: &SheetGeometry, chain: &Chain) -> Cut {
    let mut whole = Cut { meets_kerfs: true, ..Cut::default() };
    for (number, &(trail, entry)) in chain.members.iter().enumerate() {
        for cut in trail_cuts(survey, sheet, trail, Some(entry)) {
            whole.steps.extend(cut.steps);
            whole.parts.extend(cut.parts);
            whole.paths.extend(cut.paths);
        }
        whole.steps.extend(chain.links.get(number).into_iter().flatten().copied().map(Step::in_scrap));
    }
    Cut { part: whole.parts[0], ..whole }
}

/// The trail in cutting direction, in one piece between each two tabs.
fn trail_cuts(survey: &Survey<'_>, sheet: &SheetGeometry, trail: usize, entry: Option<f64>) -> Vec<Cut> {
    let (Survey { graph, tabs, .. }, halves) = (survey, &survey.trails.list[trail].halves);
    let last = &graph.chains[halves[halves.len() - 1].edge()];
    let hole = Some(Contour { segments: last.path.clone() })
        .filter(|path| entry.is_some() && path.area() < 0.0)
        .map(|hole| hole.bounds().size());
    let parts = halves.iter().flat_map(|half| graph.chains[half.edge()].parts()).collect();
    let blank = Cut { part: last.left, hole, meets_kerfs: entry.is_none(), ..Cut::default() };
    let mut cuts = vec![blank.clone()];
    for &half in halves.iter().rev() {
        let chain = &graph.chains[half.edge()];
        let (mut path, mut middles) = (chain.path.clone(), tabs.on_chain[half.edge()].clone());
        if let Some(entry) = entry {
            let at_tab = !middles.is_empty();
            path = Contour { segments: path }.opened_at(entry);
            let moved = middles.iter().map(|along| (along - entry).rem_euclid(chain.length));
            middles = moved.chain(at_tab.then_some(chain.length)).collect();
        }
        if !half.is_forward() {
            path = path.iter().rev().map(Segment::reversed).collect();
            middles.iter_mut().for_each(|along| *along = chain.length - *along);
        }
        middles.sort_by(|a, b| b.total_cmp(a));
        let (side, mut until) = (if chain.right.is_some() { Side::TwoParts } else { Side::OnePart }, f64::MAX);
        for middle in middles.into_iter().map(Some).chain([None]) {
            let (from, cut) = (middle.map_or(0.0, |middle| middle + tabs.span / 2.0), cuts.len() - 1);
            let steps = path_slice(&path, from, until);
            cuts[cut].paths.extend(chain.contours().filter(|_| !steps.is_empty()).map(|own| placed_path(sheet, own)));
            cuts[cut].steps.extend(backwards(steps, side));
            if let Some(middle) = middle {
                cuts[cut].before_tab = true;
                cuts.push(Cut { part: chain.left, after_tab: true, ..blank.clone() });
                until = middle - tabs.span / 2.0;
            }
        }
    }
    cuts.retain(|cut| !cut.steps.is_empty());
    if let Some(first) = cuts.first_mut() {
        first.parts = parts;
    }
    cuts
}

fn backwards(path: Vec<Segment>, side: Side) -> impl Iterator<Item = Step> {
    path.into_iter().rev().map(move |segment| Step { segment: segment.reversed(), side })
}
