//! What the page shows of a layout: while it is searched for, when it is finished, and as a part is dragged.

use std::collections::BTreeSet;
use std::ops::Range;

use super::pictures::{frame, lines, part_picture};
use super::views::{
    HandleView, Headline, LayoutView, MaterialView, OfferView, PartView, PlacementView, SheetPicture, ToolpathView,
    Total, Trial, UnitView,
};
use crate::geometry::{Point, Segment};
use crate::job::Job;
use crate::model::{Choices, Code, Diagnostic, Figures, Layout, Placement, Result};
use crate::nest::{Clash, Fault, Neighbours, verify_sheet};
use crate::plan::{Draft, Handle, Routed, Spot};
use crate::report::{Finished, Message, OrderRecord, Quote, doubts_about_prices, duration, figures_of, texts};
use crate::route::Side;
use crate::text::counted;
use crate::toolpath::Purpose;
use crate::workbench::state::history::{Direction, Tab};
use crate::workbench::state::nesting::Nesting;
use crate::workbench::state::open_layout::OpenLayout;

/// `known` is the count of improvements that the page has already.
pub fn search_view(nesting: &Nesting, known: Option<u64>) -> LayoutView {
    let (elapsed, seconds) = (Some(nesting.started.elapsed().as_secs_f64()), nesting.seconds());
    let mut view = LayoutView { state: "searching", elapsed, seconds, ..LayoutView::default() };
    if let Some(best) = nesting.best(known) {
        let begun =
            nesting.prepared.iter().zip(&best.layouts).filter_map(|(own, found)| Some((&own.job, found.as_ref()?)));
        let materials =
            begun.map(|(job, (layout, figures))| material_view(job, layout, *figures, &BTreeSet::new(), false));
        (view.count, view.materials) = (Some(best.count), Some(materials.collect()));
    }
    view
}

pub fn layout_view(open: &OpenLayout, tab: &Tab, is_booked: bool) -> LayoutView {
    let finished = open.finished.as_ref().ok();
    let material = |(place, draft): (usize, &Draft)| {
        let (job, own) = (&draft.prepared.job, finished.map(|all| &all[place]));
        let figures = own.map(|own| own.planned.cutting().figures(job));
        let details = own.map(|own| figures_of(job.settings(), &own.record)).unwrap_or_default();
        MaterialView {
            offers: offers(draft, own),
            details: details.into_iter().map(|(name, figure)| (name.into(), figure)).collect(),
            ..material_view(job, draft.layout(), figures, &draft.pinned, own.is_none())
        }
    };
    let mut view = LayoutView {
        state: "ready",
        revision: Some(open.revision()),
        is_stale: open.is_stale,
        fault: open.finished.as_ref().err().map(Diagnostic::to_string),
        fault_sheet: open.finished.as_ref().err().and_then(|_| open.now.unsound_sheet()),
        is_booked,
        is_from_rack: open.now.drafts[0].prepared.job.ticket().is_some(),
        can_undo: !is_booked && open.history.can_go(Direction::Undo, tab),
        can_redo: !is_booked && open.history.can_go(Direction::Redo, tab),
        materials: Some(open.now.drafts.iter().enumerate().map(material).collect()),
        ..LayoutView::default()
    };
    if let Some(finished) = finished {
        let sheets = finished.iter().flat_map(|own| &own.record.sheets);
        let programs: Vec<String> = sheets.map(|sheet| sheet.program.clone()).collect();
        let of_name =
            programs.last().and_then(|name| finished[0].prepared.machine.post.objection_to_name(name.as_ref()));
        let warnings = finished.iter().flat_map(|own| &own.record.warnings).chain(&of_name);
        let warnings = warnings.filter(|own| !(is_booked && own.code == Code::Booking));
        view.total = Some(total(finished));
        view.rack_notes = finished.iter().filter(|_| view.is_from_rack).flat_map(rack_notes).collect();
        (view.programs, view.warnings, view.diagnostics) =
            (Some(programs), texts(warnings.clone()), Message::all(warnings));
        view.price_doubts = texts(&doubts_about_prices(&finished.iter().map(|own| &*own.prepared).collect::<Vec<_>>()));
    }
    view
}

