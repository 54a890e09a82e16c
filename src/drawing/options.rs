//! The user's choices of how a drawing is read.

use super::layers::{ENGRAVED_LAYER, LayerRules};
use crate::geometry::{Point, tolerance};
use crate::model::{Islands, Overlaps, Pages, Paths, Treatment, Unit};

/// The distance between the lines of a hatch, unless another is given.
pub const HATCH_SPACING: f64 = 0.2;

#[derive(Clone, Copy, Debug)]
pub enum FinishedSize {
    Times(f64),
    /// The box round the parts just fits this one, of which a side may be infinite.
    Within(Point),
}

#[derive(Clone, Debug)]
pub struct ReadOptions {
    pub unit: Option<Unit>,
    pub size: Option<FinishedSize>,
    pub islands: Option<Islands>,
    pub bridge_width: f64,
    /// Places for bridges, in the drawing as it is drawn.
    pub bridge_at: Vec<Point>,
    /// A narrower web or point is reported.
    pub least_web: f64,
    /// The loops are holes in the sheet itself.
    pub openings: bool,
    /// Where a shape, which has no place of its own, lies on the sheet. Along each axis its middle may be given.
    pub middle: Option<[Option<f64>; 2]>,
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
    /// A second line for that label.
    pub label_note: String,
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
            size: None,
            islands: None,
            bridge_width: 2.0,
            bridge_at: Vec::new(),
            least_web: 0.0,
            openings: false,
            middle: None,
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
            label_note: String::new(),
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

    /// A shape is made just as it is meant, so nothing that corrects a drawing applies to it.
    pub(super) fn for_a_shape(&self) -> Self {
        let own =
            self.layers.own.iter().filter(|rule| rule.entry.eq_ignore_ascii_case(ENGRAVED_LAYER)).cloned().collect();
        let Self {
            size,
            islands,
            bridge_width,
            least_web,
            openings,
            middle,
            curve_tolerance,
            hatch_spacing,
            label_height,
            kerf,
            shop_units,
            ..
        } = *self;
        let layers = LayerRules { own, ..LayerRules::default() };
        let (paths, unit) = (Some(Paths::Shown), Some(shop_units));
        Self {
            size,
            islands,
            bridge_width,
            least_web,
            openings,
            middle,
            curve_tolerance,
            hatch_spacing,
            label_height,
            kerf,
            shop_units,
            label_note: self.label_note.clone(),
            bridge_at: self.bridge_at.clone(),
            layers,
            paths,
            unit,
            join_tolerance: tolerance::WELD,
            ..Self::default()
        }
        .literal()
    }

    /// The user has said that the loops within holes belong to the design, as on a sign or a stencil.
    pub(super) fn is_for_a_sign(&self) -> bool {
        self.openings || matches!(self.islands, Some(Islands::Bridge | Islands::Drop))
    }

    /// Ends this near a line lie on it.
    pub(super) fn reach(&self) -> f64 {
        self.join_tolerance.clamp(tolerance::WELD, tolerance::JOIN)
    }
}
