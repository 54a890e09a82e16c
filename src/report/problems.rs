//! A drawing as it was read, with each problem circled.

use super::canvas::{ALERT, Canvas, INK};
use super::looks::Look;
use crate::drawing::Drawing;
use crate::geometry::{Point, Transform, path_bounds, point};
use crate::model::{Operation, Unit};

const REPAIR: &str = "#0b62a4";
const MOST_CIRCLES: usize = 2000;
/// In pixels. More circles than that would hide the drawing.
const CIRCLES_APART: f64 = 45.0;
const LEFT_OUT: &str = r##"stroke="#d53e00" stroke-dasharray="4 3""##;

pub fn problem_plot(title: &str, drawing: &Drawing, unit: Unit) -> String {
    let mut canvas = Canvas::new(path_bounds(&drawing.strokes), point(70.0, 70.0), point(1100.0, 800.0));
    canvas.text(point(70.0, 28.0), 18.0, "", title);
    canvas.axes(unit);
    let (edge, has_parts) = (format!(r#"stroke="{INK}" stroke-width="1.2""#), !drawing.parts.is_empty());
    // What is cut or marked is drawn over this, so only the rest shows.
    canvas.stroke(
        "drawn",
        &drawing.strokes,
        &if has_parts { format!(r#"{LEFT_OUT} stroke-width="0.8""#) } else { edge.clone() },
    );
    let style = |Look { colour, width, .. }| format!(r#"stroke="{colour}" stroke-width="{width}""#);
    let styles = Operation::ALL.map(|operation| (operation, style(Look::of(operation))));
    for part in &drawing.parts {
        let back = Transform::shift(part.drawn_at);
        canvas.fill(&part.region.mapped(&back), &format!(r##"fill="#8c9bb0" fill-opacity="0.25" {edge}"##), &part.name);
        for (operation, style) in &styles {
            let those = part.features.iter().filter(|feature| feature.operation == *operation);
            canvas.stroke(
                Look::of(*operation).class,
                &those.flat_map(|feature| feature.mapped(&back).path).collect::<Vec<_>>(),
                style,
            );
        }
    }
    if has_parts {
        let keys = [("outline or hole", &edge[..])]
            .into_iter()
            .chain(styles.iter().map(|(operation, style)| (operation.name(), &style[..])))
            .chain([("not cut", LEFT_OUT)]);
        for ((name, style), x) in keys.zip((70..).step_by(150)) {
            let length = if name == Operation::Spot.name() { 0 } else { 26 };
            canvas.add(format!(r#"<path d="M{} 50h{length}" {style}/>"#, x + 26 - length));
            canvas.text(point(f64::from(x) + 34.0, 54.0), 12.0, "", name);
        }
    }
    let mut line = canvas.end() + point(0.0, 26.0);
    let mut notes: Vec<_> = drawing.notes.iter().collect();
    notes.sort_by_key(|note| !note.is_error());
    let mut circled: Vec<Point> = Vec::new();
    for (note, number) in notes.into_iter().zip(1..).take(40) {
        let (colour, kind, dashes) =
            if note.is_error() { (ALERT, "error", "none") } else { (REPAIR, "warning", "3 4") };
        for (&place, nth) in note.location.points.iter().zip(0..).take(MOST_CIRCLES) {
            let at = canvas.page(place);
            if nth > 0 && circled.iter().any(|other| other.distance(at) < CIRCLES_APART) {
                continue;
            }
            circled.push(at);
            canvas.circle(
                at,
                12.0,
                &format!(r#"fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}""#),
            );
            canvas.label(at + point(17.0, -14.0), 13.0, colour, &number.to_string());
        }
        let text: Vec<char> = format!("{number}. {kind}: {note}").chars().collect();
        for piece in text.chunks(160) {
            line.y += 18.0;
            canvas.text(point(70.0, line.y), 12.0, &format!(r#"fill="{colour}""#), &piece.iter().collect::<String>());
        }
    }
    canvas.finish(point(1200.0, line.y + 20.0))
}
