//! The webs and points of a part that are too thin to survive the heat of the cut.

use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Bounds, BoxIndex, Point, Region, Segment, SegmentIndex, Welder};

/// Two places on one edge face each other across a web or a point only if they are this many least widths apart along it.
/// So a corner counts as a point from about 28 degrees.
const APART: f64 = 4.0;
/// A line is looked at in steps of this share of the least width, and in at most so many steps.
const STEP: f64 = 0.5;
const MOST_STEPS: f64 = 64.0;
/// A point is narrowest as near to its tip as is looked, which is within this many times that distance.
const NEAR_THE_TIP: f64 = 1.6;
/// The sine of the angle between the two sides of a point is more.
const TAPER: f64 = 0.02;
/// The edge of a curved point is up to this many times as long as the straight way to its tip.
const BENT: f64 = 1.1;
/// Places within so many least widths of one another are one.
const ONE_PLACE: f64 = 5.0;
/// So many edges near each line are looked at.
const MOST_NEAR: usize = 400;

#[derive(Clone, Copy, Debug)]
pub struct Thin {
    pub at: Point,
    pub width: f64,
    /// It runs out to a tip, so no enlargement would help.
    pub is_point: bool,
    /// Along the edge from one side of it to the other.
    way: f64,
}

/// Where a line lies on its contour.
#[derive(Clone, Copy)]
struct Station {
    contour: usize,
    /// From the contour's start to the line's, and all round.
    along: f64,
    round: f64,
}

struct Edges {
    lines: SegmentIndex,
    stations: Vec<Station>,
    least: f64,
}

/// The places where the material is narrower than `least`: the webs, the narrowest first, and then the points.
pub fn thin_places(region: &Region, least: f64) -> Vec<Thin> {
    if least <= SAME_CUT {
        return Vec::new();
    }
    let edges = Edges::new(region, least);
    let mut found: Vec<Thin> = (0..edges.stations.len()).filter_map(|line| edges.narrowest_beside(line)).collect();
    found.sort_by(|a, b| a.is_point.cmp(&b.is_point).then(a.width.total_cmp(&b.width)));
    // A point that is drawn with many lines looks like a web further from its tip. But its edge only runs there and back.
    let tips: Vec<Point> = found.iter().filter(|thin| thin.is_point).map(|thin| thin.at).collect();
    let index = BoxIndex::new(tips.iter().map(|&at| Bounds::around(at, 0.0)));
    let is_of_a_point = |web: &Thin| {
        let there_and_back = |tip: usize| 2.0 * BENT * tips[tip].distance(web.at) + NEAR_THE_TIP * APART * least;
        web.way.is_finite()
            && index
                .meeting(Bounds::around(web.at, web.way / 2.0))
                .any(|tip| (there_and_back(tip) / 2.0..=there_and_back(tip)).contains(&web.way))
    };
    found.retain(|thin| thin.is_point || !is_of_a_point(thin));
    let mut places = Welder::new(ONE_PLACE * least);
    found.retain(|thin| places.points.len() == places.weld(thin.at));
    found
}

impl Edges {
    fn new(region: &Region, least: f64) -> Self {
        let mut stations = Vec::new();
        for (contour, own) in region.contours().enumerate() {
            let (mut along, round) = (0.0, own.length());
            for line in &own.segments {
                stations.push(Station { contour, along, round });
                along += line.length();
            }
        }
        Self { lines: SegmentIndex::new(region.segments().copied().collect()), stations, least }
    }

    /// Along the edge, between places on two lines. Those of two contours are endlessly far apart.
    fn way(&self, (one, at): (usize, f64), (other, others): (usize, f64)) -> f64 {
        let (a, b) = (self.stations[one], self.stations[other]);
        let way =
            (a.along + at * self.lines.segments[one].length() - b.along - others * self.lines.segments[other].length())
                .abs();
        if a.contour == b.contour { way.min(a.round - way) } else { f64::INFINITY }
    }

    fn narrowest_beside(&self, own: usize) -> Option<Thin> {
        let line = &self.lines.segments[own];
        let may_face = |&other: &usize| {
            let lengths = line.length() + self.lines.segments[other].length();
            other != own && self.way((own, 0.5), (other, 0.5)) + lengths / 2.0 > APART * self.least
        };
        let near = self.lines.meeting(line.bounds().grown(self.least)).filter(may_face).take(MOST_NEAR);
        near.filter_map(|other| self.narrowest_between(own, other)).min_by(|a, b| a.width.total_cmp(&b.width))
    }

    fn narrowest_between(&self, own: usize, other: usize) -> Option<Thin> {
        let (line, opposite) = (&self.lines.segments[own], &self.lines.segments[other]);
        let steps = (line.length() / (STEP * self.least)).ceil().clamp(1.0, MOST_STEPS);
        // Where a neighbour meets it in a tip, the place that counts is just far enough from that.
        let from_tip = (APART / 2.0 + STEP / 2.0) * self.least / line.length();
        let special = [opposite.start, opposite.middle(), opposite.end].map(|at| line.nearest(at));
        let regular = (0..=steps as usize).map(|step| step as f64 / steps);
        let places = regular.chain(special).chain([from_tip, 1.0 - from_tip]).filter(|t| (0.0..=1.0).contains(t));
        let across = |t: f64| {
            let (from, facing) = (line.at(t), opposite.nearest(line.at(t)));
            let (to, way) = (opposite.at(facing), self.way((own, t), (other, facing)));
            let (width, at) = (from.distance(to), from.lerp(to, 0.5));
            let is_thin = width < self.least - SAME_CUT
                && way > APART * self.least
                && self.is_material(line, t, to, opposite, facing);
            let tapers = line.heading(t).cross(opposite.heading(facing)).abs() > TAPER;
            is_thin.then_some(Thin { at, width, way, is_point: tapers && way < NEAR_THE_TIP * APART * self.least })
        };
        places.filter_map(across).min_by(|a, b| a.width.total_cmp(&b.width))
    }

    /// Whether what lies between two facing places is the part, which is on the left of each line.
    fn is_material(&self, line: &Segment, t: f64, to: Point, opposite: &Segment, facing: f64) -> bool {
        let link = to - line.at(t);
        line.heading(t).cross(link) >= 0.0
            && opposite.heading(facing).cross(link) <= 0.0
            && (link.length() < SAME_CUT || self.lines.encloses(line.at(t).lerp(to, 0.5)))
    }
}
