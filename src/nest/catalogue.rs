//! Every part in every allowed turn as polygons, and the cache of no-fit polygons between them.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::convex::Shape;
use super::flat::Flat;
use super::lanes::Octagon;

use super::nfp::Nfp;
use super::poses::{Turn, turns};
use super::simplify::{Coarseness, simplified};
use super::{Bin, Layout, Nest, Placed, Placement, Sheet};
use crate::error::{Error, Result};
use crate::geometry::tolerance::TOUCH;
use crate::geometry::{Bounds, Contour, Point, Region, Transform, offset, point, ring_area};
use crate::job::{Item, Job, Objective, Stock};

/// The error of an `f32` depth, as a share of the largest part.
const F32_ERROR: f64 = 3e-7;
/// The error of a fine polygon, as a share of its diagonal.
const FINE_SHARE: f64 = 1e-4;

/// A part, or the outside of a remnant, about its reference point.
pub struct Kind {
    /// What the search moves.
    pub coarse: Shape,
    /// What the last compaction moves. It lies inside `coarse`.
    pub fine: Vec<Vec<Point>>,
    pub poses: std::ops::Range<usize>,
    pub area: f64,
    /// The side of a square as large as the hull.
    pub size: f64,
    /// The reference point, in the part's own coordinates.
    reference: Point,
}

/// A kind in one turn.
pub struct Pose {
    pub kind: usize,
    pub turn: Turn,
    pub map: Transform,
    /// Of the centre lines, which the margin is measured to.
    pub bounds: Bounds,
    /// Of the coarse polygon.
    pub reach: Bounds,
    pub octagon: Octagon,
    pub flats: Vec<Flat>,
}

/// A cached no-fit polygon, with the turn that takes its coordinates to the sheet's.
pub struct Oriented {
    pub nfp: Arc<Nfp>,
    pub map: Transform,
}

type Key = (usize, usize, i64, bool);

pub struct Catalogue<'a> {
    pub job: &'a Job,
    /// One for each item, then one for each remnant.
    pub kinds: Vec<Kind>,
    pub poses: Vec<Pose>,
    /// For each stock, what keeps parts inside a remnant.
    pub fences: Vec<Option<Placed>>,
    /// The error of `f32` depths; less overlap than this is contact.
    pub blur: f64,
    /// A length that no strip needs to exceed.
    endless: f64,
    rows: Vec<OnceLock<Box<[OnceLock<Oriented>]>>>,
    rows_made: AtomicUsize,
    cache: Mutex<FxHashMap<Key, Arc<OnceLock<Arc<Nfp>>>>>,
}

/// The most pairs of poses that the cache's table holds; each takes 64 bytes.
const MOST_PAIRS: usize = 10_000_000;

impl<'a> Catalogue<'a> {
    pub fn new(job: &'a Job) -> Result<Self> {
        let rule = Rule::new(job);
        let built: Vec<Result<_>> = job.items.par_iter().map(|item| rule.part(job, item)).collect();
        let (mut kinds, mut poses, mut fences) = (Vec::new(), Vec::new(), Vec::new());
        let mut add = |mut kind: Kind, turns: &[Turn], contours: &[Contour]| {
            kind.poses = poses.len()..poses.len() + turns.len();
            poses.extend(turns.iter().map(|&turn| Pose::new(kinds.len(), &kind, turn, contours, job)));
            let placed = Placed { pose: kind.poses.start, at: kind.reference };
            kinds.push(kind);
            placed
        };
        for result in built {
            let (kind, turns, contours) = result?;
            add(kind, &turns, &contours);
        }
        for stock in &job.stock {
            let fence = rule.fence(job, stock)?;
            fences.push(fence.map(|kind| add(kind, &[(0.0, false)], &[])));
        }
        let largest = poses.iter().map(|pose: &Pose| pose.reach.size().length()).fold(0.0, f64::max);
        let endless = job
            .items
            .iter()
            .zip(&kinds)
            .map(|(item, kind)| item.quantity as f64 * poses[kind.poses.start].reach.size().length())
            .sum();
        let rows = poses.iter().map(|_| OnceLock::new()).collect();
        Ok(Self {
            job,
            kinds,
            poses,
            fences,
            blur: F32_ERROR * largest,
            endless,
            rows,
            rows_made: AtomicUsize::new(0),
            cache: Mutex::default(),
        })
    }

