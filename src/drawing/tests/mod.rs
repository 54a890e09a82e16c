mod artwork;
mod dashes;
mod dwg;
mod operations;
mod pdf;
mod pens;
mod pixels;
mod readings;
mod svg;
mod untidy;

use std::f64::consts::PI;

use super::*;
use crate::geometry::{Point, Region};
use crate::model::{Operation, OtherReading, Unit};

/// DXF text from `code=value` words.
fn pairs(words: &str) -> String {
    words.split_whitespace().map(|word| word.replacen('=', "\n", 1) + "\n").collect()
}

fn file(before: &str, entities: &str) -> String {
    pairs(&format!(
        "0=SECTION 2=HEADER 9=$INSUNITS 70=4 0=ENDSEC {before} 0=SECTION 2=ENTITIES {entities} 0=ENDSEC 0=EOF"
    ))
}

fn closed(corners: &[(f64, f64)]) -> String {
    corners.iter().fold(" 0=LWPOLYLINE 70=1".into(), |text, (x, y)| format!("{text} 10={x} 20={y} "))
}

fn square(x: f64, y: f64, side: f64) -> String {
    closed(&[(x, y), (x + side, y), (x + side, y + side), (x, y + side)])
}

fn lines(corners: &[(f64, f64)]) -> String {
    corners.windows(2).map(|p| format!(" 0=LINE 10={} 20={} 11={} 21={} ", p[0].0, p[0].1, p[1].0, p[1].1)).collect()
}

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> String {
    closed(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)])
}

fn circle(x: f64, y: f64, radius: f64) -> String {
    format!(" 0=CIRCLE 10={x} 20={y} 40={radius} ")
}

fn on_layer(layer: &str, entities: &str) -> String {
    let words = entities.split_whitespace();
    words.map(|word| if word.starts_with("0=") { format!(" {word} 8={layer} ") } else { format!(" {word} ") }).collect()
}

/// The drawing as it is read once `change` has set some options.
fn read_as(entities: &str, change: impl FnOnce(&mut ReadOptions)) -> Drawing {
    let mut options = ReadOptions::default();
    change(&mut options);
    read_with(&file("", entities), &options)
}

fn suggests(drawing: &Drawing, flags: &str) -> bool {
    let typed = |idea: &Idea| OtherReading { choices: idea.choices.clone(), gives: String::new() }.flags().join(" ");
    drawing.ideas.iter().any(|idea| typed(idea) == flags)
}

fn read_with(text: &str, options: &ReadOptions) -> Drawing {
    Drawing::parse(text.as_bytes(), "part", options).unwrap()
}

fn read(entities: &str) -> Drawing {
    read_with(&file("", entities), &ReadOptions::default())
}

fn refusal(text: &str) -> String {
    match Drawing::parse(text.as_bytes(), "part", &ReadOptions::default()) {
        Ok(drawing) => drawing.warnings("part.dxf".as_ref()).unwrap_err().to_string(),
        Err(message) => message,
    }
}

#[track_caller]
fn assert_parts(drawing: &Drawing, wanted: &[(f64, usize)]) {
    let got: Vec<_> = drawing.parts.iter().map(|part| (part.region.area(), part.region.holes.len())).collect();
    let same =
        got.len() == wanted.len() && got.iter().zip(wanted).all(|(a, b)| (a.0 / b.0 - 1.0).abs() < 1e-3 && a.1 == b.1);
    assert!(same, "{got:?} {:?}", drawing.notes);
}

fn says(drawing: &Drawing, words: &str) -> bool {
    drawing.notes.iter().any(|note| note.message.contains(words))
}

#[test]
fn nested_loops_alternate_between_part_and_hole_even_far_from_the_origin() {
    for far in [0.0, 4e9] {
        let drawing = read(
            &[(0.0, 100.0), (10.0, 80.0), (20.0, 60.0), (30.0, 40.0)]
                .map(|(at, side)| square(far + at, at - far, side))
                .concat(),
        );
        assert_parts(&drawing, &[(3600.0, 1), (2000.0, 1)]);
    }
}

