//! Fills: their direction, their run-ups, and where the head may go for those.

use serde_json::Value;

use crate::shop::{Shop, circle, code_lines, distance, list, number, pair, polygon, rectangle};

const JOB: &str = "lid.dxf --sheet 300x200 --layer logo=hatch --hatch-spacing 1";

fn shop() -> Shop {
    let shop = Shop::new();
    let on_logo = |entity: String| entity.replacen("\n10\n", "\n8\nlogo\n10\n", 1);
    let logo = [rectangle(1.0, 10.0, 20.0, 30.0), rectangle(25.0, 10.0, 20.0, 30.0)].map(|own| on_logo(polygon(&own)));
    shop.draw_entities(
        "lid.dxf",
        &(polygon(&rectangle(0.0, 0.0, 80.0, 50.0)) + &circle(35.0, 25.0, 8.0) + &logo.concat()),
    );
    shop
}

/// The moves between the comments that open and close a fill.
fn scanned(shop: &Shop) -> Vec<Value> {
    let program = shop.read("job.nc");
    let is_open: Vec<bool> = program
        .lines()
        .scan(false, |is_open, line| {
            *is_open = if line.contains("FILL") { !line.contains("END") } else { *is_open };
            Some(*is_open)
        })
        .collect();
    list(&shop.check("job.nc")["moves"])
        .iter()
        .filter(|step| is_open[number(&step["line"]) as usize - 1])
        .cloned()
        .collect()
}

fn way(step: &Value) -> [f64; 2] {
    let (from, to) = (pair(&step["start"]), pair(&step["end"]));
    [to[0] - from[0], to[1] - from[1]]
}

#[test]
fn a_fill_keeps_its_angle_on_the_sheet_however_its_part_lies() {
    let shop = shop();
    for (turn, angle) in [(0, 0.0_f64), (90, 0.0), (30, 90.0), (180, 45.0)] {
        shop.cut(&format!("{JOB} --rotations {turn} --hatch-angle {angle}"));
        let lit: Vec<[f64; 2]> = scanned(&shop).iter().filter(|step| step["lit"] == true).map(way).collect();
        let (sine, cosine) = angle.to_radians().sin_cos();
        assert!(lit.iter().all(|way| (way[0] * sine - way[1] * cosine).abs() < 0.002), "{turn}");
        // Lines that are 1 apart are as long as their area is large. The hole is left out.
        let length: f64 = lit.iter().map(|&way| distance(way, [0.0; 2])).sum();
        assert!((length - (1200.0 - 16.0 * std::f64::consts::PI)).abs() < 8.0, "{turn}: {length}");
        let before = shop.read("job.nc");
        shop.cut("job.nest");
        assert_eq!(scanned(&shop).iter().filter(|step| step["lit"] == true).count(), lit.len(), "{before}");
    }
}

#[test]
fn a_fill_runs_without_a_stop_and_is_dark_for_its_run_ups() {
    let shop = shop();
    for post in ["grbl", "marlin", "smoothie", "reprap"] {
        shop.cut(&format!("{JOB} --rotations 0 --post {post} --overscan 3 --margin 10"));
        let moves = scanned(&shop);
        let rows: Vec<&[Value]> = moves.chunk_by(|a, b| a["end"][1] == b["end"][1]).collect();
        assert_eq!(rows.len(), 30, "{post}");
        for row in rows {
            let row: Vec<&Value> = row.iter().filter(|step| way(step)[1] == 0.0).collect();
            let ends = [row[0], row[row.len() - 1]];
            assert!(ends.iter().all(|step| step["lit"] == false && (way(step)[0].abs() - 3.0).abs() < 0.002), "{post}");
        }
        assert_eq!(shop.read("job.nc").matches("FILL END").count(), 1);
        assert_eq!((shop.findings("job.nc"), &shop.check("job.nc")["pierces"]), (vec![], &2.into()), "{post}");
        shop.ok(&format!("resume job.nc --pierce 1 -o {post}.nc"));
    }
    let said = shop.warnings(&format!("cut {JOB} --post linuxcnc --overscan 3 --generations 0"));
    assert!(
        said.contains("--overscan has no effect")
            && code_lines(&shop.read("job.nc")).iter().filter(|line| **line == "M5").count() > 40
    );
}

#[test]
fn run_ups_stay_on_the_table_and_out_of_clamps() {
    let shop = shop();
    shop.cut(&format!("{JOB} --rotations 0 --overscan 60 --margin 2 --table 300x200 --keep-out 84,0,20x100"));
    let ends: Vec<f64> = scanned(&shop).iter().map(|step| pair(&step["end"])[0]).collect();
    assert!(ends.iter().all(|x| (0.0..84.0).contains(x)) && ends.iter().any(|&x| x > 70.0), "{ends:?}");
}
