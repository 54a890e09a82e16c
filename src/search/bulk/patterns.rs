//! A large order of few kinds of part: which layouts to cut and how often, by column generation.

use rand::RngExt;
use rayon::prelude::*;

use super::mix::{Column, Mix, Worths};
use super::packer::Packer;
use crate::budget::{Budget, Random};
use crate::nest::Bin;
use crate::search::sheets::exchange::Choosing;
use crate::search::sheets::repack::repack;
use crate::search::sheets::sliver_removal::thinned;
use crate::search::sheets::waiting::Waiting;

/// The most rounds of patterns by Bottom-left without a gain.
const STALE_ROUNDS: usize = 40;
const DRAFTS_A_ROUND: usize = 8;
/// The rounds in which patterns that are in use are repacked.
const REPACKING_ROUNDS: usize = 40;
/// What stock at hand costs, beside 1 for the dearest sheet. It is not nothing, so that none is used for no parts.
const AT_HAND: f64 = 0.01;
/// Leaving a part uncut costs as much as cutting this many times its area.
const UNCUT: f64 = 50.0;
/// The share of a part's plain value in what it is worth to a new pattern. The programme alone may call it worthless.
const PLAIN_SHARE: f64 = 0.1;
/// What a pattern must gain to be kept, and a count may lack of a whole number.
const SLIGHT: f64 = 1e-6;

struct Pattern {
    bin: Bin,
    counts: Vec<usize>,
}

struct Patterns<'a> {
    packer: &'a Packer<'a>,
    /// The whole order, at its plain values.
    order: Waiting,
    penalties: Vec<f64>,
    stock: Vec<(f64, Option<usize>)>,
    list: Vec<Pattern>,
}

/// Each layout with its count. What is over, being less than a sheet of each, is left to another search.
pub fn choose(packer: &Packer<'_>, mut budget: Budget<'_>, randoms: &mut [Random]) -> Vec<(Bin, usize)> {
    let mut patterns = Patterns::new(packer);
    let mut search = budget.take(1.0 - packer.sharing_share());
    patterns.start(&search.clock_only().share(packer.tuning.first_patterns), &mut randoms[0]);
    let for_drafts =
        if packer.has_plates { packer.tuning.pattern_drafts_of_plates } else { packer.tuning.pattern_drafts };
    patterns.draft(search.take(for_drafts), randoms);
    for round in 0..REPACKING_ROUNDS {
        patterns.repack(search.take(1.0 / (REPACKING_ROUNDS - round) as f64), randoms);
    }
    let chosen = patterns.whole_repeats();
    let mut to_come: usize = chosen.iter().map(|own| own.1).sum();
    let finished = |(bin, repeats): (&Bin, usize)| {
        let own = budget.take(repeats as f64 / to_come as f64);
        to_come -= repeats;
        (packer.finish(bin, own, randoms), repeats)
    };
    chosen.into_iter().map(finished).collect()
}

impl<'a> Patterns<'a> {
    fn new(packer: &'a Packer<'a>) -> Self {
        let (catalogue, batch) = (packer.catalogue, packer.catalogue.batch);
        let dearest = batch.stock().iter().map(|stock| stock.outlay()).fold(f64::MIN_POSITIVE, f64::max);
        let stock = batch.stock().iter().map(|stock| {
            ((stock.outlay() / dearest).max(AT_HAND), Some(stock.count).filter(|&count| count < batch.part_count()))
        });
        let smallest = batch.stock().iter().map(|stock| stock.area()).fold(f64::MAX, f64::min);
        let order = Waiting::new(catalogue, batch.items().iter().map(|item| item.quantity).collect());
        let penalties = catalogue.kinds[..order.counts.len()].iter().map(|kind| UNCUT * kind.area / smallest).collect();
        Self { packer, order, penalties, stock: stock.collect(), list: Vec::new() }
    }

    fn mix(&self) -> (Mix<'_>, Vec<Column<'_>>) {
        let columns = self.list.iter().map(|own| Column { stock: own.bin.stock, counts: &own.counts }).collect();
        (Mix { demands: &self.order.counts, penalties: &self.penalties, stock: &self.stock }, columns)
    }

    fn repeats(&self) -> Vec<f64> {
        let (mix, columns) = self.mix();
        mix.repeats(&columns).unwrap_or_else(|| vec![0.0; columns.len()])
    }

