//! Bottom-left: each piece at the leftmost, then lowest, free point of the first sheet that has one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::lattice::{FEWEST_COPIES, FIRST_COLUMNS, Lattice, densest};
use crate::budget::Budget;
use crate::geometry::tolerance::TOUCH;
use crate::geometry::{Bounds, Point, point};
use crate::nest::overlap::sweep::first_free;
use crate::nest::shapes::catalogue::Row;
use crate::nest::{Bin, Catalogue, Nest, Placed};

/// Positions whose x differs by less are equally far left.
const TIE: f64 = 2.0 * TOUCH;

/// A lattice is tried at this many X along the sheet's lower edge.
const ANCHORS_TRIED: usize = 10;

/// One copy of an item, and the pose that it should take if that fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Piece {
    pub item: usize,
    pub pose: Option<usize>,
}

/// Decodes orders of pieces into nests.
pub struct BottomLeft<'a> {
    catalogue: &'a Catalogue<'a>,
    /// For each item, found when first needed.
    lattices: Vec<OnceLock<Vec<Lattice>>>,
}

impl<'a> BottomLeft<'a> {
    pub fn new(catalogue: &'a Catalogue<'a>) -> Self {
        Self { catalogue, lattices: catalogue.kinds.iter().map(|_| OnceLock::new()).collect() }
    }

    fn lattices(&self, item: usize, copies: usize) -> &[Lattice] {
        if copies < FEWEST_COPIES {
            return &[];
        }
        self.lattices[item].get_or_init(|| self.catalogue.lattices(item))
    }

    /// That sheet with as much of each run as fits, and no more than the `most` of any item.
    pub fn fill_sheet(
        &self,
        bin: &Bin,
        runs: &[(Piece, usize)],
        most: &[usize],
        lattices: bool,
        budget: &Budget<'_>,
    ) -> Bin {
        let (mut sheet, mut most) = (Filling::round(self.catalogue, bin), most.to_vec());
        for (piece, run) in runs {
            let mut run = most[piece.item].min(*run);
            while run > 0 && !budget.is_over() {
                let placed = sheet.place(piece, self.lattices(piece.item, if lattices { run } else { 0 }), run);
                most[piece.item] -= placed;
                run = if placed == 0 { 0 } else { run - placed };
            }
        }
        sheet.finish()
    }

    /// Places the pieces in order, with runs of one item in lattices if asked.
    /// `supply` has each stock with its count, in the order in which they are started.
    /// If time or memory runs out, the error is the nest so far and the items still to be placed.
    pub fn decode(
        &self,
        pieces: &[Piece],
        supply: &[(usize, usize)],
        lattices: bool,
        budget: &Budget<'_>,
    ) -> Result<Nest, (Nest, Vec<usize>)> {
        self.add(Vec::new(), pieces, supply.to_vec(), lattices, budget)
    }

    /// The same into the gaps of a nest, whose parts stay where they are, and then on the stock that it has left.
    pub fn go_on(&self, nest: &Nest, pieces: &[Piece], budget: &Budget<'_>) -> Result<Nest, (Nest, Vec<usize>)> {
        let mut supply = self.catalogue.batch.supply();
        supply.iter_mut().for_each(|(stock, count)| *count -= nest.sheets_of(*stock));
        let sheets = nest.bins.iter().map(|bin| Filling::round(self.catalogue, bin)).collect();
        self.add(sheets, pieces, supply, false, budget)
    }

    fn add(
        &self,
        mut sheets: Vec<Filling<'a>>,
        pieces: &[Piece],
        mut supply: Vec<(usize, usize)>,
        lattices: bool,
        budget: &Budget<'_>,
    ) -> Result<Nest, (Nest, Vec<usize>)> {
        let (catalogue, mut left, mut rest) = (self.catalogue, Vec::new(), pieces);
        while let Some(piece) = rest.first().filter(|_| !budget.is_over() && !catalogue.is_full()) {
            let run = if lattices { rest.iter().take_while(|other| other.item == piece.item).count() } else { 1 };
            let lattice = self.lattices(piece.item, run);
            let placed =
                sheets.iter_mut().map(|sheet| sheet.place(piece, lattice, run)).find(|&placed| placed > 0).or_else(
                    || {
                        supply.iter_mut().filter(|(_, count)| *count > 0).find_map(|(stock, count)| {
                            let mut sheet = Filling::new(catalogue, *stock);
                            let placed = Some(sheet.place(piece, lattice, run)).filter(|&placed| placed > 0)?;
                            *count -= 1;
                            sheets.push(sheet);
                            Some(placed)
                        })
                    },
                );
            left.extend(placed.is_none().then_some(piece.item));
            rest = &rest[placed.unwrap_or(1)..];
        }
        let nest = Nest { bins: sheets.into_iter().map(Filling::finish).collect(), left };
        if rest.is_empty() { Ok(nest) } else { Err((nest, rest.iter().map(|piece| piece.item).collect())) }
    }
}

/// What a piece can rest against.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Support {
    Part(usize),
    LeftEdge,
}

