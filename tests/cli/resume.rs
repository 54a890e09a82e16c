//! Restarts and traces: the whole state is carried over, or the reason is given.

use serde_json::Value;

use crate::shop::{POSTS, Shop, code_lines, has_run, has_word, list, number, rectangle, text};

const FIRST: &str = "G0 X10 Y10/M3 S500/G1 X30/M5";
const SECOND: &str = "G0 X10 Y20/M3/G1 X30/M5/M2";

/// The code of a program's restart, with a `/` for each line end, and what the operator is told.
fn resumed(program: &str, flags: &str) -> (String, String) {
    let shop = Shop::new();
    shop.write("job.nc", program.replace('/', "\n"));
    let said = shop.warnings(&format!("resume job.nc {flags} -o rest.nc"));
    (code_lines(&shop.read("rest.nc")).join("/"), said)
}

fn refused(program: &str, flags: &str, says: &str) {
    let shop = Shop::new();
    shop.write("job.nc", program.replace('/', "\n"));
    shop.refuses(&format!("resume job.nc {flags} -o rest.nc"), says);
}

fn lit_ends(check: &Value) -> Vec<[i64; 2]> {
    let lit = list(&check["moves"]).iter().filter(|step| step["lit"] == true);
    lit.map(|step| [0, 1].map(|axis| (number(&step["end"][axis]) * 200.0 + 0.013).round() as i64)).collect()
}

#[test]
fn a_zero_that_was_set_at_the_head_is_not_set_again() {
    for zeroing in ["G92 X0 Y0", "G92.1/G92 X5 Y5", "G10 L20 P1 X0 Y0"] {
        let (code, said) = resumed(&format!("G21 F600/{zeroing}/{FIRST}/{SECOND}"), "--pierce 2");
        assert!(!code.contains("G92") && !code.contains("G10") && code.contains("G0 X10.0 Y20.0"), "{code}");
        assert!(said.contains("set the X and Y zero at the head"), "{said}");
    }
    let (code, _) = resumed(&format!("F600/{FIRST}/G92 X0/{SECOND}"), "--pierce 2");
    assert!(code.contains("G92.1/G0 X40.0 Y20.0/G92 X10.0 Y20.0"), "{code}");
    refused(&format!("F600/{FIRST}/G10 L20 P0 X0/{SECOND}"), "--pierce 2", "line 6 moves the X and Y zero");
}

#[test]
fn what_is_set_after_the_first_move_is_carried_over() {
    let later = "G55/M8/M190 P2/M66 P3 L3 Q1/M190 P3/M66 P3 L3 Q1/F#<_hal[plasmac.cut-feed-rate]>/T2 M6/G43 H2/M65 P2/M64 P2/M66 P0 L3 Q5/M0";
    let (code, _) = resumed(&format!("G21 F600/{FIRST}/{later}/{SECOND}"), "--pierce 2");
    assert!(code.starts_with("G21 F600/G55/M8/M190 P3/M66 P3 L3 Q1/T2 M6/G43 H2/M64 P2/G21/"), "{code}");
    assert!(code.contains("M3 S500/G1 X30 F#<_hal[plasmac.cut-feed-rate]>/") && !code.contains("F2000"), "{code}");
    let (code, _) = resumed(&format!("F600/{FIRST}/M8/M9/{SECOND}"), "--pierce 2");
    assert!(!code.contains("M8"), "{code}");
}

#[test]
fn what_cannot_be_carried_over_is_named() {
    let unknown = format!("F600/{FIRST}/M101 P3/{SECOND}");
    refused(&unknown, "--pierce 2", "M101 at line 6");
    assert!(resumed(&unknown, "--pierce 2 --harmless M101").0.contains("M101 P3/"));
    let routine = format!("F600/{FIRST}/{SECOND}").replace("M5", "M5/M101");
    assert_eq!(resumed(&routine, "--pierce 2").0.matches("M101").count(), 1);
    let in_the_cut = "F600/G0 X5/M3/G1 X10/M101/G1 X20/M5";
    refused(in_the_cut, "--line 6", "M101 at line 5");
    assert!(resumed(in_the_cut, "--line 6 --harmless M101").0.contains("M3/M101/G1 X20 F600.0"));
    refused(&format!("F600/G41 D1/{FIRST}/{SECOND}"), "--pierce 2", "kerf compensation");
    let guessed = "F600/o1 repeat [2]/G91 G0 X10/G90/M3/o2 if [#5399]/G4 P1/o2 endif/G91 G1 Y9/G90/M5/o1 endrepeat";
    refused(guessed, "--pierce 2", "line 6 is in a loop");
}

