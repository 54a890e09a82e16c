//! The biased random-key genetic algorithm over orders, decoded by Bottom-left.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::sheets::smaller_stock::with_cheapest_last;
use super::stage::Stage;
use super::{Archive, Found, Method, Search};
use crate::budget::{Budget, Random};
use crate::nest::{BottomLeft, Catalogue, Piece, shelve};

const POPULATION: usize = 50;
const ELITE: usize = 10;
const PAPER_GENERATIONS: u64 = 10;
const ELITE_BIAS: f64 = 0.7;
const SWAPS: usize = 5;
/// The stock that parts may need, over their area.
const MOST_WASTE: f64 = 1.6;
/// With more copies of each part than this, lattices are likelier to win than not.
const MANY_COPIES: usize = 100;
/// Generations without a better result after which the full search moves on.
const STALE: u64 = 15;

#[derive(Clone)]
struct Chromosome {
    /// Numbers of pieces.
    order: Vec<usize>,
    /// For each piece, its item and its rotation gene.
    pieces: Vec<Piece>,
    lattices: bool,
    /// A stock that is started before the other new sheets, and how often.
    favourite: Option<(usize, usize)>,
}

pub fn evolve(search: &Search<'_>, archive: &mut Archive<'_>, budget: &Budget<'_>, random: &mut Random) {
    let (catalogue, tuning, is_paper) = (archive.judge.catalogue, search.tuning, search.method == Method::Paper);
    let by_clock = !is_paper && search.generations.is_none();
    let [first_budget, single, several] =
        [tuning.first_nest, tuning.brkga, tuning.brkga_on_several_sheets].map(|share| budget.share(share));
    let usual = if is_paper { PAPER_GENERATIONS } else { u64::MAX };
    let generations = if search.runs(Stage::Brkga) { search.generations.unwrap_or(usual) } else { 0 };
    let mut population: Vec<(Found, Chromosome)> = Vec::new();
    let bottom_left = BottomLeft::new(catalogue);
    let mut seen: FxHashSet<u64> = FxHashSet::default();
    let (mut newcomers, mut stale) = (first_population(catalogue, is_paper, random), 0);
    for _ in 0..=generations {
        if !is_paper {
            newcomers.retain(|chromosome| {
                seen.insert(std::hash::BuildHasher::hash_one(
                    &rustc_hash::FxBuildHasher,
                    (chromosome.sequence(catalogue), chromosome.lattices, chromosome.favourite),
                ))
            });
        }
        let leader = population.first().map(|member| member.0.clone());
        let mut waiting = &newcomers[..];
        while !waiting.is_empty() {
            let own = match archive.leaders().first() {
                None => first_budget,
                Some(_) if !by_clock => *budget,
                Some(best) if best.nest.bins.len() == 1 && best.nest.left.is_empty() => single,
                Some(_) => several,
            };
            if (own.is_over() || catalogue.is_full()) && !archive.is_empty() {
                return;
            }
            let size = if archive.is_empty() { 2 } else { POPULATION };
            let (batch, rest) = waiting.split_at(size.min(waiting.len()));
            let judge = &archive.judge;
            let decoded = |c: &Chromosome| {
                let nest = bottom_left.decode(&c.sequence(catalogue), &c.supply(catalogue), c.lattices, &own);
                // There must be a first result, however little time there is.
                let nest =
                    nest.or_else(|(nest, rest)| archive.is_empty().then(|| shelve(catalogue, nest, rest)).ok_or(()));
                nest.ok().map(|nest| judge.assess(with_cheapest_last(catalogue, nest, &own)))
            };
            let results: Vec<Option<Found>> = batch.par_iter().with_max_len(1).map(decoded).collect();
            for (found, chromosome) in
                results.into_iter().zip(batch).filter_map(|(found, chromosome)| Some((found?, chromosome)))
            {
                if archive.is_empty() {
                    archive.judge.calibrate(&found.figures);
                }
                archive.keep(&found);
                population.push((found, chromosome.clone()));
            }
            waiting = rest;
        }
        population.sort_by(|a, b| archive.judge.compare(&a.0, &b.0));
        population.truncate(POPULATION);
        let Some(best) = population.first() else { return };
        stale =
            if leader.is_some_and(|leader| archive.judge.compare(&leader, &best.0).is_le()) { stale + 1 } else { 0 };
        if !is_paper && stale == STALE {
            return;
        }
        newcomers = offspring(catalogue, &population, is_paper, random);
    }
}

impl Chromosome {
    /// The pieces in order. If stock can run out, higher priorities go first.
    fn sequence(&self, catalogue: &Catalogue<'_>) -> Vec<Piece> {
        let batch = catalogue.batch;
        let mut pieces: Vec<Piece> = self.order.iter().map(|&piece| self.pieces[piece]).collect();
        if batch.stock().iter().all(|stock| !stock.is_strip() && stock.count < pieces.len()) {
            pieces.sort_by_key(|piece| std::cmp::Reverse(batch.items()[piece.item].line.priority));
        }
        pieces
    }

    fn supply(&self, catalogue: &Catalogue<'_>) -> Vec<(usize, usize)> {
        let (stocks, mut supply) = (catalogue.batch.stock(), catalogue.batch.supply());
        if let Some((favourite, count)) = self.favourite {
            // Once it has had its turns, it is the last choice.
            supply.retain(|own| own.0 != favourite);
            let (at_hand, count) =
                (supply.partition_point(|own| stocks[own.0].is_at_hand()), count.min(stocks[favourite].count));
            supply.insert(at_hand, (favourite, count));
            supply.push((favourite, stocks[favourite].count - count));
        }
        supply
    }

