//! A material and a thickness choose the process, from a built-in chart or the shop's own.

use serde_json::Value;

use crate::shop::{Shop, assert_near, circle, has_word, number, polygon, rectangle};

const PLASMA: &str = "rib.dxf --strip 300 --post grbl-plasma";
const CLEAN: &str = "material,thickness,feed,kerf,amps,pierce time,consumables
mild steel,3,3400,1.4,45,0.4,Düse 1
mild steel,6,1450,1.55,45,0.6,Düse 1
stainless,6,900,1.5,45,0.5,Düse 2
";

fn values(report: &Value, names: &[&str]) -> Vec<f64> {
    names.iter().map(|name| (number(&report["settings"]["process"][name]) * 1e4).round() / 1e4).collect()
}

#[test]
fn ten_millimetre_steel_needs_no_other_number() {
    let shop = Shop::new();
    shop.draw("plate.dxf", &[rectangle(0.0, 0.0, 200.0, 100.0)]);
    let report = shop
        .cut("plate.dxf:2 --sheet 1000x500 --post qtplasmac --material Mild-Steel --thickness 10 --setup-sheet s.svg");
    assert_eq!(values(&report, &["feed", "kerf", "amps", "volts", "pierce_time"]), [780.0, 1.78, 45.0, 136.0, 0.8]);
    assert_eq!(values(&report, &["gap", "lead_in", "tab_width", "least_hole"]), [10.0, 10.0, 4.0, 15.0]);
    assert_near(&report["parts"][0]["weight"], 1.57, 1e-9);
    assert_near(&report["sheets"][0]["stock_weight"], 39.25, 1e-9);
    let page = shop.read("s.svg");
    assert!(["10 mm mild steel", "45 A shielded", "3.8 mm"].iter().all(|words| page.contains(words)));
    assert!(!page.contains("3 mm mild steel") && shop.read("job.nc").contains("(MATERIAL 10 mm mild steel)"));
}

#[test]
fn every_row_of_every_built_in_chart_gives_a_program() {
    let shop = Shop::new();
    for preset in ["co2", "diode", "fibre", "plasma-45"] {
        let chart = shop.ok(&format!("chart {preset}"));
        assert!(chart.lines().next().unwrap().contains("tarting point"), "{preset}");
        for row in chart.lines().filter(|line| !line.starts_with('#')).skip(1) {
            let cells: Vec<&str> = row.split(',').collect();

            let (material, thickness) = (cells[0].replace(' ', "-"), cells[1].replace(' ', ""));
            let report = shop
                .cut(&format!("rib.dxf --strip 300 --preset {preset} --material {material} --thickness {thickness}"));
            assert_eq!(report["material"]["interpolated"], false, "{row}");
        }
    }
}

#[test]
fn a_thickness_between_rows_says_so_and_one_beyond_them_is_refused() {
    let shop = Shop::new();
    shop.write("chart.csv", CLEAN);
    let job = format!("{PLASMA} --chart chart.csv --material");
    let report = shop.cut(&format!("{job} steel --thickness 4.5"));
    // Half way in the time for a metre.
    assert_eq!(values(&report, &["feed", "pierce_time"]), [2033.0, 0.5]);
    assert!(report["material"]["interpolated"] == true && report["warnings"].to_string().contains("interpolated"));
    for (flags, says) in [
        ("steel --thickness 6.5", "goes from 3 mm to 6 mm"),
        ("steel --thickness 0.25", "A bare thickness is millimetres"),
        ("stainless --thickness 3", "has only 6 mm"),
        ("steel", "Give --thickness"),
        ("stanless --thickness 6", "Did you mean `stainless`"),
    ] {
        shop.refuses(&format!("cut {job} {flags}"), says);
    }
    shop.refuses("cut rib.dxf --strip 300 --material mild-steel --thickness 3", "--preset fibre or plasma-45");
}

