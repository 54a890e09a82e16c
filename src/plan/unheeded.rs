//! The settings that were given and can have no effect, so that none vanishes unsaid.

use super::prepare::{Prepared, Request};
use crate::job::{Settings, Source};
use crate::model::{Diagnostic, Extras, Number, Process, SheetSide, Stock, warning};
use crate::route::Router;
use crate::search::Method;

const SMALL_HOLES: [&str; 3] = ["small-hole", "small-hole-speed", "overburn"];

/// What a chart says of these changes the cut, so it is reported if the post does not write it.
const OF_A_PIERCE: [&str; 4] = ["puddle-jump", "wiggle", "end-pause", "gas-pressure"];

const PLACING: [&str; 7] =
    ["rotations", "mirror", "objective", "margin-left", "margin-right", "margin-bottom", "margin-top"];
const SEARCHING: [&str; 4] = ["generations", "seed", "search", "order"];

/// A warning for each reason.
pub fn unheeded(request: &Request, prepared: &Prepared) -> Vec<Diagnostic> {
    let mut audit = Audit::new(request, prepared.given.settings());
    audit.machine(prepared);
    audit.job(request, prepared);
    audit.warnings
}

struct Audit {
    /// The names that were given by flag, and in files. Each is taken out once it is reported.
    flags: Vec<String>,
    in_files: Vec<String>,
    warnings: Vec<Diagnostic>,
}

impl Audit {
    fn new(request: &Request, given: &Settings) -> Self {
        let names = |settings: &Settings| settings.stated().into_iter().map(|setting| setting.name);
        let searching = [
            request.generations.is_some(),
            request.seed != Request::SEED,
            request.method != Method::default(),
            request.order.is_some(),
        ];
        let searching = SEARCHING.into_iter().zip(searching).filter(|flag| flag.1).map(|flag| flag.0.to_owned());
        let flags: Vec<String> = names(&request.settings).chain(searching).collect();
        let in_files = names(given).filter(|name| !flags.contains(name)).collect();
        Self { flags, in_files, warnings: Vec::new() }
    }

    /// What this machine never heeds, wherever it was given.
    fn machine(&mut self, prepared: &Prepared) {
        let (machining, post) = (&prepared.job.settings().machining, &prepared.machine.post);
        if !machining.is_plasma() {
            self.report(&SMALL_HOLES[..2], "only plasma treats small holes apart");
            self.report(&["edge-start"], "only a torch has a limit to what it can pierce");
        }
        let tool = if machining.is_plasma() { "plasma" } else { "a laser" };
        let why = match machining.process.stored_material > 0.0 && !prepared.unwritten.contains(&"stored-material") {
            true => "the stored material brings its own values".into(),
            false => format!("the {} post does not write that for {tool}", post.name),
        };
        self.report(
            &prepared.left_to_controller(),
            &format!("{why}. Set it on the controller; here it only times the job"),
        );
        let is_from_chart = |name: &&str| prepared.job.settings().source_of(name) == Some(Source::Chart);
        let lost = OF_A_PIERCE.into_iter().filter(|name| is_from_chart(name) && prepared.unwritten.contains(name));
        self.in_files.extend(lost.map(String::from));
        self.report(&prepared.unwritten, &why);
    }

