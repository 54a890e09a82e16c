//! Each post-processor: its golden program, its controller's traps, and its geometry read back.

use crate::shop::{POSTS, Shop, assert_current, code_lines, has_run, has_word, list, number};

/// One tag: a mark, a small hole, and an outline of lines and an arc.
fn program(shop: &Shop, post: &str, flags: &str) -> String {
    shop.cut(&format!("tag.dxf --sheet 100x60 --order 0 --rotations 0 --pierce-time 0.5 --post {post} {flags}"));
    shop.read("job.nc")
}

#[test]
fn golden_programs() {
    let shop = Shop::new();
    POSTS.iter().for_each(|post| {
        assert_current(
            &format!("tests/golden/{post}.nc"),
            &program(&shop, post, if ["marlin", "reprap"].contains(post) { "--passes 1" } else { "" }),
        )
    });
}

#[test]
fn every_post_reads_back_as_the_same_cut_in_either_unit() {
    let shop = Shop::new();
    let flags = "--kerf 1 --gap 0 --margin 5 --lead-in 0 --overburn 0 --passes 1 --ignore-layers etch";
    let edge = 2.0 * 44.5 + 29.0 + std::f64::consts::PI * (14.5 + 7.0);
    for (post, units) in POSTS.iter().flat_map(|post| [(post, "mm"), (post, "in")]) {
        let text = program(&shop, post, &format!("{flags} --units {units}"));
        assert!(text.is_ascii() && text.ends_with('\n') && text.lines().all(|line| line.len() < 80));
        assert!(
            code_lines(&text).iter().all(|line| *line == line.to_uppercase() && !line.contains(['(', ';'])),
            "{post}"
        );
        // Without nestcut's own comments, the dialect must be told from the code.
        shop.write("bare.nc", code_lines(&text).join("\n"));
        let check = shop.json("check bare.nc --kerf 1");
        assert_eq!((check["dialect"].as_str().unwrap(), number(&check["pierces"])), (*post, 2.0));
        assert!((number(&check["cut_length"]) - edge).abs() < 0.04, "{post} {units}: {}", check["cut_length"]);
        let corners = [&check["extent"]["min"], &check["extent"]["max"]]
            .map(|corner| list(corner).iter().map(number).collect::<Vec<_>>())
            .concat();
        assert!(
            corners.iter().zip([5.0, 5.0, 64.0, 34.0]).all(|(got, wanted)| (got - wanted).abs() < 0.01),
            "{post} {units}"
        );
    }
}

#[test]
fn grbl_traps() {
    let shop = Shop::new();
    let laser = program(&shop, "grbl", "");
    assert!(has_run(&laser, &["G0 X", "G1 F800 M3 S750", "G4 P0.50", "M4 S750", "G1 X"]), "the beam is dark after G0");
    assert!(has_run(&program(&shop, "grbl", "--full-power 255"), &["M4 S191"]));
    let plasma = program(&shop, "grbl-plasma", "");
    assert!(
        has_run(&plasma, &["G38.2 Z-", "G92 Z-1.000", "G0 Z3.8", "M3 S1000", "G4 P0.50", "G1 Z1.5"])
            && has_run(&plasma, &["M5", "G0 Z25"])
    );
    for text in [laser, plasma] {
        assert!(
            !has_word(&text, &["%", "G64", "G90.1", "G41", "G42", "G49", "M6", "M7", "M62", "$0"])
                && text.ends_with("M2\n")
        );
        assert!(
            code_lines(&text).iter().filter(|line| line.starts_with("G2 ") || line.starts_with("G3 ")).all(|line| [
                'X', 'Y', 'I', 'J'
            ]
            .iter()
            .all(|&word| line.contains(word)))
        );
    }
}

#[test]
fn linuxcnc_traps() {
    let text = program(&Shop::new(), "linuxcnc", "--preset plasma");
    assert!(
        has_word(&text, &["G91.1"])
            && has_run(&text, &["G64 P0.05"])
            && has_run(&text, &["G38.2", "G92 Z-"])
            && !has_word(&text, &["G31"])
    );
    assert!(text.ends_with("\nM2\n"));
}

