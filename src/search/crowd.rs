//! Makes sheets worth more: exchanges some of their parts for waiting ones of more value, and separates them again.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::knob;
use crate::budget::{Budget, Random};
use crate::nest::{Bin, Catalogue, Field, Patience, Placed};

const PATIENCE: Patience = Patience { rounds: 100, strikes: 3 };
/// How often a newcomer looks for a better place before it pushes the others aside.
const LOOKS: usize = 8;
/// On a sheet of this many parts, some do not move.
const CROWDED: usize = 400;
/// The exchanges that are drawn, of which the one whose gain is nearest to the aim is tried.
const DRAWS: usize = 6;
/// The factors on the aim after a gain, and after a failure.
const BOLDER: f64 = 1.5;
const WARIER: f64 = 0.8;
/// The least and the most gain that is aimed at, in the value of a sheet's mean part.
const AIMS: [f64; 2] = [0.05, 8.0];
/// What one step of priority multiplies a part's value by, and the most steps that count.
const PRIORITY_STEP: f64 = 1e3;
const MOST_PRIORITY_STEPS: usize = 4;

/// The parts that have no place yet. Both lists have an entry for each item.
#[derive(Clone)]
pub struct Waiting {
    pub counts: Vec<usize>,
    pub values: Vec<f64>,
}

impl Waiting {
    /// A part is worth about the sheet that it takes. Large and hollow ones are worth more, being harder to place later.
    pub fn new(catalogue: &Catalogue<'_>, counts: Vec<usize>) -> Self {
        let kinds = &catalogue.kinds[..counts.len()];
        let (hull, power) = (knob("HULL", 0.5), knob("POWER", 1.1));
        let values = kinds.iter().map(|kind| (kind.area.powf(1.0 - hull) * kind.size.powf(2.0 * hull)).powf(power));
        Self { counts, values: values.collect() }
    }

    pub fn by_priority(mut self, catalogue: &Catalogue<'_>) -> Self {
        let steps = catalogue.batch.priority_steps();
        let skipped = steps.iter().max().map_or(0, |most| most.saturating_sub(MOST_PRIORITY_STEPS));
        for (value, steps) in self.values.iter_mut().zip(steps) {
            *value *= PRIORITY_STEP.powi(steps.saturating_sub(skipped) as i32);
        }
        self
    }

    pub fn is_empty(&self) -> bool {
        self.counts.iter().all(|&count| count == 0)
    }

    /// The item of each copy.
    pub fn copies(&self) -> Vec<usize> {
        self.counts.iter().enumerate().flat_map(|(item, &count)| std::iter::repeat_n(item, count)).collect()
    }

    pub fn value_of(&self, catalogue: &Catalogue<'_>, parts: &[Placed]) -> f64 {
        catalogue.counts(parts).iter().zip(&self.values).map(|(&count, value)| count as f64 * value).sum()
    }

    /// Takes back the parts of one sheet and gives out those of another, if there are enough.
    pub fn exchange(&mut self, catalogue: &Catalogue<'_>, old: &[Placed], new: &[Placed]) -> bool {
        let changes = catalogue.counts(old).into_iter().zip(catalogue.counts(new));
        let counts = self.counts.iter().zip(changes).map(|(count, (back, out))| (count + back).checked_sub(out));
        counts.collect::<Option<Vec<usize>>>().map(|counts| self.counts = counts).is_some()
    }
}

/// Until no part is waiting, or the budget is spent. In each round, each of the `randoms` works on a sheet.
pub fn crowd(
    catalogue: &Catalogue<'_>,
    bins: &mut [Bin],
    waiting: &mut Waiting,
    budget: &mut Budget<'_>,
    randoms: &mut [Random],
) {
    let (mut aims, mut turn) = (vec![1.0; bins.len()], 0);
    let most_parts = bins.iter().map(|bin| bin.parts.len()).max().unwrap_or(0);
    let work = knob("SLICE", 3.0) as u64 * effort(most_parts);
    while !budget.is_over() && !waiting.is_empty() && !bins.is_empty() {
        let slice = budget.with_work(budget.work_left().map_or(work, |left| left.min(work)));
        let work_on = |(island, random): (usize, &mut Random)| {
            let sheet = (turn + island) % bins.len();
            let mut own = Crowder { catalogue, bin: bins[sheet].clone(), waiting: waiting.clone(), aim: aims[sheet] };
            own.run(slice, random);
            (sheet, own.bin, own.aim)
        };
        let results: Vec<(usize, Bin, f64)> = randoms.par_iter_mut().enumerate().map(work_on).collect();
        for (sheet, bin, aim) in results {
            let [old, new] = [&bins[sheet].parts, &bin.parts];
            if waiting.value_of(catalogue, new) >= waiting.value_of(catalogue, old)
                && waiting.exchange(catalogue, old, new)
            {
                (bins[sheet], aims[sheet]) = (bin, aim);
            }
        }
        turn += randoms.len();
        budget.spend(work);
    }
}

/// The work, in moves, that one exchange may take on a sheet of that many parts.
fn effort(parts: usize) -> u64 {
    knob("EFFORT", 12.0) as u64 * parts.clamp(30, knob("CAP", 200.0) as usize) as u64
}

struct Crowder<'a> {
    catalogue: &'a Catalogue<'a>,
    bin: Bin,
    waiting: Waiting,
    aim: f64,
}

struct Exchange {
    newcomers: Vec<usize>,
    /// Places among the sheet's parts, rising.
    leavers: Vec<usize>,
    gain: f64,
}

