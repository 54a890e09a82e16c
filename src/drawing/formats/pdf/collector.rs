//! Takes down what the PDF crate draws, as a list of shapes.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hayro_interpret::font::{FontData, Glyph, GlyphRun, OutlineGlyph};
use hayro_interpret::hayro_cmap::BfString;
use hayro_interpret::hayro_syntax::object::{self, Dict};
use hayro_interpret::kurbo::{self, BezPath, PathEl, Shape as _};
use hayro_interpret::pattern::Pattern;
use hayro_interpret::{BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask, StrokeProps};

use crate::drawing::colour::Colour;
use crate::drawing::dashes::Dashes;
use crate::drawing::formats::picture::{Fill, FillRule, Line, Paint, Picture, Shape, Step};
use crate::drawing::layers::Typeface;
use crate::drawing::notes::Notes;
use crate::drawing::sketch::{MOST_ENTITIES, too_many};
use crate::geometry::{Bounds, point};
use crate::guard::stop;
use crate::model::Code;

/// In a PDF a line of no width is the thinnest that can be shown.
const HAIRLINE: f64 = 0.01;
const DEEPEST_LAYER: usize = 64;

/// The font for text whose own is not in the file.
#[derive(Clone)]
pub struct StandIn {
    font: FontData,
    is_used: Arc<AtomicBool>,
}

impl StandIn {
    pub fn new() -> Self {
        Self { font: Arc::new(dejavu::sans::regular()), is_used: Arc::default() }
    }

    pub fn lend(&self) -> FontData {
        self.is_used.store(true, Ordering::Relaxed);
        self.font.clone()
    }

    /// The crate does not say which font a glyph is from if the file asks for a Type 1 font.
    fn may_have_drawn(&self, glyph: &OutlineGlyph) -> bool {
        self.is_used.load(Ordering::Relaxed) && glyph.font_data().is_none_or(|own| Arc::ptr_eq(&own.data, &self.font))
    }
}

pub struct Collector {
    picture: Picture,
    page: Bounds,
    stand_in: StandIn,
    clips: Vec<Option<usize>>,
    layers: Vec<usize>,
    /// For each open group, its opacity and whether it is mixed with what lies under it.
    groups: Vec<(f64, bool)>,
    /// Of paths, letters, clips and layers, each time that one is drawn.
    steps: u64,
    off_the_page: usize,
    drawn_letters: usize,
    has_soft_masks: bool,
    letters: String,
}

impl Collector {
    pub fn new(stand_in: StandIn) -> Self {
        Self {
            picture: Picture::new(Bounds::EMPTY),
            page: Bounds::EMPTY,
            stand_in,
            clips: Vec::new(),
            layers: Vec::new(),
            groups: Vec::new(),
            steps: 0,
            off_the_page: 0,
            drawn_letters: 0,
            has_soft_masks: false,
            letters: String::new(),
        }
    }

    pub fn start_page(&mut self, page: Bounds) {
        (self.page, self.picture.page) = (page, self.picture.page.union(page));
        self.layers.clear();
    }

    pub fn finish(mut self, notes: &mut Notes) -> Picture {
        if self.picture.shapes.iter().all(|shape| shape.text.is_some()) && self.is_illustrators_notice() {
            stop("was saved by Illustrator without its PDF content. Save it again with Create PDF Compatible File, or as SVG".into());
        }
        if self.has_soft_masks {
            notes.warn(Code::NotApplied, "its opacity masks are not applied, so what they hide is read too".into());
        }
        if self.drawn_letters > 0 {
            notes.warn(
                Code::Font,
                format!("not cut: {} letters of a Type 3 font; convert the text to outlines", self.drawn_letters),
            );
        }
        if self.off_the_page > 0 {
            notes.warn(Code::LinesLeftOut, format!("not cut: {} off the page", self.off_the_page));
        }
        self.picture.has_a_fixed_size = true;
        self.picture
    }

    /// It stands in place of the design, in the user's language.
    fn is_illustrators_notice(&self) -> bool {
        self.letters.contains("Illustrator") && self.letters.contains("PDF")
    }

    fn spend(&mut self, steps: usize) {
        self.steps += steps as u64;
        if self.steps > 2 * MOST_ENTITIES {
            stop(too_many());
        }
    }

    fn steps_of(&mut self, path: &BezPath) -> Vec<Step> {
        self.spend(1 + path.elements().len());
        let at = |own: kurbo::Point| point(own.x, own.y);
        let step = |element: PathEl| match element {
            PathEl::MoveTo(to) => Step::Move(at(to)),
            PathEl::LineTo(to) => Step::Line(at(to)),
            PathEl::QuadTo(handle, to) => Step::Quadratic([handle, to].map(at)),
            PathEl::CurveTo(first, second, to) => Step::Cubic([first, second, to].map(at)),
            PathEl::ClosePath => Step::Close,
        };
        path.iter().map(step).collect()
    }

