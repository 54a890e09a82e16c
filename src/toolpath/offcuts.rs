//! The last cuts on a sheet: the skeleton into pieces that can be lifted, and the crop that parts it from the unused end.

use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{BooleanOps, Buffer, LineString, MultiLineString, MultiPolygon, Polygon};

use super::starts::{Starts, side_step};
use super::strokes::{Purpose, Start, Stroke};
use crate::geometry::tolerance::{LEAST_KERF, SAME_CUT};
use crate::geometry::{
    Bounds, Contour, Point, Region, Segment, SegmentIndex, line_string, path_length, point, ring_of,
};
use crate::model::{LayerValues, Machining, SheetGeometry};
use crate::route::Side;

/// A shorter unused end is not worth a crop.
const KEEPABLE: f64 = 50.0;
/// In kerfs: how far from a centre line a cut in the skeleton ends. The two kerfs still join, and the part is not touched.
const SHORT_OF_A_KERF: f64 = 0.6;
/// A shorter stretch of scrap has been burnt away by the kerfs beside it.
const SHORTEST: f64 = 0.02;
/// The error of the polygons that stand for the parts: as a share of the kerf, and its least and most.
const ERROR_SHARE: f64 = 0.04;
const ERRORS: [f64; 2] = [0.001, 0.04];

/// Why a sheet has no crop.
#[derive(Clone, Copy, PartialEq)]
pub enum Uncropped {
    NotAsked,
    NothingLeft,
    OutOfReach,
}

/// The X of the crop: a web beyond the farthest of the `strokes`, and past any clamp that is in its way.
pub fn crop_line(sheet: &SheetGeometry, strokes: &[Stroke], machining: &Machining) -> Result<f64, Uncropped> {
    if !machining.crop {
        return Err(Uncropped::NotAsked);
    }
    let process = &machining.process;
    let steps = strokes.iter().flat_map(|stroke| &stroke.steps).map(|step| step.segment.bounds());
    let farthest = Bounds::all(steps.chain(sheet.centres.iter().map(Region::bounds))).max.x;
    let for_lead = if machining.is_plasma() { side_step(machining) } else { machining.pierce_room() };
    let web = process.gap.max(process.least_web) + process.kerf;
    let mut x = farthest + web.max(for_lead + machining.pierce_room()).max(process.margin);

    let zones = || sheet.clamps.iter().map(|clamp| clamp.grown(process.kerf + SAME_CUT));
    while let Some(zone) = zones().find(|zone| zone.meets(sheet.stock_bounds) && (zone.min.x..zone.max.x).contains(&x))
    {
        x = zone.max.x;
    }
    if x + KEEPABLE > sheet.stock_bounds.max.x {
        return Err(Uncropped::NothingLeft);
    }
    let line = Bounds::all(across(&material(sheet, Some(x)), x).iter().map(Segment::bounds));
    if sheet.reach.grown(SAME_CUT).encloses(line) { Ok(x) } else { Err(Uncropped::OutOfReach) }
}

/// A strip runs on past its crop.
fn material(sheet: &SheetGeometry, crop: Option<f64>) -> Region {
    match crop.filter(|_| sheet.stock_bounds.max.x.is_infinite()) {
        Some(x) => Region::solid(Contour::rectangle(Bounds {
            min: Point::ZERO,
            max: point(x + KEEPABLE, sheet.stock_bounds.max.y),
        })),
        None => sheet.material.clone(),
    }
}

/// The stretches of the line at `x` that are on the material.
fn across(material: &Region, x: f64) -> Vec<Segment> {
    let line = Segment::line(point(x, 0.0), point(x, material.bounds().max.y));
    let is_on_it = |own: &Segment| own.length() > SHORTEST && material.contains(own.middle());
    line.split_by(material.segments()).into_iter().filter(is_on_it).collect()
}

