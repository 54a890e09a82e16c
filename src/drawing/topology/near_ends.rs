//! Open lines whose ends all but meet, taken together.

use super::groups::joined;
use super::tangles::is_straight;
use crate::geometry::{Bounds, BoxIndex, Point, Segment, path_bounds, path_ends, path_length};

/// Two ends are near within this length and this share of their line's.
const NEAR: f64 = 1.0;
const NEAR_SHARE: f64 = 0.03;
const MOST_NEAR_ENDS: usize = 16;

pub struct Group {
    /// Their places among the paths.
    pub members: Vec<usize>,
    pub length: f64,
    /// The diagonal of their box.
    pub size: f64,
    /// How many of their ends are near no other.
    pub loose_ends: usize,
    /// Between the loose ends that are furthest apart; or with none, the widest between two members.
    pub gap: [Point; 2],
    /// All are straight and parallel, as the slits of a hinge are.
    pub is_straight: bool,
}

impl Group {
    /// Whether its gap is less than this share of its length.
    pub fn is_open_by(&self, share: f64) -> bool {
        self.gap[0].distance(self.gap[1]) < share * self.length
    }
}

pub fn near_groups(paths: &[Vec<Segment>]) -> Vec<Group> {
    // The ends of path `i` are `2i` and `2i + 1`.
    let ends: Vec<Point> = paths.iter().flat_map(|path| path_ends(path)).collect();
    let index = BoxIndex::new(ends.iter().map(|&at| Bounds::around(at, 0.0)));
    let partner = |end: usize| {
        let (at, reach) = (ends[end], NEAR + NEAR_SHARE * path_length(&paths[end / 2]));
        let others = index.meeting(Bounds::around(at, reach)).filter(|other| other / 2 != end / 2).take(MOST_NEAR_ENDS);
        others.min_by(|&a, &b| ends[a].distance(at).total_cmp(&ends[b].distance(at)))
    };
    let partners: Vec<Option<usize>> = (0..ends.len()).map(partner).collect();
    let pairs = partners.iter().enumerate().filter_map(|(end, partner)| Some((end / 2, (*partner)? / 2)));
    joined(paths.len(), pairs).iter().map(|members| group(members, paths, &ends, &partners)).collect()
}

fn group(members: &[usize], paths: &[Vec<Segment>], ends: &[Point], partners: &[Option<usize>]) -> Group {
    /// The sine between two lines that are parallel is less.
    const PARALLEL: f64 = 0.05;
    let own_ends = || members.iter().flat_map(|&path| [2 * path, 2 * path + 1]);
    let loose: Vec<Point> = own_ends().filter(|&end| partners[end].is_none()).map(|end| ends[end]).collect();
    let furthest = |from: Point| loose.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
    let across = loose.first().and_then(|&first| furthest(first)).and_then(|end| Some([furthest(end)?, end]));
    let between = own_ends().filter_map(|end| Some([ends[end], ends[partners[end]?]]));
    let gap = across.into_iter().chain(between).max_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1])));
    let heading = |path: usize| (ends[2 * path + 1] - ends[2 * path]).unit();
    Group {
        members: members.to_vec(),
        length: members.iter().map(|&path| path_length(&paths[path])).sum(),
        size: Bounds::all(members.iter().map(|&path| path_bounds(&paths[path]))).size().length(),
        loose_ends: loose.len(),
        gap: gap.unwrap_or_default(),
        is_straight: members
            .iter()
            .all(|&path| is_straight(&paths[path]) && heading(path).cross(heading(members[0])).abs() < PARALLEL),
    }
}
