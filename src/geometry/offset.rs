//! Growing a region by half a kerf, with arcs kept and corners mitred.

use cavalier_contours::polyline::{PlineSource, PlineSourceMut, Polyline};
use geo::Buffer;
use geo::algorithm::buffer::{BufferStyle, LineJoin};

use super::fit::fit_points;
use super::tolerance::{FLAT_BULGE, NOISE, SPECK, SPECK_AREA};
use super::{Bounds, BoxIndex, Contour, Point, Region, Segment, SegmentIndex, point, ring_of};

/// A corner that turns by more than this is mitred in two steps, which keeps the tip within twice the offset.
const MITRE_LIMIT: f64 = 2.0 * std::f64::consts::FRAC_PI_3 + FLAT_BULGE;
/// How much nearer than the distance an offset may come to its source, in millimetres.
const SHORTFALL: f64 = 0.003;
/// What is added to the distance on each try.
const NUDGES: [f64; 6] = [0.0, 0.0003, -0.0003, 0.0011, 0.0023, 0.006];

/// When an offset is made from a polygon: the error of the chords that go in, and of the arcs that are fitted after.
const CHORD_ERROR: f64 = 0.0005;
const FIT_ERROR: f64 = 0.002;

pub struct Offset {
    pub region: Region,
    /// For each of its contours, the place among the source's of the one that it is the offset of.
    pub sources: Vec<usize>,
    /// One place in each hole or slot that the offset cannot enter.
    pub too_narrow: Vec<Point>,
}

/// Grows the material by `distance`. Fails with a place where no true offset was found.
pub fn offset(source: &Region, distance: f64) -> Result<Offset, Point> {
    if distance < SPECK {
        return Ok(Offset {
            region: source.clone(),
            sources: (0..=source.holes.len()).collect(),
            too_narrow: Vec::new(),
        });
    }
    let edges = SegmentIndex::new(source.segments().copied().collect());
    let (mut loops, mut sources, mut too_narrow) = (Vec::new(), Vec::new(), Vec::new());
    for (place, contour) in source.contours().enumerate() {
        let own = SegmentIndex::new(contour.segments.clone());
        let found = match true_loops(contour, &own, distance) {
            Some(round) => round.iter().map(|round| mitred(round, &edges, distance)).collect(),
            None => by_polygon(contour, &own, distance)?,
        };
        let reached = SegmentIndex::new(found.iter().flat_map(|found| found.segments.clone()).collect());
        let missed = |&p: &Point| reached.within(p, 3.0 * distance + SHORTFALL).next().is_none();
        too_narrow.extend(contour.segments.iter().map(Segment::middle).find(missed));
        loops.extend(found);
        sources.resize(loops.len(), place);
    }
    let outer = loops.iter().position(|contour| contour.area() > 0.0).ok_or(source.outline.segments[0].start)?;
    sources[..=outer].rotate_right(1);
    Ok(Offset { region: Region { outline: loops.remove(outer), holes: loops }, sources, too_narrow })
}

/// The offset with round joins. It is checked, and tried again a hair further out, because tangencies can break it.
fn true_loops(contour: &Contour, own: &SegmentIndex, distance: f64) -> Option<Vec<Contour>> {
    let is_outline = contour.area() > 0.0;
    for nudge in NUDGES {
        let Some(mut loops) = round_offset(contour, distance + nudge) else { continue };
        loops.retain(|found| found.area().abs() > SPECK_AREA && (is_outline || found.area() < 0.0));
        let clear =
            |s: &Segment| [s.start, s.middle()].iter().all(|&p| own.within(p, distance - SHORTFALL).next().is_none());
        let outer: Vec<&Contour> = loops.iter().filter(|found| found.area() > 0.0).collect();
        let whole = if is_outline {
            outer.len() == 1 && outer[0].area() > contour.area()
        } else {
            !loops.is_empty() || !has_room(contour, own, distance + 0.01)
        };
        if whole && loops.iter().flat_map(|found| &found.segments).all(clear) {
            return Some(loops);
        }
    }
    None
}

