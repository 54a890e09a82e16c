//! Parts, remnants and clamps as the polygons that the search moves.

use super::convex::{Shape, hull};
use super::lead_room::{needs_lobes, round_paths, unshared, with_lobe};
use super::simplify::{Coarseness, simplified};
use crate::geometry::{Bounds, Contour, Point, Region, Transform, offset, ring_area};
use crate::model::{Batch, Bed, Code, Diagnostic, Extras, Item, Result, Stock, warning};

/// For a job of few kinds: the most corners of a coarse ring, and the share of a mean part's area that one is worth.
const MOST_CORNERS: f64 = 64.0;
const CORNER_WORTH: f64 = 3e-4;
const FEWEST_CORNERS: usize = 8;
const MOST_FINE_CORNERS: usize = 200;
/// The error of a fine polygon, as a share of its diagonal.
const FINE_SHARE: f64 = 1e-4;
/// The most holes of one part that can take other parts, and the corners that their coarse rings share.
const MOST_HOLES: usize = 256;
const HOLE_CORNERS: usize = 3072;
/// A hole may take a part that is larger by this factor, so that an exact fit is not lost to rounding.
const SNUG: f64 = 1.001;

/// A part, a clamp or the outside of a remnant, about its reference point.
pub struct Kind {
    /// What the search moves.
    coarse: Shape,
    /// The same without its holes, for the parts that none of them can take.
    solid: Shape,
    /// The area of its largest hole.
    room: f64,
    /// The room that it needs in a hole. No hole may lie round a clamp.
    needs: f64,
    /// What the last compaction moves. It lies inside `coarse`.
    pub fine: Vec<Vec<Point>>,
    pub poses: std::ops::Range<usize>,
    pub area: f64,
    /// The side of a square as large as the hull.
    pub size: f64,
    /// The reference point, in the part's own coordinates.
    pub reference: Point,
}

impl Kind {
    pub fn outline(&self) -> &[Point] {
        &self.coarse.rings[0]
    }

    /// Convex, and together what the search moves.
    pub fn pieces(&self) -> &[Vec<Point>] {
        &self.coarse.pieces
    }

    pub fn bulk(&self) -> Bulk {
        Bulk { size: self.size as f32, fourth_root: (self.size as f32).sqrt().sqrt() }
    }

    /// Its shape as far as `other` is concerned.
    pub fn shape_for(&self, other: &Self) -> &Shape {
        if self.room * SNUG >= other.needs { &self.coarse } else { &self.solid }
    }
}

/// A kind's size, as the cost of overlap needs it.
#[derive(Clone, Copy)]
pub struct Bulk {
    pub size: f32,
    fourth_root: f32,
}

impl Bulk {
    /// Concave in the depth, so that overlap gathers in few places; large parts count for more.
    #[inline]
    pub fn overlap_cost(self, other: Self, depth: f32) -> f32 {
        let smaller = self.size.min(other.size);
        let depth = depth + 0.004 * smaller;
        (depth * depth.sqrt()).sqrt() * smaller * self.fourth_root * other.fourth_root
    }
}

/// The kind of a part, with the centre lines that it stands for.
pub struct Modelled {
    pub kind: Kind,
    pub contours: Vec<Contour>,
    pub warning: Option<Diagnostic>,
}

/// How finely a batch's shapes are drawn: more kinds of part mean more no-fit polygons, so each must be cheaper.
pub struct Modeller<'a> {
    coarseness: Coarseness,
    least_area: f64,
    bed: &'a Bed,
    keeps_long_edges: bool,
}

impl<'a> Modeller<'a> {
    pub fn new(batch: &'a Batch, keeps_long_edges: bool) -> Self {
        let whole: f64 = batch.items_with_centres().map(|(item, own)| own.outline.area() * item.quantity as f64).sum();
        let crowding = (batch.items().len() as f64 / 20.0).max(1.0);
        let narrow = |item: &Item| item.part.size().x.min(item.part.size().y);
        Self {
            coarseness: Coarseness {
                area: CORNER_WORTH * crowding * (whole / batch.part_count() as f64),
                most_corners: ((MOST_CORNERS / crowding.sqrt()) as usize).max(FEWEST_CORNERS),
                long_edge: f64::MAX,
                narrow: batch.items().iter().map(narrow).fold(f64::MAX, f64::min),
            },
            least_area: batch.centres().iter().map(|centre| centre.outline.area()).fold(f64::MAX, f64::min),
            bed: batch.bed(),
            keeps_long_edges,
        }
    }

