//! The page that goes to the machine with each sheet. Its picture is in the program's coordinates.

use std::collections::BTreeMap;

use geo::InteriorPoint;

use super::Record;
use super::canvas::{Canvas, FAINT, INK, MARK, PAGE};
use super::datum::Datum;
use super::looks::Look;
use super::record::SheetRecord;
use super::words::{duration, how_to_measure_travel, setting_lines};
use crate::geometry::{Bounds, Point, Region, Transform, point};
use crate::job::{Job, Resolved, Source};
use crate::model::{Operation, Sheet};
use crate::plan::{Cutting, Program};
use crate::text::{counted, excerpt};
use crate::toolpath::Purpose;

const LEFT: f64 = 60.0;
const ROW: f64 = 17.0;
const PICTURE_HEIGHT: f64 = 420.0;
/// The room round the sheet in the picture, for its datum and dimensions, as a share of its diagonal.
const SURROUND: f64 = 0.025;
/// The clamps that are listed. The picture shows them all.
const MOST_CLAMPS: usize = 8;

type Fact = (&'static str, String);

/// For that sheet, and those after it that are the same. A long part list makes the page longer.
pub fn setup_sheet(job: &Job, record: &Record, cutting: &Cutting, number: usize) -> String {
    let (sheet, program, own) = (&cutting.layout.sheets[number], &cutting.programs[number], &record.sheets[number]);
    let (settings, unit) = (job.settings(), job.settings().shop_units);
    let to_program = Transform::shift(-sheet.zero(job.batch()));
    let material = sheet.material(job.batch()).mapped(&to_program);
    let view = material.bounds().union(Bounds::around(Point::ZERO, 0.0));
    let view = view.grown(SURROUND * view.size().length());
    let mut canvas = Canvas::new(view, point(LEFT + 20.0, 125.0), point(PAGE.x - 2.0 * LEFT - 10.0, PICTURE_HEIGHT));

    canvas.text(point(LEFT, 58.0), 20.0, "", &own.program);
    canvas.text(point(LEFT, 82.0), 13.0, "", &format!("Set-up sheet {}", own.title()));
    if own.repeats > 1 {
        canvas.text(
            point(PAGE.x - LEFT, 104.0),
            20.0,
            r#"text-anchor="end""#,
            &format!("Cut {} times in all", own.repeats),
        );
    }
    canvas.axes(unit);
    canvas.fill(&material, r##"fill="#f8f6ef" stroke="#999""##, "Sheet");
    draw_parts(&mut canvas, job, sheet, &to_program);
    draw_work(&mut canvas, program, &to_program);
    let datum = Datum::new(&material, &settings.table, &program.run.clamps(), unit);
    datum.draw(&mut canvas);
    if let Some(crop) = own.crop {
        let (Bounds { min, max }, is_level) = (material.bounds(), own.fill_from.is_level());
        let crop = to_program.apply(point(crop, crop));
        let (ends, at, aside) = match is_level {
            true => ([point(max.x, min.y), max], point(max.x, crop.y), point(14.0, 0.0)),
            false => ([point(min.x, max.y), max], point(crop.x, max.y), point(0.0, -14.0)),
        };
        for end in ends.into_iter().filter(|end| end.distance(at) > settings.machining.process.kerf) {
            datum.dimension(&mut canvas, end, at, aside);
        }
    }
    label_parts(&mut canvas, job, sheet, &to_program);
    for remnant in &program.remnants {
        canvas.label(canvas.page(to_program.apply(remnant.room.centre())), 13.0, FAINT, &remnant.id);
    }

    let mut page = Page { y: canvas.end().y + 48.0, canvas };
    page.facts(
        &[about_material(settings, own, record), about_rack(settings, own), about_zero(&datum, settings, program)]
            .concat(),
        LEFT,
    );
    page.y += ROW;
    let (top, set) = (page.y, settings_marked(settings, record));
    page.facts(&set, LEFT + 400.0);
    let bottom = std::mem::replace(&mut page.y, top);
    page.facts(&about_cutting(settings, own, program, record), LEFT);
    page.y = page.y.max(bottom) + ROW;
    if set.iter().any(|line| line.0 == "switch-travel") {
        for line in how_to_measure_travel(settings).iter().map(String::as_str).chain([""]) {
            page.canvas.text(point(LEFT, page.y), 12.0, "", line);
            page.y += ROW;
        }
    }
    page.part_list(record, sheet, settings);
    page.canvas.finish(point(PAGE.x, PAGE.y.max(page.y + LEFT)))
}

fn draw_parts(canvas: &mut Canvas, job: &Job, sheet: &Sheet, to_program: &Transform) {
    let style = format!(r##"fill="#e6e9ed" stroke="{INK}" stroke-width="0.6""##);
    for placement in &sheet.placements {
        let name = &job.batch().items()[placement.item].part.name;
        canvas.fill(&placement.true_shape(job.batch()).mapped(to_program), &style, name);
    }
}

/// What the operator must not be surprised by: marks, open cuts, tabs, clamps and the cuts in the skeleton.
fn draw_work(canvas: &mut Canvas, program: &Program, to_program: &Transform) {
    let (thin, dashed) =
        (format!(r#"stroke="{INK}" stroke-width="0.6""#), format!(r#"stroke="{INK}" stroke-dasharray="6 3""#));
    let spot = r##"stroke="#8a3ffc" stroke-width="3""##;
    let of_operation = |operation: Operation| {
        let style = match operation {
            Operation::Spot => spot,
            _ if operation.is_mark() => MARK,
            _ => &thin,
        };
        (Look::of(operation).class, Purpose::Feature(operation), style)
    };
    let in_skeleton = [("cut-up", Purpose::CutUp, &dashed[..]), ("crop", Purpose::Crop, &dashed)];
    for (class, purpose, style) in Operation::ALL.map(of_operation).into_iter().chain(in_skeleton) {
        let steps = program.strokes_for(purpose).flat_map(|stroke| &stroke.steps);
        canvas.stroke(class, &steps.map(|step| step.segment.mapped(to_program)).collect::<Vec<_>>(), style);
    }
    program.run.tabs.iter().for_each(|&tab| canvas.tab(canvas.page(tab)));
    program.run.clamps().into_iter().for_each(|clamp| canvas.clamp(clamp));
}

fn label_parts(canvas: &mut Canvas, job: &Job, sheet: &Sheet, to_program: &Transform) {
    for placement in &sheet.placements {
        let shape = placement.true_shape(job.batch()).mapped(to_program);
        let size = (shape.area().sqrt() * canvas.scale * 0.4).clamp(6.0, 13.0).round();
        canvas.label(canvas.page(label_place(&shape)), size, INK, &(placement.item + 1).to_string());
    }
}

/// A point in the thick of the material.
fn label_place(shape: &Region) -> Point {
    let inside = shape.polygon(0.5).interior_point();
    inside.map_or(shape.bounds().centre(), |p| point(p.x(), p.y()))
}

fn about_material(settings: &Resolved, own: &SheetRecord, record: &Record) -> Vec<Fact> {
    let unit = settings.shop_units;
    let Some(material) = &settings.material else {
        let preset = &record.settings.preset;
        return vec![("material", format!("not given. Values that are marked assumed come from the {preset} preset"))];
    };
    let weight = own.stock_weight.map(|weight| format!(", {}", unit.weight(weight))).unwrap_or_default();
    let source = material.source.rsplit(['/', '\\']).next().unwrap_or_default();
    let mut facts = vec![("material", material.describe(unit) + &weight), ("chart", source.to_owned())];
    facts.extend(material.consumables.clone().map(|consumables| ("consumables", consumables)));
    facts
}

fn about_rack(settings: &Resolved, own: &SheetRecord) -> Vec<Fact> {
    let taken = own.rack.iter().map(|tag| {
        let heat = tag.heat.as_ref().map(|heat| format!(", heat {}", excerpt(heat))).unwrap_or_default();
        ("from the rack", format!("{}{heat}", excerpt(&tag.id)))
    });
    taken.chain(own.remnants.iter().map(|remnant| ("keep", remnant.describe(settings.shop_units)))).collect()
}

fn about_zero(datum: &Datum, settings: &Resolved, program: &Program) -> Vec<Fact> {
    let unit = settings.shop_units;
    let mut facts: Vec<Fact> = ["zero", ""].into_iter().zip(datum.instructions(&settings.table)).collect();
    let clamps = program.run.clamps();
    for (clamp, name) in clamps.iter().take(MOST_CLAMPS).zip(["clamps"].into_iter().chain(std::iter::repeat(""))) {
        let [left, right, bottom, top] =
            [clamp.min.x, clamp.max.x, clamp.min.y, clamp.max.y].map(|own| unit.number(own, 1));
        facts.push((name, format!("within X {left} to {right}, Y {bottom} to {top}")));
    }
    facts.extend((clamps.len() > MOST_CLAMPS).then(|| ("", format!("and {} more", clamps.len() - MOST_CLAMPS))));
    facts.extend(
        (!clamps.is_empty()).then(|| ("", "Start with the head at X0 Y0, or with no clamp in its way.".into())),
    );
    facts
}

fn about_cutting(settings: &Resolved, own: &SheetRecord, program: &Program, record: &Record) -> Vec<Fact> {
    let (totals, unit) = (&own.totals, settings.shop_units);
    let or_none = |count: usize, words: String| if count == 0 { "none".into() } else { words };
    let [marks, spots] = [Purpose::Feature(Operation::Mark), Purpose::Feature(Operation::Spot)]
        .map(|purpose| program.strokes_for(purpose).count());
    let tab_width = unit.exactly(settings.machining.process.tab_width);
    let mut facts = vec![
        ("time", duration(totals.seconds)),
        ("length used", unit.about(own.length, 0)),
        ("utilisation", format!("{:.1}%", 100.0 * totals.utilisation)),
        ("cut", unit.about(totals.cut_length, 0)),
        ("pierces", totals.pierces.to_string()),
        ("tabs", or_none(totals.tabs, format!("{} of {tab_width}, shown as squares", totals.tabs))),
        ("marks", or_none(marks + spots, format!("{}, shown in violet", marks + spots))),
    ];
    let axis = usize::from(own.fill_from.is_level());
    facts.extend(
        own.crop.map(|at| ("crop", format!("last, at {} {}", ["X", "Y"][axis], unit.about(at - own.zero[axis], 1)))),
    );
    facts.extend(own.turned.then(|| ("sheet lies", "a quarter turn anticlockwise".into())));
    if settings.machining.starts_from_edges() {
        facts.push(("starts", "on edges: watch each probe".into()));
        facts.push(("holes", "NOT CUT: drill or cut by hand".into()));
    }
    facts.extend(
        (totals.skeleton_cuts > 0)
            .then(|| ("skeleton", format!("{}, shown dashed", counted(totals.skeleton_cuts, "cut")))),
    );
    facts.extend(totals.weight.map(|weight| ("parts weigh", unit.weight(weight))));
    facts.push(("post", format!("{}, in {}", excerpt(&record.settings.post), settings.units.plural())));
    facts
}

/// A controller that takes no heights from the program must be set to the chart's, so those are shown too.
fn settings_marked(settings: &Resolved, record: &Record) -> Vec<Fact> {
    let is_unused = |name: &&str| settings.source_of(name) != Some(Source::Chart);
    let unused: Vec<&str> = record.settings.unused.iter().copied().filter(is_unused).collect();
    let mut lines = setting_lines(settings, &unused);
    for (name, value) in &mut lines {
        if record.settings.assumed.contains(name) {
            *value += " (assumed)";
        } else if record.settings.unused.contains(name) {
            *value += " (set by hand)";
        }
    }
    lines
}

/// The text under the picture, written downwards.
struct Page {
    canvas: Canvas,
    y: f64,
}

impl Page {
    fn facts(&mut self, facts: &[Fact], x: f64) {
        for (name, value) in facts {
            self.canvas.text(point(x, self.y), 12.0, &format!(r#"fill="{FAINT}""#), name);
            self.canvas.text(point(x + 105.0, self.y), 12.0, "", value);
            self.y += ROW;
        }
    }

    fn part_list(&mut self, record: &Record, sheet: &Sheet, settings: &Resolved) {
        let (unit, faint) = (settings.shop_units, format!(r#"fill="{FAINT}""#));
        let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
        sheet.placements.iter().for_each(|placement| *counts.entry(placement.item).or_default() += 1);
        let rows = counts.iter().map(|(&item, count)| {
            let part = &record.parts[item];
            [
                (item + 1).to_string(),
                excerpt(&part.name),
                unit.sides(part.size()),
                format!("{count} of {}", part.ordered()),
                part.identity.describe(),
            ]
        });
        let heading = ["Label", "Part", &format!("Size, {}", unit.name()), "On this sheet", ""].map(String::from);
        for (i, cells) in [heading].into_iter().chain(rows).enumerate() {
            for (cell, x) in cells.iter().zip([0.0, 50.0, 420.0, 580.0]) {
                self.canvas.text(point(LEFT + x, self.y), 12.0, if i == 0 { &faint } else { "" }, cell);
            }
            if let [.., whose] = &cells
                && !whose.is_empty()
            {
                self.y += ROW - 3.0;
                self.canvas.text(point(LEFT + 50.0, self.y), 11.0, &faint, whose);
            }
            self.canvas.add(format!(r##"<path d="M{LEFT} {:.1}H{}" stroke="#ddd"/>"##, self.y + 4.5, PAGE.x - LEFT));
            self.y += ROW;
        }
    }
}
