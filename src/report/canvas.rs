//! An SVG page with a view of the sheet on it: axes, paths and labels that keep out of one another's way.

use rustc_hash::FxHashSet;

use crate::drawing::PLOT_FONTS;
use crate::geometry::{Bounds, Contour, Point, Region, Segment, point};
use crate::model::Unit;
use crate::text::printable;

pub const INK: &str = "#1a1a1a";
pub const FAINT: &str = "#666";
/// Vermilion, which colour-blind readers can tell from the blues and browns of the cuts.
pub const ALERT: &str = "#d53e00";
pub const CLAMP: &str = r##"fill="#d53e00" fill-opacity="0.25" stroke="#d53e00""##;
pub const MARK: &str = r##"stroke="#8a3ffc" stroke-width="1.6" stroke-dasharray="0.1 3""##;
/// A4 upright, at 96 pixels to the inch.
pub const PAGE: Point = point(794.0, 1123.0);
/// Labels reserve space in cells of this many pixels.
const CELL: f64 = 4.0;

pub fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub struct Canvas {
    body: String,
    view: Bounds,
    /// The page position of the view's upper-left corner.
    corner: Point,
    /// Pixels to the millimetre.
    pub scale: f64,
    taken: FxHashSet<(i64, i64)>,
}

impl Canvas {
    /// Fits `view` into a box of size `room` whose upper-left corner is `corner`.
    pub fn new(view: Bounds, corner: Point, room: Point) -> Self {
        let view = if view.is_empty() { Bounds::around(Point::ZERO, 50.0) } else { view };
        let view = view.grown(0.015 * view.size().length().max(1.0));
        let scale = (room.x / view.size().x).min(room.y / view.size().y);
        Self { body: String::new(), view, corner, scale, taken: FxHashSet::default() }
    }

    /// For text, and for views that are yet to come.
    pub fn blank() -> Self {
        Self::new(Bounds::around(Point::ZERO, 1.0), Point::ZERO, PAGE)
    }

    /// Goes on with another view, in the middle of its box.
    pub fn look_at(&mut self, view: Bounds, corner: Point, room: Point) {
        let Self { view, scale, .. } = Self::new(view, corner, room);
        (self.view, self.scale, self.corner) = (view, scale, corner + (room - view.size() * scale) * 0.5);
    }

    /// The page position of the view's lower-right corner.
    pub fn end(&self) -> Point {
        self.corner + self.view.size() * self.scale
    }

    pub fn page(&self, p: Point) -> Point {
        self.corner + point(p.x - self.view.min.x, self.view.max.y - p.y) * self.scale
    }

    pub fn add(&mut self, element: String) {
        self.body.extend([&element, "\n"]);
    }

