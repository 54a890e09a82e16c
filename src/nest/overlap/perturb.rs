//! A change to a tight layout that moves of single parts seldom make: of many drawn, the one that hurts least for
//! how much it changes.

use std::f64::consts::TAU;
use std::ops::{Range, RangeInclusive};

use rand::RngExt;

use super::cluster::Cluster;
use super::field::Field;
use crate::budget::{Budget, Random};
use crate::geometry::{Bounds, Point, point};
use crate::nest::Placed;
use crate::nest::shapes::symmetry::Symmetry;

/// The usual number of draws. It varies, since the best of many is often one that has been tried before.
const DRAWS: f64 = 30.0;
/// The parts in a cluster that turns, and in the first of two that swap.
const IN_TURN: RangeInclusive<usize> = 2..=7;
const IN_SWAP: RangeInclusive<usize> = 1..=4;
const MOST_IN_CLUSTER: usize = 16;
/// A cluster is gathered in an ellipse, with the logarithm of its axes' squared ratio in this range.
const STRETCHES: Range<f64> = -1.5..1.5;
/// How far its middle may be from the part that it is drawn round, as a share of that part's size.
const OFF_CENTRE: f64 = 0.5;

/// A slab's sides are drawn up to this share of the sheet beyond it, so that slabs often reach its edges.
const OVERHANG: f64 = 0.25;
/// The share of slabs that span the sheet's width, their parts, and the most of the sheet that they cover.
const FULL_SLABS: f64 = 0.6;
const IN_SLAB: RangeInclusive<usize> = 3..=64;
const MOST_SLAB_COVER: f64 = 0.65;

/// The shares of the turns that are quarters where the part may take them, and that mirror.
const QUARTERS: f64 = 0.4;
const MIRRORS: f64 = 0.3;
/// The share of swapped clusters that are not turned.
const UNTURNED: f64 = 0.4;
/// The share of clusters that are held by the middle of their box, which suits plain shapes, and not by their centroid.
const BOXED: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub enum Perturbation {
    SwapParts,
    SwapClusters,
    TurnCluster,
    /// All the parts in a stretch of the sheet.
    TurnSlab,
}

