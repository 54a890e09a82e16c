//! What the operator is shown: plots, the replay page, the summary, the JSON report, the set-up sheet and the quote.

mod canvas;
mod cover;
mod datum;
mod labels;
mod listing;
mod looks;
mod message;
mod order;
mod picture;
mod plot;
mod problems;
mod quote;
mod quote_pages;
mod rack_list;
mod record;
mod replay;
mod setup_sheet;
mod summary;
mod test_sheet;
mod warnings;
mod words;

pub use listing::{LayerRow, Listing};
pub use looks::Look;
#[cfg(test)]
pub use message::RemedyRecord;
pub use message::{MOST_POINTS, Message, texts};
pub use order::{Finished, OrderRecord};
pub use picture::{Picture, doubt_about_letters};
pub use plot::Plot;
pub use problems::problem_plot;
pub use quote::{Quote, doubts_about_prices};
pub use rack_list::{PieceRecord, rack_export, rack_rows, rack_table};
pub use record::Record;
pub use replay::SHEET_VIEW;
pub use setup_sheet::setup_sheet;
pub use summary::{figures_of, summary};
pub use test_sheet::{TestSheet, finish_test_cut};
pub use words::duration;

use crate::model::Result;

impl Quote<'_> {
    /// As CSV if there is no `picture`.
    pub fn render(&self, title: &str, picture: Option<Picture>) -> Result<Vec<u8>> {
        match picture {
            None => Ok(self.csv()),
            Some(Picture::Pdf) => picture::pdf(&self.pages(title, true)),
            Some(picture) => picture.encode(self.pages(title, false).concat()),
        }
    }
}

pub fn labels(finished: &[Finished], each_piece: bool) -> Result<Vec<u8>> {
    picture::pdf(&labels::label_pages(finished, each_piece)?)
}

/// A cover, and then one page for each different sheet.
pub fn setup_sheets(finished: &[Finished]) -> Result<Vec<u8>> {
    let pages = finished.iter().flat_map(|Finished { prepared, planned, record }| {
        let runs = planned.cutting().layout.runs().into_iter();
        runs.map(move |run| setup_sheet(&prepared.job, record, planned.cutting(), run.start))
    });
    picture::pdf(&cover::cover(finished).into_iter().chain(pages).collect::<Vec<_>>())
}

impl Finished {
    /// The dry run of that sheet of its own.
    pub fn plot(&self, number: usize, picture: Picture) -> Result<Vec<u8>> {
        let (cutting, own) = (self.planned.cutting(), &self.record.sheets[number]);
        let (batch, sheet, program) =
            (self.prepared.job.batch(), &cutting.layout.sheets[number], &cutting.programs[number]);
        let names = sheet.placements.iter().map(|placement| &batch.items()[placement.item].part.name[..]);
        let to_program = crate::geometry::Transform::shift(-sheet.zero(batch));
        let plot = Plot {
            title: &format!("Sheet {}", own.title()),
            text: &program.numbered(own.number[0], own.number[1]),
            run: &program.run,
            material: Some(sheet.material(batch).mapped(&to_program)),
            least_web: self.prepared.job.settings().least_web(),
            parts: names.zip(sheet.placements.iter().map(|own| own.true_shape(batch).mapped(&to_program))).collect(),
        };
        plot.render(picture)
    }
}

impl Plot<'_> {
    /// As HTML it is a replay.
    pub fn render(&self, picture: Picture) -> Result<Vec<u8>> {
        if picture == Picture::Html { Ok(replay::page(self).into_bytes()) } else { picture.encode(self.svg()) }
    }
}
