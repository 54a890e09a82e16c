//! Remedies: offered in order, tried, honest about what they lose, and usable for one part.

use serde_json::Value;

use crate::shop::{Shop, circle, line, list, number, polygon, rectangle, text};

fn shop_with_a_hinge() -> Shop {
    let shop = Shop::new();
    let slits = (0..12).map(|i| line("0", (50.0 + f64::from(i), 5.0), (50.0 + f64::from(i), 55.0)));
    shop.draw_entities("box lid.dxf", &(polygon(&rectangle(0.0, 0.0, 120.0, 60.0)) + &slits.collect::<String>()));
    shop.write("lid.dxf", shop.read("box lid.dxf"));
    shop
}

fn listing(shop: &Shop, words: &str) -> Value {
    serde_json::from_slice(&shop.run(&format!("inspect --json {words}")).stdout).unwrap()
}

fn flags(listing: &Value) -> Vec<String> {
    let joined =
        |remedy: &Value| list(&remedy["flags"]).iter().map(|flag| flag.as_str().unwrap()).collect::<Vec<_>>().join(" ");
    list(&listing["remedies"]).iter().map(joined).collect()
}

#[test]
fn a_refused_drawing_has_remedies_that_work_and_say_what_they_lose() {
    let shop = shop_with_a_hinge();
    let found = listing(&shop, "lid.dxf");
    assert_eq!(flags(&found), ["--open-lines cut", "--open-lines mark", "--open-lines ignore"]);
    assert!(found["remedies"][2]["gives"].as_str().unwrap().ends_with("leaves out 600 mm of lines"));
    shop.refuses("cut lid.dxf --strip 200", "remedy: `--open-lines cut` gives 1 part of 120.0 x 60.0 mm");
    flags(&found).iter().for_each(|remedy| drop(shop.cut(&format!("lid.dxf --strip 200 {remedy}"))));
    assert!(shop.warnings("cut lid.dxf --strip 200 --ignore-open --generations 0").contains("`--open-lines cut`"));
}

#[test]
fn a_clean_drawing_has_none_and_a_given_flag_is_never_overruled() {
    let shop = shop_with_a_hinge();
    for name in ["bracket.dxf", "collar.dxf", "cover.dxf", "rib.dxf", "tag.dxf", "lid.dxf --open-lines ignore"] {
        assert!(flags(&listing(&shop, name)).is_empty(), "{name}");
    }
}

#[test]
fn a_remedy_that_gives_no_program_is_not_offered() {
    let shop = shop_with_a_hinge();
    let fails_on_marks =
        shop.ok("posts grbl").replace("mark-start = \"\"\"\n", "mark-start = \"\"\"\nM4 S9\nG0 X0 Y0\n");
    shop.write("mine.toml", fails_on_marks);
    assert_eq!(flags(&listing(&shop, "lid.dxf --post mine.toml")), ["--open-lines cut", "--open-lines ignore"]);
}

#[test]
fn settings_that_cannot_be_cut_do_not_stop_inspect() {
    let shop = Shop::new();
    shop.write(
        "job.toml",
        "version = 1\n[program]\npreset = 'plasma'\n[process]\npasses = 2\n[[part]]\nfile = 'rib.dxf'",
    );
    assert!(shop.warnings("inspect job.toml").contains("cannot make 2 passes"));
}

#[test]
fn remedies_combine_when_one_fault_hides_another() {
    let shop = Shop::new();
    let outline = [(0.0, 0.0), (4.0, 0.0), (4.0, 2.0), (0.0, 2.0), (0.0, 0.04)];
    let sides: String = outline.windows(2).map(|ends| line("0", ends[0], ends[1])).collect();
    shop.draw_entities("inch.dxf", &(sides + &circle(1.0, 1.0, 0.5)));
    assert_eq!(flags(&listing(&shop, "inch.dxf"))[0], "--drawing-units in --join-tolerance 1.1");
}

