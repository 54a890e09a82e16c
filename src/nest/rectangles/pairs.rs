//! Two parts that make a rectangle between them, as two gussets or two angles do.

use crate::geometry::tolerance::{SAME_SHARE, TINY};
use crate::geometry::{Bounds, Point};
use crate::nest::{Catalogue, Placed};

/// The turns of the first part that are tried, the smallest boxes first.
const MOST_TURNS: usize = 4;

/// One part or a pair, in one turn.
#[derive(Clone)]
pub struct Block {
    pub parts: Vec<Placed>,
    /// Of the parts with their share of the gap.
    pub bounds: Bounds,
}

/// For each turn of the first item, the smallest block that it makes with the second. `boxes` has one for each pose.
pub fn pairs(catalogue: &Catalogue<'_>, boxes: &[Bounds], items: [usize; 2]) -> Vec<Block> {
    let [firsts, seconds] = items.map(|item| {
        let mut poses: Vec<usize> = catalogue.kinds[item].poses.clone().collect();
        poses.sort_by(|&a, &b| boxes[a].area().total_cmp(&boxes[b].area()));
        poses.truncate(MOST_TURNS);
        poses
    });
    let with_any = |&first: &usize| {
        let blocks = seconds.iter().filter_map(|&second| tightest(catalogue, boxes, [first, second]));
        blocks.reduce(|best, other| if is_smaller(other.bounds, best.bounds) { other } else { best })
    };
    firsts.iter().filter_map(with_any).collect()
}

fn is_smaller(a: Bounds, b: Bounds) -> bool {
    a.area() < b.area() * (1.0 - SAME_SHARE)
}

/// Along an edge of the no-fit polygon, the box is least at an end or where two sides of the parts' boxes are level.
fn tightest(catalogue: &Catalogue<'_>, boxes: &[Bounds], [first, second]: [usize; 2]) -> Option<Block> {
    let (oriented, fixed, moving) = (catalogue.orient(first, second), boxes[first], boxes[second]);
    let levels = [fixed.min - moving.min, fixed.max - moving.max];
    let places = |edge: &[Point; 2]| {
        let [a, b] = edge.map(|end| oriented.map.direction(end));
        let shares = levels.into_iter().flat_map(move |at| [(at.x - a.x) / (b.x - a.x), (at.y - a.y) / (b.y - a.y)]);
        shares.filter(|share| (TINY..1.0).contains(share)).chain([0.0]).map(move |share| a.lerp(b, share))
    };
    let mut best = None::<Block>;
    for at in oriented.nfp.edges.iter().flat_map(places) {
        let bounds = fixed.union(moving.moved(at));
        if best.as_ref().is_none_or(|best| is_smaller(bounds, best.bounds)) {
            let parts = vec![Placed { pose: first, at: Point::ZERO }, Placed { pose: second, at }];
            if !catalogue.has_slivers(&parts) {
                best = Some(Block { parts, bounds });
            }
        }
    }
    best
}
