//! Everything that the user asked for, read and checked before any search.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::as_drawn::as_drawn;
use super::improve::{limit_stock, parts_that_stay, restore_turns};
use super::machine::Machine;
use super::moves_limit::require_few_enough_moves;
use super::openings::openings;
use super::operations;
use super::outdated::{sources_now, stock_of_another_grade};
use super::pins::{pinned_sheets, require_none_left};
use super::remedies::Trial;
use super::resolution::Resolution;
use super::test_cut::{TestCut, add_test_piece};
use crate::budget::Budget;
use crate::drawing::{Cure, Drawing, thin_warnings};
use crate::formats::Format;
use crate::job::{
    Given, Job, JobFile, Loaded, MaterialLayer, Order, PartRequest, Resolved, Settings, Source, StockRequest,
    has_spots, load, treat_small_holes,
};
use crate::model::{
    Bare, Choices, Code, Diagnostic, Item, Layout, Pick, Remedy, Result, Sheet, Stock, Unit, checked, refuse, warning,
};
use crate::nest::{Fault, verify_round};
use crate::route::Router;
use crate::search::{Method, Stage};
use crate::stored::{Choice, Freedom, SavedLayouts, SourceFile};
use crate::text::suggest;

/// What trying remedies for doubts may take: this share of `--time`, or with no budget these seconds.
const REMEDY_SHARE: f64 = 0.15;
const REMEDY_SECONDS: f64 = 0.3;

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
    freedoms: Vec<Option<Freedom>>,
    /// What the parts and the chart's row were read from.
    drawings: Vec<SourceFile>,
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
            .made_from(&self.drawings, &self.pinned)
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

    pub(super) fn read_inputs(&self) -> Result<Vec<Prepared>> {
        let started = Instant::now();
        if let Some(seconds) = self.seconds {
            checked("time", seconds, 0.01..=1e6)?;
        }
        let mut groups = match self.saved_layouts() {
            Some(path) => self.reopen(path, started)?,
            None if self.improves => {
                refuse!(Conflict, "--improve goes on from a saved layout. Give a .nest file, or leave it out")
            }
            None => self.read(started)?,
        };
        for prepared in &mut groups {
            prepared.files.extend(prepared.machine.post_file());
            prepared.files.extend(prepared.given.settings().material.chart.iter().map(PathBuf::from));
            require_few_enough_moves(&prepared.job, &prepared.machine.post)?;
            prepared.warnings.extend(operations::check(&prepared.job, &prepared.machine.post)?);
        }
        Ok(groups)
    }

    /// The `.nest` file, if one is to be posted again.
    pub fn saved_layouts(&self) -> Option<&Path> {
        self.inputs.iter().map(PathBuf::as_path).find(|input| Format::Layout.is_of(input))
    }

    fn read(&self, started: Instant) -> Result<Vec<Prepared>> {
        let mut order =
            Order::gather(&self.inputs, self.profile.as_deref(), self.settings.clone(), self.stock.clone())?;
        order.add_fillers(&self.fill)?;
        if !self.fill.is_empty() && order.given.settings().nest.keeps_layout() {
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
        if self.test.is_some() {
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
            all.push(self.read_group(group, first_id, started, &mut used_rules)?);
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
        let mut loaded = load(order, settings.material.as_ref(), &reading, &advise, &mut warnings)?;
        loaded.items.iter_mut().for_each(|item| item.id += first_id);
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
            (Job::new(loaded, settings, &mut warnings)?, None)
        };
        if job.batch().stock().is_empty() {
            return Err(Code::NoStock.error("there is no stock to cut from").with(Remedy::AddStock));
        }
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
        Ok(Prepared { job, machine, given, files, warnings, unwritten, freedoms, drawings, fixed, pinned, started })
    }

    fn reopen(&self, path: &Path, started: Instant) -> Result<Vec<Prepared>> {
        if self.inputs.len() > 1
            || !self.fill.is_empty()
            || !self.stock.is_empty()
            || self.settings.nest.strip.is_some()
        {
            refuse!(Conflict, "{} brings its own parts and stock. Give it alone", path.display());
        }
        let mut warnings = Vec::new();
        let materials = SavedLayouts::read(path, &mut warnings)?;
        let MaterialLayer { material, thickness, .. } = &self.settings.material;
        if materials.len() > 1 && (material.is_some() || thickness.is_some()) {
            refuse!(
                Conflict["material", "thickness"],
                "{} holds several materials, each with its own. Leave out --material and --thickness",
                path.display()
            );
        }
        materials.into_iter().map(|saved| self.reopen_material(saved, path, started, warnings.clone())).collect()
    }

    fn reopen_material(
        &self,
        mut saved: SavedLayouts,
        path: &Path,
        started: Instant,
        mut warnings: Vec<Diagnostic>,
    ) -> Result<Prepared> {
        let stated = self.stated_beside(path, &saved, &mut warnings)?;
        let Resolution { machine, given, settings } = Resolution::new(stated, Some(&saved), &mut warnings)?;
        if !machine.was_used_for(&saved) && saved.drop_layer_values() {
            let preset = &saved.preset;
            warnings.push(warning!(
                ValueReplaced,
                "the layers' own feeds, powers and passes belong to the {preset} preset, and are not used"
            ));
        }
        let (mut loaded, layout, freedoms) = (saved.contents(), self.picked(&saved, path)?, saved.freedoms());
        if self.improves {
            self.require_improvable(&loaded.items, path)?;
            restore_turns(&mut loaded.items, &freedoms, &layout);
        }
        let pinned = parts_that_stay(&loaded.items, &saved.pins(), &layout);
        if self.improves && !pinned.is_empty() {
            limit_stock(&mut loaded.stock, &layout);
        }
        let drawings = sources_now(&saved, &given, &mut warnings);
        warnings.extend(stock_of_another_grade(&mut loaded.stock, &saved, &given));
        let wants_holes = given.settings().material.spot_holes == Some(false) || self.settings.states("least-hole");
        if wants_holes && loaded.items.iter().any(|item| has_spots(&item.part)) {
            warnings.push(warning!(
                SmallHole,
                "a hole that was left to a drill when the layout was made is still not cut. Nest the job \
                 again to cut it"
            ));
        }
        warnings.extend(small_holes(&mut loaded, &given, &settings, &machine));
        warnings.extend(thin_parts(&loaded.items, &settings));
        let job = Job::new(loaded, settings, &mut warnings)?;

        if let Some(fault) = verify_round(&pinned, job.batch(), &layout).err().filter(|_| !self.to_be_mended) {
            let [was, now] = [saved.spacing(), job.batch().spacing()].map(|own| given.shop_units().exactly(own.kerf));
            let again = "Nest it again for this machine";
            let remedy = match fault {
                Fault::OffTable { .. } | Fault::UnderClamp { .. } => again.into(),
                _ if was == now => "Nest it again, or mend it in `nestcut serve`".into(),
                _ => format!("It was nested for a {was} kerf and is now posted for {now}. {again}"),
            };
            return Err(Code::UnsoundLayout.error_in(path, format!("{fault}. {remedy}")));
        }
        let sources = drawings.iter().map(SourceFile::path);
        let files = self.profile.iter().cloned().chain([path.to_owned()]).chain(sources).collect();
        Ok(Prepared {
            job,
            machine,
            given,
            files,
            warnings,
            unwritten: Vec::new(),
            freedoms,
            fixed: Some(layout),
            drawings,
            pinned,
            started,
        })
    }

    fn require_improvable(&self, items: &[Item], path: &Path) -> Result<()> {
        if self.order.is_some() || self.method == Method::Paper {
            refuse!(Conflict, "--order and --search paper place every part anew. Leave out them or --improve");
        }
        if items.iter().any(|item| item.line.fills) {
            refuse!(Conflict, "{} was filled with --fill, so it cannot be improved. Nest it again", path.display());
        }
        Ok(())
    }

    /// The flags over the profile, for the layout at `path`.
    fn stated_beside(&self, path: &Path, saved: &SavedLayouts, warnings: &mut Vec<Diagnostic>) -> Result<Given> {
        let (profile, unit) = JobFile::read_lone_profile(self.profile.as_deref(), self.settings.output.shop_units)?;
        let (mut flags, mut stated) = (self.settings.clone(), Given::default());
        let names_unit = self.settings.output.shop_units.is_some() || unit != Unit::default();
        if flags.read_in(unit) && !names_unit && saved.shop_units() == Unit::Inch {
            refuse!(
                UnitsAssumed["shop-units"],
                "{} was made in inches, and a bare number here would be millimetres. Give --shop-units in or mm",
                path.display()
            );
        }
        stated.stack_on(Source::Flag, flags);
        if let Some((file, own_path)) = profile.zip(self.profile.as_deref()) {
            if !file.stock.is_empty() || file.settings.nest.strip.is_some() {
                warnings.push(warning!(
                    StockNotUsed,
                    "the profile's stock is not used, since {} brings its own",
                    path.display()
                ));
            }
            warnings.extend(file.doubt_about_units(own_path));
            stated.profile_checksum = Some(file.checksum);
            stated.stack_on(Source::Profile, file.settings);
        }
        Ok(stated)
    }

    fn picked(&self, saved: &SavedLayouts, path: &Path) -> Result<Layout> {
        let choice = saved.choices().find(|choice| self.pick.is_none_or(|pick| choice.names.contains(&pick)));
        choice.map(|choice| choice.layout).ok_or_else(|| {
            let names = saved.choices().flat_map(|choice| choice.names).map(Pick::name);
            Code::BadLayoutFile
                .error_in(path, format!("has no such layout. {}", suggest(self.pick.map_or("", Pick::name), names)))
        })
    }
}

/// A layout may be posted for a wider kerf or a thicker plate than its drawings were read for.
fn thin_parts(items: &[Item], settings: &Resolved) -> Vec<Diagnostic> {
    let of_part = |Item { part, .. }: &Item| {
        let warnings = thin_warnings(&[part], settings.least_web(), Cure::NestAgain, settings.shop_units);
        warnings.into_iter().map(|warning| warning.of_part(&part.name)).collect::<Vec<_>>()
    };
    items.iter().flat_map(of_part).collect()
}

fn small_holes(loaded: &mut Loaded, given: &Given, settings: &Resolved, machine: &Machine) -> Vec<Diagnostic> {
    let abilities = machine.post.abilities(&settings.machining);
    let spotted = given.settings().material.spot_holes == Some(true);
    treat_small_holes(&mut loaded.items, settings, spotted, !abilities.marks && !abilities.spots)
}