/// They follow the `strokes` that cut the parts. None starts near a `cramped` place.
pub fn offcut_strokes(
    sheet: &SheetGeometry,
    strokes: &[Stroke],
    crop: Option<f64>,
    machining: &Machining,
    cramped: &[Point],
) -> Vec<Stroke> {
    let material = material(sheet, crop);
    let mut lines: Vec<(Segment, Purpose)> = Vec::new();
    if let Some(size) = machining.cut_up {
        let is_sound =
            |line: &Segment| cramped.iter().all(|&place| line.distance(place) > machining.process.kerf + SAME_CUT);
        let cuts = Skeleton::new(sheet, &material, strokes, crop, machining.process.kerf).cut_up(size);
        lines.extend(cuts.into_iter().filter(is_sound).map(|line| (line, Purpose::CutUp)));
    }
    lines.extend(crop.into_iter().flat_map(|x| across(&material, x)).map(|line| (line, Purpose::Crop)));

    let work = machining.cutting(LayerValues::default());
    let is_on_edge = |at: Point| material.distance(at) < ERRORS[1] + SAME_CUT;
    let mut starts = Starts::new(sheet, &material, strokes, crop, machining);
    let mut made = Vec::new();
    for (line, purpose) in lines {
        let is_solid = |at: Point| !is_on_edge(at) && starts.is_clear(Segment::line(at, at));
        let (paths, start) = match (
            machining.is_plasma() && !machining.starts_from_edges(),
            is_on_edge(line.start),
            is_on_edge(line.end),
        ) {
            (false, true, false) if !machining.is_plasma() => (vec![vec![line.reversed()]], Start::AsAsked),
            (false, ..) => (vec![vec![line]], Start::AsAsked),
            _ if is_solid(line.start) => (vec![vec![line]], Start::AsAsked),
            _ if is_solid(line.end) => (vec![vec![line.reversed()]], Start::AsAsked),
            (_, starts_on_edge, ends_on_edge) => match starts.both_ways(line) {
                Some(paths) => (paths, Start::AsAsked),
                None if ends_on_edge && !starts_on_edge => (vec![vec![line.reversed()]], Start::AsAsked),
                None => (vec![vec![line]], if starts_on_edge { Start::AsAsked } else { Start::OnEdge }),
            },
        };
        for path in paths {
            starts.add_kerf(&path);
            // Only a crop is long enough for height control.
            let hold_height = purpose == Purpose::CutUp || path_length(&path) < KEEPABLE;
            made.push(Stroke { hold_height, start, ..Stroke::along(&path, purpose, work) });
        }
    }
    made
}

/// The scrap that is left once the parts are cut.
struct Skeleton<'a> {
    sheet: &'a SheetGeometry,
    /// As far as the crop.
    bounds: Bounds,
    /// The edges of the material, and the crop.
    rim: SegmentIndex,
    scrap: MultiPolygon,
    /// From a cut's centre line to where the next may end.
    reach: f64,
}

impl<'a> Skeleton<'a> {
    fn new(sheet: &'a SheetGeometry, material: &Region, strokes: &[Stroke], crop: Option<f64>, kerf: f64) -> Self {
        let kerf = kerf.max(LEAST_KERF);
        let (error, reach) = ((ERROR_SHARE * kerf).clamp(ERRORS[0], ERRORS[1]), SHORT_OF_A_KERF * kerf);
        let whole = material.bounds();
        let bounds = Bounds { max: point(crop.unwrap_or(whole.max.x), whole.max.y), ..whole };
        let outline = |part: &Region| Polygon::new(line_string(&part.outline.flattened(error)), Vec::new());
        let parts: MultiPolygon = sheet.centres.iter().map(outline).collect();
        let in_scrap =
            strokes.iter().filter(|stroke| stroke.purpose == Purpose::Contour).flat_map(|stroke| &stroke.steps);
        let chords = |line: Segment| line_string(&line.flattened(error).chain([line.end]).collect::<Vec<_>>());
        let leads: MultiLineString =
            in_scrap.filter(|step| step.side == Side::Scrap).map(|step| chords(step.segment)).collect();
        let gone = grown(&parts, reach).union(&grown(&leads, reach));
        let scrap = material.polygon(error).intersection(&rectangle(bounds)).difference(&gone);
        let rim = material.segments().copied().chain(Contour::rectangle(bounds).segments).collect();
        Self { sheet, bounds, rim: SegmentIndex::new(rim), scrap, reach }
    }

