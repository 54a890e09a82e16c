//! The lines to be cut, made into parts' regions and the open lines on them.

use super::layers::Role;
use super::notes::{Likelihood, Notes};
use super::options::ReadOptions;
use super::rules::countersinks::Countersinks;
use super::rules::islands::LoopsInHoles;
use super::rules::lettering::{Captions, Lettering};
use super::rules::open_lines::{Judged, OpenLines, is_to_be_cut};
use super::rules::unframed::unframed;
use super::sketch::Sketch;
use super::topology::chain::{Chained, chain};
use super::topology::chords::as_arcs;
use super::topology::loops::sound;
use super::topology::part_index::PartIndex;
use super::topology::tangles::{Kind, Strand};
use super::topology::untangle::untangle;
use crate::geometry::tolerance::WELD;
use crate::geometry::{Bounds, Contour, Region, Segment, SegmentIndex, path_bounds, path_length};
use crate::model::{Code, Feature, ReadAs, Treatment};

/// Reading open lines as outlines must use up this share of their length.
const USED_UP: f64 = 0.5;

/// Until the sheet is known, a rectangle that is this far round all the lines stands for it.
const ROUND_OPENINGS: f64 = 25.0;

pub struct Shapes {
    pub regions: Vec<Region>,
    pub features: Vec<Feature>,
}

/// One way of reading the strands.
struct Attempt {
    regions: Vec<Region>,
    open: Judged,
    shares_cuts: bool,
    notes: Notes,
}

struct Reader<'a> {
    strands: Vec<Strand>,
    /// Where a loop ran in and back along one line.
    slits: Vec<Vec<Segment>>,
    sketch: &'a Sketch,
    options: &'a ReadOptions,
    /// Those from before any attempt. Each attempt has its own.
    notes: &'a Notes,
}

pub fn shapes(sketch: &Sketch, options: &ReadOptions, notes: &mut Notes) -> Result<Shapes, String> {
    let curves = sketch.curves_to(Role::Cut).map(|(_, curve)| curve.clone()).collect();
    let Chained { loops, branching, open } = chain(curves, options, notes)?;
    let sound = sound(loops, options, notes);
    let strand = |kind: Kind, segments: Vec<Segment>| Strand { kind, segments };
    let open_strand = |path: Vec<Segment>| {
        let is_cut = options.dividers == Some(Treatment::Cut) || is_to_be_cut(&path, sketch, options);
        strand(if is_cut { Kind::Slit } else { Kind::Loose }, path)
    };
    let branching = branching.into_iter().chain(sound.crossed.into_iter().map(|contour| contour.segments));
    let mut strands: Vec<Strand> =
        sound.loops.into_iter().map(|contour| strand(Kind::Loop, contour.segments)).collect();
    strands.extend(branching.map(|lines| strand(Kind::Branching, lines)));
    strands.extend(open.into_iter().map(open_strand));

    let Attempt { mut regions, open, notes: found, .. } =
        Reader { strands, slits: sound.slits, sketch, options, notes }.best()?;
    notes.append(found);
    // In a finished nest, two parts that share a curve must keep the same one.
    if !options.nested {
        regions.iter_mut().for_each(|region| *region = as_arcs(region, options.curve_tolerance));
    }
    Ok(Shapes { regions, features: open.features })
}

impl Reader<'_> {
    fn best(mut self) -> Result<Attempt, String> {
        if !self.strands.iter().any(Strand::is_open) {
            let strands = std::mem::take(&mut self.strands);
            return self.attempt(strands, self.options);
        }
        let mut best = self.attempt(self.strands.clone(), self.options)?;
        if !self.options.ignore_open {
            best = self.with_outlines_closed(&best)?.unwrap_or(best);
        }
        // On a sheet of parts that share cuts, every line that parts two pieces is such a cut.
        let has_doubts = best.open.has_dividers || !best.open.strays.is_empty() || !best.open.broken.is_empty();
        if best.shares_cuts && has_doubts && self.options.dividers.is_none() && !self.options.ignore_open {
            let options = ReadOptions { dividers: Some(Treatment::Cut), ..self.options.clone() };
            let mut other = self.attempt(self.enclosing(|_| true), &options)?;
            if other.notes.error_count() <= best.notes.error_count() && other.notes.left_out < best.notes.left_out {
                other.notes.suggest(Likelihood::Possible, ReadAs::Dividers(Treatment::Ignore));
                best = other;
            }
        }
        Ok(best)
    }

    /// Lines that overshoot their corners, or end on the side of another, close an outline or a hole all the same.
    fn with_outlines_closed(&self, first: &Attempt) -> Result<Option<Attempt>, String> {
        let mut doubtful = first.open.broken.clone();
        let alone = first.open.strays.iter().map(|path| Strand { kind: Kind::Slit, segments: path.clone() });
        if !untangle(alone.collect(), &[], self.options, &mut Notes::default())?.loops.is_empty() {
            doubtful.extend(first.open.strays.iter().cloned());
        }
        let Some(at) = doubtful.first().map(|path| path[0].start) else { return Ok(None) };
        let lines = SegmentIndex::new(doubtful.concat());
        let is_doubtful = |strand: &Strand| lines.within(strand.segments[0].middle(), WELD).next().is_some();
        let mut other = self.attempt(self.enclosing(is_doubtful), self.options)?;
        let used = first.notes.left_out - other.notes.left_out;
        let is_better =
            other.notes.error_count() <= first.notes.error_count() && used >= USED_UP * path_length(&lines.segments);
        other.notes.repair(Code::Repaired, "an outline or a hole is closed where its lines cross", at);
        Ok(is_better.then_some(other))
    }

    /// The strands, with the chosen open ones able to enclose something.
    fn enclosing(&self, is_chosen: impl Fn(&Strand) -> bool) -> Vec<Strand> {
        let mut strands = self.strands.clone();
        strands.iter_mut().filter(|own| own.is_open() && is_chosen(own)).for_each(|own| own.kind = Kind::Slit);
        strands
    }

    fn attempt(&self, strands: Vec<Strand>, options: &ReadOptions) -> Result<Attempt, String> {
        let (sketch, mut notes) = (self.sketch, self.notes.blank());
        let (mut tree, untangled) = unframed(strands, sketch, options, &mut notes)?;
        if options.openings && !tree.nodes.is_empty() {
            let all = Bounds::all(sketch.curves.iter().map(|(_, curve)| path_bounds(curve)));
            tree = tree.with(vec![Contour::rectangle(all.grown(ROUND_OPENINGS))]);
        }
        let rims = notes.apply(Countersinks(&tree), sketch, options);
        tree = tree.without(&rims);
        let captions = notes.apply(Captions(&tree), sketch, options);
        tree = tree.without(&captions);
        let (letters, marks) = notes.apply(Lettering(&tree), sketch, options);
        let regions = notes.apply(LoopsInHoles(tree.without(&letters)), sketch, options).regions();

        let material = &PartIndex::new(&regions);
        let lines = OpenLines { material, open: untangled.open, dividers: untangled.dividers, slits: &self.slits };
        let mut open = notes.apply(lines, sketch, options);
        open.features.extend(marks.into_iter().chain(std::mem::take(&mut open.slits)));
        Ok(Attempt { regions, open, shares_cuts: untangled.shares_cuts, notes })
    }
}
