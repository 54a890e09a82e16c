use super::*;
use crate::model::{Operation, Overlaps, Treatment};

const PLATE: [(f64, f64); 5] = [(0.0, 0.0), (120.0, 0.0), (120.0, 60.0), (0.0, 60.0), (0.0, 0.0)];

#[test]
fn notches_and_reliefs_are_cut_out_however_they_are_drawn() {
    let notch = [(20.0, 0.0), (20.0, 5.0), (30.0, 5.0), (30.0, 0.0)];
    for plate in [closed(&PLATE[..4]), lines(&PLATE)] {
        for (drawn, lost) in [
            (closed(&notch), 50.0),
            (lines(&notch), 50.0),
            (rectangle(20.0, -2.0, 10.0, 7.0), 50.0),
            (rectangle(0.0, 0.0, 8.0, 8.0), 64.0),
            (circle(60.0, 60.0, 2.0), 2.0 * PI),
            (circle(120.0, 0.0, 3.0), 2.25 * PI),
        ] {
            let drawing = read(&(plate.clone() + &drawn));
            assert_parts(&drawing, &[(7200.0 - lost, 0)]);
            assert!(
                (drawing.parts[0].region.area() - 7200.0 + lost).abs() < 0.01 && says(&drawing, "notch"),
                "{drawn}"
            );
        }
    }
}

#[test]
fn overlapping_holes_are_one_hole() {
    let drawing = read(&(closed(&PLATE[..4]) + &square(20.0, 20.0, 20.0) + &rectangle(30.0, 25.0, 40.0, 10.0)));
    assert_parts(&drawing, &[(7200.0 - 700.0, 1)]);
}

#[test]
fn overlapping_outlines_are_refused_until_they_are_welded_or_kept_apart() {
    let bars = [(0.0, 0.0, 50.0, 10.0), (0.0, 40.0, 50.0, 10.0), (2.0, -2.0, 10.0, 54.0), (38.0, -2.0, 10.0, 54.0)];
    let ring: String = bars.map(|(x, y, width, height)| rectangle(x, y, width, height)).concat();
    let refused = read(&ring);
    assert!(
        refused.parts.is_empty() && suggests(&refused, "--overlaps weld") && suggests(&refused, "--overlaps apart")
    );
    assert_parts(&read_as(&ring, |options| options.overlaps = Some(Overlaps::Weld)), &[(2080.0 - 400.0, 1)]);
    let apart = read_as(&ring, |options| options.overlaps = Some(Overlaps::Apart));
    assert_parts(&apart, &[(500.0, 0), (500.0, 0), (540.0, 0), (540.0, 0)]);
}

#[test]
fn a_small_loop_over_an_edge_may_be_a_lug() {
    let lug = closed(&PLATE[..4]) + &rectangle(50.0, 58.0, 8.0, 10.0);
    assert_parts(&read(&lug), &[(7200.0 - 16.0, 0)]);
    assert!(suggests(&read(&lug), "--overlaps weld"));
    assert_parts(&read_as(&lug, |options| options.overlaps = Some(Overlaps::Weld)), &[(7200.0 + 64.0, 0)]);
}

#[test]
fn a_straight_line_from_edge_to_edge_is_never_cut_unasked() {
    let bends = lines(&[(30.0, 0.0), (30.0, 60.0)]) + &lines(&[(90.0, 0.0), (90.0, 60.0)]) + &circle(90.0, 30.0, 5.0);
    for plate in [closed(&PLATE[..4]), lines(&PLATE)] {
        let entities = plate + &bends;
        let cut_open = read_as(&entities, |options| options.open_lines = Some(Treatment::Cut));
        for drawing in [read(&entities), read(&on_layer("CUT", &entities)), cut_open] {
            assert_parts(&drawing, &[(7200.0 - 25.0 * PI, 1)]);
            assert!(drawing.parts[0].features.is_empty() && suggests(&drawing, "--dividers cut"));
        }
        let marked = read_as(&entities, |options| options.dividers = Some(Treatment::Mark));
        assert!((marked.parts[0].length_of(Operation::Mark) - 110.0).abs() < 0.01);
        assert_eq!(read_as(&entities, |options| options.dividers = Some(Treatment::Cut)).parts.len(), 3);
    }
}

