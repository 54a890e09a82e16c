//! The faces of a plane graph, and the lines in it that bound none.

use crate::geometry::tolerance::WELD;
use crate::geometry::{Contour, Half, Network, Segment, Welder};

/// One walk round a face, which lies on its left. The walk round the outside of a graph has a negative area.
pub struct Face {
    pub halves: Vec<Half>,
    pub contour: Contour,
    pub area: f64,
}

pub struct Faces {
    pub list: Vec<Face>,
    left_of: Vec<usize>,
}

impl Faces {
    /// Sorts each node's `exits` by their bearing.
    pub fn trace(network: &Network, exits: &mut [Vec<Half>]) -> Self {
        for around in exits.iter_mut().filter(|around| around.len() > 2) {
            // At one distance for all, so that tangent arcs of any length come in their true order.
            let step = around.iter().map(|&half| network.segment(half).length()).fold(f64::MAX, f64::min) / 2.0;
            let bearing = |half: Half| {
                let segment = network.segment(half);
                (segment.at(step / segment.length()) - segment.start).angle()
            };
            around.sort_by(|&a, &b| bearing(a).total_cmp(&bearing(b)));
        }
        let mut faces = Self { list: Vec::new(), left_of: vec![0; 2 * network.links.len()] };
        let mut traced = vec![false; faces.left_of.len()];
        for &first in exits.iter().flatten() {
            let (mut half, mut halves) = (first, Vec::new());
            while !std::mem::replace(&mut traced[half.index()], true) {
                faces.left_of[half.index()] = faces.list.len();
                halves.push(half);
                half = ways_on(network, exits, half).next().unwrap_or(half);
            }
            if !halves.is_empty() {
                let contour = Contour { segments: halves.iter().map(|&half| network.segment(half)).collect() };
                faces.list.push(Face { halves, area: contour.area(), contour });
            }
        }
        faces
    }

    /// Takes the links that have one face on both sides out of `exits` first, and gives them too.
    pub fn without_bridges(network: &Network, exits: &mut [Vec<Half>]) -> (Self, Vec<usize>) {
        let faces = Self::trace(network, exits);
        let is_bridge = |half: Half| faces.left(half) == faces.across(half);
        let bridges = exits.iter().flatten().filter(|&&half| half.is_forward() && is_bridge(half));
        let bridges: Vec<usize> = bridges.map(|half| half.edge()).collect();
        if bridges.is_empty() {
            return (faces, bridges);
        }
        exits.iter_mut().for_each(|around| around.retain(|&half| !is_bridge(half)));
        (Self::trace(network, exits), bridges)
    }

    pub fn left(&self, half: Half) -> usize {
        self.left_of[half.index()]
    }

    pub fn across(&self, half: Half) -> usize {
        self.left(half.reversed())
    }

    /// The faces of each connected graph, the largest last. Its outside comes first.
    pub fn connected(&self) -> Vec<Vec<usize>> {
        let (mut groups, mut seen) = (Vec::new(), vec![false; self.list.len()]);
        for first in 0..self.list.len() {
            let (mut group, mut waiting) = (Vec::new(), vec![first]);
            while let Some(face) = waiting.pop() {
                if !std::mem::replace(&mut seen[face], true) {
                    group.push(face);
                    waiting.extend(self.list[face].halves.iter().map(|&half| self.across(half)));
                }
            }
            group.sort_by(|&a, &b| self.list[a].area.total_cmp(&self.list[b].area));
            groups.extend((!group.is_empty()).then_some(group));
        }
        groups
    }
}

/// Some links of a network, joined into paths that end wherever those links branch.
pub fn paths(network: &Network, links: &[usize]) -> Vec<Vec<Segment>> {
    let halves = || links.iter().copied().flat_map(Half::both);
    let mut exits: rustc_hash::FxHashMap<usize, Vec<Half>> = Default::default();
    halves().for_each(|half| exits.entry(network.head(half.reversed())).or_default().push(half));
    let from_ends = halves().filter(|half| exits[&network.head(half.reversed())].len() != 2);
    let (mut paths, mut taken) = (Vec::new(), rustc_hash::FxHashSet::default());
    for mut half in from_ends.chain(halves()) {
        let mut path = Vec::new();
        while taken.insert(half.edge()) {
            path.push(network.segment(half));
            if let [one, other] = exits[&network.head(half)][..] {
                half = if one == half.reversed() { other } else { one };
            }
        }
        paths.extend((!path.is_empty()).then_some(path));
    }
    paths
}

/// The simple loops of a boundary that passes through a point more than once.
pub fn split_at_touches(boundary: &Contour) -> Vec<Contour> {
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

/// The ways on from the end of that half, the sharpest left turn first and the way back last.
pub fn ways_on<'a>(network: &Network, exits: &'a [Vec<Half>], half: Half) -> impl Iterator<Item = Half> + use<'a> {
    let around = &exits[network.head(half)];
    let back = around.iter().position(|&exit| exit == half.reversed()).unwrap_or(0);
    (1..=around.len()).map(move |step| around[(back + around.len() - step) % around.len()])
}
