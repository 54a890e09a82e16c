//! The layers and colours on which a drawing's troubles lie, as readings to try.

use super::rule::{Case, Rule};
use crate::drawing::layers::Role;
use crate::drawing::notes::{Likelihood, Notes};
use crate::drawing::sketch::Layer;
use crate::model::{ReadAs, Treatment};

const MOST_PLACES: usize = 2000;
/// Of layers, and again of colours.
const MOST_SUSPECTS: usize = 3;
/// A layer is likely at fault if it has this share of the places.
const MOST_OF: f64 = 0.8;

/// Only ever offers to mark a layer.
pub struct SuspectLayers;

impl Rule for SuspectLayers {
    type Decision = ();

    fn decide(self, case: Case<'_>, notes: &mut Notes) -> Self::Decision {
        let Case { sketch, options, so_far } = case;
        let cut: Vec<&Layer> =
            sketch.layers.iter().filter(|layer| layer.purpose.role == Role::Cut && layer.length > 0.0).collect();
        let places = so_far.suspects.iter().step_by(so_far.suspects.len().div_ceil(MOST_PLACES).max(1));
        let at_places: Vec<Vec<&Layer>> = places.map(|&at| sketch.layers_at(at, options.reach()).collect()).collect();
        for entry_of in [Layer::entry, Layer::colour_entry] {
            let mut entries: Vec<String> = cut.iter().map(|layer| entry_of(layer)).collect();
            entries.sort();
            entries.dedup();
            let is_one_of_several = entries.len() > 1;
            let share = |entry: String| {
                let count =
                    at_places.iter().filter(|layers| layers.iter().any(|layer| entry_of(layer) == entry)).count();
                (entry, count as f64 / at_places.len() as f64)
            };
            let mut suspects: Vec<(String, f64)> =
                entries.into_iter().map(share).filter(|own| own.1 > 0.0 && is_one_of_several).collect();
            suspects.sort_by(|a, b| b.1.total_cmp(&a.1));
            for (entry, share) in suspects.into_iter().take(MOST_SUSPECTS) {
                let likelihood = if share >= MOST_OF { Likelihood::Likely } else { Likelihood::Possible };
                notes.suggest(likelihood, ReadAs::Layer(entry, Treatment::Mark));
            }
        }
    }
}
