//! A route made into what the head does: marks, leads, passes, small holes, rapids and the cuts in the skeleton.

mod abilities;
mod corners;
mod leads;
mod leftover;
mod offcuts;
mod pierces;
mod rapids;
mod scans;
mod scars;
mod starts;
mod strokes;

use std::f64::consts::TAU;

pub use abilities::Abilities;
pub use leads::FIXED_START_SLACK;
pub use leftover::leftovers;
pub use offcuts::Uncropped;
pub use scars::{out_of_reach, scars_at_junctions};
pub use strokes::{Purpose, Scan, Start, Stroke};

use crate::geometry::{Point, Segment, point};
use crate::model::{Feature, Machining, Operation, PlacedPath, Rapids, Sequence, SheetGeometry};
use crate::route::Route;
use corners::slowed;
use leads::Leads;
use offcuts::{crop_line, offcut_strokes};
use pierces::with_pierce_moves;
use rapids::Debris;
use scans::Scanner;
use strokes::cut_strokes;

/// A machine that cannot make a spot marks a ring of this radius.
pub const SPOT_RADIUS: f64 = 0.3;

#[derive(Clone)]
pub struct Toolpath {
    pub strokes: Vec<Stroke>,
    /// How far the cut that parts the unused end from the skeleton is from the side that is filled.
    pub crop: Result<f64, Uncropped>,
}

/// The sheet is seen from the side that is filled, and so is its toolpath. It has the fills, if they can be scanned; the marks among the `features`, in their order; the route's cuts, each part's after its open cuts; and the cuts in the
/// skeleton. Cuts that start or end near a `cramped` place get no lead there. The `stock_marks`, which lie on no
/// part, come first.
pub fn toolpath(
    sheet: &SheetGeometry,
    features: &[(usize, Feature)],
    route: &Route,
    machining: &Machining,
    abilities: Abilities,
    cramped: &[Point],
    stock_marks: &[Feature],
) -> Toolpath {
    let debris = Debris::new(&route.freed, sheet);
    let mut leads = Leads::new(machining, sheet, &route.cuts, &debris, cramped);
    let avoids = machining.rapids == Rapids::Avoid && !abilities.lifts;
    let mut strokes: Vec<Stroke> = Vec::new();
    // `made` is how many of the route's cuts are finished.
    let add = |strokes: &mut Vec<Stroke>, stroke: Stroke, made: usize| {
        for pass in 1..=stroke.work.passes {
            let here = strokes.last().map_or(sheet.zero, Stroke::end);
            let approach = debris.approach(here, stroke.pierce(), if avoids { made } else { 0 });
            strokes.push(Stroke {
                approach,
                pass,
                start: if pass == 1 { stroke.start } else { Start::InKerf },
                ..stroke.clone()
            });
        }
    };
    for stroke in stock_marks.iter().filter_map(|mark| feature_stroke(mark, machining, abilities)) {
        add(&mut strokes, stroke, 0);
    }
    let on_parts = strokes.len();
    for (part, lines) in fills(sheet).filter(|_| abilities.scans) {
        let (work, paths) = (machining.working(&lines[0].1), vec![PlacedPath { placement: part, id: lines[0].1.id }]);
        let (scanner, lines): (_, Vec<Segment>) =
            (Scanner::new(sheet, machining, work), lines.iter().map(|own| own.1.path[0]).collect());
        for pass in 1..=work.passes {
            for stroke in scanner.strokes(&lines, strokes.last().map_or(sheet.zero, Stroke::end)) {
                let here = strokes.last().map_or(sheet.zero, Stroke::end);
                let approach = stroke.head_start().map(|goal| debris.approach(here, goal, 0)).unwrap_or_default();
                strokes.push(Stroke { approach, pass, item: Some(sheet.items[part]), paths: paths.clone(), ..stroke });
            }
        }
    }
    for (number, due) in features_due(features, route, sheet.items.len(), machining.sequence).into_iter().enumerate() {
        for (part, feature) in due {
            if let Some(stroke) = feature_stroke(feature, machining, abilities) {
                let paths = vec![PlacedPath { placement: *part, id: feature.id }];
                add(&mut strokes, Stroke { item: Some(sheet.items[*part]), paths, ..stroke }, number);
            }
        }
        let Some(cut) = route.cuts.get(number) else { break };
        for stroke in cut_strokes(cut, number, &mut leads, machining) {
            let mut stroke = Stroke { item: Some(sheet.items[cut.part]), paths: cut.paths.clone(), ..stroke };
            stroke.work = machining.cutting_along(stroke.paths.iter().filter_map(|&path| sheet.edge(path)));
            let stroke = slowed(stroke, machining, !abilities.switches_height);
            add(&mut strokes, with_pierce_moves(stroke, machining, abilities), number);
        }
    }
    let crop = crop_line(sheet, &strokes[on_parts..], machining);
    for stroke in offcut_strokes(sheet, &strokes[on_parts..], crop.ok(), machining, cramped) {
        add(&mut strokes, stroke, route.cuts.len());
    }
    Toolpath { strokes, crop }
}

