//! The one way from what is stated to what a job runs with: for a fresh job, a saved layout and the workbench.

use super::machine::Machine;
use crate::job::{Given, Material, Resolved, Scope, Settings, Source};
use crate::model::{Diagnostic, Entry, Number, Result, Spacing, Unit, warning};
use crate::stored::SavedLayouts;
use crate::text::rounded;

pub struct Resolution {
    pub machine: Machine,
    /// With its chart's row, and with what holds of a saved layout's settings.
    pub given: Given,
    pub settings: Resolved,
}

impl Resolution {
    /// What is `given` now stands over what was `saved`, but for the spacing that the layout was made with.
    pub fn new(mut given: Given, saved: Option<&SavedLayouts>, warnings: &mut Vec<Diagnostic>) -> Result<Self> {
        if let Some(saved) = saved {
            hold_against_profile(&mut given, saved, warnings);
        }
        let machine = Machine::choose(given.settings(), saved)?;
        let stated = given.settings().clone();
        if let Some(saved) = saved {
            given.stack_on(Source::Layout, what_holds_of(saved, &stated, &machine, warnings));
            given.from_instances = saved.is_instance();
            given.named_by_parts = saved.named_by_parts();
        }
        given.take_cutting_values();
        // The chart may have gone or changed, so it is read again only if it is named again.
        let is_still_right =
            |row: &Material| stated.material.chart.is_none() && stated.material.grade().suits(&row.grade());
        match saved.filter(|saved| machine.was_used_for(saved)).and_then(SavedLayouts::material).filter(is_still_right)
        {
            Some(row) => given.take_row(row, warnings)?,
            None => given.find_row(&machine.preset, warnings)?,
        }
        let mut settings = given.resolve(&machine.preset)?;
        if !["lift-time", "probe-time"].iter().any(|name| given.settings().states(name)) {
            given.timing = machine.time_for_heights(&settings.machining);
            settings = given.resolve(&machine.preset)?;
        }
        if let Some(saved) = saved {
            let (was, kerf) = (saved.spacing(), settings.spacing().kerf);
            let margins = saved.margins().map(|own| own.map(|margin| Spacing { margin, ..was }.with_kerf(kerf).margin));
            warnings.extend(unmet_spacing(&stated, was, was.with_kerf(kerf), given.shop_units()));
            settings = given.with_spacing(was.with_kerf(kerf), margins).resolve(&machine.preset)?;
        }
        Ok(Self { machine, given, settings })
    }
}

/// A profile is for many jobs, so it never changes what a layout's parts are made of. The very profile that the layout was
/// made with has had its say, and does not undo the flags and the job file that stood over it then.
fn hold_against_profile(given: &mut Given, saved: &SavedLayouts, warnings: &mut Vec<Diagnostic>) {
    let Some(profile) = given.profile().cloned() else { return };
    let is_the_same = given.profile_checksum == saved.profile_checksum;
    if is_the_same {
        let mut then = saved.settings();
        (then.output.post, then.output.preset) = (Some(saved.post.clone()), Some(saved.preset.clone()));
        (then.material.material, then.material.thickness) = (None, None);
        let of_row = saved.material().map(|row| row.process.stated()).unwrap_or_default();
        let left_to_row = of_row.into_iter().map(|setting| setting.name).filter(|name| !then.states(name));
        given.forget_in_profile(&left_to_row.chain(profile.differences(&then)).collect::<Vec<_>>());
    }
    let Some(grade) = saved.material().map(|own| own.grade()) else { return };
    given.over_profile(Source::Layout, Settings::of_grade(grade.clone()));
    let of_profile = profile.material.grade();
    if !is_the_same && !of_profile.suits(&given.settings().material.grade()) {
        let [ours, theirs] =
            [given.settings().material.grade(), of_profile].map(|own| own.describe(given.shop_units()));
        warnings.push(warning!(
            NoEffect["material", "thickness"],
            "the layout's parts of {ours} stay so, though the profile names {theirs}"
        ));
    }
}

/// On another kind of machine, only the job's own settings hold, with its material and its prices.
fn what_holds_of(
    saved: &SavedLayouts,
    stated: &Settings,
    machine: &Machine,
    warnings: &mut Vec<Diagnostic>,
) -> Settings {
    let mut all = saved.settings();
    // A kerf that came from the chart follows the chart.
    if saved.material().and_then(|row| row.process.kerf).is_some_and(|kerf| kerf.value() == saved.spacing().kerf) {
        all.process.kerf = None;
    }
    if machine.was_used_for(saved) {
        all.output.start = all.output.start.or(saved.predates_corner_starts().then_some(Entry::Anywhere));
        return all;
    }
    let mut kept = all.clone();
    kept.retain(&|setting| {
        setting.scope == Scope::Job || ["material", "thickness", "density", "cut-as"].contains(&&setting.name[..])
    });
    (kept.prices, kept.quote) = (all.prices.clone(), all.quote.clone());
    let mut dropped: Vec<String> = all.stated().into_iter().map(|setting| setting.name).collect();
    // The layout dictates its margins, whatever the machine.
    dropped.retain(|name| !kept.states(name) && !stated.states(name) && !name.starts_with("margin"));
    if !dropped.is_empty() {
        let (names, was, now) = (dropped.join("`, `"), &saved.preset, &machine.preset.name);
        warnings.push(warning!(
            ValueReplaced,
            "the layout's `{names}` belong to the {was} preset, and are not used with {now}. Give any that still apply"
        ));
    }
    kept
}

/// A warning for a gap or a margin that is asked for, or was nested for, and that the layout does not have `now`.
fn unmet_spacing(stated: &Settings, was: Spacing, now: Spacing, unit: Unit) -> Vec<Diagnostic> {
    let lengths =
        [("gap", stated.process.gap, was.gap, now.gap), ("margin", stated.process.margin, was.margin, now.margin)];
    let mut warnings = Vec::new();
    for (name, asked, was, now) in lengths {
        let [before, left] = [was, now].map(|length| unit.exactly(length));
        match asked.map(|length| length.value()) {
            Some(asked) if rounded(asked) != rounded(now) => warnings.push(
                warning!(
                    NoEffect,
                    "--{name} {} has no effect, since the layout is already made with a {name} of {left}. Nest \
                     it again to change that",
                    rounded(asked / unit.millimetres())
                )
                .changing([name]),
            ),
            None if rounded(now) < rounded(was) => {
                warnings.push(warning!(LessSpacing, "the wider kerf leaves {left} of the layout's {name} of {before}"))
            }
            _ => {}
        }
    }
    warnings
}