    fn data<'a>(&self, segments: impl IntoIterator<Item = &'a Segment>) -> String {
        let (mut data, mut here) = (String::new(), None::<Point>);
        for segment in segments {
            let (start, end) = (self.page(segment.start), self.page(segment.end));
            if here.replace(end).is_none_or(|here| here.distance(start) > 0.01) {
                data += &format!("M{:.2} {:.2}", start.x, start.y);
            }
            data += &if segment.sagitta() * self.scale > 0.02 {
                format!(
                    "A{r:.2} {r:.2} 0 0 {} {:.2} {:.2}",
                    u8::from(segment.bulge < 0.0),
                    end.x,
                    end.y,
                    r = segment.radius() * self.scale
                )
            } else {
                format!("L{:.2} {:.2}", end.x, end.y)
            };
        }
        data
    }

    pub fn stroke<'a>(&mut self, class: &str, segments: impl IntoIterator<Item = &'a Segment>, style: &str) {
        let data = self.data(segments);
        if !data.is_empty() {
            self.add(format!(r#"<path class="{class}" d="{data}" fill="none" {style}/>"#));
        }
    }

    /// Each through page positions.
    pub fn lines(&mut self, class: &str, lines: &[&[Point]], style: &str) {
        let data =
            |line: &&[Point]| line.iter().map(|p| format!("{:.1} {:.1}", p.x, p.y)).collect::<Vec<_>>().join("L");
        let data: Vec<String> = lines.iter().map(data).collect();
        self.add(format!(r#"<path class="{class}" d="M{}" fill="none" {style}/>"#, data.join("M")));
    }

    pub fn fill(&mut self, region: &Region, style: &str, title: &str) {
        self.add(format!(
            r#"<path d="{}" fill-rule="evenodd" {style}><title>{}</title></path>"#,
            self.data(region.segments()),
            escaped(title)
        ));
    }

    pub fn circle(&mut self, at: Point, radius: f64, style: &str) {
        self.add(format!(r#"<circle cx="{:.1}" cy="{:.1}" r="{radius}" {style}/>"#, at.x, at.y));
    }

    pub fn text(&mut self, at: Point, size: f64, style: &str, text: &str) {
        self.add(format!(
            r#"<text x="{:.1}" y="{:.1}" font-size="{size}" {style}>{}</text>"#,
            at.x,
            at.y,
            escaped(text)
        ));
    }

    pub fn clamp(&mut self, clamp: Bounds) {
        let seen = clamp.within(self.view);
        if !seen.is_empty() {
            self.fill(&Region::solid(Contour::rectangle(seen)), &format!(r#"class="clamp" {CLAMP}"#), "Clamp");
        }
    }

    /// At a page position.
    pub fn tab(&mut self, at: Point) {
        let (x, y) = (at.x - 3.5, at.y - 3.5);
        self.add(format!(
            r#"<rect class="tab" x="{x:.1}" y="{y:.1}" width="7" height="7" fill="white" stroke="{INK}" stroke-width="1.2"/>"#
        ));
    }

    /// Reserves a box of the page, if none of it is taken.
    pub fn claim(&mut self, area: Bounds) -> bool {
        let cell = |value: f64| (value / CELL).floor() as i64;
        let cells = || {
            (cell(area.min.x)..=cell(area.max.x))
                .flat_map(|x| (cell(area.min.y)..=cell(area.max.y)).map(move |y| (x, y)))
        };
        let is_free = !cells().any(|cell| self.taken.contains(&cell));
        self.taken.extend(cells().filter(|_| is_free));
        is_free
    }

    /// Text centred on a page position, with a white rim. It is left out if it would cover other text.
    pub fn label(&mut self, at: Point, size: f64, colour: &str, text: &str) -> bool {
        let half = point(0.33 * size * text.chars().count() as f64, 0.45 * size);
        let is_free = self.claim(Bounds { min: at - half, max: at + half });
        if is_free {
            let style = format!(
                r#"text-anchor="middle" fill="{colour}" stroke="white" stroke-width="2.5" paint-order="stroke""#
            );
            self.text(at + point(0.0, 0.36 * size), size, &style, text);
        }
        is_free
    }

    /// Ticks along the bottom and the left, which also give the scale.
    pub fn axes(&mut self, unit: Unit) {
        let least = 70.0 / self.scale / unit.millimetres();
        let decade = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|factor| factor * decade)
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(10.0 * decade)
            * unit.millimetres();
        let ticks = |from: f64, to: f64| {
            ((from / step).ceil() as i64..=(to / step).floor() as i64).take(100).map(move |tick| tick as f64 * step)
        };
        let name = |value: f64| format!("{}", (value / unit.millimetres() * 1000.0).round() / 1000.0 + 0.0);
        let (view, left, bottom) = (self.view, self.corner.x, self.end().y);
        let mut data = format!("M{left:.1} {:.1}V{bottom:.1}H{:.1}", self.corner.y, self.end().x);
        for x in ticks(view.min.x, view.max.x) {
            let at = self.page(point(x, 0.0)).x;
            data += &format!("M{at:.1} {bottom:.1}v5");
            self.text(point(at, bottom + 18.0), 11.0, r#"text-anchor="middle""#, &name(x));
        }
        for y in ticks(view.min.y, view.max.y) {
            let at = self.page(point(0.0, y)).y;
            data += &format!("M{left:.1} {at:.1}h-5");
            self.text(point(left - 8.0, at + 4.0), 11.0, r#"text-anchor="end""#, &name(y));
        }
        self.text(point(left - 16.0, bottom + 18.0), 11.0, r#"text-anchor="end""#, unit.name());
        self.add(format!(r#"<path d="{data}" fill="none" stroke="{FAINT}"/>"#));
    }

    pub fn finish(self, size: Point) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{w:.0}\" height=\"{h:.0}\" viewBox=\"0 0 {w:.0} {h:.0}\" fill=\"{INK}\" \
             font-family=\"{PLOT_FONTS}\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
            self.body,
            w = size.x,
            h = size.y
        )
    }
}
