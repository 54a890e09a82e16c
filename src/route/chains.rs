//! Chain cutting: outlines that stand apart are joined by links through the scrap, so that one pierce serves several.
//!
//! Each outline is cut whole, from the place at which its links meet it. A chain is a path of loops whose links keep
//! clear of every other cut, so it closes no loop of its own and frees nothing but its parts.

use std::f64::consts::FRAC_PI_4;

use rand::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::room::Room;
use super::rules::Rules;
use crate::budget::{Budget, Random};
use crate::geometry::{GrowingIndex, Point, Segment, path_bounds, path_length, path_slice, point_along, polyline};

/// A repair undoes the chains of this many outlines. There are so many repairs for each outline, up to the most.
const NEIGHBOURHOOD: usize = 5;
const REPAIRS_EACH: usize = 10;
const MOST_REPAIRS: usize = 1500;
/// The most places on one outline at which links may meet it.
const MOST_SITES: f64 = 160.0;
/// The sites of its first outline from which a chain is tried.
const STARTS: usize = 24;
/// Looking for the next link: the most sites that are looked at, and the most that are tried on one outline and on all.
const MOST_LOOKED_AT: usize = 400;
const TRIES_EACH: usize = 5;
const MOST_TRIES: usize = 25;
/// The least sine of the angle at which a link leaves an outline.
const LEAST_SLANT: f64 = 0.5;
/// In webs: how far a link stands off an outline that it runs along, at least and at most.
const STAND_OFF: [f64; 2] = [1.15, 2.5];
/// In webs: the length within which two cuts that meet at a site have drawn apart.
const FORK: f64 = 2.3;

/// An outline that meets no other cut.
pub struct Outline<'a> {
    pub path: &'a [Segment],
    /// Only those of one group may be linked. They lie in the same scrap, and nothing must be cut between them.
    pub group: usize,
    /// Whether it may be entered that far along.
    pub may_enter: Box<dyn Fn(f64) -> bool + 'a>,
}

#[derive(Clone, Default)]
pub struct Chain {
    /// Each outline, with the distance along it at which it is entered.
    pub members: Vec<(usize, f64)>,
    /// From each to the next.
    pub links: Vec<Vec<Segment>>,
    /// There is room for a lead at its far end too.
    pub is_reversible: bool,
}

impl Chain {
    pub fn reversed(&self) -> Self {
        Self { members: self.members.iter().rev().copied().collect(), links: backwards(&self.links), ..*self }
    }
}

fn backwards(links: &[Vec<Segment>]) -> Vec<Vec<Segment>> {
    links.iter().rev().map(|link| link.iter().rev().map(Segment::reversed).collect()).collect()
}

#[derive(Clone, Copy)]
struct Site {
    outline: usize,
    along: f64,
    at: Point,
    /// Square to the outline, into the scrap.
    outward: Point,
}

/// A chain that is being tried.
#[derive(Default)]
struct Draft {
    sites: Vec<Site>,
    links: Vec<Vec<Segment>>,
}

impl Draft {
    fn reverse(&mut self) {
        self.sites.reverse();
        self.links = backwards(&self.links);
    }
}

/// A chain that has been chosen, with the leads that room is kept for.
struct Linked {
    draft: Draft,
    leads: Vec<Segment>,
}

/// Where the outlines of a sheet may be linked.
struct Sheet<'a> {
    rules: &'a Rules,
    room: &'a Room<'a>,
    outlines: &'a [Outline<'a>],
    stand_off: f64,
    /// For each outline.
    sites: Vec<Vec<Site>>,
}

/// Makes chains of some of a sheet's outlines.
struct Linker<'a> {
    sheet: &'a Sheet<'a>,
    /// The sites of the outlines that are in no chain yet.
    free: RTree<GeomWithData<[f64; 2], (usize, usize)>>,
    /// The links so far, and the room that is kept for their leads.
    taken: GrowingIndex<()>,
}

