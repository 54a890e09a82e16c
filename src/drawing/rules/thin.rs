//! Warnings of what will not survive the cut, with the size at which it would.

use crate::geometry::Point;
use crate::geometry::tolerance::SAME_SHARE;
use crate::model::{Code, Diagnostic, Part, Thin, Unit, thin_places};
use crate::text::{at_and_more, trimmed};

/// A design that would need more enlargement than this needs redrawing.
const MOST_ENLARGEMENT: f64 = 50.0;

/// Of a drawing's parts as they now are.
#[derive(Clone, Copy)]
pub struct Size {
    pub enlargement: f64,
    pub width: f64,
}

/// One for the parts' webs and one for their points. If they can be made at another `size`, it is offered.
pub fn thin_warnings(parts: &[&Part], least: f64, size: Option<Size>, unit: Unit) -> Vec<Diagnostic> {
    let of_part = |&part: &&Part| {
        thin_places(&part.region, least)
            .into_iter()
            .map(move |thin| (thin, part.as_drawn(thin.at), thin.at + part.drawn_at))
            .collect::<Vec<_>>()
    };
    let mut all: Vec<(Thin, Point, Point)> = parts.iter().flat_map(of_part).collect();
    all.sort_by(|a, b| a.0.width.total_cmp(&b.0.width));
    let (points, webs): (Vec<_>, Vec<_>) = all.into_iter().partition(|own| own.0.is_point);
    let (mut warnings, needs) = (Vec::new(), unit.about(least, 1));
    if let Some(&(narrowest, at, _)) = webs.first() {
        let (is, at, factor) = (unit.about(narrowest.width, 2), at_and_more(at, webs.len()), least / narrowest.width);
        let advice =
            size.filter(|_| factor <= MOST_ENLARGEMENT).map_or("Widen it".into(), |Size { enlargement, width }| {
                // Rounded up, or it would fall just short.
                let scale = (100.0 * factor * enlargement - SAME_SHARE).ceil() / 100.0;
                format!(
                    "Widen it, or give --scale {}, which makes the design {} wide",
                    trimmed(scale, 2),
                    unit.about(width * scale / enlargement, 0)
                )
            });
        let message = format!("a web of {is} may not survive the cut, which needs {needs}, {at}. {advice}");
        warnings.push(Code::TooThin.warning(message).changing(["scale"]).at(webs.iter().map(|own| own.2)));
    }
    if let Some(&(_, at, _)) = points.first() {
        let message =
            format!("a sharp point may burn back to where it is {needs} wide, {}", at_and_more(at, points.len()));
        warnings.push(Code::TooThin.warning(message).at(points.iter().map(|own| own.2)));
    }
    warnings
}
