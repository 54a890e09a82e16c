//! Lead-ins and lead-outs that stay in scrap, and clear of every other cut so that they free nothing.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use super::rapids::Debris;
use crate::geometry::tolerance::{LEAST_KERF, SAME_CUT};
use crate::geometry::{
    Bounds, BoxIndex, GrowingIndex, Point, Region, Segment, SegmentIndex, path_length, path_slice, point_along,
    polyline, sharp_corners,
};
use crate::model::{Entry, LeadStyle, Machining, SheetGeometry, merging_distance};
use crate::route::{Cut, Side, Step};

/// The shares of the full length that are tried in turn.
const SHORTENINGS: [f64; 4] = [1.0, 0.7, 0.45, 0.25];
/// A lead's far end is best this share of its length from every line.
const ROOM_SHARE: f64 = 0.55;
/// The factor on the least room of a pierce, for a lead that runs along a web.
const ROOM_TO_SPARE: f64 = 1.05;
/// In a slug, each lead that is tried is this share of the one before.
const SLUG_SHORTENING: f64 = 0.85;
/// A lead can matter to what happens this many webs beyond its own reach.
const CRAMPED_WEBS: f64 = 6.0;
/// A pierce nearer than this to a centre line scars the part's edge.
const OFF_THE_EDGE: f64 = 0.1;
/// Turns from square to the cut towards running along it, then past that for corners and junctions.
const FAN: [f64; 8] =
    [0.0, FRAC_PI_4, FRAC_PI_2, -FRAC_PI_4, 3.0 * FRAC_PI_4, PI / 8.0, 3.0 * PI / 8.0, 5.0 * PI / 8.0];

/// A cut that starts within this, and two kerfs, of a fixed start starts there.
pub const FIXED_START_SLACK: f64 = 0.5;

/// A lead that lacks less than this is whole.
pub const WHOLE_LEAD: f64 = 0.01;

/// The number of a lead's cut, and the place at which it meets that.
type Root = (usize, Point);

pub struct Leads<'a> {
    machining: &'a Machining,
    sheet: &'a SheetGeometry,
    debris: &'a Debris<'a>,
    part_boxes: BoxIndex,
    /// Every centre line and link, and the limits of where the tool may work.
    lines: SegmentIndex,
    cuts: SegmentIndex,
    cut_of: Vec<usize>,
    placed: GrowingIndex<Root>,
    /// Places near which a lead may have freed something early.
    cramped: &'a [Point],
    /// Two cuts nearer than this merge.
    web: f64,
}

impl<'a> Leads<'a> {
    pub fn new(
        machining: &'a Machining,
        sheet: &'a SheetGeometry,
        cuts: &[Cut],
        debris: &'a Debris<'a>,
        cramped: &'a [Point],
    ) -> Self {
        let links = cuts.iter().flat_map(|cut| &cut.steps).filter(|step| step.side == Side::Scrap);
        let lines = sheet.centres.iter().flat_map(Region::segments).copied().chain(links.map(|link| link.segment));
        let steps =
            cuts.iter().enumerate().flat_map(|(number, cut)| cut.steps.iter().map(move |step| (number, step.segment)));
        let (cut_of, cuts): (Vec<usize>, Vec<Segment>) = steps.unzip();
        Self {
            machining,
            sheet,
            debris,
            part_boxes: BoxIndex::new(sheet.centres.iter().map(Region::bounds)),
            lines: SegmentIndex::new(lines.chain(sheet.limits()).collect()),
            cuts: SegmentIndex::new(cuts),
            cut_of,
            placed: GrowingIndex::new(),
            cramped,
            web: merging_distance(machining.process.kerf),
        }
    }

    /// Whether that place has been cut by the time of the cut with that number.
    pub fn is_in_kerf(&self, at: Point, number: usize) -> bool {
        self.is_near_kerf(at, number, self.machining.process.kerf.max(LEAST_KERF) / 2.0)
    }

    pub fn is_near_kerf(&self, at: Point, number: usize, reach: f64) -> bool {
        self.cuts.within(at, reach).any(|step| self.cut_of[step] < number)
    }