#[test]
fn a_grid_of_shared_lines_is_a_sheet_of_parts_with_the_middle_one_too() {
    let across = |i: u8| lines(&[(0.0, 30.0 * f64::from(i)), (120.0, 30.0 * f64::from(i))]);
    let up = |i: u8| lines(&[(40.0 * f64::from(i), 0.0), (40.0 * f64::from(i), 90.0)]);
    let drawing = read(&(0..4).map(|i| across(i) + &up(i)).collect::<String>());
    assert_parts(&drawing, &[(1200.0, 0); 9]);
}

#[test]
fn outlines_that_touch_or_overlap_by_a_hair_are_two_parts() {
    for apart in [0.001, 0.0, -0.04] {
        let beside = PLATE.map(|(x, y)| (x + 120.0 + apart, y + 20.0));
        assert_parts(&read(&(lines(&PLATE) + &lines(&beside))), &[(7200.0, 0); 2]);
    }
}

#[test]
fn lines_that_overshoot_their_corners_close_the_outline() {
    let side = |ends: &[(f64, f64)]| {
        let (x, y) = ((ends[1].0 - ends[0].0) / 20.0, (ends[1].1 - ends[0].1) / 20.0);
        lines(&[(ends[0].0 - x, ends[0].1 - y), (ends[1].0 + x, ends[1].1 + y)])
    };
    let plate: String = PLATE.windows(2).map(side).collect();
    assert_parts(&read(&plate), &[(7200.0, 0)]);
    assert_parts(&read(&(plate + &square(10.0, 10.0, 10.0))), &[(7100.0, 1)]);
}

#[test]
fn only_the_bore_of_a_countersink_is_cut_but_a_disc_in_a_large_hole_is_a_part() {
    let plate = |inner: f64, outer: f64| closed(&PLATE[..4]) + &circle(60.0, 30.0, inner) + &circle(60.0, 30.0, outer);
    assert_parts(&read(&plate(3.3, 6.3)), &[(7200.0 - PI * 3.3 * 3.3, 1)]);
    assert_eq!(read_as(&plate(3.3, 6.3), |options| options.countersinks = Some(false)).parts.len(), 2);
    assert_eq!(read(&plate(18.0, 25.0)).parts.len(), 2);
}

#[test]
fn a_frame_is_dropped_where_that_is_plain_and_is_a_doubt_elsewhere() {
    let (page, parts) = (rectangle(0.0, 0.0, 297.0, 210.0), square(30.0, 30.0, 60.0) + &square(120.0, 30.0, 50.0));
    let doubtful = read(&(page.clone() + &parts));
    assert!(doubtful.parts.len() == 1 && suggests(&doubtful, "--frame"));
    let two = [(3600.0, 0), (2500.0, 0)];
    assert_parts(&read_as(&(page.clone() + &parts), |options| options.frame = Some(true)), &two);
    assert_parts(&read(&(on_layer("Border", &page) + &parts)), &two);
    assert_parts(&read(&(page.clone() + &rectangle(10.0, 10.0, 277.0, 190.0) + &parts)), &two);
    // A panel of that size has screw holes, whatever its layer is called.
    let panel = read(&(on_layer("frame", &page) + &parts + &circle(10.0, 10.0, 2.0)));
    assert!(panel.parts.len() == 1 && panel.ideas.is_empty());
    let washers: String = [40.0, 140.0, 240.0].map(|x| circle(x, 50.0, 35.0) + &square(x - 5.0, 45.0, 10.0)).concat();
    assert_eq!(read(&(rectangle(0.0, 0.0, 330.0, 110.0) + &washers)).parts.len(), 3);
}

