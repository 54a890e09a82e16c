//! The proof of a finished layout, on the true lines and arcs. It shares nothing with the search's polygons.

use rayon::prelude::*;

use std::borrow::Cow;

use crate::geometry::tolerance::OVERLAP;
use crate::geometry::{Bounds, BoxIndex, Contour, Point, Region, Segment, SegmentIndex};
use crate::model::{Batch, Bed, Item, Layout, Sheet, Spacing, Stock};

/// What is wrong with a layout.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("{part} is placed {placed} times, not {wanted}")]
    Miscounted { part: String, placed: usize, wanted: usize },
    #[error("the {stock} is used more often than it is in stock")]
    TooManySheets { stock: String },
    #[error("{part} is turned or mirrored in a way that is not allowed")]
    Turned { part: String },
    #[error("{part} at {at} is off the {stock} or in its margin")]
    OffStock { part: String, at: Point, stock: String },
    #[error("{part} at {at} is beyond the table's travel")]
    OffTable { part: String, at: Point },
    #[error("{part} at {at} is under a clamp")]
    UnderClamp { part: String, at: Point },
    #[error("{} and {} are too close at {at}", parts[0], parts[1])]
    TooClose { parts: [String; 2], at: Point },
}

/// Checks quantities, turns, stock, margins, the table and spacing.
pub fn verify(batch: &Batch, layout: &Layout) -> Result<(), Fault> {
    verify_round(&[], batch, layout)
}

/// The same, but the parts that are `pinned` may lie in any turn.
pub fn verify_round(pinned: &[Sheet], batch: &Batch, layout: &Layout) -> Result<(), Fault> {
    verify_counts(batch, layout)?;
    for placement in layout.sheets.iter().flat_map(|sheet| &sheet.placements) {
        let item = &batch.items()[placement.item];
        if !item.allows(placement.rotation, placement.mirrored)
            && !pinned.iter().any(|sheet| sheet.placements.contains(placement))
        {
            return Err(Fault::Turned { part: item.part.name.clone() });
        }
    }
    let results: Vec<_> = layout.runs().par_iter().map(|run| verify_sheet(batch, &layout.sheets[run.start])).collect();
    results.into_iter().collect()
}

fn verify_counts(batch: &Batch, layout: &Layout) -> Result<(), Fault> {
    let (mut copies, mut sheets) = (vec![0; batch.items().len()], vec![0; batch.stock().len()]);
    layout.left.iter().chain(&layout.taken_off).for_each(|&item| copies[item] += 1);
    for sheet in &layout.sheets {
        sheets[sheet.stock] += 1;
        sheet.placements.iter().for_each(|placement| copies[placement.item] += 1);
    }
    let is_miscounted = |(item, placed): &(&Item, usize)| item.quantity != *placed && !item.line.fills;
    if let Some((item, placed)) = batch.items().iter().zip(copies).find(is_miscounted) {
        return Err(Fault::Miscounted { part: item.part.name.clone(), placed, wanted: item.quantity });
    }
    match batch.stock().iter().zip(sheets).find(|(stock, used)| *used > stock.count) {
        Some((stock, _)) => Err(Fault::TooManySheets { stock: stock.name(batch.bed().shop_units) }),
        None => Ok(()),
    }
}

/// Checks where the parts lie, whatever their number and their turns.
pub fn verify_sheet(batch: &Batch, sheet: &Sheet) -> Result<(), Fault> {
    let name = |part: usize| batch.items()[sheet.placements[part].item].part.name.clone();
    let centres: Vec<Region> = sheet.placements.iter().map(|placement| placement.centre_lines(batch)).collect();
    let (stock, bed, spacing) = (&batch.stock()[sheet.stock], batch.bed(), batch.spacing());
    // Of a plate that is already cut, only the openings need the head to reach them.
    let worked = |(part, centre): (usize, &Region)| match batch.items()[sheet.placements[part].item].part.is_the_sheet {
        true => centre.holes.iter().map(|hole| (part, Cow::Owned(Region::solid(hole.clone())))).collect(),
        false => vec![(part, Cow::Borrowed(&centres[part]))],
    };
    for (part, ref centre) in centres.iter().enumerate().flat_map(worked) {
        let at = bed.shop_units.place(centre.bounds().centre());
        if !bed.reach(stock).grown(OVERLAP).encloses(centre.bounds()) {
            return Err(Fault::OffTable { part: name(part), at });
        }
        if !is_on(stock, centre, bed) {
            return Err(Fault::OffStock { part: name(part), at, stock: batch.stock_name(sheet.stock) });
        }
        if bed.clamps(stock).any(|clamp| is_under(clamp, &centre.outline, spacing.kerf)) {
            return Err(Fault::UnderClamp { part: name(part), at });
        }
    }
    let shapes: Vec<Region> = sheet.placements.iter().map(|placement| placement.true_shape(batch)).collect();
    match near_edges(&shapes, &centres, spacing).or_else(|| one_within_another(&shapes, spacing)) {
        Some((parts, at)) => Err(Fault::TooClose { parts: parts.map(name), at: bed.shop_units.place(at) }),
        None => Ok(()),
    }
}

