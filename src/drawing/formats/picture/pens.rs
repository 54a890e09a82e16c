//! The pen that each of a picture's shapes is drawn with, and what the shape is then used for.

use rustc_hash::FxHashMap;

use super::unseen::{Aside, set_aside};
use super::{Figure, Line, Page, Shape, Step, bands};
use crate::drawing::layers::{Pen, Purpose, Role, Style, TEXT_ENTRY, Typeface};
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::options::ReadOptions;
use crate::drawing::sketch::Sketch;
use crate::geometry::tolerance::{JOIN, WELD};
use crate::geometry::{Fitter, Segment, SegmentIndex};
use crate::model::{Code, Paths, ReadAs, Treatment};

/// A picture of nothing but text is a sign if its letters have no more loops than this. A longer text is a document.
const MOST_LOOPS_OF_A_SIGN: usize = 80;
/// If this share of a picture's paths have neither a line nor an inside, it was written with no styles at all.
const UNSTYLED: f64 = 0.2;
const PICTURE: &str =
    "is a scan or a picture, and has no lines to cut. Trace it in a drawing program, or ask for the CAD file";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Use {
    Line,
    Fill,
    /// A white fill, which only wipes out others.
    Eraser,
    /// The colour within lines that are drawn separately.
    Backing,
    None,
}

/// For each figure, its place among the sketch's layers and its use.
pub struct Pens(Vec<(usize, Use)>);

/// What decides a figure's pen, besides its own paint.
struct Context<'a> {
    page: &'a Page<'a>,
    options: &'a ReadOptions,
    asides: Vec<Option<Aside>>,
    has_lines: bool,
    /// Text is all that there is to cut.
    cuts_text: bool,
    /// White fills are all that there is to cut.
    cuts_white: bool,
    purposes: FxHashMap<Pen<'a>, Purpose>,
}

impl Pens {
    pub fn of(&self, figure: usize) -> usize {
        self.0[figure].0
    }

    pub fn use_of(&self, figure: usize) -> Use {
        self.0[figure].1
    }

    pub fn used_as(&self, wanted: Use) -> Vec<usize> {
        (0..self.0.len()).filter(|&figure| self.use_of(figure) == wanted).collect()
    }

    pub fn assign<'p>(
        shapes: Vec<Shape>,
        page: &'p Page<'p>,
        fitter: &mut Fitter,
        sketch: &mut Sketch,
        options: &'p ReadOptions,
        notes: &mut Notes,
    ) -> Result<(Vec<Figure>, Self), String> {
        let (asides, purposes) = (Vec::new(), FxHashMap::default());
        let mut context =
            Context { page, options, asides, has_lines: true, cuts_text: false, cuts_white: false, purposes };
        context.cuts_text = !page.has_images && is_a_sign(&shapes);
        let (mut figures, mut idle_text) = (Vec::new(), Vec::new());
        for shape in shapes {
            if shape.text.is_some() && matches!(context.purpose(&shape, None).role, Role::Skip(_)) {
                idle_text.push(shape);
            } else {
                figures.extend(Some(Figure::new(shape, fitter)?).filter(|figure| !figure.runs.is_empty()));
            }
        }
        draw_unstyled_as_lines(&mut figures);
        context.settle(&mut figures, notes)?;

        let backings = context.backings(&figures);
        let (mut pens, mut places) = (Vec::new(), FxHashMap::default());
        let mut place_of = |pen: Pen<'p>, sketch: &mut Sketch| {
            *places.entry(pen).or_insert_with_key(|pen| sketch.add_layer(pen, options))
        };
        for (number, figure) in figures.iter().enumerate() {
            if backings[number] {
                pens.push((0, Use::Backing));
                continue;
            }
            let own_use = context.use_of(figure, number);
            let pen = context.pen(&figure.shape, context.asides[number]);
            let pen = Pen { is_shading: pen.is_shading && own_use != Use::Eraser, ..pen };

            let place = place_of(pen, sketch);
            let is_wanted = sketch.wants_curves(place, figure.runs.len());
            pens.push((place, if is_wanted { own_use } else { Use::None }));
        }
        for shape in &idle_text {
            let place = place_of(context.pen(shape, None), sketch);
            sketch.skip_text(place);
        }
        context.report(&figures, &idle_text, notes);
        Ok((figures, Self(pens)))
    }
}

