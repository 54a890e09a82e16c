//! Lead-ins and lead-outs that stay in scrap, and clear of every other cut so that they free nothing.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::rapids::Debris;
use crate::geometry::tolerance::LEAST_KERF;
use crate::geometry::{Bounds, BoxIndex, Point, Region, Segment, SegmentIndex, path_length, path_slice, point_along};
use crate::job::{LeadStyle, Machining};
use crate::nest::SheetGeometry;
use crate::route::Route;

/// The shares of the full length that are tried in turn.
const SHORTENINGS: [f64; 4] = [1.0, 0.7, 0.45, 0.25];
/// In a slug, each lead that is tried is this share of the one before.
const SLUG_SHORTENING: f64 = 0.85;
/// A lead can matter to what happens this many webs beyond its own reach.
const CRAMPED_WEBS: f64 = 6.0;
/// A pierce nearer than this to a centre line scars the part's edge.
const OFF_THE_EDGE: f64 = 0.1;
/// Turns from square to the cut towards running along it, then past that for corners and junctions.
const FAN: [f64; 8] =
    [0.0, FRAC_PI_4, FRAC_PI_2, -FRAC_PI_4, 3.0 * FRAC_PI_4, PI / 8.0, 3.0 * PI / 8.0, 5.0 * PI / 8.0];

/// A piece of a lead, with the number of its cut.
type PlacedLead = GeomWithData<Rectangle<[f64; 2]>, (usize, Segment)>;

pub struct Leads<'a> {
    machining: &'a Machining,
    route: &'a Route,
    debris: &'a Debris<'a>,
    parts: &'a [Region],
    part_boxes: BoxIndex,
    material: &'a Region,
    /// Every centre line, and the sheet's edge.
    lines: SegmentIndex,
    cuts: SegmentIndex,
    cut_of: Vec<usize>,
    placed: RTree<PlacedLead>,
    /// Places near which a lead may have freed something early.
    cramped: &'a [Point],
    /// Two cuts nearer than this merge.
    web: f64,
}

impl<'a> Leads<'a> {
    pub fn new(
        machining: &'a Machining,
        sheet: &'a SheetGeometry,
        route: &'a Route,
        debris: &'a Debris<'a>,
        cramped: &'a [Point],
    ) -> Self {
        let (parts, material) = (&sheet.centres, &sheet.material);
        let steps = route
            .cuts
            .iter()
            .enumerate()
            .flat_map(|(number, cut)| cut.steps.iter().map(move |step| (number, step.segment)));
        let (cut_of, cuts): (Vec<usize>, Vec<Segment>) = steps.unzip();
        Self {
            machining,
            route,
            debris,
            part_boxes: BoxIndex::new(parts.iter().map(Region::bounds)),
            lines: SegmentIndex::new(parts.iter().chain([material]).flat_map(Region::segments).copied().collect()),
            cuts: SegmentIndex::new(cuts),
            cut_of,
            parts,
            material,
            placed: RTree::new(),
            cramped,
            web: 1.1 * machining.process.kerf.max(LEAST_KERF) + 0.01,
        }
    }

    pub fn starts_in_kerf(&self, number: usize) -> bool {
        let start = self.route.cuts[number].steps[0].segment.start;
        self.cuts
            .within(start, self.machining.process.kerf.max(LEAST_KERF) / 2.0)
            .any(|step| self.cut_of[step] < number)
    }

