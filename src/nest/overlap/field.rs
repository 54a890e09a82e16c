//! One sheet on which parts may overlap: who overlaps whom, by how much, and how stubbornly.

use super::lanes::{CostMap, Imprint, Octagons};
use crate::geometry::tolerance::TOUCH;
use crate::geometry::{Bounds, Point};
use crate::nest::check::slivers::SliverRule;
use crate::nest::shapes::catalogue::Oriented;
use crate::nest::shapes::kind::Bulk;
use crate::nest::{Bin, Catalogue, Placed};

/// On a longer strip only this many parts, the rightmost, move.
const MOST_MOVING: usize = 500;

/// One overlap of the part being moved.
#[derive(Clone, Copy, Default)]
pub(in crate::nest) struct Hit {
    pub cost: f32,
    /// The shortest move that ends it.
    pub push: Point,
}

/// The costliest overlaps at one position, costliest first.
#[derive(Clone, Copy, Default)]
pub(in crate::nest) struct Hits {
    pub list: [Hit; 3],
    pub count: usize,
}

impl Hits {
    #[inline]
    fn add(&mut self, hit: Hit) {
        let mut place = self.count;
        self.count = (self.count + 1).min(self.list.len());
        while place > 0 && self.list[place - 1].cost < hit.cost {
            if place < self.list.len() {
                self.list[place] = self.list[place - 1];
            }
            place -= 1;
        }
        if place < self.list.len() {
            self.list[place] = hit;
        }
    }
}

/// With another part, unweighted.
#[derive(Clone, Copy)]
pub(in crate::nest) struct Overlap {
    pub other: u32,
    pub depth: f32,
    pub cost: f32,
}

pub struct Field<'a> {
    pub(in crate::nest) catalogue: &'a Catalogue<'a>,
    stock: usize,
    /// The parts that move, then those that only stand in their way.
    pub(in crate::nest) parts: Vec<Placed>,
    pub(in crate::nest) moving: usize,
    /// The parts that stay as they are.
    settled: Vec<Placed>,
    /// Where the centre lines of moving parts may lie.
    pub usable: Bounds,
    /// What a millimetre of shared edge is worth against overlap, and the length that a contact must repay.
    pub reward: (f32, f32),
    /// Whether a move also tries places along its neighbours' edges, which takes several times as long.
    pub seeks_edges: bool,
    /// Whether moves learn which scans pay, and try exchanges. That repays only a long search of the same parts.
    pub runs_long: bool,
    /// The factor on all overlap.
    pub stiffness: f32,
    /// If there is one, a sliver counts as overlap.
    pub(in crate::nest) sliver_rule: Option<SliverRule>,
    /// Makes the cost of overlap a length at any scale, so that it compares with shared length.
    unit: f32,
    pub(in crate::nest) octagons: Octagons,
    bulks: Vec<Bulk>,
    /// For each part.
    pub(in crate::nest) overlaps: Vec<Vec<Overlap>>,
    /// For each kind, how far short of the best possible a good scan has lately left it.
    pub(in crate::nest) scan_history: Vec<Option<f32>>,
    /// A row for each moving part.
    pub(in crate::nest) weights: Vec<f32>,
    /// The pairs whose weight is above one.
    pub(in crate::nest) raised: Vec<(u32, u32)>,
    pub(in crate::nest) near: Vec<u32>,
    pub(in crate::nest) queue: Vec<usize>,
    pub(in crate::nest) map: CostMap,
    pub(in crate::nest) imprints: Vec<Imprint<'a>>,
}

impl<'a> Field<'a> {
    /// A sheet that has no slivers gets none.
    pub fn new(catalogue: &'a Catalogue<'a>, bin: &Bin) -> Self {
        let rule = catalogue.sliver_rule.filter(|_| !catalogue.has_slivers(&bin.parts));
        Self::with_rule(catalogue, bin, rule)
    }

    /// The sheet's slivers are overlaps that are still to be separated.
    pub fn against_slivers(catalogue: &'a Catalogue<'a>, bin: &Bin) -> Self {
        Self::with_rule(catalogue, bin, catalogue.sliver_rule)
    }

