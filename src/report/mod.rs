//! What the operator is shown: plots, the replay page, the summary, the JSON report, the set-up sheet and the quote.

mod canvas;
mod datum;
mod listing;
mod order;
mod picture;
mod plot;
mod problems;
mod quote;
mod quote_pages;
mod record;
mod replay;
mod setup_sheet;
mod summary;
mod warnings;
mod words;

pub use listing::Listing;
pub use order::{Finished, OrderRecord};
pub use picture::Picture;
pub use plot::Plot;
pub use problems::problem_plot;
pub use quote::Quote;
pub use record::Record;
pub use setup_sheet::setup_sheet;
pub use summary::summary;
pub use words::duration;

impl Quote<'_> {
    /// As CSV if there is no `picture`.
    pub fn render(&self, title: &str, picture: Option<Picture>) -> crate::error::Result<Vec<u8>> {
        match picture {
            None => Ok(self.csv()),
            Some(Picture::Pdf) => picture::pdf(&self.pages(title, true)),
            Some(picture) => picture.encode(self.pages(title, false).concat()),
        }
    }
}

impl Plot<'_> {
    /// As HTML it is a replay.
    pub fn render(&self, picture: Picture) -> crate::error::Result<Vec<u8>> {
        if picture == Picture::Html { Ok(replay::page(self).into_bytes()) } else { picture.encode(self.svg()) }
    }
}
