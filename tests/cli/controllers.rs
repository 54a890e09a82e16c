//! What a controller does with a program that it accepts, and the values that would harm a table.

use crate::shop::{Shop, assert_before, code_lines, has_run, has_word, list, number};

const TAG: &str = "tag.dxf:2 --strip 100";

fn with_released_posts() -> Shop {
    let shop = Shop::new();
    shop.copy("tests/released/9405d52/posts", "old");
    shop
}

#[test]
fn the_reader_finds_each_fault_of_the_first_releases_posts_and_their_owners_are_warned() {
    let shop = with_released_posts();
    let probing = ["deep-probe", "fast-probe", "wipes-zero"];
    let cases: [(&str, &[&str]); 8] = [
        ("marlin", &["not-armed"]),
        ("grbl-plasma", &probing),
        ("linuxcnc --preset plasma", &probing),
        ("mach3", &probing[..2]),
        ("qtplasmac", &["material", "material-feed"]),
        ("hypertherm", &["height-control", "wrong-process"]),
        ("grbl", &[]),
        ("firecontrol", &[]),
    ];
    for (post, faults) in cases {
        let (name, flags) = post.split_once(' ').unwrap_or((post, ""));
        let said = shop.warnings(&format!("cut {TAG} --generations 0 --post old/{name}.toml {flags}"));
        assert_eq!(said.matches("prints a post without this fault").count(), faults.len(), "{said}");
        assert_eq!(shop.findings("job.nc"), faults, "{post}");
        shop.write("new.toml", shop.ok(&format!("posts {name}")));
        assert!(!shop.warnings(&format!("cut {TAG} --generations 0 --post new.toml {flags}")).contains("fault"));
        assert_eq!(shop.findings("job.nc"), [""; 0], "{post}");
    }
}

#[test]
fn a_torch_is_probed_twice_and_no_deeper_than_it_is_told() {
    let shop = Shop::new();
    for (post, probe) in [("grbl-plasma", "G38.2"), ("linuxcnc", "G38.2"), ("mach3", "G31"), ("masso", "G38.2")] {
        for (flags, depth, zero, back) in [
            ("", "10.000", "G92 Z-1.000", "G0 Z1.000"),
            ("--probe-depth 6 --switch-travel 5", "6.000", "G92 Z-5.000", "G0 Z-3.000"),
            ("--switch-travel 12", "17.000", "G92 Z-12.000", "G0 Z-10.000"),
        ] {
            shop.cut(&format!("{TAG} --post {post} --preset plasma {flags}"));
            let [fast, slow] = [600, 100].map(|feed| format!("{probe} Z-{depth} F{feed}"));
            let text = shop.read("job.nc");
            assert!(
                has_run(&text, &["G0 X", &fast, zero, back, &slow, zero, "G0 Z3.8"]) && !text.contains("G92.1"),
                "{text}"
            );
        }
    }
}

#[test]
fn a_torchs_relay_gets_full_power() {
    let shop = with_released_posts();
    for post in ["grbl-plasma", "old/grbl-plasma.toml"] {
        shop.cut(&format!("{TAG} --post {post} --power 40"));
        assert!(shop.read("job.nc").contains("M3 S1000\n") && !shop.read("job.nc").contains("S400"));
    }
    shop.cut(&format!("{TAG} --post grbl-plasma --full-power 255"));
    assert_eq!(shop.findings("job.nc"), [""; 0]);
    shop.write("pwm.nc", shop.read("job.nc").replace("S255", "S100"));
    assert_eq!(shop.findings("pwm.nc"), ["relay-power"]);
}

#[test]
fn a_laser_gets_air_an_overlap_and_a_step_down_for_each_pass() {
    let shop = Shop::new();
    for post in ["grbl", "linuxcnc", "marlin", "smoothie"] {
        let job = format!("tag.dxf --strip 100 --order 0 --post {post} --passes 3");
        let plain = shop.cut(&format!("{job} --air-assist=false"));
        assert!(!has_word(&shop.read("job.nc"), &["M8", "M9"]) && !shop.read("job.nc").contains(" Z"));
        let report = shop.cut(&format!("{job} --overburn 2 --z-step 0.5 --plot job.svg"));
        let text = shop.read("job.nc");
        assert_before(&text, "\nM8\n", "G1 ");
        assert_before(&text, "G1 ", "\nM9\n");
        let heights: Vec<&str> =
            code_lines(&text).iter().filter_map(|line| line.strip_prefix("G0 Z")?.split(' ').next()).collect();
        let lowered: Vec<&str> = heights.iter().copied().filter(|z| z.starts_with('-')).collect();
        assert_eq!((lowered, heights.last()), (["-0.500", "-1.000"].repeat(2), Some(&"0.000")), "{post}");
        let added = number(&report["cut_length"]) - number(&plain["cut_length"]);
        assert!((added - 2.0 * 3.0 * 2.0).abs() < 0.05, "{post}: {added}");
        assert!(report["pierces"] == 2 && shop.json("check job.nc")["pierces"] == 2, "a pass is not a pierce");
        assert_eq!(shop.read("job.svg").matches("class=\"pierce\"").count(), 2);
    }
}

