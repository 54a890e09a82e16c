//! The stops, in their order, turned into cuts: broken at tabs, and with what each sets free.

use super::chains::Chain;
use super::graph::PlainHole;
use super::skeleton::OUTSIDE;
use super::stops::{Order, Survey, Visit};
use super::turns::too_near;
use super::{Pairing, Route, Summary};
use crate::geometry::{Contour, Point, Segment, path_length, path_slice, point_along};
use crate::model::{PlacedPath, SheetGeometry};

/// The two ends of a loop are nearer than this.
const CLOSED: f64 = 1e-5;
/// The tolerance of a freed piece's outline.
pub const ROUGHLY: f64 = 0.2;

#[derive(Clone, Copy)]
pub struct Step {
    pub segment: Segment,
    pub side: Side,
    pub manner: Manner,
}

/// How a step is cut.
#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    Usual,
    /// At the corner speed.
    Slow,
    /// At the height of a puddle jump.
    High,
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
        Self { segment, side: Side::Scrap, manner: Manner::Usual }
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
    /// Its first step comes from the sheet's edge or an old kerf, so it has no pierce to be led from.
    pub is_from_an_edge: bool,
    pub after_tab: bool,
    pub before_tab: bool,
}

impl Cut {
    pub fn is_whole_loop(&self) -> bool {
        let (start, end) = (self.steps[0].segment.start, self.steps[self.steps.len() - 1].segment.end);
        !self.after_tab && !self.before_tab && start.distance(end) < CLOSED
    }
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
                let (PlainHole { part, place, contour }, middles) = (&graph.plain_holes[*hole], &tabs.on_hole[*hole]);
                // A slug that has tabs goes with its part.
                let slug = || Freed { after: cuts.len(), outline: contour.flattened(ROUGHLY), is_part: false };
                freed.extend(middles.is_empty().then(slug));
                cuts.extend(hole_cuts(placed_path(sheet, (*part, *place)), contour, *entry, middles, tabs.span));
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
    let mut in_order: Vec<usize> = (0..parts.len()).collect();
    in_order.sort_by_key(|&part| parts_done[part]);
    let on_chains = tabs.on_chain.iter().zip(graph.chains.iter().map(|chain| &chain.path));
    let on_holes = tabs.on_hole.iter().zip(graph.plain_holes.iter().map(|hole| &hole.contour.segments));
    let middles =
        on_chains.chain(on_holes).flat_map(|(alongs, path)| alongs.iter().map(|&along| point_along(path, along).0));
    let middles: Vec<Point> = middles.collect();
    let shared = graph.chains.iter().filter(|chain| chain.right.is_some());
    let summary = Summary {
        pairing,
        shared_length: shared.fold(0.0, |sum, chain| sum + chain.length),
        nearest_neighbour_idle: order.nearest_neighbour_idle,
        straight_idle: order.straight_idle,
        tabs: middles.len(),
        too_near: too_near(
            &in_order.iter().map(|&part| parts[part].bounds()).collect::<Vec<_>>(),
            survey.rules.heat_distance,
        ),
        loops: 0,
        loops_without_room: 0,
        short_of_tabs: tabs.parts_short,
        links: links.len(),
        link_length: links.iter().fold(0.0, |sum, link| sum + link),
    };
    Route { cuts, freed, tabs: middles, bypassed: Vec::new(), summary }
}

fn placed_path(sheet: &SheetGeometry, (placement, contour): (usize, usize)) -> PlacedPath {
    PlacedPath { placement, id: sheet.edges[placement][contour].id }
}

fn hole_cuts(path: PlacedPath, hole: &Contour, entry: f64, tabs: &[f64], span: f64) -> Vec<Cut> {
    let size = Some(hole.bounds().size());
    let blank = Cut { part: path.placement, hole: size, is_plain_hole: true, ..Cut::default() };
    let mut cuts = vec![blank.clone()];
    Stretch::of_loop(hole, entry, tabs).add_to(&mut cuts, span, Side::OnePart, &[path], &blank);
    finished(cuts, vec![path.placement])
}

/// A path that is to be cut backwards, with the distances along it of the middles of its tabs.
struct Stretch {
    path: Vec<Segment>,
    tabs: Vec<f64>,
}

impl Stretch {
    fn of_loop(contour: &Contour, entry: f64, tabs: &[f64]) -> Self {
        let length = contour.length();
        let moved = tabs.iter().map(|along| (along - entry).rem_euclid(length));
        // A tab at the entry is at both ends.
        Self { path: contour.opened_at(entry), tabs: moved.chain(tabs.contains(&entry).then_some(length)).collect() }
    }

    fn reversed(self) -> Self {
        let length = path_length(&self.path);
        Self {
            path: self.path.iter().rev().map(Segment::reversed).collect(),
            tabs: self.tabs.iter().map(|along| length - along).collect(),
        }
    }

    /// It goes on from the last of the `cuts`, and starts a `blank` one after each tab.
    fn add_to(mut self, cuts: &mut Vec<Cut>, span: f64, side: Side, paths: &[PlacedPath], blank: &Cut) {
        self.tabs.sort_by(|a, b| b.total_cmp(a));
        let mut until = f64::MAX;
        for middle in self.tabs.into_iter().map(Some).chain([None]) {
            let (from, cut) = (middle.map_or(0.0, |middle| middle + span / 2.0), cuts.len() - 1);
            let steps = path_slice(&self.path, from, until);
            cuts[cut].paths.extend(paths.iter().filter(|_| !steps.is_empty()));
            cuts[cut].steps.extend(backwards(steps, side));
            if let Some(middle) = middle {
                cuts[cut].before_tab = true;
                cuts.push(Cut { after_tab: true, ..blank.clone() });
                until = middle - span / 2.0;
            }
        }
    }
}

fn finished(mut cuts: Vec<Cut>, parts: Vec<usize>) -> Vec<Cut> {
    cuts.retain(|cut| !cut.steps.is_empty());
    if let Some(first) = cuts.first_mut() {
        first.parts = parts;
    }
    cuts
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
        let (path, middles) = (chain.path.clone(), &tabs.on_chain[half.edge()]);
        let stretch = match entry {
            Some(entry) => Stretch::of_loop(&Contour { segments: path }, entry, middles),
            None => Stretch { path, tabs: middles.clone() },
        };
        let stretch = if half.is_forward() { stretch } else { stretch.reversed() };
        let side = if chain.right.is_some() { Side::TwoParts } else { Side::OnePart };
        let paths: Vec<PlacedPath> = chain.contours().map(|own| placed_path(sheet, own)).collect();
        stretch.add_to(&mut cuts, tabs.span, side, &paths, &Cut { part: chain.left, ..blank.clone() });
    }
    finished(cuts, parts)
}

fn backwards(path: Vec<Segment>, side: Side) -> impl Iterator<Item = Step> {
    path.into_iter().rev().map(move |segment| Step { side, ..Step::in_scrap(segment.reversed()) })
}
