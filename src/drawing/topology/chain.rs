//! Loose curves chained into closed loops, with doubles merged and small gaps closed.

use super::crossing::is_thin;
use super::faces::{Faces, paths, split_at_touches};
use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::drawing::sketch::is_closed;
use crate::geometry::tolerance::{JOIN, TINY, WELD};
use crate::geometry::{Bounds, BoxIndex, Contour, Half, Network, Point, Segment, SegmentIndex, path_length};
use crate::model::Code;

/// The most outlines and holes in one drawing.
const MOST_LOOPS: usize = 250_000;

/// A lesser bulge on a short segment is an exporter's rounding.
const SLIGHT_BULGE: f64 = 1e-3;
const DOUBLE: &str = "merged a line that is drawn twice";
/// More ends than this in one place are no drawing, and would take too long to pair.
const CROWD: usize = 64;

#[derive(Default)]
pub struct Chained {
    pub loops: Vec<Contour>,
    /// Each set of joined lines that enclose several faces. A line that is drawn twice is here twice.
    pub branching: Vec<Vec<Segment>>,
    pub open: Vec<Vec<Segment>>,
}

pub fn chain(curves: Vec<Vec<Segment>>, options: &ReadOptions, notes: &mut Notes) -> Result<Chained, String> {
    let (mut loops, mut loose) = (Vec::new(), Vec::new());
    for mut curve in curves.into_iter().filter(|curve| !curve.is_empty()) {
        let start = curve[0].start;
        if path_length(&curve) <= WELD && curve.iter().all(|segment| segment.chord().length() < WELD / 100.0) {
            notes.repair(Code::Repaired, "removed an entity of no length", start);
            continue;
        }
        curve
            .iter_mut()
            .filter(|s| s.bulge.abs() < SLIGHT_BULGE && s.sagitta() < WELD / 2.0)
            .for_each(|s| s.bulge = 0.0);
        // An entity that closes on its own is a loop, whatever else touches it.
        let closed = is_closed(&curve).then(|| closed_loop(&curve));
        match closed.filter(|contour| !is_thin(contour, WELD)) {
            Some(contour) => loops.push(contour),
            None => loose.extend(curve),
        }
    }
    if !loops.is_empty() && !loose.is_empty() && !options.nested {
        let drawn = SegmentIndex::new(loops.iter().flat_map(|contour| contour.segments.clone()).collect());
        loose.retain(|segment| {
            let on_a_loop =
                |t: u8| drawn.within(segment.at(f64::from(t) / 8.0), 2.0 * options.curve_tolerance).next().is_some();
            let double = (0..=8).all(on_a_loop);
            if double {
                notes.repair(Code::Repaired, DOUBLE, segment.middle());
            }
            !double
        });
    }
    let mut network = Network::new(&loose, WELD);
    for link in network.links.iter().filter(|link| link.double.is_some()) {
        notes.repair(Code::Repaired, DOUBLE, link.segment.middle());
    }
    close_gaps(&mut network, options.join_tolerance, notes);
    let mut exits = network.exits();
    let open = take_open_paths(&network, &mut exits, options.join_tolerance, notes);
    let mut chained = Chained { loops, branching: Vec::new(), open };
    take_loops(&network, exits, options, &mut chained, notes);
    if chained.loops.len() > MOST_LOOPS {
        return Err(format!("holds over the limit of {MOST_LOOPS} outlines and holes. Split the drawing"));
    }
    Ok(chained)
}

/// The path as a contour, without the segments that are too short to cut.
fn closed_loop(path: &[Segment]) -> Contour {
    let mut vertices: Vec<(Point, f64)> = Vec::with_capacity(path.len());
    for segment in path {
        match vertices.last_mut() {
            Some(last) if last.0.distance(segment.start) <= WELD => last.1 = segment.bulge,
            _ => vertices.push((segment.start, segment.bulge)),
        }
    }
    if vertices.len() > 1 && vertices[0].0.distance(vertices[vertices.len() - 1].0) <= WELD {
        vertices.pop();
    }
    Contour::from_vertices(&vertices)
}

/// Pairs loose ends within `tolerance`, nearest first.
fn close_gaps(network: &mut Network, tolerance: f64, notes: &mut Notes) {
    let exits = network.exits();
    let ends: Vec<usize> = (0..exits.len()).filter(|&node| exits[node].len() == 1).collect();
    let index = BoxIndex::new(ends.iter().map(|&node| Bounds::around(network.nodes[node], tolerance)));
    let mut gaps: Vec<(f64, usize, usize)> = Vec::new();
    for &a in &ends {
        let near = index.meeting(Bounds::around(network.nodes[a], 0.0)).take(CROWD).map(|i| ends[i]);
        let others = near.filter(|&b| b > a && exits[a][0].edge() != exits[b][0].edge());
        gaps.extend(
            others.map(|b| (network.nodes[a].distance(network.nodes[b]), a, b)).filter(|gap| gap.0 <= tolerance + TINY),
        );
    }
    gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut joined = vec![false; exits.len()];
    let repair = format!("closed a gap of at most {}", notes.shop_units.exactly(tolerance));
    for (_, a, b) in gaps {
        if joined[a] || joined[b] {
            continue;
        }
        (joined[a], joined[b]) = (true, true);
        let meeting = meeting_point(&network.segment(exits[a][0]), &network.segment(exits[b][0]), tolerance);
        network.nodes[a] = meeting;
        for half in [exits[a][0], exits[b][0]] {
            let link = &mut network.links[half.edge()];
            if half.is_forward() {
                (link.ends[0], link.segment.start) = (a, meeting);
            } else {
                (link.ends[1], link.segment.end) = (a, meeting);
            }
        }
        notes.repair(Code::Repaired, &repair, meeting);
    }
}

