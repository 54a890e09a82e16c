//! Everything that the user asked for, read and checked before any search.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::as_drawn::as_drawn;
use super::laying::lay_on_table;
use super::machine::Machine;
use super::openings::openings;
use super::pins::{pinned_sheets, require_none_left};
use super::recut::Recut;
use super::remedies::Trial;
use super::resolution::Resolution;
use super::revise::Revision;
use super::test_cut::{TestCut, add_test_piece};
use crate::budget::Budget;
use crate::drawing::Drawing;
use crate::formats::Format;
use crate::job::{
    Given, Job, Loaded, Order, PartRequest, Pin, Provenance, Resolved, Settings, StockRequest, load, treat_small_holes,
};
use crate::model::{
    Bare, Code, Diagnostic, Layout, Length, Number, Pick, Placement, Remedy, Result, Sheet, Stock, refuse,
};
use crate::rack::{RackState, Ticket};
use crate::route::Router;
use crate::search::{Method, Stage};
use crate::stored::{Choice, Freedom, SavedLayouts, SourceFile};

/// What trying remedies for doubts may take: this share of `--time`, or with no budget these seconds.
const REMEDY_SHARE: f64 = 0.15;
const REMEDY_SECONDS: f64 = 0.3;

/// A remnant goes into the rack if it has room for a square of this side, unless another is given.
const LEAST_REMNANT: f64 = 100.0;

/// Everything that the user asked for.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub inputs: Vec<PathBuf>,
    pub profile: Option<PathBuf>,
    /// The flags.
    pub settings: Settings,
    pub stock: Vec<StockRequest>,
    /// Drawings or plain shapes, of which as many are cut as there is room for.
    pub fill: Vec<PathBuf>,
    pub method: Method,
    /// The stages of the search that are not run.
    pub left_out: Vec<Stage>,
    pub router: Router,
    pub seconds: Option<f64>,
    pub generations: Option<u64>,
    pub seed: u64,
    pub order: Option<Vec<u64>>,
    pub pick: Option<Pick>,
    /// A saved layout is opened even if it fails its check, so that it can be mended by hand.
    pub to_be_mended: bool,
    /// The search goes on from a saved layout.
    pub improves: bool,
    /// Only these parts of a saved layout are nested again.
    pub recut: Vec<Recut>,
    /// These drawings take the place of parts in a saved layout.
    pub revise: Vec<Revision>,
    /// A test piece is cut, in place of any input.
    pub test: Option<TestCut>,
}

/// One material's job that has been read, and is ready to be planned.
pub struct Prepared {
    pub job: Job,
    pub machine: Machine,
    /// What a saved layout must remember.
    pub given: Given,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
    pub warnings: Vec<Diagnostic>,
    /// The settings that make no difference to what this post writes.
    pub unwritten: Vec<&'static str>,
    /// For each item, how it may lie when a saved layout is improved, if that is known.
    pub(super) freedoms: Vec<Option<Freedom>>,
    /// By the items' ids.
    pub(super) provenance: BTreeMap<u64, Provenance>,
    /// What the parts and the chart's row were read from.
    pub(super) drawings: Vec<SourceFile>,
    /// A layout that needs no search.
    pub(super) fixed: Option<Layout>,
    /// The sheets that have pinned parts, with only those.
    pub(super) pinned: Vec<Sheet>,
    pub(super) started: Instant,
}

impl Prepared {
    /// Those layouts of it, as a `.nest` file holds them.
    pub fn saved(&self, choices: &[Choice]) -> SavedLayouts {
        SavedLayouts::new(&self.job, &self.given, &self.machine.post_name, choices)
            .with_freedoms(&self.freedoms)
            .with_provenance(&self.provenance)
            .made_from(&self.drawings, &self.pinned)
    }

    /// The item of each copy that lies in a turn which its grain does not allow. Only a hand or a pin can have put it so.
    pub fn across_the_grain(&self, layout: &Layout) -> Vec<usize> {
        let is_across = |own: &&Placement| {
            let rotations = self.freedoms.get(own.item).and_then(Option::as_ref).map(|freedom| &freedom.rotations);
            rotations.is_some_and(|turns| turns.heeds_grain() && !turns.allows(own.rotation))
        };
        layout.sheets.iter().flat_map(|sheet| &sheet.placements).filter(is_across).map(|own| own.item).collect()
    }

