//! Seeded mutation of every kind of input that nestcut parses itself. `FUZZ_CASES` sets how many cases each gets.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::budget::Random;
use crate::drawing::{Drawing, ReadOptions};
use crate::dryrun::{Run, Setup, Wanted};
use crate::geometry::point;
use crate::job::{Blank, Order, Preset, Settings, StockRequest, look_up};
use crate::model::{
    Batch, Bed, Code, Feed, Item, Length, Number, Overlaps, Paths, Rectangle, Rotations, Size, Spacing, Stock,
    Treatment, Unit,
};
use crate::post::Post;

const TOKENS: [&str; 24] = [
    "0",
    "-1",
    "1e308",
    "-1e9",
    "NaN",
    "inf",
    "1e-320",
    "32767",
    "99999999999999999999",
    "0.001",
    "999999",
    "",
    ",",
    ".",
    "\"",
    "(",
    ")",
    "\n",
    "\u{feff}",
    "\u{e4}",
    "SEQEND",
    "INSERT",
    "G2",
    "1/0",
];

fn mutated(original: &[u8], random: &mut Random) -> Vec<u8> {
    let mut pieces: Vec<Vec<u8>> =
        original.split_inclusive(|byte| b"\n ,;xXYIJ".contains(byte)).map(<[u8]>::to_vec).collect();
    for _ in 0..random.random_range(1..5) {
        let (i, j) = (random.random_range(0..pieces.len()), random.random_range(0..pieces.len()));
        let ending: Vec<u8> = pieces[i].last().copied().into_iter().collect();
        // Pieces two apart keep a DXF's codes and values in step.
        let pair = pieces[j..].iter().take(2).flatten().copied().collect::<Vec<u8>>();
        match random.random_range(0..8) {
            0 => pieces[i..].iter_mut().take(2).for_each(Vec::clear),
            1 => pieces[i].splice(0..0, pair).for_each(drop),
            2 => pieces[i] = pieces[j].clone(),
            3 => pieces[i].iter_mut().take(1).for_each(|byte| *byte = random.random()),
            4 if random.random_bool(0.2) => pieces.truncate(i + 1),
            4 | 5 => pieces[i] = [TOKENS[random.random_range(0..TOKENS.len())].as_bytes(), &ending].concat(),
            _ => pieces[i] = [format!("{:.2}", random.random_range(-20.0..160.0)).as_bytes(), &ending].concat(),
        }
    }
    pieces.concat()
}

/// `parse` says whether it accepted the input. Some must pass and some must not, or the mutations test nothing.
pub fn fuzz(originals: &[Vec<u8>], parse: impl Fn(&[u8]) -> bool + Sync) {
    let cases: u64 = std::env::var("FUZZ_CASES").map_or(2000, |cases| cases.parse().unwrap());
    let accepts = |&seed: &u64| {
        let input = mutated(&originals[seed as usize % originals.len()], &mut Random::seed_from_u64(seed));
        catch_unwind(AssertUnwindSafe(|| parse(&input)))
            .unwrap_or_else(|_| panic!("case {seed}: {:?}", String::from_utf8_lossy(&input)))
    };
    let accepted = (0..cases).into_par_iter().filter(accepts).count() as u64;
    assert!(accepted > cases / 100 && accepted < cases, "{accepted} of {cases}");
}

fn files(folder: &str, ending: &str) -> Vec<Vec<u8>> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> =
        entries.map(|entry| entry.unwrap().path()).filter(|path| crate::text::extension(path) == ending).collect();
    paths.sort();
    paths.iter().map(|path| std::fs::read(path).unwrap()).collect()
}

