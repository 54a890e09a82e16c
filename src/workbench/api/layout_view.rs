//! What the page shows of a layout: while it is searched for, when it is finished, and as a part is dragged.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::pictures::{frame, lines, part_picture};
use crate::error::Result;
use crate::geometry::Point;
use crate::job::Job;
use crate::model::{Figures, Layout, Placement, Sheet};
use crate::nest::{Clash, Fault, Neighbours, verify_sheet};
use crate::plan::{Draft, Spot};
use crate::report::{Finished, OrderRecord, doubts_about_prices, duration, figures_of};
use crate::text::counted;
use crate::workbench::state::nesting::Nesting;
use crate::workbench::state::open_layout::OpenLayout;

/// `known` is the count of improvements that the page has already.
pub fn search_view(nesting: &Nesting, known: Option<u64>) -> Value {
    let mut view = json!({ "state": "searching", "elapsed": nesting.started.elapsed().as_secs_f64(), "seconds": nesting.seconds() });
    if let Some(best) = nesting.best(known) {
        let begun =
            nesting.prepared.iter().zip(&best.layouts).filter_map(|(own, found)| Some((&own.job, found.as_ref()?)));
        let materials =
            begun.map(|(job, (layout, figures))| material_view(job, layout, *figures, &BTreeSet::new(), false));
        (view["count"], view["materials"]) = (best.count.into(), materials.collect());
    }
    view
}

pub fn layout_view(open: &OpenLayout) -> Value {
    let finished = open.finished.as_ref().ok();
    let material = |(place, draft): (usize, &Draft)| {
        let (job, own) = (&draft.prepared.job, finished.map(|all| &all[place]));
        let figures = own.map(|own| own.planned.cutting().figures(job));
        let mut view = material_view(job, draft.layout(), figures, &draft.pinned, own.is_none());
        view["offers"] = offers(draft, own).into();
        view["details"] = json!(own.map(|own| figures_of(job.settings(), &own.record)).unwrap_or_default());
        view
    };
    let mut view = json!({
        "state": "ready",
        "revision": open.revision,
        "isStale": open.is_stale,
        "fault": open.finished.as_ref().err(),
        "canUndo": !open.history.earlier.is_empty(),
        "canRedo": !open.history.later.is_empty(),
        "materials": open.now.drafts.iter().enumerate().map(material).collect::<Vec<_>>(),
    });
    if let Some(finished) = finished {
        let (order, post) = (OrderRecord::new(finished), &finished[0].prepared.machine.post);
        let of_name = order.sheets.last().and_then(|sheet| post.objection_to_name(sheet.program.as_ref()));
        let of_name = of_name.map(|why| why.replace("Give one with -o", "Rename the job"));
        view["programs"] = order.sheets.iter().map(|sheet| sheet.program.clone()).collect();
        view["warnings"] = order.warnings.into_iter().cloned().chain(of_name).collect();
        view["priceDoubts"] =
            doubts_about_prices(&finished.iter().map(|own| &*own.prepared).collect::<Vec<_>>()).into();
    }
    view
}

/// Where a part that is being dragged would come to rest, and what it would run into there.
pub fn trial_view(draft: &Draft, spot: Spot, by: [f64; 2], turn: f64, snap: f64) -> Result<Value> {
    let (placement, neighbours) = draft.try_move(spot, by, turn, snap)?;
    let clashes: Vec<Clash> = neighbours.clashes(placement, Some(spot[1])).collect();
    let trouble = clashes.first().map(|clash| match &clash.fault {
        Fault::TooClose { parts, .. } => format!("Too close to {}", parts[1]),
        Fault::UnderClamp { .. } => "Under a clamp".into(),
        Fault::OffTable { .. } => "Beyond the table's travel".into(),
        _ => "Off the sheet, or in its margin".into(),
    });
    let others: Vec<usize> = clashes.iter().filter_map(|clash| clash.other).collect();
    Ok(json!({ "matrix": matrix(&placement), "others": others, "trouble": trouble }))
}

