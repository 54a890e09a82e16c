//! What a nest will take to cut, estimated from its contacts alone, and its score under the objective.
//!
//! Every outline is an even loop, so the cut graph's odd vertices are just the ends of shared stretches.

use petgraph::unionfind::UnionFind;

use crate::geometry::Point;
use crate::geometry::tolerance::SAME_CUT;
use crate::job::{Item, Objective, Pace, Prices};
use crate::nest::{Bin, Catalogue, Contact, Nest, Placed};
use crate::route::{pair_up, pairing_length};

/// The most odd vertices that the search matches exactly.
const EXACT: usize = 48;
/// A good tour of `n` points in an area is about this times the root of their product.
const TOUR: f64 = 0.75;

#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    /// Square millimetres: whole sheets, and the used length of the last.
    pub material: f64,
    pub cut: f64,
    pub idle: f64,
    pub pierces: f64,
    pub seconds: f64,
}

impl Figures {
    /// The cost of the material, of the machine's time and of the pierces.
    pub fn cost(&self, prices: &Prices) -> [f64; 3] {
        [
            self.material / 1e6 * prices.material_price,
            self.seconds / 3600.0 * prices.machine_price,
            self.pierces * prices.pierce_price,
        ]
    }
}

impl std::ops::Add for Figures {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            material: self.material + other.material,
            cut: self.cut + other.cut,
            idle: self.idle + other.idle,
            pierces: self.pierces + other.pierces,
            seconds: self.seconds + other.seconds,
        }
    }
}

pub struct Judge<'a> {
    pub catalogue: &'a Catalogue<'a>,
    pace: Pace,
    /// For each item, cut on its own: cut length, pierces in holes and tabs, and seconds of cutting.
    alone: Vec<Figures>,
    /// The score is the sum of the figures times these.
    weights: Figures,
}

impl<'a> Judge<'a> {
    pub fn new(catalogue: &'a Catalogue<'a>) -> Self {
        let job = catalogue.job;
        let alone = |item: &Item| Figures {
            cut: item.centre.edge_length(),
            pierces: item.centre.holes.len() as f64 + job.process.tabs,
            seconds: job.cutting_time(item),
            ..Figures::default()
        };
        let mut judge = Self {
            catalogue,
            pace: job.pace(),
            alone: job.items.iter().map(alone).collect(),
            weights: Figures::default(),
        };
        judge.calibrate(&Figures { material: 1.0, cut: 1.0, seconds: 1.0, ..Figures::default() });
        judge
    }

    /// Sets the weights. The balanced objective divides each figure by its value in `reference`.
    pub fn calibrate(&mut self, reference: &Figures) {
        let job = self.catalogue.job;
        let (material, path) = match job.objective {
            Objective::Length => (1.0, 1e-6),
            Objective::Path => (1e-6, 1.0),
            Objective::Balanced => (0.5, 0.5),
            Objective::Cost => {
                let prices = &job.prices;
                self.weights = Figures {
                    material: prices.material_price / 1e6 + 1e-15,
                    seconds: prices.machine_price / 3600.0,
                    pierces: prices.pierce_price,
                    ..Figures::default()
                };
                return;
            }
        };
        let path = path / self.path(reference).max(1e-9);
        let (distance, seconds) = if job.is_instance { (path, 0.0) } else { (0.0, path) };
        self.weights = Figures {
            material: material / reference.material.max(1e-9),
            cut: distance,
            idle: distance,
            pierces: 0.0,
            seconds,
        };
    }

    /// The circuit for an instance, and machine time for a real job.
    pub fn path(&self, figures: &Figures) -> f64 {
        if self.catalogue.job.is_instance && self.catalogue.job.objective != Objective::Cost {
            figures.cut + figures.idle
        } else {
            figures.seconds
        }
    }

    pub fn score(&self, figures: &Figures) -> f64 {
        let w = &self.weights;
        w.material * figures.material
            + w.cut * figures.cut
            + w.idle * figures.idle
            + w.pierces * figures.pierces
            + w.seconds * figures.seconds
    }

    pub fn material_share(&self, figures: &Figures) -> f64 {
        self.weights.material * figures.material / self.score(figures)
    }

    /// What one millimetre of shared edge takes off the score.
    pub fn edge_worth(&self) -> f64 {
        (self.weights.cut + self.weights.seconds * self.pace.per_millimetre).max(1e-300)
    }

    /// The shared length that pays for one more pierce.
    pub fn pierce_in_edges(&self) -> f64 {
        (self.weights.pierces + self.weights.seconds * self.pace.per_pierce) / self.edge_worth()
    }

    /// The shared length that pays for one more millimetre of the sheet.
    pub fn length_in_edges(&self, bin: &Bin) -> f64 {
        (self.weights.material * self.catalogue.job.stock[bin.stock].size.y / self.edge_worth()).min(1e9)
    }

    pub fn figures(&self, nest: &Nest) -> Figures {
        nest.bins
            .iter()
            .enumerate()
            .map(|(i, bin)| self.bin_figures(bin, i + 1 == nest.bins.len()))
            .fold(Figures::default(), |a, b| a + b)
    }

