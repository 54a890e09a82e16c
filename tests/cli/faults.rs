//! Bad input and a hostile world: a clear error, and nothing lost.

use std::process::Stdio;

use crate::shop::{Shop, rectangle, text};

#[test]
fn a_bad_job_is_refused_and_leaves_no_file() {
    let shop = Shop::new();
    shop.draw("huge.dxf", &[rectangle(0.0, 0.0, 120.0, 80.0)]);
    let cases = [
        ("gone.dxf --strip 500", "gone.dxf: cannot be read"),
        ("rib.dxf", "no stock"),
        ("cover.dxf --sheet 100x100", "cover is 150.0 x 90.0 mm and does not fit"),
        ("huge.dxf --drawing-units in --sheet 600x400", "--drawing-units mm"),
        ("rib.dxf --strip 500 --kerf -1", "kerf is -1"),
        ("rib.dxf --strip 500 --power NaN", "power is NaN"),
        ("rib.dxf --strip 500 --time 0", "time is 0"),
        ("rib.dxf --strip 500 --threads 0", "threads is 0"),
        ("rib.dxf --strip 500 --margin 250", "no room"),
        ("rib.dxf:0 --strip 500", "quantity `0`"),
        ("rib.dxf:18446744073709551615 --strip 500", "over the limit"),
        ("rib.dxf:2 --strip 500 --order 0", "Name each copy once"),
        ("rib.dxf --strip 500 --post grlb", "Did you mean `grbl`?"),
        ("rib.dxf --strip 500 --post grbl --preset plasma", "does not drive"),
        ("rib.dxf --strip 500 --preset plasma --safe-height 1", "drag the torch"),
        ("rib.dxf --strip 500 --plot a.jpg", "no kind of picture"),
        ("rib.dxf --strip 500 --table 50x50 --generations 0", "on the 50 x 50 mm table"),
        ("rib.dxf --strip 500 -o rib.dxf", "is an input"),
        ("job.toml --export-dxf ./tag.dxf", "is an input"),
        ("rib.dxf --strip 500 --report job.nc", "two outputs"),
        ("rib.dxf --strip 500 -o .", "no ordinary file"),
        ("rib.dxf --strip 500 --report tag.dxf/report.json", "cannot be written"),
    ];
    cases.into_iter().for_each(|(words, says)| shop.refuses(&format!("cut {words}"), says));
    for words in ["cut", "cut rib.dxf --kerf wide", "cut rib.dxf --strip NaN", "cut rib.dxf --sheet 1e99x5", "mill"] {
        assert_eq!(shop.run(words).status.code(), Some(2), "{words}");
    }
}

#[test]
fn a_rerun_leaves_no_stale_sheet_and_spares_other_jobs() {
    let shop = Shop::new();
    let programs = || {
        shop.files()
            .into_iter()
            .filter(|name| name.starts_with("job") && (name.ends_with(".nc") || name.ends_with(".svg")))
            .collect::<Vec<_>>()
            .join(" ")
    };
    shop.cut("cover.dxf --sheet 170x110 -o job-7.nc");
    for (copies, left) in [
        (1, "job-7.nc job.nc job.svg"),
        (3, "job-1.nc job-1.svg job-2.nc job-2.svg job-3.nc job-3.svg job-7.nc"),
        (2, "job-1.nc job-1.svg job-2.nc job-2.svg job-7.nc"),
        (1, "job-7.nc job.nc job.svg"),
    ] {
        shop.cut(&format!("cover.dxf:{copies} --sheet 170x110 --plot job.svg"));
        assert_eq!(programs(), left);
    }
    shop.refuses("cut cover.dxf:7 --sheet 170x110 --generations 0", "job-7.nc: is not from an earlier run");
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let shop = Shop::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output =
        shop.command("cut rib.dxf --strip 200 --generations 0").stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert!(
        output.status.success() && output.stderr.is_empty() && shop.read("job.nc").ends_with("M2\n"),
        "{}",
        text(&output.stderr)
    );
}

/// A limit on file size stands for a full disk. Unless its signal is ignored, it kills the process in mid-write.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_while_writing_keeps_the_old_program() {
    for (trap, code) in [("trap '' XFSZ;", Some(1)), ("", None)] {
        let shop = Shop::new();
        shop.write("job.nc", "old");
        let script = format!("{trap} ulimit -c 0; ulimit -f 2; exec \"$0\" cut job.toml --generations 0");
        let output = std::process::Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_nestcut")])
            .current_dir(shop.path("."))
            .output()
            .unwrap();
        assert_eq!((output.status.code(), &shop.read("job.nc")[..]), (code, "old"));
        assert!(
            code.is_none()
                || (text(&output.stderr).contains("job.nc: cannot be written")
                    && shop.files().iter().all(|name| !name.starts_with('.')))
        );
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_search_and_writes_the_best_so_far() {
    use std::io::BufRead;
    let shop = Shop::new();
    let mut child =
        shop.command("cut job.toml --time 900").stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    // The drawing's warning comes after the handler is in place.
    let mut stderr = std::io::BufReader::new(child.stderr.take().unwrap());
    stderr.read_line(&mut String::new()).unwrap();
    std::thread::sleep(std::time::Duration::from_millis(500));
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert!(child.wait().unwrap().success());
    assert!(
        shop.files().iter().any(|name| name.ends_with(".nc") && shop.run(&format!("check {name}")).status.success())
    );
}
