//! A layout of bounding boxes in columns. It is made at once, so there is always a result to write.

use super::{Bin, Catalogue, Nest, Placed};
use crate::geometry::{Bounds, Point, point};

/// Remnants are not used: only no-fit polygons can tell what fits them.
pub fn shelve(catalogue: &Catalogue<'_>) -> Nest {
    let job = catalogue.job;
    let mut items: Vec<usize> = (0..job.items.len()).collect();
    let width = |item: usize| {
        catalogue.kinds[item].poses.clone().map(|pose| catalogue.poses[pose].reach.size().x).fold(f64::MAX, f64::min)
    };
    items.sort_by(|&a, &b| job.items[b].priority.cmp(&job.items[a].priority).then(width(b).total_cmp(&width(a))));
    let mut counts: Vec<usize> =
        job.stock.iter().map(|stock| if stock.remnant.is_some() { 0 } else { stock.count }).collect();
    let (mut nest, mut column, order) = (Nest::default(), Column::default(), catalogue.stock_order());
    for item in items.into_iter().flat_map(|item| std::iter::repeat_n(item, job.items[item].quantity)) {
        if let Some(bin) = nest.bins.last_mut()
            && let Some(placed) = column.add(catalogue, item, catalogue.usable(bin.stock))
        {
            bin.parts.push(placed);
            continue;
        }
        let started = order.iter().filter(|&&stock| counts[stock] > 0).find_map(|&stock| {
            let mut fresh = Column::default();
            Some((stock, fresh.add(catalogue, item, catalogue.usable(stock))?, fresh))
        });
        match started {
            Some((stock, placed, fresh)) => {
                counts[stock] -= 1;
                column = fresh;
                nest.bins.push(Bin { stock, parts: vec![placed] });
            }
            None => nest.left.push(item),
        }
    }
    nest
}

/// The column being filled: its free corner and its right side, or none on an empty sheet.
#[derive(Default)]
struct Column(Option<(Point, f64)>);

impl Column {
    fn add(&mut self, catalogue: &Catalogue<'_>, item: usize, usable: Bounds) -> Option<Placed> {
        let corners = self.0.map_or([point(f64::MIN, f64::MIN); 2], |(corner, right)| [corner, point(right, f64::MIN)]);
        let (corner, placed) = corners.into_iter().find_map(|corner| {
            let options = catalogue.kinds[item].poses.clone().filter_map(|pose| {
                let (fit, wanted) = (catalogue.inner_fit(pose, usable)?, corner - catalogue.poses[pose].reach.min);
                (wanted.x <= fit.max.x && wanted.y <= fit.max.y).then(|| Placed { pose, at: fit.clamp(wanted) })
            });
            let width = |part: &Placed| catalogue.poses[part.pose].reach.size().x;
            Some((corner, options.min_by(|a, b| width(a).total_cmp(&width(b)))?))
        })?;
        let top = catalogue.poses[placed.pose].reach.max + placed.at;
        self.0 = Some((point(corner.x, top.y), self.0.map_or(top.x, |(_, right)| right.max(top.x))));
        Some(placed)
    }
}
