//! The job and the layout of a sheet that is already nested.

use crate::geometry::{Bounds, Point, Region, offset, point};
use crate::job::{Given, Job, Loaded, Preset, Resolved, Settings, Source};
use crate::model::{
    Code, Diagnostic, Item, Layout, Length, Placement, Remedy, Result, Rotations, Sheet, Spacing, Stock, refuse,
    warning,
};
use crate::nest::{Fault, verify};

/// With no stock given, a drawing that starts further from the origin than this is not on the table.
const FARTHEST_START: f64 = 3000.0;

/// Places each part where it is drawn. The drawing decides the gap and the margin.
pub fn as_drawn(
    mut loaded: Loaded,
    given: &Given,
    preset: &Preset,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Job, Layout)> {
    if let Some(item) = loaded.items.iter().find(|item| item.quantity != 1) {
        refuse!(
            Conflict["as-drawn"],
            "--as-drawn cuts each part once, but {} has a quantity of {}. Leave the quantity out",
            item.part.name,
            item.quantity
        );
    }
    loaded.items.iter_mut().for_each(|item| item.rotations = Rotations::Any);
    if let Some(within_margins) = within_margins(&loaded, given, preset)? {
        return Ok(within_margins.accept(warnings));
    }
    let given = given.with_spacing(Spacing::default(), [None; 4]);
    let with_kerf = Attempt::new(loaded.clone(), given.resolve(preset)?)?;
    let Err(fault) = with_kerf.verify() else { return Ok(with_kerf.accept(warnings)) };

    let kerf = given.shop_units().exactly(with_kerf.job.batch().spacing().kerf);
    let (kerf_was_given, mut no_kerf) = (given.settings().process.kerf.is_some(), Settings::default());
    no_kerf.process.kerf = Some(Length::mm(0.0));
    let on_the_lines = Attempt::new(loaded, given.under(Source::Layout, no_kerf).resolve(preset)?)?;
    if on_the_lines.verify().is_err() {
        refuse!(AsDrawn, "as drawn, {fault}. Correct the drawing, the sheet's size or the table's settings");
    }
    let (need, cause) = match fault {
        Fault::OffStock { .. } | Fault::OffTable { .. } => ("it needs half of the", "reach the sheet's edge"),
        Fault::UnderClamp { .. } => refuse!(AsDrawn["keep-out"], "as drawn, {fault}. Move the clamp"),
        _ => ("they need the", "are drawn less than a kerf apart"),
    };
    if kerf_was_given {
        let why = format!(
            "as drawn, {fault}: {need} {kerf} kerf there. Make room, or give --kerf 0 to cut on the drawn lines"
        );
        return Err(Code::AsDrawn.error(why).with(Remedy::Set("kerf", "0")));
    }
    warnings.push(warning!(
        AsDrawn,
        "the parts {cause}, so the cut follows the drawn lines and each part comes out one kerf smaller"
    ));
    Ok(on_the_lines.accept(warnings))
}

/// A drawing that must be moved on to the sheet anyway is put inside the margins, where there is room for its leads.
fn within_margins(loaded: &Loaded, given: &Given, preset: &Preset) -> Result<Option<Attempt>> {
    let usual = given.resolve(preset)?;
    let spacing = Spacing { margin: usual.spacing().margin, ..Spacing::default() };
    let attempt = Attempt::new(loaded.clone(), given.with_spacing(spacing, usual.table.margins).resolve(preset)?);
    Ok(attempt.ok().filter(|attempt| attempt.is_moved && attempt.verify().is_ok()))
}

/// The drawing on its sheet, for one kerf.
struct Attempt {
    job: Job,
    layout: Layout,
    is_moved: bool,
    warnings: Vec<Diagnostic>,
}

impl Attempt {
    fn new(mut loaded: Loaded, settings: Resolved) -> Result<Self> {
        let (process, unit, mut warnings) = (settings.machining.process, settings.shop_units, Vec::new());
        let drawn = Bounds::all(loaded.items.iter().map(|item| cut_bounds(item, process.kerf)));
        let on_table = match loaded.stock.first() {
            Some(stock) => stock.bounds().encloses(drawn),
            None => drawn.min.x.min(drawn.min.y) >= 0.0 && drawn.min.length() < FARTHEST_START,
        };
        let [left, bottom, right, top] = settings.table.margins_or(process.margin);
        let corner = loaded.stock.first().map_or(point(left, bottom), |stock| settings.bed().usable(stock).min);
        let shift = if on_table { Point::ZERO } else { corner - drawn.min };
        if !on_table {
            warnings.push(warning!(
                AsDrawn,
                "the drawing is not on the sheet as drawn, so it is moved by {} {} to the sheet's corner",
                unit.place(shift),
                unit.name()
            ));
        }
        match &loaded.stock[..] {
            [] => {
                let spare = process.lead_in + process.kerf;
                loaded.stock.push(Stock::sheet(drawn.max + shift + point(spare.max(right), spare.max(top)), 1));
            }
            [first, _, ..] => {
                warnings.push(warning!(StockNotUsed, "--as-drawn uses only the first stock, the {}", first.name(unit)))
            }
            [_] => {}
        }
        let place = |(item, own): (usize, &Item)| {
            let at = own.part.drawn_at + shift;
            Placement { item, rotation: 0.0, mirrored: false, x: at.x, y: at.y }
        };
        let sheet = Sheet::new(0, loaded.items.iter().enumerate().map(place).collect());
        let job = Job::new(loaded, settings, &mut warnings)?;
        Ok(Self { job, layout: Layout::of(vec![sheet]), is_moved: !on_table, warnings })
    }

    fn verify(&self) -> std::result::Result<(), Fault> {
        verify(self.job.batch(), &self.layout)
    }

    fn accept(self, warnings: &mut Vec<Diagnostic>) -> (Job, Layout) {
        warnings.extend(self.warnings);
        (self.job, self.layout)
    }
}

/// The box round a part's centre line, where it is drawn. If it has none, making the job says so.
fn cut_bounds(item: &Item, kerf: f64) -> Bounds {
    let solid = Region::solid(item.part.region.outline.clone());
    offset(&solid, kerf / 2.0).map_or(solid.bounds(), |grown| grown.region.bounds()).moved(item.part.drawn_at)
}