#[test]
fn every_way_of_saving_gives_the_same_part() {
    let plain = file("", &(square(0.0, 0.0, 50.5) + " 0=CIRCLE 10=20 20=20 40=5.5"));
    let utf16: Vec<u8> = [0xff, 0xfe].into_iter().chain(plain.encode_utf16().flat_map(u16::to_le_bytes)).collect();
    let texts = [
        plain.replace('.', ","),
        plain.replace('\n', "\r"),
        plain.replace('\n', " \r\n"),
        format!("\u{feff}\n\n{plain}"),
        plain.to_lowercase(),
        plain.replace("0\nEOF\n", ""),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        assert_parts(
            &Drawing::parse(&bytes, "part", &ReadOptions::default()).unwrap(),
            &[(50.5 * 50.5 - PI * 30.25, 1)],
        );
    }
}

#[test]
fn a_binary_file_reads_like_its_text() {
    let mut drawing = ::dxf::Drawing::load(&mut file("", "0=CIRCLE 10=20 20=20 40=15").as_bytes()).unwrap();
    for version in [::dxf::enums::AcadVersion::R12, ::dxf::enums::AcadVersion::R2018] {
        let mut bytes = Vec::new();
        drawing.header.version = version;
        drawing.save_binary(&mut bytes).unwrap();
        assert_parts(&Drawing::parse(&bytes, "part", &ReadOptions::default()).unwrap(), &[(PI * 225.0, 0)]);
    }
}

#[test]
fn a_layer_in_a_code_page_can_be_named() {
    let text = pairs("0=SECTION 2=HEADER 9=$DWGCODEPAGE 3=ANSI_1251 0=ENDSEC")
        + &file("", &(square(0.0, 0.0, 50.0) + " 0=CIRCLE 8=Метка 10=20 20=20 40=5"));
    let options = ReadOptions {
        layers: LayerRules { ignore: vec!["мет*".into()], ..LayerRules::default() },
        ..ReadOptions::default()
    };
    assert_parts(
        &Drawing::parse(&encoding_rs::WINDOWS_1251.encode(&text).0, "part", &options).unwrap(),
        &[(2500.0, 0)],
    );
}

#[test]
fn curves_have_their_true_areas() {
    assert_parts(&read("0=ELLIPSE 10=0 20=0 11=30 21=40 40=0.5"), &[(PI * 50.0 * 25.0, 0)]);
    let rational = format!(
        "0=SPLINE 71=2 40=0 40=0 40=0 40=1 40=1 40=1 41=1 41={} 41=1 10=50 20=0 10=50 20=50 10=0 20=50",
        0.5_f64.sqrt()
    );
    assert_parts(&read(&(rational + &lines(&[(0.0, 50.0), (0.0, 0.0), (50.0, 0.0)]))), &[(PI * 625.0, 0)]);
    let through: String = (0..16)
        .map(|i| Point::polar(f64::from(i) * PI / 8.0) * 40.0)
        .map(|p| format!(" 11={} 21={}", p.x, p.y))
        .collect();
    assert_parts(&read(&format!("0=SPLINE 70=1 71=3 {through}")), &[(PI * 1600.0, 0)]);
    // One bulge of three quarters of a turn.
    let pie = format!("0=LWPOLYLINE 70=1 10=0 20=0 10=20 20=0 42={} 10=0 20=-20", (3.0 * PI / 8.0).tan());
    assert_parts(&read(&pie), &[(PI * 300.0, 0)]);
}

#[test]
fn blocks_are_nested_scaled_mirrored_and_arrayed() {
    let blocks = "0=SECTION 2=BLOCKS 0=BLOCK 2=hole 10=5 20=5 0=CIRCLE 10=5 20=5 40=2 0=ENDBLK \
                  0=BLOCK 2=row 10=0 20=0 0=INSERT 2=HOLE 10=10 20=10 41=2 70=3 44=20 0=ENDBLK 0=ENDSEC";
    let text = file(
        blocks,
        &(square(-100.0, 0.0, 100.0) + " 0=INSERT 2=row 10=0 20=0 41=-1 0=INSERT 2=row 10=0 20=50 230=-1"),
    );
    assert_parts(&read_with(&text, &ReadOptions::default()), &[(10_000.0 - 6.0 * PI * 8.0, 6)]);
}

