//! Makes one sheet worth more: exchanges some of its parts for waiting ones of more value, and separates them again.

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::sliver_removal::thinned;
use super::waiting::Waiting;
use crate::budget::{Budget, Random};
use crate::geometry::point;
use crate::nest::{Bin, BottomLeft, Catalogue, Field, Patience, Piece, Placed};
use crate::search::Judge;
use crate::search::strip::press::pressed_in;

const PATIENCE: Patience = Patience { rounds: 100, strikes: 3 };
/// The moves that one exchange may take for each part on the sheet, which counts as having between so many.
const EFFORT: u64 = 24;
const PARTS_FOR_EFFORT: [usize; 2] = [30, 200];
/// Exchanges that are pressed in aim at a gain between these shares of the sheet's value.
const PRESSED_GAINS: [f64; 2] = [0.01, 0.04];
/// On a sheet of this many parts, some do not move. None leaves it, and it gets only so many moves for an exchange.
const MANY_PARTS: usize = 400;
const EFFORT_AMONG_MANY: u64 = 800;
/// The exchanges that are made, of which the likeliest is separated: one for so many parts, within these bounds.
const PARTS_FOR_A_TRIAL: usize = 4;
const TRIALS: [usize; 2] = [4, 40];
/// The likeliest has the least overlap over its gain to this power.
const GAIN_POWER: f64 = 0.3;

/// The chance that an exchange has one newcomer, and the numbers of leavers that are drawn from.
const ONE_NEWCOMER: f64 = 0.7;
const LEAVERS: [usize; 7] = [0, 1, 1, 1, 2, 2, 3];
/// The factors on the aim after a gain, and after a failure.
const BOLDER: f64 = 1.5;
const WARIER: f64 = 0.8;
/// The least and the most gain that is aimed at, in the value of a sheet's mean part.
const AIMS: [f64; 2] = [0.05, 8.0];

/// A forced part whose value has been raised by more than this factor has, by that chance, the sheet cleared for it.
const FAVOURED: f64 = 2.0;
const CLEARS: f64 = 0.7;
/// The parts that are then taken off are worth less than a share of it, which is drawn between this and one.
const LEAST_CLEARED: f64 = 0.03;

/// How an exchange is chosen.
#[derive(Clone, Copy)]
pub struct Choosing<'a> {
    /// With a judge, an exchange that plain separation fails at is pressed in, which takes far longer.
    pub presses: Option<&'a Judge<'a>>,
    /// Whether several are tried for their overlap. That gains more, but seldom takes an awkward part.
    has_trials: bool,
    /// For each trial, the exchanges that are drawn. The one whose gain is nearest to the aim is made.
    draws: usize,
    /// How often a newcomer looks for a better place before it pushes the others aside.
    looks: usize,
    /// The chance that a valuable part is forced in, whatever the aim.
    forced: f64,
}

impl<'a> Choosing<'a> {
    pub fn pressing(judge: &'a Judge<'a>) -> Self {
        Self { presses: Some(judge), has_trials: true, ..Self::ANY }
    }

    /// Where there are more parts than can be placed.
    pub const THE_BEST: Self = Self { presses: None, has_trials: true, draws: 6, looks: 3, forced: 0.0 };
    /// Where every part should be.
    pub const ANY: Self = Self { presses: None, has_trials: false, draws: 16, looks: 8, forced: 0.25 };
}

/// The moves that one plain exchange may take.
pub fn effort(bin: &Bin) -> u64 {
    match bin.parts.len() {
        MANY_PARTS.. => EFFORT_AMONG_MANY,
        count => EFFORT * count.clamp(PARTS_FOR_EFFORT[0], PARTS_FOR_EFFORT[1]) as u64,
    }
}

pub struct Repacker<'a> {
    pub catalogue: &'a Catalogue<'a>,
    pub choosing: Choosing<'a>,
    pub bin: Bin,
    pub waiting: Waiting,
    /// The gain that an exchange should make, in the value of the sheet's mean part.
    pub aim: f64,
}

struct Exchange {
    newcomers: Vec<usize>,
    /// Places among the sheet's parts, rising.
    leavers: Vec<usize>,
    gain: f64,
}

impl<'a> Repacker<'a> {
    pub fn run(&mut self, mut budget: Budget<'a>, random: &mut Random) {
        let catalogue = self.catalogue;
        while !budget.is_over() && !self.waiting.is_empty() {
            let before = self.waiting.value_of(catalogue, &self.bin.parts);
            let aim = before
                * match self.choosing.presses {
                    Some(_) => random.random_range(PRESSED_GAINS[0]..PRESSED_GAINS[1]),
                    None => self.aim / self.bin.parts.len().max(1) as f64,
                };
            let is_forced = random.random_bool(self.chance_of_forcing());
            let newcomer = is_forced.then(|| self.valuable_part(random)).flatten();
            if let Some(item) = newcomer.filter(|&item| self.is_worth_clearing_for(item, random)) {
                self.clear_for(item, &mut budget, random);
                continue;
            }
            let field = match newcomer {
                Some(item) => self.forced(item, &mut budget, random),
                None => self.likeliest(aim, &mut budget, random),
            };
            let Some(field) = field else { continue };

            let result = self.separated(field, &mut budget, random).without_overlap(&self.waiting.values);
            let after = self.waiting.value_of(catalogue, &result.parts);
            // With the same parts, the layout has still been shaken up to make room.
            if after >= before && self.waiting.exchange(catalogue, &self.bin.parts, &result.parts) {
                self.bin = result;
            }
            if !is_forced {
                self.aim = (self.aim * if after > before { BOLDER } else { WARIER }).clamp(AIMS[0], AIMS[1]);
            }
        }
    }

