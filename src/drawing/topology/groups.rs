//! Things that are joined, directly or through others.

use petgraph::unionfind::UnionFind;

/// The numbers below `count`, in the groups that those pairs make of them. Each group is in rising order.
pub fn joined(count: usize, pairs: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut groups = UnionFind::new(count);
    for (one, other) in pairs {
        groups.union(one, other);
    }
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|&member| groups.find(member));
    order.chunk_by(|&a, &b| groups.equiv(a, b)).map(<[usize]>::to_vec).collect()
}
