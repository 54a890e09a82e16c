//! The fonts that an SVG's text is set in: the computer's own, with a built-in one to stand in for the rest.

use std::sync::{Arc, LazyLock};

use resvg::usvg::fontdb::{Database, Family, ID, Query, Source, Style, Weight};
use resvg::usvg::{Font, FontFamily, FontStyle, Options, Text};

use crate::drawing::layers::Typeface;

const BUILT_IN: &str = "DejaVu Sans";
/// `usvg` asks for this family where a text names none.
const UNNAMED: &str = "(none)";

static FONTS: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    fonts.load_font_source(Source::Binary(Arc::new(dejavu::sans::regular())));
    fonts.load_system_fonts();
    Arc::new(fonts)
});

/// The built-in one, and then those of this computer.
pub fn all_fonts() -> Arc<Database> {
    FONTS.clone()
}

pub fn provide(options: &mut Options<'_>) {
    options.fontdb = all_fonts();
    options.font_family = UNNAMED.into();
    options.font_resolver.select_font = Box::new(|font, _| first_of(names(font).chain([BUILT_IN]), font));
}

fn names(font: &Font) -> impl Iterator<Item = &str> {
    font.families().iter().filter_map(|family| match family {
        // Inkscape's `Sans` and `Serif` stand for any font of that kind.
        FontFamily::Named(name) if ![UNNAMED, "Sans", "Serif"].contains(&&name[..]) => Some(&name[..]),
        _ => None,
    })
}

fn first_of<'a>(names: impl Iterator<Item = &'a str>, font: &Font) -> Option<ID> {
    let families: Vec<Family<'_>> = names.map(Family::Name).collect();
    let style = match font.style() {
        FontStyle::Normal => Style::Normal,
        FontStyle::Italic => Style::Italic,
        FontStyle::Oblique => Style::Oblique,
    };
    FONTS.query(&Query { families: &families, weight: Weight(font.weight()), style, ..Query::default() })
}

/// The poorest match among its fonts, and the name of one that is missing.
pub fn typeface(text: &Text) -> (Typeface, Option<&str>) {
    let fonts = || text.chunks().iter().flat_map(|chunk| chunk.spans()).map(|span| span.font());
    let missing = fonts().find_map(|font| names(font).next().filter(|_| first_of(names(font), font).is_none()));
    let lacks_letters = text.layouted().iter().flat_map(|span| &span.positioned_glyphs).any(|glyph| glyph.id.0 == 0);
    let typeface = if missing.is_some() || lacks_letters {
        Typeface::Missing
    } else if fonts().any(|font| names(font).next().is_none()) {
        Typeface::Any
    } else {
        Typeface::Own
    };
    (typeface, missing)
}
