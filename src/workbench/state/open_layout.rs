//! A job's saved layout while it is worked on: changed by hand, undone, and kept in step with the job.

use std::collections::BTreeSet;
use std::sync::Arc;

use toml::{Table, Value};

use super::checksums::{Checksums, contents, pin_checksum, surroundings};
use super::history::{Direction, History, Tab};
use super::work::Work;
use crate::files::numbered;
use crate::model::{Code, Diagnostic, Result, Unit, refuse, warning};
use crate::plan::{Change, Draft, Planned, Spot};
use crate::report::Finished;
use crate::stored::SavedLayouts;
use crate::text::trimmed;
use crate::{input, text};

/// The layouts of all materials at one moment.
#[derive(Clone)]
pub struct Version {
    pub drafts: Vec<Draft>,
    /// The job as it was when they were made, and what else there was when they were read.
    made_for: Option<Checksums>,
    surroundings: u32,
    /// Of the post's file, unless it is built in.
    post: Option<u32>,
}

pub struct OpenLayout {
    pub now: Version,
    pub history: History<Version>,
    /// The checksums of its file, and of the job's pins.
    file: u32,
    pins: u32,
    /// Its programs, or the check that it fails.
    pub finished: Result<Arc<Vec<Finished>>>,
    /// It is not of the job as that now is.
    pub is_stale: bool,
    /// The job for which that was found.
    judged_for: Option<Checksums>,
    /// That its programs have been made again for changed settings, until somebody has been told.
    pub remade: Option<Diagnostic>,
}

/// Writes the layouts, with the job that they were made for.
pub fn save_layouts(work: &Work, layouts: Vec<SavedLayouts>, made_for: Option<Checksums>) -> Result<u32> {
    let (bytes, checksums) =
        (SavedLayouts::to_bytes(layouts, &work.layout_file()), serde_json::json!(made_for).to_string());
    work.save_with(&[(&work.layout_file(), &bytes), (&Checksums::file(work), checksums.as_bytes())])?;
    Ok(crc32fast::hash(&bytes))
}

impl OpenLayout {
    /// As the disk has it. The `open` one of the same job is kept if it still is that, and can be gone back to if not.
    pub fn current(work: &Work, open: Option<Self>) -> Result<Self> {
        let file = crc32fast::hash(&input::read_bytes(&work.layout_file(), input::LARGE_FILE_MB)?);
        let is_saved = |open: &Self| {
            (open.file, open.pins) == (file, pin_checksum(work)) && open.now.made_for == Checksums::read(work)
        };
        let layout = match open {
            Some(open) if is_saved(&open) && open.now.surroundings == surroundings(work) => open,
            Some(mut open) => {
                if !is_saved(&open) {
                    open.history.add(&Tab::default(), open.now);
                }
                Self::read(work, file, open.history)?
            }
            None => Self::read(work, file, History::default())?,
        };
        layout.kept_in_step(work)
    }

    fn read(work: &Work, file: u32, history: History<Version>) -> Result<Self> {
        let (surroundings, drafts) = (surroundings(work), Draft::open(&work.layout_file(), &work.pins()?)?);
        let post = drafts[0].prepared.machine.post_file().and_then(|path| contents(&path));
        let mut now = Version { drafts, made_for: Checksums::read(work), surroundings, post };
        let (finished, pins) = (now.finish(work), pin_checksum(work));
        Ok(Self { now, history, file, pins, finished, is_stale: false, judged_for: None, remade: None })
    }

