//! What `cut` makes of a job.

use crate::shop::{Shop, assert_before, list, number, rectangle, text};

#[test]
fn tiles_share_every_inner_edge() {
    let shop = Shop::new();
    shop.draw("tile.dxf", &[rectangle(0.0, 0.0, 70.0, 40.0)]);
    let report = shop.cut("tile.dxf:12 --strip 133 --kerf 1 --margin 5 --lead-in 0 --rotations 0 --plot job.svg");
    assert!((number(&report["cut_length"]) - (4.0 * 4.0 * 71.0 + 5.0 * 3.0 * 41.0)).abs() < 0.01);
    assert!((number(&report["length"]) - (5.0 + 4.0 * 71.0 - 0.5)).abs() < 1e-6);
    assert_eq!((number(&report["pierces"]), &report["sheets"][0]["proven_optimal"]), (5.0, &true.into()));
    assert!((number(&report["saving"]["cut_length"]) - (12.0 * 224.0 - number(&report["cut_length"]))).abs() < 0.01);
    assert!(
        ["cut", "rapid", "shared", "pierce", "direction"]
            .iter()
            .all(|class| shop.read("job.svg").contains(&format!("class=\"{class}\"")))
    );
}

#[test]
fn a_seed_and_generations_give_the_same_bytes_at_any_thread_count() {
    let shop = Shop::new();
    for job in [
        "job.toml",
        "rib.dxf:14 cover.dxf:3 --sheet 300x250 --objective cost",
        "cut-list.csv --strip 300 --search paper",
    ] {
        let outputs = [1, 2, 5].map(|threads| {
            let report = shop.cut(&format!("{job} --generations 3 --seed 7 --threads {threads}"));
            (
                list(&report["sheets"])
                    .iter()
                    .map(|sheet| shop.read(sheet["program"].as_str().unwrap()))
                    .collect::<String>(),
                shop.read("job.nest"),
            )
        });
        assert!(outputs[0] == outputs[1] && outputs[0] == outputs[2], "{job}");
    }
}

#[test]
fn no_layout_of_the_trade_off_beats_the_chosen_one_on_its_objective() {
    let shop = Shop::new();
    for (objective, figure) in [("length", "length"), ("path", "seconds")] {
        let report = shop.cut(&format!("bracket.dxf:5 rib.dxf:5 --strip 300 --generations 3 --objective {objective}"));
        let least = list(&report["choices"]).iter().map(|choice| number(&choice[figure])).reduce(f64::min).unwrap();
        assert!(number(&report[figure]) <= least * 1.001, "{objective}: {}", report["choices"]);
        let quoted: f64 =
            list(&report["parts"]).iter().map(|part| number(&part["cost_each"]) * number(&part["quantity"])).sum();
        assert!((quoted - number(&report["cost"]["total"])).abs() < 1e-9);
    }
}

#[test]
fn a_part_goes_into_a_hole_and_is_cut_before_it() {
    let shop = Shop::new();
    shop.cut("collar.dxf tag.dxf --sheet 140x140 --gap 3 --ignore-layers etch");
    assert_before(&shop.read("job.nc"), "(PART tag)", "(PART collar)");
}

#[test]
fn free_turns_and_mirroring_fit_what_quarter_turns_cannot() {
    let shop = Shop::new();
    shop.draw("bar.dxf", &[rectangle(0.0, 0.0, 240.0, 10.0)]);
    shop.refuses("cut bar.dxf --sheet 200x200", "would fit turned");
    shop.cut("bar.dxf --sheet 200x200 --rotations any");
    shop.draw("wedge.dxf", &[vec![(0.0, 0.0), (100.0, 0.0), (0.0, 50.0)]]);
    // The wedge fits this remnant only if it is turned over.
    shop.draw("corner.dxf", &[vec![(0.0, 0.0), (130.0, 0.0), (130.0, 65.0)]]);
    let job = "wedge.dxf --remnant corner.dxf --rotations 0 --margin 1";
    shop.refuses(&format!("cut {job} --generations 0"), "wedge");
    assert_eq!(shop.cut(&format!("{job} --mirror"))["sheets"][0]["placements"][0]["mirrored"], true);
}

#[test]
fn when_stock_runs_out_priority_decides_and_the_rest_is_named() {
    let shop = Shop::new();
    shop.write("list.csv", "file,qty,priority\ncover,2,0\ncollar,1,5\n");
    let output = shop.run("cut list.csv --sheet 165x140:2 --generations 1");
    assert!(
        output.status.code() == Some(1) && text(&output.stderr).contains("Not cut: 1 of cover"),
        "{}",
        text(&output.stderr)
    );
    assert!((shop.read("job-1.nc") + &shop.read("job-2.nc")).contains("PART collar"));
}

