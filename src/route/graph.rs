//! The cut graph: centre lines merged where they coincide, as chains between junctions.

use petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{BoxIndex, Contour, Network, Point, Region, Segment, path_length, path_slice};

/// A run of lines and arcs with the same thing on each side all along.
pub struct Chain {
    /// `None` for a loop that meets nothing, which may be entered anywhere.
    pub ends: Option<[usize; 2]>,
    pub path: Vec<Segment>,
    pub length: f64,
    /// The part on its left.
    pub left: usize,
    /// The part on its right, if the chain is shared; otherwise scrap is there.
    pub right: Option<usize>,
}

impl Chain {
    pub fn parts(&self) -> impl Iterator<Item = usize> + use<> {
        std::iter::once(self.left).chain(self.right)
    }
}

pub struct CutGraph {
    pub vertices: Vec<Point>,
    pub chains: Vec<Chain>,
    /// The holes that hold no part, with their own part. They need no place in the graph.
    pub plain_holes: Vec<(usize, Contour)>,
    /// Each part's outline, with the holes that hold other parts.
    pub solids: Vec<Region>,
    /// Edge weights are numbers of chains.
    links: UnGraph<(), usize>,
}

impl CutGraph {
    pub fn new(regions: &[Region]) -> Self {
        let boxes: Vec<_> = regions.iter().map(Region::bounds).collect();
        let index = BoxIndex::new(boxes.iter().copied());
        let (mut solids, mut plain_holes) = (Vec::new(), Vec::new());
        for (part, region) in regions.iter().enumerate() {
            let holds_a_part = |hole: &Contour| {
                let room = hole.bounds().grown(0.02);
                index.meeting(room).any(|other| other != part && room.encloses(boxes[other]))
            };
            let (holes, plain): (Vec<Contour>, Vec<Contour>) = region.holes.iter().cloned().partition(holds_a_part);
            plain_holes.extend(plain.into_iter().map(|hole| (part, hole)));
            solids.push(Region { outline: region.outline.clone(), holes });
        }
        let (owners, segments): (Vec<usize>, Vec<Segment>) = solids
            .iter()
            .enumerate()
            .flat_map(|(part, solid)| solid.segments().map(move |segment| (part, *segment)))
            .unzip();
        let mut graph =
            Self { vertices: Vec::new(), chains: Vec::new(), plain_holes, solids, links: UnGraph::default() };
        graph.trace(&Network::new(&segments, SAME_CUT), &owners);
        graph.link();
        graph
    }

    fn trace(&mut self, network: &Network, owners: &[usize]) {
        let exits = network.exits();
        let sides = |half: usize| {
            let link = &network.links[half / 2];
            let (own, other) = (Some(owners[link.source]), link.double.map(|double| owners[double]));
            if half.is_multiple_of(2) { (own, other) } else { (other, own) }
        };
        let mut vertex_of = vec![None; exits.len()];
        for (node, around) in exits.iter().enumerate() {
            let passes_through = matches!(around[..], [a, b] if sides(a) == sides(b ^ 1));
            if !around.is_empty() && !passes_through {
                vertex_of[node] = Some(self.vertices.len());
                self.vertices.push(network.nodes[node]);
            }
        }
        let mut traced = vec![false; network.links.len()];
        let from_junctions =
            (0..exits.len()).filter(|&node| vertex_of[node].is_some()).flat_map(|node| exits[node].iter().copied());
        for first in from_junctions.chain((0..network.links.len()).map(|link| 2 * link)) {
            let (Some(left), right) = sides(first) else { continue };
            let (mut half, mut path) = (first, Vec::new());
            while !std::mem::replace(&mut traced[half / 2], true) {
                path.push(network.segment(half));
                if vertex_of[network.head(half)].is_none() {
                    half = exits[network.head(half)].iter().copied().find(|&next| next != half ^ 1).unwrap_or(half);
                }
            }
            if !path.is_empty() {
                let ends =
                    vertex_of[network.head(first ^ 1)].zip(vertex_of[network.head(half)]).map(<[usize; 2]>::from);
                self.chains.push(Chain { ends, length: path_length(&path), path, left, right });
            }
        }
    }

    fn link(&mut self) {
        self.links = UnGraph::with_capacity(self.vertices.len(), self.chains.len());
        self.vertices.iter().for_each(|_| _ = self.links.add_node(()));
        for (i, [a, b]) in self.chains.iter().enumerate().filter_map(|(i, chain)| Some((i, chain.ends?))) {
            self.links.add_edge(NodeIndex::new(a), NodeIndex::new(b), i);
        }
    }

    /// Adds a vertex at each given distance along each given chain.
    pub fn split(&mut self, mut places: Vec<(usize, f64)>) {
        places.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (i, along) in places {
            let chain = &mut self.chains[i];
            let Some([first, last]) = chain.ends.filter(|_| along < chain.length - 4.0 * SAME_CUT) else { continue };
            let path = path_slice(&chain.path, along, f64::MAX);
            let vertex = self.vertices.len();
            self.vertices.push(path[0].start);
            let tail = Chain { ends: Some([vertex, last]), path, length: chain.length - along, ..*chain };
            (chain.ends, chain.path, chain.length) =
                (Some([first, vertex]), path_slice(&chain.path, 0.0, along), along);
            self.chains.push(tail);
        }
        self.link();
    }

    /// The half-chains that leave a vertex: `2 * chain` forwards, `2 * chain + 1` backwards.
    pub fn exits(&self, vertex: usize) -> impl Iterator<Item = usize> + '_ {
        let chains =
            self.links.edges(NodeIndex::new(vertex)).map(|edge| edge.id()).map(|edge: EdgeIndex| self.links[edge]);
        chains.flat_map(|chain| [2 * chain, 2 * chain + 1]).filter(move |&half| self.head(half ^ 1) == vertex)
    }

    /// The vertex that a half-chain leads to.
    pub fn head(&self, half: usize) -> usize {
        self.chains[half / 2].ends.map_or(usize::MAX, |ends| ends[1 - half % 2])
    }

    pub fn odd_vertices(&self) -> Vec<usize> {
        (0..self.vertices.len()).filter(|&vertex| self.exits(vertex).count() % 2 == 1).collect()
    }
}