#[test]
fn qtplasmac_traps() {
    let text = program(&Shop::new(), "qtplasmac", "");
    assert!(
        code_lines(&text).iter().all(|line| !line.contains('Z') && !line.starts_with("G4 "))
            && !text.contains([';', '#'])
    );
    assert!(
        text.contains("(o=0, ph=3.800, pd=0.50, ch=1.500, fr=3400, kw=1.400, ca=45, cv=128, th=1)")
            && has_run(&text, &["F3400", "M3 $0 S1", "M62 P2", "M67 E3 Q60", "G1 X"])
    );
    assert!(
        has_run(&text, &["M62 P3", "G3 X", "M5 $0", "M68 E3 Q0", "M65 P3", "M65 P2"]),
        "a queued code needs a move after it"
    );
    assert!(has_run(&text, &["T1 M6", "G43 H0", "G0 X", "F", "M3 $1 S1"]) && text.ends_with("M5 $-1\nM2\n"));
}

#[test]
fn mach3_traps() {
    let text = program(&Shop::new(), "mach3", "--switch-travel 2");
    assert!(
        has_word(&text, &["G91.1"])
            && has_run(&text, &["G31 Z-10.000 F100", "G92 Z-2.000", "G0 Z3.8", "M3", "G4 P0.50"])
            && text.ends_with("M30\r\n")
    );
}

#[test]
fn firecontrol_traps() {
    let text = program(&Shop::new(), "firecontrol", "--units in --feed 133.9in");
    assert!(
        text.starts_with("(v1.6-af)\n")
            && text.ends_with("M30\n(PS133)\n")
            && has_run(&text, &["G38.2 Z-5.", "G38.4 Z0.5", "G92 Z0.", "G0 Z0.04"])
    );
    let lines = code_lines(&text);
    let plunges: Vec<usize> = (0..lines.len()).filter(|&i| lines[i].starts_with("G1 Z")).collect();
    assert!(lines[plunges[0] + 1].ends_with("F80.34"), "a small hole has no height control, and its own feed");
    assert!(
        lines[plunges[1] + 1] == "H1" && lines[plunges[1] + 2].ends_with("F133.9") && text.matches("H1").count() == 1
    );
}

#[test]
fn marlin_traps() {
    let text = program(&Shop::new(), "marlin", "--power 100");
    assert!(!text.contains('(') && !has_word(&text, &["M2", "M30", "G2", "G3"]) && text.ends_with("M5 I\n"));
    assert!(has_run(&text, &["M5 I", "M3 S255", "G4 P500", "M3 I S255"]) && text.matches("; PASS 5 OF 5").count() == 2);
    assert!(
        code_lines(&text).iter().filter(|line| line.starts_with("G0")).all(|line| line.ends_with("F6000"))
            && text.matches("S255 F250").count() == 10
    );
}

#[test]
fn hypertherm_traps() {
    let text = program(&Shop::new(), "hypertherm", "");
    assert!(
        has_word(&text, &["G40"])
            && !has_word(&text, &["M3", "M5"])
            && code_lines(&text).iter().all(|line| !line.contains('Z'))
    );
    assert!(
        has_run(&text, &["G00 X", "M07", "G01 X"])
            && has_run(&text, &["G00 X", "M50", "M07", "G01 X"])
            && has_run(&text, &["M08", "M51", "G00 X"])
            && has_run(&text, &["M36 T3", "M50", "M09", "G01", "M10", "M51", "M36 T1"])
            && text.ends_with("M08\r\nM02\r\n")
    );
}

#[test]
fn masso_traps() {
    let text = program(&Shop::new(), "masso", "");
    assert!(text == text.to_uppercase() && text.contains("(PART TAG)") && text.ends_with("M30\n"));
    assert!(has_run(&text, &["M3", "G4 P500", "G1 Z1.5", "M667"]) && has_run(&text, &["M5", "M666", "G0 Z25"]));
    assert_eq!(text.matches("M667").count(), 1, "the small hole has no height control");
}