impl Field<'_> {
    pub fn perturb(&mut self, perturbation: Perturbation, budget: &mut Budget<'_>, random: &mut Random) {
        let (centre, mut least, mut best) = (self.large_part(random), f64::MAX, Vec::new());
        for _ in 0..(DRAWS * random.random_range(-1.0..1.0_f64).exp()) as usize {
            budget.spend(1);
            let drawn = match perturbation {
                Perturbation::SwapParts => self.swapped_parts(centre, random),
                Perturbation::SwapClusters => self.swapped_clusters(centre, random),
                Perturbation::TurnCluster => {
                    let count = random.random_range(IN_TURN);
                    Some(vec![self.turned(self.cluster(self.round_part(centre, random).take(count)), random)])
                }
                Perturbation::TurnSlab => self.slab(random).map(|slab| vec![self.turned(slab, random)]),
            };
            let Some(mut clusters) = drawn else { continue };
            let Some(cost) = self.try_out(&mut clusters) else { continue };
            let changed = self.changed_area(&clusters);
            if changed > 0.0 && f64::from(cost) / changed < least {
                (least, best) = (f64::from(cost) / changed, clusters);
            }
        }
        let members = || best.iter().flat_map(|cluster| &cluster.members);
        members().for_each(|&(i, _)| self.lift(i));
        members().for_each(|&(i, part)| self.put(i, part));
    }

    /// Of the parts that would lie where none of their like does now.
    fn changed_area(&self, clusters: &[Cluster]) -> f64 {
        let parts = clusters.iter().flat_map(|cluster| &cluster.members).map(|member| &member.1);
        let is_new = |part: &&Placed| !self.parts().iter().any(|was| self.catalogue.lie_alike(part, was));
        parts.filter(is_new).map(|part| self.catalogue.kind_of(part).area).sum()
    }

    fn area(&self, i: usize) -> f64 {
        self.catalogue.kind_of(&self.parts[i]).area
    }

    fn large_part(&self, random: &mut Random) -> usize {
        let [a, b] = [(); 2].map(|()| random.random_range(0..self.moving));
        if self.area(a) > self.area(b) { a } else { b }
    }

    /// The nearest first.
    fn round_part(&self, i: usize, random: &mut Random) -> impl Iterator<Item = usize> + use<> {
        let off = OFF_CENTRE * random.random::<f64>() * self.catalogue.kind_of(&self.parts[i]).size;
        let middle = self.parts[i].at + Point::polar(random.random_range(0.0..TAU)) * off;
        let stretch = random.random_range(STRETCHES).exp();
        let ways = self.parts().iter().map(|part| part.at - middle);
        let mut all: Vec<(f64, usize)> = ways.map(|way| stretch * way.x * way.x + way.y * way.y).zip(0..).collect();
        if all.len() > MOST_IN_CLUSTER {
            all.select_nth_unstable_by(MOST_IN_CLUSTER, |a, b| a.0.total_cmp(&b.0));
            all.truncate(MOST_IN_CLUSTER);
        }
        all.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        all.into_iter().map(|own| own.1)
    }

    fn slab(&self, random: &mut Random) -> Option<Cluster> {
        let (usable, is_full) = (self.usable, random.random_bool(FULL_SLABS));
        let corner = |edge: f64| {
            let [x, y] = [(); 2].map(|()| random.random_range(-OVERHANG..1.0 + OVERHANG));
            usable.min + point(x * usable.size().x, if is_full { edge } else { y } * usable.size().y)
        };
        let zone = Bounds::of([0.0, 1.0].map(corner));
        let slab = self.cluster((0..self.moving).filter(|&i| zone.holds(self.parts[i].at)));
        (IN_SLAB.contains(&slab.members.len()) && slab.area(self.catalogue) < MOST_SLAB_COVER * usable.area())
            .then_some(slab)
    }

    fn swapped_parts(&self, a: usize, random: &mut Random) -> Option<Vec<Cluster>> {
        let b = self.large_part(random);
        let [own, other] = [a, b].map(|i| self.catalogue.poses[self.parts[i].pose].kind);
        let moved = |(i, to): (usize, usize)| {
            let pose = random.random_range(self.catalogue.kind_of(&self.parts[i]).poses.clone());
            Cluster { members: vec![(i, Placed { pose, at: self.parts[to].at })] }
        };
        (own != other).then(|| [(a, b), (b, a)].map(moved).into())
    }

    /// The second cluster has about the area of the first.
    fn swapped_clusters(&self, centre: usize, random: &mut Random) -> Option<Vec<Cluster>> {
        let first = self.cluster(self.round_part(centre, random).take(random.random_range(IN_SWAP)));
        let mut lacking = first.area(self.catalogue);
        let second = self.cluster(self.round_part(random.random_range(0..self.moving), random).take_while(|&i| {
            lacking -= self.area(i);
            lacking > -self.area(i) / 2.0
        }));
        let are_apart = first.members.iter().all(|own| second.members.iter().all(|other| own.0 != other.0));
        if !are_apart || second.members.is_empty() || first.members.len() + second.members.len() == 2 {
            return None;
        }
        let is_boxed = random.random_bool(BOXED);
        let [here, there] = [&first, &second].map(|cluster| self.middle(cluster, is_boxed));
        let carried = |(cluster, way): (Cluster, [Point; 2])| {
            let symmetry = if random.random_bool(UNTURNED) { Symmetry::NONE } else { self.symmetry(&cluster, random) };
            cluster.carried(self.catalogue, way, symmetry)
        };
        Some([(first, [here, there]), (second, [there, here])].map(carried).into())
    }

    fn turned(&self, cluster: Cluster, random: &mut Random) -> Cluster {
        let (middle, symmetry) = (self.middle(&cluster, random.random_bool(BOXED)), self.symmetry(&cluster, random));
        cluster.carried(self.catalogue, [middle; 2], symmetry)
    }

    fn middle(&self, cluster: &Cluster, is_boxed: bool) -> Point {
        if is_boxed { cluster.bounds(self.catalogue).centre() } else { cluster.centroid(self.catalogue) }
    }

    /// Any but none.
    fn symmetry(&self, cluster: &Cluster, random: &mut Random) -> Symmetry {
        let first = &self.catalogue.poses[cluster.members[0].1.pose];
        let may_quarter = self.catalogue.batch.items()[first.kind].rotations.allows(first.turn.0 + 90.0);
        let (quarter, mirrored) = (may_quarter && random.random_bool(QUARTERS), random.random_bool(MIRRORS));
        let half = !(quarter || mirrored) || random.random();
        Symmetry::new(2 * u8::from(half) + u8::from(quarter), mirrored)
    }
}