    /// Where only settings have changed, and the layout holds for them, its programs are made again. A booked job's stay.
    fn kept_in_step(mut self, work: &Work) -> Result<Self> {
        if work.booking().is_some() {
            return Ok(Self { is_stale: false, judged_for: None, ..self });
        }
        let checksums = Checksums::of(work);
        if self.judged_for.replace(checksums) == Some(checksums) {
            return Ok(self);
        }
        let is_alone = self.now.made_for.is_none() && work.entries("part").next().is_none();
        let keeps_pins =
            self.now.drafts.iter().map(|draft| draft.pinned.len()).sum::<usize>() == work.entries("pin").count();
        let is_current = keeps_pins && self.now.made_for.is_some_and(|was| was.is_same_job(checksums));
        self.is_stale = !is_alone && !is_current;
        if !self.is_stale || !keeps_pins {
            return Ok(self);
        }
        let Some(layouts) = self.now.carried_over(work, checksums) else { return Ok(self) };
        let notice = self.now.notice_of_remaking(&layouts);
        let file = save_layouts(work, layouts, Some(checksums))?;
        let remade = (file != self.file).then_some(notice);
        Ok(Self { judged_for: Some(checksums), remade, ..Self::read(work, file, self.history)? })
    }

    /// It changes with the layout, its pins and its post. A change or a download names the one that the page shows.
    pub fn revision(&self) -> u32 {
        crc32fast::hash(format!("{} {} {:?}", self.file, self.pins, self.now.post).as_bytes())
    }

    pub fn require_revision(&self, revision: u32) -> Result<()> {
        if revision != self.revision() {
            refuse!(OutOfDate, "the layout has changed since it was shown. Look at it again");
        }
        Ok(())
    }

    pub fn require_shown(&self, revision: u32) -> Result<()> {
        if self.is_stale {
            refuse!(OutOfDate, "the job has changed since this layout was made. Nest it again");
        }
        self.require_revision(revision)
    }

    /// Only those of a layout that has passed every check, and is the one that the page shows.
    pub fn programs(&self, revision: u32) -> Result<Arc<Vec<Finished>>> {
        self.require_shown(revision)?;
        self.finished.clone().map_err(|fault| fault.retold(|fault| format!("the layout fails its check: {fault}")))
    }

    pub fn draft(&self, material: usize) -> Result<&Draft> {
        self.now.drafts.get(material).ok_or_else(|| Code::OutOfDate.error("the layout has no such material"))
    }

    /// Says so if pins, or an earlier layout by hand, were lost by it.
    pub fn change(
        &mut self,
        work: &mut Work,
        material: usize,
        change: Change,
        tab: &Tab,
    ) -> Result<Option<Diagnostic>> {
        let (before, mut next) = (self.draft(material)?.pinned.len(), self.now.clone());
        next.drafts[material].change(change)?;
        let lost = before.saturating_sub(next.drafts[material].pinned.len());
        let [had_one, has_one] = [&self.now, &next].map(|own| own.drafts[material].has_put_aside_one_by_hand());
        let earlier = self.switch_to(work, next)?;
        self.history.add(tab, earlier);
        Ok(match change {
            Change::Pick { .. } => (lost > 0).then(|| {
                let pins = text::counted(lost, "pinned part");
                warning!(JobChanged, "that layout does not keep {pins}. Undo brings them back")
            }),
            _ => (had_one && !has_one)
                .then(|| warning!(JobChanged, "this replaces your earlier layout by hand. Undo brings that back")),
        })
    }

    pub fn go(&mut self, work: &mut Work, direction: Direction, tab: &Tab) -> Result<()> {
        let Some(next) = self.history.next(direction, tab)?.cloned() else { return Ok(()) };
        let left = self.switch_to(work, next)?;
        self.history.went(direction, tab, left);
        Ok(())
    }

    /// Saves that version, and gives the one that it replaces.
    fn switch_to(&mut self, work: &mut Work, mut next: Version) -> Result<Version> {
        work.set_entries("pin", next.pin_entries());
        self.file = save_layouts(work, next.drafts.iter().map(Draft::saved).collect(), next.made_for)?;
        (self.finished, self.pins, self.judged_for) = (next.finish(work), pin_checksum(work), None);
        Ok(std::mem::replace(&mut self.now, next))
    }
}