#[test]
fn fangling_traps() {
    let shop = Shop::new();
    let text = program(&shop, "fangling", "");
    assert!(text.starts_with("G21\r\nG91\r\nG92 X0 Y0\r\nG40\r\nG00 X") && text.ends_with("M08\r\nM02\r\n"));
    assert!(!text.contains(['(', ';', '%', 'F', 'Z']) && !has_word(&text, &["G0", "G1", "G04", "M30"]));
    let flags = "collar.dxf:20 --strip 900 --generations 0 --rotations 0,17 --units in";
    let last_end = |post: &str| {
        shop.ok(&format!("cut {flags} --post {post} -o a.txt"));
        list(&shop.check("a.txt")["moves"]).last().unwrap()["end"].clone()
    };
    let (relative, absolute) = (last_end("fangling"), last_end("hypertherm"));
    assert!((0..2).all(|axis| (number(&relative[axis]) - number(&absolute[axis])).abs() < 1e-6), "steps do not drift");
    let said = shop.warnings("cut rib.dxf --strip 200 --generations 0 --post fangling -o too-long-a-name.nc");
    assert!(said.contains("ends in .txt, of at most 8"), "{said}");
}

#[test]
fn traps_of_beams_that_motion_fires() {
    let shop = Shop::new();
    for (post, power, end) in [("smoothie", " S0.6", "M2\n"), ("reprap", " S153", "M5\n")] {
        let text = program(&shop, post, "--power 60 --ignore-layers etch");
        let mut feeds = code_lines(&text).into_iter().filter(|line| has_word(line, &["G1", "G2", "G3"])).peekable();
        assert!(feeds.peek().is_some() && feeds.all(|line| line.contains(power)), "{post}");
        assert!(!text.contains('(') && !has_word(&text, &["M3", "M4", "M30", "G4"]) && text.ends_with(end), "{post}");
    }
    shop.refuses(
        "cut tag.dxf --strip 99 --generations 0 --post smoothie --full-power 1000",
        "out of the controller's range",
    );
}

#[test]
fn plasma_runs_outlines_clockwise_and_holes_anticlockwise_even_when_mirrored() {
    let shop = Shop::new();
    shop.cut("collar.dxf:2 tag.dxf:2 --strip 400 --post grbl-plasma --mirror --lead-in 0 --overburn 0");
    let check = shop.json("check job.nc --moves");
    let turning = |step: &serde_json::Value| {
        number(&step["start"][0]) * number(&step["end"][1]) - number(&step["start"][1]) * number(&step["end"][0])
            + 1e-3 * number(&step["bulge"])
    };
    let cuts = list(&check["moves"]).split(|step| step["lit"] == false).filter(|cut| !cut.is_empty());
    let (holes, outlines): (Vec<_>, Vec<_>) =
        cuts.partition(|cut| cut.iter().map(|step| 1e3 * number(&step["bulge"]) + turning(step)).sum::<f64>() > 0.0);
    let length = |cut: &&[serde_json::Value]| {
        (number(&cut[0]["start"][0]) - number(&cut[0]["end"][0]))
            .hypot(number(&cut[0]["start"][1]) - number(&cut[0]["end"][1]))
    };
    assert_eq!((holes.len(), outlines.len()), (4, 4));
    assert!(holes.iter().all(|hole| length(hole) < 88.0));
}

#[test]
fn no_name_escapes_its_comment() {
    let shop = Shop::new();
    let name = format!("py,1)M3(MSG,!~%;\u{c4}\u{2013}&{}.dxf", "x".repeat(120));
    std::fs::copy(shop.path("rib.dxf"), shop.path(&name)).unwrap();
    for post in POSTS.into_iter().filter(|&post| post != "fangling") {
        shop.cut(&format!("{name} --strip 200 --post {post} --plot job.svg"));
        let text = shop.read("job.nc");
        let line = text.lines().find(|line| line.contains("PART")).unwrap();
        let inside = line.strip_prefix("; ").unwrap_or(&line[1..line.len() - 1]);
        assert!(
            inside.to_uppercase().starts_with("PART PY_1_M3_M_G_")
                && inside.chars().all(|c| c.is_ascii_alphanumeric() || " _".contains(c))
                && line.len() < 80,
            "{line}"
        );
        assert!(shop.read("job.svg").contains("&amp;xxx"));
    }
}

