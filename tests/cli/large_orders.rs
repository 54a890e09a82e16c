//! Orders that are cut by repeated layouts, or one panel at a time.

use serde_json::Value;

use crate::shop::{Shop, list, number};

fn placed(report: &Value) -> usize {
    list(&report["sheets"]).iter().map(|sheet| list(&sheet["placements"]).len()).sum()
}

/// Rectangles, no two alike.
fn different_parts(count: usize, copies: usize) -> String {
    (0..count).map(|i| format!("rect {}x{},{copies}\n", 30 + i % 41, 20 + i / 41 * 3)).collect()
}

#[test]
fn a_layout_is_cut_many_times_and_set_up_once() {
    let shop = Shop::new();
    let flags = "--sheet 600x400 --generations 1 --setup-sheet setup.svg --plot plot.svg --report report.json";
    let summary = shop.ok(&format!("cut rib.dxf:600 cover.dxf:150 {flags}"));
    let report: Value = serde_json::from_str(&shop.read("report.json")).unwrap();
    let sheets = list(&report["sheets"]);
    let (repeats, layouts) =
        (number(&sheets[0]["repeats"]) as usize, number(&sheets[sheets.len() - 1]["layout"]) as usize);
    assert!(placed(&report) == 750 && repeats >= 8 && layouts <= 6, "{summary}");
    assert!(
        summary.contains(&format!("job-1.nc to job-{repeats}.nc: "))
            && summary.contains(&format!("cut {repeats} times"))
    );
    assert!(shop.read("setup-1.svg").contains(&format!("Cut {repeats} times")));
    let count = |start: &str| shop.files().iter().filter(|name| name.starts_with(start)).count();
    assert_eq!([count("setup-"), count("plot-"), count("job-")], [sheets.len(); 3]);
    assert_eq!(shop.read("setup-1.svg"), shop.read(&format!("setup-{repeats}.svg")));
    let header = |number: usize| format!("SHEET {number} OF {}", sheets.len());
    assert_eq!(shop.read("job-1.nc").replace(&header(1), &header(2)), shop.read("job-2.nc"));
    assert!(shop.read("job-2.nc").contains(&header(2)));
}

#[test]
fn a_large_order_repeats_exactly_at_any_thread_count() {
    let shop = Shop::new();
    shop.write("many.csv", different_parts(320, 1));
    for job in [
        "rib.dxf:300 tag.dxf:300 --sheet 400x300",
        "many.csv --sheet 400x300",
        "many.csv --sheet 400x300 --leave-out rectangles",
    ] {
        let layout = |threads: u8| shop.cut(&format!("{job} --generations 1 --threads {threads}"))["sheets"].clone();
        assert_eq!(layout(1), layout(3), "{job}");
    }
}

#[test]
fn limited_stock_and_remnants_hold_in_a_large_order() {
    let shop = Shop::new();
    shop.write("stock.csv", "size,count,remnant\n600x400,4,no\n400x300,,\n300x250,2,yes\n");
    let report = shop.cut("rib.dxf:500 --stock stock.csv");
    let count = |name: &str| list(&report["sheets"]).iter().filter(|sheet| sheet["stock"] == name).count();
    assert!(count("600 x 400 mm sheet") <= 4 && count("300 x 250 mm remnant") == 2 && placed(&report) == 500);

    let short = shop.run("cut rib.dxf:500 --sheet 400x300:9 --generations 0 --report report.json");
    let report: Value = serde_json::from_str(&shop.read("report.json")).unwrap();
    assert_eq!((short.status.code(), list(&report["sheets"]).len()), (Some(1), 9));
    assert_eq!(placed(&report) as f64 + number(&report["parts"][0]["left"]), 500.0);
}

#[test]
fn many_different_parts_are_nested_one_panel_at_a_time() {
    let shop = Shop::new();
    shop.write("many.csv", different_parts(450, 1));
    shop.draw("scrap.dxf", &[crate::shop::rectangle(0.0, 0.0, 45.0, 35.0)]);
    for stock in
        ["--sheet 500x300 --remnant scrap.dxf", "--sheet 2000x600 --keep-out 400,0,50x50", "--strip 400 --gap 2"]
    {
        for flags in ["", "--leave-out rectangles"] {
            let report = shop.cut(&format!("many.csv {stock} --generations 1 {flags}"));
            assert!(
                placed(&report) == 450 && number(&report["utilisation"]) > 0.72,
                "{stock}: {}",
                report["utilisation"]
            );
        }
    }
}

