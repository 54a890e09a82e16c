//! What a nest will take to cut, estimated from its contacts alone, and its score under the objective.
//!
//! Every outline is an even loop, so the cut graph's odd vertices are just the ends of shared stretches.

use petgraph::unionfind::UnionFind;

use super::tuning::Tuning;
use crate::geometry::tolerance::SAME_CUT;
use crate::geometry::{Point, Region, path_length};
use crate::model::{CostModel, Extras, Figures, Machine, Machining, Pace, TabRule};
use crate::nest::{Bin, Catalogue, Contact, Nest, Placed};
use crate::route::{pair_up, pairing_length};

/// The most odd vertices that the search matches exactly.
const EXACT: usize = 48;
/// The quick pairing is seldom longer than the exact one divided by this.
const QUICK_PAIRING: f64 = 0.9;
/// A good tour of `n` points in an area is about this times the root of their product.
const TOUR: f64 = 0.75;
/// In a job of up to this many parts, the idle moves between them are worked out. In a larger one they average out.
const MOST_TRACED_PARTS: usize = 50;
/// Parts that do not touch are joined at their vertices, which adds about this share of a part's size.
const TO_A_VERTEX: f64 = 0.1;

#[derive(Clone)]
pub struct Judge<'a> {
    pub catalogue: &'a Catalogue<'a>,
    pub model: CostModel,
    pub tuning: &'a Tuning,
    machine: Machine,
    pace: Pace,
    /// For each item, cut on its own: cut length, pierces in holes and tabs, and seconds of cutting.
    alone: Vec<Figures>,
    traces_idle_moves: bool,
    pub forbids_slivers: bool,
    /// The score is the sum of the figures times these.
    pub weights: Figures,
}

impl<'a> Judge<'a> {
    pub fn new(catalogue: &'a Catalogue<'a>, model: CostModel, machining: &Machining, tuning: &'a Tuning) -> Self {
        let alone = |(centre, extras): (&Region, &Extras)| Figures {
            cut: centre.edge_length() + extras.open_cuts().map(|cut| path_length(&cut.path)).sum::<f64>(),
            pierces: (centre.holes.len() + extras.open_cuts().count()) as f64
                + TabRule::of(machining).counts(&extras.longest_sides, &extras.fixed).sum::<usize>() as f64,
            seconds: machining.cutting_time(centre, &extras.features),
            ..Figures::default()
        };
        Self {
            catalogue,
            model,
            tuning,
            machine: machining.machine,
            pace: machining.pace(),
            alone: catalogue.batch.centres().iter().zip(catalogue.batch.extras()).map(alone).collect(),
            traces_idle_moves: catalogue.batch.part_count() <= MOST_TRACED_PARTS,
            forbids_slivers: false,
            weights: model.weights(&Figures { material: 1.0, cut: 1.0, seconds: 1.0, ..Figures::default() }),
        }
    }

    /// Takes the first layout's figures as the scale of the objective.
    pub fn calibrate(&mut self, reference: &Figures) {
        self.weights = self.model.weights(reference);
    }

    pub fn score(&self, figures: &Figures) -> f64 {
        figures.weighed(&self.weights)
    }

    pub fn material_share(&self, figures: &Figures) -> f64 {
        self.weights.material * figures.material / self.score(figures)
    }

    /// What one millimetre of shared edge takes off the score.
    pub fn edge_worth(&self) -> f64 {
        (self.weights.cut + self.weights.seconds * self.pace.per_millimetre).max(f64::MIN_POSITIVE)
    }

    /// The length that a shared stretch must repay: it takes about half a pierce more.
    pub fn toll(&self) -> f32 {
        (0.5 * (self.weights.pierces + self.weights.seconds * self.pace.per_pierce) / self.edge_worth()) as f32
    }

    /// The shared length that pays for one more millimetre of the sheet.
    pub fn length_in_edges(&self, bin: &Bin) -> f64 {
        (self.weights.material * self.catalogue.batch.stock()[bin.stock].size.y / self.edge_worth()).min(1e9)
    }

    pub fn figures(&self, nest: &Nest) -> Figures {
        nest.bins.iter().enumerate().map(|(i, bin)| self.bin_figures(bin, i + 1 == nest.bins.len())).sum()
    }

    pub fn bin_score(&self, bin: &Bin, is_last: bool) -> f64 {
        self.score(&self.bin_figures(bin, is_last))
    }

    pub fn bin_figures(&self, bin: &Bin, is_last: bool) -> Figures {
        let mut contacts = Vec::new();
        self.catalogue.update_contacts(&bin.parts, &vec![true; bin.parts.len()], &mut contacts);
        self.with_contacts(bin.stock, &bin.parts, &contacts, is_last, f64::MAX)
    }

