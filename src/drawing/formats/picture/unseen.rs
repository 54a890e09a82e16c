//! The figures that are no part of the design: its background, an order template, and lines that do not show.

use super::{Figure, PAGE_SLACK, Page};
use crate::drawing::colour::Colour;
use crate::drawing::layers::{is_named_order_template, is_named_template};
use crate::geometry::{Bounds, BoxIndex, path_bounds};

/// Ponoko's templates are drawn in this colour, and what it cuts in blue.
const PONOKO_ORANGE: [i64; 3] = [246, 146, 30];
const PONOKO_CUT: Colour = Colour::Numbered(5);
/// A template's border is among its first so many shapes.
const MOST_BORDERS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Aside {
    NoWidth,
    White,
    Template,
    Background,
}

impl Aside {
    pub fn reason(self) -> &'static str {
        match self {
            Self::NoWidth => "lines of no width",
            Self::White => "white on white",
            Self::Template => "an order template",
            Self::Background => "the page's background",
        }
    }
}

/// For each figure, why it is left out, if it is.
pub fn set_aside(figures: &[Figure], page: &Page<'_>) -> Vec<Option<Aside>> {
    let mut asides = vec![None; figures.len()];
    let mut set = |aside: Aside, is_it: &dyn Fn(&Figure) -> bool| {
        let unsettled = figures.iter().zip(&mut asides).filter(|(figure, own)| own.is_none() && is_it(figure));
        unsettled.for_each(|(_, own)| *own = Some(aside));
    };
    if has_a_template(figures, page) {
        set(Aside::Template, &|figure| is_on_a_template(figure, page));
    }
    if figures.iter().any(|figure| figure.shape.paint().colour == PONOKO_CUT) {
        set(Aside::Template, &|figure| figure.shape.paint().colour.is_near(PONOKO_ORANGE));
    }
    if let Some(colour) = background(figures, page) {
        // A template is drawn and lettered in the colour of its border.
        let is_its_own = |figure: &Figure| match colour {
            Colour::Black => figure.is_only_filled() && is_the_page(figure, page),
            _ => figure.shape.paint().colour == colour,
        };
        set(Aside::Background, &is_its_own);
    }
    set(Aside::Background, &|figure| figure.shape.paint().is_white() && is_the_page(figure, page));
    set(Aside::NoWidth, &|figure| figure.shape.line.as_ref().is_some_and(|line| line.width == 0.0));
    let coloured = Coloured::new(figures);
    if !white_lines_are_outlines(figures, page) {
        set(Aside::White, &|figure| {
            !figure.is_only_filled() && figure.shape.paint().is_white() && !coloured.meet(figure)
        });
    }
    asides
}

fn is_the_page(figure: &Figure, page: &Page<'_>) -> bool {
    figure.bounds.grown(PAGE_SLACK).encloses(page.bounds) && figure.is_rectangle()
}

fn is_on_a_template(figure: &Figure, page: &Page<'_>) -> bool {
    page.layers[figure.shape.layer].iter().any(|name| is_named_template(name))
}

/// A layer of that name may also be a part, such as a template for a router. An order template stands round the rest.
fn has_a_template(figures: &[Figure], page: &Page<'_>) -> bool {
    let (template, design): (Vec<&Figure>, Vec<&Figure>) = figures.iter().partition(|own| is_on_a_template(own, page));
    let is_named_so = |own: &&Figure| page.layers[own.shape.layer].iter().any(|name| is_named_order_template(name));
    let fills_the_page = Bounds::all(template.iter().map(|own| own.bounds)).grown(PAGE_SLACK).encloses(page.bounds);
    template.iter().any(is_named_so)
        || (fills_the_page && !design.is_empty())
        || template.iter().take(MOST_BORDERS).any(|border| is_a_frame(border, &design))
}

/// Whether it is a rectangle round a part, which is known by a hole of its own.
fn is_a_frame(border: &Figure, others: &[&Figure]) -> bool {
    if !border.is_rectangle() {
        return false;
    }
    let runs = others.iter().flat_map(|figure| &figure.runs).map(|run| path_bounds(run));
    let within: Vec<Bounds> = runs.filter(|&own| border.bounds.encloses(own)).collect();
    let largest = within.iter().max_by(|a, b| a.area().total_cmp(&b.area()));
    largest.is_some_and(|part| within.iter().any(|&hole| part.grown(-PAGE_SLACK).encloses(hole)))
}

/// The colour of a fill that covers the page, if the design is drawn on it in lines, or the fill is as pale as paper.
fn background(figures: &[Figure], page: &Page<'_>) -> Option<Colour> {
    let is_coloured_page =
        |own: &&Figure| own.is_only_filled() && !own.shape.paint().is_white() && is_the_page(own, page);
    let colour = figures.iter().find(is_coloured_page)?.shape.paint().colour;
    let mut others = figures.iter().filter(|figure| figure.shape.paint().colour != colour);
    others.any(|own| !own.is_only_filled() || (colour.is_pale() && !own.shape.paint().is_white())).then_some(colour)
}

/// A drawing from CAD has white outlines, which show on its dark screen. They stand round all the rest.
fn white_lines_are_outlines(figures: &[Figure], page: &Page<'_>) -> bool {
    let design = figures.iter().filter(|figure| !is_the_page(figure, page));
    let (mut white, others): (Vec<&Figure>, Vec<&Figure>) = design.partition(|figure| figure.shape.paint().is_white());
    white.retain(|figure| !figure.is_only_filled());
    let all = |figures: &[&Figure]| Bounds::all(figures.iter().map(|figure| figure.bounds));
    let is_only_a_frame = matches!(white[..], [only] if is_a_frame(only, &others));
    !others.is_empty() && !white.is_empty() && all(&white).encloses(all(&others)) && !is_only_a_frame
}

/// Where there is colour for a white line to show on.
struct Coloured(BoxIndex);

impl Coloured {
    fn new(figures: &[Figure]) -> Self {
        let filled = figures.iter().filter(|figure| figure.shape.fill.is_some_and(|fill| !fill.paint.is_white()));
        Self(BoxIndex::new(filled.map(|figure| figure.bounds).collect::<Vec<_>>().into_iter()))
    }

    fn meet(&self, figure: &Figure) -> bool {
        figure.segments().all(|line| self.0.meeting(Bounds::around(line.middle(), 0.0)).next().is_some())
    }
}
