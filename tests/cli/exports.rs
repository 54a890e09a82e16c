//! What is handed to other software.

use std::collections::BTreeSet;

use dxf::enums::{DrawingUnits, Units};

use crate::shop::{Shop, circle, line, polygon, rectangle};

#[test]
fn every_dxf_is_metric_and_has_its_extents_and_its_handles() {
    let shop = Shop::new();
    shop.cut("tag.dxf --sheet 300x200 --export-dxf layout.dxf --export-toolpath path.dxf --leftover rest.dxf");
    for name in ["layout.dxf", "path.dxf", "rest.dxf"] {
        let header = dxf::Drawing::load_file(shop.path(name)).unwrap().header;
        assert!(header.drawing_units == DrawingUnits::Metric && header.default_drawing_units == Units::Millimeters);
        assert!(header.maximum_drawing_extents.x > header.minimum_drawing_extents.x + 20.0);
        let text = shop.read(name);
        let lines: Vec<&str> = text.lines().map(str::trim).collect();
        let pairs: Vec<&[&str]> = lines.chunks(2).collect();
        assert!(pairs.windows(3).filter(|own| own[0] == ["0", "TABLE"]).all(|own| own[2][0] == "5"));
        let handles: Vec<&str> = pairs.iter().filter(|pair| pair[0] == "5").map(|pair| pair[1]).collect();
        assert_eq!(handles.iter().collect::<BTreeSet<_>>().len(), handles.len());
    }
}

#[test]
fn each_set_of_values_has_a_layer_and_a_colour() {
    let shop = Shop::new();
    let marks = [("a", 10.0), ("b", 20.0), ("etch", 30.0)].map(|(layer, y)| line(layer, (5.0, y), (25.0, y))).concat();
    shop.draw_entities("lid.dxf", &(polygon(&rectangle(0.0, 0.0, 80.0, 60.0)) + &circle(50.0, 30.0, 10.0) + &marks));
    let jobs = [
        ("--layer a=mark,power=12 --layer b=mark,power=40,feed=900", &["CUT", "MARK", "MARK-F900-P40", "MARK-P12"][..]),
        ("--post qtplasmac", &["CUT", "CUT-SMALL-HOLES", "MARK"][..]),
    ];
    for (flags, wanted) in jobs {
        shop.cut(&format!("lid.dxf --sheet 300x200 {flags} --export-toolpath path.dxf --export-toolpath path.svg"));
        let (drawing, svg) = (dxf::Drawing::load_file(shop.path("path.dxf")).unwrap(), shop.read("path.svg"));
        let used: BTreeSet<&str> = drawing.entities().map(|entity| &entity.common.layer[..]).collect();
        assert!(used.iter().eq(wanted), "{used:?}");
        let colours: BTreeSet<_> =
            drawing.layers().filter(|own| used.contains(&own.name[..])).map(|own| own.color.index()).collect();
        let strokes: BTreeSet<&str> = svg.split("stroke=\"").skip(1).map(|rest| &rest[..7]).collect();
        assert_eq!([colours.len(), strokes.len()], [wanted.len(); 2]);
    }
}
