//! Only what nestcut wrote, or the user named, is replaced or removed.

use crate::shop::Shop;

const THREE_SHEETS: &str = "cut cover.dxf:3 --sheet 170x110 --generations 0";
const ONE_SHEET: &str = "cut cover.dxf --sheet 170x110 --generations 0";

#[test]
fn a_rerun_spares_the_users_files_that_have_names_like_its_own() {
    let shop = Shop::new();
    let theirs = ["plate-1.dxf", "plate-2.svg", "plate-3.pdf"];
    theirs.iter().for_each(|name| shop.write(name, "mine"));
    shop.ok(THREE_SHEETS);
    shop.ok(&format!("{ONE_SHEET} --export-dxf plate.dxf --plot plate.svg --setup-sheet plate.pdf"));
    assert!(!shop.path("job-1.nc").exists());
    for (flag, name) in ["--export-dxf plate.dxf", "--plot plate.svg", "--setup-sheet plate.pdf"].iter().zip(theirs) {
        shop.refuses(&format!("{THREE_SHEETS} {flag}"), &format!("{name}: is not from an earlier run"));
    }
    shop.refuses("inspect rib.dxf cover.dxf --plot plate.svg", "plate-2.svg: is not from an earlier run");
    assert_eq!(theirs.map(|name| shop.read(name)), ["mine"; 3]);
}

#[test]
fn a_name_that_nestcut_chooses_never_replaces_the_users_file() {
    let shop = Shop::new();
    shop.ok(&format!("{ONE_SHEET} -o logo.nc"));
    shop.write("logo.svg", "<svg>art</svg>");
    shop.refuses("plot logo.nc", "give another name with -o");
    shop.write("other.nest", "notes");
    shop.refuses(&format!("{ONE_SHEET} -o other.nc"), "give another name with --save-layout");
    assert_eq!([shop.read("logo.svg"), shop.read("other.nest")], ["<svg>art</svg>", "notes"]);
    for words in ["plot logo.nc -o logo.svg", "plot logo.nc", "plot logo.nc"] {
        shop.ok(words);
    }
    shop.write("logo.svg", shop.read("logo.svg").replace("logo.nc", "with my note"));
    shop.refuses("plot logo.nc", "has been changed since");
}

#[test]
fn a_program_that_the_operator_has_edited_is_theirs() {
    let shop = Shop::new();
    shop.ok(THREE_SHEETS);
    let edited = shop.read("job-2.nc").replace("F800", "F650");
    shop.write("job-2.nc", &edited);
    shop.refuses(THREE_SHEETS, "job-2.nc: is not from an earlier run");
    assert!(shop.warnings(ONE_SHEET).contains("job-2.nc is from an earlier run, but has been changed"));
    assert!(shop.read("job-2.nc") == edited && !shop.path("job-3.nc").exists());
}

#[test]
fn our_own_files_are_replaced_with_or_without_the_folders_list() {
    let shop = Shop::new();
    let every_kind = format!("{THREE_SHEETS} --plot job.png --setup-sheet job.pdf --export-dxf job.dxf");
    let signed = format!("{THREE_SHEETS} --plot job.svg --setup-sheet page.html --export-dxf job.dxf");
    let replays = format!("{THREE_SHEETS} --plot job.html");
    let problems = "inspect rib.dxf cover.dxf --plot seen.svg";
    for words in [&every_kind, &every_kind, "plot job-2.nc", &signed, "plot job-2.nc", &signed, &replays, problems] {
        shop.ok(words);
    }
    for words in [&signed, &replays, problems, "plot job-2.nc", ONE_SHEET] {
        std::fs::remove_file(shop.path(".nestcut-files")).unwrap();
        shop.ok(words);
    }
    assert!(!shop.path("job-1.nc").exists());
}

#[test]
fn a_post_that_a_profile_names_is_an_input() {
    let shop = Shop::new();
    shop.ok(ONE_SHEET);
    shop.write("mine.toml", shop.ok("posts grbl"));
    shop.write("table.toml", "version = 1\n[program]\npost = 'mine.toml'");
    shop.refuses("trace job.nc --profile table.toml -o mine.toml", "is an input");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_mode_and_a_link_stays_a_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let shop = Shop::new();
    let modes = [("job.nc", 0o640), ("real.json", 0o666)];
    for (name, mode) in modes {
        shop.write(name, "old");
        std::fs::set_permissions(shop.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    symlink("real.json", shop.path("link.json")).unwrap();
    shop.ok(&format!("{ONE_SHEET} --report link.json"));
    for (name, mode) in modes {
        assert!(shop.read(name) != "old");
        assert_eq!(shop.path(name).metadata().unwrap().permissions().mode() & 0o777, mode, "{name}");
    }
    assert!(shop.path("link.json").is_symlink());
}