#[test]
fn what_can_crash_a_torch_is_shown() {
    let shop = Shop::new();
    let summary = shop.ok(&format!("cut {TAG} --generations 0 --post grbl-plasma --setup-sheet sheet.svg"));
    for text in [&summary[summary.find("Assumed").unwrap()..], &shop.read("sheet.svg")] {
        let words = ["switch-travel", "pierce-height", "3.8 mm", "cut-height", "1.5 mm", "To measure it"];
        assert!(words.iter().all(|words| text.contains(words)) && !text.contains("amps"), "{text}");
    }
    let summary = shop.ok(&format!("cut {TAG} --generations 0 --post qtplasmac --cut-height 1"));
    assert!(summary.contains("amps 45 A") && !summary.contains("cut-height") && !summary.contains("switch-travel"));
}

#[test]
fn a_value_that_no_table_uses_is_refused_with_its_likely_cause() {
    let shop = Shop::new();
    for (flags, says) in [
        ("grbl-plasma --units in --pierce-height 0.15 --cut-height 0.06", "for inches write 0.15in"),
        ("qtplasmac --cut-height 0.06", "for inches write 0.06in"),
        ("qtplasmac --cut-height 0", "stops a job"),
        ("mach3 --pierce-height 1.5 --cut-height 3.8", "swapped"),
        ("mach3 --pierce-height 3.8in --safe-height 100", "Was 3.8 meant as millimetres"),
        ("masso --feed 45", "write 45ipm"),
        ("masso --plunge-feed 20", "write 20ipm"),
        ("masso --probe-depth 0.4", "the probe would fail"),
        ("grbl --passes 10 --z-step 3", "not the thickness"),
    ] {
        shop.refuses(&format!("cut {TAG} --post {flags}"), says);
    }
    for (flags, says) in [
        ("mach3 --units in --feed 134", "write 134ipm"),
        ("mach3 --units in --kerf 0.055", "for inches write 0.055in"),
        ("mach3 --cut-height 4", "Give --pierce-height too"),
        ("grbl --feed 15", "or 15mm/s"),
        ("smoothie --power 0.8", "not a fraction"),
    ] {
        assert!(shop.warnings(&format!("cut {TAG} --generations 0 --post {flags}")).contains(says), "{flags}");
    }
    let sound =
        "rib.dxf --strip 200 --generations 0 --post grbl-plasma --units in --pierce-height 0.15in --cut-height 0.06in";
    assert_eq!(shop.warnings(&format!("cut {sound}")), "");
    for (height, low) in [("Z0.1500", "Z0.0059"), ("Z0.0600", "Z0.0024")] {
        shop.write("low.nc", shop.read("job.nc").replace(height, low));
        assert!(shop.findings("low.nc") == ["bad-height"] && shop.run("check low.nc").status.code() == Some(1));
    }
}

#[test]
fn the_toolpath_is_a_drawing_of_the_programs_own_strokes() {
    let shop = Shop::new();
    let report = shop.cut("tag.dxf:4 --strip 100 --passes 2 --export-toolpath path.dxf --export-toolpath path.svg");
    assert!(number(&report["shared_length"]) > 20.0);
    let check = shop.check("job.nc");
    let strokes: Vec<_> =
        list(&check["moves"]).split(|step| step["lit"] == false).filter(|stroke| !stroke.is_empty()).collect();
    let mut starts: Vec<_> =
        strokes.iter().map(|stroke| [0, 1].map(|axis| number(&stroke[0]["start"][axis]))).collect();
    starts.dedup();

    let drawing = dxf::Drawing::load_file(shop.path("path.dxf")).unwrap();
    let (mut lengths, svg) = ([0.0; 2], shop.read("path.svg"));
    assert_eq!((drawing.entities().count(), svg.matches("<path").count()), (starts.len(), starts.len()));
    for ((entity, start), path) in drawing.entities().zip(starts).zip(svg.split("<path d=\"M").skip(1)) {
        let dxf::entities::EntityType::LwPolyline(line) = &entity.specific else { panic!("{entity:?}") };
        let in_svg: Vec<f64> = path.split(' ').take(2).map(|value| value.parse().unwrap()).collect();
        for [x, y] in [[line.vertices[0].x, line.vertices[0].y], [in_svg[0], 100.0 - in_svg[1]]] {
            assert!((x - start[0]).hypot(y - start[1]) < 0.002);
        }
        let next = line.vertices.iter().skip(1).chain(line.vertices.first().filter(|_| line.is_closed()));
        for (a, b) in line.vertices.iter().zip(next) {
            let half_turn = 2.0 * a.bulge.atan();
            let stretch = if half_turn == 0.0 { 1.0 } else { half_turn / half_turn.sin() };
            lengths[usize::from(entity.common.layer == "MARK")] += (b.x - a.x).hypot(b.y - a.y) * stretch;
        }
    }
    assert!((2.0 * lengths[0] - number(&report["cut_length"])).abs() < 0.2, "{lengths:?}");
    assert!((lengths[1] - number(&report["mark_length"])).abs() < 0.1);
    assert_before(&svg, "#0000ff", "#ff0000");
    shop.refuses("cut tag.dxf --strip 99 --export-toolpath path.ai", "End its name in .dxf or .svg");
}