impl<'a> Crowder<'a> {
    fn run(&mut self, mut budget: Budget<'_>, random: &mut Random) {
        let catalogue = self.catalogue;
        while !budget.is_over() && !self.waiting.is_empty() {
            budget.spend(1 + self.bin.parts.len() as u64 / 4);
            let before = self.waiting.value_of(catalogue, &self.bin.parts);
            let (mut likeliest, screened) = (None::<(f64, Field<'_>)>, knob("SCREEN", 12.0) as u64);
            for _ in 0..screened {
                let Some((gain, field)) =
                    self.draw(before, random).and_then(|own| Some((own.gain, self.make(&own, random)?)))
                else {
                    continue;
                };
                let odds = f64::from(field.overlap()) / gain.powf(knob("GAMMA", 0.5));
                likeliest = likeliest.filter(|known| known.0 <= odds).or(Some((odds, field)));
                if odds == 0.0 || budget.is_over() {
                    break;
                }
            }
            budget.spend(screened * (LOOKS + self.bin.parts.len() / 8) as u64);
            let Some((_, mut field)) = likeliest else { continue };
            let mut own = budget.with_work(effort(self.bin.parts.len()));
            field.separate(PATIENCE, &mut own, random);
            budget.spend(own.spent());
            // If the parts cannot be separated, the least that must go is left out.
            let result = field.without_overlap(&self.waiting.values);
            let after = self.waiting.value_of(catalogue, &result.parts);
            // With the same parts, the layout has still been shaken up to make room.
            if after >= before && self.waiting.exchange(catalogue, &self.bin.parts, &result.parts) {
                self.bin = result;
            }
            self.aim = (self.aim * if after > before { BOLDER } else { WARIER }).clamp(AIMS[0], AIMS[1]);
        }
    }

    fn draw(&self, whole_value: f64, random: &mut Random) -> Option<Exchange> {
        let (Waiting { counts, values }, parts) = (&self.waiting, &self.bin.parts);
        let items: Vec<usize> = (0..counts.len()).filter(|&item| counts[item] > 0).collect();
        let item_of = |place: usize| self.catalogue.poses[parts[place].pose].kind;
        let mut exchange = || {
            let count = if random.random_bool(0.7) { 1 } else { random.random_range(2..=2 + self.aim as usize) };
            let newcomers: Vec<usize> = (0..count).filter_map(|_| items.choose(random).copied()).collect();
            let leaving = [0, 1, 1, 1, 2, 2, 3]
                .choose(random)
                .filter(|_| (1..CROWDED).contains(&parts.len()))
                .map_or(0, |&count| count);
            let mut leavers: Vec<usize> = (0..leaving.min(1)).map(|_| random.random_range(0..parts.len())).collect();
            for _ in 1..leaving {
                // Neighbours leave one large vacancy.
                let distance = |place: &usize| parts[*place].at.distance(parts[leavers[0]].at);
                let drawn = (0..parts.len().div_ceil(4)).map(|_| random.random_range(0..parts.len()));
                let neighbour =
                    drawn.filter(|place| !leavers.contains(place)).min_by(|a, b| distance(a).total_cmp(&distance(b)));
                leavers.extend(neighbour);
            }
            leavers.sort_unstable();

            let is_at_hand = |item: &usize| newcomers.iter().filter(|own| *own == item).count() <= counts[*item];
            let gain = newcomers.iter().map(|&item| values[item]).sum::<f64>()
                - leavers.iter().map(|&place| values[item_of(place)]).sum::<f64>();
            let is_change = leavers.iter().all(|&place| !newcomers.contains(&item_of(place)));
            (gain > 0.0 && is_change && newcomers.iter().all(is_at_hand)).then_some(Exchange {
                newcomers,
                leavers,
                gain,
            })
        };
        let aim = self.aim * whole_value / parts.len().max(1) as f64;
        let miss = |exchange: &Exchange| (exchange.gain / aim).ln().abs();
        (0..knob("DRAWS", DRAWS as f64) as usize).filter_map(|_| exchange()).min_by(|a, b| miss(a).total_cmp(&miss(b)))
    }

    /// With the newcomers where they overlap least.
    fn make(&self, exchange: &Exchange, random: &mut Random) -> Option<Field<'a>> {
        let (catalogue, mut bin) = (self.catalogue, self.bin.clone());
        let usable = catalogue.usable(bin.stock);
        let vacancies: Vec<Placed> = exchange.leavers.iter().rev().map(|&place| bin.parts.swap_remove(place)).collect();
        let newcomer = |&item: &usize| {
            let poses = catalogue.kinds[item].poses.clone();
            let (pose, fit) = poses.into_iter().find_map(|pose| Some((pose, catalogue.inner_fit(pose, usable)?)))?;
            // At the right-hand end it is sure to be among the parts that move.
            let at_end = fit.max - crate::geometry::point(0.0, fit.size().y * random.random::<f64>());
            Some(Placed { pose, at: vacancies.choose(random).map_or(at_end, |vacancy| fit.clamp(vacancy.at)) })
        };
        let newcomers: Vec<Placed> = exchange.newcomers.iter().map(newcomer).collect::<Option<_>>()?;
        let had_slivers = catalogue.has_slivers(&bin.parts);
        bin.parts.extend(&newcomers);
        let mut field = if had_slivers { Field::new(catalogue, &bin) } else { Field::against_slivers(catalogue, &bin) };
        for newcomer in &newcomers {
            if let Some(place) = field.parts().iter().rposition(|part| part == newcomer) {
                (0..knob("LOOKS", 8.0) as usize).for_each(|_| field.relocate(place, true, random));
            }
        }
        Some(field)
    }
}
