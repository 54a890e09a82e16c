//! Job files, profiles, cut lists, and the files that users have stored.

use crate::shop::{Shop, list, number};

#[test]
fn flags_beat_the_job_which_beats_the_profile_and_the_preset() {
    let shop = Shop::new();
    shop.copy("samples", "sub");
    shop.write(
        "sub/p.toml",
        "version = 1\n[process]\nkerf = 0.3\nfeed = 500\npower = 40\n[[stock]]\nsheet = '900x900'",
    );
    shop.write("sub/j.toml", "\u{feff}version = 1\r\nprofile = 'P.TOML'\r\n[process]\r\nfeed = '20in'\r\npower = 50\r\n[[part]]\r\nfile = '..\\sub\\Rib.DXF'\r\n");
    let report = shop.cut("sub/j.toml --power 60 --strip 200");
    assert_eq!(
        ["margin", "kerf", "feed", "power"].map(|key| number(&report["settings"]["process"][key])),
        [5.0, 0.3, 508.0, 60.0]
    );
    assert_eq!(report["sheets"][0]["stock"], "200 mm strip");
}

#[test]
fn mistakes_in_a_job_file_are_named_with_their_line() {
    let shop = Shop::new();
    let cases = [
        ("version = 1\n[process]\nkerff = 1", "line 3: unknown key `kerff`. Did you mean `kerf`?"),
        ("version = 1\n[[part]]\nfile = 'rib.dxf'\nquantiy = 2", "Did you mean `quantity`?"),
        ("version = 1\n\n[[part]]\nfile = 'gone.dxf'", "line 3: `gone.dxf` is not found"),
        ("version = 1\n[[part]]\nfile = \"C:\\parts\\a.dxf\"", "single quotes"),
        ("version = 2\nnovelty = 1", "format version 2"),
        ("[process]\nkerf = 1", "version = 1"),
    ];
    for (text, says) in cases {
        shop.write("bad.toml", text);
        shop.refuses("cut bad.toml --strip 500", says);
    }
}

#[test]
fn cut_lists_read_the_same_however_they_are_saved() {
    let shop = Shop::new();
    std::fs::copy(shop.path("rib.dxf"), shop.path("Träger.dxf")).unwrap();
    let clean = "file,quantity\nTräger.dxf,3\ntag.dxf,12\n";
    let utf16: Vec<u8> =
        [0xff, 0xfe].into_iter().chain(clean.replace(',', "\t").encode_utf16().flat_map(u16::to_le_bytes)).collect();
    let texts = [
        clean,
        "\u{feff}Order 17, Friday;;\r\n;;\r\nNote;QTY ; File Name\r\nrush;3,0;TRÄGER.DXF\r\n;;\r\n;12,00; tag\r\nTotal;15;\r\n",
        "sep=|\r\"Part\"|\"Count\"\r\"Träger\"|\"3.0\"\r\".\\tag.dxf\"|12",
        "Träger.dxf;3\n\ntag.dxf;1,2E+01",
    ];
    for bytes in texts
        .map(|text| text.as_bytes().to_vec())
        .into_iter()
        .chain([utf16, encoding_rs::WINDOWS_1252.encode(clean).0.into_owned()])
    {
        shop.write("list.csv", &bytes);
        let parts = shop.json("inspect list.csv")["parts"].clone();
        assert_eq!(
            list(&parts)
                .iter()
                .map(|part| (part["name"].as_str().unwrap(), number(&part["quantity"])))
                .collect::<Vec<_>>(),
            [("Träger", 3.0), ("tag", 12.0)]
        );
    }
    for (text, says) in [
        ("file,qty\n\nrib.dxf,2.5", "line 3: `2.5`"),
        ("file;qty\nrib.dxf;1.000", "`1.000`"),
        ("file,qty\nrib.dxf,", "empty"),
        ("file,howmany\nrib.dxf,4", "`howmany`"),
    ] {
        shop.write("list.csv", text);
        shop.refuses("cut list.csv --strip 500", says);
    }
}

#[test]
fn a_folder_gives_each_drawing_in_it() {
    let shop = Shop::new();
    shop.copy("samples", "parts");
    std::fs::rename(shop.path("parts/rib.dxf"), shop.path("parts/RIB.DXF")).unwrap();
    shop.write("parts/._rib.dxf", "junk");
    assert_eq!(list(&shop.cut("parts:2 --strip 400")["sheets"][0]["placements"]).len(), 10);
}

#[test]
fn the_starter_files_run_and_are_never_overwritten() {
    let shop = Shop::new();
    shop.ok("init new");
    std::fs::copy(shop.path("rib.dxf"), shop.path("new/part.dxf")).unwrap();
    assert_eq!(shop.cut("new/job.toml")["parts"][0]["quantity"], 4);
    shop.refuses("init new", "exists already");
}

/// The files in `tests/stored` are never edited: each is its format as released.
#[test]
fn stored_files_of_version_1_open_whole() {
    let shop = Shop::new();
    shop.copy("tests/stored", ".");
    let report = shop.cut("job-1.toml");
    let settings = &report["settings"];
    assert_eq!(
        [
            &settings["process"]["kerf"],
            &settings["process"]["tabs"],
            &settings["machine"]["rapid"],
            &settings["prices"]["machine_price"]
        ]
        .map(number),
        [1.2, 1.0, 9000.0, 55.0]
    );
    assert!(settings["post"] == "stored" && report["objective"] == "cost" && report["parts"][0]["quantity"] == 2);
    assert!(shop.read("job.nc").contains("N1 G20"));
    let saved = shop.cut("layout-1.nest --pick tightest");
    assert_eq!(
        (list(&saved["sheets"][0]["placements"]).len(), number(&saved["settings"]["process"]["kerf"])),
        (3, 0.3)
    );
    assert!(number(&saved["mark_length"]) > 31.9);
}