/// Also if the clamp is in one of the part's holes.
fn is_under(clamp: Bounds, outline: &Contour, kerf: f64) -> bool {
    outline.contains(clamp.centre()) || outline.segments.iter().any(|edge| edge.enters(clamp.grown(kerf / 2.0)))
}

fn is_on(stock: &Stock, centre: &Region, bed: &Bed) -> bool {
    let margin = bed.spacing.margin;
    let on_remnant = |remnant: &Region| {
        let clear = |edge: &Segment| remnant.segments().all(|rim| rim.separation(edge) >= margin - OVERLAP);
        let covers_a_hole = remnant.holes.iter().any(|hole| reaches_into(&hole.segments, centre).is_some());
        let strays = |p: Point| !remnant.contains(p) && remnant.distance(p) > OVERLAP;
        let is_inside = |edge: &Segment| clear(edge) && !probes(edge, remnant.segments()).into_iter().any(strays);
        !covers_a_hole && centre.outline.segments.iter().all(is_inside)
    };
    bed.usable(stock).grown(OVERLAP).encloses(centre.bounds()) && stock.remnant.as_ref().is_none_or(on_remnant)
}

/// Two parts that are too near each other, or of which one's cut would nick the other, and where.
fn near_edges(shapes: &[Region], centres: &[Region], spacing: Spacing) -> Option<([usize; 2], Point)> {
    let owners: Vec<usize> =
        shapes.iter().enumerate().flat_map(|(part, shape)| shape.segments().map(move |_| part)).collect();
    let edges = SegmentIndex::new(shapes.iter().flat_map(Region::segments).copied().collect());
    let within = |reach: f64, lines: &[Region]| {
        let owned = lines.iter().enumerate().flat_map(|(part, own)| own.segments().map(move |line| (part, line)));
        owned.take_while(|_| reach > 0.0).find_map(|(part, line)| {
            let mut near = edges.meeting(line.bounds().grown(reach)).filter(|&edge| owners[edge] != part);
            let edge = near.find(|&edge| line.separation(&edges.segments[edge]) < reach)?;
            Some(([part, owners[edge]], line.at(line.nearest(edges.segments[edge].middle()))))
        })
    };
    // Mitres are only a way to cut, so spacing is measured between the parts themselves. But a mitre's tip reaches
    // further than half a kerf from its own part.
    within(spacing.between_parts() - OVERLAP, shapes).or_else(|| within(spacing.kerf / 2.0 - OVERLAP, centres))
}

fn one_within_another(shapes: &[Region], spacing: Spacing) -> Option<([usize; 2], Point)> {
    let boxes = BoxIndex::new(shapes.iter().map(Region::bounds));
    for (a, shape) in shapes.iter().enumerate() {
        // Where edges keep their distance, one point tells whether a part lies within another.
        let edges = &shape.outline.segments;
        let tested = if spacing.between_parts() > OVERLAP { &edges[..1] } else { &edges[..] };
        for b in boxes.meeting(shape.bounds()).filter(|&b| b != a) {
            let is_inside = |&p: &Point| shapes[b].contains(p) && shapes[b].distance(p) > OVERLAP;
            if let Some(at) = reaches_into(tested, &shapes[b]).or_else(|| inner_point(shape).filter(is_inside)) {
                return Some(([a, b], at));
            }
        }
    }
    None
}

/// A point of `edges` that is well inside the material of `other`.
fn reaches_into(edges: &[Segment], other: &Region) -> Option<Point> {
    let bounds = other.bounds();
    let mut points =
        edges.iter().filter(|edge| edge.bounds().meets(bounds)).flat_map(|edge| probes(edge, other.segments()));
    points.find(|&p| bounds.holds(p) && other.contains(p) && other.distance(p) > OVERLAP)
}

/// The start of an edge, and the middle of each stretch between its crossings.
fn probes<'a>(edge: &Segment, others: impl Iterator<Item = &'a Segment>) -> Vec<Point> {
    let reach = edge.bounds();
    let near = others.filter(|other| other.is_arc() || other.bounds().meets(reach));
    edge.split_by(near).iter().map(Segment::middle).chain([edge.start]).collect()
}

/// A point just inside the material, which exposes two parts that lie exactly on each other.
fn inner_point(shape: &Region) -> Option<Point> {
    shape
        .outline
        .segments
        .iter()
        .map(|edge| edge.middle() + edge.heading(0.5).left() * (3.0 * OVERLAP))
        .find(|&p| shape.contains(p))
}
