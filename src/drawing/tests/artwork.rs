//! What a picture shows, as against where its paths run.

use super::svg::{PLATE, REAL, read_choosing, read_svg};
use super::*;

const BLACK_PLATE: &str = r#"<rect x="10" y="10" width="100" height="60"/>"#;
const DISC: f64 = 100.0 * PI;

fn disc(x: f64, attributes: &str) -> String {
    format!(r#"<circle cx="{x}" cy="40" r="10" {attributes}/>"#)
}

fn open_cuts(drawing: &Drawing) -> f64 {
    drawing.parts.iter().map(|part| part.length_of(Operation::OpenCut)).sum()
}

#[test]
fn fills_are_painted_in_order_and_white_is_no_material() {
    let page = r#"<rect width="200" height="100" fill="white"/>"#;
    let white = |x: f64| disc(x, r#"fill="white""#);
    for (body, wanted) in [
        (format!("{page}{BLACK_PLATE}"), (6000.0, 0)),
        (format!("{}{BLACK_PLATE}", page.replace("white", "#eee")), (6000.0, 0)),
        (format!("{BLACK_PLATE}{}", white(40.0)), (6000.0 - DISC, 1)),
        (format!("{}{BLACK_PLATE}", white(40.0)), (6000.0, 0)),
        (format!("{BLACK_PLATE}{}", white(110.0)), (6000.0 - DISC / 2.0, 0)),
        (format!("{BLACK_PLATE}{}", disc(110.0, "")), (6000.0 + DISC / 2.0, 0)),
        (format!("{BLACK_PLATE}{}{}", white(40.0), disc(40.0, "")), (6000.0, 0)),
        (format!("{BLACK_PLATE}{}", disc(40.0, r#"fill="white" fill-opacity="0.3""#)), (6000.0, 0)),
        (BLACK_PLATE.replace("/>", r#" fill="white"/>"#), (6000.0, 0)),
        (format!("{}{}", PLATE.replace("none", "tan"), white(40.0)), (6000.0 - DISC, 1)),
        (format!("{PLATE}{}", white(40.0)), (6000.0, 0)),
    ] {
        let drawing = read_svg(REAL, &body);
        assert_parts(&drawing, &[wanted]);
        assert_eq!(drawing.parts[0].features, [], "{body}");
    }
}

#[test]
fn a_loop_that_the_fill_rule_hides_is_reported_and_can_be_had() {
    let path = |rule: &str| format!(r#"<path fill-rule="{rule}" d="M10 10h100v60h-100z M20 20h10v10h-10z"/>"#);
    assert_parts(&read_svg(REAL, &path("evenodd")), &[(5900.0, 1)]);
    let solid = read_svg(REAL, &path("nonzero"));
    assert_parts(&solid, &[(6000.0, 0)]);
    assert!(says(&solid, "at (20, 80)"));
    assert!(says(&solid, "does not show") && suggests(&solid, "--paths whole"));
    assert_parts(&read_choosing(REAL, &path("nonzero"), "--paths whole"), &[(5900.0, 1)]);
}

#[test]
fn a_line_that_nobody_sees_is_not_cut_and_is_counted() {
    let hole = |attributes: &str| disc(40.0, &format!(r#"fill="none" {attributes}"#));
    for (unseen, words) in [
        (hole(r#"stroke="red" opacity="0""#), "hidden"),
        (hole(r#"stroke="red" stroke-opacity="0""#), "hidden"),
        (hole(r#"stroke="transparent""#), "hidden"),
        (hole(r#"stroke="red" visibility="hidden""#), "hidden"),
        (format!(r#"<g style="opacity:0">{}</g>"#, hole(r#"stroke="red""#)), "hidden"),
        (hole(r#"stroke="red" style="stroke-width:0px""#), "no width"),
        (hole(r#"stroke="white""#), "white on white"),
        (hole(r#"stroke="red""#) + r#"<rect x="25" y="25" width="30" height="30" fill="white"/>"#, "hides"),
    ] {
        let drawing = read_svg(REAL, &format!("{PLATE}{unseen}"));
        assert_parts(&drawing, &[(6000.0, 0)]);
        assert!(says(&drawing, words), "{unseen}: {:?}", drawing.notes);
    }
}

#[test]
fn lines_that_do_not_show_are_cut_if_asked_or_if_the_parts_need_them() {
    let with_hole = [(6000.0 - DISC, 1)];
    let hole = disc(40.0, r#"fill="none" stroke="red""#);
    let (widthless, white) = (PLATE.replace("/>", r#" stroke-width="0"/>"#), PLATE.replace("red", "white"));
    assert_parts(&read_svg(REAL, &widthless), &[(6000.0, 0)]);
    assert_parts(&read_svg(REAL, &format!("{white}{hole}")), &with_hole);
    assert_parts(&read_svg(REAL, &format!(r#"<rect width="200" height="100" fill="navy"/>{white}{hole}"#)), &with_hole);
    let mixed = format!("{widthless}{hole}");
    assert!(suggests(&read_svg(REAL, &mixed), "--layer style:no-width=cut"));
    assert_parts(&read_choosing(REAL, &mixed, "--layer style:no-width=cut"), &with_hole);
    // The hole is drawn first, and the outline has the black fill that nobody chose.
    assert_parts(&read_svg(REAL, &(hole + &PLATE.replace(r#"fill="none""#, ""))), &with_hole);
}

#[test]
fn clipping_paths_and_masks_hide_what_lies_beyond_them() {
    let clips = r#"<clipPath id="a"><rect width="60" height="100"/></clipPath>
        <clipPath id="b" clip-path="url(#a)" transform="translate(0 -60)"><rect width="200" height="100"/></clipPath>
        <mask id="m"><rect width="200" height="100" fill="white"/><circle cx="40" cy="40" r="10"/></mask>"#;
    let clipped = |by: &str, what: &str, flags: &str| read_choosing(REAL, &format!("{clips}<g {by}>{what}</g>"), flags);
    assert_parts(&clipped(r#"clip-path="url(#a)""#, BLACK_PLATE, ""), &[(3000.0, 0)]);
    assert_parts(&clipped(r#"clip-path="url(#b)""#, BLACK_PLATE, ""), &[(1500.0, 0)]);
    assert_parts(&clipped(r#"mask="url(#m)""#, BLACK_PLATE, ""), &[(6000.0 - DISC, 1)]);
    assert_parts(&clipped(r#"clip-path="url(#a)""#, BLACK_PLATE, "--paths whole"), &[(6000.0, 0)]);
    let dome = format!(r#"<g transform="translate(60)">{}</g>"#, disc(0.0, r#"transform="rotate(90 0 40)""#));
    assert_parts(&clipped(r#"clip-path="url(#a)""#, &dome, ""), &[(DISC / 2.0, 0)]);
    assert_parts(&clipped(r#"clip-path="url(#a)""#, &PLATE.replace("none", "tan"), ""), &[(3000.0, 0)]);
    let slit = format!(r#"{clips}{PLATE}<path d="M20 40H190" stroke="red" clip-path="url(#a)"/>"#);
    assert!((open_cuts(&read_choosing(REAL, &slit, "--open-lines cut")) - 40.0).abs() < 1e-3);
    // Some programs clip a line to its own shape, to draw it on the inside.
    let inside = format!(r#"<clipPath id="own">{PLATE}</clipPath><g clip-path="url(#own)">{PLATE}</g>"#);
    assert_parts(&read_svg(REAL, &inside), &[(6000.0, 0)]);
}

#[test]
fn a_fill_within_its_own_outline_is_not_engraved() {
    let drawing = read_svg(REAL, &format!("{}{PLATE}", BLACK_PLATE.replace("/>", r#" fill="tan"/>"#)));
    assert_parts(&drawing, &[(6000.0, 0)]);
    assert_eq!(drawing.parts[0].features, []);
}

#[test]
fn engravings_that_overlap_are_hatched_as_they_show() {
    let squares = r#"<rect x="20" y="20" width="20" height="20"/><rect x="30" y="20" width="20" height="20"/>
        <rect x="25" y="25" width="10" height="10" fill="white"/>"#;
    let drawing = read_svg(REAL, &format!("{PLATE}{squares}"));
    assert_parts(&drawing, &[(6000.0, 0)]);
    assert!((drawing.parts[0].length_of(Operation::Mark) - (140.0 + 500.0 / HATCH_SPACING)).abs() < 31.0);
}

#[test]
fn thin_bands_are_read_by_their_middles() {
    let bands = |width: f64| {
        let ring = |side: f64| format!("M{0} {0}h{1}v{2}h-{1}z", 10.0 - side, 100.0 + 2.0 * side, 60.0 + 2.0 * side);
        let (outer, inner, half) = (ring(width / 2.0), ring(-width / 2.0), width / 2.0);
        format!(
            r#"<path fill-rule="evenodd" d="{outer}{inner}"/><path d="M30 {}h50a{half} {half} 0 0 1 0 {width}h-50z"/>"#,
            40.0 - half
        )
    };
    let hairlines = read_choosing(REAL, &bands(0.3), "--open-lines cut");
    assert_parts(&hairlines, &[(6000.0, 0)]);
    assert!((open_cuts(&hairlines) - 50.15).abs() < 0.1 && suggests(&hairlines, "--paths shown"));
    assert_eq!(read_choosing(REAL, &bands(0.3), "--paths shown").parts.len(), 2);
    assert!(suggests(&read_svg(REAL, &bands(2.0)), "--paths middles"));
    assert_parts(&read_choosing(REAL, &bands(2.0), "--paths middles"), &[(6000.0, 0)]);
}