#[test]
fn an_edited_post_is_used_and_a_mistake_in_it_is_given_its_line() {
    let shop = Shop::new();
    let source = shop.ok("posts grbl");
    assert!(POSTS.iter().all(|post| shop.ok("posts").contains(post)));
    shop.write(
        "mine.toml",
        source.replace("line-numbers = false", "line-numbers = true").replace("arcs = \"centre\"", "arcs = \"radius\""),
    );
    let text = program(&shop, "mine.toml", "");
    assert!(text.starts_with("N1 G21") && text.contains(" R14.100") && !text.contains(" I"));
    let edits = [
        ("line-end =", "line-ends =", "Did you mean `line-end`?"),
        ("G4 P{{ dwell }}", "G4 P{{ dwel }}", "Did you mean `dwell`?"),
        ("G4 P{{ dwell }}", "G4 P{{ dwell + }}", "syntax error"),
        ("G4 P{{ dwell }}", "{% for a in x %}{% for b in x %}G4{% endfor %}{% endfor %}", "may hold only"),
        ("G4 P{{ dwell }}", "{{ 'G4' * 99999999 }}", "may hold only"),
    ];
    for (old, new, says) in edits {
        shop.write("mine.toml", source.replace(old, new));
        shop.refuses("cut tag.dxf --strip 99 --post mine.toml", says);
        shop.refuses(
            "cut tag.dxf --strip 99 --post mine.toml",
            &format!("mine.toml: line {}:", 1 + source.lines().position(|line| line.contains(old)).unwrap()),
        );
    }
    for (old, new, says) in [
        ("cut-end = \"\"\"\nM5", "cut-end = \"\"\"\n", "rapid is made with the tool on"),
        ("M4 S{{ power }}", "M5", "were planned"),
    ] {
        shop.write("mine.toml", source.replace(old, new));
        shop.refuses("cut tag.dxf --strip 99 --generations 0 --post mine.toml", says);
    }
}

#[test]
fn a_template_compares_and_reckons_with_numbers_and_still_writes_their_digits() {
    let shop = Shop::new();
    let source = shop.ok("posts grbl");
    let cases = [
        ("{% if feed > 5000 %}FAST{% else %}SLOW{% endif %}", "SLOW"),
        ("{% if 1000 > feed and power >= 750 %}YES{% endif %}", "YES"),
        ("{% if feed < rapid_feed %}YES{% endif %}", "YES"),
        ("{% if feed > '5000' %}FAST{% elif feed == 800 %}YES{% endif %}", "YES"),
        ("Z {%- if safe_height -%} HIGH {%- else -%} FLAT {%- endif -%}", "ZFLAT"),
        ("{% if feed in [600, 800] %}YES{% endif %}", "YES"),
        ("{{ cut_height if feed < 5000 else pierce_height }}", "1.500"),
        ("{{ feed / 3 }} {{ cut_height + 0.1 + 0.1 + 0.1 }} {{ feed - 100 }}", "266.6667 1.8 700"),
        // What worked while numbers were only text.
        ("{% if dwell != '0.00' and feed == \"800\" and feed in ['800'] and '.' in dwell %}YES{% endif %}", "YES"),
        ("{{ 'Z' ~ cut_height }} {{ 'Z' + cut_height }} {{ cut_height[:3] }} {{- dwell -}}", "Z1.500 Z1.500 1.50.50"),
    ];
    for (template, written) in cases {
        shop.write("mine.toml", source.replace("M4 S{{ power }}", &format!("(IS {template})\nM4 S{{{{ power }}}}")));
        let text = program(&shop, "mine.toml", "--ignore-layers etch");
        assert_eq!(
            text.lines().find(|line| line.starts_with("(IS ")),
            Some(&format!("(IS {written})")[..]),
            "{template}"
        );
    }
}
