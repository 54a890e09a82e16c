//! The stretches of edge that two parts share, or leave a sliver between.

use crate::geometry::Point;
use crate::nest::{Catalogue, Placed};

/// Edges this close count as shared. It is well inside the distance at which the cut graph merges them.
pub(in crate::nest) const FLUSH: f64 = 0.002;

/// A stretch that one cut serves two parts on.
#[derive(Clone, Copy)]
pub struct Contact {
    pub parts: [usize; 2],
    pub ends: [Point; 2],
    /// It is not shared after all, and the web there is too thin to stand.
    pub is_sliver: bool,
}

impl Catalogue<'_> {
    /// Visits each stretch of `a` that faces a parallel edge of `b` within `reach`: its ends and the gap.
    #[inline]
    pub fn facing(&self, a: &Placed, b: &Placed, reach: f64, visit: impl FnMut([Point; 2], f64)) {
        self.facing_between(a, b, [-FLUSH, reach], visit);
    }

    /// The same for a gap between two limits. It is negative where the parts overlap.
    #[inline]
    pub fn facing_between(&self, a: &Placed, b: &Placed, gaps: [f64; 2], mut visit: impl FnMut([Point; 2], f64)) {
        let apart = b.at - a.at;
        for own in &self.poses[a.pose].flats {
            for other in self.poses[b.pose].flats.iter().filter(|other| own.opposes(other)) {
                let to_other = other.start + apart - own.start;
                let (gap, far) = (to_other.cross(own.heading), own.heading.dot(to_other));
                let (from, to) = ((far - other.length).max(0.0), far.min(own.length));
                if gap > gaps[0] && gap < gaps[1] && to - from > 5.0 * FLUSH {
                    visit([from, to].map(|along| a.at + own.start + own.heading * along), gap);
                }
            }
        }
    }

    /// Visits the ends of each stretch that the two share.
    #[inline]
    pub fn shared(&self, a: &Placed, b: &Placed, mut visit: impl FnMut([Point; 2])) {
        self.facing(a, b, FLUSH, |ends, _| visit(ends));
    }

    pub fn has_slivers(&self, parts: &[Placed]) -> bool {
        let mut contacts = Vec::new();
        if self.sliver_rule.is_some() {
            self.update_contacts(parts, &vec![true; parts.len()], &mut contacts);
        }
        contacts.iter().any(|contact| contact.is_sliver)
    }

    /// Brings `contacts` up to date after the parts flagged in `moved` have moved.
    pub fn update_contacts(&self, parts: &[Placed], moved: &[bool], contacts: &mut Vec<Contact>) {
        contacts.retain(|contact| !moved[contact.parts[0]] && !moved[contact.parts[1]]);
        let (rule, reach) = (self.sliver_rule, self.sliver_rule.map_or(FLUSH, |rule| rule.apart));
        let bounds = |part: &Placed| self.poses[part.pose].bounds.moved(part.at);
        for (i, part) in
            parts.iter().enumerate().filter(|(i, part)| moved[*i] && !self.poses[part.pose].flats.is_empty())
        {
            let near = bounds(part).grown(reach);
            for (j, other) in
                parts.iter().enumerate().filter(|&(j, other)| (j < i || !moved[j]) && near.meets(bounds(other)))
            {
                self.facing(part, other, reach, |ends, gap| {
                    let is_sliver = rule.is_some_and(|rule| rule.is_broken(gap, ends[0].distance(ends[1])));
                    contacts.extend((gap < FLUSH || is_sliver).then_some(Contact { parts: [i, j], ends, is_sliver }));
                });
            }
        }
    }
}
