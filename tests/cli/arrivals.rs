//! An order as it arrives: zips, workbooks, part numbers, assemblies and grades.

use std::io::{Cursor, Write};

use serde_json::Value;

use crate::shop::{Shop, assert_near, codes, list};

const JOB: &str = "--sheet 900x600 --post grbl-plasma";

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Each worksheet has its name, its rows with bars between their cells, and any XML that follows them.
fn workbook(worksheets: &[(&str, &str, &str)]) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!("<c><v>{text}</v></c>"),
        _ if text.is_empty() => "<c/>".into(),
        _ if text.starts_with('=') => format!("<c><f>{}</f></c>", &text[1..]),
        _ => format!(r#"<c t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>"#),
    };
    let row = |line: &str| format!("<row>{}</row>", line.split('|').map(cell).collect::<String>());
    let (mut names, mut links, mut files) = (String::new(), String::new(), Vec::new());
    for ((name, rows, after), n) in worksheets.iter().zip(1..) {
        names += &format!(r#"<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>"#);
        links += &format!(r#"<Relationship Id="r{n}" Type="{LINKS}/worksheet" Target="worksheets/sheet{n}.xml"/>"#);
        let rows: String = rows.lines().map(row).collect();
        files.push((
            format!("xl/worksheets/sheet{n}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData>{after}</worksheet>"),
        ));
    }
    const LINKS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    files.extend([
        ("_rels/.rels".into(), format!(r#"<Relationships><Relationship Id="r" Type="{LINKS}/officeDocument" Target="xl/workbook.xml"/></Relationships>"#)),
        ("xl/workbook.xml".into(), format!(r#"<workbook xmlns:r="{LINKS}"><sheets>{names}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
    ]);
    zipped(&files.iter().map(|(name, text)| (&name[..], text.as_bytes())).collect::<Vec<_>>())
}

pub fn quantities(report: &Value) -> Vec<(&str, u64)> {
    list(&report["parts"])
        .iter()
        .map(|part| (part["name"].as_str().unwrap(), part["quantity"].as_u64().unwrap()))
        .collect()
}

/// A zip of that list, and of the rib under each of those names.
fn send(shop: &Shop, rows: &str, drawings: &[&str]) {
    let (rib, list) = (shop.read("rib.dxf"), workbook(&[("Sheet1", rows, "")]));
    let drawings = drawings.iter().map(|name| (*name, rib.as_bytes()));
    shop.write("order.zip", zipped(&drawings.chain([("PO/list/BOM.xlsx", &list[..])]).collect::<Vec<_>>()));
}

#[test]
fn a_zip_is_cut_as_it_came_and_nothing_in_it_becomes_a_file() {
    let shop = Shop::new();
    let rows = "Purchase order 77\nItem|Part No|Description|Rev|Qty|Material|Thk\n1|K-101|Rib|B|3|A36|1/4\"\n2|K-102|Rib|A|2|HRS|1/4\"";
    let drawings = [
        "PO/dxf/K-101 Rib Rev A.dxf",
        "PO/dxf/K-101 Rib Rev B.dxf",
        "PO/K-101 Rib Rev B.pdf",
        "..\\..\\k102.DXF",
        "__MACOSX/._k102.dxf",
    ];
    send(&shop, rows, &drawings);
    let before = shop.files().len();
    let report = shop.cut(&format!("order.zip {JOB}"));
    assert_eq!(quantities(&report), [("K-101 Rib Rev B", 3), ("k102", 2)]);
    assert_eq!((list(&report["materials"]).len(), &report["parts"][0]["order"]), (2, &"77".into()));
    assert!(report["warnings"].to_string().contains("not cut: PO/dxf/K-101 Rib Rev A.dxf"));
    // Two programs, the layout, the report and the list of our files.
    assert_eq!(shop.files().len(), before + 5);
    shop.refuses(&format!("cut order.zip {JOB} -o order.zip"), "is an input");
}

#[test]
fn two_candidates_and_another_revision_are_named_and_never_guessed() {
    let shop = Shop::new();
    send(
        &shop,
        "Part No|Rev|Qty\nK-101||1\nK-102|C|1\nK-103||1",
        &["K-101 left.dxf", "K-101 right.dxf", "K-102 Rev B.dxf", "K-1034.dxf"],
    );
    for words in [
        "line 2: K-101 may be `K-101 left.dxf`, `K-101 right.dxf`",
        "revision C, and there is only `K-102 Rev B.dxf`",
        "line 4: `K-103` is not found",
    ] {
        shop.refuses(&format!("cut order.zip {JOB}"), words);
    }
    send(
        &shop,
        "Part No|Rev|Qty\nK-101 left.dxf||1\nK-102 Rev B.dxf|C|1",
        &["K-101 left.dxf", "K-101 right.dxf", "K-102 Rev B.dxf"],
    );
    assert!(codes(&shop.cut(&format!("order.zip {JOB}"))).contains(&"revision"));
    // A list in a zip reaches nothing outside it.
    send(&shop, &format!("file|qty\n{}|1", shop.path("cover.dxf").display()), &["a.dxf"]);
    shop.refuses(&format!("cut order.zip {JOB}"), "is not found");
}

#[test]
fn a_zip_past_its_limits_or_with_two_lists_is_refused() {
    let shop = Shop::new();
    let (names, rib): (Vec<String>, _) = ((0..2001).map(|own| format!("{own}.dxf")).collect(), shop.read("rib.dxf"));
    let two = zipped(&[("a.csv", b"file,qty\nrib,1"), ("b.csv", b"file,qty\nrib,2"), ("rib.dxf", rib.as_bytes())]);
    for (bytes, words) in [
        (zipped(&names.iter().map(|own| (&own[..], &b""[..])).collect::<Vec<_>>()), "limit of 2000 entries"),
        (zipped(&[("a.csv", &vec![b' '; 9 << 20])]), "limit of 8 MB"),
        (two[..two.len() - 30].to_vec(), "is damaged"),
        (two, "several lists: a.csv, b.csv"),
    ] {
        shop.write("order.zip", bytes);
        shop.refuses(&format!("cut order.zip {JOB}"), words);
    }
    assert_eq!(quantities(&shop.cut(&format!("order.zip/b.csv {JOB}"))), [("rib", 2)]);
}

#[test]
fn a_folder_is_cut_by_its_list_and_not_by_our_own_quote() {
    let shop = Shop::new();
    std::fs::create_dir(shop.path("job")).unwrap();
    shop.write("job/rib.dxf", shop.read("rib.dxf"));
    shop.cut(&format!("job:5 {JOB} --quote job/quote.csv"));
    assert_eq!(quantities(&shop.cut(&format!("job {JOB}"))), [("rib", 1)]);
    shop.write("job/parts.csv", "part,qty\nrib,4 pcs");
    assert_eq!(quantities(&shop.cut(&format!("job {JOB}"))), [("rib", 4)]);
}

#[test]
fn switched_off_rows_and_assemblies_count_rightly() {
    let shop = Shop::new();
    for (rows, wanted) in [
        ("Part,Qty,Enabled\nrib,2,true\ntag,3,false\ncover,1,true", &[("rib", 2), ("cover", 1)][..]),
        ("Part,Qty,Include\nrib,2,x\nnothing,,", &[("rib", 2)]),
        ("Part,Qty,Make/Buy\nrib,2,Make\nM8 bolt,4,Buy", &[("rib", 2)]),
        ("Item,Part,Qty\n1,cover,3\n1.1,rib,2\n2,tag,1", &[("cover", 3), ("rib", 6), ("tag", 1)]),
        ("Level,Part,Qty\n0,Gate,2\n1,Leaf,2\n2,rib,3\n1,tag,1", &[("rib", 12), ("tag", 2)]),
        ("Item,Part,Total qty\n1,Gate,3\n1.1,rib,6", &[("rib", 6)]),
        ("Part,Qty,Total Qty,BOM Structure\nrib,2,10,Normal\ncover,1,5,Reference", &[("rib", 10)]),
        ("Item,Part,Qty,Exclude\n1,Gate,3,yes\n1.1,rib,2,\n2,tag,1,", &[("tag", 1)]),
    ] {
        shop.write("list.csv", rows);
        assert_eq!(quantities(&shop.cut("list.csv --strip 400")), wanted, "{rows}");
    }
    shop.write("list.csv", "Item,Teil,Qty,Soll\n1,cover,9,3\n1.1,rib,9,2");
    shop.refuses("cut list.csv --strip 400 --column Teil=flie", "Did you mean `file`?");
    let report = shop.cut("list.csv --strip 400 --column teil=file --column Soll=quantity --column Item=ignore");
    assert_eq!(quantities(&report), [("cover", 3), ("rib", 2)]);
}

#[test]
fn the_least_of_three_sizes_is_the_thickness() {
    let shop = Shop::new();
    shop.write("list.csv", "Part name,number of parts,Length,Width,Height,Material\nSide,2,200,6,80,plywood");
    let report = shop.cut("list.csv --strip 400");
    assert_eq!(
        [&report["parts"][0]["width"], &report["parts"][0]["height"], &report["material"]["thickness"]],
        [200.0, 80.0, 6.0]
    );
}

#[test]
fn feet_are_feet_and_a_title_may_name_the_material() {
    let shop = Shop::new();
    shop.write("list.csv", "Material:,304,Thickness:,2mm\nname,length,width,qty\nbar,3',4\",1\nrail,2' 6\",4\",1");
    shop.write("in.csv", "material,thickness,size\n1.4301,2mm,4\u{2019} x 8'");
    let job = "list.csv --stock in.csv --shop-units in --post grbl-plasma";
    shop.refuses(&format!("cut {job}"), "give --substitute \"304=1.4301\"");
    let report = shop.cut(&format!("{job} --substitute 304=1.4301"));
    assert_near(&report["parts"][0]["width"], 914.4, 1e-9);
    assert_near(&report["parts"][1]["width"], 762.0, 1e-9);
    assert_eq!([&report["sheets"][0]["stock"], &report["material"]["name"]], ["1219.2 x 2438.4 mm sheet", "1.4301"]);

    shop.write("units.csv", "name,length,width,qty\n,(in),mm,pcs\nbar,２．５,40,1");
    assert_eq!(shop.cut("units.csv --strip 300 -o units.nc")["parts"][0]["width"], 63.5);
    shop.write("units.csv", "name,length,width,qty\n,-,-,\nbar,25,40,1");
    assert_eq!(shop.cut("units.csv --strip 300 -o units.nc")["parts"][0]["width"], 25.0);

    shop.write(
        "tabs.xlsx",
        workbook(&[("6mm S235", "file|qty\nrib|2", ""), ("3mm 304", "file|qty\nrib|1\n  cover|1", "")]),
    );
    let report = shop.cut(&format!("tabs.xlsx {JOB} --worksheet 6mmS235 --worksheet 3mm304"));
    assert_eq!(
        list(&report["materials"]).iter().map(|own| &own["material"]["thickness"]).collect::<Vec<_>>(),
        [6.0, 3.0]
    );
    assert!(codes(&report).contains(&"assemblies"));
}

#[test]
fn one_workbook_holds_an_order_its_stock_and_its_chart() {
    let shop = Shop::new();
    let merged = r#"<mergeCells><mergeCell ref="E2:E3"/></mergeCells>"#;
    shop.write(
        "book.xlsx",
        workbook(&[
            ("Stock", "material|thickness|length|width|qty|price\nsteel|3.175|600|400|5|12.125", ""),
            (
                "Parts",
                "name|length|width|qty|material|thickness\n10.125|100.125|50,5|2|steel|3.175\nlid|80|40|1||3.175",
                merged,
            ),
            ("Chart", "material|thickness|feed|kerf\nsteel|3.175|2500|1.125", ""),
        ]),
    );
    let report = shop.cut("book.xlsx --stock book.xlsx --chart book.xlsx --post grbl-plasma");
    assert_eq!(quantities(&report), [("10.125", 2), ("lid", 1)]);
    assert_near(&report["parts"][0]["width"], 100.125, 1e-9);
    assert_eq!([&report["settings"]["process"]["kerf"], &report["sheets"][0]["stock_price"]], [1.125, 12.125]);

    shop.write(
        "two.xlsx",
        workbook(&[("A", "file|qty\nrib|2", ""), ("B", "file|qty\ntag|3", ""), ("C", "file|qty\ntag|=B1*2", "")]),
    );
    assert!(shop.warnings("cut two.xlsx --strip 300 --generations 0").contains("`A` is read, and not `B`, `C`"));
    assert_eq!(quantities(&shop.cut("two.xlsx --strip 300 --worksheet a --worksheet b")), [("rib", 2), ("tag", 3)]);
    shop.refuses("cut two.xlsx --strip 300 --worksheet C", "`=B1*2` is not plainly a whole number");
    shop.refuses("cut two.xlsx --strip 300 --worksheet D", "has no worksheet `D`");
}

#[test]
fn a_shop_adds_its_own_grade_and_a_saved_layout_keeps_it() {
    let shop = Shop::new();
    shop.write("list.csv", "file,qty,material,thickness\nrib,1,Corten,10 ga\nrib,1,A36,10 ga\nrib,1,ASTM A36 steel,10 ga\nrib,1,galv,10 ga");
    shop.refuses(&format!("cut list.csv {JOB}"), "gauge 10 of `Corten` is not known");
    let report = shop.cut(&format!("list.csv {JOB} --cut-as corten=steel"));
    let [corten, a36, galvanised] = list(&report["materials"]) else { panic!("{}", report["materials"]) };
    assert_eq!(corten["settings"]["process"], a36["settings"]["process"]);
    assert_eq!((&corten["material"]["name"], &corten["material"]["density"]), (&"Corten".into(), &7.85.into()));
    assert_near(&galvanised["material"]["thickness"], 0.1382 * 25.4, 1e-6);
    let again = shop.cut("job.nest --recut rib@id0 --preset fibre --post grbl -o again.nc");
    assert!(again["material"]["source"].as_str().unwrap().contains("as mild steel"), "{}", again["material"]);
}

#[test]
fn the_jobs_own_material_can_be_substituted() {
    let shop = Shop::new();
    shop.write("in.csv", "material,thickness,size\nA36,6,600x400");
    let job = "rib.dxf --stock in.csv --post grbl-plasma --material S235 --thickness 6 --feed 1111";
    shop.refuses(&format!("cut {job}"), "give --substitute \"S235=A36\"");
    let report = shop.cut(&format!("{job} --substitute S235=A36"));
    assert!(report["material"]["name"] == "A36" && report["settings"]["process"]["feed"] == 1111.0);
    assert!(!report["warnings"].to_string().contains("no part is cut from"));
}
