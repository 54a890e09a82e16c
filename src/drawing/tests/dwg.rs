use std::io::Cursor;

use acadrust::types::DxfVersion;
use acadrust::{DwgWriter, DxfReader};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::*;
use crate::budget::Random;

const VERSIONS: [DxfVersion; 4] = [DxfVersion::AC1015, DxfVersion::AC1018, DxfVersion::AC1021, DxfVersion::AC1032];

fn plate() -> String {
    let engraved = on_layer("ETCH", &lines(&[(30.0, 5.0), (40.0, 5.0)]));
    file(
        "0=SECTION 2=TABLES 0=TABLE 2=LAYER 0=LAYER 2=ETCH 62=1 0=ENDTAB 0=ENDSEC",
        &(square(0.0, 0.0, 50.0) + &circle(20.0, 20.0, 5.0) + &engraved),
    )
}

fn dwg(version: DxfVersion) -> Vec<u8> {
    let mut document = DxfReader::from_reader(Cursor::new(plate().into_bytes())).unwrap().read().unwrap();
    document.version = version;
    DwgWriter::write_to_vec(&document).unwrap()
}

fn parsed(bytes: &[u8]) -> Result<Drawing, String> {
    Drawing::parse(bytes, "part", &ReadOptions::default())
}

#[test]
fn it_gives_what_its_dxf_gives() {
    let wanted = read_with(&plate(), &ReadOptions::default());
    for version in VERSIONS {
        let drawing = parsed(&dwg(version)).unwrap();
        assert_parts(&drawing, &[(2500.0 - 25.0 * PI, 1)]);
        assert_eq!(drawing.parts[0].features, wanted.parts[0].features, "{version:?}");
    }
}

#[test]
fn damage_is_refused_or_changes_no_part() {
    let cases: u64 = std::env::var("FUZZ_CASES").map_or(300, |cases| cases.parse().unwrap());
    let originals = VERSIONS.map(dwg);
    let outcome = |seed: u64| {
        let (mut random, mut bytes) = (Random::seed_from_u64(seed), originals[seed as usize % VERSIONS.len()].clone());
        for _ in 0..random.random_range(1..6) {
            let at = random.random_range(6..bytes.len());
            match random.random_range(0..12) {
                0 => bytes.truncate(at + 1),
                1 | 2 => bytes[at..].iter_mut().take(40).for_each(|byte| *byte = 0xff),
                _ => bytes[at] = random.random(),
            }
        }
        let drawing = parsed(&bytes).ok().filter(|drawing| !drawing.is_refused())?;
        Some((seed, drawing.parts.iter().map(|part| part.region.area()).collect::<Vec<f64>>()))
    };
    let mut read: Vec<(u64, Vec<f64>)> = (0..cases).into_par_iter().filter_map(outcome).collect();
    assert!((1..cases * 9 / 10).contains(&(read.len() as u64)), "{} of {cases}", read.len());
    read.retain(|(_, areas)| !matches!(areas[..], [area] if (area - (2500.0 - 25.0 * PI)).abs() < 1e-6));
    assert_eq!(read, []);
}
