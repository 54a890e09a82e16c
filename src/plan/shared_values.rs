//! Values that suit one material, and that several materials of an order would share.

use super::prepare::{Prepared, Request};
use crate::job::{OF_A_MATERIAL, chart_rows};
use crate::model::{Code, Diagnostic, Grade, Result, refuse, warning};

pub fn check(request: &Request, groups: &[Prepared]) -> Result<Vec<Diagnostic>> {
    if groups.len() < 2 {
        return Ok(Vec::new());
    }
    require_own_stored_materials(groups)?;
    let mut warnings = Vec::new();
    let mut shared: Vec<&str> = OF_A_MATERIAL.into_iter().filter(|name| request.settings.states(name)).collect();
    shared.retain(|name| *name != "stored-material");
    shared.extend(["pierce-height", "cut-height"].into_iter().filter(|name| request.settings.states(name)));
    let mut flags: Vec<String> = shared.iter().map(|name| format!("--{name}")).collect();
    let has_layer_values = |own: &&Prepared| {
        own.given.settings().drawing.has_cutting_values() && own.job.batch().layer_values().any(|(_, is_mark)| !is_mark)
    };
    if groups.iter().filter(has_layer_values).count() > 1 {
        shared.push("layer");
        flags.push("--layer values".into());
    }
    if !flags.is_empty() {
        let why = format!("every material is cut with the same {}, whatever the chart says", flags.join(", "));
        warnings.push(Code::SharedValue.warning(why).changing(shared));
    }

    let unit = groups[0].given.shop_units();
    let has_nameless_chart = |own: &Prepared| {
        let rows = chart_rows(&own.given.settings().material, &own.machine.preset, unit);
        rows.is_ok_and(|rows| rows.iter().all(|(name, _)| name.is_empty()))
    };
    if let Some([one, other]) = two_materials(groups, has_nameless_chart) {
        warnings.push(warning!(
            SharedValue["chart"],
            "the chart names no material, so {one} and {other} are both cut by its rows. Give it a \
             `material` column"
        ));
    }
    let has_density =
        |own: &Prepared| request.saved_layouts().is_none() && own.given.settings().material.density.is_some();
    if let Some([one, other]) = two_materials(groups, |own| has_density(own) || request.settings.states("density")) {
        warnings.push(warning!(
            SharedValue["density"],
            "{one} and {other} are weighed with the same density. Leave it out, or give it in a --chart"
        ));
    }
    Ok(warnings)
}

/// The names of two different materials for which that holds.
fn two_materials(groups: &[Prepared], holds: impl Fn(&Prepared) -> bool) -> Option<[String; 2]> {
    let named = |own: &Prepared| Grade { thickness: None, ..own.given.settings().material.grade() };
    let mut grades = groups.iter().filter(|own| holds(own)).map(named);
    let first = grades.next()?;
    let other = grades.find(|other| !other.has_name_of(&first))?;
    Some([first, other].map(|grade| grade.describe(groups[0].given.shop_units())))
}

/// The controller would cut both with one material's feed and heights.
fn require_own_stored_materials(groups: &[Prepared]) -> Result<()> {
    let number = |own: &Prepared| own.job.settings().machining.process.stored_material;
    let using: Vec<&Prepared> =
        groups.iter().filter(|own| number(own) > 0.0 && !own.unwritten.contains(&"stored-material")).collect();
    for (place, own) in using.iter().enumerate() {
        if let Some(earlier) = using[..place].iter().find(|earlier| number(earlier) == number(own)) {
            let [one, other] =
                [earlier, own].map(|own| own.given.settings().material.grade().describe(own.given.shop_units()));
            refuse!(
                SharedValue["stored-material"],
                "{one} and {other} would both be cut as the controller's material {}. Give \
                 --stored-material 0, or a --chart with a `stored material` column",
                number(own)
            );
        }
    }
    Ok(())
}
