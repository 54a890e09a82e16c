//! Remedies: other readings of a drawing, each tried on it as far as a checked program.

use std::time::Instant;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::as_drawn::as_drawn;
use super::candidate::{Candidate, loss, yield_of};
use super::cutting::Programmer;
use super::machine::Machine;
use super::resolution::Resolution;
use crate::budget::Budget;
use crate::drawing::{Drawing, Idea, Likelihood};
use crate::geometry::Bounds;
use crate::job::{DrawingLayer, Given, Job, Loaded, Order, PartRequest, Reading};
use crate::model::{
    Diagnostic, Item, Layout, Operation, OtherReading, Overlaps, Part, Placement, ReadAs, Remedy, Result, Rotations,
    Sheet, Stock, Treatment,
};
use crate::route::Router;

const MOST_REMEDIES: usize = 4;
/// The ideas that are followed, besides the last resorts.
const MOST_IDEAS: usize = 8;
/// The readings that one idea may lead to, and the ideas that one remedy may hold.
const MOST_READINGS: usize = 5;
const LONGEST_CHAIN: usize = 4;
/// A drawing of more lines and arcs has only its likeliest ideas followed.
const LARGE_DRAWING: usize = 100_000;
const IDEAS_IF_LARGE: usize = 2;
/// A reading that leaves out a greater share of the lines is offered only if there is no other.
const MOST_LEFT_OUT: f64 = 0.7;
/// The room round the part in a trial, beyond what the settings ask.
const ROOM: f64 = 20.0;

/// The job that remedies are tried for.
pub struct Trial<'a> {
    pub reading: &'a Reading,
    pub given: &'a Given,
    pub machine: &'a Machine,
}

/// Reads an order's drawings one at a time, and tries remedies with its settings.
pub struct Inspector {
    pub reading: Reading,
    given: Given,
    machine: Machine,
}

impl Inspector {
    pub fn new(order: &Order, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        let with = |given: Given| {
            let Resolution { machine, given, settings } = Resolution::new(given, None, &mut Vec::new())?;
            Ok(Self { reading: order.reading(&settings), given, machine })
        };
        let inspector = with(order.given.clone()).or_else(|error: Diagnostic| {
            let why = |error: &Diagnostic| {
                format!("remedies are tried with the usual settings, since these cannot be cut: {error}")
            };
            warnings.push(error.retold(why).into_warning());
            with(Given::default())
        })?;
        inspector.reading.options(&DrawingLayer::default())?;
        Ok(inspector)
    }

    /// For a part that names a material of its own, on which its bridges and its thin places depend.
    pub fn for_its_material(order: &Order, request: &PartRequest) -> Option<Self> {
        let alone = Order {
            parts: vec![request.clone()],
            given: order.given.clone(),
            flags: order.flags.clone(),
            ..Order::default()
        };
        let groups = (!request.line.grade.is_empty()).then(|| alone.by_material().ok())??;
        Self::new(groups.first()?, &mut Vec::new()).ok()
    }

    pub fn remedies(&self, request: &PartRequest, drawing: &Drawing) -> Vec<OtherReading> {
        let Self { reading, given, machine } = self;
        Trial { reading, given, machine }.remedies(request, drawing, &Budget::until(None))
    }
}

