//! Where the tool goes for one part.

use std::sync::Arc;

use super::bed::Bed;
use super::fixed::fixed;
use super::open_cuts::with_webs;
use super::sheet_edges::held_to_sheet;
use super::slots::slot_lines;
use super::tool_room::{is_toothed, paths_in_scrap};
use crate::geometry::{Contour, Point, Region, Segment, offset};
use crate::model::by_hand::Fixed;
use crate::model::diagnostic::{Code, Diagnostic, Result, warning};
use crate::model::operation::Operation;
use crate::model::order::Item;
use crate::model::part::{Edge, Feature, LayerValues};
use crate::model::stock::Stock;
use crate::text::{at_and_more, counted};

/// What a part has besides its centre lines, once the kerf and the stock are known.
#[derive(Clone, Default)]
pub struct Extras {
    /// For each contour of its centre lines.
    pub edges: Arc<[Edge]>,
    /// Its own features, with the slots that are one cut, and with webs where open cuts would free a piece.
    pub features: Vec<Feature>,
    /// The centre lines that lie on the sheet's edge, and are not cut.
    pub sheet_edges: Vec<Segment>,
    /// For each contour: the longest side of the part or of the slug, as it is drawn.
    pub longest_sides: Arc<[f64]>,
    pub fixed: Fixed,
    /// Its corner loops and the leads that are fixed by hand, which other parts must keep clear of.
    pub in_scrap: Vec<Vec<Segment>>,
    /// It shares no cut, even in a job that has no gap.
    pub keeps_apart: bool,
}

impl Extras {
    pub fn open_cuts(&self) -> impl Iterator<Item = &Feature> {
        self.features.iter().filter(|feature| feature.operation == Operation::OpenCut)
    }
}

pub struct Paths {
    pub centre: Region,
    pub extras: Extras,
    pub warnings: Vec<Diagnostic>,
}

impl Paths {
    pub fn new(item: &Item, stock: &[Stock], bed: &Bed) -> Result<Self> {
        let mut paths = Self::of_drawing(item, stock, bed)?;
        if bed.rules.starts_from_edges {
            paths.leave_out_pierces(item);
        }
        let Self { centre, extras, warnings } = &mut paths;
        let longest = |size: Point| size.x.max(size.y);
        let slugs = centre.holes.iter().map(|hole| longest(hole.bounds().size()) + bed.spacing.kerf);
        extras.longest_sides = [longest(item.part.size())].into_iter().chain(slugs).collect();
        extras.fixed = fixed(item, centre, bed, warnings);
        if bed.rules.starts_from_edges {
            (extras.fixed.tabs, extras.fixed.tab_count) = (Vec::new(), None);
        }
        extras.in_scrap = paths_in_scrap(&centre.outline, &extras.fixed, bed);
        let has_fixed_start = extras.fixed.starts.iter().any(|start| start.contour == 0);
        extras.keeps_apart = bed.spacing.shares_cuts() && (has_fixed_start || is_toothed(&centre.outline, bed));
        Ok(paths)
    }

    /// A hole or an open cut cannot be reached from any edge. A hole's line is marked, for the operator to work to.
    fn leave_out_pierces(&mut self, item: &Item) {
        let (part, extras) = (&item.part, &mut self.extras);
        let open: Vec<Feature> = extras.features.extract_if(.., |own| own.operation == Operation::OpenCut).collect();
        let middles = self.centre.holes.drain(..).map(|hole| hole.bounds().centre());
        let places: Vec<Point> = middles.chain(open.iter().map(|cut| cut.path[0].start)).collect();
        extras.edges = extras.edges[..1].into();
        let as_mark = |(hole, edge): (&Contour, &Edge)| Feature {
            id: edge.id,
            ..Feature::new(Operation::Mark, hole.segments.clone())
        };
        extras.features.extend(part.region.holes.iter().zip(&part.edges[1..]).map(as_mark));
        let Some(&first) = places.first() else { return };
        let warning = warning!(
            NotPierced,
            "not cut, since the plate is too thick to pierce: {} inside the part, {}. Drill them or cut them \
             by hand. To pierce all the same, give --edge-start 0 and a --pierce-time",
            counted(places.len(), "cut"),
            at_and_more(part.as_drawn(first), places.len())
        );
        self.warnings.push(part.located(warning.changing(["edge-start", "pierce-time"]), &places));
    }

