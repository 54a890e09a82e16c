//! Finds the lines that cross, branch or lie along one another, which no nesting of plain loops can explain.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use crate::drawing::options::ReadOptions;
use crate::geometry::tolerance::WELD;
use crate::geometry::{Contour, Point, Segment, SegmentIndex, path_ends};
use crate::model::Overlaps;

/// The most places at which one drawing's lines meet others.
const MOST_CONTACTS: usize = 500_000;
/// A loop lies along its outline, and does not just touch it, from this length and this share of its own.
const FLUSH_LENGTH: f64 = 0.5;
const FLUSH_SHARE: f64 = 0.05;

pub fn too_tangled() -> String {
    format!("has lines that cross over the limit of {MOST_CONTACTS} times. Leave out shading with --ignore-layers")
}

/// Refuses lines that would take too long to split where they cross.
pub fn require_few_crossings(segments: &[Segment]) -> Result<(), String> {
    /// So many pairs of lines may be looked at for each crossing that is allowed.
    const PAIRS_PER_CROSSING: usize = 40;
    let (index, mut pairs, mut crossings) = (SegmentIndex::new(segments.to_vec()), 0, 0);
    for (i, segment) in segments.iter().enumerate() {
        for other in index.meeting(segment.bounds()).filter(|&other| other > i + 1) {
            (pairs, crossings) = (pairs + 1, crossings + segment.crossings(&segments[other]).count());
        }
        if crossings > MOST_CONTACTS || pairs > PAIRS_PER_CROSSING * MOST_CONTACTS {
            return Err(too_tangled());
        }
    }
    Ok(())
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A simple closed loop, anticlockwise.
    Loop,
    /// Lines that enclose something, but branch or cross themselves.
    Branching,
    /// An open line that is to be cut.
    Slit,
    /// Any other open line. It counts only if both of its ends lie on closed lines.
    Loose,
}

#[derive(Clone)]
pub struct Strand {
    pub kind: Kind,
    pub segments: Vec<Segment>,
}

impl Strand {
    pub fn is_open(&self) -> bool {
        matches!(self.kind, Kind::Slit | Kind::Loose)
    }

    pub fn contour(&self) -> Contour {
        Contour { segments: self.segments.clone() }
    }
}

/// Two loops of which the smaller lies at least partly inside the larger, and reaches its edge.
#[derive(Clone, Copy)]
pub struct Meeting {
    /// Their places in the tangle.
    pub smaller: usize,
    pub larger: usize,
    pub at: Point,
    pub crosses: bool,
    /// The share of the smaller's length that is not outside.
    pub inside: f64,
}

#[derive(Default)]
pub struct Tangle {
    pub strands: Vec<Strand>,
    pub meetings: Vec<Meeting>,
}

/// The strands that stand alone, and the tangles.
pub fn find(mut strands: Vec<Strand>, options: &ReadOptions) -> Result<(Vec<Strand>, Vec<Tangle>), String> {
    let contacts = contacts(&strands, options.reach())?;
    for (&[a, b], places) in &contacts {
        for (inner, outer) in [(a, b), (b, a)] {
            if is_ring_of_bends(&strands[inner], &strands[outer], places) {
                strands[inner].kind = Kind::Branching;
            }
        }
    }
    let takes_part = taking_part(&strands, &contacts, options.reach());
    let indexes: Vec<OnceCell<(SegmentIndex, f64)>> = strands.iter().map(|_| OnceCell::new()).collect();
    let measured = |i: usize| {
        indexes[i].get_or_init(|| (SegmentIndex::new(strands[i].segments.clone()), strands[i].contour().area()))
    };
    let (mut groups, mut meetings) = (UnionFind::new(strands.len()), Vec::new());
    let mut is_tangled: Vec<bool> = strands.iter().map(|strand| strand.kind == Kind::Branching).collect();
    for (&[a, b], places) in contacts.iter().filter(|([a, b], _)| takes_part[*a] && takes_part[*b]) {
        if [a, b].iter().all(|&i| strands[i].kind == Kind::Loop) {
            let (smaller, larger) = if measured(a).1 < measured(b).1 { (a, b) } else { (b, a) };
            let Some((crosses, inside)) = how_they_meet(&strands[smaller].segments, &measured(larger).0, options)
            else {
                continue;
            };
            meetings.push(Meeting { smaller, larger, at: places[0], crosses, inside });
        }
        groups.union(a, b);
        (is_tangled[a], is_tangled[b]) = (true, true);
    }
    let (mut alone, mut tangles) = (Vec::new(), BTreeMap::<usize, Tangle>::new());
    let mut place_of = vec![0; strands.len()];
    for (i, strand) in strands.into_iter().enumerate() {
        let list = if is_tangled[i] { &mut tangles.entry(groups.find(i)).or_default().strands } else { &mut alone };
        place_of[i] = list.len();
        list.push(strand);
    }
    for meeting in meetings {
        let (smaller, larger) = (place_of[meeting.smaller], place_of[meeting.larger]);
        tangles.entry(groups.find(meeting.larger)).or_default().meetings.push(Meeting { smaller, larger, ..meeting });
    }
    Ok((alone, tangles.into_values().collect()))
}