impl Version {
    fn finish(&mut self, work: &Work) -> Result<Arc<Vec<Finished>>> {
        let planned = self.drafts.iter_mut().map(|draft| Ok(Planned { offers: draft.offers()?, warnings: Vec::new() }));
        let planned = planned.collect::<Result<Vec<Planned>>>().map_err(|fault| match self.unsound_sheet() {
            Some(sheet) => fault.retold(|fault| format!("on sheet {}, {fault}", sheet + 1)),
            None => fault,
        })?;
        let prepared: Vec<_> = self.drafts.iter().map(|draft| Arc::clone(&draft.prepared)).collect();
        let name =
            format!("{}.{}", work.name(), prepared[0].machine.post.format.file_ending.as_deref().unwrap_or("nc"));
        let name = |number, count| numbered(name.as_ref(), number, count).to_string_lossy().into_owned();
        Ok(Arc::new(Finished::all(prepared, planned, name)))
    }

    /// The first on which some part lies as it may not, among all of the order's.
    pub fn unsound_sheet(&self) -> Option<usize> {
        let before =
            |material: usize| self.drafts[..material].iter().map(|own| own.layout().sheets.len()).sum::<usize>();
        self.drafts.iter().enumerate().find_map(|(material, draft)| Some(before(material) + draft.unsound_sheet()?))
    }

    fn carried_over(&self, work: &Work, now: Checksums) -> Option<Vec<SavedLayouts>> {
        if self.made_for.is_some_and(|was| !was.has_rules_of(now)) {
            return None;
        }
        let prepared = work.request().ok()?.prepare().ok().filter(|own| own.len() == self.drafts.len())?;
        self.drafts.iter().zip(&prepared).map(|(draft, now)| draft.carried_over(now)).collect()
    }

    /// It names the settings in which those `layouts` differ from these.
    fn notice_of_remaking(&self, layouts: &[SavedLayouts]) -> Diagnostic {
        let differences = |(draft, now): (&Draft, &SavedLayouts)| {
            let [was, now] = [&draft.saved(), now].map(|own| own.settings().stated());
            let changed = was.iter().chain(&now).filter(|own| !was.contains(own) || !now.contains(own));
            changed.map(|own| own.name.clone()).collect::<Vec<_>>()
        };
        let names: BTreeSet<String> = self.drafts.iter().zip(layouts).flat_map(differences).collect();
        let why = "the job or its machine has changed, so its programs have been made again";
        Code::JobChanged.note(match names.is_empty() {
            true => why.into(),
            false => format!("{why}, with the new {}", text::listed(names.iter().map(|name| format!("--{name}")))),
        })
    }

    /// As a job file has them.
    fn pin_entries(&self) -> Vec<Table> {
        let names: Vec<String> = self
            .drafts
            .iter()
            .flat_map(|draft| draft.batch().items())
            .map(|item| item.part.name.to_lowercase())
            .collect();
        let entry = |draft: &Draft, [number, part]: Spot| {
            let (batch, sheet) = (draft.batch(), &draft.layout().sheets[number]);
            let placement = sheet.placements[part];
            let item = &batch.items()[placement.item];
            let [x, y] = placement.bounds(batch).min.pair().map(|own| format!("{}mm", trimmed(own, 4)));
            let has_namesake = names.iter().filter(|name| **name == item.part.name.to_lowercase()).count() > 1;
            let keys: [(&str, Option<Value>); 8] = [
                ("part", Some(item.part.name.clone().into())),
                ("id", has_namesake.then(|| (item.id as i64).into())),
                ("x", Some(x.into())),
                ("y", Some(y.into())),
                ("rotation", Some(placement.rotation.into())),
                ("mirrored", placement.mirrored.then_some(true.into())),
                ("sheet", Some((number as i64 + 1).into())),
                (
                    "stock",
                    (batch.stock().len() > 1 || batch.stock()[0].is_turned)
                        .then(|| batch.stock()[sheet.stock].name(Unit::Millimetre).into()),
                ),
            ];
            keys.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect()
        };
        self.drafts.iter().flat_map(|draft| draft.pinned.iter().map(move |&spot| entry(draft, spot))).collect()
    }
}
