//! Loose segments made into a graph: ends welded, edges split where a node lies on them, doubles merged.

use rustc_hash::FxHashMap;

use super::{Bounds, BoxIndex, Point, Segment};

/// Gives points within a tolerance of one another the same number.
pub struct Welder {
    pub points: Vec<Point>,
    tolerance: f64,
    /// The newest point of each cell; `older` links on to the rest.
    cells: FxHashMap<(i64, i64), usize>,
    older: Vec<Option<usize>>,
}

impl Welder {
    pub fn new(tolerance: f64) -> Self {
        Self { points: Vec::new(), tolerance, cells: FxHashMap::default(), older: Vec::new() }
    }

    pub fn weld(&mut self, p: Point) -> usize {
        // Cells are wide and off the round numbers, so that most look-ups need only one.
        let cell = |value: f64| (value / (16.0 * self.tolerance) + 0.37).floor() as i64;
        let Bounds { min, max } = Bounds::around(p, self.tolerance);
        for key in (cell(min.x)..=cell(max.x)).flat_map(|x| (cell(min.y)..=cell(max.y)).map(move |y| (x, y))) {
            let mut members = std::iter::successors(self.cells.get(&key).copied(), |&i| self.older[i]);
            if let Some(known) = members.find(|&i| self.points[i].distance(p) <= self.tolerance) {
                return known;
            }
        }
        self.older.push(self.cells.insert((cell(p.x), cell(p.y)), self.points.len()));
        self.points.push(p);
        self.points.len() - 1
    }
}

/// An edge of a graph, taken in one of its two directions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Half(usize);

impl Half {
    pub fn forward(edge: usize) -> Self {
        Self(2 * edge)
    }

    /// Forwards, then backwards.
    pub fn both(edge: usize) -> [Self; 2] {
        [Self::forward(edge), Self::forward(edge).reversed()]
    }

    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn edge(self) -> usize {
        self.0 / 2
    }

    pub fn is_forward(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// Its place in a list of [both](Self::both) halves of each edge.
    pub fn index(self) -> usize {
        self.0
    }

    /// Of its edge's two ends, the one that it leads to.
    pub fn head_of<T: Copy>(self, ends: [T; 2]) -> T {
        ends[usize::from(self.is_forward())]
    }
}

pub struct Link {
    pub ends: [usize; 2],
    pub segment: Segment,
    /// The input segment that this link is a piece of, in its direction.
    pub source: usize,
    /// A second input segment that covers the same stretch.
    pub double: Option<usize>,
}

pub struct Network {
    pub nodes: Vec<Point>,
    pub links: Vec<Link>,
}

impl Network {
    pub fn new(segments: &[Segment], tolerance: f64) -> Self {
        let mut welder = Welder::new(tolerance);
        let ends: Vec<[usize; 2]> = segments.iter().map(|s| [welder.weld(s.start), welder.weld(s.end)]).collect();
        let nodes = welder.points;
        let index = BoxIndex::new(nodes.iter().map(|&p| Bounds::around(p, tolerance)));
        let mut links: Vec<Link> = Vec::with_capacity(segments.len());
        let mut newest: FxHashMap<[usize; 2], usize> = FxHashMap::default();
        let mut older: Vec<Option<usize>> = Vec::new();
        let mut stops: Vec<(f64, usize)> = Vec::new();
        for (source, (segment, &[first, last])) in segments.iter().zip(&ends).enumerate() {
            if first == last {
                continue;
            }
            let on_it = |&node: &usize| node != first && node != last && segment.distance(nodes[node]) <= tolerance;
            stops.clear();
            stops
                .extend(index.meeting(segment.bounds()).filter(on_it).map(|node| (segment.nearest(nodes[node]), node)));
            stops.retain(|&(t, _)| t > 0.0 && t < 1.0);
            stops.extend([(0.0, first), (1.0, last)]);
            stops.sort_by(|a, b| a.0.total_cmp(&b.0));
            for pair in stops.windows(2) {
                let [(from, a), (to, b)] = [pair[0], pair[1]];
                let piece = Segment { start: nodes[a], end: nodes[b], ..segment.slice(from, to) };
                let key = [a.min(b), a.max(b)];
                let mut parallel = std::iter::successors(newest.get(&key).copied(), |&i| older[i]);
                match parallel.find(|&i| links[i].segment.middle().distance(piece.middle()) <= 2.0 * tolerance) {
                    Some(same) => links[same].double = Some(source),
                    None => {
                        older.push(newest.insert(key, links.len()));
                        links.push(Link { ends: [a, b], segment: piece, source, double: None });
                    }
                }
            }
        }
        Self { nodes, links }
    }

    /// For each node, the half-links that leave it.
    pub fn exits(&self) -> Vec<Vec<Half>> {
        let mut exits = vec![Vec::new(); self.nodes.len()];
        for half in (0..self.links.len()).flat_map(Half::both) {
            exits[self.head(half.reversed())].push(half);
        }
        exits
    }

    pub fn segment(&self, half: Half) -> Segment {
        let segment = self.links[half.edge()].segment;
        if half.is_forward() { segment } else { segment.reversed() }
    }

    /// The node that a half-link leads to.
    pub fn head(&self, half: Half) -> usize {
        half.head_of(self.links[half.edge()].ends)
    }
}
