//! An SVG file to curves in millimetres. Its layers are Inkscape's, or else its outermost named groups.

use resvg::usvg::roxmltree::{self, Document, ParsingOptions};
use resvg::usvg::tiny_skia_path::PathSegment;
use resvg::usvg::{self, Group, ImageHrefResolver, Node, Paint};
use rustc_hash::FxHashMap;

use crate::drawing::colour::Colour;
use crate::drawing::layers::Pen;
use crate::drawing::notes::Notes;
use crate::drawing::options::ReadOptions;
use crate::drawing::sketch::{MOST_SAMPLES, Sketch, TOO_INTRICATE};
use crate::geometry::{Fitter, Point, Segment, Transform, point};
use crate::model::{Code, Unit};
use crate::text::excerpt;
use crate::{input, text};

/// What nestcut's plots are lettered in, and known by.
pub const PLOT_FONTS: &str = "DejaVu Sans, Verdana, sans-serif";
const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";
const MOST_NODES: u32 = 1_000_000;
const DEEPEST: usize = 64;
/// `usvg` recurses through groups and references, up to its own limit of 1024.
const STACK: usize = 256 << 20;
/// Pixels to the inch: by the standard, in Illustrator, and in Inkscape before 0.92.
const STANDARD_PIXELS: f64 = 96.0;
const ILLUSTRATOR_PIXELS: f64 = 72.0;
const OLD_INKSCAPE_PIXELS: f64 = 90.0;

pub fn is_svg(bytes: &[u8]) -> bool {
    /// Comments and entities may come first.
    const HEAD: usize = 16_384;
    let start = input::decode(&bytes[..bytes.len().min(HEAD)], encoding_rs::WINDOWS_1252).to_lowercase();
    start.trim_start().starts_with('<')
        && (start.contains("<svg") || start.contains(":svg "))
        && !start.contains("<html")
}

pub fn read(bytes: &[u8], options: &ReadOptions, notes: &mut Notes) -> Result<Sketch, String> {
    let text = input::decode(bytes, encoding_rs::WINDOWS_1252);
    if depth(&text) > DEEPEST {
        return Err(format!("has groups over the limit of {DEEPEST} deep. Ungroup them"));
    }
    std::thread::scope(|scope| {
        let reader = std::thread::Builder::new()
            .stack_size(STACK)
            .spawn_scoped(scope, || read_text(text.trim_start(), options, notes));
        let outcome = reader.map_err(|error| format!("cannot be read: {error}. Close other programs"))?.join();
        outcome.unwrap_or_else(|_| Err("holds a value that cannot be read. Save it again as plain SVG".into()))
    })
}

/// How deep its elements nest. The XML parser would overflow its stack finding out.
fn depth(text: &str) -> usize {
    let (mut depth, mut deepest) = (0_usize, 0);
    for tag in text.split('<').skip(1).filter(|tag| !tag.starts_with(['!', '?'])) {
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.rsplit_once('>').is_some_and(|(inside, _)| inside.ends_with('/')) {
            depth += 1;
        }
        deepest = deepest.max(depth);
    }
    deepest
}

fn read_text(text: &str, options: &ReadOptions, notes: &mut Notes) -> Result<Sketch, String> {
    let damaged = |why: &dyn std::fmt::Display| {
        format!("is no sound SVG: {}. Export it again", text::printable(&why.to_string()))
    };
    let document = Document::parse_with_options(text, ParsingOptions { allow_dtd: true, nodes_limit: MOST_NODES });
    let too_many =
        || format!("is over the limit of {MOST_NODES} elements. Export one copy of each part, and give quantities");
    let document = document
        .map_err(|error| if error == roxmltree::Error::NodesLimitReached { too_many() } else { damaged(&error) })?;
    if document.root_element().attribute("font-family") == Some(PLOT_FONTS) {
        return Err("is one of nestcut's own plots, not a drawing of parts. Move it out of the parts' folder".into());
    }
    require_whole_paths(&document)?;
    // A drawing must not make nestcut open another file.
    let image_href_resolver =
        ImageHrefResolver { resolve_data: Box::new(|_, _, _| None), resolve_string: Box::new(|_, _| None) };
    let tree = usvg::Tree::from_xmltree(&document, &usvg::Options { image_href_resolver, ..usvg::Options::default() });
    let tree = tree.map_err(|error| match error {
        usvg::Error::ElementsLimitReached | usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => {
            too_many()
        }
        _ => damaged(&error),
    })?;

    let (scale, header_unit) = scale(&document, &tree, options, notes);
    let height = f64::from(tree.size().height());
    let mut reader = Reader {
        options,
        to_millimetres: Transform { origin: point(0.0, height * scale), ..Transform::scale(scale, -scale) },
        names: layer_names(&document),
        has_lines: has_lines(tree.root()),
        pens: FxHashMap::default(),
        fitter: Fitter::new(options.curve_tolerance, MOST_SAMPLES),
        is_clipped: false,
        sketch: Sketch::new(options.unit.unwrap_or_default(), header_unit),
    };
    reader.group(tree.root(), "", usvg::Transform::identity())?;
    if reader.is_clipped {
        notes.warn(
            Code::NotApplied,
            "its clipping paths and masks are not applied, so what they hide is read too".into(),
        );
    }
    for node in document.descendants().filter(roxmltree::Node::is_element) {
        let style: String = node.attribute("style").unwrap_or_default().split_whitespace().collect();
        match node.tag_name().name() {
            _ if node.attribute("display") == Some("none") || style.contains("display:none") => {
                reader.sketch.skip("hidden".into())
            }
            "text" | "flowRoot" => reader.sketch.skip("of type text; convert it to paths".into()),
            "image" => reader.sketch.skip("of type image".into()),
            _ => {}
        }
    }
    Ok(reader.sketch)
}

