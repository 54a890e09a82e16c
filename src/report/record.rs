//! Every figure of one material's finished job: what the report, the summary, the set-up sheet and the quote print.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use super::warnings::warnings;
use crate::geometry::{Point, path_length, point};
use crate::job::{Job, Material, Origin};
use crate::model::{
    Batch, Corner, Cost, Diagnostic, Extras, Figures, Identity, Item, Machine, Objective, Pick, Placement, Prices,
    Process, RackTag, RouteCost, Sequence, SheetSide, TabRule, Unit,
};
use crate::plan::{Cutting, Offer, Planned, Prepared, Program, Remnant};
use crate::route::Router;
use crate::text::excerpt;
use crate::toolpath::{Purpose, Start};

#[derive(Serialize)]
pub struct Record {
    pub objective: Objective,
    /// The used length of the last sheet.
    pub length: f64,
    #[serde(flatten)]
    pub totals: Totals,
    pub saving: Saving,
    pub material: Option<MaterialRecord>,
    pub cost: Cost,
    #[serde(skip)]
    pub parts: Vec<PartRecord>,
    #[serde(skip)]
    pub sheets: Vec<SheetRecord>,
    pub choices: Vec<ChoiceRecord>,
    pub settings: SettingsRecord,
    #[serde(skip)]
    pub warnings: Vec<Diagnostic>,
}

/// Where a material's sheets stand in the whole order.
pub struct Numbering<'a> {
    /// The names of all the programs.
    pub names: &'a [String],
    /// The materials, sheets and layouts before its own.
    pub materials: usize,
    pub sheets: usize,
    pub layouts: usize,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Totals {
    /// The parts' area over that of the material used.
    pub utilisation: f64,
    #[serde(skip)]
    pub material_used: f64,
    pub cut_length: f64,
    pub idle_length: f64,
    /// Cut and idle length with the move that closes the tour.
    pub circuit: f64,
    pub shared_length: f64,
    pub mark_length: f64,
    pub pierces: usize,
    pub pierces_on_part_edge: usize,
    /// The leads that are shorter than asked: in scrap that has no room, and in holes that are too small.
    pub short_leads: usize,
    pub leads_in_small_holes: usize,
    pub probes_skipped: usize,
    /// Between chained outlines.
    pub links: usize,
    pub link_length: f64,
    /// The cuts that divide the skeleton.
    pub skeleton_cuts: usize,
    pub slivers: usize,
    pub tabs: usize,
    pub corner_loops: usize,
    pub seconds: f64,
    /// Of the parts, in kilograms.
    pub weight: Option<f64>,
}

#[derive(Serialize)]
pub struct MaterialRecord {
    pub name: String,
    pub thickness: f64,
    /// In kilograms a litre.
    pub density: Option<f64>,
    pub consumables: Option<String>,
    pub source: String,
    pub interpolated: bool,
}

/// Against cutting each contour of the same layout separately.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Saving {
    pub cut_length: f64,
    pub pierces: f64,
    pub seconds: f64,
    pub cost: f64,
}

#[derive(Serialize)]
pub struct PartRecord {
    pub id: u64,
    pub name: String,
    pub width: f64,
    pub height: f64,
    /// Its place in the report's `materials`.
    pub material: usize,
    /// For a part that `fills`, as many as there was room for.
    pub quantity: usize,
    pub fills: bool,
    /// Copies that the stock had no room for.
    pub left: usize,
    /// By hand. They are ordered, but are not among its `quantity`.
    pub taken_off: usize,
    pub cost_each: f64,
    /// The share of that which is material.
    #[serde(skip)]
    pub material_each: f64,
    #[serde(flatten)]
    pub identity: Identity,
    /// Of one on its own, with no lead and no shared edge.
    pub cut_length: f64,
    pub pierces: usize,
    /// One's share of the machine's time.
    pub seconds: f64,
    /// Of one, in kilograms.
    pub weight: Option<f64>,
}

