//! `usvg`'s tree as a list of shapes in millimetres, each with its layer, its paint and its clip.

use std::collections::BTreeSet;

use resvg::usvg::tiny_skia_path::{self, PathSegment};
use resvg::usvg::{self, ClipPath, Group, Mask, MaskType, Node, Tree};
use rustc_hash::FxHashMap;

use super::style::NO_WIDTH;
use super::{MOST_NODES, fonts, too_many};
use crate::drawing::colour::Colour;
use crate::drawing::dashes::Dashes;
use crate::drawing::formats::picture::{Fill, FillRule, Line, Paint, Picture, Shape, Step};
use crate::drawing::layers::Typeface;
use crate::drawing::notes::Notes;
use crate::drawing::sketch::MOST_SAMPLES;
use crate::geometry::{Bounds, Point, Transform, point};
use crate::model::Code;
use crate::text::excerpt;

/// What a shape takes from the groups round it.
#[derive(Clone, Copy)]
struct Inherited {
    map: Transform,
    layer: usize,
    clip: Option<usize>,
    opacity: f64,
    text: Option<Typeface>,
    /// It is part of a mask of this kind. A clipping path is one by opacity.
    mask: Option<MaskType>,
}

struct Collector<'a> {
    picture: Picture,
    names: &'a FxHashMap<String, String>,
    missing_fonts: BTreeSet<&'a str>,
    /// Clipping paths may be used many times over, so the file's own size does not bound these.
    shapes: u32,
    steps: usize,
}

/// One of the tree's pixels is `scale` millimetres.
pub fn picture(
    tree: &Tree,
    scale: f64,
    names: &FxHashMap<String, String>,
    notes: &mut Notes,
) -> Result<Picture, String> {
    let size = pair(tree.size().width(), tree.size().height()) * scale;
    let map = Transform { origin: point(0.0, size.y), ..Transform::scale(scale, -scale) };
    let picture = Picture::new(Bounds { min: Point::ZERO, max: size });
    let mut collector = Collector { picture, names, missing_fonts: BTreeSet::new(), shapes: 0, steps: 0 };
    let (mut shapes, outermost) =
        (Vec::new(), Inherited { map, layer: 0, clip: None, opacity: 1.0, text: None, mask: None });
    collector.group(tree.root(), outermost, &mut shapes)?;
    for font in collector.missing_fonts {
        let advice = "so text in it is never cut. Install it, or convert the text to paths";
        notes.warn(Code::Font, format!("this computer lacks the font `{}`, {advice}", excerpt(font)));
    }
    collector.picture.shapes = shapes;
    Ok(collector.picture)
}

fn pair(x: f32, y: f32) -> Point {
    point(x.into(), y.into())
}

fn transform(map: usvg::Transform) -> Transform {
    Transform { x_axis: pair(map.sx, map.ky), y_axis: pair(map.kx, map.sy), origin: pair(map.tx, map.ty) }
}

impl<'a> Collector<'a> {
    fn layer(&mut self, id: &str, outer: usize) -> usize {
        self.names.get(id).map_or(outer, |name| self.picture.add_layer(name, outer))
    }

    fn group(&mut self, group: &'a Group, outer: Inherited, into: &mut Vec<Shape>) -> Result<(), String> {
        let mut own = Inherited {
            map: transform(group.transform()).then(&outer.map),
            layer: self.layer(group.id(), outer.layer),
            opacity: outer.opacity * f64::from(group.opacity().get()),
            ..outer
        };
        if let Some(path) = group.clip_path() {
            own.clip = self.clip(path, own)?;
        }
        if let Some(mask) = group.mask() {
            own.clip = self.mask(mask, own)?;
        }
        let first = into.len();
        for node in group.children() {
            match node {
                Node::Group(group) => self.group(group, own, into)?,
                Node::Path(path) => into.extend(self.shape(path, own)?),
                Node::Text(text) => {
                    let (typeface, missing) = fonts::typeface(text);
                    self.missing_fonts.extend(missing);
                    let layer = self.layer(text.id(), own.layer);
                    self.group(text.flattened(), Inherited { text: Some(typeface), layer, ..own }, into)?;
                }
                Node::Image(_) => {}
            }
        }
        if group.blend_mode() != usvg::BlendMode::Normal {
            into[first..].iter_mut().for_each(Shape::blend);
        }
        Ok(())
    }

