//! Remedies: other readings of a drawing, each tried on it as far as a checked program.

use std::time::Instant;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::as_drawn::as_drawn;
use super::cutting::Programmer;
use super::machine::Machine;
use crate::budget::Budget;
use crate::drawing::{Drawing, Idea, Likelihood, Operation, Part, Role};
use crate::error::Result;
use crate::geometry::Bounds;
use crate::job::{DrawingLayer, Given, Item, Job, Loaded, PartRequest, Reading, Rotations, Stock};
use crate::nest::{Layout, Placement, Sheet};
use crate::route::Router;
use crate::text::counted;

const MOST_REMEDIES: usize = 4;
/// The ideas that are followed, the readings that each may take, and the ideas that one remedy may hold.
const MOST_IDEAS: usize = 8;
const MOST_READINGS: usize = 5;
const LONGEST_CHAIN: usize = 4;
/// A drawing of more lines and arcs has only its likeliest ideas followed.
const LARGE_DRAWING: usize = 100_000;
const IDEAS_IF_LARGE: usize = 2;
/// What counts against a remedy, besides the place of its first idea.
const PER_FURTHER_IDEA: f64 = 0.4;
const PER_SHARE_LEFT_OUT: f64 = 6.0;
const FOR_LAST_RESORT: f64 = 2.0;
const FOR_DROPPED_OUTLINE: f64 = 10.0;
const FOR_DOUBTFUL_SCALE: f64 = 1.5;
const PER_SHARE_OF_CRUMBS: f64 = 3.0;
/// A reading that leaves out a greater share of the lines is offered only if there is no other.
const MOST_LEFT_OUT: f64 = 0.7;
/// A lesser share that is left out is only lines in scrap.
const SLIGHT: f64 = 0.02;
/// A part with a shorter diagonal is more likely the centre of a letter.
const CRUMB: f64 = 8.0;
/// A lesser length is not worth a word.
const LEAST: f64 = 0.5;
/// The room round the part in a trial, beyond what the settings ask.
const ROOM: f64 = 20.0;

#[derive(Serialize)]
pub struct Remedy {
    pub flags: Vec<String>,
    pub gives: String,
}

impl std::fmt::Display for Remedy {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let is_plain = |flag: &str| flag.chars().all(|c| c.is_alphanumeric() || "-_=.:".contains(c));
        let typed = self.flags.iter().map(|flag| if is_plain(flag) { flag.clone() } else { format!("'{flag}'") });
        write!(f, "`{}` gives {}", typed.collect::<Vec<_>>().join(" "), self.gives)
    }
}

/// The job that remedies are tried for.
pub struct Trial<'a> {
    pub reading: &'a Reading,
    pub given: &'a Given,
    pub machine: &'a Machine,
}

/// A reading that has no error.
struct Candidate {
    ideas: Vec<Idea>,
    drawing: Drawing,
}