    /// Whether the cache can hold every pair of poses, as free placement needs.
    pub fn holds_all_pairs(&self) -> bool {
        self.poses.len().pow(2) <= MOST_PAIRS
    }

    pub fn is_full(&self) -> bool {
        self.rows_made.load(Ordering::Relaxed) * self.poses.len() > MOST_PAIRS
    }

    /// The no-fit polygons that `moving` meets, by the pose of the other part.
    #[inline]
    pub fn row(&self, moving: usize) -> Row<'_> {
        Row {
            catalogue: self,
            moving,
            cells: self.rows[moving].get_or_init(|| {
                self.rows_made.fetch_add(1, Ordering::Relaxed);
                self.poses.iter().map(|_| OnceLock::new()).collect()
            }),
        }
    }

    /// Only the relative turn matters, and swapping the two parts turns the polygon half round.
    #[cold]
    fn orient(&self, fixed: usize, moving: usize) -> Oriented {
        let swapped = (self.poses[fixed].kind, fixed) > (self.poses[moving].kind, moving);
        let [base, other] = if swapped { [moving, fixed] } else { [fixed, moving] }.map(|pose| &self.poses[pose]);
        let degrees = if base.turn.1 { base.turn.0 - other.turn.0 } else { other.turn.0 - base.turn.0 };
        let key = (
            base.kind,
            other.kind,
            ((degrees * 1e9).round() as i64).rem_euclid(360_000_000_000),
            base.turn.1 != other.turn.1,
        );
        let cell = Arc::clone(self.cache.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default());
        let nfp = cell.get_or_init(|| {
            let turned = self.kinds[other.kind].coarse.mapped(&Transform::turn(key.2 as f64 / 1e9, key.3));
            Arc::new(Nfp::new(&self.kinds[base.kind].coarse, &turned))
        });
        let sign = if swapped { -1.0 } else { 1.0 };
        Oriented { nfp: Arc::clone(nfp), map: base.map.then(&Transform::scale(sign, sign)) }
    }

    /// Where centre lines may lie on that stock.
    pub fn usable(&self, stock: usize) -> Bounds {
        let mut usable = self.job.stock[stock].bounds().grown(-self.job.process.margin);
        if self.job.stock[stock].is_strip() {
            usable.max.x = usable.min.x + self.endless;
        }
        usable
    }

    /// The inner-fit rectangle: where the pose's reference point may lie.
    #[inline]
    pub fn inner_fit(&self, pose: usize, usable: Bounds) -> Option<Bounds> {
        let own = self.poses[pose].bounds;
        let (min, max) = (usable.min - own.min, usable.max - own.max);
        (max.x >= min.x - TOUCH && max.y >= min.y - TOUCH)
            .then(|| Bounds { min, max: point(max.x.max(min.x), max.y.max(min.y)) })
    }

    pub fn kind_of(&self, part: &Placed) -> &Kind {
        &self.kinds[self.poses[part.pose].kind]
    }

    pub fn typical_size(&self, parts: &[Placed]) -> f64 {
        parts.iter().map(|part| self.kind_of(part).size).sum::<f64>() / parts.len() as f64
    }

    /// The farthest x of any centre line.
    pub fn length(&self, parts: &[Placed]) -> f64 {
        parts.iter().map(|part| part.at.x + self.poses[part.pose].bounds.max.x).fold(0.0, f64::max)
    }

    pub fn layout(&self, nest: &Nest) -> Layout {
        let placement = |part: &Placed| {
            let pose = &self.poses[part.pose];
            let origin = part.at - pose.map.direction(self.kinds[pose.kind].reference);
            Placement { item: pose.kind, rotation: pose.turn.0, mirrored: pose.turn.1, x: origin.x, y: origin.y }
        };
        let sheet = |bin: &Bin| Sheet { stock: bin.stock, placements: bin.parts.iter().map(placement).collect() };
        Layout { sheets: nest.bins.iter().map(sheet).collect(), left: nest.left.clone() }
    }

    /// The stock to start next for a piece: remnants first, then the largest sheet.
    pub fn stock_order(&self) -> Vec<usize> {
        let stock = &self.job.stock;
        let mut order: Vec<usize> = (0..stock.len()).collect();
        order.sort_by(|&a, &b| {
            stock[b]
                .remnant
                .is_some()
                .cmp(&stock[a].remnant.is_some())
                .then(stock[b].bounds().area().total_cmp(&stock[a].bounds().area()))
        });
        order
    }
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    catalogue: &'a Catalogue<'a>,
    moving: usize,
    cells: &'a [OnceLock<Oriented>],
}

