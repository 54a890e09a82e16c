//! A saved layout, opened to be posted again, improved, revised or cut again in part.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use super::improve::{limit_stock, parts_that_stay, restore_turns};
use super::laying::{lay_on_table, take_off_table};
use super::outdated::{is_booked, sources_now, stock_of_another_grade, stock_that_has_gone};
use super::prepare::{Prepared, Request, remnant_rules, require_stock, small_holes, ticket_for};
use super::recut::{keep_only, recut_counts};
use super::resolution::Resolution;
use super::revise::Revised;
use crate::drawing::{Cure, ReadOptions, thin_warnings};
use crate::job::{
    Given, Job, JobFile, Loaded, MaterialLayer, Order, Resolved, Settings, Source, has_spots, load_stock,
};
use crate::model::{
    Bare, Choices, Code, Diagnostic, Grade, Item, Layout, Length, Pick, Result, Stock, Unit, refuse, warning,
};
use crate::nest::{Fault, verify_round};
use crate::rack::{RackState, Ticket};
use crate::search::Method;
use crate::stored::{Freedom, SavedLayouts, SourceFile};
use crate::text::suggest;

/// What is known of a layout file as a whole.
struct Opened<'a> {
    path: &'a Path,
    grades: Vec<Grade>,
    warnings: Vec<Diagnostic>,
    started: Instant,
}