impl Trial<'_> {
    /// The remedies as sentences.
    pub fn advice(&self, request: &PartRequest, drawing: &Drawing, budget: &Budget<'_>) -> Vec<String> {
        let remedies = self.remedies(request, drawing, budget);
        let more = (budget.is_over() && !drawing.ideas.is_empty())
            .then(|| "`nestcut inspect` tries other readings of it".to_owned());
        remedies.iter().map(|remedy| format!("remedy: {remedy}")).chain(more.filter(|_| remedies.is_empty())).collect()
    }

    /// The likeliest first. A drawing with no doubts has none, and costs nothing.
    pub fn remedies(&self, request: &PartRequest, drawing: &Drawing, budget: &Budget<'_>) -> Vec<Remedy> {
        let most = if drawing.strokes.len() > LARGE_DRAWING { IDEAS_IF_LARGE } else { MOST_IDEAS };
        let firsts: Vec<&Idea> =
            drawing.ideas.iter().filter(|idea| self.is_free(idea, request, &[])).take(most).collect();
        let follow = |ideas: Vec<Idea>| self.follow(request, ideas, drawing, &mut { MOST_READINGS }, budget);
        let mut found: Vec<Candidate> = firsts.par_iter().flat_map_iter(|&idea| follow(vec![idea.clone()])).collect();
        let is_refused = drawing.errors().next().is_some();
        found.retain(|found| is_refused || found.ideas.iter().all(|idea| idea.likelihood != Likelihood::LastResort));
        if is_refused && found.iter().all(|found| found.share_left_out(drawing) > MOST_LEFT_OUT) {
            found.extend(follow(every_line_cut().filter(|idea| self.is_free(idea, request, &[])).collect()));
        }
        if !is_refused || found.iter().any(|found| found.share_left_out(drawing) <= MOST_LEFT_OUT) {
            found.retain(|found| found.share_left_out(drawing) <= MOST_LEFT_OUT);
        }
        let mut ranked: Vec<(f64, Candidate)> =
            found.into_iter().map(|found| (found.demerit(drawing), found)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut known = Vec::from_iter((!is_refused).then(|| yield_of(drawing)));
        let (mut remedies, mut proven) = (Vec::new(), FxHashSet::default());
        for (_, found) in ranked {
            let made = yield_of(&found.drawing);
            if remedies.len() == MOST_REMEDIES || budget.is_over() || known.contains(&made) {
                continue;
            }
            known.push(made.clone());
            // Most readings of one drawing have most of their parts in common.
            let is_new = |part: &&Part| self.reading.nested || !proven.contains(&fingerprint(part));
            let new: Vec<Part> = found.drawing.parts.iter().filter(is_new).cloned().collect();
            if new.is_empty() || self.program(&new).is_ok() {
                proven.extend(new.iter().map(fingerprint));
                remedies.push(Remedy { flags: flags(&found.ideas), gives: made + &loss(&found.drawing, drawing) });
            }
        }
        remedies
    }

    /// Whether neither the user nor an earlier idea has already made that choice.
    fn is_free(&self, idea: &Idea, request: &PartRequest, earlier: &[Idea]) -> bool {
        let name = flag_name(idea);
        let is_given =
            || self.reading.settings.stated().iter().chain(&request.own.stated()).any(|setting| setting.name == name);
        let is_taken = |other: &Idea| {
            other.flags == idea.flags || (flag_name(other) == name && !matches!(name, "layer" | "join-tolerance"))
        };
        (name == "layer" || !is_given()) && !earlier.iter().any(is_taken)
    }

    /// Reads the drawing with these ideas. If errors are left, it adds the ideas that those give, one at a time.
    /// `before` is the reading without the last of them.
    fn follow(
        &self,
        request: &PartRequest,
        ideas: Vec<Idea>,
        before: &Drawing,
        readings: &mut usize,
        budget: &Budget<'_>,
    ) -> Vec<Candidate> {
        if *readings == 0 || ideas.is_empty() || ideas.len() > LONGEST_CHAIN || budget.is_over() {
            return Vec::new();
        }
        *readings -= 1;
        let Ok(own) = DrawingLayer::from_flags(&flags(&ideas)) else { return Vec::new() };
        let request_now = PartRequest { own: own.stacked_on(request.own.clone()), ..request.clone() };
        let Ok(drawing) = request_now.read(self.reading) else { return Vec::new() };
        let is_sound = drawing.errors().next().is_none();
        let is_of_scale = ideas[ideas.len() - 1].likelihood == Likelihood::Scale;
        if !is_sound && !is_of_scale && drawing.errors().eq(before.errors()) {
            return Vec::new();
        }
        let is_wanted =
            |idea: &&Idea| self.is_free(idea, request, &ideas) && (!is_sound || idea.likelihood == Likelihood::Scale);
        // With few readings left, go straight to what always ends.
        let mut next: Vec<&Idea> = drawing.ideas.iter().filter(is_wanted).collect();
        if let Some(last_resort) = next.iter().position(|idea| idea.likelihood == Likelihood::LastResort) {
            next.drain((*readings / 2).min(last_resort)..last_resort);
        }
        let mut further = next.into_iter().map(|idea| {
            self.follow(request, [&ideas[..], std::slice::from_ref(idea)].concat(), &drawing, readings, budget)
        });
        let mut found = further.find(|found| !found.is_empty()).unwrap_or_default();
        found.extend(is_sound.then_some(Candidate { ideas, drawing }));
        found
    }

    /// Makes and checks a program for each part, on a sheet of its own.
    fn program(&self, parts: &[Part]) -> Result<()> {
        let mut settings = self.given.resolve(&self.machine.preset)?;
        settings.table = None;
        let (spacing, mut unheeded) = (settings.spacing(), Vec::new());
        let items = parts.iter().zip(0..).map(|(part, id)| Item::new(id, part.clone(), 1, Rotations::Any)).collect();
        let (job, layout) = if self.reading.nested {
            as_drawn(Loaded { items, stock: Vec::new() }, self.given, &self.machine.preset, &mut unheeded)?
        } else {
            let room = ROOM + spacing.margin + 2.0 * spacing.between_parts();
            let size = Bounds::of(parts.iter().map(Part::size)).grown(2.0 * room).max;
            let sheet = |item: usize| Sheet {
                stock: 0,
                placements: vec![Placement { item, rotation: 0.0, mirrored: false, x: room, y: room }],
            };
            let job =
                Job::new(Loaded { items, stock: vec![Stock::sheet(size, parts.len())] }, settings, &mut unheeded)?;
            (job, Layout { sheets: (0..parts.len()).map(sheet).collect(), left: Vec::new() })
        };
        let programmer = Programmer { job: &job, post: &self.machine.post, router: Router::Matching };
        programmer.cutting(layout, &Budget::until(Some(Instant::now()))).map(drop)
    }
}

