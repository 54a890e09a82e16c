//! TEXT, MTEXT and ATTRIB entities, set in the single-stroke font.

use super::pairs::Pair;
use super::space::{Frame, Vector, vector};
use crate::drawing::layers::unescaped;
use crate::drawing::marking::font;
use crate::geometry::{Point, Segment, Transform, point};

/// From one baseline to the next, in heights.
const LINE_PITCH: f64 = 5.0 / 3.0;
const DESCENT: f64 = 1.0 / 3.0;
pub const MOST_CHARACTERS: usize = 10_000;

#[derive(Clone)]
pub struct Words {
    /// Only its start is kept.
    pub is_too_long: bool,
    text: String,
    /// Takes text of height 1, with its anchor at the origin, to the drawing.
    pub frame: Frame,
    /// The anchor's place in the text's box: 0 is left or the last baseline, and 1 is right or the top.
    anchor: Point,
    /// In heights: the width to wrap at, the width to stretch to, and the distance between lines.
    wrap: f64,
    stretch: Option<f64>,
    pitch: f64,
}

pub struct Set {
    pub strokes: Vec<Vec<Segment>>,
    pub lacks_letters: bool,
}

impl Words {
    /// `None` if it has no size or no place.
    pub fn read(head: &Pair<'_>, body: &[Pair<'_>]) -> Option<Self> {
        let own = || body.iter().take_while(|pair| pair.code != 101 && pair.code != 1001);
        let number = |code: u16| own().find(|pair| pair.code == code).and_then(Pair::usable);
        let place = |code: u16| Some(vector(number(code)?, number(code + 10)?, number(code + 20).unwrap_or(0.0)));
        let (start, height) = (place(10)?, number(40).filter(|&height| height > 0.0)?);
        let normal = place(210).filter(|normal| normal.length() > 0.0).unwrap_or(Vector::Z);
        let text: String = own()
            .filter(|pair| pair.code == 3)
            .chain(own().filter(|pair| pair.code == 1))
            .map(|pair| pair.value)
            .collect();
        let is_too_long = text.chars().nth(MOST_CHARACTERS).is_some();
        let text = with_symbols(&unescaped(&text.chars().take(MOST_CHARACTERS).collect::<String>()));
        let turn = number(50).unwrap_or(0.0);

        if head.value.eq_ignore_ascii_case("MTEXT") {
            let turned = || Frame::turn(turn, Vector::default()).then(&Frame::plane(normal, 0.0)).axes[0];
            let along = place(11).filter(|along| along.length() > 0.0).unwrap_or_else(turned).unit();
            let corner = (number(71).unwrap_or(1.0) as i32).clamp(1, 9) - 1;
            return Some(Self {
                text: without_formatting(&text),
                is_too_long,
                frame: Frame { axes: [along * height, normal.unit().cross(along) * height, normal], origin: start },
                anchor: point(f64::from(corner % 3) / 2.0, 1.0 - f64::from(corner / 3) / 2.0),
                wrap: number(41).filter(|&width| width > 0.0).map_or(f64::MAX, |width| width / height),
                stretch: None,
                pitch: LINE_PITCH * number(44).filter(|&factor| factor > 0.0).unwrap_or(1.0),
            });
        }
        let code = |code: u16| number(code).unwrap_or(0.0) as i32;
        let is_attribute = head.value.eq_ignore_ascii_case("ATTRIB");
        if is_attribute && code(70) & 1 != 0 {
            return None;
        }
        let (across, up, second) = (code(72), code(if is_attribute { 74 } else { 73 }), place(11).unwrap_or(start));
        let span = Some((second - start).flat()).filter(|span| matches!(across, 3 | 5) && span.length() > 0.0);
        let anchor = match across {
            4 => point(0.5, 0.5),
            _ => point(
                if across < 3 { f64::from(across) / 2.0 } else { 0.0 },
                [0.0, -DESCENT, 0.5, 1.0][up.clamp(0, 3) as usize],
            ),
        };
        let flip = |bit: i32| if code(71) & bit == 0 { height } else { -height };
        let widened = if span.is_some() { 1.0 } else { number(41).filter(|&factor| factor > 0.0).unwrap_or(1.0) };
        let origin = if span.is_some() || anchor == Point::ZERO { start } else { second };
        let turned = Frame::turn(span.map_or(turn, |span| span.angle().to_degrees()), origin);
        let frame =
            Frame::scale(vector(flip(2) * widened, flip(4), 1.0)).then(&turned).then(&Frame::plane(normal, 0.0));
        Some(Self {
            text,
            is_too_long,
            frame,
            anchor,
            wrap: f64::MAX,
            stretch: span.map(|span| span.length() / height),
            pitch: LINE_PITCH,
        })
    }

    /// Its strokes under `map`, which must already hold its own frame.
    pub fn set(&self, map: &Transform) -> Set {
        let lines: Vec<font::Line> =
            self.text.split('\n').flat_map(|paragraph| wrapped(paragraph, self.wrap)).collect();
        let last_baseline = self.pitch * (lines.len() - 1) as f64;
        let first_baseline = last_baseline - self.anchor.y * (last_baseline + 1.0);
        let mut set = Set { strokes: Vec::new(), lacks_letters: false };
        for (line, row) in lines.into_iter().zip(0..) {
            let shift =
                Transform::shift(point(-self.anchor.x * line.width, first_baseline - self.pitch * f64::from(row)));
            let stretch = self.stretch.filter(|_| line.width > 0.0).map_or(1.0, |width| width / line.width);
            let placed = shift.then(&Transform::scale(stretch, 1.0)).then(map);
            set.lacks_letters |= !line.missing.is_empty();
            set.strokes
                .extend(line.strokes.iter().map(|stroke| stroke.iter().map(|own| own.mapped(&placed)).collect()));
        }
        set
    }
}

fn wrapped(paragraph: &str, width: f64) -> Vec<font::Line> {
    let (mut lines, mut used) = (vec![String::new()], 0.0);
    for word in paragraph.split_inclusive(' ') {
        if used > 0.0 && used + font::line(word.trim_end()).width > width {
            lines.push(String::new());
            used = 0.0;
        }
        used += font::line(word).width;
        lines.last_mut().into_iter().for_each(|line| line.push_str(word));
    }
    lines.iter().map(|line| font::line(line.trim_end())).collect()
}

fn with_symbols(text: &str) -> String {
    let symbols = [("%%c", "Ø"), ("%%d", "°"), ("%%p", "±"), ("%%u", ""), ("%%o", ""), ("%%%", "%")];
    symbols
        .iter()
        .fold(text.to_owned(), |text, (code, symbol)| text.replace(code, symbol).replace(&code.to_uppercase(), symbol))
}

/// MTEXT without its fonts, colours and sizes. A stacked fraction is written with a slash.
fn without_formatting(text: &str) -> String {
    let (mut plain, mut letters) = (String::new(), text.chars());
    while let Some(letter) = letters.next() {
        match (letter, (letter == '\\').then(|| letters.next()).flatten()) {
            (_, Some('P' | 'N')) => plain.push('\n'),
            (_, Some('~')) => plain.push(' '),
            (_, Some('L' | 'l' | 'O' | 'o' | 'K' | 'k')) | ('{' | '}', None) => {}
            (_, Some(own @ ('\\' | '{' | '}'))) | (own, None) => plain.push(own),
            (_, Some(code)) => {
                let value: String = letters.by_ref().take_while(|&letter| letter != ';').collect();
                plain.extend((code == 'S').then(|| value.replace(['^', '#'], "/")));
            }
        }
    }
    plain
}
