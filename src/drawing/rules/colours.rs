//! Lines of several colours that are all cut. A designer who changes pens often means another operation.

use rustc_hash::FxHashMap;

use super::rule::{Case, Rule};
use crate::drawing::colour::Colour;
use crate::drawing::layers::Role;
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::sketch::Sketch;
use crate::drawing::topology::part_index::PartIndex;
use crate::geometry::{Bounds, BoxIndex, Region, Segment, path_bounds};
use crate::model::{Code, ReadAs, Treatment};

/// The colours that are offered on their own.
const MOST_COLOURS: usize = 3;
/// So many of a colour's lines are looked at.
const SAMPLES: usize = 500;
/// The colours that laser programs and services keep for engraving, the likeliest first.
const ENGRAVING: [Colour; 4] = [Colour::Numbered(3), Colour::Numbered(1), Colour::Numbered(6), Colour::Numbered(5)];
const MOST_OF: f64 = 0.5;

/// Only ever offers other roles.
pub struct Colours<'a>(pub &'a PartIndex<'a>);

/// What is drawn in one colour.
struct Pen {
    colour: Colour,
    lines: Vec<Segment>,
    bounds: Bounds,
    is_unsaid: bool,
}

impl Pen {
    fn length(&self) -> f64 {
        self.lines.iter().map(Segment::length).sum()
    }

    /// Of its length.
    fn share(&self, is_so: impl Fn(&Segment) -> bool) -> f64 {
        let samples = self.lines.iter().step_by(self.lines.len().div_ceil(SAMPLES));
        samples.clone().filter(|line| is_so(line)).map(Segment::length).sum::<f64>()
            / samples.map(Segment::length).sum::<f64>()
    }
}

fn pens(sketch: &Sketch) -> Vec<Pen> {
    let (mut pens, mut places) = (Vec::new(), FxHashMap::default());
    for (layer, curve) in sketch.curves_to(Role::Cut) {
        let layer = &sketch.layers[*layer];
        let place = *places.entry(layer.colour).or_insert_with(|| {
            pens.push(Pen { colour: layer.colour, lines: Vec::new(), bounds: Bounds::EMPTY, is_unsaid: true });
            pens.len() - 1
        });
        let pen = &mut pens[place];
        pen.lines.extend(curve);
        pen.bounds = pen.bounds.union(path_bounds(curve));
        pen.is_unsaid &= layer.purpose.is_unsaid;
    }
    pens
}

impl Rule for Colours<'_> {
    type Decision = ();

    fn decide(self, Case { sketch, options, .. }: Case<'_>, notes: &mut Notes) -> Self::Decision {
        let mut pens = pens(sketch);
        // In CAD each layer has a colour only to tell it from the others.
        let has_one_layer =
            sketch.layers.iter().filter(|own| own.curves > 0).all(|own| own.name == sketch.layers[0].name);
        if pens.len() < 2 || sketch.is_own || options.nested || !(sketch.is_picture || has_one_layer) {
            return;
        }
        let (outlines, sheet) = self.outlines_and_sheet(&mut pens, sketch, options.reach());
        if let Some(sheet) = sheet.filter(|sheet| sheet.is_unsaid) {
            notes.suggest(Likelihood::Likely, ReadAs::Layer(sheet.colour.entry(), Treatment::Ignore));
        }
        let parts = self
            .0
            .regions
            .iter()
            .map(|region| region.bounds())
            .chain(self.0.regions.is_empty().then_some(outlines.bounds));
        let parts: Vec<Bounds> = parts.filter(|own| outlines.bounds.grown(options.reach()).encloses(*own)).collect();
        let index = BoxIndex::new(parts.iter().copied());
        let is_on_a_part = |line: &Segment| {
            index.meeting(line.bounds()).any(|i| parts[i].grown(-options.reach()).holds(line.middle()))
        };
        pens.retain(|pen| pen.is_unsaid);
        pens.sort_by_key(|pen| ENGRAVING.iter().position(|&usual| usual == pen.colour).unwrap_or(1));
        let (within, beside): (Vec<&Pen>, Vec<&Pen>) = pens.iter().partition(|pen| pen.share(is_on_a_part) >= MOST_OF);
        let read_as = |pen: &&Pen, treatment: Treatment| ReadAs::Layer(pen.colour.entry(), treatment);
        for (rank, pen) in within.iter().take(MOST_COLOURS).enumerate() {
            // Of two pens on the parts, one is for the holes.
            let is_likely = rank == 0 && (within.len() > 1 || pen.colour == ENGRAVING[0]);
            notes.suggest(
                if is_likely { Likelihood::Likely } else { Likelihood::Possible },
                read_as(pen, Treatment::Mark),
            );
        }
        notes.suggest_together(Likelihood::Possible, within.iter().map(|pen| read_as(pen, Treatment::Mark)).collect());
        notes.suggest_together(Likelihood::Remote, beside.iter().map(|pen| read_as(pen, Treatment::Ignore)).collect());
        // Open lines are not cut unasked, and have a warning of their own.
        let is_an_edge = |line: &Segment| self.0.edged_at(line.middle(), options.reach()).next().is_some();
        let cut = within.iter().filter(|pen| self.0.regions.is_empty() || pen.share(is_an_edge) > 0.0);
        let names: Vec<String> = cut.take(MOST_COLOURS).map(|pen| pen.colour.to_string()).collect();
        if !names.is_empty() {
            let (names, outlines) = (names.join(" and "), outlines.colour);
            notes.warn(
                Code::Colours,
                format!("the {names} lines on the parts are cut through, as the {outlines} ones are"),
            );
        }
    }
}

impl Colours<'_> {
    /// Takes out the pen that draws the parts' outlines, and any that draws only a rectangle round them.
    fn outlines_and_sheet(&self, pens: &mut Vec<Pen>, sketch: &Sketch, reach: f64) -> (Pen, Option<Pen>) {
        /// A rectangle's length may differ from its box's by this share.
        const SAME_LENGTH: f64 = 1e-3;
        pens.sort_by(|a, b| a.bounds.area().total_cmp(&b.bounds.area()));
        let largest = self.0.regions.iter().max_by(|a, b| a.outline.area().total_cmp(&b.outline.area()));
        let of_largest = largest.and_then(|part| sketch.layers_at(part.outline.segments[0].middle(), reach).next());
        let place = pens.iter().position(|pen| of_largest.is_some_and(|layer| layer.colour == pen.colour));
        let widest = pens.remove(place.unwrap_or(pens.len() - 1));
        let size = widest.bounds.size();
        let is_a_rectangle = (widest.length() / (2.0 * (size.x + size.y)) - 1.0).abs() < SAME_LENGTH;
        let is_an_island = |part: &Region| widest.bounds.grown(-reach).encloses(part.bounds());
        let has_islands = self.0.regions.is_empty() || self.0.regions.iter().any(is_an_island);
        match pens.len() - 1 {
            next if is_a_rectangle && has_islands && widest.bounds.encloses(pens[next].bounds) => {
                (pens.remove(next), Some(widest))
            }
            _ => (widest, None),
        }
    }
}
