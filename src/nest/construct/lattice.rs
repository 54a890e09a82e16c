//! The densest repeating patterns of one part: alone, or interlocked with its half turn.

use crate::geometry::tolerance::{NOISE, SAME_SHARE, SAME_TURN};
use crate::geometry::{Bounds, Point, point};
use crate::nest::overlap::sweep::first_free;
use crate::nest::{Catalogue, Placed};

/// Fewer copies than this make no pattern.
pub const FEWEST_COPIES: usize = 8;
/// The columns by which a place for a pattern is judged.
pub const FIRST_COLUMNS: i32 = 6;
const OFFSETS_TRIED: usize = 64;
const SHIFTS_TRIED: usize = 12;
/// The share of the room that a column leaves at its ends which smaller parts are taken to fill.
const REFILLED: f64 = 0.3;

/// Columns of a cell: `rise` apart within a column, `stride` from one column to the next.
pub struct Lattice {
    cell: Vec<Placed>,
    rise: f64,
    pub stride: Point,
}

impl Catalogue<'_> {
    /// Which is best depends on the sheet.
    pub(in crate::nest) fn lattices(&self, item: usize) -> Vec<Lattice> {
        let poses = self.kinds[item].poses.clone();
        let mut cells = Vec::new();
        for pose in poses.clone().take(4) {
            let first = Placed { pose, at: Point::ZERO };
            cells.push(vec![first]);
            let (angle, mirrored) = self.poses[pose].turn;
            let is_half_turn = |&other: &usize| {
                self.poses[other].turn.1 == mirrored && (self.poses[other].turn.0 - angle - 180.0).abs() < SAME_TURN
            };
            let Some(partner) = poses.clone().find(is_half_turn) else { continue };
            let oriented = self.row(partner).against(pose);
            // The corners come first, since that is where two parts interlock.
            let along = |t: f64| oriented.nfp.edges.iter().map(move |&[a, b]| a.lerp(b, t));
            let step = oriented.nfp.edges.len().div_ceil(OFFSETS_TRIED).max(1);
            let offsets = [0.0, 0.5, 0.25, 0.75].into_iter().flat_map(|t| along(t).step_by(step));
            let tried = offsets.take(OFFSETS_TRIED);
            cells.extend(tried.map(|offset| vec![first, Placed { pose: partner, at: oriented.map.direction(offset) }]));
        }
        cells.into_iter().flat_map(|cell| self.repeated(cell)).collect()
    }

    /// With its columns level, and with them as close as they come.
    fn repeated(&self, cell: Vec<Placed>) -> Vec<Lattice> {
        let size = Bounds::all(cell.iter().map(|part| self.poses[part.pose].reach.moved(part.at))).size();
        // Coming from afar, the cell stops where it first touches; then it may slide on through hollows.
        let approach = |fixed: &[Placed], from: Point, heading: Point| {
            let touches = cell.iter().flat_map(|part| {
                fixed.iter().map(|other| self.row(part.pose).next_touch(from + part.at, heading, other))
            });
            touches.fold(f64::INFINITY, f64::min)
        };
        let rise = (2.0 * size.y - approach(&cell, point(0.0, 2.0 * size.y), point(0.0, -1.0))).max(size.y / 4.0);
        let rows = (size.y / rise).ceil() as i32 + 1;
        let column: Vec<Placed> = (-rows..=rows)
            .flat_map(|row| {
                cell.iter().map(move |part| Placed { at: part.at + point(0.0, f64::from(row) * rise), ..*part })
            })
            .collect();
        let strides = (0..SHIFTS_TRIED).map(|step| {
            let shift = rise * step as f64 / SHIFTS_TRIED as f64;
            let mut x = size.x / 4.0;
            // Each part of the cell pushes it right until all are free.
            for part in cell.iter().cycle().take(3 * cell.len()) {
                let row = self.row(part.pose);
                let mut near: Vec<_> = column.iter().map(|other| (row.bounds(other), *other)).collect();
                x = first_free(row, &mut near, [x, 2.0 * size.x].map(|x| part.at + point(x, shift)))
                    .map_or(size.x, |at| at.x - part.at.x);
            }
            point(x, shift)
        });
        let strides: Vec<Point> = strides.collect();
        let closer = |best: Point, other: Point| if other.x < best.x * (1.0 - SAME_SHARE) { other } else { best };
        let mut kept = vec![strides[0], strides.iter().copied().fold(strides[0], closer)];
        kept.dedup();
        kept.into_iter().map(|stride| Lattice { cell: cell.clone(), rise, stride }).collect()
    }
}

