//! Lines and arcs as the data of an SVG path.

use super::point::{Point, Transform};
use super::segment::Segment;
use crate::text::trimmed;

const DECIMALS: usize = 4;

/// A segment that does not start where the last one ended starts a new line.
pub fn svg_path<'a>(path: impl IntoIterator<Item = &'a Segment>, map: &Transform) -> String {
    let place = |p: Point| format!("{} {}", trimmed(p.x, DECIMALS), trimmed(p.y, DECIMALS));
    let (mut words, mut here) = (Vec::new(), None::<Point>);
    for whole in path.into_iter().map(|segment| segment.mapped(map)) {
        if here.replace(whole.end).is_none_or(|here| here.distance(whole.start) > super::tolerance::SAME_CUT) {
            words.push(format!("M{}", place(whole.start)));
        }
        // A radius fixes the centre poorly near half a turn.
        let halves =
            if whole.bulge.abs() > 0.5 { vec![whole.slice(0.0, 0.5), whole.slice(0.5, 1.0)] } else { vec![whole] };
        words.extend(halves.iter().map(
            |segment| match segment.is_arc().then(|| trimmed(segment.radius(), DECIMALS)) {
                Some(radius) => {
                    format!("A{radius} {radius} 0 0 {} {}", u8::from(segment.bulge > 0.0), place(segment.end))
                }
                None => format!("L{}", place(segment.end)),
            },
        ));
    }
    words.join(" ")
}
