//! The toolpath as a drawing, for lasers that take one in place of G-code: in cutting order, with each operation on a
//! layer and in a colour of its own, and nothing else.

use std::fmt::Write;
use std::path::Path;

use super::drawings::Export;
use crate::geometry::tolerance::TOUCH;
use crate::geometry::{Point, Segment, Transform, point, svg_path};
use crate::model::{Code, Result};
use crate::text::{extension, trimmed};
use crate::toolpath::{Stroke, Toolpath};

#[derive(Clone, Copy, PartialEq)]
struct Layer {
    name: &'static str,
    /// AutoCAD's number for the colour.
    index: u8,
    colour: &'static str,
}

const CUT: Layer = Layer { name: "CUT", index: 1, colour: "#ff0000" };
const MARK: Layer = Layer { name: "MARK", index: 5, colour: "#0000ff" };

#[derive(Clone, Copy)]
pub enum ToolpathFormat {
    Dxf,
    Svg,
}

/// One stroke.
struct Line {
    layer: Layer,
    path: Vec<Segment>,
}

impl Line {
    fn new(stroke: &Stroke) -> Self {
        let path = stroke.steps.iter().map(|step| step.segment).chain(stroke.overburn.iter().copied()).collect();
        Self { layer: if stroke.is_mark() { MARK } else { CUT }, path }
    }

    fn is_closed(&self) -> bool {
        self.path[0].start.distance(self.path[self.path.len() - 1].end) < TOUCH
    }
}

impl ToolpathFormat {
    pub fn of(path: &Path) -> Result<Self> {
        match &extension(path)[..] {
            "dxf" => Ok(Self::Dxf),
            "svg" => Ok(Self::Svg),
            _ => Err(Code::WrongFormat
                .error_in(path, "is no kind of drawing that nestcut writes. End its name in .dxf or .svg")),
        }
    }

    /// Passes are left to the machine's own software.
    pub fn write(self, toolpath: &Toolpath, sheet: Point) -> Vec<u8> {
        let lines: Vec<Line> = toolpath.strokes.iter().filter(|stroke| stroke.pass == 1).map(Line::new).collect();
        match self {
            Self::Dxf => dxf(&lines),
            Self::Svg => svg(&lines, sheet).into_bytes(),
        }
    }
}

fn dxf(lines: &[Line]) -> Vec<u8> {
    let mut drawing = Export::new();
    for layer in [MARK, CUT].into_iter().filter(|&layer| lines.iter().any(|line| line.layer == layer)) {
        drawing.layer(layer.name, layer.index);
    }
    lines.iter().for_each(|line| drawing.path(line.layer.name, &line.path, line.is_closed()));
    drawing.finish()
}

/// The page is the sheet, so that the job keeps its place on it.
fn svg(lines: &[Line], sheet: Point) -> String {
    let number = |value: f64| trimmed(value, 4);
    let to_page = Transform { origin: point(0.0, sheet.y), ..Transform::scale(1.0, -1.0) };
    let (width, height) = (number(sheet.x), number(sheet.y));
    let mut text = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">"#
    );
    for group in lines.chunk_by(|a, b| a.layer == b.layer) {
        let Layer { name, colour, .. } = group[0].layer;
        // Writing to a string cannot fail.
        let _ = write!(
            text,
            "\n<g id=\"{name}\" inkscape:groupmode=\"layer\" inkscape:label=\"{name}\" fill=\"none\" \
             stroke=\"{colour}\" stroke-width=\"0.1\">"
        );
        for line in group {
            let _ = write!(text, "\n<path d=\"{}", svg_path(&line.path, &to_page));
            text += if line.is_closed() { " Z\"/>" } else { "\"/>" };
        }
        text += "\n</g>";
    }
    text + "\n</svg>\n"
}