#[test]
fn a_chart_gives_the_same_program_however_it_is_saved() {
    let shop = Shop::new();
    let program = |bytes: &[u8]| {
        shop.write("chart.csv", bytes);
        let report = shop.cut(&format!("{PLASMA} --chart chart.csv --material mild-steel --thickness 6"));
        (shop.read("job.nc"), report["material"]["consumables"].clone())
    };
    let clean = program(CLEAN.as_bytes());
    assert!(has_word(&clean.0, &["F1450"]) && clean.1 == "Düse 1");
    let european = CLEAN.replace(',', ";").replace('.', ",");
    let quoted: String = CLEAN.lines().map(|line| format!("\"{}\"\r\n", line.replace(',', "\",\""))).collect();
    for text in [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', "\t"),
        format!("sep=;\n{european}"),
        european.replace("1450", "1.450").replace("3400", "3 400"),
        quoted.replace("1450", "1,450.00"),
        format!("Our table,,,,,,\n,,,,,,\n{CLEAN},,,,,,\n"),
        CLEAN.replace("mild steel,6", ",6"),
        CLEAN.replace("thickness,feed,kerf", "Thickness [mm],Cut Speed（mm/min）,KERF_MM"),
        CLEAN.replace("consumables\n", "consumables\n,mm,mm/min,mm,A,s,\n"),
        CLEAN.replace(",6,1450,1.55,45,0.6", ", 6 mm ,1.45 m/min,1.55mm,45 A,600 ms"),
    ] {
        assert_eq!(program(text.as_bytes()), clean, "{text}");
    }
    let utf16: Vec<u8> = format!("\u{feff}{CLEAN}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = CLEAN.chars().map(|c| c as u8).collect();
    assert_eq!([program(&utf16), program(&latin)], [clean.clone(), clean]);
}

#[test]
fn a_doubtful_chart_names_its_line() {
    let shop = Shop::new();
    for (text, says) in [
        (CLEAN.replace("1450", "fast"), "line 3: under feed"),
        (CLEAN.replace("1450", ""), "line 3: the feed is empty"),
        (CLEAN.replace("1.55", "1,55"), "line 3: it has more cells"),
        (CLEAN.replace("steel,3,", "steel,6,"), "line 2 has other values for the same thickness"),
        (CLEAN.replace("thickness", "size"), "no heading row"),
        ("thickness;feed\n6;1.450\n".into(), "decimals or thousands"),
    ] {
        shop.write("chart.csv", text);
        shop.refuses(&format!("cut {PLASMA} --chart chart.csv --material mild-steel --thickness 6"), says);
    }
}

#[test]
fn a_qtplasmac_material_is_chosen_by_thickness_name_or_number() {
    let shop = Shop::new();
    let material = |number: u8, name: &str, [kerf, height, feed]: [f64; 3]| {
        format!(
            "[MATERIAL_NUMBER_{number}]\nNAME = {name}\nKERF_WIDTH = {kerf}\nPIERCE_HEIGHT = {height}\nPIERCE_DELAY = 0\n\
             CUT_SPEED = {feed}\nCUT_VOLTS = 0\n"
        )
    };
    let metric = material(1, "Mild Steel 6mm 45A", [1.5, 4.0, 1400.0]);
    shop.write("m.cfg", metric + &material(7, "1/4\" Aluminum", [0.06, 0.15, 60.0]));
    let chosen = |flags: &str| {
        values(&shop.cut(&format!("{PLASMA} --chart m.cfg {flags}")), &["kerf", "pierce_height", "feed", "pierce_time"])
    };
    for flags in ["--material steel --thickness 6", "--material 1", "--material mild-steel-6mm-45a"] {
        assert_eq!(chosen(flags), [1.5, 4.0, 1400.0, 0.0], "{flags}");
    }
    assert_eq!(chosen("--material aluminium --thickness 0.25in"), [1.524, 3.81, 1524.0, 0.0]);
}

#[test]
fn a_chart_stands_over_stored_values_and_under_those_given_with_it() {
    let shop = Shop::new();
    shop.write("p.toml", "version = 1\n[process]\nfeed = 3000\nlead-in = 7\n");
    let job = format!("{PLASMA} --profile p.toml --material mild-steel --thickness 10");
    let report = shop.cut(&format!("{job} --kerf 2"));
    assert_eq!(values(&report, &["feed", "kerf", "lead_in"]), [780.0, 2.0, 7.0]);
    assert!(report["warnings"].to_string().contains("`feed`"));
    let first = shop.read("job.nc");
    assert_eq!(shop.cut("job.nest")["material"]["thickness"], 10.0);
    assert_eq!(shop.read("job.nc"), first);
}

#[test]
fn a_hole_that_is_too_small_for_the_plate_is_reported_or_spotted() {
    let shop = Shop::new();
    let holes = circle(30.0, 30.0, 8.0) + &circle(70.0, 30.0, 15.0) + &polygon(&rectangle(20.0, 60.0, 60.0, 9.0));
    shop.draw_entities("plate.dxf", &(polygon(&rectangle(0.0, 0.0, 100.0, 90.0)) + &holes));
    let job = "plate.dxf --strip 300 --post qtplasmac --material mild-steel --thickness 10";
    let (cut, spotted) = (shop.cut(job), shop.cut(&format!("{job} --spot-holes")));
    assert!(cut["warnings"].to_string().contains("2 holes under 15 mm"), "{}", cut["warnings"]);
    assert_eq!((number(&cut["pierces"]), number(&spotted["pierces"])), (4.0, 3.0));
    let warnings = spotted["warnings"].to_string();
    assert!(warnings.contains("(30, 30), will be spotted") && warnings.contains("(50, 64.5), may be"), "{warnings}");
    assert!(shop.read("job.nc").contains("M3 $2"));
}