impl<'a> Row<'a> {
    #[inline]
    pub fn against(&self, fixed: usize) -> &'a Oriented {
        self.cells[fixed].get_or_init(|| self.catalogue.orient(fixed, self.moving))
    }

    /// How deep the moving part at `at` is in `other`, exactly near contact.
    pub fn exact_depth(&self, at: Point, other: &Placed) -> f64 {
        let Oriented { nfp, map } = self.against(other.pose);
        nfp.exact_depth(map.unturn(at - other.at), self.catalogue.blur)
    }

    /// The distance between the moving part at `at` and `other`.
    pub fn distance(&self, at: Point, other: &Placed) -> f64 {
        let Oriented { nfp, map } = self.against(other.pose);
        nfp.lanes.probe(map.unturn(at - other.at)).distance.into()
    }

    /// How far the moving part goes from `at` along `heading` until it next touches `other`.
    pub fn next_touch(&self, at: Point, heading: Point, other: &Placed) -> f64 {
        let Oriented { nfp, map } = self.against(other.pose);
        nfp.next_boundary(map.unturn(at - other.at), map.unturn(heading))
    }

    /// A box round the positions at which the moving part overlaps `other`.
    pub fn bounds(&self, other: &Placed) -> Bounds {
        let (fixed, moving) = (self.catalogue.poses[other.pose].reach, self.catalogue.poses[self.moving].reach);
        Bounds { min: fixed.min - moving.max, max: fixed.max - moving.min }.moved(other.at)
    }
}

impl Pose {
    fn new(index: usize, kind: &Kind, turn: Turn, contours: &[Contour], job: &Job) -> Self {
        let map = Transform::turn(turn.0, turn.1);
        let outline: Vec<Point> = kind.coarse.rings[0].iter().map(|&p| map.apply(p)).collect();
        let reach = Bounds::of(outline.iter().copied());
        let contours: Vec<Contour> = contours.iter().map(|contour| contour.mapped(&map)).collect();
        let octagon = outline
            .iter()
            .fold([f32::MIN; 8], |most, &p| std::array::from_fn(|side| most[side].max(octagon_of(p)[side])));
        let flats = if job.process.gap == 0.0 { Flat::of(&contours, kind.size) } else { Vec::new() };
        Self { kind: index, turn, map, bounds: contours.first().map_or(reach, Contour::bounds), reach, octagon, flats }
    }

    /// Its octagon at `at`, grown by `slack`.
    #[inline]
    pub fn octagon_at(&self, at: Point, slack: f32) -> Octagon {
        let shift = octagon_of(at);
        std::array::from_fn(|side| self.octagon[side] + shift[side] + slack)
    }
}

#[inline]
fn octagon_of(p: Point) -> Octagon {
    let (x, y, sum, difference) = (p.x as f32, p.y as f32, (p.x + p.y) as f32, (p.x - p.y) as f32);
    [x, y, sum, difference, -x, -y, -sum, -difference]
}

/// For a job of few kinds: the most corners of a coarse ring, and the share of a mean part's area that one is worth.
const MOST_CORNERS: f64 = 64.0;
const CORNER_WORTH: f64 = 3e-4;
/// The turns that all freely turning parts share.
const FREE_TURNS: usize = 200;

