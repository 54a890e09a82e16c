//! The commands that start from a program's text: `plot`, `check`, `trace` and `resume`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::Outcome;
use super::output::{commit, json, print, tell};
use crate::dryrun::{self, Action, Finding, Run, Setup};
use crate::error::{Error, Result};
use crate::files::{Outputs, Role};
use crate::job::{JobFile, Length, MachineLayer, Settings, Size, checked};
use crate::post::Post;
use crate::report::{self, Picture, duration};
use crate::text;

#[derive(clap::Args)]
struct Source {
    /// The G-code file
    program: PathBuf,
    /// The dialect: a post-processor's name or file [default: detected]
    #[arg(long, value_name = "NAME|FILE")]
    post: Option<String>,
    /// The cut's width, which decides when two cuts join [default: the program's own note, or 0]
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    kerf: Option<Length>,
    /// The sheet, which no cut may leave
    #[arg(long, value_name = "XxY")]
    sheet: Option<Size>,
    /// The table's travel, which no move may leave
    #[arg(long, value_name = "XxY")]
    table: Option<Size>,
    /// A profile from which to take the post, the kerf, the table and the machine's speeds
    #[arg(long, value_name = "FILE.toml")]
    profile: Option<PathBuf>,
    /// Rapid speed, a minute [default: the program's own note, or 10000]
    #[arg(long, value_name = "F")]
    rapid: Option<Length>,
    /// Acceleration, in mm/s^2 [default: the program's own note, or 1000]
    #[arg(long, value_name = "A")]
    acceleration: Option<f64>,
}

impl Source {
    fn profile(&self) -> Result<Settings> {
        let profile = self.profile.as_deref().map(JobFile::read_profile).transpose()?;
        Ok(profile.map(|file| file.settings).unwrap_or_default())
    }

    fn read(&self) -> Result<(String, Post, Run)> {
        let (text, profile) = (text::read_text(&self.program, text::LARGE_FILE_MB)?, self.profile()?);
        let post = self
            .post
            .as_ref()
            .or(profile.output.post.as_ref())
            .map_or_else(|| dryrun::detect(&text), |name| Post::load(name))?;
        let setup = Setup {
            kerf: self.kerf.or(profile.process.kerf).map(|kerf| checked("kerf", kerf.0, 0.0..=50.0)).transpose()?,
            sheet: self.sheet.map(|size| size.0),
            table: self.table.or(profile.output.table).map(|size| size.0),
            machine: MachineLayer { rapid: self.rapid, acceleration: self.acceleration, ..MachineLayer::default() }
                .over(profile.machine),
        };
        let run = Run::new(&text, &post, &setup).map_err(|error| Error::file(&self.program, error))?;
        Ok((text, post, run))
    }

    /// Outputs that spare the files that were read.
    fn outputs(&self) -> Result<Outputs> {
        let posts =
            self.post.clone().into_iter().chain(self.profile()?.output.post).filter_map(|name| Post::file(&name));
        let inputs: Vec<PathBuf> =
            [self.program.clone()].into_iter().chain(self.profile.clone()).chain(posts).collect();
        Ok(Outputs::new(&inputs))
    }

    fn write(&self, path: &Path, text: &str) -> Outcome {
        let mut outputs = self.outputs()?;
        outputs.named(path, text.as_bytes())?;
        commit(outputs).map(|()| true)
    }

    fn located(&self, finding: &Finding) -> String {
        format!("{}: {finding}", self.program.display())
    }

    /// A program that cannot be followed must not be made into another.
    fn require_readable(&self, run: &Run) -> Result<()> {
        let unreadable = run.findings.iter().find(|finding| finding.kind == dryrun::Kind::Unreadable);
        unreadable.map_or(Ok(()), |finding| {
            Err(Error::file(&self.program, format!("{finding}. Correct it, or name the dialect with --post")))
        })
    }
}

fn severity(finding: &Finding) -> &'static str {
    if finding.kind.is_error() { "error" } else { "warning" }
}

#[derive(clap::Args)]
pub struct Plot {
    /// The picture: .svg, .png, .pdf, or .html for a replay [default: the program's name with .svg]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
}

