//! Marks, hatching and spots, gathered from their layers and given to the parts that they lie on.

use std::sync::Arc;

use super::hatching::{closed_shapes, hatch};
use crate::drawing::layers::Role;
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::options::ReadOptions;
use crate::drawing::sketch::Sketch;
use crate::drawing::topology::part_index::PartIndex;
use crate::geometry::tolerance::{TOUCH, WELD};
use crate::geometry::{Point, Segment, Welder};
use crate::model::{Code, Feature, LayerValues, Operation, ReadAs, Treatment, ValuedLines};
use crate::text::counted;

/// A POINT that is nearer to an edge is one of the sketch's corners or handles.
const OFF_THE_EDGE: f64 = 0.5;
/// A lesser loss of a line is rounding.
const LEAST_LOSS: f64 = 0.1;

/// All that the layers' roles ask for, besides cutting.
pub fn of_layers(sketch: &Sketch, options: &ReadOptions, notes: &mut Notes) -> Result<Vec<Feature>, String> {
    let on_layer = |operation: Operation, layer: usize, path: Vec<Segment>| Feature {
        values: sketch.layers[layer].purpose.values,
        ..Feature::new(operation, path)
    };
    let spot = |layer: usize, at: Point| on_layer(Operation::Spot, layer, vec![Segment::line(at, at)]);
    let is_engraved = |layer: usize| matches!(sketch.role(layer), Role::Mark | Role::Hatch);
    let marked = sketch.curves.iter().filter(|(layer, _)| is_engraved(*layer)).chain(&sketch.lettering);
    let mut features: Vec<Feature> =
        marked.map(|(layer, path)| on_layer(Operation::Mark, *layer, path.clone())).collect();

    features.extend(sketch.points.iter().map(|&(layer, at)| spot(layer, at)));

    for (number, layer) in sketch.layers.iter().enumerate() {
        let (place, held) = (layer.place(), layer.curves + layer.texts);
        let curves = || sketch.curves_of(number);
        match layer.purpose.role {
            Role::Mark if layer.curves > 0 || (layer.purpose.marks_text && held > 0) => {
                notes.warn(Code::LayerRole, format!("marked, not cut: {} {place}", counted(held, "item")));
            }
            Role::Hatch if held > 0 => {
                let (fill, lines) = hatch(closed_shapes(curves(), options)?, options.hatch_spacing)?;
                notes.warn(
                    Code::LayerRole,
                    format!(
                        "hatched with {}, not cut: {} {place}",
                        counted(lines.len(), "line"),
                        counted(held, "item")
                    ),
                );
                let of_fill = Feature { fill: Some(Arc::new(fill)), ..on_layer(Operation::Mark, number, Vec::new()) };
                features.extend(lines.into_iter().map(|line| of_fill.along(vec![line])));
            }
            Role::Spot if layer.curves > 0 => {
                let shapes = closed_shapes(curves(), options)?;
                notes.warn(
                    Code::LayerRole,
                    format!("not cut, but spotted: {} {place}", counted(shapes.len(), "closed shape")),
                );
                features.extend(shapes.iter().map(|shape| spot(number, shape.bounds().centre())));
            }
            Role::Skip(why) if layer.purpose.is_guess && layer.curves > 0 => {
                notes.warn(Code::LinesLeftOut, format!("not cut: {} {place} ({why})", layer.curves));
            }
            _ => {}
        }
    }
    let guessed = sketch.layers.iter().filter(|layer| layer.purpose.is_guess && layer.curves > 0);
    let as_cut = guessed.map(|layer| ReadAs::Layer(layer.entry(), Treatment::Cut));
    notes.suggest_together(Likelihood::Possible, as_cut.collect());
    Ok(features)
}

pub fn valued_lines(sketch: &Sketch) -> ValuedLines {
    let curves = sketch.curves_to(Role::Cut).map(|(layer, path)| (sketch.layers[*layer].purpose.values, path));
    let valued = curves.filter(|(values, _)| *values != LayerValues::default());
    ValuedLines::new(valued.flat_map(|(values, path)| path.iter().map(move |&line| (line, values))))
}

/// For each part, the stretches of the features that lie on it. The rest would spoil a neighbour.
pub fn by_part(features: &[Feature], material: &PartIndex<'_>, notes: &mut Notes) -> Vec<Vec<Feature>> {
    let mut spots = Welder::new(WELD);
    let mut owned: Vec<Vec<Feature>> = vec![Vec::new(); material.regions.len()];
    for (feature, line) in features.iter().flat_map(|feature| feature.path.iter().map(move |line| (feature, line))) {
        let stretches = match feature.operation {
            Operation::Mark | Operation::OpenCut => on_parts(feature.operation, line, material, notes),

            Operation::Spot => {
                spotted(line.start, material, &mut spots, notes).map(|part| (part, *line)).into_iter().collect()
            }
        };
        for (part, piece) in stretches {
            let leads_to_it = |last: &&mut Feature| {
                (last.operation, last.values) == (feature.operation, feature.values)
                    && feature.operation != Operation::Spot
                    && last.fill.is_none()
                    && feature.fill.is_none()
                    && last.ends()[1].distance(piece.start) < TOUCH
            };
            match owned[part].last_mut().filter(leads_to_it) {
                Some(last) => last.path.push(piece),
                None => owned[part].push(feature.along(vec![piece])),
            }
        }
    }
    owned
}

/// The part that gets a spot there, unless it is among those so far.
fn spotted(at: Point, material: &PartIndex<'_>, so_far: &mut Welder, notes: &mut Notes) -> Option<usize> {
    if so_far.points.len() != so_far.weld(at) {
        return None;
    }
    let part = material.part_at(at).filter(|_| material.edged_at(at, OFF_THE_EDGE).next().is_none());
    match part {
        Some(_) => notes.repair(Code::Spot, "marked with a spot: a point", at),
        None => notes.repair(Code::Spot, "not marked: a point that is on an edge or on no part", at),
    }
    part
}

fn on_parts(
    operation: Operation,
    line: &Segment,
    material: &PartIndex<'_>,
    notes: &mut Notes,
) -> Vec<(usize, Segment)> {
    let stretches = if line.length() > 0.0 { material.stretches(line) } else { Vec::new() };
    let lost = line.length() - stretches.iter().map(|(_, piece)| piece.length()).sum::<f64>();
    if lost > LEAST_LOSS {
        let what = if operation == Operation::Mark { "a mark" } else { "an open cut" };
        notes.repair(Code::LinesLeftOut, &format!("left out the stretch of {what} that lies on no part"), line.start);
    }
    notes.left_out += lost.max(0.0);
    stretches
}
