//! Which loop lies in which. A loop inside an even number of others is an outline, so a part may lie in a hole.

use std::f64::consts::PI;

use crate::geometry::tolerance::{CURVE_FIT, JOIN};
use crate::geometry::{Bounds, BoxIndex, Contour, Region, Segment};

/// A loop is round if it has this share of the area of a circle of its length. A polygon needs 16 corners for it.
const ROUND: f64 = 0.985;

pub struct Node {
    pub contour: Contour,
    pub bounds: Bounds,
    pub area: f64,
    pub parent: Option<usize>,
    /// The largest first.
    pub children: Vec<usize>,
    pub is_hole: bool,
}

impl Node {
    pub fn is_round(&self) -> bool {
        4.0 * PI * self.area > ROUND * self.contour.length().powi(2)
    }

    pub fn diagonal(&self) -> f64 {
        self.bounds.size().length()
    }
}

pub struct Tree {
    pub nodes: Vec<Node>,
}

impl Tree {
    pub fn new(loops: Vec<Contour>) -> Self {
        let node = |contour: Contour| {
            let (bounds, area) = (contour.bounds(), contour.area());
            Node { contour, bounds, area, parent: None, children: Vec::new(), is_hole: false }
        };
        let mut nodes: Vec<Node> = loops.into_iter().map(node).collect();
        let index = BoxIndex::new(nodes.iter().map(|node| node.bounds));
        let mut order: Vec<usize> = (0..nodes.len()).collect();
        order.sort_by(|&a, &b| nodes[b].area.total_cmp(&nodes[a].area));
        for i in order {
            let own = &nodes[i];
            let may_hold =
                |&j: &usize| nodes[j].area > own.area && nodes[j].bounds.grown(2.0 * CURVE_FIT).encloses(own.bounds);
            let mut around: Vec<usize> =
                index.meeting(Bounds::around(own.bounds.centre(), 0.0)).filter(may_hold).collect();
            around.sort_by(|&a, &b| nodes[a].area.total_cmp(&nodes[b].area));
            if let Some(parent) = around.into_iter().find(|&j| encloses(&nodes[j].contour, &own.contour)) {
                (nodes[i].parent, nodes[i].is_hole) = (Some(parent), !nodes[parent].is_hole);
                nodes[parent].children.push(i);
            }
        }
        Self { nodes }
    }

    pub fn children<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = &'a Node> + Clone {
        node.children.iter().map(|&child| &self.nodes[child])
    }

    /// Those loops, and all that lie within them.
    pub fn with_contents(&self, mut loops: Vec<usize>) -> Vec<usize> {
        let mut next = 0;
        while let Some(&outer) = loops.get(next) {
            loops.extend(&self.nodes[outer].children);
            next += 1;
        }
        loops
    }

    pub fn with(self, added: Vec<Contour>) -> Self {
        Self::new(self.nodes.into_iter().map(|node| node.contour).chain(added).collect())
    }

    pub fn without(self, dropped: &[usize]) -> Self {
        if dropped.is_empty() {
            return self;
        }
        let mut loops: Vec<Option<Contour>> = self.nodes.into_iter().map(|node| Some(node.contour)).collect();
        dropped.iter().for_each(|&i| loops[i] = None);
        Self::new(loops.into_iter().flatten().collect())
    }

    pub fn regions(&self) -> Vec<Region> {
        let mut regions = Vec::new();
        for node in self.nodes.iter().filter(|node| !node.is_hole) {
            let holes = self.children(node).map(|hole| hole.contour.reversed()).collect();
            regions.push(Region { outline: node.contour.clone(), holes });
        }
        regions
    }
}

/// A neighbour may overlap by a hair, so a point well off the edge decides where there is one.
fn encloses(outer: &Contour, inner: &Contour) -> bool {
    let probe = |depth: f64| inner.segments.iter().map(Segment::middle).find(|&p| outer.distance(p) > depth);
    probe(JOIN).or_else(|| probe(2.0 * CURVE_FIT)).is_none_or(|p| outer.contains(p))
}
