//! Small words that are drawn as outlines among the holes, and are most likely meant to be engraved.

use geo::{Area, ConvexHull};

use super::rule::{Case, Rule};
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::topology::groups::joined;
use crate::drawing::topology::tree::{Node, Tree};
use crate::geometry::{Bounds, BoxIndex, Point, line_string};
use crate::model::{Code, Feature, Islands, Operation, ReadAs, Treatment};

/// The largest letter's diagonal, and its share of its part's.
const LARGEST: f64 = 30.0;
const LARGEST_SHARE: f64 = 0.25;
/// A caption's letters are held against this share of the largest part.
const CAPTION_SHARE: f64 = 0.2;
/// A shape in a hole is a speck under this share of its part's diagonal.
const SPECK_SHARE: f64 = 0.05;
const MANY_SPECKS: usize = 5;
/// Letters of one word are nearer than twice this share of their diagonals.
const SPACE: f64 = 0.2;
/// The same for the words of one line.
const WORD_SPACE: f64 = 0.35;
/// Nobody cuts words through if this many letters would lose their centres.
const CENTRES: usize = 2;
/// A hole that fills less of its convex hull has the strokes of a letter.
const HOLLOW: f64 = 0.8;
/// A word is no thicker than this many of its largest letter's diagonals.
const THICKEST: f64 = 2.5;
/// Shapes whose areas differ by less are the same, as the holes of a pattern are.
const SAME_AREA: f64 = 0.03;

/// Finds words among the holes.
pub struct Lettering<'a>(pub &'a Tree);

impl Rule for Lettering<'_> {
    /// The places of the letters that are not to be cut, and those of them that are marked.
    type Decision = (Vec<usize>, Vec<Feature>);

    fn decide(self, case: Case<'_>, notes: &mut Notes) -> Self::Decision {
        let (tree, options) = (self.0, case.options);
        if options.lettering.map_or(options.is_for_a_sign(), |own| own == Treatment::Cut) {
            return Default::default();
        }
        let in_parts =
            small_loops(tree, |node| node.parent.filter(|_| node.is_hole).map(|part| tree.nodes[part].diagonal()));
        let (mut words, mut chosen) = (words(tree, &in_parts, options.lettering.is_some()), options.lettering);
        let lose_centres = words
            .iter()
            .filter(|word| is_plainly_text(tree, word))
            .flatten()
            .filter(|&&i| has_a_centre(tree, &tree.nodes[i]));
        if chosen.is_none() && lose_centres.count() >= CENTRES {
            (words, chosen) = (self::words(tree, &in_parts, true), Some(Treatment::Mark));
            notes.suggest(Likelihood::Possible, ReadAs::Islands(Islands::Bridge));
            notes.suggest(Likelihood::Possible, ReadAs::Lettering(Treatment::Cut));
        }
        let letters = words.concat();
        let places: Vec<_> = letters.iter().map(|&i| tree.nodes[i].contour.segments[0].middle()).collect();
        notes.suspects.extend(places.iter().filter(|_| options.lettering.is_none()));
        let Some(treatment) = chosen else {
            for &at in &places {
                notes.repair(Code::Lettering, "what looks like lettering is cut through", at);
                notes.suggest(Likelihood::Possible, ReadAs::Lettering(Treatment::Mark));
            }
            return Default::default();
        };
        let letters = tree.with_contents(letters);
        let outlines = letters.iter().map(|&i| &tree.nodes[i].contour);
        let marks = if treatment == Treatment::Mark {
            places.into_iter().for_each(|at| notes.repair(Code::Lettering, "marked, not cut: lettering", at));
            outlines.map(|outline| Feature::new(Operation::Mark, outline.segments.clone())).collect()
        } else {
            places.into_iter().for_each(|at| notes.repair(Code::Lettering, "not cut: lettering", at));
            notes.left_out += outlines.map(|outline| outline.length()).sum::<f64>();
            Vec::new()
        };
        (letters, marks)
    }
}

/// Words beside the parts are captions more often than parts, but only the user can tell.
pub struct Captions<'a>(pub &'a Tree);

