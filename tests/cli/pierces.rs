//! Pierces land in scrap, and rapids keep off loose pieces, whatever the drawing and the clock.

use crate::shop::{Shop, circle, list, number, polygon, rectangle};

#[test]
fn every_small_plasma_hole_is_pierced_in_its_slug() {
    let shop = Shop::new();
    let centres: Vec<(f64, f64)> =
        (0..30).map(|i| (13.7 + 17.3 * f64::from(i % 6), 14.1 + 19.9 * f64::from(i / 6))).collect();
    for diameter in [2.0, 3.0, 4.0, 4.4, 5.0] {
        let holes: String = centres.iter().map(|&(x, y)| circle(x + 10.0, y + 10.0, diameter)).collect();
        shop.draw_entities("plate.dxf", &(polygon(&rectangle(10.0, 10.0, 120.0, 110.0)) + &holes));
        assert_eq!(shop.cut("plate.dxf --as-drawn --preset plasma-45")["pierces_on_part_edge"], 0, "{diameter}");
        let check = shop.json("check job.nc --moves");
        let cuts = list(&check["moves"]).split(|step| step["lit"] == false).filter(|cut| !cut.is_empty());
        let is_central = |cut: &&[serde_json::Value]| {
            let [x, y] = [0, 1].map(|axis| number(&cut[0]["start"][axis]) - 10.0);
            centres.iter().any(|centre| (centre.0 - x).hypot(centre.1 - y) < 0.01)
        };
        assert_eq!(cuts.filter(is_central).count(), 30, "{diameter}");
    }
}

#[test]
fn a_pierce_that_must_be_on_an_edge_is_located() {
    let shop = Shop::new();
    shop.draw_entities("plate.dxf", &(polygon(&rectangle(10.0, 10.0, 60.0, 40.0)) + &circle(30.0, 30.0, 1.5)));
    let report = shop.cut("plate.dxf --as-drawn --preset plasma-45 --plot job.svg");
    let [x, y] = [0, 1].map(|axis| number(&report["sheets"][0]["edge_pierces"][0][axis]));
    assert!(report["pierces_on_part_edge"] == 1 && (x - 30.0).hypot(y - 30.0) < 0.06);
    let place = format!("number 1 at ({}, {})", (x * 1e3).round() / 1e3, (y * 1e3).round() / 1e3);
    assert!(report["warnings"].to_string().contains(&place), "{}", report["warnings"]);
    shop.ok("plot job.nc -o again.svg");
    assert_eq!(["job.svg", "again.svg"].map(|name| shop.read(name).matches("class=\"edge-pierce\"").count()), [1, 1]);
    assert_eq!(shop.json("check job.nc")["findings"][0]["kind"], "pierce-on-edge");
    assert!(!shop.warnings("cut plate.dxf --as-drawn --lead-in 0").contains("scar"));
}

#[test]
fn holes_that_touch_each_other_or_the_outline_are_cut_from_a_sound_wall() {
    let shop = Shop::new();
    let (plate, wide) = (rectangle(0.0, 0.0, 70.0, 60.0), rectangle(15.0, 20.0, 40.0, 6.0));
    for other in [rectangle(20.0, 26.0001, 30.0, 6.0), rectangle(5.0, 54.0, 60.0, 5.97)] {
        shop.draw("plate.dxf", &[plate.clone(), wide.clone(), other]);
        for (kerf, turn) in [0.2, 0.8, 1.4].into_iter().flat_map(|kerf| [0, 90, 180, 270].map(|turn| (kerf, turn))) {
            let report =
                shop.cut(&format!("plate.dxf --strip 200 --preset plasma-45 --kerf {kerf} --rotations {turn}"));
            assert_eq!(report["pierces"], 3);
        }
    }
}

#[test]
fn rapids_go_round_loose_pieces_however_short_the_time() {
    let shop = Shop::new();
    let low_rapids = |flags: &str| {
        shop.ok(&format!("cut cover.dxf:24 collar.dxf:12 --strip 700 --gap 8 --time 0.01 {flags}"));
        list(&shop.json("check job.nc")["findings"]).iter().filter(|finding| finding["kind"] == "low-rapid").count()
    };
    assert!(low_rapids("--rapids direct") > 0);
    assert_eq!(low_rapids(""), 0);
}

#[test]
fn leads_of_parts_as_small_as_the_kerf_free_nothing_between_them() {
    let shop = Shop::new();
    shop.draw("speck.dxf", &[rectangle(0.0, 0.0, 1.0, 1.0)]);
    for (kerf, copies) in [0.4, 0.8, 1.2, 1.6].into_iter().flat_map(|kerf| [4, 6, 9].map(|copies| (kerf, copies))) {
        let order = vec!["0"; copies].join(",");
        shop.cut(&format!("speck.dxf:{copies} --strip 42 --order {order} --kerf {kerf} --preset plasma-45 --gap 0"));
    }
}

/// As far as the place at which the loop closes.
fn lead_length(cut: Vec<[f64; 2]>) -> f64 {
    let entry = (0..cut.len()).find(|&i| cut[i + 1..].contains(&cut[i])).unwrap();
    cut[..=entry].windows(2).map(|ends| (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1])).sum()
}

#[test]
fn the_nest_leaves_room_for_a_lead_that_is_longer_than_the_gap() {
    let shop = Shop::new();
    shop.draw("tile.dxf", &[rectangle(0.0, 0.0, 80.0, 60.0)]);
    let report = shop.cut("tile.dxf:30 --strip 400 --post grbl-plasma --gap 3 --lead-in 10 --lead-style line");
    let leads = shop.cuts("job.nc").into_iter().map(lead_length);
    assert_eq!((leads.filter(|&lead| lead > 9.99).count(), number(&report["short_leads"])), (30, 0.0));
}

#[test]
fn leads_that_fall_short_are_counted() {
    let shop = Shop::new();
    let tiles: Vec<_> =
        (0..9).map(|k| rectangle(f64::from(2 + k % 3 * 46), f64::from(2 + k / 3 * 46), 40.0, 40.0)).collect();
    shop.draw("tiles.dxf", &tiles);
    let report = shop.cut("tiles.dxf --as-drawn --sheet 136x136 --post grbl-plasma --lead-in 60 --lead-style line");
    let leads = shop.cuts("job.nc").into_iter().map(lead_length);
    let short = leads.filter(|&lead| lead < 50.0).count() as f64;
    assert!(
        short > 0.0 && number(&report["short_leads"]) + number(&report["pierces_on_part_edge"]) == short,
        "{short}"
    );
    assert!(report["warnings"].to_string().contains("no room for the whole 60 mm"));
}

#[test]
fn tabs_on_shared_edges_seldom_cost_a_pierce_on_an_edge() {
    let shop = Shop::new();
    let reports: Vec<_> =
        (1..=6).map(|seed| shop.cut(&format!("job.toml --tabs 2 --generations 1 --seed {seed}"))).collect();
    let total = |key: &str| reports.iter().map(|report| number(&report[key])).sum::<f64>();
    assert!(total("pierces_on_part_edge") <= 0.01 * total("pierces"));
}
