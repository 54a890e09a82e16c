//! What a file draws, in millimetres and sorted by pen, whatever its format.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::colour::Colour;
use super::dashes::Dashes;
use super::layers::{Pen, Purpose, Role, Style, unescaped};
use super::options::ReadOptions;
use crate::geometry::tolerance::{FARTHEST, LARGEST, WELD};
use crate::geometry::{Point, Segment, SegmentIndex, Transform, path_ends, path_length};
use crate::model::{Paths, Unit};
use crate::text::excerpt;

/// The most entities, and the most lines and arcs, after blocks are expanded.
pub const MOST_ENTITIES: u64 = 1_000_000;
/// The most points at which all of a drawing's curves are sampled.
pub const MOST_SAMPLES: usize = 10_000_000;
const MOST_DASHES: f64 = 100_000.0;
pub const TOO_INTRICATE: &str =
    "takes the drawing's curves over the limit of 10000000 points. Check the units, or raise --curve-tolerance";

pub const TOO_LARGE: &str = "is over 1 km long or 10,000 km from the origin. Delete it, or check the units";

pub fn too_many() -> String {
    format!("expands to over the limit of {MOST_ENTITIES} entities. Export one copy of each part, and give quantities")
}

/// One layer in one colour and style, with what it holds.
#[derive(Clone, Debug)]
pub struct Layer {
    pub name: String,
    pub colour: Colour,
    pub style: Style,
    pub purpose: Purpose,
    pub curves: usize,
    pub texts: usize,
    pub points: usize,
    /// Of the curves, unless they are left out.
    pub length: f64,
}

impl Layer {
    /// What selects it in a list of layers. Shapes that no layer holds are known by their colour.
    pub fn entry(&self) -> String {
        if self.name.is_empty() { self.colour_entry() } else { self.name.replace(['=', '\'', '"'], "*") }
    }

    /// As in `3 items on layer holes`.
    pub fn place(&self) -> String {
        if self.name.is_empty() { format!("in {}", self.colour) } else { format!("on layer `{}`", excerpt(&self.name)) }
    }

    pub fn colour_entry(&self) -> String {
        self.colour.entry()
    }
}

#[derive(Default)]
pub struct Sketch {
    pub layers: Vec<Layer>,
    /// One chain of segments for each entity, with its place among the layers.
    pub curves: Vec<(usize, Vec<Segment>)>,
    pub lettering: Vec<(usize, Vec<Segment>)>,
    pub points: Vec<(usize, Point)>,
    pub unit: Unit,
    pub header_unit: Option<Unit>,
    /// The header has some other sign of inches.
    pub is_imperial: bool,
    /// The entries of the layer rules that selected something.
    pub used_rules: Vec<String>,
    /// Where entities stand on edge, as the sides of a wire frame do.
    pub uprights: Vec<Point>,
    pub has_hatches: bool,
    /// It is from an SVG or a PDF.
    pub is_picture: bool,
    /// No unit can be chosen for it, as for a PDF.
    pub has_a_fixed_size: bool,
    /// From its drawn size to its finished size.
    pub enlargement: Option<f64>,
    /// nestcut wrote it, so every loop means what it says.
    pub is_own: bool,
    /// How many of each kind are left out.
    pub skipped: BTreeMap<String, usize>,
    /// A closed line has been broken into dashes.
    pub has_dashed_loops: bool,
    dashes: f64,
    segments: u64,
    /// For each layer, the places of its curves.
    by_layer: Vec<Vec<usize>>,
    /// The lines to be cut, and the layer of each. A clean drawing never needs it.
    cut_lines: OnceLock<(SegmentIndex, Vec<usize>)>,
}

impl Sketch {
    pub fn new(unit: Unit, header_unit: Option<Unit>) -> Self {
        Self { unit, header_unit, ..Self::default() }
    }

    pub fn add_layer(&mut self, pen: &Pen<'_>, options: &ReadOptions) -> usize {
        self.used_rules.extend(options.layers.selecting(pen).cloned());
        let (name, purpose) = (unescaped(pen.layer), options.layers.purpose(pen));
        self.layers.push(Layer {
            name,
            colour: pen.colour,
            style: pen.style,
            purpose,
            curves: 0,
            texts: 0,
            points: 0,
            length: 0.0,
        });
        self.by_layer.push(Vec::new());
        self.layers.len() - 1
    }

    pub fn skip(&mut self, what: String) {
        self.skip_many(&what, 1);
    }

    pub fn skip_many(&mut self, what: &str, count: usize) {
        if count > 0 {
            *self.skipped.entry(what.into()).or_default() += count;
        }
    }

    /// Counts a text that its layer leaves out.
    pub fn skip_text(&mut self, layer: usize) {
        self.layers[layer].texts += 1;
        if let Role::Skip(why) = self.role(layer) {
            self.skip(format!("of type text ({why})"));
        }
    }

