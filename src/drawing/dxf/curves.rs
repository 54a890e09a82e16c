//! The `dxf` crate's entities as plane curves, and those as lines and arcs.

use std::f64::consts::{FRAC_PI_4, TAU};

use ::dxf::Vector;
use ::dxf::entities::EntityType;

use super::TOO_INTRICATE;
use super::spline::Spline;
use crate::geometry::tolerance::ANGLE_NOISE;
use crate::geometry::{Fitter, Point, Segment, Transform, point};

/// How far, in radians, a whole turn may be out once a file has rounded its angles.
const ROUNDED_TURN: f64 = 1e-4;

pub enum Curve {
    Line(Point, Point),
    /// Lines and arcs in the plane that the map takes to the drawing.
    Chain(Vec<Segment>, Box<Transform>),
    /// The image of the unit circle between two angles.
    Ellipse(Box<Transform>, f64, f64),
    Spline(Box<Spline>),
}

/// `None` for what has no outline, such as a mesh.
pub fn curve(entity: &EntityType) -> Option<Curve> {
    let flat = |p: &::dxf::Point| point(p.x, p.y);
    let arc = |centre: &::dxf::Point, radius: f64, from: f64, sweep: f64, normal: &Vector| {
        let start = flat(centre) + Point::polar(from) * radius;
        Curve::Chain(Segment::arcs(flat(centre), start, sweep).collect(), plane(normal, centre.z).into())
    };
    Some(match entity {
        EntityType::Line(line) => Curve::Line(flat(&line.p1), flat(&line.p2)),
        EntityType::Circle(circle) => arc(&circle.center, circle.radius, 0.0, TAU, &circle.normal),
        EntityType::Arc(a) => {
            let (from, to) = (a.start_angle.to_radians(), a.end_angle.to_radians());
            arc(&a.center, a.radius, from, if from == to { 0.0 } else { sweep(from, to) }, &a.normal)
        }
        EntityType::Ellipse(e) => {
            let (n, major) = (unit(&e.normal), &e.major_axis);
            let minor = point(n.y * major.z - n.z * major.y, n.z * major.x - n.x * major.z) * e.minor_axis_ratio;
            let frame = Transform { x_axis: point(major.x, major.y), y_axis: minor, origin: flat(&e.center) };
            Curve::Ellipse(frame.into(), e.start_parameter % TAU, sweep(e.start_parameter, e.end_parameter))
        }
        EntityType::LwPolyline(p) => {
            let vertices = p.vertices.iter().map(|v| (point(v.x, v.y), v.bulge)).collect();
            Curve::Chain(polyline(vertices, p.is_closed()), plane(&p.extrusion_direction, 0.0).into())
        }
        EntityType::Polyline(p) if !p.is_polyface_mesh() && !p.is_3d_polygon_mesh() => {
            let on_curve = p.vertices().filter(|v| !v.is_spline_frame_control_point());
            let frame = if p.is_3d_polyline() { Transform::IDENTITY } else { plane(&p.normal, 0.0) };
            Curve::Chain(
                polyline(on_curve.map(|v| (flat(&v.location), v.bulge)).collect(), p.is_closed()),
                frame.into(),
            )
        }
        EntityType::Spline(s) => Curve::Spline(Box::new(Spline {
            degree: s.degree_of_curve.max(0) as usize,
            knots: s.knot_values.clone(),
            weights: s.weight_values.clone(),
            control: s.control_points.iter().map(flat).collect(),
            through: s.fit_points.iter().map(flat).collect(),
            tangents: [flat(&s.start_tangent), flat(&s.end_tangent)],
            closed: s.is_closed(),
        })),
        _ => return None,
    })
}

/// Anticlockwise from one angle to the other. A whole turn, give or take rounding, stays one.
fn sweep(from: f64, to: f64) -> f64 {
    let sweep = (to - from).rem_euclid(TAU);
    if sweep < ANGLE_NOISE || (sweep < ROUNDED_TURN && (to - from).abs() > 1.0) { TAU } else { sweep }
}

fn unit(normal: &Vector) -> Vector {
    let length = (normal.x * normal.x + normal.y * normal.y + normal.z * normal.z).sqrt();
    if length > 0.0 { Vector::new(normal.x / length, normal.y / length, normal.z / length) } else { Vector::z_axis() }
}

/// An entity's own plane as seen from above, by DXF's arbitrary-axis rule.
pub fn plane(normal: &Vector, elevation: f64) -> Transform {
    let n = unit(normal);
    let near_z = n.x.abs() < 1.0 / 64.0 && n.y.abs() < 1.0 / 64.0;
    let x = unit(&if near_z { Vector::new(n.z, 0.0, -n.x) } else { Vector::new(-n.y, n.x, 0.0) });
    let y_axis = point(n.y * x.z - n.z * x.y, n.z * x.x - n.x * x.z);
    Transform { x_axis: point(x.x, x.y), y_axis, origin: point(n.x, n.y) * elevation }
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
            Self::Chain(segments, _) => segments.len().max(1) as u64,
            Self::Ellipse(..) => 16,
            Self::Spline(spline) => 4 * (spline.control.len() + spline.through.len()).max(1) as u64,
        }
    }

    /// The curve under `map`. What is no longer lines and arcs is fitted with them.
    pub fn segments(&self, map: &Transform, fitter: &mut Fitter) -> Result<Vec<Segment>, &'static str> {
        Ok(match self {
            Self::Line(start, end) => vec![Segment::line(map.apply(*start), map.apply(*end))],
            Self::Chain(segments, frame) => {
                let map = frame.then(map);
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
                let map = frame.then(map);
                if map.keeps_circles() {
                    return Ok(Segment::arcs(Point::ZERO, Point::polar(*from), *sweep)
                        .map(|arc| arc.mapped(&map))
                        .collect());
                }
                let count = (sweep / FRAC_PI_4).ceil().max(1.0) as usize;
                let knots: Vec<f64> = (0..=count).map(|i| from + sweep * i as f64 / count as f64).collect();
                fitter.fit(&|angle| map.apply(Point::polar(angle)), &knots).ok_or(TOO_INTRICATE)?
            }
            Self::Spline(spline) => spline.segments(map, fitter)?,
        })
    }
}
