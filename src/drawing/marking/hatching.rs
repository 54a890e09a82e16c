//! Closed shapes filled with lines, for engraving.

use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::drawing::topology::chain::chain;
use crate::drawing::topology::loops::sound;
use crate::drawing::topology::tree::Tree;
use crate::geometry::{Contour, Point, Rows, Segment, point, ring_edges};
use crate::model::Fill;

/// The most lines that one drawing's hatching may have.
const MOST_LINES: usize = 200_000;

/// The closed loops among some curves. Their repairs are of no account, since nothing is cut along them.
pub fn closed_shapes(curves: Vec<Vec<Segment>>, options: &ReadOptions) -> Result<Vec<Contour>, String> {
    let mut unheeded = Notes::default();
    let sound = sound(chain(curves, options, &mut unheeded)?.loops, options, &mut unheeded);
    Ok([sound.loops, sound.crossed.into_iter().map(|contour| contour.wound(true)).collect()].concat())
}

/// All that the shapes cover, with level lines across it. A loop within another is left clear.
pub fn hatch(shapes: Vec<Contour>, spacing: f64) -> Result<(Fill, Vec<Segment>), String> {
    let rings: Vec<Vec<Point>> = Tree::new(shapes).regions().iter().flat_map(Fill::rings_of).collect();
    let rows = Rows::across(&rings, point(1.0, 0.0), spacing);
    // Each line has two ends on the rings.
    let rise: f64 = rings.iter().flat_map(|ring| ring_edges(ring)).map(|(from, to)| (to.y - from.y).abs()).sum();
    if (rise / spacing / 2.0).max(rows.count as f64) > MOST_LINES as f64 {
        return Err(format!("its hatching is over the limit of {MOST_LINES} lines. Raise --hatch-spacing"));
    }
    let lines = rows.within(&[&rings]);
    Ok((Fill { rings, spacing }, lines))
}
