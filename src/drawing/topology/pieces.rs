//! Of the pieces that one connected tangle on bare sheet would fall into, those that the designer would keep.

use geo::{ConvexHull, Distance, Euclidean};
use rustc_hash::{FxHashMap, FxHashSet};

use super::faces::paths;
use super::plane::Plane;
use super::tangles::{Kind, Tangle, is_straight};
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::options::ReadOptions;
use crate::geometry::{Contour, Half, Point, Segment, line_string, path_bounds};
use crate::model::{Code, Overlaps, ReadAs, Treatment};

/// What reaches over a part's edge is a relief and no part, up to this share of the part's diagonal.
const RELIEF_SIZE: f64 = 0.12;
/// The largest notch, as a share of its part's area: of one that the part nearly surrounds, and of any.
const DEEP_NOTCH_AREA: f64 = 0.5;
const NOTCH_AREA: f64 = 0.1;
/// The least share of each one's edge that lies within the part.
const DEEP_NOTCH_EDGE: f64 = 0.65;
const NOTCH_EDGE: f64 = 0.45;
/// A piece that has less than this share of its neighbour's area is a crumb of it.
const CRUMB_AREA: f64 = 0.01;
/// A piece among others is a part, and no gap, from this share of their area; or from half of it, if it has holes.
const LIKE_AREA: f64 = 0.5;
/// Two pieces are alike if their areas and their lengths differ by a lesser share.
const SAME_SHAPE: f64 = 1e-3;
/// A loop grazes an edge if less than this share of it is inside. Up to this diagonal it is a relief all the same.
const GRAZING: f64 = 0.24;
const LARGEST_GRAZING: f64 = 12.0;
/// The diagonal from which a loop over an edge may be a lug.
const SMALLEST_EAR: f64 = 8.0;
const HULL_ERROR: f64 = 0.05;

/// The small loops that are drawn over or against an edge, by their places in the tangle.
type Bites = std::collections::BTreeMap<usize, Contour>;

/// The loops of the parts, and the lines across them that are not cut.
pub struct Kept {
    pub loops: Vec<Contour>,
    pub dividers: Vec<Vec<Segment>>,
    pub shares_cuts: bool,
}

pub struct Pieces<'a> {
    pub tangle: &'a Tangle,
    pub plane: &'a Plane,
    pub outside: usize,
    /// The largest first.
    pub inner: Vec<usize>,
    /// Whether a loop has another within it.
    pub has_contents: &'a dyn Fn(&Contour) -> bool,
    pub options: &'a ReadOptions,
}

