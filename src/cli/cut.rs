//! `nestcut cut`.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use rayon::prelude::*;

use super::Outcome;
use super::output::{Outputs, folder_of, json, numbered, print, tell};
use crate::cost::Pick;
use crate::dryrun::sheet_number;
use crate::error::{Error, Result};
use crate::job::{Batch, Blank, Settings, Size, StockRequest, checked};
use crate::plan::{Planned, Prepared, Request};
use crate::report::{Picture, Plot, Record, duration, setup_sheet, summary};
use crate::route::Router;
use crate::search::{Found, Method};
use crate::stored::{Choice, SavedLayouts, layout_dxf, leftover_dxf};
use crate::text::{counted, extension};

#[derive(clap::Args)]
#[command(
    after_help = "Lengths are millimetres unless they carry a unit, as in 48in. Flags override the job file, which overrides the profile and then the preset."
)]
pub struct Arguments {
    /// PART.dxf[:QTY], a folder, JOB.toml, LIST.csv, INSTANCE.json or a saved LAYOUT.nest
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// The program; with several sheets, job-1.nc, job-2.nc and so on
    #[arg(short, long, value_name = "FILE", default_value = "job.nc")]
    output: PathBuf,
    /// Sheets of this size, and how many are in stock; may be repeated
    #[arg(long, value_name = "XxY[:COUNT]", value_parser = sheet, allow_hyphen_values = true)]
    sheet: Vec<StockRequest>,
    /// A remnant of any shape, used before new sheets; may be repeated
    #[arg(long, value_name = "FILE.dxf")]
    remnant: Vec<PathBuf>,
    /// A machine and material profile
    #[arg(long, value_name = "FILE.toml")]
    profile: Option<PathBuf>,
    /// The dry run, as .svg, .png, .pdf or .html
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Every figure of the summary, and each part's placement
    #[arg(long, value_name = "FILE.json")]
    report: Option<PathBuf>,
    /// A page to print for each sheet, as .pdf, .svg, .png or .html
    #[arg(long, value_name = "FILE")]
    setup_sheet: Option<PathBuf>,
    /// The layout as a drawing
    #[arg(long, value_name = "FILE.dxf")]
    export_dxf: Option<PathBuf>,
    /// What is left of the last sheet, for --remnant next time
    #[arg(long, value_name = "FILE.dxf")]
    leftover: Option<PathBuf>,
    /// The layouts, to be posted again without a search [default: beside the program]
    #[arg(long, value_name = "FILE.nest")]
    save_layout: Option<PathBuf>,
    /// The layout to post
    #[arg(long, value_enum)]
    pick: Option<Pick>,
    /// Seconds for the whole run [default: 10, less for few parts]
    #[arg(long, value_name = "S", help_heading = "Search", allow_negative_numbers = true)]
    time: Option<f64>,
    /// Bound the search by work and not by time, so that a run repeats exactly
    #[arg(long, value_name = "N", help_heading = "Search")]
    generations: Option<u64>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Search")]
    seed: u64,
    /// Threads to use [default: all cores]
    #[arg(long, value_name = "N", help_heading = "Search")]
    threads: Option<u32>,
    /// The method
    #[arg(long, value_enum, default_value_t, help_heading = "Search")]
    search: Method,
    /// Place the parts in this order, with no search; parts are numbered from 0, or by an instance's ids
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Search")]
    order: Option<Vec<u64>>,
    /// How the final idle moves are chosen
    #[arg(long, value_enum, default_value_t, help_heading = "Search")]
    router: Router,
    #[command(flatten)]
    settings: Settings,
}

fn sheet(text: &str) -> std::result::Result<StockRequest, String> {
    let (size, count) = text.split_once(':').map_or((text, None), |(size, count)| (size, Some(count)));
    let count = count
        .map(|count| count.parse().map_err(|_| "the count is no whole number. Write it like 2500x1250:3"))
        .transpose()?;
    Ok(StockRequest { blank: Blank::Sheet(size.parse::<Size>()?.0), count })
}

static STOP: AtomicBool = AtomicBool::new(false);