#[derive(Serialize)]
pub struct SheetRecord {
    pub program: String,
    /// Among all of the order's sheets, from 1, and how many those are.
    #[serde(skip)]
    pub number: [usize; 2],
    /// Its place in the report's `materials`.
    pub material: usize,
    /// Sheets with the same number are the same, and follow one another. There are `repeats` of them.
    pub layout: usize,
    pub repeats: usize,
    pub stock: String,
    /// If it is a piece of the rack.
    pub rack: Option<RackTag>,
    pub remnants: Vec<RemnantRecord>,
    /// Of the whole stock, if it has a price of its own.
    pub stock_price: Option<f64>,
    /// The same in the shop's unit.
    #[serde(skip)]
    pub stock_in_shop_units: String,
    /// Of the whole stock, in kilograms.
    pub stock_weight: Option<f64>,
    /// Where X0 Y0 is. Like every place here, it is measured from the sheet's lower-left corner.
    pub zero: [f64; 2],
    /// The side that the parts are packed against.
    pub fill_from: SheetSide,
    /// It lies a quarter turn anticlockwise from how it was given.
    pub turned: bool,
    /// The X of the cut that parts the unused end from the skeleton, or its Y if the bottom or the top is filled.
    pub crop: Option<f64>,
    /// How far that is from the side that is filled.
    #[serde(skip)]
    pub crop_depth: Option<f64>,
    /// From that side to the farthest edge of a part.
    pub length: f64,
    #[serde(flatten)]
    pub totals: Totals,
    /// Where the pierces on a part's edge are.
    pub edge_pierces: Vec<[f64; 2]>,
    pub router: Router,
    /// The junctions that the router paired by idle moves.
    pub odd_vertices: usize,
    /// There are some, and no pairing of them is shorter. The order of the cuts is never proven.
    pub proven_optimal: bool,
    /// The idle moves that the router chose, before holes and safety add to them.
    pub router_idle_length: f64,
    /// Straight rapids from the origin on, in the chosen order and in nearest-neighbour order.
    pub straight_idle_length: f64,
    pub nearest_neighbour_idle_length: f64,
    pub placements: Vec<PlacementRecord>,
}

#[derive(Serialize)]
pub struct PlacementRecord {
    pub id: u64,
    pub name: String,
    /// The lower-left corner of the placed part's box.
    pub x: f64,
    pub y: f64,
    pub rotation: f64,
    pub mirrored: bool,
    #[serde(flatten)]
    pub identity: Identity,
}

/// What a sheet leaves for the rack.
#[derive(Serialize)]
pub struct RemnantRecord {
    pub id: String,
    pub area: f64,
    /// The sides of the largest clear rectangle in it.
    pub room: [f64; 2],
    /// The program marks its id on it.
    pub marked: bool,
}

#[derive(Clone, Serialize)]
pub struct ChoiceRecord {
    pub names: Vec<Pick>,
    pub length: f64,
    pub seconds: f64,
    pub cost: f64,
}

#[derive(Serialize)]
pub struct SettingsRecord {
    pub post: String,
    pub preset: String,
    pub units: &'static str,
    pub route_cost: RouteCost,
    pub shop_units: &'static str,
    pub sequence: Sequence,
    pub table: Option<[f64; 2]>,
    pub origin: Corner,
    pub offset: [f64; 2],
    /// Left, bottom, right and top.
    pub margins: [f64; 4],
    /// Each as X, Y, width and height.
    pub keep_out: Vec<Vec<f64>>,
    pub process: Process,
    pub machine: Machine,
    pub prices: Prices,
    /// The main settings that came from the preset and not from the user.
    pub assumed: Vec<&'static str>,
    /// Where each value comes from, and whether it is the machine's, the material's or the job's.
    pub origins: BTreeMap<String, Origin>,
    /// The settings that make no difference to the program or its time.
    #[serde(skip)]
    pub unused: Vec<&'static str>,
}

impl Record {
    /// Its sheets, with those of one layout together.
    pub fn layouts(&self) -> impl Iterator<Item = &[SheetRecord]> {
        self.sheets.chunk_by(|a, b| a.layout == b.layout)
    }
}

impl RemnantRecord {
    pub fn describe(&self, unit: Unit) -> String {
        let by_hand = if self.marked { "" } else { "; write its id on it" };
        format!("{}, with room for {}{by_hand}", self.id, unit.size(point(self.room[0], self.room[1])))
    }
}

