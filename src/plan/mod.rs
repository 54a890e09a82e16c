//! The whole job, stage by stage: from inputs to checked programs.

mod cutting;
mod finalists;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

pub use cutting::{Cutting, Program};

use crate::budget::Budget;
use crate::error::{Error, Result, refuse};
use crate::job::{Job, JobFile, Order, Preset, Settings, StockRequest, Tool};
use crate::nest::{Catalogue, Layout, SavedLayouts, as_drawn, verify};
use crate::post::Post;
use crate::route::Router;
use crate::search::{Found, Method, Search, work_for};
use crate::text::{extension, suggest};

/// The most seconds that a run takes when no budget is given. Small jobs take less.
const DEFAULT_SECONDS: f64 = 10.0;

/// Everything that the user asked for.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub inputs: Vec<PathBuf>,
    pub profile: Option<PathBuf>,
    pub settings: Settings,
    pub stock: Vec<StockRequest>,
    pub method: Method,
    pub router: Router,
    pub seconds: Option<f64>,
    pub generations: Option<u64>,
    pub seed: u64,
    pub order: Option<Vec<u64>>,
    pub pick: Option<String>,
}

/// A job that has been read, and is ready to be planned.
pub struct Prepared {
    pub job: Job,
    pub post: Post,
    /// The post as the user named it.
    pub post_name: String,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
    /// A layout that needs no search.
    fixed: Option<Layout>,
    started: Instant,
}

/// The finished layouts, with the names that they go by. The first is the one to be cut.
pub type Offers = Vec<(Vec<String>, Cutting)>;

impl Request {
    pub fn prepare(&self) -> Result<Prepared> {
        let started = Instant::now();
        if let Some(seconds) = self.seconds {
            crate::job::checked("time", seconds, 0.01..=1e6)?;
        }
        let mut prepared = match self.inputs.iter().find(|input| extension(input) == "nest") {
            Some(path) => self.reopen(path, started)?,
            None => self.read(started)?,
        };
        let Prepared { job, post, post_name, files, fixed, .. } = &mut prepared;
        files.extend(Post::source(post_name).is_err().then(|| PathBuf::from(&post_name)));
        if !post.abilities(job)?.marks
            && job.items.iter().any(|item| item.part.count(crate::drawing::Operation::Mark) > 0)
        {
            job.warnings
                .push(format!("the {} post has no marking tool for this process, so marks are left out", post.name));
        }
        if job.as_drawn() && fixed.is_none() {
            *fixed = Some(as_drawn(job)?);
        }
        Ok(prepared)
    }

    fn read(&self, started: Instant) -> Result<Prepared> {
        let order = Order::gather(&self.inputs, self.profile.as_deref(), self.settings.clone(), self.stock.clone())?;
        let (post, post_name, preset) = machine(&order.settings, None)?;
        let files = order.files.iter().cloned().chain(order.stock.iter().filter_map(StockRequest::file)).collect();
        Ok(Prepared { job: Job::load(&order, preset)?, post, post_name, files, fixed: None, started })
    }

    fn reopen(&self, path: &Path, started: Instant) -> Result<Prepared> {
        if self.inputs.len() > 1 || !self.stock.is_empty() || self.settings.nest.strip.is_some() {
            refuse!("{} brings its own parts and stock. Give it alone", path.display());
        }
        let saved = SavedLayouts::read(path)?;
        let profile = self.profile.as_deref().map(JobFile::read_profile).transpose()?;
        let settings = self.settings.clone().over(profile.map(|file| file.settings).unwrap_or_default());
        let (post, post_name, preset) = machine(&settings, Some(&saved))?;
        let job = saved.job(settings, preset)?;
        let names = || saved.choices.iter().flat_map(|choice| &choice.names).map(|name| &name[..]);
        let choice = match &self.pick {
            None => saved.choices.first(),
            Some(pick) => saved.choices.iter().find(|choice| choice.names.contains(pick)),
        };
        let choice = choice.ok_or_else(|| {
            Error::file(
                path,
                format!("has no such layout. {}", suggest(self.pick.as_deref().unwrap_or_default(), names())),
            )
        })?;
        verify(&job, &choice.layout).map_err(|fault| {
            let (was, now) = (saved.kerf(), job.process.kerf);
            Error::file(path, format!("{fault}. It was nested for a {was} mm kerf and is now posted for {now} mm. Nest it again for this machine"))
        })?;
        let files = self.profile.iter().cloned().chain([path.to_owned()]).collect();
        Ok(Prepared { job, post, post_name, files, fixed: Some(choice.layout.clone()), started })
    }