/// A support that a pose could rest against. Free space only shrinks, so `x` only grows and one once ruled out stays so.
#[derive(Clone, Copy, PartialEq)]
struct Rest {
    /// No free point against it is further left.
    x: f64,
    support: Support,
    /// The best such point, and how many parts it has been tested against.
    found: Option<(Point, usize)>,
}

impl Eq for Rest {}

impl Ord for Rest {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.x.total_cmp(&other.x).then(self.support.cmp(&other.support))
    }
}

impl PartialOrd for Rest {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

struct Frontier {
    seen: usize,
    rests: BinaryHeap<Reverse<Rest>>,
}

struct Filling<'a> {
    catalogue: &'a Catalogue<'a>,
    stock: usize,
    usable: Bounds,
    /// The fences come first.
    parts: Vec<Placed>,
    /// So many of them were there from the start.
    settled: usize,
    frontiers: FxHashMap<usize, Frontier>,
    near: Vec<(Bounds, Placed)>,
}

impl<'a> Filling<'a> {
    fn new(catalogue: &'a Catalogue<'a>, stock: usize) -> Self {
        let parts = catalogue.fences[stock].clone();
        Self {
            catalogue,
            stock,
            usable: catalogue.usable(stock),
            settled: parts.len(),
            parts,
            frontiers: FxHashMap::default(),
            near: Vec::new(),
        }
    }

    fn round(catalogue: &'a Catalogue<'a>, bin: &Bin) -> Self {
        let mut sheet = Self::new(catalogue, bin.stock);
        sheet.parts.extend(&bin.parts);
        sheet.settled = sheet.parts.len();
        sheet
    }

    /// Places up to `run` copies, and says how many.
    fn place(&mut self, piece: &Piece, lattices: &[Lattice], run: usize) -> usize {
        let catalogue = self.catalogue;
        if let Some(lattice) = densest(lattices, catalogue, self.usable.size().y)
            && let Some(leftmost) = self.leftmost(lattice.first_pose())
        {
            let before = self.parts.len();
            for site in lattice.sites(catalogue, self.anchor(lattice, leftmost, run), self.usable, run) {
                if self.parts.len() - before < run && self.is_free(catalogue.row(site.pose), site.at, 0) {
                    self.parts.push(site);
                }
            }
            if self.parts.len() > before {
                return self.parts.len() - before;
            }
        }
        let wished = piece.pose.and_then(|pose| Some(Placed { pose, at: self.leftmost(pose)? }));
        let placed = wished.or_else(|| {
            let options = catalogue.kinds[piece.item]
                .poses
                .clone()
                .filter_map(|pose| Some(Placed { pose, at: self.leftmost(pose)? }));
            let far_corner = |part: &Placed| part.at + catalogue.poses[part.pose].bounds.max;
            options.reduce(|best, other| if is_before(far_corner(&other), far_corner(&best)) { other } else { best })
        });
        self.parts.extend(placed);
        usize::from(placed.is_some())
    }

    /// Of some places about the `leftmost` free one, that from which a lattice wastes least in its first columns.
    fn anchor(&self, lattice: &Lattice, leftmost: Point, run: usize) -> Point {
        let (catalogue, stride) = (self.catalogue, lattice.stride.x);
        let reach = |part: &Placed| catalogue.poses[part.pose].reach.moved(part.at);

        let size = catalogue.poses[lattice.first_pose()].reach.size().length();
        let near: Vec<&Placed> =
            self.parts.iter().filter(|part| reach(part).max.x > leftmost.x - stride - 2.0 * size).collect();
        let waste = |anchor: Point| {
            let sites = lattice.first_sites(catalogue, anchor, self.usable, FIRST_COLUMNS, run);
            let is_free = |site: &&Placed| {
                let row = catalogue.row(site.pose);
                near.iter().all(|other| !row.bounds(other).holds(site.at) || row.exact_depth(site.at, other) == 0.0)
            };
            anchor.x * self.usable.size().y - sites.iter().filter(is_free).count() as f64 * lattice.area_within()
        };
        let level = lattice.lowest_anchor(catalogue, self.usable);
        let others =
            (0..ANCHORS_TRIED).map(|step| point(leftmost.x + stride * step as f64 / ANCHORS_TRIED as f64, level));
        let rated = [leftmost].into_iter().chain(others).map(|anchor| (anchor, waste(anchor)));
        rated.reduce(|best, other| if other.1 < best.1 - TIE { other } else { best }).map_or(leftmost, |best| best.0)
    }

    fn is_free(&self, row: Row<'_>, at: Point, from: usize) -> bool {
        self.parts[from..].iter().all(|other| !row.bounds(other).holds(at) || row.exact_depth(at, other) == 0.0)
    }

