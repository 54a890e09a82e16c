//! One sheet that is worth as much as can be, from more parts than it can take.

use rand::RngExt;
use rand::SeedableRng;
use rayon::prelude::*;

use crate::budget::{Budget, Random};
use crate::model::{CostModel, Machining};
use crate::nest::{Bin, BottomLeft, Catalogue, Kind, Piece, Rectangles, contents};
use crate::search::estimate::Judge;
use crate::search::rectangles::{cover, pack};
use crate::search::sheets::compaction::compacted;
use crate::search::sheets::exchange::Choosing;
use crate::search::sheets::repack::repack;
use crate::search::sheets::shared_edges::with_shared_edges;
use crate::search::sheets::sliver_removal::thinned;
use crate::search::sheets::waiting::Waiting;
use crate::search::tuning::Tuning;
use crate::search::{Search, Stage};

const MOST_DRAFTS: usize = 200;
/// With more waiting than this many sheets take, a draft starts from a mix of its own.
const PLENTY: f64 = 1.6;
/// The highest power to which a part's value for its area is raised, to give its share of a mix.
const MOST_GREED: f64 = 12.0;

/// Parts that cover this share of their boxes are drafted by them too, with so many moves, in all but one of so many drafts.
const PLATES: f64 = 0.93;
const DRAFT_MOVES: u64 = 500;
const DRAFTS_OF_PLATES: usize = 4;

pub struct Packer<'a> {
    pub catalogue: &'a Catalogue<'a>,
    bottom_left: BottomLeft<'a>,
    model: CostModel,
    machining: &'a Machining,
    pub tuning: &'a Tuning,
    /// Whether the parts are so nearly rectangles that sheets are drafted by their boxes too.
    pub has_plates: bool,
    weighs_shared_edges: bool,
}

impl<'a> Packer<'a> {
    pub fn new(catalogue: &'a Catalogue<'a>, search: &Search<'a>) -> Self {
        let Search { model, machining, tuning, .. } = *search;
        let has_plates =
            search.runs(Stage::Rectangles) && cover(&contents(catalogue, &catalogue.batch.quantities())) >= PLATES;
        Self {
            catalogue,
            bottom_left: BottomLeft::new(catalogue),
            model,
            machining,
            tuning,
            has_plates,
            weighs_shared_edges: search.weighs_shared_edges(catalogue.batch),
        }
    }

    /// The best of some drafts, repacked and then finished.
    pub fn pack(&self, stock: usize, mut waiting: Waiting, mut budget: Budget<'_>, randoms: &mut [Random]) -> Bin {
        let (catalogue, mut for_drafts) = (self.catalogue, budget.take(self.tuning.sheet_drafts));
        let value = |bin: &Bin| waiting.value_of(catalogue, &bin.parts);
        let better = |best: Bin, other: Bin| if value(&other) > value(&best) { other } else { best };
        // The first is finished whatever the time, since a sheet that was left half empty would be cut so.
        let mut best = self.draft(stock, &waiting, 0, &Budget::until(None), &mut randoms[0]);
        for round in 0..MOST_DRAFTS / randoms.len() {
            let own = if round == 0 { budget.clock_only() } else { for_drafts.clock_only() };
            let tries = randoms.len();
            let draft = |(i, random)| self.draft(stock, &waiting, 1 + round * tries + i, &own, random);
            let drafts: Vec<Bin> = randoms.par_iter_mut().enumerate().map(draft).collect();
            best = drafts.into_iter().fold(best, better);
            for_drafts.spend(best.parts.len() as u64 + 1);
            if for_drafts.is_over() {
                break;
            }
        }
        if let Some(other) = self.by_boxes(stock, &waiting, &mut budget, self.tuning.sheet_boxes, randoms) {
            best = better(best, other);
        }
        let mut bins = [thinned(catalogue, best, &waiting.values, &budget.share(self.tuning.slivers))];
        waiting.exchange(catalogue, &[], &bins[0].parts);
        repack(
            catalogue,
            &mut bins,
            &mut waiting,
            Choosing::THE_BEST,
            &mut budget.take(1.0 - self.sharing_share()),
            randoms,
        );
        self.finish(&bins[0], budget, randoms)
    }

