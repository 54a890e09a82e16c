//! Every part in every allowed turn as polygons, and the cache of no-fit polygons between them.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use geo::Centroid;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::flat::Flat;
use super::kind::{Kind, Modelled, Modeller};
use super::lead_room::needs_lobes;
use super::nfp::Nfp;
use super::poses::{Turn, turns};
use crate::geometry::tolerance::TOUCH;
use crate::geometry::{Bounds, Contour, Point, Transform, line_string, point};
use crate::lock::locked;
use crate::model::{Batch, Diagnostic, Item, Layout, Placement, Result, Sheet, Stock, warning};
use crate::nest::check::slivers::SliverRule;
use crate::nest::overlap::cost_grids::CostGrids;
use crate::nest::overlap::lanes::Octagon;
use crate::nest::{Bin, Nest, Placed};

/// The error of an `f32` depth, as a share of the largest part.
const F32_ERROR: f64 = 3e-7;
/// A part has left its place once it has gone this share of its size.
const AWAY: f64 = 0.4;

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
    pub centroid: Point,
    pub flats: Vec<Flat>,
}

/// A cached no-fit polygon, with the turn that takes its coordinates to the sheet's.
pub struct Oriented {
    pub nfp: Arc<Nfp>,
    pub map: Transform,
}

type Key = (usize, usize, i64, bool);

pub struct Catalogue<'a> {
    pub batch: &'a Batch,
    /// Where a limit costs material.
    pub warnings: Vec<Diagnostic>,
    /// One for each item, then one for each clamp and each remnant.
    pub kinds: Vec<Kind>,
    pub poses: Vec<Pose>,
    /// For each stock, what keeps parts off the clamps and inside a remnant.
    pub fences: Vec<Vec<Placed>>,
    /// For each stock, the X that standing parts reach to.
    pub taken: Vec<f64>,
    /// The error of `f32` depths; less overlap than this is contact.
    pub blur: f64,
    /// Of all the ordered parts.
    pub mean_size: f64,
    pub sliver_rule: Option<SliverRule>,
    /// A length that no strip needs to exceed.
    endless: f64,
    rows: Vec<OnceLock<Box<[OnceLock<Oriented>]>>>,
    rows_made: AtomicUsize,
    pub(in crate::nest) cost_grids: Vec<OnceLock<Option<CostGrids>>>,
    cache: Mutex<FxHashMap<Key, Arc<OnceLock<Arc<Nfp>>>>>,
}

/// The most pairs of poses that the cache's table holds; each takes 64 bytes.
const MOST_PAIRS: usize = 10_000_000;

impl<'a> Catalogue<'a> {
    /// If `seeks_shared_edges`, long edges are kept exact at some cost in area.
    pub fn new(batch: &'a Batch, seeks_shared_edges: bool) -> Result<Self> {
        Self::round(&[], batch, seeks_shared_edges)
    }

    /// With parts that are `standing` on some of the stock, and never move.
    pub fn round(standing: &[Sheet], batch: &'a Batch, seeks_shared_edges: bool) -> Result<Self> {
        Self::with_parts(standing, &[], batch, seeks_shared_edges)
    }

    /// With a nest of those sheets, whose parts may lie in turns that the search would not have tried.
    pub fn of_layout(sheets: &[Sheet], batch: &'a Batch, seeks_shared_edges: bool) -> Result<(Self, Nest)> {
        let catalogue = Self::with_parts(&[], sheets, batch, seeks_shared_edges)?;
        let bin = |sheet: &Sheet| Bin { stock: sheet.stock, parts: catalogue.placed(sheet) };
        let nest = Nest { bins: sheets.iter().map(bin).collect(), left: Vec::new() };
        Ok((catalogue, nest))
    }

