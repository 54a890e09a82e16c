//! Plate that is too thick to pierce: each outline is reached by a straight cut from the sheet's edge or from an old kerf.
//!
//! Each has one such approach, which meets nothing else. So they make trees, close no loop, and free nothing.

use std::f64::consts::FRAC_PI_4;

use super::Route;
use super::cuts::{Cut, Step};
use super::rules::Rules;
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Contour, GrowingIndex, Segment, SegmentIndex, longest_middles, point_along};
use crate::model::SheetGeometry;

/// The places that are tried on each outline: evenly spread, and in the middles of its longest sides.
const SPREAD: usize = 32;
const MIDDLES: usize = 8;
/// From square to the outline.
const SLANTS: [f64; 3] = [0.0, FRAC_PI_4, -FRAC_PI_4];
/// The least sine of the angle at which an approach leaves an edge.
const LEAST_SLANT: f64 = 0.7;

/// What a line belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Cut(usize),
    SheetEdge,
    /// A clamp, the end of the table's travel, or an edge that is only drawn.
    Limit,
}

#[derive(Clone, Copy)]
struct Approach {
    from: Owner,
    line: Segment,
    /// The distance along the cut at which it arrives.
    along: f64,
}

struct Plate<'a> {
    rules: &'a Rules,
    lines: SegmentIndex,
    owners: Vec<Owner>,
    diagonal: f64,
}

/// Keeps the route's order as far as it can. If some outline cannot be reached, it gives that one's placement.
pub fn reach_from_edges(route: &mut Route, sheet: &SheetGeometry, rules: &Rules) -> Result<(), usize> {
    if let Some(cut) = route.cuts.iter().find(|cut| cut.meets_kerfs || cut.before_tab || cut.after_tab) {
        return Err(cut.part);
    }
    let plate = Plate::new(&route.cuts, sheet, rules);
    let approaches: Vec<Vec<Approach>> =
        route.cuts.iter().enumerate().map(|(own, cut)| plate.approaches(own, cut)).collect();
    let (mut waiting, mut turns): (Vec<usize>, _) = ((0..route.cuts.len()).collect(), vec![None; route.cuts.len()]);
    let (mut cuts, mut made) = (Vec::new(), GrowingIndex::new());
    while let Some(&first) = waiting.first() {
        let is_open = |own: &&Approach| {
            let is_there = if let Owner::Cut(other) = own.from { turns[other].is_some() } else { true };
            is_there && made.near(own.line, rules.web()).next().is_none()
        };
        let next =
            waiting.iter().enumerate().find_map(|(place, &cut)| Some((place, *approaches[cut].iter().find(is_open)?)));
        let (place, approach) = next.ok_or(route.cuts[first].part)?;
        let cut = waiting.remove(place);
        made.add(&[approach.line], ());
        turns[cut] = Some(cuts.len());
        cuts.push(entered(&route.cuts[cut], approach));
    }
    route.freed.iter_mut().for_each(|piece| piece.after = turns[piece.after].unwrap_or(piece.after));
    route.freed.sort_by_key(|piece| piece.after);
    route.cuts = cuts;
    Ok(())
}

fn path_of(cut: &Cut) -> Contour {
    Contour { segments: cut.steps.iter().map(|step| step.segment).collect() }
}

fn entered(cut: &Cut, approach: Approach) -> Cut {
    let round = path_of(cut).opened_at(approach.along).into_iter().map(|segment| Step { segment, ..cut.steps[0] });
    Cut {
        steps: [Step::in_scrap(approach.line)].into_iter().chain(round).collect(),
        is_from_an_edge: true,
        ..cut.clone()
    }
}

impl<'a> Plate<'a> {
    fn new(cuts: &[Cut], sheet: &SheetGeometry, rules: &'a Rules) -> Self {
        let of_cuts = cuts
            .iter()
            .enumerate()
            .flat_map(|(own, cut)| cut.steps.iter().map(move |step| (Owner::Cut(own), step.segment)));
        let (outline, whole) = (&sheet.material.outline.segments, sheet.material.bounds());
        // A strip runs on past its drawn end.
        let runs_on =
            |line: &Segment| sheet.stock_bounds.max.x.is_infinite() && line.middle().x > whole.max.x - SAME_CUT;
        let is_real = |line: &Segment| outline.contains(line) && !runs_on(line);
        let limits =
            sheet.limits().into_iter().map(|line| (if is_real(&line) { Owner::SheetEdge } else { Owner::Limit }, line));
        // Where the table reaches past the sheet, its limit is drawn along the sheet's edge.
        let is_on_an_edge =
            |line: &Segment| outline.iter().any(|edge| edge.distance(line.middle()) < SAME_CUT && !runs_on(edge));
        let limits = limits.filter(|(owner, line)| *owner == Owner::SheetEdge || !is_on_an_edge(line));
        let (owners, lines) = of_cuts.chain(limits).unzip();
        Self { rules, lines: SegmentIndex::new(lines), owners, diagonal: whole.size().length() }
    }

    /// The shortest first.
    fn approaches(&self, own: usize, cut: &Cut) -> Vec<Approach> {
        let path = path_of(cut);
        let spread = (0..SPREAD).map(|k| path.length() * (k as f64 + 0.5) / SPREAD as f64);
        let alongs = spread.chain(longest_middles(&path.segments, MIDDLES));
        let mut all: Vec<Approach> =
            alongs.flat_map(|along| SLANTS.map(|slant| self.approach(own, &path, along, slant))).flatten().collect();
        all.sort_by(|a, b| a.line.length().total_cmp(&b.line.length()));
        all
    }

    fn approach(&self, own: usize, path: &Contour, along: f64, slant: f64) -> Option<Approach> {
        // Scrap is on the left of travel.
        let (at, heading) = point_along(&path.segments, along);
        let outward = heading.left().turned(slant);
        let ray = Segment::line(at + outward * SAME_CUT, at + outward * self.diagonal);
        let (met, end) = self.lines.first_met(ray, |_| true)?;
        let (from, edge) = (self.owners[met], &self.lines.segments[met]);
        let sine = edge.heading(edge.nearest(end)).cross(outward).abs();
        if from == Owner::Limit || from == Owner::Cut(own) || sine < LEAST_SLANT {
            return None;
        }
        // The torch starts over the far wall of an old kerf, which keeps it off the part that lies there.
        let short = if from == Owner::SheetEdge { 0.0 } else { self.rules.kerf / 2.0 / sine };
        let line = Segment::line(end - outward * short, at);
        let is_stranger = |place: &usize| ![from, Owner::Cut(own)].contains(&self.owners[*place]);
        let mut near = self.lines.meeting(line.bounds().grown(self.rules.web())).filter(is_stranger);
        let is_clear = near.all(|place| self.lines.segments[place].separation(&line) >= self.rules.web());
        // Past the end of a side, the kerf has turned away.
        let is_at_kerf = edge.distance(line.start) < self.rules.kerf / 2.0 + SAME_CUT;
        (is_clear && is_at_kerf && end.distance(at) > short + SAME_CUT).then_some(Approach { from, line, along })
    }
}
