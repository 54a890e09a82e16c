//! Each cut as a stroke with its leads. One that would start on a part's edge is started elsewhere.

use super::leads::{Leads, WHOLE_LEAD};
use crate::geometry::{Point, Segment, Transform, path_length, path_slice};
use crate::model::{Machining, Operation, PlacedPath, Work, merging_distance};
use crate::route::{Cut, Manner, Side, Step};

/// How far a cut may stray and still be one line or arc.
const STRAIGHT: f64 = 1e-5;
/// The steps of a cut along which another place to start is looked for.
const MOST_STEPS_BACK: usize = 40;
/// In merging distances: how far into a step that borders scrap such a place is tried, beyond a lead's length.
const PAST_THE_CORNER: f64 = 3.0;

/// What a stroke is for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    /// Outlines and holes.
    #[default]
    Contour,
    /// A spot is made in the machine's own way, and its one step has no length.
    Feature(Operation),

    CutUp,
    Crop,
}

/// Where a stroke starts.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Start {
    #[default]
    AsAsked,
    /// In scrap that had no room for the whole lead.
    ShortLead,
    /// In a hole that is too small for the whole lead.
    SmallHole,
    InKerf,
    /// Neither in scrap nor in an earlier kerf.
    OnEdge,
}

/// How one line of a fill is joined to the others. The head feeds along all of them, and only the lines are lit.
#[derive(Clone)]
pub struct Scan {
    /// The head comes to it by a rapid, which ends where its run-up starts.
    pub is_first: bool,
    /// The corners of the dark moves that lead to it.
    pub run_up: Vec<Point>,
    /// Where the head stops, if no line follows without a rapid.
    pub run_out: Option<Point>,
}

/// One run of the tool, from on to off.
#[derive(Clone, Default)]
pub struct Stroke {
    /// The corners of the rapid that leads to it, ending at its start.
    pub approach: Vec<Point>,
    pub steps: Vec<Step>,
    /// What the torch does at its pierce height. It ends where it starts.
    pub wiggle: Vec<Segment>,
    pub scan: Option<Scan>,
    /// The run past the start of a loop.
    pub overburn: Vec<Segment>,
    /// A cut in the skeleton has none.
    pub item: Option<usize>,
    /// The contours or the feature that it makes.
    pub paths: Vec<PlacedPath>,
    pub purpose: Purpose,
    pub work: Work,
    /// Counted from 1.
    pub pass: u32,
    pub small_hole: bool,
    /// Height control would dive into an old kerf, or on slowing down.
    pub hold_height: bool,
    /// It meets another cut, or its own.
    pub meets_kerfs: bool,
    pub before_tab: bool,
    pub start: Start,
}

impl Stroke {
    /// With no leads.
    pub fn along(path: &[Segment], purpose: Purpose, work: Work) -> Self {
        Self { steps: path.iter().copied().map(Step::in_scrap).collect(), purpose, work, ..Self::default() }
    }

    pub fn is_mark(&self) -> bool {
        matches!(self.purpose, Purpose::Feature(operation) if operation.is_mark())
    }

    pub fn pierce(&self) -> Point {
        self.steps[0].segment.start
    }

    /// Where its lead meets the part.
    pub fn entry(&self) -> Option<Point> {
        self.steps.iter().find(|step| step.side != Side::Scrap).map(|step| step.segment.start)
    }

    /// Where the rapid before it ends, unless it has none.
    pub fn head_start(&self) -> Option<Point> {
        self.scan.as_ref().map_or(Some(self.pierce()), |scan| scan.is_first.then(|| scan.run_up[0]))
    }

    pub fn end(&self) -> Point {
        let beyond = self.scan.as_ref().and_then(|scan| scan.run_out).or(self.overburn.last().map(|last| last.end));
        beyond.unwrap_or(self.steps[self.steps.len() - 1].segment.end)
    }

