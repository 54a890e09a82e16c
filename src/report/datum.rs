//! How the operator finds X0 Y0 on a real piece: two of its corners, with their coordinates.

use super::canvas::{ALERT, Canvas, INK};
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Bounds, Point, Region, point};
use crate::model::{Choices, Table, Unit};
use crate::text::rounded;

/// In pixels: the length of the arrows at the zero, and the distance of a dimension from what it measures.
const ARROW: f64 = 34.0;
const STAND_OFF: f64 = 12.0;
/// An outline that turns by less than this, in radians, has no corner there to be found by eye.
const LEAST_TURN: f64 = 0.3;

/// All places are in the program's coordinates.
pub struct Datum {
    /// The corner to touch off on, and the farther of its two neighbours, to square the piece by.
    corners: [Point; 2],
    unit: Unit,
}

impl Datum {
    /// A remnant may have no material at the corner of its box, so the nearest real corner stands in. So it does for
    /// one that the head cannot go to.
    pub fn new(material: &Region, table: &Table, clamps: &[Bounds], unit: Unit) -> Self {
        let edges = &material.outline.segments;
        let turns = edges.iter().zip(edges.iter().cycle().skip(1));
        let sharp = turns.filter(|(a, b)| a.heading(1.0).angle_to(b.heading(0.0)).abs() > LEAST_TURN);
        let mut corners: Vec<Point> = sharp.map(|(a, _)| a.end).collect();
        if corners.len() < 2 {
            corners = edges.iter().map(|edge| edge.end).collect();
        }
        let is_in_reach = |corner: &Point| {
            table.travel_in_program().is_none_or(|travel| travel.grown(SAME_CUT).holds(*corner))
                && !clamps.iter().any(|clamp| clamp.grown(SAME_CUT).holds(*corner))
        };
        if corners.iter().copied().filter(is_in_reach).count() >= 2 {
            corners.retain(is_in_reach);
        }
        let distance = |i: &usize| corners[*i].distance(table.offset);
        let nearest = (0..corners.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        let own = corners[nearest];
        let [next, last] = [1, corners.len() - 1].map(|step| corners[(nearest + step) % corners.len()]);
        Self { corners: [own, if last.distance(own) > next.distance(own) { last } else { next }], unit }
    }

    pub fn instructions(&self, table: &Table) -> [String; 2] {
        let [a, b] = self.corners.map(|at| at.pair().map(|own| self.unit.number(rounded(own), 1)));
        let corner = match self.corners[0].distance(table.offset) < SAME_CUT {
            true => format!("A, the {} corner,", table.origin.name()),
            false => "corner A".into(),
        };
        [
            format!("Put the head over {corner} and set X {} Y {}.", a[0], a[1]),
            format!("The piece lies square when corner B is then at X {} Y {}, in {}.", b[0], b[1], self.unit.plural()),
        ]
    }

    pub fn draw(&self, canvas: &mut Canvas) {
        let zero = canvas.page(Point::ZERO);
        for (name, tip) in [("X", point(ARROW, 0.0)), ("Y", point(0.0, -ARROW))] {
            let (end, back) = (zero + tip, tip.unit() * -7.0);
            let [left, right] = [0.5, -0.5].map(|side| end + back + back.left() * side);
            canvas.lines(
                "zero",
                &[&[zero, end], &[left, end, right]],
                &format!(r#"stroke="{ALERT}" stroke-width="2""#),
            );
            canvas.label(end + tip.unit() * 8.0, 11.0, ALERT, name);
        }
        let [a, _] = self.corners;
        if a.length() > SAME_CUT {
            // Each leg of the way from the zero to the corner has its length.
            let bend = point(a.x, 0.0);
            self.dimension(canvas, Point::ZERO, bend, point(0.0, -STAND_OFF));
            self.dimension(canvas, bend, a, point(STAND_OFF, 0.0));
        }
        for (name, corner) in ["A", "B"].into_iter().zip(self.corners) {
            let at = canvas.page(corner);
            canvas.circle(at, 4.0, &format!(r#"class="datum" fill="white" stroke="{ALERT}" stroke-width="2""#));
            let places = [point(-11.0, -11.0), point(11.0, -11.0), point(11.0, 11.0), point(-11.0, 11.0)];
            _ = places.into_iter().any(|place| canvas.label(at + place, 13.0, ALERT, name));
        }
    }

    /// The distance between two places, drawn `aside` by that many pixels.
    pub fn dimension(&self, canvas: &mut Canvas, from: Point, to: Point, aside: Point) {
        if from.distance(to) < SAME_CUT {
            return;
        }
        let [a, b] = [from, to].map(|at| canvas.page(at));
        let lines: [&[Point]; 3] = [&[a, a + aside * 1.3], &[b, b + aside * 1.3], &[a + aside, b + aside]];
        canvas.lines("dimension", &lines, &format!(r#"stroke="{INK}" stroke-width="0.6""#));
        let (middle, text) = (a.lerp(b, 0.5), self.unit.number(from.distance(to), 1));
        _ = [1.6, 3.0, 4.4].into_iter().any(|steps| canvas.label(middle + aside * steps, 10.0, INK, &text));
    }
}
