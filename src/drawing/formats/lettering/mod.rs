//! Words and plain regions as sketches, so that they are sized, bridged and checked as a drawing is.

mod glyphs;

use self::glyphs::{Fit, Glyph, Typesetter};
use super::picture::{Fill, FillRule, Paint, Picture, Shape, Step};
use crate::drawing::colour::Colour;
use crate::drawing::layers::{ENGRAVED_LAYER, Pen};
use crate::drawing::marking::hatching::closed_shapes;
use crate::drawing::notes::Notes;
use crate::drawing::options::{FinishedSize, ReadOptions};
use crate::drawing::sketch::Sketch;
use crate::drawing::topology::bridges::{MOST_ISLANDS, Ties};
use crate::drawing::topology::tree::Tree;
use crate::geometry::tolerance::FARTHEST;
use crate::geometry::{Bounds, Contour, Point, Region, Segment};
use crate::guard::guarded;
use crate::model::Unit;

/// As shares of the letters' height: how far welded letters reach into one another, how wide the ties are that hold dots
/// and words, and the least gap between letters that are not welded.
const BITE: f64 = 0.07;
const TIE: f64 = 0.1;
const LEAST_GAP: f64 = 0.02;
/// Welded letters whose stems face one another stand this share of the height apart, and are tied.
const STEMS_APART: f64 = 0.06;

pub struct Lettering<'a> {
    /// It may have several lines.
    pub text: &'a str,
    pub font: &'a [u8],
    /// Of a capital H.
    pub height: f64,
    /// Added between letters.
    pub spacing: f64,
    pub style: LetteringStyle<'a>,
}

/// Makes the plate for lettering of that size, from the origin. It may refuse.
pub type Plate<'a> = &'a dyn Fn(Point) -> Result<Region, String>;

#[derive(Clone, Copy)]
pub enum LetteringStyle<'a> {
    Letters,
    Welded,
    Sign(Plate<'a>),
    Engraved(Plate<'a>),
}

pub fn sketch_of(region: &Region, options: &ReadOptions) -> Result<Sketch, String> {
    let mut sketch = Sketch::new(options.shop_units, Some(Unit::Millimetre));
    add_region(&mut sketch, region, options)?;
    Ok(sketch)
}

fn add_region(sketch: &mut Sketch, region: &Region, options: &ReadOptions) -> Result<(), String> {
    let layer = sketch.add_layer(&Pen { colour: Colour::Black, ..Pen::default() }, options);
    sketch.wants_curves(layer, region.contours().count());
    region.contours().try_for_each(|contour| sketch.add_curve(layer, contour.segments.clone()))
}

impl Lettering<'_> {
    pub fn sketch(&self, options: &ReadOptions) -> Result<Sketch, String> {
        // A bridge's width is that at the finished size.
        let enlargement = if let Some(FinishedSize::Times(factor)) = options.size { factor } else { 1.0 };
        let (web, gap) = (options.bridge_width / enlargement, LEAST_GAP * self.height);
        let fit = match self.style {
            LetteringStyle::Welded => {
                Fit::Overlapping { bite: BITE * self.height, or_apart: STEMS_APART * self.height }
            }
            LetteringStyle::Sign(_) => Fit::Apart(web.max(gap)),
            _ => Fit::Apart(if options.openings { web.max(gap) } else { gap }),
        };
        let Self { font, height, text, spacing, .. } = *self;
        let damaged = "its font file is damaged. Name another with font=";
        let mut glyphs = guarded(damaged, || Typesetter::new(font, height)?.set(text, spacing, fit))?;
        let written = Bounds::all(glyphs.iter().map(Glyph::bounds));
        let plate = match self.style {
            LetteringStyle::Sign(plate) | LetteringStyle::Engraved(plate) => Some(plate(written.size())?),
            _ => None,
        };
        let centre = plate.as_ref().map_or(written.size() * 0.5, |plate| plate.bounds().centre());
        glyphs.iter_mut().for_each(|glyph| glyph.shift(centre - written.centre()));

        let mut shapes: Vec<Vec<Step>> = glyphs.into_iter().map(|glyph| glyph.steps).collect();
        if matches!(self.style, LetteringStyle::Welded) {
            shapes.extend(ties(&painted(&shapes, "", options)?, web.max(TIE * self.height))?);
        }
        let layer = if matches!(self.style, LetteringStyle::Engraved(_)) { ENGRAVED_LAYER } else { "" };
        let mut sketch = painted(&shapes, layer, options)?;
        plate.map_or(Ok(()), |plate| add_region(&mut sketch, &plate, options))?;
        Ok(sketch)
    }
}

/// The edges of all that those shapes cover.
fn painted(shapes: &[Vec<Step>], layer: &str, options: &ReadOptions) -> Result<Sketch, String> {
    let mut picture = Picture::new(Bounds::around(Point::ZERO, FARTHEST));
    let layer = if layer.is_empty() { 0 } else { picture.add_layer(layer, 0) };
    let fill = Some(Fill { paint: Paint { colour: Colour::Black, opacity: 1.0 }, rule: FillRule::NonZero });
    picture.shapes =
        shapes.iter().map(|steps| Shape { layer, steps: steps.clone(), fill, ..Shape::default() }).collect();
    // That letters overlap is meant, and needs no word.
    let mut sketch = picture.into_sketch(options, &mut Notes::default())?;
    sketch.is_picture = false;
    Ok(sketch)
}

/// The strips that join what welding has left apart: stems, dots, accents, words and lines.
fn ties(welded: &Sketch, width: f64) -> Result<Vec<Vec<Step>>, String> {
    let loops = closed_shapes(welded.curves.iter().map(|own| own.1.clone()).collect(), &ReadOptions::default())?;
    let tree = Tree::new(loops);
    let pieces: Vec<&Contour> =
        tree.nodes.iter().filter(|node| node.parent.is_none()).map(|node| &node.contour).collect();
    if pieces.len() > MOST_ISLANDS || pieces.is_empty() {
        return Err(format!("it has over the limit of {MOST_ISLANDS} pieces to weld. Split the text"));
    }
    let Ties { strips, is_held, .. } = Ties::together(&pieces, width);
    if is_held.contains(&false) {
        return Err(
            "some of its letters cannot be joined to the rest. Make them higher, or give a smaller --bridge-width"
                .into(),
        );
    }
    let steps = |strip: Contour| {
        let sides = strip.segments.iter().map(|side: &Segment| Step::Line(side.end));
        std::iter::once(Step::Move(strip.segments[0].start)).chain(sides).collect()
    };
    // Where two letters meet at a serif, they can close round a speck.
    let specks = tree.nodes.iter().filter(|node| node.is_hole && node.area < width * width / 2.0);
    Ok(strips.into_iter().chain(specks.map(|speck| Contour::rectangle(speck.bounds))).map(steps).collect())
}
