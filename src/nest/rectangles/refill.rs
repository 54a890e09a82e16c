//! Ruin and recreate: a window on a sheet or two is cleared, and filled again from any side by the skyline.
//!
//! Each filling draws its own random keys and its own taste, so no one setting has to suit a job.

use rand::RngExt;

use super::packing::{Laid, PackedSheet, Packing, Rectangles};
use super::skyline::{Candidate, Skyline, Taste};
use crate::budget::Random;
use crate::geometry::tolerance::{NOISE, TINY};
use crate::geometry::{Bounds, Point, point};

/// A key is about the logarithm of a blank's area. These are the ranges of its noise, and of what closing a gap adds.
const KEY_NOISE: [f64; 2] = [0.1, 1.5];
const CLOSES: [f64; 2] = [0.5, 6.0];
/// As shares of that: what a level end adds, and what tells one turn from another as a share of the noise.
const LEVELS: [f64; 2] = [0.2, 0.8];
const TURN_NOISE: f64 = 0.5;
/// The chance that near misses count as fits, and how near, as shares of a mean blank's side.
const LOOSE: f64 = 0.65;
const NEAR: [f64; 2] = [0.003, 0.1];
/// Where all sides have a common measure, a miss by less than this share of it is only the gap or the margin.
const OF_THE_MODULE: f64 = 0.9;
const HUGS_HIGHER: f64 = 0.85;
/// The chances that a window is filled from its far side, and that a second sheet is cleared too.
const FROM_THE_RIGHT: f64 = 0.3;
const TWO_SHEETS: f64 = 0.4;
/// A window's area, in the room that a blank has on its sheet, and its length over its height.
const WINDOW_AREA: [f64; 2] = [0.12, 3.5];
const WINDOW_SHAPE: [f64; 2] = [1.0 / 9.0, 9.0];
/// A sheet is cleared whole about this often in as many moves as it has blanks.
const WHOLE_SHEETS: f64 = 2.0;
/// A blank stays if it is more than so many times as large as the window.
const TOO_LARGE: [f64; 2] = [1.0, 30.0];
/// How far a filling reaches beyond what was cleared, for the waste beside it, in a mean blank's sides.
const BEYOND: f64 = 0.15;
/// The candidates that are weighed in about the time of one move of free placement.
const WEIGHED_FOR_A_MOVE: usize = 4000;

/// A window as the skyline sees it: perhaps mirrored, and then perhaps with X and Y swapped.
#[derive(Clone, Copy)]
struct View {
    window: Bounds,
    mirrors: [bool; 2],
    swaps: bool,
}

/// What a move has taken off one sheet.
struct Cleared {
    sheet: usize,
    window: Bounds,
    blanks: Vec<Laid>,
    /// How many stayed. Any after those are new.
    kept: usize,
}

pub struct Refiller<'a> {
    job: &'a Rectangles,
    random: Random,
    skyline: Skyline,
    /// The blank of each copy that is to be laid.
    pool: Vec<usize>,
    /// For each blank, its copies in the pool during a filling. They are zero otherwise.
    counts: Vec<usize>,
    /// For each blank, the keys by its area and by its longer side.
    keys: Vec<[f64; 2]>,
    weighed: usize,
}

impl<'a> Refiller<'a> {
    pub fn new(job: &'a Rectangles, random: Random) -> Self {
        let keys = job.blanks.iter().map(|own| {
            let longer = own.turns[0].x.max(own.turns[0].y);
            [own.area(), longer * longer].map(|area| (area * own.weight).ln())
        });
        let (counts, skyline) = (vec![0; job.blanks.len()], Skyline::new(job.sliver_rule));
        Self { job, random, skyline, pool: Vec::new(), counts, keys: keys.collect(), weighed: 0 }
    }

    /// Since this was last asked, in moves of free placement.
    pub fn work(&mut self) -> u64 {
        (std::mem::take(&mut self.weighed) / WEIGHED_FOR_A_MOVE + 1) as u64
    }

