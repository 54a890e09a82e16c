//! The layouts that the search hands on to be routed.

use super::archive::{Archive, Found};
use crate::model::{CostModel, Figures, Layout, Pick};

/// A small job's route can differ most from its estimate, and is soonest made. So leaders are routed until they hold
/// this many parts between them, or are this many.
const LEADERS_PARTS: usize = 150;
const MOST_LEADERS: usize = 6;

pub struct Finalists<'a> {
    /// Of the parts that were searched together, the likeliest first. None is there twice.
    layouts: Vec<Layout>,
    /// Gives the layout of the whole order that ends in one of those.
    whole: Box<dyn Fn(Layout) -> Layout + 'a>,
    /// How many are worth routing. The rest stand in only if none of these can be cut.
    pub wanted: usize,
    /// Of the objective.
    pub weights: Figures,
}

impl<'a> Finalists<'a> {
    pub(super) fn only(layout: Layout) -> Self {
        Self { layouts: vec![layout], whole: Box::new(|whole| whole), wanted: 1, weights: Figures::default() }
    }

    /// The `rotated` layouts were made from the archive's, and are thought to be better.
    pub(super) fn of(archive: &Archive<'_>, rotated: Vec<Layout>) -> Self {
        let layout = |found: &Found| archive.judge.catalogue.layout(&found.nest);
        let mut layouts = Vec::new();
        let mut add = |more: Vec<Layout>| {
            for layout in more {
                if !layouts.contains(&layout) {
                    layouts.push(layout);
                }
            }
            layouts.len()
        };
        add(rotated);
        let wanted = add(likeliest(archive).map(layout).collect());
        add(archive.leaders().iter().map(layout).collect());
        Self { layouts, whole: Box::new(|whole| whole), wanted, weights: archive.judge.weights }
    }

    pub(super) fn completed_by(self, whole: impl Fn(Layout) -> Layout + 'a) -> Self {
        Self { whole: Box::new(whole), ..self }
    }

    /// With a last step for each layout of the whole order.
    pub fn then(self, step: impl Fn(Layout) -> Layout + 'a) -> Self {
        let whole = self.whole;
        Self { whole: Box::new(move |layout| step(whole(layout))), ..self }
    }

    /// Each is of the whole order, and is made only when it is asked for.
    pub fn layouts(&self) -> impl Iterator<Item = Layout> {
        self.layouts.iter().cloned().map(&self.whole)
    }
}

/// The place of the figures that deserve the name.
pub fn winner<'f>(
    model: &CostModel,
    weights: &Figures,
    pick: Pick,
    figures: impl Iterator<Item = &'f Figures>,
) -> usize {
    let measures = figures.map(|figures| model.measure(pick, figures, weights));
    measures.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |least| least.0)
}

/// The best, the others that may win a name, and the runners-up.
fn likeliest<'a>(archive: &'a Archive<'_>) -> impl Iterator<Item = &'a Found> {
    let (judge, best, front) = (&archive.judge, archive.best(), archive.front());
    let named = [Pick::Tightest, Pick::Cheapest, Pick::Quickest]
        .map(|pick| &front[winner(&judge.model, &judge.weights, pick, front.iter().map(|found| &found.figures))]);
    let leaders = (LEADERS_PARTS / judge.catalogue.batch.part_count()).clamp(1, MOST_LEADERS);
    let runners_up = archive.leaders().iter().filter(|found| found.demands == best.demands).take(leaders);
    [best].into_iter().chain(named).chain(runners_up)
}
