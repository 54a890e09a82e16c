//! Random plates, each drawn in a random mix of untidy ways, must come back as the clean plate.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::budget::Random;
use crate::geometry::{Transform, point};
use crate::model::{Overlaps, Treatment};

const CASES: u64 = 600;
/// Each feature has a column of this width to itself.
const COLUMN: f64 = 24.0;

struct Draughtsman {
    random: Random,
    map: Transform,
    entities: Vec<String>,
    /// What the clean plate has.
    area: f64,
    holes: usize,
}

impl Draughtsman {
    fn placed(&self, corners: &[(f64, f64)]) -> Vec<(f64, f64)> {
        corners.iter().map(|&(x, y)| self.map.apply(point(x, y))).map(|p| (p.x, p.y)).collect()
    }

    /// As separate lines, of which some are backwards.
    fn path(&mut self, corners: &[(f64, f64)]) {
        for ends in self.placed(corners).windows(2) {
            let ends = if self.random.random() { [ends[0], ends[1]] } else { [ends[1], ends[0]] };
            self.entities.push(lines(&ends));
        }
    }

    fn rectangle(&mut self, x: f64, y: f64, width: f64, height: f64) {
        let corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)];
        match self.random.random_range(0..5) {
            0 => self.entities.extend(vec![closed(&self.placed(&corners[..4])); 2]),
            1 | 2 => self.entities.push(closed(&self.placed(&corners[..4]))),
            _ => self.path(&corners),
        }
    }

    fn circle(&mut self, x: f64, y: f64, radius: f64) {
        let (x, y) = self.placed(&[(x, y)])[0];
        self.entities.push(circle(x, y, radius));
    }

    fn feature(&mut self, x: f64, height: f64) {
        let (size, depth, y) = (self.random.random_range(4.0..10.0), self.random.random_range(3.0..8.0), height / 2.0);
        let (lost, holes) = match self.random.random_range(0..9) {
            0 => {
                self.rectangle(x, 0.0, size, depth);
                (size * depth, 0)
            }
            1 => {
                self.path(&[(x, height), (x, height - depth), (x + size, height - depth), (x + size, height)]);
                (size * depth, 0)
            }
            2 => {
                self.rectangle(x, -2.0, size, depth + 2.0);
                (size * depth, 0)
            }
            3 => {
                self.circle(x, height, size / 4.0);
                (PI * size * size / 32.0, 0)
            }
            4 => {
                [size / 2.0, size].into_iter().for_each(|radius| self.circle(x, y, radius));
                (PI * size * size / 4.0, 1)
            }
            5 => {
                self.rectangle(x, y, size, size);
                self.rectangle(x + 1.0, y - depth, 2.0, depth + 2.0);
                (size * size + 2.0 * depth, 1)
            }
            6 => {
                self.path(&[(x, y), (x + size, y), (x + size, y + depth), (x, y + depth), (x, y + 0.05)]);
                (size * depth, 1)
            }
            7 => {
                self.path(&[(x, 0.0), (x, height)]);
                (0.0, 0)
            }
            _ => {
                self.path(&[(x, height + 90.0), (x + 3.0, height + 91.0), (x, height + 92.0)]);
                (0.0, 0)
            }
        };
        (self.area, self.holes) = (self.area - lost, self.holes + holes);
    }
}

#[test]
fn an_untidy_plate_comes_back_clean() {
    for seed in 0..CASES {
        let mut random = Random::seed_from_u64(seed);
        let (columns, height) = (random.random_range(4..9), random.random_range(70.0..120.0));
        let (width, turn) =
            (COLUMN * f64::from(columns + 1), if random.random() { random.random_range(0.0..360.0) } else { 0.0 });
        let map = Transform { origin: point(500.0, -300.0), ..Transform::turn(turn, random.random()) };
        let mut plate = Draughtsman { random, map, entities: Vec::new(), area: width * height, holes: 0 };
        plate.rectangle(0.0, 0.0, width, height);
        (1..=columns).for_each(|column| plate.feature(COLUMN * f64::from(column), height));
        if plate.random.random() {
            plate.entities.push(on_layer(
                "BORDER",
                &(rectangle(0.0, -800.0, 1189.0, 841.0) + &rectangle(9.0, -791.0, 1171.0, 823.0)),
            ));
        }
        plate.entities.shuffle(&mut plate.random);

        let drawing = read(&plate.entities.concat());
        let found: Vec<_> = drawing
            .parts
            .iter()
            .map(|part| (part.region.area(), part.region.holes.len(), part.features.len()))
            .collect();
        let is_clean =
            matches!(found[..], [(area, holes, 0)] if (area - plate.area).abs() < 0.3 && holes == plate.holes);
        assert!(
            is_clean,
            "seed {seed}: {found:?}, not {} with {} holes: {:#?}",
            plate.area, plate.holes, drawing.notes
        );
    }
}

/// Whatever is drawn, cutting every line leaves sound pieces that do not overlap.
#[test]
fn any_scribble_can_be_read_with_every_line_cut() {
    for seed in 0..CASES {
        let mut random = Random::seed_from_u64(seed);
        let grid = [0.001, 5.0, 10.0][seed as usize % 3];
        let mut number = |most: f64| (random.random_range(0.0..most) / grid).round() * grid;
        let mut entities = square(200.0, 0.0, 50.0);
        for kind in 0..3 + seed % 9 {
            let corners: Vec<(f64, f64)> = (0..5).map(|_| (number(100.0), number(100.0))).collect();
            entities += &match kind % 4 {
                0 => closed(&corners),
                1 => circle(corners[0].0, corners[0].1, 5.0 + number(30.0)),
                2 => lines(&corners),
                _ => rectangle(corners[0].0, corners[0].1, 5.0 + number(40.0), 5.0 + number(40.0)),
            };
        }
        let drawing = read_as(&entities, |options| {
            (options.overlaps, options.open_lines, options.ignore_open) =
                (Some(Overlaps::Cut), Some(Treatment::Cut), true);
        });
        assert!(!drawing.parts.is_empty(), "seed {seed}: {:?}", drawing.errors().collect::<Vec<_>>());
        let placed: Vec<Region> =
            drawing.parts.iter().map(|part| part.region.mapped(&Transform::shift(part.drawn_at))).collect();
        for probe in (0..400).map(|k| point(f64::from(k % 20) * 5.3 + 0.137, f64::from(k / 20) * 5.3 + 0.291)) {
            assert!(placed.iter().filter(|region| region.contains(probe)).count() <= 1, "seed {seed} at {probe}");
        }
    }
}
