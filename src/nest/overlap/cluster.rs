//! Neighbouring parts that move as one, so that they go on fitting each other and keep the edges that they share.

use super::field::{Field, Hits};
use crate::geometry::{Bounds, Point, point};
use crate::nest::shapes::symmetry::Symmetry;
use crate::nest::{Catalogue, Placed};

/// The places that a cluster tries as its overlaps push it along.
const SETTLING_STEPS: usize = 4;

/// Some of a field's parts by number, each where the cluster has it.
#[derive(Clone)]
pub struct Cluster {
    pub members: Vec<(usize, Placed)>,
}

impl Cluster {
    pub fn area(&self, catalogue: &Catalogue<'_>) -> f64 {
        self.parts().map(|part| catalogue.kind_of(&part).area).sum()
    }

    pub fn centroid(&self, catalogue: &Catalogue<'_>) -> Point {
        let moment = |part: Placed| (part.at + catalogue.poses[part.pose].centroid) * catalogue.kind_of(&part).area;
        self.parts().fold(Point::ZERO, |sum, part| sum + moment(part)) * self.area(catalogue).recip()
    }

    pub fn bounds(&self, catalogue: &Catalogue<'_>) -> Bounds {
        Bounds::all(self.parts().map(|part| catalogue.poses[part.pose].bounds.moved(part.at)))
    }

    /// Turned about `from`, which then lies at `to`.
    pub fn carried(mut self, catalogue: &Catalogue<'_>, [from, to]: [Point; 2], symmetry: Symmetry) -> Self {
        for (_, part) in &mut self.members {
            let at = to + symmetry.map.direction(part.at - from);
            *part = Placed { pose: symmetry.image(catalogue, part.pose), at };
        }
        self
    }

    fn parts(&self) -> impl Iterator<Item = Placed> + '_ {
        self.members.iter().map(|member| member.1)
    }

    /// Moves it by `way`, and then on to the sheet. None if a part is too large for that in its pose.
    fn shift(&mut self, catalogue: &Catalogue<'_>, way: Point, usable: Bounds) -> Option<()> {
        let bounds = self.bounds(catalogue);
        let (least, most) = (usable.min - bounds.min, usable.max - bounds.max);
        let way = point(way.x.max(least.x).min(most.x), way.y.max(least.y).min(most.y));
        for (_, part) in &mut self.members {
            part.at = catalogue.inner_fit(part.pose, usable)?.clamp(part.at + way);
        }
        Some(())
    }
}

impl Field<'_> {
    /// Those parts as they lie.
    pub(in crate::nest) fn cluster(&self, parts: impl IntoIterator<Item = usize>) -> Cluster {
        Cluster { members: parts.into_iter().map(|i| (i, self.parts[i])).collect() }
    }

    /// Settles the clusters among the other parts, and gives their overlap there less the reward that they gain.
    /// The field stays as it is.
    pub(in crate::nest) fn try_out(&mut self, clusters: &mut [Cluster]) -> Option<f32> {
        let before = self.cluster(clusters.iter().flat_map(|cluster| &cluster.members).map(|member| member.0));
        let mut cost = 0.0;
        for &(i, part) in &before.members {
            self.hide(i);
            cost += self.earned(part);
        }
        let fits = clusters.iter_mut().all(|cluster| self.settle(cluster).is_some());
        for &(i, part) in clusters.iter().flat_map(|cluster| &cluster.members).filter(|_| fits) {
            cost += self.cost(i, part, f32::MAX, None) - self.earned(part);
            self.show(i, part);
        }
        before.members.into_iter().for_each(|(i, part)| self.show(i, part));
        fits.then_some(cost)
    }

    /// Its parts are hidden.
    fn settle(&mut self, cluster: &mut Cluster) -> Option<()> {
        let (mut trial, mut least, mut way) = (cluster.clone(), f32::MAX, Point::ZERO);
        for _ in 0..SETTLING_STEPS {
            trial.shift(self.catalogue, way, self.usable)?;
            let (mut cost, mut push) = (0.0, Point::ZERO);
            for &(i, part) in &trial.members {
                let mut hits = Hits::default();
                cost += self.cost(i, part, f32::MAX, Some(&mut hits));
                hits.list[..hits.count].iter().for_each(|hit| push += hit.push * f64::from(hit.cost));
            }
            if cost < least {
                least = cost;
                cluster.clone_from(&trial);
            }
            if cost == 0.0 {
                break;
            }
            way = push * f64::from(cost).recip();
        }
        Some(())
    }
}
