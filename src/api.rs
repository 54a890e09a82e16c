//! The library's public face.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use crate::Error;
use crate::geometry::point;
use crate::job::{Blank, StockRequest};
use crate::model::{Length, Size};
use crate::plan::Request;
use crate::report::{Finished, OrderRecord};

/// A job to be nested and posted. Lengths are millimetres. Any setting without a method here can be given in a
/// [profile](Self::profile) or a job file.
#[derive(Clone, Debug)]
#[must_use]
pub struct Cut(Request);

/// What [`Cut::run`] made.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CutResult {
    /// One for each sheet. Each has passed the same dry run as `nestcut check` makes.
    pub programs: Vec<Program>,
    /// The name of each part, once for every copy that the stock had no room for.
    pub left_out: Vec<String>,
    /// Repairs to the drawings, and doubts about the programs.
    pub warnings: Vec<String>,
}

/// The program for one sheet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Program {
    /// The text of the `.nc` file.
    pub gcode: String,
    /// From the sheet's left edge to the farthest part.
    pub length: f64,
    /// The length cut, with leads.
    pub cut_length: f64,
    /// How often the tool comes on to cut.
    pub pierces: usize,
    /// The estimated machine time.
    pub seconds: f64,
}

impl Default for Cut {
    fn default() -> Self {
        Self::new()
    }
}

impl Cut {
    /// A job with no parts and no stock, and the command line's defaults.
    pub fn new() -> Self {
        Self(Request { seed: Request::SEED, ..Request::default() })
    }

    /// Adds that many copies of every part in a DXF file.
    pub fn part(self, drawing: impl AsRef<Path>, quantity: u32) -> Self {
        let mut input = drawing.as_ref().as_os_str().to_owned();
        input.push(format!(":{quantity}"));
        self.input(input)
    }

    /// Adds anything that `nestcut cut` takes: a drawing, a folder, a job file, a cut list or an instance.
    pub fn input(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.inputs.push(path.into());
        self
    }

    /// Takes settings from a machine and material profile.
    pub fn profile(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.profile = Some(path.into());
        self
    }

    /// Adds sheets of this size, as many as the job needs.
    pub fn sheet(mut self, length: f64, height: f64) -> Self {
        self.0.stock.push(StockRequest::of(Blank::Sheet(Size::of(point(length, height)))));
        self
    }

    /// Sets the cut's width.
    pub fn kerf(mut self, width: f64) -> Self {
        self.0.settings.process.kerf = Some(Length::mm(width));
        self
    }

    /// Sets the web between two kerfs; zero is common-line cutting.
    pub fn gap(mut self, width: f64) -> Self {
        self.0.settings.process.gap = Some(Length::mm(width));
        self
    }

    /// Chooses a built-in post-processor by name, or a file.
    pub fn post(mut self, name: impl Into<String>) -> Self {
        self.0.settings.output.post = Some(name.into());
        self
    }

    /// Bounds the whole run by time.
    pub fn seconds(mut self, seconds: f64) -> Self {
        self.0.seconds = Some(seconds);
        self
    }

    /// Bounds the search by work, so that the same seed gives the same programs.
    pub fn generations(mut self, generations: u64) -> Self {
        self.0.generations = Some(generations);
        self
    }

    /// Sets the seed of every random choice.
    pub fn seed(mut self, seed: u64) -> Self {
        self.0.seed = seed;
        self
    }

    /// Nests, routes, posts and checks the job, on rayon's current thread pool. It writes no file.
    ///
    /// # Errors
    ///
    /// If an input cannot be read, a setting makes no sense, a part fits no stock, or a program fails its dry run.
    pub fn run(&self) -> Result<CutResult, Error> {
        let prepared = self.0.prepare().map_err(Error::of)?;
        let planned = self.0.plan(&prepared, &AtomicBool::new(false), &|_, _| ()).map_err(Error::of)?;
        let finished = Finished::all(prepared, planned, |number, _| format!("sheet {number}"));
        let record = OrderRecord::new(&finished);
        let programs = finished.iter().flat_map(Finished::programs).zip(&record.sheets).map(|(gcode, sheet)| Program {
            gcode,
            length: sheet.length,
            cut_length: sheet.totals.cut_length,
            pierces: sheet.totals.pierces,
            seconds: sheet.totals.seconds,
        });
        let left_out = record.parts.iter().flat_map(|part| std::iter::repeat_n(part.name.clone(), part.left)).collect();
        Ok(CutResult { programs: programs.collect(), left_out, warnings: record.warnings })
    }
}