    /// With another favourite, if the stock has prices and so the largest sheet may not be the best.
    fn restocked(self, catalogue: &Catalogue<'_>, random: &mut Random) -> Self {
        let (batch, stocks) = (catalogue.batch, catalogue.batch.stock());
        if let Some(&coil) = batch.choice_of_coils().choose(random) {
            return Self { favourite: Some((coil, usize::MAX)), ..self };
        }
        let priced: Vec<usize> =
            (0..stocks.len()).filter(|&i| stocks[i].price.is_some() && !stocks[i].is_at_hand()).collect();
        if priced.len() < 2 || random.random() {
            return self;
        }
        let stock = priced[random.random_range(0..priced.len())];
        let area: f64 =
            batch.items().iter().zip(&catalogue.kinds).map(|(item, kind)| item.quantity as f64 * kind.area).sum();
        let most = (MOST_WASTE * area / stocks[stock].area()).ceil() as usize;
        Self { favourite: Some((stock, random.random_range(0..=most))), ..self }
    }

    fn swapped(mut self, swaps: usize, random: &mut Random) -> Self {
        let count = self.order.len();
        (0..swaps).for_each(|_| self.order.swap(random.random_range(0..count), random.random_range(0..count)));
        self
    }

    /// Gives one piece, or all copies of its item, another rotation gene.
    fn turned(mut self, catalogue: &Catalogue<'_>, random: &mut Random) -> Self {
        let chosen = random.random_range(0..self.pieces.len());
        let (item, all) = (self.pieces[chosen].item, random.random::<bool>());
        let pose = random.random_bool(0.8).then(|| random.random_range(catalogue.kinds[item].poses.clone()));
        self.pieces
            .iter_mut()
            .enumerate()
            .filter(|(i, piece)| *i == chosen || (all && piece.item == item))
            .for_each(|(_, piece)| piece.pose = pose);
        self
    }

    /// The next unused piece of one parent or the other, with that parent's gene for it.
    fn crossed(elite: &Self, other: &Self, random: &mut Random) -> Self {
        let mut child = Self { order: Vec::new(), ..elite.clone() };
        let (mut used, mut cursors) = (vec![false; elite.order.len()], [0, 0]);
        while child.order.len() < used.len() {
            let side = usize::from(!random.random_bool(ELITE_BIAS));
            let parent = [elite, other][side];
            while used[parent.order[cursors[side]]] {
                cursors[side] += 1;
            }
            let piece = parent.order[cursors[side]];
            (used[piece], child.pieces[piece]) = (true, parent.pieces[piece]);
            child.order.push(piece);
        }
        child
    }
}

fn first_population(catalogue: &Catalogue<'_>, is_paper: bool, random: &mut Random) -> Vec<Chromosome> {
    let items = catalogue.batch.items().iter().enumerate();
    let pieces: Vec<Piece> =
        items.flat_map(|(item, own)| std::iter::repeat_n(Piece { item, pose: None }, own.quantity)).collect();
    let plain = Chromosome { order: (0..pieces.len()).collect(), pieces, lattices: false, favourite: None };
    let sorted = |key: &dyn Fn(usize) -> f64| {
        let mut chromosome = plain.clone();
        chromosome.order.sort_by(|&a, &b| key(plain.pieces[a].item).total_cmp(&key(plain.pieces[b].item)));
        chromosome
    };
    let area = |item: usize| catalogue.kinds[item].area;
    let bounds = |item: usize| catalogue.poses[catalogue.kinds[item].poses.start].bounds;
    let mut population = vec![sorted(&|item| -bounds(item).area()), sorted(&|item| -area(item))];
    if is_paper {
        population.extend([sorted(&area), sorted(&|item| bounds(item).area())]);
        population.resize_with(POPULATION, || {
            let mut chromosome = plain.clone();
            chromosome.order.shuffle(random);
            chromosome
        });
        return population;
    }
    population.insert(1, Chromosome { lattices: true, ..population[0].clone() });
    population.push(sorted(&|item| -bounds(item).size().length()));
    for turn in 0..2 {
        let mut aligned = population[0].clone();
        aligned.pieces.iter_mut().for_each(|piece| piece.pose = catalogue.kinds[piece.item].poses.clone().nth(turn));
        population.push(aligned);
    }
    let is_repetitive = plain.order.len() > MANY_COPIES * catalogue.batch.items().len();
    // Large parts first is nearly always right, so the rest only disturb that order.
    while population.len() < POPULATION {
        let noise: Vec<f64> = catalogue.kinds.iter().map(|_| random.random_range(0.3..1.0)).collect();
        let shaken = Chromosome {
            lattices: random.random_bool(if is_repetitive { 0.8 } else { 0.3 }),
            ..sorted(&|item| -bounds(item).area() * noise[item])
        };
        let swaps = if shaken.lattices { 0 } else { random.random_range(0..=SWAPS) };
        let shaken = shaken.swapped(swaps, random).turned(catalogue, random);
        population.push(shaken.restocked(catalogue, random));
    }
    population
}

fn offspring(
    catalogue: &Catalogue<'_>,
    population: &[(Found, Chromosome)],
    is_paper: bool,
    random: &mut Random,
) -> Vec<Chromosome> {
    let elite = ELITE.min(population.len());
    let pick = |random: &mut Random| {
        [0..elite, elite.min(population.len() - 1)..population.len()]
            .map(|range| &population[random.random_range(range)].1)
    };
    let mut children: Vec<Chromosome> = pick(random).map(|parent| parent.clone().swapped(SWAPS, random)).into();
    for i in 0..POPULATION - ELITE {
        let [elite, other] = pick(random);
        children.push(match i % 4 {
            0 if !is_paper => elite.clone().swapped(1, random).restocked(catalogue, random),
            1 if !is_paper => elite.clone().turned(catalogue, random),
            _ => Chromosome::crossed(elite, other, random),
        });
    }
    children
}
