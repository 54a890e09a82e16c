//! A limit is met before the work that it bounds, and one that costs material is reported.

use std::f64::consts::TAU;

use crate::shop::{Shop, list, rectangle};

fn spline(points: impl Iterator<Item = (f64, f64)>) -> String {
    points.fold("0\nSPLINE\n70\n1\n71\n3\n".into(), |text, (x, y)| text + &format!("11\n{x:.2}\n21\n{y:.2}\n"))
}

#[test]
fn a_spline_that_would_take_gigabytes_is_refused_while_it_is_sampled() {
    let shop = Shop::new();
    let scattered = (0..16_000).map(f64::from).map(|i| (3e5 * (1.7 * i).sin(), 3e5 * (2.9 * i).cos()));
    shop.draw_entities("scribble.dxf", &spline(scattered));
    shop.refuses("cut scribble.dxf --strip 500", "the SPLINE at line 6 takes the drawing's curves over the limit");
}

#[test]
fn a_sound_outline_of_16000_points_is_cut() {
    let shop = Shop::new();
    let wavy = |i: f64| (400.0 + 5.0 * (TAU * i / 16.0).sin(), TAU * i / 16_000.0);
    shop.draw_entities(
        "wavy.dxf",
        &spline((0..16_000).map(f64::from).map(wavy).map(|(r, a)| (r * a.cos(), r * a.sin()))),
    );
    assert_eq!(shop.cut("wavy.dxf --strip 900 --order 0")["pierces"], 1);
}

#[test]
fn a_program_that_must_be_too_long_is_refused_before_the_search() {
    Shop::new().refuses("cut cover.dxf:20000 --strip 2000 --passes 50 --time 900", "over the limit of 4000000 moves");
}

#[test]
fn every_hole_can_take_a_part_up_to_a_limit_that_is_reported() {
    let shop = Shop::new();
    shop.draw("tile.dxf", &[rectangle(0.0, 0.0, 10.0, 10.0)]);
    let nest = |side: u32, tiles: u32| {
        let holes = (0..side * side)
            .map(|i| rectangle(f64::from(4 + 20 * (i % side)), f64::from(4 + 20 * (i / side)), 14.0, 14.0));
        let size = f64::from(20 * side + 2);
        shop.draw("grid.dxf", &[rectangle(0.0, 0.0, size, size)].into_iter().chain(holes).collect::<Vec<_>>());
        shop.cut(&format!(
            "grid.dxf tile.dxf:{tiles} --sheet {0}x{0} --gap 1 --rotations 0 --order 0{1}",
            size + 11.0,
            ",1".repeat(tiles as usize)
        ))
    };
    assert_eq!(list(&nest(7, 49)["sheets"]).len(), 1);
    let crowded = nest(17, 256);
    assert!(
        list(&crowded["sheets"]).len() == 1
            && crowded["warnings"].to_string().contains("only the 256 largest of its 289")
    );
}

#[test]
fn too_many_moves_are_refused_before_the_search() {
    // With a day to search in, only a refusal that comes first can end the run.
    let job = "cut collar.dxf:2000 --post marlin --passes 20 --time 86400";
    let shop = Shop::new();
    shop.refuses(&format!("{job} --strip 1000"), "a program would be over the limit");
    shop.refuses(&format!("{job} --sheet 9000x9000"), "a program would be over the limit");
}
