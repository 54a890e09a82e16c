//! The nests worth keeping: those that no other beats on both material and path.

use super::estimate::{Figures, Judge};
use crate::nest::Nest;

/// Figures that differ by less than this share are equal.
const SAME_FIGURE: f64 = 1e-7;
/// Nests kept along the trade-off, and among the best by score.
const KEPT: usize = 12;

#[derive(Clone)]
pub struct Found {
    pub nest: Nest,
    pub figures: Figures,
    /// What outranks every objective: parts left out, by priority, and then new sheets started.
    pub shortfall: (f64, usize),
}

pub struct Archive<'a> {
    pub judge: Judge<'a>,
    /// By rising material and falling path.
    front: Vec<Found>,
    /// The best by score, best first, and so stand-ins if the first cannot be cut as estimated.
    leaders: Vec<Found>,
    progress: &'a (dyn Fn(&Found) + Sync),
}

impl Judge<'_> {
    pub fn assess(&self, nest: Nest) -> Found {
        let job = self.catalogue.job;
        let mut levels: Vec<i32> =
            job.items.iter().filter(|_| !nest.left.is_empty()).map(|item| item.priority).collect();
        levels.sort_unstable();
        levels.dedup();
        let worth = |&item: &usize| {
            self.catalogue.kinds[item].area
                * 1e6_f64.powi(levels.partition_point(|&level| level < job.items[item].priority).min(45) as i32)
        };
        let mut left = nest.left.clone();
        left.sort_unstable();
        let sheets = nest.bins.iter().filter(|bin| job.stock[bin.stock].remnant.is_none()).count();
        Found { figures: self.figures(&nest), shortfall: (left.iter().map(worth).sum(), sheets), nest }
    }

    pub fn compare(&self, a: &Found, b: &Found) -> std::cmp::Ordering {
        a.shortfall
            .0
            .total_cmp(&b.shortfall.0)
            .then(a.shortfall.1.cmp(&b.shortfall.1))
            .then(self.score(&a.figures).total_cmp(&self.score(&b.figures)))
    }
}

impl<'a> Archive<'a> {
    pub fn new(judge: Judge<'a>, progress: &'a (dyn Fn(&Found) + Sync)) -> Self {
        Self { judge, front: Vec::new(), leaders: Vec::new(), progress }
    }

    pub fn is_empty(&self) -> bool {
        self.front.is_empty()
    }

    pub fn offer(&mut self, nest: Nest) {
        let found = self.judge.assess(nest);
        if self.is_empty() {
            self.judge.calibrate(&found.figures);
        }
        self.keep(&found);
    }

    pub fn keep(&mut self, found: &Found) {
        let judge = &self.judge;
        let place = self.leaders.partition_point(|known| judge.compare(known, found).is_le());
        if place < KEPT && (place == 0 || judge.compare(&self.leaders[place - 1], found).is_lt()) {
            self.leaders.insert(place, found.clone());
            self.leaders.truncate(KEPT);
        }
        if place == 0 {
            (self.progress)(found);
        }
        let beats = |a: &Found, b: &Found| {
            let on_both = a.figures.material <= b.figures.material * (1.0 + SAME_FIGURE)
                && judge.path(&a.figures) <= judge.path(&b.figures) * (1.0 + SAME_FIGURE);
            a.shortfall < b.shortfall || (a.shortfall == b.shortfall && on_both)
        };
        if self.front.iter().any(|known| beats(known, found)) {
            return;
        }
        self.front.retain(|known| !beats(found, known));
        self.front
            .insert(self.front.partition_point(|known| known.figures.material < found.figures.material), found.clone());
        let crowding = |i: &usize| self.front[i + 1].figures.material - self.front[i - 1].figures.material;
        if let Some(crowded) = (1..self.front.len() - 1)
            .filter(|_| self.front.len() > KEPT)
            .min_by(|a, b| crowding(a).total_cmp(&crowding(b)))
        {
            self.front.remove(crowded);
        }
    }

    pub fn best(&self) -> &Found {
        &self.leaders[0]
    }

    pub fn leaders(&self) -> &[Found] {
        &self.leaders
    }

    pub fn front(&self) -> &[Found] {
        &self.front
    }

    pub fn tightest(&self) -> &Found {
        &self.front[0]
    }
}
