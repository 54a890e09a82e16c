//! The user's choices of how a drawing is read.

use super::layers::LayerRules;
use crate::geometry::tolerance;
use crate::model::{Overlaps, Pages, Paths, Treatment, Unit};

/// The distance between the lines of a hatch, unless another is given.
pub const HATCH_SPACING: f64 = 0.2;

#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub unit: Option<Unit>,
    pub join_tolerance: f64,
    pub curve_tolerance: f64,
    pub layers: LayerRules,
    /// What looks like a broken outline is no error.
    pub ignore_open: bool,
    /// Wherever a choice is `None`, the drawing decides.
    pub open_lines: Option<Treatment>,
    pub dividers: Option<Treatment>,
    pub lettering: Option<Treatment>,
    pub overlaps: Option<Overlaps>,
    pub paths: Option<Paths>,
    pub pages: Option<Pages>,
    /// The pixels to the inch of an SVG that does not give its size.
    pub dpi: Option<f64>,
    pub frame: Option<bool>,
    pub countersinks: Option<bool>,
    pub spots: bool,
    pub hatch_spacing: f64,
    /// The height of the name that is marked on each part; 0 is none.
    pub label_height: f64,
    /// Only as evidence of the scale.
    pub kerf: f64,
    /// The boundaries of hatches are outlines.
    pub cut_hatches: bool,
    /// The drawing is a finished nest, where one line may belong to two parts.
    pub nested: bool,
    /// Of the lengths in messages. Places are in the drawing's own unit.
    pub shop_units: Unit,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            unit: None,
            join_tolerance: tolerance::JOIN,
            curve_tolerance: tolerance::CURVE_FIT,
            layers: LayerRules::default(),
            ignore_open: false,
            open_lines: None,
            dividers: None,
            lettering: None,
            overlaps: None,
            paths: None,
            pages: None,
            dpi: None,
            frame: None,
            countersinks: None,
            spots: true,
            hatch_spacing: HATCH_SPACING,
            label_height: 0.0,
            kerf: 0.0,
            cut_hatches: false,
            nested: false,
            shop_units: Unit::Millimetre,
        }
    }
}

impl ReadOptions {
    /// With no guesses about frames, countersinks or lettering.
    pub fn literal(&self) -> Self {
        let [frame, countersinks] = [self.frame, self.countersinks].map(|choice| choice.or(Some(false)));
        Self { frame, countersinks, lettering: self.lettering.or(Some(Treatment::Cut)), ..self.clone() }
    }

    /// Ends this near a line lie on it.
    pub(super) fn reach(&self) -> f64 {
        self.join_tolerance.clamp(tolerance::WELD, tolerance::JOIN)
    }
}