    fn leftmost(&mut self, pose: usize) -> Option<Point> {
        let (fit, row) = (self.catalogue.inner_fit(pose, self.usable)?, self.catalogue.row(pose));
        let left_edge = || Frontier {
            seen: 0,
            rests: [Reverse(Rest { x: fit.min.x, support: Support::LeftEdge, found: None })].into(),
        };
        let mut frontier = self.frontiers.remove(&pose).unwrap_or_else(left_edge);
        let new = (frontier.seen..self.parts.len()).map(|part| {
            Reverse(Rest { x: row.bounds(&self.parts[part]).min.x, support: Support::Part(part), found: None })
        });
        frontier.rests.extend(new);
        frontier.seen = self.parts.len();
        let (mut best, mut ties) = (None::<Point>, Vec::new());
        while let Some(&Reverse(rest)) =
            frontier.rests.peek().filter(|rest| best.is_none_or(|best| rest.0.x <= best.x + TIE))
        {
            frontier.rests.pop();
            match rest.found.filter(|&(at, tested)| self.is_free(row, at, tested)) {
                Some((at, _)) => {
                    best = best.filter(|&best| !is_before(at, best)).or(Some(at));
                    ties.push(Reverse(Rest { found: Some((at, self.parts.len())), ..rest }));
                }
                None => {
                    let found = self.leftmost_against(row, fit, &rest);
                    frontier
                        .rests
                        .extend(found.map(|at| Reverse(Rest { x: at.x, found: Some((at, self.parts.len())), ..rest })));
                }
            }
        }
        frontier.rests.extend(ties);
        self.frontiers.insert(pose, frontier);
        best
    }

    fn leftmost_against(&mut self, row: Row<'_>, fit: Bounds, rest: &Rest) -> Option<Point> {
        let left_edge = [fit.min, point(fit.min.x, fit.max.y)];
        let own = match rest.support {
            Support::Part(part) => Some(&self.parts[part]),
            Support::LeftEdge => None,
        };
        let zone = own.map_or(Bounds::of(left_edge), |part| row.bounds(part));
        let others = self
            .parts
            .iter()
            .enumerate()
            .filter(|&(i, _)| Support::Part(i) != rest.support)
            .map(|(_, other)| (row.bounds(other), *other));
        self.near.clear();
        self.near.extend(others.filter(|(bounds, _)| bounds.meets(zone)));
        let Some(own) = own else { return first_free(row, &mut self.near, left_edge) };
        let oriented = row.against(own.pose);
        let mut best = None::<Point>;
        for edge in &oriented.nfp.edges {
            let [a, b] = edge.map(|p| oriented.map.direction(p) + own.at);
            if a.x.max(b.x) < rest.x - TIE || best.is_some_and(|best| a.x.min(b.x) > best.x + TIE) {
                continue;
            }
            let found = clipped(if is_before(b, a) { [b, a] } else { [a, b] }, fit)
                .and_then(|edge| first_free(row, &mut self.near, edge));
            best = found.filter(|&at| best.is_none_or(|best| is_before(at, best))).or(best);
        }
        best
    }

    /// The paper's last step: a piece that touches no other rises until it does.
    fn finish(mut self) -> Bin {
        let first = self.catalogue.fences[self.stock].len();
        for i in self.settled..self.parts.len() {
            let Placed { pose, at } = self.parts[i];
            let (row, fit) = (self.catalogue.row(pose), self.catalogue.inner_fit(pose, self.usable));
            let Some(fit) = fit.filter(|fit| at.x <= fit.min.x + TIE) else { continue };
            let others = || {
                self.parts
                    .iter()
                    .enumerate()
                    .filter(|&(j, other)| j != i && row.bounds(other).min.x <= at.x + TIE)
                    .map(|(_, other)| other)
            };
            let touches = |other: &Placed| {
                let oriented = row.against(other.pose);
                let p = oriented.map.unturn(at - other.at);
                row.bounds(other).grown(TIE).holds(at)
                    && oriented.nfp.edges.iter().any(|&[a, b]| p.foot_on(a, b).distance(p) < 10.0 * TOUCH)
            };
            if !others().any(touches) {
                let rise =
                    others().map(|other| row.next_touch(at, point(0.0, 1.0), other)).fold(f64::INFINITY, f64::min);
                if at.y + rise <= fit.max.y + TOUCH {
                    self.parts[i].at.y += rise;
                }
            }
        }
        Bin { stock: self.stock, parts: self.parts.split_off(first) }
    }
}

fn is_before(a: Point, b: Point) -> bool {
    a.x < b.x - TIE || (a.x <= b.x + TIE && a.y < b.y - TIE)
}

/// The stretch of a line inside a box.
fn clipped([a, b]: [Point; 2], within: Bounds) -> Option<[Point; 2]> {
    let (mut from, mut to) = (0.0_f64, 1.0_f64);
    let outside = |p: Point| [within.min.x - p.x, within.min.y - p.y, p.x - within.max.x, p.y - within.max.y];
    for (out_a, out_b) in outside(a).into_iter().zip(outside(b)) {
        match (out_a > TOUCH / 2.0, out_b > TOUCH / 2.0) {
            (true, true) => return None,
            (true, false) => from = from.max((out_a / (out_a - out_b)).min(1.0)),
            (false, true) => to = to.min((out_a / (out_a - out_b)).max(0.0)),
            (false, false) => {}
        }
    }
    ((from - to) * a.distance(b) <= TOUCH / 2.0).then(|| [from, to.max(from)].map(|t| within.clamp(a.lerp(b, t))))
}
