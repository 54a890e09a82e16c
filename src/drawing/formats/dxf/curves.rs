//! The `dxf` crate's entities as curves in space, and those as lines and arcs.

use std::f64::consts::{FRAC_PI_4, TAU};

use ::dxf::entities::EntityType;

use super::relief::Relief;
use super::space::{Frame, Vector};
use super::spline::Spline;
use crate::drawing::sketch::TOO_INTRICATE;
use crate::geometry::tolerance::ANGLE_NOISE;
use crate::geometry::{Fitter, Point, Segment, Transform, point};

/// How far, in radians, a whole turn may be out once a file has rounded its angles.
const ROUNDED_TURN: f64 = 1e-4;

pub enum Curve {
    Line(Vector, Vector),
    /// Straight lines that need lie in no plane.
    Path(Vec<Vector>),
    /// Lines and arcs in the plane that the frame takes to the drawing.
    Chain(Vec<Segment>, Box<Frame>),
    /// The image of the unit circle between two angles.
    Ellipse(Box<Frame>, f64, f64),
    Spline(Box<::dxf::entities::Spline>),
}

/// `None` for what has no outline, such as a mesh. `elevation` is a polyline's.
pub fn curve(entity: &EntityType, elevation: f64) -> Option<Curve> {
    let flat = |p: &::dxf::Point| point(p.x, p.y);
    let arc = |centre: &::dxf::Point, radius: f64, from: f64, sweep: f64, normal: &::dxf::Vector| {
        let start = flat(centre) + Point::polar(from) * radius;
        Curve::Chain(Segment::arcs(flat(centre), start, sweep).collect(), Frame::plane(normal.into(), centre.z).into())
    };
    Some(match entity {
        EntityType::Line(line) => Curve::Line((&line.p1).into(), (&line.p2).into()),
        EntityType::Circle(circle) => arc(&circle.center, circle.radius, 0.0, TAU, &circle.normal),
        EntityType::Arc(a) => {
            let (from, to) = (a.start_angle.to_radians(), a.end_angle.to_radians());
            arc(&a.center, a.radius, from, if from == to { 0.0 } else { sweep(from, to) }, &a.normal)
        }
        EntityType::Ellipse(e) => {
            let (normal, major) = (Vector::from(&e.normal).unit(), Vector::from(&e.major_axis));
            let axes = [major, normal.cross(major) * e.minor_axis_ratio, normal];
            let frame = Frame { axes, origin: (&e.center).into() };
            Curve::Ellipse(frame.into(), e.start_parameter % TAU, sweep(e.start_parameter, e.end_parameter))
        }
        EntityType::LwPolyline(p) => {
            let vertices = p.vertices.iter().map(|v| (point(v.x, v.y), v.bulge)).collect();
            let frame = Frame::plane((&p.extrusion_direction).into(), elevation);
            Curve::Chain(polyline(vertices, p.is_closed()), frame.into())
        }
        EntityType::Polyline(p) if !p.is_polyface_mesh() && !p.is_3d_polygon_mesh() => {
            let on_curve = || p.vertices().filter(|v| !v.is_spline_frame_control_point());
            if p.is_3d_polyline() && on_curve().all(|v| v.bulge == 0.0) {
                let ends = on_curve().next().zip(on_curve().last());
                let closing = ends.filter(|(first, last)| p.is_closed() && first.location != last.location);
                return Some(Curve::Path(
                    on_curve().chain(closing.map(|ends| ends.0)).map(|v| (&v.location).into()).collect(),
                ));
            }
            let frame = Frame::plane(if p.is_3d_polyline() { Vector::Z } else { (&p.normal).into() }, elevation);
            Curve::Chain(
                polyline(on_curve().map(|v| (flat(&v.location), v.bulge)).collect(), p.is_closed()),
                frame.into(),
            )
        }
        EntityType::Spline(spline) => Curve::Spline(Box::new(spline.clone())),
        _ => return None,
    })
}

/// A spline as seen from above, and the map that is still to be applied to it.
fn flat_spline(spline: &::dxf::entities::Spline, map: &Frame) -> (Spline, Transform) {
    // A fit-point spline changes its shape if its points are stretched first, so that is done only where it must be.
    let heights_matter = map.axes[2].flat() != Point::ZERO;
    let (first, then) =
        if heights_matter { (*map, Transform::IDENTITY) } else { (Frame::shift(Vector::default()), map.flat()) };
    let flat = |points: &[::dxf::Point]| points.iter().map(|p| first.apply(p.into()).flat()).collect();
    let spline = Spline {
        degree: spline.degree_of_curve.max(0) as usize,
        knots: spline.knot_values.clone(),
        weights: spline.weight_values.clone(),
        control: flat(&spline.control_points),
        through: flat(&spline.fit_points),
        tangents: [&spline.start_tangent, &spline.end_tangent].map(|tangent| first.direction(tangent.into()).flat()),
        closed: spline.is_closed(),
    };
    (spline, then)
}

