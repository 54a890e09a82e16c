//! Short straight strips of material that tie loose islands to the wall of their hole, or to one another.

use petgraph::graph::UnGraph;
use petgraph::visit::EdgeRef;

use super::groups::joined;
use super::plane::Plane;
use super::tangles::{Kind, Strand, Tangle};
use crate::drawing::options::ReadOptions;
use crate::geometry::tolerance::NOISE;
use crate::geometry::{Bounds, Contour, Point, Segment, SegmentIndex, point, point_along};

/// In one hole.
pub const MOST_ISLANDS: usize = 200;
/// The places that are tried along each side of an island's box, and round its edge.
const ALONG_A_SIDE: usize = 20;
const ROUND_THE_EDGE: usize = 24;
/// Where a strip is measured, as shares of its width from its middle.
const RAYS: [f64; 5] = [-0.499, -0.25, 0.0, 0.25, 0.499];
/// A strip reaches this share of its width into what it joins, so that no sliver is left there.
const FOOTING: f64 = 0.1;
/// What counts against a bridge, as factors on its length. A stencil's letters are broken by upright bridges.
const LEVEL: f64 = 1.6;
const SLANTED: f64 = 1.9;
/// The same, for each millimetre by which its two sides differ in length, and by which two bridges are out of line.
const UNEVEN: f64 = 0.7;
const OUT_OF_LINE: f64 = 0.25;
/// Where nothing else decides, a bridge lies to the left, along a letter's stem.
const FURTHER_RIGHT: f64 = 1e-3;
/// For each millimetre by which a tie between letters lies higher. Along their feet it is noticed least.
const HIGHER: f64 = 0.1;
/// Two bridges need this many widths between their middles to leave any scrap between them.
const SIDE_BY_SIDE: f64 = 1.5;
/// An island that is more than so many bridge widths across gets a second pair.
const LARGE: f64 = 80.0;

#[derive(Clone, Copy)]
struct Bridge {
    /// The places of what it joins among the loops.
    ends: [usize; 2],
    /// Its middle line.
    line: Segment,
    cost: f64,
}

impl Bridge {
    fn direction(&self) -> Point {
        self.line.chord().unit()
    }

    /// As the island at that end sees it.
    fn from(self, island: usize) -> Option<Self> {
        match self.ends {
            [own, _] if own == island => Some(self),
            [other, own] if own == island => Some(Self { ends: [own, other], line: self.line.reversed(), ..self }),
            _ => None,
        }
    }

    fn strip(&self, width: f64) -> Contour {
        let (Segment { start, end, .. }, half) = (self.line, self.direction().left() * (width / 2.0));
        Contour::polygon(&[start - half, end - half, end + half, start + half])
    }
}

pub struct Ties {
    /// Anticlockwise rectangles.
    pub strips: Vec<Contour>,
    /// For each island.
    pub is_held: Vec<bool>,
    /// The places that were asked for, and have no bridge.
    pub not_placed: Vec<Point>,
}

/// The islands, and last the wall if there is one.
struct Gaps<'a> {
    loops: Vec<&'a Contour>,
    wall: Option<&'a Contour>,
    edges: SegmentIndex,
    owners: Vec<usize>,
    width: f64,
    /// No bridge is longer.
    reach: f64,
}

impl Ties {
    /// Each island has two or more, and stays held if any one bridge breaks. Those that are `wanted` somewhere come first.
    pub fn to_wall(islands: &[&Contour], wall: &Contour, width: f64, wanted: &[Point]) -> Self {
        let gaps = Gaps::new(islands, Some(wall), width);
        let candidates: Vec<Vec<Bridge>> = (0..islands.len()).map(|island| gaps.candidates(island)).collect();
        let (mut chosen, mut not_placed) = (Vec::<Bridge>::new(), Vec::new());
        for &at in wanted {
            match gaps.bridge_at(at, &candidates).filter(|own| chosen.iter().all(|other| !gaps.are_one(own, other))) {
                Some(bridge) => chosen.push(bridge),
                None => not_placed.push(at),
            }
        }
        let is_by_hand = !chosen.is_empty();
        for (island, own) in candidates.iter().enumerate() {
            let size = islands[island].bounds().size().length();
            let has: Vec<Bridge> = chosen.iter().filter_map(|bridge| bridge.from(island)).collect();
            let pair = gaps.best_pair(own, &has, size, &chosen);
            chosen.extend(&pair);
            if let Some(first) = has.iter().chain(&pair).next().filter(|_| size > LARGE * width && !is_by_hand) {
                let crosswise: Vec<Bridge> =
                    own.iter().copied().filter(|own| own.direction().dot(first.direction()).abs() < 0.5).collect();
                chosen.extend(gaps.best_pair(&crosswise, &[], size, &chosen));
            }
        }
        let is_held = gaps.complete(&mut chosen, &candidates.concat(), true);
        Self { strips: chosen.iter().map(|bridge| bridge.strip(width)).collect(), is_held, not_placed }
    }