/// The one in which a part takes least of a sheet of that height.
pub fn densest<'a>(lattices: &'a [Lattice], catalogue: &Catalogue<'_>, height: f64) -> Option<&'a Lattice> {
    let rated = lattices.iter().map(|lattice| (lattice, lattice.area_each(catalogue, height)));
    let best = rated.reduce(|best, other| if other.1 < best.1 * (1.0 - SAME_SHARE) { other } else { best });
    best.map(|best| best.0)
}

impl Lattice {
    fn extent(&self, catalogue: &Catalogue<'_>) -> Bounds {
        Bounds::all(self.cell.iter().map(|part| catalogue.poses[part.pose].bounds.moved(part.at)))
    }

    fn area_each(&self, catalogue: &Catalogue<'_>, height: f64) -> f64 {
        let extent = self.extent(catalogue);
        let in_a_column = |part: &Placed| {
            let own = catalogue.poses[part.pose].bounds.moved(part.at);
            match self.stride.y == 0.0 {
                true => ((height + NOISE - (own.max.y - extent.min.y)) / self.rise + 1.0).floor().max(0.0),
                false => ((height - own.size().y) / self.rise).max(0.0),
            }
        };
        let unbounded = self.cell.len() as f64 * height / self.rise;
        let count = REFILLED * unbounded + (1.0 - REFILLED) * self.cell.iter().map(in_a_column).sum::<f64>();
        // A cell that sticks out of its place loses room at both ends of the block.
        height * (0.9 * self.stride.x + 0.1 * extent.size().x) / count
    }

    /// The Y of an anchor at which a column stands on the sheet's lower edge.
    pub fn lowest_anchor(&self, catalogue: &Catalogue<'_>, usable: Bounds) -> f64 {
        usable.min.y - self.extent(catalogue).min.y
    }

    /// The area that a part takes in the midst of the pattern.
    pub fn area_within(&self) -> f64 {
        self.rise * self.stride.x / self.cell.len() as f64
    }
    pub fn first_pose(&self) -> usize {
        self.cell[0].pose
    }

    /// The sites on the sheet, column by column from `anchor`, enough for `copies`. They are yet to be tested for room.
    pub fn sites(&self, catalogue: &Catalogue<'_>, anchor: Point, usable: Bounds, copies: usize) -> Vec<Placed> {
        let columns = ((usable.max.x - anchor.x) / self.stride.x).min(copies as f64) as i32 + 2;
        self.first_sites(catalogue, anchor, usable, columns, copies)
    }

    /// The same, up to that column.
    pub fn first_sites(
        &self,
        catalogue: &Catalogue<'_>,
        anchor: Point,
        usable: Bounds,
        columns: i32,
        copies: usize,
    ) -> Vec<Placed> {
        let mut sites = Vec::new();
        for column in -1..=columns {
            let base = anchor + self.stride * f64::from(column);
            let lowest = ((usable.min.y - base.y) / self.rise).floor() as i64 - 2;
            let rows = (usable.size().y / self.rise).min(2.0 * copies as f64) as i64 + 5;
            for (row, part) in (lowest..lowest + rows).flat_map(|row| self.cell.iter().map(move |part| (row, part))) {
                let at = base + part.at + point(0.0, row as f64 * self.rise);
                let fit = catalogue.inner_fit(part.pose, usable).filter(|fit| fit.grown(NOISE).holds(at));
                sites.extend(fit.map(|_| Placed { pose: part.pose, at }));
            }
            if sites.len() > 2 * copies && column >= FIRST_COLUMNS {
                break;
            }
        }
        sites
    }
}
