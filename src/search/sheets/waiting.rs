//! The parts that have no place yet, and what each is worth.

use crate::nest::{Catalogue, Placed};

/// A part's value is the geometric mean of its area and its hull's, to this power.
const SIZE_POWER: f64 = 1.1;
/// What one step of priority multiplies a part's value by, and the most steps that count.
const PRIORITY_STEP: f64 = 1e3;
const MOST_PRIORITY_STEPS: usize = 4;

/// Both lists have an entry for each item.
#[derive(Clone)]
pub struct Waiting {
    pub counts: Vec<usize>,
    pub values: Vec<f64>,
}

impl Waiting {
    /// A part is worth about the sheet that it takes. Large and hollow ones are worth more, being harder to place later.
    pub fn new(catalogue: &Catalogue<'_>, counts: Vec<usize>) -> Self {
        Self { values: (0..counts.len()).map(|item| plain_value(catalogue, item)).collect(), counts }
    }

    /// The factor by which its priority or its length has raised its value.
    pub fn favour(&self, catalogue: &Catalogue<'_>, item: usize) -> f64 {
        self.values[item] / plain_value(catalogue, item)
    }

    pub fn by_priority(mut self, catalogue: &Catalogue<'_>) -> Self {
        self.values.iter_mut().zip(priority_weights(catalogue)).for_each(|(value, weight)| *value *= weight);
        self
    }

    pub fn is_empty(&self) -> bool {
        self.counts.iter().all(|&count| count == 0)
    }

    /// The item of each copy.
    pub fn copies(&self) -> Vec<usize> {
        self.counts.iter().enumerate().flat_map(|(item, &count)| std::iter::repeat_n(item, count)).collect()
    }

    pub fn value_of(&self, catalogue: &Catalogue<'_>, parts: &[Placed]) -> f64 {
        catalogue.counts(parts).iter().zip(&self.values).map(|(&count, value)| count as f64 * value).sum()
    }

    /// Takes back the parts of one sheet and gives out those of another, if there are enough.
    pub fn exchange(&mut self, catalogue: &Catalogue<'_>, old: &[Placed], new: &[Placed]) -> bool {
        let changes = catalogue.counts(old).into_iter().zip(catalogue.counts(new));
        let counts = self.counts.iter().zip(changes).map(|(count, (back, out))| (count + back).checked_sub(out));
        counts.collect::<Option<Vec<usize>>>().map(|counts| self.counts = counts).is_some()
    }
}

/// For each item, the factor that its priority puts on its value.
pub fn priority_weights(catalogue: &Catalogue<'_>) -> Vec<f64> {
    let steps = catalogue.batch.priority_steps();
    let skipped = steps.iter().max().map_or(0, |most| most.saturating_sub(MOST_PRIORITY_STEPS));
    steps.into_iter().map(|steps| PRIORITY_STEP.powi(steps.saturating_sub(skipped) as i32)).collect()
}

fn plain_value(catalogue: &Catalogue<'_>, item: usize) -> f64 {
    let kind = &catalogue.kinds[item];
    (kind.area.sqrt() * kind.size).powf(SIZE_POWER)
}
