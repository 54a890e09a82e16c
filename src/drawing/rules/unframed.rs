//! Strands made into nested loops with no frame round them. A frame would turn every reading within it inside out.

use super::frames::Frames;
use super::rule::Ruling;
use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::drawing::sketch::Sketch;
use crate::drawing::topology::tangles::{Kind, Strand};
use crate::drawing::topology::tree::{Node, Tree};
use crate::drawing::topology::untangle::{Untangled, untangle};
use crate::geometry::{Bounds, Contour, path_bounds};

/// The tree takes the loops out of what is untangled.
pub fn unframed(
    strands: Vec<Strand>,
    sketch: &Sketch,
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<(Tree, Untangled), String> {
    let nested = |strands: Vec<Strand>, frames: &[Contour], notes: &mut Notes| -> Result<(Tree, Untangled), String> {
        let mut untangled = untangle(strands, frames, options, notes)?;
        Ok((Tree::new(std::mem::take(&mut untangled.loops)), untangled))
    };
    let touched = touched_frames(&strands, sketch, options, notes);
    if !touched.is_empty() {
        let kept = strands.into_iter().enumerate().filter(|(i, _)| !touched.contains(i)).map(|(_, strand)| strand);
        return nested(kept.collect(), &[], notes);
    }
    let framed = |strands: Vec<Strand>, known: &[Contour]| -> Result<_, String> {
        let mut own = notes.blank();
        let (tree, untangled) = nested(strands, known, &mut own)?;
        let frames = own.apply(Frames(&tree), sketch, options);
        Ok(Ruling { decision: (tree, untangled, frames), notes: own })
    };
    let mut reading = framed(strands.clone(), &[])?;
    let (tree, untangled, frames) = &reading.decision;
    if !frames.is_empty() && untangled.had_tangles {
        // The tangles were read as lying on material, and a frame holds none.
        let again = framed(strands, &frames.iter().map(|&i| tree.nodes[i].contour.clone()).collect::<Vec<_>>())?;
        let (.., frames_again) = &again.decision;
        if frames_again.len() == frames.len() {
            reading = again;
        }
    }
    let (tree, untangled, frames) = notes.adopt(reading);
    Ok((tree.without(&frames), untangled))
}

/// The strands that are a sheet's outline with parts pushed against it. They must not be untangled with those.
fn touched_frames(strands: &[Strand], sketch: &Sketch, options: &ReadOptions, notes: &mut Notes) -> Vec<usize> {
    let loops: Vec<usize> = (0..strands.len()).filter(|&i| strands[i].kind == Kind::Loop).collect();
    let boxes: Vec<Bounds> = loops.iter().map(|&i| path_bounds(&strands[i].segments)).collect();
    let inside = Bounds::all(boxes.iter().copied()).grown(-options.reach());
    let (spanning, others): (Vec<&Bounds>, Vec<&Bounds>) =
        boxes.iter().filter(|own| !inside.encloses(**own)).partition(|own| own.encloses(inside));
    if spanning.is_empty() || others.is_empty() {
        return Vec::new();
    }
    let tree = Tree::new(loops.iter().map(|&i| strands[i].contour()).collect());
    // Notches lie against a plate's edge too, but have no holes.
    let is_a_part_at_the_rim =
        |node: &Node| node.parent.is_some() && !node.children.is_empty() && !inside.encloses(node.bounds);
    if !tree.nodes.iter().any(is_a_part_at_the_rim) && options.frame != Some(true) {
        return Vec::new();
    }
    notes.apply(Frames(&tree), sketch, options).into_iter().map(|frame| loops[frame]).collect()
}
