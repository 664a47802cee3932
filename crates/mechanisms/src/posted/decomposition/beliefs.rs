//! What the multipliers suggest about one price.

use robust_pricing_model::Money;
use robust_pricing_numerics::exp2;

use super::domain::{Cell, Domain};

/// A side of a cut with less chance than this is taken for empty.
const LEAST_CHANCE: f64 = 1e-6;
/// A cell with less is not believed.
const UNLIKELY: f64 = 0.01;

/// One entry for each cell of a domain.
pub(super) struct Belief {
    cells: Vec<Cell>,
    pub chances: Vec<f64>,
    /// The copies that are expected to sell in it.
    pub sales: Vec<f64>,
}

impl Belief {
    /// From log2 of each cell's weight, and what the factors buy in it.
    pub fn new(domain: &Domain, logs: impl Iterator<Item = f64> + Clone, sales: &[f64]) -> Self {
        let greatest = logs.clone().fold(f64::MIN, f64::max);
        let mut chances: Vec<f64> = logs.map(|log| f64::from(exp2((log - greatest) as f32))).collect();
        let total: f64 = chances.iter().sum();
        chances.iter_mut().for_each(|chance| *chance /= total);
        let with_single_minded =
            |((sales, chance), &cell)| sales + chance * domain.single_minded_copies(cell) as f64;
        let sales = sales.iter().zip(&chances).zip(&domain.cells).map(with_single_minded).collect();
        Self { cells: domain.cells.clone(), chances, sales }
    }

    /// The upper end of the likeliest cell.
    pub fn mode(&self) -> Money {
        let likeliest =
            self.cells.iter().zip(&self.chances).rev().max_by(|one, other| one.1.total_cmp(other.1));
        likeliest.expect("a domain has a cell").0.upper
    }

    /// Its *disagreement* with `price`: how far from that it expects the price to be. All prices that sell nothing are alike, if `price` withholds the item and
    /// is believed as much as they are.
    pub fn disagreement(&self, price: Money, is_offered: bool) -> f64 {
        let is_believed = self
            .cells
            .iter()
            .zip(&self.chances)
            .any(|(cell, &chance)| cell.contains(price) && chance >= UNLIKELY);
        let weights = if !is_offered && is_believed { &self.sales } else { &self.chances };
        let distance = |cell: &Cell| (price - price.clamp(cell.lower, cell.upper)).0.abs() as f64;
        self.cells.iter().zip(weights).map(|(cell, weight)| weight * distance(cell)).sum()
    }

    /// Each place between two cells at which to branch: what is at stake, and the greatest price below it.
    ///
    /// The bound is above the truth where buyers each pretend to a price of their own. So much is at stake where both sides
    /// are likely, they lie far apart, and many copies sell on the cheaper.
    pub fn cuts(&self) -> impl Iterator<Item = (f64, Money)> {
        let depth =
            |index: usize| self.chances[index] * (self.cells[0].lower - self.cells[index].lower).0 as f64;
        let (whole_depth, mut sales_below) =
            ((0..self.cells.len()).map(depth).sum::<f64>(), self.sales.iter().sum::<f64>());
        let (mut above, mut depth_above) = (0.0, 0.0);
        (1..self.cells.len()).filter_map(move |index| {
            above += self.chances[index - 1];
            depth_above += depth(index - 1);
            sales_below -= self.sales[index - 1];
            let distance = (whole_depth - depth_above) / (1.0 - above) - depth_above / above;
            let stake = above * sales_below * distance;
            (above.min(1.0 - above) > LEAST_CHANCE && stake > 0.0).then_some((stake, self.cells[index].upper))
        })
    }
}