impl Request {
    /// `None` if no input is a layout file.
    pub(super) fn reopen(&self, started: Instant) -> Result<Option<Vec<Prepared>>> {
        let Some(path) = self.saved_layouts() else {
            let asked =
                [("improve", self.improves), ("recut", !self.recut.is_empty()), ("revise", !self.revise.is_empty())];
            let Some((flag, _)) = asked.into_iter().find(|own| own.1) else { return Ok(None) };
            refuse!(Conflict, "--{flag} goes on from a saved layout. Give a .nest file, or leave it out")
        };
        let names_stock = !self.stock.is_empty() || self.settings.nest.strip.is_some();
        if self.inputs.len() > 1 || !self.fill.is_empty() || (names_stock && !self.may_nest_again()) {
            refuse!(Conflict, "{} brings its own parts and stock. Give it alone", path.display());
        }
        if self.improves && self.may_nest_again() {
            refuse!(Conflict, "--improve keeps the layout's parts as they are. Give --recut or --revise first, alone");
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
        let items: Vec<Vec<Item>> = materials.iter().map(|own| own.contents().items).collect();
        let counts = recut_counts(&self.recut, &items).map_err(|fault| fault.in_file(path))?;
        Revised::require_known(&self.revise, &items).map_err(|fault| fault.in_file(path))?;
        let mut wanted: Vec<_> = materials.into_iter().zip(counts).collect();
        wanted.retain(|(_, counts)| self.recut.is_empty() || counts.iter().any(|&count| count > 0));
        let opened = Opened { path, grades: wanted.iter().map(|own| own.0.grade()).collect(), warnings, started };
        wanted
            .into_iter()
            .map(|(saved, counts)| self.reopen_material(saved, &counts, &opened))
            .collect::<Result<_>>()
            .map(Some)
    }

    /// `recut` has a count for each item.
    fn reopen_material(&self, mut saved: SavedLayouts, recut: &[usize], opened: &Opened<'_>) -> Result<Prepared> {
        let (path, mut warnings) = (opened.path, opened.warnings.clone());
        let stated = self.stated_beside(path, &saved, &mut warnings)?;
        let Resolution { machine, mut given, settings } = Resolution::new(stated, Some(&saved), &mut warnings)?;
        if !machine.was_used_for(&saved) && saved.drop_layer_values() {
            let preset = &saved.preset;
            warnings.push(warning!(
                ValueReplaced,
                "the layers' own feeds, powers and passes belong to the {preset} preset, and are not used"
            ));
        }
        let (mut loaded, layout, freedoms) = (saved.contents(), self.picked(&saved, path)?, saved.freedoms());
        let identity = given.settings().order.identity();
        for line in loaded.items.iter_mut().map(|item| Arc::make_mut(&mut item.line)) {
            line.identity = line.identity.clone().or(&identity);
        }
        if self.improves {
            self.require_improvable(&loaded.items, path)?;
            restore_turns(&mut loaded.items, &freedoms, &layout);
        }
        let revised = Revised::new(&self.revise, &mut loaded, &given, &settings, &mut warnings)?;
        let pinned = parts_that_stay(&loaded.items, &saved.pins(), &layout);
        if self.improves && !pinned.is_empty() {
            limit_stock(&mut loaded.stock, &layout);
        }
        let drawings = sources_now(&saved, &given, &revised, &mut warnings);
        warnings.extend(stock_of_another_grade(&mut loaded.stock, &saved, &given));
        let mut ticket = saved.ticket.clone().filter(|_| saved.grade().suits(&given.settings().material.grade()));
        if let Some(ticket) = &mut ticket {
            given.stack_on(Source::Layout, settings_of(ticket));
            (ticket.least_remnant, ticket.marks_remnants) = remnant_rules(&given)?;
        }
        let wants_holes = given.settings().material.spot_holes == Some(false) || self.settings.states("least-hole");
        if wants_holes && loaded.items.iter().any(|item| has_spots(&item.part)) {
            warnings.push(warning!(
                SmallHole,
                "a hole that was left to a drill when the layout was made is still not cut. Nest the job \
                 again to cut it"
            ));
        }
        warnings.extend(small_holes(&mut loaded, &given, &settings, &machine));
        let cure = if needs_wider_webs(&saved, &settings) { Cure::NestAgain } else { Cure::Widen };
        warnings.extend(thin_parts(&loaded.items, &settings, cure));
        let files = self.profile.iter().cloned().chain([path.to_owned()]).chain(drawings.iter().map(SourceFile::path));
        let mut of_job = Vec::new();
        let mut prepared = Prepared {
            provenance: loaded.items.iter().map(|item| item.id).zip(loaded.provenance.clone()).collect(),
            files: files.chain(ticket.iter().map(|own| own.path.clone().into())).collect(),
            job: Job::new(loaded.clone(), settings, &mut of_job)?.with_ticket(ticket),
            machine,
            given,
            warnings,
            unwritten: Vec::new(),
            freedoms,
            fixed: None,
            drawings,
            pinned,
            started: opened.started,
        };
        let kept = match &self.recut[..] {
            [] if !revised.is_empty() => {
                revised.put_into(prepared.job.batch(), &layout, &mut prepared.pinned, &mut prepared.warnings)
            }
            [] => Some(self.verified(layout.clone(), &prepared, &saved, path)?),
            _ => None,
        };
        let Some(kept) = kept else {
            restore_turns(&mut loaded.items, &prepared.freedoms, &layout);
            if !self.recut.is_empty() {
                keep_only(&mut loaded, recut, &mut prepared.given);
            }
            return self.nested_again(prepared, loaded, &layout, opened);
        };
        prepared.warnings.extend(of_job.into_iter().chain(stock_that_has_gone(&prepared.job, &kept)));
        if self.improves && kept.sheets.len() > 1 && prepared.job.batch().due_dates().len() > 1 {
            prepared
                .warnings
                .push(warning!(DueDate, "--improve may move a part to a later sheet, whatever its due date"));
        }
        Ok(Prepared { fixed: Some(kept), ..prepared })
    }

    fn verified(&self, layout: Layout, prepared: &Prepared, saved: &SavedLayouts, path: &Path) -> Result<Layout> {
        let batch = prepared.job.batch();
        let Some(fault) = verify_round(&prepared.pinned, batch, &layout).err().filter(|_| !self.to_be_mended) else {
            return Ok(layout);
        };
        let [was, now] = [saved.spacing(), batch.spacing()].map(|own| prepared.given.shop_units().exactly(own.kerf));
        let again = "Nest it again for this machine";
        let remedy = match fault {
            Fault::OffTable { .. } | Fault::UnderClamp { .. } => again.into(),
            _ if was == now => "Nest it again, or mend it in `nestcut serve`".into(),
            _ => format!("It was nested for a {was} kerf and is now posted for {now}. {again}"),
        };
        Err(Code::UnsoundLayout.error_in(path, format!("{fault}. {remedy}")))
    }

    /// The `loaded` parts as a new job, with the settings of the one that was `prepared`.
    fn nested_again(
        &self,
        mut prepared: Prepared,
        mut loaded: Loaded,
        old: &Layout,
        opened: &Opened<'_>,
    ) -> Result<Prepared> {
        if loaded.items.iter().any(|item| item.part.is_the_sheet) {
            refuse!(
                Conflict,
                "{} is of --openings, which cannot be nested. Cut its drawing again",
                opened.path.display()
            );
        }
        let path = opened.path.display();
        match (is_booked(&prepared.job), self.recut.is_empty()) {
            // The rack holds its remnants in place of its sheets, though it is yet to be cut.
            (Some(true), true) => refuse!(
                Booking,
                "{path} is booked, and the revised parts do not fit its layout. If it is yet to be cut, run `nestcut rack \
                 undo {path}` first. If it has been cut, add --recut for the parts that are to be made anew"
            ),
            (Some(false), false) => prepared.warnings.push(warning!(
                Booking,
                "{path} is not booked, so the rack still holds the stock that it was cut from. Book it, and nest the recut again"
            )),
            _ => {}
        }
        take_off_table(&mut loaded);
        let rack = self.stock_again(&mut prepared, &mut loaded, old, opened)?;
        prepared.warnings.extend(lay_on_table(&mut loaded, prepared.job.settings(), &[]));
        let job = Job::new(loaded, prepared.job.settings().clone(), &mut prepared.warnings)?;
        require_stock(&job, rack.as_ref())?;
        let ticket = ticket_for(&job, rack.as_ref(), &prepared.given)?;
        let freedoms = job.batch().items().iter().map(Freedom::of).collect();
        Ok(Prepared { job: job.with_ticket(ticket), freedoms, pinned: Vec::new(), ..prepared })
    }

    /// The stock that is given now. With none, it is the job's rack and its own sizes of sheet. Gives the rack, if it has one.
    fn stock_again(
        &self,
        prepared: &mut Prepared,
        loaded: &mut Loaded,
        old: &Layout,
        opened: &Opened<'_>,
    ) -> Result<Option<RackState>> {
        let (mut flags, settings) = (self.settings.clone(), prepared.job.settings());
        let names_stock = !self.stock.is_empty() || flags.nest.strip.is_some();
        flags.output.shop_units = Some(settings.shop_units);
        if !names_stock && prepared.given.settings().order.rack.is_none() {
            flags.order.rack = prepared.job.ticket().map(|own| own.path.clone());
        }
        let order = Order::gather(&[], self.profile.as_deref(), flags, self.stock.clone())?;
        // A remnant that has been cut is gone, but a revised job is yet to be cut.
        let is_there = |own: &(usize, Stock)| own.1.tag.is_none() && (own.1.remnant.is_none() || self.recut.is_empty());
        let counted = |(place, mut stock): (usize, Stock)| {
            if stock.remnant.is_some() || stock.is_strip() {
                stock.count = old.sheets.iter().filter(|sheet| sheet.stock == place).count().max(1);
            }
            stock
        };
        let own: Vec<Stock> =
            loaded.stock.drain(..).enumerate().filter(|own| !names_stock && is_there(own)).map(counted).collect();
        let grade = settings.material.as_ref().map(|own| own.grade()).unwrap_or_default();
        let grades = if opened.grades.len() > 1 { &opened.grades[..] } else { std::slice::from_ref(&grade) };
        let requests = order
            .stock_for_saved(&grade, grades)
            .or_else(|fault| if own.is_empty() { Err(fault) } else { Ok(Vec::new()) })?;
        let options = ReadOptions { shop_units: settings.shop_units, ..ReadOptions::default() };
        loaded.stock = load_stock(&requests, &loaded.items, settings, &options, &mut prepared.warnings)?;
        if loaded.stock.iter().all(|own| own.tag.is_some()) {
            loaded.stock.extend(own);
        }
        prepared.files.extend(order.files);
        prepared.warnings.extend(order.warnings);
        Ok(order.rack)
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
        // What is nested again has all the saved settings, and so their unit.
        let is_saved_unit = self.may_nest_again() && profile.is_none() && self.settings.output.shop_units.is_none();
        let unit = if is_saved_unit { saved.shop_units() } else { unit };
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
            if !self.may_nest_again() && (!file.stock.is_empty() || file.settings.nest.strip.is_some()) {
                warnings.push(warning!(
                    StockNotUsed,
                    "the profile's stock is not used, since {} brings its own",
                    path.display()
                ));
            }
            warnings.extend(file.doubt_about_units(own_path));
            stated.profile_checksum = Some(file.checksum);
            // The very profile that the layout was made with has had its say.
            let cutting = file.cutting.into_iter().filter(|_| Some(file.checksum) != saved.profile_checksum);
            stated.for_materials = cutting.map(|own| (Source::Profile, own)).collect();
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

/// What was asked of the job's remnants when it was nested.
fn settings_of(ticket: &Ticket) -> Settings {
    let mut settings = Settings::default();
    settings.order.least_remnant = Some(Length::mm(ticket.least_remnant));
    settings.order.mark_remnants = Some(ticket.marks_remnants);
    settings
}

/// A layout may be posted for a wider kerf or a thicker plate than its drawings were read for.
fn needs_wider_webs(saved: &SavedLayouts, settings: &Resolved) -> bool {
    let as_made = Resolution::new(Given::default(), Some(saved), &mut Vec::new());
    !as_made.is_ok_and(|own| own.settings.least_web() >= settings.least_web())
}

fn thin_parts(items: &[Item], settings: &Resolved, cure: Cure) -> Vec<Diagnostic> {
    let of_part = |Item { part, .. }: &Item| {
        let warnings = thin_warnings(&[part], settings.least_web(), cure, settings.shop_units);
        warnings.into_iter().map(|warning| warning.of_part(&part.name)).collect::<Vec<_>>()
    };
    items.iter().flat_map(of_part).collect()
}
