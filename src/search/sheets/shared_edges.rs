//! Earns shared edges: anneals over sound layouts, moving a few parts at a time onto their neighbours' edges.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::budget::{Budget, Random};
use crate::geometry::tolerance::TINY;
use crate::nest::{Bin, Contact, Field, Nest, Patience, Placed};
use crate::search::{Archive, Judge};

/// The islands of a single sheet compare results this often.
const MEETINGS: usize = 4;
/// The first temperature on a small sheet, as a shared edge of this share of a typical part's size.
const HEAT: f64 = 0.6;
/// What shared length is worth against overlap while parts are being moved.
const REWARD: f32 = 0.1;
/// The shares of steps that shorten the sheet, and that swap two parts.
const SHRINKS: f64 = 0.1;
const SWAPS: f64 = 0.15;
const PATIENCE: Patience = Patience { rounds: 20, strikes: 1 };

pub fn earn_shared_edges(archive: &mut Archive<'_>, budget: Budget<'_>, randoms: &mut [Random]) {
    if budget.time_left().is_some_and(|left| left.as_millis() < 5) || budget.is_over() {
        return;
    }
    if archive.best().nest.bins.len() > 1 {
        on_several_sheets(archive, budget, randoms);
    } else {
        on_one_sheet(archive, budget, randoms);
    }
}

fn on_several_sheets(archive: &mut Archive<'_>, mut budget: Budget<'_>, randoms: &mut [Random]) {
    let sheets = &archive.best().nest.bins;
    let full_sheets = &sheets[..sheets.len() - 1];
    // Filling sheets breaks up their shared edges, so the tightest nest may be behind now and have the most to gain.
    if !archive.tightest().nest.bins.starts_with(full_sheets) {
        let own = budget.take(archive.judge.tuning.tightest_first);
        on_each_sheet(archive, archive.tightest().nest.clone(), own, randoms);
    }
    on_each_sheet(archive, archive.best().nest.clone(), budget, randoms);
}

/// All islands work on it.
fn on_one_sheet(archive: &mut Archive<'_>, mut budget: Budget<'_>, randoms: &mut [Random]) {
    let mut nest = archive.best().nest.clone();
    for meeting in 0..MEETINGS {
        let slice = budget.take(1.0 / (MEETINGS - meeting) as f64);
        // A small sheet settles quickly, so it is heated anew after each meeting.
        let stage = if nest.bins[0].parts.len() <= 16 {
            [0.0, 1.0]
        } else {
            [meeting, meeting + 1].map(|k| k as f64 / MEETINGS as f64)
        };
        let judge = &archive.judge;
        let results: Vec<Bin> = randoms
            .par_iter_mut()
            .map(|random| Annealer::new(judge, &nest.bins[0], true, random).run(slice, stage))
            .collect();
        for bin in results {
            nest.bins[0] = bin;
            archive.offer(nest.clone());
        }
        nest = archive.best().nest.clone();
    }
}

/// Each island takes its sheets in turn.
fn on_each_sheet(archive: &mut Archive<'_>, mut nest: Nest, budget: Budget<'_>, randoms: &mut [Random]) {
    let (judge, last, each) = (&archive.judge, nest.bins.len() - 1, nest.bins.len().div_ceil(randoms.len()));
    nest.bins.par_chunks_mut(each).zip(randoms).enumerate().for_each(|(chunk, (bins, random))| {
        let (mut own, count) = (budget, bins.len());
        for (i, bin) in bins.iter_mut().enumerate() {
            let slice = own.take(1.0 / (count - i) as f64);
            *bin = Annealer::new(judge, bin, chunk * each + i == last, random).run(slice, [0.5, 1.0]);
        }
    });
    archive.offer(nest);
}

/// Of a sheet that is used whole.
pub fn with_shared_edges(judge: &Judge<'_>, bin: &Bin, budget: Budget<'_>, random: &mut Random) -> Bin {
    Annealer::new(judge, bin, false, random).run(budget, [0.5, 1.0])
}

#[derive(Clone)]
struct State {
    parts: Vec<Placed>,
    contacts: Vec<Contact>,
    score: f64,
}

struct Annealer<'a> {
    judge: &'a Judge<'a>,
    field: Field<'a>,
    random: Random,
    stock: usize,
    is_last: bool,
    /// The far end of the usable sheet.
    limit: f64,
    /// The size of a typical part.
    typical: f64,
    /// How much longer the sheet may grow in one step.
    slack: f64,
}

impl<'a> Annealer<'a> {
    fn new(judge: &'a Judge<'a>, bin: &Bin, is_last: bool, random: &mut Random) -> Self {
        let catalogue = judge.catalogue;
        let mut field = Field::new(catalogue, bin);
        field.seeks_edges = true;
        let typical = catalogue.typical_size(&bin.parts);
        let slack = (0.5 * typical / judge.length_in_edges(bin)).min(2.0 * typical);
        Self {
            judge,
            limit: field.usable.max.x,
            field,
            random: Random::from_rng(random),
            stock: bin.stock,
            is_last,
            typical,
            slack,
        }
    }