#[test]
fn gaps_doubles_and_knots_are_repaired_and_reported() {
    let outline =
        lines(&[(0.0, 0.0), (99.95, 0.0)]) + &lines(&[(100.0, 0.0), (100.0, 50.0), (0.0, 50.0), (0.0, -0.04)]);
    let drawing = read(&(outline + &lines(&[(20.0, 0.0), (60.0, 0.0)]) + &lines(&[(5.0, 5.0), (5.0, 5.0)])));
    assert_parts(&drawing, &[(5000.0, 0)]);
    assert!(
        ["closed a gap", "drawn twice", "no length", "stub"].iter().all(|words| says(&drawing, words)),
        "{:?}",
        drawing.notes
    );
    let knotted = read(&closed(&[(0.0, 0.0), (50.02, 0.0), (50.0, -0.02), (50.0, 50.0), (0.0, 50.0)]));
    assert_parts(&knotted, &[(2500.0, 0)]);
    assert!(says(&knotted, "self-crossing"));
}

#[test]
fn broken_outlines_are_refused_with_their_place_and_give_no_parts() {
    let hole = square(40.0, 20.0, 10.0);
    let bow_tie = [(0.0, 0.0), (20.0, 20.0), (20.0, 0.0), (0.0, 20.0), (0.0, 0.0)];
    let cases = [
        (lines(&[(0.0, 0.0), (100.0, 0.0), (100.0, 50.0), (0.0, 50.0), (0.0, 7.0)]) + &hole, "(0, 7)"),
        (
            [(0.0, 0.0, 80.0, 0.0), (100.0, 15.0, 100.0, 40.0), (80.0, 60.0, 0.0, 60.0)]
                .map(|(a, b, c, d)| lines(&[(a, b), (c, d)]))
                .concat()
                + &hole,
            "is open",
        ),
        (closed(&bow_tie), "crosses itself at (10, 10)"),
        (lines(&bow_tie), "crosses itself at (10, 10)"),
        (square(0.0, 0.0, 45.0) + &square(40.0, 20.0, 40.0), "cross at (45,"),
        (
            square(0.0, 0.0, 90.0) + &lines(&[(10.0, 10.0), (30.0, 10.0), (30.0, 30.0), (10.0, 30.0), (10.0, 12.0)]),
            "a hole is open",
        ),
    ];
    for (entities, words) in cases {
        let message = refusal(&file("", &entities));
        assert!(message.contains(words) && read(&entities).parts.is_empty(), "{message}");
    }
}

#[test]
fn marks_travel_with_their_part_and_aids_are_left_out() {
    let across = |style: &str| format!(" 0=LINE {style} 10=-5 20=25 11=55 21=25");
    let entities = square(0.0, 0.0, 50.0)
        + &across("8=Etch")
        + &across("8=IV_BEND")
        + &across("6=CENTER")
        + &across("8=old")
        + &across("67=1")
        + " 0=HATCH";
    let drawing =
        read_with(&file("0=SECTION 2=TABLES 0=LAYER 2=OLD 70=1 0=ENDSEC", &entities), &ReadOptions::default());
    assert_parts(&drawing, &[(2500.0, 0)]);
    assert!((crate::geometry::path_length(&drawing.parts[0].features[0].path) - 50.0).abs() < 1e-9);
    assert!(["IV_BEND", "dashed", "frozen", "paper space", "HATCH"].iter().all(|words| says(&drawing, words)));
    let red = ReadOptions {
        layers: LayerRules { mark: vec!["colour:red".into()], ..LayerRules::default() },
        ..ReadOptions::default()
    };
    assert_eq!(
        read_with(&file("", &(square(0.0, 0.0, 50.0) + &across("62=1"))), &red).parts[0].count(Operation::Mark),
        1
    );
}

#[test]
fn an_absurd_size_suggests_the_unit() {
    assert!(says(&read(&square(0.0, 0.0, 2.0)), "--drawing-units in"));
    let inches = ReadOptions { unit: Some(Unit::Inch), ..ReadOptions::default() };
    assert!(says(&read_with(&file("", &square(0.0, 0.0, 200.0)), &inches), "--drawing-units mm"));
}

