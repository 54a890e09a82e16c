use good_lp::{Expression, ProblemVariables, Solution, SolverModel, microlp, variable};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::budget::Random;
use crate::geometry::tests::rectangle;
use crate::geometry::{Point, point};
use crate::job::tests::instance_settings;
use crate::model::tests::strip_batch;
use crate::nest::Catalogue;
use crate::nest::tests::{decoded, star};

fn scattered(count: usize, random: &mut Random) -> Vec<Point> {
    (0..count).map(|_| point(random.random_range(0.0..100.0), random.random_range(0.0..100.0))).collect()
}

fn every_pairing(points: &[Point]) -> f64 {
    let without = |i: usize| [&points[1..i], &points[i + 1..]].concat();
    (1..points.len())
        .map(|i| points[0].distance(points[i]) + every_pairing(&without(i)))
        .reduce(f64::min)
        .unwrap_or(0.0)
}

/// The paper's (1) to (4): any straight move may be added, and every degree is twice a whole number.
fn papers_optimum(graph: &CutGraph) -> f64 {
    let mut variables = ProblemVariables::new();
    let count = graph.vertex_count();
    let moves: Vec<_> = (0..count)
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .map(|(a, b)| (a, b, variables.add(variable().binary())))
        .collect();
    let halves: Vec<_> = (0..count).map(|_| variables.add(variable().integer().min(0).max(count as f64))).collect();
    let length: Expression = moves.iter().map(|&(a, b, x)| graph.distance(Vertex::new(a), Vertex::new(b)) * x).sum();
    let even = (0..count).map(|v| {
        let added: Expression = moves.iter().filter(|&&(a, b, _)| a == v || b == v).map(|&(_, _, x)| x).sum();
        (added + graph.exits(Vertex::new(v)).count() as f64).eq(2 * halves[v])
    });
    variables.minimise(&length).using(microlp).with_all(even).solve().unwrap().eval(&length)
}

#[test]
fn matching_and_the_milp_find_the_least_pairing() {
    let mut random = Random::seed_from_u64(1);
    for count in (0..=10).step_by(2).cycle().take(30).chain([30, 40]) {
        let points = scattered(count, &mut random);
        let matched = pairing_length(&points, &pair_up(&points, usize::MAX));
        assert!(
            (pairing_length(&points, &milp::pair_up(&points, &Budget::until(None)).unwrap()) - matched).abs() < 1e-6
        );
        assert!(count > 10 || (every_pairing(&points) - matched).abs() < 1e-6);
    }
}

#[test]
fn the_quick_pairing_is_whole_and_close() {
    for count in [40, 200] {
        let points = scattered(count, &mut Random::seed_from_u64(2));
        let mates = pair_up(&points, 0);
        assert!((0..count).all(|i| mates[i] != i && mates[mates[i]] == i));
        assert!(pairing_length(&points, &mates) < 1.2 * pairing_length(&points, &pair_up(&points, count)));
    }
}

