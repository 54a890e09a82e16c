use super::*;
use crate::model::{Operation, Unit};

const REAL: &str = r#"width="200mm" height="100mm" viewBox="0 0 200 100""#;
const PLATE: &str = r#"<rect x="10" y="10" width="100" height="60" fill="none" stroke="red"/>"#;

fn svg(size: &str, body: &str) -> String {
    format!(
        r#"<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" {size}>{body}</svg>"#
    )
}

fn read_svg(size: &str, body: &str) -> Drawing {
    read_with(&svg(size, body), &ReadOptions::default())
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
    assert_parts(&read_svg(REAL, r#"<path d="M10 10h100v60h-100 M20 20h10v10h-10"/>"#), &[(5900.0, 1)]);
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
        (r#"<image width="9" height="9" xlink:href="samples/tag.dxf"/>"#.into(), "nothing to cut"),
    ] {
        assert!(refusal(&svg(REAL, &body)).contains(words), "{}", refusal(&svg(REAL, &body)));
    }
}
