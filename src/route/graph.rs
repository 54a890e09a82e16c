//! The cut graph: centre lines merged where they coincide, as chains between junctions.

use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{BoxIndex, Contour, Half, Network, Point, Region, Segment, path_length, path_slice};

/// How far the box of a part in a hole may stick out of the hole's, when both are cut on the same line.
const HOLE_SLACK: f64 = 0.02;

/// A place where chains end.
pub type Vertex = NodeIndex;

/// A run of lines and arcs with the same thing on each side all along.
pub struct Chain {
    /// `None` for a loop that meets nothing, which may be entered anywhere.
    pub ends: Option<[Vertex; 2]>,
    pub path: Vec<Segment>,
    pub length: f64,
    /// The part on its left.
    pub left: usize,
    /// The part on its right, if the chain is shared; otherwise scrap is there.
    pub right: Option<usize>,
    /// The places of their contours among those parts' own. With scrap on its right, the second means nothing.
    contours: [usize; 2],
}

impl Chain {
    /// Each part beside it, with the place of that part's contour.
    pub fn contours(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        self.parts().zip(self.contours)
    }

    pub fn parts(&self) -> impl Iterator<Item = usize> + use<> {
        std::iter::once(self.left).chain(self.right)
    }
}

pub struct PlainHole {
    pub part: usize,
    /// Among that part's contours.
    pub place: usize,
    pub contour: Contour,
}

pub struct CutGraph {
    pub chains: Vec<Chain>,
    /// The holes that hold no part. They need no place in the graph.
    pub plain_holes: Vec<PlainHole>,
    /// Each part's outline, with the holes that hold other parts.
    pub solids: Vec<Region>,
    /// Each vertex has its place, and each edge the number of its chain.
    links: UnGraph<Point, usize>,
}

impl CutGraph {
    pub fn new(regions: &[Region]) -> Self {
        let boxes: Vec<_> = regions.iter().map(Region::bounds).collect();
        let index = BoxIndex::new(boxes.iter().copied());
        let (mut solids, mut plain_holes) = (Vec::new(), Vec::new());
        let (mut segments, mut owners) = (Vec::new(), Vec::new());
        for (part, region) in regions.iter().enumerate() {
            let holds_a_part = |hole: &Contour| {
                let room = hole.bounds().grown(HOLE_SLACK);
                index.meeting(room).any(|other| other != part && room.encloses(boxes[other]))
            };
            let mut solid = Region::solid(region.outline.clone());
            for (place, contour) in region.contours().enumerate() {
                let is_hole = place > 0;
                if is_hole && !holds_a_part(contour) {
                    plain_holes.push(PlainHole { part, place, contour: contour.clone() });
                    continue;
                }
                solid.holes.extend(is_hole.then(|| contour.clone()));
                segments.extend(&contour.segments);
                owners.resize(segments.len(), (part, place));
            }
            solids.push(solid);
        }
        let mut graph = Self { chains: Vec::new(), plain_holes, solids, links: UnGraph::default() };
        graph.trace(&Network::new(&segments, SAME_CUT), &owners);
        graph.link();
        graph
    }

    /// Joins the network's links into chains, which end wherever what lies beside them changes.
    fn trace(&mut self, network: &Network, owners: &[(usize, usize)]) {
        let exits = network.exits();
        let beside = |half: Half| {
            let link = &network.links[half.edge()];
            let (own, other) = (Some(owners[link.source]), link.double.map(|double| owners[double]));
            if half.is_forward() { [own, other] } else { [other, own] }
        };
        let sides = |half: Half| beside(half).map(|side| side.map(|(part, _)| part));
        let mut vertex_of = vec![None; exits.len()];
        for (node, around) in exits.iter().enumerate() {
            let passes_through = matches!(around[..], [a, b] if sides(a) == sides(b.reversed()));
            if !around.is_empty() && !passes_through {
                vertex_of[node] = Some(self.links.add_node(network.nodes[node]));
            }
        }
        let mut traced = vec![false; network.links.len()];
        let junctions = (0..exits.len()).filter(|&node| vertex_of[node].is_some());
        let from_junctions = junctions.flat_map(|node| exits[node].iter().copied());
        for first in from_junctions.chain((0..network.links.len()).map(Half::forward)) {
            let [Some(left), right] = sides(first) else { continue };
            let contours = beside(first).map(|side| side.map_or(0, |(_, place)| place));
            let (mut half, mut path) = (first, Vec::new());
            while !std::mem::replace(&mut traced[half.edge()], true) {
                path.push(network.segment(half));
                let node = network.head(half);
                if vertex_of[node].is_none() {
                    half = exits[node].iter().copied().find(|&next| next != half.reversed()).unwrap_or(half);
                }
            }
            if !path.is_empty() {
                let (start, end) = (vertex_of[network.head(first.reversed())], vertex_of[network.head(half)]);
                let ends = start.zip(end).map(<[Vertex; 2]>::from);
                self.chains.push(Chain { ends, length: path_length(&path), path, left, right, contours });
            }
        }
        debug_assert!(traced.iter().all(|&traced| traced), "every link is in a chain");
    }

