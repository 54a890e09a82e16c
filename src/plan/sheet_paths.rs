//! One sheet's route and toolpath. They are made on the sheet as it is seen from the side that is filled, and turned back.

use super::as_fixed::{Unheeded, not_as_fixed};
use super::remnants::{Remnant, remnants};
use crate::budget::Budget;
use crate::geometry::{Point, Segment, Transform};
use crate::job::Job;
use crate::model::{Code, Diagnostic, Feature, Result, Sheet, SheetGeometry, SheetSide};
use crate::route::{Route, Router, Routing, Rules, Summary, order_features};
use crate::toolpath::{Abilities, Toolpath, out_of_reach, scars_at_junctions, toolpath, unscanned};

/// The shares of a sheet's time for ordering its features, and of the rest for each try at a route.
const FEATURE_SHARE: f64 = 0.2;
const ROUTE_SHARE: f64 = 0.7;
/// How often a sheet is routed again to move a pierce off a part's edge.
const REPAIRS: usize = 4;

/// In the sheet's own coordinates.
pub struct SheetPaths {
    pub path: Toolpath,
    pub summary: Summary,
    /// The middle of each.
    pub tabs: Vec<Point>,
    /// The tips of mitres that corner loops go round.
    pub bypassed: Vec<Segment>,
    pub remnants: Vec<Remnant>,
    pub not_as_fixed: Vec<Unheeded>,
}

/// What the dry runs of a sheet have shown so far.
pub struct Lessons {
    pub caution: u32,
    /// Places on the sheet near which no lead is made.
    pub cramped: Vec<Point>,
    pub marks_remnants: bool,
}

pub struct PathMaker<'a> {
    job: &'a Job,
    sheet: &'a Sheet,
    pub geometry: SheetGeometry,
    /// The same from the side that is filled, unless that is the left.
    turned: Option<SheetGeometry>,
    view: Transform,
    back: Transform,
    rules: Rules,
    router: Router,
    abilities: Abilities,
    features: Vec<(usize, Feature)>,
}

impl<'a> PathMaker<'a> {
    pub fn new(job: &'a Job, sheet: &'a Sheet, router: Router, abilities: Abilities, budget: &Budget<'_>) -> Self {
        let (batch, settings) = (job.batch(), job.settings());
        let (side, size) = (batch.fill_side(), batch.stock()[sheet.stock].size);
        let geometry = SheetGeometry::new(sheet, batch);
        let turned = (side != SheetSide::Left).then(|| SheetGeometry::seen_from(side, sheet, batch));
        let seen = turned.as_ref().unwrap_or(&geometry);
        let features = order_features(&unscanned(seen, abilities), seen.zero, &budget.share(FEATURE_SHARE));
        let rules = Rules::new(&settings.machining, settings.route_cost);
        Self {
            job,
            sheet,
            geometry,
            turned,
            view: side.view(size),
            back: side.unview(size),
            rules,
            router,
            abilities,
            features,
        }
    }

    fn seen(&self) -> &SheetGeometry {
        self.turned.as_ref().unwrap_or(&self.geometry)
    }

    /// For the sheet of that `number`.
    pub fn paths(&self, lessons: &Lessons, number: usize, budget: &Budget<'_>) -> Result<SheetPaths> {
        let cramped: Vec<Point> = lessons.cramped.iter().map(|&at| self.view.apply(at)).collect();
        let route =
            self.least_scarred(lessons.caution, &cramped, budget).map_err(|part| self.not_reached(part, number))?;
        let path = self.toolpath(&route, &cramped, &[]);
        let not_as_fixed = not_as_fixed(self.seen(), &route, &path.strokes, &self.job.settings().machining);
        let path = self.turned_back(path);
        let remnants = remnants(self.job, self.sheet, &self.geometry, &path, lessons.marks_remnants);
        let ids: Vec<Feature> =
            remnants.iter().flat_map(|own| &own.marks).map(|mark| mark.mapped(&self.view)).collect();
        Ok(SheetPaths {
            path: if ids.is_empty() { path } else { self.turned_back(self.toolpath(&route, &cramped, &ids)) },
            summary: route.summary,
            tabs: route.tabs.iter().map(|&at| self.back.apply(at)).collect(),
            bypassed: route.bypassed.iter().map(|tip| tip.mapped(&self.back)).collect(),
            remnants,
            not_as_fixed,
        })
    }

    /// The route is told where no lead can reach. If one lead is then in another's way, the next try starts elsewhere.
    fn least_scarred(&self, caution: u32, cramped: &[Point], budget: &Budget<'_>) -> Result<Route, usize> {
        let (sheet, machining) = (self.seen(), &self.job.settings().machining);
        let routing = Routing::new(sheet, &self.rules, self.router, caution, &budget.share(ROUTE_SHARE));
        let route = |scars: &[Point]| routing.route(scars, &budget.share(ROUTE_SHARE)).completed(sheet, &self.rules);
        let starts = routing.starts_beside_scrap();
        if starts.is_empty() || self.rules.lead_in == 0.0 {
            return route(&[]);
        }
        let mut barred = out_of_reach(sheet, machining, &starts);
        let mut best = route(&barred)?;
        let mut latest = scars_at_junctions(sheet, &best, machining, cramped);
        let mut fewest = latest.len();
        for _ in 0..REPAIRS {
            if latest.is_empty() || budget.is_over() {
                break;
            }
            barred.extend(latest);
            let other = route(&barred)?;
            latest = scars_at_junctions(sheet, &other, machining, cramped);
            if latest.len() < fewest {
                (best, fewest) = (other, latest.len());
            }
        }
        Ok(best)
    }

    fn toolpath(&self, route: &Route, cramped: &[Point], stock_marks: &[Feature]) -> Toolpath {
        toolpath(
            self.seen(),
            &self.features,
            route,
            &self.job.settings().machining,
            self.abilities,
            cramped,
            stock_marks,
        )
    }

    fn turned_back(&self, mut path: Toolpath) -> Toolpath {
        path.strokes.iter_mut().for_each(|stroke| stroke.map(&self.back));
        path
    }

    fn not_reached(&self, part: usize, number: usize) -> Diagnostic {
        let (sheet, unit) = (&self.geometry, self.job.settings().shop_units);
        let (name, at) = (
            &self.job.batch().items()[sheet.items[part]].part.name,
            unit.place(sheet.centres[part].bounds().centre() - sheet.zero),
        );
        let why = format!(
            "the plate is too thick to pierce, and on sheet {number} no straight cut from an edge or an old kerf reaches \
             {name} at {at}. Give a wider --gap and --margin, or --edge-start 0 to pierce all the same"
        );
        Code::NotPierced.error(why).changing(["gap", "margin", "edge-start"])
    }
}
