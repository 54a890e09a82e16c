use rand::{RngExt, SeedableRng};

use super::*;
use crate::budget::Random;
use crate::geometry::tests::{circle, rectangle};
use crate::geometry::{Region, point};
use crate::model::{Batch, Bed, Item, Part, Rotations, Sheet, Spacing, Stock, Unit};
use crate::nest::tests::star;
use crate::nest::verify_sheet;

fn batch(outlines: Vec<Contour>, spacing: Spacing) -> Batch {
    let item = |(outline, id)| {
        let part = Part::new(format!("part {id}"), &Region::solid(outline), &[], Unit::Millimetre);
        Item::new(id, part, 20, Rotations::Any)
    };
    let (stock, bed) = (Stock::sheet(point(300.0, 200.0), 1), Bed { spacing, ..Bed::default() });
    Batch::new(outlines.into_iter().zip(0..).map(item).collect(), vec![stock], bed, &mut Vec::new()).unwrap()
}

/// By the lower-left corner of its box.
fn at(batch: &Batch, item: usize, x: f64, y: f64) -> Placement {
    let unmoved = Placement { item, rotation: 0.0, mirrored: false, x: 0.0, y: 0.0 };
    unmoved.moved(point(x, y) - unmoved.bounds(batch).min)
}

/// Where a second part comes to rest, when the first is at 100, 100.
fn rest(outline: Contour, gap: f64, x: f64, y: f64) -> Point {
    let batch = batch(vec![outline], Spacing { kerf: 0.2, gap, margin: 5.0 });
    let sheet = Sheet::new(0, vec![at(&batch, 0, 100.0, 100.0)]);
    snapped(&Neighbours::new(&batch, &sheet), at(&batch, 0, x, y), None, 3.0).bounds(&batch).min
}

#[test]
fn a_part_comes_to_a_shared_edge_the_gap_or_the_margin() {
    for (gap, wanted, resting) in [
        (0.0, (142.0, 110.0), (140.2, 110.0)),
        (0.0, (138.5, 101.0), (140.2, 100.0)),
        (4.0, (146.0, 110.0), (144.4, 110.0)),
        (0.0, (7.0, 4.0), (5.1, 5.1)),
        (0.0, (200.0, 50.0), (200.0, 50.0)),
        (0.0, (110.0, 110.0), (110.0, 110.0)),
    ] {
        let found = rest(rectangle(0.0, 0.0, 40.0, 30.0), gap, wanted.0, wanted.1);
        assert!(found.distance(point(resting.0, resting.1)) < 0.01, "{wanted:?}: {found}");
    }
}

#[test]
fn a_disc_comes_to_the_gap_from_a_disc() {
    let found = rest(circle(0.0, 0.0, 20.0), 4.0, 133.0, 132.0);
    assert!((44.4..44.5).contains(&found.distance(point(100.0, 100.0))), "{found}");
}

#[test]
fn clashes_and_resting_places_agree_with_the_proof_of_the_whole_sheet() {
    let mut random = Random::seed_from_u64(3);
    let (mut moved, mut refused) = (0, 0);
    for gap in [0.0, 0.5].repeat(10) {
        let batch = batch((0..3).map(|_| star(&mut random)).collect(), Spacing { kerf: 0.1, gap, margin: 1.0 });
        let mut sheet = Sheet::new(0, Vec::new());
        for _ in 0..20 {
            let [x, y] = [0; 2].map(|_| random.random_range(0.0..20.0));
            let (wanted, neighbours) = (at(&batch, random.random_range(0..3), x, y), Neighbours::new(&batch, &sheet));
            let with = |own| Sheet::new(0, [&sheet.placements[..], &[own]].concat());
            let is_sound = |own| verify_sheet(&batch, &with(own)).is_ok();
            assert_eq!(neighbours.has_room_for(wanted, None), is_sound(wanted));
            let resting = snapped(&neighbours, wanted, None, 1.0);
            assert!(resting == wanted || is_sound(resting));
            assert!((resting.x - wanted.x).hypot(resting.y - wanted.y) < 2.0);
            moved += usize::from(resting != wanted);
            refused += usize::from(!is_sound(resting));
            if is_sound(resting) {
                sheet = with(resting);
            }
        }
    }
    assert!(moved > 40 && refused > 40, "{moved} {refused}");
}