#[test]
fn drawings() {
    let curves = "0 SECTION 2 BLOCKS 0 BLOCK 2 B 10 1 20 1 0 ELLIPSE 10 0 20 0 11 4 21 0 40 0.5 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES \
        0 LINE 10 0 20 0 11 90 21 0 0 ARC 10 90 20 30 40 30 50 270 51 90 0 LINE 10 0 20 0.05 11 0 21 60 \
        0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 2 41 1 10 90 20 60 10 40 20 80 10 0 20 60 \
        0 SPLINE 70 1 71 3 11 80 21 20 11 99 21 30 11 80 21 40 0 LWPOLYLINE 70 1 10 10 20 40 42 1 10 30 20 40 \
        0 INSERT 2 B 10 15 20 15 41 -1 50 10 70 3 44 15 0 ENDSEC 0 EOF "
        .replace(' ', "\n");
    let mut binary = Vec::new();
    dxf::Drawing::load(&mut curves.as_bytes()).unwrap().save_binary(&mut binary).unwrap();
    let hatch = "0 SECTION 2 ENTITIES 0 HATCH 210 0 220 0 230 1 91 3 92 2 10 0 20 0 42 0.5 10 90 20 0 10 90 20 60 10 0 20 60 \
        92 0 72 1 10 10 20 20 11 30 21 20 72 2 10 20 20 20 40 10 50 0 51 180 73 0 \
        92 0 72 3 10 50 20 20 11 8 21 0 40 0.5 50 0 51 360 72 4 94 1 40 0 40 0 40 1 40 1 10 70 20 9 10 80 20 9 75 0 0 ENDSEC 0 EOF "
        .replace(' ', "\n");
    let tilted = "0 SECTION 2 ENTITIES 0 CIRCLE 10 0 20 0 30 2 40 30 210 0 220 0.6 230 0.8 \
        0 LWPOLYLINE 70 1 38 2 10 0 20 0 10 9 20 0 10 9 20 9 210 0 220 0.6 230 0.8 0 ENDSEC 0 EOF "
        .replace(' ', "\n");
    let originals = [
        vec![hatch.into_bytes(), tilted.into_bytes()],
        files("samples", "dxf"),
        vec![curves.into_bytes(); 5],
        vec![binary],
    ]
    .concat();
    fuzz(&originals, reads_soundly);
}

/// Every reading that a remedy may ask for, in turn.
pub fn reads_soundly(bytes: &[u8]) -> bool {
    let treatments = [None, Some(Treatment::Cut), Some(Treatment::Mark)];
    let options = ReadOptions {
        open_lines: treatments[bytes.len() % 3],
        dividers: treatments[bytes.len() / 3 % 3],
        overlaps: [None, Some(Overlaps::Weld), Some(Overlaps::Apart), Some(Overlaps::Cut)][bytes.len() % 4],
        paths: [None, None, Some(Paths::Middles), Some(Paths::Whole), None][bytes.len() % 5],
        label_height: (bytes.len() % 2 * 5) as f64,
        ..ReadOptions::default()
    };
    let Ok(drawing) = Drawing::parse(bytes, "part", &options) else { return false };
    assert!(drawing.parts.iter().all(|part| part.region.outline.area() > 0.0 && part.size().length().is_finite()));
    let items = drawing.parts.iter().zip(0..).map(|(part, id)| Item::new(id, part.clone(), 1, Rotations::Any));
    let spacing = Spacing { kerf: 0.8, ..Spacing::default() };
    drop(Batch::new(
        items.collect(),
        vec![Stock::sheet(point(120.0, 60.0), 1)],
        Bed { spacing, ..Bed::default() },
        &mut Vec::new(),
    ));
    !drawing.parts.is_empty()
}

#[test]
fn untidy_drawings() {
    let untidy = r"0 SECTION 2 ENTITIES 0 LWPOLYLINE 70 1 10 0 20 0 10 40 20 0 10 40 20 20 10 40 20 0 10 120 20 0 10 120 20 60 10 0 20 60
        0 LWPOLYLINE 70 1 10 10 20 0 10 20 20 0 10 20 20 4 10 10 20 4 0 CIRCLE 10 60 20 60 40 2 0 LINE 10 90 20 0 11 90 21 60
        0 CIRCLE 10 20 20 30 40 3 0 CIRCLE 10 20 20 30 40 6 0 LINE 8 CUT 10 50 20 5 11 50 21 50 0 LINE 8 CUT 10 45 20 30 11 60 21 30
        0 LWPOLYLINE 70 1 10 70 20 10 10 70.1 20 10 10 70.1 20 40 10 70 20 40 0 POINT 10 100 20 30
        0 TEXT 8 ETCH 10 95 20 10 11 110 21 10 40 4 72 5 1 A%%d 0 MTEXT 8 ETCH 10 95 20 50 40 3 41 9 71 5 1 {\fa;B}\P\S1^2; 0 ENDSEC 0 EOF";
    fuzz(&[untidy.split_whitespace().flat_map(|word| [word, "\n"]).collect::<String>().into_bytes()], reads_soundly);
}