/// For each two strands, where they meet. An open line that crosses itself meets itself.
fn contacts(strands: &[Strand], reach: f64) -> Result<BTreeMap<[usize; 2], Vec<Point>>, String> {
    let owners: Vec<usize> =
        strands.iter().enumerate().flat_map(|(i, own)| own.segments.iter().map(move |_| i)).collect();
    let index = SegmentIndex::new(strands.iter().flat_map(|strand| &strand.segments).copied().collect());
    let (mut contacts, mut count) = (BTreeMap::<[usize; 2], Vec<Point>>::new(), 0);
    for (i, segment) in index.segments.iter().enumerate() {
        let own = &strands[owners[i]];
        for j in index.meeting(segment.bounds().grown(reach)) {
            let other = &index.segments[j];
            let places: Vec<Point> = if owners[j] > owners[i] {
                let reach = if own.is_open() || strands[owners[j]].is_open() { reach } else { WELD };
                let ends = [(segment.start, other), (segment.end, other), (other.start, segment), (other.end, segment)];
                let touching = ends.into_iter().filter(|(end, onto)| onto.distance(*end) <= reach).map(|end| end.0);
                segment.crossings(other).chain(touching).collect()
            } else if owners[j] == owners[i] && own.kind == Kind::Slit && j > i + 1 {
                segment.crossings(other).collect()
            } else {
                continue;
            };
            if !places.is_empty() {
                contacts.entry([owners[i], owners[j]]).or_default().extend(places);
                count += 1;
            }
        }
        if count > MOST_CONTACTS {
            return Err(too_tangled());
        }
    }
    Ok(contacts)
}

/// A polygon within an outline that it meets at every corner, as the base of a tray does.
fn is_ring_of_bends(inner: &Strand, outer: &Strand, contacts: &[Point]) -> bool {
    const MOST_BENDS: usize = 12;
    let is_bend = |side: &Segment| !side.is_arc() && contacts.iter().any(|at| at.distance(side.start) <= WELD);
    let is_within = |side: &Segment| outer.contour().contains(side.middle() + side.heading(0.5).left() * (10.0 * WELD));
    (inner.kind, outer.kind) == (Kind::Loop, Kind::Loop)
        && inner.segments.len() <= MOST_BENDS
        && inner.segments.iter().all(is_bend)
        && inner.segments.iter().all(is_within)
        && inner.contour().area() < outer.contour().area()
}

/// An open line can enclose something only if it meets other lines in two places.
fn taking_part(strands: &[Strand], contacts: &BTreeMap<[usize; 2], Vec<Point>>, reach: f64) -> Vec<bool> {
    let mut places = vec![Vec::new(); strands.len()];
    for (&[a, b], at) in contacts {
        for (own, other) in [(a, b), (b, a)].into_iter().filter(|&(own, _)| strands[own].is_open()) {
            if !strands[other].is_open() || [own, other].iter().all(|&i| strands[i].kind == Kind::Slit) {
                places[own].extend(at.iter().copied());
            }
        }
    }
    let takes_part = |(i, (strand, places)): (usize, (&Strand, &Vec<Point>))| match strand.kind {
        Kind::Loop | Kind::Branching => true,
        Kind::Slit => contacts.contains_key(&[i, i]) || places.iter().any(|p| p.distance(places[0]) > 2.0 * reach),
        Kind::Loose => {
            let is_held = |end: Point| places.iter().any(|p| p.distance(end) <= reach);
            !is_straight(&strand.segments) && path_ends(&strand.segments).into_iter().all(is_held)
        }
    };
    strands.iter().zip(&places).enumerate().map(takes_part).collect()
}

pub fn is_straight(path: &[Segment]) -> bool {
    /// How far a line that was drawn straight may stray.
    const STRAIGHT: f64 = 0.05;
    let [start, end] = path_ends(path);
    path.iter().flat_map(|s| [s.middle(), s.end]).all(|p| p.foot_on(start, end).distance(p) < STRAIGHT)
}

/// Whether the smaller crosses the larger, and the share of it that is not outside. `None` if they only touch.
fn how_they_meet(smaller: &[Segment], larger: &SegmentIndex, options: &ReadOptions) -> Option<(bool, f64)> {
    let on_edge = 2.0 * options.curve_tolerance;
    let (mut inside, mut outside, mut along, mut is_deep) = (0.0, 0.0, 0.0, false);
    for piece in smaller.iter().flat_map(|segment| larger.split(segment)) {
        let clearance = larger.clearance(piece.middle(), on_edge + options.reach());
        if clearance < on_edge {
            along += piece.length();
        } else if larger.encloses(piece.middle()) {
            inside += piece.length();
            is_deep |= clearance > options.reach();
        } else {
            outside += piece.length();
        }
    }
    let length = inside + outside + along;
    // Parts that are drawn side by side may overlap by a hair.
    let crosses = outside > 0.0 && (is_deep || inside > outside);
    let is_flush = inside > 0.0 && outside == 0.0 && along > FLUSH_LENGTH.max(FLUSH_SHARE * length);
    let are_kept_apart = options.overlaps == Some(Overlaps::Apart) && outside > inside;
    ((crosses || is_flush) && !are_kept_apart).then_some((crosses, 1.0 - outside / length))
}
