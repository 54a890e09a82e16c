//! Lines of text as the outlines of their letters, spaced for cutting.

use rustybuzz::ttf_parser::{GlyphId, OutlineBuilder};
use rustybuzz::{Face, Feature, UnicodeBuffer};

use crate::drawing::formats::picture::{Step, runs};
use crate::drawing::sketch::MOST_SAMPLES;
use crate::geometry::{Bounds, Fitter, Point, Segment, SegmentIndex, Transform, path_bounds, point};

/// From one baseline to the next, in heights.
const PITCH: f64 = 1.5;
/// The letters' sides are compared at so many levels for each height, and drawn to this share of it for that.
const LEVELS: f64 = 100.0;
const ROUGHLY: f64 = 0.002;
/// A letter that would have to move further than this many heights to meet its neighbour stays where it is.
const FARTHEST_PULL: f64 = 0.45;

/// Two letters that meet along more than this share of the height read as one.
const LONGEST_WELD: f64 = 0.5;

/// The level gaps that are tried between two letters, in least gaps.
const WIDER: [f64; 7] = [1.001, 1.1, 1.25, 1.5, 2.0, 2.5, 3.0];

/// How each letter stands to the one before it.
#[derive(Clone, Copy)]
pub enum Fit {
    /// As the font has it, but at least so far apart.
    Apart(f64),
    /// Reaching so far into it, unless the two would then run together along much of their height.
    Overlapping { bite: f64, or_apart: f64 },
}

pub struct Glyph {
    pub steps: Vec<Step>,
    edges: Vec<Segment>,
}

pub struct Typesetter<'a> {
    face: Face<'a>,
    height: f64,
    /// Millimetres for each of the font's units.
    scale: f64,
}

struct Pen {
    steps: Vec<Step>,
    map: Transform,
}