#[test]
fn both_routers_and_the_papers_form_agree_on_random_layouts() {
    let (mut random, mut by_paper) = (Random::seed_from_u64(3), 0);
    let settings = instance_settings();
    let rules = Rules::new(&settings.machining, settings.route_cost);
    for case in 0..40 {
        let count = 3 + case % 6;
        let mut shape = |i: usize| {
            if i.is_multiple_of(3) {
                star(&mut random)
            } else {
                rectangle(0.0, 0.0, f64::from(random.random_range(2..6)), f64::from(random.random_range(2..6)))
            }
        };
        let batch = strip_batch(11.0, (0..count).map(|i| (shape(i), 1)).collect(), &[0.0]);
        let catalogue = Catalogue::new(&batch, true).unwrap();
        let nest = decoded(&catalogue, &(0..count).collect::<Vec<_>>());
        let sheet = SheetGeometry::new(&catalogue.layout(&nest).sheets[0], &batch);
        let [by_milp, by_matching] = [Router::Milp, Router::Matching].map(|router| {
            let endless = Budget::until(None);
            Routing::new(&sheet, &rules, router, 0, &endless).route(&[], &endless).summary
        });
        assert_eq!((by_milp.pairing.router, by_milp.pairing.proven), (Router::Milp, by_milp.pairing.odd_vertices > 0));
        assert!((by_milp.pairing.idle_length - by_matching.pairing.idle_length).abs() < 1e-6);
        // The search's contacts are a second opinion on what the graph merges.
        let mut contacts = Vec::new();
        catalogue.update_contacts(&nest.bins[0].parts, &vec![true; count], &mut contacts);
        assert!(
            (contacts.iter().map(|contact| contact.ends[0].distance(contact.ends[1])).sum::<f64>()
                - by_milp.shared_length)
                .abs()
                < 1e-6
        );
        let graph = CutGraph::new(&sheet.centres);
        if (2..=7).contains(&graph.vertex_count()) {
            assert!((papers_optimum(&graph) - by_milp.pairing.idle_length).abs() < 1e-6);
            by_paper += 1;
        }
    }
    assert!(by_paper >= 8, "{by_paper}");
}

#[test]
fn a_tour_visits_every_stop_in_a_legal_order_and_beats_nearest_neighbour() {
    let mut random = Random::seed_from_u64(4);
    let stop = |(i, p): (usize, Point)| Stop {
        ways: vec![[p; 2], [p + point(2.0, 0.0); 2]],
        before: if i % 3 == 0 { vec![i + 1] } else { Vec::new() },
    };
    let stops: Vec<Stop> = scattered(150, &mut random).into_iter().enumerate().map(stop).collect();
    let tour = Tour::nearest_neighbour(&stops, Some(Point::ZERO)).improved(&Budget::until(None));
    let order = tour.order();
    let place = |stop: usize| order.iter().position(|visit| visit.0 == stop).unwrap();
    assert!(
        order.len() == 150 && (0..150).all(|stop| stops[stop].before.iter().all(|&later| place(stop) < place(later)))
    );
    let walked = order.iter().fold((0.0, Point::ZERO), |(length, here), &(stop, way)| {
        (length + here.distance(stops[stop].ways[way][0]), stops[stop].ways[way][1])
    });
    assert!(
        (walked.0 - tour.length()).abs() < 1e-6
            && walked.0 < 0.9 * Tour::nearest_neighbour(&stops, Some(Point::ZERO)).length()
    );
}

#[test]
fn a_fine_wedge_is_no_way_to_the_scrap_beyond_its_neighbour() {
    let solid = |corners: &[(f64, f64)]| {
        let corners: Vec<Point> = corners.iter().map(|&(x, y)| point(x, y)).collect();
        crate::geometry::Region::solid(crate::geometry::Contour::polygon(&corners))
    };
    let lower = solid(&[(0.0, 0.0), (100.0, 0.0), (100.0, 10.0), (0.0, 10.0)]);
    let mut graph = CutGraph::new(&[lower, solid(&[(20.0, 10.0), (100.0, 11.0), (100.0, 30.0), (20.0, 30.0)])]);
    let skeleton = Skeleton::new(&mut graph, 0.0, 0);
    let ends_at_tip = |chain: &usize| {
        let own = &graph.chains[*chain];
        own.left == 0 && own.path.last().is_some_and(|last| last.end.distance(point(20.0, 10.0)) < 0.01)
    };
    let chain = (0..graph.chains.len()).find(ends_at_tip).unwrap();
    let door = skeleton.beyond(&graph, chain, graph.chains[chain].length - 0.06);
    assert!(
        matches!(&door, skeleton::Beyond::Kerfs(kerfs) if kerfs.iter().any(|&own| graph.chains[own].left == 1)),
        "{door:?}"
    );
}