/// Where two segments that start near each other should meet. Lines keep their direction if they can.
fn meeting_point(a: &Segment, b: &Segment, tolerance: f64) -> Point {
    let (along_a, along_b) = (a.heading(0.0), b.heading(0.0));
    let corner = a.start + along_a * ((b.start - a.start).cross(along_b) / along_a.cross(along_b));
    if corner.distance(a.start) <= tolerance && corner.distance(b.start) <= tolerance {
        corner
    } else if a.is_arc() == b.is_arc() {
        a.start.lerp(b.start, 0.5)
    } else if a.is_arc() {
        a.start
    } else {
        b.start
    }
}

/// Removes every path with a loose end from `exits`. Stubs shorter than `tolerance` are overshoots, and are dropped.
fn take_open_paths(network: &Network, exits: &mut [Vec<Half>], tolerance: f64, notes: &mut Notes) -> Vec<Vec<Segment>> {
    let mut open = Vec::new();
    let mut ends: Vec<usize> = (0..exits.len()).filter(|&node| exits[node].len() == 1).collect();
    let last_length = |node: usize| network.links[exits[node][0].edge()].segment.length();
    ends.sort_by(|&a, &b| last_length(a).total_cmp(&last_length(b)));
    for mut node in ends {
        let mut path = Vec::new();
        while let [half] = exits[node][..] {
            exits[node].clear();
            path.push(network.segment(half));
            node = network.head(half);
            exits[node].retain(|&back| back != half.reversed());
        }
        match path.first() {
            Some(stub) if path_length(&path) <= tolerance => {
                notes.repair(Code::Repaired, "removed a stub of a line", stub.start)
            }
            Some(_) => open.push(path),
            None => {}
        }
    }
    open
}

/// Sorts a network without loose ends into plain loops, branching lines, and the open lines between them.
fn take_loops(
    network: &Network,
    mut exits: Vec<Vec<Half>>,
    options: &ReadOptions,
    into: &mut Chained,
    notes: &mut Notes,
) {
    let (faces, bridges) = Faces::without_bridges(network, &mut exits);
    into.open.extend(paths(network, &bridges));
    let is_sliver = |contour: &Contour| {
        is_thin(contour, options.curve_tolerance) || contour.length() <= 4.0 * options.join_tolerance.min(JOIN)
    };
    let slivers: Vec<bool> = faces.list.iter().map(|face| is_sliver(&face.contour)).collect();
    let is_inner = |face: usize| faces.list[face].area > 0.0 && !slivers[face];
    // Two loops that only touch, as a hole may touch its outline, have one of them wholly within the other.
    let is_within = |face: usize| faces.list[face].halves.iter().all(|&half| is_inner(faces.across(half)));
    // If it touches in several places, it is more likely the base of a tray among its bend lines.
    let touches =
        |face: usize| faces.list[face].halves.iter().filter(|&&half| exits[network.head(half)].len() > 2).count();
    let is_ambiguous = |face: usize| {
        let mut shared = faces.list[face].halves.iter().filter(|&&half| is_inner(faces.across(half)));
        shared.any(|&half| exits[network.head(half)].len() % 2 == 1 || is_within(face) == is_within(faces.across(half)))
    };
    for group in faces.connected() {
        if !options.nested
            && group
                .iter()
                .any(|&face| is_inner(face) && (is_ambiguous(face) || (is_within(face) && touches(face) > 2)))
        {
            let halves = group.iter().flat_map(|&face| &faces.list[face].halves);
            let drawn = halves.filter(|half| half.is_forward() || network.links[half.edge()].double.is_some());
            into.branching.push(drawn.map(|&half| network.segment(half)).collect());
            continue;
        }
        for &face in &group {
            let (contour, is_outside) = (&faces.list[face].contour, face == group[0]);
            if slivers[face] {
                // Seen from both sides, it is a lone loop; seen from one, a curve and its near double.
                if !is_outside {
                    notes.repair(Code::Repaired, "removed a loop too thin to cut", contour.segments[0].start);
                }
            } else if options.nested {
                into.loops.extend((!is_outside).then(|| contour.clone()));
            } else if is_outside || is_within(face) {
                into.loops.extend(split_at_touches(contour));
            }
        }
    }
}
