//! From a drawing's lines to its parts, and what is worked on them.

use std::path::Path;

use super::formats::dxf;
use super::layers::Role;
use super::marking::hatching::closed_shapes;
use super::marking::{features, label};
use super::notes::{Idea, Likelihood, Notes};
use super::options::ReadOptions;
use super::rules::colours::Colours;
use super::rules::dashed_lines::DashedLines;
use super::rules::scale::Scale;
use super::rules::suspects::SuspectLayers;
use super::rules::thin::{Cure, thin_warnings};
use super::shapes::{Shapes, shapes};
use super::sketch::{Layer, Sketch};
use super::topology::part_index::PartIndex;
use crate::geometry::tolerance::JOIN;
use crate::geometry::{Bounds, Contour, Point, Region, Segment};
use crate::model::{Code, Diagnostic, Islands, Part, ReadAs, Result, Treatment, Unit};
use crate::text;

/// A layer that is guessed to be engraved must have this share of its length on parts.
const ON_PARTS: f64 = 0.5;
/// A layer that is guessed to be a guide must have less than this share in closed shapes that stand alone.
const CLOSED: f64 = 0.9;

/// What a file holds.
pub struct Drawing {
    /// Empty if any note is an error.
    pub parts: Vec<Part>,
    pub notes: Vec<Diagnostic>,
    /// Other readings, the likeliest first.
    pub ideas: Vec<Idea>,
    pub layers: Vec<Layer>,
    /// The length of the lines that are not cut or marked, though their layer is.
    pub left_out: f64,
    /// How much of that is frames.
    pub frames: f64,
    /// An outline is among them, so that its holes have become parts.
    pub drops_an_outline: bool,
    /// Every line that was to be cut, for showing problems in their place.
    pub strokes: Vec<Segment>,
    /// For each of those, its place among the layers.
    pub stroke_layers: Vec<usize>,
    /// The middle of each bridge, hole by hole.
    pub bridges: Vec<Vec<Point>>,
    /// The entries of the layer rules that selected something in it.
    pub used_rules: Vec<String>,
    /// From its drawn size to that of its parts.
    pub enlargement: f64,
    /// The unit that its header names.
    pub header_unit: Option<Unit>,
}

impl Drawing {
    /// The box round its parts, where they are drawn. The sheet itself counts by its openings.
    pub fn bounds(&self) -> Bounds {
        let own = |part: &Part| match part.is_the_sheet {
            true => Bounds::all(part.region.holes.iter().map(Contour::bounds)).moved(part.drawn_at),
            false => part.region.bounds().moved(part.drawn_at),
        };
        Bounds::all(self.parts.iter().map(own))
    }

    fn with_thin_places(mut self, options: &ReadOptions) -> Self {
        let (parts, width) = (self.parts.iter().collect::<Vec<_>>(), self.bounds().size().x);
        let has_thin_bridges = options.islands == Some(Islands::Bridge) && options.bridge_width < options.least_web;
        let cure =
            if has_thin_bridges { Cure::WiderBridges } else { Cure::Enlarge { enlargement: self.enlargement, width } };
        self.notes.extend(thin_warnings(&parts, options.least_web, cure, options.shop_units));
        self
    }

    pub(super) fn from_sketch(
        mut sketch: Sketch,
        name: &str,
        options: &ReadOptions,
        mut notes: Notes,
    ) -> std::result::Result<Self, String> {
        // Work near the origin, where `f64` is finest.
        let origin = Bounds::of(sketch.cut_segments().map(|segment| segment.start)).min;
        sketch.shift(-origin);
        notes.set_frame(origin, sketch.unit);
        let enlargement = sketch.enlargement.unwrap_or(1.0);
        let bridge_at = options.bridge_at.iter().map(|&at| at * enlargement - origin).collect();
        let options = &ReadOptions { bridge_at, ..options.clone() };

        let Shapes { regions, mut features } = shapes_with_guesses_tested(&mut sketch, options, &mut notes)?;
        let material = PartIndex::new(&regions);
        if !notes.failed() {
            require_on_edges(&sketch.uprights, &material, options, &mut notes);
        }
        if let Some(first) = sketch.cut_segments().next().filter(|_| regions.is_empty() && !notes.failed()) {
            notes.error(Code::OpenOutline, first.start, |at| {
                format!("no outline is closed; the lines begin at {at}. Close the outline")
            });
        }
        features.extend(features::of_layers(&sketch, options, &mut notes)?);
        let mut parts = Vec::new();
        if !notes.failed() {
            let named = |i: usize| if regions.len() == 1 { name.to_owned() } else { format!("{name}-{}", i + 1) };
            let each = regions.iter().zip(features::by_part(&features, &material, &mut notes)).enumerate();
            parts.extend(each.map(|(i, (region, own))| Part::new(named(i), region, &own, sketch.unit)));
        }
        let valued = features::valued_lines(&sketch);
        for part in &mut parts {
            part.take_edge_values(&valued, options.join_tolerance.max(JOIN) + options.curve_tolerance);
            if options.label_height > 0.0 {
                label::label(part, options, &mut notes);
            }
            part.drawn_at += origin;
        }
        let extent = Bounds::all(sketch.cut_segments().map(Segment::bounds)).size();
        notes.apply(Scale { parts: &parts, extent }, &sketch, options);
        notes.apply(Colours(&material), &sketch, options);
        notes.apply(SuspectLayers, &sketch, options);
        notes.apply(DashedLines, &sketch, options);
        sketch.shift(origin);
        notes.bridges.iter_mut().flatten().for_each(|at| *at += origin);
        let largest = parts.iter_mut().max_by(|a, b| a.region.outline.area().total_cmp(&b.region.outline.area()));
        largest.into_iter().for_each(|part| part.is_the_sheet = options.openings);
        Ok(Self::new(parts, sketch.cut_segments().copied().collect(), sketch, notes).with_thin_places(options))
    }

