//! Several orders in one job: due dates, quotes, labels and the cover.

use serde_json::Value;

use crate::shop::{Shop, codes, list, number};

const JOB: &str = "--sheet 500x300 --machine-price 60 --material-price 30";
const ORDERS: &str = "file,qty,customer,order,rev,due\nrect 140x90,14,Late & <Co>,7,,2027-03-01\nrect 60x40,9,,,,\n\
    rect 140x90,11,Soon,9/1,B,2027-01-05\ndisc 70,12,Middle,8,,2027-02-01\n";

fn sheets_of(report: &Value, customer: &str) -> Vec<usize> {
    let has_it = |sheet: &Value| list(&sheet["placements"]).iter().any(|own| own["customer"] == customer);
    list(&report["sheets"]).iter().enumerate().filter(|own| has_it(own.1)).map(|own| own.0).collect()
}

/// Its name, quantity, price and amount.
fn lines(shop: &Shop, file: &str) -> Vec<(String, f64, f64, f64)> {
    let text = shop.read(file);
    let line = |row: csv::StringRecord| {
        let [quantity, each, amount] = [8, 9, 10].map(|place| row[place].parse().unwrap_or(0.0));
        (row[0].to_owned(), quantity, each, amount)
    };
    csv::Reader::from_reader(text.as_bytes()).records().map(|row| line(row.unwrap())).collect()
}

#[test]
fn the_soonest_due_are_on_the_first_sheets() {
    let shop = Shop::new();
    shop.write("list.csv", ORDERS);
    for seed in 1..4 {
        let report = shop.cut(&format!("list.csv {JOB} --seed {seed} --generations 1"));
        // At most ten of them fit on a sheet.
        assert_eq!(sheets_of(&report, "Soon"), [0, 1]);
        assert!(sheets_of(&report, "Middle").last() <= sheets_of(&report, "Late & <Co>").last());
    }
    let saved = shop.cut("job.nest");
    assert_eq!(
        [&saved["parts"][2]["due"], &saved["parts"][2]["revision"], &saved["parts"][2]["order"]],
        ["2027-01-05", "B", "9/1"]
    );
    // When the stock runs out, it is the later parts that are left.
    shop.run("cut list.csv --sheet 500x300:2 --generations 0 --report short.json");
    let short: Value = serde_json::from_str(&shop.read("short.json")).unwrap();
    assert!(short["parts"][2]["left"] == 0 && number(&short["parts"][0]["left"]) > 0.0);
}

#[test]
fn a_doubtful_date_is_read_by_the_others_or_reported() {
    let shop = Shop::new();
    for (other, due, is_doubted) in
        [("1/13/2027", "2027-02-03", false), ("13/1/2027", "2027-03-02", false), ("soon", "2027-03-02", true)]
    {
        shop.write("list.csv", format!("file,qty,Due date\nrib,1,2/3/2027\nrib,1,{other}"));
        let report = shop.cut("list.csv --strip 300");
        assert_eq!((&report["parts"][0]["due"], codes(&report).contains(&"due-date")), (&due.into(), is_doubted));
    }
    shop.write("own.toml", "version = 1\n[[part]]\nfile = 'rib.dxf'\ndue = 2027-01-31\norder = 12");
    let report = shop.cut("own.toml --strip 300 --customer Acme --order-number 5");
    assert_eq!(
        [&report["parts"][0]["due"], &report["parts"][0]["order"], &report["parts"][0]["customer"]],
        ["2027-01-31", "12", "Acme"]
    );
}

#[test]
fn each_order_has_its_own_quote_and_they_add_up() {
    let shop = Shop::new();
    shop.write("list.csv", ORDERS);
    let terms = "--setup-charge 10.01 --minimum-charge 12 --quantity-break 12=10% --currency EUR --shop Works";
    shop.cut(&format!("list.csv {JOB} {terms} --quote q.csv --quote q.svg"));
    let total = |file: &str| {
        let lines = lines(&shop, file);
        let (total, lines) = lines.split_last().unwrap();
        assert!(lines.iter().all(|line| (line.1 * line.2 - line.3).abs() < 0.0051), "{lines:?}");
        assert!((lines.iter().map(|line| line.3).sum::<f64>() - total.3).abs() < 1e-9 && total.3 >= 12.0);
        total.3
    };
    let each = ["Late-Co-7", "no-order", "Soon-9-1", "Middle-8"].map(|name| total(&format!("q-{name}.csv")));
    assert!((each.iter().sum::<f64>() - total("q.csv")).abs() < 1e-9 && each[1] == 12.0);
    let all = lines(&shop, "q.csv");
    assert!((all.iter().filter(|line| line.0 == "Set-up").map(|line| line.3).sum::<f64>() - 10.01).abs() < 1e-9);
    // The same part, of which only 14 reach the break.
    let [late, soon] = ["q-Late-Co-7.csv", "q-Soon-9-1.csv"].map(|file| lines(&shop, file)[0].2);
    assert!((late - 0.9 * soon).abs() < 0.011);

    let paper = shop.read("q-Late-Co-7.svg");
    assert!(["Late &amp; &lt;Co&gt;", "Works", "Total, EUR"].iter().all(|own| paper.contains(own)));
    assert!(!paper.contains("Soon") && !paper.contains(">Time<"));
    shop.cut("job.nest --quote q.svg --show-time --quote-number Q7 --quote-date 2027-01-02");
    assert!(["Works", ">Time<", "Q7-1", "2027-01-02"].iter().all(|own| shop.read("q-Late-Co-7.svg").contains(own)));
    shop.write("q-Middle-8.svg", "mine");
    shop.refuses("cut job.nest --quote q.svg", "q-Middle-8.svg: is not from an earlier run");
}

#[test]
fn material_can_be_charged_by_the_rectangle() {
    let shop = Shop::new();
    shop.cut(
        "\"disc 200:2\" --sheet 900x600 --machine-price 0 --material-price 100 --charge-by rectangle --quote q.csv",
    );
    assert_eq!(lines(&shop, "q.csv")[0].2, 4.0);
}

#[test]
fn the_set_up_sheets_come_as_one_pdf_and_the_labels_as_another() {
    let shop = Shop::new();
    shop.write("list.csv", ORDERS);
    let report = shop.cut(&format!("list.csv {JOB} --setup-sheet s.pdf --labels l.pdf --label-each"));
    let has_pages = |file: &str, count: f64| {
        String::from_utf8_lossy(&std::fs::read(shop.path(file)).unwrap()).contains(&format!("/Count {count}\n"))
    };
    assert!(
        has_pages("s.pdf", number(&list(&report["sheets"]).last().unwrap()["layout"]) + 1.0)
            && has_pages("s-1.pdf", 1.0)
    );
    // 46 pieces, and 21 labels to a page.
    assert!(has_pages("l.pdf", 3.0));
    shop.cut("job.nest --setup-sheet s.svg");
    assert!(shop.read("s-1.svg").contains("Soon 9/1, rev B, due 2027-01-05"));
    let marked = |flags: &str| {
        number(&shop.cut(&format!("\"rect 200x90\" --strip 300 --label 5 {flags} -o one.nc"))["mark_length"])
    };
    assert!(marked("--customer Acme") > marked("") + 20.0);
    // No font has a letter from the end of Unicode's private planes.
    assert!(
        codes(&shop.cut("rib.dxf --strip 300 --customer \u{10fffd} --labels l.pdf -o one.nc")).contains(&"unprintable")
    );
}
