use super::*;
use crate::model::{Operation, Unit};

pub const REAL: &str = r#"width="200mm" height="100mm" viewBox="0 0 200 100""#;
pub const PLATE: &str = r#"<rect x="10" y="10" width="100" height="60" fill="none" stroke="red"/>"#;

pub fn svg(size: &str, body: &str) -> String {
    format!(
        r#"<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" {size}>{body}</svg>"#
    )
}

pub fn read_svg(size: &str, body: &str) -> Drawing {
    read_with(&svg(size, body), &ReadOptions::default())
}

/// The drawing as it is read with these choices.
pub fn read_choosing(size: &str, body: &str, flags: &str) -> Drawing {
    read_with(&svg(size, body), &options_of(flags))
}

pub fn options_of(flags: &str) -> ReadOptions {
    crate::job::Reading::default().options(&crate::job::DrawingLayer::from_line(flags).unwrap()).unwrap()
}

#[test]
fn an_old_inkscapes_page_in_inches_has_90_pixels_to_the_inch_unless_a_view_box_says() {
    let width = |size: &str, flags: &str| read_choosing(size, PLATE, flags).parts[0].size().x;
    let old = r#"width="4in" height="2in" inkscape:version="0.91 r13725""#;
    for (size, flags, pixels) in [
        (old, "", 90.0),
        (old, "--dpi 96", 96.0),
        (r#"width="4in" height="2in" inkscape:version="0.92.3""#, "", 96.0),
        (&format!(r#"{old} viewBox="0 0 400 200""#), "--dpi 72", 100.0),
        (r#"width="400" height="200""#, "--dpi 300", 300.0),
    ] {
        assert!((width(size, flags) - 2540.0 / pixels).abs() < 1e-3, "{size} {flags}");
    }
    let openscad = read_svg(r#"width="200" height="100""#, &format!("<title>OpenSCAD Model</title>{PLATE}"));
    assert_parts(&openscad, &[(6000.0, 0)]);
}

#[test]
fn the_scale_that_makes_a_bare_page_a_usual_one_is_offered_first() {
    for (page, flags) in [
        ("2481 3508", "--dpi 300"),
        ("792 612", "--dpi 72"),
        ("744.09 1052.36", "--dpi 90"),
        ("420 297", "--drawing-units mm"),
        ("24 12", "--drawing-units in"),
    ] {
        let drawing = read_svg(&format!(r#"viewBox="0 0 {page}""#), PLATE);
        assert!(suggests(&drawing, flags) && drawing.ideas[0].likelihood == Likelihood::Scale, "{page}");
    }
    assert_eq!(read_svg(r#"viewBox="0 0 816 1056""#, PLATE).ideas, []);
}

#[test]
fn a_value_that_a_browser_passes_over_leaves_the_one_before() {
    let rectangle = |attributes: &str| format!(r#"<rect x="10" y="10" width="100" height="60" {attributes}/>"#);
    let hole = r#"<circle cx="40" cy="40" r="10" fill="none" stroke="black"/>"#;
    for body in [
        rectangle(r#"style="fill:none;stroke:black;stroke:2""#),
        rectangle(r#"style="fill:none;stroke:rgb(0 0 0 / 100%)""#),
        rectangle(r#"style="fill:none;stroke:var(--pen, black)""#),
        rectangle(r#"stroke="black" style="FILL:NONE; stroke:#12; stroke-width:thin""#),
        rectangle(r#"style="-inkscape-stroke:hairline;;fill:none;stroke:black;filter:url(#gone)""#),
        format!(r#"<g fill="none" stroke="black">{}</g>"#, rectangle(r#"stroke="" fill="nothing""#)),
        format!("<style>/* a; b */ .a {{ fill: none; stroke: black; stroke: 2 }}</style>{}", rectangle(r#"class="a""#)),
    ] {
        let drawing = read_svg(REAL, &format!("{hole}{body}"));
        assert_parts(&drawing, &[(6000.0 - 100.0 * PI, 1)]);
        assert_eq!(drawing.notes, [], "{body}");
    }
}

#[test]
fn circles_and_rounded_corners_are_true_arcs_at_any_size() {
    for radius in [0.6, 7.0, 457.2, 1400.0] {
        let handle = 0.5523 * radius;
        let by_curves = format!(
            r#"<path d="M0 -{radius}c{handle} 0 {radius} {rest} {radius} {radius}s-{rest} {radius} -{radius} {radius}s-{radius} -{rest} -{radius} -{radius}s{rest} -{radius} {radius} -{radius}z"/>"#,
            rest = radius - handle
        );
        for shape in [format!(r#"<circle r="{radius}"/>"#), by_curves] {
            let body = format!(r#"<g fill="none" stroke="red" transform="translate(50 40) rotate(17)">{shape}</g>"#);
            let outline = &read_svg(REAL, &body).parts[0].region.outline;
            assert!(outline.segments.len() <= 4, "{shape}");
            assert!(outline.segments.iter().all(|arc| (arc.radius() / radius - 1.0).abs() < 1e-4), "{shape}");
        }
    }
    let plate = read_svg(REAL, r#"<rect width="900" height="700" rx="300" fill="none" stroke="red"/>"#);
    assert_eq!(plate.parts[0].region.outline.segments.len(), 8);
    let oval = read_svg(REAL, r#"<ellipse rx="300" ry="298" fill="none" stroke="red"/>"#);
    assert!(oval.parts[0].size().distance(crate::geometry::point(600.0, 596.0)) < 0.02);
}

#[test]
fn sizes_are_real_and_pixels_are_reported() {
    for (size, extra, millimetres, is_guess) in [
        (REAL, "", 1.0, false),
        (r#"width="20cm" height="10cm" viewBox="0 0 100 50""#, "", 2.0, false),
        (r#"width="4in" height="2in" viewBox="0 0 288 144""#, "", 25.4 / 72.0, false),
        (r#"width="200" height="100""#, "", 25.4 / 96.0, true),
        (r#"viewBox="0 0 200 100""#, "<!-- Generator: Adobe Illustrator -->", 25.4 / 72.0, true),
        (r#"width="200" height="100" inkscape:version="0.48.4""#, "", 25.4 / 90.0, true),
    ] {
        let drawing = read_svg(size, &format!("{extra}{PLATE}"));
        assert!((drawing.parts[0].size().x / (100.0 * millimetres) - 1.0).abs() < 1e-5, "{size}");
        assert_eq!(says(&drawing, "pixels"), is_guess);
    }
    let in_millimetres = ReadOptions { unit: Some(Unit::Millimetre), ..ReadOptions::default() };
    assert_parts(
        &read_with(&svg(r#"width="400" height="200" viewBox="0 0 200 100""#, PLATE), &in_millimetres),
        &[(6000.0, 0)],
    );
}

#[test]
fn it_is_not_mirrored_and_circles_are_arcs_under_any_transform() {
    let hole = r##"<defs><circle id="c" r="5" fill="none" stroke="red"/></defs><g transform="translate(30 20) rotate(30)"><use xlink:href="#c"/></g>"##;
    let drawing = read_svg(REAL, &format!("{PLATE}{hole}"));
    assert_parts(&drawing, &[(6000.0 - 25.0 * PI, 1)]);
    let hole = &drawing.parts[0].region.holes[0];
    assert!(hole.bounds().centre().distance(crate::geometry::point(20.0, 50.0)) < 0.01 && hole.segments.len() <= 4);
}

#[test]
fn layers_colours_and_fills_choose_the_operation() {
    let body = format!(
        r##"{PLATE}<g id="g1" inkscape:groupmode="layer" inkscape:label="Score"><path d="M20 20h30" stroke="#000"/></g>
        <path d="M20 30h20" stroke="#ff8000"/><rect x="70" y="20" width="10" height="10"/>
        <g style="display: none"><circle cx="30" cy="50" r="5" stroke="red"/></g><text x="20" y="60">A</text>"##
    );
    let orange = ReadOptions {
        layers: LayerRules { mark: vec!["colour:#FF8000".into()], ..LayerRules::default() },
        ..ReadOptions::default()
    };
    let drawing = read_with(&svg(REAL, &body), &orange);
    assert_parts(&drawing, &[(6000.0, 0)]);
    assert!((drawing.parts[0].length_of(Operation::Mark) - (30.0 + 20.0 + 40.0 + 100.0 / HATCH_SPACING)).abs() < 11.0);
    assert!(says(&drawing, "1 hidden") && says(&drawing, "type text"));
}

#[test]
fn a_drawing_of_fills_alone_is_cut_round_them() {
    assert_parts(&read_svg(REAL, r#"<path d="M10 10h100v60h-100 M20 20v10h10v-10"/>"#), &[(5900.0, 1)]);
}

#[test]
fn damage_and_runaways_are_named() {
    let copies: String = (0..9)
        .map(|i| format!(r##"<g id="g{i}">{}</g>"##, format!(r##"<use xlink:href="#g{}"/>"##, i + 1).repeat(9)))
        .collect();
    for (body, words) in [
        (r#"<path d="M0 0h50v50 L x 0z" stroke="red"/>"#.into(), "the path at line 1"),
        ("<g>".into(), "no sound SVG"),
        ("<g>".repeat(100_000), "64 deep"),
        (format!(r#"{copies}<circle id="g9" r="5"/>"#), "limit"),
        (r#"<circle r="1e9" stroke="red"/>"#.into(), "1 km"),
        (r#"<image width="9" height="9" xlink:href="samples/tag.dxf"/>"#.into(), "is a scan or a picture"),
    ] {
        assert!(refusal(&svg(REAL, &body)).contains(words), "{}", refusal(&svg(REAL, &body)));
    }
}
