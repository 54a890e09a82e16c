//! Tangles made into plain loops, from the outside in: what a tangle means depends on what it lies in.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use rustc_hash::FxHashSet;

use super::faces::paths;
use super::loops::{Sound, sound};
use super::pieces::Pieces;
use super::plane::Plane;
use super::tangles;
use super::tangles::{Kind, Strand, Tangle};
use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::geometry::tolerance::SAME_SHARE;
use crate::geometry::{Bounds, BoxIndex, Contour, Point, Segment, path_length, unpinched};
use crate::model::Code;

/// Lines in a part that enclose more pieces than this are more likely a picture than overlapping holes.
const MANY_PIECES: usize = 5;

#[derive(Default)]
pub struct Untangled {
    /// Simple and anticlockwise. None crosses another.
    pub loops: Vec<Contour>,
    pub open: Vec<Vec<Segment>>,
    /// Lines that would part a piece in two, and are not to.
    pub dividers: Vec<Vec<Segment>>,
    /// Some parts are drawn edge to edge, with one loose line between them.
    pub shares_cuts: bool,
    pub had_tangles: bool,
}

/// One connected graph of a tangle.
struct Knot<'a> {
    tangle: &'a Tangle,
    plane: &'a Plane,
    outside: usize,
    /// The largest first.
    inner: Vec<usize>,
}

impl Knot<'_> {
    fn area(&self) -> f64 {
        -self.plane.area(self.outside)
    }

    fn inner_point(&self) -> Point {
        self.plane.inner_point(self.inner[0])
    }
}

/// A loop's box, with its number and its area.
type LoopBox = GeomWithData<Rectangle<[f64; 2]>, (usize, f64)>;

/// The loops so far, by place.
#[derive(Default)]
struct Loops {
    list: Vec<Contour>,
    boxes: RTree<LoopBox>,
}

impl Loops {
    fn add(&mut self, loops: Vec<Contour>) {
        for contour in loops {
            let Bounds { min, max } = contour.bounds();
            let data = (self.list.len(), contour.area().abs());
            self.boxes.insert(GeomWithData::new(Rectangle::from_corners(min.pair(), max.pair()), data));
            self.list.push(contour);
        }
    }

    fn have_material_round(&self, knot: &Knot<'_>, frames: &[Contour]) -> bool {
        let at = knot.inner_point();
        let near = self.boxes.locate_in_envelope_intersecting(AABB::from_point(at.pair()));
        let around = near.filter(|own| own.data.1 > knot.area() && self.list[own.data.0].contains(at)).count();
        let frames = frames.iter().filter(|frame| frame.contains(at));
        let is_a_frame_itself = frames.clone().any(|frame| frame.area() <= knot.area() * (1.0 + SAME_SHARE));
        (around + if is_a_frame_itself { 0 } else { frames.count() }) % 2 == 1
    }
}