    pub(super) fn new(parts: Vec<Part>, strokes: Vec<Segment>, sketch: Sketch, mut notes: Notes) -> Self {
        let mut ideas = std::mem::take(&mut notes.ideas);
        ideas.sort_by_key(|idea| idea.likelihood);
        let stroke_layers =
            sketch.curves_to(Role::Cut).flat_map(|(layer, curve)| curve.iter().map(|_| *layer)).collect();
        let bridges = std::mem::take(&mut notes.bridges);
        let Sketch { layers, used_rules, header_unit, enlargement, .. } = sketch;
        let Notes { left_out, frames, drops_an_outline, .. } = notes;
        Self {
            parts,
            notes: notes.finish(),
            ideas,
            layers,
            left_out,
            frames,
            drops_an_outline,
            strokes,
            stroke_layers,
            bridges,
            used_rules,
            header_unit,
            enlargement: enlargement.unwrap_or(1.0),
        }
    }

    pub fn is_refused(&self) -> bool {
        self.errors().next().is_some()
    }

    pub fn errors(&self) -> impl Iterator<Item = &str> {
        self.notes.iter().filter(|note| note.is_error()).map(|note| &note.message[..])
    }

    /// Its warnings, each with the file's name; or its errors as one.
    pub fn warnings(&self, path: &Path) -> Result<Vec<Diagnostic>> {
        let together = |mut all: Diagnostic, next: Diagnostic| {
            all.message = format!("{}\n  {}", all.message, next.message);
            all.remedies.extend(next.remedies);
            all.at(next.location.points)
        };
        let notes = self.notes.iter().map(|note| note.clone().in_file(path));
        notes.clone().filter(Diagnostic::is_error).reduce(together).map_or_else(|| Ok(notes.collect()), Err)
    }
}

pub(super) fn guessed_layers(sketch: &Sketch) -> Vec<usize> {
    (0..sketch.layers.len()).filter(|&i| sketch.layers[i].purpose.is_guess && sketch.layers[i].length > 0.0).collect()
}

/// Letters on a layer named `text` are an engraving if they lie on parts. Elsewhere they are parts themselves, as
/// are closed shapes that stand alone on a layer named `guide`.
fn shapes_with_guesses_tested(
    sketch: &mut Sketch,
    options: &ReadOptions,
    notes: &mut Notes,
) -> std::result::Result<Shapes, String> {
    let mut first = notes.blank();
    let found = shapes(sketch, options, &mut first)?;
    let material = PartIndex::new(&found.regions);
    let mut wrong = Vec::new();
    for layer in guessed_layers(sketch) {
        let (curves, length) = (sketch.curves_of(layer), sketch.layers[layer].length);
        let on_parts = curves.iter().map(|curve| material.length_on_parts(curve)).sum::<f64>() / length;
        let is_wrong = match sketch.role(layer) {
            Role::Skip(_) => on_parts == 0.0 && are_parts(&closed_shapes(curves, options)?, length, &found.regions),
            _ => on_parts < ON_PARTS,
        };
        wrong.extend(is_wrong.then_some(layer));
    }
    if wrong.is_empty() {
        notes.append(first);
        return Ok(found);
    }
    for layer in wrong {
        sketch.cut_after_all(layer);
        let entry = sketch.layers[layer].entry();
        notes.warn(
            Code::LayerRole,
            format!("`{}` is cut, since its lines stand apart from the other parts", text::excerpt(&entry)),
        );
        notes.suggest(Likelihood::Likely, ReadAs::Layer(entry, Treatment::Mark));
    }

    shapes(sketch, options, notes)
}

/// Whether a layer's `shapes` are nearly all of its `length`, and stand round none of the `others`.
fn are_parts(shapes: &[Contour], length: f64, others: &[Region]) -> bool {
    let surrounds = |shape: &Contour| others.iter().any(|other| shape.contains(other.outline.segments[0].start));
    shapes.iter().map(Contour::length).sum::<f64>() > CLOSED * length && !shapes.iter().any(surrounds)
}

/// The sides of a flat part's wire frame stand on its edges. Elsewhere, one line that stands up is a slip, and more
/// are an outline seen edge-on.
fn require_on_edges(uprights: &[Point], material: &PartIndex<'_>, options: &ReadOptions, notes: &mut Notes) {
    let reach = options.join_tolerance + options.curve_tolerance;
    let mut strays = uprights.iter().copied().filter(|&at| material.edged_at(at, reach).next().is_none());
    if let Some(stray) = strays.next().filter(|first| strays.any(|other| other.distance(*first) > reach)) {
        notes.error(Code::NotFlat, stray, |at| {
            format!("it is not flat: lines at {at} stand up out of the XY plane. {}", dxf::FLATTEN)
        });
    }
}
