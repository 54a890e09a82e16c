//! Each material is nested apart, on its own stock and with its own chart row.

use serde_json::Value;

use crate::shop::{Shop, assert_near, has_word, list, number, rectangle};

const PLASMA: &str = "--post grbl-plasma";
const LIST: &str = "file,quantity,material,thickness\ncover.dxf,2,mild steel,3\nrib.dxf,3,stainless steel,6\nbracket.dxf,1,mild steel,3\n";
const STOCK: &str =
    "material,thickness,size,count,price\nmild steel,3,1000x500,2,18.50\nstainless steel,6,600x400,,1064\n";

/// For each sheet, its stock and the names of its parts.
fn sheets(report: &Value) -> Vec<String> {
    let sheet = |sheet: &Value| {
        let mut names: Vec<&str> = list(&sheet["placements"]).iter().map(|own| own["name"].as_str().unwrap()).collect();
        names.sort_unstable();
        format!("{}: {}", sheet["stock"].as_str().unwrap(), names.join(" "))
    };
    list(&report["sheets"]).iter().map(sheet).collect()
}

fn with_lists(shop: &Shop, parts: impl AsRef<[u8]>, stock: impl AsRef<[u8]>) -> Value {
    shop.write("parts.csv", parts);
    shop.write("stock.csv", stock);
    shop.cut(&format!("parts.csv --stock stock.csv {PLASMA}"))
}

#[test]
fn each_material_has_its_own_sheets_chart_row_and_totals() {
    let shop = Shop::new();
    let report = with_lists(&shop, LIST, STOCK);
    assert_eq!(sheets(&report), ["1000 x 500 mm sheet: bracket cover cover", "600 x 400 mm sheet: rib rib rib"]);
    let programs = ["job-1.nc", "job-2.nc"].map(|name| shop.read(name));
    assert!(has_word(&programs[0], &["F3960"]) && programs[0].contains("(MATERIAL 3 mm mild steel)"));
    assert!(has_word(&programs[1], &["F900"]) && programs[1].contains("(NESTCUT SHEET 2 OF 2 "));
    let materials = list(&report["materials"]);
    assert_near(&report["seconds"], materials.iter().map(|own| number(&own["seconds"])).sum(), 1e-9);
    assert_near(&materials[1]["cost"]["material"], 1064.0 * number(&materials[1]["length"]) / 600.0, 1e-6);
    assert_eq!(
        [&report["sheets"][1]["material"], &report["parts"][2]["material"], &report["parts"][2]["id"]],
        [1, 1, 2]
    );

    shop.ok("cut job.nest -o again.nc --leftover rest.dxf");
    assert_eq!(["again-1.nc", "again-2.nc"].map(|name| shop.read(name)), programs);
    assert_near(&shop.json("inspect rest-2.dxf")["parts"][0]["width"], 600.0, 1e-6);
}

#[test]
fn lists_give_the_same_programs_however_they_are_typed() {
    let shop = Shop::new();
    let result = |parts: &str, stock: &str| {
        let report = with_lists(&shop, parts, stock);
        (shop.read("job-1.nc"), shop.read("job-2.nc"), report["cost"].clone())
    };
    let clean = result(LIST, STOCK);
    for parts in [
        LIST.replacen("mild steel,3", "MILD-STEEL,3mm", 1).replace("stainless steel,6", "SS, 6.0 MM"),
        LIST.replace(',', ";").replace("mild steel;3", "Steel;3,0").replace('\n', "\r\n"),
        LIST.replace("material,thickness", "Werkstoff,Dicke [cm]").replace(",3\n", ",0.3\n").replace(",6\n", ",0.6\n"),
        "file,qty,material\ncover,2,3mm mild steel\nrib,3,Stainless Steel 6 mm\nbracket,1,mild steel (3mm)\n".into(),
    ] {
        assert_eq!(result(&parts, STOCK), clean, "{parts}");
    }
    for stock in [
        "\u{feff}Our rack;;\nMaterial;Thickness;Length;Width;Qty;Cost\nSteel;3,0;1.000;500;2;18,50 €\nInox;6mm;600;400;-;1.064,00 €\n",
        "PRICE\tSIZE\tTHK\tMATERIAL\tIN STOCK\n$18.50\t1000 X 500\t3\tms\t2\n\"$1,064.00\"\t60x40cm\t6\tstainless\t\n$5\t9x9\t3\tms\t0\n",
    ] {
        assert_eq!(result(LIST, stock), clean, "{stock}");
    }
    let in_inches = |thickness: &str| {
        let report = with_lists(
            &shop,
            format!("file,quantity,material,thickness\nrib.dxf,1,steel,{thickness}\n"),
            "size\n300x300\n",
        );
        (number(&report["material"]["thickness"]) * 1000.0).round()
    };
    assert_eq!(
        ["1/8\"", "\"1/8\"\"\"", ".125\"", "1/8", "0.125 IN", "11 ga", "11GA"].map(in_inches),
        [3175.0, 3175.0, 3175.0, 3175.0, 3175.0, 3038.0, 3038.0]
    );
}

