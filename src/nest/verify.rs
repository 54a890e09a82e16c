//! The proof of a finished layout, on the true lines and arcs. It shares nothing with the search's polygons.

use rayon::prelude::*;

use super::{Layout, Sheet};
use crate::geometry::tolerance::{OVERLAP, SAME_TURN};
use crate::geometry::{BoxIndex, Point, Region, Segment, SegmentIndex};
use crate::job::{Job, Rotations};

/// Checks quantities, turns, stock, margins and spacing. Fails with what is wrong and where.
pub fn verify(job: &Job, layout: &Layout) -> Result<(), String> {
    let mut copies = vec![0; job.items.len()];
    layout
        .sheets
        .iter()
        .flat_map(|sheet| &sheet.placements)
        .map(|placement| placement.item)
        .chain(layout.left.iter().copied())
        .for_each(|item| copies[item] += 1);
    if let Some((item, count)) = job.items.iter().zip(copies).find(|(item, count)| item.quantity != *count) {
        return Err(format!("{} is placed {count} times, not {}", item.part.name, item.quantity));
    }
    if let Some((_, stock)) = job
        .stock
        .iter()
        .enumerate()
        .find(|(i, stock)| layout.sheets.iter().filter(|sheet| sheet.stock == *i).count() > stock.count)
    {
        return Err(format!("the {} is used more often than it is in stock", stock.name()));
    }
    let results: Vec<_> = layout.sheets.par_iter().map(|sheet| verify_sheet(job, sheet)).collect();
    results.into_iter().collect()
}

fn verify_sheet(job: &Job, sheet: &Sheet) -> Result<(), String> {
    let name = |part: usize| &job.items[sheet.placements[part].item].part.name;
    let centres: Vec<Region> = sheet.placements.iter().map(|placement| placement.centre_lines(job)).collect();
    let (stock, margin) = (&job.stock[sheet.stock], job.process.margin);
    for (part, (placement, centre)) in sheet.placements.iter().zip(&centres).enumerate() {
        let item = &job.items[placement.item];
        let allowed = match &item.rotations {
            Rotations::Any => true,
            Rotations::Listed(angles) => {
                angles.iter().any(|angle| (angle - placement.rotation).rem_euclid(360.0) < SAME_TURN)
            }
        };
        if !job.as_drawn() && (!allowed || (placement.mirrored && !item.mirror)) {
            return Err(format!("{} is turned or mirrored in a way that is not allowed", name(part)));
        }
        let on_remnant = |remnant: &Region| {
            let clear = |edge: &Segment| remnant.segments().all(|rim| rim.separation(edge) >= margin - OVERLAP);
            let covers_a_hole = remnant.holes.iter().any(|hole| reaches_into(&hole.segments, centre).is_some());
            let strays = |p: Point| !remnant.contains(p) && remnant.distance(p) > OVERLAP;
            !covers_a_hole
                && centre
                    .outline
                    .segments
                    .iter()
                    .all(|edge| clear(edge) && !probes(edge, remnant.segments()).into_iter().any(strays))
        };
        if !stock.bounds().grown(OVERLAP - margin).encloses(centre.bounds())
            || !stock.remnant.as_ref().is_none_or(on_remnant)
        {
            return Err(format!(
                "{} at {} is off the {} or in its margin",
                name(part),
                centre.bounds().centre(),
                stock.name()
            ));
        }
    }
    // Mitres are only a way to cut, so spacing is measured between the parts themselves.
    let shapes: Vec<Region> = sheet.placements.iter().map(|placement| placement.true_shape(job)).collect();
    let spacing = job.process.kerf + job.process.gap - OVERLAP;
    let owners: Vec<usize> =
        shapes.iter().enumerate().flat_map(|(part, shape)| shape.segments().map(move |_| part)).collect();
    let edges = SegmentIndex::new(shapes.iter().flat_map(Region::segments).copied().collect());
    let too_near = |a: usize, b: usize, at: Point| Err(format!("{} and {} are too close at {at}", name(a), name(b)));
    for (i, edge) in edges.segments.iter().enumerate().filter(|_| spacing > 0.0) {
        let mut near = edges.meeting(edge.bounds().grown(spacing)).filter(|&j| owners[j] > owners[i]);
        if let Some(j) = near.find(|&j| edge.separation(&edges.segments[j]) < spacing) {
            return too_near(owners[i], owners[j], edge.at(edge.nearest(edges.segments[j].middle())));
        }
    }
    // A mitre's tip reaches further than half a kerf from its own part.
    let reach = job.process.kerf / 2.0 - OVERLAP;
    for (part, centre) in centres.iter().enumerate().filter(|_| reach > 0.0) {
        for cut in centre.segments() {
            let mut near = edges.meeting(cut.bounds().grown(reach)).filter(|&j| owners[j] != part);
            if let Some(j) = near.find(|&j| cut.separation(&edges.segments[j]) < reach) {
                return too_near(part, owners[j], cut.at(cut.nearest(edges.segments[j].middle())));
            }
        }
    }
    let boxes = BoxIndex::new(shapes.iter().map(Region::bounds));
    for (a, shape) in shapes.iter().enumerate() {
        for b in boxes.meeting(shape.bounds()).filter(|&b| b != a) {
            // Where edges keep their distance, one point tells whether a part lies within another.
            let tested = if spacing > 0.0 { &shape.outline.segments[..1] } else { &shape.outline.segments[..] };
            if let Some(at) = reaches_into(tested, &shapes[b])
                .or_else(|| inner_point(shape).filter(|&p| shapes[b].contains(p) && shapes[b].distance(p) > OVERLAP))
            {
                return too_near(a, b, at);
            }
        }
    }
    Ok(())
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
