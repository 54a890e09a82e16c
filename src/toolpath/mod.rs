//! A route made into what the head does: marks, leads, passes, small holes and rapids.

mod leads;
mod rapids;

use std::f64::consts::TAU;

use crate::drawing::{Feature, Operation, Tuning};
use crate::geometry::tolerance::JOIN;
use crate::geometry::{Point, Segment, SegmentIndex, path_slice, point};
use crate::job::{Machining, Rapids, Work};
use crate::nest::SheetGeometry;
use crate::route::{Cut, Route, Step};
use leads::Leads;
use rapids::Debris;

/// How far a cut may stray and still be one line or arc.
const STRAIGHT: f64 = 1e-5;
/// A machine that cannot make a spot marks a ring of this radius.
const SPOT_RADIUS: f64 = 0.3;

/// What a machine can do, as far as the toolpath depends on it.
#[derive(Clone, Copy)]
pub struct Abilities {
    /// The head rises clear of freed pieces for every rapid.
    pub lifts: bool,
    pub marks: bool,
    /// It has a way of its own to make a spot.
    pub spots: bool,
}

/// One run of the tool, from on to off.
#[derive(Clone, Default)]
pub struct Stroke {
    /// The corners of the rapid that leads to it, ending at its start.
    pub approach: Vec<Point>,
    pub steps: Vec<Step>,
    /// The run past the start of a loop.
    pub overburn: Vec<Segment>,
    pub item: usize,
    pub is_mark: bool,
    /// A mark that is made in the machine's own way for a spot. Its one step has no length.
    pub is_spot: bool,
    pub is_open_cut: bool,
    pub work: Work,
    /// Counted from 1.
    pub pass: u32,
    pub small_hole: bool,
    /// Height control would dive into an old kerf, or on slowing down.
    pub hold_height: bool,
    pub before_tab: bool,
    /// Its pierce is neither in scrap nor in an earlier kerf.
    pub pierces_on_edge: bool,
}

pub struct Toolpath {
    pub strokes: Vec<Stroke>,
}

/// The `features`, in their order and while the sheet is still whole, and then the route's cuts.
/// Cuts that start or end near a `cramped` place get no lead there.
pub fn toolpath(
    sheet: &SheetGeometry,
    features: &[(usize, Feature)],
    route: &Route,
    machining: &Machining,
    abilities: Abilities,
    cramped: &[Point],
) -> Toolpath {
    let debris = Debris::new(&route.freed);
    let mut leads = Leads::new(machining, sheet, route, &debris, cramped);
    let mut strokes = Vec::new();
    for stroke in features.iter().filter_map(|(item, feature)| feature_stroke(*item, feature, machining, abilities)) {
        strokes.extend((1..=stroke.work.passes).map(|pass| Stroke { pass, ..stroke.clone() }));
    }
    let edges = TunedEdges::new(&sheet.features);
    let avoids = machining.rapids == Rapids::Avoid && !abilities.lifts;
    for (number, cut) in route.cuts.iter().enumerate() {
        let (item, work) = (sheet.items[cut.part], edges.work(cut, machining));
        let stroke = Stroke { item, work, ..cut_stroke(number, cut, &mut leads, machining) };
        for pass in 1..=work.passes {
            let (here, start) = (strokes.last().map_or(Point::ZERO, Stroke::end), stroke.steps[0].segment.start);
            let detour = if avoids { debris.way_round(here, start, number, sheet.stock_bounds) } else { None };
            let pierces_on_edge = stroke.pierces_on_edge && pass == 1;
            strokes.push(Stroke { approach: detour.unwrap_or(vec![start]), pass, pierces_on_edge, ..stroke.clone() });
        }
    }
    Toolpath { strokes }
}

/// `None` if the machine cannot do it.
fn feature_stroke(item: usize, feature: &Feature, machining: &Machining, abilities: Abilities) -> Option<Stroke> {
    let along = |path: Vec<Segment>| Stroke {
        approach: vec![path[0].start],
        steps: unshared(path).collect(),
        item,
        ..Stroke::default()
    };
    let mark = |path: Vec<Segment>| Stroke { is_mark: true, work: machining.marking(feature.tuning), ..along(path) };
    let (path, [start, _]) = (feature.path.clone(), feature.ends());
    match feature.operation {
        Operation::Mark => abilities.marks.then(|| mark(path)),
        Operation::Spot if abilities.spots => Some(Stroke { is_spot: true, ..mark(path) }),
        Operation::Spot => {
            abilities.marks.then(|| mark(Segment::arcs(start, start + point(SPOT_RADIUS, 0.0), TAU).collect()))
        }
        // Most are too short for height control, or run beside other kerfs.
        Operation::OpenCut => Some(Stroke {
            is_open_cut: true,
            work: machining.cutting(feature.tuning),
            hold_height: true,
            ..along(path)
        }),
        Operation::Edge => None,
    }
}

/// The outlines and holes whose layers have values of their own.
struct TunedEdges {
    lines: SegmentIndex,
    tunings: Vec<Tuning>,
}

impl TunedEdges {
    fn new(features: &[(usize, Feature)]) -> Self {
        let edges = features.iter().map(|(_, feature)| feature).filter(|feature| feature.operation == Operation::Edge);
        let (lines, tunings) = edges.flat_map(|edge| edge.path.iter().map(|&line| (line, edge.tuning))).unzip();
        Self { lines: SegmentIndex::new(lines), tunings }
    }

    /// A cut that runs along several layers takes the strongest, so that it goes through everywhere.
    fn work(&self, cut: &Cut, machining: &Machining) -> Work {
        let of_step = |step: &Step| {
            let nearest = self.lines.nearest(step.segment.middle(), machining.process.kerf + JOIN);
            machining.cutting(nearest.map(|(line, _)| self.tunings[line]).unwrap_or_default())
        };
        let steps = if self.tunings.is_empty() { &cut.steps[..1] } else { &cut.steps };
        steps.iter().map(of_step).max_by(|a, b| a.dose().total_cmp(&b.dose())).unwrap_or_default()
    }
}

fn cut_stroke(number: usize, cut: &Cut, leads: &mut Leads<'_>, machining: &Machining) -> Stroke {
    let small_hole = cut.hole.is_some_and(|size| machining.is_small_hole(size));
    let contour: Vec<Segment> = cut.steps.iter().map(|step| step.segment).collect();
    let closes =
        !cut.after_tab && !cut.before_tab && contour[0].start.distance(contour[contour.len() - 1].end) < STRAIGHT;
    let runs_on = closes && (small_hole || !machining.is_plasma());
    let overburn = if runs_on { path_slice(&contour, 0.0, machining.process.overburn) } else { Vec::new() };
    let lead_in = leads.lead_in(number, small_hole);
    let lead_out = if overburn.is_empty() { leads.lead_out(number) } else { Vec::new() };
    Stroke {
        pierces_on_edge: lead_in.is_empty() && !leads.starts_in_kerf(number),
        steps: unshared(lead_in).chain(straightened(cut)).chain(unshared(lead_out)).collect(),
        overburn,
        small_hole,
        hold_height: small_hole || cut.meets_kerfs,
        before_tab: cut.before_tab,
        ..Stroke::default()
    }
}

fn unshared(path: Vec<Segment>) -> impl Iterator<Item = Step> {
    path.into_iter().map(|segment| Step { segment, shared: false })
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
