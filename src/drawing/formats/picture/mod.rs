//! What an SVG or a PDF shows, and the curves that its designer sees in it.

mod areas;
mod bands;
mod curves;
mod fills;
mod lines;
mod painting;
mod pens;
mod unseen;

pub use curves::{Step, runs};

use rustc_hash::FxHashMap;

use self::areas::Areas;
use self::pens::Pens;
use crate::drawing::colour::Colour;
use crate::drawing::dashes::Dashes;
use crate::drawing::layers::Typeface;
use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::drawing::sketch::{MOST_SAMPLES, Sketch};
use crate::geometry::{Bounds, Fitter, Point, Segment, path_bounds};
use crate::model::{Code, Unit};
use crate::text::excerpt;

/// Nobody sees fainter paint.
const FAINTEST: f64 = 0.02;
/// Paint hides what lies under it from this opacity.
const OPAQUE: f64 = 0.95;
const SEE_THROUGH: f64 = 0.5;
/// A line may lie on the page's edge, and pages are rounded to whole pixels.
const PAGE_SLACK: f64 = 1.0;

/// In millimetres, with Y up.
pub struct Picture {
    pub page: Bounds,
    /// Each is a layer's name, and then those of the layers that hold it. The first is that of no layer.
    pub layers: Vec<Vec<String>>,
    /// In the order in which they are painted.
    pub shapes: Vec<Shape>,
    pub clips: Vec<Clip>,
    /// The scans and photographs in it.
    pub images: usize,
    /// How many things the file holds and does not show.
    pub hidden: usize,
    /// Some shape is filled with a pattern.
    pub has_patterns: bool,
    pub has_a_fixed_size: bool,
    /// For a name and the layer round it, its place among the layers.
    places: FxHashMap<(String, usize), usize>,
}

#[derive(Clone, Default)]
pub struct Shape {
    /// What the file calls it, if anything.
    pub id: String,
    pub layer: usize,
    pub steps: Vec<Step>,
    pub fill: Option<Fill>,
    pub line: Option<Line>,
    pub clip: Option<usize>,
    /// It is live text, in such a font.
    pub text: Option<Typeface>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Paint {
    pub colour: Colour,
    pub opacity: f64,
}

#[derive(Clone, Copy)]
pub struct Fill {
    pub paint: Paint,
    pub rule: FillRule,
}

#[derive(Clone, Copy)]
pub enum FillRule {
    NonZero,
    EvenOdd,
}

#[derive(Clone)]
pub struct Line {
    pub paint: Paint,
    /// A line of no width is not shown.
    pub width: f64,
    pub dashes: Option<Dashes>,
}

/// A clipping path or a mask. At each point the last of its shapes decides: a white one shows what is clipped.
pub struct Clip {
    pub shapes: Vec<Shape>,
    /// A second clip, which applies too. It comes earlier in the list, as do those of the shapes.
    pub within: Option<usize>,
}

/// A shape that is painted, with its path as lines and arcs.
struct Figure {
    shape: Shape,
    /// One for each stroke of the pen.
    runs: Vec<Vec<Segment>>,
    bounds: Bounds,
}

impl Paint {
    pub const WHITE: Self = Self { colour: Colour::White, opacity: 1.0 };

    /// A gradient or a pattern. What lies under it may show through.
    pub fn shaded(opacity: f64) -> Self {
        Self { colour: Colour::Black, opacity: opacity.min(SEE_THROUGH) }
    }

    fn is_white(self) -> bool {
        self.colour == Colour::White
    }

    fn is_opaque(self) -> bool {
        self.opacity >= OPAQUE
    }
}

impl Shape {
    /// Its fill is mixed with what lies under it, and hides nothing.
    pub fn blend(&mut self) {
        self.fill.iter_mut().for_each(|fill| fill.paint.opacity = fill.paint.opacity.min(SEE_THROUGH));
    }

    /// Without the paint that nobody sees. A line of no width stays, unless it lies round a fill.
    fn seen(mut self) -> Option<Self> {
        // A wash of white changes no edge.
        self.fill.take_if(|fill| fill.paint.opacity < FAINTEST || (fill.paint.is_white() && !fill.paint.is_opaque()));
        let (is_filled, is_white) = (self.fill.is_some(), self.fill.is_some_and(|fill| fill.paint.is_white()));
        self.line.take_if(|line| {
            let is_lost_in_the_fill = if is_white { line.paint.is_white() } else { is_filled && line.width == 0.0 };
            line.paint.opacity < FAINTEST || is_lost_in_the_fill
        });
        (self.fill.is_some() || self.line.is_some()).then_some(self)
    }

