//! Branch and bound over the sets of withheld items, depth first. It goes on where it was stopped.

use std::ops::Range;

use robust_pricing_model::{Id, Item, Money, Priced, Score};

use super::assortments::{Assortment, Withholding};
use crate::costs;
use crate::interface::stop::Stop;

/// Prices rise as items are withheld, so only about one in this many sets that are counted gets priced.
const COUNTED_PER_PRICED: usize = 4;
/// Pricing an assortment is quick, so the stopping rule is asked only now and then.
const SETS_PER_CHECK: usize = 256;

/// The search of every set of withheld items that could pay.
pub(crate) struct Tree {
    sets: Withholding,
    /// The items by rising price. A set withholds them in this order.
    items: Vec<Item>,
    /// From the root down to the set at hand.
    path: Vec<Level>,
    /// It gives up once so many assortments have been priced.
    most_visited: usize,
}

/// A set of withheld items, and how far its supersets have been tried.
struct Level {
    assortment: Assortment,
    /// The positions of the items that it has yet to withhold next.
    untried: Range<usize>,
    /// The least price among those that it has tried.
    cheapest: Money,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Searched {
    /// No set is better than the best one found.
    All,
    /// There are too many sets.
    GaveUp,
    Stopped,
}

impl Tree {
    /// A search that prices at most `most` assortments.
    pub fn new(mut sets: Withholding, most: usize) -> Self {
        let mut items: Vec<Item> = Item::all(sets.kernel.items()).collect();
        items.sort_by_key(|&item| sets.price(&sets.root, item));
        let prices: Vec<Score> = items.iter().map(|&item| sets.price(&sets.root, item).wide()).collect();
        let affordable = sets.root.weight - sets.best.value / sets.kernel.welfare.per_revenue();
        // Counting the sets is far quicker than pricing them, and tells whether to begin at all.
        let mut left = COUNTED_PER_PRICED * most;
        let is_in_reach = count_subsets(&prices, affordable, &mut left);
        sets.looks += COUNTED_PER_PRICED * most - left;
        let root = Level { assortment: sets.root.clone(), untried: 0..items.len(), cheapest: Money::MAX };
        Self {
            most_visited: if is_in_reach { sets.visited + most } else { 0 },
            sets,
            items,
            path: vec![root],
        }
    }

    /// The best solution so far.
    pub fn best(&self) -> Priced {
        self.sets.best()
    }

    pub fn go_on(&mut self, stop: &Stop) -> Searched {
        let mut child = self.sets.root.clone();
        let searched = loop {
            if self.sets.visited > self.most_visited {
                break Searched::GaveUp;
            }
            if self.sets.visited % SETS_PER_CHECK < 2 && self.sets.is_due(stop) {
                break Searched::Stopped;
            }
            if !self.try_next(&mut child) {
                break Searched::All;
            }
        };
        stop.spend(std::mem::take(&mut self.sets.looks), costs::BIDDER);
        searched
    }

    /// Tries the next set that could pay, with `child` as its room. False if there is none.
    fn try_next(&mut self, child: &mut Assortment) -> bool {
        let sets = &mut self.sets;
        while let Some(level) = self.path.last_mut() {
            // The last items come first, so that `cheapest` covers all that the child may still withhold.
            let Some(position) = level.untried.next_back() else {
                self.path.pop();
                continue;
            };
            let item = self.items[position];
            let (price, later) = (sets.price(&level.assortment, item), level.cheapest);
            level.cheapest = later.min(price);
            if !sets.can_pay(&level.assortment, price) {
                continue;
            }
            // Prices only rise, so this child has none of its own, and matters only if it is the best.
            let is_last = !sets.can_pay(&level.assortment, price + later);
            child.copy_from(&level.assortment);
            sets.shift(child, item);
            if is_last && sets.leaves_too_much(child) {
                return true;
            }
            sets.reprice(child);
            if child.value > sets.best.value {
                sets.best.copy_from(child);
            }
            if !is_last {
                let untried = position + 1..self.items.len();
                self.path.push(Level { assortment: child.clone(), untried, cheapest: Money::MAX });
            }
            return true;
        }
        false
    }
}

/// Whether fewer than `left` subsets of the ascending `prices` cost less than `budget`.
fn count_subsets(prices: &[Score], budget: Score, left: &mut usize) -> bool {
    let affordable = prices.partition_point(|&price| price < budget);
    *left = left.saturating_sub(affordable);
    // Only an item that can go with the next one starts any larger subset.
    let starters = (1..affordable).take_while(|&next| prices[next - 1] + prices[next] < budget).count();
    // From the dear end, where the subsets are small: the recursion stays shallow.
    *left > 0
        && (0..starters)
            .rev()
            .all(|position| count_subsets(&prices[position + 1..], budget - prices[position], left))
}

#[cfg(test)]
mod tests {
    use robust_pricing_model::{Kernel, WelfareWeight};
    use robust_pricing_testing::markets::families;

    use super::*;
    use crate::blocks::matching::Matching;

    #[test]
    fn a_search_that_is_stopped_again_and_again_does_the_same_work_to_the_same_end() {
        let mut stops = 0;
        for market in families(14, 2) {
            let kernel = Kernel::known(&market, market.valuations().high.clone(), WelfareWeight::default());
            let matching = Matching::solve(&*kernel.weight, &kernel.demands, &Stop::never());
            let [whole, in_parts] = [u64::MAX, 0].map(|allowance| {
                let (mut tree, stop) =
                    (Tree::new(Withholding::new(&kernel, &matching), 1 << 20), Stop::never());
                while tree.go_on(&stop.within(allowance)) == Searched::Stopped {
                    stops += 1;
                }
                assert_eq!(tree.go_on(&stop), Searched::All);
                (tree.best().allocation, stop.spent())
            });
            assert_eq!(whole, in_parts);
        }
        assert!(stops > 10);
    }

    #[test]
    fn subsets_are_counted_as_by_listing_them() {
        let prices = [0, 0, 3, 4, 4, 9, 10, 25, 26];
        for budget in 1..90 {
            let cost = |set: usize| {
                (0..prices.len()).filter(|bit| set >> bit & 1 == 1).map(|bit| prices[bit]).sum::<Score>()
            };
            let count = (1..1 << prices.len()).filter(|&set| cost(set) < budget).count();
            assert!(
                count_subsets(&prices, budget, &mut (count + 1))
                    && !count_subsets(&prices, budget, &mut { count })
            );
        }
    }
}
