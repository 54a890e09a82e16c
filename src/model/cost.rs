//! The one cost model: what a layout takes, and what that is worth. The search, the choice and the report all use it.

use serde::Serialize;

use super::Prices;
use super::choices::{Objective, Pick, RouteCost};
use super::stock::Stock;
use crate::geometry::tolerance::TINY;

const SECONDS_PER_HOUR: f64 = 3600.0;
/// The weight of the figure that an objective does not ask for, so that it only settles ties.
const TIE_BREAK: f64 = 1e-6;
/// What one sliver weighs, as a share of the whole objective.
const SLIVER_SHARE: f64 = 0.005;
/// The same for a pierce on a part's edge.
const SCAR_SHARE: f64 = 0.02;
/// Free material still has this price a square millimetre, for the same reason.
const LEAST_MATERIAL_PRICE: f64 = 1e-15;
/// What a second or a millimetre of path adds to the material of the tightest layout, as a share.
const PATH_IN_MATERIAL: f64 = 1e-12;

/// What a sheet or a whole layout takes, as estimated or as measured.
#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    /// Square millimetres, by [`CostModel::material_used`].
    pub material: f64,
    /// What that costs beyond the job's price of material, where its stock has a price of its own.
    pub surcharge: f64,
    pub cut: f64,
    pub idle: f64,
    pub pierces: f64,
    pub seconds: f64,
    /// The webs that are too thin to stand.
    pub slivers: f64,
    /// The pierces on a part's edge, which only a route shows.
    pub scars: f64,
}

impl std::ops::Add for Figures {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            material: self.material + other.material,
            surcharge: self.surcharge + other.surcharge,
            cut: self.cut + other.cut,
            idle: self.idle + other.idle,
            pierces: self.pierces + other.pierces,
            seconds: self.seconds + other.seconds,
            slivers: self.slivers + other.slivers,
            scars: self.scars + other.scars,
        }
    }
}

impl std::iter::Sum for Figures {
    fn sum<I: Iterator<Item = Self>>(figures: I) -> Self {
        figures.fold(Self::default(), |sum, more| sum + more)
    }
}

impl Figures {
    /// The sum of each figure times its weight.
    pub fn weighed(&self, weights: &Self) -> f64 {
        weights.material * self.material
            + weights.surcharge * self.surcharge
            + weights.cut * self.cut
            + weights.idle * self.idle
            + weights.pierces * self.pierces
            + weights.seconds * self.seconds
            + weights.slivers * self.slivers
            + weights.scars * self.scars
    }
}

/// In the prices' currency.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Cost {
    pub material: f64,
    pub machine: f64,
    pub pierces: f64,
    pub total: f64,
}

#[derive(Clone, Copy)]
pub struct CostModel {
    pub objective: Objective,
    pub route_cost: RouteCost,
    prices: Prices,
}

impl CostModel {
    pub fn new(objective: Objective, route_cost: RouteCost, prices: Prices) -> Self {
        Self { objective, route_cost, prices }
    }

    /// A sheet is used whole, except the job's last, which is used as far as the `length` that its parts reach.
    pub fn material_used(&self, stock: &Stock, length: f64, is_last: bool) -> Figures {
        let material = if is_last || stock.is_strip() { stock.area_within(length) } else { stock.area() };
        let above_usual = stock.rate().map_or(0.0, |rate| rate - self.prices.of_square_millimetre());
        Figures { material, surcharge: above_usual * material, ..Figures::default() }
    }

    pub fn cost(&self, figures: &Figures) -> Cost {
        let each = self.unit_prices();
        let (material, machine, pierces) = (
            each.material * figures.material + figures.surcharge,
            each.seconds * figures.seconds,
            each.pierces * figures.pierces,
        );
        Cost { material, machine, pierces, total: material + machine + pierces }
    }

    /// Seconds or millimetres, as the route's cost has it.
    pub fn path(&self, figures: &Figures) -> f64 {
        figures.weighed(&self.path_weights(1.0))
    }

    /// The weights of the objective. The balanced one divides each figure by its value in `reference`.
    pub fn weights(&self, reference: &Figures) -> Figures {
        let weights = self.objective_weights(reference);
        let whole = reference.weighed(&weights);
        Figures { slivers: SLIVER_SHARE * whole, scars: SCAR_SHARE * whole, ..weights }
    }

    fn objective_weights(&self, reference: &Figures) -> Figures {
        let (material, path) = match self.objective {
            Objective::Length => (1.0, TIE_BREAK),
            Objective::Path => (TIE_BREAK, 1.0),
            Objective::Balanced => (0.5, 0.5),
            Objective::Cost => {
                let each = self.unit_prices();
                return Figures { material: each.material + LEAST_MATERIAL_PRICE, ..each };
            }
        };
        Figures {
            material: material / reference.material.max(TINY),
            ..self.path_weights(path / self.path(reference).max(TINY))
        }
    }

    /// What the layout of that name has least of, given the objective's `weights`.
    pub fn measure(&self, pick: Pick, figures: &Figures, weights: &Figures) -> f64 {
        match pick {
            Pick::Best => figures.weighed(weights),
            // Lengths that differ only by rounding are equal, and then the path decides.
            Pick::Tightest => figures.material * (1.0 + PATH_IN_MATERIAL * self.path(figures)),
            Pick::Cheapest => self.cost(figures).total,
            Pick::Quickest => figures.seconds,
        }
    }

    fn path_weights(&self, weight: f64) -> Figures {
        match self.route_cost {
            RouteCost::Time => Figures { seconds: weight, ..Figures::default() },
            RouteCost::Distance => Figures { cut: weight, idle: weight, ..Figures::default() },
        }
    }

    /// The price of one of each figure.
    fn unit_prices(&self) -> Figures {
        Figures {
            material: self.prices.of_square_millimetre(),
            surcharge: 1.0,
            seconds: self.prices.machine_price / SECONDS_PER_HOUR,
            pierces: self.prices.pierce_price,
            ..Figures::default()
        }
    }
}
