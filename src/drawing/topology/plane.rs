//! A tangle's lines split wherever they meet: the pieces that cutting all of them would leave.

use super::crossing::is_thin;
use super::faces::{Faces, split_at_touches, ways_on};
use super::tangles::{Kind, Tangle};
use crate::drawing::options::ReadOptions;
use crate::geometry::tolerance::WELD;
use crate::geometry::{Contour, Half, Network, Point, Segment, SegmentIndex, path_ends};

/// A face's inner point is at most this far from its edge.
const JUST_INSIDE: f64 = 0.01;

pub struct Plane {
    pub network: Network,
    pub exits: Vec<Vec<Half>>,
    pub faces: Faces,
    /// The links that bound no face.
    pub bridges: Vec<usize>,
    /// For each face, whether it is too thin to be anything.
    pub slivers: Vec<bool>,
    /// The kind of strand that each of the network's sources came from.
    kinds: Vec<Kind>,
}

impl Plane {
    pub fn new(tangle: &Tangle, options: &ReadOptions) -> Self {
        let each = tangle.strands.iter().flat_map(|strand| strand.segments.iter().map(|&s| (s, strand.kind)));
        let mut lines: Vec<(Segment, Kind)> = each.collect();
        let index = SegmentIndex::new(lines.iter().map(|line| line.0).collect());
        for strand in tangle.strands.iter().filter(|strand| strand.is_open()) {
            lines.extend(links_to_others(&strand.segments, &index, options.reach()).map(|link| (link, strand.kind)));
        }
        let split = |&(line, kind): &(Segment, Kind)| index.split(&line).into_iter().map(move |piece| (piece, kind));
        let (pieces, kinds): (Vec<Segment>, Vec<Kind>) = lines.iter().flat_map(split).unzip();
        let network = Network::new(&pieces, WELD);
        let mut exits = network.exits();
        let (faces, bridges) = Faces::without_bridges(&network, &mut exits);
        let slivers = faces.list.iter().map(|face| is_thin(&face.contour, options.curve_tolerance)).collect();
        Self { network, exits, faces, bridges, slivers, kinds }
    }

    /// The kinds of the strands that run along a link: one, or two if it is drawn twice.
    pub fn kinds(&self, half: Half) -> impl Iterator<Item = Kind> + '_ {
        let link = &self.network.links[half.edge()];
        std::iter::once(link.source).chain(link.double).map(|source| self.kinds[source])
    }

    pub fn halves(&self, face: usize) -> impl Iterator<Item = Half> + Clone + '_ {
        self.faces.list[face].halves.iter().copied()
    }

    pub fn neighbours(&self, face: usize) -> impl Iterator<Item = usize> + '_ {
        self.halves(face).map(|half| self.faces.across(half))
    }

    pub fn contour(&self, face: usize) -> &Contour {
        &self.faces.list[face].contour
    }

    pub fn area(&self, face: usize) -> f64 {
        self.faces.list[face].area
    }

    pub fn inner_point(&self, face: usize) -> Point {
        let contour = self.contour(face);
        let longest = contour.segments.iter().max_by(|a, b| a.length().total_cmp(&b.length()));
        let depth = JUST_INSIDE.min(self.area(face).abs() / contour.length() / 2.0);
        longest.map_or(Point::ZERO, |edge| edge.middle() + edge.heading(0.5).left() * depth)
    }

    /// The loops round the kept faces of a group, where these are joined across every link that is not cut.
    pub fn boundaries(
        &self,
        group: &[usize],
        is_kept: impl Fn(usize) -> bool,
        is_cut: impl Fn(Half) -> bool,
    ) -> Vec<Contour> {
        let bounds = |half: Half| is_kept(self.faces.left(half)) && (!is_kept(self.faces.across(half)) || is_cut(half));
        let (mut loops, mut traced) = (Vec::new(), rustc_hash::FxHashSet::default());
        for mut half in group.iter().flat_map(|&face| self.halves(face)).filter(|&half| bounds(half)) {
            let mut segments = Vec::new();
            while traced.insert(half.index()) {
                segments.push(self.network.segment(half));
                half = ways_on(&self.network, &self.exits, half).find(|&exit| bounds(exit)).unwrap_or(half);
            }
            loops.extend(split_at_touches(&Contour { segments }));
        }
        loops
    }
}

/// Short lines from the ends of an open line to the other lines that they all but reach.
fn links_to_others(path: &[Segment], lines: &SegmentIndex, reach: f64) -> impl Iterator<Item = Segment> {
    path_ends(path).into_iter().filter_map(move |end| {
        let others = lines.within(end, reach).map(|i| lines.segments[i]).filter(|line| !path.contains(line));
        let nearest = others.min_by(|a, b| a.distance(end).total_cmp(&b.distance(end)))?;
        let crosses = path.iter().any(|own| own.crossings(&nearest).any(|p| p.distance(end) < 2.0 * reach));
        (!crosses).then(|| Segment::line(end, nearest.at(nearest.nearest(end))))
    })
}