    /// Where the operator wants that cut pierced, if it starts where they have fixed it.
    pub fn fixed_pierce(&self, cut: &Cut) -> Option<Point> {
        let reach = FIXED_START_SLACK + 2.0 * self.machining.process.kerf;
        let mut starts = self.sheet.fixed[cut.part].starts.iter();
        starts.find(|start| !cut.after_tab && start.at.distance(cut.steps[0].segment.start) < reach)?.pierce
    }

    /// Whether a whole outline starts and ends at one of its corners, and by the job's rule.
    fn is_at_corner(&self, cut: &Cut) -> bool {
        let around = cut.steps[cut.steps.len().saturating_sub(2)..].iter().chain(&cut.steps[..1]);
        let around: Vec<Segment> = around.map(|step| step.segment).collect();
        let corners = || sharp_corners(&around, self.machining.process.kerf, false);
        self.machining.entry == Entry::Corner
            && cut.hole.is_none()
            && cut.is_whole_loop()
            && corners().iter().any(|corner| corner.sides[1] + 1 == around.len() && corner.turn < 0.0)
    }

    /// For the cut with that number, or a piece of it.
    pub fn lead_in(&mut self, cut: &Cut, number: usize, small_hole: bool) -> Vec<Segment> {
        let at = cut.steps[0].segment.start;
        let fixed = self.fixed_pierce(cut).map(|pierce| vec![Segment::line(at, pierce)]);
        let is_sound = |lead: &Vec<Segment>| match cut.is_plain_hole {
            true => self.ends_in_scrap(lead, OFF_THE_EDGE, number),
            false => !self.is_cramped(at) && self.is_clear(lead, 0.0, number, number),
        };
        let lead = fixed.filter(is_sound).unwrap_or_else(|| self.by_rule(cut, number, small_hole));
        self.remember(&lead, number);
        lead.iter().rev().map(Segment::reversed).collect()
    }

    /// Whether a torch's outline has too little room where it starts, now that other leads are placed.
    pub fn had_better_move(&self, cut: &Cut, number: usize) -> bool {
        let is_fixed = self.sheet.fixed[cut.part].starts.iter().any(|start| start.contour == 0);
        !is_fixed && self.machining.entry == Entry::Corner && cut.hole.is_none() && !self.has_whole_lead(cut, number)
    }

    pub fn has_whole_lead(&self, cut: &Cut, number: usize) -> bool {
        path_length(&self.by_rule(cut, number, false)) + WHOLE_LEAD >= self.machining.process.lead_in
    }

    /// Whether the first of all cuts could be led in, if it began with that step.
    pub fn reaches(&self, first: Segment) -> bool {
        !self.by_rule(&Cut { steps: vec![Step::in_scrap(first)], ..Cut::default() }, 0, false).is_empty()
    }

    /// A lead-in, from the cut outwards.
    fn by_rule(&self, cut: &Cut, number: usize, small_hole: bool) -> Vec<Segment> {
        let (length, first) = (self.machining.process.lead_in, cut.steps[0].segment);
        let (at, back) = (first.start, -first.heading(0.0));
        let length = match cut.hole.map(|size| size.x.min(size.y) / 2.0) {
            _ if length == 0.0 || self.is_cramped(at) => return Vec::new(),
            // A small plasma hole is pierced at its centre; no lead runs past the centre.
            Some(radius) if small_hole => radius,
            Some(radius) => length.min(radius),
            None => length,
        };
        let is_at_corner = self.is_at_corner(cut);
        // Scrap is on the left of travel, which is on the right when looking back.
        let shapes = |length: f64| -> Vec<Vec<Segment>> {
            if cut.after_tab {
                // Slanting backwards would cut into the tab.
                return [-1.0, 1.0].map(|side| line(at, back, side, 0.0, length)).into();
            }
            let curved =
                [-1.0, 1.0].into_iter().filter(|_| !small_hole).filter_map(|side| self.curved(at, back, side, length));
            let straight = is_at_corner.then(|| line(at, back, 1.0, FRAC_PI_2, length));
            straight
                .into_iter()
                .chain(curved)
                .chain(FAN.into_iter().flat_map(|turn| [-1.0, 1.0].map(|side| line(at, back, side, turn, length))))
                .collect()
        };
        let is_clear = |lead: &Vec<Segment>, room: f64| self.is_clear(lead, room, number, number);
        let least_room = if cut.hole.is_some() { 0.0 } else { self.machining.pierce_room() };
        // A whole lead that keeps its crater off the parts is better than a short one in the open.
        let whole = || {
            let in_the_open =
                shapes(length).into_iter().find(|lead| is_clear(lead, least_room.max(ROOM_SHARE * length)));
            let mut along_a_web = shapes(length).into_iter().chain(self.along_webs(at, back, length, cut.after_tab));
            in_the_open.or_else(|| along_a_web.find(|lead| is_clear(lead, least_room)))
        };
        let lead = (cut.hole.is_none() && length > self.web).then(whole).flatten();
        let lead = lead.or_else(|| self.first_clear(length, shapes, number, number));
        // A cramped lead is no better than an old kerf.
        lead.or_else(|| cut.is_plain_hole.then(|| self.lead_into_slug(at, back, length, number)).flatten())
            .or_else(|| self.stub(at, back, length, number).filter(|_| !self.is_in_kerf(at, number)))
            .unwrap_or_default()
    }