/// How finely this job's shapes are drawn: more kinds of part mean more no-fit polygons, so each must be cheaper.
struct Rule {
    coarseness: Coarseness,
    least_area: f64,
    most_turns: usize,
}

impl Rule {
    fn new(job: &Job) -> Self {
        let area = |item: &Item| item.centre.outline.area();
        let mean_area =
            job.items.iter().map(|item| area(item) * item.quantity as f64).sum::<f64>() / job.part_count() as f64;
        let crowding = (job.items.len() as f64 / 20.0).max(1.0);
        let narrow = job.items.iter().map(|item| item.part.size().x.min(item.part.size().y)).fold(f64::MAX, f64::min);
        let most_corners = ((MOST_CORNERS / crowding.sqrt()) as usize).max(8);
        Self {
            coarseness: Coarseness {
                area: CORNER_WORTH * crowding * mean_area,
                most_corners,
                long_edge: f64::MAX,
                narrow,
            },
            least_area: job.items.iter().map(area).fold(f64::MAX, f64::min),
            most_turns: (FREE_TURNS / job.items.len()).clamp(4, 32),
        }
    }

    fn part(&self, job: &Job, item: &Item) -> Result<(Kind, Vec<Turn>, Vec<Contour>)> {
        let reference = item.centre.bounds().centre();
        let home = Transform::shift(-reference);
        let roomy = |hole: &&Contour| -hole.area() >= self.least_area * 0.999;
        let holes = item.centre.holes.iter().filter(roomy).take(16).cloned().collect();
        let centre = Region { outline: item.centre.outline.clone(), holes }.mapped(&home);
        let mut spaced = offset(&centre, job.process.gap / 2.0)
            .map_err(|at| {
                Error::Job(format!(
                    "{}: the outline at {} cannot be offset for the gap. Redraw it without slivers",
                    item.part.name,
                    item.part.as_drawn(at + reference)
                ))
            })?
            .region;
        spaced.holes.retain(|hole| roomy(&hole));
        let contours: Vec<Contour> = centre.contours().cloned().collect();
        let turns = turns(job, item, &contours, self.most_turns)?;
        let shares = job.process.gap == 0.0 && job.objective != Objective::Length;
        Ok((self.kind(&spaced, reference, shares), turns, contours))
    }

    /// The outside of a remnant as a frame, thick by the margin less the half gap that the parts carry.
    fn fence(&self, job: &Job, stock: &Stock) -> Result<Option<Kind>> {
        let Some(remnant) = &stock.remnant else { return Ok(None) };
        let reference = stock.bounds().centre();
        let remnant = remnant.mapped(&Transform::shift(-reference));
        let outer = Contour::polygon(&remnant.bounds().grown(stock.size.length() / 2.0).corners());
        let by = (job.process.margin - job.process.gap / 2.0).max(0.0);
        let grown = |region: Region| {
            offset(&region, by).map(|grown| grown.region).map_err(|_| {
                Error::Job(format!("the margin of the {} cannot be worked out. Redraw it more simply", stock.name()))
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

    fn kind(&self, region: &Region, reference: Point, shares: bool) -> Kind {
        let diagonal = region.bounds().size().length();
        let long_edge = if shares { 0.1 * diagonal } else { f64::MAX };
        let coarse =
            Coarseness { long_edge, area: self.coarseness.area.min(0.01 * region.outline.area()), ..self.coarseness };
        let fine = Coarseness { area: coarse.area / 200.0, most_corners: 200, ..coarse };
        let fine: Vec<Vec<Point>> =
            region.contours().map(|contour| simplified(&contour.covering(FINE_SHARE * diagonal), fine)).collect();
        let coarse = Shape::new(fine.iter().map(|ring| simplified(ring, coarse)).collect());
        let size = ring_area(&super::convex::hull(&coarse.rings[0])).sqrt();
        Kind { coarse, fine, poses: 0..0, area: region.area(), size, reference }
    }
}
