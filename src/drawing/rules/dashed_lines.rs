//! Dashed lines that may be meant to be worked, and dashed loops that may be meant whole.

use super::rule::{Case, Rule};
use crate::drawing::layers::{Role, Style};
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::sketch::Layer;
use crate::model::{Code, Paths, ReadAs, Treatment};

/// Only ever offers other readings.
pub struct DashedLines;

impl Rule for DashedLines {
    type Decision = ();

    fn decide(self, Case { sketch, .. }: Case<'_>, notes: &mut Notes) -> Self::Decision {
        // In CAD a dashed line is a centre line or a bend, unless its layer is for cutting.
        let mut left_out = sketch.layers.iter().filter(|layer| layer.purpose.role == Role::DASHED && layer.curves > 0);
        if left_out.any(|layer| sketch.is_picture || layer.purpose.cuts_open_lines) {
            notes.suggest(Likelihood::Possible, ReadAs::Layer(Style::Dashed.entry(), Treatment::Cut));
            notes.suggest(Likelihood::Remote, ReadAs::Layer(Style::Dashed.entry(), Treatment::Mark));
        }
        let is_cut = |layer: &Layer| layer.style == Style::Dashed && layer.purpose.role == Role::Cut;
        if sketch.has_dashed_loops && sketch.layers.iter().any(is_cut) {
            notes.warn(
                Code::OpenLine,
                "a closed line is dashed, so only its dashes are cut and nothing falls out".into(),
            );
            notes.suggest(Likelihood::Likely, ReadAs::Paths(Paths::Whole));
        }
    }
}