    /// The clip of what is both within the `user`'s and within this path.
    fn clip(&mut self, path: &'a ClipPath, user: Inherited) -> Result<Option<usize>, String> {
        let within = path.clip_path().map_or(Ok(user.clip), |outer| self.clip(outer, user))?;
        let map = transform(path.transform()).then(&user.map);
        let shapes = self.mask_shapes(path.root(), map, MaskType::Alpha)?;
        Ok(self.picture.add_clip(shapes, within))
    }

    fn mask(&mut self, mask: &'a Mask, user: Inherited) -> Result<Option<usize>, String> {
        let within = mask.mask().map_or(Ok(user.clip), |outer| self.mask(outer, user))?;
        let shapes = self.mask_shapes(mask.root(), user.map, mask.kind())?;
        // A mask that is a picture has no edges to follow.
        Ok(if shapes.is_empty() { within } else { self.picture.add_clip(shapes, within) })
    }

    fn mask_shapes(&mut self, root: &'a Group, map: Transform, kind: MaskType) -> Result<Vec<Shape>, String> {
        let mut shapes = Vec::new();
        self.group(
            root,
            Inherited { map, layer: 0, clip: None, opacity: 1.0, text: None, mask: Some(kind) },
            &mut shapes,
        )?;
        shapes.retain(|shape| shape.fill.is_some_and(|fill| fill.paint.opacity > 0.0));
        Ok(shapes)
    }

    fn shape(&mut self, path: &usvg::Path, outer: Inherited) -> Result<Option<Shape>, String> {
        (self.shapes, self.steps) = (self.shapes + 1, self.steps + path.data().len());
        if self.shapes > MOST_NODES || self.steps > MOST_SAMPLES {
            return Err(too_many());
        } else if !path.is_visible() {
            self.picture.hidden += usize::from(outer.mask.is_none());
            return Ok(None);
        }
        self.picture.has_patterns |= path.fill().is_some_and(|fill| matches!(fill.paint(), usvg::Paint::Pattern(_)));
        let (map, stretch) = (outer.map, outer.map.stretch());
        let fill = |fill: &usvg::Fill| Fill {
            paint: outer.paint(fill.paint(), fill.opacity().get()),
            rule: if fill.rule() == usvg::FillRule::EvenOdd { FillRule::EvenOdd } else { FillRule::NonZero },
        };
        let line = |stroke: &usvg::Stroke| Line {
            paint: outer.paint(stroke.paint(), stroke.opacity().get()),
            width: if stroke.width().get() <= NO_WIDTH { 0.0 } else { f64::from(stroke.width().get()) * stretch },
            dashes: stroke.dasharray().and_then(|lengths| Dashes::alternating(lengths, stroke.dashoffset(), stretch)),
        };
        let placed = |at: tiny_skia_path::Point| map.apply(pair(at.x, at.y));
        let step = |segment: PathSegment| match segment {
            PathSegment::MoveTo(to) => Step::Move(placed(to)),
            PathSegment::LineTo(to) => Step::Line(placed(to)),
            PathSegment::QuadTo(handle, to) => Step::Quadratic([handle, to].map(placed)),
            PathSegment::CubicTo(first, second, to) => Step::Cubic([first, second, to].map(placed)),
            PathSegment::Close => Step::Close,
        };
        Ok(Some(Shape {
            id: if self.names.contains_key(path.id()) { String::new() } else { path.id().into() },
            layer: self.layer(path.id(), outer.layer),
            steps: path.data().segments().map(step).collect(),
            fill: path.fill().map(fill),
            line: path.stroke().map(line),
            clip: outer.clip,
            text: outer.text,
        }))
    }
}

impl Inherited {
    fn paint(&self, paint: &usvg::Paint, opacity: f32) -> Paint {
        /// A mask shows what lies under a colour that is brighter than this.
        const MID_GREY: u8 = 127;
        let opacity = self.opacity * f64::from(opacity);
        match (paint, self.mask) {
            (usvg::Paint::Color(own), Some(MaskType::Luminance))
                if own.red.max(own.green).max(own.blue) <= MID_GREY =>
            {
                Paint { colour: Colour::Black, opacity }
            }
            (_, Some(_)) => Paint { opacity, ..Paint::WHITE },
            (usvg::Paint::Color(own), None) => {
                Paint { colour: Colour::painted([own.red, own.green, own.blue]), opacity }
            }
            (_, None) => Paint::shaded(opacity),
        }
    }
}
