use super::*;
use crate::geometry::point;
use crate::model::Code;

const SQUARE: &str = "G0 X0 Y0/M3 S500/G1 X50 F600/Y50/X0/Y0/M5";
const HOLE: &str = "G0 X30 Y25/M3 S500/G2 X30 Y25 I-5 J0 F600/M5";

fn run_with(program: &str, setup: &Setup) -> Run {
    let text = program.replace('/', "\n");
    Run::new(&text, &detect(&text).unwrap(), setup).unwrap()
}

fn run(program: &str) -> Run {
    run_with(program, &Setup::default())
}

fn kinds(run: &Run) -> Vec<Code> {
    run.findings.iter().map(|finding| finding.code).collect()
}

#[test]
fn each_finding_has_a_failing_and_a_passing_program() {
    let cases = [
        (Code::RapidWithToolOn, "M3 S9/G1 X5 F600/G0 X9/M5".into(), "M3 S9/G1 X5 F600/M5/G0 X9".into()),
        (Code::NoFeed, "M3/G1 X5/M5".into(), "F600/M3/G1 X5/M5".into()),
        (Code::BadArc, "M3/G2 X10 I4 F600/M5".into(), "M3/G2 X10 I5.002 F600/M5".into()),
        (Code::BadArc, "M3/G2 X10 R4 F600/M5".into(), "M3/G2 X10 R-6 F600/M5".into()),
        (Code::ToolLeftOn, "M3/G1 X5 F600".into(), "M3/G1 X5 F600/M2".into()),
        (Code::NothingCut, "G1 X5 F600".into(), SQUARE.into()),
        (Code::NotSimulated, format!("G41 D1/{SQUARE}"), format!("G40/{SQUARE}")),
        (Code::NotSimulated, format!("{SQUARE}/M2/G0 X5"), format!("{SQUARE}/M2/%")),
        (Code::CutTwice, "M3/G1 X50 F600/M5/G0 X20/M3/G1 X30/M5".into(), "M3/G1 X50 F600/M5/M3/G1 X60/M5".into()),
        (Code::CutTwice, format!("{HOLE}/M3/G3 X20 Y25 I-5 J0/M5"), HOLE.into()),
        (
            Code::EarlyDrop,
            format!("{SQUARE}/G0 Z20/{}", HOLE.replace("M3", "G0 Z0/M3")),
            format!("{HOLE}/G0 X40 Y5/{SQUARE}"),
        ),
        (Code::LeadOutInLoosePiece, SQUARE.replace("/M5", "/X3 Y3/M5"), SQUARE.replace("/M5", "/X-3 Y-3/M5")),
        (Code::LowRapid, format!("{SQUARE}/G0 X90 Y90"), format!("{SQUARE}/G0 Z20/G0 X90 Y90")),
    ];
    for (kind, failing, passing) in cases {
        let (failing, passing): (String, String) = (failing, passing);
        assert_eq!(kinds(&run(&failing)), [kind], "{failing}");
        assert_eq!(kinds(&run(&passing)), [], "{passing}");
    }
    for (size, table, sheet) in
        [(49.0, vec![Code::OffTable; 3], vec![Code::OffSheet; 4]), (50.0, Vec::new(), Vec::new())]
    {
        assert_eq!(kinds(&run_with(SQUARE, &Setup { table: Some(point(size, 50.0)), ..Setup::default() })), table);
        assert_eq!(kinds(&run_with(SQUARE, &Setup { sheet: Some(point(size, size)), ..Setup::default() })), sheet);
    }
}

#[test]
fn whatever_cannot_be_read_is_reported_with_its_line() {
    for line in [
        "G1 X1e-3",
        "G1 X1 X2",
        "G1 X",
        "G1 X#<unset>",
        "G1 X[1+2",
        "G1 X[SQRT[-1]]",
        "o1 endif",
        "o1 if [0]",
        "o1 while",
        "(open",
        "(a (b) c)",
        "G1.25 X1",
        "G99999999999",
        "G81 X1 Z-1",
        "M98 P1",
        "G1 X1.2.3",
        "G1 X5 \u{e4}",
    ] {
        let findings = run(&format!("{SQUARE}/{line}")).findings;
        assert!(
            findings.iter().any(|finding| finding.code == Code::Unreadable && finding.line == 8),
            "{line}: {findings:?}"
        );
    }
}

#[test]
fn two_cuts_within_a_kerf_join_and_drop_what_they_surround() {
    let nearly = "G0 X0 Y1/M3/G1 Y50 F600/X50/Y0/X0.5/M5/G0 Z20/G0 X30 Y25/G0 Z0/M3/G2 I-5/M5";
    assert_eq!(kinds(&run_with(nearly, &Setup { kerf: Some(1.5), ..Setup::default() })), [Code::EarlyDrop]);
    assert_eq!(kinds(&run_with(nearly, &Setup { kerf: Some(0.5), ..Setup::default() })), []);
}

#[test]
fn styles_of_writing_give_the_same_cut() {
    let styles = [
        "%/n10 g21 g90 (start)/n20 g0 x10 y0 ; go/n30 m3 s1/n40 g1 x35.4 f600/n50 g3 x10 y0 r12.7/n60 m5/%",
        "G0X10Y0/G92X0/G20G91/M3/G1X1.F23.622/G3X-1.I-.5/M5",
        "G00 X10 Y0/M07/G01 X35.4 F600/G90.1 G03 X10 Y0 I22.7 J0/M08/M02",
        "M3 I S0/G0 X10 Y0 F600/G1 X35.4 S200/G3 X10 I-12.7/M5 I",
        "G0 X10/F600/M3 $0 S1/G1 X35.4/G3 X10 I-12.7/M5 $-1/M2",
    ];
    for style in styles {
        let run = run(style);
        assert_eq!((kinds(&run), run.totals.pierces), (Vec::new(), 1), "{style}");
        assert!(
            (run.totals.cut - 25.4 - 12.7 * std::f64::consts::PI).abs() < 1e-6
                && run.extent().max.distance(point(35.4, 12.7)) < 1e-6,
            "{style}"
        );
    }
}