#[test]
fn other_formats_damage_and_runaways_are_named() {
    let chain = |depth: usize, copies: u32| {
        let blocks: String = (0..depth)
            .map(|i| format!(" 0=BLOCK 2=b{i} 0=INSERT 2=b{} 70={copies} 71={copies} 0=ENDBLK", i + 1))
            .collect();
        file(
            &format!("0=SECTION 2=BLOCKS {blocks} 0=BLOCK 2=b{depth} 0=CIRCLE 10=0 20=0 40=9 0=ENDBLK 0=ENDSEC"),
            "0=INSERT 2=b0",
        )
    };
    let cases = [
        ("AC1032\0\0".into(), "DWG"),
        ("%PDF-1.7".into(), "PDF"),
        ("<?xml version=\"1.0\"?><html/>".into(), "HTML or XML"),
        (pairs("0=SECTION 2=HEADER 0=ENDSEC"), "cut short"),
        (file("", "0=CIRCLE 10=0 20=NaN 40=9"), "line 20: `NaN`"),
        (file("", "0=LINE 10=0 20=0 11=5"), "lacks a coordinate"),
        (file("", "0=CIRCLE 10=0 20=0 40=1e12"), "1 km"),
        (file("", "0=INSERT 2=gone"), "`gone` is not in the file"),
        (chain(8, 30_000), "1000000 entities"),
        (chain(5000, 1), "32 deep"),
    ];
    for (text, words) in cases {
        assert!(refusal(&text).contains(words), "{}", refusal(&text));
    }
}

/// A 60 by 40 plate with a round and an elliptical hole, in the plane of two axes.
fn plate_in(x_axis: [f64; 3], y_axis: [f64; 3]) -> String {
    let place = |x: f64, y: f64| [0, 1, 2].map(|i| 7.0 + x * x_axis[i] + y * y_axis[i]);
    let words = |code: usize, [x, y, z]: [f64; 3]| format!(" {code}={x} {}={y} {}={z} ", code + 10, code + 20);
    let normal =
        [0, 1, 2].map(|i| x_axis[(i + 1) % 3] * y_axis[(i + 2) % 3] - x_axis[(i + 2) % 3] * y_axis[(i + 1) % 3]);
    let line =
        |a: (f64, f64), b: (f64, f64)| format!(" 0=LINE {} {}", words(10, place(a.0, a.1)), words(11, place(b.0, b.1)));
    let ellipse = |x: f64, ratio: f64| {
        let (centre, major) = (words(10, place(x, 20.0)), words(11, x_axis.map(|part| 5.0 * part)));
        format!(" 0=ELLIPSE {centre} {major} 40={ratio} 41=0 42={} {}", 2.0 * PI, words(210, normal))
    };
    let points = [(60.0, 40.0), (30.0, 40.0), (0.0, 40.0)].map(|(x, y)| words(10, place(x, y))).concat();
    let spline = format!(" 0=SPLINE 71=2 40=0 40=0 40=0 40=1 40=1 40=1 {points}");
    let side: String = [(0.0, 40.0), (0.0, 0.0)].map(|(x, y)| format!(" 0=VERTEX {}", words(10, place(x, y)))).concat();
    let straight = [line((0.0, 0.0), (60.0, 0.0)), line((60.0, 0.0), (60.0, 40.0))].concat();
    format!("{straight} {spline} 0=POLYLINE 70=8 {side} 0=SEQEND {} {}", ellipse(12.0, 1.0), ellipse(40.0, 0.4))
}

