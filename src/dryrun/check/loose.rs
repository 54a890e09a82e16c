//! What comes loose, and when. Whenever kerfs close a loop, all that it encloses is loose.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::touches::{Cuts, Touch};
use crate::dryrun::findings::Findings;
use crate::dryrun::{Move, Piece};
use crate::geometry::tolerance::{LEAST_KERF, NOISE, TOUCH};
use crate::geometry::{Bounds, BoxIndex, Point, ring_area, stretches_inside};
use crate::model::Code;

/// A shorter retrace is only the overlap where two cuts join.
const RETRACE: f64 = 1.0;
/// A cut that runs on into the piece that it has freed, by up to this much, is a lead-out.
pub const LEAD_OUT: f64 = 15.0;
/// With no kerf given, a cut may run on by this much into what it has freed.
const OVERCUT: f64 = 1.0;
/// A loop may end with an overlap of this length along its own start.
const OVERLAP: f64 = 10.0;
/// A rapid further inside a piece than this is over it.
const OVER: f64 = 1.5;
/// The work that the check may take for each step, beyond a fixed allowance. It bounds the time on any input.
const WORK_PER_STEP: usize = 300;
const FIXED_WORK: usize = 300_000_000;
/// What a search spends on each cut that meets at a joint.
const WORK_PER_JOINT: usize = 100;

/// The places where kerfs join, keyed by their bits, which sort as the places do.
struct Joints<'a> {
    cuts: &'a Cuts,
    across: BTreeMap<u64, (usize, Vec<u64>)>,
    work: usize,
}

pub fn find(moves: &[Move], kerf: Option<f64>, findings: &mut Findings) -> Vec<Piece> {
    let cuts = Cuts::new(moves, kerf.unwrap_or(0.0).max(LEAST_KERF));
    // The last few kerf widths of a cut are always made as the piece lets go.
    let overcut = if kerf.is_some() { 3.0 * cuts.kerf + 0.1 } else { OVERCUT };
    let Some(last) = cuts.steps.last() else { return Vec::new() };
    let (touches, mut unchecked) = cuts.touches(moves);
    report_retraces(&cuts, &touches, moves, findings);
    let (mut trails, mut pieces) = (UnionFind::new(last.trail + 1), Vec::new());
    let mut joints = Joints { cuts: &cuts, across: BTreeMap::new(), work: 0 };
    let mut blamed = vec![false; cuts.steps.len()];
    for touch in first_touches(&cuts, &touches) {
        if joints.work > FIXED_WORK + WORK_PER_STEP * cuts.steps.len() {
            unchecked = unchecked.or(Some(touch.step));
            break;
        }
        let closes = !trails.union(cuts.steps[touch.step].trail, cuts.steps[touch.other].trail);
        let Some(outline) =
            joints.join(&touch, closes).filter(|ring| ring_area(ring).abs() > 2.0 * cuts.kerf * cuts.kerf)
        else {
            continue;
        };
        joints.work += report_cuts_within(&cuts, &outline, &touch, overcut, &mut blamed, moves, findings);
        pieces.push(Piece { outline, after_move: cuts.steps[touch.step].of_move });
    }
    if let Some(step) = unchecked.map(|step| &cuts.steps[step]) {
        findings.add(Code::NotSimulated, moves[step.of_move].line, Some(step.ends[0]), || {
            "the cuts are too dense here to find every loose piece".into()
        });
    }
    pieces
}

/// Of each run of touches along one earlier cut, the first: the rest close no new loop.
fn first_touches(cuts: &Cuts, touches: &[Touch]) -> Vec<Touch> {
    let mut runs: Vec<Touch> = Vec::new();
    let is_first = |touch: &&Touch| {
        let (step, other) = (&cuts.steps[touch.step], &cuts.steps[touch.other]);
        runs.retain(|run| run.leaves + cuts.kerf >= touch.enters && cuts.steps[run.step].trail == step.trail);
        let adjoins = |run: &Touch| {
            let known = &cuts.steps[run.other];
            known.trail == other.trail && (other.from - known.to).max(known.from - other.to) <= cuts.kerf
        };
        let is_new = !runs.iter().any(adjoins);
        runs.truncate(64);
        runs.push(**touch);
        is_new
    };
    touches.iter().filter(is_first).copied().collect()
}

