//! The page that goes with a test cut: how to read it, and what to put in the chart.

use std::sync::atomic::AtomicBool;

use super::canvas::{Canvas, FAINT, INK, PAGE};
use super::order::Finished;
use crate::geometry::{Bounds, Point, Transform, point};
use crate::job::Resolved;
use crate::model::{Length, Operation, Result, Unit, refuse};
use crate::plan::{Request, TestCut, TestPiece};
use crate::text::trimmed;

const LEFT: f64 = 60.0;
const ROW: f64 = 19.0;
const LETTERS_IN_A_ROW: usize = 92;
/// The gauge's table has so many rows on each side of the present kerf, which differ by this share of it.
const ROWS_EACH_WAY: i32 = 4;
const KERF_STEP: f64 = 0.15;

/// The test piece on the `request`'s machine and stock, with its one program of that `name`.
pub fn finish_test_cut(test: &TestCut, mut request: Request, name: &str) -> Result<(TestPiece, Finished)> {
    // What a profile says of whole sheets and of a job's parts would spoil a test piece.
    let settings = &mut request.settings;
    (settings.nest.as_drawn, settings.nest.openings, settings.nest.strip) = (None, None, None);
    settings.output.crop.get_or_insert(false);
    settings.output.cut_up.get_or_insert(Length::mm(0.0));
    let request = Request { test: Some(test.clone()), generations: Some(0), seed: Request::SEED, ..request };
    let prepared = request.prepare()?;
    let piece = test.piece(prepared[0].job.settings(), &prepared[0].machine)?;
    let planned = request.plan(&prepared, &AtomicBool::new(false), &|_, _| {})?;
    let finished = Finished::all(prepared, planned, |_, _| name.into()).remove(0);
    let placed: usize = finished.planned.cutting().layout.sheets.iter().map(|sheet| sheet.placements.len()).sum();
    if placed < piece.quantity {
        refuse!(NoRoom["sheet"], "the test does not fit the sheet. Give a larger --sheet");
    }
    Ok((piece, finished))
}

pub struct TestSheet<'a> {
    title: String,
    piece: &'a TestPiece,
    steps: Vec<String>,
    /// Its first row is the heading.
    table: Vec<[String; 2]>,
}

impl<'a> TestSheet<'a> {
    pub fn new(test: &TestCut, piece: &'a TestPiece, finished: &Finished, program: &str) -> Self {
        let (settings, stock) = (finished.prepared.job.settings(), &finished.prepared.job.batch().stock()[0]);
        let unit = settings.shop_units;
        let material = settings.material.as_ref().map_or("your material".into(), |own| own.describe(unit));
        let mut steps = vec![format!(
            "Lay a piece of {material} of at least {} on the table, and zero the machine on it as for any job. Run {program}.",
            unit.size(stock.size)
        )];
        let (title, table) = match test {
            TestCut::Kerf => {
                steps.extend(kerf_steps(piece, settings));
                ("Kerf gauge", kerf_table(piece, settings))
            }
            TestCut::Material { .. } => {
                steps.extend(material_steps(piece, settings));
                ("Material test", Vec::new())
            }
        };
        Self {
            title: settings.material.as_ref().map_or(title.into(), |_| format!("{title}: {material}")),
            piece,
            steps,
            table,
        }
    }

    fn rows(&self) -> Vec<String> {
        let mut rows = Vec::new();
        for (step, number) in self.steps.iter().zip(1..) {
            rows.push(format!("{number}."));
            for word in step.split(' ') {
                match rows.last_mut().filter(|row| row.chars().count() + word.chars().count() < LETTERS_IN_A_ROW) {
                    Some(row) => row.extend([" ", word]),
                    None => rows.push(format!("   {word}")),
                }
            }
        }
        rows
    }

    pub fn text(&self) -> String {
        let table = self.table.iter().map(|[measured, kerf]| format!("   {measured:<18}{kerf}"));
        std::iter::once(self.title.clone()).chain(self.rows()).chain(table).map(|row| row + "\n").collect()
    }

