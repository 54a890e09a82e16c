//! What the operator should know about finished programs.

use crate::dryrun::{Finding, Kind};
use crate::job::{Machining, Rapids};
use crate::plan::Program;
use crate::text::counted;

/// The most pierces on an edge that one sheet's warning lists.
const MOST_LISTED: usize = 50;

pub fn warnings(machining: &Machining, programs: &[Program], names: &[String]) -> Vec<String> {
    let mut warnings = findings(machining.rapids, programs, names);
    warnings.extend(programs.iter().zip(names).filter_map(|(program, name)| edge_pierces(program, name)));
    let short: usize = programs.iter().map(|program| program.route.short_of_tabs).sum();
    if short > 0 {
        let parts = counted(short, "part");
        warnings.push(format!("no room for all tabs on {parts}, which may come loose. Use narrower tabs or a --gap"));
    }
    warnings
}

/// One line for each kind of finding, over all sheets.
fn findings(rapids: Rapids, programs: &[Program], names: &[String]) -> Vec<String> {
    let is_news = |finding: &&Finding| match finding.kind {
        Kind::LowRapid => rapids == Rapids::Avoid,
        Kind::PierceOnEdge => false,
        // These come of the settings or of a stored post, which have had their own warnings.
        kind => !kind.is_of_post(),
    };
    let mut kinds: Vec<(&String, Finding)> = Vec::new();
    for (program, name) in programs.iter().zip(names) {
        for finding in program.run.findings.iter().filter(is_news) {
            match kinds.iter_mut().find(|(_, known)| known.kind == finding.kind) {
                Some((_, known)) => known.more += 1 + finding.more,
                None => kinds.push((name, finding.clone())),
            }
        }
    }
    kinds.iter().map(|(name, finding)| format!("{name}: {finding}")).collect()
}

/// Each by its number on the plot and its place.
fn edge_pierces(program: &Program, name: &str) -> Option<String> {
    let on_edge = program.run.numbered().filter(|(_, pierce)| pierce.on_edge);
    let places: Vec<String> = on_edge.map(|(number, pierce)| format!("{number} at {}", pierce.at)).collect();
    let (listed, rest) = places.split_at(places.len().min(MOST_LISTED));
    let more = if rest.is_empty() { String::new() } else { format!(", and {} more that --report lists", rest.len()) };
    (!places.is_empty()).then(|| {
        format!(
            "{name}: {} had no room for a lead, and will scar a part's edge: number {}{more}. The plot marks each. A --gap or a wider --margin makes room between parts, and a finer kerf in a narrow hole",
            counted(places.len(), "pierce"),
            listed.join(", ")
        )
    })
}