/// The `frames` are among the strands' loops, but hold no material.
pub fn untangle(
    strands: Vec<Strand>,
    frames: &[Contour],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Untangled, String> {
    let (alone, tangles) = tangles::find(strands, options)?;
    let mut result = Untangled::default();
    for strand in alone {
        match strand.kind {
            Kind::Loop => result.loops.push(Contour { segments: strand.segments }),
            _ => result.open.push(strand.segments),
        }
    }
    if tangles.is_empty() {
        return Ok(result);
    }
    result.had_tangles = true;
    let planes: Vec<Plane> = tangles.iter().map(|tangle| Plane::new(tangle, options)).collect();
    let mut knots = Vec::new();
    for (tangle, plane) in tangles.iter().zip(&planes) {
        result.open.extend(paths(&plane.network, &plane.bridges));
        for group in plane.faces.connected().into_iter().filter(|group| group.len() > 1) {
            knots.push(Knot { tangle, plane, outside: group[0], inner: group[1..].iter().rev().copied().collect() });
        }
    }
    knots.sort_by(|a, b| b.area().total_cmp(&a.area()));

    let of_loops = result.loops.iter().map(|own| (own.segments[0].middle(), own.area()));
    let contents: Vec<(Point, f64)> =
        of_loops.chain(knots.iter().map(|knot| (knot.inner_point(), knot.area()))).collect();
    let index = BoxIndex::new(contents.iter().map(|&(at, _)| Bounds::around(at, 0.0)));
    let has_contents = |contour: &Contour| {
        let (area, mut within) = (contour.area(), index.meeting(contour.bounds()).map(|i| contents[i]));
        within.any(|(at, size)| size < area && contour.contains(at) && contour.distance(at) > options.reach())
    };
    let (plain, mut loops) = (result.loops.len(), Loops::default());
    loops.add(std::mem::take(&mut result.loops));
    for knot in knots {
        let Knot { tangle, plane, outside, .. } = knot;
        if knot.inner.len() == 1
            && plane.halves(outside).flat_map(|half| plane.kinds(half)).all(|kind| kind != Kind::Loose)
        {
            loops.add(vec![plane.contour(knot.inner[0]).clone()]);
        } else if loops.have_material_round(&knot, frames) {
            loops.add(as_holes(&knot, &mut result.open, notes));
        } else {
            let kept =
                Pieces { tangle, plane, outside, inner: knot.inner, has_contents: &has_contents, options }.keep(notes);
            loops.add(kept.loops);
            result.dividers.extend(kept.dividers);
            result.shares_cuts |= kept.shares_cuts;
        }
    }
    let made = mended(loops.list.split_off(plain), options, notes);
    result.loops = [loops.list, made].concat();
    result.open.retain(|path| path_length(path) > options.reach());
    Ok(result)
}

/// Lines that run within a hair of one another can leave a face that grazes itself.
fn mended(faces: Vec<Contour>, options: &ReadOptions, notes: &mut Notes) -> Vec<Contour> {
    let Sound { mut loops, crossed, .. } = sound(faces, options, notes);
    for grazing in crossed {
        let inside = sound(unpinched(&grazing), options, notes);
        let is_lost = inside.loops.is_empty() && grazing.area().abs() > options.reach() * grazing.length();
        if is_lost || !inside.crossed.is_empty() {
            notes.error(Code::CrossingOutlines, grazing.segments[0].start, |at| {
                format!("the lines of the outline at {at} are too tangled to follow. Redraw it as one simple loop")
            });
        }
        loops.extend(inside.loops);
    }
    loops
}

/// In a part, all that the lines enclose falls out. An open line that is not to be cut encloses nothing.
fn as_holes(knot: &Knot<'_>, open: &mut Vec<Vec<Segment>>, notes: &mut Notes) -> Vec<Contour> {
    let Knot { tangle, plane, outside, inner } = knot;
    if tangle.strands.iter().all(|strand| strand.kind == Kind::Loop)
        && tangle.meetings.iter().all(|meeting| !meeting.crosses)
    {
        // A part lies against the edge of its hole.
        return tangle.strands.iter().map(Strand::contour).collect();
    }
    let (mut material, mut waiting, mut uncut) = (FxHashSet::from_iter([*outside]), vec![*outside], Vec::new());
    while let Some(face) = waiting.pop() {
        for half in plane.halves(face).filter(|&half| plane.kinds(half).all(|kind| kind == Kind::Loose)) {
            uncut.extend(half.is_forward().then_some(half.edge()));
            waiting.extend(Some(plane.faces.across(half)).filter(|&beyond| material.insert(beyond)));
        }
    }
    open.extend(paths(&plane.network, &uncut));
    if inner.len() > material.len() {
        notes.repair(Code::Overlap, "holes that overlap or share a line are cut as one", knot.inner_point());
        notes.suspects.extend((inner.len() > MANY_PIECES).then(|| plane.contour(*outside).segments[0].start));
    }
    plane.boundaries(inner, |face| !material.contains(&face), |_| false)
}