    /// Leads that step out into a web and then run along it. After a tab they run only away from that.
    fn along_webs(&self, at: Point, back: Point, length: f64, after_tab: bool) -> impl Iterator<Item = Vec<Segment>> {
        let (process, least) = (&self.machining.process, ROOM_TO_SPARE * self.machining.pierce_room());
        let depths =
            [((process.gap + process.kerf) / 2.0).max(least), least].into_iter().filter(move |&depth| depth < length);
        let ways = [-back, back].into_iter().take(if after_tab { 1 } else { 2 }).rev();
        depths.flat_map(move |depth| {
            let corner = at - back.left() * depth;
            ways.clone().map(move |along| polyline(&[at, corner, corner + along * (length - depth)]))
        })
    }

    /// None in a hole, whose slug has dropped by then, nor at a tab.
    pub fn lead_out(&mut self, cut: &Cut, number: usize) -> Vec<Segment> {
        let process = &self.machining.process;
        if process.lead_in == 0.0 || process.lead_out == 0.0 || cut.hole.is_some() || cut.before_tab {
            return Vec::new();
        }
        let last = cut.steps[cut.steps.len() - 1].segment;
        let (at, on, is_at_corner) = (last.end, last.heading(1.0), self.is_at_corner(cut));
        if self.is_cramped(at) {
            return Vec::new();
        }
        let shapes = |length: f64| {
            let straight = is_at_corner.then(|| line(at, on, 1.0, FRAC_PI_2, length));
            straight
                .into_iter()
                .chain(self.curved(at, on, 1.0, length))
                .chain([FRAC_PI_4, FRAC_PI_2].map(|turn| line(at, on, 1.0, turn, length)))
                .collect()
        };
        let lead = self.first_clear(process.lead_out, shapes, number, number + 1).unwrap_or_default();
        self.remember(&lead, number);
        lead
    }

    pub fn is_cramped(&self, at: Point) -> bool {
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
        lengths.filter(|&length| length > self.web).find_map(|length| {
            shapes(length).into_iter().find(|lead| self.is_clear(lead, ROOM_SHARE * length, number, made))
        })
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
        !path_slice(lead, away, whole).iter().any(|step| self.lines.is_near(step, self.web))
            && !self.nears_another_lead(lead, number)
    }

    fn nears_another_lead(&self, lead: &[Segment], number: usize) -> bool {
        let is_another = |(other, root): Root| other != number || root.distance(lead[0].start) > SAME_CUT;
        lead.iter().any(|step| self.placed.near(*step, self.web).any(is_another))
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
            && !self.part_boxes.meeting(Bounds::around(end, 0.0)).any(|part| self.sheet.centres[part].contains(end))
            && !lead.iter().any(crosses)
            && self.sheet.is_workable(end)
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
        if let Some(first) = lead.first() {
            self.placed.add(lead, (number, first.start));
        }
    }
}

/// A line from `at`, square to `heading` on the left (`side` 1) or right (-1), then turned towards `heading`.
fn line(at: Point, heading: Point, side: f64, turn: f64, length: f64) -> Vec<Segment> {
    vec![Segment::line(at, at + heading.turned(side * (FRAC_PI_2 - turn)) * length)]
}
