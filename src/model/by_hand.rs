//! What the operator has fixed of one part's toolpath, in place of the job's rules.

use serde::{Deserialize, Serialize};

use super::typed::{Bare, Place};
use super::units::Unit;
use crate::geometry::{Point, Region, Transform, point};

/// As it was typed. Its places are measured from the lower-left corner of the part's box, before the part is turned.
#[derive(Clone, Debug, Default)]
pub struct ByHand {
    /// On its outline.
    pub tabs: Option<u32>,
    pub tab_at: Vec<Place>,
    pub start_at: Vec<Place>,
    pub pierce_at: Vec<Place>,
    /// Parts that have one are cut first on their sheet, the lowest first.
    pub cut_order: Option<u32>,
}

impl Bare for ByHand {
    fn read_in(&mut self, unit: Unit) -> bool {
        self.tab_at.read_in(unit) | self.start_at.read_in(unit) | self.pierce_at.read_in(unit)
    }
}

/// What is fixed for one copy on a layout, over what its part has. Its places are measured in the same way, in millimetres.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OwnPath {
    /// It has these tabs and no others.
    pub tabs: Option<Vec<[f64; 2]>>,
    pub starts: Vec<[f64; 2]>,
    pub cut_order: Option<u32>,
}

/// What is fixed, on the part's centre lines.
#[derive(Clone, Default)]
pub struct Fixed {
    pub tab_count: Option<usize>,
    /// The rule adds none, not even on a slug.
    pub has_all_its_tabs: bool,
    /// The middle of each.
    pub tabs: Vec<Point>,
    /// One at most on each contour.
    pub starts: Vec<FixedStart>,
    pub cut_order: Option<u32>,
}

#[derive(Clone, Copy)]
pub struct FixedStart {
    /// The place of its contour among the part's.
    pub contour: usize,
    pub at: Point,
    /// Where a straight lead comes from.
    pub pierce: Option<Point>,
}

impl FixedStart {
    pub fn nearest(centre: &Region, to: Point) -> Self {
        let feet = centre.contours().enumerate().flat_map(|(contour, own)| {
            own.segments.iter().map(move |line| Self { contour, at: line.at(line.nearest(to)), pierce: None })
        });
        feet.min_by(|a, b| a.at.distance(to).total_cmp(&b.at.distance(to))).expect("a part has an outline")
    }
}

impl Fixed {
    /// For a copy that has its `own` path. The kerf may have changed since, so each place is found again.
    pub fn under(&self, own: Option<&OwnPath>, centre: &Region) -> Self {
        let Some(own) = own else { return self.clone() };
        let on_an_edge = |&[x, y]: &[f64; 2]| FixedStart::nearest(centre, point(x, y));
        let mut fixed = Self { cut_order: own.cut_order.or(self.cut_order), ..self.clone() };
        if let Some(tabs) = &own.tabs {
            fixed.tabs = tabs.iter().map(|at| on_an_edge(at).at).collect();
            (fixed.tab_count, fixed.has_all_its_tabs) = (Some(0), true);
        }
        for start in own.starts.iter().map(on_an_edge) {
            fixed.starts.retain(|other| other.contour != start.contour);
            fixed.starts.push(start);
        }
        fixed
    }

    pub fn mapped(&self, map: &Transform) -> Self {
        let start =
            |own: &FixedStart| FixedStart { at: map.apply(own.at), pierce: own.pierce.map(|at| map.apply(at)), ..*own };
        Self {
            tabs: self.tabs.iter().map(|&at| map.apply(at)).collect(),
            starts: self.starts.iter().map(start).collect(),
            ..*self
        }
    }
}
