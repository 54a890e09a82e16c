//! Every row of a cut list is either used or reported.

use crate::shop::{Shop, list};

/// Each part as `name x quantity`, and the warnings.
fn read(shop: &Shop, text: &str) -> (String, String) {
    shop.write("list.csv", text);
    let listing = shop.json("inspect list.csv");
    let parts =
        list(&listing["parts"]).iter().map(|part| format!("{} x {}", part["name"].as_str().unwrap(), part["quantity"]));
    (parts.collect::<Vec<_>>().join(", "), listing["warnings"].to_string())
}

#[test]
fn a_part_whose_name_is_like_a_heading_or_a_total_is_a_part() {
    let shop = Shop::new();
    for name in ["1001", "part-7", "part (2)", "name", "SUM-204", "total"] {
        std::fs::copy(shop.path("rib.dxf"), shop.path(&format!("{name}.dxf"))).unwrap();
        for row in [format!("{name}.dxf,3"), format!("{name};3")] {
            let text = format!("{row}\n{}", row.replace(name, "cover"));
            assert_eq!(read(&shop, &text).0, format!("{name} x 3, cover x 3"), "{text}");
        }
    }
    assert_eq!(read(&shop, "1001.dxf\ncover.dxf").0, "1001 x 1, cover x 1");
    assert!(read(&shop, "name\ncover").1.contains("line 1 `name` is read as the heading"));
}

#[test]
fn a_row_that_might_be_lost_is_refused_with_its_line() {
    let shop = Shop::new();
    let cases = [
        ("file,qty\nrib.dxf,2\nSUM-204,5", "line 3: `SUM-204` is not found"),
        ("file,qty\nrib.dxf,2\nTotal (2).dxf,5", "line 3: `Total (2).dxf` is not found"),
        ("note,file,qty\n,rib.dxf,2\nsum,gone.dxf,5", "line 3: `gone.dxf` is not found"),
        ("file,qty,note\nrib.dxf,2,\"rush\ncover.dxf,5,\ncollar.dxf,1,", "line 2: a quote opens"),
        ("file;qty;note\nrib.dxf;2;\"rush\ngone.dxf;5;\ncollar.dxf;1;\"late\"", "line 2: a quote opens"),
        ("\"Order 17\nfile,qty\nrib.dxf,2", "line 1: a quote opens"),
        ("cover.dxf,4\nfile,qty\nrib.dxf,2", "line 1: the part is above the heading"),
        ("file,qty\nrib.dxf,1,000", "line 2: `000` is under no heading"),
        ("file,qty,rotations\nrib.dxf,1,0,180", "line 2: `180` is under no heading"),
        ("file\nrib.dxf,4", "line 2: `4` is under no heading"),
    ];
    for (text, says) in cases {
        shop.write("list.csv", text);
        shop.refuses("cut list.csv --strip 500", says);
    }
}

#[test]
fn titles_totals_comments_and_repeated_headings_are_reported() {
    let text =
        "Order 17\nfile,qty,note\nrib.dxf,2,\"two\nlines\"\n# cover.dxf,9\nfile,qty,note\ncollar,1,,spare\nTotal:,3\n";
    let (parts, warnings) = read(&Shop::new(), text);
    assert_eq!(parts, "rib x 2, collar x 1");
    for said in ["are for order 17", "line 5 `# cover.dxf, 9`", "line 6 `file", "from line 7", "line 8 `Total:, 3`"] {
        assert!(warnings.contains(said), "{said}: {warnings}");
    }
}