/// Chains are made from left to right. Then, while there is time, those of one neighbourhood after another are made
/// again in another order, and kept if they save no less.
pub fn link(outlines: &[Outline<'_>], room: &Room<'_>, rules: &Rules, budget: &Budget<'_>) -> Vec<Chain> {
    let sheet = Sheet::new(outlines, room, rules);
    let centres: Vec<Point> = outlines.iter().map(|outline| path_bounds(outline.path).centre()).collect();
    let mut in_turn: Vec<usize> = (0..outlines.len()).collect();
    in_turn.sort_by(|&a, &b| centres[a].x.total_cmp(&centres[b].x));
    let mut random = Random::seed_from_u64(0);
    let mut chains = sheet.chains(&in_turn, &[], &mut random);
    let repairs = (REPAIRS_EACH * outlines.len()).min(MOST_REPAIRS);
    for _ in (0..repairs).take_while(|_| !budget.is_over()) {
        let middle = centres[random.random_range(0..centres.len())];
        let mut by_distance = in_turn.clone();
        by_distance.sort_by(|&a, &b| centres[a].distance(middle).total_cmp(&centres[b].distance(middle)));
        let near = &by_distance[..NEIGHBOURHOOD.min(outlines.len())];
        let (undone, standing): (Vec<Linked>, Vec<Linked>) =
            chains.into_iter().partition(|chain| chain.outlines().any(|outline| near.contains(&outline)));
        let mut freed: Vec<usize> = undone.iter().flat_map(Linked::outlines).chain(near.iter().copied()).collect();
        freed.sort_unstable();
        freed.dedup();
        freed.shuffle(&mut random);
        let redone = sheet.chains(&freed, &standing, &mut random);
        let saving = |chains: &[Linked]| -> f64 { chains.iter().map(|chain| sheet.saving(&chain.draft)).sum() };
        let better = if saving(&redone) >= saving(&undone) { redone } else { undone };
        chains = standing.into_iter().chain(better).collect();
    }
    chains.into_iter().map(Linked::chain).collect()
}

impl Linked {
    fn outlines(&self) -> impl Iterator<Item = usize> + '_ {
        self.draft.sites.iter().map(|site| site.outline)
    }

    fn chain(self) -> Chain {
        let members = self.draft.sites.iter().map(|site| (site.outline, site.along)).collect();
        Chain { members, links: self.draft.links, is_reversible: self.leads.len() != 1 }
    }
}

impl<'a> Sheet<'a> {
    fn new(outlines: &'a [Outline<'a>], room: &'a Room<'a>, rules: &'a Rules) -> Self {
        let stand_off = (rules.spacing / 2.0).clamp(STAND_OFF[0] * rules.web(), STAND_OFF[1] * rules.web());
        let sites_of = |(number, outline): (usize, &Outline<'_>)| -> Vec<Site> {
            let length = path_length(outline.path);
            let count = (length / (2.0 * stand_off)).clamp(4.0, MOST_SITES).floor();
            let site = |along: f64| {
                let (at, heading) = point_along(outline.path, along);
                Site { outline: number, along, at, outward: -heading.left() }
            };
            let has_scrap = |site: &Site| {
                let off = site.at + site.outward * stand_off;
                room.lines.within(off, 0.95 * stand_off).next().is_none() && room.is_workable(off)
            };

            let alongs = (0..count as usize).map(|k| length * (k as f64 + 0.5) / count);
            alongs.map(site).filter(has_scrap).filter(|site| (outline.may_enter)(site.along)).collect()
        };
        Self { rules, room, outlines, stand_off, sites: outlines.iter().enumerate().map(sites_of).collect() }
    }

    /// As a length of cut.
    fn saving(&self, draft: &Draft) -> f64 {
        draft.links.iter().map(|link| self.rules.longest_link - path_length(link)).sum()
    }

    fn indexed_sites(&self, outline: usize) -> impl Iterator<Item = GeomWithData<[f64; 2], (usize, usize)>> + '_ {
        let sites = self.sites[outline].iter().enumerate();
        sites.map(move |(number, site)| GeomWithData::new(site.at.pair(), (outline, number)))
    }

    /// In turn, each outline that is still alone starts the best chain that it can, clear of those that are `standing`.
    fn chains(&self, in_turn: &[usize], standing: &[Linked], random: &mut Random) -> Vec<Linked> {
        let free = RTree::bulk_load(in_turn.iter().flat_map(|&outline| self.indexed_sites(outline)).collect());
        let mut linker = Linker { sheet: self, free, taken: GrowingIndex::new() };
        standing.iter().for_each(|chain| linker.keep_clear_of(chain));
        let mut is_taken = vec![false; self.outlines.len()];
        let mut chains = Vec::new();
        for &first in in_turn {
            if is_taken[first] {
                continue;
            }
            linker.take(first);
            let starts = self.sites[first].sample(random, STARTS);
            let drafts = starts.filter_map(|&site| linker.with_lead(linker.grown_from(site)));
            let Some(best) = drafts.max_by(|a, b| self.saving(&a.draft).total_cmp(&self.saving(&b.draft))) else {
                continue;
            };
            for outline in best.outlines() {
                is_taken[outline] = true;
                linker.take(outline);
            }
            linker.keep_clear_of(&best);
            chains.push(best);
        }
        chains
    }
}