    fn of_drawing(item: &Item, stock: &[Stock], bed: &Bed) -> Result<Self> {
        let (part, kerf) = (&item.part, bed.spacing.kerf);
        let width = bed.shop_units.exactly(kerf);
        let grown = offset(&part.region, kerf / 2.0).map_err(|at| {
            let (name, at) = (&part.name, part.as_drawn(at));
            Code::BadOutline
                .error(format!("{name}: the outline at {at} cannot be offset for the kerf. Redraw it without slivers"))
        })?;
        let edges = grown.sources.iter().map(|&source| part.edges[source].clone()).collect();
        let mut paths =
            Self { centre: grown.region, extras: Extras { edges, ..Extras::default() }, warnings: Vec::new() };
        let mut warn = |code: Code, places: &[Point], what: &str| {
            let Some(&first) = places.first() else { return };
            let warning = code.warning(format!("{what}, {}", at_and_more(part.as_drawn(first), places.len())));
            paths.warnings.push(part.located(warning, places));
        };

        let slots =
            if grown.too_narrow.is_empty() { Vec::new() } else { slot_lines(&part.region, &paths.centre, kerf) };
        let is_uncut = |at: &Point| slots.iter().flat_map(|slot| &slot.1).all(|line| line.distance(*at) > 2.0 * kerf);
        let uncut: Vec<Point> = grown.too_narrow.into_iter().filter(is_uncut).collect();
        warn(Code::NarrowSlot, &uncut, &format!("not cut: a hole or slot that is narrower than the {width} kerf"));
        let starts: Vec<Point> = slots.iter().map(|slot| slot.1[0].start).collect();
        warn(
            Code::NarrowSlot,
            &starts,
            &format!("cut once, down its middle: a slot that is narrower than the {width} kerf"),
        );

        let (mut open, others): (Vec<Feature>, Vec<Feature>) =
            part.features.iter().cloned().partition(|feature| feature.operation == Operation::OpenCut);
        let as_open_cut = |(contour, path): (usize, Vec<Segment>)| {
            let Edge { id, values } = &part.edges[contour];
            let values = values.iter().copied().find(|&own| own != LayerValues::default()).unwrap_or_default();
            Feature { id: *id, values, ..Feature::new(Operation::OpenCut, path) }
        };
        open.extend(slots.into_iter().map(as_open_cut));
        let (open, webs) = with_webs(open, &paths.centre, kerf);
        warn(
            Code::OpenCutShortened,
            &webs,
            &format!("an open cut stops short, since its {width} kerf would free a piece"),
        );
        paths.extras.features = [others, open].concat();

        if part.is_the_sheet {
            paths.centre.outline = part.region.outline.clone();
            paths.extras.sheet_edges = part.region.outline.segments.clone();
            return Ok(paths);
        }
        let has_no_room = bed.table.margins_or(bed.spacing.margin) == [0.0; 4] && kerf > 0.0;
        if let Some(held) =
            has_no_room.then(|| held_to_sheet(&part.region, &paths.centre, &item.rotations, stock)).flatten()
        {
            (paths.centre, paths.extras.sheet_edges) = held;
            paths.warnings.push(
                warning!(
                    SpansSheet,
                    "it spans the sheet, whose own edges become its edges and are not cut. Lay the sheet square \
                     and true"
                )
                .of_part(&part.name),
            );
        }
        Ok(paths)
    }
}