    pub fn page(&self) -> String {
        let TestPiece { part, quantity, labels, .. } = self.piece;
        let view = Bounds { min: Point::ZERO, max: point(*quantity as f64 * part.size().x, part.size().y) };
        let mut canvas = Canvas::new(view, point(LEFT, 90.0), point(PAGE.x - 2.0 * LEFT, 400.0));
        canvas.text(point(LEFT, 58.0), 20.0, "", &self.title);
        for copy in 0..*quantity {
            let region = part.region.mapped(&Transform::shift(point(copy as f64 * part.size().x, 0.0)));
            canvas.fill(&region, &format!(r##"fill="#e6e9ed" stroke="{INK}""##), &part.name);
        }
        let lines = part.features.iter().filter(|own| own.operation == Operation::OpenCut).flat_map(|own| &own.path);
        canvas.stroke("open-cut", lines, &format!(r#"stroke="{INK}" stroke-width="3""#));
        for (at, words) in labels {
            canvas.text(canvas.page(*at) + point(0.0, 5.0), 14.0, r#"text-anchor="middle""#, words);
        }
        let mut y = canvas.end().y + 2.0 * ROW;
        for row in self.rows() {
            let goes_on = row.starts_with(' ');
            y += if goes_on { ROW } else { 1.4 * ROW };
            canvas.text(point(LEFT + if goes_on { 16.0 } else { 0.0 }, y), 13.0, "", row.trim_start());
        }
        for (row, number) in self.table.iter().zip(2..) {
            let style = if number == 2 { format!(r#"fill="{FAINT}""#) } else { String::new() };
            for (cell, x) in row.iter().zip([16.0, 170.0]) {
                canvas.text(point(LEFT + x, y + ROW * f64::from(number)), 13.0, &style, cell);
            }
        }
        canvas.finish(PAGE)
    }
}

fn to_chart(columns: &str, settings: &Resolved) -> String {
    let preset = &settings.preset.name;
    format!(
        "Write {columns} in your chart, in the row for this material and thickness. If you have no chart of your own, start one with `nestcut chart {preset} > chart.csv`, and use it with --chart chart.csv."
    )
}

fn kerf_steps(piece: &TestPiece, settings: &Resolved) -> [String; 4] {
    let (unit, count) = (settings.shop_units, piece.quantity);
    let (kerf, whole) =
        (unit.exactly(settings.machining.process.kerf), unit.exactly(count as f64 * piece.part.size().x));
    [
        format!(
            "Let the {count} strips cool, and take off any dross. Lay them the same way up with their long sides together, as in the picture."
        ),
        format!(
            "Measure across all of them with calipers, away from where each cut began. They were cut for a kerf of {kerf}. If that is right, they measure {whole}."
        ),
        format!(
            "Otherwise your kerf is {kerf} + ({whole} - your measurement) / {count}. The table works that out for some measurements."
        ),
        to_chart("the kerf", settings),
    ]
}

fn kerf_table(piece: &TestPiece, settings: &Resolved) -> Vec<[String; 2]> {
    /// The rows differ by a whole number of these.
    const LEAST_STEP: f64 = 0.02;
    let (unit, kerf, count) = (settings.shop_units, settings.machining.process.kerf, piece.quantity as f64);
    let decimals = if unit == Unit::Inch { 4 } else { 2 };
    let row = |other: f64| {
        [count * (piece.part.size().x - (other - kerf)), other].map(|own| trimmed(own / unit.millimetres(), decimals))
    };
    let others = (-ROWS_EACH_WAY..=ROWS_EACH_WAY)
        .map(|step| kerf + f64::from(step) * LEAST_STEP * (KERF_STEP * kerf / LEAST_STEP).round().max(1.0));
    let heading = ["Measured", "Kerf"].map(|own| format!("{own}, {}", unit.name()));
    std::iter::once(heading).chain(others.filter(|&other| other >= 0.0).map(row)).collect()
}

fn material_steps(piece: &TestPiece, settings: &Resolved) -> [String; 4] {
    let feeds = if settings.shop_units == Unit::Inch { "inches a minute" } else { "millimetres a minute" };
    let powers = if piece.tries_powers { ", and each column the power that stands above it" } else { "" };
    let marked = if piece.is_marked {
        "They are marked on the piece."
    } else {
        "This machine cannot mark, so read them from this page."
    };
    let choose = match settings.machining.is_plasma() {
        true => {
            "Look under each line. Thick dross that chips off easily means too slow, and a thin hard bead or a line that is not cut through means too fast. Choose the fastest line with a clean underside."
        }
        false => {
            "Choose the fastest square that fell out by itself and has a clean edge. If several are as fast, choose the lowest power. Stay by the machine: the slowest squares may flame."
        }
    };
    [
        format!(
            "Lay the piece with its cut-off corner at the upper left. Each row has the feed that stands beside it, in {feeds}{powers}. {marked}"
        ),
        choose.into(),
        to_chart(if piece.tries_powers { "that feed and that power" } else { "that feed" }, settings)
            + " Mind the unit in the column's heading.",
        "The kerf changes with the feed, so now cut `nestcut test-cut kerf` with your chart.".into(),
    ]
}