/// Anticlockwise from one angle to the other. A whole turn, give or take rounding, stays one.
fn sweep(from: f64, to: f64) -> f64 {
    let sweep = (to - from).rem_euclid(TAU);
    if sweep < ANGLE_NOISE || (sweep < ROUNDED_TURN && (to - from).abs() > 1.0) { TAU } else { sweep }
}

fn polyline(mut vertices: Vec<(Point, f64)>, closed: bool) -> Vec<Segment> {
    if closed && vertices.first().map(|v| v.0) != vertices.last().map(|v| v.0) {
        vertices.push(vertices[0]);
    }
    let mut segments = Vec::with_capacity(vertices.len());
    for pair in vertices.windows(2) {
        let whole = Segment::bulged(pair[0].0, pair[1].0, pair[0].1);
        if whole.bulge.abs() > 1.0 + ANGLE_NOISE {
            let (middle, bulge) = (whole.middle(), (whole.bulge.atan() / 2.0).tan());
            segments.extend([Segment::bulged(whole.start, middle, bulge), Segment::bulged(middle, whole.end, bulge)]);
        } else {
            segments.push(whole);
        }
    }
    segments
}

impl Curve {
    /// Roughly the segments that it will give.
    pub fn weight(&self) -> u64 {
        match self {
            Self::Line(..) => 1,
            Self::Path(corners) => corners.len().saturating_sub(1).max(1) as u64,
            Self::Chain(segments, _) => segments.len().max(1) as u64,
            Self::Ellipse(..) => 16,
            Self::Spline(spline) => 4 * (spline.control_points.len() + spline.fit_points.len()).max(1) as u64,
        }
    }

    pub fn has_guessed_degree(&self, map: &Frame) -> bool {
        let Self::Spline(spline) = self else { return false };
        let (spline, _) = flat_spline(spline, map);
        spline.degree() != spline.degree
    }

    /// Records how the curve lies under `map`.
    pub fn survey(&self, map: &Frame, relief: &mut Relief, line: usize) {
        let mut planar = |frame: &Frame, points: &mut dyn Iterator<Item = Point>| {
            let frame = frame.then(map);
            let normal = frame.axes[0].cross(frame.axes[1]);
            relief.add(points.map(|p| frame.apply(Vector::level(p))), Some(normal), line);
        };
        match self {
            Self::Chain(segments, frame) => {
                planar(frame, &mut segments.iter().flat_map(|s| [s.start, s.middle(), s.end]))
            }
            Self::Ellipse(frame, ..) => planar(frame, &mut [0.0, 2.0, 4.0].into_iter().map(Point::polar)),
            Self::Line(start, end) => relief.add([map.apply(*start), map.apply(*end)], None, line),
            Self::Path(corners) => {
                corners.windows(2).for_each(|ends| relief.add(ends.iter().map(|&p| map.apply(p)), None, line))
            }
            Self::Spline(spline) => {
                let points = if spline.control_points.is_empty() { &spline.fit_points } else { &spline.control_points };
                relief.add(points.iter().map(|p| map.apply(p.into())), None, line)
            }
        }
    }

    /// The curve under `map`, as seen from above. What is no longer lines and arcs is fitted with them.
    pub fn segments(&self, map: &Frame, fitter: &mut Fitter) -> Result<Vec<Segment>, &'static str> {
        let line = |start: Vector, end: Vector| Segment::line(map.apply(start).flat(), map.apply(end).flat());
        Ok(match self {
            Self::Line(start, end) => vec![line(*start, *end)],
            Self::Path(corners) => corners.windows(2).map(|ends| line(ends[0], ends[1])).collect(),
            Self::Chain(segments, frame) => {
                let map = frame.then(map).flat();
                let mut placed = Vec::with_capacity(segments.len());
                for segment in segments {
                    if segment.is_arc() && !map.keeps_circles() {
                        placed
                            .extend(fitter.fit(&|t| map.apply(segment.at(t)), &[0.0, 0.5, 1.0]).ok_or(TOO_INTRICATE)?);
                    } else {
                        placed.push(segment.mapped(&map));
                    }
                }
                placed
            }
            Self::Ellipse(frame, from, sweep) => {
                let map = frame.then(map).flat();
                if map.keeps_circles() {
                    return Ok(Segment::arcs(Point::ZERO, Point::polar(*from), *sweep)
                        .map(|arc| arc.mapped(&map))
                        .collect());
                }
                let count = (sweep / FRAC_PI_4).ceil().max(1.0) as usize;
                let knots: Vec<f64> = (0..=count).map(|i| from + sweep * i as f64 / count as f64).collect();
                fitter.fit(&|angle| map.apply(Point::polar(angle)), &knots).ok_or(TOO_INTRICATE)?
            }
            Self::Spline(spline) => {
                let (spline, map) = flat_spline(spline, map);
                spline.segments(&map, fitter)?
            }
        })
    }
}
