//! The sharp corners of a cut's centre line, and the loop that takes the tool round one without a stop.

use std::f64::consts::{PI, TAU};

use super::point::Point;
use super::segment::Segment;

/// A lesser turn is no corner to start at, to slow for or to loop round.
const SHARP: f64 = 50.0 * PI / 180.0;
/// The two sides of a sharper one meet too far from its part.
const SHARPEST: f64 = 165.0 * PI / 180.0;
/// In kerfs: a shorter side is only the blunt tip of a mitre.
const TIP: f64 = 1.05;

#[derive(Clone, Copy, Debug)]
pub struct SharpCorner {
    /// The places in the path of its two sides. A mitre's tip may lie between them.
    pub sides: [usize; 2],
    /// Where the first side ends, and where the second starts.
    pub ends: [Point; 2],
    pub headings: [Point; 2],
    /// To the left, in radians.
    pub turn: f64,
}

/// If the path `is_closed`, its two ends make a corner too.
pub fn sharp_corners(path: &[Segment], kerf: f64, is_closed: bool) -> Vec<SharpCorner> {
    let sides: Vec<usize> = (0..path.len()).filter(|&side| path[side].length() > TIP * kerf).collect();
    let next = sides.iter().skip(1).chain(sides.first().filter(|_| is_closed && sides.len() > 1));
    let corner = |(&first, &second): (&usize, &usize)| {
        let between = (second + path.len() - first - 1) % path.len();
        let (ends, headings) =
            ([path[first].end, path[second].start], [path[first].heading(1.0), path[second].heading(0.0)]);
        let turn = headings[0].cross(headings[1]).atan2(headings[0].dot(headings[1]));
        // The tip of a mitre turns the same way as the whole corner.
        let across = ends[1] - ends[0];
        let is_tip = between == 1 && headings[0].cross(across) * turn > 0.0 && across.cross(headings[1]) * turn > 0.0;
        ((between == 0 || is_tip) && (SHARP..SHARPEST).contains(&turn.abs())).then_some(SharpCorner {
            sides: [first, second],
            ends,
            headings,
            turn,
        })
    };
    sides.iter().zip(next).filter_map(corner).collect()
}

impl SharpCorner {
    /// Where its two sides would meet.
    pub fn apex(&self) -> Point {
        let [into, out] = self.headings;
        self.ends[0] + into * ((self.ends[1] - self.ends[0]).cross(out) / into.cross(out))
    }

    /// Straight on past the corner, round the other way, and straight back into the second side.
    /// A corner that is sharper than square gets a smaller `radius`, so that its loop reaches no further.
    pub fn looped(&self, radius: f64) -> Vec<Segment> {
        let ([into, out], apex, spread) = (self.headings, self.apex(), (self.turn.abs() / 2.0).tan());
        let (run_on, radius) = (radius * spread.min(1.0), radius / spread.max(1.0));
        let (leaves, returns, way_round) = (apex + into * run_on, apex - out * run_on, -self.turn.signum());
        let centre = leaves + into.left() * (way_round * radius);
        let mut path = vec![Segment::line(self.ends[0], leaves)];
        path.extend(Segment::arcs(centre, leaves, way_round * (TAU - self.turn.abs())));
        path.last_mut().into_iter().for_each(|last| last.end = returns);
        path.push(Segment::line(returns, self.ends[1]));
        path
    }
}
