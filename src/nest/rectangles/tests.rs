use rand::{RngExt, SeedableRng};

use super::blanks::contents;
use super::packing::{Packing, Rectangles, module};
use super::refill::Refiller;
use super::room::Room;
use crate::budget::Random;
use crate::geometry::tests::{circle, polygon, rectangle};
use crate::geometry::{Bounds, Contour, Region, point};
use crate::model::tests::strip_batch;
use crate::model::{Batch, Bed, Spacing, Stock};
use crate::nest::{Catalogue, slivers, verify};

const QUARTER_TURNS: [f64; 4] = [0.0, 90.0, 180.0, 270.0];

fn batch(parts: Vec<(Contour, u64)>, stock: Vec<Stock>, bed: Bed) -> Batch {
    Batch::new(strip_batch(1e4, parts, &QUARTER_TURNS).items().to_vec(), stock, bed, &mut Vec::new()).unwrap()
}

fn job(catalogue: &Catalogue<'_>) -> Rectangles {
    let (batch, weights) = (catalogue.batch, vec![1.0; catalogue.batch.items().len()]);
    Rectangles::new(catalogue, contents(catalogue, &batch.quantities()), &batch.supply(), &weights)
}

/// Shows each packing on the way, while the last sheet is shortened whenever all is on it.
fn wander(job: &Rectangles, seed: u64, moves: usize, mut visit: impl FnMut(&Packing)) {
    let mut refiller = Refiller::new(job, Random::seed_from_u64(seed));
    let mut packing = refiller.construct();
    for _ in 0..moves {
        visit(&packing);
        if packing.waiting.is_empty() {
            packing.shorten(0.75);
        }
        refiller.refill(&mut packing, 0.05);
    }
}

fn l_shaped_remnant() -> Stock {
    let corners = [(0.0, 0.0), (160.0, 0.0), (160.0, 50.0), (70.0, 50.0), (70.0, 120.0), (0.0, 120.0)];
    Stock::remnant(Region::solid(polygon(&corners)), 1)
}

#[test]
fn every_packing_is_sound_round_clamps_on_remnants_and_with_any_spacing() {
    for seed in 0..24 {
        let mut random = Random::seed_from_u64(seed);
        let mut part = |kind: usize| {
            let [w, h] = [0; 2].map(|_| f64::from(random.random_range(16..100)) / 2.0);
            let outline = match kind {
                0 => polygon(&[(0.0, 0.0), (w, 0.0), (0.0, h)]),
                1 => circle(0.0, 0.0, w / 2.0),
                _ => rectangle(0.0, 0.0, w, h),
            };
            (outline, random.random_range(1..6))
        };
        let parts = (0..14).map(&mut part).collect();
        let spacing =
            Spacing { kerf: [0.0, 0.3][seed as usize % 2], gap: [0.0, 0.0, 2.0][seed as usize % 3], margin: 3.0 };
        let mut bed = Bed { spacing, ..Bed::default() };
        bed.table.clamps.push(Bounds { min: point(40.0, -5.0), max: point(55.0, 12.0) });
        let slanting = Stock::remnant(Region::solid(polygon(&[(0.0, 0.0), (150.0, 0.0), (30.0, 140.0)])), 1);
        let sheets = Stock::sheet(point(150.0, 110.0), 1 + seed as usize % 4);
        let batch = batch(parts, vec![sheets, l_shaped_remnant(), slanting], bed);
        let catalogue = Catalogue::new(&batch, true).unwrap();
        let (job, mut count) = (job(&catalogue), 0);
        wander(&job, seed, 300, |packing| {
            if count % 30 == 0 {
                let layout = catalogue.layout(&job.nest(&catalogue, packing));
                assert_eq!(verify(&batch, &layout), Ok(()), "seed {seed}");
                assert!(layout.sheets.iter().any(|sheet| batch.stock()[sheet.stock].remnant.is_some()));
            }
            count += 1;
        });
    }
}

