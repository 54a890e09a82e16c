//! Closed loops made sound: each simple, and none doubled.

use rayon::prelude::*;

use super::crossing::{is_thin, untangled};
use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::geometry::tolerance::{NOISE, WELD};
use crate::geometry::{Bounds, BoxIndex, Contour, Segment, SegmentIndex, path_slice};
use crate::model::Code;

/// A hairline spike that is shorter than this is a slip, not a slit.
const SHORTEST_SLIT: f64 = 1.0;

#[derive(Clone, Default)]
pub struct Sound {
    /// Anticlockwise.
    pub loops: Vec<Contour>,
    /// The loops that cross themselves.
    pub crossed: Vec<Contour>,
    /// Where a loop ran in and back along one line.
    pub slits: Vec<Vec<Segment>>,
}

pub fn sound(loops: Vec<Contour>, options: &ReadOptions, notes: &mut Notes) -> Sound {
    let results: Vec<_> = loops.par_iter().map(|own| untangled(own.merged(10.0 * NOISE), options.reach())).collect();
    let mut sound = Sound::default();
    for (drawn, result) in loops.into_iter().zip(results) {
        let Ok((contour, removed)) = result else {
            sound.crossed.push(drawn);
            continue;
        };
        for (at, knot) in removed {
            if knot.length() > 2.0 * SHORTEST_SLIT {
                sound.slits.push(path_slice(&knot.segments, 0.0, knot.length() / 2.0));
            } else {
                notes.repair(Code::Repaired, "removed a microscopic self-crossing", at);
            }
        }
        if !is_thin(&contour, WELD) {
            sound.loops.push(contour.wound(true));
        } else if let Some(segment) = contour.segments.first() {
            notes.repair(Code::Repaired, "removed a loop too thin to cut", segment.start);
        }
    }
    sound.loops = without_doubles(sound.loops, options.reach(), notes);
    sound
}

fn without_doubles(loops: Vec<Contour>, tolerance: f64, notes: &mut Notes) -> Vec<Contour> {
    let bounds: Vec<_> = loops.iter().map(Contour::bounds).collect();
    let corners = BoxIndex::new(bounds.iter().map(|b| Bounds::around(b.min, tolerance)));
    let follows = |a: &Contour, b: &Contour| {
        let index = SegmentIndex::new(b.segments.clone());
        a.segments.iter().flat_map(|s| [s.start, s.middle()]).all(|p| index.within(p, tolerance).next().is_some())
    };
    let mut double = vec![false; loops.len()];
    for i in 0..loops.len() {
        if double[i] {
            continue;
        }
        for j in corners.meeting(Bounds::around(bounds[i].min, 0.0)) {
            if j > i
                && !double[j]
                && bounds[i].max.distance(bounds[j].max) < 2.0 * tolerance
                && follows(&loops[i], &loops[j])
                && follows(&loops[j], &loops[i])
            {
                double[j] = true;
                notes.repair(Code::Repaired, "merged an outline that is drawn twice", loops[j].segments[0].start);
            }
        }
    }
    loops.into_iter().zip(double).filter(|(_, double)| !double).map(|(contour, _)| contour).collect()
}
