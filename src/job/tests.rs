use super::order::inputs;
use super::*;

/// Those of an instance: pure geometry.
pub fn instance_settings() -> Resolved {
    let mut given = Given::default();
    given.from_instances = true;
    given.resolve(&Preset::named("co2").unwrap()).unwrap()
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
        let machining = Given::default().resolve(&Preset::named(name).unwrap()).unwrap().machining;
        assert_eq!(machining.process.gap > 0.0, machining.is_plasma(), "{name}");
    }
}
