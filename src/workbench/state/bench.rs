//! What the workbench holds between requests: the search that is running, and the layout that is open.

use std::sync::{Arc, Mutex, MutexGuard};

use super::folder::Folder;
use super::nesting::Nesting;
use super::open_layout::{OpenLayout, save_layouts};
use super::work::Work;
use crate::model::{Diagnostic, Result, refuse};

pub struct Bench {
    pub folder: Folder,
    desk: Mutex<Desk>,
    /// Apart from the desk, so that a search can be watched and stopped while something else is being routed.
    search: Mutex<Search>,
}

/// Whoever holds it may write. Nothing on it is not on the disk too, but for what can be undone.
#[derive(Default)]
pub struct Desk {
    /// With its job's name.
    open: Option<(String, OpenLayout)>,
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
        let open = self.open.take().filter(|open| open.0 == work.name()).map(|open| open.1);
        Ok(&mut self.open.insert((work.name(), OpenLayout::current(work, open)?)).1)
    }

    /// With no look at the disk.
    pub fn open_layout(&self, job: &str) -> Option<&OpenLayout> {
        self.open.as_ref().filter(|open| open.0 == job).map(|open| &open.1)
    }
}
