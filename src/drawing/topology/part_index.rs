//! The parts of a drawing by place, to find what lies on which.

use std::cell::OnceCell;

use crate::geometry::tolerance::SPECK;
use crate::geometry::{Bounds, BoxIndex, Point, Region, Segment, SegmentIndex};

pub struct PartIndex<'a> {
    pub regions: &'a [Region],
    boxes: BoxIndex,
    edges: Vec<OnceCell<SegmentIndex>>,
}

impl<'a> PartIndex<'a> {
    pub fn new(regions: &'a [Region]) -> Self {
        let edges = regions.iter().map(|_| OnceCell::new()).collect();
        Self { regions, boxes: BoxIndex::new(regions.iter().map(Region::bounds)), edges }
    }

    fn edges(&self, part: usize) -> &SegmentIndex {
        self.edges[part].get_or_init(|| SegmentIndex::new(self.regions[part].segments().copied().collect()))
    }

    pub fn part_at(&self, at: Point) -> Option<usize> {
        self.boxes.meeting(Bounds::around(at, 0.0)).find(|&part| self.edges(part).encloses(at))
    }

    /// The parts that have an edge within `reach`.
    pub fn edged_at(&self, at: Point, reach: f64) -> impl Iterator<Item = usize> + '_ {
        self.boxes
            .meeting(Bounds::around(at, reach))
            .filter(move |&part| self.edges(part).within(at, reach).next().is_some())
    }

    /// The stretches of a line that lie on parts, each with its part.
    pub fn stretches(&self, line: &Segment) -> Vec<(usize, Segment)> {
        let mut stretches = Vec::new();
        for part in self.boxes.meeting(line.bounds()) {
            let edges = self.edges(part);
            let on_it =
                edges.split(line).into_iter().filter(|piece| piece.length() > SPECK && edges.encloses(piece.middle()));
            stretches.extend(on_it.map(|piece| (part, piece)));
        }
        stretches
    }

    pub fn length_on_parts(&self, path: &[Segment]) -> f64 {
        path.iter().flat_map(|line| self.stretches(line)).map(|(_, piece)| piece.length()).sum()
    }
}
