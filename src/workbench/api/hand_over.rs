//! What leaves the workbench: programs, papers, test cuts and the rack's list.

use std::io::{Cursor, Write};
use std::path::PathBuf;

use zip::write::SimpleFileOptions;

use crate::files::distinct_word;
use crate::job::Settings;
use crate::model::{Code, Grade, Result, Unit, refuse};
use crate::plan::{Request, TestCut};
use crate::rack::Piece;
use crate::report::{Finished, Picture, Quote, TestSheet, finish_test_cut, labels, rack_export, setup_sheets};
use crate::workbench::state::folder::name_of;
use crate::workbench::state::work::Work;

/// A file's name and its bytes.
pub type File = (String, Vec<u8>);

/// `sheet` counts all of the order's, from 0. A quote is for the whole job, or for that one of its orders.
pub fn download(finished: &[Finished], job: &str, what: &str, sheet: usize, order: Option<usize>) -> Result<File> {
    let quote = |ending: &str, picture: Option<Picture>| {
        let whole = Quote::new(finished);
        let Some(order) = order else { return Ok((format!("{job} quote.{ending}"), whole.render(job, picture)?)) };
        let Some(own) = whole.of_each_order().into_iter().nth(order) else {
            refuse!(OutOfDate, "the job has no such order")
        };
        Ok((
            format!("{job} quote {}.{ending}", distinct_word(&own.whose(), &mut Vec::new())),
            own.render(job, picture)?,
        ))
    };
    Ok(match what {
        "program" => {
            let (own, number) = sheet_of(finished, sheet)?;
            (own.record.sheets[number].program.clone(), program_text(own, number).into_bytes())
        }
        "programs" => {
            let programs = finished.iter().flat_map(|own| own.record.sheets.iter().zip(own.programs()));
            zipped(job, programs.map(|(sheet, text)| (sheet.program.clone(), text.into_bytes())))?
        }
        "setup-sheets" => (format!("{job} set-up.pdf"), setup_sheets(finished)?),
        "labels" => (format!("{job} labels.pdf"), labels(finished, false)?),
        "quote-pdf" => quote("pdf", Some(Picture::Pdf))?,
        "quote-csv" => quote("csv", None)?,
        _ => refuse!(BadRequest, "there is no such download"),
    })
}

/// Its program and the page that says how to read it, for the job's machine and that material.
pub fn test_cut(work: &Work, grade: &Grade, test: &TestCut) -> Result<File> {
    work.require_controller()?;
    let mut given = work.given_for(grade)?;
    // What the job says for another material must not come in as if it were typed for this one.
    given.take_cutting_values();
    let preset = crate::plan::Machine::choose(given.settings(), None)?;
    given.find_row(&preset.preset, &mut Vec::new())?;
    let mut settings: Settings = given.settings().clone();
    (settings.order.rack, settings.output.crop, settings.output.cut_up) = (None, None, None);
    let stem = if matches!(test, TestCut::Kerf) { "kerf-test" } else { "material-test" };
    let name = format!("{stem}.{}", preset.post.format.file_ending.as_deref().unwrap_or("nc"));
    let (piece, finished) = finish_test_cut(test, Request { settings, ..Request::default() }, &name)?;
    let page = Picture::Pdf.encode(TestSheet::new(test, &piece, &finished, &name).page())?;
    zipped(stem, [(name, program_text(&finished, 0).into_bytes()), (format!("{stem}.pdf"), page)].into_iter())
}

/// A stock list, in a zip if it names drawings.
pub fn rack_list(pieces: &[Piece], unit: Unit) -> Result<File> {
    let mut names = Vec::new();
    let (rows, drawings) =
        rack_export(pieces, unit, |id| PathBuf::from(format!("rack-{}", distinct_word(id, &mut names))));
    let list = ("rack.csv".to_owned(), rows);
    if drawings.is_empty() {
        return Ok(list);
    }
    zipped("rack", [list].into_iter().chain(drawings.into_iter().map(|(path, bytes)| (name_of(&path), bytes))))
}

/// Its material, and its place among that one's sheets.
pub fn sheet_of(finished: &[Finished], sheet: usize) -> Result<(&Finished, usize)> {
    let mut sheets = finished.iter().flat_map(|own| (0..own.record.sheets.len()).map(move |number| (own, number)));
    sheets.nth(sheet).ok_or_else(|| Code::OutOfDate.error("the layout has no such sheet"))
}

pub fn program_text(own: &Finished, sheet: usize) -> String {
    let [number, count] = own.record.sheets[sheet].number;
    own.planned.cutting().programs[sheet].numbered(number, count)
}

fn zipped(stem: &str, files: impl Iterator<Item = File>) -> Result<File> {
    let packed = || -> zip::result::ZipResult<Vec<u8>> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (name, bytes) in files {
            zip.start_file(name, SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored))?;
            zip.write_all(&bytes)?;
        }
        Ok(zip.finish()?.into_inner())
    };
    let bytes = packed().map_err(|error| Code::SystemFault.error(format!("the files cannot be packed: {error}")))?;
    Ok((format!("{stem}.zip"), bytes))
}
