//! Page frames and sheet outlines, which would turn the parts within them into holes.

use super::rule::{Case, Rule};
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::pages::{PAGE_SLACK, is_paper_or_blank};
use crate::drawing::sketch::Sketch;
use crate::drawing::topology::tree::{Node, Tree};
use crate::model::{Code, Islands, ReadAs};

/// The least share of its box that a rectangle fills, and a border with a title block in its corner.
const RECTANGLE: f64 = 0.9995;
const BORDER: f64 = 0.7;
/// A round hole that is smaller than this is for a screw, which no frame has.
const SCREW_HOLE: f64 = 13.0;
/// What a sheet's parts have at the least: this share of it, and this many of them with holes of their own.
pub const PARTS_AREA: f64 = 0.1;
pub const PARTS_WITH_HOLES: usize = 3;
/// A sheet of solid parts is told from a grille only when they cover this share of it, and are not all alike.
const SOLID_PARTS_AREA: f64 = 0.3;

enum Verdict {
    Part,
    Doubtful,
    /// Only what it holds speaks for a frame, and the letters of a sign look the same.
    FrameOrSign,
    Frame,
}

/// Finds frames among the loops.
pub struct Frames<'a>(pub &'a Tree);

impl Rule for Frames<'_> {
    /// Their places in the tree.
    type Decision = Vec<usize>;

    fn decide(self, case: Case<'_>, notes: &mut Notes) -> Self::Decision {
        let (tree, Case { sketch, options, .. }) = (self.0, case);
        let mut frames = Vec::new();
        let outermost =
            tree.nodes.iter().enumerate().filter(|(_, node)| node.parent.is_none() && !node.children.is_empty());
        for (i, node) in outermost.filter(|_| options.frame != Some(false)) {
            let (inner, at) = (inner_border(tree, node), node.bounds.min);
            match (verdict(tree, node, inner.map_or(node, |inner| &tree.nodes[inner]), sketch), options.frame) {
                (Verdict::Part, _) => {}
                (Verdict::Doubtful | Verdict::FrameOrSign, None) if options.is_for_a_sign() => {
                    notes.suggest(Likelihood::Remote, ReadAs::Frame(true));
                }
                (Verdict::Doubtful, None) => {
                    notes.repair(
                        Code::Frame,
                        "a rectangle round other shapes is cut as a plate, but may be a frame",
                        at,
                    );
                    notes.suggest(Likelihood::Likely, ReadAs::Frame(true));
                }
                (verdict, _) => {
                    if matches!(verdict, Verdict::FrameOrSign) && options.frame.is_none() {
                        let likelihood =
                            if has_centres_of_letters(tree, node) { Likelihood::Likely } else { Likelihood::Remote };
                        notes.suggest(likelihood, ReadAs::Islands(Islands::Bridge));
                    }
                    frames.extend(std::iter::once(i).chain(inner));
                    notes.repair(Code::Frame, "not cut: a frame round the parts", at);
                    notes.suggest(Likelihood::Possible, ReadAs::Frame(false));
                }
            }
        }
        if options.frame == Some(true) && frames.is_empty() {
            let boxes =
                tree.nodes.iter().enumerate().filter(|(_, node)| node.parent.is_none() && fills_its_box(node, BORDER));
            for (i, node) in boxes.filter(|(_, node)| !node.children.is_empty()) {
                frames.push(i);
                notes.repair(Code::Frame, "not cut: a frame round the parts", node.bounds.min);
            }
        }
        notes.frames += frames.iter().map(|&i| tree.nodes[i].contour.length()).sum::<f64>();
        notes.left_out += notes.frames;
        frames
    }
}

/// No letter has more than two centres, and few are round, as the holes of parts are.
fn has_centres_of_letters(tree: &Tree, plate: &Node) -> bool {
    let centres: Vec<&Node> = tree.children(plate).flat_map(|shape| tree.children(shape)).collect();
    tree.children(plate).all(|shape| shape.children.len() <= 2)
        && 2 * centres.iter().filter(|own| own.is_round()).count() <= centres.len()
}

fn fills_its_box(node: &Node, share: f64) -> bool {
    node.area >= share * node.bounds.area()
}

/// The second line of a border that is drawn inside the page's edge.
fn inner_border(tree: &Tree, page: &Node) -> Option<usize> {
    let &inner = page.children.first()?;
    let node = &tree.nodes[inner];
    (fills_its_box(node, BORDER) && node.area >= BORDER * page.area && !node.children.is_empty()).then_some(inner)
}

/// `holder` is the loop that the parts would lie in: the `page` itself, or its inner border.
fn verdict(tree: &Tree, page: &Node, holder: &Node, sketch: &Sketch) -> Verdict {
    // The border of a print has lost a corner to its title block.
    let is_rectangle = fills_its_box(page, RECTANGLE);
    let is_a_border = sketch.has_a_fixed_size && fills_its_box(page, BORDER);
    if !is_rectangle && !is_a_border {
        return Verdict::Part;
    }
    let is_page = is_paper_or_blank(page.bounds.size() * (1.0 / sketch.enlargement.unwrap_or(1.0)));
    let is_named =
        sketch.layers_at(page.contour.segments[0].middle(), PAGE_SLACK).any(|layer| layer.purpose.may_be_frame);
    let shapes = tree.children(holder);
    let is_screw_hole = |shape: &Node| shape.is_round() && shape.bounds.size().x < SCREW_HOLE;
    let has_screw_holes = shapes.clone().any(is_screw_hole);
    let with_holes = shapes.clone().filter(|shape| !shape.children.is_empty() && !is_screw_hole(shape));
    let (count, area) = with_holes.fold((0, 0.0), |(count, area), shape| (count + 1, area + shape.area));
    let holds_parts = area >= PARTS_AREA * page.area;
    let is_alone = || tree.nodes.iter().all(|node| node.parent.is_some() || std::ptr::eq(node, page));
    let is_mixed = holder.children.len() >= PARTS_WITH_HOLES
        && shapes.clone().any(|shape| shape.area < 0.9 * tree.nodes[holder.children[0]].area);
    let is_covered = shapes.clone().map(|shape| shape.area).sum::<f64>() >= SOLID_PARTS_AREA * page.area;
    let is_double = !std::ptr::eq(page, holder);

    if !is_rectangle {
        return if holds_parts && !has_screw_holes { Verdict::Doubtful } else { Verdict::Part };
    }
    let is_plain = (is_named && (is_page || is_double || holds_parts)) || (is_page && is_double);
    if is_plain && !has_screw_holes {
        Verdict::Frame
    } else if holds_parts && count >= PARTS_WITH_HOLES && !is_double && !has_screw_holes {
        Verdict::FrameOrSign
    } else if holds_parts
        || is_double
        || (!has_screw_holes && (is_page || is_named || (is_covered && is_mixed && is_alone())))
    {
        Verdict::Doubtful
    } else {
        Verdict::Part
    }
}
