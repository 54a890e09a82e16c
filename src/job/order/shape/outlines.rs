//! Each standard shape's outline and holes from its sizes, or the reason why there can be none.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_8, PI, TAU};

use crate::geometry::tolerance::{LARGEST, NOISE};
use crate::geometry::{Bounds, Contour, Point, Region, Segment, point};
use crate::model::Unit;

/// Of a side, a diameter or a hole.
pub const SMALLEST: f64 = 0.5;
/// Less material than this between two edges is none.
const LEAST_WEB: f64 = 0.05;
const MOST_COUNTED: f64 = 1000.0;

/// A shape's sizes in millimetres. A fault is worded as a sentence with its remedy.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sizes {
    /// The two sides, or the diameter twice.
    pub size: Point,
    pub keyed: BTreeMap<&'static str, f64>,
    /// Of the figures in a fault.
    pub unit: Unit,
}

fn circle(centre: Point, diameter: f64) -> Contour {
    Contour { segments: Segment::arcs(centre, centre + point(diameter / 2.0, 0.0), TAU).collect() }
}

fn require(holds: bool, why: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(why()) }
}

impl Sizes {
    /// A size of 0 is the same as none.
    pub fn given(&self, key: &str) -> Option<f64> {
        self.keyed.get(key).copied().filter(|&value| value != 0.0)
    }

    pub fn needed(&self, key: &str) -> Result<f64, String> {
        self.given(key).ok_or(format!("it lacks {key}=. Give that"))
    }

    fn diameter(&self, key: &str) -> Result<f64, String> {
        let diameter = self.needed(key)?;
        self.require_cuttable(diameter, key).map(|()| diameter)
    }

    pub fn require_cuttable(&self, length: f64, what: &str) -> Result<(), String> {
        let fault = if length < SMALLEST { "small" } else { "large" };
        require((SMALLEST..=LARGEST).contains(&length), || {
            format!("{what} is too {fault} to cut. A size with no unit is {}", self.unit.plural())
        })
    }

    fn count(&self, key: &str, least: f64) -> Result<f64, String> {
        let count = self.needed(key)?;
        require((least..=MOST_COUNTED).contains(&count), || {
            format!("{key}= is {count}. Give from {least} to {MOST_COUNTED}")
        })
        .map(|()| count)
    }

    fn shown(&self, length: f64) -> String {
        self.unit.exactly(length)
    }

    pub fn plate(&self, size: Point) -> Result<Region, String> {
        let (radius, half) = (self.given("radius").unwrap_or(0.0), size.x.min(size.y) / 2.0);
        require(radius <= half + NOISE, || {
            format!("its corners do not fit its sides. Give a radius of up to {}", self.shown(half))
        })?;
        let corners = Bounds { min: Point::ZERO, max: size }.corners();
        let rounded = |i: usize| {
            let (before, corner, after) = (corners[(i + 3) % 4], corners[i], corners[(i + 1) % 4]);
            [
                (corner + (before - corner).unit() * radius, FRAC_PI_8.tan()),
                (corner + (after - corner).unit() * radius, 0.0),
            ]
        };
        let mut outline = match radius > 0.0 {
            true => Contour::from_vertices(&(0..4).flat_map(rounded).collect::<Vec<_>>()),
            false => Contour::polygon(&corners),
        };
        outline.segments.retain(|side| side.length() > NOISE);
        Ok(Region { holes: self.corner_holes(size, &outline)?, outline })
    }

    fn corner_holes(&self, size: Point, outline: &Contour) -> Result<Vec<Contour>, String> {
        if self.given("hole").is_none() && self.given("inset").is_none() {
            return Ok(Vec::new());
        }
        let (hole, inset) = (self.diameter("hole")?, self.needed("inset")?);
        let centres = Bounds { min: Point::ZERO, max: size }.grown(-inset);
        require(centres.size().x.min(centres.size().y) >= hole + LEAST_WEB, || {
            "its holes would run into one another. Give a smaller inset, or smaller holes".into()
        })?;
        require(outline.contains(centres.min) && outline.distance(centres.min) >= hole / 2.0 + LEAST_WEB, || {
            "its holes would break through the edge. Give a larger inset, or smaller holes".into()
        })?;
        Ok(centres.corners().map(|centre| circle(centre, hole).reversed()).into())
    }

    pub fn disc(&self) -> Region {
        Region::solid(circle(Point::ZERO, self.size.x))
    }

    /// The hole in the middle of what is `across` wide, if it has one.
    fn bore(&self, across: f64) -> Result<Option<Contour>, String> {
        let Some(bore) = self.given("id").map(|_| self.diameter("id")).transpose()? else { return Ok(None) };
        require(bore + 2.0 * LEAST_WEB <= across, || {
            format!("its bore leaves no material. Give an id of less than {}", self.shown(across))
        })?;
        Ok(Some(circle(Point::ZERO, bore).reversed()))
    }

    pub fn ring(&self) -> Result<Region, String> {
        let (outside, _) = (self.diameter("od")?, self.needed("id")?);
        Ok(Region { outline: circle(Point::ZERO, outside), holes: self.bore(outside)?.into_iter().collect() })
    }

    /// With no `id` it is a blind flange.
    pub fn flange(&self) -> Result<Region, String> {
        let (outside, count) = (self.diameter("od")?, self.count("holes", 1.0)?);
        let (hole, bolt_circle, bore) = (self.diameter("hole")?, self.diameter("pcd")?, self.bore(outside)?);
        let room = hole + 2.0 * LEAST_WEB;
        require(bolt_circle + room <= outside, || {
            format!(
                "its bolt holes would break through the rim. Give a pcd of less than {}",
                self.shown(outside - hole)
            )
        })?;
        require(self.given("id").is_none_or(|bore| bolt_circle - room >= bore), || {
            format!(
                "its bolt holes would break into the bore. Give a pcd of more than {}",
                self.shown(self.keyed["id"] + hole)
            )
        })?;
        require(count == 1.0 || bolt_circle * (PI / count).sin() >= hole + LEAST_WEB, || {
            "its bolt holes would run into one another. Give fewer or smaller holes, or a larger pcd".into()
        })?;
        let bolts = (0..count as u32)
            .map(|i| circle(Point::polar(TAU * f64::from(i) / count) * (bolt_circle / 2.0), hole).reversed());
        Ok(Region { outline: circle(Point::ZERO, outside), holes: bore.into_iter().chain(bolts).collect() })
    }

    pub fn gusset(&self) -> Result<Region, String> {
        let (Point { x, y }, snipe) = (self.size, self.given("snipe").unwrap_or(0.0));
        require(snipe + SMALLEST <= x.min(y), || {
            format!("its snipe would take a whole leg. Give one of less than {}", self.shown(x.min(y)))
        })?;
        Ok(Region::solid(Contour::polygon(&[point(snipe, 0.0), point(x, 0.0), point(0.0, y), point(0.0, snipe)])))
    }

    /// It stands on one of its sides.
    pub fn polygon(&self) -> Result<Region, String> {
        let (sides, across) = (self.count("sides", 3.0)?, self.diameter("across")?);
        let corner =
            |i: u32| Point::polar((TAU * f64::from(i) + PI) / sides - PI / 2.0) * (across / 2.0 / (PI / sides).cos());
        let outline = Contour::polygon(&(0..sides as u32).map(corner).collect::<Vec<_>>());
        Ok(Region { outline, holes: self.bore(across)?.into_iter().collect() })
    }
}
