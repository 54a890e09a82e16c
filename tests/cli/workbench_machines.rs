//! The workbench keeps machines, materials and jobs apart.

use serde_json::{Value, json};

use crate::served::Served;
use crate::shop::{Shop, codes, list, programs, text};

fn choose(served: &Served<'_>, material: &str, thickness: &str) {
    served.edit(json!({ "kind": "set", "values": { "material": material, "thickness": thickness } }));
}

fn on_plasma<'a>(shop: &'a Shop, parts: &[&str]) -> Served<'a> {
    let served = Served::with_parts(shop, parts);
    served.set("post", "grbl-plasma");
    served
}

#[test]
fn no_choice_in_a_new_job_changes_an_earlier_jobs_program() {
    let shop = Shop::new();
    let mut served = Served::with_parts(&shop, &["tag.dxf"]);
    served.set("feed", "1234");
    served.nest();
    let program = served.program();
    for (name, value) in
        [("post", "linuxcnc"), ("post", "grbl-plasma"), ("post", "grbl"), ("preset", "diode"), ("feed", "777")]
    {
        served.new_job();
        served.set(name, value);
        assert_eq!(served.value(name), value);
        let later = std::mem::replace(&mut served.job, "job".into());
        assert_eq!(served.program(), program, "after {name} of {later}");
    }
}

#[test]
fn a_machine_remembers_its_own_values_for_each_material() {
    let shop = Shop::new();
    let mut served = on_plasma(&shop, &["tag.dxf"]);
    let own = |served: &Served<'_>| ["feed", "kerf"].map(|name| served.value(name));
    served.edit(json!({ "kind": "set", "values": { "feed": "1234", "kerf": "1.7" } }));
    choose(&served, "mild steel", "3");
    assert_eq!(own(&served), ["1234", "1.7"]);
    choose(&served, "mild steel", "10");
    assert_eq!(own(&served), [Value::Null, Value::Null]);
    served.set("feed", "555");
    served.set("lead-in", "7");

    served.edit(json!({ "kind": "new-machine", "name": "second" }));
    served.set("post", "grbl-plasma");
    assert_eq!([served.value("feed"), served.value("lead-in")], [Value::Null, Value::Null]);
    served.edit(json!({ "kind": "use-machine", "name": "grbl-plasma" }));
    assert_eq!([served.value("feed"), served.value("lead-in")], ["555", "7"]);

    served.new_job();
    served.drop_files(&["rib.dxf"]);
    choose(&served, "mild steel", "3");
    served.nest();
    assert!(own(&served) == ["1234", "1.7"] && served.program().contains("F1234"));
}

#[test]
fn the_feed_that_is_shown_for_a_parts_material_is_the_one_that_is_used() {
    let shop = Shop::new();
    let served = on_plasma(&shop, &["tag.dxf", "rib.dxf"]);
    served.set("feed", "1111");
    for (place, thickness) in ["3", "6"].into_iter().enumerate() {
        served.set_part(place, "material", "mild steel");
        served.set_part(place, "thickness", thickness);
    }
    assert!(served.value("feed").is_null());
    served.edit(json!({ "kind": "set", "values": { "feed": "987" }, "material": 1 }));
    let shown = [0, 1].map(|material| served.get(&format!("job?material={material}")));
    assert!(shown[0]["values"]["feed"].is_null() && shown[1]["values"]["feed"] == "987");
    let report = shop.cut("jobs/job/job.toml");
    let [first, second] = &programs(&shop, &report)[..] else { panic!("{report}") };
    assert!(first.contains(&format!("F{}", shown[0]["usual"]["feed"].as_str().unwrap())) && second.contains("F987"));
    assert!(!first.contains("F987") && !first.contains("F1111") && !codes(&report).contains(&"value-replaced"));
    served.assert_the_command_line_repeats(&served.nest());
    assert!(text(&served.download(&served.get("layout"), "program&sheet=1").body).contains("F987"));
}

