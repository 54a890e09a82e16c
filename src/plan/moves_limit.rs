//! Refuses before the search a job that is sure to make some program too long.

use crate::dryrun::MOST_MOVES;
use crate::geometry::{Region, Segment};
use crate::job::Job;
use crate::model::{Extras, Item, Result, Stock, refuse};
use crate::post::Post;

/// The parts' boxes cover at least this share of a sheet that is full.
const LEAST_COVER: f64 = 0.5;

pub fn require_few_enough_moves(job: &Job, post: &Post) -> Result<()> {
    let (batch, settings) = (job.batch(), job.settings());
    let (machining, abilities) = (&settings.machining, post.abilities(&settings.machining));
    let written = |path: &[Segment], passes: u32| post.moves_for(path, settings.units) as f64 * f64::from(passes);
    let of_item = |((item, centre), extras): ((&Item, &Region), &Extras)| {
        // Two parts may share all of an outline.
        let share = |place: usize| if place == 0 && batch.spacing().shares_cuts() { 0.5 } else { 1.0 };
        let contours = centre.contours().zip(extras.edges.iter()).enumerate();
        let contours = contours
            .map(|(place, (own, edge))| share(place) * written(&own.segments, machining.cutting_along([edge]).passes));
        let features = extras.features.iter().filter(|own| abilities.allow(own.operation));
        let features = features.map(|own| written(&own.path, machining.working(own).passes));
        item.quantity as f64 * contours.chain(features).sum::<f64>()
    };
    let moves: f64 = batch.items_with_centres().zip(batch.extras()).map(of_item).sum();
    let apart = batch.spacing().between_centre_lines() / 2.0;
    let boxes =
        batch.items_with_centres().map(|(item, centre)| item.quantity as f64 * centre.bounds().grown(apart).area());
    let room = |stock: &Stock| batch.bed().usable(stock).area().min(stock.area());
    let least_room = batch.stock().iter().map(room).fold(f64::INFINITY, f64::min);
    if moves * (LEAST_COVER * least_room / boxes.sum::<f64>()).min(1.0) > MOST_MOVES as f64 {
        refuse!(
            OverLimit,
            "a program would be over the limit of {MOST_MOVES} moves. Split the job, or cut it from smaller \
             sheets"
        );
    }
    Ok(())
}