impl Trial<'_> {
    /// If the time ran out before any was found, the remedy is to look again.
    pub fn advice(&self, request: &PartRequest, drawing: &Drawing, budget: &Budget<'_>) -> Vec<Remedy> {
        let remedies = self.remedies(request, drawing, budget);
        if remedies.is_empty() && budget.is_over() && !drawing.ideas.is_empty() {
            return vec![Remedy::TryReadings];
        }
        remedies.into_iter().map(Remedy::Read).collect()
    }

    /// The likeliest first. A drawing with no doubts has none, and costs nothing.
    pub fn remedies(&self, request: &PartRequest, drawing: &Drawing, budget: &Budget<'_>) -> Vec<OtherReading> {
        if drawing.ideas.is_empty() {
            return Vec::new();
        }
        let (mut ranked, unit) = (self.candidates(request, drawing, budget), self.reading.shop_units);
        ranked.sort_by(|a, b| a.demerit(drawing).total_cmp(&b.demerit(drawing)));
        let mut known = Vec::from_iter((!drawing.is_refused()).then(|| yield_of(drawing, unit)));
        let (mut remedies, mut proven) = (Vec::new(), FxHashSet::default());
        for found in ranked {
            let made = yield_of(&found.drawing, unit);
            if remedies.len() == MOST_REMEDIES || budget.is_over() || known.contains(&made) {
                continue;
            }
            known.push(made.clone());
            // Most readings of one drawing have most of their parts in common.
            let is_new = |part: &&Part| self.reading.nested || !proven.contains(&fingerprint(part));
            let new: Vec<Part> = found.drawing.parts.iter().filter(is_new).cloned().collect();
            if new.is_empty() || self.program(&new).is_ok() {
                proven.extend(new.iter().map(fingerprint));
                remedies.push(OtherReading {
                    choices: choices(&found.ideas),
                    gives: made + &loss(&found.drawing, drawing, unit),
                });
            }
        }
        remedies
    }

    fn candidates(&self, request: &PartRequest, drawing: &Drawing, budget: &Budget<'_>) -> Vec<Candidate> {
        let most = if drawing.strokes.len() > LARGE_DRAWING { IDEAS_IF_LARGE } else { MOST_IDEAS };
        let is_free = |idea: &Idea| self.is_free(idea, request, &[]);
        let (last_resorts, others): (Vec<Idea>, Vec<Idea>) =
            drawing.ideas.iter().filter(|idea| is_free(idea)).cloned().partition(is_last_resort);
        let firsts: Vec<Idea> = others.into_iter().take(most).chain(last_resorts).collect();
        let follow = |ideas: Vec<Idea>| self.follow(request, ideas, drawing, &mut { MOST_READINGS }, budget);
        let mut found: Vec<Candidate> = firsts.into_par_iter().flat_map_iter(|idea| follow(vec![idea])).collect();

        let keeps_enough = |found: &Candidate| found.share_left_out(drawing) <= MOST_LEFT_OUT;
        if !drawing.is_refused() {
            found.retain(|found| keeps_enough(found) && !found.ideas.iter().any(is_last_resort));
        } else if found.iter().any(keeps_enough) {
            found.retain(keeps_enough);
        } else {
            found.extend(follow(every_line_cut().filter(is_free).collect()));
        }
        found
    }

    /// Whether neither the user nor an earlier idea has already made that choice.
    fn is_free(&self, idea: &Idea, request: &PartRequest, earlier: &[Idea]) -> bool {
        let name = idea.setting();
        let is_given =
            || self.reading.settings.stated().iter().chain(&request.own.stated()).any(|setting| setting.name == name);
        let is_taken = |other: &Idea| {
            let names_its_layer = |own: &ReadAs| idea.choices.iter().any(|choice| choice.is_of_the_layer_of(own));
            other.choices == idea.choices
                || other.choices.iter().any(names_its_layer)
                || (other.setting() == name && !matches!(name, "layer" | "join-tolerance"))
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
        let Some(drawing) = self.read_with(request, &ideas) else { return Vec::new() };
        let is_of_scale = ideas[ideas.len() - 1].likelihood == Likelihood::Scale;
        if drawing.is_refused() && !is_of_scale && drawing.errors().eq(before.errors()) {
            return Vec::new();
        }
        let mut found = Vec::new();
        for idea in self.next_ideas(&drawing, request, &ideas, *readings) {
            if !drawing.is_refused() || found.is_empty() {
                let longer = ideas.iter().chain([idea]).cloned().collect();
                found.extend(self.follow(request, longer, &drawing, readings, budget));
            }
        }
        found.extend((!drawing.is_refused()).then_some(Candidate { ideas, drawing }));
        found
    }

    fn read_with(&self, request: &PartRequest, ideas: &[Idea]) -> Option<Drawing> {
        let given = request.own.clone().stacked_on(self.reading.settings.clone());
        let own = given.stacked_on(DrawingLayer::reading_as(&choices(ideas)));
        PartRequest { own, ..request.clone() }.read(self.reading).ok()
    }

    /// Those of a drawing's ideas that are worth adding to the `earlier` ones, with that many `readings` left.
    fn next_ideas<'d>(
        &self,
        drawing: &'d Drawing,
        request: &PartRequest,
        earlier: &[Idea],
        readings: usize,
    ) -> Vec<&'d Idea> {
        // A sound reading may still leave a doubt that is likely, or one about its pens.
        let is_pressing = |idea: &Idea| match idea.likelihood {
            Likelihood::Scale => true,
            Likelihood::Likely => earlier[0].likelihood != Likelihood::Remote,
            Likelihood::Possible => {
                earlier[0].likelihood <= Likelihood::Likely
                    && (is_of_a_layer(idea) || earlier[0].likelihood == Likelihood::Scale)
            }
            Likelihood::Remote | Likelihood::LastResort => false,
        };
        let is_wanted =
            |idea: &&Idea| self.is_free(idea, request, earlier) && (drawing.is_refused() || is_pressing(idea));
        let mut next: Vec<&Idea> = drawing.ideas.iter().filter(is_wanted).collect();
        // With few readings left, go straight to what always ends.
        if let Some(last_resort) = next.iter().position(|idea| is_last_resort(idea)) {
            next.drain((readings / 2).min(last_resort)..last_resort);
        }
        next
    }

    /// Makes and checks a program for each part, on a sheet of its own.
    fn program(&self, parts: &[Part]) -> Result<()> {
        let given = self.given.for_parts_alone();
        let settings = given.resolve(&self.machine.preset)?;
        let (spacing, mut unheeded) = (settings.spacing(), Vec::new());
        let items = parts.iter().zip(0..).map(|(part, id)| Item::new(id, part.clone(), 1, Rotations::Any)).collect();
        let (job, layout) = if self.reading.nested {
            as_drawn(Loaded { items, ..Loaded::default() }, &given, &self.machine.preset, &mut unheeded)?
        } else {
            let room = ROOM + spacing.margin + 2.0 * spacing.between_parts();
            let size = Bounds::of(parts.iter().map(Part::size)).grown(2.0 * room).max;
            let sheet =
                |item: usize| Sheet::new(0, vec![Placement { item, rotation: 0.0, mirrored: false, x: room, y: room }]);
            let job = Job::new(
                Loaded { items, stock: vec![Stock::sheet(size, parts.len())], ..Loaded::default() },
                settings,
                &mut unheeded,
            )?;
            (job, Layout::of((0..parts.len()).map(sheet).collect()))
        };
        let programmer = Programmer::new(&job, &self.machine.post, Router::Matching);
        programmer.cutting(layout, &Budget::until(Some(Instant::now()))).map(drop)
    }
}

