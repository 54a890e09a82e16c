//! Webs too thin to stand: stretches along which two parts' cuts run close together, and are not one cut.

use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Point, Region, Segment, SegmentIndex};
use crate::model::Bed;

/// Edges that differ by a greater angle make a wedge, whose thin tip is short. It is the sine of one degree.
const PARALLEL: f64 = 0.0175;
/// In least webs: a shorter stretch is only a corner passing an edge.
const SHORTEST: f64 = 3.0;
/// What a web may lack.
const SLACK: f64 = 0.02;

/// What makes a sliver, if the job has a rule against them.
#[derive(Clone, Copy)]
pub struct SliverRule {
    /// Centre lines that are not one must be this far apart.
    pub apart: f64,
    pub shortest: f64,
}

impl SliverRule {
    pub fn of(bed: &Bed) -> Option<Self> {
        let apart = bed.least_web + bed.spacing.kerf;
        (bed.spacing.shares_cuts() && bed.least_web > 0.0).then_some(Self { apart, shortest: SHORTEST * apart })
    }

    pub fn is_broken(self, gap: f64, length: f64) -> bool {
        gap > SAME_CUT && gap < self.apart - SLACK && length > self.shortest
    }
}

/// The middle of each sliver between straight edges, found on the true centre lines.
pub fn slivers(centres: &[Region], bed: &Bed) -> Vec<Point> {
    let Some(rule) = SliverRule::of(bed) else { return Vec::new() };
    let edges = centres.iter().enumerate().flat_map(|(part, own)| own.segments().map(move |edge| (part, *edge)));
    let (owners, edges): (Vec<usize>, Vec<Segment>) = edges.filter(|(_, edge)| !edge.is_arc()).unzip();
    let edges = SegmentIndex::new(edges);
    let mut found = Vec::new();
    for (i, own) in edges.segments.iter().enumerate() {
        for j in edges.meeting(own.bounds().grown(rule.apart)).filter(|&j| owners[j] > owners[i]) {
            let (other, heading) = (&edges.segments[j], own.heading(0.0));
            let beside = own.slice(own.nearest(other.end), own.nearest(other.start));
            let is_opposite =
                heading.dot(other.heading(0.0)) < 0.0 && heading.cross(other.heading(0.0)).abs() < PARALLEL;
            let faces_it = heading.cross(other.middle() - own.start) < 0.0;
            if is_opposite && faces_it && rule.is_broken(other.distance(beside.middle()), beside.length()) {
                found.push(beside.middle());
            }
        }
    }
    found
}
