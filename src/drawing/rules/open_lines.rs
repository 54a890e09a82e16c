//! Tells open cuts, bend lines and stray strokes from an outline or a hole that is broken.

use std::f64::consts::TAU;

use super::frames::{PARTS_AREA, PARTS_WITH_HOLES};
use super::hinges::hinge_slits;
use super::rule::{Case, Rule};
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::options::ReadOptions;
use crate::drawing::sketch::{Layer, Sketch};
use crate::drawing::topology::near_ends::near_groups;
use crate::drawing::topology::part_index::PartIndex;
use crate::drawing::topology::tangles::is_straight;
use crate::geometry::{Point, Region, Segment, SegmentIndex, path_bounds, path_ends, path_length};
use crate::model::{Code, Feature, Operation, ReadAs, Treatment};
use crate::text::counted;

/// A line is inside a part if this share of it is.
const INSIDE: f64 = 0.3;

/// A line turns back on itself, or all but closes, if its ends are nearer than these shares of its length.
const TURNS_BACK: f64 = 0.75;
const ALL_BUT_CLOSES: f64 = 0.15;
/// Each may be an outline from this share of the largest part's diagonal, or from this diagonal.
const SIZE_IF_TURNED_BACK: [f64; 2] = [0.15, 40.0];
const SIZE_IF_ALL_BUT_CLOSED: [f64; 2] = [0.08, 10.0];
/// A smaller line that turns back is more likely a numeral than a hole.
const SMALLEST_HOLE: f64 = 5.0;
/// Open lines that come to this share of the parts' edges are too much of the design to leave out unasked.
const MUCH: f64 = 0.1;
/// Open lines that are shorter in all are slips of the pen, and leave no doubt.
const SLIP: f64 = 1.0;
/// Lines surround a loop if they are met in this many of so many directions from it.
const SURROUNDED: [usize; 2] = [18, 32];
const MOST_SURROUNDED: usize = 200;
/// A wider gap is not offered to be closed.
const WIDEST_GAP: f64 = 5.0;

/// Whether the user or the layer's name asks for an open line to be cut.
pub fn is_to_be_cut(path: &[Segment], sketch: &Sketch, options: &ReadOptions) -> bool {
    treatment(path, sketch, options) == Some(Treatment::Cut)
}

fn layers_of<'a>(path: &[Segment], sketch: &'a Sketch, options: &ReadOptions) -> impl Iterator<Item = &'a Layer> {
    sketch.layers_at(path[path.len() / 2].middle(), options.reach())
}

fn treatment(path: &[Segment], sketch: &Sketch, options: &ReadOptions) -> Option<Treatment> {
    let by_layer =
        || layers_of(path, sketch, options).any(|layer| layer.purpose.cuts_open_lines).then_some(Treatment::Cut);
    options.open_lines.or(options.ignore_open.then_some(Treatment::Ignore)).or_else(by_layer)
}

/// Decides what becomes of the lines that close no loop.
pub struct OpenLines<'a> {
    pub material: &'a PartIndex<'a>,
    pub open: Vec<Vec<Segment>>,
    /// Those that would part a piece in two.
    pub dividers: Vec<Vec<Segment>>,
    /// Where a loop ran in and back along one line.
    pub slits: &'a [Vec<Segment>],
}

impl Rule for OpenLines<'_> {
    type Decision = Judged;

    fn decide(self, Case { sketch, options, .. }: Case<'_>, notes: &mut Notes) -> Judged {
        let lines = Lines { material: self.material, sketch, options };
        let mut judged = lines.judge(self.open, self.dividers, notes);
        for slit in self.slits {
            if self.material.length_on_parts(slit) > 0.0 {
                notes.repair(
                    Code::OpenLine,
                    "cut on the line, with no allowance for the kerf: a slit of no width",
                    slit[0].start,
                );
                judged.slits.push(lines.open_cut(slit.clone()));
            } else {
                notes.repair(Code::Repaired, "removed a spike of no width", slit[0].start);
            }
        }
        judged
    }
}

struct Lines<'a> {
    material: &'a PartIndex<'a>,
    sketch: &'a Sketch,
    options: &'a ReadOptions,
}