    fn with_rule(catalogue: &'a Catalogue<'a>, bin: &Bin, sliver_rule: Option<SliverRule>) -> Self {
        let (mut parts, mut settled, mut usable) = (bin.parts.clone(), Vec::new(), catalogue.usable(bin.stock));
        let extent = |part: &Placed| catalogue.poses[part.pose].reach.moved(part.at);
        if parts.len() > MOST_MOVING {
            parts.sort_by(|a, b| extent(b).max.x.total_cmp(&extent(a).max.x));
            settled = parts.split_off(MOST_MOVING);
            usable.min.x = parts.iter().map(|part| extent(part).min.x).fold(f64::MAX, f64::min).max(usable.min.x);
        }
        let moving = parts.len();
        let reached = usable.min.x - catalogue.batch.spacing().between_centre_lines() - 1.0;
        parts.extend(
            settled
                .iter()
                .filter(|part| extent(part).max.x > reached - catalogue.kind_of(part).size)
                .take(4 * MOST_MOVING)
                .chain(&catalogue.fences[bin.stock]),
        );
        let mut field = Self {
            catalogue,
            stock: bin.stock,
            moving,
            settled,
            usable,
            reward: (0.0, 0.0),
            seeks_edges: false,
            runs_long: false,
            stiffness: 1.0,
            sliver_rule,
            unit: catalogue.typical_size(&parts[..moving]).powf(-1.25) as f32,
            octagons: Octagons::default(),
            bulks: parts.iter().map(|part| catalogue.kind_of(part).bulk()).collect(),
            overlaps: vec![Vec::new(); parts.len()],
            scan_history: vec![None; catalogue.kinds.len()],
            weights: vec![1.0; moving * parts.len()],
            raised: Vec::new(),
            near: Vec::new(),
            queue: Vec::new(),
            map: CostMap::default(),
            imprints: Vec::new(),
            parts,
        };
        (0..field.parts.len()).for_each(|i| field.put(i, field.parts[i]));
        field
    }

    /// The parts that move.
    pub fn parts(&self) -> &[Placed] {
        &self.parts[..self.moving]
    }

    /// The whole sheet, with the moving parts at `parts`.
    pub fn bin(&self, parts: &[Placed]) -> Bin {
        Bin { stock: self.stock, parts: [parts, &self.settled].concat() }
    }

    /// The whole sheet, less the parts that must go for no overlap to be left. `values` has an entry for each item.
    pub fn without_overlap(mut self, values: &[f64]) -> Bin {
        let mut is_kept = vec![true; self.moving];
        loop {
            let loss =
                |&i: &usize| values[self.catalogue.poses[self.parts[i].pose].kind] / self.overlaps[i].len() as f64;
            let overlapping = (0..self.moving).filter(|&i| !self.overlaps[i].is_empty());
            let Some(cheapest) = overlapping.min_by(|a, b| loss(a).total_cmp(&loss(b))) else { break };
            self.lift(cheapest);
            is_kept[cheapest] = false;
        }
        self.bin(&(0..self.moving).filter(|&i| is_kept[i]).map(|i| self.parts[i]).collect::<Vec<_>>())
    }

    /// The least `usable.max.x` at which every part still fits.
    pub fn least_length(&self) -> f64 {
        let narrowest = |part: &Placed| {
            let fitting =
                self.catalogue.kind_of(part).poses.clone().map(|pose| self.catalogue.poses[pose].bounds.size());
            fitting.filter(|size| size.y <= self.usable.size().y + TOUCH).map(|size| size.x).fold(f64::MAX, f64::min)
        };
        (self.usable.min.x + self.parts().iter().map(narrowest).fold(0.0, f64::max))
            .max(self.catalogue.length(&self.settled))
    }

    pub fn restore(&mut self, parts: &[Placed]) {
        for (i, part) in parts.iter().enumerate() {
            if self.parts[i] != *part {
                self.put(i, *part);
            }
        }
    }

    /// Ends the sheet at `length`. Parts right of `split` move with its end; any that then stick out are pushed in.
    pub fn resize(&mut self, length: f64, split: f64) {
        let shift = (length - self.catalogue.length(self.parts())).min(0.0);
        self.usable.max.x = length;
        for i in 0..self.moving {
            let mut part = self.parts[i];
            if part.at.x > split {
                part.at.x += shift;
            }
            let mut poses = std::iter::once(part.pose).chain(self.catalogue.kind_of(&part).poses.clone());
            let inside = poses.find_map(|pose| {
                Some(Placed { pose, at: self.catalogue.inner_fit(pose, self.usable)?.clamp(part.at) })
            });
            if let Some(inside) = inside.filter(|inside| *inside != self.parts[i]) {
                self.put(i, inside);
            }
        }
    }

    /// Puts each of two parts where the other is.
    pub fn swap(&mut self, a: usize, b: usize) {
        for (i, at) in [(a, self.parts[b].at), (b, self.parts[a].at)] {
            let pose = self.parts[i].pose;
            if let Some(fit) = self.catalogue.inner_fit(pose, self.usable) {
                self.put(i, Placed { pose, at: fit.clamp(at) });
            }
        }
    }

    /// Takes a part off the sheet until it is next put down.
    pub fn lift(&mut self, i: usize) {
        self.hide(i);
        while let Some(overlap) = self.overlaps[i].pop() {
            self.overlaps[overlap.other as usize].retain(|known| known.other as usize != i);
        }
    }

    /// For a trial: no cost counts the part until it is shown again, but its overlaps stay on record.
    pub(in crate::nest) fn hide(&mut self, i: usize) {
        self.octagons.set(i, None);
    }

