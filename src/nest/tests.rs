use rand::{RngExt, SeedableRng};

use super::overlap::lanes::Octagons;
use super::shapes::convex::Shape;
use super::shapes::nfp::Nfp;
use super::shapes::simplify::{Coarseness, simplified};
use super::shapes::symmetry::Symmetry;
use super::*;
use crate::budget::{Budget, Random};
use crate::geometry::tests::{circle, polygon, rectangle};
use crate::geometry::{Contour, Point, Transform, point, ring_area, ring_edges};
use crate::model::tests::strip_batch;
use crate::model::{Batch, Bed, Item, Layout, Placement, Sheet};

/// A star-shaped polygon on whole numbers, which makes exact fits and collinear edges common.
pub fn star(random: &mut Random) -> Contour {
    let spokes = [(1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (-1.0, 1.0), (-1.0, 0.0), (-1.0, -1.0), (0.0, -1.0), (1.0, -1.0)];
    Contour::polygon(&spokes.map(|(x, y)| point(x, y) * f64::from(random.random_range(1..4)))).merged(1e-9)
}

pub fn decoded(catalogue: &Catalogue<'_>, order: &[usize]) -> Nest {
    let pieces: Vec<Piece> = order.iter().map(|&item| Piece { item, pose: None }).collect();
    BottomLeft::new(catalogue).decode(&pieces, &[(0, usize::MAX)], false, &Budget::until(None)).unwrap()
}

fn common_area(a: &[Point], b: &[Point], shift: Point) -> f64 {
    use geo::{Area, BooleanOps};
    let shape =
        |ring: &[Point], by: Point| geo::Polygon::new(ring.iter().map(|&p| (p + by).pair()).collect(), Vec::new());
    shape(a, Point::ZERO).intersection(&shape(b, shift)).unsigned_area()
}

#[test]
fn no_fit_polygons_agree_with_clipping_and_both_kernels_agree() {
    let mut random = Random::seed_from_u64(1);
    for _ in 0..60 {
        let [a, b] = [0; 2].map(|_| star(&mut random).flattened(1.0));
        let nfp = Nfp::new(&Shape::new(vec![a.clone()]), &Shape::new(vec![b.clone()]));
        for _ in 0..100 {
            let p = point(f64::from(random.random_range(-12..=12)), f64::from(random.random_range(-12..=12))) * 0.5;
            assert_eq!(nfp.exact_depth(p, 1e-5) > 0.0, common_area(&a, &b, p) > 1e-5, "{a:?} {b:?} {p}");
            let off = p + point(0.013, 0.029);
            let (fast, portable) = (nfp.lanes.probe(off), nfp.lanes.probe_portable(off));
            let slow = nfp.edges.iter().map(|&[u, v]| off.foot_on(u, v).distance(off)).fold(f64::MAX, f64::min);
            assert!(
                fast.inside == portable.inside
                    && [fast, portable].iter().all(|probe| (f64::from(probe.distance) - slow).abs() < 2e-3)
            );
        }
    }
}

#[test]
fn the_nearest_edge_is_found_among_thousands() {
    let count = 5000;
    let ring: Vec<Point> =
        (0..count).map(|i| Point::polar(f64::from(i) * std::f64::consts::TAU / f64::from(count)) * 1000.0).collect();
    let edges: Vec<[Point; 2]> = ring_edges(&ring).map(<[Point; 2]>::from).collect();
    let lanes = super::overlap::lanes::Lanes::new(&edges);
    for (edge, [a, b]) in edges.iter().enumerate().step_by(97) {
        for (scale, inside) in [(0.999, true), (1.001, false)] {
            let p = a.lerp(*b, 0.5) * scale;
            for probe in [lanes.probe(p), lanes.probe_portable(p)] {
                assert_eq!((probe.edge, probe.inside), (edge, inside));
            }
        }
    }
}

#[test]
fn both_octagon_scans_agree() {
    let mut random = Random::seed_from_u64(2);
    let mut octagon = || std::array::from_fn(|_| random.random_range(-1.0..3.0));
    let (mut all, mut fast, mut portable, mut hits) = (Octagons::default(), Vec::new(), Vec::new(), 0);
    for part in 0..150 {
        all.set(part, (part % 7 != 0).then(&mut octagon));
        let probe = octagon();
        all.meeting(&probe, &mut fast);
        all.meeting_portable(&probe, &mut portable);
        assert_eq!(fast, portable);
        hits += fast.len();
    }
    assert!(hits > 100);
}

#[test]
fn a_piece_takes_a_slot_that_it_fits_exactly() {
    let keyhole = polygon(&[
        (0.0, 0.0),
        (10.0, 0.0),
        (10.0, 4.5),
        (6.0, 4.5),
        (6.0, 3.0),
        (2.0, 3.0),
        (2.0, 7.0),
        (6.0, 7.0),
        (6.0, 5.5),
        (10.0, 5.5),
        (10.0, 10.0),
        (0.0, 10.0),
    ]);
    let batch = strip_batch(
        10.0,
        vec![(keyhole, 1), (rectangle(0.0, 0.0, 4.0, 4.0), 1), (rectangle(0.0, 0.0, 5.0, 1.0), 1)],
        &[0.0],
    );
    let catalogue = Catalogue::new(&batch, true).unwrap();
    let placements = &catalogue.layout(&decoded(&catalogue, &[0, 1, 2])).sheets[0].placements;
    assert!(placements[1].bounds(&batch).min.distance(point(2.0, 3.0)) < 1e-6);
    assert!(placements[2].bounds(&batch).min.distance(point(6.0, 4.5)) < 1e-6);
}

#[test]
fn a_piece_that_touches_nothing_is_lifted() {
    let roof = polygon(&[(0.0, 8.0), (8.0, 8.0), (8.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0)]);
    let batch = strip_batch(10.0, vec![(rectangle(0.0, 0.0, 2.0, 2.0), 1), (roof, 1)], &[0.0]);
    let catalogue = Catalogue::new(&batch, true).unwrap();
    assert!(
        catalogue.layout(&decoded(&catalogue, &[0, 1])).sheets[0].placements[0]
            .bounds(&batch)
            .min
            .distance(point(0.0, 6.0))
            < 1e-6
    );
}

#[test]
fn no_grid_point_is_further_left_than_bottom_left_finds() {
    let mut random = Random::seed_from_u64(3);
    for _ in 0..12 {
        let batch = strip_batch(13.0, (0..3).map(|_| (star(&mut random), 3)).collect(), &[0.0]);
        let catalogue = Catalogue::new(&batch, true).unwrap();
        let layout = catalogue.layout(&decoded(&catalogue, &[0, 1, 2, 2, 1, 0, 0, 1, 2]));
        assert_eq!(verify(&batch, &layout), Ok(()));
        let shapes: Vec<_> = layout.sheets[0].placements.iter().map(|placement| placement.true_shape(&batch)).collect();
        let (last, own) = (shapes[8].bounds(), shapes[8].outline.flattened(1.0));
        let grid = (0..(2.0 * last.min.x - 1e-6).ceil() as i32).flat_map(|x| {
            (0..=(2.0 * (13.0 - last.size().y)) as i32).map(move |y| point(f64::from(x), f64::from(y)) * 0.5)
        });
        for corner in grid {
            assert!(
                shapes[..8]
                    .iter()
                    .any(|other| common_area(&other.outline.flattened(1.0), &own, corner - last.min) > 1e-6),
                "{corner} is free"
            );
        }
    }
}

#[test]
fn simplifying_only_adds_material() {
    let gear: Vec<Point> = (0..400)
        .map(|i| f64::from(i) * std::f64::consts::TAU / 400.0)
        .map(|t| Point::polar(t) * (50.0 + 6.0 * (9.0 * t).sin()))
        .collect();
    let simple = simplified(&gear, Coarseness { area: 0.1, most_corners: 40, long_edge: f64::MAX, narrow: 0.0 });
    assert!(simple.len() <= 40 && ring_area(&simple) < 1.08 * ring_area(&gear));
    assert!(ring_edges(&gear).all(|(a, b)| Contour::polygon(&simple).contains(a.lerp(b, 0.5) * 0.99999)));
}

#[test]
fn lattices_pair_triangles_with_no_waste() {
    let batch = strip_batch(40.0, vec![(polygon(&[(0.0, 0.0), (30.0, 0.0), (0.0, 10.0)]), 40)], &[0.0, 180.0]);
    let catalogue = Catalogue::new(&batch, true).unwrap();
    let nest = BottomLeft::new(&catalogue)
        .decode(&[Piece { item: 0, pose: None }; 40], &[(0, usize::MAX)], true, &Budget::until(None))
        .unwrap();
    assert_eq!(verify(&batch, &catalogue.layout(&nest)), Ok(()));
    assert!(catalogue.length(&nest.bins[0].parts) < 150.001, "{}", catalogue.length(&nest.bins[0].parts));
}

#[test]
fn shelves_separation_and_compaction_all_give_sound_layouts() {
    let mut random = Random::seed_from_u64(4);
    let parts = (0..4)
        .map(|_| (star(&mut random).mapped(&Transform::scale(10.0, 10.0)), 3))
        .chain([(circle(0.0, 0.0, 17.0), 3)]);
    let batch = strip_batch(150.0, parts.collect(), &[0.0, 90.0, 37.0]);
    let catalogue = Catalogue::new(&batch, true).unwrap();
    let length = |bin: &Bin| {
        assert_eq!(verify(&batch, &catalogue.layout(&Nest { bins: vec![bin.clone()], left: Vec::new() })), Ok(()));
        catalogue.length(&bin.parts)
    };
    let loose = shelve(&catalogue, decoded(&catalogue, &[0]), (1..15).map(|copy| copy / 3).collect()).bins.remove(0);
    let mut field = Field::new(&catalogue, &loose);
    field.resize(0.85 * length(&loose), 0.0);
    assert!(
        field.overlap() > 0.0
            && field.separate(Patience { rounds: 300, strikes: 5 }, &mut Budget::until(None), &mut random)
    );
    assert!(length(&field.bin(field.parts())) <= 0.85 * length(&loose) + 1e-6);
    let pressed =
        compact(&catalogue, &loose, Pull { reach: 0.1, length: 1.0, edges: EdgeAim::Ignore }, &Budget::until(None))
            .unwrap();
    assert!(length(&pressed) < length(&loose) - 1.0);
}

#[test]
fn the_proof_catches_each_kind_of_bad_layout() {
    let batch =
        strip_batch(30.0, vec![(rectangle(0.0, 0.0, 20.0, 20.0), 2), (rectangle(0.0, 0.0, 2.0, 2.0), 1)], &[0.0]);
    let place = |item, x, y| Placement { item, rotation: 0.0, mirrored: false, x, y };
    let proof = |second: Placement, third: Placement| {
        verify(
            &batch,
            &Layout {
                taken_off: Vec::new(),
                sheets: vec![Sheet::new(0, vec![place(0, 0.0, 0.0), second, third])],
                left: Vec::new(),
            },
        )
    };
    let (second, third) = (place(0, 20.0, 0.0), place(1, 0.0, 20.0));
    assert_eq!(proof(second, third), Ok(()));
    let faults = [
        (proof(place(0, 19.9, 5.0), third), "too close"),
        (proof(place(0, 0.0, 0.0), third), "too close"),
        (proof(second, place(1, 5.0, 5.0)), "too close"),
        (proof(place(0, 20.0, 10.1), third), "off the"),
        (proof(Placement { rotation: 90.0, ..place(0, 50.0, 0.0) }, third), "not allowed"),
        (proof(place(1, 30.0, 0.0), third), "placed 1 times"),
    ];
    faults.into_iter().for_each(|(result, words)| {
        assert!(result.clone().is_err_and(|fault| fault.to_string().contains(words)), "{result:?}")
    });
}

/// Ten by ten squares with their lower-left corners at those places.
fn squares_at(corners: &[(f64, f64)]) -> Bin {
    let part = |&(x, y): &(f64, f64)| Placed { pose: 0, at: point(x + 5.0, y + 5.0) };
    Bin { stock: 0, parts: corners.iter().map(part).collect() }
}

#[test]
fn a_scan_finds_the_one_vacancy_wherever_it_is() {
    let batch = strip_batch(50.0, vec![(rectangle(0.0, 0.0, 10.0, 10.0), 60)], &[0.0]);
    let (catalogue, mut random) = (Catalogue::new(&batch, true).unwrap(), Random::seed_from_u64(5));
    let all: Vec<(f64, f64)> = (0..60).map(|i| (f64::from(i / 5 * 10), f64::from(i % 5 * 10))).collect();
    for vacancy in 0..60 {
        let mut corners = all.clone();
        corners[vacancy] = all[(vacancy + 31) % 60];
        let mut field = Field::new(&catalogue, &squares_at(&corners));
        field.usable.max.x = 120.0;
        field.lift(vacancy);
        let found = field.scan(vacancy, 0, &mut random).unwrap();
        assert!(found.at.distance(squares_at(&all).parts[vacancy].at) < 2.5, "{vacancy}: {}", found.at);
    }
}

#[test]
fn a_squeeze_shares_overlap_out_and_knows_when_it_cannot() {
    let batch = strip_batch(20.0, vec![(rectangle(0.0, 0.0, 10.0, 10.0), 8)], &[0.0]);
    let (catalogue, mut random) = (Catalogue::new(&batch, true).unwrap(), Random::seed_from_u64(6));
    let rows = [0.0, 9.0, 18.5, 32.0].into_iter().flat_map(|x| [(x, 0.0), (x + 0.5, 9.6)]).collect::<Vec<_>>();
    for (bound, fits) in [(43.0, true), (40.1, true), (39.9, false)] {
        let mut field = Field::new(&catalogue, &squares_at(&rows));
        field.usable.max.x = 43.0;
        assert_eq!(field.squeeze(bound, &mut Budget::until(None), &mut random), fits);
        if fits {
            let nest = Nest { bins: vec![field.bin(field.parts())], left: Vec::new() };
            assert_eq!(verify(&batch, &catalogue.layout(&nest)), Ok(()));
            assert!(catalogue.length(field.parts()) < 40.05);
        }
    }
}

#[test]
fn a_part_goes_to_the_pose_that_is_its_image() {
    let gusset = polygon(&[(0.0, 0.0), (30.0, 0.0), (0.0, 30.0)]);
    let batch = strip_batch(90.0, vec![(gusset, 1), (rectangle(0.0, 0.0, 9.0, 4.0), 1)], &[0.0, 90.0, 180.0, 270.0]);
    let catalogue = Catalogue::new(&batch, true).unwrap();
    let corners = |pose: usize| {
        let pose = &catalogue.poses[pose];
        catalogue.kinds[pose.kind].outline().iter().map(|&corner| pose.map.apply(corner)).collect::<Vec<_>>()
    };
    assert_eq!(catalogue.poses.len(), 6);
    // Neither may be mirrored, and neither needs to be.
    for symmetry in (0..8).map(|own| Symmetry::new(own % 4, own >= 4)) {
        for pose in 0..6 {
            let image = corners(symmetry.image(&catalogue, pose));
            let is_there = |corner: &Point| image.iter().any(|own| own.distance(symmetry.map.apply(*corner)) < 1e-6);
            assert!(corners(pose).iter().all(is_there), "{pose} {:?}", symmetry.map);
        }
    }
}

#[test]
fn perturbations_and_exchanges_keep_every_part_on_the_sheet_and_every_overlap_on_record() {
    let mut random = Random::seed_from_u64(8);
    for turns in [&[0.0][..], &[0.0, 180.0], &[0.0, 90.0, 37.0]] {
        let parts = (0..5).map(|_| (star(&mut random).mapped(&Transform::scale(10.0, 10.0)), 4)).collect();
        let batch = strip_batch(130.0, parts, turns);
        let catalogue = Catalogue::new(&batch, true).unwrap();
        let bin = decoded(&catalogue, &[0, 1, 2, 3, 4].repeat(4)).bins.remove(0);
        let mut field = Field::new(&catalogue, &bin);
        field.runs_long = true;
        field.resize(0.95 * catalogue.length(&bin.parts), 0.0);
        for perturbation in
            [Perturbation::SwapParts, Perturbation::SwapClusters, Perturbation::TurnCluster, Perturbation::TurnSlab]
                .repeat(20)
        {
            let before = field.parts().to_vec();
            field.perturb(perturbation, &mut Budget::until(None), &mut random);
            assert!(
                field.parts() != before || matches!(perturbation, Perturbation::SwapClusters | Perturbation::TurnSlab),
                "{perturbation:?}"
            );
            (0..20).for_each(|part| field.relocate(part, true, &mut random));
            let afresh = Field::new(&catalogue, &field.bin(field.parts()));
            assert!((field.overlap() - afresh.overlap()).abs() < 0.02 * afresh.overlap() + 1e-3, "{perturbation:?}");
            for (part, was) in field.parts().iter().zip(&bin.parts) {
                assert!(catalogue.kind_of(was).poses.contains(&part.pose));
                assert!(catalogue.inner_fit(part.pose, field.usable).unwrap().grown(1e-9).holds(part.at));
            }
        }
    }
}

#[test]
fn two_parts_that_each_fit_the_other_s_place_are_exchanged() {
    let parts = vec![(rectangle(0.0, 0.0, 10.0, 10.0), 2), (rectangle(0.0, 0.0, 8.0, 10.0), 1)];
    let batch = strip_batch(10.0, parts, &[0.0]);
    let (catalogue, mut random) = (Catalogue::new(&batch, true).unwrap(), Random::seed_from_u64(9));
    // The square in the middle leaves 8 on its left and 10 on its right.
    let at = |pose: usize, x: f64| Placed { pose, at: point(x, 5.0) };
    let parts = vec![at(0, 5.0), at(0, 13.0), at(1, 23.0)];
    let mut field = Field::new(&catalogue, &Bin { stock: 0, parts });
    field.usable.max.x = 28.0;
    let cost = field.weighted_overlap(0);
    field.lift(0);
    assert!(cost > 0.0 && field.exchange(0, cost, &mut random));
    assert_eq!(field.overlap(), 0.0);
    assert!(field.parts()[0].at.distance(point(23.0, 5.0)) + field.parts()[2].at.distance(point(4.0, 5.0)) < 1e-3);
}

#[test]
fn free_rotation_gives_sound_layouts_that_are_shorter() {
    let mut random = Random::seed_from_u64(7);
    for rotations in ["any", "0+-4"].repeat(3) {
        let parts = (0..4).map(|_| (star(&mut random).mapped(&Transform::scale(10.0, 10.0)), 3)).collect();
        let plain = strip_batch(137.0, parts, &[0.0]);
        let items = plain.items().iter().map(|item| Item { rotations: rotations.parse().unwrap(), ..item.clone() });
        let batch = Batch::new(items.collect(), plain.stock().to_vec(), Bed::default(), &mut Vec::new()).unwrap();
        let catalogue = Catalogue::new(&batch, false).unwrap();
        let bin = decoded(&catalogue, &[0, 1, 2, 3].repeat(3)).bins.remove(0);
        let sheet = rotated(&catalogue, &bin, false, &Budget::until(None)).unwrap();
        assert!(sheet.length(&batch) < catalogue.length(&bin.parts));
        assert_eq!(verify(&batch, &Layout::of(vec![sheet])), Ok(()));
    }
}
