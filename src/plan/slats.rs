//! The parts and slugs that the table's slats do not hold flat, and the tabs that would hold them.

use crate::geometry::Point;
use crate::job::Job;
use crate::model::{Diagnostic, TabRule, Unit, warning};
use crate::text::{counted, excerpt, trimmed};

/// In pitches: a piece that is narrower may rest on one slat alone, wherever it lies.
const STEADY: f64 = 2.0;
/// A message names no more parts than this.
const MOST_NAMED: usize = 8;

/// One contour of an item, that has no tabs.
struct AtRisk<'a> {
    name: &'a str,
    longest_side: f64,
    copies: usize,
    /// Its line says that it has none.
    has_own_count: bool,
}

/// A slug that is shorter than the pitch falls clear, which does no harm.
pub fn check(job: &Job) -> Vec<Diagnostic> {
    let (batch, machining, unit) = (job.batch(), &job.settings().machining, job.settings().shop_units);
    let (pitch, rule) = (machining.machine.slat_pitch, TabRule::of(machining));
    let (mut parts, mut slugs) = (Vec::new(), Vec::new());
    for ((item, centre), extras) in batch.items_with_centres().zip(batch.extras()) {
        let each =
            centre.contours().zip(rule.counts(&extras.longest_sides, &extras.fixed)).zip(extras.longest_sides.iter());
        for (place, ((contour, tabs), &longest_side)) in each.enumerate() {
            let Point { x, y } = contour.bounds().size();
            let has_tabs =
                tabs > 0 || extras.fixed.tabs.iter().any(|&at| contour.distance(at) < machining.pierce_room());
            let piece = AtRisk {
                name: &item.part.name,
                longest_side,
                copies: item.quantity.max(1),
                has_own_count: extras.fixed.tab_count.is_some(),
            };
            match place {
                _ if has_tabs || x.min(y) >= STEADY * pitch => {}
                0 if !item.part.is_the_sheet => parts.push(piece),
                1.. if longest_side >= pitch => slugs.push(piece),
                _ => {}
            }
        }
    }
    let slats = format!("between slats that are {} apart", unit.exactly(pitch));
    let sides = |pieces: &[AtRisk<'_>]| pieces.iter().map(|own| own.longest_side).collect::<Vec<_>>().into_iter();
    let of_parts = sides(&parts).reduce(f64::max).map(|longest| {
        let (which, under) = (listed(&parts, "part", ""), typed(longest, unit, 1.0));
        let remedy = match machining.starts_from_edges() {
            true => "Plate that is too thick to pierce can have no tabs, so support them from below".into(),
            false if parts.iter().any(|own| own.has_own_count) => {
                format!("Take out their own `tabs` of 0. Then --tabs 2 --tabs-under {under} holds them")
            }
            false => format!("--tabs 2 --tabs-under {under} holds them"),
        };
        warning!(MayTip["tabs", "tabs-under"], "{which} can tip up or fall {slats}. {remedy}")
    });
    let of_slugs = sides(&slugs).reduce(f64::min).map(|shortest| {
        let (which, over) = (listed(&slugs, "slug", "in "), typed(shortest, unit, -1.0));
        warning!(MayTip["slug-tabs"], "{which} can tip up {slats}. --slug-tabs {over} holds them")
    });
    of_parts.into_iter().chain(of_slugs).collect()
}

fn listed(pieces: &[AtRisk<'_>], kind: &str, preposition: &str) -> String {
    let mut names: Vec<String> = pieces.iter().map(|own| excerpt(own.name)).collect();
    names.dedup();
    let more = if names.len() > MOST_NAMED { format!(" and {} more", names.len() - MOST_NAMED) } else { String::new() };
    names.truncate(MOST_NAMED);
    format!("{} ({preposition}{}{more})", counted(pieces.iter().map(|own| own.copies).sum(), kind), names.join(", "))
}

/// A round number, with its unit, that is just above or just below the `length`.
fn typed(length: f64, unit: Unit, side: f64) -> String {
    let step = if unit == Unit::Inch { 0.1 } else { 1.0 };
    trimmed(((length / unit.millimetres() / step).round() + side) * step, 1) + unit.name()
}