fn is_a_sign(shapes: &[Shape]) -> bool {
    let is_paper = |shape: &Shape| shape.line.is_none() && shape.paint().is_white();
    let loops = shapes.iter().flat_map(|shape| &shape.steps).filter(|step| matches!(step, Step::Move(_)));
    shapes.iter().all(|shape| shape.text.is_some() || is_paper(shape)) && loops.count() <= MOST_LOOPS_OF_A_SIGN
}

/// A straight path with only a fill shows nothing. Where there are many, every path is meant as a line.
fn draw_unstyled_as_lines(figures: &mut [Figure]) {
    let length = |figure: &Figure| figure.segments().map(Segment::length).sum::<f64>();
    let is_flat = |figure: &&Figure| figure.runs.iter().all(|run| matches!(run[..], [only] if !only.is_arc()));
    let flat: f64 = figures.iter().filter(is_flat).map(length).sum();
    if figures.iter().all(Figure::is_only_filled) && flat > UNSTYLED * figures.iter().map(length).sum::<f64>() {
        for Figure { shape, .. } in figures {
            shape.line = shape.fill.take().map(|fill| Line { paint: fill.paint, width: 0.0, dashes: None });
        }
    }
}

impl<'a> Context<'a> {
    fn pen(&self, shape: &Shape, aside: Option<Aside>) -> Pen<'a> {
        let style = match &shape.line {
            None => Style::Fill,
            Some(line) if line.width == 0.0 => Style::NoWidth,
            Some(line) if line.dashes.is_some() => Style::Dashed,
            Some(_) => Style::Line,
        };
        let names = &self.page.layers[shape.layer];
        Pen {
            layer: names.first().map_or("", |name| name),
            outer: names.get(1..).unwrap_or_default(),
            colour: shape.paint().colour,
            style,
            text: shape.text,
            left_out: aside.map(Aside::reason),
            is_shading: style == Style::Fill && self.has_lines && !self.cuts_text,
            is_all_there_is: self.cuts_text,
        }
    }

    fn purpose(&mut self, shape: &Shape, aside: Option<Aside>) -> Purpose {
        let pen = self.pen(shape, aside);
        *self.purposes.entry(pen.clone()).or_insert_with(|| self.options.layers.purpose(&pen))
    }

    fn is_cut_line(&mut self, figure: &Figure, number: usize) -> bool {
        !figure.is_only_filled() && self.purpose(&figure.shape, self.asides[number]).role == Role::Cut
    }

    fn any_cut_line(&mut self, figures: &[Figure]) -> bool {
        figures.iter().enumerate().any(|(number, figure)| self.is_cut_line(figure, number))
    }

    /// Whether it is cut, or would be if there were nothing better.
    fn may_be_cut(&mut self, figure: &Figure, number: usize) -> bool {
        let purpose = self.purpose(&figure.shape, self.asides[number]);
        let is_dashed = self.asides[number].is_none() && self.pen(&figure.shape, None).style == Style::Dashed;
        self.use_of(figure, number) != Use::Eraser && (purpose.role == Role::Cut || purpose.is_guess || is_dashed)
    }

    /// Decides what is left out, and whether the parts are drawn with lines.
    fn settle(&mut self, figures: &mut [Figure], notes: &mut Notes) -> Result<(), String> {
        self.asides = set_aside(figures, self.page);
        for aside in [Aside::NoWidth, Aside::White, Aside::Template] {
            let has_a_design = figures.iter().enumerate().any(|(number, figure)| self.may_be_cut(figure, number));
            if !has_a_design && self.asides.contains(&Some(aside)) {
                self.asides.iter_mut().for_each(|own| _ = own.take_if(|own| *own == aside));
                notes.warn(Code::AsShown, format!("it holds nothing else, so this is cut: {}", aside.reason()));
            }
        }
        let is_design = |number: usize| self.asides[number].is_none() && figures[number].shape.text.is_none();
        let design: Vec<usize> = (0..figures.len()).filter(|&number| is_design(number)).collect();
        let (white, coloured): (Vec<usize>, Vec<usize>) = design
            .iter()
            .filter(|&&own| figures[own].is_only_filled())
            .partition(|&&own| figures[own].shape.paint().is_white());
        if white.len() == design.len() && self.page.has_images {
            return Err(PICTURE.into());
        } else if white.len() == design.len() && !white.is_empty() && figures.iter().all(|own| own.shape.text.is_none())
        {
            notes.warn(Code::AsShown, "it has only white shapes, so they are the parts".into());
            self.cuts_white = true;
        }
        let has_lines = self.any_cut_line(figures);
        bands::as_lines(figures, &coloured, has_lines, self.options, notes);
        self.has_lines = self.any_cut_line(figures);
        Ok(())
    }

    fn use_of(&mut self, figure: &Figure, number: usize) -> Use {
        if !figure.is_only_filled() {
            return Use::Line;
        }
        let (paint, pen) = (figure.shape.paint(), self.pen(&figure.shape, self.asides[number]));
        let is_as_any_other =
            self.cuts_white || self.options.paths == Some(Paths::Whole) || self.options.layers.names_its_colour(&pen);
        if paint.is_white() && !is_as_any_other { Use::Eraser } else { Use::Fill }
    }

    /// For each figure, whether it is a fill whose every edge has a line on it that is cut.
    fn backings(&mut self, figures: &[Figure]) -> Vec<bool> {
        let is_candidate = |figure: &Figure| figure.is_only_filled() && !figure.shape.paint().is_white();
        if !self.has_lines || !figures.iter().any(is_candidate) {
            return vec![false; figures.len()];
        }
        let cut: Vec<&Figure> = figures
            .iter()
            .enumerate()
            .filter(|(number, own)| self.is_cut_line(own, *number))
            .map(|own| own.1)
            .collect();
        let lines = SegmentIndex::new(cut.iter().flat_map(|figure| figure.segments()).copied().collect());
        let is_lined = |edge: &Segment| {
            edge.length() < WELD
                || [edge.start, edge.middle()].iter().all(|&at| lines.within(at, JOIN / 2.0).next().is_some())
        };
        let mut is_backing = |(number, figure): (usize, &Figure)| {
            let purpose = self.purpose(&figure.shape, self.asides[number]);
            is_candidate(figure) && (purpose.is_guess || purpose.role == Role::Cut) && figure.segments().all(is_lined)
        };
        figures.iter().enumerate().map(&mut is_backing).collect()
    }

    /// Offers to read what is left out, and says where a font stands in for another.
    fn report(&mut self, figures: &[Figure], idle_text: &[Shape], notes: &mut Notes) {
        for (figure, aside) in figures.iter().zip(self.asides.clone()) {
            let Some(aside) = aside.filter(|_| matches!(self.purpose(&figure.shape, aside).role, Role::Skip(_))) else {
                continue;
            };
            let (likelihood, entry) = match aside {
                Aside::NoWidth => (Likelihood::Likely, Style::NoWidth.entry()),
                Aside::White => (Likelihood::Possible, figure.shape.paint().colour.entry()),
                Aside::Template | Aside::Background => continue,
            };
            notes.suggest(likelihood, ReadAs::Layer(entry, Treatment::Cut));
        }
        let unasked =
            idle_text.iter().filter(|shape| self.options.layers.selecting(&self.pen(shape, None)).next().is_none());
        for shape in unasked {
            // Among lines, only letters that have a line themselves are likely to be cut.
            let can_be_cut = shape.text != Some(Typeface::Missing) && (!self.has_lines || shape.line.is_some());
            let treatments =
                if self.has_lines { [Treatment::Mark, Treatment::Cut] } else { [Treatment::Cut, Treatment::Mark] };
            for treatment in treatments.into_iter().filter(|&own| can_be_cut || own != Treatment::Cut) {
                notes.suggest(Likelihood::Remote, ReadAs::Layer(TEXT_ENTRY.into(), treatment));
            }
        }
        for figure in figures.iter().filter(|figure| figure.shape.text.is_some()) {
            let at = figure.runs[0][0].start;
            if self.purpose(&figure.shape, None).role == Role::Cut {
                notes.repair(Code::Lettering, "live text is cut", at);
                notes.suggest(Likelihood::Remote, ReadAs::Layer(TEXT_ENTRY.into(), Treatment::Ignore));
            }
            if figure.shape.text != Some(Typeface::Own) {
                notes.repair(
                    Code::Font,
                    "text may not look as it was drawn, since its font or some of its letters are not at hand",
                    at,
                );
            }
        }
    }
}
