//! Holes in a plate that is already cut.

use crate::shop::{Shop, pair, rectangle};

fn shop_with_apertures() -> Shop {
    let shop = Shop::new();
    shop.draw("apertures.dxf", &[rectangle(20.0, 20.0, 6.0, 12.0), rectangle(60.0, 20.0, 6.0, 12.0)]);
    shop
}

#[test]
fn the_kerf_and_the_leads_lie_inside_and_the_edge_is_not_cut() {
    let shop = shop_with_apertures();
    shop.draw("plate.dxf", &[vec![(0.0, 0.0), (100.0, 0.0), (100.0, 40.0), (0.0, 70.0)]]);
    for stock in [
        "",
        "--sheet 100x50",
        "--sheet 100x50 --as-drawn --crop --tabs 2",
        "--remnant plate.dxf",
        "--sheet 100x50 --keep-out 35,0,10x10",
        "--sheet 900x50 --table 100x100",
    ] {
        shop.cut(&format!("apertures.dxf --openings --kerf 0.4 {stock}"));
        for words in ["job.nc", "again.nc"] {
            shop.ok("cut job.nest -o again.nc");
            let mut cuts = shop.cuts(words);
            cuts.sort_by(|a, b| a[0][0].total_cmp(&b[0][0]));
            let range = |cut: &Vec<[f64; 2]>, axis: usize| {
                [f64::min, f64::max].map(|pick| cut.iter().map(|at| at[axis]).reduce(pick).unwrap())
            };
            let boxes: Vec<_> = cuts.iter().map(|cut| [range(cut, 0), range(cut, 1)]).collect();
            assert_eq!(boxes, [[[20.2, 25.8], [20.2, 31.8]], [[60.2, 65.8], [20.2, 31.8]]], "{stock}");
        }
    }
}

#[test]
fn nothing_is_moved_to_make_it_fit() {
    let shop = shop_with_apertures();
    shop.refuses("cut apertures.dxf --openings --sheet 63x50", "the opening at (63, 26) is not within");
    shop.refuses("cut apertures.dxf --openings --sheet 100x50 --keep-out 58,0,10x25", "clamp");
    shop.refuses("cut apertures.dxf:2 --openings", "one sheet");
    shop.refuses("cut apertures.dxf rib.dxf --openings", "one drawing");
    shop.draw("framed.dxf", &[rectangle(0.0, 0.0, 100.0, 50.0), rectangle(20.0, 20.0, 6.0, 12.0)]);
    shop.refuses("cut framed.dxf --openings --sheet 100x50", "--frame");
    assert_eq!(shop.cut("framed.dxf --openings --sheet 100x50 --frame")["pierces"], 1);
}

#[test]
fn a_shape_lies_where_it_is_told_at_any_size() {
    let shop = Shop::new();
    let extent = |words: &str| {
        shop.cut(&format!("{words} --openings --kerf 0 --lead-in 0 --sheet 300x300"));
        let found = shop.check("job.nc")["extent"].clone();
        [pair(&found["min"]), pair(&found["max"])].map(|corner| corner.map(f64::round))
    };
    assert_eq!(extent("\"disc 80\""), [[25.0, 25.0], [105.0, 105.0]]);
    assert_eq!(extent("\"disc 80\" --scale 2"), [[25.0, 25.0], [185.0, 185.0]]);
    assert_eq!(extent("\"disc 80 x=150 y=100\""), [[110.0, 60.0], [190.0, 140.0]]);
    shop.refuses("cut \"disc 80 x=150\" --sheet 300x300", "--openings");
    shop.refuses("cut \"text A height=50 style=sign\" --openings", "the sheet is its plate");
}