#[test]
fn strokes_far_from_any_part_are_only_reported() {
    let arrow = lines(&[(300.0, 300.0), (303.0, 301.0), (300.0, 302.0)]) + &lines(&[(300.5, 302.2), (302.0, 304.0)]);
    let drawing = read(&(closed(&PLATE[..4]) + &arrow));
    assert_parts(&drawing, &[(7200.0, 0)]);
    assert!(says(&drawing, "stray") && drawing.ideas.is_empty());
    assert!(read(&(closed(&PLATE[..4]) + &lines(&[(9.0, 9.0), (9.4, 9.0)]))).ideas.is_empty());
    let shading: String = [200.0, 200.5, 201.0].map(|x| lines(&[(x, 0.0), (x, 30.0)])).concat();
    assert_parts(&read(&(closed(&PLATE[..4]) + &shading)), &[(7200.0, 0)]);
}

#[test]
fn ignoring_an_open_outline_says_that_its_holes_become_parts() {
    let entities =
        lines(&[(0.0, 0.0), (100.0, 0.0), (100.0, 50.0), (0.0, 50.0), (0.0, 7.0)]) + &square(40.0, 20.0, 10.0);
    let drawing = read_as(&entities, |options| options.ignore_open = true);
    assert!(drawing.drops_an_outline && (drawing.left_out - 293.0).abs() < 0.01 && says(&drawing, "its holes"));
}

#[test]
fn words_that_would_lose_their_centres_are_marked() {
    let letter = |x: f64, width: f64| rectangle(x, 20.0, width, 6.0) + &rectangle(x + 1.0, 21.0, width - 2.0, 3.0);
    let entities =
        closed(&PLATE[..4]) + &letter(20.0, 4.0) + &letter(25.0, 5.0) + &letter(31.0, 3.5) + &circle(90.0, 30.0, 3.0);
    let drawing = read(&entities);
    assert_parts(&drawing, &[(7200.0 - 9.0 * PI, 1)]);
    assert_eq!(drawing.parts[0].count(Operation::Mark), 6);
    assert_eq!(read_as(&entities, |options| options.lettering = Some(Treatment::Cut)).parts.len(), 4);
}

#[test]
fn a_text_layer_is_engraved_on_parts_and_cut_elsewhere() {
    let plate = closed(&PLATE[..4]);
    let engraved = read(&(plate.clone() + &on_layer("front_labelLayer", &square(10.0, 10.0, 10.0))));
    assert!(engraved.parts[0].region.holes.is_empty() && suggests(&engraved, "--layer front_labelLayer=cut"));
    assert_parts(&read(&(plate + &on_layer("Text", &square(200.0, 0.0, 30.0)))), &[(7200.0, 0), (900.0, 0)]);
    assert_parts(&read(&on_layer("Text", &square(0.0, 0.0, 30.0))), &[(900.0, 0)]);
}

#[test]
fn holes_finer_than_the_kerf_are_evidence_of_inches_but_a_small_sound_part_is_none() {
    let without_unit =
        |entities: String| read_with(&file("", &entities).replacen("70\n4\n", "70\n0\n", 1), &ReadOptions::default());
    let sign = without_unit(rectangle(0.0, 0.0, 48.0, 30.0) + &circle(2.0, 2.0, 0.125) + &circle(46.0, 2.0, 0.125));
    assert!(suggests(&sign, "--drawing-units in"));
    assert!(without_unit(rectangle(0.0, 0.0, 16.0, 22.0) + &circle(8.0, 8.0, 4.0)).ideas.is_empty());
}