#[derive(Default)]
pub struct Judged {
    pub features: Vec<Feature>,
    pub slits: Vec<Feature>,
    /// The lines that look like a broken outline or hole.
    pub broken: Vec<Vec<Segment>>,
    /// The others that lie on no part.
    pub strays: Vec<Vec<Segment>>,
    pub has_dividers: bool,
}

impl Lines<'_> {
    fn judge(&self, open: Vec<Vec<Segment>>, mut dividers: Vec<Vec<Segment>>, notes: &mut Notes) -> Judged {
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        for path in open {
            if self.material.length_on_parts(&path) < INSIDE * path_length(&path) {
                outside.push(path);
            } else if self.runs_from_edge_to_edge(&path) {
                dividers.push(path);
            } else {
                inside.push(path);
            }
        }
        let mut judged = Judged { has_dividers: !dividers.is_empty(), ..Judged::default() };
        judged.features = self.bend_lines(dividers, notes);
        let mut undecided = Vec::new();
        for path in inside {
            match treatment(&path, self.sketch, self.options) {
                Some(treatment) => judged.features.extend(self.treated(path, treatment, notes)),
                None => undecided.push(path),
            }
        }
        let undecided = self.without_hinges(undecided, &mut judged, notes);
        self.undecided(&undecided, &mut judged, notes);
        self.outside(&outside, &mut judged, notes);
        judged
    }

    /// A feature with the values of the layer that it was drawn on.
    fn open_cut(&self, path: Vec<Segment>) -> Feature {
        let values = layers_of(&path, self.sketch, self.options).next().map(|layer| layer.purpose.values);
        Feature { values: values.unwrap_or_default(), ..Feature::new(Operation::OpenCut, path) }
    }

    fn runs_from_edge_to_edge(&self, path: &[Segment]) -> bool {
        let crosses = |(part, _): (usize, Segment)| {
            let outline = &self.material.regions[part].outline;
            path_ends(path).iter().all(|&end| !outline.contains(end) || outline.distance(end) <= self.options.reach())
        };
        is_straight(path) && path.iter().flat_map(|line| self.material.stretches(line)).next().is_some_and(crosses)
    }

    fn bend_lines(&self, lines: Vec<Vec<Segment>>, notes: &mut Notes) -> Vec<Feature> {
        if self.options.dividers.or(self.options.open_lines) == Some(Treatment::Mark) {
            lines.iter().for_each(|line| {
                notes.repair(Code::Divider, "marked, not cut: a line from edge to edge", line[0].start)
            });
            return lines.into_iter().map(|line| Feature::new(Operation::Mark, line)).collect();
        }
        for line in lines {
            notes.repair(
                Code::Divider,
                "not cut: a line from edge to edge, which is taken for a bend line",
                line[0].start,
            );
            notes.suggest(Likelihood::Possible, ReadAs::Dividers(Treatment::Cut));
            notes.suggest(Likelihood::Possible, ReadAs::Dividers(Treatment::Mark));
            notes.left_out += path_length(&line);
        }
        Vec::new()
    }

    fn treated(&self, path: Vec<Segment>, treatment: Treatment, notes: &mut Notes) -> Option<Feature> {
        let ([start, end], length) = (path_ends(&path), path_length(&path));
        match treatment {
            Treatment::Cut => {
                notes.repair(Code::OpenLine, "cut on the line, with no allowance for the kerf: an open line", start);
                if start.distance(end) < ALL_BUT_CLOSES * length && self.options.open_lines.is_none() {
                    notes.repair(
                        Code::OpenLine,
                        "an open line all but closes, so what it surrounds stays in the part",
                        start,
                    );
                    suggest_joining(&[start.distance(end)], notes);
                }
                Some(self.open_cut(path))
            }
            Treatment::Mark => {
                notes.repair(Code::OpenLine, "marked, not cut: an open line", start);
                Some(Feature::new(Operation::Mark, path))
            }
            Treatment::Ignore => {
                notes.repair(Code::OpenLine, "not cut: an open line in a part", start);
                notes.left_out += length;
                self.suggest_treatments(&path, notes);
                None
            }
        }
    }

    /// Whether a line is drawn in another colour than its part's outline.
    fn has_its_own_colour(&self, path: &[Segment]) -> bool {
        let colour = |path: &[Segment]| layers_of(path, self.sketch, self.options).next().map(|layer| layer.colour);
        let part = path.iter().flat_map(|line| self.material.stretches(line)).next();
        let outline = part.and_then(|(part, _)| colour(&self.material.regions[part].outline.segments));
        outline.is_some_and(|own| Some(own) != colour(path))
    }

    /// Cuts the slits of hinges that are drawn with the outline's pen, and gives the other lines.
    fn without_hinges(&self, paths: Vec<Vec<Segment>>, judged: &mut Judged, notes: &mut Notes) -> Vec<Vec<Segment>> {
        let mut others = Vec::new();
        for (is_slit, path) in hinge_slits(&paths).into_iter().zip(paths) {
            if is_slit && !self.has_its_own_colour(&path) {
                notes.repair(
                    Code::OpenLine,
                    "cut on the line, with no allowance for the kerf: a hinge's slit",
                    path[0].start,
                );
                notes.suggest(Likelihood::Remote, ReadAs::OpenLines(Treatment::Mark));
                judged.features.push(self.open_cut(path));
            } else {
                others.push(path);
            }
        }
        others
    }

    /// A line in another colour than its part's outline is more likely to be marked than cut.
    fn suggest_treatments(&self, path: &[Segment], notes: &mut Notes) {
        let [likely, possible] = if self.has_its_own_colour(path) {
            [Treatment::Mark, Treatment::Cut]
        } else {
            [Treatment::Cut, Treatment::Mark]
        };
        notes.suggest(Likelihood::Likely, ReadAs::OpenLines(likely));
        notes.suggest(Likelihood::Possible, ReadAs::OpenLines(possible));
    }

    /// Open lines in a part that nothing says what to do with. They are left out, unless that would spoil the part.
    fn undecided(&self, paths: &[Vec<Segment>], judged: &mut Judged, notes: &mut Notes) {
        let (mut gaps, mut rest) = (Vec::new(), Vec::new());
        for group in near_groups(paths) {
            let is_one_hole = group.members.len() == 1 && group.is_open_by(TURNS_BACK) && group.size >= SMALLEST_HOLE;
            if is_one_hole || (group.is_open_by(ALL_BUT_CLOSES) && group.loose_ends <= 2 && !group.is_straight) {
                report_gap(group.gap, "a hole is open, or a line in a part is not closed", notes);
                gaps.extend(group.is_open_by(ALL_BUT_CLOSES).then(|| group.gap[0].distance(group.gap[1])));
                judged.broken.extend(group.members.iter().map(|&i| paths[i].clone()));
            } else {
                rest.push(group);
            }
        }
        let length: f64 = rest.iter().map(|group| group.length).sum();
        let edges: f64 = self.material.regions.iter().map(Region::edge_length).sum();
        let starts = || rest.iter().flat_map(|group| &group.members).map(|&i| paths[i][0].start);
        let unit = notes.shop_units;
        match rest.iter().find(|group| group.members.len() > 1).filter(|_| length > MUCH * edges) {
            Some(pattern) => notes.error(Code::OpenLine, pattern.gap[0], |at| {
                let lines = counted(starts().count(), "open line");
                format!(
                    "{lines} of {} in all lie in the parts, as at {at}. Say with --open-lines whether they are cut",
                    unit.about(length, 0)
                )
            }),
            None => starts().for_each(|at| notes.repair(Code::OpenLine, "not cut: an open line in a part", at)),
        }
        notes.suspects.extend(starts().filter(|_| length >= SLIP));
        notes.left_out += paths.iter().map(|path| path_length(path)).sum::<f64>();
        suggest_joining(&gaps, notes);
        if let Some(first) = paths.first().filter(|_| length >= SLIP || !judged.broken.is_empty()) {
            self.suggest_treatments(first, notes);
            notes.suggest(Likelihood::LastResort, ReadAs::OpenLines(Treatment::Ignore));
        }
    }

    fn outside(&self, paths: &[Vec<Segment>], judged: &mut Judged, notes: &mut Notes) {
        let (surrounding, mut gaps) = (self.surrounding(paths), Vec::new());
        let largest = self.material.regions.iter().map(|region| region.bounds().size().length()).fold(0.0, f64::max);
        for group in near_groups(paths) {
            let has_size = |[share, least]: [f64; 2]| group.size >= least.min(share * largest);
            let surrounds = group.members.iter().any(|&i| surrounding[i]);
            let turns_back = group.is_open_by(TURNS_BACK) && group.loose_ends <= 2 && has_size(SIZE_IF_TURNED_BACK);
            let all_but_closes = group.is_open_by(ALL_BUT_CLOSES) && has_size(SIZE_IF_ALL_BUT_CLOSED);
            let is_outline = surrounds || ((turns_back || all_but_closes) && !group.is_straight);
            let (at, own) = (group.gap[0], group.members.iter().map(|&i| paths[i].clone()));
            notes.left_out += group.length;
            if !is_outline {
                notes.repair(Code::LinesLeftOut, "not cut: a stray line that lies on no part", at);
                judged.strays.extend(own);
            } else if !self.options.ignore_open {
                report_gap(group.gap, "an outline is open", notes);
                notes.suggest(Likelihood::LastResort, ReadAs::IgnoreOpen);
                gaps.push(at.distance(group.gap[1]));
                judged.broken.extend(own);
            } else if surrounds {
                notes.repair(
                    Code::LinesLeftOut,
                    "not cut: an open outline. The loops within it may be its holes, but are cut as parts",
                    at,
                );
                notes.drops_an_outline = true;
            } else {
                notes.repair(Code::LinesLeftOut, "not cut: an open line that may be an outline", at);
            }
        }
        suggest_joining(&gaps, notes);
    }

    /// For each, whether it is one of several that stand round a loop, as an outline does round its hole.
    fn surrounding(&self, paths: &[Vec<Segment>]) -> Vec<bool> {
        let mut surrounding = vec![false; paths.len()];
        // An outline runs across none of its holes.
        let clear =
            paths.iter().enumerate().filter(|(_, path)| self.material.length_on_parts(path) <= self.options.reach());
        let (owners, lines): (Vec<usize>, Vec<Segment>) =
            clear.flat_map(|(i, path)| path.iter().map(move |&line| (i, line))).unzip();
        let (all, lines) = (path_bounds(&lines), SegmentIndex::new(lines));
        let regions = self.material.regions.iter().filter(|region| all.holds(region.bounds().centre()));
        // Several large loops with holes of their own are parts, and the lines round them divide the sheet.
        let with_holes: Vec<f64> = regions.clone().filter(|own| !own.holes.is_empty()).map(Region::area).collect();
        if with_holes.len() >= PARTS_WITH_HOLES && with_holes.iter().sum::<f64>() >= PARTS_AREA * all.area() {
            return surrounding;
        }
        for centre in regions.map(|region| region.bounds().centre()).take(MOST_SURROUNDED) {
            let first_met = |k: usize| {
                let direction = Point::polar(TAU * (k as f64 + 0.5) / SURROUNDED[1] as f64);
                let ray = Segment::line(centre, centre + direction * all.size().length());
                lines.first_met(ray, |_| true).map(|(i, _)| owners[i])
            };
            let met: Vec<usize> = (0..SURROUNDED[1]).filter_map(first_met).collect();
            if met.len() >= SURROUNDED[0] {
                met.into_iter().for_each(|path| surrounding[path] = true);
            }
        }
        surrounding
    }
}

fn report_gap([from, to]: [Point; 2], what: &str, notes: &mut Notes) {
    let (width, other) = (notes.shop_units.about(from.distance(to), 3), notes.shown(to));
    notes.error(Code::OpenOutline, from, |at| {
        format!("{what}: a gap of {width} between {at} and {other}. Close it, or delete the line")
    });
}

fn suggest_joining(gaps: &[f64], notes: &mut Notes) {
    if let Some(widest) = gaps.iter().copied().filter(|&gap| gap < WIDEST_GAP).max_by(f64::total_cmp) {
        let tenths = (10.0 * widest).floor() + 1.0;
        notes.suggest(Likelihood::Likely, ReadAs::JoinTolerance(tenths / 10.0, notes.shop_units));
    }
}