impl Joints<'_> {
    /// Records a touch. If it `closes` a loop, gives the shortest one.
    fn join(&mut self, touch: &Touch, closes: bool) -> Option<Vec<Point>> {
        let (here, there) = (touch.enters.to_bits(), touch.meets.to_bits());
        for (place, step) in [(here, touch.step), (there, touch.other)] {
            self.across.entry(place).or_insert((step, Vec::new()));
        }
        let ring = closes.then(|| self.shortest_way(there, here)).flatten();
        for (from, to) in [(here, there), (there, here)] {
            self.across.get_mut(&from)?.1.push(to);
        }
        ring
    }

    fn shortest_way(&mut self, from: u64, to: u64) -> Option<Vec<Point>> {
        let steps = &self.cuts.steps;
        // For each joint reached: the one before it, and whether the way ran along a cut.
        let mut came: FxHashMap<u64, (u64, bool)> = FxHashMap::default();
        let mut queue = BinaryHeap::from([Reverse((0, from, from, false))]);
        while !came.contains_key(&to) {
            let Reverse((length, place, before, along)) = queue.pop()?;
            if came.contains_key(&place) {
                continue;
            }
            came.insert(place, (before, along));
            let (step, across) = &self.across[&place];
            self.work += WORK_PER_JOINT * across.len().max(1);
            let beside = [self.across.range(..place).next_back(), self.across.range(place + 1..).next()];
            for (&next, _) in
                beside.into_iter().flatten().filter(|(_, other)| steps[other.0].trail == steps[*step].trail)
            {
                let further = f64::from_bits(length) + (f64::from_bits(next) - f64::from_bits(place)).abs();
                queue.push(Reverse((further.to_bits(), next, place, true)));
            }
            queue.extend(across.iter().map(|&next| Reverse((length, next, place, false))));
        }
        let (mut ring, mut place) = (Vec::new(), to);
        loop {
            let (step, (before, along)) = (self.across[&place].0, came[&place]);
            ring.push(steps[step].at(f64::from_bits(place)));
            if place == from {
                self.work += 20 * ring.len();
                return Some(ring);
            }
            let other = self.across[&before].0;
            if along {
                ring.extend((other..step).rev().chain(step..other).map(|corner| steps[corner].ends[1]));
            }
            place = before;
        }
    }
}

