//! Sheets of adhesive labels, in the order in which the parts come off the machine.

use std::collections::BTreeMap;

use super::canvas::{Canvas, FAINT, INK, PAGE};
use super::order::Finished;
use super::words::shortened;
use crate::geometry::{Point, Region, point};
use crate::model::{Result, Unit, refuse};

const PIXELS_PER_MILLIMETRE: f64 = 96.0 / 25.4;
const MOST_LABELS: usize = 6000;
/// In pixels: the room at a label's edge, and the side of its picture.
const PADDING: f64 = 8.0;
const PICTURE: f64 = 44.0;
/// The width of a usual letter, as a share of its size.
const LETTER: f64 = 0.6;

/// A sheet of labels. Its lengths are millimetres.
struct Stationery {
    first: Point,
    size: Point,
    pitch: Point,
    columns: usize,
    rows: usize,
}

/// The commonest: 21 on A4, and 30 on US Letter.
const A4: Stationery =
    Stationery { first: point(7.25, 15.15), size: point(63.5, 38.1), pitch: point(66.0, 38.1), columns: 3, rows: 7 };
const LETTER_SIZE: Stationery = Stationery {
    first: point(4.7625, 12.7),
    size: point(66.675, 25.4),
    pitch: point(69.85, 25.4),
    columns: 3,
    rows: 10,
};
const LETTER_PAGE: Point = point(816.0, 1056.0);

#[derive(Clone)]
struct Label<'a> {
    shape: Option<&'a Region>,
    /// The first is larger.
    lines: Vec<String>,
}

/// Each page as SVG. A sheet has a label for each kind of part, or for `each_piece`; and one for each remnant.
pub fn label_pages(finished: &[Finished], each_piece: bool) -> Result<Vec<String>> {
    let mut labels = Vec::new();
    for own in finished {
        (0..own.record.sheets.len()).for_each(|sheet| labels.extend(of_sheet(own, sheet, each_piece)));
        if labels.len() > MOST_LABELS {
            refuse!(
                OverLimit,
                "the job has over the limit of {MOST_LABELS} labels. Leave out --label-each, or split it"
            );
        }
    }
    let is_inch = finished[0].prepared.job.settings().shop_units == Unit::Inch;
    let (stationery, size) = if is_inch { (LETTER_SIZE, LETTER_PAGE) } else { (A4, PAGE) };
    Ok(labels.chunks(stationery.columns * stationery.rows).map(|labels| stationery.page(labels).finish(size)).collect())
}

fn of_sheet(Finished { prepared, planned, record }: &Finished, number: usize, each_piece: bool) -> Vec<Label<'_>> {
    let (settings, sheet, mut labels) = (prepared.job.settings(), &record.sheets[number], Vec::new());
    let material = settings.material.as_ref().map(|own| own.describe(settings.shop_units));
    let heat = sheet.rack.as_ref().and_then(|tag| Some(format!("heat {}", tag.heat.as_ref()?)));
    let joined = |facts: &[Option<String>]| facts.iter().flatten().cloned().collect::<Vec<_>>().join(", ");
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    planned.cutting().layout.sheets[number].placements.iter().for_each(|own| *counts.entry(own.item).or_default() += 1);
    for (item, count) in counts {
        let (part, identity) = (&record.parts[item], &record.parts[item].identity);
        let lines = vec![
            part.name.clone(),
            identity.whose(),
            joined(&[
                identity.revision.as_ref().map(|own| format!("rev {own}")),
                identity.due.map(|own| format!("due {own}")),
            ]),
            material.clone().unwrap_or_default(),
            heat.clone().unwrap_or_default(),
            format!(
                "{} of {}; sheet {}, no. {}",
                if each_piece { 1 } else { count },
                part.ordered(),
                sheet.number[0],
                item + 1
            ),
        ];
        let label = Label { shape: Some(&prepared.job.batch().items()[item].part.region), lines };
        labels.extend(std::iter::repeat_n(label, if each_piece { count } else { 1 }));
    }
    labels.extend(sheet.remnants.iter().map(|remnant| {
        let room = format!("room for {}", settings.shop_units.size(point(remnant.room[0], remnant.room[1])));
        let facts = [material.clone(), heat.clone(), Some(room), Some(format!("from sheet {}", sheet.number[0]))];
        Label {
            shape: None,
            lines: [format!("Remnant {}", remnant.id)].into_iter().chain(facts.into_iter().flatten()).collect(),
        }
    }));
    labels
}

impl Stationery {
    fn page(&self, labels: &[Label<'_>]) -> Canvas {
        let (mut page, size) = (Canvas::blank(), self.size * PIXELS_PER_MILLIMETRE - point(2.0, 2.0) * PADDING);
        for (place, label) in labels.iter().enumerate() {
            let step =
                point(self.pitch.x * (place % self.columns) as f64, self.pitch.y * (place / self.columns) as f64);
            let corner = (self.first + step) * PIXELS_PER_MILLIMETRE + point(PADDING, PADDING);
            if let Some(shape) = label.shape {
                page.look_at(shape.bounds(), corner + size - point(PICTURE, PICTURE), point(PICTURE, PICTURE));
                page.fill(shape, &format!(r#"fill="none" stroke="{INK}" stroke-width="0.7""#), &label.lines[0]);
            }
            let pitch = (size.y / label.lines.len() as f64).min(18.0);
            for (line, row) in label.lines.iter().filter(|own| !own.is_empty()).zip(0..) {
                let (height, down) = (if row == 0 { 12.0 } else { 10.0 }, pitch * (f64::from(row) + 0.8));
                let room = if label.shape.is_some() && down > size.y - PICTURE { size.x - PICTURE } else { size.x };
                let style = if row > 1 { format!(r#"fill="{FAINT}""#) } else { String::new() };
                page.text(
                    corner + point(0.0, down),
                    height,
                    &style,
                    &shortened(line, (room / height / LETTER) as usize),
                );
            }
        }
        page
    }
}
