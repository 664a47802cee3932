//! What is left when envy is ignored: a matching. Its weight is a bound, and withholding makes it a solution.

use robust_pricing_model::{Allocation, Buyer, Item, Kernel, Money, PerItem, Priced, Score};

use crate::blocks::matching::{Matching, Weights};
use crate::costs;
use crate::cut::Cut;
use crate::interface::stop::Stop;

/// Each attempt prices the whole allocation, so the stopping rule is asked only now and then.
const ATTEMPTS_PER_CHECK: usize = 16;

/// A kernel's weights with a cut's bonuses.
struct Earnings<'a> {
    kernel: &'a Kernel,
    cut: &'a Cut,
}

impl Weights for Earnings<'_> {
    fn items(&self) -> usize {
        self.kernel.items()
    }

    fn of(&self, item: Item) -> impl Iterator<Item = (Buyer, Money)> {
        // A pair of no weight can have a bonus, and then only its high is sure to be listed.
        let earnings = move |pair| self.kernel.weight[pair] + self.cut.bonus(pair);
        self.kernel.high.listed_of(item).map(move |(buyer, _)| (buyer, earnings((buyer, item))))
    }
}

/// A best matching of the kernel's weights and the bonuses of `cut`, among the `allowed` pairs or all.
/// Utilities only cost and other cuts only lower a score, so no solution of those pairs scores more than the bound.
pub(crate) fn matching_bound(
    kernel: &Kernel,
    cut: &Cut,
    allowed: Option<&mut dyn Iterator<Item = (Buyer, Item)>>,
    stop: &Stop,
) -> (Matching, Score) {
    let matching = match allowed {
        Some(pairs) => {
            let mut weights = PerItem::filled(kernel.items(), Vec::new());
            for pair @ (buyer, item) in pairs {
                weights[item].push((buyer, kernel.weight[pair] + cut.bonus(pair)));
            }
            Matching::solve(&weights, &kernel.demands, stop)
        }
        None if cut.has_bonus() => Matching::solve(&Earnings { kernel, cut }, &kernel.demands, stop),
        None => Matching::solve(&*kernel.weight, &kernel.demands, stop),
    };
    let bound = matching.bound * kernel.welfare.per_revenue() - cut.ceiling;
    (matching, bound)
}

/// Withholds items from `allocation` until it can be priced.
pub(crate) fn repair(kernel: &Kernel, mut allocation: Allocation, stop: &Stop) -> Priced {
    for attempt in 1usize.. {
        stop.spend(kernel.buyers() + kernel.items(), costs::PRICING);
        match kernel.price(allocation.clone()) {
            Ok(priced) => return priced,
            Err(obstacle) => allocation[obstacle.chain[0]] = None,
        }
        if attempt.is_multiple_of(ATTEMPTS_PER_CHECK) && stop.is_due() {
            break;
        }
    }
    kernel.nothing_sold()
}

#[cfg(test)]
mod tests {
    use robust_pricing_model::{Id, Market, Matrix, Valuations, WelfareWeight};

    use super::*;
    use crate::cut::CutSale;

    #[test]
    fn a_bonus_counts_on_a_pair_that_the_lows_do_not_list() {
        let pair = (Buyer::at(0), Item::at(0));
        let mut high = Matrix::zeros(1, 1);
        high[pair] = Money(5);
        let market = Market::numbered(vec![1], Valuations::intervals(Matrix::sparse(1, 1, Vec::new()), high));
        let seller = Kernel::seller(&market, WelfareWeight::default());
        let rival = Kernel::rival(&market, &Allocation::nothing_sold(1), WelfareWeight::default());
        let cut = Cut::from_rival(&rival, CutSale::all(&rival.price(vec![Some(pair.0)].into()).unwrap()));
        // A seller who makes the rival's sale has no regret.
        assert_eq!(matching_bound(&seller, &cut, None, &Stop::never()).1, 0);
    }
}