    /// As far as it can be.
    fn separated(&self, mut field: Field<'a>, budget: &mut Budget<'a>, random: &mut Random) -> Field<'a> {
        let mut own = budget.with_work(effort(&self.bin));
        let is_free = field.separate(PATIENCE, &mut own, random);
        budget.spend(own.spent());
        match self.choosing.presses.filter(|_| !is_free && self.bin.parts.len() < MANY_PARTS) {
            Some(judge) => pressed_in(judge, field, budget, random),
            None => field,
        }
    }

    fn is_favoured(&self, item: usize) -> bool {
        self.waiting.counts[item] > 0 && self.waiting.favour(self.catalogue, item) > FAVOURED
    }

    fn chance_of_forcing(&self) -> f64 {
        let is_urgent =
            self.choosing.presses.is_some() && (0..self.waiting.counts.len()).any(|item| self.is_favoured(item));
        if is_urgent { CLEARS } else { self.choosing.forced }
    }

    /// One of the most valuable that are waiting.
    fn valuable_part(&self, random: &mut Random) -> Option<usize> {
        let Waiting { counts, values } = &self.waiting;
        let items = (0..counts.len()).filter(|&item| counts[item] > 0);
        let shaken = items.map(|item| (item, values[item] * random.random_range(0.5..1.0)));
        shaken.max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
    }

    fn is_worth_clearing_for(&self, item: usize, random: &mut Random) -> bool {
        self.is_favoured(item) && self.bin.parts.len() < MANY_PARTS && random.random_bool(CLEARS)
    }

    /// Takes the parts of little value off, so that the others can make room for the newcomer. Then they fill the gaps.
    fn clear_for(&mut self, newcomer: usize, budget: &mut Budget<'a>, random: &mut Random) {
        let (catalogue, values) = (self.catalogue, &self.waiting.values);
        let value = |part: &Placed| values[catalogue.poses[part.pose].kind];
        let least = values[newcomer] * LEAST_CLEARED.powf(random.random());
        let leavers: Vec<usize> = (0..self.bin.parts.len()).filter(|&i| value(&self.bin.parts[i]) < least).collect();
        budget.spend(self.choosing.looks as u64);
        let field = self.make(&[newcomer], &leavers, random).map(|field| self.separated(field, budget, random));
        let Some(bare) = field.filter(|own| own.overlap() == 0.0).map(|own| own.bin(own.parts())) else { return };

        let mut waiting = self.waiting.clone();
        waiting.exchange(catalogue, &self.bin.parts, &bare.parts);
        let mut items: Vec<usize> = (0..values.len()).filter(|&item| waiting.counts[item] > 0).collect();
        items.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        let runs: Vec<_> = items.into_iter().map(|item| (Piece { item, pose: None }, usize::MAX)).collect();
        let filled = BottomLeft::new(catalogue).fill_sheet(&bare, &runs, &waiting.counts, false, &budget.clock_only());
        budget.spend(effort(&filled));
        let result = thinned(catalogue, filled, values, &budget.clock_only());
        let gains = self.waiting.value_of(catalogue, &result.parts) > self.waiting.value_of(catalogue, &self.bin.parts);
        if gains && self.waiting.exchange(catalogue, &self.bin.parts, &result.parts) {
            self.bin = result;
        }
    }

    /// The sheet with that part on it, in place of a large one or of none.
    fn forced(&self, newcomer: usize, budget: &mut Budget<'_>, random: &mut Random) -> Option<Field<'a>> {
        let (values, parts) = (&self.waiting.values, &self.bin.parts);
        budget.spend(self.choosing.looks as u64);
        let value = |place: &usize| values[self.catalogue.poses[parts[*place].pose].kind];
        let drawn: Vec<usize> =
            (0..parts.len().min(self.choosing.draws)).map(|_| random.random_range(0..parts.len())).collect();
        let leaver = drawn
            .into_iter()
            .filter(|place| value(place) < values[newcomer])
            .max_by(|a, b| value(a).total_cmp(&value(b)));
        let leavers: Vec<usize> = leaver.filter(|_| parts.len() < MANY_PARTS && random.random()).into_iter().collect();
        self.make(&[newcomer], &leavers, random)
    }

    /// The sheet after the exchange that is likeliest to be worth separating.
    fn likeliest(&self, aim: f64, budget: &mut Budget<'_>, random: &mut Random) -> Option<Field<'a>> {
        let (counts, parts) = (&self.waiting.counts, self.bin.parts.len());
        let items: Vec<usize> = (0..counts.len()).filter(|&item| counts[item] > 0).collect();
        let Choosing { has_trials, draws, looks, .. } = self.choosing;
        let trials =
            if has_trials && parts < MANY_PARTS { (parts / PARTS_FOR_A_TRIAL).clamp(TRIALS[0], TRIALS[1]) } else { 1 };
        let miss = |exchange: &Exchange| (exchange.gain / aim).ln().abs();
        let mut best = None::<(f64, Field<'a>)>;
        for _ in 0..trials {
            // Setting up a field costs about a move for every eight parts.
            budget.spend((looks + parts / 8) as u64);
            let drawn = (0..draws).filter_map(|_| self.draw(&items, random)).min_by(|a, b| miss(a).total_cmp(&miss(b)));
            let Some((gain, field)) =
                drawn.and_then(|own| Some((own.gain, self.make(&own.newcomers, &own.leavers, random)?)))
            else {
                continue;
            };
            let odds = f64::from(field.overlap()) / gain.powf(GAIN_POWER);
            best = best.filter(|known| known.0 <= odds).or(Some((odds, field)));
            if odds == 0.0 || budget.is_over() {
                break;
            }
        }
        best.map(|best| best.1)
    }

    /// Of those `items`, if it is a gain.
    fn draw(&self, items: &[usize], random: &mut Random) -> Option<Exchange> {
        let Waiting { counts, values } = &self.waiting;
        let count = if random.random_bool(ONE_NEWCOMER) { 1 } else { random.random_range(2..=2 + self.aim as usize) };
        let newcomers: Vec<usize> = (0..count).filter_map(|_| items.choose(random).copied()).collect();
        let leavers = self.draw_leavers(random);
        let leaving = || leavers.iter().map(|&place| self.catalogue.poses[self.bin.parts[place].pose].kind);
        let gain =
            newcomers.iter().map(|&item| values[item]).sum::<f64>() - leaving().map(|item| values[item]).sum::<f64>();
        let is_at_hand = |item: &usize| newcomers.iter().filter(|own| *own == item).count() <= counts[*item];
        let is_sound = newcomers.iter().all(is_at_hand) && leaving().all(|item| !newcomers.contains(&item));
        (gain > 0.0 && is_sound).then_some(Exchange { newcomers, leavers, gain })
    }

    /// They are neighbours, so that they leave one large vacancy.
    fn draw_leavers(&self, random: &mut Random) -> Vec<usize> {
        let (parts, count) = (&self.bin.parts, LEAVERS[random.random_range(0..LEAVERS.len())]);
        if count == 0 || !(1..MANY_PARTS).contains(&parts.len()) {
            return Vec::new();
        }
        let first = random.random_range(0..parts.len());
        let (distance, mut leavers) = (|place: &usize| parts[*place].at.distance(parts[first].at), vec![first]);
        for _ in 1..count {
            let drawn = (0..parts.len().div_ceil(4)).map(|_| random.random_range(0..parts.len()));
            let neighbour =
                drawn.filter(|place| !leavers.contains(place)).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            leavers.extend(neighbour);
        }
        leavers.sort_unstable();
        leavers
    }

    /// With the newcomers where they overlap least.
    fn make(&self, newcomers: &[usize], leavers: &[usize], random: &mut Random) -> Option<Field<'a>> {
        let (catalogue, mut bin) = (self.catalogue, self.bin.clone());
        let usable = catalogue.usable(bin.stock);
        let vacancies: Vec<Placed> = leavers.iter().rev().map(|&place| bin.parts.swap_remove(place)).collect();
        let newcomer = |&item: &usize| {
            let poses = catalogue.kinds[item].poses.clone();
            let (pose, fit) = poses.into_iter().find_map(|pose| Some((pose, catalogue.inner_fit(pose, usable)?)))?;
            // At the right-hand end it is sure to be among the parts that move.
            let at_end = fit.max - point(0.0, fit.size().y * random.random::<f64>());
            Some(Placed { pose, at: vacancies.choose(random).map_or(at_end, |vacancy| fit.clamp(vacancy.at)) })
        };
        let newcomers: Vec<Placed> = newcomers.iter().map(newcomer).collect::<Option<_>>()?;
        let had_slivers = catalogue.has_slivers(&bin.parts);
        bin.parts.extend(&newcomers);
        let mut field = if had_slivers { Field::new(catalogue, &bin) } else { Field::against_slivers(catalogue, &bin) };
        for newcomer in &newcomers {
            if let Some(place) = field.parts().iter().rposition(|part| part == newcomer) {
                (0..self.choosing.looks).for_each(|_| field.relocate(place, true, random));
            }
        }
        Some(field)
    }
}