impl Plot {
    pub fn run(&self) -> Outcome {
        let path = self.output.clone().unwrap_or(self.source.program.with_extension("svg"));
        let picture = Picture::of(&path)?;
        let (text, _, run) = self.source.read()?;
        run.findings.iter().for_each(|finding| tell(severity(finding), &self.source.located(finding)));
        if run.moves.is_empty() {
            return Err(Error::file(&self.source.program, "has no move to draw. Check that it is a G-code program"));
        }
        let title = self.source.program.file_name().unwrap_or_default().to_string_lossy();
        let plot = report::Plot { title: &title, text: &text, run: &run, material: None, parts: Vec::new() };
        let (mut outputs, bytes) = (self.source.outputs()?, plot.render(picture)?);
        match self.output {
            Some(_) => outputs.named(&path, &bytes)?,
            None => outputs.unnamed(Role::Plot, &path, &bytes, "-o")?,
        }
        commit(outputs)?;
        print(&format!("{}: {}\n", text::printable(&path.to_string_lossy()), plot.figures()))
    }
}

#[derive(clap::Args)]
pub struct Check {
    /// Print JSON, in millimetres and seconds
    #[arg(long)]
    json: bool,
    /// Add every move to the JSON
    #[arg(long, requires = "json")]
    moves: bool,
    #[command(flatten)]
    source: Source,
}

impl Check {
    pub fn run(&self) -> Outcome {
        let (_, post, run) = self.source.read()?;
        let (totals, extent) = (run.totals, Some(run.extent()).filter(|extent| !extent.is_empty()));
        if self.json {
            let finding = |f: &Finding| json!({ "kind": f.kind, "severity": severity(f), "line": f.line, "at": f.at.map(|at| at.pair()), "message": f.message, "more": f.more });
            let mut report = json!({
                "version": 1,
                "dialect": post.name,
                "seconds": totals.seconds,
                "cut_length": totals.cut,
                "idle_length": totals.idle,
                "mark_length": totals.marked,
                "pierces": totals.pierces,
                "extent": extent.map(|extent| json!({ "min": extent.min.pair(), "max": extent.max.pair() })),
                "findings": run.findings.iter().map(finding).collect::<Vec<_>>(),
            });
            if self.moves {
                let moves = run.moves.iter().map(|step| {
                    let s = step.segment;
                    json!({ "line": step.line, "rapid": step.action == Action::Rapid, "lit": step.is_lit(), "start": s.start.pair(), "end": s.end.pair(), "bulge": s.bulge })
                });
                report["moves"] = moves.collect();
            }
            print(&json(&report))?;
        } else {
            let extent = extent.map_or("none".into(), |extent| format!("{} to {} mm", extent.min, extent.max));
            let figures = format!(
                "Dialect  {}\nTime     {}\nCut      {:.1} mm\nIdle     {:.1} mm\nPierces  {}\nExtent   {extent}\n",
                post.name,
                duration(totals.seconds),
                totals.cut,
                totals.idle,
                totals.pierces
            );
            let findings = run
                .findings
                .iter()
                .map(|finding| format!("{}: {}\n", severity(finding), text::printable(&self.source.located(finding))));
            print(
                &[figures]
                    .into_iter()
                    .chain(findings)
                    .chain(run.findings.is_empty().then(|| "No faults found.\n".into()))
                    .collect::<String>(),
            )?;
        }
        Ok(run.first_error().is_none())
    }
}

#[derive(clap::Args)]
pub struct Trace {
    /// The new program
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Trace only the rectangle round the job
    #[arg(long)]
    frame: bool,
    #[command(flatten)]
    source: Source,
}

impl Trace {
    pub fn run(&self) -> Outcome {
        let (_, post, run) = self.source.read()?;
        self.source.require_readable(&run)?;
        let text = if self.frame { dryrun::frame(&run, &post) } else { dryrun::tool_off(&run, &post) };
        self.source.write(&self.output, &text.map_err(|error| Error::file(&self.source.program, error))?)
    }
}

#[derive(clap::Args)]
pub struct Resume {
    /// The pierce to start from, as the plot numbers it
    #[arg(long, value_name = "N")]
    pierce: usize,
    /// The new program
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    source: Source,
}

impl Resume {
    pub fn run(&self) -> Outcome {
        let (text, post, run) = self.source.read()?;
        self.source.require_readable(&run)?;
        let resumed = dryrun::resume(&text, &run, &post, self.pierce)
            .map_err(|error| Error::file(&self.source.program, error))?;
        self.source.write(&self.output, &resumed)
    }
}
