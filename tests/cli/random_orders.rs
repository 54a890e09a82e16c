//! Seeded orders of several materials, with random profiles, flags, charts and stock. `RANDOM_ORDERS` says how many,
//! and `FIRST_ORDER` with which seed they begin.

use rand::prelude::*;
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use rayon::prelude::*;

use crate::shop::{Shop, list, programs, text};

struct Machine {
    posts: [&'static str; 2],
    grades: [(&'static str, f64); 5],
    /// Each is given in the profile, by flag, or not at all.
    values: [(&'static str, f64); 4],
}

const MACHINES: [Machine; 2] = [
    Machine {
        posts: ["grbl-plasma", "qtplasmac"],
        grades: [("mild steel", 3.0), ("mild steel", 10.0), ("A36", 5.0), ("stainless", 3.0), ("aluminium", 6.0)],
        values: [("feed", 2500.0), ("kerf", 1.2), ("pierce-time", 0.7), ("lead-in", 5.0)],
    },
    Machine {
        posts: ["grbl", "smoothie"],
        grades: [("acrylic", 3.0), ("acrylic", 6.0), ("plywood", 3.0), ("plywood", 5.0), ("felt", 4.0)],
        values: [("feed", 700.0), ("kerf", 0.3), ("power", 60.0), ("passes", 2.0)],
    },
];
const HEADING: &str = "file,qty,material,thickness\n";

/// Writes the profile, the chart and the stock, and gives the flags that name files, and the others.
fn set_up(shop: &Shop, machine: &Machine, random: &mut Random) -> [String; 2] {
    let (mut process, mut material, mut flags) = (String::new(), String::new(), String::new());
    for (name, value) in machine.values {
        if random.random_bool(0.4) {
            process += &format!("{name} = {value}\n");
        }
        if random.random_bool(0.15) {
            flags += &format!(" --{name} {}", if name == "passes" { 3.0 } else { value * 1.1 });
        }
    }
    if random.random() {
        let (name, thickness) = machine.grades[random.random_range(0..4)];
        material = format!("material = \"{name}\"\nthickness = {thickness}\ndensity = 3.3\n");
    }
    let row = |(place, (name, thickness)): (usize, &(&str, f64))| format!("{name},{thickness},{}\n", 600 + 150 * place);
    shop.write(
        "chart.csv",
        "material,thickness,feed\n".to_owned() + &machine.grades.iter().enumerate().map(row).collect::<String>(),
    );
    let mut files = "--profile profile.toml".to_owned();
    match random.random_range(0..4) {
        0 => material += "chart = \"chart.csv\"\n",
        1 => files += " --chart chart.csv",
        _ => {}
    }
    let post = machine.posts.choose(random).unwrap();
    let preset = if machine.posts[0] == "grbl" { "co2" } else { "plasma-45" };
    let program = format!("post = \"{post}\"\npreset = \"{preset}\"\n");
    shop.write("profile.toml", format!("version = 1\n[program]\n{program}[material]\n{material}[process]\n{process}"));

    let mut stock = "material,thickness,size,price,remnant\n,,500x300,,\n".to_owned();
    for (name, thickness) in machine.grades {
        let rows = ["400x260,20,", "320x220,2 per kg,", "260x170,,yes", "190x150,,yes"];
        let rows = rows.iter().filter(|row| random.random_bool(0.3) && !(name == "felt" && row.contains("kg")));
        stock.extend(rows.map(|row| format!("{name},{thickness},{row}\n")));
    }
    shop.write("stock.csv", stock);
    flags += [" --crop", " --gap 4", " --tabs 1", "", ""].choose(random).unwrap();
    [files, flags]
}

/// Without the line that numbers the sheet.
fn unnumbered(program: &str) -> String {
    program.lines().filter(|line| !line.contains("NESTCUT SHEET")).collect::<Vec<_>>().join("\n")
}

/// Says whether the order was cut. One with a material that is in no chart may be refused.
fn holds_for(seed: u64) -> bool {
    let (shop, random) = (Shop::new(), &mut Random::seed_from_u64(seed));
    let machine = MACHINES.choose(random).unwrap();
    let [files, flags] = set_up(&shop, machine, random);
    let count = random.random_range(2..=3);
    let grades: Vec<_> = machine.grades.sample(random, count).collect();
    let rows = |(name, thickness): &&(&str, f64)| -> String {
        let parts: Vec<_> = ["tag", "rect 80x45", "disc 55", "rib"].sample(random, 2).collect();
        parts.iter().map(|part| format!("{part},{},{name},{thickness}\n", random.random_range(1..4))).collect()
    };
    let groups: Vec<String> = grades.iter().map(rows).collect();
    shop.write("all.csv", HEADING.to_owned() + &groups.concat());
    let job = format!("{files} {flags} --stock stock.csv --generations 0 --threads 1");
    let output = shop.run(&format!("cut all.csv {job} --report all.json"));
    if !output.status.success() {
        assert!(text(&output.stderr).contains("has no `felt`"), "{seed}: {}", text(&output.stderr));
        return false;
    }
    let whole = serde_json::from_str(&shop.read("all.json")).unwrap();
    let together = programs(&shop, &whole);

    for (place, rows) in groups.iter().enumerate() {
        shop.write("one.csv", HEADING.to_owned() + rows);
        let alone = programs(&shop, &shop.cut(&format!("one.csv {job} -o one.nc")));
        let own = together.iter().zip(list(&whole["sheets"])).filter(|(_, sheet)| sheet["material"] == place);
        let own: Vec<String> = own.map(|(program, _)| unnumbered(program)).collect();
        let alone: Vec<String> = alone.iter().map(|program| unnumbered(program)).collect();
        let inputs = ["all.csv", "profile.toml", "stock.csv"].map(|name| shop.read(name)).concat();
        assert!(own == alone, "{seed}: material {place} of {job}\n{inputs}");
    }
    for beside in ["", "--profile profile.toml", &files, &format!("{files} {flags}")] {
        let again = programs(&shop, &shop.cut(&format!("job.nest {beside} --threads 1 -o again.nc")));
        assert!(again == together, "{seed}: posted again with `{beside}`");
    }
    true
}

#[test]
fn a_material_that_is_in_no_chart_keeps_the_profile_s_power_beside_others() {
    let shop = Shop::new();
    shop.write("power.toml", "version = 1\n[process]\npower = 41\n");
    shop.write("all.csv", HEADING.to_owned() + "rib,1,felt,4\nrib,1,plywood,3\n");
    let report = shop.cut("all.csv --sheet 300x200 --profile power.toml --feed 800");
    assert_eq!(report["materials"][0]["settings"]["process"]["power"], 41.0);
}

#[test]
fn each_material_is_cut_as_if_alone_and_is_posted_again_as_it_was() {
    let set = |name: &str, otherwise: u64| std::env::var(name).map_or(otherwise, |text| text.parse().unwrap());
    let (first, count) = (set("FIRST_ORDER", 0), set("RANDOM_ORDERS", 24));
    let cut = (first..first + count).into_par_iter().filter(|&seed| holds_for(seed)).count() as u64;
    println!("{cut} of {count} orders were cut");
    assert!(2 * cut > count);
}
