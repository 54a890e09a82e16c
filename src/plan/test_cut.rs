//! Test pieces, by which an operator finds their own kerf, feed and power.

use super::machine::Machine;
use crate::drawing::stroked_text;
use crate::geometry::{Bounds, Contour, Point, Region, Segment, point};
use crate::job::{Loaded, Resolved};
use crate::model::{Feature, Item, LayerValues, Operation, Part, Result, Rotations, Stock, Unit, checked, refuse};
use crate::text::trimmed;

/// The strips of a kerf gauge. Measuring them together divides the calipers' error among them.
const STRIPS: usize = 5;
/// The shares of the job's own value that are tried.
const SHARES: [f64; 5] = [0.6, 0.8, 1.0, 1.2, 1.4];
/// The powers that are tried where those would be over the laser's full power.
const HIGH_POWERS: [f64; 5] = [60.0, 70.0, 80.0, 90.0, 100.0];
const MOST_VALUES: usize = 12;
/// A plasma line is long enough for the torch to reach its speed, and for dross to show.
const LINE: f64 = 80.0;
const SQUARE: f64 = 12.0;
const LABEL_HEIGHT: f64 = 4.0;
/// The room for the labels, at the left and at the top.
const HEADINGS: Point = point(30.0, 14.0);
/// Of the corner that is cut off, so that the piece can be laid as its sheet shows it.
const CORNER: f64 = 8.0;

#[derive(Clone, Debug)]
pub enum TestCut {
    Kerf,
    /// In millimetres a minute, and in percent. Where there are none, those round the job's own are tried.
    Material {
        feeds: Vec<f64>,
        powers: Vec<f64>,
    },
}

pub struct TestPiece {
    pub part: Part,
    pub quantity: usize,
    /// Each with the middle of its place on the part.
    pub labels: Vec<(Point, String)>,
    pub tries_powers: bool,
    pub is_marked: bool,
}

impl TestCut {
    pub fn piece(&self, settings: &Resolved, machine: &Machine) -> Result<TestPiece> {
        match self {
            Self::Kerf => Ok(kerf_gauge(settings)),
            Self::Material { feeds, powers } => Grid::new(feeds, powers, settings, machine).map(Grid::piece),
        }
    }
}

fn kerf_gauge(settings: &Resolved) -> TestPiece {
    // A round figure in the shop's unit, and wide enough to stay cool and flat.
    let step = if settings.shop_units == Unit::Inch { Unit::Inch.millimetres() / 2.0 } else { 10.0 };
    let width = step * (2.0 * settings.thickness() / step).ceil().max(2.0);
    let strip = Region::solid(Contour::rectangle(Bounds { min: Point::ZERO, max: point(width, 2.0 * width) }));
    let part = Part::new("kerf gauge".into(), &strip, &[], Unit::Millimetre);
    TestPiece { part, quantity: STRIPS, labels: Vec::new(), tries_powers: false, is_marked: false }
}

/// A row for each feed. A laser has a column of squares for each power, and plasma one of lines.
struct Grid<'a> {
    feeds: Vec<f64>,
    powers: Vec<Option<f64>>,
    settings: &'a Resolved,
    can_mark: bool,
}

/// To two figures in the shop's unit, but for the job's own.
fn tried(own: f64, unit: f64) -> Vec<f64> {
    let rounded = |value: f64| {
        let step = 10_f64.powf(value.log10().floor() - 1.0);
        (value / step).round() * step
    };
    let mut values = SHARES.map(|share| if share == 1.0 { own } else { rounded(share * own / unit) * unit }).to_vec();
    values.dedup();
    values
}

