//! A drawing brought to its finished size, at which the tolerances and the readings then apply.

use super::notes::Notes;
use super::options::{FinishedSize, ReadOptions};
use super::read::Drawing;
use super::sketch::Sketch;
use crate::geometry::{Bounds, Point, Segment, point};
use crate::model::Code;
use crate::text::trimmed;

/// The parts may be others at another size, as when a caption is no longer one, so the factor is found in a few rounds.
const ROUNDS: usize = 4;
/// By how many millimetres the size may be missed, and after the last round.
const EXACT: f64 = 0.002;
const NEAR_ENOUGH: f64 = 0.05;

/// A shape that is given no place lies this far from the sheet's edges.
const FROM_THE_CORNER: f64 = 25.0;

/// Reads the lines at the size at which they are drawn.
type Sketcher<'a> = &'a dyn Fn(&ReadOptions) -> Result<(Sketch, Notes), String>;

pub fn at_finished_size(sketched: Sketcher<'_>, name: &str, options: &ReadOptions) -> Result<Drawing, String> {
    // Lettering is spaced for its finished size. That is the first estimate of it, so that the later ones can be exact.
    let at = |factor: f64, estimate: f64| {
        let (size, curve_tolerance) = (Some(FinishedSize::Times(estimate)), options.curve_tolerance / factor);
        let (mut sketch, mut notes) = sketched(&ReadOptions { size, curve_tolerance, ..options.clone() })?;
        sketch.scale(factor)?;
        notes.scale_places(factor);
        if let Some(middle) = options.middle {
            sketch.shift(shift_to(Bounds::all(sketch.cut_segments().map(Segment::bounds)), middle));
        }
        let options = if sketch.is_own { &options.literal() } else { options };
        Drawing::from_sketch(sketch, name, options, notes)
    };
    let (factor, mut drawing) = match options.size {
        None => return at(1.0, 1.0),
        Some(FinishedSize::Times(factor)) => (factor, at(factor, factor)?),
        Some(FinishedSize::Within(room)) => {
            let lines = Bounds::all(sketched(options)?.0.cut_segments().map(Segment::bounds));
            let estimate = factor_for(lines, room)?;
            fitted(&|factor| at(factor, estimate), room, estimate)?
        }
    };
    if !drawing.is_refused() && factor != 1.0 {
        let (size, times) = (options.shop_units.size(drawing.bounds().size()), trimmed(factor, 4));
        drawing
            .notes
            .insert(0, Code::Resized.warning(format!("it is made {size}, which is {times} times its drawn size")));
    }
    Ok(drawing)
}

fn shift_to(shape: Bounds, [x, y]: [Option<f64>; 2]) -> Point {
    let usual = shape.size() * 0.5 + point(FROM_THE_CORNER, FROM_THE_CORNER);
    point(x.unwrap_or(usual.x), y.unwrap_or(usual.y)) - shape.centre()
}

fn factor_for(drawn: Bounds, room: Point) -> Result<f64, String> {
    let factor = (room.x / drawn.size().x).min(room.y / drawn.size().y);
    if factor.is_finite() && factor > 0.0 {
        Ok(factor)
    } else {
        Err("has no width or height to fit. Close its outline".into())
    }
}

fn fitted(at: &dyn Fn(f64) -> Result<Drawing, String>, room: Point, mut factor: f64) -> Result<(f64, Drawing), String> {
    for round in 1..=ROUNDS {
        let mut drawing = at(factor)?;
        let further = if drawing.is_refused() { 1.0 } else { factor_for(drawing.bounds(), room)? };
        let allowed = if round == ROUNDS { NEAR_ENOUGH } else { EXACT };
        if further == 1.0 || (further - 1.0).abs() * drawing.bounds().size().length() < allowed {
            // The unit that it was drawn in no longer matters.
            drawing.notes.retain(|note| note.code != Code::UnitsAssumed);
            drawing.ideas.retain(|idea| !matches!(idea.setting(), "dpi" | "drawing-units"));
            return Ok((factor, drawing));
        }
        factor *= further;
    }
    Err("has other parts at each size, so no size can be fitted. Give --scale".into())
}
