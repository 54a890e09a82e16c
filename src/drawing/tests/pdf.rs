use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::svg::options_of;
use super::*;

/// Draws in millimetres.
const MILLIMETRES: &str = "2.834646 0 0 2.834646 0 0 cm 0.1 w";
const PLATE: &str = "10 10 100 60 re S 20 20 10 10 re S";
const RESOURCES: &str = "/Resources << /Properties << /A 3 0 R /B 4 0 R >> /XObject << /Form 5 0 R /Scan 6 0 R >> \
    /Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >> /ExtGState << /Clear << /CA 0 >> >> >>";

fn stream(keys: &str, bytes: &[u8]) -> Vec<u8> {
    [format!("<< {keys} /Length {} >>\nstream\n", bytes.len()).as_bytes(), bytes, b"\nendstream"].concat()
}

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut packer = ZlibEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

/// A page for each stream. Layer `A` is named Engrave, layer `B` is off, and `Form` draws the `form`.
fn pdf_of(streams: Vec<Vec<u8>>, page_keys: &str, form: &str, trailer: &str) -> Vec<u8> {
    let kids: String = (0..streams.len()).map(|page| format!("{} 0 R ", 7 + 2 * page)).collect();
    let mut objects: Vec<Vec<u8>> = vec![
        "<< /Type /Catalog /Pages 2 0 R /OCProperties << /OCGs [3 0 R 4 0 R] /D << /OFF [4 0 R] >> >> >>".into(),
        format!("<< /Type /Pages /Kids [{kids}] /Count {} /MediaBox [0 0 600 300] >>", streams.len()).into(),
        "<< /Type /OCG /Name <FEFF0045006E00670072006100760065> >>".into(),
        "<< /Type /OCG /Name (Spare) >>".into(),
        stream(&format!("/Subtype /Form /BBox [0 0 600 300] {RESOURCES}"), form.as_bytes()),
        stream("/Subtype /Image /Width 1 /Height 1 /ColorSpace /DeviceGray /BitsPerComponent 8", b"x"),
    ];
    for own in streams {
        let contents = objects.len() + 2;
        objects.extend([
            format!("<< /Type /Page /Parent 2 0 R {page_keys} {RESOURCES} /Contents {contents} 0 R >>").into(),
            own,
        ]);
    }
    let (mut file, mut table) =
        (b"%PDF-1.6\n".to_vec(), format!("xref\n0 {}\n0000000000 65535 f \n", objects.len() + 1));
    for (object, number) in objects.iter().zip(1..) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    let end =
        format!("trailer\n<< /Size {} /Root 1 0 R {trailer} >>\nstartxref\n{}\n%%EOF\n", objects.len() + 1, file.len());
    [file, table.into(), end.into()].concat()
}

fn page(commands: &str) -> Vec<u8> {
    stream("", format!("{MILLIMETRES} {commands}").as_bytes())
}

fn pdf(commands: &str) -> Vec<u8> {
    pdf_of(vec![page(commands)], "", "40 20 10 10 re S", "")
}

fn read_pdf(bytes: &[u8], flags: &str) -> Drawing {
    Drawing::parse(bytes, "part", &options_of(flags)).unwrap()
}

fn refused(bytes: &[u8], flags: &str) -> String {
    Drawing::parse(bytes, "part", &options_of(flags)).err().expect("it is read")
}

#[test]
fn it_is_read_as_it_shows() {
    for (commands, wanted) in [
        (PLATE.to_owned(), (5900.0, 1)),
        (format!("0 w {PLATE}"), (5900.0, 1)),
        (format!("{PLATE} /Form Do"), (5800.0, 2)),
        (format!("{PLATE} /OC /B BDC /Form Do EMC"), (5900.0, 1)),
        (format!("{PLATE} /Clear gs /Form Do"), (5900.0, 1)),
        (format!("{PLATE} 900 0 10 10 re S"), (5900.0, 1)),
        ("0.5 g 10 10 100 60 re B 20 20 10 10 re S".into(), (5900.0, 1)),
        ("1 g 0 0 300 200 re f 0 g 10 10 100 60 re f 0 0 0 0 k 20 20 10 10 re f".into(), (5900.0, 1)),
        ("0 0 60 100 re W n 10 10 100 60 re 20 20 10 10 re f*".into(), (2900.0, 1)),
    ] {
        let drawing = read_pdf(&pdf(&commands), "");
        assert_parts(&drawing, &[wanted]);
        assert_eq!(drawing.parts[0].features, [], "{commands}");
    }
}