impl Pieces<'_> {
    pub fn keep(&self, notes: &mut Notes) -> Kept {
        let bites = self.bites();
        let (mut kept, notches) = self.at_the_edge(&bites);
        self.add_enclosed(&mut kept, &bites);
        match (self.options.overlaps, self.overlap(&kept, &bites)) {
            (None, Some(at)) => self.refuse_overlap(at, notes),
            (Some(Overlaps::Weld), found) if found.is_some() || self.has_an_ear() => return self.welded(notes),
            _ => {}
        }
        notches
            .into_iter()
            .for_each(|at| notes.repair(Code::Overlap, "a shape on an edge is cut out of its part as a notch", at));
        if self.has_an_ear() {
            notes.suggest(Likelihood::Possible, ReadAs::Overlaps(Overlaps::Weld));
            notes.suggest(Likelihood::Possible, ReadAs::Overlaps(Overlaps::Apart));
        }
        let cuts_all = self.cuts_every_divider(&kept);
        let is_cut = |half: Half| self.is_firm(half) || (cuts_all && !self.is_loose(half));
        self.drop_crumbs(&mut kept, is_cut, notes);

        let (cut, uncut): (Vec<Half>, Vec<Half>) = self.dividers(&kept).partition(|&half| is_cut(half));
        if let Some(&half) = cut.first() {
            notes.repair(
                Code::Divider,
                "parts that are drawn edge to edge are taken apart",
                self.plane.network.segment(half).middle(),
            );
        }
        let shares_cuts = cut.iter().any(|&half| !self.is_firm(half));
        if shares_cuts {
            notes.suggest(Likelihood::Possible, ReadAs::Dividers(Treatment::Ignore));
        }
        let uncut: Vec<usize> = uncut.iter().map(|half| half.edge()).collect();
        Kept {
            loops: self.plane.boundaries(&self.inner, |face| kept.contains(&face), is_cut),
            dividers: paths(&self.plane.network, &uncut),
            shares_cuts,
        }
    }

    fn is_drawn_loose(&self) -> bool {
        self.tangle.strands.iter().any(|strand| strand.kind == Kind::Branching)
    }

    /// A loop that is larger than a corner's relief reaches over an edge. It may be a notch, or a lug to be welded on.
    fn has_an_ear(&self) -> bool {
        let is_large =
            |smaller: usize| path_bounds(&self.tangle.strands[smaller].segments).size().length() > SMALLEST_EAR;
        self.tangle
            .meetings
            .iter()
            .any(|meeting| meeting.crosses && meeting.inside < DEEP_NOTCH_EDGE && is_large(meeting.smaller))
    }

    fn crossing_loops(&self) -> impl Iterator<Item = usize> + '_ {
        self.tangle
            .meetings
            .iter()
            .filter(|meeting| meeting.crosses)
            .flat_map(|meeting| [meeting.smaller, meeting.larger])
    }

    /// All that some loop covers. Loose lines do not say what they cover, so then it is all within them.
    fn welded(&self, notes: &mut Notes) -> Kept {
        let loops = |numbers: FxHashSet<usize>| -> Vec<Contour> {
            numbers.into_iter().map(|i| self.tangle.strands[i].contour()).collect()
        };
        let covering = loops(self.crossing_loops().collect());
        let notches = loops(
            self.tangle.meetings.iter().filter(|meeting| !meeting.crosses).map(|meeting| meeting.smaller).collect(),
        );
        let is_kept = |&face: &usize| {
            let at = self.plane.inner_point(face);
            let count = |loops: &[Contour]| loops.iter().filter(|own| own.contains(at)).count();
            self.is_drawn_loose() || count(&covering) > count(&notches)
        };
        let kept: FxHashSet<usize> = self.inner.iter().copied().filter(is_kept).collect();
        notes.left_out += self.dividers(&kept).map(|half| self.plane.network.segment(half).length()).sum::<f64>();
        notes.repair(Code::Overlap, "outlines that overlap are welded", self.plane.inner_point(self.inner[0]));
        Kept {
            loops: self.plane.boundaries(&self.inner, |face| kept.contains(&face), |_| false),
            dividers: Vec::new(),
            shares_cuts: false,
        }
    }

    fn diagonal(&self, face: usize) -> f64 {
        self.plane.contour(face).bounds().size().length()
    }

    fn bites(&self) -> Bites {
        let mut bites = Bites::new();
        let (largest, diagonal) = (self.inner[0], self.diagonal(self.inner[0]));
        for meeting in &self.tangle.meetings {
            let contour = self.tangle.strands[meeting.smaller].contour();
            let size = contour.bounds().size().length();
            // What only grazes the edge, and is large enough to hold, is a part that overlaps.
            let is_relief = size <= RELIEF_SIZE * diagonal && (size <= LARGEST_GRAZING || meeting.inside >= GRAZING);
            let most = if meeting.crosses { NOTCH_AREA } else { DEEP_NOTCH_AREA };
            let is_notch = meeting.inside >= NOTCH_EDGE && contour.area() <= most * self.plane.area(largest);
            let is_hole_at_edge = is_notch && meeting.crosses && meeting.inside >= DEEP_NOTCH_EDGE;
            if is_hole_at_edge || ((is_relief || is_notch) && !(self.has_contents)(&contour)) {
                bites.insert(meeting.smaller, contour);
            }
        }
        bites
    }

    fn is_scrap(&self, face: usize, bites: &Bites) -> bool {
        let at = self.plane.inner_point(face);
        self.plane.slivers[face] || bites.values().any(|bite| bite.bounds().holds(at) && bite.contains(at))
    }

    /// The parts among the pieces that can be reached from outside without crossing another, and where the notches are.
    fn at_the_edge(&self, bites: &Bites) -> (FxHashSet<usize>, Vec<Point>) {
        let (mut reached, mut waiting) = (FxHashSet::from_iter([self.outside]), vec![self.outside]);
        let mut candidates = FxHashSet::default();
        while let Some(open) = waiting.pop() {
            for face in self.plane.neighbours(open).filter(|&face| reached.insert(face)) {
                if self.is_scrap(face, bites) {
                    waiting.push(face);
                } else {
                    candidates.insert(face);
                }
            }
        }
        let mut notches: Vec<Point> = bites.values().map(|bite| bite.bounds().centre()).collect();
        let (mut kept, mut hulls) = (FxHashSet::default(), FxHashMap::default());
        for &face in self.inner.iter().filter(|face| candidates.contains(face)) {
            let may_be_scrap = !kept.is_empty() && !(self.has_contents)(self.plane.contour(face));
            if may_be_scrap && (self.is_notch(face, &kept, &mut hulls) || self.is_relief(face, &kept)) {
                notches.push(self.plane.inner_point(face));
            } else {
                kept.insert(face);
            }
        }
        (kept, notches)
    }

    /// The largest kept neighbour.
    fn host(&self, face: usize, kept: &FxHashSet<usize>) -> Option<usize> {
        self.plane
            .neighbours(face)
            .filter(|other| kept.contains(other))
            .max_by(|&a, &b| self.plane.area(a).total_cmp(&self.plane.area(b)))
    }

    /// The share of a face's edge that is not open to the sheet.
    fn enclosed_share(&self, face: usize) -> f64 {
        let inner = self.plane.halves(face).filter(|&half| self.plane.faces.across(half) != self.outside);
        inner.map(|half| self.plane.network.segment(half).length()).sum::<f64>() / self.plane.contour(face).length()
    }

    /// A small piece in a hollow of a part.
    fn is_notch(&self, face: usize, kept: &FxHashSet<usize>, hulls: &mut FxHashMap<usize, geo::Polygon>) -> bool {
        let Some(host) = self.host(face, kept) else { return false };
        let (shared, share) = (self.enclosed_share(face), self.plane.area(face) / self.plane.area(host));
        let is_small =
            (shared >= DEEP_NOTCH_EDGE && share <= DEEP_NOTCH_AREA) || (shared >= NOTCH_EDGE && share <= NOTCH_AREA);
        is_small && {
            let corners = || line_string(&self.plane.contour(host).flattened(HULL_ERROR));
            let hull = hulls.entry(host).or_insert_with(|| corners().convex_hull());
            let centre = geo::Point::from(self.plane.contour(face).bounds().centre().pair());
            Euclidean.distance(&centre, &*hull) <= HULL_ERROR
        }
    }

    /// A small piece that meets a part only at corners: what a relief or a knot leaves outside the edge.
    fn is_relief(&self, face: usize, kept: &FxHashSet<usize>) -> bool {
        let corners = self.plane.halves(face).flat_map(|half| &self.plane.exits[self.plane.network.head(half)]);
        let mut met = corners.map(|&exit| self.plane.faces.left(exit)).filter(|other| kept.contains(other));
        self.host(face, kept).is_none() && met.any(|part| self.diagonal(face) <= RELIEF_SIZE * self.diagonal(part))
    }

    /// Parts that other parts surround, as against holes and gaps.
    fn add_enclosed(&self, kept: &mut FxHashSet<usize>, bites: &Bites) {
        let is_near = |a: f64, b: f64| (a / b - 1.0).abs() < SAME_SHAPE;
        for (rank, &face) in self.inner.iter().enumerate() {
            if kept.contains(&face)
                || self.plane.neighbours(face).any(|other| other == self.outside)
                || self.is_scrap(face, bites)
            {
                continue;
            }
            let (area, contour) = (self.plane.area(face), self.plane.contour(face));
            let like_in_area = |others: &mut dyn Iterator<Item = &usize>| -> Vec<usize> {
                others.copied().take_while(|&other| is_near(self.plane.area(other), area)).collect()
            };
            let twins =
                [like_in_area(&mut self.inner[..rank].iter().rev()), like_in_area(&mut self.inner[rank..].iter())];
            let is_twin =
                |twin: &usize| kept.contains(twin) && is_near(self.plane.contour(*twin).length(), contour.length());
            let around: FxHashSet<usize> = self.plane.neighbours(face).filter(|other| kept.contains(other)).collect();
            let share = area / around.iter().map(|&other| self.plane.area(other)).fold(0.0, f64::max);
            let is_part = match around.len() {
                0 => kept.is_empty() || (self.has_contents)(contour),
                1 => false,
                count => {
                    (count > 2 && share >= LIKE_AREA) || (share >= LIKE_AREA / 2.0 && (self.has_contents)(contour))
                }
            };
            if is_part || twins.iter().flatten().any(is_twin) {
                kept.insert(face);
            }
        }
    }

    /// Two loops of a size that cross, or two parts that meet corner to corner where lines run straight through.
    fn overlap(&self, kept: &FxHashSet<usize>, bites: &Bites) -> Option<Point> {
        let of_loops =
            self.tangle.meetings.iter().filter(|meeting| meeting.crosses && !bites.contains_key(&meeting.smaller));
        let extent = self.plane.contour(self.outside).bounds().grown(HULL_ERROR);
        let is_here = |at: &Point| extent.holds(*at);
        let nodes = self.plane.halves(self.outside).map(|half| self.plane.network.head(half));
        let of_lines = nodes.filter(|&node| self.is_drawn_loose() && self.is_crossing(node, kept));
        of_loops
            .map(|meeting| meeting.at)
            .filter(is_here)
            .chain(of_lines.map(|node| self.plane.network.nodes[node]))
            .next()
    }

    fn refuse_overlap(&self, at: Point, notes: &mut Notes) {
        notes.error(Code::CrossingOutlines, at, |at| match self.tangle.strands.len() {
            1 => format!("an outline crosses itself at {at}. Redraw it as one simple loop"),
            _ => format!("two outlines cross at {at}. Merge them, or move them apart"),
        });
        notes.suggest(Likelihood::Likely, ReadAs::Overlaps(Overlaps::Weld));
        let other = if self.is_drawn_loose() { Overlaps::Cut } else { Overlaps::Apart };
        notes.suggest(Likelihood::Possible, ReadAs::Overlaps(other));
        notes.suggest(Likelihood::LastResort, ReadAs::Overlaps(Overlaps::Cut));
    }

    fn is_crossing(&self, node: usize, kept: &FxHashSet<usize>) -> bool {
        /// The cosine between two lines that leave a node in opposite directions is less.
        const OPPOSITE: f64 = -0.999;
        /// Lines that meet at a lesser sine are tangent.
        const TANGENT: f64 = 0.02;
        let Ok(exits) = <[Half; 4]>::try_from(&self.plane.exits[node][..]) else { return false };
        let [a, b, c, d] = exits.map(|exit| self.plane.network.segment(exit).heading(0.0));
        let parts = exits.map(|exit| kept.contains(&self.plane.faces.left(exit)));
        let are_opposite = parts == [true, false, true, false] || parts == [false, true, false, true];
        are_opposite && a.dot(c) < OPPOSITE && b.dot(d) < OPPOSITE && a.cross(b).abs() > TANGENT
    }

    /// The links between two kept pieces, each once.
    fn dividers<'s>(&'s self, kept: &'s FxHashSet<usize>) -> impl Iterator<Item = Half> + 's {
        let halves = self.inner.iter().filter(|face| kept.contains(face)).flat_map(|&face| self.plane.halves(face));
        halves.filter(|&half| half.is_forward() && kept.contains(&self.plane.faces.across(half)))
    }

    /// A closed loop runs along it, or each of two parts has drawn it.
    fn is_firm(&self, half: Half) -> bool {
        let is_asked = self.options.dividers == Some(Treatment::Cut) || self.options.overlaps == Some(Overlaps::Cut);
        let is_twice = self.plane.kinds(half).count() > 1 && self.options.dividers.is_none();
        is_asked || is_twice || self.plane.kinds(half).any(|kind| kind == Kind::Loop)
    }

    fn is_loose(&self, half: Half) -> bool {
        self.plane.kinds(half).all(|kind| kind == Kind::Loose)
    }

    fn is_crumb(&self, face: usize, kept: &FxHashSet<usize>) -> bool {
        let is_tiny = |host: usize| self.plane.area(face) < CRUMB_AREA * self.plane.area(host);
        self.host(face, kept).is_some_and(is_tiny) && !(self.has_contents)(self.plane.contour(face))
    }

    /// Bend lines are straight, and meet only at the edge. Anything else is a sheet of parts that share their cuts.
    fn cuts_every_divider(&self, kept: &FxHashSet<usize>) -> bool {
        let (network, faces) = (&self.plane.network, &self.plane.faces);
        let parts: FxHashSet<usize> = kept.iter().copied().filter(|&face| !self.is_crumb(face, kept)).collect();
        let dividers: Vec<Half> = self.dividers(&parts).filter(|&half| !self.is_loose(half)).collect();
        let is_inner_junction = |node: usize| {
            let exits = &self.plane.exits[node];
            exits.len() > 2 && exits.iter().all(|&exit| parts.contains(&faces.left(exit)))
        };
        let mut between: FxHashMap<[usize; 2], Vec<usize>> = FxHashMap::default();
        for &half in &dividers {
            let (left, right) = (faces.left(half), faces.across(half));
            between.entry([left.min(right), left.max(right)]).or_default().push(half.edge());
        }
        self.options.dividers.is_none()
            && (dividers.iter().flat_map(|half| network.links[half.edge()].ends).any(is_inner_junction)
                || between.values().flat_map(|links| paths(network, links)).any(|path| !is_straight(&path)))
    }

    /// Tiny pieces that a cut would part from their neighbour.
    fn drop_crumbs(&self, kept: &mut FxHashSet<usize>, is_cut: impl Fn(Half) -> bool, notes: &mut Notes) {
        for &face in self.inner.iter().rev() {
            let mut shared = self.plane.halves(face).filter(|&half| kept.contains(&self.plane.faces.across(half)));
            if kept.contains(&face) && self.is_crumb(face, kept) && shared.all(&is_cut) {
                kept.remove(&face);
                notes.repair(
                    Code::LinesLeftOut,
                    "a crumb beside a part is taken for scrap",
                    self.plane.inner_point(face),
                );
            }
        }
    }
}