fn rack_notes(own: &Finished) -> impl Iterator<Item = String> + '_ {
    let unit = own.prepared.job.settings().shop_units;
    own.record.sheets.iter().map(move |sheet| {
        let fetched = sheet.rack.as_ref().map(|tag| format!("fetch {} from the rack.", tag.id));
        let kept = sheet.remnants.iter().map(|own| format!("Keep {}.", own.describe(unit)));
        let marks = sheet.remnants.iter().any(|own| own.marked).then(|| {
            "The program marks the id on it. If the machine has nothing to mark with, switch off --mark-remnants."
                .into()
        });
        let fetched = fetched.unwrap_or("this sheet is not from the rack.".into());
        [fetched].into_iter().chain(kept).chain(marks).collect::<Vec<_>>().join(" ")
    })
}

fn total(finished: &[Finished]) -> Total {
    let (order, quote) = (OrderRecord::new(finished), Quote::new(finished));
    let figures = Headline {
        utilisation: Some(format!("{:.1}%", 100.0 * order.totals.utilisation)),
        sheets: counted(order.sheets.len(), "sheet"),
        length: String::new(),
        time: Some(duration(order.totals.seconds)),
        cost: Some(format!("{:.2}", order.cost.total)),
    };
    Total {
        figures,
        price: quote.total().to_string(),
        orders: quote.of_each_order().iter().map(Quote::whose).collect(),
    }
}

pub fn toolpath_view(routed: &Routed<'_>) -> ToolpathView {
    let strokes = || routed.program.path.strokes.iter().filter(|stroke| stroke.pass == 1 && stroke.scan.is_none());
    let (mut rapids, mut here) = (Vec::new(), routed.sheet.zero(routed.batch));
    for stroke in strokes() {
        for &corner in &stroke.approach {
            rapids.push(Segment::line(std::mem::replace(&mut here, corner), corner));
        }
        here = stroke.end();
    }
    let in_scrap =
        strokes().filter(|stroke| !matches!(stroke.purpose, Purpose::Feature(_))).flat_map(|stroke| &stroke.steps);
    let handles =
        |own: Vec<Handle>| own.into_iter().map(|own| HandleView { part: own.part, at: own.at.pair() }).collect();
    ToolpathView {
        rapids: lines(&rapids),
        leads: lines(in_scrap.filter(|step| step.side == Side::Scrap).map(|step| &step.segment)),
        starts: handles(routed.starts()),
        tabs: handles(routed.tabs()),
        order: routed.order(),
        changed: routed.sheet.own_paths.keys().copied().collect(),
    }
}

/// Where a part that is being dragged would come to rest, and what it would run into there.
pub fn trial_view(draft: &Draft, spot: Spot, by: [f64; 2], turn: f64, snap: f64) -> Result<Trial> {
    let (placement, neighbours) = draft.try_move(spot, by, turn, snap)?;
    let clashes: Vec<Clash> = neighbours.clashes(placement, Some(spot[1])).collect();
    let trouble = clashes.first().map(|clash| match &clash.fault {
        Fault::TooClose { parts, .. } => format!("Too close to {}", parts[1]),
        Fault::UnderClamp { .. } => "Under a clamp".into(),
        Fault::OffTable { .. } => "Beyond the table's travel".into(),
        _ => "Off the sheet, or in its margin".into(),
    });
    let others: Vec<usize> = clashes.iter().filter_map(|clash| clash.other).collect();
    Ok(Trial { matrix: matrix(&placement), others, trouble })
}

