//! The search's finalists routed exactly, and the trade-off between them named.

use std::time::{Duration, Instant};

use super::{Cutting, Offers};
use crate::budget::Budget;
use crate::error::Result;
use crate::post::Post;
use crate::route::Router;
use crate::search::{Archive, Figures, Found};

/// What a second or a millimetre of path adds to the material, as a share, so that it only settles ties.
const TIE_BREAK: f64 = 1e-12;
/// The leaders that are routed for an instance, whose circuit can differ most from its estimate.
const INSTANCE_LEADERS: usize = 6;

type Measure<'a> = &'a dyn Fn(&Figures) -> f64;

pub fn finish(archive: &Archive<'_>, post: &Post, router: Router, budget: &Budget<'_>) -> Result<Offers> {
    let (judge, job) = (&archive.judge, archive.judge.catalogue.job);
    let measures: [(&str, Measure<'_>); 4] = [
        ("best", &|figures| judge.score(figures)),
        // Lengths that differ only by rounding are equal, and then the path decides.
        ("tightest", &|figures| figures.material * (1.0 + TIE_BREAK * judge.path(figures))),
        ("cheapest", &|figures| figures.cost(&job.prices).iter().sum()),
        ("quickest", &|figures| figures.seconds),
    ];
    let least = |measure: Measure<'_>| {
        archive.front().iter().min_by(|a, b| measure(&a.figures).total_cmp(&measure(&b.figures)))
    };
    let wanted = measures[1..].iter().filter_map(|(_, measure)| least(measure));
    let peers = archive
        .leaders()
        .iter()
        .filter(|found| found.shortfall == archive.best().shortfall)
        .take(if job.is_instance { INSTANCE_LEADERS } else { 1 });
    let extras: Vec<&Found> = std::iter::once(archive.best()).chain(wanted).chain(peers).collect();

    let (mut tried, mut done, mut failure, mut longest) =
        (Vec::<&Found>::new(), Vec::<(Figures, Cutting)>::new(), None, Duration::ZERO);
    for (i, found) in extras.iter().copied().chain(archive.leaders()).enumerate() {
        let has_time = !budget.is_over() && budget.time_left().is_none_or(|left| left > longest);
        // The other leaders only stand in if nothing could be cut.
        if tried.iter().any(|known| known.nest == found.nest) || (!done.is_empty() && (!has_time || i >= extras.len()))
        {
            continue;
        }
        tried.push(found);
        let started = Instant::now();
        match Cutting::new(job, post, judge.catalogue.layout(&found.nest), router, &budget.uninterrupted()) {
            Ok(cutting) => done.push((cutting.figures(job), cutting)),
            Err(error) => failure = failure.or(Some(error)),
        }
        longest = longest.max(started.elapsed());
    }
    if let Some(error) = failure.filter(|_| done.is_empty()) {
        return Err(error);
    }
    let winners = measures.map(|(name, measure)| {
        (name, (0..done.len()).min_by(|&a, &b| measure(&done[a].0).total_cmp(&measure(&done[b].0))))
    });
    let names = |i: usize| {
        winners.iter().filter(|winner| winner.1 == Some(i)).map(|winner| winner.0.to_owned()).collect::<Vec<_>>()
    };
    let mut offers: Offers = done
        .into_iter()
        .enumerate()
        .map(|(i, (_, cutting))| (names(i), cutting))
        .filter(|offer| !offer.0.is_empty())
        .collect();
    offers.sort_by_key(|offer| offer.0[0] != "best");
    Ok(offers)
}
