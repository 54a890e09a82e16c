//! The search's finalists routed exactly, and the trade-off between them named.

use std::time::{Duration, Instant};

use super::cutting::{Cutting, Programmer};
use crate::budget::Budget;
use crate::model::{Choices, Figures, Layout, Pick, Result};
use crate::search::{Finalists, winner};

/// A search that is stopped still routes its other finalists for so long, so that there is a choice.
const GRACE: Duration = Duration::from_secs(1);

/// A finished layout, with the names that it goes by.
#[derive(Clone)]
pub struct Offer {
    pub names: Vec<Pick>,
    pub cutting: Cutting,
}

/// The best comes first. A layout `to_beat` is among them, with no other that needs more sheets or leaves out other parts.
pub fn finish(
    finalists: &Finalists<'_>,
    to_beat: Option<&Layout>,
    programmer: &Programmer<'_>,
    budget: &Budget<'_>,
) -> Result<Vec<Offer>> {
    let (mut finished, model) = (program(finalists, programmer, budget)?, programmer.job.settings().cost_model());
    if let Some(saved) = to_beat {
        let is_as_good = |own: &Layout| own.sheets.len() <= saved.sheets.len() && own.left.len() <= saved.left.len();
        finished.retain(|own| is_as_good(&own.layout) && saved.taken_off.is_empty());
        finished.insert(0, programmer.cutting(saved.clone(), &budget.uninterrupted())?);
    }
    let figures: Vec<Figures> = finished.iter().map(|cutting| cutting.figures(programmer.job)).collect();
    let mut offers: Vec<Offer> = finished.into_iter().map(|cutting| Offer { names: Vec::new(), cutting }).collect();
    for &pick in Pick::ALL {
        offers[winner(&model, &finalists.weights, pick, figures.iter())].names.push(pick);
    }
    offers.retain(|offer| !offer.names.is_empty());
    offers.sort_by_key(|offer| !offer.names.contains(&Pick::Best));
    Ok(offers)
}

/// At least one layout is finished whatever the time.
fn program(finalists: &Finalists<'_>, programmer: &Programmer<'_>, budget: &Budget<'_>) -> Result<Vec<Cutting>> {
    let (mut finished, mut failure, mut longest) = (Vec::new(), None, Duration::ZERO);
    let begun = Instant::now();
    for (rank, layout) in finalists.layouts().enumerate() {
        let is_in_grace =
            budget.uninterrupted().time_left().is_none_or(|left| left > longest) && begun.elapsed() + longest < GRACE;
        let has_time = is_in_grace || (!budget.is_over() && budget.time_left().is_none_or(|left| left > longest));
        if !finished.is_empty() && (!has_time || rank >= finalists.wanted) {
            break;
        }
        let started = Instant::now();
        match programmer.cutting(layout, &budget.uninterrupted()) {
            Ok(cutting) => finished.push(cutting),
            Err(error) => failure = failure.or(Some(error)),
        }
        longest = longest.max(started.elapsed());
    }
    failure.filter(|_| finished.is_empty()).map_or(Ok(finished), Err)
}
