//! Parts as elastic shapes that only slide: each overlap is a spring, pressed by its depth in the no-fit polygon.

use super::field::Field;
use super::lanes::Octagons;
use crate::geometry::{Bounds, Point, point};
use crate::nest::check::slivers::SliverRule;
use crate::nest::shapes::catalogue::Oriented;
use crate::nest::shapes::contact::FLUSH;
use crate::nest::{Catalogue, Placed};

/// A shorter shared edge, as a share of a mean part's size, is not held together.
const SHORTEST_GLUED: f64 = 0.2;

/// The variables are the x and y of each moving part, and then the sheet's length.
pub struct Springs<'a> {
    catalogue: &'a Catalogue<'a>,
    usable: Bounds,
    sliver_rule: Option<SliverRule>,
    moving: usize,
    parts: Vec<Placed>,
    /// Parts are paired if they are this near, and paired anew once one has gone half as far from its anchor.
    skin: f64,
    anchors: Vec<Point>,
    pairs: Vec<Pair<'a>>,
    glue: Vec<Glue>,
}

/// A shared edge, along which two moving parts may slide, but which pulls if they part.
struct Glue {
    parts: [usize; 2],
    /// Into the first part.
    inward: Point,
    /// How far the first is from the second that way.
    at_rest: f64,
}

struct Pair<'a> {
    parts: [usize; 2],
    between: &'a Oriented,
    /// They are clear of each other while the square of their drift from this offset is less than this.
    clear: (Point, f64),
}

impl<'a> Springs<'a> {
    pub fn new(field: &Field<'a>, skin: f64) -> Self {
        let Field { catalogue, usable, sliver_rule, moving, .. } = *field;
        let (parts, anchors, pairs) = (field.parts.clone(), Vec::new(), Vec::new());
        let mut springs =
            Self { catalogue, usable, sliver_rule, moving, parts, skin, anchors, pairs, glue: Vec::new() };
        springs.pair_up();
        if field.reward.0 > 0.0 {
            springs.glue_edges(FLUSH);
        }
        springs
    }

    /// Their forces are added to `slope`.
    pub fn energy(&mut self, at: &[f64], slope: &mut [f64]) -> f64 {
        let mut has_strayed = false;
        for ((part, anchor), own) in self.parts.iter_mut().zip(&self.anchors).zip(at.chunks_exact(2)) {
            part.at = point(own[0], own[1]);
            let stray = part.at - *anchor;
            has_strayed |= 4.0 * stray.dot(stray) > self.skin * self.skin;
        }
        if has_strayed {
            self.pair_up();
        }
        self.between_parts(slope) + self.in_glue(slope) + self.against_edges(at[2 * self.moving], slope)
    }

    fn web(&self) -> f64 {
        self.sliver_rule.map_or(0.0, |rule| rule.apart)
    }

    fn pair_up(&mut self) {
        let reach = (std::f64::consts::SQRT_2 * (self.skin + self.web())) as f32;
        let (mut later, mut near) = (Octagons::default(), Vec::new());
        self.pairs.clear();
        self.anchors = self.parts.iter().map(|part| part.at).collect();
        for (i, part) in self.parts.iter().enumerate().rev() {
            let pose = &self.catalogue.poses[part.pose];
            if i < self.moving {
                let row = self.catalogue.row(part.pose);
                later.meeting(&pose.octagon_at(part.at, reach), &mut near);
                self.pairs.extend(near.iter().map(|&j| j as usize).map(|j| Pair {
                    parts: [i, j],
                    between: row.against(self.parts[j].pose),
                    clear: (Point::ZERO, 0.0),
                }));
            }
            later.set(i, Some(pose.octagon_at(part.at, 0.0)));
        }
    }

    /// Glues the edges that are now within `reach` of being shared, and no others.
    pub fn glue_edges(&mut self, reach: f64) {
        self.glue.clear();
        for parts in self.pairs.iter().map(|pair| pair.parts).filter(|parts| parts[1] < self.moving) {
            let [a, b] = parts.map(|part| self.parts[part]);
            self.catalogue.facing_between(&a, &b, [-reach, reach], |[from, to], gap| {
                if from.distance(to) > SHORTEST_GLUED * self.catalogue.mean_size {
                    let inward = (to - from).unit().left();
                    self.glue.push(Glue { parts, inward, at_rest: inward.dot(a.at - b.at) - gap });
                }
            });
        }
    }

    fn in_glue(&self, slope: &mut [f64]) -> f64 {
        let mut energy = 0.0;
        for &Glue { parts: [i, j], inward, at_rest } in &self.glue {
            let gap = (inward.dot(self.parts[i].at - self.parts[j].at) - at_rest).max(0.0);
            energy += gap * gap / 2.0;
            add_slope(slope, i, inward * gap);
            add_slope(slope, j, inward * -gap);
        }
        energy
    }

    fn between_parts(&mut self, slope: &mut [f64]) -> f64 {
        let (mut energy, web) = (0.0, self.web());
        for pair in &mut self.pairs {
            let [i, j] = pair.parts;
            let offset = self.parts[i].at - self.parts[j].at;
            let drift = offset - pair.clear.0;
            if drift.dot(drift) < pair.clear.1 {
                continue;
            }
            let mut press = |way_out: Point| {
                energy += way_out.dot(way_out) / 2.0;
                add_slope(slope, i, -way_out);
                if j < self.moving {
                    add_slope(slope, j, way_out);
                }
            };
            let Oriented { nfp, map } = pair.between;
            let p = map.unturn(offset);
            let probe = nfp.lanes.probe(p);
            if probe.inside {
                press(map.direction(nfp.way_out(p, probe) - p));
            } else if f64::from(probe.distance) > web {
                pair.clear = (offset, (f64::from(probe.distance) - web).powi(2));
                continue;
            }
            // A sliver closes or opens, whichever is nearer.
            let Some(rule) = self.sliver_rule else { continue };
            self.catalogue.facing(&self.parts[i], &self.parts[j], web, |[from, to], gap| {
                if gap > 0.0 && from.distance(to) > rule.shortest {
                    press((to - from).unit().left() * if gap < web / 2.0 { -gap } else { web - gap });
                }
            });
        }
        energy
    }

    fn against_edges(&self, end: f64, slope: &mut [f64]) -> f64 {
        let (mut energy, Bounds { min, max }) = (0.0, self.usable);
        for (i, part) in self.parts[..self.moving].iter().enumerate() {
            let own = self.catalogue.poses[part.pose].bounds.moved(part.at);
            let over = point((own.max.x - end).max(0.0), (own.max.y - max.y).max(0.0));
            let under = point((own.min.x - min.x).min(0.0), (own.min.y - min.y).min(0.0));
            energy += (over.dot(over) + under.dot(under)) / 2.0;
            add_slope(slope, i, over + under);
            slope[2 * self.moving] -= over.x;
        }
        energy
    }
}

#[inline]
fn add_slope(slope: &mut [f64], part: usize, more: Point) {
    slope[2 * part] += more.x;
    slope[2 * part + 1] += more.y;
}