    /// As few as make one piece of them all.
    pub fn together(pieces: &[&Contour], width: f64) -> Self {
        let (gaps, mut chosen) = (Gaps::new(pieces, None, width), Vec::new());
        let mut candidates: Vec<Bridge> = (0..pieces.len()).flat_map(|piece| gaps.candidates(piece)).collect();
        for tie in &mut candidates {
            let is_slanted = tie.direction().x.abs().max(tie.direction().y.abs()) < 1.0 - NOISE;
            tie.cost = tie.cost * if is_slanted { SLANTED } else { 1.0 } + HIGHER * tie.line.middle().y;
        }
        let is_held = gaps.complete(&mut chosen, &candidates, false);
        Self { strips: chosen.iter().map(|bridge| bridge.strip(width)).collect(), is_held, not_placed: Vec::new() }
    }
}

impl<'a> Gaps<'a> {
    fn new(islands: &[&'a Contour], wall: Option<&'a Contour>, width: f64) -> Self {
        let loops: Vec<&Contour> = islands.iter().copied().chain(wall).collect();
        let each = loops.iter().enumerate().flat_map(|(i, own)| own.segments.iter().map(move |&edge| (edge, i)));
        let (edges, owners): (Vec<Segment>, Vec<usize>) = each.unzip();
        let reach = Bounds::all(loops.iter().map(|own| own.bounds())).size().length();
        Self { loops, wall, edges: SegmentIndex::new(edges), owners, width, reach }
    }

    fn candidates(&self, island: usize) -> Vec<Bridge> {
        let (contour, mut found) = (self.loops[island], Vec::new());
        let bounds = contour.bounds();
        let (up, right) = (point(0.0, 1.0), point(1.0, 0.0));
        for (direction, factor) in [(up, 1.0), (-up, 1.0), (right, LEVEL), (-right, LEVEL)] {
            let across = point(direction.y.abs(), direction.x.abs());
            // The first and the last are flush with the island's sides, as along the stem of a D.
            let play = (bounds.size().dot(across) - self.width).max(0.0);
            let places =
                (0..=ALONG_A_SIDE).map(|i| bounds.centre() + across * (play * (i as f64 / ALONG_A_SIDE as f64 - 0.5)));
            found.extend(places.filter_map(|through| self.bridge(island, through, direction, factor)));
        }
        for i in 0..ROUND_THE_EDGE {
            let (through, heading) =
                point_along(&contour.segments, contour.length() * (i as f64 + 0.5) / ROUND_THE_EDGE as f64);
            found.extend(self.bridge(island, through, -heading.left(), SLANTED));
        }
        found
    }

    /// One of the `usual` bridges whose middle that is, or else the best that passes it.
    fn bridge_at(&self, at: Point, usual: &[Vec<Bridge>]) -> Option<Bridge> {
        /// In millimetres. Places are written with four decimals, at the drawing's drawn size.
        const SAME_PLACE: f64 = 0.02;
        let cheapest = |a: &Bridge, b: &Bridge| a.cost.total_cmp(&b.cost);
        let is_it = |own: &Bridge| own.line.middle().distance(at) < SAME_PLACE;
        let through = |island: usize| {
            let edges = self.loops[island].segments.iter().map(|edge| edge.at(edge.nearest(at)));
            let foot = edges.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))).unwrap_or(at);
            let outwards = (at - foot).unit() * if self.loops[island].contains(at) { -1.0 } else { 1.0 };
            let (up, right) = (point(0.0, 1.0), point(1.0, 0.0));
            let directions = [(up, 1.0), (-up, 1.0), (right, 1.0), (-right, 1.0), (outwards, LEVEL)];
            let directions = directions.into_iter().filter(|own| own.0.length() > 0.5);
            directions.filter_map(move |(direction, factor)| self.bridge(island, at, direction, factor))
        };
        let passes = |own: &Bridge| own.line.at(own.line.nearest(at)).distance(at) < self.width;
        let own = usual.iter().flatten().copied().filter(is_it).min_by(cheapest);
        own.or_else(|| (0..usual.len()).flat_map(through).filter(passes).min_by(cheapest))
    }

    /// The strip that leaves the island for the last time on that line, if all of its width lands on one other loop.
    fn bridge(&self, island: usize, through: Point, direction: Point, factor: f64) -> Option<Bridge> {
        let on_ray = |share: f64, along: f64| through + direction.left() * (share * self.width) + direction * along;
        let (level, bounds) = (|at: Point| (at - through).dot(direction), self.loops[island].bounds());
        let size = bounds.size().length();
        let exit = |share: f64| {
            let back = Segment::line(on_ray(share, size), on_ray(share, -size));
            self.edges.first_met(back, |edge| self.owners[edge] == island).map(|(_, at)| level(at))
        };
        let exits = RAYS.map(exit);
        // A strip that is wider than its island starts in the middle of it, where it meets the one opposite.
        let starts = exits.map(|own| own.unwrap_or(level(bounds.centre())));
        let mut landings = Vec::new();
        for (share, start) in RAYS.into_iter().zip(starts) {
            let from = on_ray(share, start);
            let (edge, at) = self.edges.first_met(Segment::line(from, on_ray(share, start + self.reach)), |edge| {
                self.owners[edge] != island
            })?;
            let is_in_scrap = self.wall.is_none_or(|wall| wall.contains(from.lerp(at, 0.5)));
            landings.push(is_in_scrap.then_some((self.owners[edge], level(at)))?);
        }
        let (other, misses) = (landings[0].0, exits.iter().filter(|own| own.is_none()).count());
        let ends: Vec<f64> =
            landings.iter().map(|landing| (landing.0 == other).then_some(landing.1)).collect::<Option<_>>()?;
        let ([first, last], [nearest, farthest]) = (range(&starts), range(&ends));
        let length = ends.iter().zip(starts).map(|(end, start)| end - start).sum::<f64>() / RAYS.len() as f64;
        let footing = FOOTING * self.width;
        Some(Bridge {
            ends: [island, other],
            line: Segment::line(on_ray(0.0, first - footing), on_ray(0.0, farthest + footing)),
            cost: factor * length + UNEVEN * (last - first + farthest - nearest) + misses as f64 * self.width,
        })
        .filter(|_| misses < RAYS.len())
    }

    /// Whether two would run into one another side by side, and so be one.
    fn are_one(&self, a: &Bridge, b: &Bridge) -> bool {
        /// The cosine of the angle between two that leave an island on opposite sides is less.
        const OPPOSITE: f64 = -0.5;
        let leave_apart = a.ends[0] == b.ends[0] && a.direction().dot(b.direction()) < OPPOSITE;
        let meet_on_an_island = a.ends[0] == b.ends[1] || a.ends[1] == b.ends[0];
        let go_on = meet_on_an_island && a.direction().dot(b.direction()) > -OPPOSITE;
        !leave_apart && !go_on && a.line.separation(&b.line) < SIDE_BY_SIDE * self.width
    }

    /// What makes up two good bridges with those that an island `has`. They are best on opposite sides, and in line.
    fn best_pair(&self, candidates: &[Bridge], has: &[Bridge], size: f64, chosen: &[Bridge]) -> Vec<Bridge> {
        let free: Vec<Bridge> =
            candidates.iter().copied().filter(|own| chosen.iter().all(|other| !self.are_one(own, other))).collect();
        let cost = |(a, b): &(&Bridge, &Bridge)| {
            let out_of_line = a.direction().cross(b.line.start - a.line.start).abs();
            let cost =
                a.cost + b.cost + OUT_OF_LINE * out_of_line + (1.0 + a.direction().dot(b.direction())) * size / 2.0;
            cost + FURTHER_RIGHT * (a.line.start.x + b.line.start.x)
        };
        let firsts = if has.is_empty() { &free[..] } else { has };
        let pairs = firsts.iter().flat_map(|a| free.iter().map(move |b| (a, b))).filter(|(a, b)| !self.are_one(a, b));
        match (has.len(), pairs.min_by(|a, b| cost(a).total_cmp(&cost(b)))) {
            (0, Some((a, b))) => vec![*a, *b],
            (1, Some((_, b))) => vec![*b],
            _ => Vec::new(),
        }
    }

    /// Adds the cheapest bridges until every loop is tied to the last, `twice` over if asked. Says for each whether it is.
    fn complete(&self, chosen: &mut Vec<Bridge>, candidates: &[Bridge], twice: bool) -> Vec<bool> {
        loop {
            let is_held = self.held(chosen, twice);
            let helps = |own: &&Bridge| {
                is_held[own.ends[0]] != is_held[own.ends[1]] && chosen.iter().all(|other| !self.are_one(own, other))
            };
            match candidates.iter().filter(helps).min_by(|a, b| a.cost.total_cmp(&b.cost)) {
                Some(&next) => chosen.push(next),
                None => return is_held,
            }
        }
    }

    fn held(&self, chosen: &[Bridge], twice: bool) -> Vec<bool> {
        let mut graph = UnGraph::<(), (), usize>::default();
        (0..self.loops.len()).for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(chosen.iter().map(|bridge| (bridge.ends[0], bridge.ends[1])));
        let is_doubled = |ends: [usize; 2]| graph.edges_connecting(ends[0].into(), ends[1].into()).nth(1).is_some();
        let lone: Vec<usize> = petgraph::algo::bridges(&graph).map(|edge| edge.id().index()).collect();
        let firm = chosen.iter().enumerate().filter(|(i, own)| !twice || !lone.contains(i) || is_doubled(own.ends));
        let groups = joined(self.loops.len(), firm.map(|(_, own)| (own.ends[0], own.ends[1])));
        let anchored = groups.into_iter().find(|group| group.contains(&(self.loops.len() - 1))).unwrap_or_default();
        (0..self.loops.len()).map(|own| anchored.binary_search(&own).is_ok()).collect()
    }
}

