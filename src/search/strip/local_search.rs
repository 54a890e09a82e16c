//! One step from a tight layout to another: shrink the sheet, perturb it, let the parts wander, and squeeze what they come to.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::budget::{Budget, Random};
use crate::geometry::tolerance::SAME_SHARE;
use crate::nest::{Bin, Field, Perturbation, Placed, Wandering};
use crate::search::Judge;

/// The factors on the shrinking after an iteration that has gained this share of it, and after any other.
const BOLDER: f64 = 1.5;
const WARIER: f64 = 0.9;
const GOOD_GAIN: f64 = 0.25;
/// The least shrinking, in parts' lengths, and the most, as a share of the sheet's length.
const LEAST_SHRINKING: f64 = 0.1;
const MOST_SHRINKING: f64 = 0.02;
/// How iterations start, with the weight of each way.
const PERTURBATIONS: [(Perturbation, f64); 4] = [
    (Perturbation::SwapParts, 0.25),
    (Perturbation::SwapClusters, 0.25),
    (Perturbation::TurnCluster, 0.35),
    (Perturbation::TurnSlab, 0.1),
];
/// Of the iterations for the score, the share that force a part on to an edge instead.
const FORCED: f64 = 0.25;
/// The weight of the last wander in the usual strain.
const RECENCY: f32 = 0.05;
/// An iteration must move up to so many mean parts, or it would come back to where it began.
const MOST_TO_MOVE: f64 = 2.0;
/// Each iteration draws its own. Haste finds more among plain shapes, but breaks up parts that interlock.
const HASTES: [f32; 2] = [0.35, 1.3];

/// What shared length would be worth against overlap, if the path were the whole score.
const REWARD: f64 = 1.2;
/// What an iteration counts of the path's part of the score. The next stage can still earn shared edges, but hardly length.
const PATH_WEIGHT: f64 = 0.35;
/// The most by which an iteration lengthens the sheet in the hope of more shared edge, in parts' lengths.
const GAMBLE: f64 = 0.15;
/// The factor on overlap while a part is forced on to an edge.
const FORCING: f32 = 0.2;

/// How far parts may stick out of a full sheet while room is made on it, as a share of its length.
const OVERHANG: f64 = 0.15;

/// What an iteration makes less.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Length,
    /// The objective's, in which shared edges count too.
    Score,
}

/// The moving parts of a sheet, with no overlap.
#[derive(Clone)]
pub struct Packing {
    pub parts: Vec<Placed>,
    pub length: f64,
    /// By the goal, as a length of sheet.
    pub cost: f64,
}

pub struct LocalSearch<'a> {
    judge: &'a Judge<'a>,
    goal: Goal,
    field: Field<'a>,
    pub random: Random,
    pub budget: Budget<'a>,
    /// The far end of the usable sheet.
    limit: f64,
    /// No layout of these parts is shorter.
    pub least: f64,
    mean_area: f64,
    /// The length of sheet that has the area of a mean part.
    pub part_length: f64,
    shrinking: f64,
    usual_strain: Option<f32>,
    /// How many it has begun.
    pub iterations: usize,
}

impl Goal {
    /// Without less strain, before an iteration ends.
    fn rounds(self) -> u32 {
        if self == Self::Length { 80 } else { 120 }
    }
}

impl<'a> LocalSearch<'a> {
    pub fn new(judge: &'a Judge<'a>, goal: Goal, bin: &Bin, budget: Budget<'a>, random: &mut Random) -> Self {
        let mut field = Field::new(judge.catalogue, bin);
        if goal == Goal::Score {
            let for_path = 1.0 - judge.material_share(&judge.bin_figures(bin, true));
            field.reward = ((REWARD * for_path) as f32, judge.toll());
        }
        Self::on(judge, goal, field, budget, random)
    }

    /// The parts may stick out of the sheet, and the search is over once none does.
    pub fn beyond_the_end(judge: &'a Judge<'a>, field: Field<'a>, budget: Budget<'a>, random: &mut Random) -> Self {
        let usable = field.usable;
        let (least, limit) = (usable.max.x * (1.0 - SAME_SHARE), usable.max.x + OVERHANG * usable.size().x);
        Self { least, limit, ..Self::on(judge, Goal::Length, field, budget, random) }
    }

