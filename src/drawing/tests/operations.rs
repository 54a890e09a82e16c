use super::*;
use crate::geometry::{Bounds, path_bounds};
use crate::model::{Feature, LayerValues, Operation, Treatment};

fn marked_box(drawing: &Drawing) -> Bounds {
    Bounds::all(drawing.parts[0].features.iter().map(|feature| path_bounds(&feature.path)))
}

fn with_rule(entities: &str, entry: &str, role: Role) -> Drawing {
    read_as(entities, |options| {
        options.layers.own.push(LayerRule { entry: entry.into(), role, values: LayerValues::default() })
    })
}

#[test]
fn open_lines_are_cut_on_a_cutting_layer_or_on_request_and_trimmed_to_the_part() {
    let slits = lines(&[(10.0, -3.0), (10.0, 20.0)]) + &lines(&[(20.0, 10.0), (20.0, 40.0)]);
    let length = |drawing: Drawing| drawing.parts[0].length_of(Operation::OpenCut);
    let entities = square(0.0, 0.0, 50.0) + &slits;
    assert_eq!(length(read(&entities)), 0.0);
    assert!(suggests(&read(&entities), "--open-lines cut"));
    assert_eq!(length(read(&on_layer("Laser_Cut", &entities))), 50.0);
    assert_eq!(length(read(&on_layer("no-cut", &entities))), 0.0);
    assert_eq!(length(read_as(&entities, |options| options.open_lines = Some(Treatment::Cut))), 50.0);
    assert_eq!(length(read_as(&entities, |options| options.layers.cut = vec!["0".into()])), 50.0);
}

#[test]
fn open_cuts_that_enclose_something_make_a_hole_of_it() {
    let hash = [20.0, 30.0].map(|at| lines(&[(at, 10.0), (at, 40.0)]) + &lines(&[(10.0, at), (40.0, at)])).concat();
    let drawing = read(&on_layer("cut", &(square(0.0, 0.0, 50.0) + &hash)));
    assert_parts(&drawing, &[(2400.0, 1)]);
    assert!((drawing.parts[0].length_of(Operation::OpenCut) - 80.0).abs() < 1e-6);
}

#[test]
fn a_slit_of_no_width_in_an_outline_is_an_open_cut() {
    for first in 0..7 {
        let mut corners =
            [(0.0, 0.0), (40.0, 0.0), (40.0, 20.0), (40.0, 0.0), (120.0, 0.0), (120.0, 60.0), (0.0, 60.0)];
        corners.rotate_left(first);
        let drawing = read(&closed(&corners));
        assert_parts(&drawing, &[(7200.0, 0)]);
        assert!((drawing.parts[0].length_of(Operation::OpenCut) - 20.0).abs() < 1e-6, "{first}");
    }
}

#[test]
fn points_on_a_part_are_spots_each_once() {
    let points =
        [(10, 10), (10, 10), (40, 10), (0, 0), (90, 90)].map(|(x, y)| format!(" 0=POINT 10={x} 20={y} ")).concat();
    let entities = square(0.0, 0.0, 50.0) + &points + " 0=POINT 8=Defpoints 10=20 20=20";
    assert_eq!(read(&entities).parts[0].count(Operation::Spot), 2);
    assert!(read_as(&entities, |options| options.spots = false).parts[0].features.is_empty());
    let drilled =
        with_rule(&(square(0.0, 0.0, 50.0) + &on_layer("drill", &circle(20.0, 30.0, 1.0))), "drill", Role::Spot);
    assert!(drilled.parts[0].region.holes.is_empty() && drilled.parts[0].features[0].ends()[0].pair() == [20.0, 30.0]);
}

#[test]
fn text_is_marked_where_and_as_large_as_it_is_drawn() {
    let text = |words: &str| marked_box(&read(&format!("{} {words} 8=ETCH", square(0.0, 0.0, 100.0))));
    let near = |a: Point, x: f64, y: f64| (a.x - x).abs() < 1e-6 && (a.y - y).abs() < 1e-6;
    let plain = text("0=TEXT 10=20 20=30 40=6 1=HE");
    assert!(near(plain.min, 20.0, 30.0) && near(plain.size(), 9.5, 6.0));
    assert!(near(text("0=TEXT 10=1 20=1 11=50 21=50 72=1 73=2 40=6 1=HE").centre(), 50.0, 50.0));
    assert!(near(text("0=TEXT 10=50 20=50 50=90 40=6 1=HE").max, 50.0, 59.5));
    assert!(near(text("0=TEXT 10=10 20=10 11=70 21=10 72=5 40=6 1=HE").size(), 60.0, 6.0));
    let lines = text(r"0=MTEXT 10=20 20=80 40=6 71=1 1={\fArial|b0;HE}\PH");
    assert!(near(lines.min, 20.0, 64.0) && near(lines.max, 29.5, 80.0));
    let on_the_cut_layer = read(&(square(0.0, 0.0, 100.0) + "0=TEXT 10=20 20=30 40=6 1=HE"));
    assert!(on_the_cut_layer.parts[0].features.is_empty() && says(&on_the_cut_layer, "TEXT"));
}

#[test]
fn hatching_covers_a_shape_but_for_its_holes() {
    let logo = on_layer("logo", &(square(10.0, 10.0, 20.0) + &circle(20.0, 20.0, 5.0)));
    let drawing = with_rule(&(square(0.0, 0.0, 50.0) + &logo), "logo", Role::Hatch);
    let hatched = (drawing.parts[0].length_of(Operation::Mark) - 80.0 - 10.0 * PI) * HATCH_SPACING;
    assert!((hatched / (400.0 - 25.0 * PI) - 1.0).abs() < 0.005, "{hatched}");
}

#[test]
fn a_label_stays_on_its_part_and_clear_of_holes() {
    let labelled = |entities: &str| read_as(entities, |options| options.label_height = 8.0);
    let ring = labelled(&(circle(0.0, 0.0, 60.0) + &circle(0.0, 0.0, 40.0)));
    let part = &ring.parts[0];
    let mut ends = part.features.iter().flat_map(Feature::ends).peekable();
    assert!(ends.peek().is_some() && ends.all(|end| part.region.contains(end) && part.region.distance(end) > 1.0));
    assert!(says(&labelled(&rectangle(0.0, 0.0, 50.0, 3.0)), "no room for its name"));
}