#[test]
fn a_dwell_is_read_in_the_dialects_unit() {
    let extra = |program: &str, dwell: &str| {
        run(&program.replace('*', dwell)).totals.seconds - run(&program.replace('*', "")).totals.seconds
    };
    for (program, dwell) in [
        ("M3/*/G1 X5 F600/M5", "G4 P1.5"),
        ("M3 I S9/*/G1 X5 F600/M5", "G4 P1500"),
        ("M07/*/G1 X5 F600/M08", "G04 X1.5"),
    ] {
        assert!((extra(program, dwell) - 1.5).abs() < 1e-9, "{dwell}");
    }
}

#[test]
fn a_relative_program_resumes_in_its_own_modes() {
    let text = "G21 G91 F900\nG0 X10 Y10\nM3 S70\nG1 X20\nM5\nG0 Y10\nM3\nG1 X-20\nM5\nM2\n";
    let post = detect(text).unwrap();
    let from = |pierce| resume(text, &run(text), &post, &Wanted { pierce: Some(pierce), ..Wanted::default() });
    let resumed = run(&from(2).unwrap().text);
    assert_eq!(
        (resumed.totals.pierces, resumed.extent()),
        (1, Bounds { min: point(10.0, 20.0), max: point(30.0, 20.0) })
    );
    assert!(from(3).is_err());
}

#[test]
fn other_tools_habits_are_no_faults() {
    let rapids_while_on = "G0 X0 Y0/G1 X5 S500 F600/G0 X9/G1 X20/M5";
    for program in [
        format!("M4/{rapids_while_on}"),
        format!("$32=1/$30=500/$X/M3/{rapids_while_on}"),
        format!("; LightBurn 1.4/M3/{rapids_while_on}"),
        format!("G10 L20 P0 Z0/G10 L1 P1 R2/{SQUARE}"),
        format!("O1234/G53 G90 G40/G8/{SQUARE}"),
        "G0 X5/G28.1 Z3/G92 Z0/G0 Z3.8/M3/G1 X9 F600/M5".into(),
        "G64/M3/G2 X10 I5.01 F600/M5".into(),
        SQUARE.replace("/M5", "/X0.6 Y0.6/M5"),
        SQUARE.replace("/M5", "/X4/M5"),
        "G43 X1.5/G59 V503 F1/G00 X5 Y5/M07/G01 X9 F600/M08".into(),
        "M3 I S0/M117 Cutting (1 of 2/M84 S0/G1 X5 S9 F600/M5 I".into(),
    ] {
        assert_eq!(kinds(&run(&program)), [], "{program}");
    }
    assert_eq!(kinds(&run(&format!("$32=0/M4/{rapids_while_on}"))), [Code::RapidWithToolOn]);
}

#[test]
fn passes_that_do_not_go_through_free_nothing() {
    let twice = run(&format!("M4/{HOLE}/{SQUARE}/{HOLE}/{SQUARE}"));
    assert_eq!((kinds(&twice), twice.totals.pierces, twice.pieces.len()), (vec![Code::CutTwice], 2, 2));
    let label_first = format!("M4/{}/{HOLE}", SQUARE.replace("S500", "S90").replace("F600", "F3000"));
    assert_eq!(kinds(&run(&label_first)), [Code::EarlyDrop]);
    for (named, pierces) in [("all", 0), ("2-8", 1), ("s90", 1), ("F3000", 1)] {
        let run = run_with(&label_first, &Setup { engraved: vec![named.parse().unwrap()], ..Setup::default() });
        assert_eq!((kinds(&run), run.totals.pierces), (Vec::new(), pierces), "{named}");
    }
}

#[test]
fn cuts_in_another_work_offset_are_not_taken_to_meet_these() {
    assert_eq!(kinds(&run(&format!("G54/{SQUARE}/G55/{HOLE}"))), [Code::NotSimulated]);
}

#[test]
fn a_beam_that_motion_fires_keeps_its_power_only_on_smoothieware() {
    let moves = "G0 X5/G1 X10 S0.5 F600/M5/G1 X20/G0 X30";
    assert_eq!([run(moves), run(&format!("M452/{moves}"))].map(|run| run.totals.cut), [15.0, 5.0]);
}

#[test]
fn codes_that_may_switch_the_tool_are_offered() {
    let run = run("M21/G0 X5/M13/G1 X9 F600/M15/G0 X20/M13/G1 X30/M15");
    assert!(run.findings.iter().any(|finding| finding.message.contains("--tool-on M13 --tool-off M15")));
}

#[test]
fn a_loop_or_a_call_that_never_ends_is_stopped() {
    for (program, says) in
        [("o1 while [1]/o1 endwhile", "over the limit"), ("o1 sub/o1 call/o1 endsub/o1 call", "nested")]
    {
        let run = run(&format!("{SQUARE}/{program}"));
        assert!(run.first_error().is_some_and(|error| error.message.contains(says)), "{program}");
    }
}