    pub fn part(&self, item: &Item, centre: &Region, extras: &Extras) -> Result<Modelled> {
        let (name, reference) = (&item.part.name, centre.bounds().centre());
        let is_roomy = |hole: &Contour| -hole.area() * SNUG >= self.least_area;
        let mut holes: Vec<Contour> = centre.holes.iter().filter(|hole| is_roomy(hole)).cloned().collect();
        let roomy = holes.len();
        if roomy > MOST_HOLES {
            holes.sort_by(|a, b| a.area().total_cmp(&b.area()));
            holes.truncate(MOST_HOLES);
        }
        let warning = (roomy > MOST_HOLES).then(|| {
            warning!(
                LooseNest,
                "parts are nested in only the {MOST_HOLES} largest of its {roomy} holes that could take one"
            )
            .of_part(name)
        });
        let centre = Region { outline: centre.outline.clone(), holes }.mapped(&Transform::shift(-reference));
        let coat = if extras.keeps_apart { unshared(self.bed) } else { self.bed.spacing.between_centre_lines() / 2.0 };
        let grown = offset(&centre, coat).map_err(|at| {
            let at = item.part.as_drawn(at + reference);
            Code::BadOutline
                .error(format!("{name}: the outline at {at} cannot be offset for the gap. Redraw it without slivers"))
        });
        let mut spaced = grown?.region;
        spaced.holes.retain(is_roomy);
        if needs_lobes(self.bed) {
            spaced.outline = with_lobe(&spaced.outline, &centre.outline, self.bed);
        }
        if !extras.in_scrap.is_empty() {
            spaced.outline = round_paths(&spaced.outline, &extras.in_scrap, -reference, self.bed);
        }
        let kind = self.kind(&spaced, reference, self.keeps_long_edges);
        Ok(Modelled { kind, contours: centre.contours().cloned().collect(), warning })
    }

    /// `zone` is where no centre line may go.
    pub fn clamp(&self, zone: Bounds) -> Kind {
        // It is not shrunk by the half gap that parts carry, since that is rounded at their corners.
        let own = zone.moved(-zone.centre());
        let kind = self.kind(&Region::solid(Contour::rectangle(own)), zone.centre(), false);
        Kind { needs: f64::MAX, size: kind.size.max(self.least_area.sqrt()), ..kind }
    }

    /// The outside of a remnant as a frame, thick by the margin less what the parts carry for the gap.
    pub fn fence(&self, stock: &Stock) -> Result<Option<Kind>> {
        let Some(remnant) = &stock.remnant else { return Ok(None) };
        let reference = stock.bounds().centre();
        let remnant = remnant.mapped(&Transform::shift(-reference));
        let outer = Contour::polygon(&remnant.bounds().grown(stock.size.length() / 2.0).corners());
        let by = (self.bed.spacing.margin - self.bed.spacing.between_centre_lines() / 2.0).max(0.0);
        let grown = |region: Region| {
            offset(&region, by).map(|grown| grown.region).map_err(|_| {
                let name = stock.name(self.bed.shop_units);
                Code::BadOutline.error(format!("the margin of the {name} cannot be worked out. Redraw it more simply"))
            })
        };
        let mut frame =
            self.kind(&grown(Region { outline: outer, holes: vec![remnant.outline.reversed()] })?, reference, false);
        // Each hole in the remnant is one more solid.
        for hole in &remnant.holes {
            let island = self.kind(&grown(Region::solid(hole.clone()))?, reference, false);
            frame.coarse.rings.extend(island.coarse.rings);
            frame.coarse.pieces.extend(island.coarse.pieces);
            frame.fine.extend(island.fine);
        }
        frame.size = self.least_area.sqrt();
        Ok(Some(frame))
    }

    fn kind(&self, region: &Region, reference: Point, keeps_long_edges: bool) -> Kind {
        let diagonal = region.bounds().size().length();
        let long_edge = if keeps_long_edges { 0.1 * diagonal } else { f64::MAX };
        let area = self.coarseness.area.min(0.01 * region.outline.area());
        let of_outline = Coarseness { long_edge, area, ..self.coarseness };
        let each_hole = HOLE_CORNERS / region.holes.len().max(1);
        let of_hole = Coarseness { most_corners: of_outline.most_corners.min(each_hole), ..of_outline };
        let finely = Coarseness { area: area / 200.0, most_corners: MOST_FINE_CORNERS, ..of_outline };
        let fine: Vec<Vec<Point>> =
            region.contours().map(|contour| simplified(&contour.covering(FINE_SHARE * diagonal), finely)).collect();
        let mut rings = vec![simplified(&fine[0], of_outline)];
        // The work on a no-fit polygon grows with the fourth power of the corners.
        if rings[0].len() > MOST_FINE_CORNERS {
            rings[0] = simplified(&hull(&rings[0]), of_outline);
        }
        let solid = Shape::new(rings.clone());
        rings.extend(fine[1..].iter().map(|ring| simplified(ring, of_hole)));
        let coarse = Shape::new(rings);
        Kind {
            room: coarse.rings[1..].iter().map(|ring| -ring_area(ring)).fold(0.0, f64::max),
            needs: ring_area(&coarse.rings[0]),
            size: ring_area(&hull(&coarse.rings[0])).sqrt(),
            coarse,
            solid,
            fine,
            poses: 0..0,
            area: region.area(),
            reference,
        }
    }
}
