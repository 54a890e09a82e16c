//! What the operator is shown: plots, the replay page, the summary, the JSON report and the set-up sheet.

mod canvas;
mod datum;
mod listing;
mod picture;
mod plot;
mod problems;
mod record;
mod replay;
mod setup_sheet;
mod summary;
mod warnings;
mod words;

pub use listing::Listing;
pub use picture::Picture;
pub use plot::Plot;
pub use problems::problem_plot;
pub use record::Record;
pub use setup_sheet::setup_sheet;
pub use summary::summary;
pub use words::duration;

impl Plot<'_> {
    /// As HTML it is a replay.
    pub fn render(&self, picture: Picture) -> crate::error::Result<Vec<u8>> {
        if picture == Picture::Html { Ok(replay::page(self).into_bytes()) } else { picture.encode(self.svg()) }
    }
}
