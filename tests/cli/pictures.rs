//! SVG and PDF drawings among a shop's other files, and remedies that need one another.

use crate::shop::{Shop, list, rectangle};

const PLATE: &str = r#"<g fill="none" stroke="black"><rect x="236" y="236" width="1181" height="709"/>
    <circle cx="590" cy="590" r="118"/><circle cx="1100" cy="590" r="118" stroke="lime"/></g>"#;

fn svg(page: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {page}>{PLATE}</svg>"#)
}

#[test]
fn a_scale_and_a_pen_are_offered_together() {
    let shop = Shop::new();
    shop.write("lid.svg", svg(r#"viewBox="0 0 2481 3508""#));
    let remedies = shop.json("inspect lid.svg");
    let flags: Vec<String> = list(&remedies["remedies"]).iter().map(|own| own["flags"].to_string()).collect();
    assert_eq!(flags[..2], [r#"["--dpi","300"]"#, r#"["--dpi","300","--layer","colour:green=mark"]"#]);
}

#[test]
fn a_parts_own_reading_is_kept_by_a_list_and_a_saved_layout() {
    let shop = Shop::new();
    shop.write("lid.svg", svg(r#"viewBox="0 0 2481 3508""#));
    shop.write("list.csv", "file,quantity,flags\nlid,2,--dpi 300 --paths shown --page all\n");
    shop.cut("list.csv --sheet 300x200");
    let program = shop.read("job.nc");
    shop.ok("cut job.nest -o job.nc");
    assert_eq!(shop.read("job.nc"), program);
}

#[test]
fn of_a_folder_only_the_best_format_is_read_and_the_rest_is_named() {
    let shop = Shop::new();
    std::fs::create_dir(shop.path("order")).unwrap();
    shop.draw("order/plate.dxf", &[rectangle(0.0, 0.0, 40.0, 30.0)]);
    shop.write("order/plate.pdf", "%PDF-");
    shop.write("order/plate.dwg", "AC1032");
    let warnings = shop.warnings("inspect order");
    assert!(warnings.contains("its PDF file is not read") && warnings.contains("its DWG file is not read"));
}

#[test]
fn its_own_papers_are_no_parts() {
    let shop = Shop::new();
    shop.draw("plate.dxf", &[rectangle(0.0, 0.0, 40.0, 30.0)]);
    shop.cut("plate.dxf --sheet 300x200 --plot plot.pdf");
    shop.refuses("inspect plot.pdf", "own plots");
}

#[test]
fn no_drawing_of_the_job_is_replaced_by_a_plot() {
    let shop = Shop::new();
    std::fs::create_dir(shop.path("order")).unwrap();
    shop.write("order/lid.svg", svg(r#"viewBox="0 0 2481 3508""#));
    shop.write("order/lid.pdf", "%PDF-");
    shop.cut("order --sheet 500x300");
    for words in ["inspect order --plot order/lid.pdf", "cut job.nest --plot order/lid.svg"] {
        assert_eq!(shop.run(words).status.code(), Some(1), "{words}");
    }
    assert!(shop.read("order/lid.pdf") == "%PDF-" && shop.read("order/lid.svg").contains(PLATE));
}