    fn on(judge: &'a Judge<'a>, goal: Goal, mut field: Field<'a>, budget: Budget<'a>, random: &mut Random) -> Self {
        field.runs_long = true;
        let area: f64 = field.parts().iter().map(|part| judge.catalogue.kind_of(part).area).sum();
        let (mean_area, usable) = (area / field.parts().len() as f64, field.usable);
        let part_length = mean_area / usable.size().y;
        Self {
            least: field.least_length().max(usable.min.x + area / usable.size().y),
            limit: usable.max.x,
            random: Random::from_rng(random),
            shrinking: part_length,
            usual_strain: None,
            iterations: 0,
            judge,
            goal,
            field,
            budget,
            mean_area,
            part_length,
        }
    }

    /// As the parts now lie.
    pub fn packing(&self) -> Packing {
        let (judge, parts) = (self.judge, self.field.parts());
        let length = judge.catalogue.length(parts);
        let cost = match self.goal {
            Goal::Length => length,
            Goal::Score => {
                let score = judge.bin_score(&self.field.bin(parts), true);
                let as_length = score / (judge.weights.material * self.field.usable.size().y);
                length + PATH_WEIGHT * (as_length - length)
            }
        };
        Packing { parts: parts.to_vec(), length, cost }
    }

    /// Lets the overlap that there is push the parts apart.
    pub fn spread(&mut self) -> Option<Packing> {
        self.field.squeeze(self.limit, &mut self.budget, &mut self.random).then(|| self.packing())
    }

    pub fn into_field(self) -> Field<'a> {
        self.field
    }

    /// The whole sheet.
    pub fn bin(&self, packing: &Packing) -> Bin {
        self.field.bin(&packing.parts)
    }

    /// Another packing that costs no more than `rise` more, if it finds one.
    pub fn iterate(&mut self, from: &Packing, rise: f64) -> Option<Packing> {
        let gamble = if self.goal == Goal::Score { GAMBLE * self.part_length * self.fraction() } else { 0.0 };
        let bound = (from.length + rise + gamble).min(self.limit);
        self.iterations += 1;
        self.disturb(from, bound);
        let found = self.settle(from, bound).filter(|found| found.cost <= from.cost + rise);
        let has_gained = found.as_ref().is_some_and(|found| found.cost < from.cost - GOOD_GAIN * self.shrinking);
        self.shrinking = (self.shrinking * if has_gained { BOLDER } else { WARIER })
            .min(MOST_SHRINKING * (from.length - self.field.usable.min.x))
            .max(LEAST_SHRINKING * self.part_length);
        found
    }

    fn fraction(&mut self) -> f64 {
        self.random.random()
    }

    /// Ends the sheet short of `bound`, and makes a change that single moves seldom make.
    fn disturb(&mut self, from: &Packing, bound: f64) {
        let (start, length) = (self.field.usable.min.x, (bound - self.shrinking * self.fraction()).max(self.least));
        let split = start + (length - start) * self.fraction();
        self.field.restore(&from.parts);
        self.field.resize(length, split);
        self.field.forget_weights();
        self.budget.spend(1);
        if self.goal == Goal::Score && self.random.random_bool(FORCED) {
            self.force_on_to_an_edge();
        } else if let Ok(&(perturbation, _)) = PERTURBATIONS.choose_weighted(&mut self.random, |own| own.1) {
            self.field.perturb(perturbation, &mut self.budget, &mut self.random);
        }
    }

    fn settle(&mut self, from: &Packing, bound: f64) -> Option<Packing> {
        let how = Wandering {
            rounds: self.goal.rounds(),
            usual_strain: self.usual_strain,
            least_area: MOST_TO_MOVE * self.mean_area * self.fraction(),
            haste: self.random.random_range(HASTES[0]..=HASTES[1]),
        };
        let strain = self.field.wander(&from.parts, how, &mut self.budget, &mut self.random)?;
        if strain > 0.0 {
            self.usual_strain = Some(how.usual_strain.map_or(strain, |usual| usual * (strain / usual).powf(RECENCY)));
        }
        let loose = (self.field.overlap() == 0.0).then(|| self.packing());
        let bound = loose.as_ref().map_or(bound, |loose| loose.length);
        let is_squeezed = self.field.squeeze(bound, &mut self.budget, &mut self.random);
        is_squeezed.then(|| self.packing()).into_iter().chain(loose).min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    fn force_on_to_an_edge(&mut self) {
        let part = self.random.random_range(0..self.field.parts().len());
        (self.field.seeks_edges, self.field.stiffness) = (true, FORCING);
        self.field.relocate(part, false, &mut self.random);
        (self.field.seeks_edges, self.field.stiffness) = (false, 1.0);
    }
}