impl PartRecord {
    /// Its name, with whose it is.
    pub fn title(&self) -> String {
        match self.identity.whose() {
            whose if whose.is_empty() => self.name.clone(),
            whose => format!("{} for {whose}", self.name),
        }
    }

    /// A part that only fills is not ordered.
    pub fn ordered(&self) -> usize {
        self.quantity + if self.fills { 0 } else { self.taken_off }
    }

    /// The copies that are ordered, and are on no sheet.
    pub fn short(&self) -> usize {
        self.ordered() + self.left - self.quantity
    }

    pub fn size(&self) -> Point {
        point(self.width, self.height)
    }
}

impl Totals {
    fn new(job: &Job, cutting: &Cutting, sheets: Range<usize>) -> Self {
        let programs = &cutting.programs[sheets.clone()];
        let sum = |figure: &dyn Fn(&Program) -> f64| programs.iter().fold(0.0, |sum, program| sum + figure(program));
        let count = |figure: &dyn Fn(&Program) -> usize| programs.iter().map(|program| figure(program)).sum();
        let placements = cutting.layout.sheets[sheets.clone()].iter().flat_map(|sheet| &sheet.placements);
        let parts: f64 = placements.map(|placement| job.batch().items()[placement.item].part.region.area()).sum();
        let material_used = sheets.map(|sheet| cutting.sheet_figures(job, sheet).material).sum();
        Self {
            utilisation: parts / material_used,
            material_used,
            cut_length: sum(&|program| program.run.totals.cut),
            idle_length: sum(&|program| program.run.totals.idle),
            circuit: sum(&|program| program.run.circuit()),
            shared_length: sum(&|program| program.route.shared_length),
            mark_length: sum(&|program| program.run.totals.marked),
            pierces: count(&|program| program.run.totals.pierces),
            pierces_on_part_edge: count(&|program| program.starts(Start::OnEdge).count()),
            short_leads: count(&|program| program.starts(Start::ShortLead).count()),
            leads_in_small_holes: count(&|program| program.starts(Start::SmallHole).count()),
            probes_skipped: count(&|program| program.run.totals.probes_skipped),
            links: count(&|program| program.route.links),
            link_length: sum(&|program| program.route.link_length),
            skeleton_cuts: count(&|program| program.strokes_for(Purpose::CutUp).count()),
            slivers: count(&|program| program.slivers.len()),
            tabs: count(&|program| program.route.tabs),
            corner_loops: count(&|program| program.route.loops),
            weight: weight(job, parts),
            seconds: sum(&|program| program.run.totals.seconds),
        }
    }
}

impl Record {
    /// Of the layout that is to be cut.
    pub fn new(prepared: &Prepared, planned: &Planned, numbering: &Numbering<'_>) -> Self {
        let (job, cutting) = (&prepared.job, planned.cutting());
        let programs = &numbering.names[numbering.sheets..][..cutting.programs.len()];
        let sheets = cutting.layout.runs().into_iter().zip(numbering.layouts + 1..).flat_map(|(run, layout)| {
            run.clone().map(move |sheet| SheetRecord::new(job, cutting, sheet, numbering, layout, run.len()))
        });
        let (settings, model) = (job.settings(), job.settings().cost_model());
        let totals = Totals::new(job, cutting, 0..programs.len());
        let cost = model.cost(&cutting.figures(job));
        let choice = |Offer { names, cutting }: &Offer| {
            let figures = cutting.figures(job);
            let (length, cost) = (last_length(job.batch(), cutting), model.cost(&figures).total);
            ChoiceRecord { names: names.clone(), length, seconds: figures.seconds, cost }
        };
        let (mut unused, timing) = (prepared.unwritten.clone(), prepared.left_to_controller());
        unused.retain(|name| !timing.contains(name));
        let earlier = prepared.warnings.iter().chain(&planned.warnings).cloned();
        Self {
            objective: settings.objective,
            length: last_length(job.batch(), cutting),
            saving: saving(job, cutting, &totals),
            material: settings.material.clone().map(MaterialRecord::new),
            parts: parts(job, cutting, &cost, totals.seconds, numbering.materials),
            sheets: sheets.collect(),
            choices: planned.offers.iter().map(choice).collect(),
            settings: SettingsRecord {
                post: prepared.machine.post.name.clone(),
                preset: settings.preset.name.clone(),
                units: settings.units.name(),
                route_cost: settings.route_cost,
                shop_units: settings.shop_units.name(),
                sequence: settings.machining.sequence,
                table: settings.table.travel.map(|size| size.pair()),
                origin: settings.table.origin,
                offset: settings.table.offset.pair(),
                margins: settings.table.margins_or(settings.machining.process.margin),
                keep_out: settings
                    .table
                    .clamps
                    .iter()
                    .map(|own| [own.min.pair(), own.size().pair()].concat())
                    .collect(),
                process: settings.machining.process,
                machine: settings.machining.machine,
                prices: settings.prices,
                assumed: settings.assumed.iter().copied().filter(|name| !unused.contains(name)).collect(),
                origins: settings.origins.clone(),
                unused,
            },
            warnings: earlier.chain(warnings(prepared, cutting, programs)).collect(),
            totals,
            cost,
        }
    }
}