pub fn run(arguments: Arguments) -> Outcome {
    if let Some(threads) = arguments.threads {
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(checked("threads", threads.into(), 1.0..=512.0)? as usize);
        pool.build_global()
            .map_err(|error| Error::Job(format!("the threads cannot be started: {error}. Give fewer --threads")))?;
    }
    // The first Ctrl-C ends the search; the second, the run. Without a handler both end the run.
    let _ = ctrlc::set_handler(|| {
        if STOP.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
    let remnants =
        arguments.remnant.iter().map(|path| StockRequest { blank: Blank::Remnant(path.clone()), count: None });
    let request = Request {
        inputs: arguments.inputs.clone(),
        profile: arguments.profile.clone(),
        settings: arguments.settings.clone(),
        stock: arguments.sheet.iter().cloned().chain(remnants).collect(),
        method: arguments.search,
        router: arguments.router,
        seconds: arguments.time,
        generations: arguments.generations,
        seed: arguments.seed,
        order: arguments.order.clone(),
        pick: arguments.pick,
    };
    let prepared = request.prepare()?;
    prepared.warnings.iter().for_each(|warning| tell("warning", warning));
    let layouts = arguments.layout_file();
    arguments.rehearse(&prepared, layouts.as_deref())?;

    let bar = progress_bar(request.seconds(prepared.job.batch()));
    let planned = request.plan(&prepared, &STOP, &|found| bar.set_message(describe(found)));
    bar.finish_and_clear();
    let planned = planned?;

    let count = planned.cutting().programs.len();
    let programs: Vec<PathBuf> = (1..=count).map(|number| numbered(&arguments.output, number, count)).collect();
    let names: Vec<String> = programs.iter().map(|path| crate::text::printable(&path.to_string_lossy())).collect();
    let record = Record::new(&prepared, &planned, &names);
    record.warnings[prepared.warnings.len()..].iter().for_each(|warning| tell("warning", warning));
    arguments.write(&prepared, &planned, &record, &programs, layouts.as_deref())?;
    print(&summary(prepared.job.settings(), &record, layouts.as_deref().and_then(Path::to_str)))?;
    let left: Vec<String> = record
        .parts
        .iter()
        .filter(|part| part.left > 0)
        .map(|part| format!("{} of {}", part.left, part.name))
        .collect();
    if !left.is_empty() {
        tell("error", &format!("the stock ran out. Not cut: {}. Add stock, or cut these later", left.join(", ")));
    }
    Ok(left.is_empty())
}

/// Drawn only on a terminal.
fn progress_bar(seconds: Option<f64>) -> ProgressBar {
    let gauge = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
        let filled = seconds.map(|seconds| (24.0 * state.elapsed().as_secs_f64() / seconds).min(24.0) as usize);
        let _ = filled.map_or(Ok(()), |filled| write!(out, "[{:<24}] ", "=".repeat(filled)));
    };
    let style = ProgressStyle::with_template("{spinner} {gauge}{elapsed} {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::new_spinner().with_style(style.with_key("gauge", gauge));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    bar
}

fn describe(found: &Found) -> String {
    let (sheets, time) = (counted(found.nest.bins.len(), "sheet"), duration(found.figures.seconds));
    format!("best: {sheets}, {:.1} mm, {time}. Ctrl-C takes it", found.length)
}

/// The sheet's number and the number of sheets, if nestcut wrote the file.
fn sheet_in(path: &Path) -> Option<(usize, usize)> {
    let mut start = Vec::new();
    std::fs::File::open(path).ok()?.take(8192).read_to_end(&mut start).ok()?;
    sheet_number(&String::from_utf8_lossy(&start))
}

impl Arguments {
    fn layout_file(&self) -> Option<PathBuf> {
        let posts_a_layout = self.inputs.iter().any(|input| extension(input) == "nest");
        self.save_layout.clone().or((!posts_a_layout).then(|| self.output.with_extension("nest")))
    }

    /// Finds what would stop the files being written, before the search and not after it.
    fn rehearse(&self, prepared: &Prepared, layouts: Option<&Path>) -> Result<()> {
        self.plot.iter().chain(&self.setup_sheet).try_for_each(|path| Picture::of(path).map(drop))?;
        if let Some(path) = self.save_layout.as_ref().filter(|path| extension(path) != "nest") {
            return Err(Error::file(path, "would not be known as a layout file. End its name in .nest"));
        }
        let mut outputs = Outputs::new(&prepared.files);
        let named = [&self.plot, &self.report, &self.setup_sheet, &self.export_dxf, &self.leftover];
        [self.output.as_path()]
            .into_iter()
            .chain(named.into_iter().filter_map(Option::as_deref))
            .chain(layouts)
            .try_for_each(|path| outputs.add(path, &[]))
    }

    fn write(
        &self,
        prepared: &Prepared,
        planned: &Planned,
        record: &Record,
        programs: &[PathBuf],
        layouts: Option<&Path>,
    ) -> Result<()> {
        let (job, cutting) = (&prepared.job, planned.cutting());
        let mut outputs = Outputs::new(&prepared.files);
        for (i, (path, program)) in programs.iter().zip(&cutting.programs).enumerate() {
            if programs.len() > 1
                && path.exists()
                && sheet_in(path).is_none_or(|(number, count)| number != i + 1 || count == 1)
            {
                return Err(Error::file(
                    path,
                    "is not from an earlier run of this job, and is left as it is. Move it, or give another -o",
                ));
            }
            outputs.add(path, program.text.as_bytes())?;
        }
        let companions: Vec<Result<_>> =
            (0..programs.len()).into_par_iter().map(|i| self.companions(job, planned, record, i)).collect();
        for companions in companions {
            companions?.iter().try_for_each(|(path, bytes)| outputs.add(path, bytes))?;
        }
        if let Some(path) = &self.report {
            outputs.add(path, json(record).as_bytes())?;
        }
        if let Some(path) = layouts {
            let choice = |offer: &crate::plan::Offer| Choice {
                names: offer.names.clone(),
                layout: offer.cutting.layout.clone(),
            };
            let choices: Vec<Choice> = planned.offers.iter().map(choice).collect();
            outputs.add(
                path,
                &SavedLayouts::new(job, &prepared.given, &prepared.machine.post_name, &choices).to_bytes(),
            )?;
        }
        if let Some(path) = &self.leftover {
            match cutting
                .layout
                .sheets
                .last()
                .and_then(|sheet| leftover_dxf(job.batch(), &job.settings().machining.process, sheet))
            {
                Some(bytes) => outputs.add(path, &bytes)?,
                None => tell(
                    "warning",
                    &format!("nothing worth keeping is left of the last sheet, so {} is not written", path.display()),
                ),
            }
        }
        let stale: Vec<PathBuf> =
            self.stale_files(programs).into_iter().filter(|path| path.is_file() && !outputs.is_input(path)).collect();
        outputs.commit()?;
        for path in stale {
            std::fs::remove_file(&path).map_err(|error| {
                Error::file(
                    &path,
                    format!(
                        "is from an earlier run and cannot be removed: {error}. Delete it, or it may be cut by mistake"
                    ),
                )
            })?;
            tell("note", &format!("removed {}, from an earlier run", path.display()));
        }
        Ok(())
    }

    /// The pictures and the drawing of one sheet.
    fn companions(
        &self,
        job: &crate::job::Job,
        planned: &Planned,
        record: &Record,
        i: usize,
    ) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let (sheet, program) = (&planned.cutting().layout.sheets[i], &planned.cutting().programs[i]);
        let batch: &Batch = job.batch();
        let mut files = Vec::new();
        if let Some(path) = &self.plot {
            let parts = sheet
                .placements
                .iter()
                .map(|placement| (&batch.items()[placement.item].part.name[..], placement.true_shape(batch)))
                .collect();
            let plot = Plot {
                title: &record.sheets[i].stock,
                text: &program.text,
                run: &program.run,
                material: Some(sheet.material(batch)),
                parts,
            };
            files.push((
                path,
                Plot { title: &format!("Sheet {} of {}: {}", i + 1, record.sheets.len(), plot.title), ..plot }
                    .render(Picture::of(path)?)?,
            ));
        }
        if let Some(path) = &self.setup_sheet {
            files.push((path, Picture::of(path)?.encode(setup_sheet(job, record, sheet, i))?));
        }
        files.extend(self.export_dxf.iter().map(|path| (path, layout_dxf(batch, sheet))));
        Ok(files.into_iter().map(|(path, bytes)| (numbered(path, i + 1, record.sheets.len()), bytes)).collect())
    }

    /// The programs of an earlier run with another number of sheets, and their pictures.
    fn stale_files(&self, programs: &[PathBuf]) -> Vec<PathBuf> {
        let entries = std::fs::read_dir(folder_of(&self.output)).into_iter().flatten().flatten();
        let stem = self.output.file_stem().unwrap_or_default().to_string_lossy();
        let earlier = entries
            .filter(|entry| entry.file_name().to_string_lossy().starts_with(&*stem) && entry.path().is_file())
            .filter_map(|entry| {
                let (number, count) = sheet_in(&entry.path())?;
                let path = numbered(&self.output, number, count);
                (path.file_name() == Some(&entry.file_name()) && !programs.contains(&path)).then_some((number, count))
            });
        let families = || [&self.output].into_iter().chain(&self.plot).chain(&self.setup_sheet).chain(&self.export_dxf);
        let mut stale: Vec<PathBuf> =
            earlier.flat_map(|(number, count)| families().map(move |path| numbered(path, number, count))).collect();
        stale.sort();
        stale
    }
}
