//! An SVG written again in the form that `usvg` reads without loss: sound styles, and an `id` for each layer.

use std::fmt::Write;

use resvg::usvg::roxmltree::{Document, Node, NodeId};
use rustc_hash::FxHashMap;

use super::layers::layer_name;
use super::{DEEPEST, MOST_NODES, style, too_deep, too_many};
use crate::drawing::layers::says_what_it_is_for;
use crate::drawing::options::ReadOptions;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const XML: &str = "http://www.w3.org/XML/1998/namespace";
/// Entities and copies may not make it longer than this.
const LONGEST: usize = crate::input::LARGE_FILE_MB as usize * (1 << 20);

#[derive(Default)]
pub struct Plain {
    pub text: String,
    /// For the `id` of each layer, its name.
    pub layers: FxHashMap<String, String>,
    pub has_text: bool,
    pub hidden: usize,
    pub images: usize,
    pub flowed_texts: usize,
}

struct Writer<'a, 'input> {
    plain: Plain,
    options: &'a ReadOptions,
    /// The groups that hold a layer with a purpose, by their `id`. `usvg` would lose its name in a copy.
    with_layers: FxHashMap<&'a str, Node<'a, 'input>>,
    /// The first element of each `id`.
    owners: FxHashMap<&'a str, NodeId>,
    elements: u32,
}

impl Plain {
    pub fn of(document: &Document<'_>, options: &ReadOptions) -> Result<Self, String> {
        let (mut with_layers, mut owners) = (FxHashMap::default(), FxHashMap::default());
        for node in document.descendants().filter(Node::is_element) {
            if let Some(id) = node.attribute("id") {
                owners.entry(id).or_insert(node.id());
            }
            if layer_name(node, &options.layers).is_some_and(says_what_it_is_for) {
                let groups = node.ancestors().filter(|group| group.has_tag_name("g"));
                with_layers.extend(groups.filter_map(|group| Some((group.attribute("id")?, group))));
            }
        }
        let mut writer = Writer { plain: Self::default(), options, with_layers, owners, elements: 0 };
        writer.element(document.root_element(), 0)?;
        Ok(writer.plain)
    }
}

impl<'a, 'input> Writer<'a, 'input> {
    fn element(&mut self, node: Node<'a, 'input>, depth: usize) -> Result<(), String> {
        self.elements += 1;
        if depth > 2 * DEEPEST {
            return Err(too_deep());
        } else if self.elements > MOST_NODES || self.plain.text.len() > LONGEST {
            return Err(too_many());
        } else if !self.count(node) {
            return Ok(());
        }
        let copied = self.copied_group(node);
        let tag = if copied.is_some() { "g" } else { node.tag_name().name() };
        self.write(format_args!("<{tag}"));
        if depth == 0 {
            self.write(format_args!(r#" xmlns="{SVG}" xmlns:xlink="{XLINK}""#));
        }
        self.attributes(node);
        self.plain.text.push('>');
        if let Some(group) = copied {
            let [x, y] =
                ["x", "y"].map(|name| node.attribute(name).and_then(|own| own.parse().ok()).unwrap_or(0.0_f64));
            self.write(format_args!(r#"<g transform="translate({x} {y})">"#));
            self.element(group, depth + 1)?;
            self.plain.text.push_str("</g>");
        } else if tag == "style" {
            let sheet: String = node.children().filter_map(|child| child.text()).collect();
            self.escaped(&style::style_sheet(&sheet));
        } else {
            for child in node.children() {
                match child.text().filter(|_| child.is_text()) {
                    Some(text) if matches!(tag, "text" | "tspan" | "textPath" | "a") => self.escaped(text),
                    _ if child.is_element() => self.element(child, depth + 1)?,
                    _ => {}
                }
            }
        }
        self.write(format_args!("</{tag}>"));
        Ok(())
    }

    /// Whether it is written.
    fn count(&mut self, node: Node<'_, '_>) -> bool {
        let style: String = node.attribute("style").unwrap_or_default().split_whitespace().collect();
        let is_hidden = node.attribute("display") == Some("none") || style.contains("display:none");
        self.plain.hidden += usize::from(is_hidden);
        let is_shown = || !is_hidden && node.ancestors().all(|own| own.attribute("display") != Some("none"));
        match node.tag_name().name() {
            _ if !matches!(node.tag_name().namespace(), None | Some(SVG)) => return false,
            "image" => self.plain.images += usize::from(is_shown()),
            "flowRoot" => {
                let has_words = node.descendants().filter_map(|own| own.text()).any(|text| !text.trim().is_empty());
                self.plain.flowed_texts += usize::from(has_words && is_shown());
            }
            tag => {
                self.plain.has_text |= tag == "text";
                return true;
            }
        }
        false
    }

    fn copied_group(&self, node: Node<'_, '_>) -> Option<Node<'a, 'input>> {
        let link = node.attribute((XLINK, "href")).or(node.attribute("href")).filter(|_| node.has_tag_name("use"))?;
        let is_placed_plainly =
            ["x", "y"].iter().all(|&own| node.attribute(own).is_none_or(|own| own.parse::<f64>().is_ok()));
        let group = *self.with_layers.get(link.strip_prefix('#')?)?;
        (is_placed_plainly && node.ancestors().all(|own| own.id() != group.id())).then_some(group)
    }

    fn attributes(&mut self, node: Node<'a, 'input>) {
        let name = layer_name(node, &self.options.layers);
        let own_id = node.attribute("id").filter(|id| name.is_none() || self.owners[id] == node.id());
        let id = own_id.map(str::to_owned).or(name.map(|_| format!("layer of element {}", node.id().get())));
        if let Some(id) = id {
            self.attribute("", "id", &id);
            self.plain.layers.extend(name.map(|name| (id, name.to_owned())));
        }
        for attribute in node.attributes().filter(|attribute| attribute.name() != "id") {
            let (name, value) = (attribute.name(), attribute.value());
            match attribute.namespace() {
                None if name == "style" => self.attribute("", name, &style::declarations(value)),
                None => style::value_of(name, value).into_iter().for_each(|value| self.attribute("", name, &value)),
                Some(XLINK) => self.attribute("xlink:", name, value),
                Some(XML) => self.attribute("xml:", name, value),
                Some(_) => {}
            }
        }
    }

    fn attribute(&mut self, prefix: &str, name: &str, value: &str) {
        self.write(format_args!(" {prefix}{name}=\""));
        self.escaped(value);
        self.plain.text.push('"');
    }

    fn escaped(&mut self, text: &str) {
        for letter in text.chars() {
            match letter {
                '<' | '>' | '&' | '"' => self.write(format_args!("&#{};", u32::from(letter))),
                _ => self.plain.text.push(letter),
            }
        }
    }

    fn write(&mut self, words: std::fmt::Arguments<'_>) {
        // Writing to a string cannot fail.
        let _ = self.plain.text.write_fmt(words);
    }
}
