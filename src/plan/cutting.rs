//! A layout made into programs: verified, routed, posted, and then proven by a dry run of the text itself.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::budget::Budget;
use crate::dryrun::{Run, Setup};
use crate::error::{Error, Result, refuse};
use crate::job::Job;
use crate::nest::{Layout, Sheet, verify};
use crate::post::{Post, SheetInfo};
use crate::route::{Router, Summary, route};
use crate::search::Figures;
use crate::toolpath::toolpath;

/// What routing, posting and checking take for each line or arc.
const SECONDS_PER_SEGMENT: f64 = 2e-5;
/// What they take for each outline or hole.
const SECONDS_PER_CONTOUR: f64 = 5e-4;
/// Routes tried for a sheet before its layout is given up.
const ATTEMPTS: u32 = 4;

pub struct Program {
    pub text: String,
    pub run: Run,
    pub route: Summary,
    pub edge_pierces: usize,
}

pub struct Cutting {
    pub layout: Layout,
    /// One for each sheet.
    pub programs: Vec<Program>,
}

/// The seconds to keep back from the search for finishing a few layouts.
pub fn likely_seconds(job: &Job, router: Router, whole: f64) -> f64 {
    let each = job.items.iter().map(|item| {
        item.quantity as f64
            * (SECONDS_PER_SEGMENT * item.centre.segments().count() as f64
                + SECONDS_PER_CONTOUR * item.centre.contours().count() as f64)
    });
    let once: f64 = each.sum();
    once + (2.0 * once).min(0.05 * whole) + whole * if router == Router::Milp { 0.25 } else { 0.015 }
}

impl Cutting {
    pub fn new(job: &Job, post: &Post, layout: Layout, router: Router, budget: &Budget<'_>) -> Result<Self> {
        if layout.sheets.is_empty() {
            refuse!("no part fits the stock. Give larger stock, or more time");
        }
        verify(job, &layout).map_err(|fault| {
            Error::Job(format!("the layout failed its check, so nothing is written: {fault}. Try another --seed"))
        })?;
        let waiting = AtomicUsize::new(layout.sheets.len());
        let program = |(i, sheet): (usize, &Sheet)| {
            let share = rayon::current_num_threads() as f64 / waiting.fetch_sub(1, Ordering::Relaxed) as f64;
            let info = SheetInfo { number: i + 1, count: layout.sheets.len(), size: sheet.material(job).bounds().max };
            Program::new(job, post, sheet, &info, router, &budget.share(share))
        };
        let programs: Vec<Result<Program>> = layout.sheets.par_iter().enumerate().map(program).collect();
        Ok(Self { programs: programs.into_iter().collect::<Result<_>>()?, layout })
    }

    /// The figures that the search estimated, as the dry run measures them.
    pub fn figures(&self, job: &Job) -> Figures {
        let of_sheet = |(i, (sheet, program)): (usize, (&Sheet, &Program))| {
            let (size, totals) = (job.stock[sheet.stock].size, program.run.totals);
            Figures {
                material: size.y * if i + 1 == self.programs.len() { sheet.length(job) } else { size.x },
                cut: totals.cut,
                idle: if job.is_instance { program.run.circuit() - totals.cut } else { totals.idle },
                pierces: totals.pierces as f64,
                seconds: totals.seconds,
            }
        };
        self.layout.sheets.iter().zip(&self.programs).enumerate().map(of_sheet).fold(Figures::default(), |a, b| a + b)
    }
}

impl Program {
    fn new(
        job: &Job,
        post: &Post,
        sheet: &Sheet,
        info: &SheetInfo,
        router: Router,
        budget: &Budget<'_>,
    ) -> Result<Self> {
        let setup = Setup { table: job.given.output.table.map(|size| size.0), ..Setup::default() };
        let mut attempt = 0;
        loop {
            let route = route(job, sheet, router, attempt, &budget.share(0.7));
            let path = toolpath(job, sheet, &route, post.abilities(job)?, budget);
            let text = post.render(job, &path, info)?;
            let run = Run::new(&text, post, &setup)?;
            let planned: f64 =
                path.strokes.iter().flat_map(|stroke| &stroke.steps).map(|step| step.segment.length()).sum();
            let overburn: f64 =
                path.strokes.iter().flat_map(|stroke| &stroke.overburn).map(|segment| segment.length()).sum();
            let (lit, slack) = (run.totals.cut + run.totals.marked, 0.01 * planned + 0.1);
            let last = path.strokes.last().map(|stroke| stroke.steps[stroke.steps.len() - 1].segment.end);
            let strays = last.is_some_and(|end| !run.extent().grown(0.05).holds(end))
                || !(planned - slack..planned + overburn + slack).contains(&lit);
            attempt += 1;
            match run.first_error() {
                Some(finding) if attempt < ATTEMPTS && finding.kind == crate::dryrun::Kind::EarlyDrop => {}
                Some(finding) => refuse!("sheet {} failed its dry run, so nothing is written: {finding}", info.number),
                None if strays => refuse!(
                    "read back, sheet {} cuts {lit:.0} mm where {planned:.0} mm were planned. Check the {} post's templates and its [read] table",
                    info.number,
                    post.name
                ),
                None => return Ok(Self { text, run, route: route.summary, edge_pierces: path.edge_pierces }),
            }
        }
    }
}