impl Pen {
    fn at(&self, x: f32, y: f32) -> Point {
        self.map.apply(point(x.into(), y.into()))
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.steps.push(Step::Move(self.at(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.steps.push(Step::Line(self.at(x, y)));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.steps.push(Step::Quadratic([self.at(x1, y1), self.at(x, y)]));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.steps.push(Step::Cubic([self.at(x1, y1), self.at(x2, y2), self.at(x, y)]));
    }

    fn close(&mut self) {
        self.steps.push(Step::Close);
    }
}

impl Glyph {
    pub fn bounds(&self) -> Bounds {
        path_bounds(&self.edges)
    }

    pub fn shift(&mut self, by: Point) {
        self.steps.iter_mut().for_each(|step| *step = step.moved(by));
        self.edges.iter_mut().for_each(|edge| *edge = edge.mapped(&Transform::shift(by)));
    }
}

impl<'a> Typesetter<'a> {
    /// A capital H is `height` high.
    pub fn new(font: &'a [u8], height: f64) -> Result<Self, String> {
        let face = Face::from_slice(font, 0)
            .ok_or("its font file is no TrueType or OpenType font. Name a .ttf or .otf file")?;
        let of_h = face.glyph_index('H').and_then(|glyph| face.glyph_bounding_box(glyph)).map(|own| own.y_max);
        let capital = of_h.or(face.capital_height()).unwrap_or(face.ascender());
        if capital <= 0 {
            return Err("its font does not say how high its letters are. Use another".into());
        }
        Ok(Self { face, height, scale: height / f64::from(capital) })
    }

    /// Each line is centred on x = 0. The first stands on y = 0.
    pub fn set(&self, text: &str, spacing: f64, fit: Fit) -> Result<Vec<Glyph>, String> {
        if let Some(letter) = text.chars().find(|&own| !own.is_whitespace() && self.face.glyph_index(own).is_none()) {
            return Err(format!("its font has no `{}`. Name another with font=", letter.escape_debug()));
        }
        let mut glyphs = Vec::new();
        for (line, row) in text.lines().zip(0..) {
            let mut own = self.line(line.trim(), spacing, fit)?;
            let middle = Bounds::all(own.iter().map(Glyph::bounds)).centre().x;
            own.iter_mut().for_each(|glyph| glyph.shift(point(-middle, -PITCH * self.height * f64::from(row))));
            glyphs.extend(own);
        }
        if glyphs.is_empty() { Err("it has no letters. Write it like text OPEN height=100".into()) } else { Ok(glyphs) }
    }

    fn line(&self, text: &str, spacing: f64, fit: Fit) -> Result<Vec<Glyph>, String> {
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(text);
        // Loose letters are wanted one by one.
        let features: Vec<Feature> = "-liga".parse().into_iter().collect();
        let shaped = rustybuzz::shape(&self.face, &features, buffer);
        let (mut glyphs, mut left, mut word) = (Vec::<Glyph>::new(), 0.0, 0);
        let mut fitter = Fitter::new(ROUGHLY * self.height, MOST_SAMPLES);
        for (info, place) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            let origin = point(left, 0.0) + point(place.x_offset.into(), place.y_offset.into()) * self.scale;
            let mut pen =
                Pen { steps: Vec::new(), map: Transform { origin, ..Transform::scale(self.scale, self.scale) } };
            self.face.outline_glyph(GlyphId(info.glyph_id as u16), &mut pen);
            let edges = runs(&pen.steps, &mut fitter).map_err(|what| format!("a letter {what}"))?.concat();
            let (mut glyph, advance) = (Glyph { steps: pen.steps, edges }, f64::from(place.x_advance) * self.scale);
            if glyph.edges.is_empty() {
                (left, word) = (left + advance + spacing, glyphs.len());
                continue;
            }
            // An accent of its own has no width, and stays on its letter.
            let shift = if advance == 0.0 { 0.0 } else { self.shift_to_fit(&glyphs[word..], &glyph, fit) };
            glyph.shift(point(shift, 0.0));
            glyphs.push(glyph);
            left += shift + advance + if advance == 0.0 { 0.0 } else { spacing };
        }
        Ok(glyphs)
    }

    fn shift_to_fit(&self, before: &[Glyph], glyph: &Glyph, fit: Fit) -> f64 {
        /// A letter can reach past a narrow neighbour, such as a full stop.
        const NEIGHBOURS: usize = 2;
        let earlier =
            SegmentIndex::new(before.iter().rev().take(NEIGHBOURS).flat_map(|own| own.edges.clone()).collect());
        let gaps = self.gaps(&earlier, glyph);
        let Some(gap) = gaps.iter().copied().min_by(f64::total_cmp) else { return 0.0 };
        match fit {
            Fit::Overlapping { .. } if gap >= FARTHEST_PULL * self.height => 0.0,
            Fit::Overlapping { bite, or_apart } => {
                let meeting = gaps.iter().filter(|&&own| own < gap + bite).count() as f64 / LEVELS;
                // A full stop or an apostrophe would become a part of the letter.
                let is_small = |own: &Glyph| own.bounds().size().y < LONGEST_WELD * self.height;
                if meeting > LONGEST_WELD || before.last().into_iter().chain([glyph]).any(is_small) {
                    or_apart - gap
                } else {
                    -gap - bite
                }
            }
            // Slanted sides are nearer than the level gap between them.
            Fit::Apart(least) => {
                let is_clear = |shift: &f64| {
                    let by = Transform::shift(point(*shift, 0.0));
                    glyph.edges.iter().all(|edge| !earlier.is_near(&edge.mapped(&by), least))
                };
                let shift = |factor: f64| (factor * least - gap).max(0.0);
                WIDER.map(shift).into_iter().find(is_clear).unwrap_or(shift(WIDER[WIDER.len() - 1]))
            }
        }
    }

    /// At each level that both reach, the distance from what stands before a letter to the letter.
    fn gaps(&self, earlier: &SegmentIndex, glyph: &Glyph) -> Vec<f64> {
        let (own, bounds) = (SegmentIndex::new(glyph.edges.clone()), glyph.bounds());
        let (span, step) = (bounds.grown(2.0 * self.height), self.height / LEVELS);
        let at_level = |level: usize| {
            let y = bounds.min.y + step * (level as f64 + 0.5);
            let rightwards = Segment::line(point(span.min.x, y), point(span.max.x, y));
            Some(own.first_met(rightwards, |_| true)?.1.x - earlier.first_met(rightwards.reversed(), |_| true)?.1.x)
        };
        let levels = (bounds.size().y / step).min(10.0 * LEVELS) as usize;
        (0..levels).filter_map(at_level).collect()
    }
}