impl MaterialRecord {
    fn new(material: Material) -> Self {
        let Material { name, thickness, density, consumables, source, interpolated, .. } = material;
        Self { name, thickness, density, consumables, source, interpolated }
    }
}

/// Of that many square millimetres, if the material's density is known.
fn weight(job: &Job, area: f64) -> Option<f64> {
    job.settings().material.as_ref()?.weight(area)
}

impl SheetRecord {
    /// Of the first sheet of a layout: `3 of 9: 600 x 400 mm sheet`, or `3 to 7 of 9` and so on.
    pub fn title(&self) -> String {
        let [first, count] = self.number;
        let last = if self.repeats > 1 { format!(" to {}", first + self.repeats - 1) } else { String::new() };
        format!("{first}{last} of {count}: {}", self.stock_in_shop_units)
    }
    fn new(
        job: &Job,
        cutting: &Cutting,
        number: usize,
        numbering: &Numbering<'_>,
        layout: usize,
        repeats: usize,
    ) -> Self {
        let (batch, sheet, program) = (job.batch(), &cutting.layout.sheets[number], &cutting.programs[number]);
        let (route, tag) = (program.route, batch.stock()[sheet.stock].tag.as_ref());
        let remnant = |own: &Remnant| RemnantRecord {
            id: own.id.clone(),
            area: own.usable().area(),
            room: own.clear.pair(),
            marked: !own.marks.is_empty(),
        };
        Self {
            program: numbering.names[numbering.sheets + number].clone(),
            number: [numbering.sheets + number + 1, numbering.names.len()],
            material: numbering.materials,
            layout,
            repeats,
            stock_price: batch.stock()[sheet.stock].price,
            stock: batch.stock()[sheet.stock].name(Unit::Millimetre),
            stock_in_shop_units: batch.stock_name(sheet.stock)
                + &tag.map(|own| format!(" {}", excerpt(&own.id))).unwrap_or_default(),
            rack: tag.cloned(),
            remnants: program.remnants.iter().map(remnant).collect(),
            stock_weight: weight(job, sheet.material(batch).area()),
            zero: sheet.zero(batch).pair(),
            fill_from: batch.fill_side(),
            turned: batch.stock()[sheet.stock].is_turned,
            crop: program
                .path
                .crop
                .ok()
                .map(|depth| batch.fill_side().coordinate(depth, batch.stock()[sheet.stock].size)),
            crop_depth: program.path.crop.ok(),
            length: sheet.length(batch),
            totals: Totals::new(job, cutting, number..number + 1),
            edge_pierces: program.starts(Start::OnEdge).map(|at| at.pair()).collect(),
            router: route.pairing.router,
            odd_vertices: route.pairing.odd_vertices,
            proven_optimal: route.pairing.proven,
            router_idle_length: route.pairing.idle_length,
            straight_idle_length: route.straight_idle,
            nearest_neighbour_idle_length: route.nearest_neighbour_idle,
            placements: sheet.placements.iter().map(|placement| placement_record(batch, placement)).collect(),
        }
    }
}

fn last_length(batch: &Batch, cutting: &Cutting) -> f64 {
    cutting.layout.sheets.last().map_or(0.0, |sheet| sheet.length(batch))
}