    /// One sheet after another, from the left.
    pub fn construct(&mut self) -> Packing {
        let (job, mut sheets) = (self.job, Vec::new());
        self.pool = job.blanks.iter().enumerate().flat_map(|(i, own)| std::iter::repeat_n(i, own.count)).collect();
        for (number, room) in job.rooms.iter().enumerate() {
            for _ in 0..room.count {
                let mut sheet = PackedSheet { room: number, bounds: room.bounds, laid: Vec::new() };
                // Aiming first at the least length gives the last sheet a straight end.
                let area: f64 = self.pool.iter().map(|&own| job.blanks[own].area()).sum();
                let least = point(room.bounds.min.x + area / room.bounds.size().y, room.bounds.max.y);
                if least.x < room.bounds.max.x {
                    self.fill(&mut sheet, View::plain(Bounds { max: least, ..room.bounds }));
                }
                self.fill(&mut sheet, View::plain(room.bounds));
                if sheet.laid.is_empty() {
                    break;
                }
                sheets.push(sheet);
            }
        }
        Packing { sheets, waiting: std::mem::take(&mut self.pool) }
    }

    /// One move, which is kept as annealing at that `heat` has it. The heat is in a mean blank's area.
    pub fn refill(&mut self, packing: &mut Packing, heat: f64) {
        let [first, second] = [0; 2].map(|_| self.random.random_range(0..packing.sheets.len()));
        let second = (second != first && self.random.random_bool(TWO_SHEETS)).then_some(second);
        self.pool.clone_from(&packing.waiting);
        let cleared = [Some(first), second].map(|sheet| sheet.map(|sheet| self.clear(packing, sheet)));
        let mut gain = 0.0;
        for own in cleared.iter().flatten() {
            let mirrors = [self.random.random_bool(FROM_THE_RIGHT), self.random.random()];
            let view = View { window: own.window, mirrors, swaps: self.random.random() };
            self.fill(&mut packing.sheets[own.sheet], view);
            gain += gathering(&packing.sheets[own.sheet], own, packing.sheets.len() > 1);
        }
        gain += self.job.value_of(&packing.waiting) - self.job.value_of(&self.pool);
        let bearable = -heat * self.job.mean_area * self.random.random::<f64>().max(TINY).ln();
        if self.pool.is_empty() || gain >= -bearable {
            return std::mem::swap(&mut packing.waiting, &mut self.pool);
        }
        for own in cleared.into_iter().flatten() {
            packing.sheets[own.sheet].laid.splice(own.kept.., own.blanks);
        }
    }

    fn between(&mut self, [least, most]: [f64; 2]) -> f64 {
        least * (most / least).powf(self.random.random())
    }

    fn clear(&mut self, packing: &mut Packing, number: usize) -> Cleared {
        let sheet = &mut packing.sheets[number];
        let window = self.draw_window(sheet);
        let largest = window.area() * self.between(TOO_LARGE);
        let goes = |own: &mut Laid| own.bounds.meets(window) && own.bounds.area() <= largest;
        let blanks: Vec<Laid> = sheet.laid.extract_if(.., goes).collect();
        self.pool.extend(blanks.iter().map(|own| own.blank));
        let all = blanks.iter().fold(window, |all, own| all.union(own.bounds));
        let window = all.grown(BEYOND * self.job.mean_area.sqrt()).within(sheet.bounds);
        Cleared { sheet: number, window, blanks, kept: sheet.laid.len() }
    }

    /// Half of them are about a blank's corner, where small blanks gather, and half anywhere, so that waste is found.
    fn draw_window(&mut self, sheet: &PackedSheet) -> Bounds {
        let (count, size) = (sheet.laid.len() as f64, sheet.bounds.size());
        if count * self.random.random::<f64>() <= WHOLE_SHEETS {
            return sheet.bounds;
        }
        let centre = match self.random.random() {
            true => {
                let corners = sheet.laid[self.random.random_range(0..sheet.laid.len())].bounds.corners();
                corners[self.random.random_range(0..corners.len())]
            }
            false => {
                sheet.bounds.min + point(size.x * self.random.random::<f64>(), size.y * self.random.random::<f64>())
            }
        };
        let (area, shape) = (self.between(WINDOW_AREA) * sheet.bounds.area() / count, self.between(WINDOW_SHAPE));
        let half = point((area * shape).sqrt(), (area / shape).sqrt()) * 0.5;
        Bounds { min: centre - half, max: centre + half }
    }