impl<'a> Grid<'a> {
    fn new(feeds: &[f64], powers: &[f64], settings: &'a Resolved, machine: &Machine) -> Result<Self> {
        let (machining, post, name) = (&settings.machining, &machine.post, &machine.post.name);
        let own = machining.cutting(LayerValues::default());
        if !post.writes(machining, LayerValues { feed: Some(own.feed / 2.0), ..LayerValues::default() }, false)? {
            refuse!(
                Conflict["post"],
                "the {name} post leaves the feed to its controller here, so no program can try several. Cut `test-cut kerf` at each feed instead"
            );
        }
        let other_power = LayerValues { power: Some(own.power / 2.0), ..LayerValues::default() };
        let has_power = !machining.is_plasma() && post.writes(machining, other_power, false)?;
        if !has_power && !powers.is_empty() {
            refuse!(Conflict, "the {name} post writes no power for this tool. Leave out --powers");
        } else if feeds.len().max(powers.len()) > MOST_VALUES {
            refuse!(OverLimit, "a test has room for {MOST_VALUES} feeds and {MOST_VALUES} powers. Give fewer");
        }
        let usual_powers = Some(tried(own.power, 1.0))
            .filter(|all| all.iter().all(|own| LayerValues::POWERS.contains(own)))
            .unwrap_or(HIGH_POWERS.into());
        let feeds = if feeds.is_empty() { tried(own.feed, settings.shop_units.millimetres()) } else { feeds.to_vec() };
        let powers = if powers.is_empty() { usual_powers } else { powers.to_vec() };
        feeds.iter().try_for_each(|&feed| checked("a feed", feed, LayerValues::FEEDS).map(drop))?;
        powers.iter().try_for_each(|&power| checked("a power", power, LayerValues::POWERS).map(drop))?;
        let powers = if has_power { powers.into_iter().map(Some).collect() } else { vec![None] };
        Ok(Self { feeds, powers, settings, can_mark: post.abilities(machining).marks })
    }

    fn piece(self) -> TestPiece {
        let (is_plasma, thickness) = (self.settings.machining.is_plasma(), self.settings.thickness());
        let side = SQUARE.max(2.0 * thickness);
        let (cell, gap) = (
            if is_plasma { point(LINE, 0.0) } else { point(side, side) },
            if is_plasma { side + CORNER } else { CORNER.max(thickness) },
        );
        let pitch = cell + point(gap, gap);
        let size = HEADINGS + point(pitch.x * self.powers.len() as f64, pitch.y * self.feeds.len() as f64);
        let corner_of = |row: usize, column: usize| {
            point(HEADINGS.x + pitch.x * column as f64, size.y - HEADINGS.y - pitch.y * row as f64 - cell.y)
        };

        let (mut holes, mut values, mut features, mut labels) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (row, &feed) in self.feeds.iter().enumerate() {
            let number = trimmed(feed / self.settings.shop_units.millimetres(), 1);
            labels.push((point(HEADINGS.x / 2.0, corner_of(row, 0).y + cell.y / 2.0), number));
            for (column, &power) in self.powers.iter().enumerate() {
                let (min, own) = (corner_of(row, column), LayerValues { feed: Some(feed), power, passes: None });
                if is_plasma {
                    features.push(Feature {
                        values: own,
                        ..Feature::new(Operation::OpenCut, vec![Segment::line(min, min + cell)])
                    });
                } else {
                    holes.push(Contour::rectangle(Bounds { min, max: min + cell }).reversed());
                    values.push(own);
                }
            }
        }
        let heading = |(column, power): (usize, &Option<f64>)| {
            Some((
                point(corner_of(0, column).x + cell.x / 2.0, size.y - HEADINGS.y / 2.0),
                format!("{}%", trimmed((*power)?, 1)),
            ))
        };
        labels.extend(self.powers.iter().enumerate().filter_map(heading));
        let marks =
            labels.iter().filter(|_| self.can_mark).flat_map(|(at, words)| stroked_text(words, *at, LABEL_HEIGHT));
        features.extend(marks.map(|stroke| Feature::new(Operation::Mark, stroke)));

        let outline = Contour::polygon(&[
            Point::ZERO,
            point(size.x, 0.0),
            size,
            point(CORNER, size.y),
            point(0.0, size.y - CORNER),
        ]);
        let mut part = Part::new("material test".into(), &Region { outline, holes }, &features, Unit::Millimetre);
        part.edges.iter_mut().skip(1).zip(values).for_each(|(edge, own)| edge.values = vec![own]);
        TestPiece { part, quantity: 1, labels, tries_powers: self.powers != [None], is_marked: self.can_mark }
    }
}

/// With no stock given, on a sheet that just holds it.
pub(super) fn add_test_piece(TestPiece { part, quantity, .. }: TestPiece, loaded: &mut Loaded, settings: &Resolved) {
    let (spacing, process) = (settings.spacing(), &settings.machining.process);
    let margins = settings.table.margins_or(spacing.margin);
    let room = spacing.between_parts() + 2.0 * (process.lead_in + process.kerf) + CORNER;
    let size = point(
        quantity as f64 * (part.size().x + room) + margins[0] + margins[2],
        part.size().y + room + margins[1] + margins[3],
    );
    if loaded.stock.is_empty() {
        loaded.stock.push(Stock::sheet(point(size.x.ceil(), size.y.ceil()), 1));
    }
    loaded.items.push(Item::new(0, part, quantity as u64, Rotations::Listed(vec![0.0])));
}
