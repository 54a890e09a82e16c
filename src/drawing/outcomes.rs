//! What really becomes of the lines of a layer that is to be cut. Open lines among them may be marked, or left out.

use super::layers::Role;
use super::read::Drawing;
use crate::geometry::{Point, Segment, SegmentIndex, Transform};

/// So many of a layer's lines are looked at.
const SAMPLES: usize = 200;
/// A line may have been moved this far to close a gap, or to lie on an arc.
const REACH: f64 = 0.25;
/// A lesser share of a layer's length is no outcome of its own. A bridge, for one, leaves a little of each letter uncut.
const LEAST_SHARE: f64 = 0.2;

/// The lines of a drawing's parts, where they were drawn.
pub struct Outcomes<'a> {
    drawing: &'a Drawing,
    cut: SegmentIndex,
    marked: SegmentIndex,
}

impl<'a> Outcomes<'a> {
    pub fn of(drawing: &'a Drawing) -> Self {
        let (mut cut, mut marked) = (Vec::new(), Vec::new());
        for part in &drawing.parts {
            let as_drawn = |line: &Segment| line.mapped(&Transform::shift(part.drawn_at));
            cut.extend(part.region.segments().map(as_drawn));
            for feature in &part.features {
                if feature.operation.is_mark() { &mut marked } else { &mut cut }
                    .extend(feature.path.iter().map(as_drawn));
            }
        }
        Self { drawing, cut: SegmentIndex::new(cut), marked: SegmentIndex::new(marked) }
    }

    /// `None` if that layer has no line to be cut, or if the drawing is refused.
    pub fn of_layer(&self, layer: usize) -> Option<Vec<Role>> {
        let Drawing { strokes, stroke_layers, parts, .. } = self.drawing;
        let own: Vec<&Segment> =
            strokes.iter().zip(stroke_layers).filter(|own| *own.1 == layer).map(|own| own.0).collect();
        if own.is_empty() || parts.is_empty() {
            return None;
        }
        let samples = own.iter().step_by(own.len().div_ceil(SAMPLES));
        let samples: Vec<(Role, f64)> = samples.map(|line| (self.at(line.middle()), line.length())).collect();
        let whole: f64 = samples.iter().map(|own| own.1).sum();
        let length = |role: &Role| samples.iter().filter(|own| own.0 == *role).map(|own| own.1).sum::<f64>();
        // To cut even a little is worth saying.
        let counts = |role: &Role| length(role) > if *role == Role::Cut { 0.0 } else { LEAST_SHARE * whole };
        Some([Role::Cut, Role::Mark, Role::IGNORED].into_iter().filter(counts).collect())
    }

    fn at(&self, place: Point) -> Role {
        let distance = |lines: &SegmentIndex| lines.clearance(place, REACH);
        match (distance(&self.cut), distance(&self.marked)) {
            (cut, marked) if cut.min(marked) >= REACH => Role::IGNORED,
            (cut, marked) if cut <= marked => Role::Cut,
            _ => Role::Mark,
        }
    }
}