    fn with_parts(standing: &[Sheet], lying: &[Sheet], batch: &'a Batch, seeks_shared_edges: bool) -> Result<Self> {
        let shares = batch.spacing().shares_cuts();
        let modeller = Modeller::new(batch, shares && seeks_shared_edges);
        let model = |((item, centre), extras): ((&Item, _), _)| {
            let modelled = modeller.part(item, centre, extras)?;
            Ok((turns(batch, item, &modelled.contours)?, modelled))
        };
        let built: Vec<Result<_>> =
            batch.items().par_iter().zip(batch.centres()).zip(batch.extras()).map(model).collect();
        let (mut kinds, mut poses, mut fences, mut warnings) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut add = |mut kind: Kind, turns: &[Turn], contours: &[Contour]| {
            kind.poses = poses.len()..poses.len() + turns.len();
            let shares = shares && batch.extras().get(kinds.len()).is_none_or(|own| !own.keeps_apart);
            poses.extend(turns.iter().map(|&turn| Pose::new(kinds.len(), &kind, turn, contours, shares)));
            let placed = Placed { pose: kind.poses.start, at: kind.reference };
            kinds.push(kind);
            placed
        };
        let mut contours_of = Vec::new();
        for result in built {
            let (turns, Modelled { kind, contours, warning }) = result?;
            warnings.extend(warning);
            add(kind, &turns, &contours);
            contours_of.push(contours);
        }
        let mut fixed = |kind: Kind| add(kind, &[(0.0, false)], &[]);
        // What lies far off every sheet would only blur the search's numbers.
        let sheets = Bounds::all(batch.stock().iter().map(Stock::bounds)).grown(1.0);
        // Seen from the right or the top, a clamp's place depends on the size of the sheet.
        let mut clamps: Vec<(Bounds, Placed)> = Vec::new();
        for stock in batch.stock() {
            let mut round_clamps = Vec::new();
            for zone in batch.bed().clamp_zones(stock).map(|zone| zone.within(sheets)).filter(|zone| !zone.is_empty()) {
                if clamps.iter().all(|known| known.0 != zone) {
                    clamps.push((zone, fixed(modeller.clamp(zone))));
                }
                round_clamps.extend(clamps.iter().find(|known| known.0 == zone).map(|known| known.1));
            }
            fences.push(modeller.fence(stock)?.map(&mut fixed).into_iter().chain(round_clamps).collect::<Vec<_>>());
        }
        for own in standing.iter().chain(lying).flat_map(|sheet| &sheet.placements) {
            if !poses.iter().any(|pose| pose.is_of(own)) {
                let turn = (own.rotation, own.mirrored);
                poses.push(Pose::new(own.item, &kinds[own.item], turn, &contours_of[own.item], shares));
            }
        }
        let mut taken = vec![f64::MIN; fences.len()];
        for sheet in standing {
            for part in sheet.placements.iter().filter_map(|own| placed(&kinds, &poses, own)) {
                fences[sheet.stock].push(part);
                taken[sheet.stock] = taken[sheet.stock].max(part.at.x + poses[part.pose].reach.max.x);
            }
        }
        if needs_lobes(batch.bed()) {
            let [gap, lead] = [batch.spacing().gap, batch.bed().lead_in].map(|own| batch.bed().shop_units.exactly(own));
            warnings.push(warning!(
                LooseNest["gap"],
                "a gap of {gap} has no room for a pierce, so each part keeps {lead} free at one place for its lead"
            ));
        }
        let largest = poses.iter().map(|pose: &Pose| pose.reach.size().length()).fold(0.0, f64::max);
        let endless = batch
            .items()
            .iter()
            .zip(&kinds)
            .map(|(item, kind)| item.quantity as f64 * poses[kind.poses.start].reach.size().length())
            .sum::<f64>()
            + batch
                .bed()
                .table
                .clamps
                .iter()
                .map(|clamp| clamp.max.x + batch.spacing().kerf)
                .chain(taken.iter().copied())
                .fold(0.0, f64::max);
        let rows = poses.iter().map(|_| OnceLock::new()).collect();
        let sizes = batch.items().iter().zip(&kinds).map(|(item, kind)| item.quantity as f64 * kind.size);
        Ok(Self {
            mean_size: sizes.sum::<f64>() / batch.part_count().max(1) as f64,
            cost_grids: poses.iter().map(|_| OnceLock::new()).collect(),
            batch,
            warnings,
            kinds,
            poses,
            fences,
            taken,
            blur: F32_ERROR * largest,
            sliver_rule: SliverRule::of(batch.bed()),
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

    /// The warnings of its shapes, and one more if the cache is too small for free placement.
    pub fn warnings_for_free_placement(&self) -> Vec<Diagnostic> {
        let too_many = (!self.holds_all_pairs()).then(|| {
            warning!(
                LooseNest["rotations"],
                "with {} different parts and turns, over the {} that can be moved freely, the nest is \
                 looser than it could be. Split the job, or allow fewer --rotations",
                self.poses.len(),
                MOST_PAIRS.isqrt()
            )
        });
        self.warnings.iter().cloned().chain(too_many).collect()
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
    pub(in crate::nest) fn orient(&self, fixed: usize, moving: usize) -> Oriented {
        let swapped = (self.poses[fixed].kind, fixed) > (self.poses[moving].kind, moving);
        let [base, other] = if swapped { [moving, fixed] } else { [fixed, moving] }.map(|pose| &self.poses[pose]);
        let degrees = if base.turn.1 { base.turn.0 - other.turn.0 } else { other.turn.0 - base.turn.0 };
        let key = (
            base.kind,
            other.kind,
            ((degrees * 1e9).round() as i64).rem_euclid(360_000_000_000),
            base.turn.1 != other.turn.1,
        );
        let cell = Arc::clone(locked(&self.cache).entry(key).or_default());
        let nfp = cell.get_or_init(|| {
            let (fixed, moving) = (&self.kinds[base.kind], &self.kinds[other.kind]);
            let turned = moving.shape_for(fixed).mapped(&Transform::turn(key.2 as f64 / 1e9, key.3));
            Arc::new(Nfp::new(fixed.shape_for(moving), &turned))
        });
        let sign = if swapped { -1.0 } else { 1.0 };
        Oriented { nfp: Arc::clone(nfp), map: base.map.then(&Transform::scale(sign, sign)) }
    }

    /// Where centre lines may lie on that stock.
    pub fn usable(&self, stock: usize) -> Bounds {
        let stock = &self.batch.stock()[stock];
        let mut usable = self.batch.bed().usable(stock);
        if stock.is_strip() {
            usable.max.x = usable.max.x.min(usable.min.x + self.endless);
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

    /// In one pose, and too near for either to count as another place.
    #[inline]
    pub fn lie_alike(&self, a: &Placed, b: &Placed) -> bool {
        let way = a.at - b.at;
        a.pose == b.pose && way.dot(way) <= (AWAY * self.kind_of(a).size).powi(2)
    }

    pub fn typical_size(&self, parts: &[Placed]) -> f64 {
        parts.iter().map(|part| self.kind_of(part).size).sum::<f64>() / parts.len() as f64
    }

    /// The farthest x of any centre line.
    pub fn length(&self, parts: &[Placed]) -> f64 {
        parts.iter().map(|part| part.at.x + self.poses[part.pose].bounds.max.x).fold(0.0, f64::max)
    }

    pub fn layout(&self, nest: &Nest) -> Layout {
        Layout { left: nest.left.clone(), ..Layout::of(nest.bins.iter().map(|bin| self.sheet(bin)).collect()) }
    }

    pub fn sheet(&self, bin: &Bin) -> Sheet {
        let placement = |part: &Placed| {
            let pose = &self.poses[part.pose];
            let origin = part.at - pose.map.direction(self.kinds[pose.kind].reference);
            Placement { item: pose.kind, rotation: pose.turn.0, mirrored: pose.turn.1, x: origin.x, y: origin.y }
        };
        Sheet::new(bin.stock, bin.parts.iter().map(placement).collect())
    }

    fn placed(&self, sheet: &Sheet) -> Vec<Placed> {
        sheet.placements.iter().filter_map(|own| placed(&self.kinds, &self.poses, own)).collect()
    }

    /// For each item, how many of the parts are of it.
    pub fn counts(&self, parts: &[Placed]) -> Vec<usize> {
        let mut counts = vec![0; self.batch.items().len()];
        parts.iter().for_each(|part| counts[self.poses[part.pose].kind] += 1);
        counts
    }
}

/// If its turn is among the poses.
fn placed(kinds: &[Kind], poses: &[Pose], placement: &Placement) -> Option<Placed> {
    let pose = poses.iter().position(|pose| pose.is_of(placement))?;
    let at = point(placement.x, placement.y) + poses[pose].map.direction(kinds[placement.item].reference);
    Some(Placed { pose, at })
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
    fn new(index: usize, kind: &Kind, turn: Turn, contours: &[Contour], shares: bool) -> Self {
        let map = Transform::turn(turn.0, turn.1);
        let outline: Vec<Point> = kind.outline().iter().map(|&p| map.apply(p)).collect();
        let reach = Bounds::of(outline.iter().copied());
        let contours: Vec<Contour> = contours.iter().map(|contour| contour.mapped(&map)).collect();
        let octagon = outline
            .iter()
            .fold([f32::MIN; 8], |most, &p| std::array::from_fn(|side| most[side].max(octagon_of(p)[side])));
        let flats = if shares { Flat::of(&contours, kind.size) } else { Vec::new() };
        let bounds = contours.first().map_or(reach, Contour::bounds);
        let centroid = geo::Polygon::new(line_string(&outline), Vec::new()).centroid();
        let centroid = centroid.map_or(Point::ZERO, |own| point(own.x(), own.y()));
        Self { kind: index, turn, map, bounds, reach, octagon, centroid, flats }
    }

    fn is_of(&self, placement: &Placement) -> bool {
        self.kind == placement.item && self.turn == (placement.rotation, placement.mirrored)
    }

    /// Its octagon at `at`, grown by `slack`.
    #[inline]
    pub fn octagon_at(&self, at: Point, slack: f32) -> Octagon {
        let shift = octagon_of(at);
        std::array::from_fn(|side| self.octagon[side] + shift[side] + slack)
    }
}

/// The directions of an octagon's sides.
pub(in crate::nest) const SIDES: [Point; 8] = [
    point(1.0, 0.0),
    point(0.0, 1.0),
    point(1.0, 1.0),
    point(1.0, -1.0),
    point(-1.0, 0.0),
    point(0.0, -1.0),
    point(-1.0, -1.0),
    point(-1.0, 1.0),
];

/// How far it lies along each of the `SIDES`.
#[inline]
fn octagon_of(p: Point) -> Octagon {
    let (x, y, sum, difference) = (p.x as f32, p.y as f32, (p.x + p.y) as f32, (p.x - p.y) as f32);
    [x, y, sum, difference, -x, -y, -sum, -difference]
}
