//! What layers, colours, text and templates say about the work.

use super::svg::{PLATE, REAL, read_choosing, read_svg};
use super::*;

const RING: &str = r#"<circle cx="40" cy="40" r="10" fill="none" stroke="red"/>"#;

fn layer(name: &str, body: &str) -> String {
    format!(r#"<g inkscape:groupmode="layer" inkscape:label="{name}">{body}</g>"#)
}

fn marks(drawing: &Drawing) -> f64 {
    drawing.parts.iter().map(|part| part.length_of(Operation::Mark)).sum()
}

#[test]
fn a_layer_counts_at_any_depth() {
    let engraved = format!(r#"<g id="engrave">{RING}</g>"#);
    for body in [
        layer("Engrave", &layer("Logo", RING)),
        layer("Parts", &format!("<g>{engraved}</g>")),
        format!(r#"<g id="Artboard1"><g id="g7">{engraved}</g></g>"#),
        format!("<switch><g>{engraved}</g></switch>"),
        format!(r#"<svg width="200" height="100">{engraved}</svg>"#),
        format!(r##"<defs><g id="lid">{engraved}</g></defs><use xlink:href="#lid" x="5"/>"##),
        RING.replace("/>", r#" id="Etch"/>"#),
    ] {
        let drawing = read_svg(REAL, &format!("{PLATE}{body}"));
        assert_parts(&drawing, &[(6000.0, 0)]);
        assert!((marks(&drawing) - 20.0 * PI).abs() < 1e-3, "{body}");
    }
}

#[test]
fn the_nearest_layer_that_says_something_decides() {
    let holes = |body: String, flags: &str| {
        read_choosing(REAL, &layer("Parts", &format!("{PLATE}{body}")), flags).parts[0].region.holes.len()
    };
    assert_eq!(holes(layer("Engrave", &layer("Cut", RING)), ""), 1);
    assert_eq!(holes(layer("Engrave", RING), "--cut-layers Parts"), 0);
    assert_eq!(holes(layer("Holes", RING), "--cut-layers Parts"), 1);
    assert_eq!(holes(layer("Spare", &layer("Cut", RING)), "--ignore-layers Spare"), 0);
    assert_eq!(holes(format!(r#"<g id="logo">{RING}</g>"#), "--layer logo=mark"), 0);
    assert_eq!(holes(format!(r#"<g id="text123">{RING}</g>"#), ""), 1);
}

#[test]
fn white_black_and_grey_are_three_colours() {
    let ring = |x: u32, colour: &str| RING.replace("cx=\"40", &format!("cx=\"{x}")).replace("red", colour);
    let body = PLATE.replace("none", "tan") + &ring(25, "white") + &ring(50, "black") + &ring(75, "#d3d3d3");
    for colour in ["white", "black", "#d3d3d3", "#FFFFFF", "#000000"] {
        assert_eq!(read_choosing(REAL, &body, &format!("--layer colour:{colour}=mark")).parts[0].region.holes.len(), 2);
    }
}

#[test]
fn each_other_pen_is_offered_a_role_the_usual_one_for_engraving_first() {
    let ring = |x: u32, colour: &str| RING.replace("cx=\"40", &format!("cx=\"{x}")).replace("red", colour);
    let drawing = read_svg(REAL, &(ring(30, "blue") + &ring(70, "lime") + PLATE));
    assert_eq!(
        drawing.ideas[0].choices,
        [crate::model::ReadAs::Layer("colour:green".into(), crate::model::Treatment::Mark)]
    );
    assert!(suggests(&drawing, "--layer colour:blue=mark"));
    assert!(suggests(&drawing, "--layer colour:green=mark --layer colour:blue=mark"));
    assert!(!suggests(&drawing, "--layer colour:red=mark") && says(&drawing, "cut through"));
    let sheet = r#"<rect x="1" y="1" width="150" height="90" fill="none" stroke="blue"/>"#;
    assert!(suggests(&read_svg(REAL, &format!("{sheet}{PLATE}{RING}")), "--layer colour:blue=ignore"));
    assert_eq!(read_svg(REAL, &format!("{PLATE}{RING}")).ideas, []);
}

#[test]
fn an_order_template_is_no_part_and_a_routers_template_is() {
    let border = r#"<rect x="2" y="2" width="196" height="96" fill="none" stroke="orange"/><rect x="150" y="9" width="9" height="9"/>"#;
    let ponoko = r##"<rect width="200" height="100" fill="#f6921e"/><rect x="5" y="5" width="190" height="90" fill="#fff"/>
        <rect x="210" width="9" height="9" fill="#f6921e"/>"##;
    for template in [layer("Design Template", border), layer("Template", border), ponoko.into()] {
        assert_parts(&read_svg(REAL, &format!("{template}{PLATE}{RING}")), &[(6000.0 - 100.0 * PI, 1)]);
    }
    assert_parts(&read_svg(REAL, &(layer("Template", PLATE) + RING)), &[(6000.0 - 100.0 * PI, 1)]);
}

#[test]
fn live_text_is_worked_only_where_something_says_so_and_never_cut_in_a_stand_in_font() {
    let text = |font: &str| format!(r#"<text x="20" y="55" font-size="40" font-family="{font}">HI</text>"#);
    let on_plate = |body: String, flags: &str| read_choosing(REAL, &format!("{PLATE}{body}"), flags);
    let note = on_plate(text("DejaVu Sans"), "");
    assert!(marks(&note) == 0.0 && says(&note, "type text") && suggests(&note, "--layer style:text=mark"));
    assert!(marks(&on_plate(text("DejaVu Sans"), "--layer style:text=mark")) > 100.0);
    assert_eq!(on_plate(text("DejaVu Sans"), "--layer *=cut").parts[0].region.holes, []);
    assert_eq!(on_plate(layer("Cut", &text("DejaVu Sans")), "").parts[0].region.holes.len(), 2);
    assert_eq!(read_svg(REAL, &text("DejaVu Sans")).parts.len(), 2);

    let engraved = on_plate(layer("Engrave", &text("No Such Font")), "");
    assert!(marks(&engraved) > 100.0 && says(&engraved, "may not look as it was drawn"));
    let uncut = on_plate(layer("Cut", &text("No Such Font")), "");
    assert!(uncut.parts[0].region.holes.is_empty() && says(&uncut, "lacks the font `No Such Font`"));
}

#[test]
fn a_hinges_slits_are_cut_and_hatching_and_ticks_are_not() {
    let with_lines = |colour: &str, line: &dyn Fn(u32) -> String| {
        let lines: String = (0..12).map(line).collect();
        let drawing = read_svg(REAL, &format!(r#"{PLATE}<path fill="none" stroke="{colour}" d="{lines}"/>"#));
        drawing.parts.iter().map(|part| part.length_of(Operation::OpenCut)).sum::<f64>()
    };
    let hinge = |row: u32| match (30 + 2 * row, row % 2) {
        (x, 0) => format!("M{x} 10v28M{x} 42v28"),
        (x, _) => format!("M{x} 14v52"),
    };
    assert!((with_lines("red", &hinge) - 6.0 * 108.0).abs() < 1e-3);
    assert_eq!(with_lines("lime", &hinge), 0.0);
    assert_eq!(with_lines("red", &|tick| format!("M{} 10v{}", 30 + 2 * tick, 2 + tick % 2)), 0.0);
    assert_eq!(with_lines("red", &|line| format!("M{} 30l2 2", 30 + line)), 0.0);
}

#[test]
fn inventors_features_and_centres_are_not_cut() {
    let centre = on_layer("IV_ARC_CENTERS", " 0=POINT 10=10 20=10 ");
    let features = on_layer("IV_FEATURE_PROFILES", &square(20.0, 20.0, 9.0))
        + &on_layer("IV_FEATURE_PROFILES_DOWN", &circle(40.0, 9.0, 4.0));
    let drawing = read(&(on_layer("IV_OUTER_PROFILE", &square(0.0, 0.0, 50.0)) + &centre + &features));
    assert_parts(&drawing, &[(2500.0, 0)]);
    assert!(drawing.parts[0].features.is_empty() && says(&drawing, "IV_FEATURE_PROFILES"));
}

#[test]
fn open_lines_of_another_colour_are_not_said_to_be_cut() {
    let slit = read_svg(REAL, &format!(r#"{PLATE}<path d="M20 20v10" stroke="lime"/>"#));
    assert!(says(&slit, "not cut: an open line") && !says(&slit, "cut through"));
}
