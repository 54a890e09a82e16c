//! A drawing as it was read, with each problem circled.

use super::canvas::{ALERT, Canvas, INK};
use crate::drawing::{Drawing, Operation};
use crate::geometry::{Bounds, Segment, Transform, point};

const REPAIR: &str = "#0b62a4";
const MOST_CIRCLES: usize = 2000;

pub fn problem_plot(title: &str, drawing: &Drawing) -> String {
    let mut canvas =
        Canvas::new(Bounds::all(drawing.strokes.iter().map(Segment::bounds)), point(70.0, 46.0), point(1100.0, 800.0));
    canvas.text(point(70.0, 28.0), 18.0, "", title);
    canvas.axes();
    for part in &drawing.parts {
        let back = Transform::shift(part.drawn_at);
        canvas.fill(&part.region.mapped(&back), r##"fill="#e6e9ed""##, &part.name);
        for feature in &part.features {
            let (class, style) = match feature.operation {
                Operation::Mark => ("mark", r##"stroke="#8a3ffc" stroke-dasharray="1 3""##),
            };
            canvas.stroke(class, &feature.mapped(&back).path, style);
        }
    }
    canvas.stroke("drawn", &drawing.strokes, &format!(r#"stroke="{INK}""#));
    let mut line = canvas.end() + point(0.0, 26.0);
    for (note, number) in drawing.notes.iter().zip(1..).take(40) {
        let (colour, kind, dashes) = if note.is_error { (ALERT, "error", "none") } else { (REPAIR, "warning", "3 4") };
        for &place in note.places.iter().take(MOST_CIRCLES) {
            let at = canvas.page(place);
            canvas.circle(
                at,
                12.0,
                &format!(r#"fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}""#),
            );
            canvas.label(at + point(17.0, -14.0), 13.0, colour, &number.to_string());
        }
        let text: Vec<char> = format!("{number}. {kind}: {}", note.message).chars().collect();
        for piece in text.chunks(160) {
            line.y += 18.0;
            canvas.text(point(70.0, line.y), 12.0, &format!(r#"fill="{colour}""#), &piece.iter().collect::<String>());
        }
    }
    canvas.finish(point(1200.0, line.y + 20.0))
}