    /// With the order at those worths.
    fn worths(&self) -> Option<(Worths, Waiting)> {
        let (mix, columns) = self.mix();
        let worths = mix.worths(&columns)?;
        let whole =
            |values: &[f64]| values.iter().zip(&self.order.counts).map(|(value, &count)| value * count as f64).sum();
        let [dual, plain]: [f64; 2] = [whole(&worths.items), whole(&self.order.values)];
        let blend = |(own, usual): (&f64, &f64)| own + PLAIN_SHARE * usual * dual / plain;
        let values = worths.items.iter().zip(&self.order.values).map(blend).collect();
        Some((worths, Waiting { values, ..self.order.clone() }))
    }

    /// Keeps the layout, and says so, if it would lower the cost.
    fn offer(&mut self, bin: Bin, worths: Option<&Worths>, budget: &Budget<'_>) -> bool {
        let catalogue = self.packer.catalogue;
        let gains = |bin: &Bin| {
            worths.is_none_or(|worths| {
                let parts = catalogue.counts(&bin.parts).into_iter().zip(&worths.items);
                parts.map(|(count, worth)| count as f64 * worth).sum::<f64>() > worths.stock[bin.stock] + SLIGHT
            })
        };
        let sound = Some(bin).filter(gains).map(|bin| thinned(catalogue, bin, &self.order.values, budget));
        let kept = sound.filter(|bin| !bin.parts.is_empty() && gains(bin));
        kept.map(|bin| self.list.push(Pattern { counts: catalogue.counts(&bin.parts), bin })).is_some()
    }

    /// On each stock, the order in proportion. These are finished whatever the time.
    fn start(&mut self, budget: &Budget<'_>, random: &mut Random) {
        for (stock, number) in (0..self.stock.len()).flat_map(|stock| [(stock, 0), (stock, 1)]) {
            self.offer(self.packer.draft(stock, &self.order, number, &Budget::until(None), random), None, budget);
        }
    }

    fn draft(&mut self, mut budget: Budget<'_>, randoms: &mut [Random]) {
        let (mut stale, clock) = (0, budget.clock_only());
        while let Some((worths, wanted)) = self.worths().filter(|_| stale < STALE_ROUNDS && !clock.is_over()) {
            let some_drafts = |random: &mut Random| {
                let draft = |number: usize| {
                    self.packer.draft(random.random_range(0..self.stock.len()), &wanted, 2 + number, &clock, random)
                };
                (0..DRAFTS_A_ROUND).map(draft).collect::<Vec<Bin>>()
            };
            let drafts: Vec<Bin> = randoms.par_iter_mut().flat_map_iter(some_drafts).collect();
            let gains = drafts.into_iter().filter(|bin| self.offer(bin.clone(), Some(&worths), &clock)).count();
            stale = if gains > 0 { 0 } else { stale + 1 };
            budget.spend(DRAFTS_A_ROUND as u64);
            if budget.is_over() {
                return;
            }
        }
    }

    /// Patterns are drawn by how often they are cut, so the time goes where it saves most.
    fn repack(&mut self, budget: Budget<'_>, randoms: &mut [Random]) {
        let Some((worths, wanted)) = self.worths().filter(|_| !budget.is_over()) else { return };
        let (catalogue, repeats) = (self.packer.catalogue, self.repeats());
        let repacked = |random: &mut Random| {
            let mut drawn = random.random::<f64>() * repeats.iter().sum::<f64>();
            let pattern = repeats.iter().position(|repeats| {
                drawn -= repeats;
                drawn < 0.0
            })?;
            let (mut bins, mut waiting) = ([self.list[pattern].bin.clone()], wanted.clone());
            waiting.exchange(catalogue, &[], &bins[0].parts);
            repack(
                catalogue,
                &mut bins,
                &mut waiting,
                Choosing::THE_BEST,
                &mut budget.clone(),
                std::slice::from_mut(random),
            );
            bins.into_iter().next()
        };
        let results: Vec<Bin> = randoms.par_iter_mut().filter_map(repacked).collect();
        results.into_iter().for_each(|bin| _ = self.offer(bin, Some(&worths), &budget));
    }

    /// The mix rounded down, the most repeated first. No part is cut more often than it is ordered.
    fn whole_repeats(&self) -> Vec<(&Bin, usize)> {
        let mut in_use: Vec<(&Pattern, f64)> = self.list.iter().zip(self.repeats()).collect();
        in_use.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut left, mut chosen) = (self.order.counts.clone(), Vec::new());
        for (pattern, repeats) in in_use {
            let possible = left.iter().zip(&pattern.counts).filter_map(|(left, count)| left.checked_div(*count));
            let repeats = possible.fold((repeats + SLIGHT) as usize, usize::min);
            left.iter_mut().zip(&pattern.counts).for_each(|(left, count)| *left -= repeats * count);
            chosen.extend((repeats > 0).then_some((&pattern.bin, repeats)));
        }
        chosen
    }
}