fn material_view(
    job: &Job,
    layout: &Layout,
    figures: Option<Figures>,
    pinned: &BTreeSet<Spot>,
    may_clash: bool,
) -> MaterialView {
    let (batch, settings) = (job.batch(), job.settings());
    let parts = batch.items().iter().zip(batch.extras()).map(|(item, extras)| PartView {
        name: item.part.name.clone(),
        picture: part_picture(&item.part.region, &extras.features, Point::ZERO),
    });
    let sheets = layout.runs().into_iter().map(|run| sheet_view(job, layout, run, pinned, may_clash));
    let model = settings.cost_model();
    MaterialView {
        name: settings.material.as_ref().map(|own| own.describe(settings.shop_units)),
        unit: UnitView { name: settings.shop_units.name(), size: settings.shop_units.millimetres() },
        parts: parts.collect(),
        sheets: sheets.collect(),
        taken_off: layout.taken_off.clone(),
        left: layout.left.clone(),
        offers: Vec::new(),
        details: Vec::new(),
        figures: headline(job, layout, figures.map(|own| (own.seconds, model.cost(&own).total))),
    }
}

fn sheet_view(job: &Job, layout: &Layout, run: Range<usize>, pinned: &BTreeSet<Spot>, may_clash: bool) -> SheetPicture {
    let sheet = &layout.sheets[run.start];
    let (batch, material) = (job.batch(), sheet.material(job.batch()));
    let neighbours = (may_clash && verify_sheet(batch, sheet).is_err()).then(|| Neighbours::new(batch, sheet));
    let placement = |(part, own): (usize, &Placement)| {
        let clashes = neighbours.as_ref().is_some_and(|others| !others.has_room_for(*own, Some(part)));
        PlacementView {
            item: own.item,
            matrix: matrix(own),
            frame: frame(own.bounds(batch)),
            turn: own.rotation,
            is_pinned: pinned.contains(&[run.start, part]),
            clashes,
        }
    };
    SheetPicture {
        sheet: run.start,
        repeats: run.len(),
        stock: batch.stock_name(sheet.stock),
        outline: lines(material.segments()),
        frame: frame(material.bounds()),
        usable: frame(batch.bed().usable(&batch.stock()[sheet.stock]).within(material.bounds())),
        clamps: batch.bed().table.clamps.iter().copied().map(frame).collect(),
        zero: sheet.zero(batch).pair(),
        placements: sheet.placements.iter().enumerate().map(placement).collect(),
    }
}

/// As a canvas takes it.
fn matrix(placement: &Placement) -> Vec<f64> {
    let map = placement.transform();
    [map.x_axis.pair(), map.y_axis.pair(), map.origin.pair()].concat()
}

/// With its seconds and its cost, where those are known.
fn headline(job: &Job, layout: &Layout, takes: Option<(f64, f64)>) -> Headline {
    let (batch, model) = (job.batch(), job.settings().cost_model());
    let (mut parts, mut material, mut length) = (0.0, 0.0, 0.0);
    for run in layout.runs() {
        let sheet = &layout.sheets[run.start];
        let area: f64 = sheet.placements.iter().map(|own| batch.items()[own.item].part.region.area()).sum();
        length = sheet.length(batch);
        parts += area * run.len() as f64;
        let used = |number: usize| sheet.material_used(batch, &model, number + 1 == layout.sheets.len());
        material += run.map(|number| used(number).material).sum::<f64>();
    }
    Headline {
        utilisation: (material > 0.0).then(|| format!("{:.1}%", 100.0 * parts / material)),
        sheets: counted(layout.sheets.len(), "sheet"),
        length: job.settings().shop_units.about(length, 0),
        time: takes.map(|own| duration(own.0)),
        cost: takes.map(|own| format!("{:.2}", own.1)),
    }
}

/// In the order of the draft's choices.
fn offers(draft: &Draft, finished: Option<&Finished>) -> Vec<OfferView> {
    let offer = |choice: &crate::stored::Choice| {
        let record = finished.and_then(|own| own.record.choices.iter().find(|record| record.names == choice.names));
        let takes = record.map(|record| (record.seconds, record.cost));
        OfferView {
            names: choice.names.iter().map(|pick| pick.name()).collect(),
            figures: headline(&draft.prepared.job, &choice.layout, takes),
        }
    };
    draft.choices.iter().map(offer).collect()
}