    /// If the parts are nearly rectangles, it takes that `share` of the budget. Each sheet gets a few moves whatever the time.
    fn by_boxes(
        &self,
        stock: usize,
        waiting: &Waiting,
        budget: &mut Budget<'_>,
        share: f64,
        randoms: &mut [Random],
    ) -> Option<Bin> {
        if !self.has_plates {
            return None;
        }
        let (catalogue, room) = (self.catalogue, self.catalogue.usable(stock).area());
        let most = |(&count, kind): (&usize, &Kind)| count.min((room / kind.area) as usize + 1);
        let counts: Vec<usize> = waiting.counts.iter().zip(&catalogue.kinds).map(most).collect();
        let contents = Some(contents(catalogue, &counts)).filter(|own| !own.is_empty())?;
        let job = Rectangles::for_one_sheet(catalogue, contents, stock, &waiting.values);
        let draft = pack(&job, None, &mut Budget::until(None).with_work(DRAFT_MOVES), randoms, &mut |_| ());
        let packing = pack(&job, draft, &mut budget.take(share), randoms, &mut |_| ())?;
        job.nest(catalogue, &packing).bins.pop()
    }

    pub fn sharing_share(&self) -> f64 {
        if self.weighs_shared_edges { self.tuning.sheet_sharing } else { 0.0 }
    }

    /// The same parts with more edges shared.
    pub fn finish(&self, bin: &Bin, mut budget: Budget<'_>, randoms: &mut [Random]) -> Bin {
        if self.sharing_share() == 0.0 || bin.parts.is_empty() {
            return bin.clone();
        }
        let mut judge = Judge::new(self.catalogue, self.model, self.machining, self.tuning);
        judge.calibrate(&judge.bin_figures(bin, false));
        let for_annealing = budget.take(self.tuning.sheet_annealing);
        let annealed = randoms.par_iter_mut().map(|random| with_shared_edges(&judge, bin, for_annealing, random));
        let best = annealed.min_by(|a, b| judge.bin_score(a, false).total_cmp(&judge.bin_score(b, false)));
        compacted(&judge, best.as_ref().unwrap_or(bin), false, false, &budget.clock_only())
    }

    /// By Bottom-left: a mix of the parts, large ones first, and then whatever still fits.
    /// The first two drafts take the parts in proportion, with and without lattices. The rest are drawn at random.
    pub fn draft(
        &self,
        stock: usize,
        waiting: &Waiting,
        number: usize,
        budget: &Budget<'_>,
        random: &mut Random,
    ) -> Bin {
        let (catalogue, is_plain) = (self.catalogue, number < 2);
        let mut random = Random::from_rng(random);
        // Of every few drafts of plates, one is still by Bottom-left, which can use their notches and holes.
        if !is_plain
            && !number.is_multiple_of(DRAFTS_OF_PLATES)
            && let Some(bin) =
                self.by_boxes(stock, waiting, &mut budget.with_work(0), 0.0, std::slice::from_mut(&mut random))
        {
            return bin;
        }
        let items: Vec<usize> = (0..waiting.counts.len()).filter(|&item| waiting.counts[item] > 0).collect();
        let (area, room) = (|item: usize| catalogue.kinds[item].area, catalogue.usable(stock).area());
        let whole: f64 = items.iter().map(|&item| waiting.counts[item] as f64 * area(item)).sum();
        let best_rate = items.iter().map(|&item| waiting.values[item] / area(item)).fold(f64::MIN_POSITIVE, f64::max);
        let greed = MOST_GREED * random.random::<f64>();
        let mut weight = |&item: &usize| match is_plain || whole < PLENTY * room {
            true => waiting.counts[item] as f64 * area(item),
            false => (waiting.values[item] / area(item) / best_rate).powf(greed) * random.random::<f64>().powi(3),
        };
        let weights: Vec<f64> = items.iter().map(&mut weight).collect();
        let for_mix = room * if is_plain { 0.9 } else { random.random_range(0.6..1.1) } / weights.iter().sum::<f64>();

        let mut runs = Vec::new();
        for (&item, weight) in items.iter().zip(weights) {
            let poses = catalogue.kinds[item].poses.clone();
            let size =
                catalogue.poses[poses.start].bounds.area() * if is_plain { 1.0 } else { random.random_range(0.4..1.0) };
            let pose = (!is_plain && random.random_bool(0.3)).then(|| random.random_range(poses));
            let count = (weight * for_mix / area(item) + if is_plain { 0.5 } else { random.random() }) as usize;
            runs.push((size, Piece { item, pose }, count));
        }
        runs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut fillers = items;
        fillers.sort_by(|&a, &b| waiting.values[b].total_cmp(&waiting.values[a]));
        let fillers = fillers.into_iter().map(|item| (Piece { item, pose: None }, usize::MAX));
        let runs: Vec<(Piece, usize)> = runs.into_iter().map(|run| (run.1, run.2)).chain(fillers).collect();
        self.bottom_left.fill_sheet(
            &Bin { stock, parts: Vec::new() },
            &runs,
            &waiting.counts,
            number.is_multiple_of(2),
            budget,
        )
    }
}
