//! The files that `nestcut cut` is asked for, and what goes into each.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::output::{commit, json, tell};
use crate::error::{Error, Result};
use crate::files::{Outputs, Role, numbered};
use crate::geometry::Transform;
use crate::job::Job;
use crate::plan::{Cutting, Offer, Planned, Prepared};
use crate::report::{Picture, Plot, Record, setup_sheet};
use crate::stored::{Choice, SavedLayouts, ToolpathFormat, layout_dxf, leftover_dxf};
use crate::text::{extension, printable};

#[derive(clap::Args)]
pub struct Files {
    /// The program; with several sheets, job-1.nc, job-2.nc and so on
    #[arg(short, long, value_name = "FILE", default_value = "job.nc")]
    output: PathBuf,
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
    /// The toolpath as .dxf or .svg, for a laser that takes a drawing; may be repeated
    #[arg(long, value_name = "FILE")]
    export_toolpath: Vec<PathBuf>,
    /// What is left of the last sheet, for --remnant next time; with --crop, its unused end
    #[arg(long, value_name = "FILE.dxf")]
    leftover: Option<PathBuf>,
    /// The layouts, to be posted again without a search [default: beside the program]
    #[arg(long, value_name = "FILE.nest")]
    save_layout: Option<PathBuf>,
}

impl Files {
    pub fn program_names(&self, count: usize) -> Vec<String> {
        (1..=count).map(|number| printable(&numbered(&self.output, number, count).to_string_lossy())).collect()
    }

    /// A layout that is only posted again is not saved again unasked.
    pub fn layout_file(&self, posts_again: bool) -> Option<PathBuf> {
        self.save_layout.clone().or((!posts_again).then(|| self.output.with_extension("nest")))
    }

    /// Finds what would stop the files being written, before the search and not after it.
    pub fn rehearse(&self, prepared: &Prepared, layouts: Option<&Path>) -> Result<()> {
        self.plot.iter().chain(&self.setup_sheet).try_for_each(|path| Picture::of(path).map(drop))?;
        self.export_toolpath.iter().try_for_each(|path| ToolpathFormat::of(path).map(drop))?;
        if let Some(path) = self.save_layout.as_ref().filter(|path| extension(path) != "nest") {
            return Err(Error::file(path, "would not be known as a layout file. End its name in .nest"));
        }
        let mut outputs = Outputs::new(&prepared.files);
        outputs.named(&self.output, &[])?;
        for path in [&self.plot, &self.report, &self.setup_sheet, &self.export_dxf, &self.leftover]
            .into_iter()
            .flatten()
            .chain(&self.export_toolpath)
        {
            outputs.named(path, &[])?;
        }
        layouts.map_or(Ok(()), |path| self.add_layouts(&mut outputs, path, &[]))
    }

    pub fn write(&self, prepared: &Prepared, planned: &Planned, record: &Record, layouts: Option<&Path>) -> Result<()> {
        let (job, cutting) = (&prepared.job, planned.cutting());
        let mut outputs = Outputs::new(&prepared.files);
        self.add_sheets(&mut outputs, job, cutting, record)?;
        if let Some(path) = &self.report {
            outputs.named(path, json(record).as_bytes())?;
        }
        if let Some(path) = layouts {
            let choice = |offer: &Offer| Choice { names: offer.names.clone(), layout: offer.cutting.layout.clone() };
            let choices: Vec<Choice> = planned.offers.iter().map(choice).collect();
            let saved = SavedLayouts::new(job, &prepared.given, &prepared.machine.post_name, &choices);
            self.add_layouts(&mut outputs, path, &saved.to_bytes())?;
        }
        if let Some(path) = &self.leftover {
            add_leftover(&mut outputs, path, job, cutting)?;
        }
        commit(outputs)
    }

    /// The files that each sheet has one of.
    fn add_sheets(&self, outputs: &mut Outputs, job: &Job, cutting: &Cutting, record: &Record) -> Result<()> {
        let sheets = &cutting.layout.sheets;
        let programs: Vec<_> = cutting.programs.iter().zip(1..).map(|(program, number)| Some(program.numbered(number, sheets.len()))).collect();
        outputs.series(Role::Program, &self.output, &programs, "-o")?;
        let each_sheet = |make: &(dyn Fn(usize) -> Result<Vec<u8>> + Sync)| -> Result<Vec<_>> {
            (0..sheets.len()).into_par_iter().map(|i| make(i).map(Some)).collect()
        };
        if let Some(path) = &self.plot {
            let plots = each_sheet(&|i| plot(job, cutting, record, i, Picture::of(path)?))?;
            outputs.series(Role::Plot, path, &plots, "--plot")?;
        }
        if let Some(path) = &self.setup_sheet {
            let pages = each_sheet(&|i| Picture::of(path)?.encode(setup_sheet(job, record, cutting, i)))?;
            outputs.series(Role::SetupSheet, path, &pages, "--setup-sheet")?;
        }
        if let Some(path) = &self.export_dxf {
            let drawings = each_sheet(&|i| Ok(layout_dxf(job.batch(), &sheets[i])))?;
            outputs.series(Role::Drawing, path, &drawings, "--export-dxf")?;
        }
        for path in &self.export_toolpath {
            let size = |i: usize| sheets[i].material(job.batch()).bounds().max;
            let drawings = each_sheet(&|i| Ok(ToolpathFormat::of(path)?.write(&cutting.programs[i].path, size(i))))?;
            outputs.series(Role::Toolpath, path, &drawings, "--export-toolpath")?;
        }
        Ok(())
    }

    fn add_layouts(&self, outputs: &mut Outputs, path: &Path, bytes: &[u8]) -> Result<()> {
        match self.save_layout {
            Some(_) => outputs.named(path, bytes),
            None => outputs.unnamed(Role::Layouts, path, bytes, "--save-layout"),
        }
    }
}

fn plot(job: &Job, cutting: &Cutting, record: &Record, number: usize, picture: Picture) -> Result<Vec<u8>> {
    let (batch, sheet, program) = (job.batch(), &cutting.layout.sheets[number], &cutting.programs[number]);
    let names = sheet.placements.iter().map(|placement| &batch.items()[placement.item].part.name[..]);
    let (to_program, stock) = (Transform::shift(-sheet.zero(batch)), &record.sheets[number].stock_in_shop_units);
    let plot = Plot {
        title: &format!("Sheet {} of {}: {stock}", number + 1, record.sheets.len()),
        text: &program.text,
        run: &program.run,
        material: Some(sheet.material(batch).mapped(&to_program)),
        parts: names.zip(sheet.placements.iter().map(|own| own.true_shape(batch).mapped(&to_program))).collect(),
    };
    plot.render(picture)
}

fn add_leftover(outputs: &mut Outputs, path: &Path, job: &Job, cutting: &Cutting) -> Result<()> {
    let (machining, last) = (&job.settings().machining, cutting.layout.sheets.last().zip(cutting.programs.last()));
    if let Some(bytes) = last.and_then(|(sheet, own)| leftover_dxf(job.batch(), machining, sheet, own.path.crop.ok())) {
        return outputs.named(path, &bytes);
    }
    let older = if path.exists() { ". The file of that name is from another sheet" } else { "" };
    let why = "nothing worth keeping is left of the last sheet";
    tell("warning", &format!("{why}, so {} is not written{older}", path.display()));
    Ok(())
}
