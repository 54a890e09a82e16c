//! Closed shapes filled with lines, for engraving.

use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::drawing::topology::chain::chain;
use crate::drawing::topology::loops::sound;
use crate::drawing::topology::tree::Tree;
use crate::geometry::{Bounds, Contour, Region, Segment, SegmentIndex, point};

/// The most lines that one drawing's hatching may have.
const MOST_LINES: usize = 200_000;
/// The error of the chords that stand for arcs.
const CHORD_ERROR: f64 = 0.01;

/// The closed loops among some curves. Their repairs are of no account, since nothing is cut along them.
pub fn closed_shapes(curves: Vec<Vec<Segment>>, options: &ReadOptions) -> Result<Vec<Contour>, String> {
    let mut unheeded = Notes::default();
    let sound = sound(chain(curves, options, &mut unheeded)?.loops, options, &mut unheeded);
    Ok([sound.loops, sound.crossed.into_iter().map(|contour| contour.wound(true)).collect()].concat())
}

/// Level lines across all that the shapes cover, back and forth. A loop within another is left clear.
pub fn hatch(shapes: Vec<Contour>, spacing: f64) -> Result<Vec<Segment>, String> {
    let regions = Tree::new(shapes).regions();
    let rings =
        regions.iter().flat_map(Region::contours).map(|contour| Contour::polygon(&contour.flattened(CHORD_ERROR)));
    let edges = SegmentIndex::new(rings.flat_map(|ring| ring.segments).collect());
    let all = Bounds::all(regions.iter().map(Region::bounds));
    let rows = if regions.is_empty() { 0 } else { (all.size().y / spacing).ceil() as usize };
    let mut lines = Vec::new();
    for row in 0..rows {
        let y = all.min.y + spacing * (row as f64 + 0.5);
        let across =
            edges.meeting(Bounds { min: point(all.min.x, y), max: point(all.max.x, y) }).map(|i| edges.segments[i]);
        let crossing = |edge: Segment| {
            let at = edge.start.lerp(edge.end, (y - edge.start.y) / edge.chord().y);
            ((edge.start.y > y) != (edge.end.y > y)).then_some((at, if edge.start.y > y { 1 } else { -1 }))
        };
        let mut crossings: Vec<_> = across.filter_map(crossing).collect();
        crossings.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
        let (mut depth, mut from) = (0, all.min);
        for (at, step) in crossings {
            from = if depth == 0 { at } else { from };
            depth += step;
            lines.extend((depth == 0).then(|| Segment::line(from, at)));
        }
        if lines.len().max(row) > MOST_LINES {
            return Err(format!("its hatching is over the limit of {MOST_LINES} lines. Raise --hatch-spacing"));
        }
    }
    Ok(lines)
}
