//! Seeded random jobs, judged from the program's moves by brute force: no gouge, no uncut edge and no early drop.

use geo::{Contains, Coord, Distance, Euclidean, Line, LineString, Point, Polygon};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::Value;

use crate::shop::{Shop, list, number, rectangle};

type Ring = Vec<(f64, f64)>;

/// An outline and its holes.
fn random_part(random: &mut Random) -> Vec<Ring> {
    let (w, h) = (f64::from(random.random_range(5..10)) * 10.0, f64::from(random.random_range(4..8)) * 10.0);
    let outline = match random.random_range(0..4) {
        0 => rectangle(0.0, 0.0, w, h),
        1 => vec![(0.0, 0.0), (w, 0.0), (w, 25.0), (25.0, 25.0), (25.0, h), (0.0, h)],
        2 => vec![(0.0, 0.0), (w + 20.0, 0.0), (0.0, h + 20.0)],
        _ => vec![
            (0.0, 0.0),
            (w, random.random_range(-8.0..3.0)),
            (w + 9.0, h / 2.0),
            (w / 2.0, h),
            (random.random_range(-9.0..3.0), h - 9.0),
        ],
    };
    [outline].into_iter().chain(random.random_bool(0.6).then(|| rectangle(7.0, 7.0, 12.0, 9.0))).collect()
}

/// The part where the report says that it is.
fn placed(rings: &[Ring], placement: &Value) -> Polygon {
    let (sin, cos) = number(&placement["rotation"]).to_radians().sin_cos();
    let turned: Vec<Ring> =
        rings.iter().map(|ring| ring.iter().map(|&(x, y)| (x * cos - y * sin, x * sin + y * cos)).collect()).collect();
    let (left, bottom) =
        turned[0].iter().fold((f64::MAX, f64::MAX), |(left, bottom), &(x, y)| (left.min(x), bottom.min(y)));
    let moved = |ring: &Ring| {
        ring.iter()
            .map(|&(x, y)| (x - left + number(&placement["x"]), y - bottom + number(&placement["y"])))
            .collect::<LineString>()
    };
    Polygon::new(moved(&turned[0]), turned[1..].iter().map(moved).collect())
}

fn chords(step: &Value) -> Vec<Line> {
    let [a, b] = ["start", "end"].map(|key| Coord { x: number(&step[key][0]), y: number(&step[key][1]) });
    let (half, chord) = (2.0 * number(&step["bulge"]).atan(), b - a);
    let at = |t: f64| {
        let (sin, cos) = (half * (t - 1.0)).sin_cos();
        a + Coord { x: chord.x * cos - chord.y * sin, y: chord.x * sin + chord.y * cos }
            * ((half * t).sin() / half.sin())
    };
    if half == 0.0 {
        vec![Line::new(a, b)]
    } else {
        (0..16).map(|i| Line::new(at(f64::from(i) / 16.0), at(f64::from(i + 1) / 16.0))).collect()
    }
}

#[test]
fn random_jobs_cut_true_parts_in_a_safe_order() {
    let shop = Shop::new();
    for seed in 0..30 {
        let mut random = Random::seed_from_u64(seed);
        let kinds: Vec<Vec<Ring>> = (0..3).map(|_| random_part(&mut random)).collect();
        kinds.iter().enumerate().for_each(|(i, rings)| shop.draw(&format!("{i}.dxf"), rings));
        let mut pick = |options: &[f64]| options[random.random_range(0..options.len())];
        let (kerf, gap, tabs, lead) =
            (pick(&[0.1, 0.4, 1.5]), pick(&[0.0, 0.0, 0.3, 5.0]), pick(&[0.0, 0.0, 1.0, 3.0]), pick(&[0.0, 2.0, 6.0]));
        let (post, turns) =
            (["grbl", "grbl-plasma"][seed as usize % 2], ["0,90,180,270", "any", "0"][seed as usize % 3]);
        let words = format!(
            "0.dxf:4 1.dxf:3 2.dxf:3 --strip 230 --kerf {kerf} --gap {gap} --tabs {tabs} --tab-width 2 --lead-in {lead} --post {post} --rotations {turns} --generations 1"
        );
        let report = shop.cut(&words);
        // `check` exits 1 on an early drop.
        let check = shop.json("check job.nc --moves");
        let cuts: Vec<Line> =
            list(&check["moves"]).iter().filter(|step| step["lit"] == true).flat_map(chords).collect();
        for placement in list(&report["sheets"][0]["placements"]) {
            let part = placed(&kinds[number(&placement["id"]) as usize], placement);
            let edges: Vec<Line> =
                [part.exterior()].into_iter().chain(part.interiors()).flat_map(LineString::lines).collect();
            let gouges = |cut: &Line| {
                part.contains(&cut.start) || edges.iter().any(|edge| Euclidean.distance(edge, cut) < kerf / 2.0 - 0.012)
            };
            assert!(!cuts.iter().any(gouges), "gouge: {words}");
            let is_cut = |p: Point| cuts.iter().any(|cut| Euclidean.distance(&p, cut) < kerf / 2.0 + 0.012);
            let mut runs_left = 0;
            for edge in &edges {
                // A round tool cannot reach into a corner.
                let length = edge.dx().hypot(edge.dy());
                let along = (0..).map(|i| kerf + 0.5 * f64::from(i)).take_while(|&along| along < length - kerf);
                let left: Vec<bool> =
                    along.map(|along| !is_cut((edge.start + edge.delta() * (along / length)).into())).collect();
                let runs: Vec<&[bool]> = left.split(|&left| !left).filter(|run| !run.is_empty()).collect();
                assert!(runs.iter().all(|run| 0.5 * (run.len() - 1) as f64 <= 2.0 + kerf), "uncut edge: {words}");
                runs_left += runs.len();
            }
            assert!(
                if tabs == 0.0 {
                    runs_left == 0
                } else {
                    runs_left >= 1 || report["warnings"].to_string().contains("tabs")
                },
                "{runs_left} left: {words}"
            );
        }
    }
}
