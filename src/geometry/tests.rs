use std::f64::consts::{PI, TAU};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

#[test]
fn the_index_encloses_what_the_contours_do() {
    use rand::{RngExt, SeedableRng};
    let mut random = crate::budget::Random::seed_from_u64(5);
    for _ in 0..200 {
        let mut corner = || {
            (point(random.random_range(0..9).into(), random.random_range(0..9).into()), random.random_range(-1.0..1.0))
        };
        let contours = [(); 3].map(|()| Contour::from_vertices(&[(); 5].map(|()| corner())));
        let index = SegmentIndex::new(contours.iter().flat_map(|contour| contour.segments.clone()).collect());
        for at in (0..100).map(|k| point(f64::from(k % 10) - 0.013, f64::from(k / 10))) {
            assert_eq!(index.encloses(at), contours.iter().filter(|contour| contour.contains(at)).count() % 2 == 1);
        }
    }
}

pub fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Contour {
    Contour::polygon(&Bounds { min: point(x, y), max: point(x + width, y + height) }.corners())
}

pub fn circle(x: f64, y: f64, radius: f64) -> Contour {
    Contour { segments: Segment::arcs(point(x, y), point(x + radius, y), TAU).collect() }
}

pub fn polygon(corners: &[(f64, f64)]) -> Contour {
    Contour::polygon(&corners.iter().map(|&(x, y)| point(x, y)).collect::<Vec<_>>())
}

fn segments() -> impl Strategy<Value = Segment> {
    (prop::array::uniform4(-50.0..50.0), prop_oneof![Just(0.0), -1.0..1.0])
        .prop_map(|([a, b, c, d], bulge)| Segment::bulged(point(a, b), point(c, d), bulge))
}

fn samples(segment: &Segment) -> Vec<Point> {
    (0..=300).map(|i| segment.at(f64::from(i) / 300.0)).collect()
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn distances_and_boxes_agree_with_sampling(a in segments(), b in segments()) {
        let sampled = samples(&a).iter().map(|&p| b.distance(p)).fold(f64::MAX, f64::min);
        prop_assert!(a.separation(&b) <= sampled + 1e-6 && a.separation(&b) > sampled - 0.5);
        prop_assert!((a.distance(b.start) - a.at(a.nearest(b.start)).distance(b.start)).abs() < 1e-6);
        prop_assert!(samples(&a).iter().all(|p| p.distance(b.start) > a.distance(b.start) - 1e-6));
        let seen = Bounds::of(samples(&a));
        prop_assert!(a.bounds().grown(1e-6).encloses(seen) && seen.grown(0.01).encloses(a.bounds()));
    }

    #[test]
    fn the_index_finds_what_a_scan_finds(all in prop::collection::vec(segments(), 0..40), x in -50.0..50.0, reach in 0.0..20.0) {
        let (index, p) = (SegmentIndex::new(all.clone()), point(x, x / 2.0));
        let mut found: Vec<usize> = index.within(p, reach).collect();
        found.sort_unstable();
        prop_assert_eq!(found, (0..all.len()).filter(|&i| all[i].distance(p) < reach).collect::<Vec<_>>());
    }

    #[test]
    fn the_welder_joins_what_a_scan_joins(points in prop::collection::vec((0.0..3.0, 0.0..3.0), 0..200)) {
        let mut welder = Welder::new(0.1);
        for p in points.into_iter().map(|(x, y)| point(x, y)) {
            let (known, is_near) = (welder.points.len(), welder.points.iter().any(|q| q.distance(p) <= 0.1));
            let number = welder.weld(p);
            prop_assert_eq!(number < known, is_near);
            prop_assert!(welder.points[number].distance(p) <= 0.1);
        }
    }
}

#[test]
fn a_circle_contains_the_points_on_its_own_chords() {
    for disc in [
        circle(0.0, 0.0, 10.0),
        circle(0.0, 0.0, 10.0).reversed(),
        circle(0.0, 0.0, 10.0).mapped(&Transform::turn(90.0, false)),
    ] {
        assert!([point(0.0, 0.0), point(5.0, 0.0), point(0.0, 5.0)].iter().all(|&p| disc.contains(p)));
        assert!(!disc.contains(point(11.0, 0.0)) && !disc.contains(point(-8.0, 8.0)));
        assert!((disc.area().abs() - 100.0 * PI).abs() < 1e-9);
    }
}

#[test]
fn an_offset_mitres_corners_and_keeps_arcs_from_any_start() {
    for start in 0..4 {
        let mut outline = rectangle(0.0, 0.0, 100.0, 60.0);
        outline.segments.rotate_left(start);
        let grown = offset(&Region { outline, holes: vec![circle(30.0, 30.0, 10.0).reversed()] }, 1.0).unwrap().region;
        assert_eq!((grown.outline.segments.len(), grown.holes[0].segments.len()), (4, 2));
        assert!((grown.area() - (102.0 * 62.0 - 81.0 * PI)).abs() < 1e-6);
    }
}

#[test]
fn a_sharp_tip_is_cut_short_and_a_narrow_hole_is_reported() {
    let spike = Region {
        outline: polygon(&[(0.0, -5.0), (100.0, 0.0), (0.0, 5.0)]),
        holes: vec![circle(10.0, 0.0, 0.5).reversed()],
    };
    let grown = offset(&spike, 1.0).unwrap();
    assert!(grown.region.bounds().max.x < 102.0 && grown.region.holes.is_empty());
    assert!(grown.too_narrow.len() == 1 && grown.too_narrow[0].distance(point(10.0, 0.0)) < 0.6);
}

