//! Standard shapes, wherever a drawing may stand.

use std::f64::consts::PI;

use crate::shop::{Shop, assert_near, list};

fn disc(diameter: f64) -> f64 {
    PI * diameter * diameter / 4.0
}

#[test]
fn each_has_the_area_and_the_holes_of_its_formula() {
    let shop = Shop::new();
    for (shape, area, holes) in [
        ("rect 200x80", 16_000.0, 0),
        ("disc 4in", disc(101.6), 0),
        ("ring od=100 id=50", disc(100.0) - disc(50.0), 1),
        ("Ring ID=1 1/2in OD=3in", disc(76.2) - disc(38.1), 1),
        ("flange od=150 id=80 holes=6 hole=12 pcd=120", disc(150.0) - disc(80.0) - 6.0 * disc(12.0), 7),
        ("flange od=150 holes=4 hole=12 pcd=120", disc(150.0) - 4.0 * disc(12.0), 4),
        ("plate 200x80 radius=10 hole=9 inset=15", 16_000.0 - 400.0 + disc(20.0) - 4.0 * disc(9.0), 4),
        ("plate 200x80 radius=40", 9600.0 + disc(80.0), 0),
        ("gusset 100x80 snipe=15", 4000.0 - 112.5, 0),
        ("gusset 100 x 80", 4000.0, 0),
        ("polygon sides=6 across=100 id=30", 5000.0 * 3_f64.sqrt() - disc(30.0), 1),
    ] {
        let part = &shop.json(&format!("inspect \"{shape}\""))["parts"][0];
        assert_near(&part["area"], area, 1e-6);
        assert_eq!(part["holes"], holes, "{shape}");
    }
}

#[test]
fn what_cannot_be_made_is_refused_with_the_reason() {
    let shop = Shop::new();
    for (shape, why) in [
        ("ring od=50 id=50", "leaves no material"),
        ("ring od=50", "lacks id="),
        ("ring 50 id=20", "Write it like ring od="),
        ("ring od=50 id=20 od=60", "given twice"),
        ("ring od=50 di=20", "takes no di="),
        ("flange od=150 id=80 holes=6 hole=12 pcd=140", "through the rim"),
        ("flange od=150 id=80 holes=6 hole=12 pcd=90", "into the bore"),
        ("flange od=150 holes=40 hole=12 pcd=120", "into one another"),
        ("flange od=150 holes=2.5 hole=12 pcd=120", "no whole number"),
        ("plate 200x80 radius=41", "up to 40 mm"),
        ("plate 200x80 hole=9 inset=4", "through the edge"),
        ("plate 200x80 radius=40 hole=9 inset=12", "through the edge"),
        ("plate 200x80 hole=9 inset=38", "into one another"),
        ("plate 200x80 radius=-1", "below zero"),
        ("gusset 100x80 snipe=80", "a whole leg"),
        ("text OPEN", "has no height"),
        ("text OPEN height=50 radius=5", "is for a plate"),
        ("text OPEN height=50 font=gone.ttf", "is not found"),
        ("text OPEN height=50 font=rib.dxf", "no TrueType"),
        ("text 字 height=50", "has no `字`"),
    ] {
        shop.refuses(&format!("cut \"{shape}\" --sheet 500x300"), why);
    }
}

#[test]
fn a_list_a_job_file_and_the_command_line_give_the_same_part_in_an_inch_shop() {
    let shop = Shop::new();
    shop.write("list.csv", "part,quantity\nring od=4 id=2,3\n");
    shop.write("own.toml", "version = 1\n[[part]]\nfile = \"ring od=4 id=2\"\nquantity = 3\n");
    for input in ["list.csv", "own.toml", "\"ring od=4 id=2\":3"] {
        let report = shop.cut(&format!("{input} --shop-units in --sheet 20x10"));
        assert_eq!(
            (&report["parts"][0]["name"], list(&report["sheets"][0]["placements"]).len()),
            (&"ring od=4in id=2in".into(), 3)
        );
    }
}