    pub(in crate::nest) fn show(&mut self, i: usize, part: Placed) {
        self.parts[i] = part;
        self.octagons.set(i, Some(self.catalogue.poses[part.pose].octagon_at(part.at, 0.0)));
    }

    pub fn put(&mut self, i: usize, part: Placed) {
        self.lift(i);
        let row = self.catalogue.row(part.pose);
        self.octagons.meeting(&self.catalogue.poses[part.pose].octagon_at(part.at, 0.0), &mut self.near);
        for k in 0..self.near.len() {
            let j = self.near[k] as usize;
            if i < self.moving || j < self.moving {
                let Oriented { nfp, map } = row.against(self.parts[j].pose);
                let probe = nfp.lanes.probe(map.unturn(part.at - self.parts[j].at));
                // A little more than a move allows, so that seen from either part a contact stays one.
                if probe.inside && probe.distance > 1.5 * self.catalogue.blur as f32 {
                    self.record_overlap(i, j, probe.distance);
                }
            }
        }
        for (j, depth, _) in self.slivers_of(part) {
            if (i < self.moving || j < self.moving) && self.overlaps[i].iter().all(|known| known.other as usize != j) {
                self.record_overlap(i, j, depth);
            }
        }
        self.show(i, part);
    }

    #[inline]
    fn record_overlap(&mut self, i: usize, j: usize, depth: f32) {
        let cost = self.overlap_cost(i, j, depth);
        self.overlaps[i].push(Overlap { other: j as u32, depth, cost });
        self.overlaps[j].push(Overlap { other: i as u32, depth, cost });
    }

    /// For each sliver that a lifted part would leave: the neighbour, a depth, and the moves that close and open it.
    #[inline]
    fn slivers_of(&mut self, part: Placed) -> Vec<(usize, f32, [Point; 2])> {
        let (mut found, Some(rule)) = (Vec::new(), self.sliver_rule) else { return Vec::new() };
        let reach = (std::f64::consts::SQRT_2 * rule.apart) as f32;
        self.octagons.meeting(&self.catalogue.poses[part.pose].octagon_at(part.at, reach), &mut self.near);
        for j in self.near.iter().map(|&j| j as usize) {
            self.catalogue.facing(&part, &self.parts[j], rule.apart, |[from, to], gap| {
                if rule.is_broken(gap, from.distance(to)) {
                    let (inward, lack) = ((to - from).unit().left(), rule.apart - gap);
                    found.push((j, gap.min(lack) as f32, [inward * -gap, inward * lack]));
                }
            });
        }
        found
    }

    #[inline]
    fn overlap_cost(&self, i: usize, j: usize, depth: f32) -> f32 {
        self.bulks[i].overlap_cost(self.bulks[j], depth) * self.unit
    }

    /// The weighted overlap of the lifted part `i` at `part`. Counting stops once it passes `bound`.
    #[inline]
    pub(in crate::nest) fn cost(&mut self, i: usize, part: Placed, bound: f32, mut hits: Option<&mut Hits>) -> f32 {
        let (row, blur) = (self.catalogue.row(part.pose), self.catalogue.blur as f32);
        self.octagons.meeting(&self.catalogue.poses[part.pose].octagon_at(part.at, -blur), &mut self.near);
        let weights = &self.weights[i * self.parts.len()..];
        let mut total = 0.0;
        for &j in &self.near {
            let other = &self.parts[j as usize];
            let Oriented { nfp, map } = row.against(other.pose);
            let p = map.unturn(part.at - other.at);
            let probe = nfp.lanes.probe(p);
            if probe.inside && probe.distance > blur {
                let cost = self.stiffness * weights[j as usize] * self.overlap_cost(i, j as usize, probe.distance);
                total += cost;
                if total > bound {
                    break;
                }
                if let Some(hits) = &mut hits {
                    hits.add(Hit { cost, push: map.direction(nfp.way_out(p, probe) - p) });
                }
            }
        }
        if self.sliver_rule.is_some() && total <= bound {
            total += self.sliver_cost(i, part, hits);
        }
        total
    }

    fn sliver_cost(&mut self, i: usize, part: Placed, mut hits: Option<&mut Hits>) -> f32 {
        let mut total = 0.0;
        for (j, depth, pushes) in self.slivers_of(part) {
            let cost = self.stiffness * self.weights[i * self.parts.len() + j] * self.overlap_cost(i, j, depth);
            total += cost;
            hits.iter_mut().for_each(|hits| pushes.into_iter().for_each(|push| hits.add(Hit { cost, push })));
        }
        total
    }

    /// All unweighted overlap.
    pub fn overlap(&self) -> f32 {
        self.overlaps[..self.moving].iter().flatten().map(|overlap| overlap.cost).sum()
    }

    pub(in crate::nest) fn weighted_overlap(&self, i: usize) -> f32 {
        let weights = &self.weights[i * self.parts.len()..];
        self.overlaps[i].iter().map(|overlap| weights[overlap.other as usize] * overlap.cost).sum()
    }
}