    /// The unwritten settings that the controller has values of its own for. They still time the job.
    pub fn left_to_controller(&self) -> Vec<&'static str> {
        let has_its_own = self.machine.post.format.automatic_height;
        ["feed", "pierce-time"].into_iter().filter(|name| has_its_own && self.unwritten.contains(name)).collect()
    }
}

impl Request {
    /// The seed unless another is given.
    pub const SEED: u64 = 1;

    /// Some or all of a saved layout's parts may be nested anew.
    pub fn may_nest_again(&self) -> bool {
        !self.recut.is_empty() || !self.revise.is_empty()
    }

    /// The `.nest` file, if one is to be posted again.
    pub fn saved_layouts(&self) -> Option<&Path> {
        self.inputs.iter().map(PathBuf::as_path).find(|input| Format::Layout.is_of(input))
    }

    pub(super) fn read(&self, started: Instant) -> Result<Vec<Prepared>> {
        let mut order =
            Order::gather(&self.inputs, self.profile.as_deref(), self.settings.clone(), self.stock.clone())?;
        order.add_fillers(&self.fill)?;
        if order.parts.iter().any(|part| part.line.fills) && order.given.settings().nest.keeps_layout() {
            refuse!(
                Conflict["as-drawn"],
                "--as-drawn and --openings keep the drawing's layout, so nothing can be added. Leave out that or --fill"
            );
        }
        let pins = std::mem::take(&mut order.pins);
        if !pins.is_empty() && (self.order.is_some() || order.given.settings().nest.keeps_layout()) {
            return Err(
                pins[0].fault("--order and --as-drawn place every part, so none can be pinned. Take the pins out")
            );
        }
        if order.given.settings().nest.keeps_layout() && order.leave_rack() {
            let why = "the rack is not used, since the drawing's own layout is kept. Take its sheet out with `nestcut rack remove`";
            order.warnings.push(Code::NoEffect.warning(why).changing(["rack"]));
        }
        if self.test.is_some() {
            order.leave_rack();
            // A test is cut on scrap, and not on the profile's stock.
            order.stock = self.stock.clone().taken_in(order.given.shop_units());
        }
        let groups = order.by_material()?;
        if groups.len() > 1 && self.order.is_some() {
            refuse!(Conflict, "--order places the parts of one material. Give them alone");
        }
        let (mut all, mut used_rules) = (Vec::<Prepared>::new(), Vec::new());
        for group in &groups {
            let first_id = all.iter().map(|earlier| earlier.job.batch().items().len() as u64).sum();
            all.push(self.read_group(group, &pins, first_id, started, &mut used_rules)?);
        }
        let mut waiting = pins.iter().collect();
        for prepared in &mut all {
            prepared.pinned = pinned_sheets(prepared.job.batch(), &mut waiting)?;
        }
        require_none_left(&waiting, all.iter().flat_map(|prepared| prepared.job.batch().items()))?;
        all[0].warnings.extend(groups[0].unused_layer_rules(&used_rules));
        Ok(all)
    }

