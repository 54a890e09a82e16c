//! A sheet's starts, tabs and order as the operator sees them, and the changes that can be made to them by hand.

use serde::Deserialize;

use super::cutting::Program;
use crate::geometry::tolerance::LARGEST;
use crate::geometry::{Point, point};
use crate::model::{Batch, Code, FixedStart, OwnPath, Result, Sheet, refuse};
use crate::toolpath::{Purpose, Start};

/// A tab within this distance of a place is the one that is meant.
const SAME_TAB: f64 = 0.5;

/// Of one part. Its places are on the sheet.
#[derive(Clone, Copy, Deserialize)]
#[serde(tag = "edit", rename_all = "kebab-case")]
pub enum PathEdit {
    /// For the outline or the hole that is nearest.
    Start {
        at: [f64; 2],
    },
    /// With no `from` one is added, and with no `to` it is removed.
    Tab {
        from: Option<[f64; 2]>,
        to: Option<[f64; 2]>,
    },
    Earlier,
    Later,
    /// It goes back to the job's rules.
    Reset,
}

/// A place on the edge of the part that has that place on its sheet.
#[derive(Clone, Copy)]
pub struct Handle {
    pub part: usize,
    pub at: Point,
}

/// A sheet with the program that was made for it.
#[derive(Clone, Copy)]
pub struct Routed<'a> {
    pub batch: &'a Batch,
    pub sheet: &'a Sheet,
    pub program: &'a Program,
}

