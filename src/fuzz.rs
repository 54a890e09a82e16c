//! Seeded mutation of every kind of input that nestcut parses itself. `FUZZ_CASES` sets how many cases each gets.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use crate::budget::Random;
use crate::drawing::{Drawing, ReadOptions};
use crate::dryrun::{Kind, Run, Setup, Wanted};
use crate::job::{Length, Order, Rotations, Settings, Size};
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
fn fuzz(originals: &[Vec<u8>], parse: impl Fn(&[u8]) -> bool + Sync) {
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
    fuzz(&originals, |bytes| {
        let Ok(drawing) = Drawing::parse(bytes, "part", &ReadOptions::default()) else { return false };
        assert!(drawing.parts.iter().all(|part| part.region.outline.area() > 0.0 && part.size().length().is_finite()));
        drawing.parts.iter().for_each(|part| drop(crate::geometry::offset(&part.region, 0.4)));
        !drawing.parts.is_empty()
    });
}

#[test]
fn programs() {
    let posts = Post::built_in().unwrap();
    fuzz(&[files("tests/golden", "nc"), files("tests/programs", "nc")].concat(), |bytes| {
        let (text, post) = (crate::text::decode(bytes, encoding_rs::WINDOWS_1252), &posts[bytes.len() % posts.len()]);
        let run = Run::new(&text, post, &Setup::default()).unwrap();
        assert!(run.totals.seconds.is_finite() && run.totals.cut.is_finite());
        if run.findings.iter().any(|finding| finding.kind == Kind::Unreadable) {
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
            ["bracket.dxf", "rib.dxf"].iter().for_each(|name| std::fs::write(folder.path().join(name), "").unwrap());
            let path = folder.path().join("input").with_extension(ending);
            std::fs::write(&path, bytes).unwrap();
            Order::gather(&[path], None, Settings::default(), Vec::new()).is_ok()
        });
    }
}

#[test]
fn lengths() {
    fuzz(&["1 1/2 in", "0,25 mm", "96 x 48 in", "0,90, 180"].map(|text| text.as_bytes().to_vec()), |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let (length, size) =
            (text.parse::<Length>().map(|length| length.0), text.parse::<Size>().map(|size| size.0.length()));
        assert!(length.iter().chain(&size).all(|value| value.is_finite()));
        length.is_ok() || size.is_ok() || text.parse::<Rotations>().is_ok()
    });
}