    fn run(mut self, mut budget: Budget<'_>, stage: [f64; 2]) -> Bin {
        let mut now = State { parts: self.field.parts().to_vec(), contacts: Vec::new(), score: 0.0 };
        let mut moved = vec![true; now.parts.len()];
        self.judge.catalogue.update_contacts(&now.parts, &moved, &mut now.contacts);
        now.score = self.score(&now.contacts, f64::MAX);
        let (mut best, mut contacts) = (now.clone(), Vec::new());
        let small = (10.0 / now.parts.len() as f64).min(1.0).sqrt();
        let hottest = HEAT * small * self.typical * self.judge.edge_worth();
        while !budget.is_over() {
            let cooling = 1.0 - stage[0] - (stage[1] - stage[0]) * budget.progress();
            if self.step(&now.parts, &mut budget) {
                moved
                    .iter_mut()
                    .zip(now.parts.iter().zip(self.field.parts()))
                    .for_each(|(moved, (was, is))| *moved = was != is);
                contacts.clone_from(&now.contacts);
                self.judge.catalogue.update_contacts(self.field.parts(), &moved, &mut contacts);
                let bound = now.score - hottest * cooling * self.random.random::<f64>().max(TINY).ln();
                let score = if moved.contains(&true) { self.score(&contacts, bound) } else { f64::MAX };
                if score <= bound {
                    now.parts.copy_from_slice(self.field.parts());
                    std::mem::swap(&mut now.contacts, &mut contacts);
                    now.score = score;
                    if score < best.score {
                        best.clone_from(&now);
                    }
                }
            }
            self.field.restore(&now.parts);
        }
        self.field.bin(&best.parts)
    }

    fn score(&self, contacts: &[Contact], bound: f64) -> f64 {
        self.judge.score(&self.judge.with_contacts(self.stock, self.field.parts(), contacts, self.is_last, bound))
    }

    /// Changes the layout at random, and says whether it is sound again.
    fn step(&mut self, parts: &[Placed], budget: &mut Budget<'_>) -> bool {
        let (field, random, catalogue) = (&mut self.field, &mut self.random, self.judge.catalogue);
        let length = catalogue.length(parts);
        if self.is_last {
            field.usable.max.x = (length + self.slack * random.random::<f64>().powi(3)).min(self.limit);
        }
        field.reward = (REWARD, self.judge.toll());
        field.forget_weights();
        let chosen = random.random_range(0..parts.len());
        let kind: f64 = random.random();
        if kind < SHRINKS && self.is_last {
            let shorter =
                (length - self.slack.min(0.2 * self.typical) * random.random::<f64>()).max(field.least_length());
            field.resize(shorter, parts[chosen].at.x);
        } else if kind < SHRINKS + SWAPS {
            field.swap(chosen, random.random_range(0..parts.len()));
        } else {
            // Lift a few neighbours, then put each down where it shares most.
            let distance = |i: &usize| parts[*i].at.distance(parts[chosen].at);
            let mut lifted = [chosen; 4];
            let count = 1 + (random.random::<f64>().powi(2) * lifted.len() as f64) as usize;
            for other in &mut lifted[1..count] {
                *other = (0..parts.len().div_ceil(4))
                    .map(|_| random.random_range(0..parts.len()))
                    .min_by(|a, b| distance(a).total_cmp(&distance(b)))
                    .unwrap_or(chosen);
            }
            lifted[..count].iter().for_each(|&i| field.lift(i));
            // Half of the time it may push its neighbours aside to get there.
            field.stiffness = if random.random() { 0.3 } else { 10.0 };
            for &i in lifted[..count].iter().rev() {
                field.relocate(i, random.random_bool(0.3), random);
            }
            field.stiffness = 1.0;
            budget.spend(count as u64);
        }
        budget.spend(1);
        field.separate(PATIENCE, budget, random)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::point;
    use crate::geometry::tests::rectangle;
    use crate::job::tests::instance_settings;
    use crate::model::tests::strip_batch;
    use crate::model::{Batch, Bed, Stock};
    use crate::nest::Catalogue;
    use crate::search::tuning::Tuning;

    #[test]
    fn fuller_sheets_win_back_their_shared_edges_before_they_are_judged() {
        let items = strip_batch(22.0, vec![(rectangle(0.0, 0.0, 10.0, 10.0), 12)], &[0.0]).items().to_vec();
        let stock = vec![Stock::sheet(point(44.0, 22.0), 2)];
        let batch = Batch::new(items, stock, Bed::default(), &mut Vec::new()).unwrap();
        let catalogue = Catalogue::new(&batch, true).unwrap();
        let settings = instance_settings();
        let mut archive =
            Archive::new(Judge::new(&catalogue, settings.cost_model(), &settings.machining, &Tuning::USUAL), &|_| ());
        let sheet = |(count, pitch): (u32, f64)| {
            let at = |i: u32| point(5.0, 5.0) + point(f64::from(i / 2), f64::from(i % 2)) * pitch;
            Bin { stock: 0, parts: (0..count).map(|i| Placed { pose: 0, at: at(i) }).collect() }
        };
        for sheets in [[(6, 10.0), (6, 10.0)], [(8, 11.0), (4, 10.0)]] {
            archive.offer(Nest { bins: sheets.map(sheet).into(), left: Vec::new() });
        }
        assert_eq!((archive.best().length, archive.tightest().length), (30.0, 20.0));
        earn_shared_edges(&mut archive, Budget::until(None).with_work(20_000), &mut [Random::seed_from_u64(1)]);
        assert!(archive.best().length < 20.01, "{}", archive.best().length);
    }
}
