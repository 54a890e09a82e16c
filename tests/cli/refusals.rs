//! `check` knows what each controller takes.

use crate::shop::{Shop, assert_before, list, number};

fn findings(shop: &Shop, post: &str, line: &str) -> Vec<String> {
    shop.write("own.nc", format!("G21 G90\nG0 X5 Y5\nM3 S1000\n{line}\nG1 X30 F500\nM5\nM2\n"));
    shop.findings(&format!("own.nc --post {post}"))
}

#[test]
fn a_line_is_refused_where_its_controller_would_stop() {
    let shop = Shop::new();
    let (long_comment, long_code) = (format!("({})", "x".repeat(251)), format!("F{}1", "0".repeat(79)));
    let lines = [
        ("T1 M6", true, false),
        ("G43 H1", true, false),
        ("G64 P0.1", true, false),
        ("#1 = 2", true, false),
        (&long_code[..], true, false),
        (&long_comment[..], false, true),
        ("G20 G21", true, true),
        ("G4", true, true),
        ("F-5", true, true),
        ("G1 X6 I2 F100", true, true),
        ("G70", true, true),
        ("G94", false, false),
        ("N5 G17 N6", false, true),
        ("G91 G53 G0 Z0", false, true),
        ("G17 G94 M8", false, false),
    ];
    for (line, by_grbl, by_linuxcnc) in lines {
        let refuses = |post| findings(&shop, post, line).contains(&"refused".into());
        assert_eq!([refuses("grbl"), refuses("linuxcnc")], [by_grbl, by_linuxcnc], "{line}");
    }
    assert!(["grbl", "linuxcnc"].iter().all(|post| findings(&shop, post, "G1") == ["no-feed"]));
    shop.write("own.nc", "G21\nM3 S1\nG1 X5 F100\nM5\n");
    assert_eq!(shop.findings("own.nc --post linuxcnc"), ["refused"]);
    // A dialect that is only guessed refuses nothing.
    shop.write("own.nc", "T1 M6\nM3 S1000\nG1 X5 F100\nM5\n");
    assert!(shop.findings("own.nc").is_empty() && shop.findings("own.nc --post grbl --harmless M6").is_empty());
}

#[test]
fn live_characters_and_odd_dwells_are_reported() {
    let shop = Shop::new();
    for line in ["(mind the clamp!)", "; ready?", "(T\u{fc}r)"] {
        assert_eq!(findings(&shop, "grbl", line), ["live-character"]);
        assert!(findings(&shop, "linuxcnc", line).is_empty());
    }
    let dwells = [
        ("grbl", 500.0, true),
        ("grbl", 0.5, false),
        ("masso", 500.0, false),
        ("masso", 0.5, true),
        ("marlin", 1500.0, true),
    ];
    for (post, dwell, is_odd) in dwells {
        assert_eq!(
            findings(&shop, post, &format!("G4 P{dwell}")).contains(&"odd-dwell".into()),
            is_odd,
            "{post} {dwell}"
        );
    }
    assert!(
        shop.warnings("cut rib.dxf --strip 200 --post marlin --pierce-time 2 --generations 0").contains("resting beam")
    );
}

#[test]
fn reprap_keeps_its_power_if_it_is_told_to() {
    let shop = Shop::new();
    for (mode, length) in [("M452", 10.0), ("M452 S1", 30.0)] {
        shop.write("own.nc", format!("{mode}\nG21\nG0 X1 Y1\nG1 X11 S200 F500\nG1 Y21\nM5\n"));
        assert_eq!(number(&shop.check("own.nc")["cut_length"]), length);
    }
}

#[test]
fn our_own_trace_has_no_error() {
    let shop = Shop::new();
    for post in ["fangling", "hypertherm"] {
        shop.cut(&format!("rib.dxf --sheet 300x200 --post {post}"));
        shop.ok("trace job.nc -o dark.nc");
        let check = shop.json("check dark.nc");
        assert!(check["dialect"] == post && list(&check["findings"]).iter().all(|own| own["kind"] != "no-feed"));
    }
}

#[test]
fn what_a_post_cannot_do_is_said_where_it_is_chosen() {
    let shop = Shop::new();
    let listing = shop.ok("posts");
    assert!(
        ["G200", "--full-power 255", "grblhal-plasma.", "resting beam"].iter().all(|words| listing.contains(words))
    );
    shop.draw("plate.dxf", &[crate::shop::rectangle(0.0, 0.0, 80.0, 50.0)]);
    shop.cut("plate.dxf --sheet 300x200 --post grblhal-plasma");
    let program = shop.read("job.nc");
    for (first, then) in [("M62 P2", "G0 Z3.8"), ("M3 ", "G1 Z1.5"), ("G1 Z1.5", "M63 P2")] {
        assert_before(&program, first, then);
    }
}
