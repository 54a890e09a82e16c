//! The rectangles that stand for a job's parts.

use rustc_hash::FxHashMap;

use super::pairs::{Block, pairs};
use crate::geometry::tolerance::NOISE;
use crate::geometry::{Bounds, Point, ring_area};
use crate::nest::shapes::catalogue::Pose;
use crate::nest::{Catalogue, Placed};

/// A turn whose box is larger than the least by more than this factor is not used.
const WORTH_TURNING: f64 = 1.05;
/// Holes that are less than this share of a part are seldom of use to other parts, and count as solid.
const SMALL_HOLES: f64 = 0.2;
/// Two parts are paired if their box is under this share of their two boxes.
const WORTH_PAIRING: f64 = 0.95;
/// Different items may pair if their areas differ by less than this share, as do a part and its mirror image.
const TWINS: f64 = 1e-3;

/// One part or a pair, and how many there are to pack.
#[derive(Clone)]
pub struct Content {
    /// By rising length.
    pub turns: Vec<Block>,
    pub count: usize,
    /// Of its parts.
    pub area: f64,
}

/// A rectangle to be packed. Different parts of one size are one blank.
pub struct Blank {
    /// Its size in each turn.
    pub turns: Vec<Point>,
    pub count: usize,
    /// The factor on its claim to a place.
    pub weight: f64,
    pub contents: Vec<Content>,
}

impl Content {
    fn new(catalogue: &Catalogue<'_>, mut turns: Vec<Block>, count: usize) -> Option<Self> {
        let least = turns.iter().map(|own| own.bounds.area()).reduce(f64::min)?;
        turns.retain(|own| own.bounds.area() <= WORTH_TURNING * least);
        turns.sort_by_key(|own| rounded(own.bounds.size()));
        turns.dedup_by_key(|own| rounded(own.bounds.size()));
        let area = turns[0].parts.iter().map(|part| catalogue.solid_area(part)).sum();
        Some(Self { turns, count, area })
    }

    pub fn box_area(&self) -> f64 {
        self.turns[0].bounds.area()
    }

    /// The share of its box that it covers.
    pub fn cover(&self) -> f64 {
        self.area / self.box_area()
    }

    /// The area of its holes, unless they count as solid.
    pub fn large_holes(&self, catalogue: &Catalogue<'_>) -> f64 {
        self.turns[0].parts.iter().map(|part| ring_area(&catalogue.kind_of(part).fine[0])).sum::<f64>() - self.area
    }

    pub fn items<'a>(&'a self, catalogue: &'a Catalogue<'_>) -> impl Iterator<Item = usize> + 'a {
        self.turns[0].parts.iter().map(|part| catalogue.poses[part.pose].kind)
    }
}

impl Blank {
    pub fn area(&self) -> f64 {
        self.turns[0].x * self.turns[0].y
    }
}

fn rounded(size: Point) -> [i64; 2] {
    size.pair().map(|side| (side / NOISE).round() as i64)
}

impl Catalogue<'_> {
    /// With its share of the gap, and with its holes unless they are large.
    pub fn solid_area(&self, part: &Placed) -> f64 {
        let kind = self.kind_of(part);
        let whole = ring_area(&kind.fine[0]);
        if kind.area < (1.0 - SMALL_HOLES) * whole { kind.area } else { whole }
    }
}

/// So many of each item, paired where that saves room.
pub fn contents(catalogue: &Catalogue<'_>, counts: &[usize]) -> Vec<Content> {
    let coat = catalogue.batch.spacing().between_centre_lines() / 2.0;
    let box_of = |pose: &Pose| {
        let outline = catalogue.kinds[pose.kind].fine[0].iter().map(|&corner| pose.map.apply(corner));
        Bounds::of(outline).union(pose.bounds.grown(coat))
    };
    let boxes: Vec<Bounds> = catalogue.poses.iter().map(box_of).collect();
    let alone = |item: usize| {
        let block = |pose: usize| Block { parts: vec![Placed { pose, at: Point::ZERO }], bounds: boxes[pose] };
        let turns = catalogue.kinds[item].poses.clone().map(block).collect();
        Some((item, Content::new(catalogue, turns, counts[item])?))
    };
    let mut singles: Vec<(usize, Content)> =
        (0..counts.len()).filter(|&item| counts[item] > 0).filter_map(alone).collect();
    singles.sort_by(|a, b| a.1.area.total_cmp(&b.1.area));

    let (mut all, priorities) = (Vec::new(), catalogue.batch.priority_steps());
    // Each item with itself, and then with the next.
    for places in (0..singles.len()).flat_map(|place| [[place, place], [place.saturating_sub(1), place]]) {
        let [(first, a), (second, b)] = places.map(|place| &singles[place]);
        let count = if first == second { a.count / 2 } else { a.count.min(b.count) };
        let are_twins = b.area - a.area <= TWINS * b.area && priorities[*first] == priorities[*second];
        if count == 0 || !are_twins || a.cover() > WORTH_PAIRING {
            continue;
        }
        let apart = a.box_area() + b.box_area();
        let mut blocks = pairs(catalogue, &boxes, [*first, *second]);
        blocks.retain(|own| own.bounds.area() < WORTH_PAIRING * apart && fits_some_stock(catalogue, own, coat));
        if let Some(pair) = Content::new(catalogue, blocks, count) {
            places.into_iter().for_each(|place| singles[place].1.count -= count);
            all.push(pair);
        }
    }
    all.extend(singles.into_iter().map(|own| own.1).filter(|own| own.count > 0));
    all
}

fn fits_some_stock(catalogue: &Catalogue<'_>, block: &Block, coat: f64) -> bool {
    let (size, stock) = (block.bounds.size(), catalogue.batch.stock());
    let mut rooms = (0..stock.len()).filter(|&own| stock[own].count > 0).map(|own| catalogue.usable(own).grown(coat));
    rooms.any(|room| size.x <= room.size().x + NOISE && size.y <= room.size().y + NOISE)
}

/// `weights` has one for each item.
pub fn blanks(catalogue: &Catalogue<'_>, contents: Vec<Content>, weights: &[f64]) -> Vec<Blank> {
    let (mut blanks, mut places) = (Vec::<Blank>::new(), FxHashMap::default());
    for content in contents {
        let turns: Vec<Point> = content.turns.iter().map(|own| own.bounds.size()).collect();
        let weight = content.items(catalogue).map(|item| weights[item]).fold(0.0, f64::max);
        let key = (turns.iter().copied().map(rounded).collect::<Vec<_>>(), weight.to_bits());
        let place = *places.entry(key).or_insert_with(|| {
            blanks.push(Blank { turns, count: 0, weight, contents: Vec::new() });
            blanks.len() - 1
        });
        blanks[place].count += content.count;
        blanks[place].contents.push(content);
    }
    blanks
}