#[test]
fn boxes_leave_no_web_that_is_too_thin_to_stand() {
    let thin_webs = |least_web: f64| -> usize {
        let mut random = Random::seed_from_u64(1);
        let mut side = || random.random_range(20.0..26.0);
        let parts = (0..40).map(|_| (rectangle(0.0, 0.0, side(), side()), 1)).collect();
        let bed = Bed { spacing: Spacing { kerf: 0.2, ..Spacing::default() }, least_web, ..Bed::default() };
        let batch = batch(parts, vec![Stock::sheet(point(400.0, 140.0), 1)], bed.clone());
        let catalogue = Catalogue::new(&batch, true).unwrap();
        let (job, mut last) = (job(&catalogue), None);
        wander(&job, 1, 500, |packing| last = Some(packing.clone()));
        let sheet = catalogue.sheet(&job.nest(&catalogue, &last.unwrap()).bins[0]);
        let centres: Vec<Region> = sheet.placements.iter().map(|own| own.centre_lines(&batch)).collect();
        slivers(&centres, &Bed { least_web: 1.5, ..bed }).len()
    };
    assert!(thin_webs(0.0) > 0);
    assert_eq!(thin_webs(1.5), 0);
}

#[test]
fn a_pinwheel_with_no_waste_is_found_from_any_seed() {
    let sides = [(70.0, 20.0), (30.0, 65.0), (75.0, 35.0), (25.0, 80.0), (45.0, 45.0)];
    let batch = strip_batch(100.0, sides.map(|(w, h)| (rectangle(0.0, 0.0, w, h), 1)).into(), &[0.0, 90.0]);
    let catalogue = Catalogue::new(&batch, false).unwrap();
    let job = job(&catalogue);
    for seed in 0..10 {
        let mut least = f64::MAX;
        wander(&job, seed, 5000, |own| {
            least = if own.waiting.is_empty() { least.min(job.standing(own).length) } else { least }
        });
        assert!((least - 100.0).abs() < 1e-6, "seed {seed}: {least}");
    }
}

#[test]
fn gussets_pair_with_their_copies_and_their_twins_and_discs_do_not() {
    let gusset = polygon(&[(0.0, 0.0), (80.0, 0.0), (0.0, 50.0)]);
    let parts = vec![(gusset.clone(), 5), (gusset, 1), (circle(0.0, 0.0, 20.0), 4)];
    let batch = strip_batch(200.0, parts, &QUARTER_TURNS);
    let catalogue = Catalogue::new(&batch, true).unwrap();
    let all = contents(&catalogue, &batch.quantities());
    let found: Vec<_> = all.iter().map(|own| (own.items(&catalogue).collect::<Vec<_>>(), own.count)).collect();
    assert_eq!(found, [(vec![0, 0], 2), (vec![0, 1], 1), (vec![2], 4)]);
    assert!(all[..2].iter().all(|pair| pair.turns.len() == 2 && (pair.box_area() - 4000.0).abs() < 1e-3));
}

#[test]
fn the_obstacles_of_a_square_cornered_remnant_cover_just_what_is_missing() {
    let batch = batch(vec![(rectangle(0.0, 0.0, 10.0, 10.0), 1)], vec![l_shaped_remnant()], Bed::default());
    let room = Room::of(&Catalogue::new(&batch, false).unwrap(), 0, 1);
    assert!((room.obstacles.iter().map(|own| own.area()).sum::<f64>() - 90.0 * 70.0).abs() < 1e-3);
    assert!(Bounds::all(room.obstacles).min.distance(point(70.0, 50.0)) < 1e-6);
}

#[test]
fn a_common_measure_is_found_through_the_rounding_of_a_gap() {
    let sixteenths = [8.0, 13.0, 40.0, 127.0, 515.0].map(|count| count * 25.4 / 16.0);
    assert!((module(sixteenths.into()) - 25.4 / 16.0).abs() < 1e-9);
    assert!((module(vec![60.004, 90.004, 150.004, 1170.004]) - 30.0).abs() < 1e-3);
    assert_eq!(module(vec![63.37, 93.37, 153.37, 1173.37, 213.37]), 0.0);
}