#[test]
fn a_touch_off_is_called_as_it_was_and_steps_in_z_are_summed() {
    let touch_off =
        "o<touch> sub/G38.2 Z-9 F99/o1 if [#5070 EQ 0]/M2/o1 endif/G92 Z[#5422-#5063]/G0 Z#1/o<touch> endsub";
    let cuts = format!("G0 Z20/{FIRST}/G0 Z20/{SECOND}").replace("/M3", "/o<touch> call [1+2]/F600/M3");
    for definition in [touch_off, ""] {
        let (code, said) = resumed(&format!("G64/{definition}/{cuts}"), "--pierce 2");
        assert!(code.contains("G0 Z20.0/G0 X10.0 Y20.0/") && code.contains("/o<touch> call [3]/F600/M3"), "{code}");
        assert!(code.contains(definition) && !said.contains("Lift"), "{code}: {said}");
    }
    let (code, said) = resumed(&format!("F600/G91 G0 Z-1/G90/{FIRST}/G91 G0 Z-0.5/G90/{SECOND}"), "--pierce 2");
    assert!(
        code.contains("G0 X10.0 Y20.0/G91/G0 Z-1.5/G90") && said.contains("height at which the job started"),
        "{code}"
    );
}

#[test]
fn laser_mode_relative_moves_and_loops_resume() {
    let (code, said) = resumed("G91/M4/G0X10Y10/G1X20S300F900/G0Y10/G1X-20/M5/M2", "--pierce 2");
    assert!(code.ends_with("G90/M5/G0 X30.0 Y20.0/G91/M4 S0/G1X-20 F900.0 S300/M5/M2"), "{code}");
    assert!(said.contains("zero X and Y there") && said.contains("Lift the head"), "{said}");
    let shop = Shop::new();
    shop.copy("tests/programs", ".");
    let whole = shop.check("parameters.nc");
    assert_eq!(whole["pierces"], 12);
    for pierce in 1..=12 {
        shop.ok(&format!("resume parameters.nc --pierce {pierce} -o rest.nc"));
        assert_eq!(lit_ends(&shop.check("rest.nc")), lit_ends(&whole)[pierce - 1..]);
    }
    shop.refuses("resume parameters.nc --line 8 -o rest.nc", "Give --pierce too");
}

#[test]
fn the_head_is_lifted_first_or_the_operator_is_told_to() {
    let shop = Shop::new();
    for (post, pierce, lifts) in
        [("firecontrol", 2, true), ("firecontrol", 1, false), ("mach3", 1, true), ("hypertherm", 2, false)]
    {
        shop.cut(&format!("rib.dxf --strip 200 --post {post}"));
        let said = shop.warnings(&format!("resume job.nc --pierce {pierce} -o rest.nc"));
        let rest = shop.read("rest.nc");
        let first_move = code_lines(&rest).into_iter().find(|line| has_word(line, &["G0", "G00"])).unwrap();
        assert_eq!((first_move == "G0 Z25.0", said.contains("Lift the head")), (lifts, !lifts), "{post} {pierce}");
    }
}

#[test]
fn every_post_resumes_at_every_line_that_cuts() {
    let shop = Shop::new();
    for post in POSTS {
        let passes = if ["grbl", "reprap"].contains(&post) { "--passes 2 --z-step 1" } else { "--passes 1" };
        shop.cut(&format!("tag.dxf --sheet 100x60 --order 0 --post {post} {passes}"));
        let whole = shop.check("job.nc");
        let lit: Vec<&Value> = list(&whole["moves"]).iter().filter(|step| step["lit"] == true).collect();
        let mut resumed = 0;
        for (i, step) in lit.iter().enumerate().step_by(lit.len() / 20 + 1) {
            let output = shop.run(&format!("resume job.nc --line {} -o rest.nc", step["line"]));
            if !output.status.success() {
                assert!(text(&output.stderr).contains("has freed its piece"), "{post}: {output:?}");
                continue;
            }
            let rest = shop.check(&format!("rest.nc --post {post}"));
            assert!(
                lit_ends(&rest).ends_with(&lit_ends(&whole)[i..]) && lit_ends(&rest).len() <= lit.len() - i + 1,
                "{post} {i}"
            );
            resumed += 1;
        }
        assert!(resumed >= 6, "{post}");
    }
}

