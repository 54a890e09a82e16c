//! Whether the machine can do all that the parts' features and their layers' own values ask for.

use super::implausible::require_above_sheet;
use crate::job::Job;
use crate::model::{Diagnostic, Item, LayerValues, Operation, Result, refuse, warning};
use crate::post::Post;

/// A warning for each thing that it leaves out.
pub fn check(job: &Job, post: &Post) -> Result<Vec<Diagnostic>> {
    let (batch, machining, name) = (job.batch(), &job.settings().machining, &post.name);
    let (abilities, mut warnings) = (post.abilities(machining), Vec::new());
    for operation in Operation::ALL.into_iter().filter(|&operation| !abilities.allow(operation)) {
        if batch.features().any(|feature| feature.operation == operation) {
            let what = operation.name();
            warnings.push(warning!(
                NotWritten,
                "the {name} post has no marking tool for this process, so {what}s are left out"
            ));
        }
    }
    for (is_mark, work) in [(false, "cuts"), (true, "marks")] {
        let layer_values: Vec<LayerValues> =
            batch.layer_values().filter(|own| own.1 == is_mark).map(|own| own.0).collect();
        if machining.is_plasma() && !is_mark && layer_values.iter().any(|values| values.passes > Some(1)) {
            refuse!(
                Conflict["layer"],
                "a plasma arc goes out in its own kerf, so no layer can be cut in several passes. Leave \
                 `passes` out of --layer"
            );
        }
        for passes in layer_values.iter().filter_map(|values| values.passes).filter(|_| !is_mark) {
            require_above_sheet(job.settings(), passes.into())?;
        }
        let usual =
            if is_mark { machining.marking(LayerValues::default()) } else { machining.cutting(LayerValues::default()) };
        let probes = [
            (
                "feed",
                layer_values.iter().any(|own| own.feed.is_some()),
                LayerValues { feed: Some(usual.feed / 2.0), ..LayerValues::default() },
            ),
            (
                "power",
                layer_values.iter().any(|own| own.power.is_some()),
                LayerValues { power: Some(usual.power + 50.0), ..LayerValues::default() },
            ),
        ];
        for (value, is_given, probe) in probes {
            if is_given && (abilities.marks || !is_mark) && !post.writes(machining, probe, is_mark)? {
                warnings.push(warning!(
                    NoEffect["layer"],
                    "a layer's own {value} has no effect, since the {name} post does not write that for \
                     {work} with this tool"
                ));
            }
        }
    }
    Ok(warnings.into_iter().chain(tabs_in_thick_plate(job)).chain(height_in_corners(job, post)).collect())
}

fn tabs_in_thick_plate(job: &Job) -> Option<Diagnostic> {
    let (settings, items) = (job.settings(), job.batch().items());
    let has_own = |item: &Item| item.line.by_hand.tabs > Some(0) || !item.line.by_hand.tab_at.is_empty();
    let are_asked_for = settings.machining.process.tabs > 0.0 || items.iter().any(has_own);
    (are_asked_for && settings.machining.starts_from_edges()).then(|| {
        let plate = settings.material.as_ref().map_or("this plate".into(), |own| own.describe(settings.shop_units));
        warning!(
            ShortOfTabs["edge-start"],
            "parts of {plate} get no tabs, and come loose. It is too thick to pierce, and the cut after a tab needs a pierce"
        )
    })
}

/// A torch that slows under height control dives.
fn height_in_corners(job: &Job, post: &Post) -> Option<Diagnostic> {
    let (machining, name) = (&job.settings().machining, &post.name);
    let slows = machining.process.corner_speed < 100.0 && !post.dialect.starts_at_head;
    let is_at_risk = slows && machining.is_plasma() && machining.process.height_control > 0.0;
    (is_at_risk && !post.abilities(machining).switches_height).then(|| match post.can_hold_height() {
        true => warning!(
            NotWritten["corner-speed"],
            "the {name} post cannot switch height control within a cut, so it is off for all of each cut that slows"
        ),
        false => warning!(
            NotWritten["corner-speed"],
            "the {name} post has no code that holds height control. If your table has one, see that it does not \
             dive where the cut slows"
        ),
    })
}