    /// Counts some curves. If their layer is left out, so are they.
    pub fn wants_curves(&mut self, layer: usize, count: usize) -> bool {
        let own = &mut self.layers[layer];
        own.curves += count;
        let Purpose { role: Role::Skip(why), is_guess: false, .. } = own.purpose else { return true };
        let place = own.place();
        self.skip_many(&format!("{place} ({why})"), count);
        false
    }

    /// Why these cannot be taken, as the end of a sentence about their entity.
    pub fn require_real(&self, segments: &[Segment]) -> Result<(), String> {
        let is_real = |own: &Segment| own.start.length().max(own.end.length()) < FARTHEST && own.length() < LARGEST;
        if segments.iter().all(is_real) { Ok(()) } else { Err(TOO_LARGE.into()) }
    }

    /// The dashes of a curve, or the whole of it if dashed lines are outlines.
    pub fn dashed(
        &mut self,
        curve: Vec<Segment>,
        dashes: Option<&Dashes>,
        options: &ReadOptions,
    ) -> Result<Vec<Vec<Segment>>, String> {
        let is_whole = options.layers.cut_dashed || options.paths == Some(Paths::Whole);
        let Some(dashes) = dashes.filter(|_| !is_whole) else { return Ok(vec![curve]) };
        self.require_real(&curve)?;
        self.dashes += dashes.count(&curve);
        if self.dashes > MOST_DASHES {
            return Err(format!(
                "takes the dashes over the limit of {MOST_DASHES}. Make them longer, or give --paths whole"
            ));
        }
        self.has_dashed_loops |= !curve.is_empty() && is_closed(&curve);
        Ok(dashes.along(&curve))
    }

    /// Counts them towards the limit, if they can be taken.
    pub fn admit(&mut self, segments: &[Segment]) -> Result<(), String> {
        self.require_real(segments)?;
        self.segments += segments.len() as u64;
        if self.segments > MOST_ENTITIES { Err(too_many()) } else { Ok(()) }
    }

    pub fn add_curve(&mut self, layer: usize, segments: Vec<Segment>) -> Result<(), String> {
        self.admit(&segments)?;
        self.layers[layer].length += path_length(&segments);
        if !segments.is_empty() {
            self.by_layer[layer].push(self.curves.len());
            self.curves.push((layer, segments));
        }
        Ok(())
    }

    pub fn role(&self, layer: usize) -> Role {
        self.layers[layer].purpose.role
    }

    pub fn curves_to(&self, role: Role) -> impl Iterator<Item = &(usize, Vec<Segment>)> {
        self.curves.iter().filter(move |(layer, _)| self.role(*layer) == role)
    }

    pub fn cut_segments(&self) -> impl Iterator<Item = &Segment> {
        self.curves_to(Role::Cut).flat_map(|(_, curve)| curve)
    }

    pub fn curves_of(&self, layer: usize) -> Vec<Vec<Segment>> {
        self.by_layer[layer].iter().map(|&curve| self.curves[curve].1.clone()).collect()
    }

    /// Takes back the guess that a layer is engraved, or is a guide.
    pub fn cut_after_all(&mut self, layer: usize) {
        let purpose = &mut self.layers[layer].purpose;
        (purpose.role, purpose.is_guess) = (Role::Cut, false);
        self.cut_lines.take();
    }

    /// Says truly of a layer that has given no curve what becomes of it.
    pub fn leave_out_if_empty(&mut self, layer: usize, why: &'static str) {
        if self.by_layer[layer].is_empty() {
            let purpose = &mut self.layers[layer].purpose;
            (purpose.role, purpose.is_guess) = (Role::Skip(why), false);
        }
    }

    pub fn scale(&mut self, factor: f64) -> Result<(), String> {
        self.map(&Transform::scale(factor, factor));
        self.layers.iter_mut().for_each(|layer| layer.length *= factor);
        self.enlargement = Some(factor);
        self.curves
            .iter()
            .try_for_each(|(_, curve)| self.require_real(curve))
            .map_err(|what| format!("at that size, a line {what}"))
    }

    pub fn shift(&mut self, by: Point) {
        self.map(&Transform::shift(by));
    }

    fn map(&mut self, map: &Transform) {
        let segments = self.curves.iter_mut().chain(&mut self.lettering).flat_map(|(_, curve)| curve);
        segments.for_each(|segment| *segment = segment.mapped(map));
        self.points.iter_mut().map(|(_, at)| at).chain(&mut self.uprights).for_each(|at| *at = map.apply(*at));
        self.cut_lines.take();
    }

    /// The layers of the lines to be cut that pass within `reach` of a point.
    pub fn layers_at(&self, at: Point, reach: f64) -> impl Iterator<Item = &Layer> {
        let (lines, layers) = self.cut_lines.get_or_init(|| {
            let each = self.curves_to(Role::Cut).flat_map(|(layer, curve)| curve.iter().map(move |&s| (s, *layer)));
            let (lines, layers) = each.unzip();
            (SegmentIndex::new(lines), layers)
        });
        lines.within(at, reach).map(|line| &self.layers[layers[line]])
    }
}

pub fn is_closed(path: &[Segment]) -> bool {
    let [start, end] = path_ends(path);
    path.len() > 1 && start.distance(end) <= WELD
}
