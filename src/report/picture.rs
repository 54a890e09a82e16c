//! The kinds of picture file, and SVG turned into each.

use std::path::Path;

use resvg::{tiny_skia, usvg};

use crate::error::{Error, Result};
use crate::text::extension;

/// Pixels of a PNG to each of the SVG's.
const SHARPNESS: f32 = 1.5;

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
            _ => Err(Error::file(path, "is no kind of picture. End its name in .svg, .png, .pdf or .html")),
        }
    }

    pub fn encode(self, svg: String) -> Result<Vec<u8>> {
        let failed =
            |why: &dyn std::fmt::Display| Error::Job(format!("the picture cannot be drawn: {why}. Write it as .svg"));
        let tree = || {
            // The font is built in, so that pictures are the same on every computer.
            let mut options = usvg::Options::default();
            options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
            usvg::Tree::from_str(&svg, &options).map_err(|error| failed(&error))
        };
        match self {
            Self::Svg => Ok(svg.into_bytes()),
            Self::Html => Ok(format!("<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>nestcut</title>\n<link rel=\"icon\" href=\"data:,\">\n{svg}").into_bytes()),
            Self::Pdf => svg2pdf::to_pdf(&tree()?, svg2pdf::ConversionOptions::default(), svg2pdf::PageOptions { dpi: 96.0 }).map_err(|error| failed(&error)),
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
