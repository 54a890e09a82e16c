//! Loops round the sharp outer corners of outlines. Each keeps clear of every other cut, so it frees only its own middle.

use super::Route;
use super::cuts::{Freed, ROUGHLY, Side, Step};
use super::rules::Rules;
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{
    Bounds, BoxIndex, Contour, GrowingIndex, Region, Segment, SegmentIndex, SharpCorner, sharp_corners,
};
use crate::model::SheetGeometry;

/// In kerfs: a line that ends this near a corner's own ends is one of its sides, or its tip.
const OF_THE_CORNER: f64 = 0.1;

struct Scrap<'a> {
    sheet: &'a SheetGeometry,
    /// Every centre line and link, and the limits of where the tool may work.
    lines: SegmentIndex,
    part_boxes: BoxIndex,
    loops: GrowingIndex<()>,
    web: f64,
    kerf: f64,
}

pub fn add_loops(route: &mut Route, sheet: &SheetGeometry, rules: &Rules) {
    let mut scrap = Scrap::new(route, sheet, rules);
    for (number, cut) in route.cuts.iter_mut().enumerate().filter(|(_, cut)| cut.hole.is_none()) {
        let path: Vec<Segment> = cut.steps.iter().map(|step| step.segment).collect();
        // From the last, so that the places of the others stay as they are.
        for corner in sharp_corners(&path, rules.kerf, false).into_iter().rev() {
            let [first, second] = corner.sides;
            let is_of_one_part = cut.steps[first..=second].iter().all(|step| step.side == Side::OnePart);
            if !is_of_one_part || !scrap.is_outer(&corner) {
                continue;
            }
            let looped = corner.looped(rules.corner_loop);
            if !scrap.take(&corner, &looped) {
                route.summary.loops_without_room += 1;
                continue;
            }
            route.summary.loops += 1;
            route.bypassed.extend(&path[first + 1..second]);
            cut.steps.splice(first + 1..second, looped.iter().copied().map(Step::in_scrap));
            route.freed.push(Freed {
                after: number,
                outline: Contour { segments: looped }.flattened(ROUGHLY),
                is_part: false,
            });
        }
    }
    route.freed.sort_by_key(|piece| piece.after);
}

impl<'a> Scrap<'a> {
    fn new(route: &Route, sheet: &'a SheetGeometry, rules: &Rules) -> Self {
        let links = route.cuts.iter().flat_map(|cut| &cut.steps).filter(|step| step.side == Side::Scrap);
        let lines = sheet.centres.iter().flat_map(Region::segments).copied().chain(links.map(|link| link.segment));
        let mut loops = GrowingIndex::new();
        // The leads that are fixed by hand have the first claim.
        let fixed = sheet.fixed.iter().flat_map(|own| &own.starts);
        fixed.filter_map(|start| Some(Segment::line(start.pierce?, start.at))).for_each(|lead| loops.add(&[lead], ()));
        Self {
            sheet,
            lines: SegmentIndex::new(lines.chain(sheet.limits()).collect()),
            part_boxes: BoxIndex::new(sheet.centres.iter().map(Region::bounds)),
            loops,
            web: rules.web(),
            kerf: rules.kerf,
        }
    }

    /// Straight on past an inner corner is the part.
    fn is_outer(&self, corner: &SharpCorner) -> bool {
        let beyond = corner.apex() + (corner.headings[0] - corner.headings[1]).unit() * (self.web / 2.0);
        !self.part_boxes.meeting(Bounds::around(beyond, 0.0)).any(|part| self.sheet.centres[part].contains(beyond))
    }

    /// Keeps the room for a loop, if there is any.
    fn take(&mut self, corner: &SharpCorner, looped: &[Segment]) -> bool {
        let is_at_corner = |at| corner.ends.iter().any(|end| end.distance(at) < SAME_CUT + OF_THE_CORNER * self.kerf);
        let at_corner = || self.lines.within(corner.ends[0].lerp(corner.ends[1], 0.5), self.kerf + SAME_CUT);
        let own: Vec<usize> = at_corner()
            .filter(|&line| corner.ends.iter().any(|&end| self.lines.segments[line].distance(end) < SAME_CUT))
            .collect();
        let is_in_the_way = |step: &Segment| {
            self.lines.meeting(step.bounds().grown(self.web)).any(|place| {
                let line = &self.lines.segments[place];
                if own.contains(&place) {
                    step.is_arc() && step.crossings(line).any(|at| !is_at_corner(at))
                } else {
                    line.separation(step) < self.web
                }
            })
        };
        let has_room = own.len() <= corner.sides[1] - corner.sides[0] + 1
            && looped.iter().all(|step| !is_in_the_way(step) && self.loops.near(*step, self.web).next().is_none())
            && self.sheet.is_workable(looped[1].middle());
        if has_room {
            self.loops.add(looped, ());
        }
        has_room
    }
}
