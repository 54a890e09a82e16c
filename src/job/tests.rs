use super::*;
use crate::geometry::{Contour, point};

/// A job on a strip, with no kerf, margin or leads unless `settings` gives them.
pub fn strip_job(height: f64, parts: Vec<(Contour, u64)>, rotations: &[f64], settings: Settings) -> Job {
    let mut job = Job::new(settings, Preset::named("co2").unwrap(), true).unwrap();
    let item = |((outline, quantity), id)| {
        Item::new(
            id,
            Part::new(format!("part {id}"), &Region::solid(outline), &[], Unit::Millimetre),
            quantity,
            Rotations::Listed(rotations.to_vec()),
        )
    };
    job.add(parts.into_iter().zip(0..).map(item).collect()).unwrap();
    job.stock.push(Stock { size: point(f64::INFINITY, height), remnant: None, count: 1 });
    job
}

#[test]
fn lengths_are_read_as_people_type_them() {
    for (text, millimetres) in [
        ("1250", 1250.0),
        (" 0,2 ", 0.2),
        ("0,125", 0.125),
        ("48in", 1219.2),
        ("1/16\"", 1.5875),
        ("1 1/2 in", 38.1),
        ("4FT", 1219.2),
        ("2.5 m", 2500.0),
    ] {
        assert!((text.parse::<Length>().unwrap().0 - millimetres).abs() < 1e-9, "{text}");
    }
    for text in ["", "NaN", "inf", "1e999", "1/0", "1,250", "3 parsecs", "1e9"] {
        assert!(text.parse::<Length>().is_err(), "{text}");
    }
    assert_eq!("96x48in".parse::<Size>().unwrap().0, point(96.0 * 25.4, 48.0 * 25.4));
    assert_eq!("0, 180".parse(), Ok(Rotations::Listed(vec![0.0, 180.0])));
}

#[test]
fn a_windows_path_keeps_its_drive() {
    let split = |text: &str| {
        inputs::split_quantity(text.as_ref())
            .map(|(path, quantity)| (path.to_string_lossy().into_owned(), quantity))
            .ok()
    };
    assert_eq!(split(r"C:\parts\a.dxf:4"), Some((r"C:\parts\a.dxf".into(), 4)));
    assert_eq!(split(r"C:\parts\a.DXF"), Some((r"C:\parts\a.DXF".into(), 1)));
    assert_eq!([split("a.dxf:0"), split("a.dxf:-2"), split("a.dxf:many")], [None, None, None]);
}

#[test]
fn every_preset_resolves_and_only_plasma_keeps_a_gap() {
    for name in ["fibre", "co2", "diode", "plasma-45"] {
        let job = Job::new(Settings::default(), Preset::named(name).unwrap(), false).unwrap();
        assert_eq!(job.process.gap > 0.0, job.is_plasma(), "{name}");
    }
}
