//! Loops inside holes, such as the centres of letters: parts of their own, tied to the part, or scrap.

use super::rule::{Case, Rule};
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::options::ReadOptions;
use crate::drawing::topology::bridges::{MOST_ISLANDS, Ties, scrap_between};
use crate::drawing::topology::tree::{Node, Tree};
use crate::geometry::{Contour, Point};
use crate::model::{Code, Islands, ReadAs};
use crate::text::counted;

pub struct LoopsInHoles(pub Tree);

fn place(island: &Node) -> Point {
    island.contour.segments[0].start
}

impl Rule for LoopsInHoles {
    type Decision = Tree;

    fn decide(self, Case { options, .. }: Case<'_>, notes: &mut Notes) -> Tree {
        let tree = self.0;
        let islands: Vec<usize> =
            (0..tree.nodes.len()).filter(|&i| !tree.nodes[i].is_hole && tree.nodes[i].parent.is_some()).collect();
        match options.islands {
            _ if islands.is_empty() => tree,
            Some(Islands::Bridge) => bridged(tree, options, notes),
            Some(Islands::Drop) => {
                let outermost = |&i: &usize| {
                    tree.nodes[i]
                        .parent
                        .and_then(|hole| tree.nodes[hole].parent)
                        .is_some_and(|part| tree.nodes[part].parent.is_none())
                };
                let dropped = tree.with_contents(islands.into_iter().filter(outermost).collect());
                for node in dropped.iter().map(|&i| &tree.nodes[i]) {
                    notes.repair(
                        Code::Islands,
                        "not cut: a loop inside a hole, which falls out with the scrap",
                        place(node),
                    );
                    notes.left_out += node.contour.length();
                }
                tree.without(&dropped)
            }
            Some(Islands::Parts) | None => {
                report_falling(&islands.iter().map(|&i| &tree.nodes[i]).collect::<Vec<_>>(), notes);
                tree
            }
        }
    }
}

fn report_falling(islands: &[&Node], notes: &mut Notes) {
    /// A smaller disc is more likely the bore of a counterbored hole than the centre of an O.
    const SMALLEST_ROUND_CENTRE: f64 = 20.0;
    let what = "a loop inside a hole, such as the centre of a letter, will fall out and is cut as a part of its own";
    islands.iter().for_each(|island| notes.repair(Code::PartInHole, what, place(island)));
    let is_a_centre =
        |own: &&&Node| own.children.is_empty() && !(own.is_round() && own.bounds.size().x < SMALLEST_ROUND_CENTRE);
    let are_centres = 2 * islands.iter().filter(is_a_centre).count() > islands.len();
    notes.suggest(if are_centres { Likelihood::Likely } else { Likelihood::Remote }, ReadAs::Islands(Islands::Bridge));
    notes.suggest(Likelihood::Remote, ReadAs::Islands(Islands::Drop));
}

/// Each hole that has islands becomes the pieces of scrap between the bridges. The islands' own holes become the part's.
fn bridged(tree: Tree, options: &ReadOptions, notes: &mut Notes) -> Tree {
    let width = options.shop_units.about(options.bridge_width, 1);
    let (mut replaced, mut holes, mut bridges, mut centres) = (Vec::new(), Vec::new(), 0, 0);
    let mut unused = options.bridge_at.clone();
    for (number, hole) in tree.nodes.iter().enumerate().filter(|(_, node)| node.is_hole && !node.children.is_empty()) {
        if hole.children.len() > MOST_ISLANDS {
            notes.error(Code::Islands, place(hole), |at| {
                format!("the hole at {at} has over the limit of {MOST_ISLANDS} islands to bridge. Simplify it, or give --islands drop")
            });
            continue;
        }
        let islands: Vec<&Contour> = tree.children(hole).map(|island| &island.contour).collect();
        let is_in_it = |at: &mut Point| hole.contour.contains(*at) || hole.contour.distance(*at) < options.bridge_width;
        let wanted: Vec<Point> = unused.extract_if(.., is_in_it).collect();
        let ties = Ties::to_wall(&islands, &hole.contour, options.bridge_width, &wanted);
        unused.extend(&ties.not_placed);
        notes.bridges.push(ties.strips.iter().map(|strip| strip.bounds().centre()).collect());
        let mut held = Vec::new();
        for ((&own, island), is_held) in hole.children.iter().zip(islands).zip(&ties.is_held) {
            if *is_held {
                centres += 1;
                held.push(island);
                replaced.push(own);
            } else {
                notes.error(Code::Islands, island.segments[0].start, |at| {
                    format!("the centre at {at} has no room for two bridges of {width}. Enlarge the design, or give a smaller --bridge-width")
                });
            }
        }
        holes.extend(scrap_between(&hole.contour, &held, &ties.strips, options));
        replaced.push(number);
        bridges += ties.strips.len();
    }
    for at in unused {
        notes.repair(Code::NotAsFixed, "no bridge fits where one was asked for", at);
    }
    let (bridges, centres) = (counted(bridges, "bridge"), counted(centres, "centre"));
    notes.warn(Code::Islands, format!("{bridges}, each {width} wide, hold {centres} that would fall out"));
    tree.without(&replaced).with(holes)
}
