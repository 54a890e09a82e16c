//! The search's finalists routed exactly, and the trade-off between them named.

use std::time::{Duration, Instant};

use super::cutting::{Cutting, Programmer};
use crate::budget::Budget;
use crate::cost::{Figures, Pick};
use crate::error::Result;
use crate::nest::Layout;
use crate::search::{Archive, Found, Judge};

/// A small job's route can differ most from its estimate, and is soonest made. So leaders are routed until they hold
/// this many parts between them, or are this many.
const LEADERS_PARTS: usize = 150;
const MOST_LEADERS: usize = 6;

/// A finished layout, with the names that it goes by.
#[derive(Clone)]
pub struct Offer {
    pub names: Vec<Pick>,
    pub cutting: Cutting,
}

/// Gives the layout of the whole order that ends in that of the search.
type Whole<'a> = &'a dyn Fn(Layout) -> Layout;

/// The best comes first. The `swivelled` layouts were made from the archive's, and are thought to be better.
pub fn finish(
    archive: &Archive<'_>,
    swivelled: Vec<Layout>,
    whole: Whole<'_>,
    programmer: &Programmer<'_>,
    budget: &Budget<'_>,
) -> Result<Vec<Offer>> {
    let finished = program(archive, swivelled, whole, programmer, budget)?;
    let figures: Vec<Figures> = finished.iter().map(|cutting| cutting.figures(programmer.job)).collect();
    let mut offers: Vec<Offer> = finished.into_iter().map(|cutting| Offer { names: Vec::new(), cutting }).collect();
    for pick in Pick::ALL {
        offers[winner(&archive.judge, pick, figures.iter())].names.push(pick);
    }
    offers.retain(|offer| !offer.names.is_empty());
    offers.sort_by_key(|offer| !offer.names.contains(&Pick::Best));
    Ok(offers)
}

/// The place of the figures that deserve the name.
fn winner<'a>(judge: &Judge<'_>, pick: Pick, figures: impl Iterator<Item = &'a Figures>) -> usize {
    let measures = figures.map(|figures| judge.model.measure(pick, figures, &judge.weights));
    measures.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |least| least.0)
}

/// The best, the others that may win a name, and the runners-up.
fn finalists<'a>(archive: &'a Archive<'_>) -> Vec<&'a Found> {
    let (best, front) = (archive.best(), archive.front());
    let named = [Pick::Tightest, Pick::Cheapest, Pick::Quickest]
        .map(|pick| &front[winner(&archive.judge, pick, front.iter().map(|found| &found.figures))]);
    let leaders = (LEADERS_PARTS / archive.judge.catalogue.batch.part_count()).clamp(1, MOST_LEADERS);
    let runners_up = archive.leaders().iter().filter(|found| found.demands == best.demands).take(leaders);
    [best].into_iter().chain(named).chain(runners_up).collect()
}

/// At least one layout is finished whatever the time. The other leaders stand in only if no finalist can be cut.
fn program(
    archive: &Archive<'_>,
    swivelled: Vec<Layout>,
    whole: Whole<'_>,
    programmer: &Programmer<'_>,
    budget: &Budget<'_>,
) -> Result<Vec<Cutting>> {
    let finalists = finalists(archive);
    let wanted = swivelled.len() + finalists.len();
    let found = finalists.into_iter().chain(archive.leaders()).map(|own| archive.judge.catalogue.layout(&own.nest));
    let (mut tried, mut finished) = (Vec::<Layout>::new(), Vec::new());
    let (mut failure, mut longest) = (None, Duration::ZERO);
    for (rank, layout) in swivelled.into_iter().chain(found).enumerate() {
        let has_time = !budget.is_over() && budget.time_left().is_none_or(|left| left > longest);
        if !finished.is_empty() && (!has_time || rank >= wanted) {
            break;
        }
        if tried.contains(&layout) {
            continue;
        }
        tried.push(layout.clone());
        let started = Instant::now();
        match programmer.cutting(whole(layout), &budget.uninterrupted()) {
            Ok(cutting) => finished.push(cutting),
            Err(error) => failure = failure.or(Some(error)),
        }
        longest = longest.max(started.elapsed());
    }
    failure.filter(|_| finished.is_empty()).map_or(Ok(finished), Err)
}
