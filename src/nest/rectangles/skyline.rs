//! Fills a window from its left side with rectangles. The leftmost gap in the skyline gets the one that suits it best.

use crate::geometry::tolerance::NOISE;
use crate::geometry::{Bounds, Point, point};
use crate::nest::check::slivers::SliverRule;

/// So many rectangles may be turned down for a sliver before a gap is given up.
const MOST_REFUSALS: usize = 3;

/// One turn of a blank, with its claim to go next.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub blank: usize,
    pub turn: usize,
    pub size: Point,
    pub key: f64,
}

/// What a good fit adds to a candidate's key.
#[derive(Clone, Copy)]
pub struct Taste {
    /// For closing the gap from side to side.
    pub closes: f64,
    /// For ending level with a neighbour, or against what lies ahead.
    pub levels: f64,
    /// Taken off for leaving a space that no candidate could enter.
    pub wastes: f64,
    /// A fit that misses by less than this still counts.
    pub near: f64,
    /// Whether a rectangle goes against the higher side of its gap, or the lower.
    pub hugs_higher: bool,
}

/// A stretch of the skyline, which reaches up to the next one's start.
#[derive(Clone, Copy)]
struct Step {
    from: f64,
    level: f64,
}

/// The leftmost step, as seen from the side that is filled first.
#[derive(Clone, Copy)]
struct Gap {
    level: f64,
    span: [f64; 2],
    starts_at_top: bool,
    /// How far its neighbours stand out: that on the first side, then the other.
    walls: [f64; 2],
}

/// The window's lower left corner is the origin. Its lists are kept from one filling to the next, to save allocation.
#[derive(Default)]
pub struct Skyline {
    pub candidates: Vec<Candidate>,
    /// They may overlap one another and the window's edges. Each rectangle that is laid becomes one.
    pub obstacles: Vec<Bounds>,
    pub laid: Vec<(Candidate, Bounds)>,
    sliver_rule: Option<SliverRule>,
    size: Point,
    steps: Vec<Step>,
    /// The obstacles that the skyline has yet to pass, the nearest last.
    ahead: Vec<Bounds>,
    /// Up to each height from the gap's first side, the length that is free.
    clearances: Vec<Point>,
    /// The least length and the least height of any candidate.
    least: Point,
}

impl Skyline {
    pub fn new(sliver_rule: Option<SliverRule>) -> Self {
        Self { sliver_rule, ..Self::default() }
    }

    /// `counts` has an entry for each blank, and loses those that are laid. Gives the number of candidates weighed.
    pub fn fill(&mut self, size: Point, counts: &mut [usize], taste: Taste) -> usize {
        self.begin(size);
        let mut weighed = 0;
        while !self.candidates.is_empty() {
            let gap = self.leftmost_gap(taste);
            if gap.level + self.least.x > size.x + NOISE {
                break;
            }
            if self.pass_obstacle(gap, self.least.x) {
                continue;
            }
            let is_wide_enough = gap.height() + NOISE >= self.least.y;
            weighed += if is_wide_enough { self.candidates.len() } else { 1 };
            match is_wide_enough.then(|| self.choose(gap, taste)).flatten() {
                Some((candidate, bounds)) => {
                    self.lay(candidate, bounds, counts);
                    self.raise([bounds.min.y, bounds.max.y], bounds.max.x, taste.near);
                }
                None => self.give_up(gap, taste.near),
            }
        }
        weighed
    }

    fn begin(&mut self, size: Point) {
        self.size = size;
        self.laid.clear();
        self.steps.clear();
        self.steps.push(Step { from: 0.0, level: 0.0 });
        self.ahead.clone_from(&self.obstacles);
        self.ahead.sort_unstable_by(|a, b| b.min.x.total_cmp(&a.min.x));
        self.candidates.retain(|own| own.size.x <= size.x + NOISE && own.size.y <= size.y + NOISE);
        self.find_least();
    }

    fn find_least(&mut self) {
        let lesser = |a: f64, b: f64| if a < b { a } else { b };
        self.least = (self.candidates.iter())
            .fold(Bounds::EMPTY.min, |least, own| point(lesser(least.x, own.size.x), lesser(least.y, own.size.y)));
    }

    fn leftmost_gap(&mut self, taste: Taste) -> Gap {
        let steps = &self.steps;
        let lowest = (1..steps.len()).fold(0, |best, i| if steps[i].level < steps[best].level { i } else { best });
        let Step { from, level } = steps[lowest];
        let wall = |step: Option<&Step>| step.map_or(self.size.x, |own| own.level.min(self.size.x)) - level;
        let (below, above) = (wall(steps.get(lowest.wrapping_sub(1))), wall(steps.get(lowest + 1)));
        let starts_at_top = above != below && (above > below) == taste.hugs_higher;
        let span = [from, steps.get(lowest + 1).map_or(self.size.y, |next| next.from)];
        while self.ahead.pop_if(|own| own.max.x <= level + NOISE).is_some() {}
        Gap { level, span, starts_at_top, walls: if starts_at_top { [above, below] } else { [below, above] } }
    }

    /// Takes the nearest obstacle into the skyline, if it is nearer to the gap than `within`.
    fn pass_obstacle(&mut self, gap: Gap, within: f64) -> bool {
        let near = self.ahead.iter().rev().take_while(|own| own.min.x < gap.level + within - NOISE);
        let Some(&own) = near.into_iter().find(|own| gap.faces(own)) else { return false };
        self.raise([own.min.y.max(gap.span[0]), own.max.y.min(gap.span[1])], own.max.x, NOISE);
        true
    }

    fn give_up(&mut self, gap: Gap, near: f64) {
        let lower_wall = gap.walls[0].min(gap.walls[1]);
        if !self.pass_obstacle(gap, lower_wall) {
            self.raise(gap.span, gap.level + lower_wall, near);
        }
    }