    fn paint(&self, props: &DrawProps<'_>) -> Paint {
        let opacity: f64 = self.groups.iter().map(|group| group.0).product();
        match &props.paint {
            hayro_interpret::Paint::Color(colour) => {
                let [red, green, blue, alpha] = colour.to_rgba().to_rgba8();
                Paint { colour: Colour::painted([red, green, blue]), opacity: opacity * f64::from(alpha) / 255.0 }
            }
            hayro_interpret::Paint::Pattern(_) => Paint::shaded(opacity),
        }
    }

    fn add(&mut self, path: &BezPath, props: &DrawProps<'_>, mode: &DrawMode, text: Option<Typeface>) {
        let (path, paint) = (props.transform * path, self.paint(props));
        let (steps, kurbo::Rect { x0, y0, x1, y1 }) = (self.steps_of(&path), path.bounding_box());
        let stretch = props.transform.determinant().abs().sqrt();
        let line = |stroke: &StrokeProps| Line {
            paint,
            width: (f64::from(stroke.line_width) * stretch).max(HAIRLINE),
            dashes: Dashes::alternating(&stroke.dash_array, stroke.dash_offset, stretch),
        };
        let (fill, line) = match mode {
            _ if steps.is_empty() => return,
            _ if !self.page.meets(Bounds { min: point(x0, y0), max: point(x1, y1) }) => return self.off_the_page += 1,
            DrawMode::Fill(rule) => (Some(filled(paint, *rule)), None),
            DrawMode::Stroke(stroke) => (None, Some(line(stroke))),
            DrawMode::FillAndStroke(rule, stroke) => (Some(filled(paint, *rule)), Some(line(stroke))),
            DrawMode::Invisible => return,
        };
        self.picture.has_patterns |=
            matches!(&props.paint, hayro_interpret::Paint::Pattern(own) if matches!(**own, Pattern::Tiling(_)));
        self.has_soft_masks |= props.soft_mask.is_some();
        let (layer, clip) = (self.layers.last().copied().unwrap_or(0), self.clips.last().copied().flatten());
        let mut shape = Shape { id: String::new(), layer, steps, fill, line, clip, text };
        if props.blend_mode != BlendMode::Normal || self.groups.iter().any(|group| group.1) {
            shape.blend();
        }
        // A path's fill and its line come one after the other.
        let is_its_fill = |last: &&mut Shape| shape.fill.is_none() && last.line.is_none() && last.steps == shape.steps;
        match self.picture.shapes.last_mut().filter(is_its_fill) {
            Some(last) => last.line = shape.line,
            None => self.picture.shapes.push(shape),
        }
    }
}

fn filled(paint: Paint, rule: hayro_interpret::FillRule) -> Fill {
    Fill { paint, rule: if rule == hayro_interpret::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero } }
}

/// A PDF's strings are Unicode after a byte-order mark, and otherwise close to Latin 1.
fn decoded(text: &object::String<'_>) -> String {
    encoding_rs::WINDOWS_1252.decode(text.as_bytes()).0.into_owned()
}

impl<'a> Device<'a> for Collector {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        self.add(path, &props, mode, None);
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        let shape =
            Shape { steps: self.steps_of(&clip.path), fill: Some(filled(Paint::WHITE, clip.fill)), ..Shape::default() };
        let within = self.clips.last().copied().flatten();
        self.clips.push(self.picture.add_clip(vec![shape], within));
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend: BlendMode) {
        self.has_soft_masks |= mask.is_some();
        self.groups.push((opacity.into(), blend != BlendMode::Normal));
    }

    fn pop_transparency_group(&mut self) {
        self.groups.pop();
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        let (mut outlines, mut typeface) = (BezPath::new(), Typeface::Own);
        for glyph in run.glyphs() {
            self.spend(1);
            self.letters.extend(
                glyph.as_unicode().and_then(|own| if let BfString::Char(own) = own { Some(own) } else { None }),
            );
            match &**glyph {
                Glyph::Outline(own) => {
                    outlines.extend(glyph.transform() * own.outline());
                    if self.stand_in.may_have_drawn(own) {
                        typeface = Typeface::Missing;
                    }
                }
                // It is a little drawing of its own, and often a bitmap.
                Glyph::Type3(_) => self.drawn_letters += 1,
            }
        }
        self.add(&outlines, &props, mode, Some(typeface));
    }

    fn draw_image(&mut self, _: Image<'a, '_>, _: ImageDrawProps<'a>) {
        self.spend(1);
        self.picture.images += 1;
    }

    fn begin_marked_content(&mut self, tag: &[u8], properties: Option<&Dict<'_>>) {
        self.spend(1);
        let outer = self.layers.last().copied().unwrap_or(0);
        let is_layer = matches!(tag, b"OC" | b"Layer") && self.layers.len() < DEEPEST_LAYER;
        let name = properties.filter(|_| is_layer).and_then(|own| own.get(b"Name").or_else(|| own.get(b"Title")));
        self.layers.push(name.map_or(outer, |name| self.picture.add_layer(&decoded(&name), outer)));
    }

    fn end_marked_content(&mut self) {
        self.layers.pop();
    }
}