#[test]
fn the_base_of_a_tray_is_no_hole() {
    let cross =
        [20, 0, 120, 0, 120, 20, 140, 20, 140, 100, 120, 100, 120, 120, 20, 120, 20, 100, 0, 100, 0, 20, 20, 20, 20, 0];
    let outline: Vec<(f64, f64)> = cross.chunks(2).map(|corner| (corner[0].into(), corner[1].into())).collect();
    let base = [(20.0, 20.0), (120.0, 20.0), (120.0, 100.0), (20.0, 100.0), (20.0, 20.0)];
    for (outline, base) in
        [(lines(&outline), lines(&base)), (closed(&outline), lines(&base)), (closed(&outline), closed(&base))]
    {
        let drawing = read(&(outline + &base));
        assert_parts(&drawing, &[(15_200.0, 0)]);
        assert!(says(&drawing, "bend line"));
    }
}

#[test]
fn parts_may_be_pushed_against_the_outline_of_their_sheet() {
    let part = |(x, y): (f64, f64)| rectangle(x, y, 60.0, 50.0) + &square(x + 10.0, y + 10.0, 10.0);
    let parts = [(0.0, 0.0), (60.0, 0.0), (150.0, 70.0)].map(part).concat();
    assert_parts(&read(&(rectangle(0.0, 0.0, 250.0, 150.0) + &parts)), &[(2900.0, 1); 3]);
}

#[test]
fn a_caption_beside_the_parts_is_a_doubt() {
    let letter = |x: f64, width: f64| rectangle(x, -20.0, width, 4.0) + &rectangle(x + 0.5, -19.0, width - 1.0, 2.0);
    let entities = closed(&PLATE[..4]) + &letter(0.0, 3.0) + &letter(3.5, 2.0) + &letter(6.0, 2.5);
    assert!(read(&entities).parts.len() == 4 && suggests(&read(&entities), "--lettering mark"));
    assert_parts(&read_as(&entities, |options| options.lettering = Some(Treatment::Ignore)), &[(7200.0, 0)]);
}

#[test]
fn parts_in_a_frame_keep_their_notches() {
    let part = |x: f64| rectangle(x, 20.0, 60.0, 50.0) + &square(x + 10.0, 40.0, 10.0) + &circle(x + 30.0, 20.0, 2.0);
    let drawing = read(&(rectangle(0.0, 0.0, 250.0, 100.0) + &[10.0, 90.0, 170.0].map(part).concat()));
    assert_eq!(drawing.parts.iter().filter(|part| (part.region.area() - 2900.0 + 2.0 * PI).abs() < 0.01).count(), 3);
}

#[test]
fn a_guide_layer_is_left_out_unless_it_holds_a_part_or_holes() {
    let with = |layer: &str, entities: String| read(&(closed(&PLATE[..4]) + &on_layer(layer, &entities)));
    assert_parts(&with("gear_guides", circle(60.0, 30.0, 20.0) + &circle(60.0, 30.0, 90.0)), &[(7200.0, 0)]);
    assert_parts(&with("belt_guide", square(200.0, 0.0, 30.0)), &[(7200.0, 0), (900.0, 0)]);
    assert_parts(&with("guide-holes", square(10.0, 10.0, 10.0)), &[(7100.0, 1)]);
    for layer in ["Guide", "BookMark"] {
        assert_parts(&read(&on_layer(layer, &closed(&PLATE[..4]))), &[(7200.0, 0)]);
    }
}

#[test]
fn a_small_part_that_grazes_a_large_one_is_no_relief() {
    let entities = square(0.0, 0.0, 400.0) + &rectangle(399.0, 100.0, 30.0, 10.0);
    assert!(read(&entities).is_refused());
    assert_eq!(read_as(&entities, |options| options.overlaps = Some(Overlaps::Apart)).parts.len(), 2);
}

#[test]
fn a_box_full_of_specks_on_its_own_layer_may_be_an_engraving() {
    let specks: String = (0..6).map(|i| rectangle(30.0 + 5.0 * f64::from(i), 30.0, 2.0, 3.0)).collect();
    let drawing = read(&(closed(&PLATE[..4]) + &on_layer("two", &(rectangle(20.0, 10.0, 60.0, 40.0) + &specks))));
    assert!(suggests(&drawing, "--layer two=mark"));
}