/// The reading that asks no questions.
fn every_line_cut() -> impl Iterator<Item = Idea> {
    let flags: [&[&str]; 3] = [&["--overlaps", "cut"], &["--open-lines", "cut"], &["--ignore-open"]];
    flags.into_iter().map(|flags| Idea {
        likelihood: Likelihood::LastResort,
        flags: flags.iter().map(|&flag| flag.into()).collect(),
    })
}

impl Candidate {
    fn share_left_out(&self, original: &Drawing) -> f64 {
        let left_out = left_out(&self.drawing, original);
        left_out / (left_out + worked_length(&self.drawing))
    }
    fn demerit(&self, original: &Drawing) -> f64 {
        let when = |condition: bool, demerit: f64| if condition { demerit } else { 0.0 };
        let has = |ideas: &[Idea], likelihood: Likelihood| ideas.iter().any(|idea| idea.likelihood == likelihood);
        let parts = &self.drawing.parts;
        let crumbs = parts.iter().filter(|part| part.size().length() < CRUMB).count();
        f64::from(self.ideas[0].likelihood as u8)
            + PER_FURTHER_IDEA * (self.ideas.len() - 1) as f64
            + PER_SHARE_LEFT_OUT * (self.share_left_out(original) - SLIGHT).max(0.0)
            + PER_SHARE_OF_CRUMBS * (crumbs as f64 / parts.len() as f64 - SLIGHT).max(0.0)
            + when(has(&self.ideas[1..], Likelihood::LastResort), FOR_LAST_RESORT)
            + when(self.drawing.drops_an_outline, FOR_DROPPED_OUTLINE)
            + when(has(&self.drawing.ideas, Likelihood::Scale), FOR_DOUBTFUL_SCALE)
    }
}

fn flag_name(idea: &Idea) -> &str {
    idea.flags[0].trim_start_matches('-').split('=').next().unwrap_or_default()
}

/// A later value of a flag stands in place of an earlier.
fn flags(ideas: &[Idea]) -> Vec<String> {
    let stands = |&(i, idea): &(usize, &Idea)| {
        flag_name(idea) == "layer" || ideas[i + 1..].iter().all(|later| flag_name(later) != flag_name(idea))
    };
    ideas.iter().enumerate().filter(stands).flat_map(|(_, idea)| idea.flags.clone()).collect()
}

/// The same for two parts that are alike to a thousandth of a millimetre.
fn fingerprint(part: &Part) -> [i64; 6] {
    let [cuts, marks] = [Operation::OpenCut, Operation::Mark].map(|operation| part.length_of(operation));
    [part.region.area(), part.region.edge_length(), part.size().x, part.size().y, cuts, marks]
        .map(|figure| (1e3 * figure).round() as i64)
}

fn worked_length(drawing: &Drawing) -> f64 {
    let length =
        |part: &Part| part.region.edge_length() + part.length_of(Operation::OpenCut) + part.length_of(Operation::Mark);
    drawing.parts.iter().map(length).sum()
}

/// What it leaves out of its own lines, and of the layers that the `original` reading works on.
fn left_out(drawing: &Drawing, original: &Drawing) -> f64 {
    let newly_skipped =
        original.layers.iter().zip(&drawing.layers).filter(|(_, now)| matches!(now.purpose.role, Role::Skip(_)));
    drawing.left_out + newly_skipped.map(|(before, _)| before.length).sum::<f64>()
}

fn yield_of(drawing: &Drawing) -> String {
    let parts = &drawing.parts;
    let total = |figure: &dyn Fn(&Part) -> f64| parts.iter().map(figure).sum::<f64>();
    let size = parts.iter().map(Part::size).max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
    let holes = counted(parts.iter().map(|part| part.region.holes.len()).sum(), "hole");
    let (count, of) = (counted(parts.len(), "part"), if parts.len() == 1 { "of" } else { "of up to" });
    let mut words = format!("{count} {of} {:.1} x {:.1} mm, with {holes}", size.x, size.y);
    for (operation, name) in [(Operation::OpenCut, "open cuts"), (Operation::Mark, "marks")] {
        let length = total(&|part| part.length_of(operation));
        words.extend((length >= LEAST).then(|| format!(", {length:.0} mm of {name}")));
    }
    words
}

fn loss(drawing: &Drawing, original: &Drawing) -> String {
    let left_out = left_out(drawing, original);
    let outline = if drawing.drops_an_outline { ", among them an outline whose holes become parts" } else { "" };
    if left_out < LEAST { String::new() } else { format!("; it leaves out {left_out:.0} mm of lines{outline}") }
}