#[test]
fn a_profile_may_hold_values_for_each_material() {
    let shop = Shop::new();
    shop.write("own.toml", "version = 1\n[program]\npost = 'grbl-plasma'\n[[cutting]]\nmaterial = 'mild steel'\nthickness = 6\nfeed = 987\n");
    let feed = |words: &str| shop.cut(&format!("{words} --profile own.toml"))["settings"]["process"]["feed"].clone();
    let job = "tag.dxf --sheet 300x200 --material \"mild steel\"";
    assert_ne!(feed(&format!("{job} --thickness 3")), 987.0);
    assert_eq!(feed(&format!("{job} --thickness 6")), 987.0);
    assert_eq!(feed(&format!("{job} --thickness 6 --feed 900")), 900.0);
    assert_eq!(feed("job.nest"), 900.0);
    shop.write("own.toml", "version = 1\n[[cutting]]\nfeed = 987\n");
    shop.refuses("cut tag.dxf --profile own.toml", "names no material");
}

#[test]
fn a_machine_is_renamed_and_deleted_and_its_jobs_keep_their_programs() {
    let shop = Shop::new();
    let mut served = Served::with_parts(&shop, &["tag.dxf"]);
    served.set("feed", "1234");
    served.nest();
    let program = served.program();
    served.new_job();
    served.edit(json!({ "kind": "rename-machine", "name": "Big laser" }));
    served.new_job();
    assert!(served.get("overview")["machines"] == json!(["Big laser"]) && served.value("feed") == "1234");
    served.edit(json!({ "kind": "delete-machine" }));
    assert!(served.get("overview")["machines"] == json!([]) && served.value("post").is_null());
    served.job = "job".into();
    assert!(served.program() == program && served.get("job")["machine"] == "Big laser (deleted)");
    served.new_job();
    assert!(served.get("job")["machine"].is_null());
}

#[test]
fn no_download_outlives_an_edit_to_a_post_or_a_chart() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &["tag.dxf"]);
    served.upload("parts", &[("own.toml", shop.ok("posts grbl").as_bytes())]);
    served.upload("chart", &[("chart.csv", b"material,thickness,feed\nbirch,3,1234\n")]);
    choose(&served, "birch", "3");
    served.nest();
    for (file, from, to, wanted) in
        [("chart.csv", "1234", "4321", "F4321"), ("own.toml", "G17 G94", "G17 G54", "G17 G54")]
    {
        let (before, path) = (served.get("layout"), format!("jobs/machines/files/{file}"));
        shop.write(&path, shop.read(&path).replace(from, to));
        assert_eq!(served.download(&before, "program").status, 409, "{file}");
        assert!(served.program().contains(wanted), "{file}");
        served.assert_the_command_line_repeats(&served.get("layout"));
    }
}

#[test]
fn an_inch_shop_sees_inches() {
    let shop = Shop::new();
    let served = on_plasma(&shop, &[]);
    served.set("shop-units", "in");
    served.upload("parts", &[("list.csv", b"length,width,qty,material,thickness\n4,2,1,mild steel,1/4\n")]);
    choose(&served, "mild steel", "6.35mm");
    let job = served.get("job");
    assert_eq!([&job["values"]["thickness"], &job["parts"][0]["thickness"]], ["0.25", "0.25"]);
}

#[test]
fn a_test_cut_is_for_the_jobs_machine_and_material() {
    let shop = Shop::new();
    let served = on_plasma(&shop, &[]);
    choose(&served, "mild steel", "6");
    served.set("feed", "987");
    for test in ["kerf-test", "material-test"] {
        let answer = served.request("GET", &format!("download?what={test}"), b"");
        assert_eq!(answer.status, 200, "{}", text(&answer.body));
        let mut zip = zip::ZipArchive::new(std::io::Cursor::new(answer.body)).unwrap();
        shop.write("test.nc", std::io::read_to_string(zip.by_name(&format!("{test}.nc")).unwrap()).unwrap());
        assert!(zip.by_name(&format!("{test}.pdf")).is_ok() && list(&shop.check("test.nc")["findings"]).is_empty());
        assert!(test == "material-test" || shop.read("test.nc").contains("F987"));
    }
}

#[test]
fn a_layers_own_feed_is_named_when_its_part_changes_material() {
    let shop = Shop::new();
    let served = Served::with_parts(&shop, &["rib.dxf", "tag.dxf"]);
    let choose = |material: &str| {
        let edit = json!({ "kind": "set", "values": { "material": material, "thickness": "3" } });
        served.ok(json!({ "do": "edit", "edit": edit }))["notices"].to_string()
    };
    served.set_part(0, "flags", "--layer 0=cut,feed=900");
    assert!(!choose("plywood").contains("own feed"));
    let told = choose("acrylic");
    assert!(told.contains("rib.dxf keeps a layer's own feed") && !told.contains("tag.dxf"), "{told}");
}