    /// The costlier steps are skipped once the score is over `bound` without them.
    pub fn with_contacts(
        &self,
        stock: usize,
        parts: &[Placed],
        contacts: &[Contact],
        is_last: bool,
        bound: f64,
    ) -> Figures {
        let (catalogue, batch) = (self.catalogue, self.catalogue.batch);
        let (stock, length) = (&batch.stock()[stock], catalogue.length(parts));
        let mut figures: Figures = parts.iter().map(|part| self.alone[catalogue.poses[part.pose].kind]).sum();
        figures = figures + self.model.material_used(stock, length - batch.spacing().kerf / 2.0, is_last);
        figures.slivers = contacts.iter().filter(|contact| contact.is_sliver).count() as f64;
        let contacts = || contacts.iter().filter(|contact| !contact.is_sliver);
        let shared: f64 = contacts().map(|contact| contact.ends[0].distance(contact.ends[1])).sum();
        figures.cut -= shared;
        figures.seconds -= shared * self.pace.per_millimetre;
        if self.score(&figures) > bound {
            return figures;
        }
        let mut groups = UnionFind::new(parts.len());
        contacts().for_each(|contact| _ = groups.union(contact.parts[0], contact.parts[1]));
        let (odd, owners) = odd_ends(contacts());
        let mut has_odd = vec![false; parts.len()];
        owners.iter().for_each(|&part| has_odd[groups.find_mut(part)] = true);
        let even_groups = (0..parts.len()).filter(|&part| groups.find(part) == part && !has_odd[part]).count();
        let tour_of = |pierces: f64| TOUR * (pierces * length * stock.size.y).sqrt();
        let inner_tour = tour_of(figures.pierces);
        figures.pierces += (odd.len() / 2 + even_groups) as f64;
        if !self.traces_idle_moves {
            return self.with_idle(figures, tour_of(figures.pierces));
        }
        // Two tours over one area make a single tour as long as the root of the sum of their squares.
        let with_outer = |outer_tour: f64| self.with_idle(figures, outer_tour.hypot(inner_tour));
        let is_promising = |outer_tour: f64| self.score(&with_outer(outer_tour)) <= bound;
        if !is_promising(0.0) {
            return with_outer(0.0);
        }
        let quick = pair_up(&odd, 0);
        if !is_promising(QUICK_PAIRING * pairing_length(&odd, &quick)) {
            return with_outer(pairing_length(&odd, &quick));
        }
        let mates = if odd.len() <= EXACT { pair_up(&odd, EXACT) } else { quick };
        owners.iter().zip(&mates).for_each(|(&part, &mate)| _ = groups.union(part, owners[mate]));
        with_outer(pairing_length(&odd, &mates) + self.joining_length(parts, groups))
    }

    /// The figures with that much idle travel, and with its time and that of the pierces.
    fn with_idle(&self, figures: Figures, idle: f64) -> Figures {
        let each_pierce = self.pace.per_pierce + self.machine.rapid_time(idle / figures.pierces);
        Figures { idle, seconds: figures.seconds + figures.pierces * each_pierce, ..figures }
    }

    /// The idle moves there and back that join the groups of parts into one circuit.
    fn joining_length(&self, parts: &[Placed], mut groups: UnionFind<usize>) -> f64 {
        let catalogue = self.catalogue;
        let mut gaps = Vec::new();
        if (1..parts.len()).any(|part| !groups.equiv(0, part)) {
            for (i, part) in parts.iter().enumerate() {
                let row = catalogue.row(part.pose);
                for (j, other) in parts[..i].iter().enumerate().filter(|&(j, _)| !groups.equiv(i, j)) {
                    let apart = row.bounds(other).clamp(part.at).distance(part.at);
                    let gap = if apart > 0.0 { apart } else { row.distance(part.at, other) };
                    let to_a_vertex = TO_A_VERTEX * catalogue.kind_of(part).size;
                    gaps.push((if gap < SAME_CUT { 0.0 } else { gap + to_a_vertex }, i, j));
                }
            }
        }
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        gaps.into_iter().filter(|&(_, i, j)| groups.union(i, j)).map(|(gap, ..)| 2.0 * gap).sum()
    }
}

/// The points at which an odd number of shared stretches end, each with a part that it is on.
fn odd_ends<'c>(contacts: impl Iterator<Item = &'c Contact>) -> (Vec<Point>, Vec<usize>) {
    let mut ends: Vec<(Point, usize)> =
        contacts.flat_map(|contact| contact.ends.map(|end| (end, contact.parts[0]))).collect();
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
