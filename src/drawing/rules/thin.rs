//! Warnings of what will not survive the cut, with the size at which it would.

use crate::geometry::Point;
use crate::geometry::tolerance::SAME_SHARE;
use crate::model::{Code, Diagnostic, Part, Thin, Unit, thin_places};
use crate::text::{at_and_more, trimmed};

/// A design that would need more enlargement than this needs redrawing.
const MOST_ENLARGEMENT: f64 = 50.0;

/// What the operator can do about a thin web.
#[derive(Clone, Copy)]
pub enum Cure {
    /// The parts have been enlarged by so much, and are so wide in all.
    Enlarge {
        enlargement: f64,
        width: f64,
    },
    WiderBridges,
    Widen,
    NestAgain,
}

impl Cure {
    /// For a web that is too thin by that factor.
    fn advice(self, factor: f64, unit: Unit) -> (String, Option<&'static str>) {
        match self {
            Self::Enlarge { enlargement, width } if factor <= MOST_ENLARGEMENT => {
                // Rounded up, or it would fall just short.
                let scale = (100.0 * factor * enlargement - SAME_SHARE).ceil() / 100.0;
                let (shown, wide) = (trimmed(scale, 2), unit.about(width * scale / enlargement, 0));
                (format!("Widen it, or give --scale {shown}, which makes the design {wide} wide"), Some("scale"))
            }
            Self::WiderBridges => ("Give a wider --bridge-width".into(), Some("bridge-width")),
            Self::NestAgain => {
                ("A saved layout keeps its parts, so nest the drawing again for this material".into(), None)
            }
            Self::Enlarge { .. } | Self::Widen => ("Widen it".into(), None),
        }
    }
}

/// One for the parts' webs and one for their points.
pub fn thin_warnings(parts: &[&Part], least: f64, cure: Cure, unit: Unit) -> Vec<Diagnostic> {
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
        let (advice, setting) = cure.advice(factor, unit);
        let message = format!("a web of {is} may not survive the cut, which needs {needs}, {at}. {advice}");
        warnings.push(Code::TooThin.warning(message).changing(setting).at(webs.iter().map(|own| own.2)));
    }
    if let Some(&(_, at, _)) = points.first() {
        let message =
            format!("a sharp point may burn back to where it is {needs} wide, {}", at_and_more(at, points.len()));
        warnings.push(Code::TooThin.warning(message).at(points.iter().map(|own| own.2)));
    }
    warnings
}
