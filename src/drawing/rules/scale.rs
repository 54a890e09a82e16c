//! Evidence that a drawing is read in the wrong unit: its size, and its features beside the kerf.

use super::rule::{Case, Rule};
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::options::ReadOptions;
use crate::geometry::{Contour, Point};
use crate::model::{Code, Part, ReadAs, Unit};

/// From a fingertip to a table.
const PLAUSIBLE: std::ops::RangeInclusive<f64> = 10.0..=3000.0;
/// With no unit in the header, so small a part is more often in inches if its header is imperial or it has a fine
/// feature; and if both hold.
const SMALL_WITH_ONE_SIGN: f64 = 25.0;
const SMALL_WITH_TWO: f64 = 60.0;
const FINE: f64 = 2.0;
/// So large a drawing is more often in millimetres, whatever larger unit its header names.
const LARGE_DRAWING: f64 = 4500.0;
/// A fine laser's kerf, which is the yardstick if no other is known.
const FINE_KERF: f64 = 0.2;
/// Hardly anyone cuts a hole that is narrower than this.
const PINHOLE: f64 = 0.8;
/// The share of the holes that must be too narrow to cut.
const MANY: f64 = 0.25;

/// Only ever offers another unit.
pub struct Scale<'a> {
    pub parts: &'a [Part],
    /// The size of all the lines, which stands in for the parts' if the drawing gives none.
    pub extent: Point,
}

impl Rule for Scale<'_> {
    type Decision = ();

    fn decide(self, case: Case<'_>, notes: &mut Notes) -> Self::Decision {
        let (Self { parts, extent }, Case { sketch, options, .. }) = (self, case);
        let longest = |size: Point| size.x.max(size.y);
        let size = parts.iter().map(Part::size).max_by(|a, b| longest(*a).total_cmp(&longest(*b))).unwrap_or(extent);
        let (side, unit) = (longest(size), sketch.unit);
        if options.size.is_some() {
            return;
        }
        let is_open_to_doubt = options.unit.is_none();
        let has_no_unit = is_open_to_doubt && sketch.header_unit.is_none();
        let is_fine =
            parts.is_empty() || parts.iter().flat_map(|part| part.region.contours()).any(|own| gauge(own) < FINE);
        let small = [0.0, SMALL_WITH_ONE_SIGN, SMALL_WITH_TWO][usize::from(sketch.is_imperial) + usize::from(is_fine)];

        let what = if parts.is_empty() { "drawing" } else { "largest part" };
        let shop = options.shop_units;
        let measures = format!("the {what} is {} x {}", shop.number(size.x, 2), shop.about(size.y, 2));
        let (doubt, is_small) = if side < *PLAUSIBLE.start() || (has_no_unit && side < small) {
            (format!("{measures}, which is very small"), true)
        } else if side > *PLAUSIBLE.end() && !parts.is_empty() {
            (format!("{measures}, which is very large"), false)
        } else if is_open_to_doubt && unit != Unit::Millimetre && longest(extent) > LARGE_DRAWING {
            (format!("the drawing is {:.1} m across, which is very large", longest(extent) / 1000.0), false)
        } else if let Some(narrow) = too_fine(parts, has_no_unit, options).filter(|_| is_open_to_doubt) {
            (format!("{measures}, and {narrow}"), true)
        } else {
            return;
        };
        let fits =
            |scale: f64| !sketch.has_a_fixed_size && (scale > 1.0) == is_small && PLAUSIBLE.contains(&(side * scale));
        let is_outright = !PLAUSIBLE.contains(&side);
        if is_outright || unit.others(fits).next().is_some() {
            notes.warn(Code::DoubtfulScale, format!("{doubt}{}", unit.advice(fits)));
        }
        if let Some(other) = unit.others(fits).next() {
            notes.suggest(Likelihood::Scale, ReadAs::Units(other));
        }
    }
}

/// What is finer than anyone would draw to be cut.
fn too_fine(parts: &[Part], has_no_unit: bool, options: &ReadOptions) -> Option<String> {
    let holes: Vec<f64> = parts.iter().flat_map(|part| &part.region.holes).map(gauge).collect();
    let count = |width: f64| holes.iter().filter(|&&gauge| gauge < width).count();
    let kerf = if has_no_unit { options.kerf.max(FINE_KERF) } else { FINE_KERF };
    if count(kerf) as f64 > MANY * holes.len() as f64 {
        Some(format!(
            "{} of the {} holes are narrower than a kerf of {}",
            count(kerf),
            holes.len(),
            options.shop_units.exactly(kerf)
        ))
    } else if has_no_unit && 2 * count(PINHOLE) > holes.len() {
        Some(format!("most holes are narrower than {}", options.shop_units.exactly(PINHOLE)))
    } else {
        None
    }
}

/// A circle's diameter, and twice a long slot's width.
fn gauge(contour: &Contour) -> f64 {
    4.0 * contour.area().abs() / contour.length()
}