impl Rule for Captions<'_> {
    /// The places of the loops that are left out.
    type Decision = Vec<usize>;

    fn decide(self, case: Case<'_>, notes: &mut Notes) -> Self::Decision {
        let (tree, options) = (self.0, case.options);
        let largest = tree.nodes.iter().map(Node::diagonal).fold(0.0, f64::max);
        let beside = small_loops(tree, |node| node.parent.is_none().then_some(CAPTION_SHARE * largest));
        let is_asked = matches!(options.lettering, Some(Treatment::Mark | Treatment::Ignore));
        notes.suspects.extend(specks_in_holes(tree));
        let mut words = words(tree, &beside, is_asked);
        words.retain(|word| {
            is_asked
                || (options.lettering.is_none() && !options.openings && word.len() > 2 && is_plainly_text(tree, word))
        });
        let letters = words.concat();
        for at in letters.iter().map(|&i| tree.nodes[i].contour.segments[0].middle()) {
            if is_asked {
                notes.repair(Code::Lettering, "not cut: a caption beside the parts", at);
            } else {
                notes.repair(Code::Lettering, "what looks like a caption is cut as parts", at);
                notes.suggest(Likelihood::Likely, ReadAs::Lettering(Treatment::Mark));
                notes.suspects.push(at);
            }
        }
        let dropped = if is_asked { tree.with_contents(letters) } else { Vec::new() };
        notes.left_out += dropped.iter().map(|&i| tree.nodes[i].contour.length()).sum::<f64>();
        dropped
    }
}

/// Places on tiny shapes in holes, if there are many. The holes are then more likely engraved boxes round labels.
fn specks_in_holes(tree: &Tree) -> Vec<Point> {
    let is_speck = |node: &&Node| {
        let part = node.parent.filter(|_| !node.is_hole).and_then(|hole| tree.nodes[hole].parent);
        part.is_some_and(|part| node.diagonal() < SPECK_SHARE * tree.nodes[part].diagonal()) && !node.is_round()
    };
    let places: Vec<Point> = tree.nodes.iter().filter(is_speck).map(|node| node.contour.segments[0].middle()).collect();
    if places.len() >= MANY_SPECKS { places } else { Vec::new() }
}

/// The loops that are of a letter's size beside the diagonal that `yardstick` gives for them.
fn small_loops(tree: &Tree, yardstick: impl Fn(&Node) -> Option<f64>) -> Vec<usize> {
    let is_small =
        |node: &Node| yardstick(node).is_some_and(|whole| node.diagonal() <= LARGEST.min(LARGEST_SHARE * whole));
    (0..tree.nodes.len()).filter(|&i| is_small(&tree.nodes[i])).collect()
}

/// Several letters of a size.
fn is_plainly_text(tree: &Tree, word: &[usize]) -> bool {
    let sizes = || word.iter().map(|&i| tree.nodes[i].diagonal());
    let largest = sizes().fold(0.0, f64::max);
    sizes().filter(|&size| size > largest / 2.0).count() >= (word.len() / 2).max(2)
}

/// Those of the `small` loops that stand in words. Where there is known to be lettering, a lone letter counts too.
fn words(tree: &Tree, small: &[usize], is_certain: bool) -> Vec<Vec<usize>> {
    let node = |k: usize| &tree.nodes[small[k]];
    let letterlike: Vec<bool> = (0..small.len()).map(|k| is_letterlike(tree, node(k))).collect();
    if !letterlike.contains(&true) {
        return Vec::new();
    }
    let space = if is_certain { WORD_SPACE } else { SPACE };
    let room = |k: usize| node(k).bounds.grown(space * node(k).diagonal());
    let index = &BoxIndex::new((0..small.len()).map(room));
    // A screw hole beside a word is no part of it, but a full stop is.
    let may_join = |k: usize, other: usize| {
        !node(k).is_round() || node(k).diagonal() < node(other).diagonal() / 3.0 || letterlike[k]
    };
    let neighbours = (0..small.len()).flat_map(|k| index.meeting(room(k)).map(move |other| (k, other)));
    let words = joined(small.len(), neighbours.filter(|&(k, other)| may_join(k, other) && may_join(other, k)));
    let is_word = |word: &&Vec<usize>| {
        let shaped = || word.iter().filter(|&&k| letterlike[k]).map(|&k| node(k));
        let Some(first) = shaped().next() else { return false };
        let size = Bounds::all(word.iter().map(|&k| node(k).bounds)).size();
        let is_a_line = size.x.min(size.y) <= THICKEST * shaped().map(Node::diagonal).fold(0.0, f64::max);
        let is_varied = shaped().any(|other| (other.area / first.area - 1.0).abs() > SAME_AREA);
        is_a_line && (is_varied || (is_certain && (word.len() > 1 || !first.children.is_empty())))
    };
    words.iter().filter(is_word).map(|word| word.iter().map(|&k| small[k]).collect()).collect()
}

/// Like an A or an O, and not like a drilled hole with its centre marked.
fn has_a_centre(tree: &Tree, hole: &Node) -> bool {
    tree.children(hole).any(|centre| centre.children.is_empty() && !(centre.is_round() && hole.is_round()))
}

fn is_letterlike(tree: &Tree, hole: &Node) -> bool {
    let hull = || line_string(&hole.contour.flattened(hole.diagonal() / 100.0)).convex_hull().unsigned_area();
    has_a_centre(tree, hole)
        || (!hole.is_round() && hole.area < HOLLOW * hole.bounds.area() && hole.area < HOLLOW * hull())
}
