//! Random filled artwork, held against `resvg`'s picture of it.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use resvg::{tiny_skia, usvg};

use super::svg::svg;
use super::*;
use crate::budget::Random;
use crate::geometry::{SegmentIndex, Transform, point};
use crate::model::Code;

const CASES: u64 = 150;
/// The page is so many millimetres square, with so many pixels to each.
const PAGE: u32 = 300;
const PIXELS: u32 = 2;

struct Artist {
    random: Random,
    clips: Vec<String>,
}

impl Artist {
    fn number(&mut self, from: i32, to: i32) -> f64 {
        // Half lie on a coarse grid, so that edges and corners coincide.
        let number = self.random.random_range(f64::from(from)..f64::from(to));
        if self.random.random_bool(0.5) { (number / 10.0).round() * 10.0 } else { (number * 100.0).round() / 100.0 }
    }

    fn place(&mut self) -> String {
        format!("{} {}", self.number(-50, 50), self.number(-50, 50))
    }

    fn outline(&mut self) -> String {
        let (at, [a, b]) = (self.place(), [self.number(10, 50), self.number(10, 50)]);
        match self.random.random_range(0..5) {
            0 => format!("M{at}h{a}v{b}h-{a}z"),
            1 => format!("M{at}v{b}h{a}v-{b}z"),
            2 => format!("M{at}a{0} {0} 0 0 1 {a} 0a{0} {0} 0 0 1 -{a} 0z", a / 2.0),
            3 => format!("M{at}C{} {} {}Q{} {}", self.place(), self.place(), self.place(), self.place(), self.place()),
            _ => format!("M{at}L{} {} {}z", self.place(), self.place(), self.place()),
        }
    }

    fn path(&mut self, rule: &str, paint: &str) -> String {
        let outlines: String = (0..self.random.random_range(1..3)).map(|_| self.outline()).collect();
        let winding = ["nonzero", "evenodd"][self.random.random_range(0..2)];
        format!(r#"<path {rule}="{winding}" {paint} d="{outlines}"/>"#)
    }

    fn transform(&mut self) -> String {
        let (turn, shift) = (self.number(0, 360), self.number(-10, 10));
        let scale = ["1", "0.7", "-1 1", "1 0.6"][self.random.random_range(0..4)];
        [String::new(), format!(r#"transform="rotate({turn}) translate({shift}) scale({scale})""#)]
            [self.random.random_range(0..2)]
        .clone()
    }

    fn element(&mut self, depth: u32) -> String {
        if depth == 0 || self.random.random_bool(0.4) {
            let paints = ["", "", "", r#"fill="white""#, r#"opacity="0""#];
            let paint = paints[self.random.random_range(0..paints.len())];
            return self.path("fill-rule", paint);
        }
        let mut attributes = self.transform();
        if self.random.random_bool(0.4) {
            let (id, transform, path) = (self.clips.len(), self.transform(), self.path("clip-rule", ""));
            self.clips.push(format!(r#"<clipPath id="c{id}" {transform}>{path}<circle r="25"/></clipPath>"#));
            attributes += &format!(r#" clip-path="url(#c{id})""#);
        }
        let children: String = (0..self.random.random_range(1..4)).map(|_| self.element(depth - 1)).collect();
        format!("<g {attributes}>{children}</g>")
    }
}

fn artwork(seed: u64) -> String {
    let mut artist = Artist { random: Random::seed_from_u64(seed), clips: Vec::new() };
    let body = format!("{}{}", artist.path("fill-rule", ""), artist.element(2));
    let size = format!(r#"width="{PAGE}mm" height="{PAGE}mm" viewBox="-{0} -{0} {PAGE} {PAGE}""#, PAGE / 2);
    svg(&size, &(artist.clips.concat() + &body))
}

/// The share of the dark pixels by which the parts differ from the picture. Those that an edge runs through are grey.
fn difference(text: &str, drawing: &Drawing) -> f64 {
    let (tree, side) = (usvg::Tree::from_str(text, &usvg::Options::default()).unwrap(), PAGE * PIXELS);
    let mut picture = tiny_skia::Pixmap::new(side, side).unwrap();
    picture.fill(tiny_skia::Color::WHITE);
    let scale = side as f32 / tree.size().width();
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut picture.as_mut());
    let as_drawn = drawing.parts.iter().map(|part| part.region.mapped(&Transform::shift(part.drawn_at)));
    let edges = SegmentIndex::new(as_drawn.flat_map(|region| region.segments().copied().collect::<Vec<_>>()).collect());
    let (mut dark, mut wrong) = (0, 0);
    for (pixel, i) in picture.pixels().iter().zip(0..).filter(|(pixel, _)| !(32..224).contains(&pixel.red())) {
        let at = point(f64::from(i % side) + 0.5001, f64::from(side - i / side) - 0.5003) * (1.0 / f64::from(PIXELS));
        dark += u32::from(pixel.red() < 32);
        wrong += u32::from((pixel.red() < 32) != edges.encloses(at));
    }
    f64::from(wrong) / f64::from(dark.max(100))
}

#[test]
fn parts_that_leave_no_doubt_cover_the_pictures_own_pixels() {
    let cases = std::env::var("FUZZ_CASES").map_or(CASES, |cases| cases.parse().unwrap());
    let is_compared = |&seed: &u64| {
        let text = artwork(seed);
        let Ok(drawing) = Drawing::parse(text.as_bytes(), "art", &ReadOptions::default()) else { return false };
        // To say that a shape is hidden is no doubt about the picture.
        let doubts =
            drawing.ideas.iter().any(|idea| idea.choices != [crate::model::ReadAs::Paths(crate::model::Paths::Whole)]);
        if drawing.is_refused() || doubts || drawing.notes.iter().any(|note| note.code == Code::Frame) {
            return false;
        }
        let difference = difference(&text, &drawing);
        assert!(difference <= 0.01, "seed {seed} differs by {difference}: {:?}\n{text}", drawing.notes);
        true
    };
    let compared = (0..cases).into_par_iter().filter(is_compared).count() as u64;
    println!("{compared} of {cases} were compared");
    assert!(compared > cases * 3 / 4, "only {compared} of {cases} leave no doubt");
}
