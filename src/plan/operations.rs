//! Whether the machine can do all that the parts' features and their layers' own values ask for.

use super::implausible::require_above_sheet;
use crate::job::Job;
use crate::model::{Diagnostic, LayerValues, Operation, Result, refuse, warning};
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
    Ok(warnings)
}