    fn read_group(
        &self,
        order: &Order,
        pins: &[Pin],
        first_id: u64,
        started: Instant,
        used_rules: &mut Vec<String>,
    ) -> Result<Prepared> {
        let mut warnings = order.warnings.clone();
        let Resolution { machine, given, settings } = Resolution::new(order.given.clone(), None, &mut warnings)?;
        let reading = order.reading(&settings);
        let trial = Trial { reading: &reading, given: &given, machine: &machine };
        // A drawing that gives a program must not use up the search's time.
        let seconds =
            self.seconds.map(|whole| REMEDY_SHARE * whole).or(self.generations.is_none().then_some(REMEDY_SECONDS));
        let for_doubts = Budget::until(seconds.map(|seconds| started + Duration::from_secs_f64(seconds)));
        let advise = |request: &PartRequest, drawing: &Drawing| {
            let budget = if drawing.is_refused() { &Budget::until(None) } else { &for_doubts };
            trial.advice(request, drawing, budget)
        };
        let mut loaded = load(order, &settings, &reading, &advise, &mut warnings)?;
        loaded.items.iter_mut().for_each(|item| item.id += first_id);
        let provenance = loaded.items.iter().map(|item| item.id).zip(std::mem::take(&mut loaded.provenance)).collect();
        used_rules.append(&mut loaded.used_rules);
        warnings.extend(small_holes(&mut loaded, &given, &settings, &machine));
        if let Some(test) = &self.test {
            add_test_piece(test.piece(&settings, &machine)?, &mut loaded, &settings);
        }
        let (job, fixed) = if reading.openings {
            let (job, layout) = openings(loaded, &given, &machine.preset, &mut warnings)?;
            (job, Some(layout))
        } else if given.settings().nest.keeps_layout() {
            let (job, layout) = as_drawn(loaded, &given, &machine.preset, &mut warnings)?;
            (job, Some(layout))
        } else {
            warnings.extend(lay_on_table(&mut loaded, &settings, pins));
            (Job::new(loaded, settings, &mut warnings)?, None)
        };
        require_stock(&job, order.rack.as_ref())?;
        if job.batch().part_count() == 0 && job.batch().stock().iter().any(Stock::is_strip) {
            refuse!(Conflict["sheet"], "a strip has no end for --fill to stop at. Give a --sheet");
        }
        let files = order.files.clone();
        let freedoms = job.batch().items().iter().map(|item| Freedom::of(item).filter(|_| fixed.is_none())).collect();
        let (unwritten, pinned) = (Vec::new(), Vec::new());
        let drawn = order.parts.iter().filter(|part| part.shape.is_none());
        let drawings = SourceFile::all(
            drawn.map(|part| part.path.as_path()).chain(given.settings().material.chart.iter().map(Path::new)),
        );
        let ticket = ticket_for(&job, order.rack.as_ref(), &given)?;
        let job = job.with_ticket(ticket);
        Ok(Prepared {
            job,
            machine,
            given,
            files,
            warnings,
            unwritten,
            freedoms,
            provenance,
            drawings,
            fixed,
            pinned,
            started,
        })
    }
}

pub(super) fn require_stock(job: &Job, rack: Option<&RackState>) -> Result<()> {
    let (settings, mut why) = (job.settings(), "there is no stock to cut from".to_owned());
    if let Some((_, item)) = rack.zip(job.batch().items().first()) {
        let material = settings.material.as_ref().map(|own| format!(" of {}", own.describe(settings.shop_units)));
        why = format!(
            "the rack has no piece{} that is large enough for {}",
            material.unwrap_or_default(),
            item.part.name
        );
    }
    if job.batch().stock().is_empty() { Err(Code::NoStock.error(why).with(Remedy::AddStock)) } else { Ok(()) }
}

/// The least size of a remnant that is kept, and whether its id is marked on it.
pub(super) fn remnant_rules(given: &Given) -> Result<(f64, bool)> {
    let order = &given.settings().order;
    let least = order.least_remnant.unwrap_or(Length::mm(LEAST_REMNANT)).within("least-remnant", 0.0..=1e5)?;
    Ok((least, order.mark_remnants != Some(false)))
}

pub(super) fn ticket_for(job: &Job, rack: Option<&RackState>, given: &Given) -> Result<Option<Ticket>> {
    let (least, marks) = remnant_rules(given)?;
    let material =
        job.settings().material.as_ref().map(|own| format!("{} {}", own.thickness, own.name)).unwrap_or_default();
    Ok(rack.map(|rack| Ticket::new(rack, &material, job.batch().items(), least, marks)))
}

pub(super) fn small_holes(
    loaded: &mut Loaded,
    given: &Given,
    settings: &Resolved,
    machine: &Machine,
) -> Vec<Diagnostic> {
    let abilities = machine.post.abilities(&settings.machining);
    let spotted = given.settings().material.spot_holes == Some(true);
    treat_small_holes(&mut loaded.items, settings, spotted, !abilities.marks && !abilities.spots)
}