#[test]
fn a_part_in_a_job_file_or_a_cut_list_holds_its_own_remedy() {
    let shop = shop_with_a_hinge();
    shop.write(
        "job.toml",
        "version = 1\n[[part]]\nfile = 'box lid.dxf'\nflags = \"--layer '0=cut'\"\n[[part]]\nfile = 'rib.dxf'",
    );
    shop.write("list.csv", "File;Qty;Remedy\nbox lid;2;'--open-lines cut\nlid;1;\u{2014}open-lines=mark\n");
    let open = |words: &str| {
        list(&shop.json(words)["parts"]).iter().map(|part| number(&part["open_cut_length"])).collect::<Vec<_>>()
    };
    assert_eq!([open("inspect job.toml"), open("inspect list.csv")], [[600.0, 0.0]; 2]);
    assert!(shop.warnings("inspect list.csv --open-lines ignore").contains("--open-lines has no effect on it"));
    shop.write("list.csv", "file,qty,flags\nrib,1,rush\n");
    assert!(shop.warnings("inspect list.csv").contains("line 2: `rush` is not used"));
    shop.write("list.csv", "file,qty,flags\nlid,1,--kerf 2\n");
    shop.refuses("cut list.csv --strip 200", "line 2: the flags `--kerf 2` cannot be read");
}

#[test]
fn inspect_lists_what_each_layer_holds_and_becomes() {
    let shop = Shop::new();
    let layers = listing(&shop, "hinge.svg")["layers"].clone();
    let row = |layer: &Value| {
        ["name", "colour", "curves", "becomes"].map(|key| layer[key].to_string()).join(" ").replace('"', "")
    };
    assert_eq!(list(&layers).iter().map(row).collect::<Vec<_>>(), ["cut red 35 cut", "engrave black 2 hatch"]);
    let table = text(&shop.run("inspect hinge.svg --plot read.svg").stdout);
    shop.refuses("inspect read.svg", "own plots");
    assert!(
        table.contains("35 curves")
            && ["class=\"open-cut\"", "class=\"mark\""].iter().all(|class| shop.read("read.svg").contains(class))
    );
}

#[test]
fn a_cut_list_gives_rectangles_and_discs_by_size() {
    let shop = Shop::new();
    let sizes = |csv: &str| {
        shop.write("list.csv", csv);
        let row = |part: &Value| {
            format!(
                "{} {:.1}x{:.1} {}",
                part["name"].as_str().unwrap(),
                number(&part["width"]),
                number(&part["height"]),
                part["quantity"]
            )
        };
        list(&shop.json("inspect list.csv")["parts"]).iter().map(row).collect::<Vec<_>>()
    };
    assert_eq!(sizes("Rect 200x80,3\nØ4in,1\n"), ["rectangle 200x80 200.0x80.0 3", "disc 101.6 101.6x101.6 1"]);
    let named = sizes("Name;Length (in);Width (in);Diameter;Qty\nbase/left;4;2 1/2;;2\nplug;;;30,5;1\nTotal;;;;3\n");
    assert!(shop.warnings("inspect list.csv").contains("no drawing has any of its names"));
    assert_eq!(named, ["base/left 101.6x63.5 2", "plug 30.5x30.5 1"]);
    assert_eq!(
        sizes("file,width,height,qty\ntag,1,1,1\n,50,40,2\n"),
        ["tag 58.0x28.0 1", "rectangle 50x40 50.0x40.0 2"]
    );
    assert!(shop.warnings("inspect list.csv").contains("line 3: it names no file"));
    assert_eq!(list(&shop.cut("list.csv --strip 200")["sheets"][0]["placements"]).len(), 3);
    for (csv, words) in [
        ("name,width,height,qty\ntag,58,28,1\ntga,58,28,1\n", "`tga` is not found"),
        ("length,width,diameter,qty\n100,50,3,1\n", "make no shape"),
        ("width,height,qty\n100,-5,1\n", "too small"),
    ] {
        shop.write("list.csv", csv);
        shop.refuses("cut list.csv --strip 200", words);
    }
}
