//! Every figure of a finished job. This is the JSON report, and what the summary and the set-up sheet print.

use serde::Serialize;

use crate::dryrun::{Finding, Kind};
use crate::job::{Item, Job, Machine, Objective, Prices, Process, Rapids};
use crate::nest::{Placement, Sheet};
use crate::plan::{Cutting, Offers, Program};
use crate::route::Router;

#[derive(Serialize)]
pub struct Record {
    pub version: u32,
    pub objective: Objective,
    /// The used length of the last sheet.
    pub length: f64,
    #[serde(flatten)]
    pub totals: Totals,
    pub saving: Saving,
    pub cost: Cost,
    pub parts: Vec<PartRecord>,
    pub sheets: Vec<SheetRecord>,
    pub choices: Vec<ChoiceRecord>,
    pub settings: SettingsRecord,
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct Totals {
    /// The parts' area over that of the material used.
    pub utilisation: f64,
    pub cut_length: f64,
    pub idle_length: f64,
    /// Cut and idle length with the move that closes the tour.
    pub circuit: f64,
    pub shared_length: f64,
    pub mark_length: f64,
    pub pierces: usize,
    pub pierces_on_part_edge: usize,
    pub tabs: usize,
    pub seconds: f64,
}

/// Against cutting each contour of the same layout separately.
#[derive(Serialize)]
pub struct Saving {
    pub cut_length: f64,
    pub pierces: f64,
    pub seconds: f64,
    pub cost: f64,
}

#[derive(Serialize)]
pub struct Cost {
    pub material: f64,
    pub machine: f64,
    pub pierces: f64,
    pub total: f64,
}

#[derive(Serialize)]
pub struct PartRecord {
    pub id: u64,
    pub name: String,
    pub width: f64,
    pub height: f64,
    pub quantity: usize,
    /// Copies that the stock had no room for.
    pub left: usize,
    pub cost_each: f64,
}

#[derive(Serialize)]
pub struct SheetRecord {
    pub program: String,
    pub stock: String,
    pub length: f64,
    #[serde(flatten)]
    pub totals: Totals,
    pub router: Router,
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
}

#[derive(Serialize)]
pub struct ChoiceRecord {
    pub names: Vec<String>,
    pub length: f64,
    pub seconds: f64,
    pub cost: f64,
}

#[derive(Serialize)]
pub struct SettingsRecord {
    pub post: String,
    pub preset: String,
    pub units: &'static str,
    pub process: Process,
    pub machine: Machine,
    pub prices: Prices,
    /// The main settings that came from the preset and not from the user.
    pub assumed: Vec<&'static str>,
}

impl Totals {
    fn new(job: &Job, sheets: &[Sheet], programs: &[Program], ends_job: bool) -> Self {
        let sum = |figure: &dyn Fn(&Program) -> f64| programs.iter().fold(0.0, |sum, program| sum + figure(program));
        let parts: f64 = sheets
            .iter()
            .flat_map(|sheet| &sheet.placements)
            .map(|placement| job.items[placement.item].part.region.area())
            .sum();
        let used = |(i, sheet): (usize, &Sheet)| {
            let stock = &job.stock[sheet.stock];
            let whole = stock.region(sheet.length(job)).area();
            if ends_job && i + 1 == sheets.len() { whole.min(stock.size.y * sheet.length(job)) } else { whole }
        };
        Self {
            utilisation: parts / sheets.iter().enumerate().map(used).sum::<f64>(),
            cut_length: sum(&|program| program.run.totals.cut),
            idle_length: sum(&|program| program.run.totals.idle),
            circuit: sum(&|program| program.run.circuit()),
            shared_length: sum(&|program| program.route.shared_length),
            mark_length: sum(&|program| program.run.totals.marked),
            pierces: programs.iter().map(|program| program.run.totals.pierces).sum(),
            pierces_on_part_edge: programs.iter().map(|program| program.edge_pierces).sum(),
            tabs: programs.iter().map(|program| program.route.tabs).sum(),
            seconds: sum(&|program| program.run.totals.seconds),
        }
    }
}

impl Record {
    /// Of the first offer, whose programs have the given names.
    pub fn new(job: &Job, post: &str, offers: &Offers, programs: &[String]) -> Self {
        let cutting = &offers[0].1;
        let sheets = &cutting.layout.sheets;
        let last_length = |cutting: &Cutting| cutting.layout.sheets.last().map_or(0.0, |sheet| sheet.length(job));
        let totals = Totals::new(job, sheets, &cutting.programs, true);
        let [material, machine, pierces] = cutting.figures(job).cost(&job.prices);
        let cost = Cost { material, machine, pierces, total: material + machine + pierces };
        let choice = |(names, cutting): &(Vec<String>, Cutting)| {
            let figures = cutting.figures(job);
            ChoiceRecord {
                names: names.clone(),
                length: last_length(cutting),
                seconds: figures.seconds,
                cost: figures.cost(&job.prices).iter().sum(),
            }
        };
        let sheet = |(i, name): (usize, &String)| {
            let route = cutting.programs[i].route;
            SheetRecord {
                program: name.clone(),
                stock: job.stock[sheets[i].stock].name(),
                length: sheets[i].length(job),
                totals: Totals::new(job, &sheets[i..=i], &cutting.programs[i..=i], i + 1 == sheets.len()),
                router: route.pairing.router,
                proven_optimal: route.pairing.proven,
                router_idle_length: route.pairing.idle_length,
                straight_idle_length: route.straight_idle,
                nearest_neighbour_idle_length: route.nearest_neighbour_idle,
                placements: sheets[i].placements.iter().map(|placement| placement_record(job, placement)).collect(),
            }
        };
        let (given, prices) = (&job.given.process, &job.given.prices);
        let unset = [
            ("kerf", given.kerf.is_none()),
            ("gap", given.gap.is_none() && !job.as_drawn()),
            ("margin", given.margin.is_none() && !job.as_drawn()),
            ("lead-in", given.lead_in.is_none()),
            ("feed", given.feed.is_none()),
            ("power", given.power.is_none() && !job.is_plasma()),
            ("passes", given.passes.is_none() && job.process.passes > 1.0),
            ("pierce-time", given.pierce_time.is_none()),
            ("prices", prices.material_price.is_none() || prices.machine_price.is_none()),
        ];
        Self {
            version: 1,
            objective: job.objective,
            length: last_length(cutting),
            saving: saving(job, cutting, &totals),
            parts: parts(job, cutting, &cost),
            sheets: programs.iter().enumerate().map(sheet).collect(),
            choices: offers.iter().map(choice).collect(),
            settings: SettingsRecord {
                post: post.into(),
                preset: job.preset.name.clone(),
                units: job.output_unit.name(),
                process: job.process,
                machine: job.machine,
                prices: job.prices,
                assumed: unset.into_iter().filter(|setting| setting.1).map(|setting| setting.0).collect(),
            },
            warnings: job.warnings.iter().cloned().chain(warnings(job, cutting, programs)).collect(),
            totals,
            cost,
        }
    }
}

fn placement_record(job: &Job, placement: &Placement) -> PlacementRecord {
    let (item, corner) = (&job.items[placement.item], placement.bounds(job).min);
    PlacementRecord {
        id: item.id,
        name: item.part.name.clone(),
        x: corner.x,
        y: corner.y,
        rotation: placement.rotation,
        mirrored: placement.mirrored,
    }
}

fn saving(job: &Job, cutting: &Cutting, totals: &Totals) -> Saving {
    let placements = cutting.layout.sheets.iter().flat_map(|sheet| &sheet.placements);
    let separate: f64 = placements
        .map(|placement| job.items[placement.item].centre.holes.len() as f64 + job.process.tabs.max(1.0))
        .sum();
    let (pace, passes) = (job.pace(), job.process.passes);
    let pierces = separate * passes - totals.pierces as f64;
    let seconds = totals.shared_length * pace.per_millimetre + pierces / passes * pace.per_pierce;
    Saving {
        cut_length: totals.shared_length * passes,
        pierces,
        seconds,
        cost: seconds / 3600.0 * job.prices.machine_price + pierces * job.prices.pierce_price,
    }
}

/// Material is shared out by the area within each outline, the machine by each part's own time, pierces by contours.
fn parts(job: &Job, cutting: &Cutting, cost: &Cost) -> Vec<PartRecord> {
    let mut left = vec![0; job.items.len()];
    cutting.layout.left.iter().for_each(|&item| left[item] += 1);
    let keys = job.items.iter().map(|item| {
        let contours = item.centre.contours().count() as f64;
        [item.centre.outline.area(), job.cutting_time(item) + contours * job.pace().per_pierce, contours]
    });
    let keys: Vec<[f64; 3]> = keys.collect();
    let wholes = [0, 1, 2].map(|k| {
        keys.iter().enumerate().map(|(i, key)| key[k] * (job.items[i].quantity - left[i]) as f64).sum::<f64>()
    });
    let record = |(i, item): (usize, &Item)| PartRecord {
        id: item.id,
        name: item.part.name.clone(),
        width: item.part.size().x,
        height: item.part.size().y,
        quantity: item.quantity,
        left: left[i],
        cost_each: [cost.material, cost.machine, cost.pierces]
            .iter()
            .enumerate()
            .map(|(k, cost)| cost * keys[i][k] / wholes[k])
            .sum(),
    };
    job.items.iter().enumerate().map(record).collect()
}

/// One line for each kind of finding, over all sheets.
fn warnings(job: &Job, cutting: &Cutting, names: &[String]) -> Vec<String> {
    let mut kinds: Vec<(&String, Finding)> = Vec::new();
    for (program, name) in cutting.programs.iter().zip(names) {
        for finding in
            program.run.findings.iter().filter(|finding| finding.kind != Kind::LowRapid || job.rapids == Rapids::Avoid)
        {
            match kinds.iter_mut().find(|(_, known)| known.kind == finding.kind) {
                Some((_, known)) => known.more += 1 + finding.more,
                None => kinds.push((name, finding.clone())),
            }
        }
    }
    let short: usize = cutting.programs.iter().map(|program| program.route.short_of_tabs).sum();
    let tabs = (short > 0).then(|| {
        format!(
            "no room for all tabs on {}, which may come loose. Use narrower tabs or a --gap",
            crate::text::counted(short, "part")
        )
    });
    kinds.iter().map(|(name, finding)| format!("{name}: {finding}")).chain(tabs).collect()
}