    pub fn slows(&self) -> bool {
        self.steps.iter().any(|step| step.manner == Manner::Slow)
    }

    pub fn map(&mut self, map: &Transform) {
        let steps = self.steps.iter_mut().map(|step| &mut step.segment);
        steps.chain(&mut self.wiggle).chain(&mut self.overburn).for_each(|line| *line = line.mapped(map));
        let dark = self.scan.iter_mut().flat_map(|scan| scan.run_up.iter_mut().chain(&mut scan.run_out));
        self.approach.iter_mut().chain(dark).for_each(|at| *at = map.apply(*at));
    }
}

/// One stroke, or two if the cut has no room to start where it does.
pub fn cut_strokes(cut: &Cut, number: usize, leads: &mut Leads<'_>, machining: &Machining) -> Vec<Stroke> {
    if cut.is_from_an_edge {
        return vec![Stroke { start: Start::AsAsked, ..led(cut, number, Vec::new(), leads, machining) }];
    }
    let roomier = || other_entries(cut).find(|other| leads.has_whole_lead(other, number));
    let moved = leads.had_better_move(cut, number).then(roomier).flatten();
    let cut = moved.as_ref().unwrap_or(cut);
    let small_hole = cut.hole.is_some_and(|size| machining.is_small_hole(size));
    let (lead_in, start) = (leads.lead_in(cut, number, small_hole), cut.steps[0].segment.start);
    let scars = lead_in.is_empty() && !leads.is_in_kerf(start, number);
    let may_move = machining.process.lead_in > 0.0 && !cut.is_plain_hole && !leads.is_cramped(start);
    if let Some(whole) = (scars && may_move).then(|| entered_elsewhere(cut, number, leads, machining)).flatten() {
        return vec![whole];
    }
    let Some((head, rest)) = (scars && may_move).then(|| started_further_on(cut, number, leads, machining)).flatten()
    else {
        return vec![led(cut, number, lead_in, leads, machining)];
    };
    if rest.is_empty() {
        return vec![head];
    }
    let rest = led(
        &Cut { steps: rest, after_tab: false, meets_kerfs: true, ..cut.clone() },
        number,
        Vec::new(),
        leads,
        machining,
    );
    vec![head, Stroke { start: Start::InKerf, ..rest }]
}

/// One whole contour that meets no other cut can start anywhere, and keeps its direction and its single pierce.
fn other_entries(cut: &Cut) -> impl Iterator<Item = Cut> + '_ {
    let may_move = cut.is_whole_loop() && !cut.meets_kerfs && cut.paths.len() == 1;
    let on_part = (0..cut.steps.len()).filter(move |&k| may_move && cut.steps[k].side != Side::Scrap);
    on_part.step_by(cut.steps.len().div_ceil(MOST_STEPS_BACK)).map(|k| {
        let half = |from: f64, to: f64| Step { segment: cut.steps[k].segment.slice(from, to), ..cut.steps[k] };
        let steps = [&[half(0.5, 1.0)], &cut.steps[k + 1..], &cut.steps[..k], &[half(0.0, 0.5)]].concat();
        Cut { steps, ..cut.clone() }
    })
}

fn entered_elsewhere(cut: &Cut, number: usize, leads: &mut Leads<'_>, machining: &Machining) -> Option<Stroke> {
    other_entries(cut).find_map(|other| {
        let lead_in = leads.lead_in(&other, number, false);
        (!lead_in.is_empty()).then(|| led(&other, number, lead_in, leads, machining))
    })
}

