//! A layout of bounding boxes in columns. It is made at once, so there is always a result to write.

use crate::geometry::tolerance::TINY;
use crate::geometry::{Bounds, Point, point};
use crate::nest::{Bin, Catalogue, Nest, Placed};

const OPEN_COLUMNS: usize = 64;

/// Adds the items to a nest, beyond its last part. Remnants are not used: only no-fit polygons can tell what fits them.
pub fn shelve(catalogue: &Catalogue<'_>, mut nest: Nest, mut items: Vec<usize>) -> Nest {
    let batch = catalogue.batch;
    let width = |item: usize| {
        catalogue.kinds[item].poses.clone().map(|pose| catalogue.poses[pose].reach.size().x).fold(f64::MAX, f64::min)
    };
    items.sort_by(|&a, &b| {
        batch.items()[b].line.priority.cmp(&batch.items()[a].line.priority).then(width(b).total_cmp(&width(a)))
    });
    let mut counts: Vec<usize> =
        batch.stock().iter().map(|stock| if stock.remnant.is_some() { 0 } else { stock.count }).collect();
    nest.bins.iter().for_each(|bin| counts[bin.stock] = counts[bin.stock].saturating_sub(1));
    let order: Vec<usize> = batch.supply().into_iter().map(|(stock, _)| stock).collect();
    let taken = nest.bins.last().map(|bin| {
        let rights = bin.parts.iter().map(|part| part.at.x + catalogue.poses[part.pose].reach.max.x);
        rights.fold(catalogue.taken[bin.stock].max(0.0), f64::max)
    });
    // The columns of the last sheet, left to right.
    let mut columns: Vec<Column> =
        taken.map(|right| Column { corner: point(right, f64::MAX), right }).into_iter().collect();
    for item in items {
        if let Some(bin) = nest.bins.last_mut().filter(|bin| batch.stock()[bin.stock].remnant.is_none()) {
            let usable = clear_of_clamps(catalogue, bin.stock);
            let in_old = columns
                .iter_mut()
                .rev()
                .take(OPEN_COLUMNS)
                .rev()
                .find_map(|column| column.add(catalogue, item, usable));
            let placed = in_old.or_else(|| {
                let mut fresh = Column::at(columns.last().map_or(f64::MIN, |last| last.right));
                fresh.add(catalogue, item, usable).inspect(|_| columns.push(fresh))
            });
            if let Some(placed) = placed {
                bin.parts.push(placed);
                continue;
            }
        }
        let started = order.iter().filter(|&&stock| counts[stock] > 0).find_map(|&stock| {
            let mut fresh = Column::at(catalogue.taken[stock]);
            Some((stock, fresh.add(catalogue, item, clear_of_clamps(catalogue, stock))?, fresh))
        });
        match started {
            Some((stock, placed, fresh)) => {
                counts[stock] -= 1;
                columns = vec![fresh];
                nest.bins.push(Bin { stock, parts: vec![placed] });
            }
            None => nest.left.push(item),
        }
    }
    nest
}

/// A large rectangle of the stock that no clamp reaches into.
fn clear_of_clamps(catalogue: &Catalogue<'_>, stock: usize) -> Bounds {
    let mut clear = catalogue.usable(stock);
    for zone in catalogue.batch.bed().clamp_zones(&catalogue.batch.stock()[stock]) {
        if zone.meets(clear) {
            let Bounds { min, max } = clear;
            let beside = [
                Bounds { min, max: point(zone.min.x, max.y) },
                Bounds { min, max: point(max.x, zone.min.y) },
                Bounds { min: point(zone.max.x, min.y), max },
                Bounds { min: point(min.x, zone.max.y), max },
            ];
            clear = beside.into_iter().max_by(|a, b| a.area().total_cmp(&b.area())).unwrap_or(clear);
        }
    }
    clear
}

#[derive(Clone, Copy)]
struct Column {
    /// The lower-left corner of its free space.
    corner: Point,
    /// Its first part sets this.
    right: f64,
}

impl Column {
    fn at(left: f64) -> Self {
        Self { corner: point(left, f64::MIN), right: f64::MAX }
    }

    fn add(&mut self, catalogue: &Catalogue<'_>, item: usize, usable: Bounds) -> Option<Placed> {
        let top = |part: &Placed| catalogue.poses[part.pose].reach.max + part.at;
        let options = catalogue.kinds[item].poses.clone().filter_map(|pose| {
            let (fit, wanted) = (catalogue.inner_fit(pose, usable)?, self.corner - catalogue.poses[pose].reach.min);
            let placed = Placed { pose, at: fit.clamp(wanted) };
            (wanted.x <= fit.max.x && wanted.y <= fit.max.y && top(&placed).x <= self.right + TINY).then_some(placed)
        });
        let extent = |part: &Placed| if self.right == f64::MAX { top(part).x } else { top(part).y };
        let placed = options.min_by(|a, b| extent(a).total_cmp(&extent(b)))?;
        self.corner.y = top(&placed).y;
        self.right = if self.right == f64::MAX { top(&placed).x } else { self.right };
        Some(placed)
    }
}