fn material_view(
    job: &Job,
    layout: &Layout,
    figures: Option<Figures>,
    pinned: &BTreeSet<Spot>,
    may_clash: bool,
) -> Value {
    let (batch, settings) = (job.batch(), job.settings());
    let parts = batch.items().iter().zip(batch.extras()).map(|(item, extras)| {
        json!({ "name": item.part.name, "picture": part_picture(&item.part.region, &extras.features, Point::ZERO) })
    });
    let sheets = layout.runs().into_iter().map(|run| {
        let mut view =
            sheet_view(job, &layout.sheets[run.start], &|part| pinned.contains(&[run.start, part]), may_clash);
        (view["sheet"], view["repeats"]) = (run.start.into(), run.len().into());
        view
    });
    let model = settings.cost_model();
    json!({
        "name": settings.material.as_ref().map(|own| own.describe(settings.shop_units)),
        "unit": { "name": settings.shop_units.name(), "size": settings.shop_units.millimetres() },
        "parts": parts.collect::<Vec<_>>(),
        "sheets": sheets.collect::<Vec<_>>(),
        "takenOff": layout.taken_off,
        "left": layout.left,
        "figures": headline(job, layout, figures.map(|own| (own.seconds, model.cost(&own).total))),
    })
}

fn sheet_view(job: &Job, sheet: &Sheet, is_pinned: &dyn Fn(usize) -> bool, may_clash: bool) -> Value {
    let (batch, material) = (job.batch(), sheet.material(job.batch()));
    let neighbours = (may_clash && verify_sheet(batch, sheet).is_err()).then(|| Neighbours::new(batch, sheet));
    let placement = |(part, own): (usize, &Placement)| {
        let clashes = neighbours.as_ref().is_some_and(|others| !others.has_room_for(*own, Some(part)));
        json!({ "item": own.item, "matrix": matrix(own), "frame": frame(own.bounds(batch)), "turn": own.rotation, "isPinned": is_pinned(part), "clashes": clashes })
    };
    json!({
        "stock": batch.stock_name(sheet.stock),
        "outline": lines(material.segments()),
        "frame": frame(material.bounds()),
        "usable": frame(batch.bed().usable(&batch.stock()[sheet.stock]).within(material.bounds())),
        "clamps": batch.bed().table.clamps.iter().copied().map(frame).collect::<Vec<_>>(),
        "zero": sheet.zero(batch).pair(),
        "placements": sheet.placements.iter().enumerate().map(placement).collect::<Vec<_>>(),
    })
}

/// As a canvas takes it.
fn matrix(placement: &Placement) -> Vec<f64> {
    let map = placement.transform();
    [map.x_axis.pair(), map.y_axis.pair(), map.origin.pair()].concat()
}

/// With its seconds and its cost, where those are known.
fn headline(job: &Job, layout: &Layout, takes: Option<(f64, f64)>) -> Value {
    let (batch, model) = (job.batch(), job.settings().cost_model());
    let (mut parts, mut material, mut length) = (0.0, 0.0, 0.0);
    for run in layout.runs() {
        let sheet = &layout.sheets[run.start];
        let area: f64 = sheet.placements.iter().map(|own| batch.items()[own.item].part.region.area()).sum();
        length = sheet.length(batch);
        parts += area * run.len() as f64;
        let used =
            |number: usize| model.material_used(&batch.stock()[sheet.stock], length, number + 1 == layout.sheets.len());
        material += run.map(|number| used(number).material).sum::<f64>();
    }
    json!({
        "utilisation": (material > 0.0).then(|| format!("{:.1}%", 100.0 * parts / material)),
        "sheets": counted(layout.sheets.len(), "sheet"),
        "length": job.settings().shop_units.about(length, 0),
        "time": takes.map(|own| duration(own.0)),
        "cost": takes.map(|own| format!("{:.2}", own.1)),
    })
}

/// In the order of the draft's choices.
fn offers(draft: &Draft, finished: Option<&Finished>) -> Vec<Value> {
    let offer = |choice: &crate::stored::Choice| {
        let record = finished.and_then(|own| own.record.choices.iter().find(|record| record.names == choice.names));
        let takes = record.map(|record| (record.seconds, record.cost));
        json!({ "names": choice.names, "figures": headline(&draft.prepared.job, &choice.layout, takes) })
    };
    draft.choices.iter().map(offer).collect()
}
