//! How large an SVG's pixels are.

use resvg::usvg::Tree;
use resvg::usvg::roxmltree::{Document, Node};
use svgtypes::ViewBox;

use super::INKSCAPE;
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::options::ReadOptions;
use crate::drawing::pages::is_a_usual_page;
use crate::geometry::{Point, point};
use crate::model::{Code, ReadAs, Unit};

/// Pixels to the inch: by the standard, in Illustrator, in Inkscape before 0.92, and in Affinity.
const STANDARD: f64 = 96.0;
const ILLUSTRATOR: f64 = 72.0;
const OLD_INKSCAPE: f64 = 90.0;
const PRINT: f64 = 300.0;
const USUAL: [f64; 4] = [ILLUSTRATOR, OLD_INKSCAPE, STANDARD, PRINT];
/// A page of so many millimetres is from a name tag to a table.
const PLAUSIBLE_PAGE: std::ops::RangeInclusive<f64> = 20.0..=3000.0;

pub struct Scale {
    /// To the inch.
    pub pixels: f64,
    evidence: Evidence,
    view: Option<ViewBox>,
}

#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    /// The page's size has a real unit, or the user has given the scale.
    Stated,
    /// The size has a real unit, but no `viewBox` ties the coordinates to it, and an old Inkscape wrote it.
    OldPage,
    /// The program that wrote it is known.
    Writer,
    OpenScad,
    None,
}

impl Scale {
    pub fn of(document: &Document<'_>, options: &ReadOptions) -> Self {
        let root = document.root_element();
        let size = root.attribute("width").or(root.attribute("height")).unwrap_or_default().trim();
        let is_real = ["mm", "cm", "in", "pt", "pc"].iter().any(|unit| size.ends_with(unit));
        let view = root.attribute("viewBox").and_then(|view| view.parse::<ViewBox>().ok());
        let version = root.attribute((INKSCAPE, "version")).unwrap_or_default();
        let is_old_inkscape = version.starts_with("0.4") || version.starts_with("0.91");
        let is_named = |writer: &str| {
            let names_it = |node: Node<'_, '_>| {
                (node.is_comment() || node.has_tag_name("title"))
                    && node.text().is_some_and(|text| text.contains(writer))
            };
            document.root().children().chain(root.children()).any(names_it)
        };
        let (pixels, evidence) = match options.dpi {
            _ if is_real && view.is_some() => (STANDARD, Evidence::Stated),
            Some(pixels) => (pixels, Evidence::Stated),
            None if is_real && is_old_inkscape => (OLD_INKSCAPE, Evidence::OldPage),
            None if is_real => (STANDARD, Evidence::Stated),
            None if is_named("Illustrator") => (ILLUSTRATOR, Evidence::Writer),
            None if is_old_inkscape => (OLD_INKSCAPE, Evidence::Writer),
            None if is_named("OpenSCAD") && version.is_empty() => (Unit::Inch.millimetres(), Evidence::OpenScad),
            None => (STANDARD, Evidence::None),
        };
        Self { pixels, evidence, view }
    }

    /// For each of the tree's pixels.
    pub fn millimetres(&self, tree: &Tree, options: &ReadOptions, notes: &mut Notes) -> f64 {
        let page = point(tree.size().width().into(), tree.size().height().into());
        let coordinate = self.view.map_or(1.0, |view| (page.x / view.w).min(page.y / view.h));
        if let Some(unit) = options.unit {
            return unit.millimetres() / coordinate;
        }
        let pixels = self.pixels;
        let assumed = match self.evidence {
            Evidence::Stated => None,
            Evidence::OldPage => {
                Some(format!("Inkscape before 0.92 wrote it, so it is read at {pixels} pixels to the inch"))
            }
            Evidence::OpenScad => Some("OpenSCAD wrote it with no unit, so it is read as millimetres".into()),
            _ => Some(format!("its size has no real unit, so it is read at {pixels} pixels to the inch")),
        };
        if let Some(assumed) = assumed {
            notes.warn(
                Code::UnitsAssumed,
                format!("{assumed}. Check the sizes; --dpi or --drawing-units sets another scale"),
            );
        }
        if matches!(self.evidence, Evidence::Writer | Evidence::None) && !is_a_usual_page(page * pixel(pixels)) {
            self.offer_others(page, coordinate, notes);
        }
        pixel(pixels)
    }

    /// Those that make the page a usual one come first. One of the file's own coordinates is `coordinate` pixels.
    fn offer_others(&self, page: Point, coordinate: f64, notes: &mut Notes) {
        let by_pixels = USUAL.map(|pixels| (ReadAs::Dpi(pixels), page * pixel(pixels)));
        let by_unit =
            [Unit::Millimetre, Unit::Inch].map(|unit| (ReadAs::Units(unit), page * (unit.millimetres() / coordinate)));
        let usual: Vec<ReadAs> =
            by_pixels.iter().chain(&by_unit).filter(|own| is_a_usual_page(own.1)).map(|own| own.0.clone()).collect();
        if usual.is_empty() && self.evidence == Evidence::None {
            let plausible =
                [&by_unit[0], &by_pixels[0]].into_iter().filter(|own| PLAUSIBLE_PAGE.contains(&own.1.x.max(own.1.y)));
            plausible.for_each(|own| notes.suggest(Likelihood::Remote, own.0.clone()));
        }
        usual.into_iter().for_each(|choice| notes.suggest(Likelihood::Scale, choice));
    }
}

/// Its size in millimetres.
fn pixel(to_the_inch: f64) -> f64 {
    Unit::Inch.millimetres() / to_the_inch
}
