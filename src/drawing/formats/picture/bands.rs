//! Lines that were turned into thin filled shapes, made lines again along their middles.

use super::curves::closed;
use super::{Figure, Line};
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::options::ReadOptions;
use crate::drawing::topology::tree::Tree;
use crate::geometry::tolerance::CURVE_FIT;
use crate::geometry::{Contour, Point, Region, Segment, SegmentIndex, fit_points, offset, path_length, path_slice};
use crate::model::{Code, Paths, ReadAs};

/// No part is as thin as this all over, so such bands are lines unless the user says otherwise.
const SURELY_A_LINE: f64 = 0.6;
const LIKELY_A_LINE: f64 = 1.5;
const WIDEST: f64 = 4.0;
/// A band's edge is at least this many widths long.
const SLENDER: f64 = 20.0;
/// Its width may vary by this factor, as it does at a corner.
const EVEN: f64 = 1.6;
/// Bands must be this share of the filled shapes' edges to be taken for the drawing's lines.
const MOST_OF: f64 = 0.5;
/// The tips of an open band are sought in steps of this share of its width, and in at most so many steps.
const TIP_STEP: f64 = 0.05;
const MOST_TIP_STEPS: f64 = 4000.0;
/// A round or a square tip takes up less than this many widths of each side.
const TIP: f64 = 1.0;

struct Band {
    width: f64,
    middles: Vec<Vec<Segment>>,
    is_loop: bool,
}

/// Gives a line in place of its fill to each of the `candidates` that is a band, where that is asked for or plain.
pub fn as_lines(
    figures: &mut [Figure],
    candidates: &[usize],
    has_lines: bool,
    options: &ReadOptions,
    notes: &mut Notes,
) {
    if matches!(options.paths, Some(Paths::Shown | Paths::Whole)) {
        return;
    }
    let edge_length = |figure: usize| figures[figure].segments().map(Segment::length).sum::<f64>();
    let bands: Vec<(usize, Band)> = candidates.iter().filter_map(|&own| Some((own, band(&figures[own])?))).collect();
    let all: f64 = candidates.iter().map(|&own| edge_length(own)).sum();
    let prevail_up_to = |width: f64| {
        let thin = bands.iter().filter(|(_, band)| band.width <= width);
        thin.clone().any(|(_, band)| band.is_loop) && thin.map(|own| edge_length(own.0)).sum::<f64>() >= MOST_OF * all
    };
    if options.paths.is_none() {
        if has_lines || !prevail_up_to(SURELY_A_LINE) {
            let likelihood =
                if !has_lines && prevail_up_to(LIKELY_A_LINE) { Likelihood::Likely } else { Likelihood::Remote };
            return notes.suggest_together(
                likelihood,
                Vec::from_iter(prevail_up_to(WIDEST).then_some(ReadAs::Paths(Paths::Middles))),
            );
        }
        notes.suggest(Likelihood::Remote, ReadAs::Paths(Paths::Shown));
    }
    let widest = if options.paths.is_none() { SURELY_A_LINE } else { WIDEST };
    for (figure, Band { width, middles, .. }) in bands.into_iter().filter(|(_, band)| band.width <= widest) {
        notes.repair(Code::AsShown, "a thin filled band is read as a line along its middle", middles[0][0].start);
        let figure = &mut figures[figure];
        figure.shape.line = figure.shape.fill.take().map(|fill| Line { paint: fill.paint, width, dashes: None });
        figure.runs = middles;
    }
}

/// If the whole figure is made of bands.
fn band(figure: &Figure) -> Option<Band> {
    let loops = figure.runs.iter().map(|run| Contour { segments: closed(run) }.wound(true));
    let regions = Tree::new(loops.collect()).regions();
    let mut whole = Band { width: 0.0, middles: Vec::new(), is_loop: false };
    for region in &regions {
        let width = 2.0 * region.area() / region.edge_length();
        if !(CURVE_FIT..=WIDEST).contains(&width) || region.edge_length() < SLENDER * width {
            return None;
        }
        match region.holes.is_empty() {
            true => whole.middles.push(open_middle(&region.outline, width)?),
            false => whole.middles.extend(closed_middles(region, width)?),
        }
        (whole.width, whole.is_loop) = (whole.width.max(width), whole.is_loop || !region.holes.is_empty());
    }
    Some(whole).filter(|band| !band.middles.is_empty())
}

