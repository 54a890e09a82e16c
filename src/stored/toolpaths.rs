//! The toolpath as a drawing, for lasers that take one in place of G-code: in cutting order, with each set of values on
//! a layer and in a colour of its own, and nothing else.

use std::fmt::Write;
use std::path::Path;

use super::dxf_export::Export;
use crate::geometry::tolerance::TOUCH;
use crate::geometry::{Point, Segment, Transform, point, svg_path};
use crate::model::{Code, LayerValues, Machining, Result, Work, refuse};
use crate::text::{extension, trimmed};
use crate::toolpath::{Stroke, Toolpath};

/// AutoCAD's number for a colour, and its red, green and blue.
type Colour = (u8, &'static str);

const FOR_CUTS: Colour = (1, "#ff0000");
const FOR_MARKS: Colour = (5, "#0000ff");
/// A laser's software tells layers apart by colour alone, so these are far from one another.
const FURTHER_COLOURS: [Colour; 16] = [
    (3, "#00ff00"),
    (6, "#ff00ff"),
    (4, "#00ffff"),
    (2, "#ffff00"),
    (30, "#ff7f00"),
    (7, "#000000"),
    (8, "#808080"),
    (190, "#7f00ff"),
    (150, "#007fff"),
    (14, "#7f0000"),
    (94, "#007f00"),
    (174, "#00007f"),
    (54, "#7f7f00"),
    (134, "#007f7f"),
    (214, "#7f007f"),
    (11, "#ff7f7f"),
];

/// All that a layer's strokes have in common.
#[derive(Clone, Copy, PartialEq)]
struct Values {
    is_mark: bool,
    is_small_hole: bool,
    work: Work,
}

struct Layer {
    values: Values,
    name: String,
    colour: Colour,
}

impl Values {
    fn of(stroke: &Stroke) -> Self {
        Self { is_mark: stroke.is_mark(), is_small_hole: stroke.small_hole, work: stroke.work }
    }

    /// `CUT` or `MARK`, with whatever is not as the job's own values: `MARK-F3000-P12`.
    fn name(self, machining: &Machining) -> String {
        let (mut name, usual) = match self.is_mark {
            true => ("MARK".to_owned(), machining.marking(LayerValues::default())),
            false => ("CUT".to_owned(), machining.cutting(LayerValues::default())),
        };
        name += if self.is_small_hole { "-SMALL-HOLES" } else { "" };
        let Work { feed, power, passes } = self.work;
        let each = [("F", feed, usual.feed), ("P", power, usual.power), ("X", passes.into(), usual.passes.into())];
        for (letter, value, _) in each.into_iter().filter(|(_, value, usual)| value != usual) {
            name += &format!("-{letter}{}", trimmed(value, 3));
        }
        name
    }
}

/// One for each set of values. Cuts are red and marks blue, as far as those two colours go.
fn layers(toolpath: &Toolpath, machining: &Machining) -> Result<Vec<Layer>> {
    let (mut layers, mut further) = (Vec::<Layer>::new(), FURTHER_COLOURS.into_iter());
    let mut all: Vec<Values> = Vec::new();
    for values in toolpath.strokes.iter().map(Values::of) {
        all.extend((!all.contains(&values)).then_some(values));
    }
    // The job's own values keep their colours, whatever else is on the sheet.
    all.sort_by_key(|values| values.name(machining).contains('-'));
    for values in all {
        let own = if values.is_mark { FOR_MARKS } else { FOR_CUTS };
        let Some(colour) = layers.iter().all(|layer| layer.colour != own).then_some(own).or_else(|| further.next())
        else {
            refuse!(
                OverLimit["layer"],
                "the toolpath has more sets of values than an export has colours. Give fewer --layer values"
            );
        };
        layers.push(Layer { values, name: values.name(machining), colour });
    }
    Ok(layers)
}

#[derive(Clone, Copy)]
pub enum ToolpathFormat {
    Dxf,
    Svg,
}

/// One stroke.
struct Line<'a> {
    layer: &'a Layer,
    path: Vec<Segment>,
}

impl<'a> Line<'a> {
    fn new(stroke: &Stroke, layers: &'a [Layer]) -> Option<Self> {
        let path = stroke.steps.iter().map(|step| step.segment).chain(stroke.overburn.iter().copied()).collect();
        Some(Self { layer: layers.iter().find(|layer| layer.values == Values::of(stroke))?, path })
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
    pub fn write(self, toolpath: &Toolpath, machining: &Machining, sheet: Point) -> Result<Vec<u8>> {
        let (layers, first_passes) =
            (layers(toolpath, machining)?, toolpath.strokes.iter().filter(|stroke| stroke.pass == 1));
        let lines: Vec<Line<'_>> = first_passes.filter_map(|stroke| Line::new(stroke, &layers)).collect();
        Ok(match self {
            Self::Dxf => dxf(&lines, &layers),
            Self::Svg => svg(&lines, sheet).into_bytes(),
        })
    }
}

fn dxf(lines: &[Line<'_>], layers: &[Layer]) -> Vec<u8> {
    let mut drawing = Export::new();
    layers.iter().for_each(|layer| drawing.layer(&layer.name, layer.colour.0));
    lines.iter().for_each(|line| drawing.path(&line.layer.name, &line.path, line.is_closed()));
    drawing.finish()
}

/// The page is the sheet, so that the job keeps its place on it.
fn svg(lines: &[Line<'_>], sheet: Point) -> String {
    let number = |value: f64| trimmed(value, 4);
    let to_page = Transform { origin: point(0.0, sheet.y), ..Transform::scale(1.0, -1.0) };
    let (width, height) = (number(sheet.x), number(sheet.y));
    let mut text = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">"#
    );
    let mut seen = std::collections::BTreeMap::new();
    for group in lines.chunk_by(|a, b| a.layer.values == b.layer.values) {
        let Layer { name, colour: (_, colour), .. } = group[0].layer;
        // The cutting order may come back to a layer.
        let visits = *seen.entry(name).and_modify(|visits| *visits += 1).or_insert(1);
        let id = if visits == 1 { name.clone() } else { format!("{name}_{visits}") };
        // Writing to a string cannot fail.
        let _ = write!(
            text,
            "\n<g id=\"{id}\" inkscape:groupmode=\"layer\" inkscape:label=\"{name}\" fill=\"none\" \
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