    /// What this job has no use for. Only flags are reported, since a profile is meant for many jobs.
    fn job(&mut self, request: &Request, prepared: &Prepared) {
        let (batch, given) = (prepared.job.batch(), &prepared.given);
        let machining = &prepared.job.settings().machining;
        let Process { lead_in, tabs, small_hole, passes, gap, least_hole, chain, .. } = machining.process;
        let reading: Vec<String> = given.settings().drawing.stated().into_iter().map(|setting| setting.name).collect();
        let reading: Vec<&str> = reading.iter().map(String::as_str).collect();
        if given.settings().nest.keeps_layout() && request.saved_layouts().is_none() {
            // A gap or a margin that is asked for and not kept matters too much to go unsaid for a profile.
            let process = &given.settings().process;
            let asked = [("gap", process.gap), ("margin", process.margin.filter(|_| machining.process.margin == 0.0))];
            let asked = asked.into_iter().filter(|(_, length)| length.is_some_and(|length| length.value() > 0.0));
            self.report(&asked.map(|setting| setting.0).collect::<Vec<_>>(), "--as-drawn keeps the drawing's spacing");
        }
        self.in_files.clear();
        if request.saved_layouts().is_some() {
            self.report(&["column", "worksheet"], "no list is read");
        }
        if !request.revise.is_empty() {
            self.report(&["rotations", "mirror", "as-drawn"], "the layout brings its own parts and rules");
        } else if request.improves || !request.recut.is_empty() {
            let placing = PLACING.into_iter().filter(|name| *name != "objective").collect::<Vec<_>>();
            self.report(&[&placing[..], &reading, &["as-drawn"]].concat(), "the layout brings its own parts and rules");
        } else if request.saved_layouts().is_some() {
            if request.seconds.is_some() && request.router != Router::Milp {
                self.warnings.push(warning!(
                    NoEffect["improve"],
                    "--time does not change a saved layout. Add --improve to search on from it"
                ));
            }
            self.report(
                &[&PLACING[..], &SEARCHING, &reading, &["as-drawn", "rack", "by-due"]].concat(),
                "the layout is already made",
            );
        } else if prepared.fixed.is_some() {
            self.report(&[&PLACING[..], &SEARCHING].concat(), "--as-drawn keeps the drawing's layout");
        } else if request.order.is_some() {
            self.report(&["objective", "generations", "seed", "search"], "--order leaves nothing to search for");
        }
        if prepared.job.ticket().is_none() {
            self.report(&["least-remnant", "mark-remnants"], "the job is not nested from a --rack");
        }
        if given.from_instances {
            self.report(&reading, "no part comes from a drawing");
        }
        if lead_in == 0.0 {
            self.report(&["lead-out", "lead-style", "crater"], "a lead-in of 0 turns all leads off");
        }
        if gap > 0.0 && given.from_instances {
            self.report(&["least-web"], "the --gap is the web");
        }
        if tabs > 0.0 && machining.process.tabs_under == 0.0 && chain > 1.0 {
            self.report(&["chain"], "an outline with --tabs is cut in pieces");
        }
        if least_hole == 0.0 {
            self.report(&["spot-holes"], "no --thickness or --least-hole says which holes are too small");
        }
        if given.material.is_none() {
            self.report(&["density"], "no --material and --thickness are given");
        }
        if machining.machine.skip_probe == 0.0 {
            self.report(&["probe-time"], "there is no --skip-probe");
        }
        if batch.stock().iter().all(|stock| stock.price.is_some()) && request.saved_layouts().is_some() {
            self.report(&["material-price"], "the layout's stock has prices of its own");
        }
        self.rules(request, prepared);
        if passes == 1.0 && batch.layer_values().all(|(values, _)| values.passes.is_none()) {
            self.report(&["z-step"], "there is only one pass");
        }
        if small_hole == 0.0 && machining.is_plasma() {
            self.report(&SMALL_HOLES[1..], "--small-hole is 0");
        }
        if prepared.job.ticket().is_none() && !batch.features().any(|feature| feature.operation.is_mark()) {
            self.report(&["mark-feed", "mark-power", "hatch-spacing"], "no part has a mark");
        }
    }

    /// The rules of the toolpath that find nothing to act on.
    fn rules(&mut self, request: &Request, prepared: &Prepared) {
        let (batch, machining) = (prepared.job.batch(), &prepared.job.settings().machining);
        let process = &machining.process;
        let has_own_tabs = |own: &Extras| own.fixed.tab_count > Some(0) || !own.fixed.tabs.is_empty();
        if process.tabs == 0.0 {
            self.report(&["tabs-under"], "there are no --tabs");
            if process.slug_tabs == 0.0 && !batch.extras().iter().any(has_own_tabs) {
                self.report(&["tab-width"], "there are no --tabs");
            }
        }
        if machining.starts_from_edges() {
            let names = ["start", "chain", "wiggle", "puddle-jump", "slug-tabs"];
            self.report(&names, "the plate is too thick to pierce, so each outline is reached from an edge");
        }
        if process.lead_in == 0.0 {
            let jumps = prepared.machine.post.abilities(machining).jumps;
            let names: Vec<&str> = ["start", "wiggle"].into_iter().chain(jumps.then_some("puddle-jump")).collect();
            self.report(&names, "a lead-in of 0 turns all leads off");
        }
        if process.heat_distance > 0.0 {
            self.report(&["chain", "sequence"], "--heat-distance decides which part comes next");
        }
        if batch.features().all(|own| own.fill.is_none()) {
            self.report(&["overscan", "hatch-angle"], "no part has a hatched layer");
        }
        if batch.stock().iter().any(Stock::is_strip) && request.settings.nest.fill_from != Some(SheetSide::Left) {
            self.report(&["fill-from"], "a strip is filled from its only end");
        }
        let is_nested = request.improves || prepared.fixed.is_none();
        if !is_nested && request.settings.nest.fill_from.is_some() {
            self.warnings.push(warning!(
                NoEffect,
                "--fill-from moves no part, since the layout is already made. Only the order and the crop follow it"
            ));
        }
    }

    fn report(&mut self, names: &[&str], why: &str) {
        let is_named = |name: &mut String| names.contains(&&name[..]);
        let flags = self.flags.extract_if(.., is_named).map(|name| format!("--{name}"));
        let found: Vec<String> =
            flags.chain(self.in_files.extract_if(.., is_named).map(|name| format!("`{name}`"))).collect();
        if !found.is_empty() {
            let verb = if found.len() == 1 { "has" } else { "have" };
            self.warnings.push(warning!(NoEffect, "{} {verb} no effect, since {why}", found.join(", ")));
        }
    }
}