/// The features that [`toolpath`] does not put in order by itself.
pub fn unscanned(sheet: &SheetGeometry, abilities: Abilities) -> Vec<(usize, Feature)> {
    sheet.features.iter().filter(|(_, own)| own.fill.is_none() || !abilities.scans).cloned().collect()
}

/// Each with its placement and its lines, always on to the nearest.
fn fills(sheet: &SheetGeometry) -> impl Iterator<Item = (usize, &[(usize, Feature)])> {
    let alike = sheet.features.chunk_by(|a, b| a.0 == b.0 && a.1.has_fill_of(&b.1));
    let (mut left, mut here): (Vec<_>, _) = (alike.filter(|lines| lines[0].1.fill.is_some()).collect(), sheet.zero);
    std::iter::from_fn(move || {
        let way = |place: &usize| left[*place][0].1.path[0].start.distance(here);
        let lines = left.swap_remove((0..left.len()).min_by(|a, b| way(a).total_cmp(&way(b)))?);
        here = lines[lines.len() - 1].1.path[0].end;
        Some((lines[0].0, lines))
    })
}

/// For each cut of the route, the features that are worked just before it. It has one list even if there is no cut.
fn features_due<'a>(
    features: &'a [(usize, Feature)],
    route: &Route,
    parts: usize,
    sequence: Sequence,
) -> Vec<Vec<&'a (usize, Feature)>> {
    let mut first_cuts = vec![0; parts];
    for (number, cut) in route.cuts.iter().enumerate().rev() {
        cut.parts.iter().for_each(|&part| first_cuts[part] = number);
    }
    let mut due = vec![Vec::new(); route.cuts.len().max(1)];
    for own @ (part, feature) in features {
        let goes_with_its_part = sequence == Sequence::Parts && feature.operation == Operation::OpenCut;
        due[if goes_with_its_part { first_cuts[*part] } else { 0 }].push(own);
    }
    due
}

/// `None` if the machine cannot do it.
fn feature_stroke(feature: &Feature, machining: &Machining, abilities: Abilities) -> Option<Stroke> {
    let along =
        |path: &[Segment], operation| Stroke::along(path, Purpose::Feature(operation), machining.working(feature));
    abilities.allow(feature.operation).then(|| match feature.operation {
        Operation::Spot if !abilities.spots => {
            let centre = feature.path[0].start;
            along(&Segment::arcs(centre, centre + point(SPOT_RADIUS, 0.0), TAU).collect::<Vec<_>>(), Operation::Mark)
        }
        // Most open cuts are too short for height control, or run beside other kerfs.
        operation => Stroke { hold_height: !operation.is_mark(), ..along(&feature.path, operation) },
    })
}
