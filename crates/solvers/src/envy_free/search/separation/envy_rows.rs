//! Finds the envy rows that the relaxation's solution breaks.

use robust_pricing_model::{Buyer, Kernel, Money, PerBuyer};

use crate::envy_free::search::formulation::{Deal, Envy, Source};
use crate::envy_free::search::relaxation::lp_method::Tuning;

/// Some sales of the relaxation's solution, with their shares.
type Sales<'a> = &'a [(Deal, f64)];

/// Each buyer's worst envy rows, judged by the utility that he lacks.
pub(crate) fn find(kernel: &Kernel, support: Sales, tuning: &Tuning) -> Vec<Envy> {
    let mut by_utility = support.to_vec();
    by_utility.sort_unstable_by_key(|(deal, _)| (deal.buyer, -deal.utility, deal.item));
    let mut held: PerBuyer<Sales> = PerBuyer::filled(kernel.buyers(), &[]);
    for deals in by_utility.chunk_by(|a, b| a.0.buyer == b.0.buyer) {
        held[deals[0].0.buyer] = deals;
    }
    let mut by_item = support.to_vec();
    by_item.sort_unstable_by_key(|(deal, _)| (deal.item, kernel.own[deal.pair()] - deal.utility, deal.buyer));

    let mut finder = Finder::new(kernel, &held, tuning.least_violation);
    for deals in by_item.chunk_by(|a, b| a.0.item == b.0.item) {
        finder.examine(Source::Item(deals[0].0.item), deals);
    }
    for (buyer, &deals) in held.iter() {
        // A buyer with a single item in the solution is covered by that item's rows.
        if kernel.demands[buyer] == 1
            && !kernel.has_relief()
            && deals.iter().any(|deal| deal.0.item != deals[0].0.item)
        {
            finder.examine(Source::Buyer(buyer), deals);
        }
    }
    let mut broken = finder.broken;
    broken.sort_by(|a, b| a.0.buyer.cmp(&b.0.buyer).then(b.1.total_cmp(&a.1)));
    let of_buyers = broken.chunk_by(|a, b| a.0.buyer == b.0.buyer);
    of_buyers.flat_map(|rows| rows.iter().take(tuning.rows_per_buyer).map(|row| row.0)).collect()
}

struct Finder<'a> {
    kernel: &'a Kernel,
    /// Each buyer's sales, by falling utility.
    held: &'a PerBuyer<Sales<'a>>,
    least_violation: f64,
    /// Envy up to this is all but made up for, whatever its source.
    safe: PerBuyer<Money>,
    /// The rows found, each with the utility that its buyer lacks.
    broken: Vec<(Envy, f64)>,
    /// For the source at hand: who envies it, and how much he envies each share of it.
    enviers: Vec<Buyer>,
    envies: PerBuyer<Vec<(Money, f64)>>,
    comforts: Vec<(Money, f64)>,
}

impl<'a> Finder<'a> {
    fn new(kernel: &'a Kernel, held: &'a PerBuyer<Sales<'a>>, least_violation: f64) -> Self {
        let safe = |(buyer, deals): (Buyer, &Sales)| {
            let mut left = (1.0 - least_violation) * kernel.demands[buyer] as f64;
            for (deal, share) in *deals {
                left -= share;
                if left <= 0.0 {
                    return deal.utility;
                }
            }
            Money::ZERO
        };
        Self {
            kernel,
            held,
            least_violation,
            safe: held.iter().map(safe).collect(),
            broken: Vec::new(),
            enviers: Vec::new(),
            envies: PerBuyer::filled(kernel.buyers(), Vec::new()),
            comforts: Vec::new(),
        }
    }

    /// Finds each buyer's worst row for one source, whose sales are `deals`.
    fn examine(&mut self, source: Source, deals: Sales) {
        for &(deal, share) in deals {
            for (buyer, envy) in self.kernel.enviers(deal.pair(), deal.utility) {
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
                let worst = self.worst_row(buyer, source);
                self.broken.extend(worst);
            }
            self.envies[buyer].clear();
        }
    }

    /// Goes down the levels, with the share that the buyer envies by that much less the share that makes up for it.
    fn worst_row(&mut self, buyer: Buyer, source: Source) -> Option<(Envy, f64)> {
        let (kernel, envies) = (self.kernel, &mut self.envies[buyer]);
        envies.sort_unstable_by_key(|envy| -envy.0);
        self.comforts.clear();
        self.comforts.extend(
            self.held[buyer].iter().filter_map(|&(deal, share)| Some((deal.comfort(kernel, source)?, share))),
        );
        if kernel.has_relief() {
            self.comforts.sort_unstable_by_key(|comfort| -comfort.0);
        }
        let (mut violation, mut comforts, mut worst) = (0.0, &self.comforts[..], None);
        let per_item = 1.0 / kernel.demands[buyer] as f64;
        for &(level, share) in envies.iter() {
            violation += share;
            while let [(comfort, share), lower @ ..] = comforts
                && *comfort >= level
            {
                (violation, comforts) = (violation - share * per_item, lower);
            }
            let nearest = comforts.first().map_or(Money::ZERO, |comfort| comfort.0);
            let lack = violation * (level - nearest).0 as f64;
            if violation > self.least_violation && worst.is_none_or(|(_, most)| lack > most) {
                worst = Some((Envy { buyer, level, source }, lack));
            }
        }
        worst
    }
}