#[test]
fn a_doubt_about_a_material_is_named() {
    let shop = Shop::new();
    for (parts, stock, says) in [
        (LIST.replace("1,mild steel", "1,"), STOCK.into(), "bracket.dxf: names no material"),
        (LIST.replace("1,mild steel,3", "1,mild steel,"), STOCK.into(), "bracket.dxf: names no thickness"),
        (LIST.replace("steel,6", "steel,thick"), STOCK.into(), "line 3: `thick` is no thickness"),
        (LIST.replace("steel,6", "steel,5"), STOCK.into(), "no stock of 5 mm stainless steel. The nearest is 6 mm"),
        (LIST.replace("steel,6", "steel,20"), "size\n900x900\n".into(), "for rib.dxf, 20 mm stainless steel is beyond"),
        ("file,quantity\nrib.dxf,1\n".into(), STOCK.into(), "the parts name neither"),
        (LIST.into(), STOCK.replace("18.50", "18,50"), "line 2: it has more cells"),
        (LIST.into(), STOCK.replace("18.50", "21/dozen"), "it is not plain what the price"),
        (LIST.into(), STOCK.replace("size", "note"), "has no heading row"),
    ] {
        shop.write("parts.csv", parts);
        shop.write("stock.csv", stock);
        shop.refuses(&format!("cut parts.csv --stock stock.csv {PLASMA}"), says);
    }
    let report = with_lists(&shop, LIST.replace("1,mild steel,3", "1,mild steel,1/8"), "size\n900x900\n");
    assert!(report["warnings"].to_string().contains("3 mm mild steel and 3.175 mm mild steel are nested apart"));
    assert_eq!(list(&report["sheets"]).len(), 3);
    let slips = with_lists(&shop, LIST, format!("{STOCK}mild stel,3,500x500,1,2\nsteel,3,2000x1000,,\n"));
    let slips = slips["warnings"].to_string();
    assert!(slips.contains("3 mm mild stel is not used") && slips.contains("1000 mm sheet has no price"), "{slips}");
    let warnings = shop
        .warnings(&format!("cut parts.csv --sheet 900x900 --remnant cover.dxf --feed 999 --generations 0 {PLASMA}"));
    assert!(warnings.contains("the same --feed") && warnings.contains("cover.dxf is not used"), "{warnings}");
}

#[test]
fn a_material_that_no_chart_has_is_a_note_unless_it_needs_its_own_values() {
    let shop = Shop::new();
    shop.write("one.csv", "file,quantity,material\nrib.dxf,2,oak veneer\n");
    assert!(
        shop.cut("one.csv --strip 300")["warnings"]
            .to_string()
            .contains("oak veneer is cut with the co2 preset's values")
    );
    shop.write("two.csv", "file,quantity,material\nrib.dxf,2,red felt\ncover.dxf,1,blue felt\n");
    shop.refuses("cut two.csv --strip 300", "has no `red felt`");
    assert_eq!(sheets(&shop.cut("two.csv --strip 300 --feed 2000")), ["300 mm strip: rib rib", "300 mm strip: cover"]);
    shop.ok("cut job.nest");
}

#[test]
fn a_job_file_gives_parts_and_stock_their_materials() {
    let shop = Shop::new();
    let job = "version = 1\nmaterial = { name = 'mild steel', thickness = 3 }\n\
        part = [{ file = 'rib.dxf' }, { file = 'cover.dxf', thickness = '1/4in' }]\n\
        stock = [{ sheet = '300x300', thickness = 3, price = 9 }, { remnant = 'rest.dxf', material = 'steel', thickness = 6.35 }]\n";
    shop.write("two.toml", job);
    shop.draw("rest.dxf", &[rectangle(0.0, 0.0, 250.0, 200.0)]);
    let report = shop.cut(&format!("two.toml {PLASMA}"));
    assert_eq!(sheets(&report), ["300 x 300 mm sheet: rib", "250 x 200 mm remnant: cover"]);
}

#[test]
fn the_cheapest_mix_of_sizes_is_chosen() {
    let shop = Shop::new();
    // The three sizes take 12, 4 and 1 of the squares.
    let sizes = [("430x330", 12), ("230x230", 4), ("130x130", 1)];
    for (count, prices) in [(17, [10, 4, 2]), (14, [10, 3, 2]), (21, [10, 6, 1]), (13, [11, 4, 3]), (205, [10, 4, 2])] {
        let rows: String = sizes.iter().zip(prices).map(|(size, price)| format!("{},{price}\n", size.0)).collect();
        shop.write("stock.csv", format!("size,price\n{rows}"));
        shop.write("parts.csv", format!("rect 100x100,{count}\n"));
        let report = shop.cut("parts.csv --stock stock.csv --generations 5");
        let mut least = vec![0; count + 1];
        for parts in 1..=count {
            least[parts] = sizes
                .iter()
                .zip(prices)
                .map(|(size, price)| price + least[parts.saturating_sub(size.1)])
                .min()
                .unwrap();
        }
        let paid: f64 = list(&report["sheets"]).iter().map(|sheet| number(&sheet["stock_price"])).sum();
        assert_eq!(paid, f64::from(least[count]), "{count}");
    }
}