/// Reports the cuts made inside a loop after it has closed, and gives the work that this took.
fn report_cuts_within(
    cuts: &Cuts,
    ring: &[Point],
    closing: &Touch,
    overcut: f64,
    blamed: &mut [bool],
    moves: &[Move],
    findings: &mut Findings,
) -> usize {
    let mut near: Vec<usize> = cuts.index.meeting(Bounds::of(ring.iter().copied())).collect();
    let looked_at = near.len();
    near.retain(|&step| step >= closing.step && !blamed[step]);
    near.sort_unstable();
    near.truncate(FIXED_WORK / 10 / ring.len());
    // Each unbroken stretch inside, as its first and last place.
    let mut stretches: Vec<(f64, f64)> = Vec::new();
    for step in near.iter().map(|&step| &cuts.steps[step]) {
        for (from, to) in stretches_inside(
            ring,
            step.ends[0],
            step.ends[1],
            0.004 + 1.5 * cuts.error * f64::from(u8::from(moves[step.of_move].segment.is_arc())),
        ) {
            let [from, to] = [from, to].map(|t| (step.from + (step.to - step.from) * t).max(closing.enters));
            match stretches.last_mut().filter(|last| from - last.1 < TOUCH) {
                Some(last) => last.1 = to,
                None => stretches.push((from, to)),
            }
        }
    }
    for &(from, to) in stretches.iter().filter(|(from, to)| to - from > overcut) {
        let (first, last) = (cuts.step_at(from + NOISE), cuts.step_at(to - NOISE));
        blamed[first..=last].fill(true);
        let (line, at, freed) = (
            moves[cuts.steps[first].of_move].line,
            cuts.steps[first].at(from),
            moves[cuts.steps[closing.step].of_move].line,
        );
        let ends_its_trail = cuts.steps.get(last + 1).is_none_or(|next| next.trail != cuts.steps[last].trail)
            && cuts.steps[last].to - to < TOUCH;
        let end = cuts.steps[last].ends[1];
        let ends_in_the_open = cuts.index.meeting(Bounds::around(end, cuts.kerf)).all(|other| {
            let [a, b] = cuts.steps[other].ends;
            (first..=last).contains(&other) || end.foot_on(a, b).distance(end) > cuts.kerf
        });
        if ends_its_trail
            && ends_in_the_open
            && cuts.steps[last].trail == cuts.steps[closing.step].trail
            && to - closing.enters < LEAD_OUT
        {
            findings.add(Code::LeadOutInLoosePiece, line, Some(at), || {
                "the lead-out runs into the piece that has just come loose. A plasma arc may stretch or go out".into()
            });
        } else {
            let length = findings.unit.about(to - from, 1);
            findings.add(Code::EarlyDrop, line, Some(at), || {
                format!("{length} is cut in a piece that came loose at line {freed}. Make this cut first")
            });
        }
    }
    10 * looked_at + 2 * near.len() * ring.len()
}

fn report_retraces(cuts: &Cuts, touches: &[Touch], moves: &[Move], findings: &mut Findings) {
    let repeats: Vec<&Touch> = touches.iter().filter(|touch| touch.repeated > 0.0).collect();
    for run in repeats.chunk_by(|a, b| b.step <= a.step + 1 && cuts.steps[a.step].trail == cuts.steps[b.step].trail) {
        let (step, length) = (&cuts.steps[run[0].step], run.iter().map(|touch| touch.repeated).sum::<f64>());
        let last = run[run.len() - 1];
        let ends_its_loop = cuts.steps[last.other].trail == step.trail
            && cuts.steps.get(last.step + 1).is_none_or(|next| next.trail != step.trail)
            && cuts.steps[last.step].from - cuts.steps[last.other].to > length;
        if length > if ends_its_loop { OVERLAP } else { RETRACE } {
            let (first, length) = (moves[cuts.steps[run[0].other].of_move].line, findings.unit.about(length, 1));
            findings.add(Code::CutTwice, moves[step.of_move].line, Some(step.at(run[0].enters)), || {
                format!("{length} is cut again, after line {first}")
            });
        }
    }
}

pub fn check_rapids(moves: &[Move], pieces: &[Piece], findings: &mut Findings) {
    let index = BoxIndex::new(pieces.iter().map(|piece| Bounds::of(piece.outline.iter().copied())));
    let mut work = 0;
    for (i, step) in moves.iter().enumerate().filter(|(_, step)| !step.is_lit() && !step.lifted) {
        let (start, end) = (step.segment.start, step.segment.end);
        let mut loose = index
            .meeting(step.segment.bounds())
            .map(|piece| &pieces[piece])
            .inspect(|piece| work += piece.outline.len())
            .filter(|piece| piece.after_move < i);
        if let Some((from, to)) =
            loose.find_map(|piece| stretches_inside(&piece.outline, start, end, OVER).first().copied())
        {
            findings.add(Code::LowRapid, step.line, Some(start.lerp(end, (from + to) / 2.0)), || {
                "the head passes low over a loose piece, which may have tipped up. Lift it, or add tabs".into()
            });
        }
        if work > FIXED_WORK + WORK_PER_STEP * moves.len() {
            return findings.add(Code::NotSimulated, step.line, None, || {
                "rapids are not checked against loose pieces from here on: there are too many".into()
            });
        }
    }
}