#[test]
fn parts_that_are_longer_than_a_panel_are_not_put_off_to_the_end() {
    let shop = Shop::new();
    // The bars alone take three quarters of the length, and a quarter of the height.
    shop.write("many.csv", different_parts(450, 1) + "rect 1800x50,2\n");
    for stock in ["--strip 400", "--sheet 3400x400", "--sheet 1900x400"] {
        for flags in ["", "--leave-out rectangles"] {
            let report = shop.cut(&format!("many.csv {stock} --margin 0 --generations 1 {flags}"));
            assert!(
                placed(&report) == 452 && number(&report["utilisation"]) > 0.8,
                "{stock} {flags}: {}",
                report["utilisation"]
            );
        }
    }
}

#[test]
fn plates_that_go_first_do_not_start_a_larger_sheet_than_the_job_needs() {
    let shop = Shop::new();
    shop.write("stock.csv", "size,count\n3000x400,\n900x400,\n");
    shop.write("mixed.csv", different_parts(120, 1) + "disc 40,30\n");
    let report = shop.cut("mixed.csv --stock stock.csv --objective length --generations 1");
    let sheets: Vec<&Value> = list(&report["sheets"]).iter().map(|sheet| &sheet["stock"]).collect();
    assert_eq!(sheets, ["900 x 400 mm sheet"]);
}

#[test]
fn large_round_parts_among_many_plates_are_not_left_with_nothing_to_fill_their_gaps() {
    let shop = Shop::new();
    for (round, stock) in [("disc 210,4", "--sheet 600x300"), ("ring od=180 id=160,4", "--strip 380")] {
        shop.write("mixed.csv", different_parts(200, 1) + round);
        let [first, together] = ["", "--leave-out bulk"].map(|flags| {
            number(&shop.cut(&format!("mixed.csv {stock} --objective length --generations 1 {flags}"))["utilisation"])
        });
        assert!(first > 0.95 * together, "{round}: {first} against {together}");
    }
}

#[test]
fn plates_and_other_parts_share_a_sheet_and_repeat_at_any_thread_count() {
    let shop = Shop::new();
    shop.write("mixed.csv", different_parts(120, 1) + "disc 40,40\n");
    let [one, three] = [1, 3].map(|threads| {
        shop.cut(&format!("mixed.csv --sheet 1500x300 --objective length --generations 2 --threads {threads}"))
    });
    assert_eq!((one["sheets"] == three["sheets"], list(&one["sheets"]).len(), placed(&one)), (true, 1, 160));
    assert!(number(&one["utilisation"]) > 0.8, "{}", one["utilisation"]);
}

#[test]
fn no_time_at_all_leaves_no_sheet_half_empty() {
    let shop = Shop::new();
    shop.write("many.csv", different_parts(450, 1));
    for job in ["rib.dxf:600 cover.dxf:150", "many.csv"] {
        let report = shop.cut(&format!("{job} --sheet 600x400 --time 0.05"));
        assert!(number(&report["utilisation"]) > 0.45, "{job}: {}", report["utilisation"]);
    }
}

#[test]
fn kits_of_many_kinds_repeat_too() {
    let shop = Shop::new();
    shop.write("kits.csv", different_parts(50, 40));
    let report = shop.cut("kits.csv --sheet 400x300 --gap 2");
    assert!(placed(&report) == 2000 && number(&report["sheets"][0]["repeats"]) >= 8.0);
}

#[test]
fn what_the_bulk_of_an_order_has_to_say_is_said_once() {
    let shop = Shop::new();
    shop.write("many.csv", (0..320).map(|i| format!("rect {}x{},1\n", 300 + i, 200 + i % 7)).collect::<String>());
    for job in ["cover.dxf:60 --sheet 175x115", "many.csv --strip 1500"] {
        let report = shop.cut(&format!("{job} --post grbl-plasma --gap 0.5"));
        assert_eq!(report["warnings"].to_string().matches("has no room for a pierce").count(), 1, "{job}");
    }
}
