//! A route made into what the head does: marks, leads, passes, small holes and rapids.

mod leads;
mod rapids;

use crate::budget::Budget;
use crate::geometry::{Point, Segment, path_slice};
use crate::job::{Job, Rapids};
use crate::nest::Sheet;
use crate::route::{Cut, Route, Step, Stop, Tour};
use leads::Leads;
use rapids::Debris;

/// How far a cut may stray and still be one line or arc.
const STRAIGHT: f64 = 1e-5;

/// What a machine can do, as far as the toolpath depends on it.
#[derive(Clone, Copy)]
pub struct Abilities {
    /// The head rises clear of freed pieces for every rapid.
    pub lifts: bool,
    pub marks: bool,
}

/// One run of the tool, from on to off.
#[derive(Clone, Default)]
pub struct Stroke {
    /// The corners of the rapid that leads to it, ending at its start.
    pub approach: Vec<Point>,
    pub steps: Vec<Step>,
    /// The run past the start of a small hole.
    pub overburn: Vec<Segment>,
    pub item: usize,
    pub is_mark: bool,
    /// Counted from 1.
    pub pass: u32,
    pub small_hole: bool,
    /// Height control would dive into an old kerf, or on slowing down.
    pub hold_height: bool,
    pub before_tab: bool,
}

pub struct Toolpath {
    pub strokes: Vec<Stroke>,
    /// Pierces that are neither in scrap nor in an earlier kerf.
    pub edge_pierces: usize,
}

pub fn toolpath(job: &Job, sheet: &Sheet, route: &Route, abilities: Abilities, budget: &Budget<'_>) -> Toolpath {
    let debris = Debris::new(&route.freed);
    let mut leads = Leads::new(job, sheet, route, &debris);
    let mut strokes = if abilities.marks { marks(job, sheet, budget) } else { Vec::new() };
    let mut here = strokes.last().map_or(Point::ZERO, Stroke::end);
    let mut edge_pierces = 0;
    for (number, cut) in route.cuts.iter().enumerate() {
        let small_hole = cut.hole.is_some_and(|size| job.is_small_hole(size));
        let lead_in = leads.lead_in(number, small_hole);
        edge_pierces += usize::from(lead_in.is_empty() && !leads.starts_in_kerf(number));
        let lead = |path: Vec<Segment>| path.into_iter().map(|segment| Step { segment, shared: false });
        let steps: Vec<Step> = lead(lead_in).chain(straightened(cut)).chain(lead(leads.lead_out(number))).collect();
        let contour: Vec<Segment> = cut.steps.iter().map(|step| step.segment).collect();
        let closes = !cut.after_tab && !cut.before_tab;
        let stroke = Stroke {
            overburn: if small_hole && closes { path_slice(&contour, 0.0, job.process.overburn) } else { Vec::new() },
            item: sheet.placements[cut.part].item,
            small_hole,
            hold_height: small_hole || cut.meets_kerfs,
            before_tab: cut.before_tab,
            steps,
            ..Stroke::default()
        };
        for pass in 1..=job.process.passes as u32 {
            let start = stroke.steps[0].segment.start;
            let avoids = job.rapids == Rapids::Avoid && !abilities.lifts && !budget.is_over();
            let approach =
                avoids.then(|| debris.way_round(here, start, number, job.stock[sheet.stock].bounds())).flatten();
            strokes.push(Stroke { approach: approach.unwrap_or(vec![start]), pass, ..stroke.clone() });
            here = stroke.end();
        }
    }
    Toolpath { strokes, edge_pierces }
}

impl Stroke {
    fn end(&self) -> Point {
        self.overburn.last().map_or(self.steps[self.steps.len() - 1].segment.end, |segment| segment.end)
    }
}

/// The cut without the corners that are none, where it runs straight through a junction. A slanting line keeps them:
/// rounding would move it off the junction, and a cut that leaves there at a fine angle would graze its part.
fn straightened(cut: &Cut) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::with_capacity(cut.steps.len());
    for step in &cut.steps {
        let chord = step.segment.chord();
        let slants = !step.segment.is_arc() && chord.x.abs().min(chord.y.abs()) > STRAIGHT;
        match steps
            .last_mut()
            .filter(|last| last.shared == step.shared && !slants)
            .and_then(|last| Some((last.segment.joined(&step.segment, STRAIGHT)?, last)))
        {
            Some((whole, last)) => last.segment = whole,
            None => steps.push(*step),
        }
    }
    steps
}

/// Every mark, while the sheet is still whole, each from its nearer end.
fn marks(job: &Job, sheet: &Sheet, budget: &Budget<'_>) -> Vec<Stroke> {
    let mut paths: Vec<(usize, Vec<Segment>)> = Vec::new();
    for placement in &sheet.placements {
        let placed = |feature: &crate::drawing::Feature| (placement.item, feature.mapped(&placement.transform()).path);
        paths.extend(job.items[placement.item].part.features.iter().map(placed));
    }
    let ends = paths.iter().map(|(_, path)| [path[0].start, path[path.len() - 1].end]);
    let stops: Vec<Stop> = ends.map(|[a, b]| Stop { ways: vec![[a, b], [b, a]], before: Vec::new() }).collect();
    let stroke = |(stop, way): (usize, usize)| {
        let (item, path) = &paths[stop];
        let path: Vec<Segment> =
            if way == 0 { path.clone() } else { path.iter().rev().map(Segment::reversed).collect() };
        let steps = path.iter().map(|&segment| Step { segment, shared: false }).collect();
        Stroke { approach: vec![path[0].start], steps, item: *item, is_mark: true, pass: 1, ..Stroke::default() }
    };
    Tour::nearest_neighbour(&stops, false).improved(&budget.share(0.3)).order().into_iter().map(stroke).collect()
}
