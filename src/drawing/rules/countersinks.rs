//! Countersunk and tapped holes, which a view from above shows as two circles. Only the smaller goes through.

use super::rule::{Case, Rule};
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::topology::tree::{Node, Tree};
use crate::model::{Code, ReadAs};

/// The head of an M20 screw. A larger ring is a gap round a disc.
const WIDEST: f64 = 41.0;
/// The larger circle's diameter over the smaller's: from a fine thread's to a wide head's.
const RATIOS: std::ops::RangeInclusive<f64> = 1.08..=2.7;
const OFF_CENTRE: f64 = 0.05;

/// Finds the rims of countersinks among the loops.
pub struct Countersinks<'a>(pub &'a Tree);

impl Rule for Countersinks<'_> {
    /// Their places in the tree.
    type Decision = Vec<usize>;

    fn decide(self, case: Case<'_>, notes: &mut Notes) -> Self::Decision {
        let (tree, options) = (self.0, case.options);
        let mut rims = Vec::new();
        for (i, rim) in tree.nodes.iter().enumerate().filter(|_| options.countersinks != Some(false)) {
            let Some(ratio) = ring_ratio(tree, rim) else { continue };
            let is_small = rim.bounds.size().x <= WIDEST && !is_one_of_nested_rings(tree, rim);
            if options.countersinks == Some(true) || (is_small && RATIOS.contains(&ratio)) {
                notes.repair(
                    Code::Countersink,
                    "not cut: the larger of two circles, which is taken for a countersink",
                    rim.bounds.centre(),
                );
                notes.suggest(Likelihood::Possible, ReadAs::Countersinks(false));
                notes.left_out += rim.contour.length();
                rims.push(i);
            } else if is_small {
                notes.suggest(Likelihood::Possible, ReadAs::Countersinks(true));
            }
        }
        rims
    }
}

fn are_concentric(a: &Node, b: &Node) -> bool {
    a.is_round() && b.is_round() && a.bounds.centre().distance(b.bounds.centre()) < OFF_CENTRE
}

/// For a round hole with only a plain disc at its centre: its diameter over the disc's.
fn ring_ratio(tree: &Tree, rim: &Node) -> Option<f64> {
    let (&[bore], true) = (&rim.children[..], rim.is_hole) else { return None };
    let bore = &tree.nodes[bore];
    (are_concentric(rim, bore) && bore.children.is_empty()).then(|| (rim.area / bore.area).sqrt())
}

fn is_one_of_nested_rings(tree: &Tree, rim: &Node) -> bool {
    rim.parent.map(|part| &tree.nodes[part]).is_some_and(|part| part.children.len() == 1 && are_concentric(part, rim))
}
