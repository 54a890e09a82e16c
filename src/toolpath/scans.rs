//! A fill as a laser engraves it: to and fro without a stop, with a dark run-up at each end of a line.

use std::ops::Range;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::strokes::{Purpose, Scan, Stroke};
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Bounds, Point, Segment};
use crate::model::{Machining, Operation, SheetGeometry, Work};

/// The shares of a run-up that are tried in turn, where the sheet's edge or a clamp is in its way.
const SHORTENINGS: [f64; 5] = [1.0, 0.75, 0.5, 0.25, 0.1];
/// The berth that dark moves give a clamp.
const BERTH: f64 = 0.05;
/// A rapid must save this many seconds to be worth switching the beam off for.
const WORTH_A_STOP: f64 = 0.25;

pub struct Scanner<'a> {
    sheet: &'a SheetGeometry,
    machining: &'a Machining,
    work: Work,
    overscan: f64,
    /// Dark moves stay within it.
    limits: Bounds,
}

impl<'a> Scanner<'a> {
    pub fn new(sheet: &'a SheetGeometry, machining: &'a Machining, work: Work) -> Self {
        let overscan = machining.overscan.unwrap_or(machining.run_up(work.feed));
        Self { sheet, machining, work, overscan, limits: sheet.stock_bounds.within(sheet.reach) }
    }

    /// One pass over the `lines`, which come row by row and all point one way.
    pub fn strokes(&self, lines: &[Segment], mut here: Point) -> Vec<Stroke> {
        let runs = self.runs(lines);
        let ends = |run: usize| {
            let ends = [(lines[runs[run].start].start, false), (lines[runs[run].end - 1].end, true)];
            ends.map(|(at, is_backwards)| GeomWithData::new(at.pair(), (run, is_backwards)))
        };
        let mut waiting = RTree::bulk_load((0..runs.len()).flat_map(ends).collect());
        // Starting in a middle row would leave half of the fill to come back for.
        let first_and_last = [0, runs.len() - 1].into_iter().flat_map(ends);
        let mut next = first_and_last.min_by(|a, b| distance(a.geom(), here).total_cmp(&distance(b.geom(), here)));
        let mut strokes: Vec<Stroke> = Vec::new();
        while let Some((run, is_backwards)) = next.map(|end| end.data) {
            ends(run).iter().for_each(|end| _ = waiting.remove(end));
            let own = &lines[runs[run].clone()];
            let own = if is_backwards { own.iter().rev().map(Segment::reversed).collect() } else { own.to_vec() };
            self.add_run(&own, &mut strokes);
            here = own[own.len() - 1].end;
            next = waiting.nearest_neighbor(here.pair()).copied();
        }
        strokes
    }

    /// The lines of a row belong together if crossing the gap between them is quicker than turning round once more.
    fn runs(&self, lines: &[Segment]) -> Vec<Range<usize>> {
        let widest_gap = 2.0 * (self.overscan + self.machining.run_up(self.work.feed));
        let are_together = |one: &Segment, next: &Segment| {
            let gap = Segment::line(one.end, next.start);
            one.heading(0.0).cross(gap.chord()).abs() < SAME_CUT && gap.length() <= widest_gap && self.is_clear(gap)
        };
        let mut start = 0;
        let range = |run: &[Segment]| {
            start += run.len();
            start - run.len()..start
        };
        lines.chunk_by(are_together).map(range).collect()
    }

    fn add_run(&self, lines: &[Segment], strokes: &mut Vec<Stroke>) {
        let from = self.beyond(lines[0].reversed());
        let mut dark = vec![from];
        let before = strokes.last_mut().and_then(|last| last.scan.as_mut());
        let goes_on =
            before.and_then(|scan| scan.run_out.take_if(|&mut end| self.is_worth_crossing(Segment::line(end, from))));
        dark.splice(..0, goes_on);
        for (place, &line) in lines.iter().enumerate() {
            let run_out = (place + 1 == lines.len()).then(|| self.beyond(line));
            let scan = Scan { is_first: place == 0 && goes_on.is_none(), run_up: std::mem::take(&mut dark), run_out };
            strokes.push(Stroke {
                scan: Some(scan),
                ..Stroke::along(&[line], Purpose::Feature(Operation::Mark), self.work)
            });
        }
    }

    /// Where the head turns round after that line.
    fn beyond(&self, line: Segment) -> Point {
        let ends = SHORTENINGS.map(|share| line.end + line.heading(1.0) * (share * self.overscan));
        ends.into_iter().find(|&end| self.is_clear(Segment::line(line.end, end))).unwrap_or(line.end)
    }

    fn is_worth_crossing(&self, way: Segment) -> bool {
        let machine = &self.machining.machine;
        let dark: f64 = machine.run_times(&[(way, self.work.feed)]).iter().sum();
        dark < machine.rapid_time(way.length()) + WORTH_A_STOP && self.is_clear(way)
    }

    fn is_clear(&self, way: Segment) -> bool {
        self.limits.holds(way.end) && self.sheet.clamps.iter().all(|clamp| !way.enters(clamp.grown(BERTH)))
    }
}

fn distance(&[x, y]: &[f64; 2], to: Point) -> f64 {
    to.distance(Point { x, y })
}