    pub fn lead_in(&mut self, number: usize, small_hole: bool) -> Vec<Segment> {
        let (cut, length) = (&self.route.cuts[number], self.machining.process.lead_in);
        let first = cut.steps[0].segment;
        let (at, back) = (first.start, -first.heading(0.0));
        let length = match cut.hole.map(|size| size.x.min(size.y) / 2.0) {
            _ if length == 0.0 || self.is_cramped(at) => return Vec::new(),
            // A small plasma hole is pierced at its centre; no lead runs past the centre.
            Some(radius) if small_hole => radius,
            Some(radius) => length.min(radius),
            None => length,
        };
        // Scrap is on the left of travel, which is on the right when looking back.
        let shapes = |length: f64| -> Vec<Vec<Segment>> {
            if cut.after_tab {
                // Slanting backwards would cut into the tab.
                return [-1.0, 1.0].map(|side| line(at, back, side, 0.0, length)).into();
            }
            let curved =
                [-1.0, 1.0].into_iter().filter(|_| !small_hole).filter_map(|side| self.curved(at, back, side, length));
            curved
                .chain(FAN.into_iter().flat_map(|turn| [-1.0, 1.0].map(|side| line(at, back, side, turn, length))))
                .collect()
        };
        let lead = self.first_clear(length, shapes, number, number);
        // A cramped lead is no better than an old kerf.
        let lead = lead
            .or_else(|| cut.is_plain_hole.then(|| self.lead_into_slug(at, back, length, number)).flatten())
            .or_else(|| self.stub(at, back, length, number).filter(|_| !self.starts_in_kerf(number)))
            .unwrap_or_default();
        self.remember(&lead, number);
        lead.iter().rev().map(Segment::reversed).collect()
    }

    /// None in a hole, whose slug has dropped by then, nor at a tab.
    pub fn lead_out(&mut self, number: usize) -> Vec<Segment> {
        let (cut, process) = (&self.route.cuts[number], &self.machining.process);
        if process.lead_in == 0.0 || process.lead_out == 0.0 || cut.hole.is_some() || cut.before_tab {
            return Vec::new();
        }
        let last = cut.steps[cut.steps.len() - 1].segment;
        let (at, on) = (last.end, last.heading(1.0));
        if self.is_cramped(at) {
            return Vec::new();
        }
        let shapes = |length: f64| {
            self.curved(at, on, 1.0, length)
                .into_iter()
                .chain([FRAC_PI_4, FRAC_PI_2].map(|turn| line(at, on, 1.0, turn, length)))
                .collect()
        };
        let lead = self.first_clear(process.lead_out, shapes, number, number + 1).unwrap_or_default();
        self.remember(&lead, number);
        lead
    }

    fn is_cramped(&self, at: Point) -> bool {
        let process = &self.machining.process;
        let reach = process.lead_in + process.lead_out + CRAMPED_WEBS * self.web;
        self.cramped.iter().any(|place| place.distance(at) < reach)
    }

    /// A quarter circle that leaves along `heading`, then a line. A wider arc would cut the part free too soon.
    fn curved(&self, at: Point, heading: Point, side: f64, length: f64) -> Option<Vec<Segment>> {
        let radius = length.min(1.8 * self.web);
        let arc = Segment::arcs(at + heading.left() * (side * radius), at, side * FRAC_PI_2).next()?;
        let tail =
            (length > radius + 0.01).then(|| Segment::line(arc.end, arc.end + arc.heading(1.0) * (length - radius)));
        (self.machining.lead_style == LeadStyle::Arc).then(|| std::iter::once(arc).chain(tail).collect())
    }

    /// Leads are built outwards from the cut. `made` cuts are finished by the time that the lead is cut.
    fn first_clear(
        &self,
        length: f64,
        shapes: impl Fn(f64) -> Vec<Vec<Segment>>,
        number: usize,
        made: usize,
    ) -> Option<Vec<Segment>> {
        let lengths = SHORTENINGS
            .iter()
            .map(|share| share * length)
            .chain([1.3 * self.web].into_iter().filter(|&least| least < length));
        lengths
            .filter(|&length| length > self.web)
            .find_map(|length| shapes(length).into_iter().find(|lead| self.is_clear(lead, 0.55 * length, number, made)))
    }

    fn is_clear(&self, lead: &[Segment], room: f64, number: usize, made: usize) -> bool {
        if !self.ends_in_scrap(lead, room.max(OFF_THE_EDGE), made) {
            return false;
        }
        // It must draw away from its own cut promptly, and then stay away from all.
        let whole = path_length(lead);
        let is_away = |&along: &f64| self.lines.within(point_along(lead, along).0, 1.02 * self.web).next().is_none();
        let Some(away) = [1.1, 1.6, 2.3].map(|webs| (webs * self.web).min(whole)).into_iter().find(is_away) else {
            return false;
        };
        let near_a_line = |step: &Segment| {
            self.lines
                .meeting(step.bounds().grown(self.web))
                .any(|i| self.lines.segments[i].separation(step) < self.web)
        };
        !path_slice(lead, away, whole).iter().any(near_a_line) && !self.nears_another_lead(lead, number)
    }