    pub fn bin_score(&self, bin: &Bin, is_last: bool) -> f64 {
        self.score(&self.bin_figures(bin, is_last))
    }

    fn bin_figures(&self, bin: &Bin, is_last: bool) -> Figures {
        let mut contacts = Vec::new();
        self.catalogue.update_contacts(&bin.parts, &vec![true; bin.parts.len()], &mut contacts);
        self.with_contacts(bin.stock, &bin.parts, &contacts, is_last, f64::MAX)
    }

    /// Pairing the odd vertices is the costly step, and is skipped once the score is over `bound` without it.
    pub fn with_contacts(
        &self,
        stock: usize,
        parts: &[Placed],
        contacts: &[Contact],
        is_last: bool,
        bound: f64,
    ) -> Figures {
        let (catalogue, job) = (self.catalogue, self.catalogue.job);
        let (stock, length) = (&job.stock[stock], catalogue.length(parts));
        let mut figures =
            parts.iter().fold(Figures::default(), |sum, part| sum + self.alone[catalogue.poses[part.pose].kind]);
        figures.material = stock.size.y * if is_last { length } else { stock.size.x };
        let shared: f64 = contacts.iter().map(|contact| contact.ends[0].distance(contact.ends[1])).sum();
        figures.cut -= shared;
        figures.seconds -= shared * self.pace.per_millimetre;
        if self.score(&figures) > bound {
            return figures;
        }
        let mut groups = UnionFind::new(parts.len());
        contacts.iter().for_each(|contact| _ = groups.union(contact.parts[0], contact.parts[1]));
        let (odd, owners) = odd_ends(contacts);
        let mut has_odd = vec![false; parts.len()];
        owners.iter().for_each(|&part| has_odd[groups.find_mut(part)] = true);
        let even_groups = (0..parts.len()).filter(|&part| groups.find(part) == part && !has_odd[part]).count();
        figures.pierces += (odd.len() / 2 + even_groups) as f64;
        figures.idle = TOUR * (figures.pierces * length * stock.size.y).sqrt();
        if job.is_instance && job.objective != Objective::Cost {
            let mates = pair_up(&odd, 0);
            figures.idle = pairing_length(&odd, &mates);
            // The quick pairing is seldom a tenth too long.
            let promising = self.score(&Figures { idle: 0.9 * figures.idle, ..figures }) <= bound;
            let mates = if promising && odd.len() <= EXACT { pair_up(&odd, EXACT) } else { mates };
            owners.iter().zip(&mates).for_each(|(&part, &mate)| _ = groups.union(part, owners[mate]));
            figures.idle =
                pairing_length(&odd, &mates) + if promising { self.joining_length(parts, groups) } else { 0.0 };
        }
        figures.seconds +=
            figures.pierces * (self.pace.per_pierce + job.machine.rapid_time(figures.idle / figures.pierces));
        figures
    }

    /// The idle moves there and back that join the groups of parts into one circuit.
    fn joining_length(&self, parts: &[Placed], mut groups: UnionFind<usize>) -> f64 {
        let catalogue = self.catalogue;
        let mut gaps = Vec::new();
        if (1..parts.len()).any(|part| !groups.equiv(0, part)) && parts.len() <= 200 {
            for (i, part) in parts.iter().enumerate() {
                let row = catalogue.row(part.pose);
                for (j, other) in parts[..i].iter().enumerate().filter(|&(j, _)| !groups.equiv(i, j)) {
                    let apart = row.bounds(other).clamp(part.at).distance(part.at);
                    let gap = if apart > 0.0 { apart } else { row.distance(part.at, other) };
                    // Parts that do not touch are joined at their vertices, which are further apart than their edges.
                    gaps.push((if gap < SAME_CUT { 0.0 } else { gap + 0.1 * catalogue.kind_of(part).size }, i, j));
                }
            }
        }
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        gaps.into_iter().filter(|&(_, i, j)| groups.union(i, j)).map(|(gap, ..)| 2.0 * gap).sum()
    }
}

/// The points at which an odd number of shared stretches end, each with a part that it is on.
fn odd_ends(contacts: &[Contact]) -> (Vec<Point>, Vec<usize>) {
    let mut ends: Vec<(Point, usize)> =
        contacts.iter().flat_map(|contact| contact.ends.map(|end| (end, contact.parts[0]))).collect();
    ends.sort_unstable_by(|a, b| a.0.x.total_cmp(&b.0.x));
    let mut odd: Vec<(Point, usize)> = Vec::with_capacity(ends.len());
    for end in ends {
        let twin = odd
            .iter()
            .rev()
            .take_while(|other| other.0.x > end.0.x - SAME_CUT)
            .position(|other| (other.0.y - end.0.y).abs() < SAME_CUT);
        match twin {
            Some(back) => _ = odd.remove(odd.len() - 1 - back),
            None => odd.push(end),
        }
    }
    odd.into_iter().unzip()
}
