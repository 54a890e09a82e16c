//! Shapes as the page draws them: SVG path data in millimetres, with Y up.

use super::views::{DrawingPicture, PartPicture};
use crate::drawing::Drawing;
use crate::geometry::{Bounds, Point, Region, Segment, Transform, path_bounds, svg_path};
use crate::model::{Feature, Operation};
use crate::report::Look;

pub fn lines<'a>(segments: impl IntoIterator<Item = &'a Segment>) -> String {
    svg_path(segments, &Transform::IDENTITY)
}

/// Left, bottom, width and height.
pub fn frame(bounds: Bounds) -> Vec<f64> {
    if bounds.is_empty() { vec![0.0, 0.0, 1.0, 1.0] } else { [bounds.min.pair(), bounds.size().pair()].concat() }
}

pub fn part_picture(region: &Region, features: &[Feature], at: Point) -> PartPicture {
    let map = Transform::shift(at);
    let of = |operation: Operation| {
        let lines = features.iter().filter(|own| own.operation == operation).flat_map(|own| &own.path);
        (Look::of(operation).key.into(), svg_path(lines, &map))
    };
    Operation::ALL.into_iter().map(of).chain([("outline".into(), svg_path(region.segments(), &map))]).collect()
}

/// Its parts where they were drawn, over every line that was to be cut.
pub fn drawing_picture(drawing: &Drawing) -> DrawingPicture {
    let parts = drawing.parts.iter().map(|part| part_picture(&part.region, &part.features, part.drawn_at));
    DrawingPicture {
        frame: frame(path_bounds(&drawing.strokes)),
        drawn: lines(&drawing.strokes),
        parts: parts.collect(),
    }
}
