//! What leaves the workbench: programs, set-up sheets, quotes, replays, checks and restarts.

use std::io::{Cursor, Write};

use serde::Deserialize;
use zip::write::SimpleFileOptions;

use super::views::{Resumed, Verdict};
use crate::dryrun::{Rewritten, Run, Setup, Wanted};
use crate::model::{Bare, Code, Length, Number, Result, refuse};
use crate::post::Post;
use crate::report::{Finished, Message, Picture, Plot, Quote, setup_sheets, texts};
use crate::text::extension;
use crate::workbench::state::folder::{Folder, plain_name, stem_of};
use crate::workbench::state::work::Work;
use crate::{dryrun, input};

/// A file's name and its bytes. `sheet` counts all of the order's, from 0.
pub fn download(finished: &[Finished], job: &str, what: &str, sheet: usize) -> Result<(String, Vec<u8>)> {
    Ok(match what {
        "program" => {
            let (own, number) = sheet_of(finished, sheet)?;
            (own.record.sheets[number].program.clone(), program_text(own, number).into_bytes())
        }
        "programs" => (
            format!("{job}.zip"),
            zipped(finished)
                .map_err(|error| Code::SystemFault.error(format!("the programs cannot be packed: {error}")))?,
        ),
        "setup-sheets" => (format!("{job} set-up.pdf"), setup_sheets(finished)?),
        "quote-pdf" => (format!("{job} quote.pdf"), Quote::new(finished).render(job, Some(Picture::Pdf))?),
        "quote-csv" => (format!("{job} quote.csv"), Quote::new(finished).render(job, None)?),
        _ => refuse!(BadRequest, "there is no such download"),
    })
}

/// Its material, and its place among that one's sheets.
pub fn sheet_of(finished: &[Finished], sheet: usize) -> Result<(&Finished, usize)> {
    let mut sheets = finished.iter().flat_map(|own| (0..own.record.sheets.len()).map(move |number| (own, number)));
    sheets.nth(sheet).ok_or_else(|| Code::OutOfDate.error("the layout has no such sheet"))
}

fn program_text(own: &Finished, sheet: usize) -> String {
    let [number, count] = own.record.sheets[sheet].number;
    own.planned.cutting().programs[sheet].numbered(number, count)
}

fn zipped(finished: &[Finished]) -> zip::result::ZipResult<Vec<u8>> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (text, sheet) in finished.iter().flat_map(|own| own.programs().zip(&own.record.sheets)) {
        zip.start_file(
            &sheet.program,
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
        )?;
        zip.write_all(text.as_bytes())?;
    }
    Ok(zip.finish()?.into_inner())
}

/// Where on a replay a cut is to be taken up again.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Restart {
    line: usize,
    /// In millimetres along that line's move.
    along: f64,
    /// From the start of that cut, and not from the spot itself.
    from_pierce: bool,
    lead_in: String,
}

/// A program that was dropped to be checked.
pub struct Dropped {
    name: String,
    text: String,
    post: Post,
    run: Run,
}

impl Dropped {
    /// As the job's machine would run it, or else in the dialect that it seems to have, on an open table.
    pub fn read(folder: &Folder, name: &str, work: &Work, on_machine: bool) -> Result<Self> {
        let name = plain_name(name)?;
        let text = input::read_text(&folder.checked().join(&name), input::LARGE_FILE_MB)?;
        let mut settings = if on_machine { work.bare_order()?.given.settings().clone() } else { Default::default() };
        // The job's kerf is not this program's.
        settings.process.kerf = None;
        let post = settings.output.post.as_ref().map_or_else(|| dryrun::detect(&text), |name| Post::load(name))?;
        let run = Run::new(&text, &post, &Setup::of_machine(settings, work.unit())?);
        Ok(Self { run: run.map_err(|error| error.in_file(&name))?, name, text, post })
    }

    fn plot(&self) -> Plot<'_> {
        Plot { title: &self.name, text: &self.text, run: &self.run, material: None, parts: Vec::new(), least_web: 0.0 }
    }

    pub fn verdict(&self) -> Verdict {
        let errors = self.run.findings.iter().filter(|finding| finding.is_error()).count();
        Verdict {
            dialect: self.post.name.clone(),
            errors,
            warnings: self.run.findings.len() - errors,
            moves: self.run.moves.len(),
        }
    }

    pub fn replay(&self) -> Result<Vec<u8>> {
        self.plot().render(Picture::Html)
    }

    pub fn resume(&self, restart: &Restart) -> Result<Resumed> {
        if let Some(finding) = self.run.findings.iter().find(|finding| finding.code == Code::Unreadable) {
            refuse!(Unreadable, "{}: {finding}. A program that cannot be followed is not made into another", self.name);
        }
        restart.program(&self.name, &self.text, &self.run, &self.post)
    }
}

impl Restart {
    /// The text is read again as `nestcut resume` would read it.
    pub fn of_sheet(&self, own: &Finished, sheet: usize) -> Result<Resumed> {
        let (text, post, settings) =
            (program_text(own, sheet), &own.prepared.machine.post, own.prepared.job.settings());
        let setup = Setup { table: settings.table.travel, shop_units: settings.shop_units, ..Setup::default() };
        self.program(&own.record.sheets[sheet].program, &text, &Run::new(&text, post, &setup)?, post)
    }

    fn program(&self, name: &str, text: &str, run: &Run, post: &Post) -> Result<Resumed> {
        let wanted = if self.from_pierce {
            let reached =
                run.moves.iter().position(|step| step.line >= self.line && step.is_lit()).unwrap_or(usize::MAX);
            let pierce = run.numbered().take_while(|(_, pierce)| pierce.first_move <= reached).last();
            let Some((number, _)) = pierce else {
                refuse!(CannotResume, "that spot comes before the first pierce. Run the whole program")
            };
            Wanted { pierce: Some(number), line: None, along: 0.0, lead_in: 0.0 }
        } else {
            let lead_in = if self.lead_in.trim().is_empty() { Ok(Length::default()) } else { self.lead_in.parse() };
            let lead_in = lead_in
                .map_err(|why| Code::BadValue.error(why))?
                .taken_in(run.setup.shop_units)
                .within("lead-in", 0.0..=200.0)?;
            Wanted { pierce: None, line: Some(self.line), along: self.along.within("along", 0.0..=1e6)?, lead_in }
        };
        let Rewritten { text, mut warnings } = dryrun::resume(text, run, post, &wanted)?;
        let from = wanted.pierce.map_or(format!("line-{}", self.line), |number| format!("pierce-{number}"));
        let name = format!("{}-from-{from}.{}", stem_of(name), extension(name.as_ref()));
        warnings.extend(post.objection_to_name(name.as_ref()));
        Ok(Resumed { name, text, warnings: texts(&warnings), diagnostics: Message::all(&warnings) })
    }
}
