//! What the workbench holds between requests: the search that is running, and the layouts that are open.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};

use super::checksums::undo_checksum;
use super::folder::Folder;
use super::history::{Direction, History, Tab};
use super::nesting::Nesting;
use super::open_layout::{OpenLayout, save_layouts};
use super::work::Work;
use crate::model::{Diagnostic, Result, refuse};

/// So many jobs keep their layouts in memory, with the steps that can be undone.
const MOST_OPEN: usize = 8;

pub struct Bench {
    pub folder: Folder,
    desk: Mutex<Desk>,
    /// Apart from the desk, so that a search can be watched and stopped while something else is being routed.
    search: Mutex<Search>,
}

/// Whoever holds it may write. Nothing on it is not on the disk too, but for what can be undone.
#[derive(Default)]
pub struct Desk {
    /// By their jobs' names. The last is the latest.
    open: Vec<(String, OpenLayout)>,
    /// For each job, what it was before each edit, with the checksum of what it became.
    edits: BTreeMap<String, History<(Work, u32)>>,
}

#[derive(Default)]
struct Search {
    running: Option<Arc<Nesting>>,
    /// The job whose last search gave no layout, and why.
    failure: Option<(String, Diagnostic)>,
}

/// After a panic, what it held is read again from the disk.
fn locked_or_reset<T: Default>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(|poisoned| {
        mutex.clear_poison();
        let mut guard = poisoned.into_inner();
        *guard = T::default();
        guard
    })
}

impl Bench {
    pub fn new(folder: Folder) -> Self {
        Self { folder, desk: Mutex::default(), search: Mutex::default() }
    }

    pub fn desk(&self) -> MutexGuard<'_, Desk> {
        locked_or_reset(&self.desk)
    }

    pub fn nesting(&self, job: &str) -> Option<Arc<Nesting>> {
        locked_or_reset(&self.search).running.clone().filter(|nesting| nesting.job == job)
    }

    pub fn require_not_nesting(&self, job: &str) -> Result<()> {
        if self.nesting(job).is_some() {
            refuse!(NotReady, "this job is being nested. Stop that first, or wait for it");
        }
        Ok(())
    }

    /// It is told once.
    pub fn take_failure(&self, job: &str) -> Option<Diagnostic> {
        locked_or_reset(&self.search).failure.take_if(|failure| failure.0 == job).map(|failure| failure.1)
    }

    pub fn start_nesting(self: &Arc<Self>, work: &Work, seconds: Option<f64>) -> Result<()> {
        let nesting = Arc::new(Nesting::new(work, seconds)?);
        let mut search = locked_or_reset(&self.search);
        if let Some(other) = &search.running {
            refuse!(NotReady, "{} is being nested. Stop that first, or wait for it", other.job);
        }
        *search = Search { running: Some(Arc::clone(&nesting)), failure: None };
        let bench = Arc::clone(self);
        std::thread::spawn(move || {
            let save = |layouts| {
                let _desk = bench.desk();
                save_layouts(&Work::open(&bench.folder, &nesting.job)?, layouts, Some(nesting.made_for)).map(drop)
            };
            let failure = nesting.run(&save).err().map(|error| (nesting.job.clone(), error));
            *locked_or_reset(&bench.search) = Search { running: None, failure };
        });
        Ok(())
    }
}

impl Desk {
    /// As the disk has it now.
    pub fn layout(&mut self, work: &Work) -> Result<&mut OpenLayout> {
        if !work.layout_file().exists() {
            refuse!(NotReady, "the job has no layout yet. Nest it first");
        }
        let open = self.open.extract_if(.., |open| open.0 == work.name()).next().map(|open| open.1);
        self.open.push((work.name(), OpenLayout::current(work, open)?));
        self.open.drain(..self.open.len().saturating_sub(MOST_OPEN));
        Ok(&mut self.open.last_mut().expect("it has just been added").1)
    }

    /// With no look at the disk.
    pub fn open_layout(&self, job: &str) -> Option<&OpenLayout> {
        self.open.iter().find(|open| open.0 == job).map(|open| &open.1)
    }

    /// With no new name, it has been deleted.
    pub fn job_moved(&mut self, job: &str, to: Option<&str>) {
        self.edits.remove(job);
        let open = self.open.extract_if(.., |open| open.0 == job).next();
        self.open.extend(open.zip(to).map(|(open, to)| (to.to_owned(), open.1)));
    }

    pub fn note_edit(&mut self, before: Work, now: &Work, tab: &Tab) {
        let after = undo_checksum(now);
        if before.job != now.job || undo_checksum(&before) != after {
            self.edits.entry(now.name()).or_default().add(tab, (before, after));
        }
    }

    /// Anything else that has changed the job since, such as a drop, would be lost by it.
    pub fn can_undo_edit(&self, now: &Work, tab: &Tab) -> bool {
        let last = self.edits.get(&now.name()).and_then(|own| own.next(Direction::Undo, tab).ok().flatten());
        last.is_some_and(|own| own.1 == undo_checksum(now))
    }

    pub fn undo_edit(&mut self, now: &Work, tab: &Tab) -> Result<()> {
        let can_undo = self.can_undo_edit(now, tab);
        let history = self.edits.entry(now.name()).or_default();
        let Some((before, after)) = history.next(Direction::Undo, tab)?.filter(|_| can_undo).cloned() else {
            refuse!(OutOfDate, "there is no change to the job that can be taken back")
        };
        // The machine that the job goes back to may have been changed meanwhile, for another job.
        let is_same_machine = before.profile.as_ref().map(|own| &own.path) == now.profile.as_ref().map(|own| &own.path);
        let is_there = before.profile.as_ref().is_none_or(|own| own.path.exists());
        let profile = before.profile.clone().filter(|_| is_same_machine || !is_there);
        Work { profile, state: now.state.clone(), ..before }.save()?;
        history.went(Direction::Undo, tab, (now.clone(), after));
        Ok(())
    }
}