/// A path is drawn up to its first fault and no further, which would lose the rest without a word.
fn require_whole_paths(document: &Document<'_>) -> Result<(), String> {
    let is_faulty = |node: &roxmltree::Node<'_, '_>| {
        node.has_tag_name("path")
            && svgtypes::PathParser::from(node.attribute("d").unwrap_or_default()).any(|step| step.is_err())
    };
    document.descendants().find(is_faulty).map_or(Ok(()), |node| {
        let line = document.text_pos_at(node.range().start).row;
        Err(format!(
            "the path at line {line} has a value that is no number or command. Redraw it and export the file again"
        ))
    })
}

/// Millimetres for each of `usvg`'s pixels, and the unit if the page's size has a real one.
fn scale(document: &Document<'_>, tree: &usvg::Tree, options: &ReadOptions, notes: &mut Notes) -> (f64, Option<Unit>) {
    let root = document.root_element();
    let size = root.attribute("width").or(root.attribute("height")).unwrap_or_default().trim();
    let is_real = ["mm", "cm", "in", "pt", "pc"].iter().any(|unit| size.ends_with(unit));
    let inch = Unit::Inch.millimetres();
    if let Some(unit) = options.unit {
        let view = root.attribute("viewBox").and_then(|view| view.parse::<svgtypes::ViewBox>().ok());
        let pixels = |view: svgtypes::ViewBox| {
            (f64::from(tree.size().width()) / view.w).min(f64::from(tree.size().height()) / view.h)
        };
        return (unit.millimetres() / view.map_or(1.0, pixels), is_real.then_some(Unit::Millimetre));
    } else if is_real {
        return (inch / STANDARD_PIXELS, Some(Unit::Millimetre));
    }
    let version = root.attribute((INKSCAPE, "version")).unwrap_or_default();
    let is_illustrator = |node: roxmltree::Node<'_, '_>| {
        node.is_comment() && node.text().is_some_and(|text| text.contains("Illustrator"))
    };
    let pixels = if document.root().children().chain(root.children()).any(is_illustrator) {
        ILLUSTRATOR_PIXELS
    } else if version.starts_with("0.4") || version.starts_with("0.91") {
        OLD_INKSCAPE_PIXELS
    } else {
        STANDARD_PIXELS
    };
    notes.warn(
        Code::UnitsAssumed,
        format!(
            "its size has no real unit, so it is read at {pixels} pixels to the inch. Check the sizes; \
             --drawing-units sets the unit of its coordinates"
        ),
    );
    (inch / pixels, Some(Unit::Millimetre))
}

/// For the `id` of each group that is a layer, its name.
fn layer_names<'a>(document: &'a Document<'_>) -> FxHashMap<&'a str, &'a str> {
    let is_layer = |node: &roxmltree::Node<'_, '_>| {
        node.attribute((INKSCAPE, "groupmode")) == Some("layer") || node.parent() == Some(document.root_element())
    };
    let layers = document.descendants().filter(|node| node.has_tag_name("g")).filter(is_layer);
    let named = |node: roxmltree::Node<'a, '_>| {
        let id = node.attribute("id")?;
        Some((id, node.attribute((INKSCAPE, "label")).or(node.attribute("data-name")).unwrap_or(id)))
    };
    layers.filter_map(named).collect()
}