/// The reading that asks no questions.
fn every_line_cut() -> impl Iterator<Item = Idea> {
    let choices = [ReadAs::Overlaps(Overlaps::Cut), ReadAs::OpenLines(Treatment::Cut), ReadAs::IgnoreOpen];
    choices.into_iter().map(|choice| Idea { likelihood: Likelihood::LastResort, choices: vec![choice] })
}

fn is_of_a_layer(idea: &Idea) -> bool {
    idea.setting() == "layer"
}

fn is_last_resort(idea: &Idea) -> bool {
    idea.likelihood == Likelihood::LastResort
}

/// A later value of a setting stands in place of an earlier.
fn choices(ideas: &[Idea]) -> Vec<ReadAs> {
    let stands = |&(i, idea): &(usize, &Idea)| {
        is_of_a_layer(idea) || ideas[i + 1..].iter().all(|later| later.setting() != idea.setting())
    };
    ideas.iter().enumerate().filter(stands).flat_map(|(_, idea)| idea.choices.clone()).collect()
}

/// The same for two parts that are alike to a thousandth of a millimetre.
fn fingerprint(part: &Part) -> [i64; 6] {
    let [cuts, marks] = [Operation::OpenCut, Operation::Mark].map(|operation| part.length_of(operation));
    [part.region.area(), part.region.edge_length(), part.size().x, part.size().y, cuts, marks]
        .map(|figure| (1e3 * figure).round() as i64)
}
