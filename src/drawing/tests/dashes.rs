use super::svg::{PLATE, REAL, options_of, read_choosing, read_svg, svg};
use super::*;

fn lengths(drawing: &Drawing, operation: Operation) -> Vec<f64> {
    let own = drawing.parts[0].features.iter().filter(|feature| feature.operation == operation);
    let mut lengths: Vec<f64> =
        own.map(|own| (crate::geometry::path_length(&own.path) * 100.0).round() / 100.0).collect();
    lengths.sort_by(f64::total_cmp);
    lengths
}

#[test]
fn a_pictures_dashes_follow_its_pattern_offset_and_scale() {
    for (attributes, wanted) in [
        (r#"d="M20 40h28" stroke-dasharray="6 5""#, vec![6.0, 6.0, 6.0]),
        (r#"d="M20 40h28" stroke-dasharray="6 5" stroke-dashoffset="4""#, vec![2.0, 6.0, 6.0]),
        (r#"d="M20 40h28" stroke-dasharray="8""#, vec![8.0, 8.0]),
        (r#"d="M10 20h4v10" stroke-dasharray="5 3" transform="scale(2)""#, vec![10.0, 10.0]),
        (r#"d="M20 40h25" stroke-dasharray="0 10""#, vec![0.25, 0.25, 0.25]),
    ] {
        let body = format!(r#"{PLATE}<path fill="none" stroke="blue" {attributes}/>"#);
        assert_eq!(lengths(&read_choosing(REAL, &body, "--layer style:dashed=cut"), Operation::OpenCut), wanted);
        assert_eq!(lengths(&read_choosing(REAL, &body, "--layer colour:blue=mark"), Operation::Mark), wanted);
        assert!(suggests(&read_svg(REAL, &body), "--layer style:dashed=cut"));
    }
}

#[test]
fn a_dashed_loop_frees_nothing_unless_it_is_the_only_outline() {
    let perforated =
        format!(r#"{PLATE}<circle cx="40" cy="40" r="10" fill="none" stroke="red" stroke-dasharray="4"/>"#);
    let drawing = read_choosing(REAL, &perforated, "--layer *=cut");
    assert_parts(&drawing, &[(6000.0, 0)]);
    assert!(says(&drawing, "nothing falls out") && suggests(&drawing, "--paths whole"));
    assert_parts(&read_choosing(REAL, &perforated, "--layer *=cut --paths whole"), &[(6000.0 - 100.0 * PI, 1)]);
    for flags in ["", "--layer *=cut"] {
        assert_parts(&read_choosing(REAL, &PLATE.replace("/>", r#" stroke-dasharray="4"/>"#), flags), &[(6000.0, 0)]);
    }
}

#[test]
fn a_line_type_is_scaled_by_the_drawing_the_entity_and_the_unit() {
    let tables = "0=SECTION 2=HEADER 9=$LTSCALE 40=2 0=ENDSEC 0=SECTION 2=TABLES 0=LTYPE 2=PERF 49=1 49=-0.5 0=ENDSEC";
    let text = file(tables, &(square(0.0, 0.0, 50.0) + "0=LINE 8=PERF 6=perf 48=3 10=5 20=25 11=29 21=25"));
    assert_eq!(lengths(&read_with(&text, &options_of("--layer PERF=cut")), Operation::OpenCut), [6.0; 3]);
    assert_eq!(
        lengths(&read_with(&text, &options_of("--layer PERF=mark --drawing-units cm")), Operation::Mark),
        [60.0; 3]
    );
    assert_eq!(read_with(&text, &options_of("")).parts[0].features, []);
}

#[test]
fn too_many_dashes_are_refused() {
    let text = svg(REAL, &format!(r#"{PLATE}<path d="M0 0h90000" stroke="red" stroke-dasharray="0.3"/>"#));
    let refusal = Drawing::parse(text.as_bytes(), "part", &options_of("--layer *=cut")).err().unwrap();
    assert!(refusal.contains("limit of 100000"), "{refusal}");
}