impl Linker<'_> {
    fn take(&mut self, outline: usize) {
        self.sheet.indexed_sites(outline).for_each(|site| _ = self.free.remove(&site));
    }

    fn keep_clear_of(&mut self, chain: &Linked) {
        chain.draft.links.iter().chain([&chain.leads]).for_each(|path| self.taken.add(path, ()));
    }

    /// From both of its ends.
    fn grown_from(&self, start: Site) -> Draft {
        let mut draft = Draft { sites: vec![start], links: Vec::new() };
        self.extend(&mut draft);
        if !draft.links.is_empty() {
            draft.reverse();
            self.extend(&mut draft);
        }
        draft
    }

    fn extend(&self, draft: &mut Draft) {
        while let Some((site, link)) =
            (draft.sites.len() < self.sheet.rules.chain).then(|| self.next_link(draft)).flatten()
        {
            draft.sites.push(site);
            draft.links.push(link);
        }
    }

    /// The draft, turned so that it starts where a lead has room, with the leads that its ends have room for.
    fn with_lead(&self, mut draft: Draft) -> Option<Linked> {
        if draft.links.is_empty() || self.sheet.rules.lead_in <= self.sheet.rules.web() {
            return (!draft.links.is_empty()).then_some(Linked { draft, leads: Vec::new() });
        }
        let [first, last] = [0, draft.sites.len() - 1].map(|end| self.lead(draft.sites[end], &draft));
        if first.is_none() {
            draft.reverse();
        }
        let leads: Vec<Segment> = first.into_iter().chain(last).collect();
        (!leads.is_empty()).then_some(Linked { draft, leads })
    }

    fn lead(&self, site: Site, draft: &Draft) -> Option<Segment> {
        let (length, web) = (self.sheet.rules.lead_in, self.sheet.rules.web());
        let room = self.sheet.rules.pierce_room.max(web);
        let is_clear = |lead: &Segment| {
            let outer = lead.slice((FORK * web / length).min(1.0), 1.0);
            let mut links = draft.links.iter().flatten();
            !self.sheet.room.lines.is_near(&outer, web)
                && self.sheet.room.lines.within(lead.end, room).next().is_none()
                && self.sheet.room.is_workable(lead.end)
                && self.taken.near(*lead, room).next().is_none()
                && links.all(|link| link.separation(&outer) > web && link.distance(lead.end) > room)
        };
        let turns = [0.0, 1.0, -1.0].map(|side| side * FRAC_PI_4);
        turns
            .map(|turn| Segment::line(site.at, site.at + site.outward.turned(turn) * length))
            .into_iter()
            .find(is_clear)
    }

    /// To the nearest free outline that can be reached.
    fn next_link(&self, draft: &Draft) -> Option<(Site, Vec<Segment>)> {
        let from = *draft.sites.last()?;
        let nearest = self.free.nearest_neighbor_iter(from.at.pair()).take(MOST_LOOKED_AT);
        let sites = nearest.map(|found| self.sheet.sites[found.data.0][found.data.1]);
        let mut tried: Vec<Site> = Vec::new();
        for to in sites.take_while(|to| to.at.distance(from.at) < self.sheet.rules.longest_link) {
            let is_member = draft.sites.iter().any(|member| member.outline == to.outline);
            let is_tried = tried.iter().filter(|other| other.outline == to.outline).count() == TRIES_EACH;
            if is_member || is_tried || self.sheet.outlines[to.outline].group != self.sheet.outlines[from.outline].group
            {
                continue;
            }
            if let Some(link) = self.ways(from, to).into_iter().find(|link| self.is_sound(link, [from, to], draft)) {
                return Some((to, link));
            }
            tried.push(to);
            if tried.len() == MOST_TRIES {
                break;
            }
        }
        None
    }

    /// Straight, or by way of a corner that stands off either outline.
    fn ways(&self, from: Site, to: Site) -> [Vec<Segment>; 4] {
        let corner = |site: Site, other: Site| {
            let along = site.outward.left();
            site.at + (site.outward + along * along.dot(other.at - site.at).signum()) * self.sheet.stand_off
        };
        let (a, b, off_a, off_b) = (from.at, to.at, corner(from, to), corner(to, from));
        [&[a, b][..], &[a, off_a, b], &[a, off_b, b], &[a, off_a, off_b, b]].map(polyline)
    }

    fn is_sound(&self, link: &[Segment], [from, to]: [Site; 2], draft: &Draft) -> bool {
        let (length, web) = (path_length(link), self.sheet.rules.web());
        let slants = [link[0].heading(0.0).dot(from.outward), -link[link.len() - 1].heading(1.0).dot(to.outward)];
        let turns_back = link.windows(2).any(|pair| pair[0].heading(1.0).dot(pair[1].heading(0.0)) <= 0.0);
        if length >= self.sheet.rules.longest_link || turns_back || slants.iter().any(|&slant| slant < LEAST_SLANT) {
            return false;
        }
        let [start, end] = slants.map(|slant| STAND_OFF[0] * web / slant);
        let in_the_open = path_slice(link, start, length - end);
        let past_the_fork = path_slice(link, (FORK * web).min(0.9 * length), length);
        let is_apart = |path: &[Segment], other: &[Segment]| {
            path.iter().all(|own| other.iter().all(|line| line.separation(own) > web))
        };
        let (arrival, earlier) = draft.links.split_last().map_or((&[][..], &[][..]), |(last, rest)| (&last[..], rest));
        !in_the_open.is_empty()
            && in_the_open.iter().all(|own| !self.sheet.room.lines.is_near(own, web))
            && link.iter().all(|own| self.taken.near(*own, web).next().is_none())
            && link.iter().all(|own| self.sheet.room.is_workable(own.middle()))
            && is_apart(&past_the_fork, arrival)
            && earlier.iter().all(|other| is_apart(link, other))
    }
}
