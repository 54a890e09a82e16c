//! The kinds of picture file, and SVG turned into each.

use std::collections::BTreeSet;
use std::path::Path;

use pdf_writer::{Content, Name, Pdf, Rect, Ref, TextStr};
use rayon::prelude::*;
use resvg::{tiny_skia, usvg};
use rustc_hash::FxHashMap;
use rustybuzz::ttf_parser::Face;

use crate::drawing::{PRODUCER, all_fonts};
use crate::model::{Code, Diagnostic, Result};
use crate::text::{excerpt, extension};

/// Pixels of a PNG to each of the SVG's.
const SHARPNESS: f32 = 1.5;
const POINTS_PER_PIXEL: f32 = 72.0 / 96.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Picture {
    Svg,
    Png,
    Pdf,
    Html,
}

impl Picture {
    pub fn of(path: &Path) -> Result<Self> {
        match &extension(path)[..] {
            "svg" => Ok(Self::Svg),
            "png" => Ok(Self::Png),
            "pdf" => Ok(Self::Pdf),
            "html" | "htm" => Ok(Self::Html),
            _ => {
                Err(Code::WrongFormat
                    .error_in(path, "is no kind of picture. End its name in .svg, .png, .pdf or .html"))
            }
        }
    }

    pub fn encode(self, svg: String) -> Result<Vec<u8>> {
        let tree = || parsed(&svg);
        match self {
            Self::Svg => Ok(svg.into_bytes()),
            Self::Html => Ok(format!(
                "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>nestcut</title>\n<link rel=\"icon\" \
                 href=\"data:,\">\n{svg}"
            )
            .into_bytes()),
            Self::Pdf => pdf(&[svg]),
            Self::Png => {
                let tree = tree()?;
                let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * SHARPNESS) as u32);
                let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(|| failed(&"it is too large"))?;
                resvg::render(&tree, tiny_skia::Transform::from_scale(SHARPNESS, SHARPNESS), &mut pixels.as_mut());
                pixels.encode_png().map_err(|error| failed(&error))
            }
        }
    }
}

fn failed(why: &dyn std::fmt::Display) -> Diagnostic {
    Code::NoPicture.error(format!("the picture cannot be drawn: {why}. Write it as .svg"))
}

/// Each once.
fn beyond_built_in_font(text: &str) -> BTreeSet<char> {
    let mut letters: BTreeSet<char> = text.chars().filter(|own| !own.is_ascii()).collect();
    strike_off(&mut letters, dejavu::sans::regular(), 0);
    letters
}

fn strike_off(letters: &mut BTreeSet<char>, font: &[u8], index: u32) {
    if let Ok(face) = Face::parse(font, index) {
        letters.retain(|&own| face.glyph_index(own).is_none());
    }
}

/// For a name that no font on this computer can print.
pub fn doubt_about_letters<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Option<Diagnostic> {
    let mut lacking = beyond_built_in_font(&names.clone().collect::<String>());
    let fonts = (!lacking.is_empty()).then(all_fonts)?;
    for face in fonts.faces() {
        if !lacking.is_empty() {
            fonts.with_face_data(face.id, |font, index| strike_off(&mut lacking, font, index));
        }
    }
    let name = excerpt(names.into_iter().find(|name| name.chars().any(|own| lacking.contains(&own)))?);
    let why = format!(
        "no font on this computer has the letters of `{name}`, so a PDF or PNG shows boxes. Install one, such as Noto Sans"
    );
    Some(Code::Unprintable.warning(why))
}

fn parsed(svg: &str) -> Result<usvg::Tree> {
    // The font is built in, so that pictures are the same on every computer. Only letters that it lacks need others.
    let mut options = usvg::Options::default();
    match beyond_built_in_font(svg).is_empty() {
        true => options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec()),
        false => options.fontdb = all_fonts(),
    }
    usvg::Tree::from_str(svg, &options).map_err(|error| failed(&error))
}

/// A page for each SVG.
pub fn pdf(pages: &[String]) -> Result<Vec<u8>> {
    let drawn = |svg: &String| {
        let tree = parsed(svg)?;
        let (chunk, root) = svg2pdf::to_chunk(&tree, Default::default()).map_err(|error| failed(&error))?;
        Ok((chunk, root, tree.size()))
    };
    let drawn: Vec<_> = pages.par_iter().map(drawn).collect::<Result<_>>()?;
    let (mut pdf, mut next, mut page_ids) = (Pdf::new(), Ref::new(1), Vec::new());
    let (catalog, page_tree, name) = (next.bump(), next.bump(), Name(b"Picture"));
    for (chunk, root, size) in drawn {
        let mut renumbered = FxHashMap::default();
        chunk.renumber_into(&mut pdf, |old| *renumbered.entry(old).or_insert_with(|| next.bump()));
        let (id, contents) = (next.bump(), next.bump());
        let [width, height] = [size.width(), size.height()].map(|side| side * POINTS_PER_PIXEL);
        let mut content = Content::new();
        content.transform([width, 0.0, 0.0, height, 0.0, 0.0]).x_object(name);
        pdf.stream(contents, &content.finish());
        let mut page = pdf.page(id);
        page.parent(page_tree).media_box(Rect::new(0.0, 0.0, width, height)).contents(contents);
        page.resources().x_objects().pair(name, renumbered[&root]);
        page_ids.push(id);
    }
    pdf.document_info(next.bump()).producer(TextStr(PRODUCER));
    pdf.catalog(catalog).pages(page_tree);
    pdf.pages(page_tree).count(page_ids.len() as i32).kids(page_ids);
    Ok(pdf.finish())
}
