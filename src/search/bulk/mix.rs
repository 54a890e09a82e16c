//! The cutting-stock programme: how often to cut each pattern, and from its dual what each part is worth.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, Variable, microlp, variable};

/// A sheet's layout, as far as the programme knows it.
pub struct Column<'a> {
    pub stock: usize,
    /// For each item.
    pub counts: &'a [usize],
}

/// All costs are of the order of one.
pub struct Mix<'a> {
    pub demands: &'a [usize],
    /// For each item, the cost of leaving one uncut.
    pub penalties: &'a [f64],
    /// For each stock: what one costs, and how many there are if that is a limit.
    pub stock: &'a [(f64, Option<usize>)],
}

pub struct Worths {
    pub items: Vec<f64>,
    /// For each stock, what a pattern on it must be worth to be of use.
    pub stock: Vec<f64>,
}

impl Mix<'_> {
    /// For each column, in the cheapest mix that covers the demands. They are not whole numbers.
    pub fn repeats(&self, columns: &[Column<'_>]) -> Option<Vec<f64>> {
        let mut variables = ProblemVariables::new();
        let repeats = variables.add_vector(variable().min(0.0), columns.len());
        let uncut = variables.add_vector(variable().min(0.0), self.demands.len());
        let each = || columns.iter().zip(&repeats);
        let cost = each().map(|(column, &x)| self.stock[column.stock].0 * x).sum::<Expression>()
            + uncut.iter().zip(self.penalties).map(|(&x, &penalty)| penalty * x).sum::<Expression>();
        let covered = self.demands.iter().enumerate().map(|(item, &demand)| {
            (each().map(|(column, &x)| column.counts[item] as f64 * x).sum::<Expression>() + uncut[item])
                .geq(demand as f64)
        });
        let in_stock = self.stock.iter().enumerate().filter_map(|(stock, &(_, count))| {
            let used: Expression = each().filter(|(column, _)| column.stock == stock).map(|(_, &x)| x).sum();
            count.filter(|_| columns.iter().any(|column| column.stock == stock)).map(|count| used.leq(count as f64))
        });
        let solution = variables.minimise(cost).using(microlp).with_all(covered.chain(in_stock)).solve().ok()?;
        Some(repeats.iter().map(|&x| solution.value(x)).collect())
    }

    /// The solver gives no duals, so the dual programme is solved in its own right.
    pub fn worths(&self, columns: &[Column<'_>]) -> Option<Worths> {
        let mut variables = ProblemVariables::new();
        let items: Vec<Variable> =
            self.penalties.iter().map(|&most| variables.add(variable().min(0.0).max(most))).collect();
        let scarcity = |own: &(f64, Option<usize>)| variable().min(0.0).max(own.1.map_or(0.0, |_| f64::INFINITY));
        let scarcities: Vec<Variable> = self.stock.iter().map(|own| variables.add(scarcity(own))).collect();
        let worth =
            |counts: &[usize]| items.iter().zip(counts).map(|(&y, &count)| count as f64 * y).sum::<Expression>();
        let of_stock = self.stock.iter().zip(&scarcities).map(|(own, &z)| own.1.unwrap_or(0) as f64 * z);
        let whole = worth(self.demands) - of_stock.sum::<Expression>();
        let rows = columns.iter().map(|own| (worth(own.counts) - scarcities[own.stock]).leq(self.stock[own.stock].0));
        let solution = variables.maximise(whole).using(microlp).with_all(rows).solve().ok()?;
        Some(Worths {
            items: items.iter().map(|&y| solution.value(y)).collect(),
            stock: self.stock.iter().zip(scarcities).map(|(own, z)| own.0 + solution.value(z)).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mix_and_its_dual_cost_the_same() {
        // Bars of 10 are cut into 30 pieces of 3 and 20 of 4. Only eight bars are cheap.
        let patterns: [(usize, &[usize]); 6] =
            [(0, &[3, 0]), (0, &[0, 2]), (0, &[2, 1]), (1, &[3, 0]), (1, &[0, 2]), (1, &[2, 1])];
        let columns: Vec<Column<'_>> = patterns.iter().map(|&(stock, counts)| Column { stock, counts }).collect();
        let mix = Mix { demands: &[30, 20], penalties: &[9.0, 9.0], stock: &[(1.0, None), (0.5, Some(8))] };
        let (repeats, worths) = (mix.repeats(&columns).unwrap(), mix.worths(&columns).unwrap());
        let cost: f64 = repeats.iter().zip(&columns).map(|(x, column)| x * mix.stock[column.stock].0).sum();
        assert!((cost - 13.5).abs() < 1e-6 && (repeats[2] + repeats[5] - 15.0).abs() < 1e-6, "{repeats:?}");
        let found = [worths.items, worths.stock].concat();
        assert!(found.iter().zip([0.25, 0.5, 1.0, 1.0]).all(|(a, b)| (a - b).abs() < 1e-6), "{found:?}");
    }
}
