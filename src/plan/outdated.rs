//! What a saved layout holds that is no longer true when it is posted again.

use std::path::Path;

use super::booking::taken;
use super::revise::Revised;
use crate::job::{Given, Job, Source};
use crate::model::{Code, Diagnostic, Layout, Stock, warning};
use crate::rack::Rack;
use crate::stored::{SavedLayouts, SourceFile};

/// The files that the layout now rests on, with a warning for each that has changed. A chart that is named again is read again.
pub fn sources_now(
    saved: &SavedLayouts,
    given: &Given,
    revised: &Revised,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<SourceFile> {
    let is_named_again = given.origins().get("chart").is_some_and(|origin| origin.source != Source::Layout);
    let mut sources = revised.sources(saved.drawings());
    if is_named_again {
        sources.retain(SourceFile::has_parts);
        sources.extend(SourceFile::all(given.settings().material.chart.iter().map(Path::new)));
    }
    warnings.extend(sources.iter().filter_map(SourceFile::doubt));
    sources
}

/// The stock's prices were for the layout's own material, and a remnant is a real piece of it.
pub fn stock_of_another_grade(stock: &mut [Stock], saved: &SavedLayouts, given: &Given) -> Vec<Diagnostic> {
    let now = given.settings().material.grade();
    let Some(was) = saved.material().map(|own| own.grade()).filter(|was| !was.suits(&now)) else { return Vec::new() };
    let [was, now] = [was, now].map(|grade| grade.describe(given.shop_units()));
    let mut warnings = Vec::new();
    if stock.iter_mut().filter_map(|own| own.price.take()).count() > 0 {
        warnings.push(warning!(
            DoubtfulPrice["material-price"],
            "the stock's prices were for {was}, so {now} is costed at --material-price"
        ));
    }
    if stock.iter().any(|own| own.remnant.is_some()) {
        warnings.push(warning!(
            Conflict["material"],
            "the layout was made for a remnant of {was}, and is now posted for {now}. Check the plate"
        ));
    }
    if saved.ticket.is_some() {
        stock.iter_mut().for_each(|own| own.tag = None);
        warnings.push(warning!(
            Booking,
            "the rack's stock was {was}, so this job cannot be booked. Nest it again for {now}"
        ));
    }
    warnings
}

/// `None` if it is from no rack that is at hand.
pub fn is_booked(job: &Job) -> Option<bool> {
    job.ticket().and_then(|ticket| Rack::open(Path::new(&ticket.path)).ok()?.has_booked(ticket).ok())
}

/// Another job may have had the stock since this one was nested. A rack that is not at hand is no cause for doubt.
pub fn stock_that_has_gone(job: &Job, layout: &Layout) -> Option<Diagnostic> {
    let ticket = job.ticket()?;
    let rack = Rack::open(Path::new(&ticket.path)).ok()?;
    if is_booked(job)? {
        let why = "this job is booked already. If it is cut otherwise than it was booked, undo that booking and book it again";
        return Some(Code::Booking.warning(why));
    }
    let want = rack.lacks(&taken(job.batch(), layout)).ok()??;
    Some(warning!(Booking, "the stock has gone: {want}. Nest the job again before you cut it"))
}
