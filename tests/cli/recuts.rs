//! Parts that are cut again, and revised drawings.

use serde_json::Value;

use crate::arrivals::quantities;
use crate::shop::{Shop, assert_near, circle, codes, line, list, number, polygon, rectangle};

#[test]
fn a_recut_has_the_saved_settings_and_leaves_the_job_alone() {
    let shop = Shop::new();
    shop.write(
        "list.csv",
        "file,qty,material,thickness,order,rotations\nrib,4,steel,1/4,7,0\ncover,1,steel,1/4,7,\nrib,2,304,3mm,8,",
    );
    let job = shop.cut("list.csv --sheet 30x20 --shop-units in --post grbl-plasma --lead-in 0.3");
    let before = ["job-1.nc", "job.nest"].map(|name| shop.read(name));
    shop.refuses("cut job.nest --recut rib:2", "Give one of: \"rib@id0:2\" (order 7), \"rib@id2:2\" (order 8)");
    shop.refuses("cut job.nest --recut covr:2", "Did you mean `cover`?");
    shop.refuses("cut rib.dxf --strip 300 --recut rib:2", "Give a .nest file");

    let recut = shop.cut("job.nest --recut rib@7:3 --sheet 20x10");
    assert_eq!((quantities(&recut), &recut["sheets"][0]["program"]), (vec![("rib", 3)], &"job-recut.nc".into()));
    assert_eq!(recut["settings"]["process"], job["materials"][0]["settings"]["process"]);
    assert_eq!(
        (&recut["sheets"][0]["stock"], &recut["parts"][0]["order"]),
        (&"508 x 254 mm sheet".into(), &"7".into())
    );
    assert!(list(&recut["sheets"][0]["placements"]).iter().all(|own| own["rotation"] == 0.0));
    assert_eq!(before, ["job-1.nc", "job.nest"].map(|name| shop.read(name)));

    let both = shop.cut("job.nest --recut cover --recut rib@8:40 -o both.nc");
    assert_eq!(quantities(&both), [("cover", 1), ("rib", 40)]);
    assert!(list(&both["sheets"]).iter().all(|own| own["stock"] == job["sheets"][0]["stock"]));
}

#[test]
fn a_revised_drawing_is_read_as_the_old_one_was_and_keeps_the_layout_if_it_fits() {
    let shop = Shop::new();
    let draw = |name: &str, x: f64, width: f64, hole: f64| {
        let lines = polygon(&rectangle(x, 0.0, width, 30.0))
            + &circle(x + 15.0, 15.0, hole)
            + &line("x", (x + 30.0, 5.0), (x + 30.0, 25.0));
        shop.draw_entities(name, &lines);
    };
    let places = |report: &Value| -> Vec<_> {
        let all = list(&report["sheets"]).iter().flat_map(|sheet| list(&sheet["placements"]));
        all.map(|own| ["x", "y", "rotation"].map(|key| own[key].clone())).collect()
    };
    draw("K-1 Rev A.dxf", 0.0, 50.0, 8.0);
    shop.write(
        "list.csv",
        "file,qty,flags,material,thickness\nK-1,8,\"--scale 2 --layer x=mark,feed=900\",plywood,3\nrib,1,,acrylic,3",
    );
    let old = shop.cut("list.csv --sheet 420x300 --gap 2");

    draw("K-1 Rev B.dxf", 700.0, 50.0, 12.0);
    let kept = shop.cut("job.nest --revise \"K-1 Rev B.dxf\"");
    assert_eq!((places(&kept), &kept["mark_length"]), (places(&old), &old["mark_length"]));
    assert_near(
        &kept["parts"][0]["cut_length"],
        number(&old["parts"][0]["cut_length"]) + 8.0 * std::f64::consts::PI,
        0.01,
    );
    assert!(kept["parts"][0]["revision"] == "B" && shop.read("job-1.nc").contains("F900"));
    assert_eq!(quantities(&shop.cut("job.nest"))[0], ("K-1 Rev B", 8));

    draw("wider.dxf", 0.0, 90.0, 12.0);
    shop.refuses("cut job.nest --revise wider.dxf", "--revise \"NAME=wider.dxf\"");
    let anew = shop.cut("job.nest --revise K-1=wider.dxf");
    assert!(anew["warnings"].to_string().contains("is nested again"));
    assert_eq!((quantities(&anew), &anew["parts"][0]["width"]), (vec![("wider", 8), ("rib", 1)], &180.0.into()));
    assert_eq!(places(&anew).last(), places(&old).last());

    draw("wider.dxf", 0.0, 90.0, 6.0);
    assert!(codes(&shop.cut("job.nest")).contains(&"drawing-changed"));
    assert!(!codes(&shop.cut("job.nest --revise wider.dxf")).contains(&"drawing-changed"));
}