    fn draw_taste(&mut self) -> Taste {
        let closes = self.between(CLOSES);
        let loose = if self.random.random_bool(LOOSE) { self.job.mean_area.sqrt() * self.between(NEAR) } else { NOISE };
        Taste {
            closes,
            levels: closes * self.between(LEVELS),
            wastes: closes * self.random.random::<f64>(),
            near: loose.max(OF_THE_MODULE * self.job.module),
            hugs_higher: self.random.random_bool(HUGS_HIGHER),
        }
    }

    /// Counts the pool, and gives each turn of its blanks a key.
    fn draw_candidates(&mut self, view: View) {
        let (noise, by_length) = (self.between(KEY_NOISE), self.random.random::<f64>());
        self.skyline.candidates.clear();
        for &blank in &self.pool {
            self.counts[blank] += 1;
            if self.counts[blank] == 1 {
                let [of_area, of_side] = self.keys[blank];
                let key = of_area + by_length * (of_side - of_area) + noise * self.random.random::<f64>();
                for (turn, &size) in self.job.blanks[blank].turns.iter().enumerate() {
                    let key = key + TURN_NOISE * noise * self.random.random::<f64>();
                    self.skyline.candidates.push(Candidate { blank, turn, size: view.swapped(size), key });
                }
            }
        }
    }

    /// Lays what it can of the pool, and leaves the rest there.
    fn fill(&mut self, sheet: &mut PackedSheet, view: View) {
        let taste = self.draw_taste();
        self.draw_candidates(view);
        let (job, skyline, counts) = (self.job, &mut self.skyline, &mut self.counts);
        let reach = view.window.grown(job.sliver_rule.map_or(0.0, |rule| rule.apart) - NOISE);
        let all = sheet.laid.iter().map(|own| &own.bounds).chain(&job.rooms[sheet.room].obstacles);
        skyline.obstacles.clear();
        skyline.obstacles.extend(all.filter(|own| own.meets(reach)).map(|&own| view.inward(own)));
        self.weighed +=
            skyline.fill(view.swapped(view.window.size()), counts, taste) + sheet.laid.len() + self.pool.len();
        let laid = |&(own, bounds): &(Candidate, Bounds)| Laid {
            blank: own.blank,
            turn: own.turn,
            bounds: view.outward(bounds),
        };
        sheet.laid.extend(skyline.laid.iter().map(laid));
        self.pool.retain(|&blank| counts[blank].checked_sub(1).map(|fewer| counts[blank] = fewer).is_some());
    }
}

/// What a move has done to bring waste together, as an area: on the right of its sheet, and on few of several sheets.
fn gathering(sheet: &PackedSheet, cleared: &Cleared, has_others: bool) -> f64 {
    let (kept, new) = sheet.laid.split_at(cleared.kept);
    let leftward = |laid: &[Laid]| {
        laid.iter().map(|own| own.bounds.area() * (sheet.bounds.max.x - own.bounds.centre().x)).sum::<f64>()
    };
    let to_the_left = (leftward(new) - leftward(&cleared.blanks)) / sheet.bounds.size().x.max(NOISE);
    if !has_others {
        return to_the_left;
    }
    let area = |laid: &[Laid]| laid.iter().map(|own| own.bounds.area()).sum::<f64>();
    let free = sheet.bounds.area() - area(kept);
    to_the_left + ((free - area(new)).powi(2) - (free - area(&cleared.blanks)).powi(2)) / sheet.bounds.area()
}

impl View {
    fn plain(window: Bounds) -> Self {
        Self { window, mirrors: [false; 2], swaps: false }
    }

    fn swapped(self, own: Point) -> Point {
        if self.swaps { point(own.y, own.x) } else { own }
    }

    /// Of a box that is measured from the window's corner.
    fn mirrored(self, Bounds { mut min, mut max }: Bounds) -> Bounds {
        let size = self.window.size();
        if self.mirrors[0] {
            (min.x, max.x) = (size.x - max.x, size.x - min.x);
        }
        if self.mirrors[1] {
            (min.y, max.y) = (size.y - max.y, size.y - min.y);
        }
        Bounds { min, max }
    }

    fn inward(self, own: Bounds) -> Bounds {
        let Bounds { min, max } = self.mirrored(own.moved(-self.window.min));
        Bounds { min: self.swapped(min), max: self.swapped(max) }
    }

    fn outward(self, Bounds { min, max }: Bounds) -> Bounds {
        self.mirrored(Bounds { min: self.swapped(min), max: self.swapped(max) }).moved(self.window.min)
    }
}