#[test]
fn a_part_in_any_plane_is_laid_flat_and_not_mirrored() {
    let (sine, cosine) = 0.5_f64.sin_cos();
    let planes = [
        ([1.0, 0.0, 0.0], [0.0, 1.0, 0.0]),
        ([1.0, 0.0, 0.0], [0.0, cosine, sine]),
        ([cosine, 0.0, -sine], [0.0, 1.0, 0.0]),
        ([1.0, 0.0, 0.0], [0.0, 0.0, 1.0]),
        ([0.0, 1.0, 0.0], [0.0, 0.0, 1.0]),
    ];
    let block =
        format!("0=SECTION 2=BLOCKS 0=BLOCK 2=B 10=0 20=0 {} 0=ENDBLK 0=ENDSEC", plate_in(planes[0].0, planes[0].1));
    let stood_up = file(&block, "0=INSERT 2=B 10=5 20=5 30=9 210=0 220=-1 230=0");
    for (text, i) in planes.iter().map(|&(x, y)| file("", &plate_in(x, y))).chain([stood_up]).zip(0..) {
        let drawing = read_with(&text, &ReadOptions::default());
        assert_parts(&drawing, &[(2400.0 - 35.0 * PI, 2)]);
        assert_eq!(says(&drawing, "laid flat"), i > 0);
        let region = &drawing.parts[0].region;
        let round = region.holes.iter().find(|hole| hole.bounds().size().y > 9.0).unwrap();
        assert!((round.bounds().centre().x - region.bounds().min.x - 12.0).abs() < 0.01, "{i}");
    }
}

#[test]
fn a_drawing_in_several_planes_is_refused_unless_it_is_a_flat_parts_wire_frame() {
    let upright = plate_in([1.0, 0.0, 0.0], [0.0, 0.0, 1.0]);
    assert!(refusal(&file("", &format!("{upright} 0=CIRCLE 10=30 20=50 40=9"))).contains("not flat"));
    let tilted_hole = format!("{} 0=CIRCLE 10=0 20=20 40=5 210=0 220=0.6 230=0.8", square(-50.0, -50.0, 100.0));
    assert!(refusal(&file("", &tilted_hole)).contains("not flat"));
    let faces = square(0.0, 0.0, 50.0) + &square(0.0, 0.0, 50.0).replace("70=1", "70=1 38=3");
    assert_parts(&read(&format!("{faces} 0=LINE 10=50 20=0 30=0 11=50 21=0 31=3")), &[(2500.0, 0)]);
    let slip =
        lines(&[(0.0, 0.0), (50.0, 0.0), (50.0, 50.0), (0.0, 50.0)]) + "0=LINE 10=0 20=50 30=80 11=0 21=0 31=nan";
    let drawing = read(&format!("{slip} 0=LINE 10=9 20=9 30=0 11=9 21=9 31=5"));
    assert_parts(&drawing, &[(2500.0, 0)]);
    assert!(says(&drawing, "as seen from above"));
}

#[test]
fn a_hatch_is_an_outline_only_where_nothing_else_is() {
    let paths = "92=3 72=1 73=1 93=4 10=0 20=0 42=0 10=80 20=0 42=1 10=80 20=40 42=0 10=0 20=40 42=0 97=0 \
        92=0 93=2 72=1 10=10 20=20 11=30 21=20 72=2 10=20 20=20 40=10 50=0 51=180 73=0 97=0 \
        92=0 93=1 72=3 10=50 20=20 11=8 21=0 40=0.5 50=0 51=360 73=1 97=0 \
        92=0 93=2 72=1 10=70 20=10 11=82 21=10 72=4 94=2 73=0 74=0 95=6 96=3 40=0 40=0 40=0 40=1 40=1 40=1 10=82 20=10 10=76 20=22 10=70 20=10 97=0";
    for side in [1, -1] {
        let hatch = format!(
            "0=HATCH 10=0 20=0 30=0 210=0 220=0 230={side} 2=SOLID 70=1 71=0 91=4 {paths} 75=0 76=1 98=1 10=5 20=5"
        );
        let drawing = read(&hatch);
        assert_parts(&drawing, &[(3200.0 + (200.0 - 50.0 - 32.0) * PI - 48.0, 3)]);
        let region = &drawing.parts[0].region;
        let half_moon = region.holes.iter().find(|hole| hole.bounds().size().x > 19.0).unwrap();
        assert!((half_moon.bounds().max.y - region.bounds().min.y - 20.0).abs() < 1e-6, "it runs clockwise");
        let shaded = read(&(square(-200.0, -200.0, 400.0) + &hatch));
        assert_parts(&shaded, &[(160_000.0, 0)]);
        assert!(says(&shaded, "not cut: 1 of type HATCH"));
    }
}