#[test]
fn svg_drawings() {
    let shapes = r##"<svg xmlns="http://www.w3.org/2000/svg" width="120mm" height="80mm" viewBox=" 0 0 120 80 "><g id="cut" fill="none" stroke="red">
        <path id="p" d=" M 0 0 H 90 A 30 30 0 0 1 90 60 C 60 70 30 50 0 60 Z M 10 10 Q 20 30 30 10 z "/>
        <g transform=" matrix( 1 0.2 0 1 40 10 ) rotate( 10 ) scale( 0.2 ) "><use href="#p"/></g></g>
        <polygon points=" 70 30 90 30 80 45 "/></svg>"##;
    let artwork = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox=" 0 0 400 300 "><style> .a { fill : white ; stroke : 2 } </style>
        <clipPath id="c"><circle cx=" 90 " cy=" 90 " r=" 80 "/></clipPath><mask id="m"><rect width=" 300 " height=" 90 " fill="white"/></mask>
        <g clip-path="url(#c)"><path fill-rule="evenodd" d=" M 20 20 h 150 v 99 h -150 z M 21 21 h 148 v 97 h -148 z M 40 40 Q 90 0 99 80 z "/></g>
        <rect x=" 150 " y=" 30 " width=" 99 " height=" 90 " rx=" 9 " mask="url(#m)" opacity=" 0.5 "/><circle class="a" cx=" 190 " cy=" 60 " r=" 12 "/>
        <g id="score"><path d=" M 160 40 L 240 45 " stroke="red" stroke-width=" 1 " stroke-dasharray=" 4 2 0 2 "/><text x=" 160 " y=" 85 "> A7 </text></g></svg>"##;
    fuzz(&[files("samples", "svg"), vec![shapes.into(), artwork.into()]].concat(), reads_soundly);
}

#[test]
fn programs() {
    let posts = Post::built_in().unwrap();
    fuzz(&[files("tests/golden", "nc"), files("tests/programs", "nc")].concat(), |bytes| {
        let (text, post) = (crate::input::decode(bytes, encoding_rs::WINDOWS_1252), &posts[bytes.len() % posts.len()]);
        let run = Run::new(&text, post, &Setup::default()).unwrap();
        assert!(run.totals.seconds.is_finite() && run.totals.cut.is_finite());
        if run.findings.iter().any(|finding| finding.code == Code::Unreadable) {
            return false;
        }
        let within =
            Wanted { line: Some(bytes.len() % 40), along: 0.5, lead_in: (bytes.len() % 3) as f64, pierce: None };
        for wanted in [Wanted { pierce: Some(2), ..Wanted::default() }, within] {
            drop(crate::dryrun::resume(&text, &run, post, &wanted));
        }
        drop((crate::dryrun::tool_off(&run, post), crate::dryrun::frame(&run, post)));
        run.first_error().is_none()
    });
}

#[test]
fn cut_lists_and_job_files() {
    for ending in ["csv", "toml"] {
        fuzz(&files("samples", ending), |bytes| {
            let folder = tempfile::tempdir().unwrap();
            ["bracket.dxf", "cover.dxf", "rib.dxf"]
                .iter()
                .for_each(|name| std::fs::write(folder.path().join(name), "").unwrap());
            let path = folder.path().join("input").with_extension(ending);
            std::fs::write(&path, bytes).unwrap();
            Order::gather(&[path], None, Settings::default(), Vec::new()).is_ok()
        });
    }
}

#[test]
fn places_that_are_fixed_by_hand() {
    let original = "version = 1\n[[part]]\nfile = 'plate 90x60 hole=20 inset=18'\ntabs = 3\ncut-order = 1\n\
        start-at = [[40, 0], [18, 8]]\npierce-at = '35,-6'\ntab-at = '0,30 | 90,1.2in'\n[[stock]]\nsheet = '200x100'\n";
    fuzz(&[original.into()], |bytes| {
        let file = tempfile::Builder::new().suffix(".toml").tempfile().unwrap();
        std::fs::write(&file, bytes).unwrap();
        crate::plan::Request { inputs: vec![file.path().into()], ..Default::default() }.prepare().is_ok()
    });
}