fn range(values: &[f64]) -> [f64; 2] {
    [values.iter().copied().fold(f64::MAX, f64::min), values.iter().copied().fold(f64::MIN, f64::max)]
}

/// The anticlockwise loops round what still falls out of a hole. A crumb between a strip and an edge stays.
pub fn scrap_between(hole: &Contour, islands: &[&Contour], strips: &[Contour], options: &ReadOptions) -> Vec<Contour> {
    /// Of the square of a bridge's width.
    const CRUMB: f64 = 0.1;
    let solids: Vec<&Contour> = islands.iter().copied().chain(strips).collect();
    let segments = solids.iter().chain([&hole]).flat_map(|own| own.segments.iter().copied()).collect();
    let plane = Plane::new(
        &Tangle { strands: vec![Strand { kind: Kind::Branching, segments }], meetings: Vec::new() },
        options,
    );
    let boxes: Vec<Bounds> = solids.iter().map(|own| own.bounds()).collect();
    let is_scrap = |face: usize| {
        let at = plane.inner_point(face);
        !plane.slivers[face]
            && hole.contains(at)
            && !solids.iter().zip(&boxes).any(|(own, bounds)| bounds.holds(at) && own.contains(at))
    };
    let faces: Vec<usize> = (0..plane.faces.list.len()).collect();
    let scrap: Vec<bool> = faces.iter().map(|&face| is_scrap(face)).collect();
    let loops = plane.boundaries(&faces, |face| scrap[face], |_| false).into_iter();
    loops
        .filter(|own| own.area().abs() > CRUMB * options.bridge_width.powi(2))
        .map(|own| own.merged(10.0 * NOISE).wound(true))
        .collect()
}