#[test]
fn a_restart_within_a_cut_pierces_in_the_kerf_or_in_scrap_and_keeps_its_number() {
    let shop = Shop::new();
    shop.draw("frame.dxf", &[rectangle(0.0, 0.0, 90.0, 80.0), rectangle(20.0, 20.0, 50.0, 40.0)]);
    shop.cut("frame.dxf --sheet 200x200 --order 0 --rotations 0 --kerf 2 --margin 19 --post grbl-plasma");
    let whole = shop.check("job.nc");
    let cuts = list(&whole["moves"]).iter().filter(|step| step["lit"] == true);
    let length = |step: &Value| [0, 1].map(|axis| number(&step["end"][axis]) - number(&step["start"][axis]));
    let sides: Vec<&Value> = cuts.filter(|step| length(step)[0].hypot(length(step)[1]) > 30.0).collect();
    assert!(sides.len() >= 6);
    for side in sides {
        for (flags, in_scrap) in [("--along 15", false), ("--along 15 --lead-in 5", true), ("--lead-in 5", true)] {
            shop.ok(&format!("resume job.nc --line {} {flags} -o rest.nc", side["line"]));
            let pierce = shop.check("rest.nc")["moves"][0]["end"].clone();
            // The part is 90 by 80 about (65, 60), with a hole of 50 by 40.
            let [x, y] = [(number(&pierce[0]) - 65.0).abs(), (number(&pierce[1]) - 60.0).abs()];
            let off_part = (x - 45.0).max(y - 40.0).max((25.0 - x).min(20.0 - y));
            assert!(if in_scrap { off_part > 4.0 } else { (off_part - 1.0).abs() < 0.01 }, "{flags} {side}: {pierce}");
            let rest = shop.read("rest.nc").replace("G0 Z15.000\n", "");
            assert!(has_run(&rest, &["G0 Z25", "G0 X", "G38.2"]));
        }
    }
    shop.ok("resume job.nc --pierce 2 -o rest.nc");
    shop.ok("plot rest.nc -o rest.svg");
    assert!(shop.read("rest.svg").contains(">2</text>") && !shop.read("rest.svg").contains(">1</text>"));
    shop.refuses("resume rest.nc --pierce 1 -o again.nc", "the program has 2 to 2");
}

#[test]
fn a_trace_is_dark_and_in_the_place_of_the_cut() {
    let shop = Shop::new();
    for (program, has, lacks) in [
        ("G0 X5 Y5/G1 X20 S0.8 F600/G0 Y9/G1 X5", "G0 X20.0 Y5.0", "G1"),
        ("M452/G0 X5 Y5/G1 X20 S200 F600", "G0 X20.0 Y5.0", "G1"),
        ("M3/G0 X5 Y5 S0/G1 X20 S0.8 F600/M5", "G1 X20.0 Y5.0 F600.0 S0", "M3"),
        ("G92 X0 Y0/G0 X5 Y5/M3/G1 X20 F600/M5", "G91/G0 X5.0 Y5.0/G1 X15.0 Y0.0 F600.0/G0 X-20.0 Y-5.0/G90", "G92"),
        (
            "G55/G0 X5 Y5/M3/G1 X20 F600/M5/G56/G0 X5 Y5/M3/G1 X20/M5",
            "G55/G0 X5.0 Y5.0/G1 X20.0 Y5.0 F600.0/G56",
            "G54",
        ),
        ("G92 Z0/G0 Z9/G0 X5 Y5/G0 Z1/M3/G1 X20 F600/M5", "G0 X5.0", "Z"),
    ] {
        shop.write("job.nc", program.replace('/', "\n"));
        shop.ok("trace job.nc -o dark.nc");
        let code = code_lines(&shop.read("dark.nc")).join("/");
        assert!(code.contains(has) && !code.contains(lacks), "{program}: {code}");
    }
}