    fn link(&mut self) {
        self.links.clear_edges();
        for (number, chain) in self.chains.iter().enumerate() {
            if let Some([start, end]) = chain.ends {
                self.links.add_edge(start, end, number);
            }
        }
        debug_assert!(self.chains.iter().all(|chain| self.is_unbroken(chain)), "each chain runs from end to end");
        debug_assert!(self.odd_vertices().len().is_multiple_of(2), "the odd vertices can be paired");
    }

    fn is_unbroken(&self, chain: &Chain) -> bool {
        let own_start = chain.path[0].start;
        let [start, end] = chain.ends.map_or([own_start; 2], |ends| ends.map(|vertex| self.place(vertex)));
        let arrivals = [start].into_iter().chain(chain.path.iter().map(|segment| segment.end));
        let departures = chain.path.iter().map(|segment| segment.start).chain([end]);
        arrivals.zip(departures).all(|(arrival, departure)| arrival.distance(departure) <= SAME_CUT)
    }

    /// Adds a vertex at each given distance along each given chain.
    pub fn split(&mut self, mut places: Vec<(usize, f64)>) {
        places.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (i, along) in places {
            let chain = &mut self.chains[i];
            let Some([first, last]) = chain.ends.filter(|_| along < chain.length - 4.0 * SAME_CUT) else { continue };
            let path = path_slice(&chain.path, along, f64::MAX);
            let vertex = self.links.add_node(path[0].start);
            let tail = Chain { ends: Some([vertex, last]), path, length: chain.length - along, ..*chain };
            (chain.ends, chain.path, chain.length) =
                (Some([first, vertex]), path_slice(&chain.path, 0.0, along), along);
            self.chains.push(tail);
        }
        self.link();
    }

    pub fn vertex_count(&self) -> usize {
        self.links.node_count()
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> + use<> {
        self.links.node_indices()
    }

    pub fn place(&self, vertex: Vertex) -> Point {
        self.links[vertex]
    }

    pub fn distance(&self, a: Vertex, b: Vertex) -> f64 {
        self.place(a).distance(self.place(b))
    }

    /// The half-chains that leave a vertex.
    pub fn exits(&self, vertex: Vertex) -> impl Iterator<Item = Half> + '_ {
        let halves = self.links.edges(vertex).flat_map(|edge| Half::both(self.links[edge.id()]));
        halves.filter(move |&half| self.tail(half) == vertex)
    }

    /// Where a half-chain starts and ends, unless it is a lone loop.
    pub fn ends(&self, half: Half) -> Option<[Vertex; 2]> {
        self.chains[half.edge()].ends.map(|ends| [half.reversed().head_of(ends), half.head_of(ends)])
    }

    /// The vertex that one of a vertex's exits leads to.
    pub fn head(&self, exit: Half) -> Vertex {
        self.ends(exit).expect("a lone loop is no vertex's exit")[1]
    }

    pub fn tail(&self, exit: Half) -> Vertex {
        self.head(exit.reversed())
    }

    /// The direction in which a half-chain starts.
    pub fn heading(&self, half: Half) -> Point {
        let path = &self.chains[half.edge()].path;
        if half.is_forward() { path[0].heading(0.0) } else { -path[path.len() - 1].heading(1.0) }
    }

    pub fn odd_vertices(&self) -> Vec<Vertex> {
        self.vertices().filter(|&vertex| self.exits(vertex).count() % 2 == 1).collect()
    }
}