    /// The whole run's seconds, or none if it is bounded by generations alone.
    pub fn seconds(&self, job: &Job) -> Option<f64> {
        let bounded = self.generations.is_some() || self.order.is_some() || self.method == Method::Paper;
        self.seconds.or((!bounded).then(|| (0.25 * job.part_count() as f64).clamp(0.5, DEFAULT_SECONDS)))
    }

    /// Setting `stop` ends the search early, with the best result so far.
    pub fn plan(&self, prepared: &Prepared, stop: &AtomicBool, progress: &(dyn Fn(&Found) + Sync)) -> Result<Offers> {
        let Prepared { job, post, .. } = prepared;
        let seconds = if prepared.fixed.is_some() { self.seconds } else { self.seconds(job) };
        let end = seconds.map(|seconds| prepared.started + Duration::from_secs_f64(seconds));
        if let Some(layout) = &prepared.fixed {
            let cutting = Cutting::new(job, post, layout.clone(), self.router, &Budget::until(end))?;
            return Ok(vec![(vec![self.pick.clone().unwrap_or("best".into())], cutting)]);
        }
        let catalogue = Catalogue::new(job)?;
        let search = Search {
            catalogue: &catalogue,
            method: self.method,
            seed: self.seed,
            generations: self.generations,
            order: self.order.as_deref(),
            progress,
        };
        let reserve = |seconds: f64| {
            Duration::from_secs_f64(cutting::likely_seconds(job, self.router, seconds).min(0.5 * seconds))
        };
        let search_end = end.zip(seconds).map(|(end, seconds)| end - reserve(seconds));
        let archive = search.run(Budget::new(search_end, self.generations.map(work_for), stop))?;
        let mut offers = finalists::finish(&archive, post, self.router, &Budget::new(end, None, stop))?;
        if let Some(pick) = &self.pick {
            let Some(picked) = offers.iter().position(|offer| offer.0.contains(pick)) else {
                refuse!(
                    "there is no layout `{}`. {}",
                    crate::text::excerpt(pick),
                    suggest(pick, offers.iter().flat_map(|offer| &offer.0).map(|name| &name[..]))
                );
            };
            offers[..=picked].rotate_right(1);
        }
        Ok(offers)
    }
}

/// The post and the preset: each follows the other unless it is named.
fn machine(settings: &Settings, saved: Option<&SavedLayouts>) -> Result<(Post, String, Preset)> {
    let preset = settings.output.preset.as_deref().map(Preset::named).transpose()?;
    let saved_preset = saved.map(|saved| Preset::named(&saved.preset)).transpose()?;
    let saved_post = saved.filter(|_| {
        preset.as_ref().is_none_or(|preset| saved_preset.as_ref().is_some_and(|saved| saved.tool == preset.tool))
    });
    let usual = if preset.as_ref().is_some_and(|preset| preset.tool == Tool::Plasma) { "grbl-plasma" } else { "grbl" };
    let name = settings.output.post.clone().or(saved_post.map(|saved| saved.post.clone())).unwrap_or(usual.into());
    let post = Post::load(&name)?;
    let preset = preset
        .or(saved_preset.filter(|saved| post.drives(saved.tool)))
        .map_or_else(|| Preset::named(&post.preset), Ok)?;
    Ok((post, name, preset))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_and_the_dry_run_agree_on_length_and_time() {
        for preset in ["co2", "fibre", "diode", "plasma"] {
            let mut request =
                Request { inputs: vec!["samples/cut-list.csv".into()], generations: Some(2), ..Request::default() };
            (request.settings.output.preset, request.stock) = (Some(preset.into()), vec![StockRequest::strip(300.0)]);
            let prepared = request.prepare().unwrap();
            let estimate = std::sync::Mutex::new(None);
            let offers = request
                .plan(&prepared, &AtomicBool::new(false), &|found| *estimate.lock().unwrap() = Some(found.figures))
                .unwrap();
            let (estimate, measured) = (estimate.into_inner().unwrap().unwrap(), offers[0].1.figures(&prepared.job));
            assert!((estimate.seconds / measured.seconds - 1.0).abs() < 0.05, "{preset}: {estimate:?} {measured:?}");
            assert!((estimate.material / measured.material - 1.0).abs() < 0.01, "{preset}");
        }
    }
}
