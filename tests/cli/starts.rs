//! Where a torch starts, and what that takes.

use crate::shop::{Shop, code_lines, codes, distance_to_line, has_run, number, rectangle};

const PLASMA: &str = "--post grbl-plasma --material steel --thickness";

#[test]
fn a_lone_outline_as_drawn_runs_clockwise_on_one_pierce() {
    let shop = Shop::new();
    // One is off the sheet and is moved. The other's centre line lies on the sheet's edges.
    for (corner, least) in [(0.0, 10.0), (0.76, 0.01)] {
        shop.draw("blank.dxf", &[rectangle(corner, corner, 300.0, 200.0)]);
        shop.cut(&format!("blank.dxf {PLASMA} 2 --kerf 1.5 --sheet 800x400 --as-drawn"));
        let cuts = shop.cuts("job.nc");
        let twice_area: f64 = cuts[0].windows(2).map(|pair| pair[0][0] * pair[1][1] - pair[1][0] * pair[0][1]).sum();
        assert!(cuts.len() == 1 && twice_area < 0.0, "{cuts:?}");
        assert!(cuts[0].iter().any(|at| (at[0] - least).hypot(at[1] - least) < 1e-3), "{cuts:?}");
    }
}

#[test]
fn every_start_in_the_skeleton_is_on_solid_plate() {
    let shop = Shop::new();
    shop.draw("tile.dxf", &[rectangle(0.0, 0.0, 130.0, 80.0)]);
    for (thickness, more) in [(12, "--crop"), (2, "--crop --margin 1"), (3, "--cut-up 150"), (8, "--cut-up 200")] {
        let report = shop.cut(&format!("tile.dxf:9 {PLASMA} {thickness} --sheet 900x600 --lead-style line {more}"));
        let (cuts, kerf) = (shop.cuts("job.nc"), number(&report["settings"]["process"]["kerf"]));
        for (place, cut) in cuts.iter().enumerate().skip(9) {
            let mut earlier = cuts[..place].iter().flat_map(|own| own.windows(2));
            assert!(earlier.all(|ends| distance_to_line(cut[0], [ends[0], ends[1]]) > kerf), "{more}: {:?}", cut[0]);
        }
        let crop = number(&report["sheets"][0]["crop"]);
        let on_crop: Vec<f64> =
            cuts.iter().flatten().filter(|at| (at[0] - crop).abs() < 0.01).map(|at| at[1]).collect();
        assert!(
            on_crop.contains(&0.0) && on_crop.contains(&600.0) && cuts.iter().flatten().all(|at| at[0] < crop + 0.01)
        );
    }
}

#[test]
fn links_stay_on_a_sheet_with_no_margin() {
    let shop = Shop::new();
    for (width, height) in [(40.0, 30.0), (45.0, 25.0), (36.0, 28.0)] {
        shop.draw("tile.dxf", &[rectangle(0.0, 0.0, width, height)]);
        let job = "tile.dxf:12 --rotations 0 --preset plasma-45 --sheet 800x500 --chain 6 --margin 0";
        assert!(number(&shop.cut(&format!("{job} --generations 1"))["links"]) > 0.0);
        assert!(shop.cuts("job.nc").iter().flatten().all(|at| at[0] >= 0.0 && at[1] >= 0.0));
    }
}

#[test]
fn the_time_follows_the_program_s_own_probes() {
    let shop = Shop::new();
    shop.draw("row.dxf", &[0.0, 1.0, 2.0].map(|place| rectangle(20.0 + 80.0 * place, 20.0, 50.0, 50.0)));
    let seconds = |more: &str| {
        let report = shop.cut(&format!("row.dxf --as-drawn {PLASMA} 2 --plunge-feed 240 --safe-height 75 {more}"));
        assert!((number(&shop.json("check job.nc")["seconds"]) - number(&report["seconds"])).abs() < 1e-6);
        number(&report["seconds"])
    };
    // Two of the three probes start 60 mm lower. They go at 4 mm/s, and a rapid at 50.
    let saved = seconds("--probe-height 0") - seconds("");
    assert!((saved - 2.0 * (60.0 / 4.0 - 60.0 / 50.0)).abs() < 0.01, "{saved}");
    let program = shop.read("job.nc");
    assert!(has_run(&program, &["G0 X", "G0 Z15", "G38.2"]) && has_run(&program, &["G0 Z75", "G0 X", "G38.2"]));
    assert_eq!(code_lines(&program).iter().filter(|line| line.starts_with("G0 Z15")).count(), 2);
    assert!((seconds("--lift-time 5") - seconds("--lift-time 4") - 3.0).abs() < 1e-6);
}

#[test]
fn marks_that_may_be_mirrored_are_reported() {
    let shop = Shop::new();
    let is_said = |job: &str| codes(&shop.cut(&format!("{job} --sheet 300x200"))).contains(&"mirrored");
    assert!(is_said("tag.dxf:2 --mirror") && !is_said("tag.dxf:2") && !is_said("rib.dxf --mirror"));
}