/// The offset of a contour that defeats the exact method: the same in whole numbers, which cannot go astray, and then
/// fitted with arcs again. Its corners stay round.
pub(super) fn by_polygon(contour: &Contour, own: &SegmentIndex, distance: f64) -> Result<Vec<Contour>, Point> {
    let is_outline = contour.area() > 0.0;
    let reach = distance + 2.0 * CHORD_ERROR + FIT_ERROR;
    let join = LineJoin::Round((8.0 * CHORD_ERROR / reach).sqrt());
    let style = BufferStyle::new(if is_outline { reach } else { -reach }).line_join(join);
    let mut loops = Vec::new();
    for piece in Region::solid(contour.clone()).polygon(CHORD_ERROR).buffer_with_style(style) {
        loops.push(fitted(piece.exterior()).wound(is_outline));
        // An outline may close round a pocket of scrap.
        loops.extend(piece.interiors().iter().filter(|_| is_outline).map(|pocket| fitted(pocket).wound(false)));
    }
    loops.retain(|found| found.area().abs() > FIT_ERROR * found.length());
    // A sliver of the outline that rounding has parted from the rest lies within it.
    let whole = loops.iter().map(Contour::area).fold(0.0, f64::max);
    loops.retain(|found| found.area() < 0.0 || found.area() == whole);
    let mut probes = loops.iter().flat_map(|found| &found.segments).flat_map(|s| [s.start, s.middle()]);
    match probes.find(|&p| own.within(p, distance - SHORTFALL).next().is_some()) {
        Some(too_near) => Err(too_near),
        None => Ok(loops),
    }
}

/// The simple loops just inside one that touches or grazes itself. None if that fails.
pub fn unpinched(contour: &Contour) -> Vec<Contour> {
    let own = SegmentIndex::new(contour.segments.clone());
    by_polygon(&contour.clone().wound(false), &own, SHORTFALL).unwrap_or_default()
}

fn fitted(ring: &geo::LineString) -> Contour {
    let mut corners = ring_of(ring);
    corners.dedup_by(|a, b| a.distance(*b) < SPECK);
    corners.extend(corners.first().copied());
    Contour { segments: fit_points(&corners, FIT_ERROR) }
}

/// Whether a disc of that radius fits against some edge of a hole.
fn has_room(hole: &Contour, own: &SegmentIndex, radius: f64) -> bool {
    let centres = hole.segments.iter().map(|s| s.middle() - s.heading(0.5).left() * radius);
    centres.into_iter().any(|p| own.within(p, radius - SPECK).next().is_none() && hole.contains(p))
}

fn round_offset(contour: &Contour, distance: f64) -> Option<Vec<Contour>> {
    let mut polyline = Polyline::new_closed();
    for segment in contour.segments.iter().filter(|segment| segment.chord().length() > SPECK) {
        polyline.add(segment.start.x, segment.start.y, segment.bulge.clamp(-1.0, 1.0));
    }
    // The crate panics on some degenerate input.
    let loops = std::panic::catch_unwind(|| polyline.parallel_offset(-distance)).ok()?;
    let convert = |found: &Polyline| {
        Contour::from_vertices(&found.iter_vertexes().map(|v| (point(v.x, v.y), v.bulge)).collect::<Vec<_>>())
    };
    loops.iter().map(|found| found.is_closed().then(|| convert(found))).collect()
}

/// Replaces each round join by its tangents, unless the tip would come too near other material or another tip.
fn mitred(round: &Contour, edges: &SegmentIndex, distance: f64) -> Contour {
    let is_join = |s: &Segment| s.bulge > 0.0 && (s.radius() - distance).abs() < 0.007_f64.min(distance / 2.0);
    let tangents = |arc: &Segment| -> Vec<Segment> {
        let halves =
            if arc.sweep() > MITRE_LIMIT { vec![arc.slice(0.0, 0.5), arc.slice(0.5, 1.0)] } else { vec![*arc] };
        let tip = |arc: &Segment| arc.start + arc.heading(0.0) * (arc.radius() * (arc.sweep() / 2.0).tan());
        halves.iter().flat_map(|arc| [Segment::line(arc.start, tip(arc)), Segment::line(tip(arc), arc.end)]).collect()
    };
    let mitres: Vec<Vec<Segment>> =
        round.segments.iter().map(|s| if is_join(s) { tangents(s) } else { Vec::new() }).collect();
    let reach = |i: usize| Bounds::all(mitres[i].iter().chain([&round.segments[i]]).map(Segment::bounds));
    let index = BoxIndex::new((0..mitres.len()).map(reach));
    let mut segments = Vec::new();
    for (i, mitre) in mitres.iter().enumerate() {
        let gouges = |line: &Segment| {
            edges
                .meeting(line.bounds().grown(distance))
                .any(|k| edges.segments[k].separation(line) < distance - SHORTFALL)
        };
        let collides = |line: &Segment| {
            let mut others = index.meeting(line.bounds()).filter(|&k| k != i).flat_map(|k| &mitres[k]);
            others.any(|other| line.crossings(other).any(|p| round.segments[i].distance(p) > SPECK))
        };
        if mitre.is_empty() || mitre.iter().any(|line| gouges(line) || collides(line)) {
            segments.push(round.segments[i]);
        } else {
            segments.extend(mitre);
        }
    }
    Contour { segments }.merged(100.0 * NOISE)
}