fn has_lines(group: &Group) -> bool {
    group.children().iter().any(|node| match node {
        Node::Group(group) => has_lines(group),
        Node::Path(path) => path.stroke().is_some(),
        _ => false,
    })
}

struct Reader<'a> {
    options: &'a ReadOptions,
    to_millimetres: Transform,
    names: FxHashMap<&'a str, &'a str>,
    has_lines: bool,
    /// Each pen's place among the sketch's layers.
    pens: FxHashMap<Pen<'a>, usize>,
    fitter: Fitter,
    is_clipped: bool,
    sketch: Sketch,
}

impl<'a> Reader<'a> {
    fn group(&mut self, group: &Group, layer: &'a str, outer: usvg::Transform) -> Result<(), String> {
        let layer = self.names.get(group.id()).copied().unwrap_or(layer);
        let map = outer.pre_concat(group.transform());
        self.is_clipped |= group.clip_path().is_some() || group.mask().is_some();
        for node in group.children() {
            match node {
                Node::Group(group) => self.group(group, layer, map)?,
                Node::Path(path) => {
                    self.path(path, layer, map).map_err(|what| format!("the shape `{}` {what}", excerpt(path.id())))?
                }
                Node::Image(_) | Node::Text(_) => {}
            }
        }
        Ok(())
    }

    fn path(&mut self, path: &usvg::Path, layer: &'a str, map: usvg::Transform) -> Result<(), String> {
        let paint = path.stroke().map(|stroke| stroke.paint()).or(path.fill().map(|fill| fill.paint()));
        let colour = match paint {
            Some(Paint::Color(own)) => {
                Colour::from_rgb(i64::from(u32::from_be_bytes([0, own.red, own.green, own.blue])))
            }
            _ => Colour::PLAIN,
        };
        let is_only_filled = path.stroke().is_none() && path.fill().is_some();
        let dashed = path.stroke().is_some_and(|stroke| stroke.dasharray().is_some());
        let pen = Pen { layer, colour, dashed, hidden: !path.is_visible(), filled: is_only_filled && self.has_lines };
        let layer = *self.pens.entry(pen.clone()).or_insert_with(|| self.sketch.add_layer(&pen, self.options));
        let pair = |x: f32, y: f32| point(f64::from(x), f64::from(y));
        let map =
            Transform { x_axis: pair(map.sx, map.ky), y_axis: pair(map.kx, map.sy), origin: pair(map.tx, map.ty) };
        let map = map.then(&self.to_millimetres);
        let placed = |p: usvg::tiny_skia_path::Point| map.apply(pair(p.x, p.y));

        let steps: Vec<PathSegment> = path.data().segments().collect();
        for run in steps.chunk_by(|_, next| !matches!(next, PathSegment::MoveTo(_))) {
            let [PathSegment::MoveTo(first), steps @ ..] = run else { continue };
            if steps.is_empty() || !self.sketch.wants_curve(layer) {
                continue;
            }
            let (mut curve, mut here) = (Vec::new(), placed(*first));
            // A fill closes its shape, whatever the path says.
            for step in steps.iter().chain(is_only_filled.then_some(&PathSegment::Close)) {
                let handles: Vec<Point> = match *step {
                    PathSegment::LineTo(end) | PathSegment::MoveTo(end) => vec![here, placed(end)],
                    PathSegment::QuadTo(a, end) => vec![here, placed(a), placed(end)],
                    PathSegment::CubicTo(a, b, end) => vec![here, placed(a), placed(b), placed(end)],
                    PathSegment::Close => vec![here, placed(*first)],
                };
                here = handles[handles.len() - 1];
                curve.extend(self.bezier(&handles)?);
            }
            self.sketch.add_curve(layer, curve)?;
        }
        Ok(())
    }

    fn bezier(&mut self, handles: &[Point]) -> Result<Vec<Segment>, String> {
        let hull: Vec<Segment> = handles
            .windows(2)
            .map(|ends| Segment::line(ends[0], ends[1]))
            .filter(|side| side.start != side.end)
            .collect();
        if handles.len() == 2 {
            return Ok(hull);
        }
        self.sketch.admit(&hull)?;
        let at = |t: f64| {
            let mut points = [Point::ZERO; 4];
            points[..handles.len()].copy_from_slice(handles);
            for count in (1..handles.len()).rev() {
                (0..count).for_each(|i| points[i] = points[i].lerp(points[i + 1], t));
            }
            points[0]
        };
        Ok(self.fitter.fit(&at, &[0.0, 0.5, 1.0]).ok_or(TOO_INTRICATE)?)
    }
}
