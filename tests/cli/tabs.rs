//! Which contours get tabs, and what can tip without them.

use serde_json::Value;

use crate::shop::{Shop, circle, codes, distance, list, number, pair, polygon, rectangle};

fn shop() -> Shop {
    let shop = Shop::new();
    shop.draw_entities("ring.dxf", &(circle(0.0, 0.0, 300.0) + &circle(0.0, 0.0, 200.0)));
    shop.draw_entities("disc.dxf", &circle(0.0, 0.0, 20.0));
    shop
}

/// Each is where the cut before it ends.
fn tabs(shop: &Shop) -> Vec<[f64; 2]> {
    let (program, check) = (shop.read("job.nc"), shop.check("job.nc"));
    let before = |line: usize| list(&check["moves"]).iter().rfind(|step| number(&step["line"]) <= line as f64);
    let lines = program.lines().enumerate().filter(|(_, text)| *text == "(TAB)");
    lines.map(|(line, _)| pair(&before(line).unwrap()["end"])).collect()
}

fn message<'a>(report: &'a Value, words: &str) -> &'a str {
    list(&report["warnings"]).iter().filter_map(Value::as_str).find(|own| own.contains(words)).unwrap_or_default()
}

#[test]
fn small_parts_are_held_and_the_ring_round_them_is_not() {
    let shop = shop();
    for more in ["--post grbl-plasma", "--gap 0", "--gap 3"] {
        let report = shop.cut(&format!("ring.dxf disc.dxf:5 --sheet 340x340 --tabs 2 --tabs-under 50 {more}"));
        let ring = list(&report["sheets"][0]["placements"]).iter().find(|own| own["name"] == "ring").unwrap();
        let centre = [number(&ring["x"]) + 150.0, number(&ring["y"]) + 150.0];
        assert!(number(&report["tabs"]) >= 10.0 && !codes(&report).contains(&"short-of-tabs"), "{more}");
        let is_on_ring =
            |tab: &[f64; 2]| [99.9, 150.1].iter().any(|radius| (distance(*tab, centre) - radius).abs() < 0.001);
        assert!(!tabs(&shop).iter().any(is_on_ring), "{more}");
    }
}

#[test]
fn a_large_slug_gets_tabs_whether_or_not_a_part_lies_in_it() {
    let shop = shop();
    for (job, wanted) in [
        ("ring.dxf --slug-tabs 150", 2),
        ("ring.dxf --slug-tabs 250", 0),
        ("ring.dxf --slug-tabs 150 --tabs 3", 6),
        ("ring.dxf disc.dxf:30 --slug-tabs 150", 2),
    ] {
        let report = shop.cut(&format!("{job} --sheet 330x330 --post grbl-plasma"));
        assert_eq!((&report["tabs"], tabs(&shop).len()), (&wanted.into(), wanted), "{job}");
        assert_eq!(report["pierces_on_part_edge"], 0);
    }
}

#[test]
fn the_tabs_that_are_offered_for_the_slats_hold_all_that_can_tip() {
    let shop = shop();
    shop.draw_entities(
        "frame.dxf",
        &(polygon(&rectangle(0.0, 0.0, 300.0, 200.0))
            + &polygon(&rectangle(50.0, 50.0, 180.0, 40.0))
            + &circle(20.0, 20.0, 10.0)),
    );
    let job = "frame.dxf disc.dxf:3 --sheet 600x400 --post grbl-plasma --slat-pitch 75";
    let report = shop.cut(job);
    assert!(message(&report, "3 parts (disc)").contains("--tabs 2 --tabs-under 21mm holds"), "{}", report["warnings"]);
    assert!(message(&report, "1 slug (in frame)").contains("--slug-tabs 179mm holds"));
    assert!(!codes(&shop.cut(&format!("{job} --tabs 2 --tabs-under 21mm --slug-tabs 179mm"))).contains(&"may-tip"));
}

#[test]
fn no_tab_lies_on_the_edge_of_the_sheet() {
    let shop = Shop::new();
    shop.draw("tile.dxf", &[rectangle(0.0, 0.0, 80.0, 60.0)]);
    shop.cut("tile.dxf:4 --sheet 400x130 --margin 0 --gap 4 --tabs 4 --rotations 0");
    let tabs = tabs(&shop);
    assert!(tabs.len() >= 16 && tabs.iter().all(|at| at[0] > 0.3 && at[1] > 0.3 && at[1] < 129.7), "{tabs:?}");
}

#[test]
fn finger_joints_are_not_shared_tooth_by_tooth() {
    let shop = Shop::new();
    let teeth = |y: f64, depth: f64| {
        (0..5).flat_map(move |k| {
            [(0.0, depth), (10.0, depth), (10.0, 0.0), (20.0, 0.0)].map(|(x, up)| (20.0 * f64::from(k) + x, y + up))
        })
    };
    let mut top: Vec<_> = teeth(60.0, 3.0).collect();
    top.reverse();
    shop.draw("wall.dxf", &[teeth(0.0, -3.0).chain(top).collect()]);
    let report = shop.cut("wall.dxf:6 --sheet 400x220 --preset co2 --generations 1");
    assert_eq!([&report["pierces"], &report["pierces_on_part_edge"]], [6, 0]);
}