#[test]
fn it_is_neither_mirrored_nor_scaled_but_as_its_page_says() {
    let hole =
        |keys: &str| read_pdf(&pdf_of(vec![page(PLATE)], keys, "", ""), "").parts[0].region.holes[0].bounds().centre();
    for (keys, wanted) in [("", [15.0, 15.0]), ("/Rotate 90", [15.0, 85.0]), ("/UserUnit 10", [150.0, 150.0])] {
        assert!(hole(keys).distance(crate::geometry::point(wanted[0], wanted[1])) < 1e-3, "{keys}: {}", hole(keys));
    }
}

#[test]
fn layers_dashes_and_text_are_worked_as_in_an_svg() {
    let marks = |commands: &str| read_pdf(&pdf(&format!("{PLATE} {commands}")), "").parts[0].length_of(Operation::Mark);
    assert!((marks("/OC /A BDC /Form Do EMC") - 40.0).abs() < 1e-3);
    assert!((marks("/OC /A BDC [6 5] 0 d 40 50 m 90 50 l S EMC") - 30.0).abs() < 1e-3);
    let text = "BT /F 12 Tf 50 30 Td (A-17) Tj ET";
    assert!(marks(text) == 0.0 && marks(&format!("/OC /A BDC {text} EMC")) > 50.0);
    let uncut = read_pdf(&pdf(&format!("{PLATE} {text}")), "--layer style:text=cut");
    assert!(uncut.parts[0].region.holes.len() == 1 && says(&uncut, "font is missing"));
}

#[test]
fn other_pages_are_named_and_can_be_chosen() {
    let two = pdf_of(vec![page(PLATE), page("10 10 50 50 re S")], "", "", "");
    let first = read_pdf(&two, "");
    assert_parts(&first, &[(5900.0, 1)]);
    assert!(says(&first, "has 2 pages") && suggests(&first, "--page all"));
    assert_parts(&read_pdf(&two, "--page 2"), &[(2500.0, 0)]);
    assert_parts(&read_pdf(&two, "--page all"), &[(5900.0, 1), (2500.0, 0)]);
    assert!(refused(&two, "--page 3").contains("no page 3"));
}

#[test]
fn what_cannot_be_cut_is_refused_with_the_reason() {
    let (whole, flate) =
        (packed(format!("{MILLIMETRES} {}", PLATE.replace('S', "S ").repeat(9)).as_bytes()), "/Filter /FlateDecode");
    let with_stream = |bytes: &[u8]| pdf_of(vec![stream(flate, bytes)], "", "", "");
    assert_parts(&read_pdf(&with_stream(&whole), ""), &[(5900.0, 1)]);
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 4;
    let key = format!("<{}>", "ab".repeat(32));
    let lock = format!("/ID [(a) (a)] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O {key} /U {key} >>");
    let notice = "BT /F 4 Tf 9 30 Td (This is an Adobe Illustrator File that was saved without PDF Content.) Tj ET";
    for (bytes, words) in [
        (pdf("100 0 0 100 0 0 cm /Scan Do"), "is a scan or a picture"),
        (pdf(notice), "without its PDF content"),
        (pdf(PLATE)[..1100].to_vec(), "cut short"),
        (with_stream(&whole[..whole.len() - 9]), "damaged"),
        (with_stream(&flipped), "damaged"),
        (with_stream(&packed(&vec![b' '; 257 << 20])), "limit of 256 MB"),
        (pdf_of(vec![page(PLATE)], "", "", &lock), "password"),
        // A form that draws only itself.
        (pdf_of(vec![page("/Form Do")], "", "/Form Do /Form Do", ""), "nothing to cut"),
        (b"%!PS-Adobe-3.0".to_vec(), "old Illustrator"),
    ] {
        assert!(refused(&bytes, "").contains(words), "{words}: {}", refused(&bytes, ""));
    }
}

#[test]
fn mutations() {
    let busy = "q 0 0 90 90 re W n 1 0 0 RG /OC /A BDC /Form Do [3 2] 1 d 40 50 m 50 60 70 40 90 50 c S \
        BT /F 9 Tf 50 30 Td (A7) Tj ET EMC Q 0.4 g 60 15 m 70 15 l 65 25 l h f* 1 g 62 16 2 2 re f";
    let originals = [pdf(&format!("{PLATE} {busy}")), pdf_of(vec![page(busy), page(PLATE)], "/Rotate 90", PLATE, "")];
    crate::fuzz::fuzz(&originals, crate::fuzz::reads_soundly);
}
