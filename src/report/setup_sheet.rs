//! The page that goes to the machine with each sheet.

use std::collections::BTreeMap;

use geo::InteriorPoint;

use super::Record;
use super::canvas::{Canvas, FAINT, INK};
use super::summary::{MEASURE_TRAVEL, duration, setting_lines};
use crate::geometry::{Point, Region, point};
use crate::job::Job;
use crate::nest::Sheet;
use crate::text::excerpt;

/// A4 upright, at 96 pixels to the inch. A long part list makes the page longer.
const PAGE: Point = point(794.0, 1123.0);
const LEFT: f64 = 60.0;
const ROW: f64 = 17.0;

pub fn setup_sheet(job: &Job, record: &Record, sheet: &Sheet, number: usize) -> String {
    let (batch, settings) = (job.batch(), job.settings());
    let (own, material) = (&record.sheets[number], sheet.material(batch));
    let mut canvas =
        Canvas::new(material.bounds(), point(LEFT + 20.0, 100.0), point(PAGE.x - 2.0 * LEFT - 10.0, 500.0));
    canvas.text(point(LEFT, 58.0), 20.0, "", &own.program);
    canvas.text(
        point(LEFT, 82.0),
        13.0,
        "",
        &format!("Set-up sheet {} of {}: {}", number + 1, record.sheets.len(), own.stock),
    );
    canvas.axes();
    canvas.fill(&material, r##"fill="white" stroke="#999""##, "Sheet");
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    let shapes: Vec<Region> = sheet.placements.iter().map(|placement| placement.true_shape(batch)).collect();
    for (placement, shape) in sheet.placements.iter().zip(&shapes) {
        *counts.entry(placement.item).or_default() += 1;
        canvas.fill(
            shape,
            &format!(r##"fill="#e6e9ed" stroke="{INK}" stroke-width="0.6""##),
            &batch.items()[placement.item].part.name,
        );
    }
    for (placement, shape) in sheet.placements.iter().zip(&shapes) {
        let size = (shape.area().sqrt() * canvas.scale * 0.4).clamp(6.0, 13.0).round();
        canvas.label(canvas.page(label_place(shape)), size, INK, &(placement.item + 1).to_string());
    }

    let totals = &own.totals;
    let facts = vec![
        ("time", duration(totals.seconds)),
        ("length used", format!("{:.0} mm", own.length)),
        ("utilisation", format!("{:.1}%", 100.0 * totals.utilisation)),
        ("cut", format!("{:.0} mm", totals.cut_length)),
        ("pierces, tabs", format!("{}, {}", totals.pierces, totals.tabs)),
        ("post", format!("{}, in {}", excerpt(&record.settings.post), record.settings.units)),
        ("preset", settings.preset.about.clone()),
        ("origin", "the lower-left corner".into()),
    ];
    let mut set = setting_lines(settings, record);
    set.retain(|line| line.0 != "prices");
    for (_, value) in set.iter_mut().filter(|line| record.settings.assumed.contains(&line.0)) {
        *value += " (assumed)";
    }
    let (faint, top) = (format!(r#"fill="{FAINT}""#), canvas.end().y + 52.0);
    for (column, x) in [(&facts, LEFT), (&set, LEFT + 400.0)] {
        for (i, (name, value)) in column.iter().enumerate() {
            let at = point(x, top + ROW * i as f64);
            canvas.text(at, 12.0, &faint, name);
            canvas.text(at + point(105.0, 0.0), 12.0, "", value);
        }
    }
    let mut y = top + ROW * (facts.len().max(set.len()) + 1) as f64;
    if set.iter().any(|line| line.0 == "switch-travel") {
        for line in MEASURE_TRAVEL.into_iter().chain([""]) {
            canvas.text(point(LEFT, y), 12.0, "", line);
            y += ROW;
        }
    }
    let rows = counts.iter().map(|(&item, count)| {
        let part = &record.parts[item];
        [
            (item + 1).to_string(),
            excerpt(&part.name),
            format!("{:.1} x {:.1}", part.width, part.height),
            format!("{count} of {}", part.quantity),
        ]
    });
    for (i, cells) in
        [["Label", "Part", "Size, mm", "On this sheet"].map(String::from)].into_iter().chain(rows).enumerate()
    {
        for (cell, x) in cells.iter().zip([0.0, 50.0, 420.0, 580.0]) {
            canvas.text(point(LEFT + x, y), 12.0, if i == 0 { &faint } else { "" }, cell);
        }
        canvas.add(format!(r##"<path d="M{LEFT} {:.1}H{}" stroke="#ddd"/>"##, y + 4.5, PAGE.x - LEFT));
        y += ROW;
    }
    canvas.finish(point(PAGE.x, PAGE.y.max(y + LEFT)))
}

/// A point in the thick of the material.
fn label_place(shape: &Region) -> Point {
    let inside = shape.polygon(0.5).interior_point();
    inside.map_or(shape.bounds().centre(), |p| point(p.x(), p.y()))
}