#[test]
fn stock_lists() {
    let original = "material;thickness (in);length;width;count;price;remnant\nsteel;10 ga;1.200,5;600;2;85,50 \
     €;\nss;1/4\";4ft;8ft;;1;yes\n";
    fuzz(&[original.into()], |bytes| {
        let list = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&list, bytes).unwrap();
        let stock = vec![StockRequest::of(Blank::List(list.path().into()))];
        Order::gather(&[], None, Settings::default(), stock).is_ok()
    });
}

#[test]
fn charts() {
    let materials = "[MATERIAL_NUMBER_1]\nNAME = steel 3mm\nPIERCE_HEIGHT = 4\nCUT_SPEED = 900\n\
        [MATERIAL_NUMBER_2]\nNAME = 1/4 in steel 45 A\nPIERCE_HEIGHT = 0.15\nCUT_SPEED = 40\nKERF_WIDTH = 0.06\n";
    let spreadsheet = "material;thickness (in);feed;kerf\nsteel;10 ga;1.200,5;0,05\n;1/4;48 ipm;1,5 mm\n";
    fuzz(&[materials.into(), spreadsheet.into()], |bytes| {
        let chart = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&chart, bytes).unwrap();
        let (mut settings, path) = (Settings::default(), chart.path().display().to_string());
        let material = &mut settings.material;
        (material.material, material.thickness, material.chart) = (Some("steel".into()), "5".parse().ok(), Some(path));
        let plasma = Preset::named("plasma-45").unwrap();
        let Ok(found) = look_up(material, None, &plasma, Unit::Millimetre, &mut Vec::new()) else { return false };
        assert!(found.unwrap().process.resolve().is_ok());
        true
    });
}

#[test]
fn lengths() {
    let originals = ["1 1/2 in", "0,25 mm", "96 x 48 in", "0,90, 180", "120 ipm", "-5,10,20x30 in"];
    fuzz(&originals.map(|text| text.as_bytes().to_vec()), |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let (length, size) =
            (text.parse::<Length>().map(f64::from), text.parse::<Size>().map(|size| size.point().length()));
        assert!(length.iter().chain(&size).all(|value| value.is_finite()));
        assert!(text.parse::<Feed>().iter().all(|feed| feed.value().is_finite()));
        assert!(text.parse::<Rectangle>().iter().all(|own| own.bounds().size().length().is_finite()));
        length.is_ok() || size.is_ok() || text.parse::<Rotations>().is_ok()
    });
}

#[test]
fn shapes() {
    let examples = crate::job::FORMS.iter().map(|form| form.example.replace('=', "= ").into_bytes());
    let signs = ["text A8 height= 30 style=sign border= 9 radius= 4 ", "text i o height= 20 style=welded spacing= 1 "];
    fuzz(&examples.chain(signs.map(Into::into)).collect::<Vec<_>>(), |bytes| {
        let shape = crate::job::Shape::named(&String::from_utf8_lossy(bytes), Path::new(""), Unit::Millimetre);
        let drawing = shape.and_then(|shape| shape.ok()?.drawing("shape", &ReadOptions::default()).ok());
        drawing.is_some_and(|drawing| {
            assert!(drawing.parts.iter().all(|part| part.region.area() > 0.0 && part.size().length().is_finite()));
            !drawing.is_refused()
        })
    });
}

#[test]
fn fonts() {
    /// Its tables of metrics and the outlines of its first letters lie within these first bytes.
    const USED: usize = 40_000;
    let cases: u64 = std::env::var("FUZZ_CASES").map_or(200, |cases| cases.parse().unwrap());
    let is_read = |&seed: &u64| {
        let (mut random, mut font) = (Random::seed_from_u64(seed), dejavu::sans::extra_light().to_vec());
        let reach = if seed % 2 == 0 { 400 } else { USED };
        (0..reach / 40).for_each(|_| font[random.random_range(0..reach)] = random.random());
        let style = crate::drawing::LetteringStyle::Letters;
        let lettering = crate::drawing::Lettering { text: "AB8", font: &font, height: 50.0, spacing: 0.0, style };
        Drawing::of_lettering(&lettering, "text", &ReadOptions::default()).is_ok()
    };
    let read = (0..cases).into_par_iter().filter(is_read).count() as u64;
    assert!(read > 0 && read < cases, "{read} of {cases}");
}

