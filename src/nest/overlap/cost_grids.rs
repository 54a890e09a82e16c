//! No-fit polygons as small grids of overlap cost, which a scan adds up over the sheet.

use std::sync::OnceLock;

use super::lanes::{CELLS_IN_BLOCK, CellBlock};
use crate::geometry::{Bounds, Point, point};
use crate::nest::shapes::kind::Bulk;

/// The most that all cost grids may hold, in cells of a byte each. A pose that needs more than its share has none.
const MOST_CELLS: f64 = 64e6;
/// What a cost grid takes besides its cells.
const OVERHEAD: f64 = 100.0;
/// This much depth, in cells, is forgiven, since the best place lies between the grid's points.
const FORGIVEN: f64 = 0.2;
/// A part that is this share of its size deep in its twin costs this much, of 255 at most.
const USUAL_DEPTH: f32 = 0.3;
const USUAL_COST: f32 = 100.0;

/// What a moving pose costs at each point of a grid round another.
pub struct CostGrid {
    /// The first point, from the other part.
    pub corner: Point,
    pub rows: usize,
    /// Column by column.
    pub blocks: Box<[CellBlock]>,
}

/// The cost grids of one moving pose.
pub struct CostGrids {
    pub cell: f64,
    /// By the pose of the other part. Each is made when first needed.
    pub against: Box<[OnceLock<CostGrid>]>,
}

impl CostGrids {
    /// For no-fit polygons of those sizes, unless they would take too much memory.
    pub fn new(cell: f64, sizes: impl ExactSizeIterator<Item = Point>) -> Option<Self> {
        let cells = |size: Point| (size.x / cell).max(CELLS_IN_BLOCK as f64) * (size.y / cell) + OVERHEAD;
        let poses = sizes.len();
        let is_affordable = sizes.map(cells).sum::<f64>() <= MOST_CELLS / poses as f64;
        is_affordable.then(|| Self { cell, against: (0..poses).map(|_| OnceLock::new()).collect() })
    }
}

impl CostGrid {
    /// Of a no-fit polygon that has those bounds. `depth` is not positive outside it.
    pub fn new(bounds: Bounds, cell: f64, [moving, fixed]: [Bulk; 2], depth: impl Fn(Point) -> f32) -> Self {
        let [across, rows] = bounds.size().pair().map(|length| ((length / cell) as usize).max(1));
        let corner = bounds.centre() - point((across - 1) as f64, (rows - 1) as f64) * (cell / 2.0);
        let scale = USUAL_COST / moving.overlap_cost(moving, USUAL_DEPTH * moving.size);
        let cost = |x: usize, y: usize| {
            let depth = depth(corner + point(x as f64, y as f64) * cell) - (FORGIVEN * cell) as f32;
            if depth > 0.0 { (scale * moving.overlap_cost(fixed, depth)).ceil() as u8 } else { 0 }
        };
        let block = |(left, y): (usize, usize)| {
            std::array::from_fn(|lane| if left + lane < across { cost(left + lane, y) } else { 0 })
        };
        let starts = (0..across).step_by(CELLS_IN_BLOCK).flat_map(|left| (0..rows).map(move |y| (left, y)));
        Self { corner, rows, blocks: starts.map(block).collect() }
    }
}
