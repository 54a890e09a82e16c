//! The place where a part overlaps least, on a grid over the whole sheet: every other part's cost grid is added to one map.

use rand::RngExt;

use super::cost_grids::{CostGrid, CostGrids};
use super::field::Field;
use super::lanes::{CELLS_IN_BLOCK, Imprint, Octagon};
use crate::budget::Random;
use crate::geometry::{Bounds, Point, point};
use crate::nest::shapes::catalogue::Oriented;
use crate::nest::{Catalogue, Placed};

/// The cells along a part of the mean size, and the most along a side of the grid.
const CELLS_IN_PART: f64 = 6.0;
const MOST_CELLS: usize = 128;
/// Weights are whole numbers on the map, in these steps to one.
const WEIGHT_STEPS: f32 = 2.0;

/// The points at which a part is tried.
#[derive(Clone, Copy)]
struct Grid {
    origin: Point,
    cell: f64,
    counts: [usize; 2],
}

impl Catalogue<'_> {
    /// None if they would take too much memory.
    pub(in crate::nest) fn cost_grids(&self, moving: usize) -> Option<&CostGrids> {
        let make = || {
            let own = &self.poses[moving];
            // Small parts get finer cells, but not so fine that the others' cost grids are huge.
            let cell = (self.kinds[own.kind].size * self.mean_size).sqrt() / CELLS_IN_PART;
            CostGrids::new(cell, self.poses.iter().map(|other| own.reach.size() + other.reach.size()))
        };
        self.cost_grids[moving].get_or_init(make).as_ref()
    }

    #[cold]
    fn cost_grid(&self, moving: usize, fixed: usize, cell: f64) -> CostGrid {
        let row = self.row(moving);
        let (Oriented { nfp, map }, bounds) =
            (row.against(fixed), row.bounds(&Placed { pose: fixed, at: Point::ZERO }));
        CostGrid::new(bounds, cell, [moving, fixed].map(|pose| self.kinds[self.poses[pose].kind].bulk()), |at| {
            let probe = nfp.lanes.probe(map.unturn(at));
            if probe.inside { probe.distance } else { 0.0 }
        })
    }
}

impl Grid {
    /// Over `fit` or, on a large sheet, over some of it. It lies differently each time.
    fn over(fit: Bounds, cell: f64, random: &mut Random) -> Self {
        let mut axis = |low: f64, high: f64| {
            // One line of points runs along an edge of the sheet, where many good places are.
            let beyond = random.random::<f64>() * cell / 2.0;
            let count = ((high - low + beyond) / cell).round() as usize + 1;
            let start = if random.random() { low - beyond } else { high + beyond - (count - 1) as f64 * cell };
            let skipped = match count.checked_sub(MOST_CELLS) {
                // The two ends come up as often as the middle does.
                Some(spare) => random.random_range(0..spare + MOST_CELLS).saturating_sub(MOST_CELLS / 2).min(spare),
                None => 0,
            };
            (start + skipped as f64 * cell, count.min(MOST_CELLS))
        };
        let ((x, across), (y, up)) = (axis(fit.min.x, fit.max.x), axis(fit.min.y, fit.max.y));
        Self { origin: point(x, y), cell, counts: [across, up] }
    }

    fn place(&self, [x, y]: [usize; 2]) -> Point {
        self.origin + point(x as f64, y as f64) * self.cell
    }
}

impl<'a> Field<'a> {
    /// For the lifted part `i` in that pose, unless the pose has no cost grids or does not fit.
    pub(in crate::nest) fn scan(&mut self, i: usize, pose: usize, random: &mut Random) -> Option<Placed> {
        let (cost_grids, fit) = (self.catalogue.cost_grids(pose)?, self.catalogue.inner_fit(pose, self.usable)?);
        let grid = Grid::over(fit, cost_grids.cell, random);
        self.add_cost_grids(i, pose, cost_grids, grid);
        let cheapest = self.map.cheapest(&self.imprints, random.random_range(0..grid.counts[1]));
        Some(Placed { pose, at: fit.clamp(grid.place(cheapest)) })
    }

    fn add_cost_grids(&mut self, i: usize, pose: usize, cost_grids: &'a CostGrids, grid: Grid) {
        let (catalogue, map, imprints) = (self.catalogue, &mut self.map, &mut self.imprints);
        let [across, up] = grid.counts;
        let corners = [[0, 0], [across, 0], [0, up], [across, up]];
        let corners = corners.map(|corner| catalogue.poses[pose].octagon_at(grid.place(corner), 0.0));
        let swept: Octagon = std::array::from_fn(|side| corners.iter().fold(f32::MIN, |most, own| most.max(own[side])));
        self.octagons.meeting(&swept, &mut self.near);
        map.clear(grid.counts);
        imprints.clear();
        let (weights, per_cell) = (&self.weights[i * self.parts.len()..], grid.cell.recip());
        for j in self.near.iter().map(|&j| j as usize) {
            let other = self.parts[j];
            let cost_grid =
                cost_grids.against[other.pose].get_or_init(|| catalogue.cost_grid(pose, other.pose, grid.cell));
            let [mut x, y] = ((other.at + cost_grid.corner - grid.origin) * per_cell).pair().map(nearest_whole);
            let (first, last) = ((-y).max(0), (up as isize - y).min(cost_grid.rows as isize));
            let (weight, mut column) = ((weights[j] * WEIGHT_STEPS) as u8, 0);
            while first < last && column < cost_grid.blocks.len() && x < across as isize {
                if x > -(CELLS_IN_BLOCK as isize) {
                    let blocks = &cost_grid.blocks[column + first as usize..column + last as usize];
                    imprints.push(Imprint { blocks, at: map.index(x, (y + first) as usize), weight });
                }
                (x, column) = (x + CELLS_IN_BLOCK as isize, column + cost_grid.rows);
            }
        }
    }
}

/// `round` is a call into the C library on the oldest processors that we build for.
#[inline]
fn nearest_whole(value: f64) -> isize {
    const FAR: isize = 1 << 24;
    (value + (FAR as f64 + 0.5)) as isize - FAR
}
