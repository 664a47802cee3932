//! Separation of envy rows: for each buyer and clique, the level whose row the relaxation's solution violates most.
//!
//! A row changes only at the levels of envy that the solution's columns cause, so one sweep down those finds it.

use robust_pricing_model::{Buyer, Kernel, Money, PerBuyer};

use crate::search::formulation::{Clique, Column, EnvyRow};
use crate::search::relaxation::lp_method::Tuning;

/// Some sales of the relaxation's solution, with their shares.
type Sales<'a> = &'a [(Column, f64)];

/// Each buyer's worst envy rows, judged by the utility that he lacks.
pub(crate) fn find(kernel: &Kernel, support: Sales, tuning: &Tuning) -> Vec<EnvyRow> {
    let mut by_utility = support.to_vec();
    by_utility.sort_unstable_by_key(|(column, _)| (column.buyer, -column.utility, column.item));
    let mut held: PerBuyer<Sales> = PerBuyer::filled(kernel.buyers(), &[]);
    for columns in by_utility.chunk_by(|a, b| a.0.buyer == b.0.buyer) {
        held[columns[0].0.buyer] = columns;
    }
    let mut by_item = support.to_vec();
    by_item.sort_unstable_by_key(|(column, _)| {
        (column.item, kernel.own[column.pair()] - column.utility, column.buyer)
    });

    let mut finder = Finder::new(kernel, &held, tuning.least_violation);
    for columns in by_item.chunk_by(|a, b| a.0.item == b.0.item) {
        finder.examine(Clique::Item(columns[0].0.item), columns);
    }
    for (buyer, &columns) in held.iter() {
        // A buyer with a single item in the solution is covered by that item's rows.
        if kernel.demands[buyer] == 1
            && !kernel.has_hull_slack()
            && columns.iter().any(|column| column.0.item != columns[0].0.item)
        {
            finder.examine(Clique::Buyer(buyer), columns);
        }
    }
    let mut violated = finder.violated;
    violated.sort_by(|a, b| a.0.buyer.cmp(&b.0.buyer).then(b.1.total_cmp(&a.1)));
    let of_buyers = violated.chunk_by(|a, b| a.0.buyer == b.0.buyer);
    of_buyers.flat_map(|rows| rows.iter().take(tuning.rows_per_buyer).map(|row| row.0)).collect()
}

struct Finder<'a> {
    kernel: &'a Kernel,
    /// Each buyer's sales, by falling utility.
    held: &'a PerBuyer<Sales<'a>>,
    least_violation: f64,
    /// Envy up to this is all but covered, whatever its clique.
    safe: PerBuyer<Money>,
    /// The rows found, each with the utility that its buyer lacks.
    violated: Vec<(EnvyRow, f64)>,
    /// For the clique at hand: who envies it, and how much he envies each share of it.
    enviers: Vec<Buyer>,
    envies: PerBuyer<Vec<(Money, f64)>>,
    covers: Vec<(Money, f64)>,
}

impl<'a> Finder<'a> {
    fn new(kernel: &'a Kernel, held: &'a PerBuyer<Sales<'a>>, least_violation: f64) -> Self {
        let safe = |(buyer, columns): (Buyer, &Sales)| {
            let mut left = (1.0 - least_violation) * kernel.demands[buyer] as f64;
            for (column, share) in *columns {
                left -= share;
                if left <= 0.0 {
                    return column.utility;
                }
            }
            Money::ZERO
        };
        Self {
            kernel,
            held,
            least_violation,
            safe: held.iter().map(safe).collect(),
            violated: Vec::new(),
            enviers: Vec::new(),
            envies: PerBuyer::filled(kernel.buyers(), Vec::new()),
            covers: Vec::new(),
        }
    }

    /// Finds each buyer's worst row for one clique, whose sales are `columns`.
    fn examine(&mut self, clique: Clique, columns: Sales) {
        for &(column, share) in columns {
            for (buyer, envy) in self.kernel.enviers(column.pair(), column.utility) {
                if envy > self.safe[buyer] {
                    if self.envies[buyer].is_empty() {
                        self.enviers.push(buyer);
                    }
                    self.envies[buyer].push((envy, share));
                }
            }
        }
        while let Some(buyer) = self.enviers.pop() {
            if self.envies[buyer].iter().map(|envy| envy.1).sum::<f64>() > self.least_violation {
                let worst = self.worst_row(buyer, clique);
                self.violated.extend(worst);
            }
            self.envies[buyer].clear();
        }
    }

    /// Goes down the levels, with the share that the buyer envies by that much less the share that covers it.
    fn worst_row(&mut self, buyer: Buyer, clique: Clique) -> Option<(EnvyRow, f64)> {
        let (kernel, envies) = (self.kernel, &mut self.envies[buyer]);
        envies.sort_unstable_by_key(|envy| -envy.0);
        self.covers.clear();
        self.covers.extend(
            self.held[buyer]
                .iter()
                .filter_map(|&(column, share)| Some((column.envy_covered(kernel, clique)?, share))),
        );
        if kernel.has_hull_slack() {
            self.covers.sort_unstable_by_key(|cover| -cover.0);
        }
        let (mut violation, mut covers, mut worst) = (0.0, &self.covers[..], None);
        let per_item = 1.0 / kernel.demands[buyer] as f64;
        for &(level, share) in envies.iter() {
            violation += share;
            while let [(cover, share), rest @ ..] = covers
                && *cover >= level
            {
                (violation, covers) = (violation - share * per_item, rest);
            }
            let nearest = covers.first().map_or(Money::ZERO, |cover| cover.0);
            let lack = violation * (level - nearest).0 as f64;
            if violation > self.least_violation && worst.is_none_or(|(_, most)| lack > most) {
                worst = Some((EnvyRow { buyer, level, clique }, lack));
            }
        }
        worst
    }
}
