//! An SVG file to the picture that it shows.

pub mod fonts;
mod layers;
mod plain;
mod scale;
mod shapes;
mod style;

use resvg::usvg::roxmltree::{self, Document, ParsingOptions};
use resvg::usvg::{self, ImageHrefResolver};

use self::plain::Plain;
use self::scale::Scale;
use super::picture::Picture;
use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::guard::guarded;
use crate::model::Code;
use crate::{input, text};

/// What nestcut's plots are lettered in, and known by.
pub const PLOT_FONTS: &str = "DejaVu Sans, Verdana, sans-serif";
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
const MOST_NODES: u32 = 1_000_000;
const DEEPEST: usize = 64;

pub fn is_svg(bytes: &[u8]) -> bool {
    /// Comments and entities may come first.
    const HEAD: usize = 16_384;
    let start = input::decode(&bytes[..bytes.len().min(HEAD)], encoding_rs::WINDOWS_1252).to_lowercase();
    start.trim_start().starts_with('<')
        && (start.contains("<svg") || start.contains(":svg "))
        && !start.contains("<html")
}

pub fn read(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Picture, String> {
    let text = input::decode(bytes, encoding_rs::WINDOWS_1252);
    if depth(&text) > DEEPEST {
        return Err(too_deep());
    }
    let damaged = "holds a value that cannot be read. Save it again as plain SVG";
    guarded(damaged, || read_text(text.trim_start(), options, notes))
}

fn too_deep() -> String {
    format!("has groups over the limit of {DEEPEST} deep. Ungroup them")
}

fn too_many() -> String {
    format!("is over the limit of {MOST_NODES} elements. Export one copy of each part, and give quantities")
}

fn unsound(why: &dyn std::fmt::Display) -> String {
    format!("is no sound SVG: {}. Export it again", text::printable(&why.to_string()))
}

/// How deep its elements nest. The XML parser would overflow its stack finding out.
fn depth(text: &str) -> usize {
    let (mut depth, mut deepest) = (0_usize, 0);
    for tag in text.split('<').skip(1).filter(|tag| !tag.starts_with(['!', '?'])) {
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.rsplit_once('>').is_some_and(|(inside, _)| inside.ends_with('/')) {
            depth += 1;
        }
        deepest = deepest.max(depth);
    }
    deepest
}

fn parsed(text: &str) -> Result<Document<'_>, String> {
    let document = Document::parse_with_options(text, ParsingOptions { allow_dtd: true, nodes_limit: MOST_NODES });
    document.map_err(|error| if error == roxmltree::Error::NodesLimitReached { too_many() } else { unsound(&error) })
}

fn read_text(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Picture, String> {
    let document = parsed(text)?;
    if document.root_element().attribute("font-family") == Some(PLOT_FONTS) {
        return Err(super::pdf::OWN_PLOT.into());
    }
    require_whole_paths(&document)?;
    let (plain, scale) = (Plain::of(&document, options)?, Scale::of(&document, options));
    let mut settings = usvg::Options {
        dpi: scale.pixels as f32,
        // A drawing must not make nestcut open another file.
        image_href_resolver: ImageHrefResolver {
            resolve_data: Box::new(|_, _, _| None),
            resolve_string: Box::new(|_, _| None),
        },
        ..usvg::Options::default()
    };
    if plain.has_text {
        fonts::provide(&mut settings);
    }
    let tree = usvg::Tree::from_xmltree(&parsed(&plain.text)?, &settings).map_err(|error| match error {
        usvg::Error::ElementsLimitReached | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => {
            too_many()
        }
        _ => unsound(&error),
    })?;
    let mut picture = shapes::picture(&tree, scale.millimetres(&tree, options, notes), &plain.layers, notes)?;
    picture.hidden += plain.hidden;
    picture.images += plain.images;
    if plain.flowed_texts > 0 {
        let count = plain.flowed_texts;
        notes.warn(Code::LinesLeftOut, format!("not cut: {count} of type flowed text; convert it to paths"));
    }
    Ok(picture)
}

/// A path is drawn up to its first fault and no further, which would lose the rest without a word.
fn require_whole_paths(document: &Document<'_>) -> Result<(), String> {
    let is_faulty = |node: &roxmltree::Node<'_, '_>| {
        node.has_tag_name("path")
            && svgtypes::PathParser::from(node.attribute("d").unwrap_or_default()).any(|step| step.is_err())
    };
    document.descendants().find(is_faulty).map_or(Ok(()), |node| {
        let line = document.text_pos_at(node.range().start).row;
        Err(format!(
            "the path at line {line} has a value that is no number or command. Redraw it and export the file again"
        ))
    })
}