impl Routed<'_> {
    /// A cut that only goes on after a tab has none.
    pub fn starts(&self) -> Vec<Handle> {
        let mut starts = Vec::new();
        let mut is_after_tab = false;
        for stroke in self.program.strokes_for(Purpose::Contour) {
            let parts = stroke.paths.iter().map(|path| path.placement);
            starts.extend(stroke.entry().filter(|_| !is_after_tab).and_then(|at| self.on_nearest(parts, at)));
            is_after_tab = stroke.before_tab;
        }
        starts
    }

    pub fn tabs(&self) -> Vec<Handle> {
        let (placements, kerf) = (&self.sheet.placements, self.batch.spacing().kerf);
        let boxes: Vec<_> = placements.iter().map(|own| own.bounds(self.batch).grown(kerf + SAME_TAB)).collect();
        let handle = |&at: &Point| self.on_nearest((0..boxes.len()).filter(|&part| boxes[part].holds(at)), at);
        self.program.tabs.iter().filter_map(handle).collect()
    }

    /// The parts, as they are finished.
    pub fn order(&self) -> Vec<usize> {
        let mut last_cuts = vec![0; self.sheet.placements.len()];
        for (number, stroke) in self.program.strokes_for(Purpose::Contour).enumerate() {
            stroke.paths.iter().for_each(|path| last_cuts[path.placement] = number);
        }
        let mut order: Vec<usize> = (0..last_cuts.len()).collect();
        order.sort_by_key(|&part| last_cuts[part]);
        order
    }

    /// Of two parts that share an edge, one whose tabs were placed by hand has it.
    fn on_nearest(&self, parts: impl Iterator<Item = usize>, at: Point) -> Option<Handle> {
        let distance = |&part: &usize| {
            let on_part = self.on_part(part, at);
            let own_tabs = self.sheet.own_paths.get(&part).and_then(|own| own.tabs.as_ref());
            let is_own = own_tabs.into_iter().flatten().any(|&[x, y]| point(x, y).distance(on_part) < SAME_TAB);
            if is_own { -1.0 } else { self.on_edge(part, on_part).at.distance(on_part) }
        };
        parts.min_by(|a, b| distance(a).total_cmp(&distance(b))).map(|part| Handle { part, at })
    }

    fn on_part(&self, part: usize, on_sheet: Point) -> Point {
        let map = self.sheet.placements[part].transform();
        map.unturn(on_sheet - map.origin)
    }

    fn on_edge(&self, part: usize, on_part: Point) -> FixedStart {
        FixedStart::nearest(&self.batch.centres()[self.sheet.placements[part].item], on_part)
    }

    /// The sheet as it is to be routed again.
    pub fn edited(&self, part: usize, edit: PathEdit) -> Result<Sheet> {
        let mut sheet = self.sheet.clone();
        let on_edge = |[x, y]: [f64; 2]| match x.abs().max(y.abs()) <= LARGEST {
            true => Ok(self.on_edge(part, self.on_part(part, point(x, y)))),
            false => Err(Code::BadRequest.error("that place is out of range. Choose one on the part's edge")),
        };
        match edit {
            PathEdit::Start { at } => {
                let (start, starts) = (on_edge(at)?, &mut sheet.own_paths.entry(part).or_default().starts);
                starts.retain(|&[x, y]| self.on_edge(part, point(x, y)).contour != start.contour);
                starts.push(start.at.pair());
            }
            PathEdit::Tab { from, to } => {
                let mut tabs: Vec<Point> =
                    self.tabs().iter().filter(|own| own.part == part).map(|own| own.at).collect();
                if let Some([x, y]) = from
                    && tabs.extract_if(.., |own| own.distance(point(x, y)) < SAME_TAB).count() == 0
                {
                    refuse!(OutOfDate, "the part has no tab there. Look at it again");
                }
                let places = tabs.into_iter().map(Point::pair).chain(to);
                let places = places.map(|at| Ok(on_edge(at)?.at.pair())).collect::<Result<_>>()?;
                sheet.own_paths.entry(part).or_default().tabs = Some(places);
            }
            PathEdit::Earlier | PathEdit::Later => {
                let (mut order, other) = (self.order(), self.other_turn(part, edit)?);
                let own = self.turn_of(part);
                order.swap(own, other);
                // Parts that have a turn come first, so all before these two need theirs.
                for (turn, &part) in order.iter().enumerate() {
                    let had_one = sheet.own_paths.get(&part).is_some_and(|path| path.cut_order.is_some());
                    if turn <= own.max(other) || had_one {
                        sheet.own_paths.entry(part).or_default().cut_order = Some(turn as u32 + 1);
                    }
                }
            }
            PathEdit::Reset => _ = sheet.own_paths.insert(part, OwnPath::default()),
        }
        sheet.own_paths.retain(|_, own| *own != OwnPath::default());
        Ok(sheet)
    }

    fn turn_of(&self, part: usize) -> usize {
        self.order().iter().position(|&own| own == part).unwrap_or_default()
    }

    /// The turn that the part is to have in place of its own.
    fn other_turn(&self, part: usize, edit: PathEdit) -> Result<usize> {
        let (own, is_earlier) = (self.turn_of(part), matches!(edit, PathEdit::Earlier));
        let other = if is_earlier { own.checked_sub(1) } else { Some(own + 1) };
        other.filter(|&turn| turn < self.sheet.placements.len()).ok_or_else(|| {
            Code::NotAsFixed.error(format!("that part is cut {} already", if is_earlier { "first" } else { "last" }))
        })
    }

    /// The rules that keep a cut safe come first, so the sheet as it is routed `now` may not have the change.
    pub fn require_heeded(&self, now: &Self, part: usize, edit: PathEdit) -> Result<()> {
        let count = |own: &Self, key: &str| own.program.not_as_fixed.iter().filter(|own| own.key == key).count();
        let worse = now.program.not_as_fixed.iter().find(|own| count(now, own.key) > count(self, own.key));
        if let Some(unheeded) = worse.filter(|_| !matches!(edit, PathEdit::Reset)) {
            refuse!(NotAsFixed, "that change is not made, since {}", unheeded.reason());
        }
        let why = match edit {
            PathEdit::Tab { from: Some([x, y]), to: None }
                if now.program.tabs.iter().any(|own| own.distance(point(x, y)) < SAME_TAB) =>
            {
                "that tab also holds the part or the scrap beside it"
            }
            PathEdit::Earlier | PathEdit::Later if now.turn_of(part) != self.other_turn(part, edit)? => {
                "the two parts are finished by one cut"
            }
            _ if now.scars() > self.scars() && !matches!(edit, PathEdit::Reset) => {
                "a pierce would then lie on a part's edge"
            }
            _ => return Ok(()),
        };
        refuse!(NotAsFixed, "that change is not made, since {why}")
    }

    /// With no leads, every pierce is on an edge by request.
    fn scars(&self) -> usize {
        if self.batch.bed().lead_in > 0.0 { self.program.starts(Start::OnEdge).count() } else { 0 }
    }
}
