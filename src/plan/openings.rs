//! A job whose part is the sheet itself, with the drawing's loops as holes in it.

use crate::geometry::{Bounds, Contour, Point, Region, Transform, point};
use crate::job::{Given, Job, Loaded, Preset, Settings, Source};
use crate::model::{
    Code, Diagnostic, Layout, Length, Part, Placement, Result, Rotations, Sheet, Spacing, Stock, mapped_features,
    refuse, warning,
};
use crate::nest::verify;

/// With no stock given, the sheet is taken to reach this far beyond the last opening.
const BEYOND: f64 = 10.0;

pub fn openings(
    mut loaded: Loaded,
    given: &Given,
    preset: &Preset,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Job, Layout)> {
    let sheets: Vec<usize> = (0..loaded.items.len()).filter(|&own| loaded.items[own].part.is_the_sheet).collect();
    let [own] = sheets[..] else {
        refuse!(Conflict["openings"], "--openings cuts one drawing in one sheet. Give one drawing or shape alone");
    };
    if loaded.items.iter().any(|item| item.quantity != 1) {
        refuse!(
            Conflict["openings"],
            "--openings cuts one sheet. Leave the quantity out, and run the program again for each"
        );
    }
    let (unit, drawn) = (given.shop_units(), in_place(&loaded.items[own].part));
    let extent = Bounds::all(drawn.holes.iter().map(Contour::bounds));
    let stock = match &loaded.stock[..] {
        [first, rest @ ..] if !first.is_strip() => {
            warnings.extend(
                rest.first()
                    .map(|_| warning!(StockNotUsed, "--openings uses only the first stock, the {}", first.name(unit))),
            );
            first.clone()
        }
        [] => Stock::sheet(point(extent.max.x.max(0.0), extent.max.y.max(0.0)) + point(BEYOND, BEYOND), 1),
        _ => refuse!(Conflict["sheet"], "--openings needs the plate's own size. Give a --sheet, and no strip"),
    };
    let material = stock.region(0.0);
    require_within(&drawn, &material, &stock, given)?;
    loaded.items[own].part = on_sheet(&loaded.items[own].part, drawn, material.outline);
    loaded.items.iter_mut().for_each(|item| item.rotations = Rotations::Any);
    loaded.stock = vec![stock];

    let place = |(item, at): (usize, Point)| Placement { item, rotation: 0.0, mirrored: false, x: at.x, y: at.y };
    let placements = loaded.items.iter().map(|item| item.part.drawn_at).enumerate().map(place).collect();
    let layout = Layout::of(vec![Sheet::new(0, placements)]);
    let settings =
        given.with_spacing(Spacing::default(), [None; 4]).under(Source::Layout, sheet_left_whole()).resolve(preset)?;
    let job = Job::new(loaded, settings, warnings)?;
    verify(job.batch(), &layout).map_err(|fault| {
        Code::AsDrawn.error(format!("as drawn, {fault}. Correct the drawing or the table's settings"))
    })?;
    Ok((job, layout))
}

/// A profile's crop or cut-up would run through the part.
fn sheet_left_whole() -> Settings {
    let mut settings = Settings::default();
    (settings.output.crop, settings.output.cut_up) = (Some(false), Some(Length::mm(0.0)));
    settings.process.tabs = Some(0);
    settings
}

fn in_place(part: &Part) -> Region {
    part.region.mapped(&Transform::shift(part.drawn_at))
}

fn require_within(drawn: &Region, material: &Region, stock: &Stock, given: &Given) -> Result<()> {
    let strays = |hole: &&Contour| {
        let touches = hole.segments.iter().any(|edge| material.segments().any(|rim| rim.separation(edge) == 0.0));
        touches || !material.contains(hole.segments[0].start)
    };
    let Some(hole) = drawn.holes.iter().find(strays) else { return Ok(()) };
    let (unit, at) = (given.shop_units(), hole.bounds().centre());
    let why = format!(
        "the opening at {} is not within the {}, whose lower-left corner is at (0, 0). The openings reach to {}. Move them, or give a larger sheet. If that loop is the plate's own outline, --frame leaves it out",
        unit.place(at),
        stock.name(unit),
        unit.place(Bounds::all(drawn.holes.iter().map(Contour::bounds)).max)
    );
    Err(Code::AsDrawn.error(why).at([at]))
}

/// The part with the sheet's own edge for its outline.
fn on_sheet(part: &Part, drawn: Region, outline: Contour) -> Part {
    let features = mapped_features(&part.features, &Transform::shift(part.drawn_at), Bounds::EVERYWHERE);
    let whole = Part::new(part.name.clone(), &Region { outline, ..drawn }, &features, part.unit);
    Part { edges: part.edges.clone(), is_the_sheet: true, ..whole }
}