/// The head of the cut, made backwards from the first place that is in an earlier kerf or has room for a lead; and the
/// rest, which starts in its kerf. The head meets no other cut on its way, so it frees nothing in either direction.
fn started_further_on(
    cut: &Cut,
    number: usize,
    leads: &mut Leads<'_>,
    machining: &Machining,
) -> Option<(Stroke, Vec<Step>)> {
    let web = merging_distance(machining.process.kerf);
    for (k, step) in cut.steps.iter().enumerate().take(MOST_STEPS_BACK) {
        // Cut backwards, a corner's loop would not be the same.
        if step.side == Side::Scrap {
            return None;
        }
        let into_it = (machining.process.lead_in + PAST_THE_CORNER * web) / step.segment.length();
        let within = (step.side != Side::TwoParts).then_some(into_it.min(0.5));
        // The stroke that ends at a tab is what shows it in the program.
        let at_its_end = (!cut.before_tab || k + 1 < cut.steps.len()).then_some(1.0);
        for t in within.into_iter().chain(at_its_end) {
            let at = step.segment.at(t);
            if cut.steps[..k].iter().any(|earlier| earlier.segment.start.distance(at) < web / 2.0) {
                return None;
            }
            let piece =
                |from: f64, to: f64| (from < to).then(|| Step { segment: step.segment.slice(from, to), ..*step });
            let steps = cut.steps[..k].iter().copied().chain(piece(0.0, t)).rev().map(|own| own.reversed()).collect();
            let head = Cut { steps, meets_kerfs: true, ..Cut::default() };
            let lead_in = leads.lead_in(&head, number, false);
            if !lead_in.is_empty() || leads.is_in_kerf(at, number) {
                let rest = piece(t, 1.0).into_iter().chain(cut.steps[k + 1..].iter().copied()).collect();
                return Some((with_lead_in(&head, number, lead_in, leads, machining), rest));
            }
            if leads.is_near_kerf(at, number, web) {
                return None;
            }
        }
    }
    None
}

fn with_lead_in(cut: &Cut, number: usize, lead_in: Vec<Segment>, leads: &Leads<'_>, machining: &Machining) -> Stroke {
    let (length, asked) = (path_length(&lead_in) + WHOLE_LEAD, machining.process.lead_in);
    let start = match cut.hole.map(|size| size.x.min(size.y) / 2.0) {
        _ if lead_in.is_empty() && leads.is_in_kerf(cut.steps[0].segment.start, number) => Start::InKerf,
        _ if lead_in.is_empty() => Start::OnEdge,
        _ if length >= asked || leads.fixed_pierce(cut) == Some(lead_in[0].start) => Start::AsAsked,
        Some(radius) if radius < asked => Start::SmallHole,
        _ => Start::ShortLead,
    };
    let steps = lead_in.into_iter().map(Step::in_scrap).chain(straightened(cut)).collect();
    let Cut { meets_kerfs, before_tab, .. } = *cut;
    Stroke { steps, start, hold_height: meets_kerfs, meets_kerfs, before_tab, ..Stroke::default() }
}

/// With that lead-in, and with a lead-out or an overburn.
fn led(cut: &Cut, number: usize, lead_in: Vec<Segment>, leads: &mut Leads<'_>, machining: &Machining) -> Stroke {
    let small_hole = cut.hole.is_some_and(|size| machining.is_small_hole(size));
    let contour: Vec<Segment> = cut.steps.iter().map(|step| step.segment).collect();
    let runs_on = cut.is_whole_loop() && (small_hole || !machining.is_plasma());
    let overburn = if runs_on { path_slice(&contour, 0.0, machining.process.overburn) } else { Vec::new() };
    let mut stroke = with_lead_in(cut, number, lead_in, leads, machining);
    if overburn.is_empty() {
        stroke.steps.extend(leads.lead_out(cut, number).into_iter().map(Step::in_scrap));
    }
    Stroke { overburn, small_hole, hold_height: small_hole || cut.meets_kerfs, ..stroke }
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
            .filter(|last| last.side == step.side && !slants)
            .and_then(|last| Some((last.segment.joined(&step.segment, STRAIGHT)?, last)))
        {
            Some((whole, last)) => last.segment = whole,
            None => steps.push(*step),
        }
    }
    steps
}
