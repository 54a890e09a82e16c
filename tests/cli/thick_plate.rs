//! Wiggles, puddle jumps, and plate that is too thick to pierce.

use crate::shop::{Shop, circle, codes, distance_to_line, has_run, list, number, polygon, rectangle};

const THICK: &str = "--sheet 700x400 --preset plasma-45 --material steel --thickness 19";

fn shop() -> Shop {
    let shop = Shop::new();
    shop.draw_entities("lug.dxf", &(polygon(&rectangle(0.0, 0.0, 100.0, 70.0)) + &circle(50.0, 35.0, 40.0)));
    shop
}

#[test]
fn each_torch_has_a_chart_that_ends_in_edge_starts() {
    let shop = shop();
    for (amps, pierced, too_thick, ipm) in
        [(45, "1/2", "5/8", 18.0), (65, "5/8", "3/4", 23.0), (85, "3/4", "7/8", 24.0), (105, "7/8", "1", 26.0)]
    {
        let process = |inches: &str| {
            shop.cut(&format!("lug.dxf --sheet 700x400 --preset plasma-{amps} --material steel --thickness {inches}in"))
                ["settings"]["process"]
                .clone()
        };
        let own = process(pierced);
        assert!(
            own["edge_start"] == 0.0
                && own["amps"] == f64::from(amps)
                && (number(&own["feed"]) - 25.4 * ipm).abs() < 0.1
        );
        assert_eq!(process(too_thick)["edge_start"], 1.0);
    }
}

#[test]
fn every_cut_starts_from_the_edge_of_the_sheet_or_beside_an_old_kerf() {
    let shop = shop();
    for more in ["", "--crop --fill-from top", "--corner-loop 3 --heat-distance 100", "--keep-out 0,0,40x400"] {
        let report = shop.cut(&format!("lug.dxf:9 {THICK} {more} --offset 50,50"));
        let (cuts, kerf) = (shop.cuts("job.nc"), number(&report["settings"]["process"]["kerf"]));
        assert_eq!(cuts.len(), 9 + usize::from(more.contains("crop")), "{more}");
        for (place, cut) in cuts.iter().enumerate() {
            let is_on_edge = [50.0, 750.0].contains(&cut[0][0]) || [50.0, 450.0].contains(&cut[0][1]);
            let mut earlier = cuts[..place].iter().flat_map(|own| own.windows(2));
            let is_at_kerf =
                earlier.any(|ends| (distance_to_line(cut[0], [ends[0], ends[1]]) - kerf / 2.0).abs() < 0.01);
            assert!(is_on_edge || is_at_kerf, "{more}: {:?}", cut[0]);
        }
        assert!(codes(&report).contains(&"not-pierced"));
    }
    let line = shop.read("job.nc").lines().position(|line| line.starts_with("G1 X")).unwrap() + 3;
    shop.refuses(&format!("resume job.nc --line {line} --lead-in 8 -o rest.nc"), "too thick to pierce");
    let report = shop.cut(&format!("lug.dxf {THICK} --tabs 2"));
    assert!(report["tabs"] == 0 && codes(&report).contains(&"short-of-tabs"));
}

#[test]
fn a_layout_keeps_the_holes_that_could_not_be_pierced() {
    let shop = shop();
    assert_eq!(shop.cut(&format!("lug.dxf:2 {THICK}"))["pierces"], 2);
    assert_eq!(shop.cut("job.nest --edge-start 0")["pierces"], 4);
    assert!(shop.cut(&format!("lug.dxf {THICK} --edge-start 0"))["warnings"].to_string().contains("no pierce time"));
}

#[test]
fn the_torch_wiggles_and_jumps_in_scrap_and_then_comes_down() {
    let shop = shop();
    let job = "lug.dxf:2 --sheet 700x400 --preset plasma-45 --lead-in 8 --gap 12 --wiggle 2 --puddle-jump 200";
    for post in ["grblhal-plasma", "linuxcnc", "masso"] {
        shop.cut(&format!("{job} --post {post}"));
        let (program, wiggle) = (shop.read("job.nc"), ["G1 X"; 4]);
        assert!(has_run(&program, &[&["G4"], &wiggle[..], &["G1 Z7.6", "G1 X", "G1 Z1.5"]].concat()), "{program}");
        assert_eq!(shop.findings("job.nc"), [""; 0], "{post}");
        for pierce in 1..=4 {
            shop.ok(&format!("resume job.nc --pierce {pierce} -o {post}{pierce}.nc"));
        }
        // Within a cut it must still come down.
        let check = shop.check("job.nc");
        let line = &list(&check["moves"]).iter().filter(|step| step["lit"] == true).nth_back(2).unwrap()["line"];
        shop.ok(&format!("resume job.nc --line {line} -o {post}.nc"));
        let resumed = shop.read(&format!("{post}.nc"));
        assert!(resumed.contains("G1 Z1.5") && !resumed.contains("WIGGLE"));
    }
}
