//! A search that is under way, with its best layout so far.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::checksums::Checksums;
use super::work::Work;
use crate::lock::locked;
use crate::model::{Choices, Figures, Layout, Pick, Result, refuse};
use crate::plan::{Prepared, Request};
use crate::search::Improvement;
use crate::stored::{Choice, SavedLayouts};

/// So much of a search is lost at most, if the server is killed.
const SAVE_EVERY: Duration = Duration::from_secs(1);

pub struct Nesting {
    pub job: String,
    pub made_for: Checksums,
    pub prepared: Vec<Prepared>,
    pub started: Instant,
    request: Request,
    stop: AtomicBool,
    best: Mutex<Best>,
}

#[derive(Clone)]
pub struct Best {
    /// How often it has improved.
    pub count: u64,
    /// For each material that has been begun.
    pub layouts: Vec<Option<(Layout, Option<Figures>)>>,
}

impl Nesting {
    pub fn new(work: &Work, seconds: Option<f64>) -> Result<Self> {
        let (started, made_for, request) =
            (Instant::now(), Checksums::of(work), Request { seconds, ..work.request()? });
        let prepared = request.prepare()?;
        let best = Mutex::new(Best { count: 0, layouts: vec![None; prepared.len()] });
        Ok(Self { job: work.name(), made_for, prepared, started, request, stop: AtomicBool::new(false), best })
    }

    pub fn seconds(&self) -> Option<f64> {
        self.request.seconds(&self.prepared)
    }

    pub fn stop(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    /// Unless it has improved just `known` times.
    pub fn best(&self, known: Option<u64>) -> Option<Best> {
        let best = locked(&self.best);
        (known != Some(best.count)).then(|| best.clone())
    }

    /// Gives `save` the best so far now and then, and the result at the end.
    pub fn run(&self, save: &dyn Fn(Vec<SavedLayouts>) -> Result<()>) -> Result<()> {
        let tell = |material: usize, better: &Improvement<'_>| {
            let mut best = locked(&self.best);
            (best.count, best.layouts[material]) = (best.count + 1, Some(((better.layout)(), better.figures)));
        };
        let (sender, receiver) = channel();
        let planned = std::thread::scope(|scope| {
            let search = scope.spawn(move || {
                let _running: std::sync::mpsc::Sender<()> = sender;
                if self.prepared.len() > 1 {
                    self.find_first_layouts();
                }
                self.request.plan(&self.prepared, &self.stop, &tell)
            });
            let mut saved = 0;
            while receiver.recv_timeout(SAVE_EVERY) == Err(RecvTimeoutError::Timeout) {
                let Some(best) = self.best(Some(saved)) else { continue };
                saved = best.count;
                // The last save reports a disk that cannot be written.
                let _ = self.saved(best).map(save);
            }
            search.join()
        });
        let Ok(planned) = planned else {
            refuse!(SystemFault, "nestcut failed on this job. Its files are as they were")
        };
        save(self.prepared.iter().zip(planned?).map(|(own, planned)| own.saved(&planned.choices())).collect())
    }

    /// The materials are searched in turn, and nothing can be saved until each has some layout.
    fn find_first_layouts(&self) {
        let at_once = AtomicBool::new(true);
        for (material, prepared) in self.prepared.iter().enumerate() {
            // The search itself reports what is wrong.
            let Ok(planned) = self.request.plan(std::slice::from_ref(prepared), &at_once, &|_, _| {}) else { return };
            let (cutting, mut best) = (planned[0].cutting(), locked(&self.best));
            best.layouts[material] = Some((cutting.layout.clone(), Some(cutting.figures(&prepared.job))));
            best.count += 1;
        }
    }

    /// Once every material has a layout.
    fn saved(&self, best: Best) -> Option<Vec<SavedLayouts>> {
        let saved = |(own, found): (&Prepared, Option<(Layout, _)>)| {
            let (layout, _) = found.filter(|found| !found.0.sheets.is_empty())?;
            Some(own.saved(&[Choice { names: Pick::ALL.to_vec(), layout }]))
        };
        self.prepared.iter().zip(best.layouts).map(saved).collect()
    }
}
