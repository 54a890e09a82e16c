//! Loose curves chained into closed loops, with doubles merged and small gaps closed.

use super::crossing::is_thin;
use super::{Notes, ReadOptions};
use crate::geometry::tolerance::{JOIN, TINY, WELD};
use crate::geometry::{Bounds, BoxIndex, Contour, Half, Network, Point, Segment, SegmentIndex, Welder, path_length};

/// A lesser bulge on a short segment is an exporter's rounding.
const SLIGHT_BULGE: f64 = 1e-3;
/// The fraction of a segment at which its bearing is taken, so that tangent arcs differ.
const FIRST_STEP: f64 = 1e-3;
const DOUBLE: &str = "merged a line that is drawn twice";
/// More ends than this in one place are no drawing, and would take too long to pair.
const CROWD: usize = 64;

pub struct Chained {
    pub loops: Vec<Contour>,
    pub open: Vec<Vec<Segment>>,
}

pub fn chain(curves: Vec<Vec<Segment>>, options: &ReadOptions, notes: &mut Notes) -> Result<Chained, String> {
    let (mut loops, mut loose) = (Vec::new(), Vec::new());
    for mut curve in curves.into_iter().filter(|curve| !curve.is_empty()) {
        let (start, end) = (curve[0].start, curve[curve.len() - 1].end);
        if path_length(&curve) <= WELD && curve.iter().all(|segment| segment.chord().length() < WELD / 100.0) {
            notes.repair("removed an entity of no length", start);
            continue;
        }
        curve
            .iter_mut()
            .filter(|s| s.bulge.abs() < SLIGHT_BULGE && s.sagitta() < WELD / 2.0)
            .for_each(|s| s.bulge = 0.0);
        // An entity that closes on its own is a loop, whatever else touches it.
        let closed = (start.distance(end) <= WELD && curve.len() > 1).then(|| closed_loop(&curve));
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
                notes.repair(DOUBLE, segment.middle());
            }
            !double
        });
    }
    let mut network = Network::new(&loose, WELD);
    for link in network.links.iter().filter(|link| link.double.is_some()) {
        notes.repair(DOUBLE, link.segment.middle());
    }
    close_gaps(&mut network, options.join_tolerance, notes);
    let mut exits = network.exits();
    let open = take_open_paths(&network, &mut exits, options.join_tolerance, notes);
    loops.extend(take_loops(&network, exits, options, notes));
    if loops.len() > super::parts::MOST_LOOPS {
        return Err(format!(
            "holds over the limit of {} outlines and holes. Split the drawing",
            super::parts::MOST_LOOPS
        ));
    }
    Ok(Chained { loops, open })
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
    let repair = format!("closed a gap of at most {tolerance} mm");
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
        notes.repair(&repair, meeting);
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
            Some(stub) if path_length(&path) <= tolerance => notes.repair("removed a stub of a line", stub.start),
            Some(_) => open.push(path),
            None => {}
        }
    }
    open
}

/// The faces of a plane graph.
struct Faces {
    /// The half-links round each face, and their contour.
    list: Vec<(Vec<Half>, Contour)>,
    /// The face on the left of each half-link.
    left_of: Vec<usize>,
}

fn faces(network: &Network, exits: &mut [Vec<Half>]) -> Faces {
    let bearing = |half: Half| {
        let segment = network.segment(half);
        (segment.at(FIRST_STEP) - segment.start).angle()
    };
    for around in exits.iter_mut().filter(|around| around.len() > 2) {
        around.sort_by(|&a, &b| bearing(a).total_cmp(&bearing(b)));
    }
    let mut faces = Faces { list: Vec::new(), left_of: vec![0; 2 * network.links.len()] };
    let mut traced = vec![false; faces.left_of.len()];
    for &first in exits.iter().flatten() {
        let (mut half, mut halves) = (first, Vec::new());
        while !std::mem::replace(&mut traced[half.index()], true) {
            faces.left_of[half.index()] = faces.list.len();
            halves.push(half);
            let around = &exits[network.head(half)];
            let back = around.iter().position(|&exit| exit == half.reversed()).unwrap_or(0);
            half = around[(back + around.len() - 1) % around.len()];
        }
        if !halves.is_empty() {
            let segments = halves.iter().map(|&half| network.segment(half)).collect();
            faces.list.push((halves, Contour { segments }));
        }
    }
    faces
}

/// The loops of a network without loose ends: the faces of its plane graph that are material.
fn take_loops(network: &Network, mut exits: Vec<Vec<Half>>, options: &ReadOptions, notes: &mut Notes) -> Vec<Contour> {
    let Faces { list: faces, left_of } = faces(network, &mut exits);
    let across = |half: Half| left_of[half.reversed().index()];
    let areas: Vec<f64> = faces.iter().map(|face| face.1.area()).collect();
    let is_sliver = |contour: &Contour| {
        is_thin(contour, options.curve_tolerance) || contour.length() <= 4.0 * options.join_tolerance.min(JOIN)
    };
    let slivers: Vec<bool> = faces.iter().map(|face| is_sliver(&face.1)).collect();
    let mut loops = Vec::new();
    for (face, (halves, contour)) in faces.iter().enumerate() {
        if slivers[face] {
            // Seen from both sides, it is a lone loop; seen from one, a curve and its near double.
            if areas[face] >= 0.0 {
                notes.repair("removed a loop too thin to cut", contour.segments[0].start);
            }
        } else if options.nested {
            loops.extend((areas[face] >= 0.0).then(|| contour.clone()));
        } else if areas[face] <= 0.0 {
            loops.extend(split_at_touches(contour));
        } else {
            let between_faces = |&&half: &&Half| areas[across(half)] > 0.0 && !slivers[across(half)];
            let is_branch = |&&half: &&Half| exits[network.head(half)].len() % 2 == 1;
            let mut inner = halves.iter().filter(between_faces).peekable();
            if let Some(&half) = inner.clone().find(is_branch) {
                notes.error(network.nodes[network.head(half)], |at| {
                    format!("lines branch at {at}, so the outline is ambiguous. Delete the extra line or move it to a bend layer; for a finished nest give --as-drawn")
                });
            } else if inner.peek().is_some() && inner.count() == halves.len() {
                // A hole that touches its outline at a point.
                loops.extend(split_at_touches(contour));
            } else if let Some(&half) = halves
                .iter()
                .filter(between_faces)
                .find(|&&half| faces[across(half)].0.iter().any(|&other| areas[across(other)] < 0.0))
            {
                notes.error(network.segment(half).start, |at| {
                    format!("outlines overlap at {at}. Merge them or move them apart")
                });
            }
        }
    }
    loops
}

/// The simple loops of a boundary that passes through a point more than once.
fn split_at_touches(boundary: &Contour) -> Vec<Contour> {
    let mut welder = Welder::new(WELD / 10.0);
    let (mut loops, mut path, mut place_of) = (Vec::new(), Vec::<(usize, Segment)>::new(), Vec::new());
    for segment in &boundary.segments {
        let (from, to) = (welder.weld(segment.start), welder.weld(segment.end));
        place_of.resize(welder.points.len(), None);
        place_of[from] = Some(path.len());
        path.push((from, *segment));
        if let Some(start) = place_of[to].filter(|&place| path.get(place).is_some_and(|step| step.0 == to)) {
            loops.push(Contour { segments: path.drain(start..).map(|step| step.1).collect() });
        }
    }
    loops
}
