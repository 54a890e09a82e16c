//! The whole order, of one material or several. This is the JSON report.

use std::sync::Arc;

use serde::Serialize;

use super::message::{Message, texts};
use super::record::{
    ChoiceRecord, MaterialRecord, Numbering, PartRecord, Record, Saving, SettingsRecord, SheetRecord, Totals,
};
use crate::model::{Choices, Code, Cost, Diagnostic, Objective, Pick};
use crate::plan::{Planned, Prepared, booking};
use crate::stored::SavedLayouts;

/// One material's job, from its inputs to its figures.
pub struct Finished {
    pub prepared: Arc<Prepared>,
    pub planned: Planned,
    pub record: Record,
}

#[derive(Serialize)]
pub struct OrderRecord<'a> {
    version: u32,
    objective: Objective,
    /// The used length of the last sheet.
    length: f64,
    #[serde(flatten)]
    pub totals: Totals,
    saving: Saving,
    /// If there is only one.
    material: Option<&'a MaterialRecord>,
    pub cost: Cost,
    pub parts: Vec<&'a PartRecord>,
    pub sheets: Vec<&'a SheetRecord>,
    choices: Vec<ChoiceRecord>,
    /// Of the first material.
    settings: &'a SettingsRecord,
    materials: Vec<&'a Record>,
    pub warnings: Vec<String>,
    pub diagnostics: Vec<Message>,
}

impl Finished {
    /// `name` gives the name of a program from its number and their count.
    pub fn all(
        prepared: Vec<impl Into<Arc<Prepared>>>,
        planned: Vec<Planned>,
        name: impl Fn(usize, usize) -> String,
    ) -> Vec<Self> {
        let count = planned.iter().map(|own| own.cutting().programs.len()).sum();
        let names: Vec<String> = (1..=count).map(|number| name(number, count)).collect();
        let mut numbering = Numbering { names: &names, materials: 0, sheets: 0, layouts: 0 };
        let finished = |(prepared, planned): (Arc<Prepared>, Planned)| {
            let record = Record::new(&prepared, &planned, &numbering);
            numbering.materials += 1;
            numbering.sheets += record.sheets.len();
            numbering.layouts += record.layouts().count();
            Self { prepared, planned, record }
        };
        prepared.into_iter().map(Into::into).zip(planned).map(finished).collect()
    }

    /// With what its programs do to the rack, if it is from one.
    pub fn saved(&self) -> SavedLayouts {
        let (mut saved, job) = (self.prepared.saved(&self.planned.choices()), &self.prepared.job);
        saved.booking = job.ticket().map(|_| booking(job.batch(), self.planned.cutting()));
        saved
    }

    /// The text of each program.
    pub fn programs(&self) -> impl Iterator<Item = String> + '_ {
        let sheets = self.planned.cutting().programs.iter().zip(&self.record.sheets);
        sheets.map(|(program, sheet)| program.numbered(sheet.number[0], sheet.number[1]))
    }
}

impl<'a> OrderRecord<'a> {
    /// There is at least one material.
    pub fn new(finished: &'a [Finished]) -> Self {
        let materials: Vec<&Record> = finished.iter().map(|own| &own.record).collect();
        let sum = |figure: &dyn Fn(&Record) -> f64| materials.iter().map(|record| figure(record)).sum();
        let (first, last) = (materials[0], materials[materials.len() - 1]);
        let warnings = materials.iter().flat_map(|record| &record.warnings);
        let mut record = Self {
            version: 1,
            objective: first.objective,
            length: last.length,
            totals: materials[1..].iter().fold(first.totals, |sum, record| added(sum, record.totals)),
            saving: Saving {
                cut_length: sum(&|own| own.saving.cut_length),
                pierces: sum(&|own| own.saving.pierces),
                seconds: sum(&|own| own.saving.seconds),
                cost: sum(&|own| own.saving.cost),
            },
            material: first.material.as_ref().filter(|_| materials.len() == 1),
            cost: Cost {
                material: sum(&|own| own.cost.material),
                machine: sum(&|own| own.cost.machine),
                pierces: sum(&|own| own.cost.pierces),
                total: sum(&|own| own.cost.total),
            },
            parts: materials.iter().flat_map(|record| &record.parts).collect(),
            sheets: materials.iter().flat_map(|record| &record.sheets).collect(),
            choices: if materials.len() == 1 { first.choices.clone() } else { joint_choices(&materials) },
            settings: &first.settings,
            warnings: texts(warnings.clone()),
            diagnostics: Message::all(warnings),
            materials,
        };
        record.diagnostics.extend(record.shortage().as_ref().map(Message::new));
        record
    }

    /// The error of a run whose stock had no room for some parts.
    pub fn shortage(&self) -> Option<Diagnostic> {
        let short = self.parts.iter().filter(|part| part.left > 0);
        let left: Vec<String> = short.map(|part| format!("{} of {}", part.left, part.title())).collect();
        let why = format!("the stock ran out. Not cut: {}. Add stock, or cut these later", left.join(", "));
        (!left.is_empty()).then(|| Code::StockRanOut.error(why).changing(["sheet"]))
    }
}

/// For each name, the layouts of that name together. The one that is posted comes first.
fn joint_choices(materials: &[&Record]) -> Vec<ChoiceRecord> {
    let is_posted = |pick: &Pick| materials.iter().all(|record| record.choices[0].names.contains(pick));
    let mut picks = Pick::ALL.to_vec();
    picks.sort_by_key(|pick| !is_posted(pick));
    let joint = |pick: Pick| {
        let mut each = materials.iter().map(|record| record.choices.iter().find(|own| own.names.contains(&pick)));
        each.try_fold(ChoiceRecord { names: vec![pick], length: 0.0, seconds: 0.0, cost: 0.0 }, |sum, own| {
            let own = own?;
            Some(ChoiceRecord {
                length: own.length,
                seconds: sum.seconds + own.seconds,
                cost: sum.cost + own.cost,
                ..sum
            })
        })
    };
    picks.into_iter().filter_map(joint).collect()
}

fn added(a: Totals, b: Totals) -> Totals {
    let material_used = a.material_used + b.material_used;
    Totals {
        utilisation: (a.utilisation * a.material_used + b.utilisation * b.material_used) / material_used,
        material_used,
        cut_length: a.cut_length + b.cut_length,
        idle_length: a.idle_length + b.idle_length,
        circuit: a.circuit + b.circuit,
        shared_length: a.shared_length + b.shared_length,
        mark_length: a.mark_length + b.mark_length,
        pierces: a.pierces + b.pierces,
        pierces_on_part_edge: a.pierces_on_part_edge + b.pierces_on_part_edge,
        short_leads: a.short_leads + b.short_leads,
        leads_in_small_holes: a.leads_in_small_holes + b.leads_in_small_holes,
        probes_skipped: a.probes_skipped + b.probes_skipped,
        links: a.links + b.links,
        link_length: a.link_length + b.link_length,
        skeleton_cuts: a.skeleton_cuts + b.skeleton_cuts,
        slivers: a.slivers + b.slivers,
        tabs: a.tabs + b.tabs,
        corner_loops: a.corner_loops + b.corner_loops,
        seconds: a.seconds + b.seconds,
        weight: a.weight.zip(b.weight).map(|(a, b)| a + b),
    }
}