    fn nears_another_lead(&self, lead: &[Segment], number: usize) -> bool {
        lead.iter().any(|step| {
            let Bounds { min, max } = step.bounds().grown(self.web);
            let mut near =
                self.placed.locate_in_envelope_intersecting(rstar::AABB::from_corners(min.pair(), max.pair()));
            near.any(|other| other.data.0 != number && other.data.1.separation(step) < self.web)
        })
    }

    /// Whether the lead crosses no line, and its far end has `room` in scrap that has not dropped.
    fn ends_in_scrap(&self, lead: &[Segment], room: f64, made: usize) -> bool {
        let (start, end) = (lead[0].start, lead[lead.len() - 1].end);
        let crosses = |step: &Segment| {
            self.lines
                .meeting(step.bounds())
                .any(|i| step.crossings(&self.lines.segments[i]).any(|p| p.distance(start) > 0.02))
        };
        self.lines.within(end, room).next().is_none()
            && !self.part_boxes.meeting(Bounds::around(end, 0.0)).any(|part| self.parts[part].contains(end))
            && !lead.iter().any(crosses)
            && self.material.contains(end)
            && !self.debris.covers(end, made)
    }

    /// In a hole too small for a real lead, a line to the roomiest place in reach. It may run near the hole's own
    /// edge, since all that it can part is the slug.
    fn lead_into_slug(&self, at: Point, back: Point, length: f64, number: usize) -> Option<Vec<Segment>> {
        let shorter = |length: &f64| Some(length * SLUG_SHORTENING).filter(|&length| length >= OFF_THE_EDGE);
        let lengths = std::iter::successors(Some(length), shorter);
        let leads = lengths.flat_map(|length| FAN.map(|turn| line(at, back, -1.0, turn, length)));
        let mut by_room: Vec<(f64, Vec<Segment>)> =
            leads.map(|lead| (self.lines.clearance(lead[0].end, length), lead)).collect();
        by_room.sort_by(|a, b| b.0.total_cmp(&a.0));
        by_room.into_iter().map(|(_, lead)| lead).find(|lead| self.ends_in_scrap(lead, 0.8 * OFF_THE_EDGE, number))
    }

    /// Where no real lead fits, the best step off the edge that stays within a kerf of the cut.
    fn stub(&self, at: Point, back: Point, length: f64, number: usize) -> Option<Vec<Segment>> {
        let length = length.min(self.web.max(2.0 * OFF_THE_EDGE));
        let stubs = (0..16).map(|step| line(at, back, -1.0, f64::from(step) * PI / 8.0, length));
        let room = |stub: &Vec<Segment>| self.lines.clearance(stub[0].end, length);
        // It may come near only the cuts that its own already runs into, or it would close a gap that holds a part.
        let closes_a_gap = |stub: &Segment| {
            let mut near = self.lines.meeting(stub.bounds().grown(self.web)).map(|i| &self.lines.segments[i]);
            near.any(|line| line.separation(stub) < self.web && line.distance(at) > self.machining.process.kerf)
        };
        let sound = stubs.filter(|stub| {
            self.ends_in_scrap(stub, 0.8 * OFF_THE_EDGE, number)
                && !closes_a_gap(&stub[0])
                && !self.nears_another_lead(stub, number)
        });
        sound.max_by(|a, b| room(a).total_cmp(&room(b)))
    }

    fn remember(&mut self, lead: &[Segment], number: usize) {
        for step in lead {
            let Bounds { min, max } = step.bounds();
            self.placed.insert(GeomWithData::new(Rectangle::from_corners(min.pair(), max.pair()), (number, *step)));
        }
    }
}

/// A line from `at`, square to `heading` on the left (`side` 1) or right (-1), then turned towards `heading`.
fn line(at: Point, heading: Point, side: f64, turn: f64, length: f64) -> Vec<Segment> {
    vec![Segment::line(at, at + heading.turned(side * (FRAC_PI_2 - turn)) * length)]
}