    /// Along a grid, column by column from the left, so that each cut is in scrap that the rest of the sheet still holds.
    fn cut_up(mut self, size: f64) -> Vec<Segment> {
        let Bounds { min, max } = self.bounds;
        let divided = |from: f64, to: f64| -> Vec<f64> {
            let count = ((to - from) / size).ceil();
            (0..=count as usize).map(|k| from + (to - from) * k as f64 / count).collect()
        };
        let (xs, ys) = (divided(min.x, max.x), divided(min.y, max.y));
        let mut cuts = Vec::new();
        for column in 1..xs.len() {
            let (left, right) = (xs[column - 1], xs[column]);
            let level = ys[1..ys.len() - 1].iter().map(|&y| Segment::line(point(left, y), point(right, y)));
            let upright = (column + 1 < xs.len()).then(|| Segment::line(point(right, min.y), point(right, max.y)));
            for line in level.chain(upright) {
                cuts.extend(self.cut_along(line, size));
            }
        }
        cuts
    }

    /// The stretches of the line that are in pieces which are held, and larger than `size`.
    fn cut_along(&mut self, line: Segment, size: f64) -> Vec<Segment> {
        let is_to_be_cut = |piece: &Polygon| {
            let corners = ring_of(piece.exterior());
            let extent = Bounds::of(corners.iter().copied()).size();
            let is_on_rim = |&corner: &Point| self.rim.within(corner, ERRORS[1] + SAME_CUT).next().is_some();
            extent.x.max(extent.y) > size && corners.iter().any(is_on_rim)
        };
        self.scrap.0.retain(is_to_be_cut);
        let path = MultiLineString::new(vec![line_string(&[line.start, line.end])]);
        let on_line = |stretch: &LineString| {
            let along = stretch.coords().map(|end| line.nearest(point(end.x, end.y)));
            along.fold([1.0_f64, 0.0_f64], |[from, to], t| [from.min(t), to.max(t)])
        };
        let mut spans: Vec<[f64; 2]> = self.scrap.clip(&path, false).iter().map(on_line).collect();
        spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
        self.scrap = self.scrap.difference(&grown(&path, self.reach));
        spans.into_iter().flat_map(|[from, to]| self.workable(line.slice(from, to))).collect()
    }

    /// What the clamps and the table's travel leave of a line.
    fn workable(&self, line: Segment) -> Vec<Segment> {
        let zones: Vec<Bounds> = self.sheet.clamps.iter().map(|clamp| clamp.grown(self.reach + SAME_CUT)).collect();
        let travel = self.sheet.reach.within(self.bounds.grown(1.0));
        let sides: Vec<Segment> =
            zones.iter().chain([&travel]).flat_map(|&zone| Contour::rectangle(zone).segments).collect();
        let is_clear = |own: &Segment| travel.holds(own.middle()) && !zones.iter().any(|zone| zone.holds(own.middle()));
        line.split_by(&sides).into_iter().filter(|own| own.length() > SHORTEST && is_clear(own)).collect()
    }
}

fn rectangle(bounds: Bounds) -> Polygon {
    Polygon::new(line_string(&bounds.corners()), Vec::new())
}

fn grown(shape: &impl Buffer<Scalar = f64>, by: f64) -> MultiPolygon {
    shape.buffer_with_style(BufferStyle::new(by).line_join(LineJoin::Round(0.3)))
}
