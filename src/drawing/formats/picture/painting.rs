//! Filled figures painted over one another: the faces that their edges make, and the figure that shows in each.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Scene;
use crate::drawing::topology::faces::paths;
use crate::drawing::topology::plane::Plane;
use crate::drawing::topology::tangles::{Kind, Strand, Tangle, require_few_crossings};
use crate::geometry::{Bounds, Half, Segment};

pub struct Painting {
    plane: Plane,
    /// For each face, the uppermost figure that covers it.
    tops: Vec<Option<usize>>,
}

impl Painting {
    pub fn new(members: Vec<usize>, scene: &Scene<'_>) -> Result<Self, String> {
        let Scene { figures, areas, options, .. } = *scene;
        let mut segments: Vec<Segment> = members.iter().flat_map(|&own| areas.edges(own).segments.clone()).collect();
        let mut clips = FxHashSet::default();
        for figure in members.iter().map(|&own| &figures[own]) {
            if areas.may_hide(figure.shape.clip, figure.bounds) && clips.insert(figure.shape.clip) {
                segments.extend(areas.clip_edges(figure.shape.clip, Bounds::EVERYWHERE));
            }
        }
        require_few_crossings(&segments)?;
        let tangle = Tangle { strands: vec![Strand { kind: Kind::Branching, segments }], meetings: Vec::new() };
        let (plane, stack) = (Plane::new(&tangle, options), areas.stack(members));
        let faces = 0..plane.faces.list.len();
        let probed: Vec<_> =
            faces.clone().map(|face| areas.top_below(&stack, usize::MAX, plane.inner_point(face))).collect();
        // Two edges that were drawn as one are fitted a hair apart. What lies between them is its neighbour's.
        let top = |face: usize| {
            let mut wide = plane.neighbours(face).filter(|&other| plane.slivers[face] && !plane.slivers[other]);
            wide.next().map_or(probed[face], |neighbour| probed[neighbour])
        };
        Ok(Self { tops: faces.map(top).collect(), plane })
    }

    fn links(&self) -> impl Iterator<Item = Half> + '_ {
        self.plane.exits.iter().flatten().copied().filter(|half| half.is_forward())
    }

    /// The figures that show on its two sides.
    fn sides(&self, half: Half) -> [Option<usize>; 2] {
        [self.tops[self.plane.faces.left(half)], self.tops[self.plane.faces.across(half)]]
    }

    /// Each line along which the `look` changes, once, with the `pen` of the upper of the figures that have a look.
    pub fn edges<Look: PartialEq>(
        &self,
        look: impl Fn(usize) -> Option<Look>,
        pen: impl Fn(usize) -> usize,
    ) -> Vec<(usize, Vec<Segment>)> {
        let mut by_pen = BTreeMap::<usize, Vec<usize>>::new();
        for half in self.links() {
            let sides = self.sides(half).map(|top| top.filter(|&figure| look(figure).is_some()));
            if let Some(upper) = sides[0].max(sides[1]).filter(|_| sides[0].and_then(&look) != sides[1].and_then(&look))
            {
                by_pen.entry(pen(upper)).or_default().push(half.edge());
            }
        }
        let of_pen = |(pen, mut links): (usize, Vec<usize>)| {
            links.sort_unstable();
            paths(&self.plane.network, &links).into_iter().map(move |path| (pen, path))
        };
        by_pen.into_iter().flat_map(of_pen).collect()
    }

    /// The whole loops round all that shows of each `pen`.
    pub fn loops(&self, pen: impl Fn(usize) -> Option<usize>) -> Vec<(usize, Vec<Segment>)> {
        let pens: Vec<Option<usize>> = self.tops.iter().map(|top| top.and_then(&pen)).collect();
        let mut by_pen = BTreeMap::<usize, Vec<usize>>::new();
        for (face, pen) in pens.iter().enumerate().filter_map(|(face, pen)| Some((face, (*pen)?))) {
            by_pen.entry(pen).or_default().push(face);
        }
        let of_pen = |(pen, faces): (usize, Vec<usize>)| {
            let loops = self.plane.boundaries(&faces, |face| pens[face] == Some(pen), |_| false);
            loops.into_iter().map(move |contour| (pen, contour.segments))
        };
        by_pen.into_iter().flat_map(of_pen).collect()
    }

    /// An edge that two figures of one `look` share, so that they show as one.
    pub fn seam<Look: PartialEq>(&self, look: impl Fn(usize) -> Option<Look>) -> Option<Segment> {
        let is_seam = |&half: &Half| {
            let [left, right] = self.sides(half);
            self.plane.kinds(half).count() > 1
                && left != right
                && left.and_then(&look).is_some_and(|own| Some(own) == right.and_then(&look))
        };
        self.links().find(is_seam).map(|half| self.plane.network.segment(half))
    }
}
