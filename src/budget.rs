//! How long a stage may run: by the clock, or by work done so that a run repeats exactly.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    start: Instant,
    end: Option<Instant>,
    work: Option<u64>,
    spent: u64,
    stop: &'a AtomicBool,
}

impl<'a> Budget<'a> {
    pub fn new(end: Option<Instant>, work: Option<u64>, stop: &'a AtomicBool) -> Self {
        Self { start: Instant::now(), end, work, spent: 0, stop }
    }

    /// Bounded by the clock alone, or by nothing.
    pub fn until(end: Option<Instant>) -> Budget<'static> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Budget::new(end, None, &NEVER)
    }

    /// The same deadline, which Ctrl-C does not bring forward.
    pub fn uninterrupted(&self) -> Budget<'static> {
        Budget::until(self.end)
    }

    /// A share of the time that is left, and of the whole work. When work is counted, time is only a backstop.
    pub fn share(&self, share: f64) -> Self {
        let now = Instant::now();
        let sooner = |end: Instant| now + end.saturating_duration_since(now).mul_f64(share.clamp(0.0, 1.0));
        let end = if self.work.is_some() { self.end } else { self.end.map(sooner) };
        Self::new(end, self.work.map(|work| (work.saturating_sub(self.spent) as f64 * share) as u64), self.stop)
    }

    /// Takes a share for a stage, and leaves the rest.
    pub fn take(&mut self, share: f64) -> Self {
        let taken = self.share(share);
        self.spend(taken.work.unwrap_or(0));
        taken
    }

    /// The same deadline, with no limit on work.
    pub fn clock_only(&self) -> Self {
        Self { work: None, ..*self }
    }

    /// The same deadline, with its own limit on work.
    pub fn with_work(&self, work: u64) -> Self {
        Self::new(self.end, Some(work), self.stop)
    }

    pub fn spend(&mut self, work: u64) {
        self.spent += work;
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn work_left(&self) -> Option<u64> {
        self.work.map(|work| work.saturating_sub(self.spent))
    }

    pub fn counts_work(&self) -> bool {
        self.work.is_some()
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.end.map(|end| end.saturating_duration_since(Instant::now()))
    }

    /// The share used so far.
    pub fn progress(&self) -> f64 {
        match (self.work, self.end) {
            (Some(work), _) => self.spent as f64 / work.max(1) as f64,
            (None, Some(end)) => {
                self.start.elapsed().as_secs_f64() / (end - self.start).as_secs_f64().max(f64::MIN_POSITIVE)
            }
            (None, None) => 0.0,
        }
        .min(1.0)
    }

    pub fn is_over(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
            || self.work.is_some_and(|work| self.spent >= work)
            || self.end.is_some_and(|end| Instant::now() >= end)
    }
}
