//! Which of an SVG's groups are layers, and what they are called.

use resvg::usvg::roxmltree::Node;

use super::INKSCAPE;
use crate::drawing::layers::{LayerRules, is_named_for_marking, says_what_it_is_for};

/// What programs put before a number to make up an `id`.
const MADE_UP: [&str; 16] = [
    "", "g", "a", "p", "path", "rect", "circle", "ellipse", "text", "tspan", "flowroot", "use", "svg", "xmlid",
    "surface", "group",
];
/// The elements that draw nothing.
const UNDRAWN: [&str; 9] =
    ["defs", "title", "desc", "metadata", "style", "clipPath", "mask", "namedview", "foreignObject"];

/// Its name, if the element is a layer.
pub fn layer_name<'a>(node: Node<'a, '_>, rules: &LayerRules) -> Option<&'a str> {
    let name = name_of(node)?;
    let is_layer = if node.has_tag_name("g") {
        let is_outermost = node.parent_element().is_some_and(|parent| parent.parent_element().is_none());
        let is_meant =
            || says_what_it_is_for(name) || rules.names(name) || node.parent_element().is_some_and(is_a_wrapper);
        is_inkscapes(node) || is_outermost || (!is_made_up(name) && is_meant())
    } else {
        // Some programs give a layer's name to its only shape.
        is_named_for_marking(name)
    };
    is_layer.then_some(name)
}

fn name_of<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    node.attribute((INKSCAPE, "label")).or(node.attribute("data-name")).or(node.attribute("id"))
}

fn is_inkscapes(node: Node<'_, '_>) -> bool {
    node.attribute((INKSCAPE, "groupmode")) == Some("layer")
}

fn is_made_up(name: &str) -> bool {
    let stem = name.trim_matches(|c: char| !c.is_alphabetic());
    stem.len() < name.len() && MADE_UP.iter().any(|known| known.eq_ignore_ascii_case(stem))
}

/// An element that only holds the layers: a switch, an artboard, or a group round everything.
fn is_a_wrapper(node: Node<'_, '_>) -> bool {
    let Some(parent) = node.parent_element() else { return true };
    let is_drawn = |other: &Node<'_, '_>| other.is_element() && !UNDRAWN.contains(&other.tag_name().name());
    let is_alone = || parent.children().filter(is_drawn).nth(1).is_none();
    let is_an_artboard = name_of(node).is_some_and(|name| name.to_lowercase().starts_with("artboard"));
    !is_inkscapes(node) && (!node.has_tag_name("g") || is_an_artboard || is_alone()) && is_a_wrapper(parent)
}