fn placement_record(batch: &Batch, placement: &Placement) -> PlacementRecord {
    let (item, corner) = (&batch.items()[placement.item], placement.bounds(batch).min);
    PlacementRecord {
        id: item.id,
        name: item.part.name.clone(),
        x: corner.x,
        y: corner.y,
        rotation: placement.rotation,
        mirrored: placement.mirrored,
        identity: item.line.identity.clone(),
    }
}

fn saving(job: &Job, cutting: &Cutting, totals: &Totals) -> Saving {
    let machining = &job.settings().machining;
    let placements = cutting.layout.sheets.iter().flat_map(|sheet| &sheet.placements);

    let tabs = |own: &Extras| TabRule::of(machining).counts(&own.longest_sides, &own.fixed).collect::<Vec<_>>();
    let pierces_of =
        |own: &Extras| tabs(own).into_iter().map(|count| count.max(1)).sum::<usize>() + own.open_cuts().count();
    let each: Vec<usize> = job.batch().extras().iter().map(pierces_of).collect();
    let of_item = |item: usize| each[item] - usize::from(job.batch().items()[item].part.is_the_sheet);
    let separate: f64 = placements.map(|placement| of_item(placement.item) as f64).sum();
    let (pace, passes) = (machining.pace(), machining.process.passes);
    let in_skeleton = |own: &Program| own.strokes_for(Purpose::CutUp).chain(own.strokes_for(Purpose::Crop)).count();
    let pierces =
        separate - totals.pierces as f64 + cutting.programs.iter().map(|own| in_skeleton(own)).sum::<usize>() as f64;
    let seconds = (totals.shared_length - totals.link_length) * pace.per_millimetre + pierces * pace.per_pierce;
    let cost = job.settings().cost_model().cost(&Figures { pierces, seconds, ..Figures::default() }).total;
    Saving { cut_length: totals.shared_length * passes, pierces, seconds, cost }
}

/// Material is shared out by the area within each outline, the machine by each part's own time, pierces by contours.
fn parts(job: &Job, cutting: &Cutting, cost: &Cost, seconds: f64, material: usize) -> Vec<PartRecord> {
    let (items, machining) = (job.batch().items(), &job.settings().machining);
    let (mut placed, mut left) = (vec![0; items.len()], vec![0; items.len()]);
    cutting.layout.sheets.iter().flat_map(|sheet| &sheet.placements).for_each(|own| placed[own.item] += 1);
    cutting.layout.left.iter().for_each(|&item| left[item] += 1);
    let mut taken_off = vec![0; items.len()];
    cutting.layout.taken_off.iter().for_each(|&item| taken_off[item] += 1);
    let keys = job.batch().items_with_centres().zip(job.batch().extras()).map(|((item, centre), extras)| {
        let contours =
            (centre.contours().count() + extras.open_cuts().count() - usize::from(item.part.is_the_sheet)) as f64;
        let seconds = machining.cutting_time(centre, &extras.features) + contours * machining.pace().per_pierce;
        let open: f64 = extras.open_cuts().map(|cut| path_length(&cut.path)).sum();
        [centre.outline.area(), seconds, contours, centre.edge_length() - path_length(&extras.sheet_edges) + open]
    });
    let keys: Vec<[f64; 4]> = keys.collect();
    let whole = |k: usize| (0..items.len()).map(|i| keys[i][k] * placed[i] as f64).sum::<f64>();
    let rates = [cost.material / whole(0), cost.machine / whole(1), cost.pierces / whole(2)];
    let whole_time = whole(1);
    let record = |(i, item): (usize, &Item)| PartRecord {
        id: item.id,
        name: item.part.name.clone(),
        width: item.part.size().x,
        height: item.part.size().y,
        material,
        quantity: placed[i] + left[i],
        fills: item.line.fills,
        cut_length: keys[i][3],
        pierces: keys[i][2] as usize,
        seconds: seconds * keys[i][1] / whole_time,
        left: left[i],
        taken_off: taken_off[i],
        weight: weight(job, item.part.region.area()),
        identity: item.line.identity.clone(),
        material_each: rates[0] * keys[i][0],
        cost_each: rates.iter().zip(keys[i]).map(|(rate, key)| rate * key).sum(),
    };
    items.iter().enumerate().map(record).collect()
}