    fn choose(&mut self, gap: Gap, taste: Taste) -> Option<(Candidate, Bounds)> {
        self.find_clearances(gap);
        for refused in 0..MOST_REFUSALS {
            let best = refused + self.best_of(&self.candidates[refused..], gap, taste)?;
            let candidate = self.candidates[best];
            if let Some(bounds) = self.without_slivers(gap, candidate.size) {
                return Some((candidate, bounds));
            }
            self.candidates.swap(refused, best);
        }
        None
    }

    fn find_clearances(&mut self, gap: Gap) {
        self.clearances.clear();
        let mut height = gap.height();
        for own in self.ahead.iter().rev().filter(|own| gap.faces(own) && own.min.x < self.size.x) {
            let from_side = if gap.starts_at_top { gap.span[1] - own.max.y } else { own.min.y - gap.span[0] };
            if from_side < height - NOISE {
                self.clearances.push(point(own.min.x - gap.level, height));
                height = from_side;
            }
        }
        self.clearances.push(point(self.size.x - gap.level, height));
    }

    /// The place of the candidate whose key and fit add up to most.
    fn best_of(&self, candidates: &[Candidate], gap: Gap, taste: Taste) -> Option<usize> {
        let (mut best, mut most, height) = (None, f64::MIN, gap.height());
        let most_for_fit = taste.closes + 2.0 * taste.levels;
        let is_near = |miss: f64| miss.abs() <= taste.near;
        let for_leaving = |left: f64, least: f64, if_none: f64| match left {
            _ if is_near(left) => if_none,
            _ if left < least - NOISE => -taste.wastes,
            _ => 0.0,
        };
        for (i, &Candidate { size, key, .. }) in candidates.iter().enumerate() {
            if size.y > height + NOISE || key + most_for_fit <= most {
                continue;
            }
            let Some(free) = self.clearances.iter().rfind(|own| own.y + NOISE >= size.y) else { continue };
            if size.x > free.x + NOISE {
                continue;
            }
            let closes = is_near(height - size.y);
            let is_level = [is_near(size.x - gap.walls[0]), closes && is_near(size.x - gap.walls[1])];
            let score = key
                + for_leaving(height - size.y, self.least.y, taste.closes)
                + match is_near(free.x - size.x) {
                    true => 2.0 * taste.levels,
                    false => {
                        for_leaving(free.x - size.x, self.least.x, 0.0)
                            + taste.levels * f64::from(u8::from(is_level[0]) + u8::from(is_level[1]))
                    }
                };
            if score > most {
                (best, most) = (Some(i), score);
            }
        }
        best
    }

    /// In the gap's corner, or else a whole web away from it.
    fn without_slivers(&self, gap: Gap, size: Point) -> Option<Bounds> {
        let Some(rule) = self.sliver_rule else { return Some(gap.place(size, Point::ZERO)) };
        let offsets = [Point::ZERO, point(rule.apart, 0.0), point(0.0, rule.apart), point(rule.apart, rule.apart)];
        let fits = |far: Point| self.clearances.iter().any(|own| far.x <= own.x + NOISE && far.y <= own.y + NOISE);
        let places = offsets.into_iter().filter(|&offset| fits(offset + size)).map(|offset| gap.place(size, offset));
        places.into_iter().find(|&own| !self.obstacles.iter().any(|&other| leave_a_sliver(rule, own, other)))
    }

    fn lay(&mut self, candidate: Candidate, bounds: Bounds, counts: &mut [usize]) {
        self.laid.push((candidate, bounds));
        self.obstacles.push(bounds);
        counts[candidate.blank] -= 1;
        if counts[candidate.blank] == 0 {
            self.candidates.retain(|own| own.blank != candidate.blank);
            if candidate.size.x.min(candidate.size.y) <= self.least.x.max(self.least.y) {
                self.find_least();
            }
        }
    }

    /// The span lies within one step. Neighbours that are then `near` in level become one step.
    fn raise(&mut self, [from, to]: [f64; 2], level: f64, near: f64) {
        let steps = &mut self.steps;
        let mut i = steps.partition_point(|step| step.from <= from + NOISE).max(1) - 1;
        let (old, end) = (steps[i], steps.get(i + 1).map_or(self.size.y, |next| next.from));
        if to < end - NOISE {
            steps.insert(i + 1, Step { from: to, ..old });
        }
        if from > old.from + NOISE {
            i += 1;
            steps.insert(i, Step { from, ..old });
        }
        steps[i].level = level;
        for upper in [i + 1, i] {
            if (1..steps.len()).contains(&upper) && (steps[upper].level - steps[upper - 1].level).abs() <= near {
                steps[upper - 1].level = steps[upper - 1].level.max(steps.remove(upper).level);
            }
        }
    }
}

impl Gap {
    fn height(self) -> f64 {
        self.span[1] - self.span[0]
    }

    fn faces(self, obstacle: &Bounds) -> bool {
        obstacle.min.y.max(self.span[0]) < obstacle.max.y.min(self.span[1]) - NOISE
            && obstacle.max.x > self.level + NOISE
    }

    /// At that `offset` from its first corner.
    fn place(self, size: Point, offset: Point) -> Bounds {
        let y = if self.starts_at_top { self.span[1] - offset.y - size.y } else { self.span[0] + offset.y };
        let min = point(self.level + offset.x, y);
        Bounds { min, max: min + size }
    }
}

pub fn leave_a_sliver(rule: SliverRule, a: Bounds, b: Bounds) -> bool {
    let common = a.within(b).size();
    rule.is_broken(-common.x, common.y) || rule.is_broken(-common.y, common.x)
}