fn is_about(gap: f64, width: f64) -> bool {
    (width / EVEN..width * EVEN).contains(&gap)
}

/// A loop round each hole, half way to what lies opposite.
fn closed_middles(region: &Region, width: f64) -> Option<Vec<Vec<Segment>>> {
    let each = region.contours().enumerate().flat_map(|(i, own)| own.segments.iter().map(move |&edge| (edge, i)));
    let (edges, owners): (Vec<Segment>, Vec<usize>) = each.unzip();
    let edges = SegmentIndex::new(edges);
    let gap = |(edge, own): (&Segment, &usize)| {
        let others = edges.within(edge.middle(), EVEN * width).filter(|&other| owners[other] != *own);
        let nearest = others.map(|other| edges.segments[other].distance(edge.middle())).min_by(f64::total_cmp);
        nearest.filter(|&gap| is_about(gap, width))
    };
    let mut gaps: Vec<f64> = edges.segments.iter().zip(&owners).map(gap).collect::<Option<_>>()?;
    gaps.sort_by(f64::total_cmp);
    let middle = |hole: &Contour| Some(offset(&Region::solid(hole.clone()), gaps[gaps.len() / 2] / 2.0).ok()?.region);
    region.holes.iter().map(|hole| Some(middle(hole)?.outline.segments)).collect()
}

/// From tip to tip, half way between the two sides.
fn open_middle(outline: &Contour, width: f64) -> Option<Vec<Segment>> {
    let (length, edge) = (outline.length(), Measured::new(outline));
    let first = edge.tip(0.0, length, width);
    let second = edge.tip(first + length / 4.0, length / 2.0, width);
    let round = outline.opened_at(first.rem_euclid(length));
    let side = |from: f64, to: f64| path_slice(&round, from + TIP * width, to - TIP * width);
    let (near, far) = (side(0.0, second - first), SegmentIndex::new(side(second - first, length)));
    let corners = near.iter().flat_map(|own| own.flattened(CURVE_FIT / 4.0)).chain(near.last().map(|own| own.end));
    let half_way = |corner: Point| {
        let (opposite, _) = far.nearest(corner, EVEN * width).filter(|nearest| is_about(nearest.1, width))?;
        Some(corner.lerp(far.segments[opposite].at(far.segments[opposite].nearest(corner)), 0.5))
    };
    let middles: Vec<Point> = corners.map(half_way).collect::<Option<_>>()?;
    let points = [&[edge.at(first)], &middles[..], &[edge.at(second)]].concat();
    Some(fit_points(&points, 2.0 * CURVE_FIT)).filter(|middle| !middles.is_empty() && path_length(middle) > width)
}

/// A loop whose points are found by their distance along it.
struct Measured<'a> {
    segments: &'a [Segment],
    /// How far along each segment ends.
    ends: Vec<f64>,
}

impl<'a> Measured<'a> {
    fn new(contour: &'a Contour) -> Self {
        let end = |along: &mut f64, segment: &Segment| {
            *along += segment.length();
            Some(*along)
        };
        Self { segments: &contour.segments, ends: contour.segments.iter().scan(0.0, end).collect() }
    }

    fn at(&self, along: f64) -> Point {
        let along = along.rem_euclid(self.ends[self.ends.len() - 1]);
        let i = self.ends.partition_point(|&end| end < along).min(self.ends.len() - 1);
        self.segments[i].at(1.0 - (self.ends[i] - along) / self.segments[i].length())
    }

    /// Where, in the `span` after `from`, the edge turns back along itself.
    fn tip(&self, from: f64, span: f64, width: f64) -> f64 {
        let least = |from: f64, span: f64, step: f64, arm: f64| {
            let spread = |along: &f64| self.at(along - arm).distance(self.at(along + arm));
            let places = (0..=(span / step) as usize).map(|i| from + step * i as f64);
            places.min_by(|a, b| spread(a).total_cmp(&spread(b))).unwrap_or(from)
        };
        let coarse = (span / MOST_TIP_STEPS).max(width / 2.0);
        let roughly = least(from, span, coarse, 4.0 * coarse);
        least(roughly - coarse, 2.0 * coarse, TIP_STEP * width, 2.0 * width)
    }
}
