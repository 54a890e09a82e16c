//! Where an outline starts, how its corners are taken, and how far apart its neighbours in the order are.

use crate::shop::{POSTS, Shop, codes, distance, has_run, list, number, pair, rectangle};

const TILES: &str = "tile.dxf:6 --sheet 500x300 --rotations 0 --preset plasma-45";

fn shop() -> Shop {
    let shop = Shop::new();
    shop.draw("tile.dxf", &[rectangle(0.0, 0.0, 100.0, 60.0)]);
    shop.draw("wedge.dxf", &[vec![(0.0, 0.0), (150.0, 0.0), (0.0, 60.0)]]);
    shop
}

fn heading(from: [f64; 2], to: [f64; 2]) -> f64 {
    (to[1] - from[1]).atan2(to[0] - from[0])
}

#[test]
fn a_plasma_outline_starts_at_a_corner_with_a_straight_lead() {
    let shop = shop();
    let straight_starts = |job: &str| {
        shop.cut(job);
        let is_straight = |cut: &&Vec<[f64; 2]>| {
            (heading(cut[0], cut[1]) - heading(cut[1], cut[2])).sin().abs() < 1e-3 && distance(cut[1], cut[2]) > 59.0
        };
        shop.cuts("job.nc").iter().filter(is_straight).count()
    };
    assert_eq!(straight_starts(&format!("{TILES} wedge.dxf:4")), 10);
    assert_eq!(straight_starts(&format!("{TILES} --start anywhere")), 0);
    assert_eq!(straight_starts("tile.dxf:6 --sheet 500x300 --gap 5 --preset fibre --start corner"), 6);
}

#[test]
fn the_cut_is_slow_at_each_corner_and_nowhere_else() {
    let shop = shop();
    for post in ["grbl-plasma", "qtplasmac", "grblhal-plasma", "hypertherm", "masso", "firecontrol"] {
        shop.cut(&format!("tile.dxf --sheet 500x300 --post {post} --corner-speed 50"));
        let check = shop.check("job.nc");
        let lit: Vec<_> = list(&check["moves"]).iter().filter(|step| step["lit"] == true).collect();
        let program = shop.read("job.nc");
        let speeds = program.lines().scan(false, |is_slow, line| {
            let is_full = line.ends_with("F3400") || line.ends_with(" Q0");
            *is_slow = line.ends_with("F1700") || line.ends_with(" Q50") || (*is_slow && !is_full);
            Some(*is_slow)
        });
        let speeds: Vec<bool> = speeds.collect();
        let slow: Vec<_> = lit.iter().filter(|step| speeds[number(&step["line"]) as usize - 1]).collect();
        assert_eq!((slow.len(), lit.len()), (6, 12), "{post}");
        assert!(slow.iter().all(|step| (distance(pair(&step["start"]), pair(&step["end"])) - 5.6).abs() < 0.01));
        assert_eq!(shop.findings("job.nc"), [""; 0], "{post}");
    }
    shop.cut("tile.dxf --sheet 500x300 --post qtplasmac --corner-speed 50");
    assert!(has_run(&shop.read("job.nc"), &["G1", "M62 P2", "M67 E3 Q50", "G1", "G1", "M67 E3 Q0", "M63 P2", "G1"]));
}

#[test]
fn every_post_writes_each_rule_or_says_that_it_cannot() {
    let shop = shop();
    for post in POSTS {
        let job = format!("tile.dxf:2 --sheet 500x300 --gap 10 --post {post}");
        shop.cut(&job);
        let usual = shop.read("job.nc");
        for rule in ["--corner-speed 50", "--corner-loop 2", "--wiggle 2", "--puddle-jump 150", "--edge-start 1"] {
            let report = shop.cut(&format!("{job} {rule}"));
            let says_so =
                report["warnings"].to_string().contains(&format!("{} has no effect", rule.split(' ').next().unwrap()));
            let is_written = shop.read("job.nc") != usual && !(post == "fangling" && rule.contains("speed"));
            assert_ne!(is_written, says_so, "{post} {rule}: {}", report["warnings"]);
            assert!(shop.run("check job.nc").status.success(), "{post} {rule}");
        }
    }
}

#[test]
fn the_nest_has_room_for_a_loop_at_every_corner() {
    let shop = shop();
    for more in ["--gap 6", "--gap 0", "--gap 3 --margin 2"] {
        let report = shop.cut(&format!("tile.dxf:5 wedge.dxf:4 --sheet 700x400 --preset plasma-45 --corner-loop 4 --start anywhere {more} --generations 1"));
        assert_eq!(report["corner_loops"], 5 * 4 + 4 * 3, "{more}: {}", report["warnings"]);
    }
    shop.cut("tile.dxf --sheet 500x300 --preset plasma-45 --corner-loop 4");
    let check = shop.check("job.nc");
    assert_eq!(list(&check["moves"]).iter().filter(|step| step["lit"] == true).count(), 2 + 4 + 3 * 4);
}

#[test]
fn a_corner_with_no_room_for_its_loop_is_cut_plainly_and_reported() {
    let shop = shop();
    shop.cut(TILES);
    let report = shop.cut("job.nest --corner-loop 8");
    assert!(codes(&report).contains(&"no-loop") && number(&report["corner_loops"]) < 18.0);
}

#[test]
fn successive_parts_are_the_heat_distance_apart() {
    let shop = shop();
    let near = |more: &str| {
        let report = shop.cut(&format!("tile.dxf:40 --sheet 900x700 --preset plasma-45 {more}"));
        let cuts = shop.cuts("job.nc");
        let is_near =
            |two: &&[Vec<[f64; 2]>]| two[0][1..5].iter().any(|&a| two[1][1..5].iter().any(|&b| distance(a, b) < 150.0));
        (cuts.windows(2).filter(is_near).count(), codes(&report).contains(&"heat"))
    };
    assert!(near("").0 > 30);
    assert_eq!(near("--heat-distance 150"), (0, false));
    assert!(near("--heat-distance 900").1);
}
