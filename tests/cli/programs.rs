//! The commands that start from a program.

use crate::shop::{POSTS, Shop, list, number, text};

#[test]
fn check_agrees_with_cut_and_exits_1_on_an_error() {
    let shop = Shop::new();
    let report = shop.cut("job.toml");
    let check = shop.json("check job.nc");
    assert!(["seconds", "cut_length", "idle_length", "pierces"].iter().all(|key| check[key] == report[key]));
    shop.write("bad.nc", shop.read("job.nc").replace("M5\nG0", "G0"));
    let output = shop.run("check bad.nc");
    assert!(output.status.code() == Some(1) && text(&output.stdout).contains("rapid is made with the tool on"));
}

#[test]
fn every_kind_of_picture_is_written() {
    let shop = Shop::new();
    shop.cut("job.toml --tabs 2 --setup-sheet sheet.svg");
    for (kind, start) in [("svg", &b"<svg"[..]), ("png", b"\x89PNG"), ("pdf", b"%PDF"), ("html", b"<!DOCTYPE")] {
        shop.ok(&format!("plot job.nc -o plot.{kind}"));
        assert!(std::fs::read(shop.path(&format!("plot.{kind}"))).unwrap().starts_with(start));
    }
    assert!(
        shop.read("plot.svg").matches("class=\"tab\"").count() > 24 && shop.read("plot.svg").contains("class=\"mark\"")
    );
    assert!(["bracket", "6 of 6", "0.2 mm", "600 x 400"].iter().all(|words| shop.read("sheet.svg").contains(words)));
    shop.draw("knot.dxf", &[vec![(0.0, 0.0), (30.0, 30.0), (30.0, 0.0), (0.0, 20.0)]]);
    assert!(
        shop.run("inspect knot.dxf --plot knot.svg").status.code() == Some(1)
            && shop.read("knot.svg").contains("<circle")
    );
}

#[test]
fn traces_and_resumed_programs_keep_to_the_original_in_every_dialect() {
    let shop = Shop::new();
    for (post, units) in POSTS.into_iter().zip(["mm", "in"].into_iter().cycle()) {
        shop.cut(&format!("rib.dxf:2 tag.dxf --strip 200 --gap 5 --passes 1 --post {post} --units {units}"));
        let check = |name: &str| shop.json(&format!("check {name} --moves --post {post}"));
        let lit = |check: &serde_json::Value| {
            list(&check["moves"])
                .iter()
                .filter(|step| step["lit"] == true)
                .map(|step| format!("{:.4} {:.4}", number(&step["end"][0]), number(&step["end"][1])))
                .collect::<Vec<_>>()
        };
        let whole = check("job.nc");
        shop.ok("resume job.nc --pierce 3 -o rest.nc");
        let rest = check("rest.nc");
        assert!(
            number(&rest["pierces"]) == number(&whole["pierces"]) - 2.0 && lit(&whole).ends_with(&lit(&rest)),
            "{post}"
        );
        assert_eq!(shop.read("rest.nc").lines().next(), shop.read("job.nc").lines().next());
        shop.ok("trace job.nc -o dark.nc");
        shop.ok("trace job.nc --frame -o frame.nc");
        let (dark, frame) = (check("dark.nc"), check("frame.nc"));
        assert!(
            lit(&dark).is_empty()
                && lit(&frame).is_empty()
                && list(&dark["moves"]).len() >= list(&whole["moves"]).len()
        );
        assert!((number(&frame["moves"][2]["end"][0]) - number(&whole["extent"]["max"][0])).abs() < 0.01, "{post}");
    }
    shop.refuses("resume job.nc --pierce 99 -o none.nc", "no pierce 99");
    shop.refuses("trace job.nc -o job.nc", "is an input");
}
