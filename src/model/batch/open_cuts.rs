//! Open cuts free nothing. Where their kerfs would run together and close a loop, a web is left standing.

use petgraph::unionfind::UnionFind;

use crate::geometry::{Point, Region, Segment, SegmentIndex, path_length, path_slice, point_along};
use crate::model::machining::merging_distance;
use crate::model::part::Feature;

/// What is left standing beyond the distance at which two cuts run together.
const WEB: f64 = 0.3;
/// In merging distances: the most over which cuts make one joint, and the step at which a cut is looked at.
const JOINT: f64 = 4.0;
const STEP: f64 = 0.3;
const FINEST_STEP: f64 = 0.005;

/// A stretch of a contour or of an open cut that is cut in one go.
struct Stretch {
    from: f64,
    to: f64,
    number: usize,
}

/// A stretch of an open cut along which it runs into others.
struct Joint {
    from: f64,
    to: f64,
    met: Vec<usize>,
}

struct Cuts {
    lines: SegmentIndex,
    /// For each of the lines: its path, and how far along that it starts.
    places: Vec<(usize, f64)>,
    /// For each path so far.
    stretches: Vec<Vec<Stretch>>,
    joined: UnionFind<usize>,
    reach: f64,
}

/// The `open` cuts with their webs, and where those are.
pub fn with_webs(open: Vec<Feature>, centre: &Region, kerf: f64) -> (Vec<Feature>, Vec<Point>) {
    if open.is_empty() {
        return (open, Vec::new());
    }
    let paths = || centre.contours().map(|contour| &contour.segments).chain(open.iter().map(|cut| &cut.path));
    let places = paths().enumerate().flat_map(|(i, path)| starts(path).map(move |(from, _)| (i, from))).collect();
    let contours = centre.contours().count();
    let mut cuts = Cuts {
        lines: SegmentIndex::new(paths().flatten().copied().collect()),
        places,
        stretches: (0..contours).map(|number| vec![Stretch { from: 0.0, to: f64::MAX, number }]).collect(),
        joined: UnionFind::new(contours),
        reach: merging_distance(kerf),
    };
    let (mut kept, mut webs) = (Vec::new(), Vec::new());
    for cut in &open {
        webs.extend(cuts.add(&cut.path));
        let pieces = cuts.stretches.last().into_iter().flatten().map(|own| path_slice(&cut.path, own.from, own.to));
        let is_whole_or_long = |piece: &Vec<Segment>| path_length(piece) > cuts.reach || *piece == cut.path;
        kept.extend(pieces.filter(is_whole_or_long).map(|path| cut.along(path)));
    }
    (kept, webs)
}

/// Each segment with the length before it.
fn starts(path: &[Segment]) -> impl Iterator<Item = (f64, &Segment)> {
    path.iter().scan(0.0, |along, segment| Some((std::mem::replace(along, *along + segment.length()), segment)))
}

impl Cuts {
    /// Adds a path in as few stretches as close no loop, and gives the places between those.
    fn add(&mut self, path: &[Segment]) -> Vec<Point> {
        let (own, number) = (self.stretches.len(), self.joined.new_set());
        self.stretches.push(vec![Stretch { from: 0.0, to: f64::MAX, number }]);
        let (mut joint, mut webs) = (None::<Joint>, Vec::new());
        let step = (STEP * self.reach).max(FINEST_STEP);
        for (before, segment) in starts(path) {
            let near =
                self.lines.meeting(segment.bounds().grown(self.reach)).filter(|&line| self.places[line].0 <= own);
            let near: Vec<usize> =
                near.filter(|&line| self.lines.segments[line].separation(segment) < self.reach).collect();
            let is_earlier = |line: usize| self.places[line].0 < own || self.places[line].1 < before;
            let count =
                if near.iter().any(|&line| is_earlier(line)) { (segment.length() / step).ceil() as usize } else { 0 };
            for t in (0..=count).map(|k| k as f64 / count.max(1) as f64) {
                let along = before + t * segment.length();
                let met = self.met(segment.at(t), &near, along);
                let goes_on = |joint: &mut Joint| {
                    let is_same = met.iter().all(|other| joint.met.contains(other));
                    !met.is_empty()
                        && along - joint.to < 2.0 * step
                        && (is_same || along - joint.from < JOINT * self.reach)
                };
                if let Some(ended) = joint.take_if(|joint| !goes_on(joint)) {
                    webs.extend(self.close(&ended).then(|| point_along(path, ended.from).0));
                }
                if !met.is_empty() {
                    let joint = joint.get_or_insert(Joint { from: along, to: along, met: Vec::new() });
                    joint.to = along;
                    joint.met.extend(met);
                    joint.met.sort_unstable();
                    joint.met.dedup();
                }
            }
        }
        webs.extend(joint.filter(|last| self.close(last)).map(|last| point_along(path, last.from).0));
        webs
    }

    /// The stretches whose kerf reaches a point that is `along` the newest path.
    fn met(&self, at: Point, near: &[usize], along: f64) -> Vec<usize> {
        let stretch = |&line: &usize| {
            let (segment, (path, before)) = (&self.lines.segments[line], self.places[line]);
            let there = before + segment.nearest(at) * segment.length();
            let is_just_behind = path + 1 == self.stretches.len() && along - there < 2.0 * JOINT * self.reach;
            let stretches = &self.stretches[path];
            let cut_there = stretches.iter().find(|stretch| (stretch.from..=stretch.to).contains(&there))?;
            (segment.distance(at) < self.reach && !is_just_behind).then_some(cut_there.number)
        };
        near.iter().filter_map(stretch).collect()
    }

    /// Makes the joint, or else leaves a web in its place and says so.
    fn close(&mut self, joint: &Joint) -> bool {
        let Some(own) = self.stretches.last_mut() else { return false };
        let last = own.len() - 1;
        let closes_a_loop = joint.met.iter().any(|&other| self.joined.equiv(other, own[last].number));
        if closes_a_loop {
            own[last].to = joint.from - WEB;
            own.push(Stretch { from: joint.to + WEB, to: f64::MAX, number: self.joined.new_set() });
        } else {
            joint.met.iter().for_each(|&other| _ = self.joined.union(other, own[last].number));
        }
        closes_a_loop
    }
}
