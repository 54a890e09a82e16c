//! The scrap between the parts, judged on kerf bands: two cuts less than a kerf apart leave nothing between them.

use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{Buffer, MultiPolygon, Polygon};
use rustc_hash::FxHashMap;

use super::graph::{CutGraph, Vertex};
use crate::geometry::tolerance::LEAST_KERF;
use crate::geometry::{
    Bounds, BoxIndex, Half, Point, Region, Segment, SegmentIndex, point_along, ring_area, ring_contains, ring_edges,
    ring_of,
};

/// The cell that is the rest of the sheet.
pub const OUTSIDE: usize = 0;

/// What lies just beyond the kerf, on the right of a chain.
#[derive(Clone, Debug, PartialEq)]
pub enum Beyond {
    Cell(usize),
    /// The kerfs of these chains.
    Kerfs(Vec<usize>),
    /// The part that shares the chain.
    Part(usize),
}

/// A cell is one piece of scrap once every cut is made.
pub struct Skeleton {
    /// The outline of each cell; the outside's is empty.
    pub cells: Vec<Vec<Point>>,
    /// For each chain, the cells that it borders, with a distance along it at which it does.
    pub borders: Vec<Vec<(usize, f64)>>,

    doors: Vec<Vec<Beyond>>,
    pub kerf: f64,
    /// The radius of a disc that just fits through what holds.
    reach: f64,
    tolerance: f64,
    rims: SegmentIndex,
    cell_of: Vec<usize>,
    pub lines: SegmentIndex,
    /// The chain of each line, and the distance along it at which the line starts.
    places: Vec<(usize, f64)>,
}

impl Skeleton {
    /// Also gives the graph a vertex on each chain that borders a cell only away from its ends.
    pub fn new(graph: &mut CutGraph, kerf: f64, attempt: u32) -> Self {
        let kerf = kerf.max(LEAST_KERF);
        let tolerance = (0.04 * kerf).clamp(0.002, 0.04);
        let reach = (0.51 * kerf + 2.0 * tolerance + 0.002) * (1.0 + 0.3 * f64::from(attempt));
        let (cells, rims) = cells(&graph.solids, reach, tolerance);
        let (cell_of, rims): (Vec<usize>, Vec<Segment>) = rims.into_iter().unzip();
        let (rims, lines) = (SegmentIndex::new(rims), SegmentIndex::new(Vec::new()));
        let mut skeleton = Self {
            cells,
            borders: Vec::new(),
            doors: Vec::new(),
            kerf,
            reach,
            tolerance,
            rims,
            cell_of,
            lines,
            places: Vec::new(),
        };
        skeleton.survey(graph);
        let mut splits = Vec::new();
        for (i, borders) in skeleton.borders.iter().enumerate().filter(|&(i, _)| graph.chains[i].ends.is_some()) {
            let has_door =
                |cell: usize| Half::both(i).iter().any(|&half| skeleton.doors(half).contains(&Beyond::Cell(cell)));
            splits.extend(borders.iter().filter(|&&(cell, _)| !has_door(cell)).map(|&(_, along)| (i, along)));
        }
        if !splits.is_empty() {
            graph.split(splits);
            skeleton.survey(graph);
        }
        skeleton
    }

    fn survey(&mut self, graph: &CutGraph) {
        self.places.clear();
        for (i, chain) in graph.chains.iter().enumerate() {
            self.places.extend(
                chain
                    .path
                    .iter()
                    .scan(0.0, |along, segment| Some((i, std::mem::replace(along, *along + segment.length())))),
            );
        }
        self.lines = SegmentIndex::new(graph.chains.iter().flat_map(|chain| chain.path.clone()).collect());
        // The longest stretch of each cell's rim along each chain.
        let mut widest: FxHashMap<(usize, usize), (f64, f64)> = FxHashMap::default();
        for (rim, &cell) in self.rims.segments.iter().zip(&self.cell_of) {
            // A long rim may run past a junction.
            let count = if rim.length() > 20.0 * self.reach { 9 } else { 1 };
            for k in 0..count {
                let p = rim.at((f64::from(k) + 0.5) / f64::from(count));
                let Some((line, _)) = self.lines.nearest(p, 1.5 * self.reach) else { continue };
                let ((i, start), segment) = (self.places[line], self.lines.segments[line]);
                let (chain, along) = (&graph.chains[i], start + segment.nearest(p) * segment.length());
                let from_ends = along.min(chain.length - along);
                if chain.ends.is_none() || from_ends > 0.6 * self.kerf + 0.01 {
                    let merit = rim.length().min(from_ends + self.kerf);
                    let best = widest.entry((i, cell)).or_insert((merit, along));
                    *best = if merit > best.0 { (merit, along) } else { *best };
                }
            }
        }
        self.borders = vec![Vec::new(); graph.chains.len()];
        widest.into_iter().for_each(|((chain, cell), (_, along))| self.borders[chain].push((cell, along)));
        self.borders.iter_mut().for_each(|borders| borders.sort_by_key(|border| border.0));
        let halves = || (0..graph.chains.len()).flat_map(Half::both);
        self.doors = halves().map(|half| self.find_doors(graph, half)).collect();
        for half in halves() {
            let borders = &mut self.borders[half.edge()];
            for door in &self.doors[half.index()] {
                if let Beyond::Cell(cell) = *door
                    && borders.iter().all(|border| border.0 != cell)
                {
                    borders.push((cell, graph.chains[half.edge()].length / 2.0));
                }
            }
        }
    }

