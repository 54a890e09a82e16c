//! Part by part, in chains, and with fewer probes.

use serde_json::Value;

use crate::shop::{Shop, code_lines, list, number};

const COVERS: &str = "cover.dxf:12 --sheet 800x420 --post grbl-plasma --rotations 0";

/// For each cut, the cover whose box it starts in or beside.
fn covers_in_turn(shop: &Shop, report: &Value) -> Vec<usize> {
    let placements = list(&report["sheets"][0]["placements"]);
    let cover = |cut: Vec<[f64; 2]>| {
        let middle = [0, 1].map(|axis| cut.iter().map(|at| at[axis]).sum::<f64>() / cut.len() as f64);
        let holds = |own: &Value| {
            (0.0..150.0).contains(&(middle[0] - number(&own["x"])))
                && (0.0..90.0).contains(&(middle[1] - number(&own["y"])))
        };
        placements.iter().position(holds).unwrap()
    };
    shop.cuts("job.nc").into_iter().map(cover).collect()
}

#[test]
fn plasma_finishes_each_part_before_it_starts_the_next() {
    let shop = Shop::new();
    let visits = |flags: &str| {
        let report = shop.cut(&format!("{COVERS} {flags}"));
        let mut covers = covers_in_turn(&shop, &report);
        covers.dedup();
        let left = |cover: usize| number(&report["sheets"][0]["placements"][cover]["x"]);
        (covers.len(), left(covers[0]) < left(covers[covers.len() - 1]))
    };
    assert_eq!(visits(""), (12, true));
    assert!(visits("--sequence shortest").0 > 12);
}

#[test]
fn a_chain_saves_a_pierce_for_each_link() {
    let shop = Shop::new();
    let plain = shop.cut(COVERS);
    for (most, least_links) in [(2, 6.0), (4, 8.0)] {
        let chained = shop.cut(&format!("{COVERS} --chain {most}"));
        let links = number(&chained["links"]);
        assert!(links >= least_links && links <= 12.0 - 12.0 / f64::from(most), "{links}");
        assert_eq!(number(&chained["pierces"]), number(&plain["pierces"]) - links);
        assert!(number(&chained["seconds"]) < number(&plain["seconds"]) && shop.findings("job.nc").is_empty());
    }
    assert!(
        shop.warnings(&format!("cut {COVERS} --generations 0 --chain 4 --gap 0")).contains("no outlines are chained")
    );
    assert!(
        shop.warnings(&format!("cut {COVERS} --generations 0 --chain 4 --tabs 2")).contains("--chain has no effect")
    );
}

#[test]
fn a_probe_is_skipped_only_near_the_last_one() {
    let shop = Shop::new();
    let every = shop.cut(COVERS);
    let report = shop.cut(&format!("{COVERS} --skip-probe 100"));
    let program = shop.read("job.nc");
    let (mut head, mut probed_at, mut has_probed, mut skipped) = ([0.0, 0.0], None, false, 0.0);
    for line in code_lines(&program) {
        let word = |axis: char| line.split(' ').find_map(|word| word.strip_prefix(axis)?.parse::<f64>().ok());
        head = [word('X').unwrap_or(head[0]), word('Y').unwrap_or(head[1])];
        if line.starts_with("G38.2") {
            (probed_at, has_probed) = (Some(head), true);
        } else if line.starts_with("M3") {
            let [x, y] = probed_at.unwrap();
            assert!((head[0] - x).hypot(head[1] - y) <= 100.001, "{head:?}");
            skipped += f64::from(u8::from(!std::mem::take(&mut has_probed)));
        }
    }
    assert!(skipped > 20.0 && number(&report["probes_skipped"]) == skipped, "{skipped}");
    let each = number(&report["settings"]["machine"]["probe_time"]);
    assert!(each > 2.0 && (number(&every["seconds"]) - number(&report["seconds"]) - each * skipped).abs() < 1.0);
    assert_eq!(shop.check("job.nc")["seconds"], report["seconds"]);
    let flags = "--post qtplasmac --skip-probe 100 --generations 0";
    assert!(shop.warnings(&format!("cut rib.dxf --strip 300 {flags}")).contains("--skip-probe has no effect"));
}