    /// That of its line, or else of its fill.
    fn paint(&self) -> Paint {
        self.line.as_ref().map(|line| line.paint).or(self.fill.map(|fill| fill.paint)).unwrap_or(Paint::WHITE)
    }
}

impl Figure {
    fn new(mut shape: Shape, fitter: &mut Fitter) -> Result<Self, String> {
        let runs = curves::runs(&std::mem::take(&mut shape.steps), fitter).map_err(|what| blamed(&shape, &what))?;
        Ok(Self { bounds: Bounds::all(runs.iter().map(|run| path_bounds(run))), runs, shape })
    }

    fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.runs.iter().flatten()
    }

    fn is_only_filled(&self) -> bool {
        self.shape.line.is_none()
    }
}

fn blamed(shape: &Shape, what: &str) -> String {
    match &shape.id[..] {
        "" => format!("a shape {what}"),
        id => format!("the shape `{}` {what}", excerpt(id)),
    }
}

impl Picture {
    pub fn new(page: Bounds) -> Self {
        Self {
            page,
            layers: vec![Vec::new()],
            shapes: Vec::new(),
            clips: Vec::new(),
            images: 0,
            hidden: 0,
            has_patterns: false,
            has_a_fixed_size: false,
            places: FxHashMap::default(),
        }
    }

    /// The place among the layers of the one of that name within the `outer` one.
    pub fn add_layer(&mut self, name: &str, outer: usize) -> usize {
        *self.places.entry((name.to_owned(), outer)).or_insert_with(|| {
            self.layers.push([&[name.to_owned()], &self.layers[outer][..]].concat());
            self.layers.len() - 1
        })
    }

    pub fn add_clip(&mut self, shapes: Vec<Shape>, within: Option<usize>) -> Option<usize> {
        self.clips.push(Clip { shapes, within });
        Some(self.clips.len() - 1)
    }

    pub fn into_sketch(self, options: &ReadOptions, notes: &mut Notes) -> Result<Sketch, String> {
        let unit = options.unit.filter(|_| !self.has_a_fixed_size).unwrap_or_default();
        let mut sketch = Sketch::new(unit, Some(Unit::Millimetre));
        (sketch.is_picture, sketch.has_a_fixed_size) = (true, self.has_a_fixed_size);
        notes.set_frame(Point::ZERO, sketch.unit);
        let mut fitter = Fitter::new(options.curve_tolerance, MOST_SAMPLES);
        let drawn = self.shapes.len();
        let seen: Vec<Shape> = self.shapes.into_iter().filter_map(Shape::seen).collect();
        sketch.skip_many("hidden", self.hidden + drawn - seen.len());
        sketch.skip_many("of type image", self.images);

        if self.has_patterns {
            notes
                .warn(Code::NotApplied, "a fill with a pattern is read as solid. Convert the pattern to shapes".into());
        }

        let page = Page { bounds: self.page, layers: &self.layers, has_images: self.images > 0 };
        let (figures, pens) = Pens::assign(seen, &page, &mut fitter, &mut sketch, options, notes)?;
        let areas = Areas::new(&figures, self.clips, &mut fitter)?;
        let scene = Scene { figures: &figures, pens: &pens, areas: &areas, options };
        lines::draw(&scene, &mut sketch, notes)?;
        fills::draw(&scene, &mut sketch, notes)?;
        areas.require_within_limit()?;

        let on_the_page = self.page.grown(PAGE_SLACK);
        let beyond = sketch.cut_segments().find(|segment| !on_the_page.encloses(segment.bounds()));
        if let Some(at) = beyond.map(Segment::middle) {
            notes.repair(Code::NotApplied, "lines that reach beyond the page are read too", at);
        }
        Ok(sketch)
    }
}

/// What the shapes are painted on.
struct Page<'a> {
    bounds: Bounds,
    layers: &'a [Vec<String>],
    has_images: bool,
}

/// The figures, with the pen and the area of each.
struct Scene<'a> {
    figures: &'a [Figure],
    pens: &'a Pens,
    areas: &'a Areas<'a>,
    options: &'a ReadOptions,
}
