//! Which points a filled figure covers, within its clipping paths and masks.

use std::cell::{Cell, OnceCell};

use super::curves::closed;
use super::{Clip, Figure, FillRule};
use crate::geometry::{Bounds, BoxIndex, Contour, Fitter, Point, Segment, SegmentIndex};

/// How often one picture's shapes may be asked whether they cover a point.
const MOST_QUESTIONS: usize = 20_000_000;
const MOST_CLIPS_AT_ONCE: usize = 256;

/// The inside of one figure's path, whatever clips it.
struct Area {
    edges: SegmentIndex,
    rule: FillRule,
}

struct FittedClip {
    figures: Vec<Figure>,
    areas: Vec<OnceCell<Area>>,
    within: Option<usize>,
    /// It is only this rectangle, as most are.
    rectangle: Option<Bounds>,
}

pub struct Areas<'a> {
    figures: &'a [Figure],
    areas: Vec<OnceCell<Area>>,
    clips: Vec<FittedClip>,
    questions: Cell<usize>,
}

/// Some of the figures, to be looked up by place.
pub struct Stack {
    members: Vec<usize>,
    boxes: BoxIndex,
}

impl Area {
    fn of(figure: &Figure) -> Self {
        let rule = figure.shape.fill.map_or(FillRule::NonZero, |fill| fill.rule);
        Self { edges: SegmentIndex::new(figure.runs.iter().flat_map(|run| closed(run)).collect()), rule }
    }

    fn holds(&self, at: Point) -> bool {
        match self.rule {
            FillRule::NonZero => self.edges.winding(at) != 0,
            FillRule::EvenOdd => self.edges.encloses(at),
        }
    }
}

fn shows(figure: &Figure) -> bool {
    figure.shape.fill.is_some_and(|fill| fill.paint.is_white())
}

impl FittedClip {
    fn new(clip: Clip, fitter: &mut Fitter) -> Result<Self, String> {
        let figures = clip.shapes.into_iter().map(|shape| Figure::new(shape, fitter)).collect::<Result<Vec<_>, _>>()?;
        let rectangle = match &figures[..] {
            [only] if shows(only) && only.shape.clip.is_none() && only.is_rectangle() => Some(only.bounds),
            _ => None,
        };
        Ok(Self { areas: figures.iter().map(|_| OnceCell::new()).collect(), figures, within: clip.within, rectangle })
    }

    fn area(&self, figure: usize) -> &Area {
        self.areas[figure].get_or_init(|| Area::of(&self.figures[figure]))
    }
}

impl Figure {
    /// With level and upright sides.
    pub(super) fn is_rectangle(&self) -> bool {
        /// The least share of its box that it fills.
        const FULL: f64 = 0.99999;
        let [run] = &self.runs[..] else { return false };
        Contour { segments: closed(run) }.area().abs() >= FULL * self.bounds.area() && self.bounds.area() > 0.0
    }
}

impl<'a> Areas<'a> {
    pub fn new(figures: &'a [Figure], clips: Vec<Clip>, fitter: &mut Fitter) -> Result<Self, String> {
        let mut weights: Vec<usize> = Vec::new();
        for clip in &clips {
            let others = clip.shapes.iter().filter_map(|shape| shape.clip).chain(clip.within);
            weights.push(1 + others.map(|other| weights[other]).sum::<usize>());
            if weights.last().is_some_and(|&weight| weight > MOST_CLIPS_AT_ONCE) {
                return Err(format!(
                    "has a shape under more than the limit of {MOST_CLIPS_AT_ONCE} clipping paths. Release them"
                ));
            }
        }
        let clips = clips.into_iter().map(|clip| FittedClip::new(clip, fitter)).collect::<Result<_, _>>()?;
        Ok(Self { figures, areas: figures.iter().map(|_| OnceCell::new()).collect(), clips, questions: Cell::new(0) })
    }

    /// Past the limit every answer is no, so that the work ends quickly.
    fn may_ask(&self) -> bool {
        self.questions.replace(self.questions.get() + 1) < MOST_QUESTIONS
    }

    pub fn require_within_limit(&self) -> Result<(), String> {
        if self.may_ask() {
            return Ok(());
        }
        Err("has too many shapes that lie on one another. Merge them, or delete those that are not to be cut".into())
    }

    pub fn edges(&self, figure: usize) -> &SegmentIndex {
        &self.area(figure).edges
    }

    fn area(&self, figure: usize) -> &Area {
        self.areas[figure].get_or_init(|| Area::of(&self.figures[figure]))
    }

    pub fn covers(&self, figure: usize, at: Point) -> bool {
        self.may_ask() && self.area(figure).holds(at) && self.lets_through(self.figures[figure].shape.clip, at)
    }

    pub fn lets_through(&self, clip: Option<usize>, at: Point) -> bool {
        let Some(clip) = clip.map(|clip| &self.clips[clip]) else { return true };
        let covers = |&(i, figure): &(usize, &Figure)| {
            self.may_ask()
                && figure.bounds.holds(at)
                && clip.area(i).holds(at)
                && self.lets_through(figure.shape.clip, at)
        };
        let top = clip.figures.iter().enumerate().rfind(covers);
        top.is_some_and(|(_, figure)| shows(figure)) && self.lets_through(clip.within, at)
    }

    /// Whether a clip may hide some of that box.
    pub fn may_hide(&self, clip: Option<usize>, bounds: Bounds) -> bool {
        clip.map(|clip| &self.clips[clip]).is_some_and(|clip| {
            !clip.rectangle.is_some_and(|rectangle| rectangle.encloses(bounds)) || self.may_hide(clip.within, bounds)
        })
    }

    /// The edges of a clip that meet that box.
    pub fn clip_edges(&self, clip: Option<usize>, bounds: Bounds) -> Vec<Segment> {
        let Some(clip) = clip.map(|clip| &self.clips[clip]) else { return Vec::new() };
        let mut edges = self.clip_edges(clip.within, bounds);
        for (i, figure) in clip.figures.iter().enumerate().filter(|(_, own)| self.may_ask() && own.bounds.meets(bounds))
        {
            let own = &clip.area(i).edges;
            edges.extend(own.meeting(bounds).map(|edge| own.segments[edge]));
            edges.extend(self.clip_edges(figure.shape.clip, bounds));
        }
        edges
    }

    pub fn stack(&self, members: Vec<usize>) -> Stack {
        Stack { boxes: BoxIndex::new(members.iter().map(|&member| self.figures[member].bounds)), members }
    }

    /// Those of a stack whose boxes meet that one, the uppermost first.
    pub fn near(&self, stack: &Stack, bounds: Bounds) -> Vec<usize> {
        let meeting = stack.boxes.meeting(bounds).take_while(|_| self.may_ask());
        let mut near: Vec<usize> = meeting.map(|i| stack.members[i]).collect();
        near.sort_unstable_by(|a, b| b.cmp(a));
        near
    }

    /// The uppermost of a stack that covers the point and is painted before the figure of that number.
    pub fn top_below(&self, stack: &Stack, figure: usize, at: Point) -> Option<usize> {
        self.near(stack, Bounds::around(at, 0.0)).into_iter().find(|&own| own < figure && self.covers(own, at))
    }
}
