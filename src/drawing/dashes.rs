//! A line broken into the dashes that it is drawn with.

use crate::geometry::tolerance::{JOIN, NOISE};
use crate::geometry::{Segment, path_length, path_slice};

/// A dot is worked as a dash of this length, and a shorter gap would be closed again.
const SHORTEST: f64 = 2.5 * JOIN;

#[derive(Clone, Debug)]
pub struct Dashes {
    /// Where each dash starts and ends, from the start of the pattern.
    spans: Vec<[f64; 2]>,
    period: f64,
    /// How far into the pattern a line starts.
    offset: f64,
}

impl Dashes {
    /// A positive length is a dash, zero a dot and a negative length a gap. `None` if the line would be unbroken.
    pub fn new(pattern: impl IntoIterator<Item = f64>, offset: f64) -> Option<Self> {
        let (mut spans, mut period) = (Vec::<[f64; 2]>::new(), 0.0);
        for length in pattern {
            match spans.last_mut() {
                _ if length.is_sign_negative() => {}
                Some(last) if period - last[1] <= JOIN => last[1] = period + length.max(SHORTEST),
                _ => spans.push([period, period + length.max(SHORTEST)]),
            }
            period += length.abs();
        }
        let (first, last) = (spans.first()?, spans.last()?);
        let has_a_gap = spans.len() > 1 || first[0] + period - last[1] > JOIN;
        (has_a_gap && period.is_finite() && offset.is_finite()).then(|| Self {
            offset: offset.rem_euclid(period),
            spans,
            period,
        })
    }

    /// From lengths that are a dash and a gap by turns.
    pub fn alternating(lengths: &[f32], offset: f32, scale: f64) -> Option<Self> {
        // An odd number of them comes round only after two turns.
        let turns = lengths.iter().cycle().take(lengths.len() * (1 + lengths.len() % 2));
        let signed = turns.zip([1.0, -1.0].into_iter().cycle()).map(|(&own, sign)| sign * f64::from(own.abs()) * scale);
        Self::new(signed, f64::from(offset) * scale)
    }

    /// At most so many dashes lie along that path.
    pub fn count(&self, path: &[Segment]) -> f64 {
        (path_length(path) / self.period + 2.0) * self.spans.len() as f64
    }

    pub fn along(&self, path: &[Segment]) -> Vec<Vec<Segment>> {
        let length = path_length(path);
        let starts = (-1..).map(|turn| f64::from(turn) * self.period - self.offset).take_while(|&start| start < length);
        let spans = starts.flat_map(|start| self.spans.iter().map(move |span| span.map(|end| start + end)));
        let (mut dashes, mut next, mut passed) = (Vec::new(), 0, 0.0);
        for [from, to] in spans.filter(|[from, to]| to.min(length) - from.max(0.0) > NOISE) {
            while next + 1 < path.len() && passed + path[next].length() <= from {
                (next, passed) = (next + 1, passed + path[next].length());
            }
            let mut reached = passed;
            let is_reached = |segment: &&Segment| {
                reached += segment.length();
                reached - segment.length() < to
            };
            let count = path[next..].iter().take_while(is_reached).count();
            dashes.push(path_slice(&path[next..next + count], from - passed, to - passed));
        }
        dashes.retain(|dash| !dash.is_empty());
        dashes
    }
}