/// A zip of those files, of which the one that is called `*` has the `bytes`.
fn zip_with(files: &[(&str, &str)], bytes: &[u8]) -> Vec<u8> {
    use std::io::Write;
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(if *text == "*" { bytes } else { text.as_bytes() }).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn is_an_order(name: &str, bytes: &[u8]) -> bool {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    Order::gather(&[folder.path().join(name)], None, Settings::default(), Vec::new()).is_ok()
}

#[test]
fn zips_and_bills_of_materials() {
    let list = "Customer: A, PO 12\nItem,Level,Part No,Rev,Qty,Enabled,Due\n1,0,G-1,,2,yes,1/2/27\n1.1,1,K-101,B,3,yes,3 Jan 2027\n";
    let files = [("a/list.csv", "*"), ("b/K-101 Rev B.dxf", ""), ("K-101_A.dxf", "")];
    fuzz(&[list.into()], |bytes| is_an_order("order.zip", &zip_with(&files, bytes)));
    fuzz(&[zip_with(&files, list.as_bytes())], |bytes| is_an_order("order.zip", bytes));
}

#[test]
fn workbooks() {
    const LINKS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind: &str, target: &str| {
        format!(r#"<Relationships><Relationship Id="r" Type="{LINKS}/{kind}" Target="{target}"/></Relationships>"#)
    };
    let (root, links) = (link("officeDocument", "xl/workbook.xml"), link("worksheet", "worksheets/s.xml"));
    let book = r#"<workbook><sheets><sheet name="A" r:id="r"/></sheets></workbook>"#;
    let xlsx = [
        ("_rels/.rels", &root[..]),
        ("xl/workbook.xml", book),
        ("xl/_rels/workbook.xml.rels", &links),
        ("xl/worksheets/s.xml", "*"),
    ];
    let cells = r#"<worksheet> <sheetData> <row r="1"> <c r="A1" t="str"> <v>diameter</v> </c> </row> <row r="2"> <c r="A2"> <v>80.125</v> </c>
        <c r="C2" t="b"> <f>A2</f> <v>1</v> </c> </row> </sheetData> <mergeCells> <mergeCell ref="A2:A9" /> </mergeCells> </worksheet>"#;
    fuzz(&[cells.into()], |bytes| is_an_order("list.xlsx", &zip_with(&xlsx, bytes)));
    let ods = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest/>"),
        ("content.xml", "*"),
    ];
    let cells = r#"<office:spreadsheet> <table:table table:name="A"> <table:table-row><table:table-cell office:value-type="string"><text:p> diameter </text:p></table:table-cell></table:table-row>
        <table:table-row table:number-rows-repeated="2" ><table:table-cell office:value-type="float" office:value="80" /></table:table-row> </table:table> </office:spreadsheet>"#;
    fuzz(&[cells.into()], |bytes| is_an_order("list.ods", &zip_with(&ods, bytes)));
}

#[test]
fn racks() {
    use crate::rack::{Piece, Rack};
    let folder = tempfile::tempdir().unwrap();
    let (path, sheet) = (folder.path().join("rack.db"), Stock::sheet(point(600.0, 400.0), 2));
    let mut pieces = [Stock::remnant(sheet.region(0.0), 1), sheet]
        .map(|own| Piece::new(String::new(), Default::default(), None, own));
    Rack::open_or_start(&path).unwrap().add(&mut pieces, "list", 0).unwrap();
    let original = std::fs::read(&path).unwrap();
    let written: Vec<usize> = (0..original.len()).filter(|&place| original[place] != 0).collect();
    let cases: u64 = std::env::var("FUZZ_CASES").map_or(500, |cases| cases.parse().unwrap());
    let is_read = |&seed: &u64| {
        let (mut random, mut bytes, path) =
            (Random::seed_from_u64(seed), original.clone(), folder.path().join(seed.to_string()));
        (0..3).for_each(|_| bytes[written[random.random_range(0..written.len())]] = random.random());
        std::fs::write(&path, bytes).unwrap();
        let pieces = Rack::open(&path).and_then(|rack| rack.state().and(rack.shelves()).and(rack.pieces()));
        std::fs::remove_file(path).unwrap();
        pieces.is_ok_and(|own| !crate::report::rack_table(&own, Unit::Inch).is_empty())
    };
    let read = (0..cases).into_par_iter().filter(is_read).count() as u64;
    assert!(read > 0 && read < cases, "{read} of {cases}");
}