#[test]
fn the_offset_by_polygon_keeps_its_distance_and_its_arcs() {
    let bottle = polygon(&[
        (0.0, 0.0),
        (40.0, 0.0),
        (40.0, 40.0),
        (20.5, 40.0),
        (30.0, 10.0),
        (10.0, 10.0),
        (19.5, 40.0),
        (0.0, 40.0),
    ]);
    for (contour, loops) in
        [(bottle.clone(), 2), (bottle.reversed(), 1), (circle(0.0, 0.0, 9.0), 1), (circle(0.0, 0.0, 0.9).reversed(), 0)]
    {
        let found = offset::by_polygon(&contour, &SegmentIndex::new(contour.segments.clone()), 1.0).unwrap();
        let segments: Vec<&Segment> = found.iter().flat_map(|found| &found.segments).collect();
        assert!(found.len() == loops && segments.len() < 40, "{found:?}");
        for p in segments.into_iter().flat_map(samples) {
            assert!((0.999..1.007).contains(&contour.distance(p)) && contour.contains(p) == (contour.area() < 0.0));
        }
    }
}

#[test]
fn a_covering_polygon_stands_clear_of_the_arcs() {
    let ring = circle(0.0, 0.0, 50.0).covering(0.05);
    assert!(circle(0.0, 0.0, 50.007).flattened(1e-4).into_iter().all(|p| ring_contains(&ring, p)));
    assert!(ring.iter().all(|p| p.length() < 50.07));
}

#[test]
fn fitted_arcs_stay_within_the_tolerance() {
    let ellipse = |t: f64| point(80.0 * t.cos(), 15.0 * t.sin());
    let fitted = Contour { segments: Fitter::new(0.01, 10_000).fit(&ellipse, &[0.0, 2.0, 4.0, TAU]).unwrap() };
    assert!(fitted.segments.len() < 60);
    assert!((0..5000).all(|i| fitted.distance(ellipse(f64::from(i) * TAU / 5000.0)) <= 0.01));
}

#[test]
fn hatching_covers_the_points_that_are_inside_both_areas() {
    use rand::{RngExt, SeedableRng};
    let mut random = crate::budget::Random::seed_from_u64(6);
    for _ in 0..100 {
        let mut star = || -> Vec<Point> {
            (0..9).map(|k| Point::polar(TAU * f64::from(k) / 9.0) * random.random_range(3.0..20.0)).collect()
        };
        let (one, other) = ([star()], [star()]);
        let heading = Point::polar(random.random_range(0.0..TAU));
        let lines = Rows::across(&one, heading, 0.7).within(&[&one, &other]);
        let lowest = one[0].iter().map(|&corner| heading.cross(corner)).fold(f64::MAX, f64::min);
        for _ in 0..200 {
            let aside = lowest + 0.7 * (f64::from(random.random_range(0..60)) + 0.5);
            let at = heading * random.random_range(-20.0..20.0) + heading.left() * aside;
            let is_inside = ring_contains(&one[0], at) && ring_contains(&other[0], at);
            assert_eq!(lines.iter().any(|line| line.distance(at) < 1e-9), is_inside, "{at}");
        }
    }
}

#[test]
fn the_separation_of_two_boxes_is_that_of_their_nearest_sides() {
    use rand::{RngExt, SeedableRng};
    let mut random = crate::budget::Random::seed_from_u64(7);
    for _ in 0..500 {
        let mut corner = || point(random.random_range(0.0..50.0), random.random_range(0.0..50.0));
        let (a, b) = (Bounds::of([corner(), corner()]), Bounds::of([corner(), corner()]));
        let [one, other] = [a, b].map(|own| Contour::rectangle(own).segments);
        let nearest = one.iter().flat_map(|side| other.iter().map(|own| side.separation(own))).fold(f64::MAX, f64::min);
        assert!((a.separation(b) - if a.meets(b) { 0.0 } else { nearest }).abs() < 1e-9);
    }
}

#[test]
fn a_corner_loop_has_no_corner_and_stays_outside_its_part() {
    for degrees in [55.0_f64, 90.0, 125.0, 160.0] {
        let wedge = Contour::polygon(&[point(-80.0, 0.0), Point::ZERO, Point::polar(degrees.to_radians()) * 80.0]);
        let centre = offset(&Region::solid(wedge), 0.7).unwrap().region.outline;
        let corners = sharp_corners(&centre.segments, 1.4, true);
        let corner = corners.iter().find(|own| own.apex().length() < 10.0).unwrap();
        let looped = corner.looped(3.0);
        let whole = [&[centre.segments[corner.sides[0]]], &looped[..], &[centre.segments[corner.sides[1]]]].concat();
        for pair in whole.windows(2) {
            assert!(pair[0].end == pair[1].start && pair[0].heading(1.0).distance(pair[1].heading(0.0)) < 1e-6);
        }
        assert!(looped.iter().all(|step| !centre.contains(step.middle()) || centre.distance(step.middle()) < 1e-9));
    }
}