    /// What lies beyond a half-chain near its start.
    pub fn doors(&self, half: Half) -> &[Beyond] {
        &self.doors[half.index()]
    }

    pub fn borders_scrap(&self, graph: &CutGraph, junction: Vertex) -> bool {
        graph.exits(junction).flat_map(|half| self.doors(half)).any(|door| matches!(door, Beyond::Cell(_)))
    }

    fn find_doors(&self, graph: &CutGraph, half: Half) -> Vec<Beyond> {
        let chain = &graph.chains[half.edge()];
        if chain.ends.is_none() || !self.can_hold(chain.length) {
            return Vec::new();
        }
        // A part may come loose this near the end of its last cut; further off, a burr would be left on it.
        let insets = [0.0, self.kerf, 2.0 * self.kerf + 0.05].map(|inset| inset.min(chain.length / 2.0));
        let at_junction = graph.exits(graph.tail(half)).count() > 2;
        let alongs = insets[usize::from(at_junction)..]
            .iter()
            .map(|&inset| if half.is_forward() { inset } else { chain.length - inset });
        let mut doors: Vec<Beyond> = alongs.map(|along| self.beyond(graph, half.edge(), along)).collect();
        doors.dedup();
        doors
    }

    /// Whether a chain this long, while uncut, joins its two sides. The ends of other cuts eat half a kerf each.
    pub fn can_hold(&self, length: f64) -> bool {
        length >= 1.5 * self.kerf + 0.02
    }

    pub fn beyond(&self, graph: &CutGraph, chain: usize, along: f64) -> Beyond {
        if let Some(part) = graph.chains[chain].right {
            return Beyond::Part(part);
        }
        let (at, heading) = point_along(&graph.chains[chain].path, along);
        let probe = at - heading.left() * self.reach;
        let mut kerfs: Vec<usize> =
            self.lines.within(probe, self.reach - self.tolerance / 2.0).map(|line| self.places[line].0).collect();
        // In a fine wedge, the neighbour's cut is no nearer to the probe than this chain is, yet lies between them.
        let is_neighbours = |other: &usize| graph.chains[*other].parts().all(|part| part != graph.chains[chain].left);
        let across = self.lines.within(at.lerp(probe, 0.5), 0.5 * self.reach).map(|line| self.places[line].0);
        kerfs.extend(across.filter(is_neighbours));
        kerfs.sort_unstable();
        kerfs.dedup();
        let rim = self.rims.nearest(probe, 2.0 * self.tolerance + 0.03 * self.reach).filter(|_| kerfs.is_empty());
        rim.map_or(Beyond::Kerfs(kerfs), |(rim, _)| Beyond::Cell(self.cell_of[rim]))
    }
}

/// The cells, and the edges of their rims: what is left when the parts are grown by `reach`.
fn cells(solids: &[Region], reach: f64, tolerance: f64) -> (Vec<Vec<Point>>, Vec<(usize, Segment)>) {
    let parts: MultiPolygon = solids.iter().map(|solid| solid.polygon(tolerance)).collect();
    let grown = parts.buffer_with_style(BufferStyle::new(reach).line_join(LineJoin::Round(0.3)));
    let cells: Vec<Vec<Point>> =
        std::iter::once(Vec::new()).chain(grown.iter().flat_map(Polygon::interiors).map(ring_of)).collect();
    let index = BoxIndex::new(cells[1..].iter().map(|cell| Bounds::of(cell.iter().copied())));
    let mut rims = Vec::new();
    let mut add = |cell: usize, ring: &[Point]| rims.extend(ring_edges(ring).map(|(a, b)| (cell, Segment::line(a, b))));
    cells.iter().enumerate().for_each(|(cell, ring)| add(cell, ring));
    for island in grown.iter().map(|polygon| ring_of(polygon.exterior())).filter(|island| !island.is_empty()) {
        let area = |cell: &usize| ring_area(&cells[*cell]).abs();
        let around = index.meeting(Bounds::around(island[0], 0.0)).map(|i| i + 1);
        let around =
            around.filter(|cell| area(cell) > ring_area(&island).abs() && ring_contains(&cells[*cell], island[0]));
        add(around.min_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(OUTSIDE), &island);
    }
    (cells, rims)
}