#[test]
fn line_types_and_true_colours_are_read_as_cad_shows_them() {
    let tables = "0=SECTION 2=TABLES 0=LTYPE 2=ISO04 73=2 49=6 49=-3 0=LTYPE 2=Plain 73=0 0=LAYER 2=Pitch 6=iso04 62=7 \
        0=LAYER 2=Ink 62=7 420=16711680 0=ENDSEC \
        0=SECTION 2=BLOCKS 0=BLOCK 2=B 10=0 20=0 0=CIRCLE 6=BYBLOCK 10=25 20=25 40=9 0=ENDBLK 0=ENDSEC";
    let options = ReadOptions {
        layers: LayerRules { mark: vec!["colour:red".into()], ..LayerRules::default() },
        ..ReadOptions::default()
    };
    for (entity, holes, marks) in [
        ("0=CIRCLE 6=ISO04", 0, 0),
        ("0=CIRCLE 8=Pitch", 0, 0),
        ("0=CIRCLE 8=Pitch 6=Plain", 1, 0),
        ("0=INSERT 2=B 6=ISO04", 0, 0),
        ("0=INSERT 2=B", 1, 0),
        ("0=CIRCLE 420=15731728", 0, 1),
        ("0=CIRCLE 8=Ink", 0, 1),
        ("0=CIRCLE 8=Ink 420=255", 1, 0),
    ] {
        let place = if entity.contains("INSERT") { "10=0 20=0" } else { "10=25 20=25 40=9" };
        let drawing = read_with(&file(tables, &format!("{} {entity} {place}", square(0.0, 0.0, 50.0))), &options);
        assert_eq!(
            (drawing.parts[0].region.holes.len(), drawing.parts[0].features.len().min(1)),
            (holes, marks),
            "{entity}"
        );
    }
}

#[test]
fn a_survey_inch_is_an_inch_and_an_imperial_drawing_with_no_unit_is_queried() {
    let with_header = |header: &str| file("", &square(0.0, 0.0, 20.0)).replacen("70\n4\n", &pairs(header), 1);
    assert_parts(&read_with(&with_header("70=22"), &ReadOptions::default()), &[(400.0 * 25.4 * 25.4, 0)]);
    assert!(says(&read_with(&with_header("70=0 9=$MEASUREMENT 70=0"), &ReadOptions::default()), "may be in inches"));
}

fn ring(corners: usize, radius: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let angles = (0..corners).map(|k| 2.0 * PI * k as f64 / corners as f64);
    angles.map(|angle| (radius(angle) * angle.cos(), radius(angle) * angle.sin())).collect()
}

#[test]
fn short_chords_become_arcs_and_a_true_polygon_keeps_its_corners() {
    let count = |corners: &[(f64, f64)]| read(&closed(corners)).parts[0].region.outline.segments.len();
    assert!(count(&ring(2000, |_| 50.0)) <= 6);
    assert_eq!([6, 12, 24, 60].map(|corners| count(&ring(corners, |_| 50.0))), [6, 12, 24, 60]);
    assert_eq!(count(&ring(12, |_| 0.25)), 12);
}

#[test]
fn arcs_keep_within_the_tolerance_of_their_chords() {
    use rand::{RngExt, SeedableRng};
    for seed in 0..30 {
        let mut random = crate::budget::Random::seed_from_u64(seed);
        let (size, lobes) = (random.random_range(3.0..200.0), f64::from(random.random_range(2..7)));
        let corners = ring(random.random_range(100..1500), |angle| size * (1.0 + 0.2 * (lobes * angle).sin()));
        let corners: Vec<Point> = corners.into_iter().map(|(x, y)| crate::geometry::point(x, y)).collect();
        let drawn = crate::geometry::Contour::polygon(&corners);
        let fitted = topology::chords::as_arcs(&Region::solid(drawn.clone()), 0.01).outline;
        for (from, to) in [(&drawn, &fitted), (&fitted, &drawn)] {
            let points = from.segments.iter().flat_map(|segment| [0.0, 0.3, 0.5].map(|t| segment.at(t)));
            assert!(points.into_iter().all(|p| to.distance(p) < 0.0101), "{seed}");
        }
        assert!((fitted.area() / drawn.area() - 1.0).abs() < 1e-7, "{seed}");
        assert!(size > 20.0 || corners.len() < 600 || fitted.segments.len() < corners.len() / 3, "{seed}");
    }
}
