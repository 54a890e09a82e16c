//! The densest repeating pattern of one part: alone, or interlocked with its half turn.

use super::sweep::first_free;
use super::{Catalogue, Placed};
use crate::geometry::tolerance::{NOISE, SAME_SHARE, SAME_TURN};
use crate::geometry::{Bounds, Point, point};

/// Fewer copies than this make no pattern.
pub const FEWEST_COPIES: usize = 8;
const OFFSETS_TRIED: usize = 48;
const SHIFTS_TRIED: usize = 12;

/// Columns of a cell: `rise` apart within a column, `stride` from one column to the next.
pub struct Lattice {
    cell: Vec<Placed>,
    rise: f64,
    stride: Point,
    /// The area that each part takes.
    area_each: f64,
}

impl Catalogue<'_> {
    pub(super) fn densest_lattice(&self, item: usize) -> Option<Lattice> {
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
            let offsets: Vec<Point> =
                oriented.nfp.edges.iter().flat_map(|&[a, b]| [0.0, 0.25, 0.5, 0.75].map(|t| a.lerp(b, t))).collect();
            let tried = offsets.iter().step_by(offsets.len().div_ceil(OFFSETS_TRIED) | 1);
            cells
                .extend(tried.map(|&offset| vec![first, Placed { pose: partner, at: oriented.map.direction(offset) }]));
        }
        cells
            .into_iter()
            .map(|cell| self.repeated(cell))
            .reduce(|best, other| if other.area_each < best.area_each * (1.0 - SAME_SHARE) { other } else { best })
    }

    fn repeated(&self, cell: Vec<Placed>) -> Lattice {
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
        let stride = strides
            .reduce(|best, other| if other.x < best.x * (1.0 - SAME_SHARE) { other } else { best })
            .unwrap_or(size);
        // A cell that sticks out of its place loses room along the sheet's edges.
        let area_each = (0.95 * rise * stride.x + 0.05 * size.x * size.y) / cell.len() as f64;
        Lattice { cell, rise, stride, area_each }
    }
}

impl Lattice {
    pub fn first_pose(&self) -> usize {
        self.cell[0].pose
    }

    /// The sites on the sheet, column by column from `anchor`, enough for `copies`. They are yet to be tested for room.
    pub fn sites(&self, catalogue: &Catalogue<'_>, anchor: Point, usable: Bounds, copies: usize) -> Vec<Placed> {
        let mut sites = Vec::new();
        let columns = ((usable.max.x - anchor.x) / self.stride.x).min(copies as f64) as i32 + 2;
        for column in -1..=columns {
            let base = anchor + self.stride * f64::from(column);
            let lowest = ((usable.min.y - base.y) / self.rise).floor() as i64 - 2;
            let rows = (usable.size().y / self.rise).min(2.0 * copies as f64) as i64 + 5;
            for (row, part) in (lowest..lowest + rows).flat_map(|row| self.cell.iter().map(move |part| (row, part))) {
                let at = base + part.at + point(0.0, row as f64 * self.rise);
                let fit = catalogue.inner_fit(part.pose, usable).filter(|fit| fit.grown(NOISE).holds(at));
                sites.extend(fit.map(|_| Placed { pose: part.pose, at }));
            }
            if sites.len() > 2 * copies {
                break;
            }
        }
        sites
    }
}
