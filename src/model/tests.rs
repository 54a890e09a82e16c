use super::*;
use crate::geometry::tests::{circle, polygon};
use crate::geometry::{Contour, Region, point};

/// Parts on a strip, with no kerf, gap or margin.
pub fn strip_batch(height: f64, parts: Vec<(Contour, u64)>, rotations: &[f64]) -> Batch {
    let item = |((outline, quantity), id)| {
        let part = Part::new(format!("part {id}"), &Region::solid(outline), &[], Unit::Millimetre);
        Item::new(id, part, quantity, Rotations::Listed(rotations.to_vec()))
    };
    let strip = Stock::sheet(point(f64::INFINITY, height), 1);
    Batch::new(parts.into_iter().zip(0..).map(item).collect(), vec![strip], Bed::default(), &mut Vec::new()).unwrap()
}

#[test]
fn the_area_of_a_remnant_up_to_a_length_agrees_with_clipping() {
    use geo::{Area, BooleanOps};
    let outline = polygon(&[(0.0, 0.0), (400.0, 0.0), (380.0, 90.0), (100.0, 100.0), (130.0, 300.0), (0.0, 280.0)]);
    let region = Region { outline, holes: vec![circle(60.0, 60.0, 30.0).reversed()] };
    let stock = Stock::remnant(region.clone(), 1);
    for length in [1.0, 45.0, 100.0, 115.0, 390.0, 400.0, 900.0] {
        let window = geo::Rect::new((0.0, 0.0), (length, 300.0)).to_polygon();
        let clipped = region.polygon(0.001).intersection(&window).unsigned_area();
        assert!((stock.area_within(length) - clipped).abs() < 3.0, "{length}");
    }
}

#[test]
fn lengths_are_read_as_people_type_them() {
    for (text, millimetres) in [
        ("1250", 1250.0),
        (" 0,2 ", 0.2),
        ("0,125", 0.125),
        ("48in", 1219.2),
        ("1/16\"", 1.5875),
        ("1 1/2 in", 38.1),
        ("4FT", 1219.2),
        ("2.5 m", 2500.0),
    ] {
        assert!((text.parse::<Length>().unwrap().value() - millimetres).abs() < 1e-9, "{text}");
    }
    for text in ["", "NaN", "inf", "1e999", "1/0", "1,250", "3 parsecs", "1e9"] {
        assert!(text.parse::<Length>().is_err(), "{text}");
    }
    assert_eq!("96x48in".parse::<Size>().unwrap().point(), point(96.0 * 25.4, 48.0 * 25.4));
    assert_eq!("0, 180".parse(), Ok(Rotations::Listed(vec![0.0, 180.0])));
}

#[test]
fn the_narrowest_web_is_the_least_distance_between_two_contours() {
    use rand::{RngExt, SeedableRng};

    use crate::geometry::{Bounds, Contour, Point, Region, Segment, Transform, point};

    for seed in 0..200 {
        let mut random = crate::budget::Random::seed_from_u64(seed);
        // A square and a round hole in the two halves of a plate.
        let (side, radius) = (random.random_range(10.0..19.9), random.random_range(15.0..24.9));
        let square = Contour::rectangle(Bounds::around(Point::ZERO, side / 2.0));
        let turned = Transform::turn(random.random_range(0.0..90.0), false);
        let square = square.mapped(&turned.then(&Transform::shift(point(35.5, random.random_range(15.0..35.0)))));
        let round = Contour {
            segments: Segment::arcs(point(75.0, 25.0), point(75.0, 25.0 + radius), std::f64::consts::TAU).collect(),
        };
        let outline = Contour::rectangle(Bounds { min: point(0.0, 0.0), max: point(110.0, 50.0) });
        let region = Region { outline, holes: vec![square.reversed(), round.reversed()] };
        let contours: Vec<&Contour> = region.contours().collect();
        let between = |[a, b]: [usize; 2]| {
            contours[a]
                .segments
                .iter()
                .flat_map(|own| contours[b].segments.iter().map(|other| own.separation(other)))
                .collect::<Vec<_>>()
        };
        let least = [[0, 1], [0, 2], [1, 2]].into_iter().flat_map(between).fold(f64::MAX, f64::min);
        let found = super::thin_places(&region, 3.0).first().map(|thin| thin.width);
        assert!(found.map_or(least > 2.9, |width| (width - least).abs() < 0.05), "seed {seed}: {found:?} for {least}");
    }
}
