//! The cuts as short straight steps, and the places where a kerf runs into an earlier one.

use rayon::prelude::*;

use crate::dryrun::{Action, Move};
use crate::geometry::tolerance::TOUCH;
use crate::geometry::{Bounds, BoxIndex, Point, Segment};

/// Halving stops here, where `f64` runs out.
const FINEST_FRACTION: f64 = 1e-12;
/// Two cuts this close are the same line.
const SAME_LINE: f64 = 0.004;
/// The comparisons and the touches that all steps share between them. Only engraving by hatching comes near either.
const MOST_COMPARISONS: usize = 400_000_000;
const MOST_TOUCHES: usize = 16_000_000;
/// The most steps that arcs may add.
const MOST_CHORDS: usize = 4_000_000;

/// Places on the cuts are named by the length cut before them, which also orders them in time.
pub struct Step {
    pub ends: [Point; 2],
    pub from: f64,
    pub to: f64,
    /// The unbroken cut that it belongs to.
    pub trail: usize,
    pub of_move: usize,
    /// The fractions of its move that it stands for.
    span: [f32; 2],
}

impl Step {
    pub fn at(&self, place: f64) -> Point {
        self.ends[0].lerp(self.ends[1], ((place - self.from) / (self.to - self.from)).clamp(0.0, 1.0))
    }

    fn line(&self) -> Segment {
        Segment::line(self.ends[0], self.ends[1])
    }

    fn place(&self, t: f64) -> f64 {
        self.from + (self.to - self.from) * t
    }
}

/// From `enters` to `leaves`, a step is within a kerf of the earlier step `other`, first at `meets` on that.
#[derive(Clone, Copy)]
pub struct Touch {
    pub step: usize,
    pub other: usize,
    pub enters: f64,
    pub leaves: f64,
    pub meets: f64,
    /// The length over which the two are the same line.
    pub repeated: f64,
}

pub struct Cuts {
    pub steps: Vec<Step>,
    pub index: BoxIndex,
    pub kerf: f64,
    /// How far a step may be from its arc.
    pub error: f64,
}

impl Cuts {
    pub fn new(moves: &[Move], kerf: f64) -> Self {
        let mut error = (kerf / 20.0).clamp(0.001, 0.05);
        while moves.iter().map(|step| step.segment.chords(error) - 1).sum::<usize>() > MOST_CHORDS.max(8 * moves.len())
        {
            error *= 4.0;
        }
        let (mut steps, mut length, mut trail) = (Vec::with_capacity(moves.len()), 0.0, 0);
        for (of_move, step) in moves.iter().enumerate() {
            if step.action != Action::Cut {
                trail += usize::from(steps.last().is_some_and(|last: &Step| last.trail == trail));
                // A gap keeps the places of two trails apart.
                length += 1.0;
                continue;
            }
            let count = step.segment.chords(error);
            for span in (0..count).map(|i| [i, i + 1].map(|i| i as f64 / count as f64)) {
                let ends = span.map(|t| step.segment.at(t));
                let from = length;
                length += ends[0].distance(ends[1]).max(TOUCH);
                steps.push(Step { ends, from, to: length, trail, of_move, span: span.map(|t| t as f32) });
            }
        }
        Self { index: BoxIndex::new(steps.iter().map(|step| Bounds::of(step.ends))), steps, kerf, error }
    }

    /// The step that holds a place.
    pub fn step_at(&self, place: f64) -> usize {
        self.steps.partition_point(|step| step.to < place).min(self.steps.len() - 1)
    }

    /// Every touch in order of time, and the first step that had too many neighbours to compare.
    pub fn touches(&self, moves: &[Move]) -> (Vec<Touch>, Option<usize>) {
        let (comparisons, most) =
            ((MOST_COMPARISONS / self.steps.len()).max(200), (MOST_TOUCHES / self.steps.len()).max(8));
        let of_step = |(i, step): (usize, &Step)| {
            let mut near = self.index.meeting(Bounds::of(step.ends).grown(self.kerf));
            let earlier = near.by_ref().take(comparisons).filter(|&other| other < i);
            let mut touches: Vec<Touch> = earlier.filter_map(|other| self.touch(i, other, moves)).take(most).collect();
            touches.sort_by(|a, b| a.enters.total_cmp(&b.enters));
            Some((touches, near.next().map(|_| i))).filter(|found| !found.0.is_empty() || found.1.is_some())
        };
        let found: Vec<(Vec<Touch>, Option<usize>)> = self.steps.par_iter().enumerate().filter_map(of_step).collect();
        let crowded = found.iter().find_map(|found| found.1);
        (found.into_iter().flat_map(|found| found.0).collect(), crowded)
    }

    fn touch(&self, i: usize, other: usize, moves: &[Move]) -> Option<Touch> {
        let (step, earlier) = (&self.steps[i], &self.steps[other]);
        let (line, their_line) = (step.line(), earlier.line());
        // Just behind the tool there is always its own kerf. That counts only if the tool has turned back along it.
        let is_own = step.trail == earlier.trail && step.from - earlier.to < 2.0 * self.kerf;
        if is_own && line.chord().dot(their_line.chord()) >= -0.99 * (step.to - step.from) * (earlier.to - earlier.from)
        {
            return None;
        }
        let across = earlier.ends.map(|end| line.nearest(end));
        let candidates =
            [0.0, 1.0, across[0], across[1]].into_iter().chain(line.crossings(&their_line).map(|p| line.nearest(p)));
        let gap = |t: f64| their_line.distance(line.at(t));
        let nearest = candidates.min_by(|&a, &b| gap(a).total_cmp(&gap(b))).filter(|&t| gap(t) < self.kerf)?;
        let limit = |mut outside: f64| {
            let mut inside = if gap(outside) < self.kerf { outside } else { nearest };
            while (inside - outside).abs() * (step.to - step.from) > self.kerf / 16.0
                && (inside - outside).abs() > FINEST_FRACTION
            {
                let middle = (inside + outside) / 2.0;
                *if gap(middle) < self.kerf { &mut inside } else { &mut outside } = middle;
            }
            inside
        };
        let on_their_move = |t: f64| {
            let fraction = f64::from(step.span[0]) + f64::from(step.span[1] - step.span[0]) * t;
            moves[earlier.of_move].segment.distance(moves[step.of_move].segment.at(fraction)) < SAME_LINE
        };
        let alongside = (across[0] - across[1]).abs() * (step.to - step.from);
        let same = alongside > 2.0 * SAME_LINE
            && step.of_move != earlier.of_move
            && across.into_iter().chain([(across[0] + across[1]) / 2.0]).all(on_their_move);
        let enters = limit(0.0);
        let meets = earlier.place(their_line.nearest(line.at(enters)));
        Some(Touch {
            step: i,
            other,
            enters: step.place(enters),
            leaves: step.place(limit(1.0)),
            meets,
            repeated: if same { alongside } else { 0.0 },
        })
    }
}