#[test]
fn the_last_sheet_is_the_smallest_that_will_do() {
    let report = Shop::new().cut("cover.dxf:5 --sheet 320x200 --sheet 170x110:1 --generations 1");
    assert_eq!(
        list(&report["sheets"]).iter().map(|sheet| sheet["stock"].as_str().unwrap()).collect::<Vec<_>>(),
        ["320 x 200 mm sheet", "170 x 110 mm sheet"]
    );
}

#[test]
fn a_leftover_is_stock_next_time_and_an_export_is_a_drawing() {
    let shop = Shop::new();
    let first = shop.cut("cover.dxf:3 --sheet 500x200 --leftover rest.dxf --export-dxf nest.dxf");
    let area = number(&shop.json("inspect rest.dxf")["parts"][0]["area"]);
    assert!((40_000.0..100_000.0 - 3.0 * 13_500.0).contains(&area), "{area}");
    let second = shop.cut("rib.dxf:3 --remnant rest.dxf --generations 1");
    assert!(list(&second["sheets"]).len() == 1 && second["sheets"][0]["stock"].as_str().unwrap().ends_with("remnant"));
    let again = shop.cut("nest.dxf --as-drawn --sheet 500x200");
    assert!(
        ["shared_length", "length"].iter().all(|key| (number(&again[key]) - number(&first[key])).abs() < 1e-6),
        "{again} {first}"
    );
}

#[test]
fn parts_keep_off_the_hole_in_a_remnant() {
    let shop = Shop::new();
    shop.draw("frame.dxf", &[rectangle(0.0, 0.0, 400.0, 110.0), rectangle(20.0, 20.0, 200.0, 70.0)]);
    let report = shop.cut("cover.dxf --remnant frame.dxf --generations 1");
    assert!((number(&report["sheets"][0]["placements"][0]["x"]) - 225.1).abs() < 0.01);
}

#[test]
fn a_sheet_drawn_with_shared_lines_is_cut_along_them_once() {
    let shop = Shop::new();
    shop.draw("pair.dxf", &[rectangle(10.0, 10.0, 50.0, 30.0), rectangle(60.0, 10.0, 50.0, 30.0)]);
    shop.refuses("cut pair.dxf --as-drawn --kerf 0.2", "--kerf 0");
    assert_eq!(number(&shop.cut("pair.dxf --as-drawn --kerf 0 --lead-in 0")["cut_length"]), 290.0);
    assert!(shop.cut("pair.dxf --as-drawn")["warnings"].to_string().contains("one kerf smaller"));
}

#[test]
fn any_layout_of_the_trade_off_is_posted_again_without_a_search() {
    let shop = Shop::new();
    let first = shop.cut("job.toml --generations 6 --objective path");
    let program = shop.read("job.nc");
    shop.ok("cut job.nest -o again.nc");
    assert_eq!(shop.read("again.nc"), program);
    assert!(!list(&first["choices"]).is_empty());
    for choice in list(&first["choices"]) {
        let picked = shop.cut(&format!("job.nest --pick {} --post linuxcnc", choice["names"][0].as_str().unwrap()));
        assert_eq!(picked["length"], choice["length"]);
    }
    shop.refuses("cut job.nest --post qtplasmac", "nested for a 0.2 mm kerf");
}

#[test]
fn a_hole_narrower_than_the_kerf_is_reported_with_its_place() {
    let warnings = Shop::new().cut("cover.dxf --strip 200 --kerf 7")["warnings"].to_string();
    assert!(warnings.contains("kerf, at (138, ") && warnings.contains("3 more"), "{warnings}");
}

#[test]
fn rapids_go_round_freed_pieces_unless_the_head_lifts() {
    let shop = Shop::new();
    let low_rapids = |flags: &str| {
        let idle = number(
            &shop.cut(&format!("cover.dxf:4 collar.dxf:2 --strip 300 --gap 8 --order 0,0,1,1,0,0 {flags}"))["idle_length"],
        );
        (list(&shop.json("check job.nc")["findings"]).len(), idle)
    };
    let [direct, round, lifted] = ["--rapids direct", "", "--safe-height 15"].map(low_rapids);
    assert!(
        direct.0 > 0 && round.0 == 0 && round.1 > direct.1 && lifted == (0, direct.1),
        "{direct:?} {round:?} {lifted:?}"
    );
}

#[test]
fn a_mitre_that_would_nick_a_neighbour_is_refused() {
    let shop = Shop::new();
    shop.draw("tip.dxf", &[rectangle(10.0, 10.0, 50.0, 60.0), vec![(62.0, 40.0), (82.0, 20.0), (82.0, 60.0)]]);
    shop.refuses("cut tip.dxf --as-drawn --kerf 2", "too close");
    shop.cut("tip.dxf --as-drawn --kerf 1.5");
}
